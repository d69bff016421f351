//! Erlang's two portable hashes. They give Erlang's values for all but functions, processes and references.

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use crate::dialect::erlang::values::arguments::OrRaise;
use crate::dialect::erlang::values::limits::reserve_contents;
use crate::machine::{Builtin, Outcome};
use crate::term::{Bits, Term, meter};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("phash", 2, "The old hash of a term, from 1 up to a range.", |a| {
        Ok(Term::int(i64::from(phash(&a[0])?) % range(&a[1])? + 1))
    }),
    Builtin::pure("phash2", 1, "The hash of a term, from 0 to below a range.", |a| {
        Ok(Term::int(i64::from(phash2(&a[0])?) % a.get(1).map_or(Ok(1 << 27), range)?))
    })
    .up_to(2),
];

fn range(term: &Term) -> Outcome<i64> {
    term.as_int().filter(|range| (1..=1 << 32).contains(range)).or_badarg()
}

fn as_byte(term: &Term) -> Option<u8> {
    u8::try_from(term.as_int()?).ok()
}

/// P. J. Weinberger's hash of a name, over Latin-1 where it can be and UTF-8 elsewhere.
fn name_hash(name: &str) -> u32 {
    let bytes =
        name.chars().flat_map(|c| u8::try_from(c).map_or_else(|_| c.to_string().into_bytes(), |b| vec![b]));
    bytes.fold(0, |hash, byte| {
        let hash = (hash << 4).wrapping_add(u32::from(byte));
        (hash ^ (hash >> 28 << 4)) & 0x0fff_ffff
    })
}

/// Whether an integer is negative, and its magnitude's bytes from the least, padded to whole words.
fn magnitude(integer: IBig, word: usize) -> (bool, Vec<u8>) {
    let negative = integer < IBig::ZERO;
    let mut bytes = integer.unsigned_abs().to_le_bytes().into_vec();
    bytes.resize(bytes.len().max(1).next_multiple_of(word), 0);
    meter::charge(bytes.len());
    (negative, bytes)
}

/// The halves of a float's bits, high one first. Both zeros have the same.
fn float_halves(float: f64) -> (u32, u32) {
    let bits = (float + 0.0).to_bits();
    ((bits >> 32) as u32, bits as u32)
}

/// The whole bytes of a bitstring, and the count and value of any bits after them.
fn bytes_and_rest(bits: &Bits) -> (&[u8], Option<(u32, u32)>) {
    let (whole, partial) = bits.bytes().split_at(bits.bit_length() / 8);
    meter::charge(whole.len());
    let count = bits.bit_length() as u32 % 8;
    (whole, partial.first().map(|last| (count, u32::from(*last) >> (8 - count))))
}

/// What stands for a term whose identity differs from Erlang's anyway.
fn opaque_number(term: &Term) -> u32 {
    match term {
        Term::Pid(number) => *number,
        Term::Reference(number) => *number as u32,
        _ => 0,
    }
}

/// The multipliers of `phash`.
mod prime {
    pub(super) const TEXT: u32 = 268_440_163;
    pub(super) const DIGIT: u32 = 268_439_161;
    pub(super) const POSITIVE: u32 = 268_435_459;
    pub(super) const NEGATIVE: u32 = 268_436_141;
    pub(super) const FLOAT: u32 = 268_437_017;
    pub(super) const LIST: u32 = 268_437_511;
    pub(super) const TUPLE: u32 = 268_439_627;
    pub(super) const BITS: u32 = 268_440_581;
    pub(super) const MAP: u32 = 268_440_593;
    pub(super) const MAP_OFFSET: u32 = 268_440_611;
}

