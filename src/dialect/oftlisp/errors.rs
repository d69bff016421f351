//! The wording of OftLisp's errors.

use super::notation::NOTATION;
use crate::dialect::classic::arguments;
use crate::machine::{Arity, Fault};
use crate::syntax::show_within;
use crate::term::Term;

pub(super) fn shown(term: &Term) -> String {
    show_within(term, &NOTATION, 80)
}

pub(super) fn expected(what: &str, value: &Term) -> Fault {
    Fault::fatal(format!("expected {what}, but got {}", shown(value)))
}

pub(super) fn wrong_count(name: &str, wants: Arity, given: usize) -> Fault {
    Fault::fatal(format!("{name} takes {}, not {given}", arguments(wants)))
}

/// For a form that does not have the shape of `usage`.
pub(super) fn malformed(form: &Term, usage: &str) -> Fault {
    Fault::fatal(format!("{} is malformed; write {usage}", shown(form))).at(form.origin().written_at())
}

pub(super) fn improper(form: &Term) -> Fault {
    Fault::fatal(format!("{} is not a proper list, so it is no form", shown(form)))
}
