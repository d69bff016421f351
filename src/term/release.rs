//! Drops long chains of shared nodes in bounded stack space.

use std::any::Any;
use std::cell::{Cell, RefCell};

use super::per_thread::PerThread;

const NESTED_DROPS: u32 = 64;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static WAITING: Cell<bool> = const { Cell::new(false) };
    static QUEUE: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// Drops `value`, or queues it for the outermost call when drops are already nested deeply.
/// Every type that can form a chain hands its links to this from its `Drop`.
#[inline]
pub(crate) fn release<T: 'static>(value: T) {
    let depth = DEPTH.read();
    if depth >= NESTED_DROPS {
        return postpone(Box::new(value));
    }
    DEPTH.write(depth + 1);
    drop(value);
    if depth == 0 && WAITING.read() {
        drain();
    }
    DEPTH.write(depth);
}

#[cold]
fn postpone(value: Box<dyn Any>) {
    WAITING.set(true);
    // While the thread ends the queue may be gone; leaking is then the safe way out.
    let mut value = Some(value);
    if QUEUE.try_with(|queue| queue.borrow_mut().extend(value.take())).is_err() {
        std::mem::forget(value);
    }
}

#[cold]
fn drain() {
    while let Ok(Some(value)) = QUEUE.try_with(|queue| queue.borrow_mut().pop()) {
        drop(value);
    }
    WAITING.set(false);
}
