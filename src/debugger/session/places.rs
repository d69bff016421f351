//! Between code, steps and the source: where a form is written, and where it came from.

use super::{Excerpt, Session};
use crate::analysis;
use crate::debugger::{Form, Language, Position, Range, Source, StepKey};
use crate::term::{Pos, StepId};

/// The call that a step expands, and the call of the user's that led to it.
pub(crate) struct MacroCall {
    pub(crate) form: Form,
    pub(crate) place: Option<Range>,
}

/// One stage on a piece's way, with where to jump to see it.
pub(crate) struct Hop {
    pub(crate) text: String,
    pub(crate) step: Option<StepKey>,
    pub(crate) place: Option<Range>,
}

impl Session {
    pub(super) fn range(&self, pos: Option<Pos>) -> Option<Range> {
        Range::of(self.sources(), pos)
    }

    /// The opened file, or the expression if there is nothing else.
    pub(crate) fn main_source(&self) -> Option<Source> {
        self.context().file().or_else(|| self.context().expression.clone()).map(Source)
    }

    /// `None` for a file in another language, such as a header.
    pub(crate) fn language_of(&self, file: &Source) -> Option<Language> {
        let is_program = file.path().is_none_or(|path| Language::by_extension(path).is_some());
        (is_program || self.context().has_read(&file.0)).then(|| self.language())
    }

    /// The line of the main source's first form, which a licence may have pushed far down.
    pub(crate) fn first_line(&self) -> usize {
        let pos = self.timeline().form(0).and_then(|root| root.form.origin().pos());
        let found = self.main_source().zip(pos).filter(|(file, pos)| file.0.contains(*pos));
        found.map_or(1, |(file, pos)| file.line_of(file.0.offset(pos)))
    }

    /// Where a form is spelt out: in the program, or in a macro's template.
    pub(crate) fn place_of(&self, form: &Form) -> Option<Range> {
        self.range(form.term.origin().pos())
    }

    /// The last top-level form that begins by the end of some bytes, with the focus where they begin.
    pub(crate) fn written_at(&self, file: &Source, bytes: std::ops::Range<usize>) -> Option<Excerpt> {
        let (form, start) = (self.form_written_at(file.0.pos(bytes.end))?, Some(file.0.pos(bytes.start)));
        let (mut focus, mut inner) = (Vec::new(), &form);
        while let Some((index, part)) =
            inner.parts().enumerate().take_while(|it| it.1.origin().pos() <= start).last()
        {
            if inner.origin().pos() == start {
                break;
            }
            focus.push(index);
            inner = part;
        }
        Some(Excerpt { form: self.form(&form), focus, is_partial: false })
    }

    pub(crate) fn call_of(&self, step: StepKey) -> MacroCall {
        let step = self.timeline().step(step.0);
        MacroCall { form: self.form(&step.before), place: self.range(step.place) }
    }

    pub(crate) fn position_of(&self, step: StepKey) -> Position {
        Position(self.timeline().step(step.0).tick)
    }

    /// The last expansion step that began at or before the cursor.
    pub(crate) fn latest_step(&self) -> Option<StepKey> {
        self.timeline().latest_step(self.cursor).map(StepKey)
    }

    /// The top-level form that holds a step.
    pub(crate) fn form_around(&self, step: StepKey) -> Option<Form> {
        let index = self.timeline().forms_before(self.position_of(step).0).saturating_sub(1);
        self.timeline().form(index).map(|root| self.form(&root.form))
    }

    /// The way of a piece of code from the source: up to this step, unless it is seen as it was written.
    pub(crate) fn origin_of(&self, form: &Form, is_as_written: bool) -> Vec<Hop> {
        let until = self.latest_step().filter(|_| !is_as_written).map_or(0, |step| step.0.0 + 1);
        let hops = analysis::provenance(self.machine(), &form.term, Some(StepId(until))).into_iter();
        // A hidden macro that only passed the piece along is no more worth seeing here than elsewhere.
        let is_telling = |step: StepId| {
            self.numbering.rank(step).is_some()
                || form.term.origin().step() == Some(step)
                || self.timeline().step(step).before.is_same(&form.term)
        };
        let hops = hops.filter(|hop| !hop.is_predefined || hop.step.is_none_or(is_telling));
        hops.map(|hop| Hop { text: hop.text, step: hop.step.map(StepKey), place: self.range(hop.place) })
            .collect()
    }
}
