//! Fuel and stack budgets.
//!
//! The meter's readings depend a little on what is shared with a checkpoint, so they cannot decide
//! anything in a replay. The recording notes the *turn* (a call or an expansion step) at which it
//! ran out, and a replay runs out at that turn.

use std::cell::Cell;

use super::{Context, Endless, Fault, Flow, Machine, memory};
use crate::term::meter;

/// The fuel after which a macro's body is first watched for a loop, and then again each time.
const WATCH_INTERVAL: u64 = 500_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Recording,
    Replaying,
    Forked,
}

/// The bounds in force, to be put back when a macro body ends.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    deadline: u64,
    next_watch: u64,
    frames: usize,
}

/// The turns that need no more than `Budget::count_turn`.
#[derive(Clone, Copy)]
pub(super) struct FreeTurns {
    end: u64,
    last_reading: u64,
}

#[derive(Clone)]
pub(super) struct Budget {
    role: Role,
    turns: Cell<u64>,
    /// The meter's units spent up to the last pause; while running, the meter's offset from them.
    work: u64,
    allowance: Allowance,
    program_frames: usize,
    /// In a recording it is 0 while every turn is to be seen, and otherwise never.
    next_verdict: u64,
    next_preemption: u64,
    /// The meter's reading at which the machine pauses.
    slice_end: u64,
}

impl Budget {
    pub(super) fn recording() -> Budget {
        let allowance = Allowance { deadline: u64::MAX, next_watch: u64::MAX, frames: usize::MAX };
        let never = u64::MAX;
        Budget {
            role: Role::Recording,
            turns: Cell::new(0),
            work: 0,
            allowance,
            program_frames: usize::MAX,
            next_verdict: never,
            next_preemption: never,
            slice_end: never,
        }
    }

    pub(super) fn replaying(&self) -> Budget {
        Budget { role: Role::Replaying, ..self.clone() }
    }

    pub(super) fn recording_again(&self) -> Budget {
        Budget { role: Role::Recording, next_verdict: u64::MAX, ..self.clone() }
    }

    pub(super) fn forked() -> Budget {
        Budget { role: Role::Forked, ..Budget::recording() }
    }

    pub(super) fn resume(&mut self, context: &Context, fuel: u64) {
        self.slice_end = meter::reading().saturating_add(fuel.saturating_mul(meter::UNITS_PER_FUEL));
        self.work = self.work.wrapping_sub(meter::reading());
        self.program_frames = context.limits.stack.saturating_mul(4);
        self.find_next_verdict(context);
        memory::reserve_from((self.role != Role::Replaying).then_some(context));
    }

    pub(super) fn suspend(&mut self) {
        self.work = self.work();
        memory::reserve_from(None);
    }

    fn find_next_verdict(&mut self, context: &Context) {
        if self.role == Role::Replaying {
            let verdicts = context.verdicts.borrow();
            let next = verdicts.partition_point(|(turn, _)| *turn <= self.turns());
            self.next_verdict = verdicts.get(next).map_or(u64::MAX, |(turn, _)| *turn);
        }
    }

    /// Only right while the machine runs.
    #[inline]
    pub(super) fn work(&self) -> u64 {
        self.work.wrapping_add(meter::reading())
    }

    pub(super) fn turns(&self) -> u64 {
        self.turns.get()
    }

    #[inline]
    pub(super) fn is_slice_spent(&self) -> bool {
        meter::reading() > self.slice_end
    }

    /// A run with no bound on its fuel has no slices, and goes on.
    pub(super) fn end_slice(&mut self) {
        if self.slice_end != u64::MAX {
            self.slice_end = 0;
        }
    }

    #[inline]
    fn is_due(&self, turn: u64, frames: usize) -> bool {
        (turn >= self.next_verdict.min(self.next_preemption))
            | (frames > self.allowance.frames.min(self.program_frames))
            | (self.work() > self.allowance.deadline)
    }

    /// Good while the bounds stay as they are, and the stack is within `frames`.
    #[inline]
    pub(super) fn free_turns(&self, frames: usize) -> FreeTurns {
        let has_room = frames <= self.allowance.frames.min(self.program_frames);
        let left = self.allowance.deadline.checked_sub(self.work()).filter(|_| has_room);
        FreeTurns {
            end: left.map_or(0, |_| self.next_verdict.min(self.next_preemption)),
            last_reading: meter::reading().saturating_add(left.unwrap_or(0)).min(self.slice_end),
        }
    }

    #[inline]
    pub(super) fn is_next_turn_among(&self, free: FreeTurns) -> bool {
        self.turns() + 1 < free.end && meter::reading() <= free.last_reading
    }

    #[inline]
    pub(super) fn count_turn(&self) {
        self.turns.set(self.turns() + 1);
    }

    /// Counts a turn, and says whether anything may be due.
    #[inline]
    pub(super) fn take_turn(&mut self, frames: usize) -> bool {
        self.count_turn();
        self.is_due(self.turns(), frames)
    }

    /// Allows at most `fuel` and `frames` from now on, and returns the bounds to restore.
    #[inline]
    pub(super) fn tighten(&mut self, fuel: u64, frames: usize) -> Allowance {
        let before = self.allowance;
        let deadline = self.work().saturating_add(fuel.saturating_mul(meter::UNITS_PER_FUEL));
        let next_watch = self.work().saturating_add(WATCH_INTERVAL * meter::UNITS_PER_FUEL);
        self.allowance = Allowance { deadline, next_watch, frames: before.frames.min(frames) };
        before
    }

