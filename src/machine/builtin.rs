//! Library functions written in Rust.

use super::Fault;
use crate::term::Term;

pub(crate) type Outcome<T = Term> = Result<T, Fault>;

/// How many arguments a procedure takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Arity {
    pub(crate) least: usize,
    pub(crate) most: usize,
}

impl Arity {
    pub(crate) const fn exactly(count: usize) -> Arity {
        Arity { least: count, most: count }
    }

    pub(crate) const fn between(least: usize, most: usize) -> Arity {
        Arity { least, most }
    }

    pub(crate) const fn at_least(least: usize) -> Arity {
        Arity { least, most: usize::MAX }
    }

    pub(crate) fn accepts(self, count: usize) -> bool {
        (self.least..=self.most).contains(&count)
    }
}

/// What a built-in may touch. The machine checks the arity first, so a body may index its arguments.
#[derive(Clone, Copy)]
pub(crate) enum Body {
    /// Depends on its arguments alone, and may be called again for the same result.
    Pure(fn(&[Term]) -> Outcome),
}

/// A function with its Lisp name and its line in the manual.
pub(crate) struct Builtin {
    pub(crate) name: &'static str,
    pub(crate) arity: Arity,
    pub(crate) doc: &'static str,
    pub(crate) body: Body,
}

impl Builtin {
    /// A pure function of exactly `arity` arguments.
    pub(crate) const fn pure(
        name: &'static str,
        arity: usize,
        doc: &'static str,
        body: fn(&[Term]) -> Outcome,
    ) -> Builtin {
        Builtin { name, arity: Arity::exactly(arity), doc, body: Body::Pure(body) }
    }

    /// The same function, taking up to `most` arguments.
    pub(crate) const fn up_to(self, most: usize) -> Builtin {
        Builtin { arity: Arity::between(self.arity.least, most), ..self }
    }

    /// The same function, taking any number of further arguments.
    pub(crate) const fn or_more(self) -> Builtin {
        Builtin { arity: Arity::at_least(self.arity.least), ..self }
    }
}
