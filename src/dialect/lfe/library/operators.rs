//! What LFE adds to Erlang's operators: more arguments, and a second name for three of them.

use std::cmp::Ordering;

use crate::dialect::erlang::stdlib::erlang::arithmetic::{add, divide, from_left, multiply, subtract};
use crate::dialect::erlang::stdlib::erlang::data::{append_all, from_right, without};
use crate::dialect::erlang::stdlib::erlang::logic::{and, or, order, xor};
use crate::dialect::erlang::values::arguments::truth;
use crate::machine::{Builtin, Outcome};
use crate::sorting::Sorting;
use crate::term::{Numbers, Term};

pub(super) static CHAINS: &[Builtin] = &[
    Builtin::pure("+", 3, "The sum of all.", |a| from_left(a, add)).or_more(),
    Builtin::pure("-", 3, "The first less the others.", |a| from_left(a, subtract)).or_more(),
    Builtin::pure("*", 3, "The product of all.", |a| from_left(a, multiply)).or_more(),
    Builtin::pure("/", 3, "The first divided by the others.", |a| from_left(a, divide)).or_more(),
    Builtin::pure("==", 3, "All are equal.", |a| ordered(a, Ordering::is_eq)).or_more(),
    Builtin::pure("/=", 3, "No two are equal.", |a| distinct(a, Numbers::ByValue)).or_more(),
    Builtin::pure("=:=", 3, "All are exactly equal.", identical).or_more(),
    Builtin::pure("=/=", 3, "No two are exactly equal.", |a| distinct(a, Numbers::Exactly)).or_more(),
    Builtin::pure("<", 3, "Each is less than the next.", |a| ordered(a, Ordering::is_lt)).or_more(),
    Builtin::pure(">", 3, "Each is greater than the next.", |a| ordered(a, Ordering::is_gt)).or_more(),
    Builtin::pure("=<", 3, "None is greater than the next.", |a| ordered(a, Ordering::is_le)).or_more(),
    Builtin::pure(">=", 3, "None is less than the next.", |a| ordered(a, Ordering::is_ge)).or_more(),
    Builtin::pure("!=", 2, "The same as `/=`.", |a| distinct(a, Numbers::ByValue)).or_more(),
    Builtin::pure("===", 2, "The same as `=:=`.", identical).or_more(),
    Builtin::pure("!==", 2, "The same as `=/=`.", |a| distinct(a, Numbers::Exactly)).or_more(),
    Builtin::pure("and", 3, "Whether all are true.", |a| from_left(a, and)).or_more(),
    Builtin::pure("or", 3, "Whether any is true.", |a| from_left(a, or)).or_more(),
    Builtin::pure("xor", 3, "Whether an odd number are true.", |a| from_left(a, xor)).or_more(),
    Builtin::pure("++", 1, "The lists one after another.", append_all).or_more(),
    Builtin::pure("--", 1, "Subtracts lists, from the right.", |a| from_right(a, without)).or_more(),
];

macro_rules! on_last_pair {
    ($name:literal, $holds:expr) => {
        Builtin::pure($name, 3, "Compares the last two terms.", |a| $holds(&a[a.len() - 2..])).or_more()
    };
}

/// LFE 2.2.0 compiles `(< a b c)` to a sequence of comparisons, whose value is that of the last.
pub(super) static LAST_PAIRS: &[Builtin] = &[
    on_last_pair!("==", |pair| ordered(pair, Ordering::is_eq)),
    on_last_pair!("/=", |pair| ordered(pair, Ordering::is_ne)),
    on_last_pair!("=:=", identical),
    on_last_pair!("=/=", |pair| distinct(pair, Numbers::Exactly)),
    on_last_pair!("<", |pair| ordered(pair, Ordering::is_lt)),
    on_last_pair!(">", |pair| ordered(pair, Ordering::is_gt)),
    on_last_pair!("=<", |pair| ordered(pair, Ordering::is_le)),
    on_last_pair!(">=", |pair| ordered(pair, Ordering::is_ge)),
];

fn ordered(terms: &[Term], holds: fn(Ordering) -> bool) -> Outcome {
    truth(terms.is_sorted_by(|a, b| holds(order(a, b))))
}

fn identical(terms: &[Term]) -> Outcome {
    truth(terms.is_sorted_by(|a, b| a == b))
}

fn distinct(terms: &[Term], numbers: Numbers) -> Outcome {
    let mut sorted: Vec<&Term> = terms.iter().collect();
    sorted.order_by(|a, b| a.compare(b, numbers));
    truth(sorted.is_sorted_by(|a, b| a.compare(b, numbers).is_ne()))
}
