//! Mutated data as ordinary terms, for whoever does not look into the store.

use rustc_hash::FxHashMap;

use super::Store;
use crate::term::{Bits, Maker, Object, Term};

/// How many containers of one value are shown as they stand now.
const SHOWN_CONTAINERS: usize = 20_000;

/// Stands where data leads back to itself.
struct Cycle;

impl Object for Cycle {
    fn kind(&self) -> &'static str {
        "cycle"
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Showing,
    Code,
}

enum Task<'a> {
    Visit(&'a Term),
    /// Its parts are the results from this index on.
    Build(&'a Term, usize),
}

impl Store {
    /// A value as it stands now, for showing: an ordinary term with every mutation applied and
    /// cycles marked. The cost is bounded; the far end of a huge mutated value is `…`.
    pub(crate) fn snapshot(&self, value: &Term) -> Term {
        self.rebuild(value, Purpose::Showing).unwrap_or_default()
    }

    /// The whole value as it stands now, to be used as code; `None` if it is circular.
    pub(crate) fn as_code(&self, value: &Term) -> Option<Term> {
        if self.has_changed_data { self.rebuild(value, Purpose::Code) } else { Some(value.clone()) }
    }

    fn rebuild(&self, value: &Term, purpose: Purpose) -> Option<Term> {
        let mut tasks = vec![Task::Visit(value)];
        let mut results: Vec<Term> = Vec::new();
        // `None` while a container's parts are being visited.
        let mut seen: FxHashMap<Option<usize>, Option<Term>> = FxHashMap::default();
        let mut room = if purpose == Purpose::Showing { SHOWN_CONTAINERS } else { usize::MAX };
        while let Some(task) = tasks.pop() {
            let result = match task {
                Task::Build(term, start) => {
                    let built = with_parts(term, results.split_off(start));
                    seen.insert(term.address(), Some(built.clone()));
                    built
                }
                Task::Visit(term) if !self.is_entered(term, purpose) => self.packed(term),
                Task::Visit(term) => match seen.get(&term.address()) {
                    Some(Some(known)) => known.clone(),
                    Some(None) if purpose == Purpose::Code => return None,
                    Some(None) => Term::object(Cycle),
                    None if room == 0 && self.has_changed_data => atom!("…"),
                    None if room == 0 => term.clone(),
                    None => {
                        seen.insert(term.address(), None);
                        tasks.push(Task::Build(term, results.len()));
                        let start = tasks.len();
                        tasks.extend(self.parts(term).take(room.saturating_add(1)).map(Task::Visit));
                        tasks[start..].reverse();
                        room = room.saturating_sub((tasks.len() - start).div_ceil(2));
                        continue;
                    }
                },
            };
            results.push(result);
        }
        results.pop()
    }

    fn is_entered(&self, term: &Term, purpose: Purpose) -> bool {
        match term {
            Term::Pair(_) | Term::Tuple(_) if purpose == Purpose::Code => {
                self.has_changed_code || term.origin().maker() == Maker::Fresh
            }
            Term::Tuple(tuple) => self.has_changed_data || tuple.items().len() <= SHOWN_CONTAINERS,
            Term::Pair(_) => true,
            Term::Object(object) => purpose == Purpose::Showing && object.contents().is_some(),
            _ => false,
        }
    }

    fn parts<'a>(&'a self, term: &'a Term) -> impl Iterator<Item = &'a Term> {
        let pair = self.split(term).into_iter().flat_map(|(car, cdr)| [car, cdr]);
        let contents = if let Term::Object(object) = term { object.contents() } else { None };
        pair.chain(self.items(term)).chain(contents)
    }

    /// A string or a bytevector as it stands now, or any other term as it is.
    fn packed(&self, term: &Term) -> Term {
        let now = self.elements(term).and_then(|_| match self.text(term) {
            Some(text) => Some(Term::text(text)),
            None => self.bytes(term).map(|bytes| Bits::from_bytes(bytes).into()),
        });
        now.unwrap_or_else(|| term.clone())
    }
}

/// The container with these parts, which is the container itself if they are its own.
fn with_parts(term: &Term, mut parts: Vec<Term>) -> Term {
    let is_kept = |old: &Term, new: &Term| old.is_same(new) && old.origin() == new.origin();
    match (term, parts.as_slice()) {
        (Term::Object(object), [contents]) => object.showing(contents).unwrap_or_else(|| term.clone()),
        (Term::Pair(pair), [car, cdr]) if !is_kept(pair.car(), car) || !is_kept(pair.cdr(), cdr) => {
            Term::cons_from(car.clone(), cdr.clone(), term.look(), term.origin().by(Maker::Fresh))
        }
        (Term::Tuple(tuple), _)
            if parts.len() < tuple.items().len()
                || !tuple.items().iter().zip(&parts).all(|(old, new)| is_kept(old, new)) =>
        {
            parts.extend((parts.len() < tuple.items().len()).then(|| atom!("…")));
            Term::tuple(parts)
        }
        _ => term.clone(),
    }
}
