//! The book's four error messages, each followed by what it is about.

use super::notation::NOTATION;
use crate::dialect::classic::arguments;
use crate::machine::{Arity, Fault};
use crate::syntax::show_within;
use crate::term::Term;

pub(super) fn shown(term: &Term) -> String {
    show_within(term, &NOTATION, 80)
}

pub(super) fn unbound(name: &Term) -> Fault {
    Fault::fatal(format!("Symbol not bound: {}", shown(name)))
}

pub(super) fn wrong_count(name: &str, wants: Arity, given: usize) -> Fault {
    Fault::fatal(format!("Wrong number of arguments: {name} takes {}, not {given}", arguments(wants)))
}

/// For a special form or a native macro.
pub(super) fn wrong_operands(form: &Term, wants: Arity) -> Fault {
    wrong_count(&form.head_name(), wants, form.skip(1).items().count())
}

pub(super) fn wrong_type(value: &Term, wanted: &str) -> Fault {
    Fault::fatal(format!("Wrong type: {} is not {wanted}", shown(value)))
}

pub(super) fn not_a_list(value: &Term) -> Fault {
    Fault::fatal(format!("Syntax error: {} is not a proper list", shown(value)))
}
