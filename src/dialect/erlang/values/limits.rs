//! Refusing a call that would take too much memory or time, before it does.

use crate::machine::{Fault, Outcome, require_one_value, reserve};
use crate::term::{Term, meter};

/// Refuses to decode `length` bytes of text if the copies that this takes would be too large.
pub(crate) fn reserve_text(length: usize) -> Outcome<()> {
    reserve(length, 4)
}

/// Refuses a list of `length` new items if it would be too large.
pub(crate) fn reserve_list(length: usize) -> Outcome<()> {
    reserve(length, meter::PAIR_BYTES)
}

/// Refuses to make a tuple or a table's entry of each item of a list that is too long for that.
pub(crate) fn reserve_entries(list: &Term) -> Outcome<()> {
    reserve(list.items().count(), 256)
}

/// Collects what will become `bytes` each, and stops once that is too much.
pub(crate) fn collect_within<T>(items: impl Iterator<Item = T>, bytes: usize) -> Outcome<Vec<T>> {
    items.enumerate().map(|(count, item)| reserve(count, bytes).map(|()| item)).collect()
}

/// Refuses to walk a term that is too large once its shared parts are written out.
pub(crate) fn reserve_unfolded(term: &Term) -> Outcome<()> {
    require_one_value((term.size() as usize).saturating_mul(16))
}

/// The same, for a walk that spends `cost` on each byte of the term's binaries, atoms and large integers.
pub(crate) fn reserve_contents(term: &Term, cost: usize) -> Outcome<()> {
    reserve_unfolded(term)?;
    let bytes = |part: &Term| match part {
        Term::Bits(bits, _) => bits.bit_length() / 8,
        Term::Big(integer, _) => size_of_val(integer.as_sign_words().1),
        other => other.as_name().map_or(0, |name| name.len()),
    };
    let all: usize = if term.size() == 1 { bytes(term) } else { term.descendants().map(bytes).sum() };
    require_one_value(all.saturating_mul(cost))
}

/// The comparisons that a search may still make. Nothing can interrupt it, and its cost can be the
/// product of two lengths.
pub(crate) struct Effort(pub(crate) usize);

impl Effort {
    pub(crate) const FULL: Effort = Effort(1 << 30);

    pub(crate) fn spend(&mut self, comparisons: usize) -> Outcome<()> {
        meter::charge(comparisons);
        let refusal = || Fault::limit("this search takes over a billion comparisons, the limit for one call");
        self.0 = self.0.checked_sub(comparisons).ok_or_else(refusal)?;
        Ok(())
    }

    /// How many items both sequences have alike at their start.
    pub(crate) fn shared<T: PartialEq>(&mut self, pairs: impl Iterator<Item = (T, T)>) -> Outcome<usize> {
        let count = pairs.take_while(|(one, other)| one == other).count();
        self.spend(count + 1).map(|()| count)
    }

    pub(crate) fn starts_with<T: PartialEq>(&mut self, items: &[T], prefix: &[T]) -> Outcome<bool> {
        Ok(self.shared(items.iter().zip(prefix))? == prefix.len())
    }
}
