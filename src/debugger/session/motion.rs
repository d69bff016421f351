//! Moving the cursor. A motion that takes long goes on in slices, and can be interrupted.

use super::reload::Anchor;
use super::scan::{Scan, Until};
use super::search::Search;
use super::values::{Holder, Pursuit};
use super::{Position, Session, StepKey};
use crate::machine::EventKind;
use crate::term::StepId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

use Direction::{Backward, Forward};

#[derive(Clone, Debug)]
pub(crate) enum Motion {
    /// One step at this level, passing over a call.
    Over(Direction),
    /// Into the macro's body or the function.
    Into(Direction),
    /// Out of it: to where it returns, or back to where it was called.
    Out(Direction),
    First,
    Last,
    /// To the first step of the next or previous top-level form that has steps.
    Form(Direction),
    /// To the next or previous expansion step, passing over evaluation.
    Expansion(Direction),
    /// To a breakpoint or an error.
    Continue(Direction),
    /// To the next step whose macro, code, values, output or error hold the text, going round at the end.
    Search(String, Direction),
    /// By the number in the header.
    Number(u64),
    /// A hidden step's macro is shown from then on.
    Step(StepKey),
    /// To the first step at or after a line of the opened file.
    Line(usize),
    To(Position),
    /// To the step that computed a value, or that sent it to this process.
    Origin(Holder),
    /// To the first step of the request's expression.
    Expression,
    /// To the first step after all expansion.
    Evaluation,
    /// To the first error; if the run ends without one, as `Evaluation`.
    Failure,
}

/// A motion under way.
pub(super) enum Travel {
    /// It needs more of the recording.
    Waiting(Motion),
    Scanning(Box<Scan>),
    Searching(Box<Search>),
    Pursuing(Box<Pursuit>),
    Returning(Anchor),
}

/// What a slice of a motion came to.
pub(super) enum Progress {
    Arrived(u64),
    /// The cursor stays, for this reason.
    Refused(String),
    NeedsRecording,
    Begun(Travel),
}

use Progress::{Arrived, NeedsRecording};

fn refused(why: &str) -> Progress {
    Progress::Refused(why.to_owned())
}

impl Session {
    /// Starts a motion, in place of any under way. A short one is over when this returns.
    pub(crate) fn go(&mut self, motion: Motion) {
        self.notice = None;
        self.travel = Some(Travel::Waiting(motion));
        for _ in 0..4 {
            self.go_on();
        }
        self.catch_up();
    }

    pub(crate) fn is_moving(&self) -> bool {
        self.travel.is_some()
    }

    /// How far a long motion has got, as a step number.
    pub(crate) fn progress(&self) -> Option<u64> {
        Some(match self.travel.as_ref()? {
            Travel::Scanning(scan) => self.numbering.number(self.timeline(), scan.tick()),
            Travel::Searching(search) => search.number,
            Travel::Pursuing(it) => self.numbering.number(self.timeline(), it.machine.tick()),
            _ => self.numbering.total(self.timeline()),
        })
    }

    /// Ends the motion under way. One that was running forward stops where it has got to.
    pub(crate) fn interrupt(&mut self) {
        let reached = match self.travel.take() {
            None => return,
            Some(Travel::Waiting(Motion::Last | Motion::Number(_) | Motion::Failure)) => {
                Some(self.timeline().last_tick())
            }
            Some(Travel::Scanning(scan)) if scan.tick() > self.cursor => Some(scan.tick()),
            Some(_) => None,
        };
        if let Some(tick) = reached {
            self.arrive(self.counted_at_or_before(tick));
        }
        self.notice = Some("stopped".into());
    }

