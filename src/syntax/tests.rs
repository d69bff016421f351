use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::dialect::blisp::notation::NOTATION as BLISP;
use crate::dialect::lfe::NOTATION as LFE;
use crate::dialect::oftlisp::notation::NOTATION as OFTLISP;
use crate::dialect::scheme::notation::NOTATION as SCHEME;
use crate::term::{Bits, Map, SourceKind, Sources, Symbol, Term};

const MAX_NESTING: usize = 100_000;

/// The forms of a text, or its error as `LINE:COLUMN message (hint)`.
pub(super) fn read(sources: &Sources, text: &str, notation: &'static Notation) -> Result<Vec<Term>, String> {
    let file = sources.add("test".into(), None, SourceKind::User, text.into());
    let mut reader = Reader::new(file.clone(), notation, MAX_NESTING);
    std::iter::from_fn(|| reader.next_form().transpose()).collect::<Result<_, _>>().map_err(|error| {
        let place = file.locate(error.pos);
        let hint = error.hint.map(|hint| format!(" ({hint})")).unwrap_or_default();
        format!("{}:{} {}{hint}", place.line, place.column, error.message)
    })
}

fn check(notation: &'static Notation, print: fn(&Term, &Notation) -> String, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let printed = read(&Sources::default(), text, notation)
            .map(|forms| forms.iter().map(|form| print(form, notation)).collect::<Vec<_>>().join(" "));
        assert_eq!(printed.unwrap_or_else(|error| error), *expected, "{text}");
    }
}

