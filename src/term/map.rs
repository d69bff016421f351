//! Persistent maps, in Erlang's order of keys.

use std::cmp::Ordering;

use rpds::RedBlackTreeMap;

use super::{Numbers, Origin, Term, meter, release};

#[derive(Clone, PartialEq, Eq)]
struct Key(Term);

impl Ord for Key {
    fn cmp(&self, other: &Key) -> Ordering {
        self.0.compare(&other.0, Numbers::Exactly)
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Key) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Cloning shares the entries, and a change copies only its path.
#[derive(Clone)]
pub(crate) struct Map {
    /// `None` is the empty map, which lets `Drop` take the entries without allocating.
    entries: Option<RedBlackTreeMap<Key, Term>>,
    origin: Origin,
    size: u64,
}

impl Map {
    pub(crate) fn new() -> Map {
        Map { entries: None, origin: Origin::FRESH, size: 1 }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.as_ref().map_or(0, RedBlackTreeMap::size)
    }

    pub(crate) fn get(&self, key: &Term) -> Option<&Term> {
        self.entries.as_ref()?.get(&Key(key.clone()))
    }

    pub(crate) fn insert(&mut self, key: Term, value: Term) {
        meter::charge_bytes(128);
        let gone = self.get(&key).map_or(0, |old| entry_size(&key, old));
        self.size = self.size - gone + entry_size(&key, &value);
        self.origin = Origin::FRESH;
        self.entries.get_or_insert_default().insert_mut(Key(key), value);
    }

    pub(crate) fn remove(&mut self, key: &Term) {
        meter::charge_bytes(128);
        self.size -= self.get(key).map_or(0, |old| entry_size(key, old));
        self.origin = Origin::FRESH;
        if let Some(entries) = &mut self.entries {
            entries.remove_mut(&Key(key.clone()));
        }
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = (&Term, &Term)> {
        self.entries.iter().flatten().map(|(key, value)| {
            meter::charge(2);
            (&key.0, value)
        })
    }

    pub(super) fn size(&self) -> u32 {
        u32::try_from(self.size).unwrap_or(u32::MAX)
    }

    pub(super) fn origin(&self) -> Origin {
        self.origin
    }

    pub(super) fn set_origin(&mut self, origin: Origin) {
        self.origin = origin;
    }
}

fn entry_size(key: &Term, value: &Term) -> u64 {
    u64::from(key.size()) + u64::from(value.size())
}

impl FromIterator<(Term, Term)> for Map {
    fn from_iter<I: IntoIterator<Item = (Term, Term)>>(entries: I) -> Map {
        let mut map = Map::new();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

impl Drop for Map {
    fn drop(&mut self) {
        release(self.entries.take());
    }
}
