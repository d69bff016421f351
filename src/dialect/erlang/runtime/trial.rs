//! Running a test so that whatever goes wrong in it, in any process, ends that test and no more.

use super::{MAIN, Pid, current, runtime, runtime_mut};
use crate::machine::{Cause, Endless, Fault, Flow, Machine, Outcome};
use crate::term::Term;

#[derive(Clone, Default)]
pub(super) struct Trial {
    /// The process in which a test is running.
    worker: Option<Pid>,
    /// Why the last one failed.
    fault: Option<Fault>,
}

/// Calls a function within `fuel`, which all processes spend, and gives `{ok, Value}` or `failed`.
pub(crate) fn attempt(machine: &mut Machine, function: Term, fuel: u64) -> Flow {
    runtime_mut(machine).trial = Trial { worker: Some(machine.thread), fault: None };
    machine.limit_work(Some(fuel));
    machine.either(conclude);
    Flow::apply(function, [])
}

fn conclude(machine: &mut Machine, outcome: Outcome) -> Flow {
    machine.limit_work(None);
    let trial = std::mem::take(&mut runtime_mut(machine).trial);
    let fault = match outcome {
        Ok(value) => return Flow::Return(Term::tuple([atom!("ok"), value])),
        // The whole run is being abandoned.
        Err(fault) if !machine.can_switch() => return Flow::Unwind(fault),
        Err(fault) => trial.fault.unwrap_or(fault),
    };
    if fault.trace().is_none() {
        // It came from outside, so it is raised where the test stands.
        machine.either(conclude);
        return machine.raise(fault, current(machine).place.clone());
    }
    blame(machine, fault.clone());
    if current(machine).killed.is_some() { Flow::Unwind(fault) } else { Flow::Return(atom!("failed")) }
}

/// Notes why a test has failed.
pub(crate) fn blame(machine: &mut Machine, fault: Fault) {
    let is_in_macro = fault.trace().is_some_and(|trace| trace.lineage.is_some());
    runtime_mut(machine).trial.fault = Some(match fault.cause() {
        Cause::Endless(Endless::Fuel) if !is_in_macro => {
            Fault::limit("the test does not end: it was still here when its fuel ran out")
                .with_hint("if it only needs longer, wrap it in a `timeout` or raise --max-fuel")
                .in_place_of(&fault)
        }
        _ => fault,
    });
}

/// Ends the running test from another process, if there is one.
pub(crate) fn interrupt(machine: &mut Machine, fault: Fault) -> bool {
    let Some(worker) = runtime(machine).trial.worker.filter(|_| machine.can_switch()) else { return false };
    machine.limit_work(None);
    let runtime = runtime_mut(machine);
    runtime.trial.fault.get_or_insert(fault);
    runtime.kill(MAIN, worker, atom!("killed"));
    true
}

pub(crate) fn take_fault(machine: &mut Machine) -> Fault {
    let lost = || Fault::fatal("the test's process was ended by an exit signal before the test began");
    runtime_mut(machine).trial.fault.take().unwrap_or_else(lost)
}
