//! The linear hash table that `dict` and `sets` keep in a tuple. It has Erlang's layout and hash,
//! since both show in the order of `to_list` and `fold`.

use std::borrow::Cow;

use super::super::erlang::hash::phash;
use super::lists::{items, replace_first};
use crate::dialect::erlang::values::arguments::{OrRaise, fields};
use crate::machine::Outcome;
use crate::term::Term;

const SEGMENT: usize = 16;

/// The table grows above this many entries a bucket.
const FULL: usize = 5;

/// The table shrinks below this many entries a bucket.
const SPARSE: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// An entry is a pair of a key and a value. A new one goes last in its bucket.
    Dict,
    /// An entry is its own key. A new one goes first in its bucket.
    Set,
}

impl Kind {
    fn tag(self) -> Term {
        if self == Kind::Dict { atom!("dict") } else { atom!("set") }
    }

    fn key(self, entry: &Term) -> &Term {
        entry.car().filter(|_| self == Kind::Dict).unwrap_or(entry)
    }
}

pub(super) struct HashTable<'a> {
    kind: Kind,
    size: usize,
    /// How many buckets are in use. There is room for the next power of two.
    active: usize,
    empty_segment: Term,
    /// Tuples of buckets, which are lists of entries.
    segments: Cow<'a, [Term]>,
}

impl<'a> HashTable<'a> {
    pub(super) fn new(kind: Kind) -> HashTable<'a> {
        let empty_segment = Term::tuple(vec![Term::NIL; SEGMENT]);
        HashTable {
            kind,
            size: 0,
            active: SEGMENT,
            segments: vec![empty_segment.clone()].into(),
            empty_segment,
        }
    }

    pub(super) fn of(term: &'a Term, kind: Kind) -> Option<HashTable<'a>> {
        let [tag, size, active, _, _, _, _, empty_segment, segments] = fields(term)?;
        let (size, active, segments) = (size.as_count()?, active.as_count()?, segments.as_tuple()?);
        let is_sound = active >= SEGMENT && active.checked_next_power_of_two()? == segments.len() * SEGMENT;
        let empty_segment = empty_segment.clone();
        (*tag == kind.tag() && is_sound).then(|| HashTable {
            kind,
            size,
            active,
            empty_segment,
            segments: segments.into(),
        })
    }

    pub(super) fn into_term(self) -> Term {
        let room = self.room();
        let counts = [self.size, self.active, room, room / 2, self.active * FULL, self.active * SPARSE];
        let mut record = vec![self.kind.tag()];
        record.extend(counts.map(Term::count));
        record.extend([self.empty_segment, Term::tuple(self.segments)]);
        Term::tuple(record)
    }

    pub(super) fn len(&self) -> usize {
        self.size
    }

    /// The entries in the order of `to_list`, which is the reverse of that of `fold`.
    pub(super) fn entries(&self) -> Outcome<Vec<Term>> {
        let mut entries = Vec::new();
        for slot in 0..self.active {
            entries.extend(items(self.bucket(slot)?)?.into_iter().rev());
        }
        Ok(entries)
    }

    pub(super) fn get(&self, key: &Term) -> Outcome<Option<Term>> {
        Ok(self.bucket(self.slot(key)?)?.items().find(|entry| self.kind.key(entry) == key).cloned())
    }

    /// Adds an entry, or replaces the one with its key.
    pub(super) fn put(&mut self, entry: Term) -> Outcome<()> {
        let (kind, key) = (self.kind, self.kind.key(&entry));
        let slot = self.slot(key)?;
        let mut bucket = items(self.bucket(slot)?)?;
        match bucket.iter().position(|old| kind.key(old) == key) {
            Some(at) => bucket[at] = entry,
            None => {
                bucket.insert(if kind == Kind::Dict { bucket.len() } else { 0 }, entry);
                self.size += 1;
            }
        }
        self.set_bucket(slot, Term::list(bucket))?;
        if self.size > self.active * FULL { self.grow() } else { Ok(()) }
    }

    pub(super) fn remove(&mut self, key: &Term) -> Outcome<()> {
        let slot = self.slot(key)?;
        let old = self.bucket(slot)?;
        let new = replace_first(old, |entry| self.kind.key(entry) == key, None)?;
        self.size = self.size.saturating_sub(usize::from(!new.is_same(old)));
        self.set_bucket(slot, new)?;
        self.shrink()
    }

    /// Keeps the entries that pass a test. As in Erlang's sets, this reverses each bucket.
    pub(super) fn retain(&mut self, keep: impl Fn(&Term) -> Outcome<bool>) -> Outcome<()> {
        self.size = 0;
        for slot in 0..self.active {
            let mut kept = Term::NIL;
            for entry in items(self.bucket(slot)?)? {
                if keep(&entry)? {
                    kept = Term::cons(entry, kept);
                    self.size += 1;
                }
            }
            self.set_bucket(slot, kept)?;
        }
        self.shrink()
    }

    /// Merges the last bucket into the one that it was split from, if the table is sparse.
    fn shrink(&mut self) -> Outcome<()> {
        if self.size >= self.active * SPARSE || self.active == SEGMENT {
            return Ok(());
        }
        let last = self.active - 1;
        let parent = last - self.room() / 2;
        let merged = Term::list_onto(items(self.bucket(parent)?)?, self.bucket(last)?.clone());
        self.set_bucket(parent, merged)?;
        self.set_bucket(last, Term::NIL)?;
        self.set_active(last);
        Ok(())
    }

    /// Splits one bucket in two.
    fn grow(&mut self) -> Outcome<()> {
        let new = self.active;
        self.set_active(new + 1);
        let parent = new - self.room() / 2;
        let (mut staying, mut moving) = (Vec::new(), Vec::new());
        for entry in items(self.bucket(parent)?)? {
            if self.slot(self.kind.key(&entry))? == new { &mut moving } else { &mut staying }.push(entry);
        }
        self.set_bucket(parent, Term::list(staying))?;
        self.set_bucket(new, Term::list(moving))
    }

    fn room(&self) -> usize {
        self.active.next_power_of_two()
    }

    fn set_active(&mut self, active: usize) {
        self.active = active;
        let count = self.room() / SEGMENT;
        self.segments.to_mut().resize(count, self.empty_segment.clone());
    }

    fn slot(&self, key: &Term) -> Outcome<usize> {
        let slot = phash(key)? as usize % self.room();
        Ok(if slot < self.active { slot } else { slot - self.room() / 2 })
    }

    fn segment(&self, slot: usize) -> Outcome<&[Term; SEGMENT]> {
        self.segments.get(slot / SEGMENT).and_then(fields).or_badarg()
    }

    fn bucket(&self, slot: usize) -> Outcome<&Term> {
        Ok(&self.segment(slot)?[slot % SEGMENT])
    }

    fn set_bucket(&mut self, slot: usize, bucket: Term) -> Outcome<()> {
        let mut segment = self.segment(slot)?.clone();
        segment[slot % SEGMENT] = bucket;
        self.segments.to_mut()[slot / SEGMENT] = Term::tuple(segment);
        Ok(())
    }
}
