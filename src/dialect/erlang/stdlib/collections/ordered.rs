//! What `ordsets` and `orddict` are made of: one walk along two sorted lists, which stops where either ends.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::super::erlang::logic::order;
use super::maps::found;
use crate::dialect::erlang::values::arguments::{OrRaise, couple, fields, is_list};
use crate::dialect::erlang::values::limits::reserve_list;
use crate::machine::{Builtin, Outcome};
use crate::term::{Term, meter};

pub(crate) static ORDSETS: &[Builtin] = &[
    Builtin::pure("union", 2, "The elements of either.", |a| {
        merge(&a[0], &a[1], itself, &[Less, Equal, Greater])
    }),
    Builtin::pure("intersection", 2, "The elements of both.", |a| merge(&a[0], &a[1], itself, &[Equal])),
    Builtin::pure("subtract", 2, "The elements of the first alone.", |a| {
        merge(&a[0], &a[1], itself, &[Less])
    }),
];

pub(crate) static ORDDICT: &[Builtin] = &[
    Builtin::pure("store", 3, "Sets a key.", |a| {
        merge(&list![couple(&a[0], &a[1])], &a[2], key, &[Less, Equal, Greater])
    }),
    Builtin::pure("erase", 2, "Removes a key.", |a| merge(&a[1], &list![couple(&a[0], 0)], key, &[Less])),
    Builtin::pure("find", 2, "`#(ok value)` for a key, or `error`.", |a| {
        let entries = merge(&a[1], &list![couple(&a[0], 0)], key, &[Equal])?;
        Ok(found(entries.car().and_then(fields).map(|[_, value]| value)))
    }),
];

fn itself(element: &Term) -> Option<&Term> {
    Some(element)
}

fn key(entry: &Term) -> Option<&Term> {
    fields(entry).map(|[key, _]| key)
}

/// `kept` has `Less` for the items of the first list alone, `Equal` for those that the second has too,
/// and `Greater` for the items of the second alone. What is left of the longer list is shared.
fn merge(mut first: &Term, mut second: &Term, key: fn(&Term) -> Option<&Term>, kept: &[Ordering]) -> Outcome {
    let mut items = Vec::new();
    while let Some(((one, after_one), (other, after_other))) = first.split().zip(second.split()) {
        meter::charge(2);
        let side = order(key(one).or_no_clause()?, key(other).or_no_clause()?);
        if kept.contains(&side) {
            items.push(if side == Greater { other } else { one }.clone());
        }
        first = if side == Greater { first } else { after_one };
        second = if side == Less { second } else { after_other };
    }
    (is_list(first) && is_list(second)).then_some(()).or_no_clause()?;
    reserve_list(items.len())?;
    let (side, rest) = if first.is_nil() { (Greater, second) } else { (Less, first) };
    Ok(Term::list_onto(items, if kept.contains(&side) { rest.clone() } else { Term::NIL }))
}
