//! How a process begins and ends, and how a program halts.

use super::crashes;
use super::scheduler::{announce, begin_slices, run_next};
use super::{MAIN, Place, Process, Status, current, current_mut, options, runtime, runtime_mut};
use super::{shown, stack_trace, title};
use crate::dialect::erlang::values::errors::badarg;
use crate::dialect::erlang::values::function;
use crate::machine::{Builtin, Fault, Flow, Machine, Outcome, Procedure, Warning};
use crate::term::{Term, meter};

/// The BEAM's default limit.
const MOST_PROCESSES: usize = 262_144;

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::effect("spawn", 1, "Starts a process that calls a function.", |m, a| spawn(m, a, &[])),
    Builtin::effect("spawn", 3, "Starts a process that calls a module's function.", |m, a| spawn(m, a, &[])),
    Builtin::effect("spawn_link", 1, "`spawn` with a link.", |m, a| spawn(m, a, &[atom!("link")])),
    Builtin::effect("spawn_link", 3, "`spawn` with a link.", |m, a| spawn(m, a, &[atom!("link")])),
    Builtin::effect("spawn_monitor", 1, "`spawn` with a monitor.", |m, a| spawn(m, a, &[atom!("monitor")])),
    Builtin::effect("spawn_monitor", 3, "`spawn` with a monitor.", |m, a| spawn(m, a, &[atom!("monitor")])),
    Builtin::effect("spawn_opt", 2, "`spawn` with the options `link` and `monitor`.", spawn_with_options),
    Builtin::effect("spawn_opt", 4, "`spawn` with the options `link` and `monitor`.", spawn_with_options),
    Builtin::control("halt", 0, "Ends the run. A status other than 0 fails it.", |m, a| halt(m, &a)).up_to(2),
];

pub(crate) static INIT: &[Builtin] =
    &[Builtin::control("stop", 0, "Ends the run. A status other than 0 fails it.", |m, a| halt(m, &a))
        .up_to(1)];

fn spawn_with_options(machine: &mut Machine, args: &[Term]) -> Outcome {
    spawn(machine, &args[..args.len() - 1], &options(args.last())?)
}

/// `task` is a function, or a module, a name and arguments.
fn spawn(machine: &mut Machine, task: &[Term], options: &[Term]) -> Outcome {
    if runtime(machine).processes.size() >= MOST_PROCESSES {
        return Err(Fault::limit(format!(
            "there are {MOST_PROCESSES} processes, the most that may be alive at once"
        )));
    }
    let place = body_of(&task[0]).or_else(|| machine.awaited()).or_else(|| current(machine).place.clone());
    let own = std::mem::take(&mut machine.stack);
    let prepared = push_task(machine, task);
    let stack = std::mem::replace(&mut machine.stack, own);
    prepared?;
    meter::charge_bytes(1024);
    begin_slices(machine);
    let (parent, runtime) = (machine.thread, runtime_mut(machine));
    let pid = runtime.last_pid.checked_add(1).ok_or_else(|| Fault::error(atom!("system_limit")))?;
    runtime.last_pid = pid;
    runtime.processes.insert_mut(pid, Process { stack, place, ..Process::new(Status::Runnable) });
    runtime.ready.enqueue_mut(pid);
    if options.iter().any(|option| option.is("link")) {
        runtime.link(parent, pid);
    }
    if options.iter().any(|option| option.is("monitor")) {
        return Ok(Term::tuple([Term::Pid(pid), runtime.monitor(parent, Some(pid), Term::Pid(pid), false)]));
    }
    Ok(Term::Pid(pid))
}

fn body_of(function: &Term) -> Option<Place> {
    let Procedure::Closure(lambda, env) = function.downcast()? else { return None };
    Some((lambda.clauses.list.first().filter(|_| !lambda.site.quiet)?.body.clone(), env.clone()))
}

