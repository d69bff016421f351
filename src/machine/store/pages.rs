//! The table of pages. A clone shares it, and a write copies only the bucket that it changes.
//!
//! Objects that were made one after another have neighbouring addresses, and share a bucket. That, and
//! a fixed depth, make it several times faster than a general persistent map.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::term::Term;

/// The buckets in a group.
const GROUP: usize = 64;

/// The pages for each bucket, on average, at which the table grows.
const LOAD: usize = 4;

pub(super) type Contents = SmallVec<[Term; 2]>;

/// The owner's address and the page's number.
pub(super) type Key = (usize, usize);

/// A variable's value, a pair's two parts, or a stretch of a vector. For a string or a bytevector
/// it is one vector, which holds the elements from the first write on.
#[derive(Clone)]
pub(super) struct Page {
    /// Held so that its address is not reused.
    pub(super) owner: Term,
    pub(super) contents: Contents,
}

type Bucket = Vec<(Key, Rc<Page>)>;

type Group = [Option<Rc<Bucket>>; GROUP];

#[derive(Clone, Default)]
pub(super) struct Pages {
    /// None, or a power of two.
    groups: Rc<Vec<Rc<Group>>>,
    len: usize,
}

impl Pages {
    #[cfg(test)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// A group, and a bucket in it.
    #[inline]
    fn place(&self, (address, number): Key) -> (usize, usize) {
        let hash = (address >> 8).wrapping_add((number >> 2).wrapping_mul(0x9e37_79b1));
        ((hash / GROUP) & self.groups.len().wrapping_sub(1), hash % GROUP)
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<&Page> {
        let (group, bucket) = self.place(key);
        self.groups.get(group)?[bucket].as_ref()?.iter().find(|entry| entry.0 == key).map(|entry| &*entry.1)
    }

    fn bucket_mut(&mut self, (group, bucket): (usize, usize)) -> &mut Bucket {
        let group = Rc::make_mut(&mut Rc::make_mut(&mut self.groups)[group]);
        Rc::make_mut(group[bucket].get_or_insert_default())
    }

    pub(super) fn get_mut(&mut self, key: Key) -> Option<&mut Page> {
        let place = self.place(key);
        let at = self.groups.get(place.0)?[place.1].as_ref()?.iter().position(|entry| entry.0 == key)?;
        Some(Rc::make_mut(&mut self.bucket_mut(place)[at].1))
    }

    /// There must be no page with this key.
    pub(super) fn add(&mut self, key: Key, page: Page) {
        if self.len >= self.groups.len() * GROUP * LOAD {
            self.resize((self.groups.len() * 4).max(1));
        }
        self.len += 1;
        self.bucket_mut(self.place(key)).push((key, Rc::new(page)));
    }

    #[cold]
    fn resize(&mut self, groups: usize) {
        let empty = Rc::new([const { None }; GROUP]);
        let old =
            Pages { groups: std::mem::replace(&mut self.groups, Rc::new(vec![empty; groups])), ..*self };
        for (key, page) in old.entries() {
            self.bucket_mut(self.place(*key)).push((*key, page.clone()));
        }
    }

    fn entries(&self) -> impl Iterator<Item = &(Key, Rc<Page>)> {
        self.groups.iter().flat_map(|group| group.iter().flatten()).flat_map(|bucket| bucket.iter())
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Page> {
        self.entries().map(|entry| &*entry.1)
    }

    /// `is_kept` has an answer for each page, in the order of `iter`.
    pub(super) fn retain(&mut self, mut is_kept: &[bool]) {
        for index in 0..self.groups.len() * GROUP {
            let place = (index / GROUP, index % GROUP);
            let answers;
            (answers, is_kept) =
                is_kept.split_at(self.groups[place.0][place.1].as_ref().map_or(0, |it| it.len()));
            if answers.contains(&false) {
                self.len -= answers.iter().filter(|kept| !**kept).count();
                let mut answers = answers.iter();
                self.bucket_mut(place).retain(|_| answers.next() == Some(&true));
            }
        }
        if self.groups.len() > 16 && self.len * 64 < self.groups.len() * GROUP * LOAD {
            self.resize(self.groups.len() / 16);
        }
    }
}
