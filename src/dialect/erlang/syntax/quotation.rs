//! The form that stands for a piece of Erlang in a step: it has the piece's place, and prints as its text.

use crate::term::{Look, Origin, Pos, Term};

/// The characters that are kept of a long piece.
const LONGEST: usize = 72;

pub(crate) fn quote(text: &str, pos: Pos) -> Term {
    let words = text.split_whitespace().flat_map(|word| [" ", word]).skip(1);
    let mut characters = words.flat_map(str::chars);
    let mut line: String = characters.by_ref().take(LONGEST).collect();
    line.extend(characters.next().map(|_| '…'));
    let origin = Origin::source(pos);
    let rest = Term::cons_from(Term::text(line).with_origin(origin), Term::NIL, Look::Plain, origin);
    Term::cons_from(atom!(" erlang").with_origin(origin), rest, Look::Plain, origin)
}

/// The text of a form that `quote` made.
pub(crate) fn quoted_text(form: &Term) -> Option<&str> {
    form.nth(1).filter(|_| form.head() == Some(sym!(" erlang")))?.as_text()
}
