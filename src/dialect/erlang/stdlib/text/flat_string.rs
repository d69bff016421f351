//! The `string` module's older functions, which take flat lists and count from 1.

use super::super::collections::lists::{items, join, repeat_onto, tail_after};
use super::super::erlang::arithmetic::{add, subtract};
use super::super::erlang::data::{append, from_right};
use crate::dialect::erlang::values::arguments::{OrRaise, index, is_list};
use crate::dialect::erlang::values::limits::reserve_list;
use crate::machine::{Builtin, Outcome};
use crate::sorting::Sorting;
use crate::term::{Numbers, Term, meter};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("len", 1, "The length.", |a| a[0].length().map(Term::count).or_badarg()),
    Builtin::pure("concat", 2, "One string followed by another.", |a| append(&a[0], &a[1])),
    Builtin::pure("join", 2, "Joins strings with a separator.", |a| {
        from_right(&items(&join(&a[1], items(&a[0])?)?)?, append)
    }),
    Builtin::pure("tokens", 2, "The pieces between separators.", |a| {
        let separators = in_order(&a[1])?;
        Ok(Term::list(tokens(&items(&a[0])?, &separators).map(string)))
    }),
    Builtin::pure("chr", 2, "The first position of a character, or 0.", |a| position(&a[0], &a[1..], false)),
    Builtin::pure("rchr", 2, "The last position of a character, or 0.", |a| position(&a[0], &a[1..], true)),
    Builtin::pure("str", 2, "The first position of a string, or 0.", |a| {
        position(&a[0], &items(&a[1])?, false)
    }),
    Builtin::pure("rstr", 2, "The last position of a string, or 0.", |a| {
        position(&a[0], &items(&a[1])?, true)
    }),
    Builtin::pure("span", 2, "How many first characters are among some.", |a| span(a, true)),
    Builtin::pure("cspan", 2, "How many first characters are not among some.", |a| span(a, false)),
    Builtin::pure("substr", 2, "The characters from a position, up to a length.", |a| {
        substring(&a[0], &a[1], a.get(2))
    })
    .up_to(3),
    Builtin::pure("sub_string", 2, "The characters from one position to another.", |a| {
        let length = a.get(2).map(|stop| add(&subtract(stop, &a[1])?, &Term::int(1))).transpose()?;
        substring(&a[0], &a[1], length.as_ref())
    })
    .up_to(3),
    Builtin::pure("chars", 2, "Copies of a character, before an optional tail.", |a| {
        let count = a[1].as_count().filter(|_| a[0].is_integer()).or_no_clause()?;
        repeat_onto(&a[0], count, a.get(2).cloned().unwrap_or_default())
    })
    .up_to(3),
    Builtin::pure("copies", 2, "A string repeated.", |a| {
        let text = items(&a[0])?;
        let length = text.len().saturating_mul(a[1].as_count().or_no_clause()?);
        reserve_list(length)?;
        Ok(Term::list(text.iter().cycle().take(length).cloned()))
    }),
    Builtin::pure("words", 1, "How many words there are, at least 1.", |a| {
        Ok(Term::count(tokens(&items(&a[0])?, &[blank(a.get(1))?]).count().max(1)))
    })
    .up_to(2),
    Builtin::pure("sub_word", 2, "The word at a position.", sub_word).up_to(3),
    Builtin::pure("strip", 1, "Removes blanks, or another character, from the ends.", strip).up_to(3),
    Builtin::pure("left", 2, "Pads or cuts on the right, to a length.", |a| align(a, |_| 0)).up_to(3),
    Builtin::pure("right", 2, "Pads or cuts on the left, to a length.", |a| align(a, |all| all)).up_to(3),
    Builtin::pure("centre", 2, "Pads or cuts on both sides, to a length.", |a| align(a, |all| all / 2))
        .up_to(3),
    Builtin::pure("to_lower", 1, "A Latin-1 string or character in lower case.", |a| {
        change_case(&a[0], |code| if is_capital(code) { code + 32 } else { code })
    }),
    Builtin::pure("to_upper", 1, "A Latin-1 string or character in upper case.", |a| {
        change_case(&a[0], |code| if is_capital(code.saturating_sub(32)) { code - 32 } else { code })
    }),
];

fn string(codes: &[Term]) -> Term {
    Term::list(codes.iter().cloned())
}

/// An optional character that is a space by default.
fn blank(given: Option<&Term>) -> Outcome {
    given.map_or(Some(32), Term::as_int).map(Term::int).or_no_clause()
}

/// A list's items, sorted for `is_among`.
fn in_order(list: &Term) -> Outcome<Vec<Term>> {
    let mut codes = items(list)?;
    codes.order_by(|one, other| one.compare(other, Numbers::Exactly));
    Ok(codes)
}

