//! Erlang's external term format, for data. Closures, processes and references have none here.

use std::borrow::Cow;
use std::io::Read;

use dashu_base::{Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::arguments::{OrRaise, badarg};
use super::chardata::{binary, byte_list, latin1, to_latin1, utf8};
use super::function::{FunctionId, Named};
use super::limits::{reserve_list, reserve_unfolded};
use super::numbers::reserve_bits;
use crate::machine::{Fault, Outcome, reserve};
use crate::term::{Bits, Map, Term, meter};

const VERSION: u8 = 131;
const FLOAT: u8 = 70;
const BITSTRING: u8 = 77;
const COMPRESSED: u8 = 80;
const BYTE: u8 = 97;
const INTEGER: u8 = 98;
const OLD_FLOAT: u8 = 99;
const LATIN1_ATOM: u8 = 100;
pub(crate) const SMALL_TUPLE: u8 = 104;
const TUPLE: u8 = 105;
pub(crate) const NIL: u8 = 106;
const STRING: u8 = 107;
pub(crate) const LIST: u8 = 108;
const BINARY: u8 = 109;
const SMALL_BIG: u8 = 110;
const BIG: u8 = 111;
const EXPORT: u8 = 113;
const SMALL_LATIN1_ATOM: u8 = 115;
const MAP: u8 = 116;
const ATOM: u8 = 118;
const SMALL_ATOM: u8 = 119;

/// How many bytes the count after a tag takes.
fn count_width(tag: u8) -> usize {
    match tag {
        FLOAT | OLD_FLOAT | NIL | INTEGER | EXPORT => 0,
        BYTE | SMALL_TUPLE | SMALL_BIG | SMALL_LATIN1_ATOM | SMALL_ATOM => 1,
        LATIN1_ATOM | STRING | ATOM => 2,
        _ => 4,
    }
}

pub(crate) fn encode(term: &Term) -> Outcome<Vec<u8>> {
    reserve_unfolded(term)?;
    let (mut out, mut pending) = (vec![VERSION], vec![term]);
    while let Some(term) = pending.pop() {
        let start = pending.len();
        let (tag, count, body) = outermost(term, &mut pending)?;
        pending[start..].reverse();
        reserve(out.len() + body.len(), 2)?;
        meter::charge_bytes(body.len() + 8);
        out.push(tag);
        out.extend(&(count as u32).to_be_bytes()[4 - count_width(tag)..]);
        out.extend(body);
    }
    Ok(out)
}

/// A term's tag, count and own bytes. Its parts are added to `parts`.
fn outermost<'a>(term: &'a Term, parts: &mut Vec<&'a Term>) -> Outcome<(u8, usize, Vec<u8>)> {
    let by_size = |count: usize, small, large| if count < 256 { small } else { large };
    let counted = |tag, body: Vec<u8>| (tag, body.len(), body);
    Ok(match term {
        Term::Nil(..) => (NIL, 0, Vec::new()),
        Term::Int(byte @ 0..256, _) => (BYTE, *byte as usize, Vec::new()),
        Term::Int(word @ -0x8000_0000..0x8000_0000, _) => (INTEGER, 0, (*word as i32).to_be_bytes().into()),
        Term::Int(..) | Term::Big(..) => {
            let value = term.to_big().or_badarg()?;
            let (sign, digits) = (u8::from(value < IBig::ZERO), value.unsigned_abs().to_le_bytes());
            (by_size(digits.len(), SMALL_BIG, BIG), digits.len(), [&[sign], &*digits].concat())
        }
        Term::Float(float, _) => (FLOAT, 0, float.to_be_bytes().into()),
        Term::Symbol(symbol, _) => match to_latin1(&symbol.name()) {
            Some(name) => counted(LATIN1_ATOM, name),
            None => counted(by_size(symbol.name().len(), SMALL_ATOM, ATOM), symbol.name().as_bytes().into()),
        },
        Term::Bits(bits, _) => match bits.bit_length() % 8 {
            0 => counted(BINARY, bits.bytes().into()),
            used => (BITSTRING, bits.bytes().len(), [&[used as u8], bits.bytes()].concat()),
        },
        Term::Tuple(tuple) => {
            parts.extend(tuple.items());
            (by_size(tuple.items().len(), SMALL_TUPLE, TUPLE), tuple.items().len(), Vec::new())
        }
        Term::Map(map) => {
            parts.extend(map.iter().flat_map(|(key, value)| [key, value]));
            (MAP, map.len(), Vec::new())
        }
        Term::Pair(_) => match term.to_string_of_codes().and_then(|text| to_latin1(&text)) {
            Some(text) if text.len() < 1 << 16 => counted(STRING, text),
            _ => {
                let (before, mut items) = (parts.len(), term.items());
                parts.extend(items.by_ref());
                parts.push(items.rest());
                (LIST, parts.len() - before - 1, Vec::new())
            }
        },
        _ => {
            return Err(Fault::fatal("macrowalk's `term_to_binary` takes no function, process or reference"));
        }
    })
}

