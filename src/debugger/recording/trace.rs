//! A recording's steps in order, numbered as `macrowalk trace` numbers them.

use rustc_hash::FxHashSet;

use super::{Recording, StepKey};
use crate::debugger::summary::{describe_event, describe_step, event_value};
use crate::debugger::{Form, Range};
use crate::machine::{self, Cause, Event, EventKind, Goal, Machine, StepKind};
use crate::term::{StepId, Term};
use crate::timeline::{Hiding, Numbering};

/// How far evaluation is recorded ahead of the steps handed out, so that each form's fate is known.
const STEPS_AHEAD: u64 = 100_000;

/// The steps of the user's macros, and those of evaluation if the recording is of a run.
pub(crate) struct Trace {
    recording: Recording,
    numbering: Numbering,
    /// The top-level forms whose expansion does not end.
    endless: FxHashSet<usize>,
    /// Stands at the last evaluation step handed out.
    replay: Option<Machine>,
    handed_out: u64,
    total: u64,
}

pub(crate) enum Step<'a> {
    Expansion(ExpansionStep<'a>),
    Evaluation(EvaluationStep<'a>),
}

impl Trace {
    pub(crate) fn new(mut recording: Recording, shows_predefined: bool) -> Trace {
        let hiding = if shows_predefined { Hiding::show_all() } else { Hiding::default() };
        let timeline = &mut recording.timeline;
        let replay = (timeline.context().goal == Goal::Run).then(|| timeline.machine_at(0));
        let numbering = Numbering::new(hiding, timeline);
        Trace { recording, numbering, endless: FxHashSet::default(), replay, handed_out: 0, total: 0 }
    }

    pub(crate) fn recording(&self) -> &Recording {
        &self.recording
    }

    /// Records as far as is needed for the next step.
    pub(crate) fn next_step(&mut self) -> Option<Step<'_>> {
        while self.handed_out == self.total {
            self.record_ahead();
            if self.handed_out == self.total && self.recording.is_complete() {
                return None;
            }
        }
        self.handed_out += 1;
        let (timeline, number) = (&self.recording.timeline, self.handed_out);
        let id = match &mut self.replay {
            None => Some(self.numbering.shown()[number as usize - 1]),
            Some(replay) => {
                let tick = self.numbering.tick(timeline, number)?;
                let id = timeline.step_at(tick);
                if id.is_none() {
                    replay.run(tick, u64::MAX);
                }
                id
            }
        };
        if let Some(id) = id {
            return Some(Step::Expansion(ExpansionStep { trace: self, id }));
        }
        let machine = self.replay.as_ref()?;
        Some(Step::Evaluation(EvaluationStep { trace: self, machine, event: machine.event()? }))
    }

    fn record_ahead(&mut self) {
        let timeline = &mut self.recording.timeline;
        let ahead = if self.replay.is_some() { STEPS_AHEAD } else { u64::MAX };
        let enough = timeline.evaluated_through(timeline.last_tick()).saturating_add(ahead);
        while !timeline.is_complete() && timeline.evaluated_through(timeline.last_tick()) < enough {
            timeline.record();
        }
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
        let step = ExpansionStep { trace: self, id };
        if self.numbering.rank(id).is_some() { Some(step) } else { step.parent() }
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
        let Trace { recording, numbering, replay, .. } = self.trace;
        match replay {
            Some(_) => numbering.number(&recording.timeline, self.recorded().tick),
            None => numbering.rank(self.id).unwrap_or(0),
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
        let id = self.trace.numbering.shown_parent(&self.trace.recording.timeline, self.id)?;
        Some(ExpansionStep { id, ..self })
    }

    /// The step whose macro was running when this one began.
    pub(crate) fn host(self) -> Option<ExpansionStep<'a>> {
        self.trace.recording.timeline.host(self.id).map(|id| ExpansionStep { id, ..self })
    }

    /// The call that the user wrote and that led to this one.
    pub(crate) fn place(self) -> Option<Range> {
        Range::of(self.trace.recording.timeline.context().sources(), self.recorded().place)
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
        self.trace.handed_out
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
        let timeline = &self.trace.recording.timeline;
        Range::of(timeline.context().sources(), timeline.place_of(self.event.site.form.origin()))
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
