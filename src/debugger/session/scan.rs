//! Replays step by step to find where a motion ends: at a breakpoint, or back at a level of calls.

use super::Session;
use super::motion::{Direction, Progress, Travel};
use super::prompt::read_one;
use crate::machine::{EventKind, Machine, Site};
use crate::term::{Pos, StepId, Term};

/// How many ticks are looked at in one slice. Testing a condition counts for `CONDITION` of them.
const TICKS: u64 = 12_000;
pub(super) const CONDITION: u64 = 60;

/// The length of the first stretch that a backward scan replays. Each further one is twice as long.
const FIRST_STRETCH: u64 = 1024;
const LONGEST_STRETCH: u64 = 1 << 20;

/// Where a scan ends, apart from breakpoints and errors, which end every scan.
#[derive(Clone, Copy)]
pub(super) enum Until {
    Breakpoint,
    /// At a step of the request's expression. No breakpoint ends this scan.
    Expression,
    /// At a step of this process and this macro body with at most so many calls in progress.
    Depth {
        calls: u32,
        thread: u32,
        body: Option<StepId>,
    },
}

pub(super) struct Scan {
    until: Until,
    pub(super) machine: Machine,
    /// The place of the step before, so that a line stops the scan once each time it is entered.
    pub(super) previous: Option<Pos>,
    /// Each breakpoint's condition, as read.
    pub(super) conditions: Vec<Option<Term>>,
    pub(super) effort: u64,
    /// Why a condition could not be tested, unless one could.
    pub(super) complaint: Option<Result<(), String>>,
    /// Going backward: the stretch being replayed, and the last hit in it.
    stretch: Option<(std::ops::Range<u64>, Option<u64>)>,
}

impl Scan {
    pub(super) fn tick(&self) -> u64 {
        self.machine.tick()
    }
}

impl Session {
    pub(super) fn begin_scan(&mut self, until: Until, direction: Direction) -> Progress {
        let stretch = (direction == Direction::Backward).then_some((self.cursor..self.cursor, None));
        let machine = self.recording.timeline.machine_at(self.cursor);
        let previous = self.place_of_tick(&machine);
        Progress::Begun(Travel::Scanning(Box::new(Scan {
            until,
            machine,
            previous,
            conditions: Vec::new(),
            effort: 0,
            complaint: None,
            stretch,
        })))
    }

    /// Scans for a slice; `None` if there is more to do.
    pub(super) fn scan(&mut self, scan: &mut Scan) -> Option<Progress> {
        scan.effort = 0;
        let read = |text: &String| read_one(text, self.dialect()).ok();
        scan.conditions = self.breakpoints.iter().map(|it| it.condition.as_ref().and_then(read)).collect();
        let failures: Vec<u64> =
            self.timeline().log().failures.iter().map(|it| self.timeline().tick_of_failure(it)).collect();
        // A fault is known to be uncaught only a little after it is raised.
        let is_complete = self.timeline().is_complete();
        let last = if is_complete {
            self.timeline().last_tick()
        } else {
            self.timeline().last_tick().saturating_sub(TICKS)
        };
        while scan.effort < TICKS {
            let next = scan.tick() + 1;
            match &scan.stretch {
                Some((stretch, Some(hit))) if next >= stretch.end => return Some(Progress::Arrived(*hit)),
                Some((stretch, None)) if next >= stretch.end => return self.scan_earlier(scan),
                None if next > last && is_complete => {
                    return Some(self.give_up(scan, self.counted_at_or_before(last)));
                }
                None if next > last => return Some(Progress::NeedsRecording),
                _ => {}
            }
            scan.effort += 1;
            scan.machine.run(next, crate::timeline::SLICE);
            if scan.tick() < next {
                return scan.machine.result().map(|_| Progress::Arrived(scan.tick()));
            }
            let is_hit = (!self.breakpoints.is_empty()
                && !matches!(scan.until, Until::Expression)
                && self.is_at_breakpoint(scan))
                || failures.contains(&next);
            match (&mut scan.stretch, scan.until) {
                (Some((stretch, hit)), _) if is_hit && stretch.contains(&next) => *hit = Some(next),
                (Some(_), _) => {}
                (None, _) if is_hit => return Some(Progress::Arrived(next)),
                (None, until) => {
                    if let Some(tick) = self.end_of_level(&scan.machine, until) {
                        return Some(Progress::Arrived(tick));
                    }
                }
            }
        }
        None
    }

    fn end_of_level(&self, machine: &Machine, until: Until) -> Option<u64> {
        let tick = machine.tick();
        let Until::Depth { calls, thread, body } = until else {
            let expression =
                self.context().expression.as_ref().filter(|_| matches!(until, Until::Expression))?;
            let is_in_it = self.place_of_tick(machine).is_some_and(|place| expression.contains(place));
            return (is_in_it && self.counted_at_or_before(tick) == tick).then_some(tick);
        };
        if let Some(host) = body.map(|id| self.timeline().step(id)).filter(|host| tick > host.last_tick) {
            return Some(host.tick);
        }
        let is_at_level = || match self.timeline().step_at(tick) {
            Some(id) => body.is_none() && self.numbering.rank(id).is_some(),
            None => self.timeline().body_of(tick) == body,
        };
        (machine.stack.calls() <= calls && machine.thread == thread && is_at_level()).then_some(tick)
    }

    /// Goes on to the stretch before the one that had no hit.
    fn scan_earlier(&mut self, scan: &mut Scan) -> Option<Progress> {
        let (done, _) = scan.stretch.take()?;
        if done.start <= 1 {
            return Some(self.give_up(scan, 0));
        }
        let start = done
            .start
            .saturating_sub(((done.end - done.start) * 2).clamp(FIRST_STRETCH, LONGEST_STRETCH))
            .max(1);
        scan.machine = self.recording.timeline.machine_at(start - 1);
        scan.previous = self.place_of_tick(&scan.machine);
        scan.stretch = Some((start..done.start, None));
        None
    }

    fn give_up(&mut self, scan: &Scan, tick: u64) -> Progress {
        self.notice = match (&scan.complaint, scan.until) {
            (Some(Err(why)), _) => Some(format!("the condition could never be tested: {why}")),
            (_, Until::Breakpoint) if self.breakpoints.is_empty() => Some("no breakpoint is set".into()),
            (_, Until::Breakpoint) => Some("no breakpoint was reached".into()),
            (_, Until::Expression) => Some("the expression makes no step".into()),
            _ => None,
        };
        Progress::Arrived(tick)
    }

    /// The source that the step at which `machine` stands is about.
    pub(super) fn place_of_tick(&self, machine: &Machine) -> Option<Pos> {
        let Some(event) = machine.event() else {
            return self.timeline().step(self.timeline().step_at(machine.tick())?).place;
        };
        let form = match &event.kind {
            EventKind::Enter { lambda, clause, .. } => &lambda.clauses.list[*clause].form,
            EventKind::Match { form, of: 2.., .. } => form,
            _ => &event.site.form,
        };
        self.place_of_site(machine, &event.site, form)
    }

    /// The source that `form`, a part of an expression, is about.
    pub(super) fn place_of_site(&self, machine: &Machine, site: &Site, form: &Term) -> Option<Pos> {
        let origins = [form.origin(), machine.origin_of(site), site.unit.form.origin()];
        origins.into_iter().find_map(|origin| self.timeline().place_of(origin))
    }
}
