use super::BuildingLisp;
use crate::dialect::classic::testing::{Finished, finish};
use crate::machine::{Goal, Limits};

const WHILE: &str = "(defmacro (while test . body) `(when ,test ,@body (while ,test ,@body)))";

/// Low limits, so that passing them takes little time.
fn with_goal(goal: Goal, text: &str) -> Finished {
    let limits =
        Limits { depth: 300, size: 5000, kept: 20_000, fuel: 400_000, stack: 200, ..Limits::default() };
    finish(&BuildingLisp, goal, limits, text)
}

#[track_caller]
fn ends_with(text: &str, expected: &str) {
    assert_eq!(with_goal(Goal::Run, text).outcome().lines().last(), Some(expected));
}

#[test]
fn common_lisp_is_refused_unless_the_program_defines_its_forms() {
    let refusal = "`DEFUN` is not Building LISP, which a .lisp file is read as; Common Lisp is not supported";
    assert_eq!(with_goal(Goal::Expand, "(defun f (x) x)").outcome(), refusal);
    ends_with(
        "(defmacro (defun name formals body) `(define (,name . ,formals) ,body)) (defun f (x) x) (f 1)",
        "1",
    );
}

#[test]
fn errors_are_the_books_and_name_their_subject() {
    ends_with("foo", "Symbol not bound: FOO");
    ends_with("(set! foo 1)", "Symbol not bound: FOO");
    ends_with("(define (f a) a) (f)", "Wrong number of arguments: F takes 1 argument, not 0");
    ends_with("(if 1 2)", "Wrong number of arguments: IF takes 3 arguments, not 2");
    ends_with("(apply when '(1 2))", "Wrong type: #<MACRO:WHEN> is not a function");
    ends_with("(lambda (1) 2)", "Wrong type: 1 is not a symbol");
    ends_with("(car . 1)", "Syntax error: (CAR . 1) is not a proper list");
    assert!(with_goal(Goal::Run, "(car 1").outcome().starts_with("Syntax error: "));
}

#[test]
fn a_macro_named_like_a_special_form_is_ignored_with_a_warning() {
    assert_eq!(
        with_goal(Goal::Run, "(defmacro (if a b c) 0) (if t 1 2)").outcome(),
        "IF\n1\ncore-form-macro"
    );
}

#[test]
fn a_call_that_must_come_back_is_a_cycle() {
    ends_with("(defmacro (m x) `(m ,x)) (m 1)", "Endless(Cycle { period: 1 })");
    ends_with("(defmacro (m x) `(+ 1 (m ,x))) (define (f) (m 1)) (f)", "Endless(Cycle { period: 1 })");
    ends_with("(defmacro (a) '(b)) (defmacro (b) '(begin (a))) (a)", "Endless(Cycle { period: 3 })");
    ends_with("(defmacro (m x) (m x)) (m 1)", "Endless(Cycle { period: 1 })");
    ends_with("(define (f) (defmacro (m) '(m)) (m)) (f)", "Endless(Cycle { period: 1 })");
}

#[test]
fn a_growing_call_reaches_the_depth_limit() {
    ends_with("(defmacro (when test . body) `(unless (not ,test) ,@body)) (when t 1)", "Endless(Depth)");
}

#[test]
fn a_chain_pays_for_the_growing_code_that_it_evaluates() {
    let limits = Limits { fuel: 1_000_000, ..Limits::default() };
    let text = "(define (id x) x) (defmacro (from n) `(cons (id ,n) (from (+ ,n 1)))) (from 1)";
    assert_eq!(finish(&BuildingLisp, Goal::Expand, limits, text).outcome(), "Endless(ChainFuel)");
}

#[test]
fn a_recursion_that_evaluation_ends_passes_every_limit_in_constant_space() {
    ends_with(&format!("{WHILE} (define n 0) (while (< n 3000) (set! n (+ n 1))) n"), "3000");
    ends_with(
        "(defmacro (down) '(if (= n 0) 'done (let ((n (- n 1))) (down)))) (define n 400) (down)",
        "DONE",
    );
    let chosen = "(defmacro (stop) 7) (defmacro (go) '(let ((n (- n 1))) ((if (= n 0) stop go))))";
    ends_with(&format!("{chosen} (define n 9) (go)"), "7");
}

#[test]
fn each_evaluation_is_a_step() {
    let steps = with_goal(Goal::Run, "(defmacro (m x) x) (define (f) (if t (m 1) (m 2))) (f) (f)").steps();
    assert_eq!(steps, ["(M 1) => 1", "(M 1) => 1"]);
}

#[test]
fn the_steps_of_a_form_lead_to_its_listing() {
    let finished = with_goal(Goal::Expand, "(list 0 (cond (nil 1) (t (or 2 3))))");
    let expected = "(LIST 0 (IF NIL ((LAMBDA NIL 1)) (IF T ((LAMBDA NIL (IF 2 T (IF 3 T NIL)))) NIL)))";
    assert_eq!(finished.program(), [expected]);
    assert_eq!(finished.replayed(), [expected]);
}

