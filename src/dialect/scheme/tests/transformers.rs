//! `syntax-case` and the renaming transformers: their steps, their mistakes, and the names that they leave unbound.

use super::{Scheme, brief, expands, runs, with_goal};
use crate::machine::{Dialect, Goal, MissKind};

/// A macro `m` of one `syntax-case` with these clauses.
fn macro_of(clauses: &str) -> String {
    format!("(define-syntax m (lambda (call) (syntax-case call () {clauses})))")
}

#[test]
fn a_step_has_its_clause_its_variables_and_why_the_others_missed() {
    let clauses = "((_) 0) ((_ x . more) (and (identifier? #'x) #t) 1) ((_ (a b ...) ...) #'(list a ...))";
    let finished = with_goal(Goal::Expand, &format!("{} (m (1 2 3) (4))", macro_of(clauses)));
    let step = finished.log().steps.iter().find(|step| step.definition.name() == "m").unwrap();
    let patterns: Vec<String> = step.definition.transformer().unwrap().clauses().iter().map(brief).collect();
    assert_eq!((step.clause, &*patterns[2]), (Some(2), "(_ (a b ...) ...)"));
    assert!(matches!(step.misses[0].kind, MissKind::Length(arity) if arity.to_string() == "0"));
    assert_eq!(brief(&step.misses[1].pattern), "(and (identifier? #'x) #t)");
    let shown = step.bindings.names().iter().zip(step.bindings.values());
    let shown: Vec<String> =
        shown.map(|((name, _), value)| format!("{} {}", brief(name), brief(value))).collect();
    assert_eq!(shown, ["(a ...) (1 4)", "((b ...) ...) ((2 3) ())"]);
}

#[test]
fn every_kind_of_transformer_passes_its_arguments_by_pointer() {
    for transformer in [
        "(lambda (call) (syntax-case call () ((_ x) #`(f x #,1))))",
        "(er-macro-transformer (lambda (call rename compare) (list (rename 'f) (cadr call))))",
        "(ir-macro-transformer (lambda (call inject compare) (list 'f (cadr call))))",
        "(sc-macro-transformer (lambda (call env) (list 'f (close-syntax (cadr call) env))))",
        "(rsc-macro-transformer (lambda (call env) (list (close-syntax 'f env) (cadr call))))",
    ] {
        let text = format!("(define-syntax m {transformer}) (let ((f 0)) (m (g f)))");
        let finished = with_goal(Goal::Expand, &text);
        let step = finished.log().steps.iter().find(|step| step.definition.name() == "m").unwrap();
        assert!(
            step.after.as_ref().unwrap().nth(1).unwrap().is_same(step.before.nth(1).unwrap()),
            "{transformer}"
        );
        assert!(finished.program()[0].starts_with("(let ((f.1 0)) (f (g f.1)"), "{transformer}");
    }
}

#[test]
fn the_steps_of_a_name_and_of_a_postponed_procedure_give_the_emitted_form() {
    let text = "(define (f x)
                  (define-syntax-rule (defer name) (define (name) (+ two two)))
                  (defer g)
                  (define-syntax two (identifier-syntax 2))
                  (list two (g)))";
    let finished = with_goal(Goal::Expand, text);
    assert_eq!(finished.program(), ["(define (f x) (define (g) (+ 2 2)) (list 2 (g)))"]);
    assert_eq!(finished.replayed(), finished.program());
}

#[test]
fn an_operator_may_expand_to_a_macro() {
    expands("(define-syntax-rule (pick) when) ((pick) a b)", &["(if a (begin b))"]);
}

#[test]
fn endless_transformers_are_proved_so() {
    let cycle = "Endless(Cycle { period: 1 })";
    runs(&format!("{} (m 1)", macro_of("((_ x) #'(f (m x)))")), cycle);
    runs(&format!("{} (m a)", macro_of("((_ x) #`(m #,@(generate-temporaries '(1))))")), cycle);
    runs("(define-syntax m (identifier-syntax (f m))) m", cycle);
    runs("(define-syntax m (er-macro-transformer (lambda (call r c) (list (r 'm))))) (m)", cycle);
}

