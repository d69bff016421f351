//! Turns what a language would refuse into a finding: the call, the generated code, and who wrote it.

use super::pieces::{is_same_piece, surface};
use super::places::{self, defined_at, is_built_in, spelled_at, users_makers, written_for};
use super::words::{listed, nearest, shown};
use super::{Finding, explain, unexpanded};
use crate::dialect;
use crate::machine::{Flaw, Machine, MissedMacro, Rejection};
use crate::term::{Pos, StepId, Term};

/// How far into a generated list the search for its template goes.
const SEARCHED_NODES: usize = 64;

pub(super) fn finding(machine: &Machine, rejection: &Rejection) -> Finding {
    let Rejection { culprit, within, .. } = rejection;
    let mut finding = Finding::error(Finding::ERROR, rejection.message.clone());
    finding.names.clone_from(&rejection.names);
    finding.place = place(machine, rejection);
    finding.hint.clone_from(&rejection.hint);

    let generated = [culprit, within].into_iter().find(|it| users_makers(machine, it).next().is_some());
    let makers: Vec<_> = generated.into_iter().flat_map(|it| users_makers(machine, it)).collect();
    let faulty = name_in(rejection).unwrap_or(culprit);
    let cause = text_of(machine, faulty).or_else(|| text_of(machine, within));
    finding.step = makers.first().map(|(id, _)| *id).or_else(|| places::receiver(machine, finding.place?));
    match makers.first() {
        Some((id, step)) => {
            let definition = &step.definition;
            let author = users_makers(machine, faulty).next().map(|(_, step)| step.definition.name());
            let label = author
                .map_or("the faulty code is written here".into(), |it| format!("`{it}` writes it here"));
            finding.blame(cause.or(defined_at(definition)), label);
            let is_list = |it: &&Term| it.size() > 1 && machine.dialect().notation().mark_of(it).is_none();
            let code = as_returned(machine, generated.filter(is_list).unwrap_or(within), *id);
            let code = code.filter(|it| it.size() > 1).or(step.after.as_ref()).unwrap_or(within);
            finding.notes.push(format!("`{}` generated {}", definition.name(), shown(machine, code)));
        }
        None if cause
            .zip(finding.place)
            .is_none_or(|(cause, place)| places::holds(machine, place, cause)) =>
        {
            finding.cause = finding.place;
        }
        None => finding.blame(cause, "the faulty code is written here"),
    }
    if makers.len() > 1 || makers.first().is_some_and(|(_, step)| step.place != finding.place) {
        finding.chain = explain::calls_of(machine, &makers);
    }
    makers.iter().take(explain::NAMED_MACROS).for_each(|(_, step)| finding.name(step.definition.name()));
    for (piece, label) in &rejection.related {
        finding.relate(text_of(machine, piece), label);
        finding.relate(written_for(machine, piece.origin()), label);
    }

    if let Some(missed) = missed_macro(machine, rejection) {
        finding.relate(missed.place, "it is defined here");
        finding.notes.push(missed.reason);
        finding.hint = missed.hint.or(finding.hint);
    } else if let Some(definition) = beside_the_macro(machine, rejection, &finding) {
        finding.relate(Some(definition), "it is defined here, beside the macro");
        finding.hint = Some(
            "generated code sees the caller's names: export it, and let the template say whose it is".into(),
        );
    } else if let names @ [_, ..] = &near_spellings(machine, rejection)[..] {
        finding.hint = Some(format!("did you mean {}?", listed(names).replace(" and ", " or ")));
    }
    finding
}

/// Where the user would look first: at the faulty code if that is written out, else at the call.
pub(super) fn place(machine: &Machine, Rejection { culprit, within, .. }: &Rejection) -> Option<Pos> {
    let is_apart = |pos: &Pos| !is_built_in(machine, *pos);
    [culprit, within].into_iter().find_map(|it| written_for(machine, it.origin()).filter(is_apart))
}

/// The name that has no meaning, if that is the flaw.
pub(super) fn name_in(Rejection { flaw, culprit, names, .. }: &Rejection) -> Option<&Term> {
    let is_named = |part: &&Term| part.as_name().is_some_and(|name| names.iter().any(|it| **it == *name));
    let name = std::iter::once(culprit).chain(culprit.items().take(2)).find(is_named);
    match flaw {
        Flaw::UnboundVariable => Some(culprit),
        Flaw::UndefinedFunction | Flaw::UnknownName => name,
        Flaw::IllegalPattern | Flaw::IllegalGuard => {
            culprit.car().filter(|head| head.as_symbol().is_some() && head.origin().pos().is_some())
        }
        _ => None,
    }
}

