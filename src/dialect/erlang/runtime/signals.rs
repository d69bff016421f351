//! Links, monitors and exit signals.

use super::scheduler::mark_place;
use super::{Pid, Runtime, current, current_mut, lifetime, option, options, pid_of, reference_of, registry};
use super::{runtime, runtime_mut};
use crate::dialect::erlang::values::errors::badarg;
use crate::machine::{Builtin, Fault, Flow, Machine, Outcome};
use crate::term::Term;

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::effect("link", 1, "Links this process with another.", link),
    Builtin::effect("unlink", 1, "Removes a link.", |m, a| {
        let (own, other) = (m.thread, pid_of(&a[0])?);
        runtime_mut(m).unlink(own, other);
        runtime_mut(m).unlink(other, own);
        Ok(Term::truth(true))
    }),
    Builtin::effect("monitor", 2, "Asks for a `DOWN` message when a process ends.", monitor).up_to(3),
    Builtin::effect("demonitor", 1, "Removes a monitor, with the options `flush` and `info`.", demonitor)
        .up_to(2),
    Builtin::effect("exit", 2, "Sends an exit signal.", exit),
    Builtin::effect(
        "process_flag",
        2,
        "Sets `trap_exit`. `priority` is accepted and changes nothing.",
        set_flag,
    ),
];

#[derive(Clone)]
pub(super) struct Monitor {
    pub(super) watcher: Pid,
    target: Pid,
    /// How the `DOWN` message names the target.
    pub(super) item: Term,
    /// Whether a message sent to the monitor's reference reaches the watcher.
    is_alias: bool,
}

impl Runtime {
    pub(super) fn link(&mut self, one: Pid, other: Pid) {
        for (from, to) in [(one, other), (other, one)] {
            if let Some(process) = self.processes.get_mut(&from).filter(|_| from != to) {
                process.links.insert_mut(to);
            }
        }
    }

    fn unlink(&mut self, from: Pid, to: Pid) {
        if let Some(process) = self.processes.get_mut(&from) {
            process.links.remove_mut(&to);
        }
    }

    /// Gives the new monitor's reference.
    pub(super) fn monitor(&mut self, watcher: Pid, target: Option<Pid>, item: Term, is_alias: bool) -> Term {
        let reference = self.next_serial();
        match target.and_then(|pid| Some((pid, self.processes.get_mut(&pid)?))) {
            Some((target, process)) => {
                process.watched_by.insert_mut(reference);
                self.monitors.insert_mut(reference, Monitor { watcher, target, item, is_alias });
            }
            None => self.deliver(watcher, down(reference, item, atom!("noproc"))),
        }
        Term::Reference(reference)
    }

    pub(super) fn owner_of_alias(&self, alias: u64) -> Option<Pid> {
        self.monitors.get(&alias).filter(|monitor| monitor.is_alias).map(|monitor| monitor.watcher)
    }

    /// The signal that a link carries, or `exit/2` with any reason but `kill`.
    fn signal(&mut self, sender: Pid, pid: Pid, reason: &Term) {
        if self.processes.get(&pid).is_some_and(|process| process.traps_exits) {
            self.deliver(pid, Term::tuple([atom!("EXIT"), Term::Pid(sender), reason.clone()]));
        } else if !reason.is("normal") || sender == pid {
            self.kill(sender, pid, reason.clone());
        }
    }

    pub(super) fn kill(&mut self, sender: Pid, pid: Pid, reason: Term) {
        if let Some(process) = self.processes.get_mut(&pid) {
            process.killed.get_or_insert((sender, reason));
            self.wake(pid);
        }
    }

