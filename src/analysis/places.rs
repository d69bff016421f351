//! From terms and steps to places in the source.

use crate::machine::{Definition, Level, Machine, Step, StepKind};
use crate::term::{Origin, Pos, SourceFile, SourceKind, StepId, Term};

pub(super) fn step(machine: &Machine, id: Option<StepId>) -> Option<&Step> {
    machine.log()?.steps.get(id?.index())
}

/// Whether a place is in the user's own text.
pub(super) fn is_users(machine: &Machine, place: Pos) -> bool {
    machine.context().sources().kind_of(place) == Some(SourceKind::User)
}

pub(super) fn is_built_in(machine: &Machine, place: Pos) -> bool {
    machine.context().sources().kind_of(place) == Some(SourceKind::BuiltIn)
}

/// Whether it is a macro, and not one of the dialect's own.
pub(super) fn is_users_macro(definition: &Definition) -> bool {
    definition.level != Level::Predefined && definition.kind() == StepKind::Macro
}

/// The step that made a term, the one that made that step's call, and so on.
pub(super) fn makers(machine: &Machine, origin: Origin) -> impl Iterator<Item = (StepId, &Step)> {
    let maker = |origin: Origin| origin.step().zip(step(machine, origin.step()));
    std::iter::successors(maker(origin), move |(_, step)| maker(step.before.origin()))
}

/// Those of them that are steps of the user's macros.
pub(super) fn users_makers<'a>(
    machine: &'a Machine,
    term: &Term,
) -> impl Iterator<Item = (StepId, &'a Step)> + use<'a> {
    makers(machine, term.origin()).filter(|(_, step)| is_users_macro(&step.definition))
}

/// Whether `inner` is in the atom or list that starts at `outer`.
pub(super) fn holds(machine: &Machine, outer: Pos, inner: Pos) -> bool {
    let reaches = |file: std::rc::Rc<SourceFile>| inner < file.pos(file.span(outer).end);
    outer <= inner && machine.context().sources().file_of(outer).is_some_and(reaches)
}

/// Whether two names start lists that stand side by side, as the bindings of one form do.
pub(super) fn are_bound_together(machine: &Machine, earlier: Pos, later: Pos) -> bool {
    let Some(file) = machine.context().sources().file_of(earlier) else { return false };
    let next_list = |start: &usize| {
        let rest = file.text().get(file.span(file.pos(*start)).end..)?.trim_start();
        rest.starts_with(['(', '[']).then(|| file.text().len() - rest.len())
    };
    let starts = std::iter::successors(file.offset(earlier).checked_sub(1), next_list);
    starts.map(|start| file.pos(start + 1)).find(|name| *name >= later) == Some(later)
}

/// The step of the innermost macro call that is written around a place.
pub(super) fn receiver(machine: &Machine, place: Pos) -> Option<StepId> {
    let file = machine.context().sources().file_of(place)?;
    let near = file.pos(file.outermost_start(file.offset(place)))..=place;
    let calls = machine.log()?.steps.iter().zip(0..).filter_map(|(step, index)| {
        step.before
            .origin()
            .written_at()
            .filter(|call| near.contains(call) && holds(machine, *call, place))
            .zip(Some(index))
    });
    calls.min_by_key(|(call, _)| std::cmp::Reverse(*call)).map(|(_, index)| StepId(index))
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
