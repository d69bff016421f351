//! Which process runs: each until it waits or its slice is spent, then the one that has been ready longest.
//!
//! A macro body and a muted task keep state in the machine that belongs to one stack, so no
//! process is switched away from inside them; see `Machine::can_switch`.

use super::{MAIN, Pid, Runtime, Status, current, current_mut, lifetime, runtime, runtime_mut, title};
use crate::machine::{Endless, Fault, Flow, Machine};
use crate::term::Term;

/// How many calls a process may make before the others get their turn.
const SLICE: u64 = 4000;

/// The microseconds that a whole slice takes, so that work cannot hold a time-out off for ever.
const SLICE_TIME: u64 = 100;

/// How many turns each process gets after a top-level expression, so that a busy one cannot hold up the next.
const SETTLING_ROUNDS: u32 = 2000;

impl Runtime {
    /// Puts a process in line if it waits.
    pub(super) fn wake(&mut self, pid: Pid) {
        if let Some(process) = self.processes.get_mut(&pid).filter(|it| it.status == Status::Waiting) {
            process.status = Status::Runnable;
            self.ready.enqueue_mut(pid);
        }
    }

    /// The next process to run. The clock jumps from timer to timer until there is one.
    fn take_ready(&mut self) -> Option<Pid> {
        while self.ready.is_empty() && self.fire_next_timer() {}
        let pid = *self.ready.peek()?;
        self.ready.dequeue_mut();
        Some(pid)
    }
}

/// Begins to count slices, if this is the first time that anything competes with the main process.
pub(super) fn begin_slices(machine: &mut Machine) {
    if !machine.is_preemptible() {
        machine.preempt_after(Some(SLICE));
    }
}

/// Makes a step that says what the running process does, where it last stopped.
pub(super) fn announce(machine: &mut Machine, doing: &'static str, value: Option<&Term>) {
    let Some((code, env)) = current(machine).place.clone() else { return };
    let text = if machine.is_about_to_stop() { title(machine, machine.thread) } else { String::new() };
    machine.note(&code.site, &env, || format!("{text} {doing}"), value);
}

/// Notes the innermost expression of the user's that the running process is in.
pub(super) fn mark_place(machine: &mut Machine) {
    if let Some(place) = machine.awaited() {
        current_mut(machine).place = Some(place);
    }
}

/// Puts the running process away, in line or until it is woken. Its top frame is resumed later.
pub(super) fn suspend(machine: &mut Machine, stays_ready: bool) -> Flow {
    let stack = std::mem::take(&mut machine.stack);
    let (pid, process) = (machine.thread, current_mut(machine));
    (process.status, process.stack) = (Status::Waiting, stack);
    if stays_ready || process.killed.is_some() {
        runtime_mut(machine).wake(pid);
    }
    run_next(machine)
}

/// Gives the machine, whose stack is put away or done with, to the next process.
pub(super) fn run_next(machine: &mut Machine) -> Flow {
    let next = runtime_mut(machine).take_ready();
    machine.thread = next.unwrap_or(MAIN);
    machine.preempt_after(Some(SLICE));
    let process = current_mut(machine);
    process.status = Status::Running;
    let has_started = std::mem::replace(&mut process.has_started, true);
    machine.stack = std::mem::take(&mut process.stack);
    if next.is_none() {
        let fault = deadlock(machine);
        return machine.raise(fault, current(machine).place.clone());
    }
    lifetime::die_if_killed(machine).unwrap_or_else(|| {
        announce(machine, if has_started { "runs again" } else { "starts" }, None);
        Flow::Return(Term::Void)
    })
}

/// The fault for a running process that waits for a message when nothing else can happen.
pub(super) fn deadlock(machine: &Machine) -> Fault {
    let others = match runtime(machine).processes.size() {
        1 => "there is no other process",
        _ => "every other process waits too",
    };
    let hint = match current(machine).mailbox.messages().next() {
        Some(first) => {
            format!(
                "no clause matches what is in its mailbox, which begins with {}",
                super::shown(machine, first)
            )
        }
        None => "look for a message that is never sent, or give the `receive` an `after`".to_owned(),
    };
    let title = title(machine, machine.thread);
    match machine.running_macro() {
        Some(_) => Fault::endless(Endless::Wait).saying("it waits for a message that never comes"),
        None => Fault::fatal(format!("deadlock: {title} waits for a message, and {others}")),
    }
    .with_hint(hint)
}

/// Lets every process that is ready run before `resume`.
pub(crate) fn give_way(machine: &mut Machine, resume: Flow) -> Flow {
    if runtime(machine).ready.is_empty() || !machine.can_switch() {
        return resume;
    }
    mark_place(machine);
    machine.then(move |_, _| resume);
    suspend(machine, true)
}

/// The same, once the running built-in has returned. Printing does this, as it waits for the I/O server on the BEAM.
pub(crate) fn give_way_afterwards(machine: &mut Machine) {
    if !runtime(machine).ready.is_empty() {
        machine.then(|machine, value| give_way(machine, Flow::Return(value)));
    }
}

/// Lets the other processes run until they all wait, as they do in the shell before the next prompt.
pub(crate) fn settle(machine: &mut Machine, value: Term) -> Flow {
    settle_within(machine, value, SETTLING_ROUNDS)
}

fn settle_within(machine: &mut Machine, value: Term, rounds: u32) -> Flow {
    if rounds == 0 || runtime(machine).ready.is_empty() {
        return Flow::Return(value);
    }
    machine.then(move |machine, value| settle_within(machine, value, rounds - 1));
    give_way(machine, Flow::Return(value))
}

/// Calls a function that no other process can interrupt.
pub(super) fn atomically(machine: &mut Machine, function: Term) -> Flow {
    let before = std::mem::replace(&mut current_mut(machine).is_atomic, true);
    machine.finally(move |machine| current_mut(machine).is_atomic = before);
    Flow::apply(function, [])
}

/// Ends a slice.
pub(crate) fn preempt(machine: &mut Machine, resume: Flow) -> Flow {
    if current(machine).is_atomic {
        machine.preempt_after(Some(0));
        return resume;
    }
    machine.preempt_after(Some(SLICE));
    runtime_mut(machine).pass_time(SLICE_TIME);
    give_way(machine, resume)
}
