//! How much memory a run holds, apart from the rest of the process and the other runs.

use std::cell::Cell;

use super::{Context, Fault, allocator};

thread_local! {
    /// The sum of `charged` over this thread's accounts.
    static ALL_CHARGED: Cell<isize> = const { Cell::new(0) };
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
        let most = self.limits.memory;
        (mebibytes > most).then(|| {
            Fault::limit(format!("the program needs more than {most} MiB of memory"))
                .with_hint("--max-memory raises the limit")
        })
    }
}
