//! The `maps` module.

use super::super::erlang::data::map_get;
use crate::dialect::erlang::values::arguments::{OrRaise, couple, fields, map, pairs, truth};
use crate::dialect::erlang::values::limits::reserve_entries;
use crate::machine::{Builtin, Outcome};
use crate::term::{Map, Term};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("new", 0, "An empty map.", |_| Ok(Map::new().into())),
    Builtin::pure("size", 1, "How many keys there are.", |a| Ok(Term::count(map(&a[0])?.len()))),
    Builtin::pure("is_key", 2, "Whether a key is there.", |a| truth(map(&a[1])?.get(&a[0]).is_some())),
    Builtin::pure("get", 2, "The value of a key.", |a| map_get(&a[0], &a[1])),
    Builtin::pure("get", 3, "The value of a key, or a default.", |a| {
        Ok(map(&a[1])?.get(&a[0]).unwrap_or(&a[2]).clone())
    }),
    Builtin::pure("find", 2, "`#(ok value)` for a key, or `error`.", |a| Ok(found(map(&a[1])?.get(&a[0])))),
    Builtin::pure("put", 3, "The map with a key set.", |a| put(&a[0], &a[1], &a[2])),
    Builtin::pure("update", 3, "The map with a new value for a key that it has.", |a| {
        map_get(&a[0], &a[2]).and_then(|_| put(&a[0], &a[1], &a[2]))
    }),
    Builtin::pure("remove", 2, "The map without a key.", |a| without(&a[..1], &a[1])),
    Builtin::pure("take", 2, "A key's value and the map without it, or `error`.", |a| {
        map(&a[1])?.get(&a[0]).map_or(Ok(atom!("error")), |value| Ok(couple(value, without(&a[..1], &a[1])?)))
    }),
    Builtin::pure("keys", 1, "The keys.", |a| Ok(Term::list(map(&a[0])?.iter().map(|(key, _)| key.clone())))),
    Builtin::pure("values", 1, "The values.", |a| {
        Ok(Term::list(map(&a[0])?.iter().map(|(_, value)| value.clone())))
    }),
    Builtin::pure("to_list", 1, "The keys and values, as pairs.", |a| map(&a[0]).map(pairs)),
    Builtin::pure("from_list", 1, "A map of pairs; the last for a key counts.", |a| {
        reserve_entries(&a[0])?;
        let entry = |pair: &Term| fields(pair).map(|[key, value]| (key.clone(), value.clone()));
        a[0].to_vec()
            .and_then(|pairs| pairs.iter().map(entry).collect::<Option<Map>>())
            .map(Term::from)
            .or_badarg()
    }),
    Builtin::pure("from_keys", 2, "A map of keys that share a value.", |a| {
        reserve_entries(&a[0])?;
        Ok(a[0].to_vec().or_badarg()?.into_iter().map(|key| (key, a[1].clone())).collect::<Map>().into())
    }),
    Builtin::pure("merge", 2, "Both maps in one; the second's values count.", |a| {
        Ok(merge(map(&a[0])?, map(&a[1])?).into())
    }),
    Builtin::pure("intersect", 2, "The second map, with only the keys of the first.", |a| {
        let (first, second) = (map(&a[0])?, map(&a[1])?);
        let keys = if first.len() < second.len() { first } else { second }.iter().map(|(key, _)| key);
        Ok(with(keys.filter(|key| first.get(key).is_some()), second))
    }),
    Builtin::pure("with", 2, "The map with only some keys.", |a| {
        let from = map(&a[1])?;
        Ok(with(a[0].to_vec().or_badarg()?.iter(), from))
    }),
    Builtin::pure("without", 2, "The map without some keys.", |a| {
        map(&a[1]).and_then(|_| without(&a[0].to_vec().or_badarg()?, &a[1]))
    }),
    Builtin::pure("iterator", 1, "A start for `next`.", |a| map(&a[0]).map(|_| iterator(a[0].clone()))),
    Builtin::pure("next", 1, "`#(key value iterator)`, or `none`.", |a| next(&a[0])),
];

/// `#(ok value)` or `error`.
pub(super) fn found(value: Option<&Term>) -> Term {
    value.map_or(atom!("error"), |value| couple(atom!("ok"), value))
}

fn put(key: &Term, value: &Term, into: &Term) -> Outcome {
    let mut new = map(into)?.clone();
    new.insert(key.clone(), value.clone());
    Ok(new.into())
}

/// Costs what the smaller map holds.
fn merge(first: &Map, second: &Map) -> Map {
    let grow_first = first.len() >= second.len();
    let (mut merged, added) = if grow_first { (first.clone(), second) } else { (second.clone(), first) };
    for (key, value) in added.iter().filter(|(key, _)| grow_first || second.get(key).is_none()) {
        merged.insert(key.clone(), value.clone());
    }
    merged
}

fn with<'a>(keys: impl Iterator<Item = &'a Term>, from: &Map) -> Term {
    keys.filter_map(|key| Some((key.clone(), from.get(key)?.clone()))).collect::<Map>().into()
}

fn without(keys: &[Term], from: &Term) -> Outcome {
    let mut new = map(from)?.clone();
    keys.iter().for_each(|key| new.remove(key));
    Ok(new.into())
}

/// An iterator holds the map of the entries to come.
fn iterator(entries: Term) -> Term {
    Term::cons(Term::int(0), entries)
}

fn next(from: &Term) -> Outcome {
    let entries = from.cdr().filter(|entries| entries.as_map().is_some()).or_badarg()?;
    let Some((key, value)) = map(entries)?.iter().next() else { return Ok(atom!("none")) };
    Ok(Term::tuple([key.clone(), value.clone(), iterator(without(std::slice::from_ref(key), entries)?)]))
}
