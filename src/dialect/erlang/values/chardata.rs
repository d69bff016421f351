//! Erlang's nested text: I/O lists of bytes, and character data of code points and UTF-8.

use super::arguments::{OrRaise, badarg};
use super::limits::{reserve_list, reserve_text, reserve_unfolded};
use crate::machine::{Outcome, reserve};
use crate::term::{Bits, Term, meter};

/// What a nested list holds, in order. A tail that is no list comes as `Tail`.
pub(crate) enum Leaf<'a> {
    Item(&'a Term),
    Tail(&'a Term),
}

/// The leaves of a nested list. A term that is no list is its own tail.
pub(crate) fn leaves(term: &Term) -> Outcome<impl Iterator<Item = Leaf<'_>>> {
    // The term's size counts the insides of leaves too, so only a walk can tell that it is too large.
    if reserve_unfolded(term).is_err() {
        steps(term).enumerate().try_for_each(|(count, _)| reserve(count, 16))?;
    }
    Ok(steps(term).flatten())
}

/// A walk through a nested list, with `None` for a step that meets no leaf.
fn steps(term: &Term) -> impl Iterator<Item = Option<Leaf<'_>>> {
    let mut rest = Some(term);
    let mut outer = Vec::new();
    std::iter::from_fn(move || {
        meter::charge(1);
        let list = rest.take().or_else(|| outer.pop())?;
        Some(match list.split() {
            Some((inner @ (Term::Pair(_) | Term::Nil(..)), after)) => {
                outer.push(after);
                rest = Some(inner);
                None
            }
            Some((item, after)) => {
                rest = Some(after);
                Some(Leaf::Item(item))
            }
            None => (!list.is_nil()).then_some(Leaf::Tail(list)),
        })
    })
}

/// A leaf of nested text.
pub(crate) enum Piece<'a> {
    Code(i64),
    Bits(&'a Bits),
}

/// Visits the pieces of nested text; anything else in it is a `badarg`.
pub(crate) fn each_piece<'a>(term: &'a Term, mut visit: impl FnMut(Piece<'a>) -> Outcome<()>) -> Outcome<()> {
    let mut total = 0_usize;
    leaves(term)?.try_for_each(|leaf| match leaf {
        Leaf::Item(Term::Int(code, _)) => visit(Piece::Code(*code)),
        Leaf::Item(Term::Bits(bits, _)) | Leaf::Tail(Term::Bits(bits, _)) => {
            total += bits.bytes().len();
            reserve(total, 1)?;
            meter::charge(bits.bytes().len() / 8);
            visit(Piece::Bits(bits))
        }
        _ => Err(badarg()),
    })
}

/// The bytes of an I/O list or a binary.
pub(crate) fn io_bytes(term: &Term) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    each_piece(term, |piece| {
        match piece {
            Piece::Code(code) => bytes.push(u8::try_from(code).ok().or_badarg()?),
            Piece::Bits(bits) => bytes.extend_from_slice(bits.as_binary().or_badarg()?),
        }
        Ok(())
    })?;
    Ok(bytes)
}

pub(crate) fn code_point(code: i64) -> Option<char> {
    char::from_u32(u32::try_from(code).ok()?)
}

/// The text of character data, with its binaries read by `decode`.
pub(crate) fn text_with(term: &Term, decode: fn(&[u8]) -> Option<String>) -> Outcome<String> {
    let mut text = String::new();
    each_piece(term, |piece| {
        match piece {
            Piece::Code(code) => text.push(code_point(code).or_badarg()?),
            Piece::Bits(bits) => {
                reserve_text(text.len() + bits.bytes().len())?;
                text += &bits.as_binary().and_then(decode).or_badarg()?;
            }
        }
        Ok(())
    })?;
    Ok(text)
}

/// The text of character data.
pub(crate) fn text(term: &Term) -> Outcome<String> {
    text_with(term, utf8)
}

/// About the first `length` bytes of longer character data.
pub(crate) fn start(term: &Term, length: usize) -> Option<String> {
    let mut text = String::new();
    for leaf in leaves(term).ok()? {
        let wanted = length.saturating_sub(text.len());
        match leaf {
            _ if wanted == 0 => return Some(text),
            Leaf::Item(Term::Bits(bits, _)) | Leaf::Tail(Term::Bits(bits, _)) => {
                let bytes = bits.as_binary()?;
                let end = (wanted..bytes.len()).find(|end| bytes[*end] & 0xc0 != 0x80);
                text += str::from_utf8(&bytes[..end.unwrap_or(bytes.len())]).ok()?;
                if end.is_some() {
                    return Some(text);
                }
            }
            Leaf::Item(code) => text.push(code.as_code_point()?),
            Leaf::Tail(_) => return None,
        }
    }
    None
}

pub(crate) fn atom_or_text(term: &Term) -> Outcome<String> {
    term.as_symbol().map_or_else(|| text(term), |name| Ok(name.to_string()))
}

/// The text of an I/O list or a binary, in which each byte is a character.
pub(crate) fn latin1_text(term: &Term) -> Outcome<String> {
    let bytes = io_bytes(term)?;
    reserve_text(bytes.len())?;
    Ok(latin1(&bytes))
}

pub(crate) fn utf8(bytes: &[u8]) -> Option<String> {
    str::from_utf8(bytes).ok().map(str::to_owned)
}

pub(crate) fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// The Latin-1 encoding of a text, if it has one.
pub(crate) fn to_latin1(text: &str) -> Option<Vec<u8>> {
    text.chars().map(|c| u8::try_from(c).ok()).collect()
}

pub(crate) fn binary(bytes: impl Into<Vec<u8>>) -> Term {
    let bytes = bytes.into();
    meter::charge_bytes(bytes.len());
    Bits::from_bytes(bytes).into()
}

/// A text as a list of code points.
pub(crate) fn string(text: &str) -> Outcome {
    reserve_list(text.len())?;
    Ok(Term::string(text))
}

/// Bytes as a list of integers, followed by `tail`.
pub(crate) fn byte_list(bytes: &[u8], tail: Term) -> Outcome {
    reserve_list(bytes.len())?;
    Ok(bytes.iter().rev().fold(tail, |rest, byte| Term::cons(Term::int(i64::from(*byte)), rest)))
}
