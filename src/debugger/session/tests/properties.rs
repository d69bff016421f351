//! Seeded properties of the recording.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::debugger::summary::describe_event;
use crate::machine::{Goal, Machine, Pause};
use crate::syntax::show;
use crate::term::Term;
use crate::timeline::{Hiding, part_at};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(0x5eed), failure_persistence: None, ..Config::default() }
}

const LFE_MACROS: &str = "(defmacro twice (x) `(list ,x ,x)) (defmacro drop (x y) y)
    (defmacro spy (x) `(let* ((v ,x)) (tuple ',x v))) (defmacro early (x) (macroexpand-all x $ENV))
    (defsyntax pairs (() ()) ((a . more) (cons a (pairs . more))))";

const LFE_FORMS: &[&str] = &[
    "(twice A)",
    "(drop A B)",
    "(spy A)",
    "(early A)",
    "(pairs A B)",
    "(let* ((x A)) B)",
    "`(,A k ,@(list B))",
    "(flet ((g (x) A)) (g B))",
    "(macrolet ((twice (y) y)) (twice A))",
    "(case A (x B))",
    "(lists:reverse (list A B))",
];

const SCHEME_MACROS: &str = "(define-macro (twice x) `(list ,x ,x))
    (define-syntax keep (syntax-rules () ((_ a b) (let ((x a)) (if x x b)))))";

const SCHEME_FORMS: &[&str] =
    &["(twice A)", "(keep A B)", "(let* ((x A)) B)", "`(,A ,B)", "(cond (A B) (else 0))", "(when A B)"];

/// Random nestings of `shapes`, whose `A` and `B` are holes.
fn expression(shapes: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::sample::select(&["x", "1", "'a"][..]).prop_map(String::from).prop_recursive(
        4,
        12,
        2,
        move |inner| {
            (prop::sample::select(shapes), inner.clone(), inner)
                .prop_map(|(shape, a, b)| shape.replace('A', &a).replace('B', &b))
        },
    )
}

/// A file name and a program whose last definition is `f`.
fn program() -> impl Strategy<Value = (&'static str, String)> {
    prop_oneof![
        expression(LFE_FORMS).prop_map(|it| ("a.lfe", format!("{LFE_MACROS} (defun f (x) {it}) (f 0)"))),
        expression(SCHEME_FORMS)
            .prop_map(|it| ("a.scm", format!("{SCHEME_MACROS} (define (f x) {it}) (f 0)"))),
    ]
}

fn motion() -> impl Strategy<Value = Motion> {
    let directed: &[fn(Direction) -> Motion] =
        &[Motion::Over, Motion::Into, Motion::Out, Motion::Form, Motion::Expansion];
    let direction = prop::sample::select(&[Direction::Forward, Direction::Forward, Direction::Backward][..]);
    prop_oneof![
        6 => (prop::sample::select(directed), direction).prop_map(|(motion, direction)| motion(direction)),
        1 => (0..60_u64).prop_map(Motion::Number),
    ]
}

fn state_shown(session: &mut Session) -> String {
    let moment = session.moment();
    let focus = moment.code.as_ref().map(|view| &view.focus);
    let marks: Vec<_> =
        moment.definitions.iter().map(|it| (it.definition.name(), it.is_changed, it.is_in_use)).collect();
    let (form, variables) = (session.code(), session.variables());
    format!(
        "{form} {focus:?} {variables} {} {marks:?} {:?} {}",
        moment.summary,
        session.count(),
        moment.frames.len()
    )
}

/// All that can be seen of a machine stopped at a tick.
fn state_of(machine: &Machine) -> String {
    let text = |term: &Term| show(&machine.store.snapshot(term), machine.dialect().notation());
    let event = machine.event().map(|event| {
        let values: Vec<String> =
            event.env.chain().flat_map(|env| env.bindings(&machine.store)).map(|(_, it)| text(&it)).collect();
        (describe_event(machine, event), values)
    });
    let thread = machine
        .dialect()
        .thread(machine)
        .map(|it| (it.name, it.mailbox.iter().map(text).collect::<Vec<_>>()));
    format!("{event:?} {thread:?} {} {}", machine.printed(), machine.stack.calls())
}

