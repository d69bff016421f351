//! Where a piece of code came from: its source, and each step on its way.

use super::binding;
use super::pieces::is_same_piece;
use super::places::{self, defined_at, spelled_at, written_for};
use super::unexpanded;
use super::words::{counted, is_qualified, shown};
use crate::machine::{Level, Log, Machine, RootKind, Step, StepKind};
use crate::term::{Maker, Pos, StepId, Term};

/// How many steps of each kind are listed.
const MOST_HOPS: usize = 24;

/// How many nodes are searched for the piece in all.
const SEARCHED_NODES: usize = 2_000_000;

/// One stage on a piece's way, with where to jump to see it.
#[derive(Clone)]
pub(crate) struct Hop {
    pub(crate) text: String,
    pub(crate) step: Option<StepId>,
    pub(crate) place: Option<Pos>,
    /// Whether it is the work of one of the dialect's own macros, whose steps may be hidden.
    pub(crate) is_predefined: bool,
}

impl Hop {
    pub(super) fn at(place: Option<Pos>, text: impl Into<String>) -> Hop {
        Hop { text: text.into(), step: None, place, is_predefined: false }
    }

    fn in_step(id: StepId, step: &Step, place: Option<Pos>, text: String) -> Hop {
        Hop { text, step: Some(id), place, is_predefined: step.definition.level == Level::Predefined }
    }
}

/// The way of `term` from the source, oldest first; for a call, then what becomes of it. `until` is the
/// first expansion step that has not happened where the term is seen, or `None` once all have.
pub(crate) fn provenance(machine: &Machine, term: &Term, until: Option<StepId>) -> Vec<Hop> {
    let Some(log) = machine.log() else { return Vec::new() };
    let mut hops = making(machine, term);
    if term.origin().maker() != Maker::Fresh {
        hops.extend(passing(machine, log, term, until.map_or(log.steps.len(), StepId::index)));
        hops.extend(binding::where_bound(machine, log, term));
        hops.extend(term.head().and_then(|_| fate(machine, log, term, until)));
    }
    hops
}

/// The call that the user wrote, and each step from there to the one that made `term`.
fn making(machine: &Machine, term: &Term) -> Vec<Hop> {
    let origin = term.origin();
    let mut hops = Vec::new();
    let (mut made, mut omitted) = (term, 0);
    while let Some((id, step)) = made.origin().step().zip(places::step(machine, made.origin().step())) {
        if hops.len() < MOST_HOPS {
            let how = if spelled_at(made).is_some() { "from its template" } else { "by computing it" };
            let text = format!("`{}` made {} {how}", step.definition.name(), shown(machine, made));
            hops.push(Hop::in_step(id, step, spelled_at(made).or(defined_at(&step.definition)), text));
        } else {
            omitted += 1;
        }
        made = &step.before;
    }
    hops.extend((omitted > 0).then(|| Hop::at(None, format!("… {} …", counted(omitted, "more step")))));
    let text = match (made.origin().maker(), spelled_at(made)) {
        (Maker::Source, _) => format!("{} is written here", shown(machine, made)),
        (Maker::Fresh, Some(_)) if origin.pos().is_some() => "this value is a constant, written here".into(),
        (Maker::Fresh, _) => "this value was computed while the program or a macro ran".into(),
        _ => "a macro made this in a step that is not recorded".into(),
    };
    hops.push(Hop::at(made.origin().pos(), text));
    hops.reverse();
    hops
}

/// The steps before `until` that got the term in an argument and put it into their result.
fn passing(machine: &Machine, log: &Log, term: &Term, until: usize) -> Vec<Hop> {
    let first = term.origin().step().map_or(0, |maker| maker.index() + 1);
    let mut budget = SEARCHED_NODES;
    let mut copies = |form: &Term| {
        let parts = form.descendants().take(budget).inspect(|_| budget -= 1);
        parts.filter(|part| is_same_piece(part, term)).count()
    };
    let (Some(written), mut hops) = (written_for(machine, term.origin()), Vec::new()) else {
        return Vec::new();
    };
    let Some(file) = machine.context().sources().file_of(written) else { return hops };
    // Only a step that stems from a call around the term can have got it.
    let before = file.pos(file.outermost_start(file.offset(written)))..=written;
    let is_around = |call: Pos| before.contains(&call) && file.span(call).end > file.offset(written);
    // Newest first, so that the budget goes to the steps nearest to where the term is seen.
    for (index, step) in log.steps.iter().enumerate().take(until).skip(first).rev() {
        let is_candidate = step.place.is_some_and(is_around) && step.definition.kind() == StepKind::Macro;
        if !is_candidate || is_same_piece(&step.before, term) || copies(&step.before) == 0 {
            continue;
        }
        if hops.len() == MOST_HOPS {
            hops.push(Hop::at(None, "… more steps passed it along …"));
            break;
        }
        let name = step.definition.name();
        let got = match places::parameter(step, term).and_then(Term::as_name) {
            Some(parameter) => format!("`{name}` got it as `{parameter}`"),
            None => format!("`{name}` got it in an argument"),
        };
        let text = match step.after.as_ref().map_or(0, &mut copies) {
            0 => continue,
            1 => format!("{got} and passed it along"),
            count => format!("{got} and put it in {count} places"),
        };
        hops.push(Hop::in_step(StepId(index as u32), step, step.place, text));
    }
    hops.reverse();
    hops
}

/// The step that expands a call, or why none does.
fn fate(machine: &Machine, log: &Log, call: &Term, until: Option<StepId>) -> Option<Hop> {
    let steps = log.steps.iter().zip((0..).map(StepId));
    // A long recording is searched quickly only if few of its calls have to be looked at.
    let (written, maker) = (call.origin().written_at(), places::step(machine, call.origin().step()));
    let is_near = |step: &Step| match maker {
        Some(maker) => step.root == maker.root || log.roots[step.root.index()].kind != RootKind::TopLevel,
        None => written.is_none() || step.place == written,
    };
    let expanding = steps.filter(|(step, _)| is_near(step) && step.definition.kind() != StepKind::Finish);
    let mut expanding = expanding.filter(|(step, _)| is_same_piece(&step.before, call));
    // Of a call's copies, the next to expand is the likeliest to be the one in sight.
    let Some((step, id)) = expanding.clone().find(|(_, id)| Some(*id) >= until).or_else(|| expanding.next())
    else {
        return unexpanded::why(machine, log, call);
    };
    let name = step.definition.name();
    let is_rewritten = step.definition.level == Level::Predefined;
    if let Some(missed) = call
        .head()
        .filter(|it| is_rewritten && is_qualified(machine, *it))
        .and_then(|it| machine.dialect().macro_elsewhere(machine, it))
    {
        return Some(Hop::at(missed.place, format!("not expanded: {}", missed.reason)));
    }
    let text = match step.fault {
        Some(_) => format!("it is a call of `{name}`, whose expansion fails"),
        None => format!("it is a call of the macro `{name}`, which this step expands"),
    };
    Some(Hop::in_step(id, step, defined_at(&step.definition).or(step.place), text))
}
