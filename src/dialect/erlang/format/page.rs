//! The text that a layout writes. Parts of a term are put off as steps, so a layout never recurses.

use crate::machine::{Fault, Outcome, reserve};
use crate::term::meter;

/// A layout may spend this much on indentation and failed tries, and `WASTE_PER_CHARACTER` more for
/// each character of the term. Past that, as in a term thousands of levels deep, its cost is quadratic.
const FREE_WASTE: usize = 4 << 20;
const WASTE_PER_CHARACTER: usize = 100;

enum Task<Step> {
    Text(String),
    Step(Step),
}

pub(crate) struct Page<Step> {
    out: String,
    /// The next task is last, but those from `own` on are still in the order in which they came.
    pending: Vec<Task<Step>>,
    own: usize,
    bytes: usize,
    /// Indentation is not counted.
    characters: usize,
    most_characters: usize,
    wasted: usize,
}

impl<Step> Page<Step> {
    /// The text that `take` writes for the step `first` and for each step that it puts off.
    pub(crate) fn write(
        first: Step,
        most_characters: usize,
        mut take: impl FnMut(&mut Self, Step) -> Outcome<()>,
    ) -> Outcome<String> {
        let (out, pending) = (String::new(), Vec::new());
        let mut page = Page { out, pending, own: 0, bytes: 0, characters: 0, most_characters, wasted: 0 };
        take(&mut page, first)?;
        loop {
            page.pending[page.own..].reverse();
            let Some(task) = page.pending.pop() else { return Ok(page.out) };
            page.own = page.pending.len();
            match task {
                Task::Text(text) => page.out += &text,
                Task::Step(step) => take(&mut page, step)?,
            }
        }
    }

    /// Leaves a place here for what a step will write.
    pub(crate) fn put_off(&mut self, step: Step) -> Outcome<()> {
        meter::charge(4);
        self.pending.push(Task::Step(step));
        reserve(self.pending.len(), 64)
    }

    pub(crate) fn text(&mut self, text: &str) -> Outcome<()> {
        self.characters += text.chars().count();
        if self.characters > self.most_characters {
            return Err(Fault::limit("the text is too long for its line"));
        }
        self.append(text)
    }

    pub(crate) fn new_line(&mut self, indent: usize) -> Outcome<()> {
        self.waste(indent)?;
        self.append("\n")?;
        self.append(&" ".repeat(indent))
    }

    /// Counts characters that are written or tried, but are no part of the term.
    pub(crate) fn waste(&mut self, characters: usize) -> Outcome<()> {
        self.wasted += characters;
        if self.wasted > FREE_WASTE + self.characters * WASTE_PER_CHARACTER {
            return Err(Fault::limit("the layout would be nearly all indentation"));
        }
        Ok(())
    }

    fn append(&mut self, text: &str) -> Outcome<()> {
        meter::charge(1 + text.len() / 16);
        self.bytes += text.len();
        reserve(self.bytes, 8)?;
        match self.pending[self.own..].last_mut() {
            None => self.out += text,
            Some(Task::Text(earlier)) => *earlier += text,
            Some(Task::Step(_)) => self.pending.push(Task::Text(text.to_owned())),
        }
        Ok(())
    }
}
