//! Integers, which have 64 bits.

use super::truth;
use crate::dialect::oftlisp::errors::expected;
use crate::machine::{Builtin, Fault, Outcome};
use crate::term::Term;

pub(super) static ALL: &[Builtin] = &[
    Builtin::pure("+", 1, "The sum.", |args| fold(args, i64::checked_add)).or_more(),
    Builtin::pure("-", 1, "The first less the others.", |args| fold(args, i64::checked_sub)).or_more(),
    Builtin::pure("*", 1, "The product.", |args| fold(args, i64::checked_mul)).or_more(),
    Builtin::pure("/", 1, "Divides and truncates.", |args| fold(args, i64::checked_div)).or_more(),
    Builtin::pure("mod", 1, "What `/` leaves.", |args| fold(args, i64::checked_rem)).or_more(),
    Builtin::pure("bitand", 1, "The bits set in all.", |args| fold(args, |a, b| Some(a & b))).or_more(),
    Builtin::pure("bitor", 1, "The bits set in any.", |args| fold(args, |a, b| Some(a | b))).or_more(),
    Builtin::pure("bitxor", 1, "The bits set in an odd number.", |args| fold(args, |a, b| Some(a ^ b)))
        .or_more(),
    Builtin::pure("bitnot", 1, "Every bit flipped.", |args| Ok(Term::int(!integer(&args[0])?))),
    Builtin::pure("0-", 1, "The negation.", |args| fold(&[Term::int(0), args[0].clone()], i64::checked_sub)),
    Builtin::pure("1+", 1, "One more.", |args| fold(&[args[0].clone(), Term::int(1)], i64::checked_add)),
    Builtin::pure("1-", 1, "One less.", |args| fold(&[args[0].clone(), Term::int(1)], i64::checked_sub)),
    Builtin::pure("=", 2, "Whether two numbers are equal.", |args| compare(args, i64::eq)),
    Builtin::pure("/=", 2, "Whether two numbers differ.", |args| compare(args, i64::ne)),
    Builtin::pure("<", 2, "Whether the first is less.", |args| compare(args, i64::lt)),
    Builtin::pure("<=", 2, "Whether the first is not greater.", |args| compare(args, i64::le)),
    Builtin::pure(">", 2, "Whether the first is greater.", |args| compare(args, i64::gt)),
    Builtin::pure(">=", 2, "Whether the first is not less.", |args| compare(args, i64::ge)),
    Builtin::pure("0?", 1, "Whether it is 0.", |args| Ok(truth(integer(&args[0])? == 0))),
    Builtin::pure("even?", 1, "Whether it is even.", |args| Ok(truth(integer(&args[0])? % 2 == 0))),
    Builtin::pure("odd?", 1, "Whether it is odd.", |args| Ok(truth(integer(&args[0])? % 2 != 0))),
    Builtin::pure("fixnum?", 1, "Whether it is an integer.", |args| Ok(truth(args[0].is_integer()))),
];

fn integer(value: &Term) -> Outcome<i64> {
    value.as_int().ok_or_else(|| expected("an integer of 64 bits", value))
}

fn compare(args: &[Term], holds: fn(&i64, &i64) -> bool) -> Outcome {
    Ok(truth(holds(&integer(&args[0])?, &integer(&args[1])?)))
}

fn fold(args: &[Term], operation: fn(i64, i64) -> Option<i64>) -> Outcome {
    let step = |result, arg| {
        let next = integer(arg)?;
        let cause = if next == 0 { "division by zero" } else { "the result does not fit in 64 bits" };
        operation(result, next).ok_or_else(|| Fault::fatal(cause))
    };
    args[1..].iter().try_fold(integer(&args[0])?, step).map(Term::int)
}
