//! A recording's steps in order, numbered as `macrowalk trace` numbers them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Recording, StepKey};
use crate::debugger::summary::{describe_event, describe_step, event_value};
use crate::debugger::{Form, Range};
use crate::machine::{self, Cause, Event, EventKind, Goal, Machine, StepKind};
use crate::term::{StepId, Term};
use crate::timeline::{Hiding, Numbering};

/// How far evaluation is recorded ahead of the steps handed out, so that each form's fate is known.
pub(super) const STEPS_AHEAD: u64 = 100_000;

/// The steps of the user's macros, and those of evaluation if the recording is of a run.
pub(crate) struct Trace {
    recording: Recording,
    numbering: Numbering,
    /// The top-level forms whose expansion does not end.
    endless: FxHashSet<usize>,
    /// Stands at the last evaluation step handed out.
    replay: Option<Machine>,
    /// How many steps have been handed out or passed over, and how many are recorded.
    passed: u64,
    total: u64,
    /// The macros whose steps are wanted; all, if it is empty.
    only: Vec<String>,
    /// If some steps are passed over: the numbers of the expansion steps handed out.
    numbers: Option<FxHashMap<StepId, u64>>,
    /// The number of the last step handed out.
    number: u64,
}

pub(crate) enum Step<'a> {
    Expansion(ExpansionStep<'a>),
    Evaluation(EvaluationStep<'a>),
}

impl Trace {
    pub(crate) fn new(recording: Recording) -> Trace {
        Trace::of_macros(recording, &[], false)
    }

    /// With the steps of the macros in `only` and no others, unless it is empty.
    pub(crate) fn of_macros(mut recording: Recording, only: &[String], shows_predefined: bool) -> Trace {
        let mut hiding =
            if shows_predefined || !only.is_empty() { Hiding::show_all() } else { Hiding::default() };
        let (timeline, selection) = (&mut recording.timeline, recording.selection.as_ref());
        if let Some(call) = selection.and_then(|it| it.call) {
            hiding.choose(timeline.step(call).definition.name(), true);
        }
        Trace {
            replay: (timeline.context().goal == Goal::Run).then(|| timeline.machine_at(0)),
            numbering: Numbering::new(hiding, timeline),
            numbers: (selection.is_some() || !only.is_empty()).then(FxHashMap::default),
            recording,
            endless: FxHashSet::default(),
            passed: 0,
            total: 0,
            only: only.to_vec(),
            number: 0,
        }
    }

    pub(crate) fn recording(&self) -> &Recording {
        &self.recording
    }

    /// Records as far as is needed for the next step.
    pub(crate) fn next_step(&mut self) -> Option<Step<'_>> {
        let mut id = self.advance()?;
        while !id.map_or_else(|| self.is_event_wanted(), |id| self.is_wanted(id)) {
            id = self.advance()?;
        }
        self.number += 1;
        if let Some(id) = id {
            self.numbers.iter_mut().for_each(|numbers| numbers.extend([(id, self.number)]));
            return Some(Step::Expansion(ExpansionStep { trace: self, id }));
        }
        let machine = self.replay.as_ref()?;
        Some(Step::Evaluation(EvaluationStep { trace: self, machine, event: machine.event()? }))
    }

    fn is_wanted(&self, id: StepId) -> bool {
        let name = self.recording.timeline.step(id).definition.name();
        // A language may fold names to upper case as it reads them.
        let is_named = |wanted: &String| wanted == name || wanted.to_uppercase() == name;
        self.recording.is_selected(id) && (self.only.is_empty() || self.only.iter().any(is_named))
    }

    fn is_event_wanted(&self) -> bool {
        let place = || self.recording.timeline.place_of(self.replay.as_ref()?.event()?.site.form.origin());
        self.recording
            .selection
            .as_ref()
            .is_none_or(|it| place().is_some_and(|place| it.span.contains(&place)))
    }

    /// Goes to the next step, wanted or not: an expansion step, or else the event at which the replay stands.
    fn advance(&mut self) -> Option<Option<StepId>> {
        while self.passed == self.total {
            self.record_ahead();
            if self.passed == self.total && self.recording.is_complete() {
                return None;
            }
        }
        self.passed += 1;
        let (timeline, number) = (&self.recording.timeline, self.passed);
        Some(match &mut self.replay {
            None => Some(self.numbering.shown()[number as usize - 1]),
            Some(replay) => {
                let tick = self.numbering.tick(timeline, number)?;
                let id = timeline.step_at(tick);
                if id.is_none() {
                    replay.run(tick, u64::MAX);
                }
                id
            }
        })
    }

    fn record_ahead(&mut self) {
        let timeline = &mut self.recording.timeline;
        let ahead = if self.replay.is_some() { STEPS_AHEAD } else { u64::MAX };
        let enough = timeline.evaluated_through(timeline.last_tick()).saturating_add(ahead);
        while !timeline.is_complete() && timeline.evaluated_through(timeline.last_tick()) < enough {
            timeline.record();
        }
        self.recording.extend_selection();
        let timeline = &self.recording.timeline;
        self.numbering.catch_up(timeline);
        let endless =
            timeline.log().failures.iter().filter(|it| matches!(it.fault.cause(), Cause::Endless(_)));
        self.endless = endless.map(|it| timeline.forms_before(timeline.tick_of_failure(it))).collect();
        self.total = match self.replay {
            Some(_) => self.numbering.total(timeline),
            None => self.numbering.shown().len() as u64,
        };
    }

    /// The expansion steps recorded so far.
    pub(crate) fn expansion_steps(&self) -> impl Iterator<Item = ExpansionStep<'_>> {
        self.numbering.shown().iter().map(|id| ExpansionStep { trace: self, id: *id })
    }

    /// This step, or the nearest around it if it is not in the trace.
    pub(crate) fn nearest(&self, StepKey(id): StepKey) -> Option<ExpansionStep<'_>> {
        let is_in_trace = |id: &StepId| match &self.numbers {
            Some(numbers) => numbers.contains_key(id),
            None => self.numbering.rank(*id).is_some(),
        };
        let mut around = std::iter::successors(Some(id), |id| self.recording.timeline.enclosing(*id));
        around.find(is_in_trace).map(|id| ExpansionStep { trace: self, id })
    }
}

