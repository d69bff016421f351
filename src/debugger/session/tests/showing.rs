//! What a step shows: the form under hiding, the variables and `$ENV`.

use super::*;
use crate::term::Name;
use crate::timeline::Hiding;

/// The form on screen at each step.
fn forms(text: &str) -> Vec<String> {
    let mut session = open(text);
    let steps = 1..=session.numbering.shown().len() as u64;
    steps
        .map(|number| {
            session.after(Motion::Number(number));
            session.code()
        })
        .collect()
}

#[test]
fn predefined_macros_stay_as_written_around_the_users() {
    let shown = forms("(defmacro id (x) x) (defun f (a) (let* ((b (id 1))) `(,(id b) ,(lists:sum (id a)))))");
    assert_eq!(
        shown,
        [
            "(defun f (a) (let* ((b 1)) `(,(id b) ,(lists:sum (id a)))))",
            "(defun f (a) (let* ((b 1)) `(,b ,(lists:sum (id a)))))",
            "(defun f (a) (let* ((b 1)) `(,b ,(lists:sum a))))",
        ]
    );
}

#[test]
fn copies_of_an_argument_expand_one_at_a_time_and_a_quoted_copy_never() {
    let shown = forms("(defmacro id (x) x) (defmacro spy (e) `(let* () (list ',e ,e ,e))) (spy (id 1))");
    assert_eq!(shown[1..], ["(let* () (list '(id 1) 1 (id 1)))", "(let* () (list '(id 1) 1 1))"]);
}

#[test]
fn a_hidden_step_is_applied_when_it_made_the_call() {
    let shown = forms("(defmacro ++ args `(join ,@args)) (defun f (a) `(,@a 1))");
    assert_eq!(shown.last().unwrap(), "(define-function f () (lambda (a) (join a (list 1))))");
}

#[test]
fn a_step_inside_a_huge_form_shows_its_surroundings() {
    let mut session = open(
        "(defmacro nest ((list 0 e) e) ((list n e) `(cons ,n (nest ,(- n 1) ,e)))) (defun f (x) (nest 9000 x))",
    );
    session.after(Motion::Number(8000));
    let moment = session.moment();
    let view = moment.code.as_ref().unwrap();
    assert!(view.is_partial);
    assert_eq!(view.form.part(&view.focus).unwrap().text(), "(cons 1001 (nest 1000 x))");
}

#[test]
fn an_error_is_a_step_and_later_forms_still_expand() {
    let mut session = open("(defmacro id (x) x) (defun a () (id (let* 5))) (defun b () (id 2))");
    assert_eq!(session.count().total, 3);
    assert!(session.after(Motion::Number(2)).contains("malformed `let*`"));
    assert!(session.moment().failure.is_some());
    session.after(NEXT);
    assert_eq!(session.code(), "(defun b () 2)");
}

#[test]
fn the_environment_has_parameters_and_the_names_around_the_call() {
    let mut session =
        open("(defmacro id (x) x) (defun f (a) (let (((tuple b _) a)) (lc ((<- c b)) (id c))))");
    session.after(NEXT);
    let moment = session.moment();
    assert_eq!(session.variables(), "*x=c");
    assert_eq!(moment.around, ["c", "b", "a"]);
}

#[test]
fn the_macro_environment_marks_what_is_new_and_what_is_in_use() {
    let mut session =
        open("(defmacro m () 1) (defmacro other () 0) (defun f () (list (other) (macrolet ((m () 2)) (m))))");
    let mut listing_after = |motion| {
        session.after(motion);
        let line = |it: &crate::debugger::Entry| {
            (Name::from(it.definition.name()), it.definition.shadows.is_some(), it.is_changed, it.is_in_use)
        };
        session.moment().definitions.iter().map(line).collect::<Vec<_>>()
    };
    assert_eq!(
        listing_after(Motion::Number(2)),
        [("m".into(), true, true, true), ("other".into(), false, false, false)]
    );
    session.set_hiding(Hiding::show_all());
    session.after(Motion::Number(1));
    assert_eq!(session.moment().definitions.iter().map(|it| it.is_changed).collect::<Vec<_>>(), [true]);
}

#[test]
fn stepping_back_undoes_mutation() {
    let mut session = open_as("a.scm", "(define (f p) (set-car! p 9) (set! p 0) 'end) (f (list 1 2))");
    session.add_breakpoint("f").unwrap();
    session.after(Motion::Last);
    let mut seen = Vec::new();
    while session.moment().name.is_none() {
        session.after(BACK);
        seen.push(session.variables());
    }
    assert_eq!(seen, ["*p=0", "*p=(9 2)", "*p=(1 2)"]);
}

#[test]
fn a_call_expands_by_hand_in_its_local_macro_environment() {
    let mut session = open("(defmacro m () 1) (defun f () (list (m) (macrolet ((m () 2)) (m))))");
    let form = session.moment().code.as_ref().unwrap().form.clone();
    let expanded = session.expand_call(&form.part(&[3, 2, 2]).unwrap(), &[]).unwrap();
    assert_eq!(expanded.result.text(), "2");
    assert!(expanded.caveat.unwrap().contains("out of order"));
}
