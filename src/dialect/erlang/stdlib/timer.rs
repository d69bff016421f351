//! The `timer` module's arithmetic on times.

use super::erlang::arithmetic::{add, multiply, subtract};
use crate::dialect::erlang::values::arguments::{OrRaise, fields};
use crate::machine::{Builtin, Outcome};
use crate::term::Term;

pub(super) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("seconds", 1, "Seconds in milliseconds.", |a| total(a, &[1000])),
    Builtin::pure("minutes", 1, "Minutes in milliseconds.", |a| total(a, &[60_000])),
    Builtin::pure("hours", 1, "Hours in milliseconds.", |a| total(a, &[3_600_000])),
    Builtin::pure("hms", 3, "Hours, minutes and seconds in milliseconds.", |a| {
        total(a, &[3_600_000, 60_000, 1000])
    }),
    Builtin::pure("now_diff", 2, "The microseconds from the second timestamp to the first.", |a| {
        let microseconds =
            |stamp| total(fields::<3>(stamp).or_no_clause()?, &[1_000_000_000_000, 1_000_000, 1]);
        subtract(&microseconds(&a[0])?, &microseconds(&a[1])?)
    }),
];

fn total(amounts: &[Term], units: &[i64]) -> Outcome {
    let mut parts = amounts.iter().zip(units);
    parts.try_fold(Term::int(0), |sum, (amount, unit)| add(&sum, &multiply(amount, &Term::int(*unit))?))
}
