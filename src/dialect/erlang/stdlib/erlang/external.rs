//! Erlang's external term format, for data. Functions, processes and references have none here.

use dashu_base::{Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::dialect::erlang::values::arguments::{OrRaise, badarg, bytes, option_list};
use crate::dialect::erlang::values::chardata::{binary, byte_list, latin1, to_latin1, utf8};
use crate::dialect::erlang::values::limits::{reserve_list, reserve_unfolded};
use crate::dialect::erlang::values::numbers::reserve_bits;
use crate::machine::{Builtin, Fault, Outcome, reserve};
use crate::term::{Bits, Map, Term, meter};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("term_to_binary", 1, "Data in the external term format, never compressed.", |a| {
        option_list(a.get(1)).and_then(|_| encode(&a[0])).map(binary)
    })
    .up_to(2),
    Builtin::pure("binary_to_term", 1, "The data that the external term format spells.", |a| {
        decode(Input(bytes(&a[0])?.strip_prefix(&[VERSION]).or_badarg()?))
    })
    .up_to(2),
];

const VERSION: u8 = 131;
const FLOAT: u8 = 70;
const BITSTRING: u8 = 77;
const BYTE: u8 = 97;
const INTEGER: u8 = 98;
const LATIN1_ATOM: u8 = 100;
const SMALL_TUPLE: u8 = 104;
const TUPLE: u8 = 105;
const NIL: u8 = 106;
const STRING: u8 = 107;
const LIST: u8 = 108;
const BINARY: u8 = 109;
const SMALL_BIG: u8 = 110;
const BIG: u8 = 111;
const SMALL_LATIN1_ATOM: u8 = 115;
const MAP: u8 = 116;
const ATOM: u8 = 118;
const SMALL_ATOM: u8 = 119;

/// How many bytes the count after a tag takes.
fn count_width(tag: u8) -> usize {
    match tag {
        FLOAT | NIL | INTEGER => 0,
        BYTE | SMALL_TUPLE | SMALL_BIG | SMALL_LATIN1_ATOM | SMALL_ATOM => 1,
        LATIN1_ATOM | STRING | ATOM => 2,
        _ => 4,
    }
}

fn encode(term: &Term) -> Outcome<Vec<u8>> {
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

struct Input<'a>(&'a [u8]);

impl<'a> Input<'a> {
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

fn decode(mut input: Input<'_>) -> Outcome {
    // For each open container, its tag and where in `done` its parts start and will end.
    let (mut open, mut done, mut made) = (Vec::new(), Vec::new(), 0);
    loop {
        let tag = input.number(1)? as u8;
        let count = input.number(count_width(tag))? as usize;
        made += if tag == STRING { count } else { 2 };
        reserve_list(made)?;
        match tag {
            SMALL_TUPLE | TUPLE => open.push((tag, done.len(), done.len() + count)),
            LIST => open.push((tag, done.len(), done.len() + count + 1)),
            MAP => open.push((tag, done.len(), done.len() + count * 2)),
            _ => done.push(input.leaf(tag, count)?),
        }
        while let Some((tag, start, _)) = open.pop_if(|(.., end)| *end == done.len()) {
            let mut parts = done.split_off(start);
            done.push(match tag {
                LIST => parts.pop().map(|tail| Term::list_onto(parts, tail)).unwrap_or_default(),
                MAP => {
                    parts.chunks(2).map(|entry| (entry[0].clone(), entry[1].clone())).collect::<Map>().into()
                }
                _ => Term::tuple(parts),
            });
        }
        if open.is_empty() {
            return done.pop().or_badarg();
        }
    }
}
