//! Finds a string's characters by their index. What was learnt of the last few long strings is kept,
//! so that a loop over their indexes stays linear.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use crate::term::meter;

/// A string of fewer bytes is simply counted each time.
const LONG: usize = 128;

/// How many strings are remembered.
const RECENT: usize = 8;

struct Measured {
    /// Keeps the address from being used again.
    text: Weak<String>,
    count: usize,
    /// The index that was last asked for, and its offset.
    cursor: (usize, usize),
}

thread_local! {
    /// Latest first.
    static MEASURED: RefCell<Vec<Measured>> = const { RefCell::new(Vec::new()) };
}

fn with_measured(text: &Rc<String>, answer: impl FnOnce(&mut Measured) -> usize) -> usize {
    let measure = || Measured { text: Rc::downgrade(text), count: text.chars().count(), cursor: (0, 0) };
    if text.len() < LONG {
        return answer(&mut measure());
    }
    MEASURED.with_borrow_mut(|recent| {
        match recent.iter().position(|known| known.text.as_ptr() == Rc::as_ptr(text)) {
            Some(index) => recent[..=index].rotate_right(1),
            None => {
                meter::charge(text.len() / 32);
                recent.truncate(RECENT - 1);
                recent.insert(0, measure());
            }
        }
        answer(&mut recent[0])
    })
}

pub(super) fn character_count(text: &Rc<String>) -> usize {
    with_measured(text, |measured| measured.count)
}

/// The byte at which a character starts. `index` is at most the number of characters.
pub(super) fn offset_of(text: &Rc<String>, index: usize) -> usize {
    with_measured(text, |measured| {
        if measured.count == text.len() {
            return index;
        }
        let (known, offset) = if index < measured.cursor.0 / 2 { (0, 0) } else { measured.cursor };
        meter::charge(index.abs_diff(known) / 16);
        let found = if index >= known {
            offset + text[offset..].chars().take(index - known).map(char::len_utf8).sum::<usize>()
        } else {
            offset - text[..offset].chars().rev().take(known - index).map(char::len_utf8).sum::<usize>()
        };
        measured.cursor = (index, found);
        found
    })
}
