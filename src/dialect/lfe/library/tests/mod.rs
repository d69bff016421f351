//! What the library does beyond Erlang: limits, sharing, and which calls it resolves.
//! Its results are compared with Erlang's by the programs in `tests/cases/lfe/library`.

mod processes;
mod reference;

use super::*;
use crate::dialect::erlang::stdlib::coverage::is_forbidden;
use crate::dialect::erlang::values::{chardata, limits};
use crate::dialect::lfe::NOTATION;
use crate::machine::{Body, Outcome, Progress};
use crate::syntax::{read_text, write};
use crate::term::Term;

/// Calls `module:name` or an auto-imported function.
fn call(name: &str, arguments: &[Term]) -> Outcome {
    let found = match name.split_once(':').filter(|_| !name.starts_with('=')) {
        Some((module, name)) => native(module, name, arguments.len()),
        None => auto_imported(name, arguments.len()),
    };
    found
        .and_then(|builtin| result_of(builtin.body, arguments))
        .unwrap_or_else(|| panic!("no pure function {name}"))
}

/// `None` for a function that needs the machine.
fn result_of(body: Body, arguments: &[Term]) -> Option<Outcome> {
    let mut progress = match body {
        Body::Pure(body) => return Some(body(arguments)),
        Body::Lengthy(body) => body(arguments),
        _ => return None,
    };
    loop {
        progress = match progress {
            Ok(Progress::More(next)) => next(),
            Ok(Progress::Done(value)) => return Some(Ok(value)),
            Err(fault) => return Some(Err(fault)),
        };
    }
}

fn describe(outcome: Outcome) -> String {
    match outcome {
        Ok(value) => write(&value, &NOTATION),
        Err(fault) => match fault.exception() {
            Some((class, reason)) => format!("{class} {}", write(reason, &NOTATION)),
            None => fault.message().unwrap_or_default().to_owned(),
        },
    }
}

/// The outcome of a call whose arguments are not evaluated.
fn outcome(text: &str) -> String {
    let form = read_text(text, &NOTATION).unwrap().remove(0);
    describe(call(&form.head_name(), &form.skip(1).to_vec().unwrap()))
}

const TOO_LARGE: &str = "the result would take more than 512 MiB, the limit for one value";

#[test]
fn a_call_that_asks_for_too_much_is_refused() {
    for text in [
        "(lists:seq 1 10000000000)",
        "(lists:seq 1 100000000000000000000000 3)",
        "(lists:duplicate 10000000000 a)",
        "(binary:copy #\"ab\" 10000000000)",
        "(string:copies \"ab\" 9223372036854775807)",
        "(string:pad \"a\" 10000000000)",
        "(string:centre \"a\" 10000000000)",
        "(io_lib:format \"~99999999999999999999s\" (a))",
        "(io_lib:format \"~.*f\" (10000000000 1.0))",
        "(lfe_io:prettyprint1 (a) -1 10000000000)",
    ] {
        assert_eq!(outcome(text), TOO_LARGE, "{text}");
    }
    let many = (0..2_100_000).fold(Term::NIL, |rest, _| Term::cons(Term::NIL, rest));
    for name in ["lists:zip", "maps:from_keys", "sets:from_list", "lists:subtract"] {
        assert_eq!(describe(call(name, &[many.clone(), many.clone()])), TOO_LARGE, "{name}");
    }
    for name in ["lists:uniq", "proplists:to_map", "proplists:unfold"] {
        assert_eq!(describe(call(name, std::slice::from_ref(&many))), TOO_LARGE, "{name}");
    }
    assert_eq!(outcome("(bsl 1 100000000000)"), "error system_limit");
    assert_eq!(outcome("(bsr -1 100000000000000000000)"), "-1");
}

#[test]
fn a_term_of_shared_parts_is_not_unfolded() {
    let huge = (0..60).fold(Term::string("a"), |half, _| list![&half, &half]);
    for name in
        ["lists:flatten", "iolist_size", "string:length", "io_lib:print", "lfe_io:print1", "erlang:phash2"]
    {
        assert_eq!(describe(call(name, std::slice::from_ref(&huge))), TOO_LARGE, "{name}");
    }
    assert_eq!(describe(call("lfe_io:print1", &[huge, Term::int(2)])), outcome("(++ \"((...) ...)\")"));
}

fn copies(count: usize, item: &Term) -> Term {
    Term::list(std::iter::repeat_n(item.clone(), count))
}

