//! What a name means, once `syntax-rules` has renamed it.
//!
//! Each use of a `syntax-rules` macro takes a new *mark*, and turns the symbols of its template into
//! aliases with that mark. An alias that nothing binds means what its symbol means at the macro's
//! definition.

use std::rc::Rc;

use super::state::{ScopeId, state, state_mut};
use crate::machine::{Definition, Level, Machine, Meaning, Scope, Space};
use crate::term::{Maker, Rewrite, Symbol, Term};

/// The alias that means what `name` means in standard Scheme, whatever the program defines.
pub(super) fn standard(name: Symbol) -> Symbol {
    name.alias(Symbol::UNSHOWN)
}

pub(super) fn scope_of(machine: &Machine, defined_in: ScopeId) -> &Scope {
    match defined_in {
        ScopeId::Standard => &state(machine).standard,
        ScopeId::TopLevel => &machine.scope,
        ScopeId::Local(index) => state(machine).marks.locals.get(index).unwrap_or(&machine.scope),
    }
}

#[derive(Clone, Copy)]
pub(super) enum Denotation<'a> {
    /// A macro, a local variable, or a global one that hides something.
    Defined(&'a Rc<Definition>),
    /// A core keyword or a global variable.
    Free(Symbol),
}

pub(super) fn denote<'a>(machine: &'a Machine, mut name: Symbol, mut scope: &'a Scope) -> Denotation<'a> {
    loop {
        if let Some(definition) = scope.get(name, Space::Operator) {
            return Denotation::Defined(definition);
        }
        let Some((inner, mark)) = name.renames() else { return Denotation::Free(name) };
        (name, scope) = (inner, scope_of(machine, state(machine).marks.defined_in(mark)));
    }
}

/// The macro that `form` is a call of.
pub(super) fn macro_called<'a>(
    machine: &'a Machine,
    form: &Term,
    scope: &'a Scope,
) -> Option<&'a Rc<Definition>> {
    match denote(machine, form.head()?, scope) {
        Denotation::Defined(definition) => definition.transformer().map(|_| definition),
        Denotation::Free(_) => None,
    }
}

/// Whether `form` starts with a name that means the keyword `name`.
pub(super) fn starts_with(machine: &Machine, form: &Term, name: &str, scope: &Scope) -> bool {
    let is_free = |head| matches!(denote(machine, head, scope), Denotation::Free(_));
    form.head().is_some_and(|head| head.name() == name && is_free(head))
}

impl Denotation<'_> {
    /// Whether both are one binding. Names at top level are one if they are spelt alike.
    pub(super) fn is_same(self, other: Denotation<'_>) -> bool {
        match (self, other) {
            (Denotation::Defined(a), Denotation::Defined(b)) if Rc::ptr_eq(a, b) => true,
            _ => self.global_name().is_some() && self.global_name() == other.global_name(),
        }
    }

    fn global_name(self) -> Option<Symbol> {
        match self {
            Denotation::Defined(definition) if definition.level == Level::Local => None,
            Denotation::Defined(definition) => definition.name.as_symbol(),
            Denotation::Free(name) => Some(name),
        }
    }
}

pub(super) fn is_variable(definition: &Definition, level: Level) -> bool {
    matches!(definition.meaning, Meaning::Binding) && definition.level == level
}

/// Adds a definition to the top level, where its aliases outlive the form that made them.
pub(super) fn define_at_top_level(machine: &mut Machine, definition: Definition) {
    if has_aliases(&definition.name) || has_aliases(&definition.form) {
        state_mut(machine).marks.keep_all();
    }
    machine.scope.define(definition);
}

fn is_alias(term: &Term) -> bool {
    term.as_symbol().and_then(Symbol::renames).is_some()
}

fn has_aliases(term: &Term) -> bool {
    term.origin().maker() != Maker::Source && term.descendants().any(is_alias)
}

/// The term with the aliases that `is_chosen` picks as plain symbols. The user's own text is shared.
pub(super) fn unrenamed(term: &Term, is_chosen: impl Fn(Symbol) -> bool) -> Term {
    if !has_aliases(term) {
        return term.clone();
    }
    term.rewrite(|part| match part.as_symbol() {
        Some(name) if is_alias(part) && is_chosen(name) => {
            Rewrite::Replace(Term::Symbol(name.plain(), part.origin()))
        }
        _ if part.size() == 1 || part.origin().maker() == Maker::Source => Rewrite::Keep,
        _ => Rewrite::Enter(part.origin()),
    })
}
