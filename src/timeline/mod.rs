//! The recording of one run, and the way to any moment of it.
//!
//! A moment is a tick of the machine. Expansion steps are stored; everything else is replayed from
//! a checkpoint. Tick 0 is before anything has happened.

mod checkpoints;
mod hiding;
mod leftovers;
mod numbering;
mod patch;
mod revision;
mod view;

use std::rc::Rc;

pub(crate) use hiding::Hiding;
pub(crate) use leftovers::Leftovers;
pub(crate) use numbering::Numbering;
pub(crate) use patch::{find, part_at, patched, paths_where};
pub(crate) use revision::Revision;
pub(crate) use view::View;

use crate::machine::{Context, Failure, Log, Machine, Pause, Root, RootKind, Step};
use crate::term::{Origin, Pos, StepId};
use checkpoints::Checkpoints;

/// Calls' worth of work between two looks at the world: about a millisecond.
pub(crate) const SLICE: u64 = 16_000;

pub(crate) struct Timeline {
    /// Runs ahead and holds the log.
    recorder: Machine,
    checkpoints: Checkpoints,
    is_complete: bool,
    /// How many steps have ended, with no running one before them.
    settled: usize,
    /// Indexes into the log's roots.
    top_level: Vec<usize>,
    roots_seen: usize,
    /// `Context::reach` of the recorder alone.
    reach: usize,
    revisions: u32,
    empty: Log,
}

impl Timeline {
    pub(crate) fn new(context: Context) -> Timeline {
        let mut recorder = Machine::new(Rc::new(context));
        let checkpoints = Checkpoints::new(&mut recorder);
        Timeline {
            recorder,
            checkpoints,
            is_complete: false,
            settled: 0,
            top_level: Vec::new(),
            roots_seen: 0,
            reach: 0,
            revisions: 0,
            empty: Log::default(),
        }
    }

    /// Records one more slice, if there is one.
    pub(crate) fn record(&mut self) {
        self.record_watching(1, |_| {});
    }

    /// The same, in parts, after each of which `watch` sees the log.
    pub(crate) fn record_watching(&mut self, parts: u64, mut watch: impl FnMut(&Log)) {
        if self.is_complete {
            return;
        }
        let context = self.context().clone();
        context.reach.set(self.reach);
        context.memory.charge(|| {
            self.is_complete = (0..parts).any(|_| {
                let pause = self.recorder.run(u64::MAX, SLICE / parts);
                watch(self.recorder.log().unwrap_or(&self.empty));
                pause == Pause::Halted
            });
            self.reach = context.reach.get();
            if !self.is_complete {
                self.checkpoints.offer(&mut self.recorder, self.reach);
                self.guard_memory();
            }
        });
        let log = self.recorder.log().unwrap_or(&self.empty);
        self.settled +=
            log.steps[self.settled..].iter().take_while(|step| step.last_tick != u64::MAX).count();
        self.top_level.extend(
            (self.roots_seen..log.roots.len()).filter(|index| log.roots[*index].kind == RootKind::TopLevel),
        );
        self.roots_seen = log.roots.len();
    }

    /// Checkpoints keep garbage alive, so they go first. If that is not enough, the run ends.
    fn guard_memory(&mut self) {
        let context = self.recorder.context().clone();
        let is_expanding = self.log().steps.len() > self.settled + 1;
        // The system gives no memory for room that was never used.
        let steps = &self.log().steps;
        let used =
            context.memory.bytes().saturating_sub((steps.capacity() - steps.len()) * size_of::<Step>()) >> 20;
        self.checkpoints.fit(used, context.limits.memory, is_expanding);
        if let Some(fault) = context.memory_fault(used) {
            self.recorder.abandon(fault);
            self.is_complete = true;
        }
    }

    #[cfg(test)]
    pub(crate) fn record_all(&mut self) {
        while !self.is_complete {
            self.record();
        }
    }

