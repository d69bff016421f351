//! Scheme's part of the machine's state.

use rpds::{List, Vector};

use crate::machine::{Flow, Machine, Outcome, Scope, Stack, State};
use crate::term::{Symbol, Term};

/// Expands and runs data, for the library, which lies below the expander.
pub(super) type Eval = fn(&mut Machine, &Term) -> Outcome<Flow>;

/// A body whose forms are being expanded.
#[derive(Clone)]
pub(super) struct Body {
    /// The scope without the body's own definitions.
    pub(super) outer: Scope,
    pub(super) scope: Scope,
    /// Set once the body defines a macro that needs one.
    pub(super) defined_in: Option<ScopeId>,
    /// The definitions of `waiting_procedures` that the present walk has yet to pass.
    pub(super) waiting: Term,
}

#[derive(Clone, Default)]
pub(super) struct Scheme {
    /// The predefined macros.
    pub(super) standard: Scope,
    pub(super) marks: Marks,
    /// The bodies that are being expanded, innermost first.
    pub(super) bodies: List<Body>,
    pub(super) dynamic: Dynamic,
    /// What waits for the top-level form that is running. It is kept off the stack, so that a
    /// continuation ends with its own form, and the program goes on from the form it has reached.
    pub(super) top_level: Stack,
    /// The fuel that evaluation has taken where only the expansion is wanted.
    pub(super) fuel_spent: u64,
    /// Counts whatever needs a number of its own, such as a parameter.
    serial: u64,
    /// How many symbols `gensym` has made.
    pub(super) generated: u64,
    pub(super) has_exited: bool,
    pub(super) eval: Option<Eval>,
}

impl State for Scheme {
    fn duplicate(&mut self) -> Box<dyn State> {
        Box::new(Scheme { top_level: self.top_level.snapshot(), ..self.clone() })
    }
}

pub(super) fn state(machine: &Machine) -> &Scheme {
    machine.state()
}

pub(super) fn state_mut(machine: &mut Machine) -> &mut Scheme {
    machine.state_mut()
}

pub(super) fn next_serial(machine: &mut Machine) -> u64 {
    state_mut(machine).serial += 1;
    state(machine).serial
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ScopeId {
    /// The language as it is before the program defines anything.
    Standard,
    /// The top level as it stands when the alias is looked up.
    TopLevel,
    Local(usize),
}

/// The marks in use. Expanded code holds none, so they are numbered anew for each top-level form.
#[derive(Clone, Default)]
pub(super) struct Marks {
    /// Where the macro of each mark was defined, from 1.
    scopes: Vector<ScopeId>,
    pub(super) locals: Vector<Scope>,
    /// How many marks live on in top-level definitions.
    kept: usize,
}

/// How many marks and local scopes there were at some time.
#[derive(Clone, Copy)]
pub(super) struct Extent(usize, usize);

impl Marks {
    pub(super) fn take(&mut self, defined_in: ScopeId) -> u32 {
        self.scopes.push_back_mut(defined_in);
        self.scopes.len() as u32
    }

    pub(super) fn defined_in(&self, mark: u32) -> ScopeId {
        let index = ((mark & !Symbol::UNSHOWN) as usize).checked_sub(1);
        index.map_or(ScopeId::Standard, |index| self.scopes.get(index).copied().unwrap_or(ScopeId::TopLevel))
    }

    pub(super) fn add_local(&mut self, scope: Scope) -> ScopeId {
        self.locals.push_back_mut(scope);
        ScopeId::Local(self.locals.len() - 1)
    }

    /// A body's macros see its later definitions too.
    pub(super) fn update(&mut self, defined_in: ScopeId, scope: Scope) {
        if let ScopeId::Local(index) = defined_in {
            self.locals.set_mut(index, scope);
        }
    }

    pub(super) fn keep_all(&mut self) {
        self.kept = self.scopes.len();
    }

    pub(super) fn extent(&self) -> Extent {
        Extent(self.scopes.len(), self.locals.len())
    }

    pub(super) fn release(&mut self, Extent(marks, locals): Extent) {
        while self.scopes.len() > marks.max(self.kept) && self.scopes.drop_last_mut() {}
        while self.locals.len() > locals && self.locals.drop_last_mut() {}
    }
}

/// What a continuation restores besides the stack.
#[derive(Clone, Default)]
pub(super) struct Dynamic {
    /// A list, innermost first.
    pub(super) handlers: Term,
    /// A pair of its key and its value for each parameter that `parameterize` has given one.
    pub(super) parameters: Term,
    /// The innermost `Wind`, if there is one.
    pub(super) wind: Term,
    /// Tells each run of a macro's code from the program and from other runs.
    pub(super) seal: u64,
}

impl Dynamic {
    pub(super) fn is_sealed(&self) -> bool {
        self.seal != 0
    }

    pub(super) fn parameters_only(&self) -> Dynamic {
        Dynamic { parameters: self.parameters.clone(), ..Dynamic::default() }
    }

    pub(super) fn parameter(&self, key: i64) -> Option<&Term> {
        self.parameters.items().find(|entry| entry.car() == Some(&key.into()))?.cdr()
    }

    pub(super) fn set_parameter(&mut self, key: i64, value: Term) {
        let mut others = self.parameters.clone();
        if let Some(index) = others.items().position(|entry| entry.car() == Some(&key.into())) {
            let front: Vec<Term> = others.items().take(index).cloned().collect();
            others = Term::list_onto(front, others.skip(index + 1).clone());
        }
        self.parameters = Term::cons(Term::cons(Term::int(key), value), others);
    }

    pub(super) fn references(&self, visit: &mut dyn FnMut(&Term)) {
        [&self.handlers, &self.parameters, &self.wind].into_iter().for_each(visit);
    }
}