    pub(super) fn restore(&mut self, allowance: Allowance) {
        self.allowance = allowance;
    }

    pub(super) fn is_time_to_watch(&mut self) -> bool {
        let is_time = self.role == Role::Recording && self.work() > self.allowance.next_watch;
        if is_time {
            self.allowance.next_watch = self.work().saturating_add(WATCH_INTERVAL * meter::UNITS_PER_FUEL);
        }
        is_time
    }

    /// Only for a recording.
    pub(super) fn see_every_turn(&mut self, is_wanted: bool) {
        self.next_verdict = if is_wanted { 0 } else { u64::MAX };
    }

    /// Gives up the fuel that is left.
    pub(super) fn forfeit(&mut self) {
        self.allowance.deadline = 0;
    }
}

impl Machine {
    /// The fault for a budget that this turn passed.
    #[cold]
    pub(super) fn overdraft(&mut self) -> Option<Fault> {
        let frames = self.stack.len();
        if frames > self.budget.allowance.frames {
            return Some(Fault::endless(Endless::Stack));
        }
        if frames > self.budget.program_frames {
            let most = self.budget.program_frames;
            let fault = Fault::limit(format!("the recursion is more than {most} frames deep"));
            return Some(
                fault.with_hint("look for a missing base case, or raise the limit with --max-stack"),
            );
        }
        self.verdict((self.budget.work() > self.budget.allowance.deadline).then_some(Endless::Fuel))
    }

    /// Takes what the meter says about this turn when recording, and what it said when replaying.
    pub(super) fn verdict(&mut self, measured: Option<Endless>) -> Option<Fault> {
        let turn = self.budget.turns();
        let verdict = match self.budget.role {
            Role::Forked => measured,
            Role::Recording => {
                measured.inspect(|how| self.context.verdicts.borrow_mut().push((turn, how.clone())))
            }
            Role::Replaying if turn < self.budget.next_verdict => None,
            Role::Replaying => {
                self.budget.find_next_verdict(&self.context);
                self.context.verdicts.borrow().iter().find(|(at, _)| *at == turn).map(|(_, how)| how.clone())
            }
        };
        verdict.map(Fault::endless)
    }

    /// Counts a turn of a loop that makes no call, so that budgets stop it too.
    pub(crate) fn take_turn(&mut self) -> Result<(), Fault> {
        meter::charge(16);
        if self.budget.take_turn(self.stack.len()) { self.overdraft().map_or(Ok(()), Err) } else { Ok(()) }
    }

    /// A turn at which the budgets are asked as if so many bytes had been made.
    pub(super) fn take_turn_ahead_of(&mut self, bytes: usize) -> Result<(), Fault> {
        let cost = meter::cost_of_bytes(bytes) as u64;
        self.budget.work = self.budget.work.wrapping_add(cost);
        let outcome = self.take_turn();
        self.budget.work = self.budget.work.wrapping_sub(cost);
        outcome
    }

    /// Whether this machine was made by `fork`.
    pub(crate) fn is_forked(&self) -> bool {
        self.budget.role == Role::Forked
    }

    /// Runs `task` and what it leads to within `fuel`; past that it faults with `Endless::Fuel`.
    pub(crate) fn within(&mut self, fuel: u64, task: impl FnOnce(&mut Machine) -> Flow) -> Flow {
        let before = self.budget.tighten(fuel, usize::MAX);
        self.finally(move |machine| machine.budget.restore(before));
        task(self)
    }

    /// Like `within`, but for whatever runs in any process, until it is called again.
    pub(crate) fn limit_work(&mut self, fuel: Option<u64>) {
        self.budget.allowance.deadline = u64::MAX;
        fuel.into_iter().for_each(|fuel| _ = self.budget.tighten(fuel, usize::MAX));
    }

    /// Asks for `Dialect::preempt` after this many calls, or for none.
    pub(crate) fn preempt_after(&mut self, calls: Option<u64>) {
        self.budget.next_preemption = calls.map_or(u64::MAX, |calls| self.budget.turns() + calls.max(2));
    }

    /// Whether `preempt_after` has asked for a preemption that is still to come.
    pub(crate) fn is_preemptible(&self) -> bool {
        self.budget.next_preemption != u64::MAX
    }

    /// Whether the stack may be swapped for another process's. In a macro body or a muted task it
    /// may not: its frames put back state that the whole machine shares.
    pub(crate) fn can_switch(&self) -> bool {
        !self.muted && self.expansion.running().is_none()
    }

    /// Where the stack cannot be swapped, the time is up again a little later.
    pub(super) fn preemption_is_due(&mut self) -> bool {
        if self.budget.turns() < self.budget.next_preemption {
            return false;
        }
        let is_due = self.can_switch();
        self.preempt_after((!is_due).then_some(64));
        is_due
    }

    /// Calls' worth of work done so far. Only right while the machine is paused.
    pub(crate) fn fuel_spent(&self) -> u64 {
        self.budget.work / meter::UNITS_PER_FUEL
    }
}
