//! What the run-time system does beyond Erlang: the schedule, deadlocks, limits and replay.
//! Its results are compared with Erlang's by the programs in `tests/cases/lfe/processes`.

use std::rc::Rc;

use crate::dialect::classic::testing::{Finished, finish};
use crate::dialect::lfe::{Lfe, notation::shown};
use crate::machine::{Goal, Limits, Machine, Pause};

fn run(text: &str) -> Finished {
    finish(&Lfe, Goal::Run, Limits::default(), text)
}

fn outcome(text: &str) -> String {
    run(text).outcome()
}

/// A machine at the start of the same program.
fn restarted(finished: &Finished) -> Machine {
    Machine::new(Rc::clone(finished.0.context()))
}

#[test]
fn a_deadlock_is_placed_at_the_receive() {
    let text = "(defun main () (spawn (lambda () (receive (x x)))) (! (self) 'other) (receive ('wanted 1)))";
    let finished = run(text);
    assert_eq!(
        finished.outcome(),
        "deadlock: main #Pid<0.0.0> waits for a message, and every other process waits too"
    );
    let fault = &finished.log().failures[0].fault;
    assert!(fault.hint().unwrap().ends_with("begins with other"));
    let place = fault.trace().unwrap().site.unwrap().pos().unwrap();
    assert_eq!(
        finished.0.context().sources().locate(place).unwrap().column,
        text.rfind("(receive").unwrap() + 1
    );
}

#[test]
fn a_long_wait_takes_no_work() {
    let text = "(timer:sleep 86400000) (io:format \"~p\" (list (date)))";
    assert_eq!(outcome(text), "{2025,1,2}");
}

#[test]
fn a_busy_process_holds_up_neither_others_nor_a_time_out() {
    let text = "(defun spin () (spin))
                (defun main () (spawn #'spin/0) (receive (after 1 (io:format \"woken\"))))";
    assert_eq!(outcome(text), "woken");
}

#[test]
fn other_processes_run_on_after_an_expression_but_not_after_main() {
    let spawn = "(spawn (lambda () (io:format \"child\")))";
    assert_eq!(outcome(spawn), "child");
    assert_eq!(outcome(&format!("(defun main () {spawn})")), "");
}

#[test]
fn a_crash_is_a_warning_unless_it_reaches_main() {
    assert_eq!(outcome("(spawn (lambda () (error 'oops)))"), "process-crash");
    assert_eq!(
        outcome("(defun main () (spawn_link (lambda () (exit 'oops))) (catch (timer:sleep 1)))"),
        "main #Pid<0.0.0> was ended by an exit signal from #Pid<0.1.0>: oops"
    );
}

#[test]
fn a_macro_cannot_wait_for_another_process() {
    let text = "(defmacro m () (let ((me (self))) (spawn (lambda () (! me 1))) (receive (x x)))) (m)";
    assert!(outcome(text).ends_with("no other process can run while a macro is expanded"));
}

#[test]
fn standard_error_is_marked_within_the_output() {
    let mut finished =
        run("(io:format \"a\") (logger:error \"b~p\" '(1)) (logger:info \"c\") (io:nl 'standard_error)");
    assert_eq!(finished.0.take_streams(), ("aerror: b1\n\n".to_owned(), vec![1..11, 11..12]));
}

#[test]
fn a_checkpoint_replays_processes_and_mailboxes() {
    let finished = run("(defun worker (to) (timer:sleep (rand:uniform 50)) (! to (rand:uniform 1000)))
         (defun main ()
           (let ((me (self)))
             (lc ((<- _ '(1 2 3))) (spawn (lambda () (worker me))))
             (timer:sleep 100)
             (lc ((<- _ '(1 2 3))) (receive (n n)))))");
    let view = |machine: &Machine| {
        let thread = crate::dialect::erlang::runtime::inspect::thread(machine)?;
        Some((thread.name, thread.mailbox.iter().map(shown).collect::<Vec<_>>(), thread.others))
    };
    let (mut straight, mut views, mut checkpoints) = (restarted(&finished), Vec::new(), Vec::new());
    while straight.run(straight.tick() + 1, u64::MAX) == Pause::Arrived {
        views.push((straight.tick(), view(&straight)));
        checkpoints.push(straight.checkpoint());
    }
    assert!(views.iter().any(|(_, view)| view.as_ref().is_some_and(|(_, mailbox, _)| mailbox.len() == 3)));
    assert!(views.iter().any(|(_, view)| view.as_ref().is_some_and(|(name, ..)| name == "#Pid<0.3.0>")));
    for (index, mut replay) in checkpoints.into_iter().enumerate().rev().step_by(7) {
        for (tick, expected) in &views[index..] {
            replay.run(*tick, u64::MAX);
            assert_eq!(view(&replay), *expected);
        }
    }
}

#[test]
fn appending_to_a_binary_takes_work_in_proportion() {
    let work = |count: usize| {
        let grow = "(defun grow ((0 b) b) ((n b) (when (is_binary b)) (grow (- n 1) (binary (b binary) ((byte_size b) (size 512))))))";
        let finished = run(&format!("{grow} (io:format \"~p\" (list (binary:last (grow {count} #\"\"))))"));
        assert_eq!(finished.outcome(), "192");
        finished.0.fuel_spent()
    };
    assert!(work(8000) < work(2000) * 5);
}

#[test]
fn a_call_that_is_refused_or_lacking_cannot_be_caught() {
    assert!(outcome("(catch (file:write_file \"x\" \"y\"))").starts_with("file:write_file/2 is not allowed"));
    assert!(outcome("(catch (os:cmd \"true\"))").starts_with("os:cmd/1 is not allowed"));
    assert_eq!(outcome("(catch (lists:zf 1 2))"), "lists:zf/2 is not a function that macrowalk has");
    assert_eq!(outcome("(lists:zff 1 2)"), "undef: OTP 25 has no lists:zff/2");
}

#[test]
fn a_process_that_ends_frees_its_own_tables_whatever_others_there_are() {
    let work = |count: usize| {
        let finished = run(&format!(
            "(ets:new 'kept '(named_table))
             (lc ((<- _ (lists:seq 1 {count}))) (spawn (lambda () (ets:new 'own ()) (timer:sleep 1))))
             (spawn (lambda () (ets:new 'gone '(named_table))))
             (timer:sleep 2)
             (io:format \"~p ~p\" (list (ets:info 'kept 'size) (ets:whereis 'gone)))"
        ));
        assert_eq!(finished.outcome(), "0 undefined");
        finished.0.fuel_spent()
    };
    assert!(work(4000) < work(1000) * 9 / 2);
}

#[test]
fn a_generator_of_zeros_is_an_error() {
    assert!(outcome("(rand:seed #(exsss (0 . 0))) (rand:uniform_real)").contains("zero_seed"));
}
