//! The parts of Erlang's compiler that macros call.

use super::erlang::imports::{is_guard_function, is_imported_function};
use crate::dialect::erlang::values::arguments::{OrRaise, truth};
use crate::machine::{Builtin, Outcome};
use crate::term::Term;

pub(crate) static ERL_INTERNAL: &[Builtin] = &[
    Builtin::pure("bif", 2, "Whether a function of this name and arity is auto-imported.", |a| {
        is_among(a, |name, arity| name != "!" && is_imported_function(name, arity))
    }),
    Builtin::pure("guard_bif", 2, "Whether a guard may call it.", |a| is_among(a, is_guard_function)),
];

pub(crate) fn is_among(args: &[Term], test: fn(&str, usize) -> bool) -> Outcome {
    truth(test(&args[0].as_name().or_no_clause()?, args[1].as_count().or_no_clause()?))
}
