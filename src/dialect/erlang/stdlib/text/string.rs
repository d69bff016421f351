//! The `string` module's functions on character data, which count in grapheme clusters.
//!
//! A result is a binary if the subject is one, and otherwise a list. The rest of a long subject is
//! shared with it, as in Erlang, and every other list is flat.

use std::ops::Range;

use rustc_hash::FxHashSet;
use unicode_segmentation::{GraphemeCursor, UnicodeSegmentation};

use super::super::collections::lists::{items, join, repeat_onto};
use super::super::erlang::numerals::{float_prefix, integer_prefix, parse_float, parse_integer};
use super::binary::gaps;
use crate::dialect::erlang::values::arguments::{OrRaise, boolean, couple, index, no_clause, tagged, truth};
use crate::dialect::erlang::values::chardata::{self, binary, string};
use crate::dialect::erlang::values::limits::{collect_within, reserve_list};
use crate::machine::{Builtin, Outcome, reserve};
use crate::term::{Term, meter};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("length", 1, "How many grapheme clusters there are.", |a| {
        Ok(Term::count(Text::of(&a[0])?.clusters().count()))
    }),
    Builtin::pure("is_empty", 1, "Whether there is no character.", |a| {
        truth(Text::start(&a[0], |_| Some(0)).is_ok_and(|(start, _)| start.text.is_empty()))
    }),
    Builtin::pure("equal", 2, "Whether two texts are the same, if asked in any case.", equal).up_to(3),
    Builtin::pure("uppercase", 1, "In upper case.", |a| Text::of(&a[0])?.convert(str::to_uppercase)),
    Builtin::pure("lowercase", 1, "In lower case.", |a| Text::of(&a[0])?.convert(lowercase)),
    Builtin::pure("casefold", 1, "In a case fit for comparing.", |a| Text::of(&a[0])?.convert(casefold)),
    Builtin::pure("titlecase", 1, "With a capital first.", |a| Text::of(&a[0])?.convert(titlecase)),
    Builtin::pure("reverse", 1, "The clusters in reverse, as a list.", |a| {
        listed(Text::of(&a[0])?.clusters().rev())
    }),
    Builtin::pure("to_graphemes", 1, "The clusters, as a list.", |a| listed(Text::of(&a[0])?.clusters())),
    Builtin::pure("next_grapheme", 1, "The first cluster, paired with the rest.", |a| {
        first(&a[0], |text| text.graphemes(true).next().map(str::len))
    }),
    Builtin::pure("next_codepoint", 1, "The first character, paired with the rest.", |a| {
        first(&a[0], |text| text.chars().next().map(char::len_utf8))
    }),
    Builtin::pure("slice", 2, "The clusters from a start, counted from 0, up to a length.", slice).up_to(3),
    Builtin::pure("pad", 2, "Pads to a length, on a side, with a character.", pad).up_to(4),
    Builtin::pure("trim", 1, "Removes white space or given clusters from the ends.", trim).up_to(3),
    Builtin::pure("chomp", 1, "Removes line ends from the end.", |a| {
        let text = Text::of(&a[0])?;
        text.piece(0..text.edge(Side::Trailing, |cluster| matches!(cluster, "\n" | "\r\n")))
    }),
    Builtin::pure("take", 2, "Splits where given clusters, or others, stop at one end.", take).up_to(4),
    Builtin::pure("prefix", 2, "What follows a prefix, or `nomatch`.", |a| {
        let prefix = Text::of(&a[1])?.text;
        let (text, _) = Text::start(&a[0], |_| Some(prefix.len()))?;
        let found = text.text.starts_with(&prefix) && text.is_boundary(prefix.len());
        text.rest_from(found.then_some(prefix.len()))
    }),
    Builtin::pure("find", 2, "The text from the first or last place of a pattern, or `nomatch`.", find)
        .up_to(3),
    Builtin::pure("split", 2, "Splits at the first, last or every place of a pattern.", |a| {
        split(&a[0], &a[1], a.get(2)).map(Term::list)
    })
    .up_to(3),
    Builtin::pure("replace", 3, "Replaces a pattern, giving a list of the pieces.", |a| {
        join(&a[2], split(&a[0], &a[1], a.get(3))?)
    })
    .up_to(4),
    Builtin::pure("lexemes", 2, "The pieces between separators.", |a| {
        let text = Text::of(&a[0])?;
        let pieces = text.lexemes(&one_of(&a[1])?)?.into_iter().map(|place| text.piece(place));
        pieces.collect::<Outcome<Vec<_>>>().map(Term::list)
    }),
    Builtin::pure("nth_lexeme", 3, "One of the pieces between separators.", |a| {
        let (separates, at) = (one_of(&a[2])?, index(&a[1]).or_no_clause()?);
        let place = |text: &Text| text.lexemes(&separates).map(|all| all.get(at).cloned());
        let (text, _) = Text::start(&a[0], |text| Some(place(text).ok()??.end))?;
        text.piece(place(&text)?.unwrap_or_default())
    }),
    Builtin::pure("to_integer", 1, "The integer at the start and the rest, or an error.", |a| {
        leading_number(&a[0], "no_integer", integer_prefix, |digits| parse_integer(digits, 10).ok())
    }),
    Builtin::pure("to_float", 1, "The float at the start and the rest, or an error.", |a| {
        leading_number(&a[0], "no_float", float_prefix, parse_float)
    }),
];