const RACE: &str = "(defun worker (boss n)
      (timer:sleep (rand:uniform 20))
      (put 'sum (lists:foldl (lambda (x sum) (+ sum (rand:uniform x))) 0 (lists:seq 1 n)))
      (! boss (tuple (self) (get 'sum) (eval `(cadr '(1 ,n))))))
    (defun main ()
      (let ((boss (self)))
        (lc ((<- n (lists:seq 1 12))) (spawn_link (lambda () (worker boss (* n 200)))))
        (lc ((<- _ (lists:seq 1 13)))
          (receive (m (io:format \"~p~n\" (list m))) (after 50 (catch (error 'late)))))))";

const REENTRY: &str = "(define-macro (bump! x) `(set! ,x (+ ,x 1)))
    (define cells (make-vector 5 0))
    (define (run ring)
      (let ((turns 0) (again #f))
        (set-cdr! (cdr ring) ring)
        (dynamic-wind (lambda () (vector-set! cells (modulo turns 5) turns))
                      (lambda () (call/cc (lambda (k) (set! again k))))
                      (lambda () (set-car! ring turns)))
        (bump! turns)
        (display (guard (e (#t e)) (raise (car ring))))
        (if (< turns 900) (again #f) cells)))
    (run (list 1 2))";

const RUN_TIME_MACROS: &str = "(defmacro (while test step) `(if ,test (begin ,step (while ,test ,step)) nil))
    (define n 0) (while (< n 150) (set! n (+ n 1)))";

/// Checks `machine_at`, asked in the order of `picks`, against a machine that stops at every tick.
fn check_replay(name: &str, text: &str, picks: &[prop::sample::Index]) {
    let request = Request::default().for_text(name, text);
    let mut timeline = request.timeline(Goal::Run).unwrap();
    let mut straight = timeline.machine_at(0);
    timeline.record_all();
    assert!(
        timeline.log().failures.is_empty() && timeline.recording().fuel_spent() > 2 * crate::timeline::SLICE
    );
    let ticks: Vec<u64> = picks
        .iter()
        .flat_map(|pick| [1, 0, 2].map(|near| pick.index(timeline.last_tick() as usize - 2) as u64 + near))
        .collect();
    let mut expected = std::collections::HashMap::from([(0, state_of(&straight))]);
    while straight.run(straight.tick() + 1, u64::MAX) == Pause::Arrived {
        if ticks.contains(&straight.tick()) {
            expected.insert(straight.tick(), state_of(&straight));
        }
    }
    assert_eq!(straight.tick(), timeline.last_tick());
    for tick in ticks {
        assert_eq!(state_of(&timeline.machine_at(tick)), expected[&tick], "at tick {tick} of {name}");
    }
}

/// A long run is followed only past its first few checkpoints.
#[test]
fn every_case_replays_as_it_runs_straight() {
    let walk = ignore::WalkBuilder::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).build();
    let mut paths: Vec<_> = walk.map(|entry| entry.unwrap().into_path()).collect();
    paths.retain(|path| path.is_file() && crate::dialect::by_extension(path).is_some());
    assert!(paths.len() > 300);
    for path in paths {
        let mut timeline = Request::default().for_file(&path).timeline(Goal::Run).unwrap();
        let mut straight = timeline.machine_at(0);
        (0..4).for_each(|_| timeline.record());
        let ticks = (1..=7).map(|part| timeline.last_tick() * part / 7).filter(|tick| *tick > 0);
        let stop_at = |tick| {
            straight.run(tick, u64::MAX);
            (tick, state_of(&straight))
        };
        for (tick, state) in ticks.map(stop_at).collect::<Vec<_>>().into_iter().rev() {
            assert_eq!(state_of(&timeline.machine_at(tick)), state, "at tick {tick} of {}", path.display());
        }
    }
}

#[test]
fn a_machine_that_stops_at_every_tick_counts_as_one_that_never_stops() {
    let through_the_library = [
        (
            "a.lfe",
            "(defun f (l) (lists:foreach (lambda (x) (eval `(lists:map #'abs/1 '(,x)))) l)) (f '(1 2))",
        ),
        (
            "a.scm",
            "(define (f n) (if (> n 0) (string-for-each (lambda (c) (f (- n 1))) \"ab\") (force (delay n)))) (f 3)",
        ),
    ];
    let samples = SAMPLES.iter().filter(|it| !it.name.contains("endless")).map(|it| (it.name, it.text));
    for (name, text) in samples.chain(through_the_library) {
        let mut timeline = Request::default().for_text(name, text).timeline(Goal::Run).unwrap();
        let mut stopping = timeline.machine_at(0);
        timeline.record_all();
        while stopping.run(stopping.tick() + 1, u64::MAX) == Pause::Arrived {}
        assert_eq!(
            (stopping.tick(), stopping.printed()),
            (timeline.last_tick(), timeline.log().output.len()),
            "{name}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_last_step_equals_expand((name, text) in program()) {
        let mut session = open_as(name, &text);
        session.set_hiding(Hiding::show_all());
        let timeline = session.timeline();
        let definition = timeline.forms().rev().nth(1).unwrap();
        let own = |id: &&crate::term::StepId| std::ptr::eq(&timeline.log().roots[timeline.step(**id).root.index()], definition);
        let last = session.numbering.shown().iter().rfind(own);
        let shown = last.map_or(definition.form.clone(), |id| timeline.view(*id, session.hiding(), true).form);
        prop_assert_eq!(Some(&shown), timeline.log().program.iter().rev().nth(1));
    }

    #[test]
    fn hiding_never_loses_a_step((name, text) in program()) {
        let session = open_as(name, &text);
        for id in session.numbering.shown() {
            let step = session.timeline().step(*id);
            for (is_applied, expected) in [(true, step.after.as_ref()), (false, Some(&step.before))] {
                let view = session.timeline().view(*id, session.hiding(), is_applied);
                prop_assert_eq!(part_at(&view.form, &view.focus), expected);
            }
        }
    }

    #[test]
    fn any_walk_shows_the_same_at_the_same_step((name, text) in program(), walk in prop::collection::vec(motion(), 40)) {
        let (mut walker, mut jumper) = (open_as(name, &text), open_as(name, &text));
        for motion in walk {
            walker.after(motion);
            jumper.after(Motion::To(walker.position()));
            prop_assert_eq!(state_shown(&mut walker), state_shown(&mut jumper));
        }
    }
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn a_replay_from_any_direction_gives_the_state_of_a_straight_run(picks in prop::collection::vec(any::<prop::sample::Index>(), 40)) {
        check_replay("race.lfe", RACE, &picks);
        check_replay("reentry.scm", REENTRY, &picks);
        check_replay("while.lisp", RUN_TIME_MACROS, &picks);
    }
}
