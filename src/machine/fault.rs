//! Why evaluation cannot go on normally.

use crate::term::{Symbol, Term, meter};

#[derive(Clone, Debug)]
pub(crate) struct Fault(Box<(Symbol, Term)>);

impl Fault {
    /// An exception that the program can catch. LFE's classes are `error`, `throw` and `exit`.
    pub(crate) fn raise(class: Symbol, reason: Term) -> Fault {
        Fault(Box::new((class, reason)))
    }

    /// An exception of class `error`.
    pub(crate) fn error(reason: Term) -> Fault {
        Fault::raise(sym!("error"), reason)
    }

    /// Something that macrowalk cannot or will not do. The program cannot catch it.
    pub(crate) fn fatal(message: impl Into<String>) -> Fault {
        Fault::raise(sym!("fatal"), Term::text(message))
    }

    /// The class and reason of an exception that the program can catch.
    pub(crate) fn exception(&self) -> Option<(Symbol, &Term)> {
        Some((self.0.0, &self.0.1))
    }
}

/// Refuses to make `count` things of `bytes` each if they would pass the limit on one value.
/// A function whose result can be far larger than its arguments calls this first.
pub(crate) fn reserve(count: usize, bytes: usize) -> Result<(), Fault> {
    if count.saturating_mul(bytes) > meter::LARGEST_VALUE { Err(Fault::fatal("too large")) } else { Ok(()) }
}
