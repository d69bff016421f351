//! The allocator: mimalloc, with a count of the bytes that each thread holds.
//!
//! This is the crate's only `unsafe`. `docs/performance.md` has what it gains over the same thing
//! made of ready crates, which ask for alignment at every call.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

use libmimalloc_sys as mi;

/// Every block of mimalloc's is aligned for a word.
const NATURAL_ALIGNMENT: usize = align_of::<usize>();

// It has no destructor and no lazy start, so to use it never allocates and never fails.
thread_local!(static HELD: Cell<isize> = const { Cell::new(0) });

/// The bytes that this thread has allocated and not freed; 0 if another allocator is in use.
pub(crate) fn held_by_thread() -> isize {
    HELD.get()
}

#[inline(always)]
fn count(bytes: isize) {
    let _ = HELD.try_with(|held| held.set(held.get().wrapping_add(bytes)));
}

/// A block that could not be had is not counted.
#[inline(always)]
fn counted(block: *mut std::ffi::c_void, bytes: isize) -> *mut u8 {
    if !block.is_null() {
        count(bytes);
    }
    block.cast()
}

/// The `macrowalk` command's allocator. As the `#[global_allocator]` of a program that uses the library,
/// it makes expansion faster and each expansion's memory limit exact. Without it, the growth of the
/// whole process counts towards that limit.
pub struct Allocator;

// SAFETY: each method hands its arguments to the mimalloc function with the same contract. The
// functions that take no alignment are used only for layouts that need no more than a word's.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let block = match layout.align() {
            ..=NATURAL_ALIGNMENT => unsafe { mi::mi_malloc(layout.size()) },
            alignment => unsafe { mi::mi_malloc_aligned(layout.size(), alignment) },
        };
        counted(block, layout.size() as isize)
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        counted(unsafe { mi::mi_zalloc_aligned(layout.size(), layout.align()) }, layout.size() as isize)
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let moved = unsafe { mi::mi_realloc_aligned(block.cast(), size, layout.align()) };
        counted(moved, size as isize - layout.size() as isize)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { mi::mi_free(block.cast()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[global_allocator]
    static ALLOCATOR: Allocator = Allocator;

    #[test]
    fn blocks_are_aligned_and_counted_until_they_are_freed() {
        #[repr(align(64))]
        struct Line;
        let before = held_by_thread();
        let mut bytes = vec![0_u8; 100];
        bytes.reserve_exact(900);
        let lines: [_; 8] = std::array::from_fn(|_| Box::new((Line, 0_u8)));
        assert_eq!(held_by_thread() - before, 1000 + 8 * 64);
        assert!(lines.iter().all(|line| std::ptr::from_ref(&**line).addr() % 64 == 0));
        drop((bytes, lines));
        assert_eq!(held_by_thread(), before);
    }
}
