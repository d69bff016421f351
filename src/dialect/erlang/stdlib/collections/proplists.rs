//! The `proplists` module. A property is a tuple that starts with its key, or an atom that is `true`.

use super::super::erlang::data::{append, from_right};
use super::lists::{find, items};
use super::sets::in_hash_order;
use crate::dialect::erlang::values::arguments::{OrRaise, couple, fields, is_list, map, pairs, truth};
use crate::dialect::erlang::values::limits::reserve_entries;
use crate::machine::{Builtin, Outcome, reserve};
use crate::term::{Map, Term};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("get_value", 2, "The first value of a key, or a default, or `undefined`.", |a| {
        Ok(first(a)?.and_then(value).or_else(|| a.get(2).cloned()).unwrap_or_else(|| atom!("undefined")))
    })
    .up_to(3),
    Builtin::pure("get_bool", 2, "Whether the first value of a key is `true`.", |a| {
        truth(first(a)?.and_then(value) == Some(Term::truth(true)))
    }),
    Builtin::pure("is_defined", 2, "Whether a key is there.", |a| truth(first(a)?.is_some())),
    Builtin::pure("lookup", 2, "The first property with a key, or `none`.", |a| {
        Ok(first(a)?.map_or(atom!("none"), unfolded))
    }),
    Builtin::pure("lookup_all", 2, "Every property with a key.", |a| all_unfolded(&select(a, true)?)),
    Builtin::pure("get_all_values", 2, "Every value of a key.", |a| {
        Ok(Term::list(select(a, true)?.iter().filter_map(value)))
    }),
    Builtin::pure("append_values", 2, "Every value of a key, with lists spliced in.", |a| {
        let lists = select(a, true)?;
        let lists =
            lists.iter().filter_map(value).map(|value| if is_list(&value) { value } else { list![value] });
        from_right(&lists.collect::<Vec<_>>(), append)
    }),
    Builtin::pure("delete", 2, "The list without a key.", |a| select(a, false).map(Term::list)),
    Builtin::pure("get_keys", 1, "Each key once.", |a| in_hash_order(items(&a[0])?.iter().filter_map(key))),
    Builtin::pure("unfold", 1, "Writes each atom as `#(atom true)`.", |a| all_unfolded(&items(&a[0])?)),
    Builtin::pure("compact", 1, "Writes each `#(atom true)` as the atom.", |a| {
        Ok(Term::list(items(&a[0])?.iter().map(compacted)))
    }),
    Builtin::pure("property", 1, "A property in its shortest form.", |a| Ok(compacted(&a[0]))),
    Builtin::pure("property", 2, "The shortest property of a key and value.", |a| {
        Ok(compacted(&Term::tuple(a)))
    }),
    Builtin::pure("split", 2, "The properties of each of some keys, and the rest.", |a| split(&a[0], &a[1])),
    Builtin::pure("to_map", 1, "A map of the first value of each key.", |a| to_map(&a[0])),
    Builtin::pure("from_map", 1, "A map's entries as properties.", |a| map(&a[0]).map(pairs)),
];

fn key(property: &Term) -> Option<&Term> {
    if property.as_symbol().is_some() { Some(property) } else { property.as_tuple()?.first() }
}

fn value(property: &Term) -> Option<Term> {
    fields(&unfolded(property)).map(|[_, value]| value.clone())
}

fn unfolded(property: &Term) -> Term {
    if property.as_symbol().is_some() { couple(property, Term::truth(true)) } else { property.clone() }
}

fn all_unfolded(properties: &[Term]) -> Outcome {
    reserve(properties.len(), 256)?;
    Ok(Term::list(properties.iter().map(unfolded)))
}

fn compacted(property: &Term) -> Term {
    match fields(property) {
        Some([key @ Term::Symbol(..), value]) if value.is("true") => key.clone(),
        _ => property.clone(),
    }
}

/// The arguments are a key and a list.
fn first(arguments: &[Term]) -> Outcome<Option<&Term>> {
    find(&arguments[1], |property| key(property) == Some(&arguments[0])).or_no_clause()
}

/// The properties with the key, or all other items. The arguments are a key and a list.
fn select(arguments: &[Term], with_key: bool) -> Outcome<Vec<Term>> {
    let mut properties = items(&arguments[1])?;
    properties.retain(|property| (key(property) == Some(&arguments[0])) == with_key);
    Ok(properties)
}

fn split(list: &Term, keys: &Term) -> Outcome {
    reserve_entries(keys)?;
    let (keys, mut rest) = (items(keys)?, Term::NIL);
    let mut groups: Map = keys.iter().map(|key| (key.clone(), Term::NIL)).collect();
    for property in items(list)?.into_iter().rev() {
        match key(&property).and_then(|key| Some((key.clone(), groups.get(key)?.clone()))) {
            Some((key, later)) => groups.insert(key, Term::cons(property, later)),
            None => rest = Term::cons(property, rest),
        }
    }
    Ok(couple(Term::list(keys.iter().filter_map(|key| groups.get(key).cloned())), rest))
}

fn to_map(list: &Term) -> Outcome {
    reserve_entries(list)?;
    let mut map = Map::new();
    for property in items(list)?.iter().rev() {
        match (key(property), value(property)) {
            (Some(key), Some(value)) => map.insert(key.clone(), value),
            (Some(key), None) => map.remove(key),
            (None, _) => {}
        }
    }
    Ok(map.into())
}
