//! A piece of code or a value, which a front end can measure and print but not look into.

use crate::syntax::{Notation, pretty_onto, show, show_within, write_onto};
use crate::term::{Rewrite, Term};

#[derive(Clone)]
pub(crate) struct Form {
    pub(super) term: Term,
    pub(super) notation: &'static Notation,
}

impl Form {
    /// How many atoms and lists it has.
    pub(crate) fn size(&self) -> u32 {
        self.term.size()
    }

    /// On one line, with `'x` for `(quote x)`.
    pub(crate) fn text(&self) -> String {
        show(&self.term, self.notation)
    }

    /// The same, cut with `…` to about so many characters.
    pub(crate) fn text_within(&self, most: usize) -> String {
        show_within(&self.term, self.notation, most)
    }

    /// Adds it to `out` on one line, as the language's own writer would.
    pub(crate) fn write_onto(&self, out: &mut String) {
        write_onto(&self.term, self.notation, out);
    }

    pub(crate) fn lay_out_onto(&self, width: usize, out: &mut String) {
        pretty_onto(&self.term, self.notation, width, out);
    }

    pub(crate) fn laid_out(&self, width: usize) -> String {
        let mut text = String::new();
        self.lay_out_onto(width, &mut text);
        text
    }
}

/// A form without its hygienic aliases, which could not be read back.
pub(crate) fn unrenamed(form: &Term) -> Term {
    form.rewrite(|part| match part {
        Term::Symbol(name, origin) => Rewrite::Replace(Term::Symbol(name.plain(), *origin)),
        _ if part.size() > 1 => Rewrite::Enter(part.origin()),
        _ => Rewrite::Keep,
    })
}