fn letters(count: usize) -> Term {
    chardata::binary(vec![b'a'; count])
}

fn text_of(name: &str, arguments: &[Term]) -> String {
    call(name, arguments).unwrap().to_string_of_codes().unwrap()
}

#[test]
fn many_uses_of_one_large_value_are_refused() {
    let (many, long) = (copies(1000, &letters(9_000_000)), Term::symbol(&"a".repeat(100_000)));
    let large = call("bsl", &[1.into(), 8_000_000.into()]).unwrap();
    let huge = letters(129 << 20);
    let capture = Term::tuple([atom!("capture"), copies(10_000, &0.into()), atom!("binary")]);
    for (name, arguments) in [
        ("erlang:phash2", vec![many.clone()]),
        ("lfe_macro_include:stringify", vec![many.clone()]),
        ("filename:join", vec![many.clone()]),
        ("string:lexemes", vec![Term::NIL, many]),
        ("filename:basename", vec![copies(1000, &long)]),
        ("lists:concat", vec![copies(1000, &Term::string(&"a".repeat(100_000)))]),
        ("lists:seq", vec![large.clone(), call("+", &[large, 1000.into()]).unwrap()]),
        ("re:run", vec![letters(1_000_000), Term::string("^a*"), list![atom!("unicode"), capture]]),
        ("re:run", vec![huge.clone(), Term::string("b")]),
        ("re:replace", vec![letters(60_000), Term::string("."), letters(60_000), list![atom!("global")]]),
        ("io_lib:format", vec![huge.clone(), Term::NIL]),
        ("io_lib:print", vec![huge.clone()]),
        ("unicode:characters_to_binary", vec![huge.clone()]),
        ("binary_to_atom", vec![huge]),
    ] {
        assert_eq!(describe(call(name, &arguments)), TOO_LARGE, "{name}");
    }
    let groups = Term::string(&"(a)".repeat(20_000));
    assert!(describe(call("re:run", &[Term::NIL, groups])).contains("pattern is too large"));
}

#[test]
fn a_search_ends_when_its_effort_is_spent() {
    let mut effort = limits::Effort(7);
    assert!(effort.starts_with(b"aaab", b"aaa").unwrap());
    assert!(!effort.starts_with(b"aab", b"aaa").unwrap());
    assert!(effort.starts_with(b"b", b"a").unwrap_err().message().unwrap().contains("comparisons"));
}

#[test]
fn work_grows_in_proportion_to_the_data() {
    let work = |name: &str, arguments: fn(usize) -> Vec<Term>| {
        let [small, large] = [1000, 4000].map(arguments).map(|arguments| {
            let before = crate::term::meter::reading();
            call(name, &arguments).unwrap();
            crate::term::meter::reading() - before
        });
        assert!(large < small * 5, "{name}");
    };
    work("proplists:split", |count| vec![copies(count, &atom!("a")); 2]);
    work("re:run", |count| vec![letters(count * 10), Term::string("a"), list![atom!("global")]]);
    work("io_lib:format", |count| vec![Term::string(&"~p".repeat(count)), copies(count, &atom!("a"))]);
}

#[test]
fn flattening_does_not_count_what_is_inside_the_leaves() {
    let leaf = Term::tuple([copies(10_000, &Term::NIL)]);
    assert_eq!(call("lists:flatten", &[list![copies(10_000, &leaf)]]).unwrap().length(), Some(10_000));
}

#[test]
fn a_deep_term_is_printed() {
    let nest = |depth, wrap: fn(Term) -> Term| [(0..depth).fold(Term::NIL, |inner, _| wrap(inner))];
    let around = |open: &str, core: &str, close: &str| open.repeat(90_000) + core + &close.repeat(90_000);
    let lists = nest(90_000, |inner| list![inner]);
    assert_eq!(describe(call("lists:flatten", &lists)), "()");
    assert!(text_of("io_lib:write", &lists) == around("[", "[]", "]"));
    assert!(text_of("io_lib:print", &lists) == around("[", "[]", "]"));
    assert!(text_of("lfe_io:prettyprint1", &lists) == around("(", "()", ")"));
    // Laid out, these would take gigabytes of indentation.
    let tagged = |inner| Term::tuple([atom!("a"), inner]);
    let tuples = nest(90_000, tagged);
    assert!(text_of("io_lib:print", &tuples) == around("{a,", "[]", "}"));
    assert!(text_of("lfe_io:prettyprint1", &tuples) == around("#(a ", "()", ")"));
    for name in ["io_lib:print", "lfe_io:prettyprint1"] {
        assert!(text_of(name, &nest(1000, tagged)).lines().count() > 900, "{name}");
    }
}

