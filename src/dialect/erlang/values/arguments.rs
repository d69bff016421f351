//! Reading a built-in's arguments, and the errors that Erlang raises for wrong ones.

pub(crate) use super::errors::{badarg, tagged};
use crate::machine::{Fault, Outcome};
use crate::term::{Map, Term};

pub(crate) fn badarith() -> Fault {
    Fault::error(atom!("badarith"))
}

/// What a library function written in Erlang raises for an argument that it does not expect.
pub(crate) fn no_clause() -> Fault {
    Fault::error(atom!("function_clause"))
}

/// Turns a missing value into one of Erlang's errors.
pub(crate) trait OrRaise<T> {
    fn or_badarg(self) -> Outcome<T>;
    fn or_no_clause(self) -> Outcome<T>;
}

impl<T> OrRaise<T> for Option<T> {
    #[inline]
    fn or_badarg(self) -> Outcome<T> {
        self.ok_or_else(badarg)
    }

    #[inline]
    fn or_no_clause(self) -> Outcome<T> {
        self.ok_or_else(no_clause)
    }
}

/// Raises `badarg` unless the condition holds.
pub(crate) fn require(condition: bool) -> Outcome<()> {
    condition.then_some(()).or_badarg()
}

#[inline]
pub(crate) fn truth(value: bool) -> Outcome {
    Ok(Term::truth(value))
}

pub(crate) fn boolean(term: &Term) -> Option<bool> {
    [true, false].into_iter().find(|value| *term == Term::truth(*value))
}

/// A position counted from 1, as an index counted from 0.
pub(crate) fn index(position: &Term) -> Option<usize> {
    position.as_count()?.checked_sub(1)
}

/// The bytes of a binary.
pub(crate) fn bytes(term: &Term) -> Outcome<&[u8]> {
    term.as_bits().and_then(|bits| bits.as_binary()).or_badarg()
}

pub(crate) fn map(term: &Term) -> Outcome<&Map> {
    term.as_map().ok_or_else(|| tagged("badmap", term))
}

/// The items of a tuple of exactly `N`.
pub(crate) fn fields<const N: usize>(term: &Term) -> Option<&[Term; N]> {
    term.as_tuple()?.try_into().ok()
}

pub(crate) fn is_list(term: &Term) -> bool {
    term.is_pair() || term.is_nil()
}

/// A tuple of two.
pub(crate) fn couple(first: impl Into<Term>, second: impl Into<Term>) -> Term {
    Term::tuple([first.into(), second.into()])
}

/// A map's entries as a list of `#(key value)`.
pub(crate) fn pairs(map: &Map) -> Term {
    Term::list(map.iter().map(|(key, value)| couple(key, value)))
}

/// The items of an optional last argument that lists options.
pub(crate) fn option_list(list: Option<&Term>) -> Outcome<Vec<Term>> {
    list.map_or(Some(Vec::new()), Term::to_vec).or_badarg()
}