pub(crate) fn phash(term: &Term) -> Outcome<u32> {
    enum Task<'a> {
        Hash(&'a Term),
        /// The rest of a list.
        Items(&'a Term),
        Step(u32, u32),
    }
    reserve_contents(term, 1)?;
    let mut hash = 0_u32;
    let mut step = |factor: u32, addend: u32| hash = hash.wrapping_mul(factor).wrapping_add(addend);
    let mut pending = vec![Task::Hash(term)];
    while let Some(task) = pending.pop() {
        meter::charge(2);
        match task {
            Task::Step(factor, addend) => step(factor, addend),
            Task::Items(list) => match list.split() {
                Some((item, rest)) => pending.extend([
                    Task::Items(rest),
                    as_byte(item).map_or(Task::Hash(item), |byte| Task::Step(prime::DIGIT, byte.into())),
                ]),
                None => pending.extend([Task::Step(prime::LIST, 0), Task::Hash(list)]),
            },
            Task::Hash(list @ Term::Pair(_)) => pending.push(Task::Items(list)),
            Task::Hash(Term::Nil(..)) => step(prime::POSITIVE, 1),
            Task::Hash(Term::Symbol(symbol, _)) => step(prime::TEXT, name_hash(&symbol.name())),
            Task::Hash(Term::Float(float, _)) => {
                step(prime::FLOAT, float_halves(*float).0 ^ float_halves(*float).1)
            }
            Task::Hash(map @ Term::Map(_)) => step(prime::MAP, prime::MAP_OFFSET.wrapping_add(phash2(map)?)),
            Task::Hash(Term::Tuple(tuple)) => {
                pending.push(Task::Step(prime::TUPLE, tuple.items().len() as u32));
                pending.extend(tuple.items().iter().rev().map(Task::Hash));
            }
            Task::Hash(Term::Bits(bits, _)) => {
                let (bytes, rest) = bytes_and_rest(bits);
                bytes.iter().for_each(|byte| step(prime::TEXT, u32::from(*byte)));
                if let Some((count, value)) = rest {
                    step(prime::TEXT, value);
                    step(prime::BITS, count);
                }
                step(prime::NEGATIVE, bytes.len() as u32);
            }
            Task::Hash(other) => {
                let (negative, bytes) =
                    magnitude(other.to_big().unwrap_or_else(|| opaque_number(other).into()), 4);
                bytes.into_iter().for_each(|byte| step(prime::DIGIT, byte.into()));
                step(if negative { prime::NEGATIVE } else { prime::POSITIVE }, 0);
            }
        }
    }
    Ok(hash)
}

/// The golden ratio. Each kind of term is hashed with its own multiple of it.
const GOLDEN: u32 = 0x9e37_79b9;

/// Bob Jenkins's mix of three words, from his `lookup2` hash.
fn mix(mut words: [u32; 3]) -> [u32; 3] {
    for (turn, shift) in [13, 8, 13, 12, 16, 5, 3, 10, 15].into_iter().enumerate() {
        let [own, next, previous] = [0, 1, 2].map(|offset| words[(turn + offset) % 3]);
        let stirred = if turn % 3 == 1 { previous << shift } else { previous >> shift };
        words[turn % 3] = own.wrapping_sub(next).wrapping_sub(previous) ^ stirred;
    }
    words
}

fn word_of(bytes: &[u8]) -> u32 {
    bytes.iter().rev().fold(0, |word, byte| word << 8 | u32::from(*byte))
}

fn block_hash(bytes: &[u8], seed: u32) -> u32 {
    let absorb = |words: [u32; 3], block: &[u8]| {
        mix(std::array::from_fn(|at| words[at].wrapping_add(word_of(&block[at * 4..at * 4 + 4]))))
    };
    let blocks = bytes.chunks_exact(12);
    let mut last = blocks.remainder().to_vec();
    last.resize(11, 0);
    last.insert(8, 0);
    let [a, b, c] = blocks.fold([GOLDEN, GOLDEN, seed], absorb);
    absorb([a, b, c.wrapping_add(bytes.len() as u32)], &last)[2]
}

enum Task<'a> {
    Hash(&'a Term),
    /// An entry of a map is hashed alone, and the entries are combined in any order.
    EndOfEntry,
    /// Restores the hash before the map, and the entries so far of a map around it.
    EndOfMap(u32, u32),
}

#[derive(Default)]
struct Hasher<'a> {
    hash: u32,
    entries: u32,
    pending: Vec<Task<'a>>,
}

