//! What a program, or the screen, may ask about processes.

use super::registry::GROUP_LEADER;
use super::scheduler::give_way_afterwards;
use super::{Pid, Place, Process, Status, current, or_undefined, pairs, pid_of, runtime, title};
use crate::dialect::erlang::values::errors::badarg;
use crate::machine::{Builtin, Fault, Machine, Outcome, Stack, Thread, reserve};
use crate::term::Term;

/// How many messages and other processes the screen is given.
const SHOWN: usize = 200;

/// What `process_info/1` tells, after the name.
const ITEMS: [&str; 7] =
    ["status", "message_queue_len", "links", "dictionary", "trap_exit", "priority", "group_leader"];

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::effect("is_process_alive", 1, "Whether a process has not ended.", |m, a| {
        Ok(Term::truth(living(m, pid_of(&a[0])?).is_some()))
    }),
    Builtin::reading("processes", 0, "The program's live processes.", |m, _| {
        Ok(Term::list(runtime(m).processes.keys().map(|pid| Term::Pid(*pid))))
    }),
    Builtin::effect(
        "process_info",
        1,
        "A process's name, status, messages, links, monitors, dictionary or flags.",
        info,
    )
    .up_to(2),
    Builtin::pure("garbage_collect", 0, "`true`; garbage is freed at once.", |_| Ok(Term::truth(true)))
        .up_to(1),
];

/// Asking about a process that an exit signal has reached gives it time to end, as on the BEAM.
fn living(machine: &mut Machine, pid: Pid) -> Option<&Process> {
    if runtime(machine).processes.get(&pid)?.killed.is_some() {
        give_way_afterwards(machine);
        return None;
    }
    runtime(machine).processes.get(&pid)
}

fn info(machine: &mut Machine, args: &[Term]) -> Outcome {
    let Some(process) = living(machine, pid_of(&args[0])?).cloned() else { return Ok(or_undefined(None)) };
    let mut made = 0;
    let mut tagged = |name: &Term| {
        let value = item(machine, &args[0], &process, name)?;
        made += 1 + value.items().count();
        reserve(made, 192).map(|()| Term::tuple([name.clone(), value]))
    };
    let names: Vec<Term> = match args.get(1) {
        Some(name) if name.is("registered_name") && process.name.is_none() => return Ok(Term::NIL),
        Some(name @ Term::Symbol(..)) => return tagged(name),
        Some(names) => names.to_vec().ok_or_else(badarg)?,
        None => process.name.map(|_| "registered_name").into_iter().chain(ITEMS).map(Term::symbol).collect(),
    };
    names.iter().map(tagged).collect::<Outcome<Vec<_>>>().map(Term::list)
}

fn item(machine: &Machine, pid: &Term, process: &Process, name: &Term) -> Outcome {
    let monitors = &runtime(machine).monitors;
    Ok(match &*name.as_name().ok_or_else(badarg)? {
        "registered_name" => process.name.map_or(Term::NIL, Term::from),
        "status" => Term::symbol(status(process)),
        "messages" => Term::list(process.mailbox.messages().cloned()),
        "message_queue_len" => Term::count(process.mailbox.len()),
        "links" => Term::list(process.links.iter().map(|pid| Term::Pid(*pid))),
        "monitored_by" => {
            Term::list(process.watched_by.iter().filter_map(|it| Some(Term::Pid(monitors.get(it)?.watcher))))
        }
        "monitors" => {
            let own = monitors.values().filter(|monitor| Term::Pid(monitor.watcher) == *pid);
            Term::list(own.map(|monitor| Term::tuple([atom!("process"), monitor.item.clone()])))
        }
        "dictionary" => pairs(&process.dictionary),
        "trap_exit" => Term::truth(process.traps_exits),
        "priority" => atom!("normal"),
        "error_handler" => name.clone(),
        "heap_size" | "stack_size" | "total_heap_size" | "memory" | "reductions" => Term::int(0),
        "initial_call" | "current_function" => Term::tuple([atom!("erlang"), atom!("apply"), Term::int(2)]),
        "current_stacktrace" => Term::NIL,
        "group_leader" => Term::Pid(GROUP_LEADER),
        other => return Err(Fault::fatal(format!("macrowalk's `process_info` does not know `{other}`"))),
    })
}

fn status(process: &Process) -> &'static str {
    match process.status {
        Status::Running => "running",
        Status::Runnable => "runnable",
        Status::Waiting => "waiting",
    }
}

pub(crate) fn waiting(machine: &Machine, pid: Pid) -> Option<(&Stack, &Place)> {
    let process = runtime(machine).processes.get(&pid).filter(|_| pid != machine.thread)?;
    Some((&process.stack, process.place.as_ref()?))
}

/// `None` for a program that has neither spawned a process nor a message to read.
pub(crate) fn thread(machine: &Machine) -> Option<Thread> {
    let (runtime, mailbox) = (runtime(machine), &current(machine).mailbox);
    if runtime.last_pid == super::MAIN && mailbox.len() == 0 {
        return None;
    }
    let others = runtime.processes.iter().filter(|(pid, _)| **pid != machine.thread).take(SHOWN);
    let line = |(pid, process): (&Pid, &Process)| {
        let mail = match process.mailbox.len() {
            0 => String::new(),
            1 => ", 1 message".to_owned(),
            count => format!(", {count} messages"),
        };
        format!("{} {}{mail}", title(machine, *pid), status(process))
    };
    let (other_ids, mut others): (Vec<Pid>, Vec<String>) = others.map(|it| (*it.0, line(it))).unzip();
    let unlisted = runtime.processes.size() - 1 - others.len();
    others.extend((unlisted > 0).then(|| format!("and {unlisted} more")));
    Some(Thread {
        name: title(machine, machine.thread),
        mailbox: mailbox.messages().take(SHOWN).cloned().collect(),
        others,
        other_ids,
    })
}
