//! Finds any of several byte strings. A hash rolls along the subject for each of their lengths, so a
//! search costs neither the number of the strings nor their length at each place.

use std::ops::Range;

use crate::dialect::erlang::values::limits::Effort;
use crate::machine::{Outcome, reserve};
use crate::sorting::Sorting;

const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

fn hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |hash: u64, byte| hash.wrapping_mul(BASE).wrapping_add(u64::from(*byte)))
}

/// The strings of one length.
struct Window<'a> {
    length: usize,
    /// What the first byte of a window is multiplied by.
    weight: u64,
    /// Each with its hash, in that order.
    strings: Vec<(u64, &'a [u8])>,
    /// That of the subject at the present place.
    hash: u64,
}

impl Window<'_> {
    fn matches(&self, rest: &[u8], effort: &mut Effort) -> Outcome<bool> {
        let first = self.strings.partition_point(|(hash, _)| *hash < self.hash);
        for (_, string) in self.strings[first..].iter().take_while(|(hash, _)| *hash == self.hash) {
            if effort.starts_with(rest, string)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The first place in `scope` where one of `strings` is, or with `is_global` each such place after the last.
/// Of several at one place the longest counts. None of them is empty.
pub(super) fn find(
    subject: &[u8],
    scope: Range<usize>,
    mut strings: Vec<&[u8]>,
    is_global: bool,
) -> Outcome<Vec<Range<usize>>> {
    let (subject, mut effort) = (&subject[..scope.end], Effort::FULL);
    strings.retain(|string| string.len() <= scope.len());
    effort.spend(strings.iter().map(|string| string.len()).sum())?;
    strings.order_by_key(|string| usize::MAX - string.len());
    let mut windows = Vec::new();
    for alike in strings.chunk_by(|a, b| a.len() == b.len()) {
        let (length, mut strings) = (alike[0].len(), Vec::from_iter(alike.iter().map(|it| (hash(it), *it))));
        strings.order_by_key(|(hash, _)| *hash);
        let weight = BASE.wrapping_pow(length as u32 - 1);
        windows.push(Window { length, weight, strings, hash: hash(&subject[scope.start..][..length]) });
    }
    let mut found: Vec<Range<usize>> = Vec::new();
    for place in scope {
        effort.spend(windows.len())?;
        for window in &mut windows {
            let end = place + window.length;
            if found.last().is_none_or(|last| last.end <= place)
                && window.matches(&subject[place..], &mut effort)?
            {
                reserve(found.len(), 256)?;
                found.push(place..end);
            }
            let shortened = window.hash.wrapping_sub(window.weight.wrapping_mul(subject[place].into()));
            window.hash =
                shortened.wrapping_mul(BASE).wrapping_add(subject.get(end).map_or(0, |it| (*it).into()));
        }
        if !is_global && !found.is_empty() {
            break;
        }
    }
    Ok(found)
}