fn phash2(term: &Term) -> Outcome<u32> {
    reserve_contents(term, 1)?;
    let mut hasher = Hasher { pending: vec![Task::Hash(term)], ..Hasher::default() };
    while let Some(task) = hasher.pending.pop() {
        meter::charge(8);
        match task {
            Task::Hash(term) => hasher.term(term),
            Task::EndOfEntry => hasher.entries ^= std::mem::take(&mut hasher.hash),
            Task::EndOfMap(hash, entries) => {
                hasher.hash = hash;
                hasher.add(19, hasher.entries, 0);
                hasher.entries = entries;
            }
        }
    }
    Ok(hasher.hash)
}

impl<'a> Hasher<'a> {
    fn add(&mut self, kind: u32, first: u32, second: u32) {
        let salt = GOLDEN.wrapping_mul(kind);
        self.hash = mix([salt.wrapping_add(first), salt.wrapping_add(second), self.hash])[2];
    }

    fn term(&mut self, term: &'a Term) {
        match term {
            Term::Nil(..) => self.add(2, 2, 0),
            Term::Symbol(symbol, _) if self.hash == 0 => self.hash = name_hash(&symbol.name()),
            Term::Symbol(symbol, _) => self.add(3, name_hash(&symbol.name()), 0),
            Term::Int(small @ -0x800_0000..0x800_0000, _) => {
                if *small < 0 {
                    self.add(1, small.unsigned_abs() as u32, 0);
                }
                self.add(1, *small as u32, 0);
            }
            Term::Float(float, _) => self.add(12, float_halves(*float).0, float_halves(*float).1),
            Term::Pair(_) => self.list(term),
            Term::Tuple(tuple) => {
                self.add(9, tuple.items().len() as u32, 0);
                self.pending.extend(tuple.items().iter().rev().map(Task::Hash));
            }
            Term::Map(map) => {
                self.add(16, map.len() as u32, 0);
                if map.len() > 0 {
                    self.pending.push(Task::EndOfMap(self.hash, self.entries));
                    (self.hash, self.entries) = (0, 0);
                    let tasks = |(key, value)| [Task::EndOfEntry, Task::Hash(value), Task::Hash(key)];
                    self.pending.extend(map.iter().flat_map(tasks));
                }
            }
            Term::Bits(bits, _) => {
                let (bytes, rest) = bytes_and_rest(bits);
                let seed = GOLDEN.wrapping_mul(13).wrapping_add(self.hash);
                self.hash = if bits.bit_length() == 0 { seed } else { block_hash(bytes, seed) };
                if let Some((count, value)) = rest {
                    self.add(15, count, value);
                }
            }
            other => {
                let (negative, bytes) =
                    magnitude(other.to_big().unwrap_or_else(|| opaque_number(other).into()), 8);
                for digit in bytes.chunks_exact(8) {
                    self.add(if negative { 10 } else { 11 }, word_of(&digit[..4]), word_of(&digit[4..]));
                }
            }
        }
    }

    /// A run of bytes is hashed four at a time.
    fn list(&mut self, list: &'a Term) {
        let bytes: Vec<u8> = list.items().map_while(as_byte).collect();
        for group in bytes.chunks(4) {
            self.add(4, group.iter().fold(0, |word, byte| word << 8 | u32::from(*byte)), 0);
        }
        let rest = list.skip(bytes.len());
        match rest.split() {
            Some((item, after)) => self.pending.extend([Task::Hash(after), Task::Hash(item)]),
            None => self.pending.push(Task::Hash(rest)),
        }
    }
}
