//! What is in force while a call runs. It is made of terms, so that the store's collector can follow it.

use crate::sorting::Sorting;
use crate::term::Term;

/// What a continuation restores besides the stack.
#[derive(Clone, Default)]
pub(crate) struct Dynamic {
    /// A list, innermost first.
    pub(crate) handlers: Term,
    /// A pair of its key and its value for each parameter that `parameterize` has given one.
    pub(crate) parameters: Term,
    /// The innermost `Wind`, if there is one.
    pub(crate) wind: Term,
    /// Tells each run of a macro's code from the program and from other runs.
    pub(crate) seal: u64,
}

impl Dynamic {
    pub(crate) fn is_sealed(&self) -> bool {
        self.seal != 0
    }

    pub(crate) fn parameters_only(&self) -> Dynamic {
        Dynamic { parameters: self.parameters.clone(), ..Dynamic::default() }
    }

    pub(crate) fn parameter(&self, key: i64) -> Option<&Term> {
        self.parameters.items().find(|entry| entry.car() == Some(&key.into()))?.cdr()
    }

    /// Of two values for one key, the later counts.
    pub(crate) fn set_parameters(&mut self, new: Vec<(i64, Term)>) {
        let mut keys: Vec<i64> = new.iter().map(|(key, _)| *key).collect();
        keys.order();
        let is_kept = |entry: &&Term| {
            entry.car().and_then(Term::as_int).is_none_or(|key| keys.binary_search(&key).is_err())
        };
        if !self.parameters.items().all(|entry| is_kept(&entry)) {
            self.parameters = Term::list(self.parameters.items().filter(is_kept).cloned());
        }
        for (key, value) in new {
            self.parameters =
                Term::cons(Term::cons(Term::int(key), value), std::mem::take(&mut self.parameters));
        }
    }

    pub(crate) fn is_same(&self, other: &Dynamic) -> bool {
        self.handlers.is_same(&other.handlers)
            && self.parameters.is_same(&other.parameters)
            && self.wind.is_same(&other.wind)
    }

    pub(crate) fn references(&self, visit: &mut dyn FnMut(&Term)) {
        [&self.handlers, &self.parameters, &self.wind].into_iter().for_each(visit);
    }
}
