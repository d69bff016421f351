//! The bit syntax: a segment's specifiers, and writing and reading one segment.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::arguments::{OrRaise, badarg};
use crate::machine::{Outcome, reserve};
use crate::term::{Bits, Term, meter};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Integer,
    Float,
    Bits,
    Utf8,
    Utf16,
    Utf32,
}

/// All that a segment says but its value and size.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spec {
    kind: Kind,
    unit: usize,
    signed: bool,
    little: bool,
}

impl Spec {
    const BYTE: Spec = Spec { kind: Kind::Integer, unit: 1, signed: false, little: false };

    /// Reads the list after a segment's value. Gives the size expression too, if there is one.
    pub(crate) fn parse(specs: &Term, shown: fn(&Term) -> String) -> Result<(Spec, Option<Term>), String> {
        let mut spec = Spec::BYTE;
        let (mut size, mut unit) = (None, None);
        for item in specs.items() {
            match (item.as_name().as_deref(), item.exactly()) {
                (Some("integer"), _) => spec.kind = Kind::Integer,
                (Some("float"), _) => spec.kind = Kind::Float,
                (Some("binary" | "bytes"), _) => (spec.kind, unit) = (Kind::Bits, Some(8)),
                (Some("bitstring" | "bits"), _) => (spec.kind, unit) = (Kind::Bits, Some(1)),
                (Some("utf8" | "utf-8"), _) => spec.kind = Kind::Utf8,
                (Some("utf16" | "utf-16"), _) => spec.kind = Kind::Utf16,
                (Some("utf32" | "utf-32"), _) => spec.kind = Kind::Utf32,
                (Some("big" | "big-endian"), _) => spec.little = false,
                (Some("little" | "little-endian"), _) => spec.little = true,
                (Some("native" | "native-endian"), _) => spec.little = cfg!(target_endian = "little"),
                (Some("signed"), _) => spec.signed = true,
                (Some("unsigned"), _) => spec.signed = false,
                (_, Some([key, value])) if key.is("size") => size = Some(value.clone()),
                (_, Some([key, Term::Int(bits @ 1..=256, _)])) if key.is("unit") => {
                    unit = Some(*bits as usize)
                }
                _ => return Err(format!("`{}` is not a specifier of a binary segment", shown(item))),
            }
        }
        match spec.kind {
            Kind::Integer | Kind::Float if unit.is_some() && size.is_none() => {
                Err("a segment with a unit needs a size too".into())
            }
            Kind::Utf8 | Kind::Utf16 | Kind::Utf32 if unit.is_some() || size.is_some() => {
                Err("a UTF segment takes neither a size nor a unit".into())
            }
            kind => {
                let size = size.filter(|size| kind != Kind::Bits || !size.is("all"));
                Ok((Spec { unit: unit.unwrap_or(1), ..spec }, size))
            }
        }
    }

    /// The segment's length in bits. `rest` is what a bitstring segment without a size would take.
    fn width(&self, size: Option<&Term>, rest: usize) -> Option<usize> {
        match (size, self.kind) {
            (Some(size), _) => Some(size.as_count()?.saturating_mul(self.unit)),
            (None, Kind::Float) => Some(64),
            (None, Kind::Bits) => rest.is_multiple_of(self.unit).then_some(rest),
            (None, _) => Some(8),
        }
    }
}

/// A bitstring under construction.
#[derive(Clone, Default)]
pub(crate) struct BitWriter {
    /// A first segment that is a binary. It is not copied, since a loop may append to it many times.
    front: Option<Bits>,
    bytes: Vec<u8>,
    length: usize,
}

