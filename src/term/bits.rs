//! Bitstrings. A slice at a byte boundary shares its bytes, so walking a binary is linear.
//! Appending copies nothing until the bytes are read, so building one is linear too.

use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::rc::Rc;

use super::{meter, release};

/// Up to this many bytes, copying is cheaper than keeping a piece apart.
const SHORT: usize = 256;

/// Bytes, or until they are first read the two pieces that make them.
struct Buffer {
    bytes: OnceCell<Vec<u8>>,
    /// The first is a whole number of bytes.
    pieces: Cell<Option<(Bits, Vec<u8>)>>,
    /// Once asked for: the bytes as text if they are UTF-8, and whether they are ASCII.
    text: OnceCell<Option<Box<(String, bool)>>>,
}

impl Buffer {
    fn pieces(&self) -> Option<(Bits, Vec<u8>)> {
        let pieces = self.pieces.take();
        self.pieces.set(pieces.clone());
        pieces
    }

    #[cold]
    fn join(&self) -> Vec<u8> {
        let Some((mut front, back)) = self.pieces.take() else { return Vec::new() };
        let mut end = front.bit_length / 8;
        let mut bytes = vec![0; end];
        bytes.extend(back);
        while let Some((earlier, piece)) = front.buffer.pieces() {
            bytes[end - piece.len()..end].copy_from_slice(&piece);
            (end, front) = (end - piece.len(), earlier);
        }
        bytes[..end].copy_from_slice(front.bytes());
        meter::charge(bytes.len() / 8);
        bytes
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if let Some(pieces) = self.pieces.take() {
            release(pieces);
        }
    }
}

/// A sequence of bits, most significant first. The unused bits of a last partial byte are zero.
#[derive(Clone)]
pub(crate) struct Bits {
    buffer: Rc<Buffer>,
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
        let buffer = Buffer { bytes: bytes.into(), pieces: Cell::new(None), text: OnceCell::new() };
        Bits { buffer: Rc::new(buffer), first_byte: 0, bit_length }
    }

    /// These bits and then others. `None` if these are no whole bytes, or so few that a copy is better.
    pub(crate) fn followed_by(&self, back: &Bits) -> Option<Bits> {
        if !self.bit_length.is_multiple_of(8) || self.bit_length < SHORT * 8 {
            return None;
        }
        let short_end = self.buffer.pieces.take().and_then(|pieces| {
            let copy = (pieces.1.len() < SHORT).then(|| pieces.clone());
            self.buffer.pieces.set(Some(pieces));
            copy
        });
        let (front, mut end) = short_end.unwrap_or_else(|| (self.clone(), Vec::new()));
        end.extend_from_slice(back.bytes());
        meter::charge_bytes(back.bytes().len() + 96);
        let buffer =
            Buffer { bytes: OnceCell::new(), pieces: Cell::new(Some((front, end))), text: OnceCell::new() };
        Some(Bits { buffer: Rc::new(buffer), first_byte: 0, bit_length: self.bit_length + back.bit_length })
    }

    pub(crate) fn bit_length(&self) -> usize {
        self.bit_length
    }

    /// All bytes, a last partial one included.
    pub(crate) fn bytes(&self) -> &[u8] {
        let all = self.buffer.bytes.get_or_init(|| self.buffer.join());
        &all[self.first_byte..self.first_byte + self.bit_length.div_ceil(8)]
    }

    /// The bytes, if the length is a whole number of them.
    pub(crate) fn as_binary(&self) -> Option<&[u8]> {
        self.bit_length.is_multiple_of(8).then(|| self.bytes())
    }

    /// The binary as text, if all that it was cut from is UTF-8, or with `is_ascii` ASCII. That is found
    /// out once for all of its slices.
    pub(crate) fn as_shared_text(&self, is_ascii: bool) -> Option<&str> {
        let length = self.as_binary()?.len();
        let decode = || {
            let text = str::from_utf8(self.buffer.bytes.get()?).ok()?;
            meter::charge(text.len() / 8);
            Some(Box::new((text.to_owned(), text.is_ascii())))
        };
        let (text, _) = self.buffer.text.get_or_init(decode).as_deref().filter(|it| it.1 || !is_ascii)?;
        text.get(self.first_byte..self.first_byte + length)
    }

    /// `length` bits from bit `start`, if there are that many.
    pub(crate) fn slice(&self, start: usize, length: usize) -> Option<Bits> {
        let end = start.checked_add(length).filter(|end| *end <= self.bit_length)?;
        if length == self.bit_length {
            return Some(self.clone());
        }
        // Reading first keeps the invariant that only the whole of a buffer can be in pieces.
        let (bytes, shift) = (&self.bytes()[start / 8..], start % 8);
        if shift == 0 && (length.is_multiple_of(8) || end == self.bit_length) {
            let first_byte = self.first_byte + start / 8;
            return Some(Bits { buffer: self.buffer.clone(), first_byte, bit_length: length });
        }
        let at = |index: usize| u16::from(bytes.get(index).copied().unwrap_or(0));
        let shifted =
            (0..length.div_ceil(8)).map(|index| ((at(index) << 8 | at(index + 1)) >> (8 - shift)) as u8);
        Some(Bits::new(shifted.collect(), length))
    }

    pub(super) fn compare(&self, other: &Bits) -> Ordering {
        self.bytes().cmp(other.bytes()).then(self.bit_length.cmp(&other.bit_length))
    }
}
