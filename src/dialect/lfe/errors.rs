//! LFE's errors, and how they read.

use super::notation::shown;
use crate::dialect::erlang::values::errors::{self, bad_arity, tagged};
use crate::machine::{Fault, Misuse};
use crate::term::{Symbol, Term};

pub(super) fn misuse(misuse: Misuse<'_>) -> Fault {
    match misuse {
        Misuse::NotCallable(value) => tagged("badfun", value),
        Misuse::Arity { name, wants, args } => bad_arity(Term::symbol(name), args, wants),
        Misuse::Unassigned(name) => unbound(name),
    }
}

pub(super) fn unbound(name: &Term) -> Fault {
    tagged("unbound_symbol", name)
        .saying(format!("the variable `{}` is not bound", shown(name)))
        .with_hint(format!("if you meant the atom, quote it: '{}", shown(name)))
}

pub(super) fn describe(class: Symbol, reason: &Term) -> String {
    match errors::meaning(reason).filter(|_| class == sym!("error")) {
        Some(meaning) => format!("{}: {meaning}", shown(reason)),
        None => format!("uncaught {class}: {}", shown(reason)),
    }
}
