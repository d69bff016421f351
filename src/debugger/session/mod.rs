//! A recording with a cursor in it.

mod breakpoints;
mod environment;
mod moment;
mod motion;
mod prompt;
mod reload;
mod scan;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(crate) use breakpoints::{Breakpoint, Target};
pub(crate) use environment::{Entry, Variable};
pub(crate) use moment::{Frame, Moment, Phase};
pub(crate) use motion::{Direction, Motion};
pub(crate) use prompt::{Answer, Evaluation};

use super::form::unrenamed;
use super::{OpenError, Position, Recording, Request, summary};
use crate::analysis;
use crate::machine::{Context, Dialect, Machine};
use crate::syntax::pretty;
use crate::term::{Sources, SymbolOwner, Term};
use crate::timeline::{Hiding, Numbering, Timeline};
use motion::Journey;

/// How many evaluation steps are recorded before anyone asks for them.
const STEPS_AHEAD: u64 = 1_000_000;

/// How many slices are recorded unasked after the last expansion, however few steps they make.
const SLICES_AHEAD: u32 = 1000;

/// The header's `step N/M`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub(crate) number: u64,
    pub(crate) total: u64,
    /// Whether more steps may come.
    pub(crate) is_open: bool,
    /// Inside a macro's body: the place among its steps, and how many it has.
    pub(crate) in_body: Option<(u64, u64)>,
    /// The number of the first evaluation step, if expansion is over by then.
    pub(crate) evaluation_from: Option<u64>,
}

pub(crate) struct Session {
    request: Request,
    recording: Recording,
    numbering: Numbering,
    cursor: u64,
    moment: Option<Rc<Moment>>,
    journey: Option<Journey>,
    breakpoints: Vec<Breakpoint>,
    notice: Option<String>,
    /// Slices recorded since the last expansion step.
    idle_slices: u32,
    /// The expanded program before the last reload, with what keeps its symbols alive.
    earlier_program: Option<(Vec<Term>, Rc<SymbolOwner>)>,
    /// By the failure's index in the log. Explaining a long loop takes too long to do it twice.
    explained: RefCell<FxHashMap<usize, Rc<analysis::Finding>>>,
}

impl Session {
    /// Opens on step 0 with nothing recorded; `work` does the rest.
    pub(crate) fn open(request: &Request) -> Result<Session, OpenError> {
        let recording = Recording::of_run(request)?;
        // A pipe can be read only once, so a reload must make do with what it held.
        let piped = request
            .path()
            .and(recording.timeline.context().file.as_ref())
            .filter(|file| file.path().is_none());
        Ok(Session {
            request: piped.map_or_else(|| request.clone(), |file| request.for_text(file.name(), file.text())),
            recording,
            numbering: Numbering::default(),
            cursor: 0,
            moment: None,
            journey: None,
            breakpoints: Vec::new(),
            notice: None,
            idle_slices: 0,
            earlier_program: None,
            explained: RefCell::default(),
        })
    }

    pub(crate) fn request(&self) -> &Request {
        &self.request
    }

    pub(crate) fn timeline(&self) -> &Timeline {
        &self.recording.timeline
    }

    /// The machine that holds the log, for `analysis`.
    pub(crate) fn machine(&self) -> &Machine {
        self.recording.timeline.recording()
    }

    pub(crate) fn numbering(&self) -> &Numbering {
        &self.numbering
    }

    pub(crate) fn context(&self) -> &Rc<Context> {
        self.recording.timeline.context()
    }

    pub(crate) fn sources(&self) -> &Sources {
        self.context().sources()
    }

