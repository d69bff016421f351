//! Classes for colouring source text as it stands, whether or not it reads.

use std::ops::Range;

use super::tokens::{Kind, Tokens};
use super::{Bracket, Class, Holds, Notation, Operator};
use crate::term::{Look, Origin, Term};

/// The bytes and class of each token from `start`, which must be between tokens. A comment has no class.
pub(crate) fn highlight<'a>(
    text: &'a str,
    start: usize,
    notation: &'a Notation,
) -> impl Iterator<Item = (Range<usize>, Option<Class>)> + 'a {
    let mut tokens = Tokens::new(notation.tokens, start);
    let mut is_first_item = false;
    std::iter::from_fn(move || {
        let token = tokens.next(text)?;
        let spelling = &text[token.bytes()];
        let class = match token.kind {
            Kind::Comment => return Some((token.bytes(), None)),
            Kind::Unclosed => Class::String,
            Kind::Stray => Class::Punctuation,
            Kind::Code => class_of(spelling, is_first_item, notation),
        };
        is_first_item =
            matches!(notation.bracket_opened_by(spelling), Some(Bracket { holds: Holds::List, .. }));
        Some((token.bytes(), Some(class)))
    })
}

fn class_of(token: &str, is_first_item: bool, notation: &Notation) -> Class {
    if token == "." || notation.is_closer(token) || notation.bracket_opened_by(token).is_some() {
        return Class::Punctuation;
    } else if notation.prefix(token).is_some() {
        return Class::Quote;
    }
    match (notation.read_atom)(token, Origin::FRESH) {
        Ok(head @ Term::Symbol(..)) if is_first_item => match (notation.form_of)(&list![head]) {
            Some(form) if form.operator == Operator::Keyword => Class::Keyword,
            _ => Class::Head,
        },
        Ok(string) if string.look() == Look::String => Class::String,
        Ok(Term::Pair(_)) => Class::Head,
        Ok(atom) => Class::of_atom(&atom),
        Err(_) => Class::Symbol,
    }
}
