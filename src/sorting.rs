//! Stable sorting for code that is not hot.
//!
//! The standard sorts are compiled anew for each place that calls one, at 8 KB each. These share one.

use std::cmp::Ordering;

pub(crate) trait Sorting<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Sorting<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        for (index, other) in swaps(self.len(), &|a, b| compare(&self[a], &self[b])).into_iter().enumerate() {
            self.swap(index, other);
        }
    }
}

/// For each index in turn, the one to swap it with; nothing if the items are in order.
#[inline(never)]
fn swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..length).all(|index| compare(index - 1, index).is_le()) {
        return Vec::new();
    }
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_by(|a, b| compare(*a, *b));
    for index in 0..length {
        // An item that stood before this index has been swapped away, perhaps more than once.
        while sources[index] < index {
            sources[index] = sources[sources[index]];
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn it_agrees_with_the_standard_stable_sort(items: Vec<(u8, u8)>) {
            let (mut ours, mut standard) = (items.clone(), items);
            ours.order_by_key(|it| it.0 / 16);
            standard.sort_by_key(|it| it.0 / 16);
            assert_eq!(ours, standard);
        }
    }
}