    pub(crate) fn dialect(&self) -> &'static dyn Dialect {
        self.context().dialect
    }

    /// The finding for one of the log's failures.
    pub(crate) fn explain(&self, failure: usize) -> Rc<analysis::Finding> {
        let explain =
            || Rc::new(analysis::explain(self.machine(), &self.recording.timeline.log().failures[failure]));
        self.explained.borrow_mut().entry(failure).or_insert_with(explain).clone()
    }

    pub(crate) fn position(&self) -> Position {
        Position(self.cursor)
    }

    pub(crate) fn count(&self) -> Count {
        let (timeline, total) = (&self.recording.timeline, self.numbering.total(&self.recording.timeline));
        let host = timeline
            .body_of(self.cursor)
            .filter(|_| timeline.step_at(self.cursor).is_none())
            .map(|id| timeline.step(id));
        let first_evaluation = timeline.tick_of_evaluation(1);
        let evaluates_last = !self.dialect().expands_by_running() && first_evaluation <= timeline.last_tick();
        Count {
            number: self.numbering.number(timeline, host.map_or(self.cursor, |host| host.tick)),
            total,
            is_open: !timeline.is_complete(),
            in_body: host.map(|host| {
                let first =
                    self.body_tick(host.tick, Direction::Forward).unwrap_or(self.cursor).min(self.cursor);
                (self.cursor - first + 1, host.last_tick - first + 1)
            }),
            evaluation_from: evaluates_last.then(|| self.numbering.number(timeline, first_evaluation)),
        }
    }

    /// Whether `work` has anything to do.
    pub(crate) fn has_work(&self) -> bool {
        self.is_moving() || self.records_unasked()
    }

    /// Expansion is recorded to its end in the background, and evaluation for a while.
    fn records_unasked(&self) -> bool {
        !self.recording.timeline.is_complete()
            && self.idle_slices < SLICES_AHEAD
            && self.recording.timeline.evaluated_through(self.recording.timeline.last_tick()) < STEPS_AHEAD
    }

    /// Works for a millisecond or two: on the motion under way, or else on the recording.
    pub(crate) fn work(&mut self) {
        if self.is_moving() {
            self.travel();
        } else if self.records_unasked() {
            self.record();
        }
    }

    /// Works until there is nothing left to do. It does not return from `Motion::Last` on a program
    /// that does not end.
    #[cfg(test)]
    pub(crate) fn settle(&mut self) {
        while self.has_work() {
            self.work();
        }
    }

    fn record(&mut self) {
        let progress = |timeline: &Timeline| (timeline.steps().len(), timeline.forms().len());
        let (before, had_shown) = (progress(&self.recording.timeline), !self.numbering.shown().is_empty());
        self.recording.timeline.record();
        self.numbering.catch_up(&self.recording.timeline);
        let is_idle =
            before == progress(&self.recording.timeline) && self.machine().running_macro().is_none();
        self.idle_slices = if is_idle { self.idle_slices.saturating_add(1) } else { 0 };
        // Step 0 shows the form of the first step, and the last step shows how the run ended.
        if (self.cursor == 0 && !had_shown) || self.recording.timeline.is_complete() {
            self.moment = None;
        }
    }

    /// What the last motion has to say, such as why it did not move. It is said once.
    pub(crate) fn take_notice(&mut self) -> Option<String> {
        self.notice.take()
    }

    pub(crate) fn hiding(&self) -> &Hiding {
        self.numbering.hiding()
    }

    /// Changes what is hidden. From a step that is hidden now, the cursor goes to the one before.
    pub(crate) fn set_hiding(&mut self, hiding: Hiding) {
        self.numbering = Numbering::new(hiding, &self.recording.timeline);
        self.moment = None;
        if self.recording.timeline.step_at(self.cursor).is_some() {
            self.cursor = self
                .numbering
                .tick(&self.recording.timeline, self.numbering.number(&self.recording.timeline, self.cursor))
                .unwrap_or(0);
        }
    }

    /// The program as it stands at this step, laid out, for `:write`.
    pub(crate) fn program_text(&self, width: usize) -> String {
        let mut forms = self.recording.timeline.program_at(self.cursor, self.hiding());
        // The forms that the recording has not reached stand as they were written.
        let context = self.context();
        if let Some(file) = context.expression.as_ref().or(context.file.as_ref()) {
            forms.extend((forms.len()..).map_while(|index| context.form(file, index).ok().flatten()));
        }
        let texts: Vec<String> = forms
            .iter()
            .map(|form| pretty(&unrenamed(form), self.dialect().notation(), width) + "\n")
            .collect();
        texts.join("\n")
    }
}