#[test]
fn mistakes_are_named() {
    runs(&macro_of("((_ x) (list x))"), "the pattern variable `x` is used outside a template");
    runs(&macro_of("((_ x ...) #'x)"), "`x` needs as many ellipses as it has in the pattern");
    runs(
        &format!("{} (m 1)", macro_of("((_ x) (list 'if #'x 1))")),
        "the macro's result holds the plain symbol `if`, which is no identifier",
    );
    runs(&format!("{} (m 1)", macro_of("((_) 0)")), "no pattern of `syntax-case` matches (m 1)");
    runs("(define-syntax m 5)", "a transformer must be `syntax-rules` or a procedure, not 5");
    runs("(define-syntax m (identifier-syntax 1)) (set! m 2)", "`m` is a macro, and cannot be assigned");
    runs("(syntax-parameterize ((when (syntax-rules ()))) 1)", "`when` is no syntax parameter");
    runs("#lang racket", "`#lang` starts a module of Racket, which is not Scheme and is not supported");
}

#[test]
fn only_a_macro_reads_a_file_and_only_source() {
    let refusal =
        "`open-input-file` is not available: a program cannot reach files, processes or the network";
    runs("(open-input-file \"a.scm\")", refusal);
    runs("(define-macro (m) (open-input-file \"Cargo.toml\")) (m)", refusal);
    runs(
        "(define-macro (m) (call-with-input-file \"benches/programs/match.scm\" (lambda (p) `',(read p)))) (write (m))",
        "(use-modules (ice-9 match))",
    );
}

#[test]
fn a_generator_on_prompts_takes_linear_work() {
    let fuel = |count: usize| {
        let text = format!(
            "(let again ((next (lambda () (do ((i 0 (+ i 1))) ((= i {count}) (display i)) (abort-to-prompt 'p)))))
               (call-with-prompt 'p next again))"
        );
        let finished = with_goal(Goal::Run, &text);
        assert_eq!(super::outcome(&finished), count.to_string());
        finished.0.fuel_spent()
    };
    assert!(fuel(4000) < 5 * fuel(1000));
}

fn rejected(text: &str) -> Vec<String> {
    let finished = with_goal(Goal::Expand, text);
    Scheme.rejections(&finished.0).into_iter().map(|it| it.message).collect()
}

#[test]
fn a_name_that_a_macro_leaves_unbound_is_rejected() {
    assert_eq!(
        rejected("(define-syntax-rule (m x body) (let ((it x)) body)) (define (f) (m (unknown) it))"),
        ["`it` is not bound: the `it` around it is the macro's own, which its caller cannot see"]
    );
    assert_eq!(
        rejected("(define-syntax-rule (m) total) (define (f total) (m))"),
        ["`total` is not bound: the `total` around it is the caller's, which the macro cannot see"]
    );
    assert_eq!(rejected("(define-macro (m x) `(list x)) (define (f) (m (unknown)))"), ["`x` is not bound"]);
    assert_eq!(
        rejected("(define-syntax-rule (m x) (helper x)) (define (f) (m 1))"),
        ["`helper` is not bound"]
    );
    assert_eq!(rejected("(define-syntax-rule (m x) x) (define (f) (map m '(1)))"), ["`m` is not bound"]);
}

#[test]
fn a_name_that_may_be_defined_elsewhere_is_not() {
    let calls_helper = "(define-syntax-rule (m x) (helper x)) (define (f) (m 1))";
    for rest in ["(define (helper x) x)", "(define (g) (unknown))", "(define (g x) (eval x))"] {
        assert_eq!(rejected(&format!("{calls_helper} {rest}")), [""; 0], "{rest}");
    }
    assert_eq!(rejected(&format!("(define-module (a)) {calls_helper}")), [""; 0]);
    let unknown_binder = "(define-syntax-rule (m x) (protect (e (list e)) x)) (define (f) (m (unknown)))";
    assert_eq!(rejected(unknown_binder), [""; 0]);
    let data_like_a_binding = "(define-syntax-rule (m x) (list '(a 1) a x)) (define (f) (m (unknown)))";
    assert_eq!(rejected(data_like_a_binding), [""; 0]);
}
