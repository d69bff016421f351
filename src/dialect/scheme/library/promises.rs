//! Promises. One is a cell of the store that holds its thunk, or a pair of its value, or the promise
//! that it has become one with.

use super::arguments::truth;
use super::error::expected;
use crate::machine::{Builtin, Machine, Outcome, Store};
use crate::term::Term;

const KIND: &str = "promise";

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("promise?", 1, "Whether it is a promise.", |args| truth(is_promise(&args[0]))),
    Builtin::reading("make-promise", 1, "A promise that has this value already.", |machine, args| {
        if is_promise(&args[0]) { Ok(args[0].clone()) } else { forced(machine, args) }
    }),
    Builtin::reading("%forced", 1, "A promise of any value.", forced),
    Builtin::reading("%promise", 1, "A promise of what the promise from a thunk has.", |machine, args| {
        Ok(machine.new_cell_of(KIND, Some(args[0].clone())))
    }),
    Builtin::reading(
        "%promise-state",
        1,
        "A promise's thunk, or a list of its value. Anything else is its own value.",
        |machine, args| Ok(state_of(machine, &args[0]).map_or_else(|| list![&args[0]], |it| it.1.clone())),
    ),
    Builtin::effect("%become!", 2, "Makes a promise that has no value one with another.", become_one),
];

fn is_promise(value: &Term) -> bool {
    Store::kind_of_cell(value) == Some(KIND)
}

fn forced(machine: &Machine, args: &[Term]) -> Outcome {
    Ok(machine.new_cell_of(KIND, Some(Term::cons(args[0].clone(), Term::NIL))))
}

/// The promise that this one has become, and what that holds.
fn state_of<'a>(machine: &'a Machine, mut promise: &'a Term) -> Option<(&'a Term, &'a Term)> {
    loop {
        let state = machine.store.cell(promise).filter(|_| is_promise(promise))?;
        if !is_promise(state) {
            return Some((promise, state));
        }
        promise = state;
    }
}

/// Gives the first promise's state.
fn become_one(machine: &mut Machine, args: &[Term]) -> Outcome {
    let both = state_of(machine, &args[0]).zip(state_of(machine, &args[1]));
    let ((own, old), (other, new)) = both.ok_or_else(|| expected("a promise", &args[1]))?;
    // The thunk that gave the other may have forced this very promise.
    if old.is_pair() || own.is_same(other) {
        return Ok(old.clone());
    }
    let (own, other, new) = (own.clone(), other.clone(), new.clone());
    if !new.is_pair() {
        machine.set_cell(&other, own.clone());
    }
    machine.set_cell(&own, new.clone());
    Ok(new)
}