/// Pushes the frames that a new process starts with.
fn push_task(machine: &mut Machine, task: &[Term]) -> Outcome<()> {
    machine.either(finish);
    match task {
        [function] if function::arity_of(function).is_some() => {
            let function = function.clone();
            machine.then(move |_, _| Flow::apply(function, []));
        }
        [module @ Term::Symbol(..), name @ Term::Symbol(..), args] => {
            let (module, name, args) = (module.clone(), name.clone(), args.to_vec().ok_or_else(badarg)?);
            machine.then(move |machine, _| {
                function::call(machine, &module, &name, args.into())
                    .unwrap_or_else(|fault| machine.raise(fault, current(machine).place.clone()))
            });
        }
        _ => return Err(badarg()),
    }
    Ok(())
}

/// The bottom frame of every process but the main one.
fn finish(machine: &mut Machine, outcome: Outcome) -> Flow {
    let reason = match (current(machine).killed.clone(), outcome) {
        (Some((_, reason)), _) => reason,
        (None, Ok(_)) => atom!("normal"),
        (None, Err(fault)) => match exit_reason(machine, &fault) {
            Some(reason) => reason,
            None if super::trial::interrupt(machine, fault.clone()) => atom!("killed"),
            None => {
                machine.fail(fault);
                return Flow::Halt(Term::Void);
            }
        },
    };
    crashes::note_end(machine, &reason);
    let doing = if current(machine).killed.is_some() { "is ended by an exit signal:" } else { "exits with" };
    announce(machine, doing, Some(&reason));
    machine.then(move |machine, _| {
        let pid = machine.thread;
        runtime_mut(machine).remove_process(pid, &reason);
        run_next(machine)
    });
    Flow::Return(Term::Void)
}

/// What an exception that nothing caught makes a process exit with. As on the BEAM, only `exit` is silent.
fn exit_reason(machine: &mut Machine, fault: &Fault) -> Option<Term> {
    let (class, reason) = fault.exception()?;
    let error = match &*class.name() {
        "exit" => return Some(reason.clone()),
        "throw" => Term::tuple([atom!("nocatch"), reason.clone()]),
        _ => reason.clone(),
    };
    let cause =
        fault.message().map_or_else(|| machine.dialect().describe(machine, class, reason), str::to_owned);
    let started = || current(machine).place.as_ref()?.0.site.form.origin().pos();
    let place = fault.place().or_else(|| machine.place_of(fault.trace()?.site?)).or_else(started);
    let message = format!("the process {} crashed: {cause}", title(machine, machine.thread));
    machine.warn(Warning {
        hint: fault.hint().map(str::to_owned),
        ..Warning::remark("process-crash", message, place)
    });
    Some(Term::tuple([error, stack_trace(machine, fault)]))
}

/// Unwinds the running process, past every `catch` and `after`, if an exit signal has ended it.
pub(super) fn die_if_killed(machine: &mut Machine) -> Option<Flow> {
    let (sender, reason) = current(machine).killed.clone()?;
    let (victim, sender) = (title(machine, machine.thread), title(machine, sender));
    let fault = Fault::fatal(format!(
        "{victim} was ended by an exit signal from {sender}: {}",
        shown(machine, &reason)
    ));
    if machine.thread != MAIN {
        return Some(Flow::Unwind(fault));
    }
    if reason.is("normal") && machine.can_switch() {
        return Some(Flow::Halt(Term::Void));
    }
    current_mut(machine).killed = None;
    let fault = fault.with_hint("to get a message instead, call (process_flag 'trap_exit 'true)");
    Some(machine.raise(crashes::blamed(machine, fault, &reason), current(machine).place.clone()))
}

fn halt(machine: &mut Machine, args: &[Term]) -> Outcome<Flow> {
    match args.first().filter(|status| status.as_int() != Some(0)) {
        Some(status) => {
            Err(Fault::fatal(format!("the program halted with the status {}", shown(machine, status))))
        }
        None if machine.can_switch() => Ok(Flow::Halt(Term::Void)),
        None => Err(Fault::fatal("neither a macro nor the prompt can halt the program")),
    }
}
