//! The parts of Erlang's and LFE's compilers that macros call.

use super::arguments::{OrRaise, truth};
use super::chardata::string;
use super::erlang::imports::{is_guard_function, is_imported_function};
use super::limits::reserve_contents;
use crate::dialect::lfe::notation::NOTATION;
use crate::machine::{Builtin, Outcome};
use crate::syntax::write;
use crate::term::Term;

pub(crate) static ERL_INTERNAL: &[Builtin] = &[
    Builtin::pure("bif", 2, "Whether a function of this name and arity is auto-imported.", |a| {
        is_among(a, |name, arity| name != "!" && is_imported_function(name, arity))
    }),
    Builtin::pure("guard_bif", 2, "Whether a guard may call it.", |a| is_among(a, is_guard_function)),
];

pub(crate) static LFE_MACRO_INCLUDE: &[Builtin] =
    &[Builtin::pure("stringify", 1, "A form as a string; `??X` in a header calls it.", |a| {
        reserve_contents(&a[0], 64)?;
        string(&write(&a[0], &NOTATION))
    })];

pub(crate) fn is_among(args: &[Term], test: fn(&str, usize) -> bool) -> Outcome {
    truth(test(&args[0].as_name().or_no_clause()?, args[1].as_count().or_no_clause()?))
}