    pub(super) fn go_on(&mut self) {
        let Some(mut travel) = self.travel.take() else { return };
        let progress = match &mut travel {
            Travel::Waiting(motion) => Some(self.plan(motion)),
            Travel::Scanning(scan) => self.scan(scan),
            Travel::Searching(search) => self.search(search),
            Travel::Pursuing(pursuit) => self.pursue(pursuit),
            Travel::Returning(anchor) => Some(self.find_again(anchor)),
        };
        match progress {
            Some(Arrived(tick)) => self.arrive(tick),
            Some(Progress::Refused(why)) => self.notice = Some(why),
            Some(Progress::Begun(next)) => self.travel = Some(next),
            Some(NeedsRecording) if self.timeline().is_complete() => {
                self.notice = Some("this is the last step".into())
            }
            Some(NeedsRecording) => {
                self.record();
                self.travel = Some(travel);
            }
            None => self.travel = Some(travel),
        }
    }

    fn arrive(&mut self, tick: u64) {
        if let Some(id) = self.timeline().step_at(tick).filter(|id| self.numbering.rank(*id).is_none()) {
            let name = self.timeline().step(id).definition.name().to_owned();
            self.show_macro(&name, true);
            self.notice = Some(format!("the steps of {name} are shown now"));
        }
        (self.cursor, self.moment) = (tick, None);
    }

    pub(super) fn counted_at_or_before(&self, tick: u64) -> u64 {
        self.numbering.tick(self.timeline(), self.numbering.number(self.timeline(), tick)).unwrap_or(0)
    }

    /// The first counted step after `tick`.
    fn counted_after(&self, tick: u64) -> Progress {
        self.numbering
            .tick(self.timeline(), self.numbering.number(self.timeline(), tick) + 1)
            .map_or(NeedsRecording, Arrived)
    }

    pub(super) fn numbered(&self, number: u64) -> Progress {
        match self.numbering.tick(self.timeline(), number) {
            Some(tick) => Arrived(tick),
            None if self.timeline().is_complete() => {
                Arrived(self.counted_at_or_before(self.timeline().last_tick()))
            }
            None => NeedsRecording,
        }
    }

    fn plan(&mut self, motion: &Motion) -> Progress {
        match motion {
            Motion::Over(direction) => self.over(*direction),
            Motion::Into(direction) => self.step_into(*direction),
            Motion::Out(direction) => self.out(*direction),
            Motion::First => Arrived(0),
            Motion::Last => self.numbered(u64::MAX),
            Motion::Number(number) => self.numbered(*number),
            Motion::Form(direction) => self.neighbouring_form(*direction),
            Motion::Expansion(direction) => self.neighbouring_expansion(*direction),
            Motion::Continue(direction) => self.begin_scan(Until::Breakpoint, *direction),
            Motion::Search(..) if self.records_unasked() => NeedsRecording,
            Motion::Search(text, direction) => {
                Progress::Begun(Travel::Searching(Box::new(self.begin_search(text, *direction))))
            }
            Motion::Origin(holder) => match self.begin_pursuit(*holder) {
                Some(pursuit) => Progress::Begun(Travel::Pursuing(Box::new(pursuit))),
                None => refused("this is no value of the running program"),
            },
            Motion::Failure if self.recording.failure_count() == 0 && !self.timeline().is_complete() => {
                NeedsRecording
            }
            Motion::Failure => {
                let first = self.recording.failures(0).next().and_then(|it| it.position);
                self.plan(&first.map_or(Motion::Evaluation, Motion::To))
            }
            Motion::Evaluation => self.numbered(self.count().evaluation_from.unwrap_or(u64::MAX)),
            Motion::Expression => self.begin_scan(Until::Expression, Forward),
            Motion::Step(StepKey(id)) => {
                self.timeline().steps().get(id.index()).map_or(NeedsRecording, |step| Arrived(step.tick))
            }
            Motion::Line(line) => self.line(*line),
            Motion::To(Position(tick)) if *tick > self.timeline().last_tick() => NeedsRecording,
            Motion::To(Position(tick)) => Arrived(*tick),
        }
    }

    /// The step in whose macro's body the cursor is, unless it is on an expansion step there.
    fn body(&self) -> Option<StepId> {
        self.timeline().body_of(self.cursor).filter(|_| self.timeline().step_at(self.cursor).is_none())
    }

