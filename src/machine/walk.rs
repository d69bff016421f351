//! The expander: walks a form from the outside in, as its dialect directs.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{At, Definition, Flow, Machine, Mode, Routine, Scope};
use crate::term::{Term, meter};

/// How to expand the items of a list.
#[derive(Clone)]
pub(crate) struct Plan {
    /// The mode of each item, the head included. The last one goes for all that follow.
    modes: &'static [Mode],
    scope: Option<Scope>,
    binds: bool,
}

impl Plan {
    pub(crate) const fn new(modes: &'static [Mode]) -> Plan {
        Plan { modes, scope: None, binds: false }
    }

    /// The items are expanded in this scope.
    pub(crate) fn within(self, scope: Scope) -> Plan {
        Plan { scope: Some(scope), ..self }
    }

    /// `Dialect::visited` sees each item once it is expanded, atoms too.
    pub(crate) fn binding(self) -> Plan {
        Plan { binds: true, ..self }
    }
}

/// What a dialect wants done with a list.
pub(crate) enum Visit {
    Keep,
    /// Expand this macro call, and then its result in the same mode.
    Macro(Rc<Definition>),
    Enter(Plan),
    /// The dialect has taken over; the machine's next value is the expanded form.
    Run(Flow),
}

/// The items that expansion has changed, by their indexes.
type Changes = SmallVec<[(usize, Term); 2]>;

/// An item of a list, with how it and those after it are expanded.
#[derive(Clone)]
struct Cursor {
    /// The list from that item on.
    rest: Term,
    index: usize,
    modes: &'static [Mode],
    binds: bool,
    scope: Scope,
}

/// A list whose items are being expanded.
#[derive(Clone)]
struct Walk {
    list: Term,
    cursor: Cursor,
    changes: Changes,
    /// Whether the machine's next value is the current item's expansion.
    is_waiting: bool,
    at: At,
}

/// What is left of a `Walk` at its last item, if no other has changed. Deep forms nest there, so it is kept small.
#[derive(Clone)]
struct LastItem {
    list: Term,
    address: Option<usize>,
    index: usize,
}

impl Machine {
    /// Expands `form` in full. The machine's next value is the result.
    pub(crate) fn expand(&mut self, form: Term, mode: Mode, scope: Scope, at: At) -> Flow {
        if !self.is_visited(&form, mode, &scope) {
            return Flow::Return(form);
        }
        meter::charge(16);
        match self.dialect().visit(self, &form, mode, &scope, &at) {
            Ok(Visit::Keep) => Flow::Return(form),
            Ok(Visit::Run(flow)) => flow,
            Ok(Visit::Macro(definition)) => self.step(form, definition, scope, at, Some(mode)),
            Ok(Visit::Enter(plan)) => self.expand_items(form, plan, scope, at),
            Err(fault) => self.error_step(fault, form, scope, at),
        }
    }

    #[inline]
    fn is_visited(&self, form: &Term, mode: Mode, scope: &Scope) -> bool {
        match form {
            _ if mode == Mode::Keep => false,
            Term::Symbol(name, _) => self.dialect().is_symbol_macro(self, *name, mode, scope),
            _ => form.is_pair(),
        }
    }

    /// Expands the items of a list. The machine's next value is the list of the results.
    pub(crate) fn expand_items(&mut self, list: Term, plan: Plan, scope: Scope, at: At) -> Flow {
        let Plan { modes, binds, scope: inner } = plan;
        let mut cursor = Cursor { rest: list.clone(), index: 0, modes, binds, scope: inner.unwrap_or(scope) };
        if !cursor.seek(self, None) {
            return Flow::Return(list);
        }
        // Going by way of the stack keeps native recursion out of it.
        self.push(Box::new(Walk { list, cursor, changes: Changes::new(), is_waiting: false, at }));
        Flow::Return(Term::Void)
    }
}

/// A symbol has no address, and is visited only to be expanded.
fn is_changed(address: Option<usize>, expanded: &Term) -> bool {
    address.is_none() || address != expanded.address()
}

fn mode_at(modes: &[Mode], index: usize) -> Mode {
    modes.get(index).or(modes.last()).copied().unwrap_or(Mode::Keep)
}

impl Cursor {
    /// Moves on to the next item that needs expanding, and says whether there is one. `done` is what
    /// the current item expanded to.
    #[inline(always)]
    fn seek(&mut self, machine: &mut Machine, mut done: Option<&Term>) -> bool {
        let mut rest = &self.rest;
        while let Some((item, cdr)) = rest.split() {
            let mode = mode_at(self.modes, self.index);
            if done.is_none() && machine.is_visited(item, mode, &self.scope) {
                self.rest = rest.clone();
                return true;
            }
            meter::charge(1);
            let item = done.take().unwrap_or(item);
            if self.binds {
                machine.dialect().visited(machine, item, mode, &mut self.scope);
            }
            (rest, self.index) = (cdr, self.index + 1);
        }
        false
    }
}

impl Routine for Walk {
    fn resume(mut self: Box<Self>, machine: &mut Machine, expanded: Term) -> Flow {
        if std::mem::replace(&mut self.is_waiting, true) {
            let (index, address) = (self.cursor.index, self.cursor.rest.car().and_then(Term::address));
            let has_more = self.cursor.seek(machine, Some(&expanded));
            if is_changed(address, &expanded) {
                self.changes.push((index, expanded));
            }
            if !has_more {
                return Flow::Return(if self.changes.is_empty() {
                    self.list
                } else {
                    self.list.with_items(self.changes)
                });
            }
        }
        let Cursor { ref rest, index, modes, binds, ref scope } = self.cursor;
        let (item, mode) = (rest.car().cloned().unwrap_or_default(), mode_at(modes, index));
        let at = self.at.child(index);
        if binds || rest.cdr().is_some_and(Term::is_pair) || !self.changes.is_empty() {
            let scope = scope.clone();
            machine.push(self);
            return machine.expand(item, mode, scope, at);
        }
        let Walk { list, cursor: Cursor { scope, .. }, .. } = *self;
        machine.push(Box::new(LastItem { list, address: item.address(), index }));
        machine.expand(item, mode, scope, at)
    }
}

impl Routine for LastItem {
    fn resume(self: Box<Self>, _: &mut Machine, expanded: Term) -> Flow {
        let is_same = !is_changed(self.address, &expanded);
        Flow::Return(if is_same { self.list } else { self.list.with_items([(self.index, expanded)]) })
    }
}