impl BitWriter {
    /// Adds a segment, or raises `badarg`.
    pub(crate) fn put(&mut self, value: &Term, size: Option<&Term>, spec: &Spec) -> Outcome<()> {
        let available = value.as_bits().map_or(0, Bits::bit_length);
        let width = spec.width(size, available).or_badarg()?;
        let front = self.front.as_ref().map_or(0, Bits::bit_length) / 8;
        reserve((front + self.bytes.len()).saturating_add(width / 8), 1)?;
        if spec.kind == Kind::Bits && front + self.length == 0 && width.is_multiple_of(8) {
            self.front = Some(value.as_bits().and_then(|bits| bits.slice(0, width)).or_badarg()?);
            return Ok(());
        }
        meter::charge_bytes(width / 8);
        let code_point = || value.as_code_point().or_badarg();
        match spec.kind {
            Kind::Integer => self.put_integer(value, width, spec.little)?,
            Kind::Float => {
                let pattern = value.to_float().and_then(|float| float_to_bits(float, width)).or_badarg()?;
                self.put_word(pattern, width, spec.little);
            }
            Kind::Bits => self.put_bits(&value.as_bits().and_then(|bits| bits.slice(0, width)).or_badarg()?),
            Kind::Utf8 => self.put_bytes(code_point()?.encode_utf8(&mut [0; 4]).as_bytes()),
            Kind::Utf16 => {
                for unit in code_point()?.encode_utf16(&mut [0; 2]) {
                    self.put_word(u64::from(*unit), 16, spec.little);
                }
            }
            Kind::Utf32 => self.put_word(u64::from(code_point()?), 32, spec.little),
        }
        Ok(())
    }

    pub(crate) fn put_bits(&mut self, bits: &Bits) {
        let (whole, partial) = bits.bytes().split_at(bits.bit_length() / 8);
        self.put_bytes(whole);
        if let [last] = partial {
            let count = bits.bit_length() % 8;
            self.put_low_bits(last >> (8 - count), count);
        }
    }

    pub(crate) fn put_bytes(&mut self, bytes: &[u8]) {
        if self.length.is_multiple_of(8) {
            self.bytes.extend_from_slice(bytes);
            self.length += bytes.len() * 8;
        } else {
            bytes.iter().for_each(|byte| self.put_low_bits(*byte, 8));
        }
    }

    pub(crate) fn finish(self) -> Bits {
        let back = Bits::new(self.bytes, self.length);
        let Some(front) = self.front else { return back };
        front.followed_by(&back).unwrap_or_else(|| {
            Bits::new([front.bytes(), back.bytes()].concat(), front.bit_length() + back.bit_length())
        })
    }

    fn put_integer(&mut self, value: &Term, width: usize, little: bool) -> Outcome<()> {
        match value {
            Term::Int(small, _) => self.put_digits(&small.to_le_bytes(), *small < 0, width, little),
            Term::Big(big, _) => self.put_digits(&big.to_le_bytes(), **big < IBig::ZERO, width, little),
            _ => return Err(badarg()),
        }
        Ok(())
    }

    fn put_word(&mut self, word: u64, width: usize, little: bool) {
        self.put_digits(&word.to_le_bytes(), false, width, little);
    }

    /// Adds the low `width` bits of a two's complement number, given least significant byte first.
    fn put_digits(&mut self, digits: &[u8], negative: bool, width: usize, little: bool) {
        let count = width.div_ceil(8);
        for step in 0..count {
            let place = if little { step } else { count - 1 - step };
            let digit = digits.get(place).copied().unwrap_or(if negative { 0xff } else { 0 });
            self.put_low_bits(digit, (width - place * 8).min(8));
        }
    }

    /// Adds the low `count` bits of `byte`, for a count of 1 to 8.
    fn put_low_bits(&mut self, byte: u8, count: usize) {
        let used = self.length % 8;
        let [high, low] = (u16::from(byte) << (16 - count) >> used).to_be_bytes();
        match self.bytes.last_mut() {
            Some(last) if used > 0 => *last |= high,
            _ => self.bytes.push(high),
        }
        if used + count > 8 {
            self.bytes.push(low);
        }
        self.length += count;
    }
}