    /// The neighbour of `tick` among the ticks of one macro's own body; `tick` is one of them, or
    /// the step itself. Steps nested in the body are passed over.
    pub(super) fn body_tick(&self, tick: u64, direction: Direction) -> Option<u64> {
        let timeline = self.timeline();
        let host = timeline.step_at(tick).or_else(|| timeline.body_of(tick))?;
        let nested = |tick: u64| {
            let mut around =
                std::iter::successors(timeline.step_at(tick).or_else(|| timeline.body_of(tick)), |id| {
                    timeline.host(*id)
                });
            around.find(|id| timeline.host(*id) == Some(host)).map(|id| timeline.step(id))
        };
        let beyond = |first: u64, last: u64| if direction == Forward { last + 1 } else { first - 1 };
        let mut next = beyond(tick, tick);
        while let Some(step) = nested(next) {
            next = beyond(step.tick, step.last_tick);
        }
        Some(next)
            .filter(|next| (timeline.step(host).tick + 1..=timeline.step(host).last_tick).contains(next))
    }

    /// The very next or previous step. At either end of a macro's body, that is the macro's step.
    fn adjacent(&self, direction: Direction) -> Progress {
        if let Some(host) = self.body() {
            return Arrived(
                self.body_tick(self.cursor, direction).unwrap_or(self.timeline().step(host).tick),
            );
        }
        match direction {
            Forward => self.counted_after(self.cursor),
            Backward if self.cursor == 0 => refused("this is the start"),
            Backward => Arrived(self.counted_at_or_before(self.cursor - 1)),
        }
    }

    /// Calls at top level are always entered, or one key would pass over the whole program.
    fn over(&mut self, direction: Direction) -> Progress {
        if self.cursor == 0 || self.timeline().step_at(self.cursor).is_some() {
            return self.adjacent(direction);
        }
        let machine = self.recording.timeline.machine_at(self.cursor);
        let depth = machine.stack.calls();
        match (machine.event().map(|event| &event.kind), direction) {
            (Some(EventKind::Call { .. }), Forward) if depth > 0 => {
                self.begin_scan(self.until_depth(depth, machine.thread), Forward)
            }
            (Some(EventKind::Return { called_at, .. }), Backward) if depth > 0 => {
                Arrived(self.call_tick(*called_at))
            }
            _ => self.adjacent(direction),
        }
    }

    fn until_depth(&self, calls: u32, thread: u32) -> Until {
        Until::Depth { calls, thread, body: self.body() }
    }

    /// Where a call that began after `called_at` shows, at the cursor's own level.
    fn call_tick(&self, called_at: u64) -> u64 {
        let Some(host) = self.body() else { return self.counted_at_or_before(called_at) };
        let around = std::iter::successors(
            self.timeline().step_at(called_at).or(self.timeline().body_of(called_at)),
            |id| self.timeline().host(*id),
        );
        let step_tick = self.timeline().step(host).tick;
        match around.take_while(|id| *id != host).last().filter(|_| called_at > step_tick) {
            Some(nested) => self.first_before(self.timeline().step(nested).tick, host).unwrap_or(step_tick),
            None => called_at.max(step_tick),
        }
    }

    /// The last of `host`'s own ticks before the nested step at `tick`.
    fn first_before(&self, tick: u64, host: StepId) -> Option<u64> {
        let start = self.timeline().step(host).tick;
        (start + 1..tick).rev().find(|tick| {
            self.timeline().step_at(*tick).is_none() && self.timeline().body_of(*tick) == Some(host)
        })
    }

    fn step_into(&self, direction: Direction) -> Progress {
        match self.timeline().step_at(self.cursor).filter(|_| direction == Forward) {
            Some(id) => self.body_tick(self.cursor, Forward).map_or_else(
                || {
                    Progress::Refused(format!(
                        "{} has no body to step through",
                        self.timeline().step(id).definition.name()
                    ))
                },
                Arrived,
            ),
            None => match self
                .timeline()
                .step_at(self.cursor + 1)
                .filter(|id| direction == Forward && self.numbering.rank(*id).is_some())
            {
                Some(_) => Arrived(self.cursor + 1),
                None => self.adjacent(direction),
            },
        }
    }

