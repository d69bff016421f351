//! An edit that may mend an error, and how strongly the evidence speaks for it.

use super::quoting::{Datum, Mark, WrittenForm};
use crate::analysis::{Edit, Fix};
use crate::sorting::Sorting;
use crate::term::Pos;

#[derive(Clone)]
pub(super) struct Candidate {
    /// Only the order of weights matters. About 100 is near certainty, and below 25 is not worth a trial.
    pub(super) weight: i32,
    pub(super) fix: Fix,
    /// The slip that it takes the error for, and what that slip did.
    pub(super) cause: Pos,
    pub(super) reason: String,
}

impl Candidate {
    pub(super) fn new(weight: i32, title: String, edit: Edit, reason: String) -> Candidate {
        Candidate { weight, cause: edit.start, fix: Fix { title, edits: vec![edit] }, reason }
    }

    /// The same with more edits.
    pub(super) fn and(mut self, edits: impl IntoIterator<Item = Edit>) -> Candidate {
        self.fix.edits.extend(edits);
        self.fix.edits.order_by_key(|edit| (edit.start, edit.end));
        self.fix.edits.dedup();
        self
    }
}

impl WrittenForm {
    pub(super) fn add_mark(&self, datum: &Datum, mark: Mark) -> Edit {
        Edit { start: datum.pos, end: datum.pos, text: mark.text().into() }
    }

    /// Swaps a datum's mark for another or for none. That cannot be done to one written as a list.
    pub(super) fn change_mark(&self, datum: &Datum, new: Option<Mark>) -> Option<Edit> {
        self.replace(datum, datum.mark?.text(), new.map_or("", Mark::text))
    }

    /// Replaces the start of a datum's text, if that is `old` in either case.
    pub(super) fn replace(&self, datum: &Datum, old: &str, new: &str) -> Option<Edit> {
        let written = self.text_from(datum).get(..old.len()).filter(|it| it.eq_ignore_ascii_case(old))?;
        let text = if written == old { new.to_owned() } else { new.to_lowercase() };
        Some(Edit { start: datum.pos, end: self.file.pos(self.file.offset(datum.pos) + old.len()), text })
    }

    /// A datum's text without its mark, on one line and cut short.
    pub(super) fn excerpt(&self, datum: &Datum) -> String {
        const WIDTH: usize = 32;
        let bare = self.inside(datum).first().filter(|_| datum.mark.is_some()).unwrap_or(datum);
        let text = self.file.text().get(self.file.span(bare.pos)).unwrap_or_default();
        let words = text.split_whitespace().take(WIDTH).collect::<Vec<_>>().join(" ");
        match words.char_indices().nth(WIDTH) {
            Some((cut, _)) => format!("{}…", &words[..cut]),
            None => words,
        }
    }
}
