//! A piece of code or a value, which a front end can print and take apart by paths.

use super::{Source, StepKey};
use crate::syntax::{Notation, pretty, pretty_onto, show, show_within, write_onto};
use crate::term::{Look, Maker, Rewrite, Term};
use crate::timeline::{part_at, patched};

/// How much of a map's key names its value.
const KEY_WIDTH: usize = 80;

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

    fn like(&self, term: Term) -> Form {
        Form { term, notation: self.notation }
    }

    /// The name that it is or calls, if any.
    pub(crate) fn name(&self) -> String {
        self.term.as_name().unwrap_or_else(|| self.term.head_name()).to_string()
    }

    /// A path is the index of a part at each level.
    pub(crate) fn part(&self, path: &[usize]) -> Option<Form> {
        part_at(&self.term, path).map(|part| self.like(part.clone()))
    }

    pub(crate) fn with_part(&self, path: &[usize], part: &Form) -> Form {
        self.like(patched(&self.term, vec![(path.to_vec(), part.term.clone())]))
    }

    /// The step that generated it.
    pub(crate) fn maker(&self) -> Option<StepKey> {
        self.term.origin().step().map(StepKey)
    }

    /// Whether it was read or generated, and is not just data.
    pub(crate) fn is_code(&self) -> bool {
        self.term.origin().maker() != Maker::Fresh
    }

    /// Whether a name is among its first parts.
    pub(crate) fn mentions(&self, name: &Form) -> bool {
        self.term.descendants().take(200).any(|part| *part == name.term)
    }

    pub(crate) fn has_origin_of(&self, other: &Form) -> bool {
        self.term.origin() == other.term.origin()
    }

    pub(crate) fn starts_on(&self, file: &Source, line: usize) -> bool {
        self.term
            .origin()
            .pos()
            .is_some_and(|pos| file.0.contains(pos) && file.line_of(file.0.offset(pos)) == line)
    }

    /// Without its hygienic aliases, which could not be read back.
    pub(crate) fn readable(&self) -> Form {
        self.like(self.term.rewrite(|part| match part {
            Term::Symbol(name, origin) => Rewrite::Replace(Term::Symbol(name.plain(), *origin)),
            _ if part.size() > 1 => Rewrite::Enter(part.origin()),
            _ => Rewrite::Keep,
        }))
    }

    /// The items of a list or a tuple by their numbers from 1, or the values of a map by their keys.
    pub(crate) fn members(&self) -> Box<dyn Iterator<Item = (String, Form)> + '_> {
        match self.term.as_map() {
            Some(map) => Box::new(map.iter().map(|(key, value)| {
                (self.like(key.clone()).text_within(KEY_WIDTH), self.like(value.clone()))
            })),
            None => Box::new(
                self.term
                    .parts()
                    .zip(1_usize..)
                    .map(|(part, number)| (number.to_string(), self.like(part.clone()))),
            ),
        }
    }

    /// A string counts as one value, even where it is a list.
    pub(crate) fn member_count(&self) -> usize {
        let parts = if self.term.look() == Look::String { 0 } else { self.term.parts().count() };
        if self.term.as_map().is_some() { parts / 2 } else { parts }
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
        pretty(&self.term, self.notation, width)
    }
}
