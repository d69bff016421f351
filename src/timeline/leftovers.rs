//! What is no longer needed of a recording. Freeing it takes long enough to be felt, so that can wait.

use std::rc::Rc;

use crate::machine::{Context, Log, Machine};
use crate::syntax::Bookmark;
use crate::term::Term;

/// A step shares terms with its form and with the expanded program. So few steps are freed together with
/// their share of those that all is still in the processor's cache.
const STEPS_OF_A_ROUND: usize = 64;

/// About a millisecond's worth.
const ROUNDS_AT_ONCE: usize = 16;

pub(crate) struct Leftovers {
    machines: Vec<Machine>,
    log: Log,
    forms: Vec<(Term, Bookmark)>,
    rounds: usize,
    /// It answers for the memory, so it goes last.
    _context: Rc<Context>,
}

fn free_a_share<T>(items: &mut Vec<T>, rounds: usize) {
    items.truncate(items.len() - items.len() / rounds);
}

impl Leftovers {
    /// `None` if memory is too short for them to wait.
    pub(super) fn new(
        machines: Vec<Machine>,
        log: Log,
        forms: Vec<(Term, Bookmark)>,
        context: Rc<Context>,
    ) -> Option<Leftovers> {
        let has_room = context.memory.bytes() >> 20 < context.limits.memory / 3;
        let rounds = log.steps.len().max(forms.len()).div_ceil(STEPS_OF_A_ROUND);
        has_room.then_some(Leftovers { machines, log, forms, rounds, _context: context })
    }

    /// Frees some, and says whether any are left.
    pub(crate) fn reduce(&mut self) -> bool {
        self.machines.clear();
        for _ in 0..ROUNDS_AT_ONCE.min(self.rounds) {
            free_a_share(&mut self.log.steps, self.rounds);
            free_a_share(&mut self.log.roots, self.rounds);
            free_a_share(&mut self.log.program, self.rounds);
            free_a_share(&mut self.forms, self.rounds);
            self.rounds -= 1;
        }
        self.rounds > 0
    }
}

impl Drop for Leftovers {
    fn drop(&mut self) {
        while self.reduce() {}
    }
}
