//! Finds the stretches of a sequence that repeat, so that each can be shown as one row.

use std::collections::VecDeque;

/// The most items in one turn.
const LONGEST_TURN: usize = 24;

/// How many turns stay in sight before a fold, and after it.
const BEFORE: usize = 2;
const AFTER: usize = 1;

/// A fold is worth it from this many turns and this many items.
const LEAST_TURNS: usize = 2;
const LEAST_ITEMS: usize = 6;

/// The items that a fold stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// The items in one turn.
    pub(crate) period: usize,
}

impl Run {
    pub(crate) fn turns(&self) -> usize {
        (self.end - self.start) / self.period
    }
}

/// Takes the items one at a time, each in constant time.
pub(super) struct RunFinder<K> {
    /// In order; they do not overlap.
    pub(super) runs: Vec<Run>,
    /// The latest first.
    recent: VecDeque<K>,
    /// For each period, how many of the latest items equal the one a period before them.
    matched: [usize; LONGEST_TURN],
    count: usize,
    /// Whether the last run goes on.
    is_open: bool,
}

impl<K> Default for RunFinder<K> {
    fn default() -> RunFinder<K> {
        RunFinder {
            runs: Vec::new(),
            recent: VecDeque::new(),
            matched: [0; LONGEST_TURN],
            count: 0,
            is_open: false,
        }
    }
}

impl<K: PartialEq> RunFinder<K> {
    pub(super) fn push(&mut self, key: K) {
        self.count += 1;
        match self.runs.last_mut().filter(|_| self.is_open) {
            Some(run) if self.recent.get(run.period - 1) == Some(&key) => {
                if self.count == run.end + (AFTER + 1) * run.period {
                    run.end += run.period;
                }
            }
            Some(_) => {
                (self.is_open, self.matched, self.recent) = (false, [0; LONGEST_TURN], VecDeque::new())
            }
            None => self.look_for_run(&key),
        }
        self.recent.truncate(LONGEST_TURN - 1);
        self.recent.push_front(key);
    }

    fn look_for_run(&mut self, key: &K) {
        for ((matched, earlier), period) in self.matched.iter_mut().zip(&self.recent).zip(1..) {
            *matched = if earlier == key { *matched + 1 } else { 0 };
            let folded = LEAST_ITEMS.div_ceil(period).max(LEAST_TURNS) * period;
            if *matched + period == folded + (BEFORE + AFTER) * period {
                let end = self.count - AFTER * period;
                self.runs.push(Run { start: end - folded, end, period });
                self.is_open = true;
                return;
            }
        }
    }

    /// The run whose fold holds an item.
    pub(super) fn run_at(&self, index: usize) -> Option<Run> {
        self.runs
            .get(self.runs.partition_point(|run| run.end <= index))
            .copied()
            .filter(|run| run.start <= index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text with each fold as its number of turns.
    fn folded(text: &str) -> String {
        let mut finder = RunFinder::default();
        text.chars().for_each(|letter| finder.push(letter));
        let shown = text.char_indices().map(|(index, letter)| match finder.run_at(index) {
            None => letter.to_string(),
            Some(run) if run.start == index => format!("[{}]", run.turns()),
            Some(_) => String::new(),
        });
        shown.collect()
    }

    #[test]
    fn whole_turns_fold_between_the_first_two_and_the_last() {
        assert_eq!(folded("xaaaaaaaay"), "xaaaaaaaay");
        assert_eq!(folded(&format!("x{}y", "a".repeat(100))), "xaa[97]ay");
        assert_eq!(folded(&format!("{}ab{}", "abc".repeat(20), "d".repeat(9))), "abcabc[17]abcabdd[6]d");
    }
}