/// What a function here may need for each byte of its subject, apart from the pieces that it gives.
const WORKING_BYTES: usize = 24;

/// A cluster's end is known from the character after it, which is within so many bytes.
const MARGIN: usize = 8;

/// What one piece of a split text takes.
const PIECE_BYTES: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Leading,
    Trailing,
    /// `both` or `all`.
    Every,
}

impl Side {
    /// The side that an optional argument names. `every` is the function's word for `Every`.
    fn named(argument: Option<&Term>, default: Side, every: &str) -> Outcome<Side> {
        match argument {
            None => Ok(default),
            Some(side) if side.is("leading") => Ok(Side::Leading),
            Some(side) if side.is("trailing") => Ok(Side::Trailing),
            Some(side) => side.is(every).then_some(Side::Every).or_no_clause(),
        }
    }
}

struct Text {
    text: String,
    is_binary: bool,
    /// The term, if `text` is only its start.
    whole: Option<Term>,
}

impl Text {
    fn of(term: &Term) -> Outcome<Text> {
        let is_binary = term.as_bits().is_some();
        let text = chardata::text(term).map_err(|fault| match fault.exception() {
            Some((_, reason)) if reason.is("badarg") && is_binary => tagged("badarg", term),
            Some((_, reason)) if reason.is("badarg") => no_clause(),
            _ => fault,
        })?;
        reserve(text.len(), WORKING_BYTES)?;
        meter::charge(text.len() * 2);
        Ok(Text { text, is_binary, whole: None })
    }

    /// As little of a text's start as holds the offset that `find` gives, and that offset. A loop that
    /// takes a text apart from the front is then linear.
    fn start(term: &Term, find: impl Fn(&Text) -> Option<usize>) -> Outcome<(Text, Option<usize>)> {
        let mut length = 2 * MARGIN;
        while let Some(text) = chardata::start(term, length) {
            reserve(text.len(), WORKING_BYTES)?;
            meter::charge(text.len() * 2);
            let start = Text { text, is_binary: term.as_bits().is_some(), whole: Some(term.clone()) };
            match find(&start) {
                Some(offset) if offset + MARGIN <= start.text.len() => return Ok((start, Some(offset))),
                _ => length *= 4,
            }
        }
        let text = Text::of(term)?;
        let found = find(&text);
        Ok((text, found))
    }

    fn clusters(&self) -> impl DoubleEndedIterator<Item = (usize, &str)> {
        self.text.grapheme_indices(true)
    }

    fn is_boundary(&self, offset: usize) -> bool {
        GraphemeCursor::new(offset, self.text.len(), true).is_boundary(&self.text, 0) == Ok(true)
    }

    fn like(&self, text: &str) -> Outcome {
        if self.is_binary { Ok(binary(text)) } else { string(text) }
    }

    fn piece(&self, range: Range<usize>) -> Outcome {
        self.like(self.text.get(range).unwrap_or_default())
    }

    fn convert(&self, change: fn(&str) -> String) -> Outcome {
        self.like(&change(&self.text))
    }

    fn rest_from(&self, start: Option<usize>) -> Outcome {
        match (start, &self.whole) {
            (None, _) => Ok(atom!("nomatch")),
            (Some(start), None) => self.piece(start..self.text.len()),
            (Some(start), Some(Term::Bits(bits, _))) => {
                bits.slice(8 * start, bits.bit_length() - 8 * start).map(Term::from).or_no_clause()
            }
            (Some(start), Some(list)) if self.starts_flat(list) => {
                Ok(list.skip(self.text[..start].chars().count()).clone())
            }
            (start, Some(nested)) => Text::of(nested)?.rest_from(start),
        }
    }

    /// Whether all of `text` stands in the list as code points.
    fn starts_flat(&self, list: &Term) -> bool {
        list.items().take(self.text.chars().count()).all(Term::is_integer)
    }