#[test]
fn lfe_is_written_as_its_own_writer_does() {
    check(
        &LFE,
        write,
        &[
            ("#!/usr/bin/env lfescript\n[a . (b)] (x .y) ; c\n#| d |#\u{c}()", "(a b) (x . y) ()"),
            ("'a `(b ,c ,@d .,e)", "(quote a) (backquote (b (comma c) (comma-at d) comma e))"),
            (r#""a\n\x3bb;\q" #"é" #b(1 "ab")"#, "(97 10 955 113) #B(195 169) #B(1 97 98)"),
            ("\"\"\"\n  a\"\\n\n   b\n  \"\"\"", "(97 34 92 110 10 32 98)"),
            (r"#b101 #*11 #o17 #d-9 #xFf #36rZ #\a #\( #\x41; +7", "5 3 15 -9 255 35 97 40 65 7"),
            (
                "1.5 1.0e3 100.0 1.0e-4 0.00012 1. 1e3 1+ ... a'b",
                "1.5 1.0e3 100.0 0.0001 1.2e-4 1. 1e3 1+ ... a'b",
            ),
            ("|a b| |12| || |.| |#a| |a|", "|a b| |12| || |.| |#a| a"),
            (
                "#'f/1 #'m:f/2 #'=:=/2 #'//2",
                "(function f 1) (function m f 2) (function =:= 2) (function / 2)",
            ),
            (
                "#(a #()) #m(b 2 a 1) 123456789012345678901234",
                "#(a #()) #M(a 1 b 2) 123456789012345678901234",
            ),
        ],
    );
}

#[test]
fn lfe_is_shown_as_typed() {
    let same = [
        r#"('a `(b ,c ,@d . ,e) "" "a\n" #"é" #B(0 1) #'m:f/2 (97 98))"#,
        r#"((list comma x) (comma @x) "\e\x9b;\x202e;" |\x1;| |.a|)"#,
    ];
    check(&LFE, show, &same.map(|text| (text, text)));
    let computed = |codes: &[i64]| show(&Term::list(codes.iter().copied().map(Term::int)), &LFE);
    assert_eq!(
        [&[104, 105][..], &[104], &[1, 2], &[200, 300]].map(computed),
        ["\"hi\"", "(104)", "(1 2)", "(200 300)"]
    );
}

#[test]
fn scheme_follows_r7rs() {
    check(
        &SCHEME,
        write,
        &[
            ("#;a (b #;(c) . #;d e) #| x #| y |# z |# [f]", "(b . e) (f)"),
            ("#true #F #u8(1 2) #(a) |a b| |a| 'x", "#t #f #u8(1 2) #(a) |a b| a (quote x)"),
            (r"(#\a #\space #\x41 #\x #\( #\) #\λ #\null)", r"(#\a #\space #\A #\x #\( #\) #\λ #\nul)"),
            ("6/4 -4/2 #x-1F #e1.25 #e1e2 #i1/2 #b#e11 .5 1. 1e7", "3/2 -2 -31 5/4 100 0.5 3 0.5 1.0 1.0e7"),
            ("+inf.0 -nan.0 0.001 1e-4 + - ... 1+ -> +inf", "+inf.0 +nan.0 0.001 1.0e-4 + - ... 1+ -> +inf"),
            ("\"a\\x41;\\\n   b\\t\"", r#""aAb\t""#),
        ],
    );
}

#[test]
fn building_lisp_folds_and_oftlisp_has_its_marks() {
    check(&BLISP, write, &[("(a nil () . b) 'x,y -5 1.5 \"s\"", "(A NIL NIL . B) (QUOTE X,Y) -5 1.5 \"S\"")]);
    check(
        &OFTLISP,
        write,
        &[
            (r#"[a . ...] -0x1f 0b11 1+ set! "\x41\u03bb\n""#, r#"[a . ...] -31 3 1+ set! "Aλ\n""#),
            (r"\(f $) %a !b", "(fn ($) (f $)) (debug-trace a) (compile-time-eval b)"),
        ],
    );
}

#[test]
fn an_error_names_its_place_and_cause() {
    check(
        &LFE,
        write,
        &[
            (
                "(a)\n(defun f (x)\n  (let ((y 1)\n    y))\n(b)",
                "2:1 this `(` is never closed (by the indentation, the list at 3:8 lacks a `)` before line 4)",
            ),
            ("(a (b", "1:1 this `(` is never closed (2 closing brackets are missing at the end)"),
            (
                "(a))",
                "1:4 this `)` closes nothing (the form before it is complete, and may have ended too early)",
            ),
            ("(a]", "1:3 the `(` at 1:1 is closed by `]`, not by `)`"),
            ("(a \"b)", "1:4 this string is never closed (a `\"` is missing here, or in an earlier string)"),
            ("#| a", "1:1 this block comment is never closed (it ends with `|#`)"),
            ("(a ')", "1:4 nothing follows this '"),
            ("(a . b c)", "1:1 this list needs exactly one item after its dot"),
            ("#(a . b)", "1:5 a dot belongs before the last item of a list, as in `(a . b)`"),
            ("#M(a)", "1:1 this map has a key without a value"),
            ("#b12", "1:1 `#b12` is not a number in base 2"),
            ("é {a}", "1:3 `{` has no meaning here"),
            ("#t", "1:1 `#t` is not LFE; if this is Scheme, add `--dialect scheme`"),
        ],
    );
    for notation in [&LFE, &SCHEME, &BLISP, &OFTLISP] {
        let error = |text| read(&Sources::default(), text, notation).unwrap_err();
        assert!(error("; “fine”\n(a “b”)").starts_with("2:4 a curly quote (U+201C)"));
        assert!(error("(a\u{a0}b)").starts_with("1:3 a no-break space"));
    }
}

#[test]
fn every_node_has_its_span() {
    let sources = Sources::default();
    let form = read(&sources, " (é '#(1 2) \"s\")", &LFE).unwrap().remove(0);
    let file = sources.all().remove(0);
    let spans: Vec<_> =
        form.descendants().map(|node| &file.text()[file.span(node.origin().written_at().unwrap())]).collect();
    assert_eq!(spans, ["(é '#(1 2) \"s\")", "é", "'#(1 2)", "'#(1 2)", "#(1 2)", "1", "2", "\"s\"", "\"s\""]);
}

#[test]
fn tokens_are_whole_wherever_a_window_ends() {
    let long = "x\n".repeat(9000);
    let forms = format!("#\\x3bb; ,@λλλ #| ) |# #m() \"\"\"\n a\n \"\"\" \"{long}\" ; (\n end");
    let expected = read_text(&forms, &LFE).unwrap();
    for padding in 8140..8200 {
        assert!(read_text(&(" ".repeat(padding) + &forms), &LFE).unwrap() == expected);
    }
}

#[test]
fn deep_forms_are_read_and_printed_up_to_the_limit() {
    let nested = |depth| "(".repeat(depth) + &")".repeat(depth);
    check(
        &LFE,
        show,
        &[
            (&nested(MAX_NESTING), &nested(MAX_NESTING)),
            (
                &nested(MAX_NESTING + 1),
                "1:1 this form is nested more than 100000 deep; `--max-nesting` raises the limit",
            ),
        ],
    );
}

#[test]
fn a_bounded_line_gives_up_depth_and_then_its_end() {
    check(
        &LFE,
        |term, notation| show_within(term, notation, 24),
        &[
            ("(f (g 1 2) \"abc\")", "(f (g 1 2) \"abc\")"),
            ("(if (p (q 1 2 3 4) 5 6) yes no)", "(if (p …) yes no)"),
            ("(1 2 3 4 5 6 7 8 9 10 11 12 13)", "(1 2 3 4 5 6 7 8 9 10 1…"),
            ("\"a string that is far too long\"", "\"a string that is far t…"),
        ],
    );
    let astronomic = (0..200).fold(atom!("x"), |half, _| list![atom!("f"), &half, &half]);
    assert_eq!(show_within(&astronomic, &LFE, 20), "(f (f …) (f …))");
}

#[test]
fn an_alias_shows_its_mark_and_controls_become_pictures() {
    let alias = Term::from(Symbol::new("tmp").alias(31));
    assert_eq!((show(&alias, &SCHEME), write(&alias, &SCHEME)), ("tmp₃₁".into(), "tmp".into()));
    assert_eq!(inert("a\u{1b}[0m\u{7f}\u{9b}\u{202e}"), "a␛[0m␡␦␦");
}

#[test]
fn source_is_coloured_even_when_it_does_not_read() {
    let classes = highlight("(if (f 'x 1) ; c\n \"open", 0, &LFE).map(|(_, class)| class);
    let names: Vec<_> =
        classes.map(|class| class.map_or("Comment".into(), |class| format!("{class:?}"))).collect();
    assert_eq!(
        names.join(" "),
        "Punctuation Keyword Punctuation Head Quote Symbol Number Punctuation Comment String"
    );
}

fn symbols(pattern: &'static str) -> BoxedStrategy<Term> {
    pattern.prop_map(|name| Term::symbol(&name)).boxed()
}

fn texts(make: fn(&str) -> Term) -> BoxedStrategy<Term> {
    "[ -~\n]{0,40}|(?s).{0,6}".prop_map(move |text| make(&text)).boxed()
}

/// What LFE and Scheme have in common.
fn rich_atoms() -> BoxedStrategy<Term> {
    prop_oneof![
        symbols("quote|comma|unquote|function|let|if|define|defun|case|cond|when|map|@a"),
        symbols("[ -~]{0,3}|[-+.,'1e/#]{1,4}|(?s).{1,3}")
            .prop_filter("LFE's writer leaves it bare", |symbol| !symbol
                .as_name()
                .is_some_and(|name| name.starts_with('.') && !name.starts_with(".."))),
        any::<i128>().prop_map(|value| dashu_int::IBig::from(value).into()),
        any::<f64>().prop_map(Term::float),
        any::<Vec<u8>>().prop_map(|bytes| Bits::from_bytes(bytes).into()),
    ]
    .boxed()
}

fn dotted(mut items: Vec<Term>) -> Term {
    let tail = items.pop().unwrap_or_default();
    Term::list_onto(items, tail)
}

fn map(items: Vec<Term>) -> Term {
    items.iter().cloned().zip(items.iter().rev().cloned()).collect::<Map>().into()
}

/// Lists of the atoms and of small integers, and the other containers.
fn terms(
    atoms: impl Strategy<Value = Term> + 'static,
    containers: &'static [fn(Vec<Term>) -> Term],
) -> impl Strategy<Value = Term> {
    prop_oneof![3 => atoms, 1 => (-5..130_i64).prop_map(Term::int)].prop_recursive(5, 60, 5, move |inner| {
        let items = || prop::collection::vec(inner.clone(), 0..6);
        let other = (items(), prop::sample::select(containers)).prop_map(|(items, make)| make(items));
        prop_oneof![2 => items().prop_map(Term::list), 1 => other]
    })
}

fn assert_reads_back(term: &Term, notation: &'static Notation) {
    let lines = layout(term, notation, &LayoutOptions::new(60)).lines;
    let laid_out = lines.iter().map(Line::text).collect::<Vec<_>>().join("\n");
    for text in [write(term, notation), show(term, notation), pretty(term, notation, 20), laid_out] {
        assert_eq!(read_text(&text, notation), Ok(vec![term.clone()]), "{text}");
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn lfe_reads_back(term in terms(
        prop_oneof![4 => rich_atoms(), 1 => texts(Term::string), 1 => texts(|text| Bits::from_bytes(text).into())],
        &[dotted, Term::tuple, map],
    )) {
        assert_reads_back(&term, &LFE);
    }

    #[test]
    fn scheme_reads_back(term in terms(
        prop_oneof![4 => rich_atoms(), 1 => texts(|text| Term::text(text)), 1 => any::<char>().prop_map(Term::char)],
        &[dotted, Term::tuple],
    )) {
        assert_reads_back(&term, &SCHEME);
    }

    #[test]
    fn building_lisp_reads_back(term in terms(symbols("QUOTE|UNQUOTE|LET|COND|[@A-M\"][!-'*-:A-Z]{0,6}"), &[dotted])) {
        assert_reads_back(&term, &BLISP);
    }

    #[test]
    fn oftlisp_reads_back(term in terms(
        prop_oneof![symbols("quote|unquote|defn|cond|[@a-z.][!#-'*-:a-z]{0,6}"), texts(|text| Term::text(text))],
        &[Term::tuple],
    )) {
        assert_reads_back(&term, &OFTLISP);
    }

    #[test]
    fn any_text_is_read_or_refused_at_a_place_in_it(text in r##"([()\[\]#'`,@.|;"\\ \nbxem1/é]|"""|#\||\|#){0,24}"##) {
        for notation in [&LFE, &SCHEME, &BLISP, &OFTLISP] {
            if let Err(error) = read(&Sources::default(), &text, notation) {
                let line: usize = error.split(':').next().unwrap().parse().unwrap();
                prop_assert!(line <= text.lines().count(), "{error}");
            }
        }
    }
}
