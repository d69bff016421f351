use std::fs;

use tempfile::TempDir;

use super::*;
use crate::dialect::erlang::syntax::Cause;
use crate::dialect::lfe::NOTATION;
use crate::syntax::write;

/// Translates the first of some files.
fn translated(files: &[(&str, &str)], defines: &[(String, Option<String>)]) -> (Project, Result<Header>) {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let project = Project::new(None, Vec::new(), 1 << 24);
    let header = translate(&project, &project.load(&folder.path().join(files[0].0)).unwrap(), defines);
    (project, header)
}

/// The forms but for the predefined macros, then the warnings; or the error.
fn report(files: &[(&str, &str)], defines: &[(String, Option<String>)]) -> String {
    let (project, header) = translated(files, defines);
    let located = |pos: Pos, message: &str| {
        let place = project.sources().locate(pos).unwrap();
        format!("{}:{}: {message}\n", place.line, place.column)
    };
    match header {
        Err(error) => located(error.pos, &error.message),
        Ok(Header { forms, warnings }) => {
            assert!(
                forms.iter().flat_map(Term::descendants).all(|part| part.origin().written_at().is_some())
            );
            let lines = forms.iter().map(|form| write(form, &NOTATION) + "\n");
            let own = lines.filter(|line| !line.starts_with("(defmacro FEATURE_"));
            own.chain(warnings.iter().map(|(pos, message)| located(*pos, message))).collect()
        }
    }
}

fn report_of(text: &str) -> String {
    report(&[("main.hrl", text)], &[])
}

/// Each `.lfe` file holds what LFE 2.2.0 makes of the header beside it.
#[test]
fn headers_translate_as_in_lfe() {
    for (header, expected) in [
        (include_str!("examples/expressions.hrl"), include_str!("examples/expressions.lfe")),
        (include_str!("examples/forms.hrl"), include_str!("examples/forms.lfe")),
        (include_str!("examples/directives.hrl"), include_str!("examples/directives.lfe")),
        (include_str!("examples/maybe.hrl"), include_str!("examples/maybe.lfe")),
    ] {
        assert_eq!(report_of(header), expected);
    }
}

#[test]
fn what_lfe_cannot_translate_is_a_warning_and_the_rest_stays() {
    for (form, reason) in [
        ("-define(M, $a).", "the macro M is left out: LFE has no translation for a character literal"),
        ("-define(M, fun F() -> F end).", "a named fun"),
        ("-define(M(X), if X; X -> 1 end).", "a guard with `;`"),
        ("-define(M(X), case X of -1 -> 1 end).", "an operator in a pattern"),
        ("-define(M, receive after 1 -> 1 end).", "a `receive` without clauses"),
        ("-define(M(N), fun N:f/1).", "a variable in `fun module:name/arity`"),
        ("-define(M, ?A#r.a).", "found `#`"),
        ("-define(M, f(1)(2)).", "found `(`"),
        ("-define(M, fun(?A) -> 1 end).", "found `(`"),
        ("-define(M, 1 < 2 < 3).", "parentheses around the first comparison"),
        ("-define(M, a, b).", "a body of one expression"),
        ("-define(M, ).", "its body is empty"),
        ("-record(r, {a :: -1..1}).", "the record r is left out"),
        ("-type t() :: $a..$z.", "the type t is left out"),
        ("-spec m:f() -> ok.", "the spec of f is left out"),
        ("f(X) when X; X -> 1.", "the function f is left out"),
        ("-warning(\"careful\").", "the header says -warning(\"careful\")"),
    ] {
        let found = report_of(&format!("{form}\n-define(OK, 1)."));
        let warning = found.strip_prefix("(defmacro OK (_ (backquote 1)))\n1:");
        assert!(warning.is_some_and(|warning| warning.contains(reason)), "{form} gave {found}");
    }
}

#[test]
fn mistakes_are_errors_with_their_place() {
    for (text, expected) in [
        ("f() -> 1", "1:8: expected `.`, found the end"),
        ("f() -> \"a.\n", "1:8: expected an expression, found a quote that is never closed"),
        ("f() -> 40#1.", "1:8: expected an expression, found a malformed number"),
        ("f() -> 1; g() -> 2.", "1:11: this clause differs from the first in name or arity"),
        ("-size(a + b).", "1:7: an attribute must be literal data"),
        ("f() -> ?X.", "1:8: the macro X is not defined"),
        ("-define(X(A), A). f() -> ?X(1, 2).", "1:26: the macro X has no definition of arity 2"),
        ("-define(X(A), A). f() -> ?X(1.", "1:26: an argument of ?X is empty or not closed"),
        ("-define(A, ?B). -define(B, [?A]).\nf() -> ?A.", "2:8: the macro A is defined in terms of itself"),
        ("-define(A, 1). -define(A, 2).", "1:16: the macro A is already defined"),
        ("-define(LINE, 1).", "1:1: the macro LINE is predefined"),
        ("-define(A(X, X), 1).", "1:1: the macro A has two parameters called X"),
        ("-record(r, {a = ?FUNCTION_NAME}).", "1:17: ?FUNCTION_NAME can only be used in a function"),
        ("\n-ifdef(A).", "2:1: this conditional has no `-endif`"),
        ("-endif.", "1:1: this `-endif` has no `-if` or `-ifdef`"),
        ("-if(f()). -endif.", "1:5: this cannot be evaluated in a condition"),
        ("-error({too, old}).", "1:1: the header says -error({too,old})"),
    ] {
        assert_eq!(report_of(text).trim_end(), expected);
    }
}