/// One expansion of one macro call.
#[derive(Clone, Copy)]
pub(crate) struct ExpansionStep<'a> {
    trace: &'a Trace,
    id: StepId,
}

impl<'a> ExpansionStep<'a> {
    fn recorded(self) -> &'a machine::Step {
        self.trace.recording.timeline.step(self.id)
    }

    pub(crate) fn number(self) -> u64 {
        let Trace { recording, numbering, replay, numbers, .. } = self.trace;
        match (numbers, replay) {
            (Some(numbers), _) => numbers.get(&self.id).copied().unwrap_or(0),
            (None, Some(_)) => numbering.number(&recording.timeline, self.recorded().tick),
            (None, None) => numbering.rank(self.id).unwrap_or(0),
        }
    }

    /// As `docs/json.md` lists them.
    pub(crate) fn kind(self) -> &'static str {
        match self.recorded().definition.kind() {
            _ if self.recorded().after.is_none() => "error",
            StepKind::Include => "include",
            _ => "expand",
        }
    }

    pub(crate) fn macro_name(self) -> &'a str {
        self.recorded().definition.name()
    }

    /// The clause that matched, from 1, if the macro has clauses.
    pub(crate) fn clause(self) -> Option<usize> {
        let step = self.recorded();
        let has_clauses = || step.definition.transformer().is_some_and(|it| !it.clauses().is_empty());
        step.clause.filter(|_| has_clauses()).map(|index| index as usize + 1)
    }

    pub(crate) fn before(self) -> Form {
        self.trace.recording.form(&self.recorded().before)
    }

    /// `None` if the macro failed.
    pub(crate) fn after(self) -> Option<Form> {
        self.recorded().after.as_ref().map(|after| self.trace.recording.form(after))
    }

    /// The step whose result held this call, or whose macro asked for this expansion.
    pub(crate) fn parent(self) -> Option<ExpansionStep<'a>> {
        self.trace.nearest(StepKey(self.trace.recording.timeline.enclosing(self.id)?))
    }

    /// The step whose macro was running when this one began.
    pub(crate) fn host(self) -> Option<ExpansionStep<'a>> {
        self.trace.recording.timeline.host(self.id).map(|id| ExpansionStep { id, ..self })
    }

    /// The call that the user wrote and that led to this one.
    pub(crate) fn place(self) -> Option<Range> {
        self.trace.recording.range(self.recorded().place)
    }

    /// What it did, in words.
    pub(crate) fn summary(self) -> String {
        describe_step(&self.trace.recording.timeline, self.id)
    }

    /// The same, but only the macro's name where its result says all the rest.
    pub(crate) fn title(self) -> String {
        let (step, summary) = (self.recorded(), self.summary());
        let is_plain = step.after.is_some() && step.definition.kind() == StepKind::Macro;
        if is_plain && summary.contains(" expands to ") { self.macro_name().to_owned() } else { summary }
    }

    /// How many calls it is nested in.
    pub(crate) fn depth(self) -> u32 {
        self.recorded().depth
    }

    /// Whether a fault arose here, and did not just pass through.
    pub(crate) fn is_error(self) -> bool {
        self.trace.recording.timeline.is_error(self.id)
    }

    /// The number of its top-level form.
    pub(crate) fn form_number(self) -> usize {
        self.trace.recording.timeline.forms_before(self.recorded().tick)
    }

    /// Whether the expansion of its top-level form does not end.
    pub(crate) fn is_in_endless_form(self) -> bool {
        self.trace.endless.contains(&self.form_number())
    }
}