/// The macro that the name with no meaning might have been meant for.
pub(super) fn missed_macro(machine: &Machine, rejection: &Rejection) -> Option<MissedMacro> {
    let name = name_in(rejection)?;
    match rejection.flaw {
        Flaw::UnboundVariable if rejection.within.car() != Some(name) => {
            unexpanded::macro_as_value(machine, name)
        }
        Flaw::UnboundVariable => unexpanded::missed_macro(machine, &rejection.within, name),
        _ => unexpanded::missed_macro(machine, &rejection.culprit, name),
    }
}

/// The known names that are nearest to the one that has no meaning.
pub(super) fn near_spellings(machine: &Machine, rejection: &Rejection) -> Vec<String> {
    let Some(name) = name_in(rejection).and_then(Term::as_name) else { return Vec::new() };
    let known = rejection.alternatives.iter().map(|it| it.name().into());
    let is_call =
        matches!(rejection.flaw, Flaw::UndefinedFunction | Flaw::IllegalPattern | Flaw::IllegalGuard);
    let macros = if is_call { unexpanded::macro_names(machine) } else { Vec::new() };
    nearest(&name, known.chain(macros))
}

/// Where a piece of code was typed: in the user's form, a template, or a macro's body.
fn text_of(machine: &Machine, piece: &Term) -> Option<Pos> {
    let typed = |part: &Term| part.origin().pos().filter(|pos| !is_built_in(machine, *pos));
    let mut piece = piece;
    // What a predefined macro makes stands for the call that it was given.
    while typed(piece).is_none()
        && users_makers(machine, piece).next().map(|(id, _)| id) != piece.origin().step()
    {
        piece = &places::step(machine, piece.origin().step())?.before;
    }
    // A list that a template builds has no place, but the names that it spells out have.
    let is_own = |part: &&Term| part.origin().maker() == piece.origin().maker();
    let pos = piece.descendants().take(SEARCHED_NODES).filter(is_own).find_map(typed)?;
    let file = machine.context().sources().file_of(pos)?;
    let is_after_bracket = typed(piece).is_none()
        && spelled_at(piece) == Some(pos)
        && file.text()[..file.offset(pos)].ends_with('(');
    Some(if is_after_bracket { file.pos(file.offset(pos) - 1) } else { pos })
}

/// A piece of the expanded program as it stood in the result of a step, before its parts were expanded.
fn as_returned<'a>(machine: &'a Machine, piece: &'a Term, id: StepId) -> Option<&'a Term> {
    places::makers(machine, piece.origin()).find(|(maker, _)| *maker == id)?;
    let later = places::makers(machine, piece.origin()).take_while(|(maker, _)| *maker != id);
    let piece = later.last().map_or(piece, |(_, step)| &step.before);
    let is_it = |part: &&Term| {
        is_same_piece(part, piece) && part.car().map(Term::origin) == piece.car().map(Term::origin)
    };
    surface(places::step(machine, Some(id))?.after.as_ref()?, id).find(is_it).or(Some(piece))
}

/// Where the file of a macro defines the function that its template calls, and that the caller lacks.
fn beside_the_macro(machine: &Machine, rejection: &Rejection, finding: &Finding) -> Option<Pos> {
    let (context, name) = (machine.context(), name_in(rejection)?.as_symbol()?.plain());
    let file = context
        .sources()
        .file_of(finding.cause?)
        .filter(|file| !finding.place.is_some_and(|it| file.contains(it)))?;
    let is_read_as_ours =
        file.path().and_then(dialect::by_extension).is_some_and(|it| it.id() == context.dialect.id());
    let forms = (is_read_as_ours && rejection.flaw == Flaw::UndefinedFunction)
        .then(|| context.forms(&file).ok())??;
    forms
        .iter()
        .filter_map(|form| machine.dialect().defined_name(form))
        .find(|it| it.as_symbol() == Some(name))?
        .origin()
        .pos()
}