#[test]
fn results_share_the_tails_of_their_arguments() {
    let tail = list![3, 4];
    let whole = call("++", &[list![1, 2], tail.clone()]).unwrap();
    assert!(whole.skip(2).is_same(&tail));
    assert!(call("lists:nthtail", &[2.into(), whole.clone()]).unwrap().is_same(&tail));
    assert!(call("lists:delete", &[2.into(), whole]).unwrap().skip(1).is_same(&tail));
    assert!(call("lists:reverse", &[list![1], tail.clone()]).unwrap().skip(1).is_same(&tail));
}

#[test]
fn a_comparison_of_several_terms_counts_every_pair() {
    for text in ["(< 1 2 3)", "(/= 1 2 3)", "(=== a a a)", "(!== 1 1.0)"] {
        assert_eq!(outcome(text), "true", "{text}");
    }
    for text in ["(< 3 1 2)", "(/= 1 2 1.0)", "(== 2 1 1)", "(!= 1 1.0)"] {
        assert_eq!(outcome(text), "false", "{text}");
    }
}

#[test]
fn only_erlangs_own_imports_need_no_module_name() {
    assert!(auto_imported("length", 1).is_some() && is_guard_function("length", 1));
    assert!(auto_imported("phash2", 1).is_none() && native("erlang", "phash2", 1).is_some());
    assert!(auto_imported("+", 3).is_some() && native("erlang", "+", 3).is_none());
    assert!(is_auto_imported("open_port", 2) && is_forbidden("erlang", "open_port"));
    assert!(is_auto_imported("setelement", 3) && !is_guard_function("setelement", 3));
}

/// Calls every pure function with `special` in each place in turn, and every mix of `plain` in the others.
/// A panic, an overflowing stack or a huge allocation fails the test; any outcome passes.
fn call_everything(special: &Term, plain: &[Term]) -> usize {
    let tables = stdlib::MODULES.iter().chain(MODULES).flat_map(|(_, tables)| *tables).copied().flatten();
    let mut calls = 0;
    for builtin in tables {
        for arity in builtin.arity.least.max(1)..=builtin.arity.most.min(4) {
            for (place, mix) in
                (0..arity).flat_map(|at| (0..plain.len().pow(arity as u32 - 1)).map(move |mix| (at, mix)))
            {
                let pick = |index| plain[mix / plain.len().pow(index as u32) % plain.len()].clone();
                let mut arguments: Vec<Term> = (0..arity - 1).map(pick).collect();
                arguments.insert(place, special.clone());
                calls += usize::from(result_of(builtin.body, &arguments).is_some());
            }
        }
    }
    calls
}

fn terms(text: &str) -> Vec<Term> {
    read_text(text, &NOTATION).unwrap()
}

#[test]
fn no_function_is_undone_by_an_extreme_number() {
    let plain = terms("1 32 \"a b\" #\"ab\" () #(a b) (#(a 1)) both");
    for number in terms(
        "10000000000 -10000000000 9223372036854775807 -9223372036854775808 #x100000000000000000 1.0e308",
    ) {
        assert!(call_everything(&number, &plain) > 10_000);
    }
}

#[test]
fn no_function_recurses_over_a_term() {
    let wrappers: [fn(Term) -> Term; 3] = [
        |inner| list![inner],
        |inner| list![Term::tuple([inner, Term::NIL])],
        |inner| [(inner, Term::NIL)].into_iter().collect::<crate::term::Map>().into(),
    ];
    let sweep = move || {
        let deep = |wrap: fn(Term) -> Term| (0..6000).fold(Term::NIL, |inner, _| wrap(inner));
        wrappers.map(|wrap| call_everything(&deep(wrap), &[Term::int(1), deep(wrap)]))
    };
    let calls = std::thread::Builder::new().stack_size(256 << 10).spawn(sweep).unwrap().join().unwrap();
    assert!(calls.iter().all(|count| *count > 1000));
}

#[test]
fn a_function_is_read_with_those_it_calls_and_no_others() {
    let source = ";; A module.\n(defmodule m)\n(defun a (x) (b #'c/1))\n(defun b (f) (d))\n(defun c (x) x)\n(defun d () 1)";
    let forms: String = forms_for(source, "a").collect();
    assert_eq!(forms, source.strip_suffix("(defun d () 1)").unwrap());
}
