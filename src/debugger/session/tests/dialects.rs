//! The stepper in Scheme, Building LISP and OftLisp.

use super::{BACK, CONTINUE, INTO, NEXT, OUT, REVERSE, open_as};
use crate::debugger::{Direction, Motion, Phase, Request, SAMPLES, Session};
use crate::machine::Level;

/// One program in each dialect: a macro, a function that uses it, and three calls.
const PROGRAMS: [(&str, &str); 3] = [
    (
        "a.scm",
        "(define-macro (double e) (list '+ e e))
         (define (down n) (if (= n 0) 0 (+ (double n) (down (- n 1)))))
         (down 2)",
    ),
    (
        "a.lisp",
        "(defmacro (double e) (list '+ e e))
         (define (down n) (if (= n 0) 0 (+ (double n) (down (- n 1)))))
         (down 2)",
    ),
    (
        "a.oft",
        "(defmacro double (e) (list '+ e e))
         (defn down (n) (if (= n 0) 0 (+ (double n) (down (- n 1)))))
         (defn main (args) (down 2))",
    ),
];

const EXPANSION: Motion = Motion::Expansion(Direction::Forward);

fn sample(name: &str) -> Session {
    open_as(name, SAMPLES.iter().find(|sample| sample.name == name).unwrap().text)
}

/// The entries of `$ENV` that are the user's: `>` marks the one in use, and `^` one that shadows.
fn macro_environment(session: &mut Session) -> String {
    let moment = session.moment();
    let own = moment.definitions.iter().filter(|entry| entry.definition.level != Level::Predefined);
    let line = |entry: &crate::debugger::Entry| {
        let mark = |is_set, mark| if is_set { mark } else { "" };
        let shadows = entry.definition.shadows.is_some();
        [mark(entry.is_in_use, ">"), entry.definition.name(), mark(shadows, "^")].concat()
    };
    own.map(line).collect::<Vec<_>>().join(" ")
}

/// In lower case, so that Building LISP's answers compare with the others'.
fn lowered(answer: Result<String, String>) -> String {
    answer.unwrap_or_else(|why| why).to_lowercase()
}

#[test]
fn a_macros_body_can_be_entered_and_asked_about() {
    for (name, text) in PROGRAMS {
        let mut session = open_as(name, text);
        assert_eq!(session.after(EXPANSION).to_lowercase(), "double expands to (+ n n)", "{name}");
        assert_eq!(session.variables().to_lowercase(), "*e=n", "{name}");
        assert_eq!(macro_environment(&mut session).to_lowercase(), ">double", "{name}");
        let moment = session.moment();
        assert_eq!(moment.around[0].to_lowercase(), "n", "{name}");
        assert_eq!(lowered(session.answer("(list e (double 4))")), "(n 8)", "{name}");

        let mut body = Vec::new();
        while session.after(INTO) != moment.summary {
            assert_eq!(session.moment().phase, Phase::Body, "{name}");
            body.push((
                session.moment().summary.to_lowercase(),
                lowered(session.answer("(when e (list e))")),
            ));
        }
        let building = ("(list '+ e e) gives (+ n n)".to_owned(), "(n)".to_owned());
        assert!(body.contains(&building), "{name}: {body:?}");
        session.after(INTO);
        assert_eq!(session.after(OUT), moment.summary, "{name}");
    }
}

#[test]
fn breakpoints_stop_at_macros_and_functions_both_ways() {
    for (name, text) in PROGRAMS {
        let mut session = open_as(name, text);
        session.add_breakpoint("down if (< n 2)").unwrap();
        let mut stop_after = |motion| {
            session.after(motion);
            lowered(session.answer("(list n (down n))"))
        };
        assert_eq!([CONTINUE, CONTINUE, REVERSE].map(&mut stop_after), ["(1 2)", "(0 0)", "(1 2)"], "{name}");
        session.add_breakpoint("double").unwrap();
        assert_eq!(session.after(REVERSE).to_lowercase(), "double expands to (+ n n)", "{name}");
    }
}

#[test]
fn the_prompt_works_before_the_first_step_and_after_the_last() {
    for (name, text) in PROGRAMS {
        let mut session = open_as(name, text);
        assert_eq!(lowered(session.answer("(when 1 (reverse `(1 ,(+ 1 1))))")), "(2 1)", "{name}");
        session.after(Motion::Last);
        assert_eq!(lowered(session.answer("(double (down 3))")), "24", "{name}");
    }
}

#[test]
fn every_sample_shows_the_same_steps_forward_and_back() {
    for name in SAMPLES.iter().map(|sample| sample.name).filter(|name| !name.ends_with(".lfe")) {
        let mut session = sample(name);
        let total = session.count().total.min(60);
        let mut shown = |number| (session.after(Motion::Number(number)), session.code(), session.variables());
        let forward: Vec<_> = (1..=total).map(&mut shown).collect();
        assert!(total > 0 && (1..=total).rev().map(shown).eq(forward.into_iter().rev()), "{name}");
    }
}

