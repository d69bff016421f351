//! What a macro environment holds besides macros.

use std::rc::Rc;

use super::forms::arity_of;
use crate::machine::{Definition, Level, Meaning, Scope, Space};
use crate::term::{Symbol, Term};

/// The macro that a form calls, or the module that must be read to tell.
pub(super) enum Callee {
    Macro(Rc<Definition>),
    Unread(Symbol),
}

/// A function that macros can call and that hides a macro of its name.
pub(super) fn function_definition(name: &Term, function: &Term, level: Level) -> Option<Definition> {
    let arity = arity_of(function).filter(|_| name.as_symbol().is_some())?;
    Some(Definition::new(name, Meaning::Function { arity }, function, level))
}

/// The definition of `name/arity` that a macro would call. A macro of that name hides earlier ones.
pub(super) fn function_in(scope: &Scope, name: Symbol, arity: usize) -> Option<&Rc<Definition>> {
    let mut functions =
        scope.get(name, Space::Operator)?.history().take_while(|it| it.transformer().is_none());
    functions.find(|it| matches!(it.meaning, Meaning::Function { arity: its } if its == arity))
}

pub(super) fn value(definition: &Definition) -> Option<Term> {
    match &definition.meaning {
        Meaning::Variable(value) => Some(value.clone()),
        _ => None,
    }
}

pub(super) fn arity(definition: &Definition) -> Option<usize> {
    match definition.meaning {
        Meaning::Function { arity } => Some(arity),
        _ => None,
    }
}

/// The definitions of a name that count, oldest first: its newest, or one function for each arity.
pub(super) fn in_force(newest: &Rc<Definition>) -> Vec<&Rc<Definition>> {
    let mut all = vec![newest];
    for earlier in newest.history().take_while(|it| arity(it).is_some()) {
        if all.iter().all(|later| arity(later) != arity(earlier)) {
            all.insert(0, earlier);
        }
    }
    all
}
