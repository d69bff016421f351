//! What Building LISP and OftLisp have in common: the empty list is the only false value, and a
//! macro is a function of its unevaluated operands. Scheme shares their search for unbound names.

mod lint;
mod quasiquote;
#[cfg(test)]
pub(super) mod testing;

use std::rc::Rc;

pub(super) use lint::{LARGEST_FORM, Reference, references, rejections};
pub(super) use quasiquote::Quasiquote;

use crate::machine::{Code, Fault, Flow, Machine, Op, Outcome, Routine, Scope, Site, Transformer, reserve};
use crate::syntax::{Notation, write};
use crate::term::{Term, meter};

/// A function that serves as a macro.
pub(super) struct Defmacro {
    pub(super) function: Term,
    pub(super) parameters: Term,
    /// The error for a call that is no proper list.
    pub(super) dotted: fn(&Term) -> Fault,
}

impl Transformer for Defmacro {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, _: &Scope) -> Outcome<Flow> {
        let operands = call.skip(1).to_vec().ok_or_else(|| (self.dotted)(call))?;
        Ok(machine.call_transformer(self.function.clone(), operands.into()))
    }

    fn clauses(&self) -> Vec<Term> {
        vec![self.parameters.clone()]
    }
}

/// An `if`.
pub(super) fn conditional(site: &Site, [test, then, otherwise]: [Code; 3]) -> Code {
    site.node(Op::If { test: |value| Ok(!value.is_nil()), then, otherwise }, [test])
}

/// A value as the dialect writes it. Its shared parts are written out, so the text may be too large.
pub(super) fn printed(value: &Term, notation: &Notation) -> Outcome<String> {
    reserve(value.size() as usize, size_of::<Term>())?;
    let spelling = |part: &Term| part.as_text().or(part.as_name().as_deref()).map_or(0, str::len);
    let length = value.descendants().map(spelling).fold(value.size() as usize, usize::saturating_add);
    meter::charge(length);
    // An escape is several times as long as its character.
    reserve(length, 8).map(|()| write(value, notation))
}

/// `1 argument`, `2 to 3 arguments`.
pub(super) fn arguments(count: impl ToString) -> String {
    let count = count.to_string();
    let plural = if matches!(count.as_str(), "1" | "at least 1") { "" } else { "s" };
    format!("{count} argument{plural}")
}

#[derive(Clone)]
struct InTurn<T> {
    items: Rc<[T]>,
    next: usize,
    task: fn(&mut Machine, T) -> Flow,
}

impl<T: Clone + 'static> Routine for InTurn<T> {
    fn resume(mut self: Box<Self>, machine: &mut Machine, last: Term) -> Flow {
        let Some(item) = self.items.get(self.next).cloned() else { return Flow::Return(last) };
        let task = self.task;
        self.next += 1;
        machine.push(self);
        task(machine, item)
    }
}

/// Does `task` for each item until one fails. The machine's next value is the last one's.
pub(super) fn in_turn<T: Clone + 'static>(
    machine: &mut Machine,
    items: impl IntoIterator<Item = T>,
    task: fn(&mut Machine, T) -> Flow,
) -> Flow {
    machine.push(Box::new(InTurn { items: items.into_iter().collect(), next: 0, task }));
    Flow::Return(Term::NIL)
}