#[test]
fn defines_choose_branches_and_become_macros() {
    let header = "-ifdef(DEBUG). -record(r, {level = ?LEVEL}). -endif.";
    let defines = [("DEBUG".into(), None), ("LEVEL".into(), Some("{1, 2}".into()))];
    assert_eq!(
        report(&[("main.hrl", header)], &defines),
        "(defrecord r (level (tuple 1 2)))\n\
         (defmacro DEBUG (_ (backquote (quote true))))\n\
         (defmacro LEVEL (_ (backquote (tuple 1 2))))\n"
    );
}

#[test]
fn headers_may_include_each_other_only_under_a_guard() {
    let other = ("b.hrl", "-define(B, 2). -include(\"a.hrl\").");
    let guarded = "-ifndef(A). -define(A, 1). -include(\"b.hrl\"). -endif.";
    assert_eq!(
        report(&[("a.hrl", guarded), other], &[]),
        "(defmacro A (_ (backquote 1)))\n(defmacro B (_ (backquote 2)))\n"
    );
    let (_, header) = translated(&[("a.hrl", "-include(\"b.hrl\")."), other], &[]);
    let Cause::Cycle(cycle) = header.err().unwrap().cause else { panic!("no cycle") };
    assert!(matches!(&cycle[..], [a, b] if a.ends_with("a.hrl") && b.ends_with("b.hrl")), "{cycle:?}");
}

#[test]
fn a_macro_clause_and_its_template_span_their_text() {
    let (project, header) = translated(&[("main.hrl", "% A pair.\n-define(PAIR(X), {X, f(1)}).\n")], &[]);
    let forms = header.unwrap().forms;
    let text_of = |term: &Term| {
        let pos = term.origin().written_at().unwrap();
        let file = project.sources().file_of(pos).unwrap();
        file.text()[file.span(pos)].to_owned()
    };
    let clause =
        forms.iter().find(|form| form.nth(1).is_some_and(|name| name.is("PAIR"))).unwrap().nth(2).unwrap();
    assert_eq!(text_of(clause), "-define(PAIR(X), {X, f(1)}).");
    assert_eq!(text_of(clause.descendants().find(|part| part.head_name() == "f").unwrap()), "f(1)");
}

#[test]
fn long_headers_are_read_and_deep_or_exploding_ones_refused() {
    for (open, close) in
        [("[", "]"), ("<<", ">>"), ("fun() -> ", " end"), ("try 1 catch _ -> ", " end"), ("- ", "")]
    {
        let nested = |depth| report_of(&format!("f() -> {}1{}.", open.repeat(depth), close.repeat(depth)));
        assert!(nested(95).starts_with("(defun f"), "{open}");
        assert!(nested(10_000).contains("nested more than 100 deep"), "{open}");
    }
    assert!(report_of(&format!("-type t() :: {}.", "<<_:{".repeat(10_000))).contains("nested more than"));
    assert!(
        report_of(&format!("f() -> [0{}] + 1{}.", ",0".repeat(10_000), "+1".repeat(10_000)))
            .starts_with("(defun")
    );
    assert!(report_of(&format!("f(X) -> X{}.", " ++ X andalso X".repeat(5_000))).starts_with("(defun"));
    let doubling = format!("-define(D(X), {{X, X}}). f() -> {}1{}.", "?D(".repeat(40), ")".repeat(40));
    assert!(report_of(&doubling).contains("longer than 2000000 tokens"));
}

#[test]
fn long_tokens_numbers_and_parameter_lists_are_bounded() {
    let (open, close) = ("?D(".repeat(16), ")".repeat(16));
    let doubling = format!("-define(D(X), X X). -warning({open}{}{close}).", "a".repeat(100_000));
    assert!(report_of(&doubling).contains("longer than 2000000 tokens"));
    assert!(
        report_of(&format!("f() -> [{}1].", "1,".repeat(4_000_000))).contains("longer than 2000000 tokens")
    );
    let growing = format!("-if(1{} > 0). -endif.", " bsl 65535".repeat(1000));
    assert!(report_of(&growing).contains("cannot be evaluated"));
    let parameters: Vec<String> = (0..256).map(|index| format!("X{index}")).collect();
    assert!(
        report_of(&format!("-define(M({}), 1).", parameters.join(","))).contains("more than 255 parameters")
    );
}

#[test]
fn a_condition_may_shift_by_a_negative_distance() {
    assert_eq!(report_of("-if(4 bsl -1 == 1 bsr -1). f() -> 1. -endif."), "(defun f (() 1))\n");
}