    /// For a run that nobody steps back in. A checkpoint keeps alive all that the program has since
    /// linked to its data, such as every later cell of a queue or a stream.
    pub(crate) fn value_memory_over_replay(&mut self) {
        self.checkpoints.make_dispensable();
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The machine that holds the log.
    pub(crate) fn recording(&self) -> &Machine {
        &self.recorder
    }

    pub(crate) fn context(&self) -> &Rc<Context> {
        self.recorder.context()
    }

    pub(crate) fn log(&self) -> &Log {
        self.recorder.log().unwrap_or(&self.empty)
    }

    /// Takes the output so far, for a caller that will not go back in time.
    pub(crate) fn take_streams(&mut self) -> (String, Vec<std::ops::Range<usize>>) {
        self.recorder.take_streams()
    }

    /// The expansion steps that can be shown, hidden ones included.
    pub(crate) fn steps(&self) -> &[Step] {
        &self.log().steps[..self.settled]
    }

    pub(crate) fn step(&self, id: StepId) -> &Step {
        &self.log().steps[id.index()]
    }

    /// The last tick that can be shown.
    pub(crate) fn last_tick(&self) -> u64 {
        self.log().steps.get(self.settled).map_or(self.recorder.tick(), |running| running.tick - 1)
    }

    /// The top-level forms begun so far.
    pub(crate) fn forms(&self) -> impl DoubleEndedIterator<Item = &Root> + ExactSizeIterator {
        self.top_level.iter().map(|index| &self.log().roots[*index])
    }

    /// How many top-level forms began before `tick`.
    pub(crate) fn forms_before(&self, tick: u64) -> usize {
        self.top_level.partition_point(|index| self.log().roots[*index].tick < tick)
    }

    pub(crate) fn form(&self, index: usize) -> Option<&Root> {
        self.top_level.get(index).map(|index| &self.log().roots[*index])
    }

    /// The last step that began at or before `tick`.
    pub(crate) fn latest_step(&self, tick: u64) -> Option<StepId> {
        self.steps()
            .partition_point(|step| step.tick <= tick)
            .checked_sub(1)
            .map(|index| StepId(index as u32))
    }

    /// The expansion step that this tick is.
    pub(crate) fn step_at(&self, tick: u64) -> Option<StepId> {
        self.latest_step(tick).filter(|id| self.step(*id).tick == tick)
    }

    /// The step whose macro was running when `id` began.
    pub(crate) fn host(&self, id: StepId) -> Option<StepId> {
        self.log().roots[self.step(id).root.index()].host
    }

    /// The step whose result held the call of `id`, or else its host.
    pub(crate) fn enclosing(&self, id: StepId) -> Option<StepId> {
        self.step(id).parent.or_else(|| self.host(id))
    }

    /// The innermost step in whose macro's body this tick is.
    pub(crate) fn body_of(&self, tick: u64) -> Option<StepId> {
        let mut around = std::iter::successors(self.latest_step(tick), |id| self.host(*id));
        around.find(|id| self.step(*id).tick < tick && tick <= self.step(*id).last_tick)
    }

    /// Whether a step is where a fault arose, and not just one that the fault passed through.
    pub(crate) fn is_error(&self, id: StepId) -> bool {
        let lineage = self
            .step(id)
            .fault
            .as_ref()
            .map(|fault| fault.trace().and_then(|trace| trace.lineage.as_deref()));
        lineage
            .is_some_and(|lineage| lineage.is_none_or(|it| it.chain().find_map(|call| call.step) == Some(id)))
    }

    /// The tick at which a failure shows: that of the crash behind it, if there is one.
    pub(crate) fn tick_of_failure(&self, failure: &Failure) -> u64 {
        let raised = || failure.fault.first().trace().map_or(self.recorder.tick(), |trace| trace.tick);
        failure.step.map_or_else(raised, |id| self.step(id).tick)
    }

    /// Where the user would look for a piece of code: where it is written, or the call that made it.
    pub(crate) fn place_of(&self, origin: Origin) -> Option<Pos> {
        self.recorder.place_of(origin)
    }

    /// A machine stopped at `tick`, which is at most `last_tick`.
    pub(crate) fn machine_at(&mut self, tick: u64) -> Machine {
        self.checkpoints.replay_to(tick.min(self.recorder.tick()))
    }
}