fn is_among(code: &Term, sorted: &[Term]) -> bool {
    meter::charge(sorted.len().max(1).ilog2() as usize * 2);
    sorted.binary_search_by(|other| other.compare(code, Numbers::Exactly)).is_ok()
}

fn tokens<'a>(text: &'a [Term], separators: &'a [Term]) -> impl Iterator<Item = &'a [Term]> {
    text.split(|code| is_among(code, separators)).filter(|token| !token.is_empty())
}

/// The first or last position of `wanted`, or 0, by the search of Knuth, Morris and Pratt.
fn position(text: &Term, wanted: &[Term], is_last: bool) -> Outcome {
    // For each start of `wanted`, the length of the longest shorter start that it ends with.
    let mut borders = vec![0, 0];
    let extended = |borders: &[usize], mut length: usize, code: &Term| {
        while length > 0 && wanted.get(length) != Some(code) {
            length = borders[length];
        }
        length + usize::from(wanted.get(length) == Some(code))
    };
    for code in wanted.iter().skip(1) {
        borders.push(extended(&borders, borders[borders.len() - 1], code));
    }
    let (mut codes, mut matched, mut found) = (text.items(), 0, 0);
    for (code, end) in codes.by_ref().zip(1..) {
        matched = extended(&borders, matched, code);
        if matched == wanted.len().max(1) {
            found = end + 1 - matched;
            if !is_last {
                return Ok(Term::count(found));
            }
        }
    }
    codes.rest().is_nil().then(|| Term::count(found)).or_no_clause()
}

/// How many first items pass a test, and the list after those.
fn leading(mut text: &Term, test: impl Fn(&Term) -> bool) -> Outcome<(usize, &Term)> {
    let count = text.items().take_while(|code| test(code)).count();
    text = text.skip(count);
    is_list(text).then_some((count, text)).or_no_clause()
}

fn span(arguments: &[Term], among: bool) -> Outcome {
    let codes = in_order(&arguments[1])?;
    Ok(Term::count(leading(&arguments[0], |code| is_among(code, &codes) == among)?.0))
}

fn sub_word(arguments: &[Term]) -> Outcome {
    let (blank, mut rest) = (blank(arguments.get(2))?, &arguments[0]);
    let mut earlier = index(&arguments[1]).or_no_clause()?;
    loop {
        let word = leading(rest, |code| *code == blank)?.1;
        let length;
        (length, rest) = leading(word, |code| *code != blank)?;
        if earlier == 0 || length == 0 {
            return Ok(Term::list(word.items().take(length).cloned()));
        }
        earlier -= 1;
    }
}

fn substring(text: &Term, start: &Term, length: Option<&Term>) -> Outcome {
    let rest = index(start).and_then(|skipped| tail_after(text, skipped)).or_no_clause()?;
    let Some(length) = length else { return Ok(rest.clone()) };
    Ok(Term::list(rest.items().take(length.as_count().or_no_clause()?).cloned()))
}

fn strip(arguments: &[Term]) -> Outcome {
    let blank = blank(arguments.get(2))?;
    let side = arguments.get(1).map_or(Some("both".into()), Term::as_name);
    let side = side.as_deref().filter(|side| matches!(*side, "left" | "right" | "both")).or_no_clause()?;
    let rest = leading(&arguments[0], |code| side != "right" && *code == blank)?.1;
    if side == "left" {
        return Ok(rest.clone());
    }
    let text = items(rest)?;
    Ok(string(&text[..text.iter().rposition(|code| *code != blank).map_or(0, |last| last + 1)]))
}

/// `on_the_left` says how much of all the padding or cutting goes there.
fn align(arguments: &[Term], on_the_left: fn(usize) -> usize) -> Outcome {
    let (length, blank) = (arguments[1].as_count().or_no_clause()?, blank(arguments.get(2))?);
    let text = arguments[0].to_vec().or_badarg()?;
    let difference = text.len().abs_diff(length);
    let left = on_the_left(difference);
    if text.len() >= length {
        return Ok(string(&text[left..left + length]));
    }
    repeat_onto(&blank, left, Term::list_onto(text, repeat_onto(&blank, difference - left, Term::NIL)?))
}

fn is_capital(code: i64) -> bool {
    matches!(code, 0x41..=0x5a | 0xc0..=0xd6 | 0xd8..=0xde)
}

fn change_case(subject: &Term, change: fn(i64) -> i64) -> Outcome {
    let changed = |code: &Term| code.as_int().map_or_else(|| code.clone(), |code| Term::int(change(code)));
    if subject.is_integer() {
        Ok(changed(subject))
    } else {
        Ok(Term::list(items(subject)?.iter().map(changed)))
    }
}