    fn out(&mut self, direction: Direction) -> Progress {
        if let Some(id) = self.timeline().step_at(self.cursor) {
            let parent = self.numbering.shown_parent(self.timeline(), id);
            return parent.map_or(refused("this call is inside no other"), |parent| {
                Arrived(self.timeline().step(parent).tick)
            });
        }
        let machine = self.recording.timeline.machine_at(self.cursor);
        let body = self.body().map(|host| self.timeline().step(host).tick);
        let mut calls =
            machine.activations().take_while(|call| body.is_none_or(|start| call.called_at >= start));
        match (calls.next(), calls.next(), body) {
            (_, None, Some(start)) => Arrived(start),
            (None, ..) => refused("this is the top level"),
            (Some(call), ..) if direction == Backward => Arrived(self.call_tick(call.called_at)),
            _ => self.begin_scan(self.until_depth(machine.stack.calls() - 1, machine.thread), Forward),
        }
    }

    /// The tick before the top-level form that holds `tick`. Evaluation that comes after all
    /// expansion counts as one more form.
    fn start_of_form(&self, tick: u64) -> u64 {
        let form =
            self.timeline().forms_before(tick).checked_sub(1).and_then(|index| self.timeline().form(index));
        self.start_of_evaluation().filter(|start| *start < tick).or(form.map(|form| form.tick)).unwrap_or(0)
    }

    fn start_of_evaluation(&self) -> Option<u64> {
        self.count().evaluation_from.map(|_| self.timeline().tick_of_evaluation(1) - 1)
    }

    fn neighbouring_form(&self, direction: Direction) -> Progress {
        if direction == Backward {
            return match self.counted_at_or_before(self.start_of_form(self.cursor)) {
                0 => Arrived(0),
                earlier => self.counted_after(self.start_of_form(earlier)),
            };
        }
        let next = self.timeline().form(self.timeline().forms_before(self.cursor)).map(|form| form.tick);
        let start = next.or(self.start_of_evaluation().filter(|start| *start >= self.cursor));
        match start
            .filter(|start| *start <= self.timeline().last_tick())
            .map(|start| self.counted_after(start))
        {
            Some(Arrived(tick)) => Arrived(tick),
            _ if self.timeline().is_complete()
                || (start.is_none() && self.start_of_evaluation().is_some()) =>
            {
                refused("no later form has steps")
            }
            _ => NeedsRecording,
        }
    }

    fn neighbouring_expansion(&self, direction: Direction) -> Progress {
        let through = |tick| self.numbering.expansions_through(self.timeline(), tick);
        let index = if direction == Forward {
            Some(through(self.cursor))
        } else {
            through(self.cursor.saturating_sub(1)).checked_sub(1)
        };
        match index.and_then(|index| self.numbering.shown().get(index)) {
            Some(id) => Arrived(self.timeline().step(*id).tick),
            None if direction == Backward => refused("there is no earlier expansion step"),
            None if self.timeline().is_complete() => refused("there is no later expansion step"),
            None => NeedsRecording,
        }
    }

    fn line(&self, line: usize) -> Progress {
        let Some(file) = self.context().file() else { return refused("no file is open") };
        let (start, end) = (file.pos(file.line_span(line).start), file.pos(file.line_span(line).end));
        let has_passed =
            self.timeline().forms().next_back().is_some_and(|form| form.form.origin().pos() > Some(end));
        if !has_passed && self.records_unasked() {
            return NeedsRecording;
        }
        let steps = self.numbering.shown().iter().map(|id| self.timeline().step(*id));
        let later = steps.filter_map(|step| {
            Some((step.place.filter(|place| file.contains(*place) && *place >= start)?, step.tick))
        });
        match later.min_by_key(|(place, tick)| ((*place > end).then_some(*place), *tick)) {
            Some((_, tick)) => Arrived(tick),
            None if self.records_unasked() => NeedsRecording,
            None => Progress::Refused(format!("no shown macro is called at or after line {line}")),
        }
    }
}
