//! The short words that a reader has met lately. Most words of a program come again, and mean the same.

use crate::term::Term;

/// A word's bytes, and then zeros.
type Key = u128;

const LONGEST: usize = size_of::<Key>();

/// Each word has one slot, which it takes from the word before it there.
pub(super) struct RecentWords(Vec<(Key, Term)>);

/// The key of the word that starts `rest`, unless it is long or the text ends soon.
#[inline]
fn key(rest: &[u8], length: usize) -> Option<Key> {
    let bytes = Key::from_le_bytes(*rest.first_chunk()?);
    (1..=LONGEST)
        .contains(&length)
        .then(|| bytes & (Key::MAX >> (8 * (LONGEST - length))))
        .filter(|it| *it != 0)
}

impl RecentWords {
    pub(super) fn for_text(length: usize) -> RecentWords {
        RecentWords(vec![(0, Term::Void); (length / 16).next_power_of_two().min(1024)])
    }

    #[inline]
    fn slot(&self, key: Key) -> usize {
        let hash = (key as u64 ^ (key >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash >> 54) as usize & (self.0.len() - 1)
    }

    #[inline]
    pub(super) fn get(&self, rest: &[u8], length: usize) -> Option<&Term> {
        let key = key(rest, length)?;
        self.0.get(self.slot(key)).filter(|(known, _)| *known == key).map(|(_, atom)| atom)
    }

    /// Only a symbol or a small integer is kept. A word that ends in zeros would pass for a shorter one.
    pub(super) fn add(&mut self, rest: &[u8], length: usize, atom: &Term) {
        if let (Some(key), Term::Symbol(..) | Term::Int(..)) = (key(rest, length), atom)
            && rest[length - 1] != 0
        {
            let slot = self.slot(key);
            self.0[slot] = (key, atom.clone());
        }
    }
}
