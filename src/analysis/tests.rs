//! Provenance, the reasons why a call is not expanded, and the macro table.

use super::{MacroTally, provenance};
use crate::debugger::Request;
use crate::machine::Goal;
use crate::syntax::show;
use crate::term::Term;
use crate::timeline::Timeline;

fn expanded(name: &str, text: &str) -> Timeline {
    let mut timeline = Request::default().for_text(name, text).timeline(Goal::Expand).expect("it is text");
    timeline.record_all();
    timeline
}

/// The hops of the last piece that prints as `piece`: in the expanded program, or else in the source.
/// Each is `LINE: text`, and those of predefined macros are left out.
fn way(name: &str, text: &str, piece: &str) -> Vec<String> {
    let timeline = expanded(name, text);
    let is_it = |term: &&Term| show(term, timeline.context().dialect.notation()) == piece;
    let source = timeline.forms().map(|root| &root.form);
    let term = source.chain(&timeline.log().program).flat_map(Term::descendants).filter(is_it).last();
    let hops = provenance(timeline.recording(), term.expect("the piece is there"), None);
    let line = |place| timeline.context().sources().locate(place).map(|it| it.line);
    let own = hops.iter().filter(|hop| !hop.is_predefined);
    own.map(|hop| format!("{}: {}", hop.place.and_then(line).unwrap_or(0), hop.text)).collect()
}

fn fate(name: &str, text: &str, call: &str) -> String {
    way(name, text, call).pop().expect("there is a hop")
}

const AREA: &str =
    "(defmacro square (n) `(* ,n ,n))\n(defmacro area (r) `(* 3 (square ,r)))\n(defun f (x) (area (g x)))";

#[test]
fn generated_code_leads_back_through_each_template() {
    assert_eq!(
        way("a.lfe", AREA, "(* (g x) (g x))")[..3],
        [
            "3: (area (g x)) is written here",
            "2: `area` made (square (g x)) from its template",
            "1: `square` made (* (g x) (g x)) from its template",
        ]
    );
}

#[test]
fn an_argument_lists_the_steps_that_passed_it_along() {
    assert_eq!(
        way("a.lfe", AREA, "(g x)"),
        [
            "3: (g x) is written here",
            "3: `area` got it as `r` and passed it along",
            "3: `square` got it as `n` and put it in 2 places",
            "0: not expanded: no macro is named `g`, so it is a function call",
        ]
    );
}

#[test]
fn a_computed_piece_names_its_macro() {
    let hops = way("a.lfe", "(defmacro sum (a b) (+ a b))\n(defun f () (sum 1 2))", "3");
    assert_eq!(hops, ["2: (sum 1 2) is written here", "1: `sum` made 3 by computing it"]);
}

#[test]
fn every_dialect_leads_back_to_the_template() {
    let programs = [
        ("a.scm", "(define-macro (m x) `(car ,x))\n(define (f y) (m y))", "(car y)"),
        ("a.scm", "(define-syntax m (syntax-rules () ((_ x) (car x))))\n(define (f y) (m y))", "(car y)"),
        ("a.lisp", "(defmacro (m x) `(car ,x))\n(define (f y) (m y))", "(CAR Y)"),
        ("a.oft", "(module main) (defmacro m (x) `(car ,x))\n(defn f (y) (m y))", "(car y)"),
    ];
    for (name, text, piece) in programs {
        let hops = way(name, text, piece).join("; ").to_lowercase();
        assert!(
            hops.starts_with("2: (m y) is written here; 1: `m` made (car y) from its template"),
            "{hops}"
        );
    }
}

#[test]
fn a_call_that_is_not_expanded_says_why() {
    let lfe = |body: &str, call: &str| {
        fate("a.lfe", &format!("(defmacro m (x) x)\n(defun f (x)\n{body})\n(defmacro late (x) x)"), call)
    };
    assert_eq!(lfe("(m x)", "(m x)"), "1: it is a call of the macro `m`, which this step expands");
    assert_eq!(lfe("(if x 1 2)", "(if x 1 2)"), "0: not expanded: `if` is a core form");
    assert_eq!(lfe("(list x)", "(list x)"), "0: not expanded: `list` is a core form");
    assert_eq!(lfe("(f x)", "(f x)"), "0: not expanded: no macro is named `f`, so it is a function call");
    assert_eq!(lfe("(flet ((m (y) y)) (m x))", "(m x)"), "3: not expanded: a local `m` hides the macro");
    assert_eq!(lfe("(flet ((g (y) y)) (g x))", "(g x)"), "3: not expanded: `g` is a local function");
    assert_eq!(
        lfe("(late 1)", "(late 1)"),
        "4: not expanded: the macro `late` is defined later, so it is a function call"
    );
    assert_eq!(
        lfe("(lates 1)", "(lates 1)"),
        "0: not expanded: no macro is named `lates`, so it is a function call; the macro `late` is spelt nearly the same"
    );
    let inert = "0: not expanded: it stands in a place that is never expanded, such as quoted data";
    assert_eq!(lfe("'(m 1)", "(m 1)"), inert);
    assert_eq!(lfe("(lambda (m y) y)", "(m y)"), inert);
}

#[test]
fn the_reasons_hold_in_the_other_dialects() {
    let hidden = "2: not expanded: a local `m` hides the macro";
    assert_eq!(fate("a.scm", "(define-macro (m x) x)\n(define (f m) (m 1))", "(m 1)"), hidden);
    assert_eq!(
        fate("a.lisp", "(defmacro (m x) x)\n(define (f m) (m 1))", "(M 1)"),
        hidden.replace("`m`", "`M`")
    );
    assert_eq!(
        fate("a.oft", "(module main) (defn f () (m 1))\n(defmacro m (x) x)", "(m 1)"),
        "2: not expanded: the macro `m` is defined later, so it is a function call"
    );
}

#[test]
fn the_macro_table_counts_uses_code_and_idle_clauses() {
    let text = "(defmacro all ((list) 1) ((list a) a) ((cons a as) `(and ,a (all ,@as))))
                (defmacro idle () 1)
                (defun f (x) (all x x x))";
    let timeline = expanded("a.lfe", text);
    let table = MacroTally::default().entries(timeline.recording());
    let rows = table.iter().take(2).map(|entry| {
        let clauses: Vec<u32> = entry.never_taken.iter().map(|(index, _)| *index).collect();
        (entry.name.clone(), entry.uses.len(), entry.generated, clauses)
    });
    // Each of two results has two lists and their two heads.
    assert_eq!(rows.collect::<Vec<_>>(), [("all".into(), 3, 8, vec![0]), ("idle".into(), 0, 0, vec![0])]);
}
