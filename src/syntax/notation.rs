//! What a dialect tells the reader, the printer and the layout about its written form.

use dashu_int::IBig;

use super::{Form, Rule};
use crate::term::{Origin, Term};

/// A datum, or the message that says why the text is none.
type Datum = Result<Term, String>;

pub(crate) struct Notation {
    /// The rule of `grammar.pest` that splits a text into tokens.
    pub(crate) tokens: Rule,
    /// The first for each kind of container is the one printed.
    pub(crate) brackets: &'static [Bracket],
    pub(crate) prefixes: &'static [(&'static str, Prefix)],
    pub(crate) has_dotted_pairs: bool,
    /// Whether a string is a list of code points. `write_atom` is handed such a list as a `Text`.
    pub(crate) strings_are_lists: bool,
    /// Reads any token that is no bracket, prefix or dot. The origin is for the parts of the result.
    pub(crate) read_atom: fn(&str, Origin) -> Datum,
    /// Writes anything but a container or an exact number.
    pub(crate) write_atom: fn(&Term, Style, &mut String),
    /// The one token that a programmer types for this list, if there is one.
    pub(crate) abbreviate: fn(&Term) -> Option<String>,
    /// How a list that starts with a symbol is indented, unless it is a plain call.
    pub(crate) form_of: fn(&Term) -> Option<&'static Form>,
    /// Symbols that belong to the item before them, and stay on its line.
    pub(crate) suffixes: &'static [&'static str],
}

pub(crate) struct Bracket {
    pub(crate) open: &'static str,
    pub(crate) close: &'static str,
    pub(crate) holds: Holds,
}

impl Bracket {
    pub(crate) const PARENTHESES: Bracket = Bracket { open: "(", close: ")", holds: Holds::List };
    pub(crate) const SQUARE: Bracket = Bracket { open: "[", close: "]", holds: Holds::List };
    pub(crate) const HASH: Bracket = Bracket { open: "#(", close: ")", holds: Holds::Tuple };
}

/// What the items between two brackets become.
#[derive(Clone, Copy)]
pub(crate) enum Holds {
    List,
    Tuple,
    /// Keys and values in turn.
    Map,
    Other(fn(Vec<Term>) -> Datum),
}

/// What a mark does to the datum after it.
#[derive(Clone, Copy)]
pub(crate) enum Prefix {
    /// Stands for a list of this symbol and the datum, also when it is shown.
    Abbreviates(&'static str),
    /// Comments it out.
    Skips,
    /// Says whether the atoms from here on are read in lower case.
    FoldsCase(bool),
    /// The origin is for the parts of the result.
    Converts(fn(Term, Origin) -> Datum),
}

/// Who a term is printed for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// As the dialect's own writer does it.
    Write,
    /// The same, with strings and characters bare.
    Display,
    /// As a programmer types it, and safe for a terminal.
    Show,
}

/// An integer that is an optional sign and then digits alone.
pub(crate) fn read_integer(text: &str, radix: u32) -> Option<Term> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.is_empty() || !(2..=36).contains(&radix) || !digits.chars().all(|c| c.is_digit(radix)) {
        return None;
    }
    match i64::from_str_radix(text, radix) {
        Ok(small) => Some(Term::int(small)),
        Err(_) => IBig::from_str_radix(text, radix).ok().map(Term::from),
    }
}

/// Marks are a byte or two, for which this is much quicker than a call to compare memory.
#[inline]
fn is_mark(mark: &str, token: &str) -> bool {
    mark.len() == token.len() && mark.bytes().zip(token.bytes()).all(|(a, b)| a.eq_ignore_ascii_case(&b))
}

impl Notation {
    /// The mark that abbreviates lists with this one's head, such as `'` for a quotation.
    pub(crate) fn mark_of(&self, list: &Term) -> Option<&'static str> {
        let head = list.head()?.name();
        let stands_for_head = |prefix: &Prefix| matches!(prefix, Prefix::Abbreviates(name) if *name == head);
        self.prefixes.iter().find(|(_, prefix)| stands_for_head(prefix)).map(|(mark, _)| *mark)
    }

    pub(super) fn bracket_opened_by(&self, token: &str) -> Option<&'static Bracket> {
        self.brackets.iter().find(|bracket| is_mark(bracket.open, token))
    }

    pub(super) fn is_closer(&self, token: &str) -> bool {
        self.brackets.iter().any(|bracket| is_mark(bracket.close, token))
    }

    pub(super) fn prefix(&self, token: &str) -> Option<(&'static str, Prefix)> {
        self.prefixes.iter().find(|(mark, _)| is_mark(mark, token)).copied()
    }
}