    /// Frees what a process that has ended held, and tells its links and monitors.
    pub(super) fn remove_process(&mut self, pid: Pid, reason: &Term) {
        let Some(process) = self.processes.get(&pid).cloned() else { return };
        self.processes.remove_mut(&pid);
        if let Some(name) = process.name {
            self.names.remove_mut(&name.name());
        }
        self.tables.remove_owned_by(pid);
        for linked in &process.links {
            self.unlink(*linked, pid);
            self.signal(pid, *linked, reason);
        }
        for reference in &process.watched_by {
            if let Some(monitor) = self.monitors.get(reference).cloned() {
                self.monitors.remove_mut(reference);
                self.deliver(monitor.watcher, down(*reference, monitor.item, reason.clone()));
            }
        }
    }
}

fn down(reference: u64, item: Term, reason: Term) -> Term {
    Term::tuple([atom!("DOWN"), Term::Reference(reference), atom!("process"), item, reason])
}

fn link(machine: &mut Machine, args: &[Term]) -> Outcome {
    let (own, other) = (machine.thread, pid_of(&args[0])?);
    if runtime(machine).processes.contains_key(&other) {
        runtime_mut(machine).link(own, other);
    } else if current(machine).traps_exits {
        runtime_mut(machine).signal(other, own, &atom!("noproc"));
    } else {
        return Err(Fault::error(atom!("noproc")).saying("noproc: the process to link with has ended"));
    }
    Ok(Term::truth(true))
}

fn monitor(machine: &mut Machine, args: &[Term]) -> Outcome {
    if !args[0].is("process") {
        return Err(badarg());
    }
    let item = match &args[1] {
        name @ Term::Symbol(..) => Term::tuple([name.clone(), registry::node()]),
        other => other.clone(),
    };
    let target = registry::locate(runtime(machine), &item)?;
    let (own, is_alias) = (machine.thread, option(&options(args.get(2))?, "alias").is_some());
    Ok(runtime_mut(machine).monitor(own, target, item, is_alias))
}

fn demonitor(machine: &mut Machine, args: &[Term]) -> Outcome {
    let (own, reference, options) = (machine.thread, reference_of(&args[0])?, options(args.get(1))?);
    let has = |name| options.iter().any(|option| option.is(name));
    let runtime = runtime_mut(machine);
    let target = runtime.monitors.get(&reference).filter(|it| it.watcher == own).map(|it| it.target);
    if let Some(process) = target.and_then(|pid| runtime.processes.get_mut(&pid)) {
        process.watched_by.remove_mut(&reference);
        runtime.monitors.remove_mut(&reference);
    } else if has("flush") {
        let is_down = |message: &Term| matches!(message.as_tuple(), Some([_, it, _, _, _]) if *it == args[0]);
        current_mut(machine).mailbox.remove(is_down);
    }
    Ok(Term::truth(target.is_some() || !has("info")))
}

fn exit(machine: &mut Machine, args: &[Term]) -> Outcome {
    let (own, pid) = (machine.thread, pid_of(&args[0])?);
    if args[1].is("kill") {
        runtime_mut(machine).kill(own, pid, atom!("killed"));
    } else {
        runtime_mut(machine).signal(own, pid, &args[1]);
    }
    if pid == own {
        mark_place(machine);
        machine.then(|machine, value| lifetime::die_if_killed(machine).unwrap_or(Flow::Return(value)));
    }
    Ok(Term::truth(true))
}

fn set_flag(machine: &mut Machine, args: &[Term]) -> Outcome {
    match (&*args[0].as_name().ok_or_else(badarg)?, args[1].as_name().as_deref()) {
        ("trap_exit", Some(value @ ("true" | "false"))) => {
            Ok(Term::truth(std::mem::replace(&mut current_mut(machine).traps_exits, value == "true")))
        }
        ("sensitive", _) => Ok(Term::truth(false)),
        ("message_queue_data", _) => Ok(atom!("on_heap")),
        ("priority", Some("low" | "normal" | "high" | "max")) => Ok(atom!("normal")),
        ("trap_exit" | "priority", _) => Err(badarg()),
        (flag, _) => Err(Fault::fatal(format!("macrowalk's `process_flag` does not know `{flag}`"))),
    }
}
