//! The expander: walks a form from the outside in, as its dialect directs.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{At, Definition, Flow, Machine, Routine, Scope};
use crate::term::{Term, meter};

/// The kind of place where a form stands: an expression, a list of clauses, a pattern. Apart from
/// the two constants, each dialect numbers its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mode(pub(crate) u8);

impl Mode {
    pub(crate) const EXPRESSION: Mode = Mode(0);
    /// A place that is never expanded.
    pub(crate) const KEEP: Mode = Mode(1);
}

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

/// A list whose items are being expanded.
#[derive(Clone)]
struct Walk {
    list: Term,
    /// The list from the current item on.
    rest: Term,
    index: usize,
    changes: SmallVec<[(usize, Term); 2]>,
    plan: Plan,
    scope: Scope,
    at: At,
}

impl Machine {
    /// Expands `form` in full. The machine's next value is the result.
    pub(crate) fn expand(&mut self, form: Term, mode: Mode, scope: Scope, at: At) -> Flow {
        if !form.is_pair() || mode == Mode::KEEP {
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

    /// Expands the items of a list. The machine's next value is the list of the results.
    pub(crate) fn expand_items(&mut self, list: Term, mut plan: Plan, scope: Scope, at: At) -> Flow {
        let scope = plan.scope.take().unwrap_or(scope);
        // Going by way of the stack keeps native recursion out of it.
        self.push(Box::new(Walk {
            rest: list.clone(),
            list,
            index: usize::MAX,
            changes: SmallVec::new(),
            plan,
            scope,
            at,
        }));
        Flow::Return(Term::Void)
    }
}

impl Walk {
    fn mode(&self) -> Mode {
        self.plan.modes.get(self.index).or(self.plan.modes.last()).copied().unwrap_or(Mode::KEEP)
    }

    /// Moves past the current item, which expanded to `item`.
    fn pass(&mut self, machine: &mut Machine, item: &Term) {
        if self.plan.binds {
            machine.dialect().visited(machine, item, self.mode(), &mut self.scope);
        }
        self.rest = self.rest.cdr().cloned().unwrap_or_default();
        self.index += 1;
    }
}

impl Routine for Walk {
    fn resume(mut self: Box<Self>, machine: &mut Machine, expanded: Term) -> Flow {
        if self.index == usize::MAX {
            self.index = 0;
        } else {
            if self.rest.car().and_then(Term::address) != expanded.address() {
                self.changes.push((self.index, expanded.clone()));
            }
            self.pass(machine, &expanded);
        }
        while let Some(item) = self.rest.car().cloned() {
            let mode = self.mode();
            if item.is_pair() && mode != Mode::KEEP {
                let (scope, at) = (self.scope.clone(), self.at.child(self.index));
                machine.push(self);
                return machine.expand(item, mode, scope, at);
            }
            meter::charge(1);
            self.pass(machine, &item);
        }
        Flow::Return(self.list.with_items(self.changes))
    }
}
