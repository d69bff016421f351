//! How one node is spelt: the choices that printing on one line and laying out have in common.

use std::fmt::Write;

use dashu_base::BitTest;

use super::escape::is_control;
use super::{Bracket, Holds, Notation, Prefix, Style};
use crate::term::{Look, Symbol, Term};

pub(super) enum Shape<'a> {
    Atom,
    /// A list that is shown as a string.
    String(String),
    /// A list that is shown as one token.
    Token(String),
    /// A list of two that is shown as a mark and its second item.
    Prefixed(&'static str, &'a Term),
    Container(&'static Bracket),
}

#[derive(Clone, Copy)]
pub(super) struct Speller<'n> {
    pub(super) notation: &'n Notation,
    pub(super) style: Style,
    /// An atom longer than this may be spelt from its start alone, but still comes out longer.
    pub(super) limit: usize,
}

impl Speller<'_> {
    #[inline]
    pub(super) fn shape<'a>(&self, term: &'a Term) -> Shape<'a> {
        let bracket = |wanted: fn(Holds) -> bool| {
            let known = self.notation.brackets.iter().find(|bracket| wanted(bracket.holds));
            Shape::Container(known.unwrap_or(&Bracket::HASH))
        };
        match term {
            Term::Pair(_) if self.style == Style::Show => self.shape_as_typed(term),
            Term::Pair(_) => Shape::Container(&Bracket::PARENTHESES),
            Term::Tuple(_) => bracket(|holds| matches!(holds, Holds::Tuple)),
            Term::Map(_) => bracket(|holds| matches!(holds, Holds::Map)),
            Term::Nil(Look::String, _) if self.style == Style::Show && self.notation.strings_are_lists => {
                Shape::String(String::new())
            }
            _ => Shape::Atom,
        }
    }

    fn shape_as_typed<'a>(&self, list: &'a Term) -> Shape<'a> {
        if let Some(text) = self.string(list) {
            Shape::String(text)
        } else if let Some((mark, operand)) = self.prefixed(list) {
            Shape::Prefixed(mark, operand)
        } else {
            (self.notation.abbreviate)(list).map_or(Shape::Container(&Bracket::PARENTHESES), Shape::Token)
        }
    }

    fn prefixed<'a>(&self, list: &'a Term) -> Option<(&'static str, &'a Term)> {
        let [_, operand] = list.exactly()?;
        let (mark, prefixes) = (self.notation.mark_of(list)?, self.notation.prefixes);
        // A comma before the symbol `@x` would read as another mark.
        let fuses = |(longer, _): &(&str, Prefix)| {
            let rest = longer.strip_prefix(mark).filter(|rest| !rest.is_empty());
            rest.zip(operand.as_name()).is_some_and(|(rest, name)| name.starts_with(rest))
        };
        (!prefixes.iter().any(fuses)).then_some((mark, operand))
    }

    /// The mark, if the rest of a list was typed as a dot and a prefixed datum: `(a . ,b)`.
    #[inline]
    pub(super) fn prefixed_tail(&self, rest: &Term) -> Option<&'static str> {
        if self.style != Style::Show {
            return None;
        }
        // Only a mark has the same place as the list that it starts.
        let pos = rest.origin().pos()?;
        (rest.car()?.origin().pos() == Some(pos)).then(|| self.prefixed(rest))?.map(|(mark, _)| mark)
    }

    fn string(&self, list: &Term) -> Option<String> {
        let first = list.car().filter(|first| self.notation.strings_are_lists && first.is_integer())?;
        let was_string = list.look() == Look::String;
        if !was_string && first.origin().written_at().is_some() {
            return None;
        }
        let mut items = list.items();
        let codes = items.by_ref().take(self.limit.saturating_add(1)).map(Term::as_code_point);
        let text = codes.collect::<Option<String>>()?;
        let is_proper = items.rest().is_nil() || items.rest().is_pair();
        (is_proper && (was_string || looks_like_text(&text))).then_some(text)
    }

    pub(super) fn push_string(&self, text: String, out: &mut String) {
        (self.notation.write_atom)(&Term::text(text), self.style, out);
    }

    /// Spells a container as `(head …)`.
    pub(super) fn push_folded(&self, container: &Term, bracket: &Bracket, out: &mut String) {
        out.push_str(bracket.open);
        if let Some(head @ Term::Symbol(..)) = container.part(0) {
            self.push_atom(head, out);
            out.push(' ');
        }
        out.extend(["…", bracket.close]);
    }

    #[inline]
    pub(super) fn push_atom(&self, term: &Term, out: &mut String) {
        match term {
            Term::Symbol(symbol, _) if symbol.write_if_word(out) => {}
            Term::Int(value, _) => out.push_str(itoa::Buffer::new().format(*value)),
            _ => self.push_rare_atom(term, out),
        }
    }

    fn push_rare_atom(&self, term: &Term, out: &mut String) {
        // Writing to a `String` cannot fail.
        let _ = match term {
            Term::Big(value, _) if value.bit_len() / 64 > self.limit => {
                write!(out, "…{}-bit-integer…", value.bit_len())
            }
            Term::Big(value, _) => write!(out, "{value}"),
            Term::Ratio(value, _)
                if (value.numerator().bit_len() + value.denominator().bit_len()) / 64 > self.limit =>
            {
                write!(out, "…/…")
            }
            Term::Ratio(value, _) => write!(out, "{value}"),
            _ => {
                return (self.notation.write_atom)(
                    self.stand_in(term).as_ref().unwrap_or(term),
                    self.style,
                    out,
                );
            }
        };
    }

    /// What is spelt in place of an alias, or of an atom that is too long.
    fn stand_in(&self, term: &Term) -> Option<Term> {
        match term {
            Term::Symbol(symbol, _) if self.style == Style::Show => {
                let (_, mark) = symbol.renames().filter(|(_, mark)| mark & Symbol::UNSHOWN == 0)?;
                let subscript = |digit: char| char::from_u32(u32::from('₀') + digit.to_digit(10)?);
                let mark: String =
                    (mark & Symbol::NUMBER).to_string().chars().filter_map(subscript).collect();
                Some(Term::symbol(&format!("{symbol}{mark}")))
            }
            Term::Text(text, _) if text.len() > self.limit => {
                text.char_indices().nth(self.limit).map(|(end, _)| Term::text(&text[..end]))
            }
            Term::Bits(bits, _) => {
                let from = self.limit.saturating_mul(4);
                let starts_character = |byte: &u8| byte & 0xc0 != 0x80;
                let ahead = bits.bytes().get(from..)?.iter().take(4).position(starts_character);
                bits.slice(0, (from + ahead.unwrap_or(0)) * 8).map(Term::from)
            }
            _ => None,
        }
    }
}

/// Nearly every number is some character, so a list counts as text only if it is mostly ASCII.
fn looks_like_text(text: &str) -> bool {
    let length = text.chars().count();
    length >= 2
        && text.chars().all(|c| !is_control(c) || matches!(c, '\n' | '\t' | '\r'))
        && text.chars().filter(|c| !c.is_ascii()).count() * 3 <= length
        && text.contains(|c| !is_control(c))
}
