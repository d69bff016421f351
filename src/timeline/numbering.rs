//! The numbers that users see. Shown expansion steps and the program's evaluation steps are counted
//! in the order in which they happened; the steps inside a macro's body are not.

use super::{Hiding, Timeline};
use crate::term::StepId;

#[derive(Default)]
pub(crate) struct Numbering {
    hiding: Hiding,
    shown: Vec<StepId>,
    seen: usize,
}

impl Numbering {
    pub(crate) fn new(hiding: Hiding, timeline: &Timeline) -> Numbering {
        let mut numbering = Numbering { hiding, shown: Vec::new(), seen: 0 };
        numbering.catch_up(timeline);
        numbering
    }

    /// Takes in the steps recorded since the last call. An error is never hidden.
    pub(crate) fn catch_up(&mut self, timeline: &Timeline) {
        let steps = timeline.steps();
        let new = (self.seen..steps.len()).map(|index| StepId(index as u32));
        self.shown.extend(
            new.filter(|id| self.hiding.shows(&steps[id.index()].definition) || timeline.is_error(*id)),
        );
        self.seen = steps.len();
    }

    pub(crate) fn hiding(&self) -> &Hiding {
        &self.hiding
    }

    /// The expansion steps that are shown, in order.
    pub(crate) fn shown(&self) -> &[StepId] {
        &self.shown
    }

    /// A shown step's place among the shown expansion steps, from 1.
    pub(crate) fn rank(&self, id: StepId) -> Option<u64> {
        self.shown.binary_search(&id).ok().map(|index| index as u64 + 1)
    }

    /// The nearest shown step around `id`.
    pub(crate) fn shown_parent(&self, timeline: &Timeline, id: StepId) -> Option<StepId> {
        std::iter::successors(timeline.enclosing(id), |id| timeline.enclosing(*id))
            .find(|id| self.rank(*id).is_some())
    }

    /// How many shown expansion steps began at or before `tick`.
    pub(crate) fn expansions_through(&self, timeline: &Timeline, tick: u64) -> usize {
        self.shown.partition_point(|id| timeline.step(*id).tick <= tick)
    }

    /// The number of the last counted step at or before `tick`.
    pub(crate) fn number(&self, timeline: &Timeline, tick: u64) -> u64 {
        self.expansions_through(timeline, tick) as u64 + timeline.evaluated_through(tick)
    }

    pub(crate) fn total(&self, timeline: &Timeline) -> u64 {
        self.number(timeline, timeline.last_tick())
    }

    /// The tick of a step by its number, if it is recorded yet.
    pub(crate) fn tick(&self, timeline: &Timeline, number: u64) -> Option<u64> {
        if number > self.total(timeline) {
            return None;
        }
        let number_of = |index: usize| index as u64 + 1 + timeline.step(self.shown[index]).evaluated;
        let (mut expansions, mut high) = (0, self.shown.len());
        while expansions < high {
            let middle = expansions.midpoint(high);
            if number_of(middle) <= number { expansions = middle + 1 } else { high = middle }
        }
        Some(match expansions.checked_sub(1) {
            Some(last) if number_of(last) == number => timeline.step(self.shown[last]).tick,
            _ => timeline.tick_of_evaluation(number - expansions as u64),
        })
    }
}

impl Timeline {
    /// The tick at which the outermost macro body around `id` ended.
    fn end_of_bodies(&self, id: StepId) -> u64 {
        let outermost = std::iter::successors(Some(id), |id| self.host(*id)).last().unwrap_or(id);
        self.step(outermost).last_tick
    }

    /// How many evaluation steps of the program itself lie at or before `tick`.
    pub(crate) fn evaluated_through(&self, tick: u64) -> u64 {
        self.latest_step(tick)
            .map_or(tick, |id| self.step(id).evaluated + tick.saturating_sub(self.end_of_bodies(id)))
    }

    /// The tick of the program's evaluation step with this number, from 1.
    pub(crate) fn tick_of_evaluation(&self, number: u64) -> u64 {
        let before = self
            .steps()
            .partition_point(|step| step.evaluated < number)
            .checked_sub(1)
            .map(|index| StepId(index as u32));
        before.map_or(number, |id| self.end_of_bodies(id) + number - self.step(id).evaluated)
    }
}
