//! Motions, breakpoints, the prompt and reloading.

use super::*;
use crate::debugger::{LineMark, Phase};

const SUM: &str = "(defmacro plus (a b) (list '+ a b))
(defun total
  ((0) 0)
  ((n) (plus n (total (- n 1)))))
(defun main ()
  (let ((sum (total 3)))
    (io:format \"~p~n\" (list sum))
    'done))";

#[test]
fn evaluation_follows_expansion_and_calls_are_passed_over_both_ways() {
    let mut session = open(SUM);
    assert_eq!(session.after(NEXT), "plus expands to (+ n (total (- n 1)))");
    assert_eq!(session.after(NEXT), "about to call main/0");
    assert_eq!(session.after(NEXT), "enters main/0");
    assert_eq!(session.after(NEXT), "about to call total/1 with 3");
    assert_eq!(session.after(NEXT), "(total 3) returns 6");
    assert_eq!(session.after(BACK), "about to call total/1 with 3");
    assert_eq!(session.after(INTO), "enters total/1 at clause 2 of 2; not 1, as 0 does not match 3");
    assert_eq!(session.variables(), "*n=3");
    assert_eq!(session.after(Motion::Out(Direction::Backward)), "about to call total/1 with 3");
    session.after(INTO);
    assert_eq!(session.after(OUT), "(total 3) returns 6");
    assert_eq!(session.after(Motion::Into(Direction::Backward)), "(+ n (total (- n 1))) gives 6");
    assert_eq!(session.moment().maker.map(|it| it.0), Some(session.numbering.shown()[0]));
}

#[test]
fn output_is_shown_up_to_the_step_and_no_further() {
    let mut session = open(SUM);
    let mut output_after = |motion| {
        session.after(motion);
        let moment = session.moment();
        session.output(&moment).to_owned()
    };
    assert_eq!(output_after(Motion::Last), "6\n");
    assert_eq!(output_after(BACK), "6\n");
    assert_eq!(output_after(BACK), "");
}

#[test]
fn a_macro_body_is_entered_and_left_without_changing_the_count() {
    let mut session = open(SUM);
    session.after(NEXT);
    assert_eq!(session.after(INTO), "enters plus");
    assert_eq!((session.moment().phase, session.count().number), (Phase::Body, 1));
    assert_eq!(session.variables(), "*a=n *b=(total (- n 1))");
    assert_eq!(session.after(NEXT), "(list '+ a b) gives (+ n (total (- n 1)))");
    session.after(OUT);
    assert_eq!((session.moment().phase, session.count().number), (Phase::Expansion, 1));
}

#[test]
fn breakpoints_stop_both_ways_with_the_arguments_bound() {
    let mut session = open(SUM);
    session.add_breakpoint("total if (< 0 n 3)").unwrap();
    session.add_breakpoint("plus").unwrap();
    let mut stops = Vec::new();
    for motion in [CONTINUE, CONTINUE, CONTINUE, CONTINUE, REVERSE, REVERSE, REVERSE, REVERSE] {
        session.after(motion);
        stops.push(session.variables());
    }
    let call = "*a=n *b=(total (- n 1))";
    assert_eq!(stops, [call, "*n=2", "*n=1", "", "*n=1", "*n=2", call, ""]);
}

#[test]
fn a_line_stops_once_each_time_it_is_entered() {
    let mut session = open(SUM);
    session.add_breakpoint("7").unwrap();
    assert_eq!(session.after(CONTINUE), "(list sum) gives (6)");
    assert_eq!(session.after(CONTINUE), "main returns done");
    assert_eq!(session.take_notice().as_deref(), Some("no breakpoint was reached"));
}

#[test]
fn a_condition_that_never_works_is_reported() {
    let mut session = open(SUM);
    session.add_breakpoint("total if (== typo 1)").unwrap();
    session.after(CONTINUE);
    assert!(session.take_notice().unwrap().contains("`typo` is not bound"));
}

#[test]
fn a_run_that_never_ends_can_be_stopped_and_stepped_back() {
    let mut session =
        Session::open(&Request::default().for_text("a.lfe", "(defun up (n) (up (+ n 1))) (up 0)")).unwrap();
    session.go(Motion::Last);
    (0..20).for_each(|_| session.work());
    assert!(session.is_moving() && session.count().is_open);
    session.interrupt();
    let reached = session.count().number;
    session.after(BACK);
    assert!(reached > 10_000);
    assert_eq!(session.count().number, reached - 1);
}

#[test]
fn an_uncaught_exception_is_the_last_step_with_its_stack() {
    let mut session = open("(defun inner (x) (/ 1 x))\n(defun main () (list (inner 0)))");
    assert!(session.after(Motion::Last).starts_with("badarith"));
    let moment = session.moment();
    assert_eq!(moment.frames.iter().map(|frame| &*frame.name).collect::<Vec<_>>(), ["inner/1", "main/0"]);
    assert!(moment.failure.is_some());
    assert_eq!(session.after(BACK), "enters inner/1");
}

#[test]
fn the_prompt_sees_the_step_and_changes_nothing() {
    let mut session = open(SUM);
    session.after(NEXT);
    assert_eq!(session.answer("(macroexpand (list 'plus a 1) $ENV)").unwrap(), "(+ n 1)");
    session.after(Motion::Number(5));
    assert_eq!(session.answer("(progn (io:format \"x\") (plus n (total 4)))").unwrap(), "13");
    assert!(session.answer("(total -1)").is_err());
    assert_eq!(session.timeline().log().output, "6\n");
}

#[test]
fn forms_lines_and_searches_find_their_steps() {
    let mut session = open(
        "(defmacro m (x) x)\n(defun a () (m (m 1)))\n(defun none () 1)\n(defun b ()\n (m 2)\n (m 'three))",
    );
    let mut number_after = |motion| {
        session.after(motion);
        session.count().number
    };
    assert_eq!(number_after(Motion::Form(Direction::Forward)), 1);
    assert_eq!(number_after(Motion::Form(Direction::Forward)), 3);
    assert_eq!(number_after(Motion::Form(Direction::Forward)), 3);
    assert_eq!(number_after(Motion::Line(6)), 4);
    assert_eq!(number_after(Motion::Form(Direction::Backward)), 1);
    assert_eq!(number_after(Motion::Search("three".into(), Direction::Forward)), 4);
    assert_eq!(number_after(Motion::Search("(m 1)".into(), Direction::Forward)), 1);
    assert_eq!(number_after(Motion::Line(3)), 3);
}

#[test]
fn a_reload_stays_on_the_corresponding_step_and_refuses_a_half_typed_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.lfe");
    let save = |text: &str| std::fs::write(&path, text).unwrap();
    save("(defmacro m (x) x)\n(defun a () (m 1))\n(defun b () (m (m 2)))");
    let mut session = Session::open(&Request::default().for_file(&path)).unwrap();
    session.settle();
    session.after(Motion::Number(3));
    session.add_breakpoint("m").unwrap();

    save("(defmacro m (x) x)\n(defun new () (m (m 0)))\n(defun a () (m 1))\n(defun b () (m (m 5)))");
    session.reload().unwrap();
    session.settle();
    assert_eq!((session.count().number, session.code()), (5, "(defun b () 5)".into()));
    assert_eq!(session.breakpoints().len(), 1);
    let file = session.main_source().unwrap();
    let lines: Vec<usize> =
        (1..=4).filter(|it| session.mark_of_line(&file, *it) == Some(LineMark::Changed)).collect();
    assert_eq!(lines, [2, 4]);

    save("(defmacro m (x) x)\n(defun b (");
    assert!(session.reload().unwrap_err().contains("a.lfe:2:1"));
    assert_eq!(session.count().number, 5);
}
