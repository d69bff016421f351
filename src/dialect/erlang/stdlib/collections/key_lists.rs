//! The `lists` module's functions on lists of tuples, where a position in each tuple is its key.

use super::super::erlang::data::{append, element};
use super::super::erlang::logic::order;
use super::lists::{all_items, find, replace_first};
use crate::dialect::erlang::values::arguments::{OrRaise, couple, index, truth};
use crate::machine::{Builtin, Outcome};
use crate::term::Term;

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("keyfind", 3, "The first tuple with a key, or `false`.", |a| {
        Ok(search(a).or_badarg()?.map_or(Term::truth(false), Term::clone))
    }),
    Builtin::pure("keysearch", 3, "`#(value tuple)` for the first with a key, or `false`.", |a| {
        Ok(search(a).or_badarg()?.map_or(Term::truth(false), |found| couple(atom!("value"), found)))
    }),
    Builtin::pure("keymember", 3, "Whether a tuple has a key.", |a| truth(search(a).or_badarg()?.is_some())),
    Builtin::pure("keydelete", 3, "The list without the first tuple with a key.", replace),
    Builtin::pure("keyreplace", 4, "Replaces the first tuple with a key.", replace),
    Builtin::pure("keystore", 4, "Replaces the first tuple with a key, or adds it last.", |a| {
        let replaced = replace(a)?;
        if search(a).or_no_clause()?.is_some() { Ok(replaced) } else { append(&a[2], &list![&a[3]]) }
    }),
    Builtin::pure("keytake", 3, "`#(value tuple rest)` for the first with a key, or `false`.", |a| {
        Ok(match search(a).or_no_clause()? {
            Some(found) => Term::tuple([atom!("value"), found.clone(), replace(a)?]),
            None => Term::truth(false),
        })
    }),
    Builtin::pure("keysort", 2, "The tuples in the order of their keys.", |a| sort(a, false)),
    Builtin::pure("keymerge", 3, "Merges two lists sorted by key.", |a| sort(a, false)),
    Builtin::pure("ukeysort", 2, "The first tuple with each key, in order.", |a| sort(a, true)),
    Builtin::pure("ukeymerge", 3, "Merges two lists sorted by key, keeping one of each.", |a| sort(a, true)),
];

/// Whether an item is a tuple with `key` at `position`.
fn has_key<'a>(key: &'a Term, position: &Term) -> Option<impl Fn(&Term) -> bool + 'a> {
    let at = index(position)?;
    Some(move |item: &Term| {
        item.as_tuple().and_then(|items| items.get(at)).is_some_and(|own| order(own, key).is_eq())
    })
}

/// The arguments are a key, its position and a list.
fn search(arguments: &[Term]) -> Option<Option<&Term>> {
    find(&arguments[2], has_key(&arguments[0], &arguments[1])?)
}

/// The arguments are a key, its position, a list and perhaps a new tuple.
fn replace(arguments: &[Term]) -> Outcome {
    let new = arguments.get(3);
    let wanted =
        has_key(&arguments[0], &arguments[1]).filter(|_| new.is_none_or(|new| new.as_tuple().is_some()));
    replace_first(&arguments[2], wanted.or_no_clause()?, new)
}

/// The arguments are the key's position and lists.
fn sort(arguments: &[Term], unique: bool) -> Outcome {
    index(&arguments[0]).or_no_clause()?;
    let tuples = all_items(&arguments[1..])?;
    if tuples.len() < 2 {
        return Ok(Term::list(tuples));
    }
    let keyed = tuples.iter().map(|tuple| Ok((element(&arguments[0], tuple)?, tuple)));
    let mut keyed = keyed.collect::<Outcome<Vec<_>>>()?;
    keyed.sort_by(|a, b| order(a.0, b.0));
    keyed.dedup_by(|a, b| unique && order(a.0, b.0).is_eq());
    Ok(Term::list(keyed.into_iter().map(|(_, tuple)| tuple.clone())))
}
