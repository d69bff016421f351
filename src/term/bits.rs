//! Bitstrings. A slice at a byte boundary shares its bytes, so walking a binary is linear.

use std::cmp::Ordering;
use std::rc::Rc;

use super::meter;

/// A sequence of bits, most significant first. The unused bits of a last partial byte are zero.
#[derive(Clone)]
pub(crate) struct Bits {
    buffer: Rc<Vec<u8>>,
    first_byte: usize,
    bit_length: usize,
}

impl Bits {
    pub(crate) fn from_bytes(bytes: impl Into<Vec<u8>>) -> Bits {
        let bytes = bytes.into();
        let bit_length = bytes.len() * 8;
        Bits::new(bytes, bit_length)
    }

    /// The first `bit_length` bits of `bytes`, padded with zeros.
    pub(crate) fn new(mut bytes: Vec<u8>, bit_length: usize) -> Bits {
        bytes.resize(bit_length.div_ceil(8), 0);
        if let (Some(last), used @ 1..) = (bytes.last_mut(), bit_length % 8) {
            *last &= 0xff << (8 - used);
        }
        meter::charge(bytes.len() / 8 + 32);
        Bits { buffer: Rc::new(bytes), first_byte: 0, bit_length }
    }

    pub(crate) fn bit_length(&self) -> usize {
        self.bit_length
    }

    /// All bytes, a last partial one included.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.buffer[self.first_byte..self.first_byte + self.bit_length.div_ceil(8)]
    }

    /// The bytes, if the length is a whole number of them.
    pub(crate) fn as_binary(&self) -> Option<&[u8]> {
        self.bit_length.is_multiple_of(8).then(|| self.bytes())
    }

    /// `length` bits from bit `start`, if there are that many.
    pub(crate) fn slice(&self, start: usize, length: usize) -> Option<Bits> {
        let end = start.checked_add(length).filter(|end| *end <= self.bit_length)?;
        let shift = start % 8;
        if shift == 0 && (length.is_multiple_of(8) || end == self.bit_length) {
            let first_byte = self.first_byte + start / 8;
            return Some(Bits { buffer: self.buffer.clone(), first_byte, bit_length: length });
        }
        let bytes = &self.bytes()[start / 8..];
        let at = |index: usize| u16::from(bytes.get(index).copied().unwrap_or(0));
        let shifted =
            (0..length.div_ceil(8)).map(|index| ((at(index) << 8 | at(index + 1)) >> (8 - shift)) as u8);
        Some(Bits::new(shifted.collect(), length))
    }

    pub(super) fn compare(&self, other: &Bits) -> Ordering {
        self.bytes().cmp(other.bytes()).then(self.bit_length.cmp(&other.bit_length))
    }
}
