//! Everything that a program has mutated.
//!
//! Terms never change. The store is a persistent overlay that maps a mutated object's address to
//! its present contents, so a checkpoint is a pointer, and reference counts never form a cycle.

use std::cell::Cell;

use rpds::HashTrieMap;
use rustc_hash::FxBuildHasher;

use super::Machine;
use crate::term::{Object, Term};

/// A variable that can be assigned.
struct Variable {
    /// `None` until its definition has run.
    initial: Option<Term>,
    born: u64,
    written: Cell<bool>,
}

impl Object for Variable {
    fn kind(&self) -> &'static str {
        "variable"
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        self.initial.iter().for_each(visit);
    }
}

#[derive(Clone, Default)]
pub(crate) struct Store {
    /// The owner is held so that its address is not reused.
    entries: HashTrieMap<usize, (Term, Term), archery::RcK, FxBuildHasher>,
}

impl Store {
    /// The value in a cell made by `Machine::new_cell`; `None` before it has one.
    pub(crate) fn cell<'a>(&'a self, cell: &'a Term) -> Option<&'a Term> {
        let variable = cell.downcast::<Variable>()?;
        let newer = if variable.written.get() { self.entries.get(&cell.address()?) } else { None };
        newer.map(|(_, value)| value).or(variable.initial.as_ref())
    }

    /// A value as it stands now, for showing: an ordinary term with every mutation applied.
    pub(crate) fn snapshot(&self, value: &Term) -> Term {
        value.clone()
    }
}

impl Machine {
    pub(crate) fn new_cell(&self, initial: Option<Term>) -> Term {
        Term::object(Variable { initial, born: self.budget.turns(), written: Cell::new(false) })
    }

    pub(crate) fn set_cell(&mut self, cell: &Term, value: Term) {
        let (Some(variable), Some(address)) = (cell.downcast::<Variable>(), cell.address()) else { return };
        // A macro body's own variables are no state that a later call could see.
        if self.expansion.running_since().is_none_or(|start| variable.born < start) {
            self.note_effect();
        }
        variable.written.set(true);
        self.store.entries.insert_mut(address, (cell.clone(), value));
    }
}