    /// The places of the pieces between separators.
    fn lexemes(&self, separates: &dyn Fn(&str) -> bool) -> Outcome<Vec<Range<usize>>> {
        let mut found: Vec<Range<usize>> = Vec::new();
        for (start, cluster) in self.clusters().filter(|(_, cluster)| !separates(cluster)) {
            let earlier = found.pop_if(|last| last.end == start);
            reserve(found.len(), PIECE_BYTES)?;
            found.push(earlier.map_or(start, |it| it.start)..start + cluster.len());
        }
        Ok(found)
    }

    /// Where the run of clusters that `skipped` accepts stops, seen from one end.
    fn edge(&self, side: Side, skipped: impl Fn(&str) -> bool) -> usize {
        let mut kept = self.clusters().filter(|(_, cluster)| !skipped(cluster));
        match side {
            Side::Trailing => kept.next_back().map_or(0, |(start, cluster)| start + cluster.len()),
            _ => kept.next().map_or(self.text.len(), |(start, _)| start),
        }
    }

    /// Where a pattern starts: first, last or everywhere. It may not end inside a cluster.
    fn places(&self, pattern: &str, side: Side) -> Vec<usize> {
        let whole = |(start, _): (usize, &str)| self.is_boundary(start + pattern.len()).then_some(start);
        match side {
            Side::Leading => self.text.match_indices(pattern).find_map(whole).into_iter().collect(),
            Side::Trailing => self.text.rmatch_indices(pattern).find_map(whole).into_iter().collect(),
            Side::Every => self.text.match_indices(pattern).filter_map(whole).collect(),
        }
    }
}

fn first(subject: &Term, length: fn(&str) -> Option<usize>) -> Outcome {
    let (text, Some(end)) = Text::start(subject, |start| length(&start.text))? else { return Ok(Term::NIL) };
    Ok(Term::cons(cluster(&text.text[..end]), text.rest_from(Some(end))?))
}

/// A cluster as Erlang gives it: one code point, or a list of several.
fn cluster(text: &str) -> Term {
    let codes = Term::string(text);
    codes.exactly().map_or_else(|| codes.clone(), |[code]| code.clone())
}

fn listed<'a>(clusters: impl Iterator<Item = (usize, &'a str)>) -> Outcome {
    let clusters = collect_within(clusters, 64)?;
    reserve_list(clusters.iter().map(|(_, text)| text.len()).sum())?;
    Ok(Term::list(clusters.into_iter().map(|(_, text)| cluster(text))))
}

/// A test for the clusters in a list.
fn one_of(clusters: &Term) -> Outcome<impl Fn(&str) -> bool + use<>> {
    let (mut texts, mut length) = (FxHashSet::default(), 0);
    for cluster in items(clusters)? {
        let text = Text::of(&list![cluster])?.text;
        length += text.len();
        reserve(length, WORKING_BYTES)?;
        texts.insert(text);
    }
    Ok(move |cluster: &str| texts.contains(cluster))
}

/// Unlike `str::to_lowercase`, this has no rule for a final sigma.
fn lowercase(text: &str) -> String {
    text.chars().flat_map(char::to_lowercase).collect()
}

fn casefold(text: &str) -> String {
    lowercase(&text.to_uppercase())
}

fn titlecase(text: &str) -> String {
    let mut rest = text.chars();
    let mut capital = rest.next().into_iter().flat_map(char::to_uppercase);
    capital.next().into_iter().chain(capital.flat_map(char::to_lowercase)).chain(rest).collect()
}

fn equal(arguments: &[Term]) -> Outcome {
    if arguments.get(2).map_or(Some(false), boolean).or_no_clause()? {
        return truth(casefold(&Text::of(&arguments[0])?.text) == casefold(&Text::of(&arguments[1])?.text));
    }
    let mut length = 0;
    loop {
        let start = |subject| Text::start(subject, |_| Some(length)).map(|(text, _)| text);
        let (first, second) = (start(&arguments[0])?, start(&arguments[1])?);
        let may_become = |one: &Text, other: &Text| one.whole.is_some() && other.text.starts_with(&one.text);
        if !may_become(&first, &second) && !may_become(&second, &first) {
            return truth(first.text == second.text);
        }
        length = 2 * first.text.len().min(second.text.len());
    }
}

fn slice(arguments: &[Term]) -> Outcome {
    let start = arguments[1].as_count().or_no_clause()?;
    let length = arguments.get(2).filter(|length| !length.is("infinity"));
    let length = length.map_or(Some(usize::MAX), Term::as_count).or_no_clause()?;
    let place = |text: &Text, count| text.clusters().nth(count).map(|(place, _)| place);
    if length == usize::MAX {
        let (text, place) = Text::start(&arguments[0], |text| place(text, start))?;
        return text.rest_from(place.or(Some(text.text.len())));
    }
    let (text, _) = Text::start(&arguments[0], |text| place(text, start.saturating_add(length)))?;
    text.like(&text.clusters().skip(start).take(length).map(|(_, cluster)| cluster).collect::<String>())
}