/// One thing that the running program did.
pub(crate) struct EvaluationStep<'a> {
    trace: &'a Trace,
    machine: &'a Machine,
    event: &'a Event,
}

impl<'a> EvaluationStep<'a> {
    pub(crate) fn number(&self) -> u64 {
        self.trace.number
    }

    /// As `docs/json.md` lists them.
    pub(crate) fn kind(&self) -> &'static str {
        match self.event.kind {
            EventKind::Call { .. } => "call",
            EventKind::Enter { .. } => "enter",
            EventKind::Return { .. } => "return",
            EventKind::Value(_) => "value",
            EventKind::Test { .. } => "test",
            EventKind::Match { .. } => "match",
            EventKind::Raise(_) => "raise",
            EventKind::Note { .. } => "note",
        }
    }

    /// The clause that it chose, from 1.
    pub(crate) fn clause(&self) -> Option<usize> {
        match self.event.kind {
            EventKind::Enter { clause, .. } | EventKind::Match { clause, .. } => Some(clause + 1),
            _ => None,
        }
    }

    fn form(&self, term: &Term) -> Form {
        self.trace.recording.form(&self.machine.store.snapshot(term))
    }

    pub(crate) fn expression(&self) -> Form {
        self.form(&self.event.site.form)
    }

    pub(crate) fn value(&self) -> Option<Form> {
        event_value(self.event).map(|value| self.form(value))
    }

    /// The step whose result held the expression.
    pub(crate) fn parent(&self) -> Option<ExpansionStep<'a>> {
        let maker = self.event.site.form.origin().step();
        self.trace.nearest(StepKey(
            maker.filter(|id| id.index() < self.trace.recording.timeline.log().steps.len())?,
        ))
    }

    pub(crate) fn place(&self) -> Option<Range> {
        self.trace.recording.range(self.trace.recording.timeline.place_of(self.event.site.form.origin()))
    }

    /// What it did, in words.
    pub(crate) fn summary(&self) -> String {
        describe_event(self.machine, self.event)
    }

    /// How many function calls are in progress.
    pub(crate) fn depth(&self) -> usize {
        self.machine.stack.calls() as usize
    }
}
