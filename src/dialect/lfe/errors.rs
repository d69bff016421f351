//! LFE's errors, and how they read.

use super::notation::{NOTATION, shown};
use crate::dialect::erlang::testing::describe_assertion;
use crate::dialect::erlang::values::errors::{self, bad_arity, tagged};
use crate::machine::{Fault, Misuse};
use crate::syntax::{read_text, show_within};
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
    if let Some(words) = describe_assertion(reason, |value| show_within(value, &NOTATION, 1000), as_typed) {
        return words;
    }
    match errors::meaning(reason).filter(|_| class == sym!("error")) {
        Some(meaning) => format!("{}: {meaning}", shown(reason)),
        None => format!("uncaught {class}: {}", shown(reason)),
    }
}

/// Code that `??X` has spelt out, with its quotes and commas again. Erlang's is left as it is.
fn as_typed(code: &str) -> String {
    match read_text(code, &NOTATION).as_deref() {
        Ok([form]) if code.starts_with('(') => shown(form),
        _ => code.to_owned(),
    }
}