/// Reads the segment at `offset` and moves past it, if it is there.
pub(crate) fn take(bits: &Bits, offset: &mut usize, size: Option<&Term>, spec: &Spec) -> Option<Term> {
    let width = spec.width(size, bits.bit_length().checked_sub(*offset)?)?;
    let mut reader = Reader { bits, offset: *offset, little: spec.little };
    let code = |c: char| Term::int(i64::from(u32::from(c)));
    let value = match spec.kind {
        Kind::Integer => reader.integer(width, spec.signed)?,
        Kind::Float => Term::float(float_from_bits(reader.word(width)?, width)?),
        Kind::Bits => reader.slice(width)?.into(),
        Kind::Utf8 => code(reader.utf8()?),
        Kind::Utf16 => {
            let units = std::iter::from_fn(|| reader.word(16).map(|unit| unit as u16));
            code(char::decode_utf16(units).next()?.ok()?)
        }
        Kind::Utf32 => code(char::from_u32(reader.word(32)? as u32)?),
    };
    *offset = reader.offset;
    Some(value)
}

struct Reader<'a> {
    bits: &'a Bits,
    offset: usize,
    little: bool,
}

impl Reader<'_> {
    fn slice(&mut self, width: usize) -> Option<Bits> {
        let slice = self.bits.slice(self.offset, width)?;
        self.offset += width;
        Some(slice)
    }

    /// An unsigned number of at most 64 bits.
    fn word(&mut self, width: usize) -> Option<u64> {
        let slice = self.slice(width).filter(|_| width <= 64)?;
        let digits = slice.bytes().iter().enumerate().map(|(place, byte)| {
            let count = (width - place * 8).min(8);
            (place, count, u64::from(byte >> (8 - count)))
        });
        Some(digits.fold(
            0,
            |word, (place, count, digit)| {
                if self.little { word | digit << (place * 8) } else { word << count | digit }
            },
        ))
    }

    fn integer(&mut self, width: usize, signed: bool) -> Option<Term> {
        if width < 63 {
            let value = self.word(width)? as i64;
            let negative = signed && width > 0 && value >> (width - 1) == 1;
            return Some(Term::int(if negative { value - (1 << width) } else { value }));
        }
        let mut digits = self.slice(width)?.bytes().to_vec();
        let padding = digits.len() * 8 - width;
        let value = if self.little {
            *digits.last_mut()? >>= padding;
            UBig::from_le_bytes(&digits)
        } else {
            UBig::from_be_bytes(&digits) >> padding
        };
        let negative = signed && value.bit(width - 1);
        Some(if negative { IBig::from(value) - (IBig::ONE << width) } else { value.into() }.into())
    }

    fn utf8(&mut self) -> Option<char> {
        let first = *self.bits.slice(self.offset, 8)?.bytes().first()?;
        let encoded = self.slice(8 * first.leading_ones().max(1) as usize)?;
        str::from_utf8(encoded.bytes()).ok()?.chars().next()
    }
}

/// The value of the least significant bit of the smallest half-precision floats.
const HALF_STEP: f64 = 1.0 / (1 << 24) as f64;

fn float_to_bits(float: f64, width: usize) -> Option<u64> {
    match width {
        _ if !float.is_finite() => None,
        64 => Some(float.to_bits()),
        32 => Some((float as f32).to_bits().into()),
        16 => {
            let steps = float.abs() / HALF_STEP;
            let scale = (steps.log2().floor() - 10.0).clamp(0.0, 31.0);
            let magnitude = (scale * 1024.0 + (steps / scale.exp2()).round_ties_even()) as u64;
            Some(u64::from(float.is_sign_negative()) << 15 | magnitude.min(0x7c00))
        }
        _ => None,
    }
}

fn float_from_bits(pattern: u64, width: usize) -> Option<f64> {
    let float = match width {
        64 => f64::from_bits(pattern),
        32 => f32::from_bits(pattern as u32).into(),
        16 if pattern & 0x7c00 != 0x7c00 => {
            let scale = (pattern >> 10 & 0x1f).saturating_sub(1);
            let magnitude = (((pattern & 0x7fff) - scale * 1024) << scale) as f64 * HALF_STEP;
            if pattern >> 15 == 1 { -magnitude } else { magnitude }
        }
        _ => return None,
    };
    float.is_finite().then_some(float)
}
