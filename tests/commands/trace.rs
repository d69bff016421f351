//! `macrowalk trace`.

use serde_json::{Value, json};

use crate::support::ask;

const PROGRAM: &str = "(defmacro all-of
  ((list last) last)
  ((cons test more) `(if ,test (all-of ,@more) 'false)))
(defun f (x)
  (all-of (> x 1) x))
(f 2)";

const FIELDS: [&str; 10] =
    ["step", "kind", "macro", "clause", "before", "after", "parent", "file", "line", "column"];

#[test]
fn a_step_has_the_documented_fields() {
    let steps = ask("trace --json", "a.lfe", PROGRAM).objects();
    let rows: Vec<Value> =
        steps.iter().map(|step| FIELDS.iter().map(|name| step[name].clone()).collect()).collect();
    let (call, result) = ("(all-of (> x 1) x)", "(if (> x 1) (all-of x) 'false)");
    assert_eq!(
        rows,
        [
            json!([1, "expand", "all-of", 2, call, result, null, "a.lfe", 5, 3]),
            json!([2, "expand", "all-of", 1, "(all-of x)", "x", 1, "a.lfe", 5, 3]),
        ]
    );
}

#[test]
fn all_adds_the_predefined_macros() {
    let steps = ask("trace --json --all", "a.lfe", PROGRAM).objects();
    for name in ["defmacro", "backquote", "defun", "all-of"] {
        assert!(steps.iter().any(|step| step["macro"] == name), "{name}");
    }
    assert!(steps.iter().zip(1..).all(|(step, number)| step["step"] == number));
}

#[test]
fn eval_goes_on_into_the_program() {
    let steps = ask("trace --json --eval", "a.lfe", PROGRAM).objects();
    let kinds: Vec<&str> = steps.iter().map(|step| step["kind"].as_str().unwrap()).collect();
    assert_eq!(kinds, ["expand", "expand", "call", "enter", "value", "test", "return"]);
    assert_eq!((&steps[5]["parent"], &steps[6]["after"]), (&json!(1), &json!("2")));
}

#[test]
fn a_step_inside_a_macro_has_that_macro_as_its_parent() {
    let text = "(defmacro one () 1) (defmacro early (x) (macroexpand x $ENV)) (defun f () (early (one)))";
    let steps = ask("trace --json", "a.lfe", text).objects();
    assert_eq!((&steps[1]["macro"], &steps[1]["parent"]), (&json!("one"), &json!(1)));
}

#[test]
fn the_steps_before_an_endless_expansion_remain() {
    let text = "(defmacro grow (x) `(grow (list ,x)))\n(defun f () (grow 1))";
    let answer = ask("trace --json --max-depth 50", "a.lfe", text);
    answer.assert_says(3, &["expansion-growth"]);
    let steps = answer.objects();
    assert_eq!((steps.len(), &steps[1]["before"]), (50, &json!("(grow (list 1))")));
}

#[test]
fn a_string_in_a_template_is_still_a_string_in_the_result() {
    let text = "(defmacro m (x) `(list \"\u{65e5}\u{672c}\" \"a\" ,x)) (defun f () (m 1))";
    assert_eq!(
        ask("trace --json", "a.lfe", text).objects()[0]["after"],
        "(list \"\u{65e5}\u{672c}\" \"a\" 1)"
    );
}
