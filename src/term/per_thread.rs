//! A thread's own cells, for hot code. Unlike `LocalKey::get` and `set`, these are inlined.

use std::cell::Cell;
use std::thread::LocalKey;

/// A cell of plain data has no destructor, so it is there for as long as its thread.
pub(super) trait PerThread<T> {
    fn read(&'static self) -> T;
    fn write(&'static self, value: T);
}

impl<T: Copy + Default> PerThread<T> for LocalKey<Cell<T>> {
    #[inline(always)]
    fn read(&'static self) -> T {
        self.try_with(Cell::get).unwrap_or_default()
    }

    #[inline(always)]
    fn write(&'static self, value: T) {
        let _ = self.try_with(|cell| cell.set(value));
    }
}