#[test]
fn the_listing_follows_what_ran_and_tries_what_did_not() {
    let text = "(define (f op) (op (one))) (define (g one) (one (two))) (define (h) (list (two) (two 1)))
                (defmacro (one) 1) (defmacro (two) 2) (defmacro (same x) x) (f same)";
    let finished = with_goal(Goal::Expand, text);
    let expected =
        ["(DEFINE (F OP) (OP 1))", "(DEFINE (G ONE) (ONE 2))", "(DEFINE (H) (LIST 2 (TWO 1)))", "(F SAME)"];
    assert_eq!(finished.program(), expected);
    assert_eq!(finished.outcome(), "");
}

#[test]
fn listing_outlives_loops_and_errors_at_run_time() {
    let text = format!("{WHILE} (car 1) (while t 1) (define (spin) (spin)) (spin) (and 1)");
    let finished = with_goal(Goal::Expand, &text);
    assert_eq!(finished.outcome(), "");
    assert_eq!(finished.program()[1], "(IF T ((LAMBDA NIL 1 (WHILE T 1))) NIL)");
    assert_eq!(finished.program()[4], "(IF 1 T NIL)");
}

#[test]
fn listing_reports_only_the_endless_expansions_that_run() {
    let again = "(defmacro (again) '(again))";
    assert_eq!(with_goal(Goal::Expand, &format!("{again} (if t 1 (again))")).outcome(), "");
    assert_eq!(
        with_goal(Goal::Expand, &format!("{again} (again)")).outcome(),
        "Endless(Cycle { period: 1 })"
    );
    let spinning = "(define (spin) (spin)) (defmacro (m) (spin)) (m)";
    assert_eq!(with_goal(Goal::Expand, spinning).outcome(), "Endless(Fuel)");
}

#[test]
fn local_functions_and_macros_are_collected() {
    let text = "(define (f n) (define (g) g) (defmacro (m) g) (if (= n 0) 'done (f (- n 1)))) (f 20000)";
    let finished = with_goal(Goal::Run, text);
    assert_eq!(finished.outcome(), "F\nDONE");
    assert!(finished.0.store.len() < 5000);
}

#[test]
fn calls_that_the_user_nests_are_no_endless_chain() {
    let limits = Limits { fuel: 100_000, ..Limits::default() };
    let text = format!("{}x{}", "(let ((x 1)) ".repeat(3000), ")".repeat(3000));
    assert_eq!(finish(&BuildingLisp, Goal::Run, limits, &text).outcome(), "1");
}

#[test]
fn long_forms_take_work_in_proportion_to_their_length() {
    for (start, item, end, value) in [
        ("(cond ", "(nil 0) ", "(t 7))", "7"),
        ("(and ", "1 ", ")", "T"),
        ("(or ", "nil ", ")", "NIL"),
        ("(- (+ ", "(- 1 1) ", "))", "0"),
    ] {
        let run = |count| {
            finish(&BuildingLisp, Goal::Run, Limits::default(), &[start, &item.repeat(count), end].concat())
        };
        let (short, long) = (run(2000), run(20_000));
        assert_eq!(long.outcome(), value);
        assert!(long.0.fuel_spent() < 11 * short.0.fuel_spent(), "{start}");
    }
}

#[test]
fn a_long_form_expands_to_what_short_ones_would() {
    let listed = |text: &str| finish(&BuildingLisp, Goal::Expand, Limits::default(), text).program().concat();
    let nested =
        |outer: &str, inner: &str, after: &str| [&outer.repeat(100), inner, &after.repeat(100)].concat();
    assert_eq!(listed(&format!("(and {})", "1 ".repeat(100))), nested("(IF 1 ", "T", " NIL)"));
    assert_eq!(listed(&format!("(or {})", "1 ".repeat(100))), nested("(IF 1 T ", "NIL", ")"));
    assert_eq!(
        listed(&format!("(cond {})", "(1 2) ".repeat(100))),
        nested("(IF 1 ((LAMBDA NIL 2)) ", "NIL", ")")
    );
}

#[test]
fn deep_code_needs_no_native_stack() {
    let text = format!("{}0{}", "(+ 1 ".repeat(20_000), ")".repeat(20_000));
    assert_eq!(finish(&BuildingLisp, Goal::Run, Limits::default(), &text).outcome(), "20000");
}

#[test]
fn a_variable_is_found_at_the_same_cost_under_any_number_of_scopes() {
    let nested = |inner: &str| "(let ((x p)) d ".repeat(200) + inner + &")".repeat(200);
    let inner = nested(
        "(define (late) d) (set! d (+ d 1)) (define before (late)) (define d 9) (list p before (late))",
    );
    let middle = nested(&format!("(define p 3) (define d 4) (list {inner} d)"));
    let text = format!("(let ((p 1)) (define d 2) (list {middle} {}))", nested("(list p d)"));
    assert_eq!(finish(&BuildingLisp, Goal::Run, Limits::default(), &text).outcome(), "(((3 5 9) 5) (1 2))");

    let fuel = |depth| {
        let text =
            format!("(let ((p 1)) (define d 2) {}x{})", "(let ((x p)) d ".repeat(depth), ")".repeat(depth));
        finish(&BuildingLisp, Goal::Run, Limits::default(), &text).0.fuel_spent()
    };
    assert!(fuel(8000) < 5 * fuel(2000));
}
