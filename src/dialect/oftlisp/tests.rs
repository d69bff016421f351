use super::OftLisp;
use crate::dialect::classic::testing::{Finished, finish};
use crate::machine::{Goal, Limits};

fn with_goal(goal: Goal, text: &str) -> Finished {
    finish(&OftLisp, goal, Limits::default(), text)
}

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(with_goal(Goal::Run, text).outcome(), expected);
}

#[test]
fn the_examples_of_the_description_work_without_a_module_form() {
    check("(defmacro infinite-loop () '(infinite-loop)) (infinite-loop)", "Endless(Cycle { period: 1 })");
    let text = "(defn foo () (def alpha 1) (macro-multiple (def beta 2) (def gamma 3)) (def delta 4))";
    let expanded = "(defn foo () (def alpha 1) (def beta 2) (def gamma 3) (def delta 4))";
    assert_eq!(with_goal(Goal::Expand, text).steps(), [format!("{text} => {expanded}")]);
}

#[test]
fn the_steps_of_a_form_lead_to_what_is_emitted() {
    let text = "(defmacro both (x) (list 'macro-multiple x x))
                (defn f (a (b (when a 1))) (both (both [a [(unless b 2)]])) (fn () (macro-multiple)))";
    let finished = with_goal(Goal::Expand, text);
    let vector = "[a [(if b () (progn 2))]]";
    let expected = format!("(defn f (a (b (if a (progn 1)))) {vector} {vector} {vector} {vector} (fn ()))");
    assert_eq!(finished.program(), finished.replayed()[1..]);
    assert_eq!(finished.program(), [expected]);
}

#[test]
fn misplaced_and_malformed_forms_are_errors() {
    check("(if 1 (macro-multiple 2))", "macro-multiple stands where there is no body to splice it into");
    check("(defn f () (defmacro m () 1))", "a defmacro must stand at the top level of its module");
    check("(def a)", "(def a) is malformed; write (def name value)");
    check("(fn (a ... b c) 1)", "expected one name after `...`, but got (a ... b c)");
    check("(defn f (a (b 1)) a) (f)", "f takes 1 to 2 arguments, not 0");
    check("(nothing 1)", "nothing is not defined");
    check("(/ 1 0)", "division by zero");
}

#[test]
fn a_call_before_its_macro_is_a_warning_unless_it_is_to_a_variable() {
    let outcome = |text| with_goal(Goal::Expand, text).outcome();
    assert_eq!(outcome("(defn f () (m 1)) (defmacro m (x) x)"), "use-before-definition");
    assert_eq!(outcome("(defn f (m) (m 1)) (defn g () (defn m () (m)) (m)) (defmacro m (x) x)"), "");
}

#[test]
fn a_transformer_sees_the_preludes_function_and_not_its_modules() {
    check("(defn id (x) 0) (defmacro m (x) (id x)) (println (m 5) (id 5))", "50");
}

#[test]
fn shared_data_compares_at_once_and_is_too_large_to_print() {
    let tower = "(defn tower (n x) (if (0? n) x (tower (1- n) (list x x))))";
    let too_large = "the result would take more than 512 MiB, the limit for one value";
    check(
        &format!("{tower} (println (eq (tower 99 1) (tower 99 1)) (eq (tower 99 1) (tower 99 2)))"),
        "true()",
    );
    check(&format!("{tower} (show (tower 99 1))"), too_large);
    check(&format!("{tower} (show (tower 10 \"{}\"))", "a".repeat(100_000)), too_large);
}

#[test]
fn deep_and_long_code_needs_no_native_stack() {
    check(&format!("(println {}0{})", "(+ 1 ".repeat(20_000), ")".repeat(20_000)), "20000");
    check(&format!("(println (length {}0{}))", "[".repeat(20_000), "]".repeat(20_000)), "1");
    check(&format!("(println (progn (def n 0) {} n))", "(<- n 1+)".repeat(2000)), "2000");
    check(&format!("{}{} (println 1)", "(defn f () ".repeat(5000), ")".repeat(5000)), "1");
}

#[test]
fn long_forms_of_the_prelude_expand() {
    let arms: String = (0..5000).map(|n| format!("{n} {n} ")).collect();
    check(&format!("(println (cond {} 7))", "() 0 ".repeat(20_000)), "7");
    check(&format!("(println (and {arms}) (or {} 1) (do {arms}))", "() ".repeat(5000)), "499914999");
    check(&format!("(println (case 4999 {arms}) (match 4999 {arms}))"), "49994999");
}

#[test]
fn wide_forms_take_linear_work() {
    let each =
        |count, item: &str| (0..count).map(|n: usize| item.replace('#', &n.to_string())).collect::<String>();
    let fuel = |count| {
        let text = format!("(defn f ({}) (list {}))", each(count, "a# "), each(count, "[(when (a#))] "));
        let finished = with_goal(Goal::Expand, &text);
        assert!(finished.program()[0].ends_with(&format!("[(if (a{}) (progn))]))", count - 1)));
        finished.0.fuel_spent()
    };
    assert!(fuel(10_000) < 5 * fuel(2500));
    check(&format!("(fn ({}) 1)", each(1001, "(a# 1)")), "a function has more than 1000 optional parameters");
}

#[test]
fn a_splice_at_top_level_is_a_step_of_its_own() {
    let flat = with_goal(Goal::Expand, "(macro-multiple 1 2)");
    assert_eq!((flat.steps().len(), flat.program()), (1, vec!["1".to_owned(), "2".to_owned()]));
    assert_eq!(
        with_goal(Goal::Expand, "(macro-multiple 1 (macro-multiple 2))").steps(),
        ["(macro-multiple 1 (macro-multiple 2)) => (macro-multiple 1 2)"]
    );
}

#[test]
fn a_panic_with_too_much_to_say_is_refused() {
    let text = format!("(apply panic (build-list 100000 \\\"{}\"))", "a".repeat(100_000));
    check(&text, "the result would take more than 512 MiB, the limit for one value");
}
