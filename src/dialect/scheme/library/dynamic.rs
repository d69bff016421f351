//! Entering and leaving the extent of a handler, a parameter or a `dynamic-wind`.

use super::super::state::{Dynamic, next_serial, state, state_mut};
use super::arguments::procedure;
use crate::machine::{Args, Fault, Flow, Machine, Outcome, Routine};
use crate::term::{Object, Symbol, Term, meter, release};

/// A `dynamic-wind` whose middle thunk is running.
struct Wind {
    before: Term,
    after: Term,
    outer: Dynamic,
    depth: usize,
}

fn depth(dynamic: &Dynamic) -> usize {
    dynamic.wind.downcast::<Wind>().map_or(0, |wind| wind.depth)
}

impl Object for Wind {
    fn kind(&self) -> &'static str {
        "wind"
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        visit(&self.before);
        visit(&self.after);
        self.outer.references(visit);
    }
}

impl Drop for Wind {
    fn drop(&mut self) {
        release(std::mem::take(&mut self.outer));
    }
}

/// Puts back what was in force, however the call above it ends.
#[derive(Clone)]
struct Restore(Dynamic);

impl Routine for Restore {
    fn resume(self: Box<Self>, machine: &mut Machine, value: Term) -> Flow {
        state_mut(machine).dynamic = self.0;
        Flow::Return(value)
    }

    fn unwind(self: Box<Self>, machine: &mut Machine, fault: Fault) -> Flow {
        state_mut(machine).dynamic = self.0;
        Flow::Unwind(fault)
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        self.0.references(visit);
    }
}

/// Takes the term that was held, and the value that was waited for.
type Resume = fn(&mut Machine, Term, Term) -> Flow;

#[derive(Clone)]
struct Holding(Term, Resume);

impl Routine for Holding {
    fn resume(self: Box<Self>, machine: &mut Machine, value: Term) -> Flow {
        self.1(machine, self.0, value)
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        visit(&self.0);
    }
}

/// `Machine::then` for a frame that holds a value of the program.
pub(super) fn then_with(machine: &mut Machine, held: Term, next: Resume) {
    machine.push(Box::new(Holding(held, next)));
}

/// Calls a procedure with `inner` in force.
pub(super) fn call_in<const N: usize>(
    machine: &mut Machine,
    inner: Dynamic,
    callee: Term,
    args: [Term; N],
) -> Flow {
    enter(machine, inner);
    Flow::apply(callee, args)
}

pub(super) fn enter(machine: &mut Machine, inner: Dynamic) {
    let outer = std::mem::replace(&mut state_mut(machine).dynamic, inner);
    machine.push(Box::new(Restore(outer)));
}

/// Keeps what the machine does next, a macro's code, from the handlers and continuations of the
/// program: a jump out of it would leave the expander halfway through a step.
pub(crate) fn seal(machine: &mut Machine) {
    let inner = Dynamic { seal: next_serial(machine), ..state(machine).dynamic.parameters_only() };
    enter(machine, inner);
}

pub(super) fn dynamic_wind(machine: &mut Machine, args: Args) -> Outcome<Flow> {
    let (before, during, after) = (procedure(&args[0])?, procedure(&args[1])?, procedure(&args[2])?);
    let outer = state(machine).dynamic.clone();
    let wind =
        Wind { before: before.clone(), after: after.clone(), depth: depth(&outer) + 1, outer: outer.clone() };
    let inner = Dynamic { wind: Term::object(wind), ..outer };
    then_with(machine, after, |machine, after, result| {
        then_with(machine, result, |_, result, _| Flow::Return(result));
        Flow::apply(after, [])
    });
    machine.then(move |machine, _| call_in(machine, inner, during, []));
    Ok(Flow::apply(before, []))
}

/// Runs the thunks on the way from the present extent to `target`, and then `arrive`.
pub(super) fn travel(
    machine: &mut Machine,
    target: Dynamic,
    arrive: impl FnOnce(&mut Machine) -> Flow + Clone + 'static,
) -> Flow {
    let (mut exits, mut entries) = (Vec::new(), Vec::new());
    let (mut here, mut there) = (&state(machine).dynamic, &target);
    while here.wind.address() != there.wind.address() {
        meter::charge(8);
        if let Some(wind) = here.wind.downcast::<Wind>().filter(|wind| wind.depth >= depth(there)) {
            exits.push((wind.after.clone(), wind.outer.clone()));
            here = &wind.outer;
        } else if let Some(wind) = there.wind.downcast::<Wind>() {
            entries.push((wind.before.clone(), wind.outer.clone()));
            there = &wind.outer;
        }
    }
    machine.then(move |machine, _| {
        state_mut(machine).dynamic = target;
        arrive(machine)
    });
    // The frame pushed last runs first.
    for (thunk, dynamic) in entries.into_iter().chain(exits.into_iter().rev()) {
        machine.then(move |machine, _| {
            state_mut(machine).dynamic = dynamic;
            Flow::apply(thunk, [])
        });
    }
    Flow::Return(Term::Void)
}

/// Calls a standard procedure that is written in Scheme.
pub(super) fn call_written(machine: &mut Machine, name: Symbol, args: Args) -> Flow {
    machine.then(move |_, procedure| Flow::apply(procedure, args));
    machine.dialect().missing_global(machine, name)
}
