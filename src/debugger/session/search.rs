//! Searches the steps for a text: in macros' names and code, in values, in output and in errors.

use super::Session;
use super::motion::{Direction, Progress};
use super::values::values_of;
use crate::analysis;
use crate::machine::{EventKind, Machine};
use crate::syntax::show_start;
use crate::term::{StepId, Term};

/// How many characters are looked at in one slice, in one call or result, and in one value.
const SLICE: usize = 60_000;
const OF_CODE: usize = 4000;
const OF_VALUE: usize = 400;

/// What a step costs before any of it is looked at, in characters.
const STEP: usize = 10;

/// How many steps are replayed together. Going backward, the last match among them counts.
const STRETCH: u64 = 256;

/// It goes round at either end.
pub(super) struct Search {
    /// In lower case.
    text: String,
    direction: Direction,
    /// The number of the step that was looked at last, and how many are left.
    pub(super) number: u64,
    left: u64,
    replay: Option<Machine>,
    effort: usize,
}

impl Search {
    fn is_in(&mut self, text: &str) -> bool {
        self.effort += text.len();
        text.to_lowercase().contains(&self.text)
    }
}

impl Session {
    pub(super) fn begin_search(&self, text: &str, direction: Direction) -> Search {
        let count = self.count();
        Search {
            text: text.to_lowercase(),
            direction,
            number: count.number,
            left: count.total,
            replay: None,
            effort: 0,
        }
    }

    /// Searches for a slice; `None` if there is more to do.
    pub(super) fn search(&mut self, search: &mut Search) -> Option<Progress> {
        let total = self.count().total;
        search.effort = 0;
        while search.left > 0 && search.effort < SLICE {
            let numbers = if search.direction == Direction::Forward {
                search.number = search.number % total + 1;
                search.number..=search.number
            } else {
                let last = if search.number > 1 { search.number - 1 } else { total };
                let is_stored = self
                    .numbering
                    .tick(self.timeline(), last)
                    .and_then(|it| self.timeline().step_at(it))
                    .is_some();
                search.number = last + 1 - if is_stored { 1 } else { STRETCH.min(last).min(search.left) };
                search.number..=last
            };
            let mut found = None;
            for number in numbers {
                search.left -= 1;
                let tick = self.numbering.tick(self.timeline(), number).unwrap_or(0);
                found = self.matches(search, tick).then_some(tick).or(found);
            }
            if let Some(tick) = found {
                return Some(Progress::Arrived(tick));
            }
        }
        (search.left == 0).then(|| Progress::Refused(format!("no step matches \"{}\"", search.text)))
    }

    fn matches(&mut self, search: &mut Search, tick: u64) -> bool {
        search.effort += STEP;
        if self.findings_at(super::Position(tick)).any(|finding| search.is_in(&finding.message)) {
            return true;
        }
        match self.timeline().step_at(tick) {
            Some(id) => self.expansion_matches(search, id),
            None => {
                let is_near = |it: &Machine| it.tick() < tick && tick - it.tick() <= STRETCH;
                let near = search.replay.take().filter(is_near);
                let mut machine =
                    near.unwrap_or_else(|| self.recording.timeline.machine_at(tick.saturating_sub(1)));
                machine.run(tick.saturating_sub(1), u64::MAX);
                let printed = machine.printed();
                machine.run(tick, u64::MAX);
                let is_match = self.event_matches(search, &machine)
                    || self.output_matches(search, printed, machine.printed());
                search.replay = Some(machine);
                is_match
            }
        }
    }

    fn term_matches(&self, search: &mut Search, term: &Term, most: usize) -> bool {
        search.is_in(&show_start(term, self.dialect().notation(), most))
    }

    fn expansion_matches(&self, search: &mut Search, id: StepId) -> bool {
        let step = self.timeline().step(id);
        let earlier = id.index().checked_sub(1).map(|index| &self.timeline().steps()[index]);
        let printed = earlier.filter(|it| it.evaluated == step.evaluated).map(|it| it.printed);
        search.is_in(step.definition.name())
            || std::iter::once(&step.before)
                .chain(&step.after)
                .any(|code| self.term_matches(search, code, OF_CODE))
            || printed
                .or((step.evaluated == 0).then_some(0))
                .is_some_and(|from| self.output_matches(search, from, step.printed))
    }

    fn event_matches(&self, search: &mut Search, machine: &Machine) -> bool {
        let Some(event) = machine.event() else { return false };
        let is_named = match &event.kind {
            EventKind::Enter { lambda, .. } => lambda.name.is_some_and(|name| search.is_in(&name.name())),
            EventKind::Raise(fault) => search.is_in(&analysis::message(machine, fault)),
            _ => false,
        };
        is_named
            || values_of(event)
                .iter()
                .any(|it| self.term_matches(search, &machine.store.snapshot(it), OF_VALUE))
    }

    /// Whether the text ends among these bytes of the output.
    fn output_matches(&self, search: &mut Search, from: usize, to: usize) -> bool {
        let output = &self.timeline().log().output;
        let start = (from.saturating_sub(search.text.len().saturating_sub(1))..to)
            .find(|it| output.is_char_boundary(*it));
        from < to && start.and_then(|start| output.get(start..to)).is_some_and(|text| search.is_in(text))
    }
}
