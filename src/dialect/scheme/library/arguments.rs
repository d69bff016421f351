//! The arguments of built-ins as Rust values, as the store has them now.

use std::borrow::Cow;
use std::ops::Range;

use super::error::{expected, out_of_range};
use crate::machine::{Machine, Outcome, Procedure, Store};
use crate::term::{Term, meter};

pub(super) fn truth(value: bool) -> Outcome {
    Ok(Term::bool(value))
}

/// The value, or `#f` for none.
pub(super) fn or_false(value: Option<Term>) -> Outcome {
    Ok(value.unwrap_or(Term::bool(false)))
}

pub(super) fn count(value: &Term) -> Outcome<usize> {
    value.as_count().ok_or_else(|| expected("an exact integer from 0 up", value))
}

/// An index below `length`.
pub(super) fn index(value: &Term, length: usize) -> Outcome<usize> {
    Some(count(value)?).filter(|index| *index < length).ok_or_else(|| out_of_range(value, length))
}

/// The stretch of a sequence that an optional start and end give.
pub(super) fn range(bounds: &[Term], length: usize) -> Outcome<Range<usize>> {
    let bound = |value: &Term, most: usize| {
        Some(count(value)?).filter(|bound| *bound <= most).ok_or_else(|| out_of_range(value, most))
    };
    let end = bounds.get(1).map_or(Ok(length), |end| bound(end, length))?;
    Ok(bounds.first().map_or(Ok(0), |start| bound(start, end))?..end)
}

/// The arguments from `start` on, which may be none.
pub(super) fn from(args: &[Term], start: usize) -> &[Term] {
    args.get(start..).unwrap_or_default()
}

pub(super) fn character(value: &Term) -> Outcome<char> {
    if let Term::Char(character, _) = value { Ok(*character) } else { Err(expected("a character", value)) }
}

pub(super) fn byte(value: &Term) -> Outcome<u8> {
    value.as_int().and_then(|it| u8::try_from(it).ok()).ok_or_else(|| expected("a byte", value))
}

pub(super) fn text<'a>(machine: &Machine, value: &'a Term) -> Outcome<Cow<'a, str>> {
    let text = machine.store.text(value).ok_or_else(|| expected("a string", value))?;
    meter::charge(text.len() / 4);
    Ok(text)
}

pub(super) fn procedure(value: &Term) -> Outcome {
    value.downcast::<Procedure>().map(|_| value.clone()).ok_or_else(|| expected("a procedure", value))
}

/// Whether `holds` for each argument and the next, once `convert` has accepted them all.
pub(super) fn chained<'a, T>(
    args: &'a [Term],
    convert: impl Fn(&'a Term) -> Outcome<T>,
    holds: impl Fn(&T, &T) -> bool,
) -> Outcome {
    let values = args.iter().map(convert).collect::<Outcome<smallvec::SmallVec<[T; 4]>>>()?;
    truth(values.is_sorted_by(holds))
}

/// Each pair of a list with its car. It stops once it has been round a cycle.
pub(super) struct Pairs<'a> {
    store: &'a Store,
    list: &'a Term,
    rest: &'a Term,
    /// A pair passed earlier, which moves up whenever the count doubles.
    landmark: Option<usize>,
    count: usize,
}

impl<'a> Pairs<'a> {
    pub(super) fn of(machine: &'a Machine, list: &'a Term) -> Pairs<'a> {
        Pairs { store: &machine.store, list, rest: list, landmark: None, count: 0 }
    }

    /// After the last pair this is the tail, which is a pair if the list is circular.
    pub(super) fn rest(&self) -> &'a Term {
        self.rest
    }

    /// Refuses a list that did not end properly.
    pub(super) fn end(&self) -> Outcome<()> {
        if self.rest.is_nil() { Ok(()) } else { Err(expected("a proper list", self.list)) }
    }
}

impl<'a> Iterator for Pairs<'a> {
    type Item = (&'a Term, &'a Term);

    fn next(&mut self) -> Option<Self::Item> {
        let pair = self.rest;
        let (car, cdr) = self.store.split(pair).filter(|_| pair.address() != self.landmark)?;
        meter::charge(2);
        self.count += 1;
        if self.count.is_power_of_two() {
            self.landmark = pair.address();
        }
        self.rest = cdr;
        Some((pair, car))
    }
}

/// The items of a proper list.
pub(super) fn items(machine: &Machine, list: &Term) -> Outcome<Vec<Term>> {
    let mut pairs = Pairs::of(machine, list);
    let items = pairs.by_ref().map(|(_, item)| item.clone()).collect();
    pairs.end().map(|()| items)
}
