//! Libraries that stand in the program's own text. Those of several files are among the cases.

use super::{expands, runs, with_goal};
use crate::machine::Goal;
use crate::timeline::Hiding;

const COUNTER: &str = "(define-library (counter) (export bump! (rename total count)) (import (scheme base))
    (begin (define total 0) (define (add! n) (set! total (+ total n)))
           (define-syntax bump! (syntax-rules () ((_) (add! 1))))))";

#[test]
fn another_modules_variable_is_spelt_with_its_module_where_need_be() {
    let finished = with_goal(Goal::Expand, &format!("{COUNTER} (import (counter)) (bump!) count"));
    assert_eq!(finished.program()[2..], ["((@@ (counter) add!) 1)", "(@@ (counter) total)"]);
    runs(
        &format!("{COUNTER} (import (counter)) (define total 'mine) (bump!) (write (list total count))"),
        "(mine 1)",
    );
}

#[test]
fn a_keyword_can_be_imported_under_another_name() {
    runs("(import (prefix (scheme base) s:)) (s:define (f x) (s:cond (x 1) (s:else 2))) (write (f #f))", "2");
}

#[test]
fn an_r6rs_library_may_use_a_macro_before_its_definition() {
    let text =
        "(library (a) (export f) (import (rnrs)) (define (f) (one)) (define-syntax one (lambda (x) #'1)))";
    expands(text, &["(define (f) 1)"]);
}

#[test]
fn a_built_in_librarys_steps_are_hidden() {
    let finished = with_goal(Goal::Expand, "(import (rnrs)) (define-record-type point (fields x))");
    assert!(finished.log().steps.iter().any(|step| step.definition.name() == "define-record-type"));
    assert!(!finished.log().steps.iter().any(|step| Hiding::default().shows(&step.definition)));
}

#[test]
fn mistakes_are_named() {
    runs(&format!("{COUNTER} (import (only (counter) add!))"), "(counter) does not export `add!`");
    runs(&format!("{COUNTER} (@ (counter) add!)"), "(counter) does not export `add!`");
    runs("(import (prefix (scheme base)))", "malformed import: (prefix (scheme base))");
    runs("(import (scheme nothing))", "cannot find the library (scheme nothing)");
    runs("(import \"a\")", "\"a\" is not the name of a library");
    runs("(define-module (a) #:exports (b))", "#:exports is no option of `define-module`");
    runs("(define-library (a) (import (a)))", "Endless(Include([\"(a)\", \"(a)\"]))");
    runs(
        "(cond-expand (chicken 1) (gambit 2))",
        "no clause of `cond-expand` applies; it asks for chicken or gambit",
    );
}

#[test]
fn what_is_only_partly_known_is_said() {
    let codes =
        |text| with_goal(Goal::Expand, text).log().warnings.iter().map(|it| it.code).collect::<Vec<_>>();
    assert_eq!(codes("(define-library (a) (cond-expand (chicken (import (b)))))"), ["no-branch"]);
    assert_eq!(codes("(import (chezscheme))"), ["partial-library"]);
}

#[test]
fn guiles_branch_is_for_guiles_modules_or_for_want_of_another() {
    runs("(write (cond-expand (guile 1) (else 2))) (write (cond-expand (chicken 3) (guile 4)))", "24");
    runs("(define-module (a)) (write (cond-expand (guile 1) (else 2)))", "1");
}
