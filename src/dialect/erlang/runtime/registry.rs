//! Who is who: this process, registered names, the one node, and unique values.

use super::{Pid, Runtime, or_undefined, pid_of, runtime, runtime_mut};
use crate::dialect::erlang::values::errors::badarg;
use crate::machine::{Builtin, Machine, Outcome};
use crate::term::{Symbol, Term};

/// Stands for the I/O server, which is no process here. Spawning never gets this far.
pub(super) const GROUP_LEADER: Pid = Pid::MAX;

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::reading("self", 0, "The running process.", |m, _| Ok(Term::Pid(m.thread))),
    Builtin::effect("register", 2, "Gives a process a name.", register),
    Builtin::effect("unregister", 1, "Takes a name away.", unregister),
    Builtin::reading("whereis", 1, "The process with a name, or `undefined`.", |m, a| {
        Ok(or_undefined(runtime(m).whereis(a[0].as_symbol().ok_or_else(badarg)?).map(Term::Pid)))
    }),
    Builtin::reading("registered", 0, "The registered names.", |m, _| {
        Ok(Term::list(runtime(m).names.keys().map(|name| Term::symbol(name))))
    }),
    Builtin::pure("group_leader", 0, "A device that `io` takes for standard output.", |_| {
        Ok(Term::Pid(GROUP_LEADER))
    }),
    Builtin::pure("node", 0, "`nonode@nohost`.", |a| match a {
        [] | [Term::Pid(_) | Term::Reference(_)] => Ok(node()),
        _ => Err(badarg()),
    })
    .up_to(1),
    Builtin::pure("nodes", 0, "The other nodes: none.", |_| Ok(Term::NIL)),
    Builtin::pure("is_alive", 0, "Whether the node is distributed: it is not.", |_| Ok(Term::truth(false))),
    Builtin::effect("make_ref", 0, "A new reference.", |m, _| {
        Ok(Term::Reference(runtime_mut(m).next_serial()))
    }),
    Builtin::effect("unique_integer", 0, "A positive integer, greater than any before.", |m, a| {
        super::options(a.first())?;
        Ok(Term::int(runtime_mut(m).next_serial().cast_signed()))
    })
    .up_to(1),
];

impl Runtime {
    pub(super) fn whereis(&self, name: Symbol) -> Option<Pid> {
        self.names.get(&name.name()).copied()
    }
}

pub(super) fn node() -> Term {
    atom!("nonode@nohost")
}

/// The process that a pid, a name or `#(name node)` stands for.
pub(super) fn locate(runtime: &Runtime, address: &Term) -> Outcome<Option<Pid>> {
    match (address, address.as_tuple()) {
        (Term::Symbol(name, _), _) => Ok(runtime.whereis(*name)),
        (_, Some([Term::Symbol(name, _), at @ Term::Symbol(..)])) => {
            Ok(runtime.whereis(*name).filter(|_| *at == node()))
        }
        _ => pid_of(address).map(Some),
    }
}

fn register(machine: &mut Machine, args: &[Term]) -> Outcome {
    let name = args[0].as_symbol().filter(|name| name.name() != "undefined").ok_or_else(badarg)?;
    let (pid, runtime) = (pid_of(&args[1])?, runtime_mut(machine));
    let refused = |why| badarg().saying(format!("badarg: cannot register `{name}`: {why}"));
    if runtime.whereis(name).is_some() {
        return Err(refused("the name is taken"));
    }
    let process = runtime.processes.get_mut(&pid).ok_or_else(|| refused("the process has ended"))?;
    if process.name.is_some() {
        return Err(refused("the process has a name already"));
    }
    process.name = Some(name);
    runtime.names.insert_mut(name.name(), pid);
    Ok(Term::truth(true))
}

fn unregister(machine: &mut Machine, args: &[Term]) -> Outcome {
    let (name, runtime) = (args[0].as_symbol().ok_or_else(badarg)?, runtime_mut(machine));
    runtime.whereis(name).and_then(|pid| runtime.processes.get_mut(&pid)).ok_or_else(badarg)?.name = None;
    runtime.names.remove_mut(&name.name());
    Ok(Term::truth(true))
}
