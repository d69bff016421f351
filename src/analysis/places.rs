//! From terms and steps to places in the source.

use crate::machine::{Definition, Machine, Step};
use crate::term::{Origin, Pos, SourceKind, StepId, Term};

pub(super) fn step(machine: &Machine, id: Option<StepId>) -> Option<&Step> {
    machine.log()?.steps.get(id?.index())
}

/// Whether a place is in the user's own text.
pub(super) fn is_users(machine: &Machine, place: Pos) -> bool {
    machine.context().sources().kind_of(place) == Some(SourceKind::User)
}

/// Where a term is spelled out: in the program, or in a macro's template. A list that a template
/// builds has no place of its own, but its first item has.
pub(super) fn spelled_at(term: &Term) -> Option<Pos> {
    term.origin().pos().or_else(|| term.car()?.origin().pos())
}

/// Where the user wrote a piece of code, or the macro call that generated it.
pub(super) fn written_for(machine: &Machine, origin: Origin) -> Option<Pos> {
    origin.written_at().or_else(|| step(machine, origin.step())?.place).or(origin.pos())
}

pub(super) fn defined_at(definition: &Definition) -> Option<Pos> {
    definition.name.origin().pos()
}

/// The pattern of each of a macro's clauses.
pub(super) fn clauses(definition: &Definition) -> Vec<Term> {
    definition.transformer().map(|transformer| transformer.clauses()).unwrap_or_default()
}

/// The parameter that a step bound to this very piece of its call.
pub(super) fn parameter<'a>(step: &'a Step, argument: &Term) -> Option<&'a Term> {
    let mut bindings = step.bindings.names().iter().zip(step.bindings.values());
    let is_argument = |value: &Term| value.is_same(argument) && value.origin() == argument.origin();
    bindings.find(|(_, value)| is_argument(value)).map(|((name, _), _)| name)
}
