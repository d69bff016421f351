//! The `dict` module.

use super::super::erlang::arithmetic::add;
use super::super::erlang::data::append;
use super::hash_table::{HashTable, Kind};
use super::lists::items;
use super::maps::found;
use crate::dialect::erlang::values::arguments::{OrRaise, couple, fields, tagged, truth};
use crate::dialect::erlang::values::limits::reserve_entries;
use crate::machine::{Builtin, Outcome};
use crate::term::Term;

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("new", 0, "An empty dictionary.", |_| from_list(&Term::NIL)),
    Builtin::pure("from_list", 1, "A dictionary of pairs.", |a| from_list(&a[0])),
    Builtin::pure("to_list", 1, "The keys and values, as pairs.", |a| {
        list_of(&a[0], |key, value| couple(key, value))
    }),
    Builtin::pure("fetch_keys", 1, "The keys.", |a| list_of(&a[0], |key, _| key.clone())),
    Builtin::pure("size", 1, "How many keys there are.", |a| {
        Ok(Term::count(HashTable::of(&a[0], Kind::Dict).or_no_clause()?.len()))
    }),
    Builtin::pure("is_empty", 1, "Whether there is no key.", |a| {
        truth(HashTable::of(&a[0], Kind::Dict).or_no_clause()?.len() == 0)
    }),
    Builtin::pure("is_key", 2, "Whether a key is there.", |a| truth(get(&a[0], &a[1])?.is_some())),
    Builtin::pure("fetch", 2, "The value of a key.", |a| get(&a[0], &a[1])?.or_badarg()),
    Builtin::pure("find", 2, "`#(ok value)` for a key, or `error`.", |a| {
        Ok(found(get(&a[0], &a[1])?.as_ref()))
    }),
    Builtin::pure("store", 3, "Sets a key.", |a| store(&a[0], a[1].clone(), &a[2])),
    Builtin::pure("erase", 2, "Removes a key.", |a| erase(&a[0], &a[1])),
    Builtin::pure("take", 2, "A key's value and the dictionary without it, or `error`.", |a| {
        get(&a[0], &a[1])?.map_or(Ok(atom!("error")), |value| Ok(couple(value, erase(&a[0], &a[1])?)))
    }),
    Builtin::pure("append", 3, "Adds a value to a key's list.", |a| {
        combine(&a[0], &list![&a[1]], &a[2], append)
    }),
    Builtin::pure("append_list", 3, "Adds values to a key's list.", |a| combine(&a[0], &a[1], &a[2], append)),
    Builtin::pure("update_counter", 3, "Adds to a key's number.", |a| combine(&a[0], &a[1], &a[2], add)),
];

fn table(dict: &Term) -> Outcome<HashTable<'_>> {
    HashTable::of(dict, Kind::Dict).ok_or_else(|| tagged("badrecord", dict))
}

fn from_list(pairs: &Term) -> Outcome {
    reserve_entries(pairs)?;
    let mut table = HashTable::new(Kind::Dict);
    for pair in items(pairs)? {
        let [key, value] = fields(&pair).or_no_clause()?;
        table.put(Term::cons(key.clone(), value.clone()))?;
    }
    Ok(table.into_term())
}

fn list_of(dict: &Term, item: fn(&Term, &Term) -> Term) -> Outcome {
    Ok(Term::list(
        table(dict)?.entries()?.iter().filter_map(Term::split).map(|(key, value)| item(key, value)),
    ))
}

fn get(key: &Term, dict: &Term) -> Outcome<Option<Term>> {
    Ok(table(dict)?.get(key)?.and_then(|entry| entry.cdr().cloned()))
}

fn store(key: &Term, value: Term, dict: &Term) -> Outcome {
    let mut table = table(dict)?;
    table.put(Term::cons(key.clone(), value))?;
    Ok(table.into_term())
}

fn erase(key: &Term, dict: &Term) -> Outcome {
    let mut table = table(dict)?;
    table.remove(key)?;
    Ok(table.into_term())
}

/// Stores `value`, or what `operator` makes of the key's old value and it.
fn combine(key: &Term, value: &Term, dict: &Term, operator: fn(&Term, &Term) -> Outcome) -> Outcome {
    store(key, get(key, dict)?.map_or_else(|| Ok(value.clone()), |old| operator(&old, value))?, dict)
}
