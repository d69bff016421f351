//! Terms as text on one line.

use std::borrow::Cow;

use super::shape::{Shape, Speller};
use super::{Notation, Style, inert};
use crate::term::Term;

/// The deepest level at which `show_within` tries to elide.
const ELISION_DEPTHS: usize = 8;

/// A term of this many nodes is about as short as its elision.
const SMALL: u32 = 4;

const NATIVE_DEPTH: usize = 48;

/// Exactly as the dialect's own writer prints it.
pub(crate) fn write(term: &Term, notation: &Notation) -> String {
    let mut text = String::new();
    write_onto(term, notation, &mut text);
    text
}

pub(crate) fn write_onto(term: &Term, notation: &Notation, out: &mut String) {
    write_shallow(term, &Speller { notation, style: Style::Write, limit: usize::MAX }, NATIVE_DEPTH, out);
}

/// Recursion is quickest, so it takes the outer `depth` levels of lists.
fn write_shallow(term: &Term, speller: &Speller<'_>, depth: usize, out: &mut String) {
    if !term.is_pair() || depth == 0 {
        return print_onto(term, *speller, usize::MAX, out);
    }
    let (mut rest, mut separator) = (term, '(');
    while let Some((item, cdr)) = rest.split() {
        out.push(separator);
        match item {
            Term::Symbol(..) | Term::Int(..) | Term::Nil(..) => speller.push_atom(item, out),
            _ => write_shallow(item, speller, depth - 1, out),
        }
        (rest, separator) = (cdr, ' ');
    }
    if !rest.is_nil() {
        out.push_str(" . ");
        write_shallow(rest, speller, 0, out);
    }
    out.push(')');
}

/// As a programmer types it, with no control characters.
pub(crate) fn show(term: &Term, notation: &Notation) -> String {
    print(term, Speller { notation, style: Style::Show, limit: usize::MAX }, usize::MAX)
}

/// As `show`, but it stops after about `max_chars` characters.
pub(crate) fn show_start(term: &Term, notation: &Notation, max_chars: usize) -> String {
    print(term, Speller { notation, style: Style::Show, limit: max_chars }, usize::MAX)
}

/// As `show`, in at most `max_chars` characters and in time that follows them. Deep parts give way
/// to `…` first; if that is not enough, or leaves too little, the end does.
pub(crate) fn show_within(term: &Term, notation: &Notation, max_chars: usize) -> String {
    let speller = Speller { notation, style: Style::Show, limit: max_chars };
    let fits = |text: &String| text.chars().count() <= max_chars;
    let whole = print(term, speller, usize::MAX);
    if fits(&whole) {
        return whole;
    }
    let elided = (1..=ELISION_DEPTHS).map(|depth| print(term, speller, depth)).take_while(fits).last();
    elided.filter(|text| text.chars().count() * 2 >= max_chars).unwrap_or_else(|| {
        whole.chars().take(max_chars.saturating_sub(1)).chain(['…']).take(max_chars).collect()
    })
}

/// The parts of a container that are still to print.
enum Rest<'a> {
    List(&'a Term),
    Other(Box<dyn Iterator<Item = &'a Term> + 'a>),
}

struct Printer<'a> {
    speller: Speller<'a>,
    max_depth: usize,
    open: Vec<(Rest<'a>, &'static str)>,
    out: &'a mut String,
}

/// The text with no control characters.
fn print(term: &Term, speller: Speller<'_>, max_depth: usize) -> String {
    let mut text = String::new();
    print_onto(term, speller, max_depth, &mut text);
    if let Cow::Owned(harmless) = inert(&text) { harmless } else { text }
}

/// Stops early once the text is sure to be longer than the speller's limit.
fn print_onto(term: &Term, speller: Speller<'_>, max_depth: usize, out: &mut String) {
    let end = speller.limit.saturating_mul(char::MAX.len_utf8()).saturating_add(out.len());
    let mut printer = Printer { speller, max_depth, open: Vec::with_capacity(16), out };
    let mut next = Some(term);
    while let Some(term) = next.filter(|_| printer.out.len() <= end) {
        next = printer.begin(term).or_else(|| printer.advance());
    }
}

impl<'a> Printer<'a> {
    /// Prints a term up to its first part, which it returns.
    fn begin(&mut self, term: &'a Term) -> Option<&'a Term> {
        match self.speller.shape(term) {
            Shape::Atom => self.speller.push_atom(term, self.out),
            Shape::String(text) => self.speller.push_string(text, self.out),
            Shape::Token(token) => self.out.push_str(&token),
            Shape::Prefixed(mark, operand) => {
                self.out.push_str(mark);
                return Some(operand);
            }
            Shape::Container(bracket) if self.open.len() >= self.max_depth && term.size() > SMALL => {
                self.speller.push_folded(term, bracket, self.out);
            }
            Shape::Container(bracket) => {
                push_mark(bracket.open, self.out);
                let (first, rest) = match term.split() {
                    Some((car, cdr)) => (Some(car), Rest::List(cdr)),
                    None => {
                        let mut parts = term.parts();
                        (parts.next(), Rest::Other(parts))
                    }
                };
                self.open.push((rest, bracket.close));
                return first;
            }
        }
        None
    }

    /// Closes what has ended, and returns the next part.
    fn advance(&mut self) -> Option<&'a Term> {
        loop {
            let (rest, close) = self.open.last_mut()?;
            let next = match rest {
                Rest::Other(parts) => parts.next(),
                Rest::List(Term::Nil(..)) => None,
                Rest::List(list) => match list.split() {
                    Some((car, cdr)) if self.speller.prefixed_tail(list).is_none() => {
                        *list = cdr;
                        Some(car)
                    }
                    _ => {
                        let tail = *list;
                        *rest = Rest::Other(Box::new(std::iter::empty()));
                        self.out.push_str(" .");
                        Some(tail)
                    }
                },
            };
            if next.is_some() {
                self.out.push(' ');
                return next;
            }
            push_mark(close, self.out);
            self.open.pop();
        }
    }
}

/// A bracket is nearly always one byte, for which this is much quicker than a call to copy memory.
#[inline]
fn push_mark(mark: &str, out: &mut String) {
    match mark.as_bytes() {
        &[byte @ ..0x80] => out.push(byte.into()),
        _ => out.push_str(mark),
    }
}