/// The term in a binary of this format, inflated if it is compressed and then has at most `most` bytes.
pub(crate) fn unpacked(binary: &[u8], most: usize) -> Outcome<Cow<'_, [u8]>> {
    let mut input = Input(binary.strip_prefix(&[VERSION]).or_badarg()?);
    if input.0.first() != Some(&COMPRESSED) {
        return Ok(input.0.into());
    }
    let (_, size) = input.open()?;
    if size > most {
        return Err(Fault::limit(format!("it says that it holds {size} bytes, and the limit is {most}")));
    }
    meter::charge_bytes(size);
    let mut plain = Vec::new();
    let read = flate2::bufread::ZlibDecoder::new(input.0).take(size as u64 + 1).read_to_end(&mut plain);
    read.ok().filter(|length| *length == size).map(|_| plain.into()).or_badarg()
}

/// How many terms follow a tag as its parts, if it is that of a container.
fn part_count(tag: u8, count: usize) -> Option<usize> {
    match tag {
        SMALL_TUPLE | TUPLE => Some(count),
        LIST => Some(count + 1),
        MAP => Some(count * 2),
        EXPORT => Some(3),
        _ => None,
    }
}

/// What is left to read.
pub(crate) struct Input<'a>(&'a [u8]);

impl<'a> Input<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Input<'a> {
        Input(bytes)
    }

    pub(crate) fn left(&self) -> usize {
        self.0.len()
    }

    /// The next term's tag and count. A container's parts are then the next terms.
    pub(crate) fn open(&mut self) -> Outcome<(u8, usize)> {
        let tag = self.number(1)? as u8;
        Ok((tag, self.number(count_width(tag))? as usize))
    }

    /// Passes a term without making it.
    pub(crate) fn skip(&mut self) -> Outcome<()> {
        let mut pending = 1_usize;
        while pending > 0 {
            let (tag, count) = self.open()?;
            pending = (pending - 1).saturating_add(part_count(tag, count).unwrap_or(0));
            self.take(match tag {
                SMALL_TUPLE | TUPLE | LIST | MAP | EXPORT | NIL | BYTE => 0,
                INTEGER => 4,
                FLOAT => 8,
                OLD_FLOAT => 31,
                SMALL_BIG | BIG | BITSTRING => count + 1,
                LATIN1_ATOM | SMALL_LATIN1_ATOM | ATOM | SMALL_ATOM | STRING | BINARY => count,
                _ => return Err(badarg()),
            })?;
        }
        Ok(())
    }

    pub(crate) fn term(&mut self) -> Outcome {
        decode(self)
    }

    fn take(&mut self, count: usize) -> Outcome<&'a [u8]> {
        meter::charge(count / 8 + 4);
        self.0.split_off(..count).or_badarg()
    }

    fn number(&mut self, width: usize) -> Outcome<u64> {
        Ok(self.take(width)?.iter().fold(0, |high, byte| high << 8 | u64::from(*byte)))
    }

    /// The rest of a term that has no parts.
    fn leaf(&mut self, tag: u8, count: usize) -> Outcome {
        Ok(match tag {
            NIL => Term::NIL,
            BYTE => Term::count(count),
            INTEGER => Term::int((self.number(4)? as i32).into()),
            FLOAT => {
                Term::float(Some(f64::from_bits(self.number(8)?)).filter(|it| it.is_finite()).or_badarg()?)
            }
            OLD_FLOAT => {
                let value = latin1(self.take(31)?).trim_end_matches('\0').parse().ok();
                Term::float(value.filter(|it: &f64| it.is_finite()).or_badarg()?)
            }
            SMALL_BIG | BIG => {
                let sign = if self.number(1)? == 0 { Sign::Positive } else { Sign::Negative };
                let digits = self.take(count)?;
                reserve_bits(count * 8)?;
                IBig::from_parts(sign, UBig::from_le_bytes(digits)).into()
            }
            LATIN1_ATOM | SMALL_LATIN1_ATOM => Term::symbol(&latin1(self.take(count)?)),
            ATOM | SMALL_ATOM => Term::symbol(&utf8(self.take(count)?).or_badarg()?),
            STRING => byte_list(self.take(count)?, Term::NIL)?,
            BINARY => binary(self.take(count)?),
            BITSTRING => match self.number(1)? as usize {
                used @ 1..=8 if count > 0 => Bits::new(self.take(count)?.into(), count * 8 - 8 + used).into(),
                _ => return Err(badarg()),
            },
            _ => return Err(badarg()),
        })
    }
}

fn decode(input: &mut Input<'_>) -> Outcome {
    // For each open container, its tag and where in `done` its parts start and will end.
    let (mut open, mut done, mut made) = (Vec::new(), Vec::new(), 0);
    loop {
        let (tag, count) = input.open()?;
        made += if tag == STRING { count } else { 2 };
        reserve_list(made)?;
        match part_count(tag, count) {
            Some(parts) => open.push((tag, done.len(), done.len() + parts)),
            None => done.push(input.leaf(tag, count)?),
        }
        while let Some((tag, start, _)) = open.pop_if(|(.., end)| *end == done.len()) {
            let mut parts = done.split_off(start);
            done.push(match tag {
                LIST => parts.pop().map(|tail| Term::list_onto(parts, tail)).unwrap_or_default(),
                MAP => {
                    parts.chunks(2).map(|entry| (entry[0].clone(), entry[1].clone())).collect::<Map>().into()
                }
                EXPORT => {
                    Named::value(FunctionId::of_terms(&parts[0], &parts[1], parts[2].as_count())?, None)
                }
                _ => Term::tuple(parts),
            });
        }
        if open.is_empty() {
            return done.pop().or_badarg();
        }
    }
}
