//! Finds a string's characters by their index. What was learnt of the last few long strings is kept,
//! so that one is found at a constant cost.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use crate::term::meter;

/// A string of fewer bytes is simply counted each time.
const LONG: usize = 128;

/// How many strings are remembered.
const RECENT: usize = 8;

/// How many characters lie between two whose offsets are kept.
const STRIDE: usize = 32;

struct Measured {
    /// Keeps the address from being used again.
    text: Weak<String>,
    count: usize,
    /// The offset of every `STRIDE`th character, unless each takes one byte.
    offsets: Vec<usize>,
}

thread_local! {
    /// Latest first.
    static MEASURED: RefCell<Vec<Measured>> = const { RefCell::new(Vec::new()) };
}

fn with_measured(text: &Rc<String>, answer: impl FnOnce(&Measured) -> usize) -> usize {
    let measure = || {
        let count = text.chars().count();
        let starts = text.char_indices().step_by(STRIDE).map(|(offset, _)| offset);
        let offsets = if count == text.len() { Vec::new() } else { starts.collect() };
        Measured { text: Rc::downgrade(text), count, offsets }
    };
    MEASURED.with_borrow_mut(|recent| {
        match recent.iter().position(|known| known.text.as_ptr() == Rc::as_ptr(text)) {
            Some(index) => recent[..=index].rotate_right(1),
            None => {
                meter::charge(text.len() / 32);
                recent.truncate(RECENT - 1);
                recent.insert(0, measure());
            }
        }
        answer(&recent[0])
    })
}

pub(super) fn character_count(text: &Rc<String>) -> usize {
    if text.len() < LONG { text.chars().count() } else { with_measured(text, |measured| measured.count) }
}

/// The byte at which a character starts. `index` is at most the number of characters.
pub(super) fn offset_of(text: &Rc<String>, index: usize) -> usize {
    let after =
        |start: usize, count| text[start..].char_indices().nth(count).map_or(text.len(), |it| start + it.0);
    if text.len() < LONG {
        return if text.is_ascii() { index } else { after(0, index) };
    }
    with_measured(text, |measured| match measured.offsets.get(index / STRIDE) {
        Some(start) => after(*start, index % STRIDE),
        None if index == measured.count => text.len(),
        None => index,
    })
}