/// The result nests as Erlang's does.
fn pad(arguments: &[Term]) -> Outcome {
    let (subject, length) = (arguments[0].clone(), arguments[1].as_int().or_no_clause()?);
    let missing = usize::try_from(length).unwrap_or(0).saturating_sub(Text::of(&subject)?.clusters().count());
    let padding = |count| repeat_onto(arguments.get(3).unwrap_or(&Term::int(32)), count, Term::NIL);
    Ok(match Side::named(arguments.get(2), Side::Trailing, "both")? {
        Side::Leading => list![padding(missing)?, subject],
        Side::Trailing => Term::cons(subject, padding(missing)?),
        Side::Every => {
            Term::list_onto([padding(missing / 2)?, subject, padding(missing / 2)?], padding(missing % 2)?)
        }
    })
}

fn is_white_space(cluster: &str) -> bool {
    cluster.chars().all(|c| {
        matches!(c, '\t'..='\r' | ' ' | '\u{85}' | '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}')
    })
}

fn trim(arguments: &[Term]) -> Outcome {
    let side = Side::named(arguments.get(1), Side::Every, "both")?;
    let given = arguments.get(2).map(one_of).transpose()?;
    let skipped =
        |cluster: &str| given.as_ref().map_or_else(|| is_white_space(cluster), |test| test(cluster));
    if side == Side::Leading {
        let (text, start) = Text::start(&arguments[0], |text| Some(text.edge(side, skipped)))?;
        return text.rest_from(start);
    }
    let text = Text::of(&arguments[0])?;
    let start = if side == Side::Trailing { 0 } else { text.edge(Side::Leading, skipped) };
    text.piece(start..text.edge(Side::Trailing, skipped))
}

fn take(arguments: &[Term]) -> Outcome {
    let given = one_of(&arguments[1])?;
    let complement = arguments.get(2).map_or(Some(false), boolean).or_no_clause()?;
    let side = Side::named(arguments.get(3), Side::Leading, "leading")?;
    let edge = |text: &Text| text.edge(side, |cluster| given(cluster) != complement);
    let (text, _) = Text::start(&arguments[0], |text| (side == Side::Leading).then(|| edge(text)))?;
    let cut = edge(&text);
    Ok(couple(text.piece(0..cut)?, text.rest_from(Some(cut))?))
}

/// A pattern, and as much of a subject as a search for it needs.
fn searched(subject: &Term, pattern: &Term, side: Side) -> Outcome<(Text, String)> {
    let pattern = Text::of(pattern)?.text;
    let end = |text: &Text| {
        Some((side == Side::Leading).then(|| text.places(&pattern, side).pop())?? + pattern.len())
    };
    Ok((Text::start(subject, end)?.0, pattern))
}

fn find(arguments: &[Term]) -> Outcome {
    let side = Side::named(arguments.get(2), Side::Leading, "leading")?;
    let (text, pattern) = searched(&arguments[0], &arguments[1], side)?;
    text.rest_from(if pattern.is_empty() { Some(0) } else { text.places(&pattern, side).pop() })
}

fn split(subject: &Term, pattern: &Term, side: Option<&Term>) -> Outcome<Vec<Term>> {
    let side = Side::named(side, Side::Leading, "all")?;
    let (text, pattern) = searched(subject, pattern, side)?;
    let places = if pattern.is_empty() { Vec::new() } else { text.places(&pattern, side) };
    let matches = collect_within(places.into_iter().map(|start| start..start + pattern.len()), PIECE_BYTES)?;
    let piece = |gap: Range<usize>| match gap.end == text.text.len() {
        true => text.rest_from(Some(gap.start)),
        false => text.piece(gap),
    };
    gaps(&matches, text.text.len()).into_iter().map(piece).collect()
}

fn leading_number(
    subject: &Term,
    absent: &str,
    length: fn(&str) -> Option<usize>,
    parse: fn(&str) -> Option<Term>,
) -> Outcome {
    let error = |reason| Ok(couple(atom!("error"), Term::symbol(reason)));
    // A number has at most two signs, a point and an exponent's letter.
    let past_number = |text: &Text| Some(text.text.match_indices(|c: char| !c.is_ascii_digit()).nth(4)?.0);
    let Ok((text, _)) = Text::start(subject, past_number) else { return error("badarg") };
    match length(&text.text).and_then(|end| Some((parse(&text.text[..end])?, end))) {
        Some((number, end)) => Ok(couple(number, text.rest_from(Some(end))?)),
        None => error(absent),
    }
}
