//! LFE 2.2.0 on OTP 25 refuses each program that is rejected here, and compiles each that is accepted.

use crate::dialect::classic::testing::finish;
use crate::dialect::lfe::Lfe;
use crate::dialect::lfe::notation::shown;
use crate::machine::{Dialect, Goal, Limits, Rejection};

fn rejections(program: &str) -> Vec<Rejection> {
    // Its symbols must outlive this call.
    let finished = std::mem::ManuallyDrop::new(finish(&Lfe, Goal::Expand, Limits::default(), program));
    Lfe.rejections(&finished.0)
}

/// An example is a whole module, or forms of one, or else the body of a function of `x` and `y`.
fn in_module(example: &str) -> String {
    let header = "(defmodule m (export all)) (defrecord r a (b 1))";
    match example {
        _ if example.starts_with("(defmodule") => example.to_owned(),
        _ if example.starts_with("(def") => format!("{header} {example}"),
        _ => format!("{header} (defun g (x) x) (defun f (x y) {example})"),
    }
}

fn examples(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with(';'))
}

fn described(program: &str) -> String {
    let each = rejections(program).into_iter().map(|it| format!("{} -- {}", shown(&it.culprit), it.message));
    each.collect::<Vec<_>>().join(" | ")
}

#[test]
fn what_lfe_refuses_is_rejected_at_its_faulty_piece() {
    let lines: Vec<&str> = examples(include_str!("examples/rejected.txt")).collect();
    for pair in lines.chunks(2) {
        assert_eq!(described(&in_module(pair[0])), pair[1].trim(), "{}", pair[0]);
    }
}

#[test]
fn what_lfe_compiles_is_accepted() {
    for example in examples(include_str!("examples/accepted.txt")) {
        assert_eq!(described(&in_module(example)), "", "{example}");
    }
}

#[test]
fn without_a_module_only_what_can_never_work_is_rejected() {
    let for_the_shell = "(set (tuple a b) (fetch)) (eval-when-compile (set c 1))
        (defun f (x) (unknown-macro y (list a b c x))) (defun f (x) (record-field x elsewhere z))
        (case 1 ((match-elsewhere name n) (when (big? n)) n)) (flet ((h () 1)) (cond ((h) $ENV)))";
    assert_eq!(described(for_the_shell), "");
    assert_eq!(
        described("(list nothing (if 1))"),
        "nothing -- the variable `nothing` is not bound | (if 1) -- malformed `if`: it takes a test and one or two branches"
    );
}

#[test]
fn what_follows_from_a_failed_expansion_is_left_out() {
    let program = "(defmodule m (export (f 0))) (defmacro broken () (car 1))
        (defun f () (broken)) (defun g () (list (f) z))";
    assert_eq!(described(program), "z -- the variable `z` is not bound");
}

#[test]
fn a_name_comes_with_those_in_scope() {
    let found = rejections(&in_module("(let ((total 1)) (list totl (h 1) (record r c 1)))"));
    let names = |it: &Rejection| it.alternatives.iter().map(ToString::to_string).collect::<Vec<_>>();
    assert_eq!(names(&found[0]), ["total", "x", "y"]);
    assert!(names(&found[1]).contains(&"g".to_owned()) && !names(&found[1]).contains(&"f".to_owned()));
    assert_eq!(names(&found[2]), ["a", "b"]);
}

#[test]
fn code_of_any_depth_is_checked() {
    let nested = |open: &str, close: &str| format!("{}z{}", open.repeat(20_000), close.repeat(20_000));
    let unbound = "z -- the variable `z` is not bound";
    for (open, close) in [("(list ", ")"), ("(let ((x 1)) ", ")"), ("(flet ((h () ", ")) 1)")] {
        assert_eq!(described(&in_module(&nested(open, close))), unbound, "{open}");
    }
    assert_eq!(described(&in_module(&format!("(let (({} x)) z)", nested("(tuple ", ")")))), "");
}