#[test]
fn a_search_counts_the_steps_of_a_run_time_expansion_as_the_recording_did() {
    let mut session = open_as("a.scm", "(define-macro (m) 1) (define (f x) x) (f (eval '(m)))");
    session.add_breakpoint("f").unwrap();
    assert_eq!(session.after(CONTINUE), "enters f");
}

#[test]
fn scheme_alternates_between_expansion_and_evaluation() {
    let mut session = open_as("a.scm", "(define-macro (m) ''a) (display (m)) (display (m))");
    let phases = [NEXT; 4].map(|motion| (session.after(motion), session.moment().phase).1);
    assert_eq!(phases, [Phase::Expansion, Phase::Evaluation, Phase::Expansion, Phase::Evaluation]);
}

#[test]
fn a_rule_shows_its_pattern_variables_and_tells_its_names_from_the_callers() {
    let mut session = sample("scheme-capture.scm");
    session.after(EXPANSION);
    session.after(EXPANSION);
    assert_eq!(session.variables(), "*a=wheel *b=spare");
    assert_eq!(macro_environment(&mut session), "careless-swap! >swap!");
    assert!(session.code().contains("(let ((spare₁ wheel)) (set! wheel spare) (set! spare spare₁))"));
    assert_eq!(session.answer("(list a b)").unwrap(), "(wheel spare)");
}

#[test]
fn a_local_macro_shadows_only_within_its_body() {
    for (name, text) in [
        ("a.scm", "(define-macro (m) 1) (define (f) (define-macro (m) 2) (m)) (f) (m)"),
        ("a.lisp", "(defmacro (m) 1) (define (f) (defmacro (m) 2) (m)) (f) (m)"),
    ] {
        let mut session = open_as(name, text);
        let mut seen_after = |motion| {
            session.after(motion);
            (macro_environment(&mut session).to_lowercase(), lowered(session.answer("(m)")))
        };
        let expected = [(">m^".to_owned(), "2".to_owned()), (">m".to_owned(), "1".to_owned())];
        assert_eq!([EXPANSION, EXPANSION].map(&mut seen_after), expected, "{name}");
    }
}

#[test]
fn stepping_back_undoes_every_kind_of_change() {
    let scheme = "(define g 0) (define p (list 0)) (define v (vector 0)) (define s (string #\\a))
                  (define-record-type box (box x) box? (x unbox set-box!)) (define b (box 0))
                  (set! g 1) (set-car! p 1) (vector-set! v 0 1) (string-set! s 0 #\\b) (set-box! b 1)";
    let blisp =
        "(define g 0) (define get ((lambda (n) (define (bump) (set! n 1)) (list bump (lambda () n))) 0))
                 (set! g 1) ((car get))";
    for (name, text, question, expected) in [
        (
            "a.scm",
            scheme,
            "(list g p v s (unbox b))",
            &[
                r#"(1 (1) #(1) "b" 1)"#,
                r#"(1 (1) #(1) "b" 0)"#,
                r#"(1 (1) #(1) "a" 0)"#,
                r#"(1 (1) #(0) "a" 0)"#,
                r#"(1 (0) #(0) "a" 0)"#,
                r#"(0 (0) #(0) "a" 0)"#,
            ][..],
        ),
        ("a.lisp", blisp, "(list g ((cadr get)))", &["(1 1)", "(1 0)", "(0 0)"]),
    ] {
        let mut session = open_as(name, text);
        session.after(Motion::Last);
        let mut seen = Vec::new();
        while let Ok(answer) = session.answer(question) {
            seen.push(answer);
            session.after(BACK);
        }
        seen.dedup();
        assert_eq!(seen, expected);
    }
}

#[test]
fn building_lisp_reaches_each_expansion_without_the_steps_between() {
    let mut session = sample("blisp-macro-values.lisp");
    let names =
        [EXPANSION; 4].map(|motion| (session.after(motion), session.moment().name.clone().unwrap()).1);
    assert_eq!(names, ["AS-WRITTEN", "LABELLED", "GREETING", "GREETING"]);
    assert!(session.count().number > 20);
}

#[test]
fn oftlisp_splices_in_a_step_of_its_own() {
    let mut session = sample("oftlisp-macro-multiple.oft");
    assert_eq!(session.after(Motion::Number(2)), "macro-multiple is spliced into the top level");
    assert_eq!(session.after(Motion::Number(4)), "macro-multiple is spliced into the body");
    assert!(session.code().starts_with("(defn clock (total) (def hours (/ total 60)) (def minutes"));
}

#[test]
fn oftlisp_lists_imported_macros_and_what_hides_them() {
    let folder = tempfile::tempdir().unwrap();
    let main = "(import tools helper m) (defmacro when (x) (helper x)) (println (m) (when 1))";
    std::fs::write(folder.path().join("main.oft"), main).unwrap();
    std::fs::write(folder.path().join("tools.oft"), "(defn helper (x) (1+ x)) (defmacro m () 0)").unwrap();
    let mut session = Session::open(&Request::default().for_file(folder.path().join("main.oft"))).unwrap();
    session.settle();
    assert_eq!(session.after(Motion::Number(2)), "when expands to 2");
    assert_eq!(macro_environment(&mut session), ">when^ helper m");
    assert_eq!(session.answer("(helper x)").unwrap(), "2");
}
