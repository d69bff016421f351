//! Counts the work done on terms, so that a library function pays fuel in proportion to its data
//! without keeping accounts itself. Walking a list and making any term are counted here already.

use std::cell::Cell;

use super::per_thread::PerThread;

/// The units in one unit of fuel, which is about one function call.
pub(crate) const UNITS_PER_FUEL: u64 = 32;

/// The most bytes that one value made by a library function may take.
pub(crate) const LARGEST_VALUE: usize = 512 << 20;

/// What a pair takes on the heap.
pub(crate) const PAIR_BYTES: usize = 64;

thread_local!(static UNITS: Cell<u64> = const { Cell::new(0) });

/// Counts `units` of work; one is about a step along a list.
#[inline]
pub(crate) fn charge(units: usize) {
    UNITS.write(reading().wrapping_add(units as u64));
}

/// Counts an allocation. The rate makes a budget of fuel a bound on memory too.
#[inline]
pub(crate) fn charge_bytes(bytes: usize) {
    charge(cost_of_bytes(bytes));
}

#[inline]
pub(crate) fn cost_of_bytes(bytes: usize) -> usize {
    bytes - bytes / 4
}

/// The running total. Only differences mean anything.
#[inline]
pub(crate) fn reading() -> u64 {
    UNITS.read()
}
