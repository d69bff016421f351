//! How much memory a run holds, apart from the rest of the process and the other runs; and refusing a value
//! before it is made, if the run cannot afford it.

use std::cell::Cell;

use super::fault::Shortage;
use super::{Context, Fault, Outcome, allocator};
use crate::term::{Term, meter};

/// A value of no more bytes is left to the look at the memory after each slice.
const SMALL: usize = 1 << 20;

/// So many pairs are paid for before they are made.
const MANY_PAIRS: usize = 1 << 18;

thread_local! {
    /// The sum of `charged` over this thread's accounts.
    static ALL_CHARGED: Cell<isize> = const { Cell::new(0) };
    /// While a machine runs that is no replay: the bytes that it may still take, and `Limits::memory`.
    static ROOM: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
    static IS_PAID: Cell<bool> = const { Cell::new(false) };
}

/// The bytes that this thread has allocated and not freed. Only our `Allocator` counts them;
/// under another, the size of the process has to do.
fn held() -> isize {
    match allocator::held_by_thread() {
        0 => memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as isize),
        counted => counted,
    }
}

fn uncharged() -> isize {
    held() - ALL_CHARGED.get()
}

/// A run answers for what grows while it records, and for what has grown since its start while no
/// run was recording.
pub(crate) struct MemoryAccount {
    charged: Cell<isize>,
    uncharged_at_start: isize,
}

impl MemoryAccount {
    pub(super) fn open() -> MemoryAccount {
        MemoryAccount { charged: Cell::new(0), uncharged_at_start: uncharged() }
    }

    /// What `work` allocates and frees is this account's alone. Calls do not nest.
    pub(crate) fn charge<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = held();
        let result = work();
        let growth = held() - before;
        self.charged.set(self.charged.get() + growth);
        ALL_CHARGED.set(ALL_CHARGED.get() + growth);
        result
    }

    pub(crate) fn bytes(&self) -> usize {
        (self.charged.get() + uncharged() - self.uncharged_at_start).max(0) as usize
    }
}

impl Drop for MemoryAccount {
    fn drop(&mut self) {
        ALL_CHARGED.set(ALL_CHARGED.get() - self.charged.get());
    }
}

impl Context {
    /// The fault for a run that holds so many mebibytes, if that is past `Limits::memory`.
    pub(crate) fn memory_fault(&self, mebibytes: usize) -> Option<Fault> {
        (mebibytes > self.limits.memory).then(|| out_of_memory(self.limits.memory))
    }
}

fn out_of_memory(limit: usize) -> Fault {
    Fault::limit(format!("the program needs more than {limit} MiB of memory"))
        .with_hint("--max-memory raises the limit")
}

/// Holds `reserve` to what is left of a run's memory, or to no run's.
pub(super) fn reserve_from(run: Option<&Context>) {
    let room = |run: &Context| run.limits.memory.saturating_mul(1 << 20).saturating_sub(run.memory.bytes());
    ROOM.set(run.map(|run| (room(run), run.limits.memory)));
}

/// Refuses to make `count` things of `bytes` each if they would pass the limit on one value, or that on
/// the run's memory. A function whose result can be far larger than its arguments calls this first.
#[inline]
pub(crate) fn reserve(count: usize, bytes: usize) -> Outcome<()> {
    if count.saturating_mul(bytes) <= SMALL { Ok(()) } else { reserve_much(count.saturating_mul(bytes)) }
}

#[cold]
fn reserve_much(bytes: usize) -> Outcome<()> {
    require_one_value(bytes)?;
    match ROOM.get() {
        Some((room, limit)) if bytes > room => {
            Err(out_of_memory(limit).with_shortage(Some(Shortage::Memory)))
        }
        _ => Ok(()),
    }
}

/// Refuses what would pass the limit on one value, if it were made.
pub(crate) fn require_one_value(bytes: usize) -> Outcome<()> {
    if bytes <= meter::LARGEST_VALUE {
        return Ok(());
    }
    let most = meter::LARGEST_VALUE >> 20;
    Err(Fault::limit(format!("the result would take more than {most} MiB, the limit for one value")))
}

/// A harmless built-in that copies these lists calls this first. A loop that doubles a list is then
/// stopped before the copy that passes its fuel, which would take as much memory as all before it.
#[inline]
pub(crate) fn pay_for_copies(lists: &[Term]) -> Outcome<()> {
    if lists.iter().map(|list| list.size() as usize).sum::<usize>() < MANY_PAIRS || IS_PAID.get() {
        return Ok(());
    }
    let mut pairs = 0;
    for list in lists {
        pairs += list.items().count();
        require_one_value(pairs * meter::PAIR_BYTES)?;
    }
    let unpaid = Shortage::Unpaid(pairs * meter::PAIR_BYTES);
    if pairs < MANY_PAIRS {
        return Ok(());
    }
    Err(Fault::limit("these lists are too long to be joined in a guard").with_shortage(Some(unpaid)))
}

/// Makes a call again whose copies are now paid for.
pub(super) fn paid<T>(call: impl FnOnce() -> T) -> T {
    IS_PAID.set(true);
    let result = call();
    IS_PAID.set(false);
    result
}
