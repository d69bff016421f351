//! The `erlang` module's functions on lists, tuples, maps and binaries.

use std::ops::Range;

use crate::dialect::erlang::values::arguments::{
    OrRaise, bytes, couple, fields, index, map, option_list, require, tagged, truth,
};
use crate::dialect::erlang::values::chardata::io_bytes;
use crate::dialect::erlang::values::limits::{reserve_entries, reserve_list};
use crate::machine::{Builtin, Outcome, pay_for_copies, reserve};
use crate::term::{Look, Map, Origin, Term};

pub(crate) static OPERATORS: &[Builtin] = &[
    Builtin::pure("++", 2, "One list followed by another.", append_all),
    Builtin::pure("--", 2, "The first list less one of each item of the second.", |a| without(&a[0], &a[1])),
];

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("append", 2, "The same as `++`.", append_all),
    Builtin::pure("subtract", 2, "The same as `--`.", |a| without(&a[0], &a[1])),
    Builtin::pure("hd", 1, "The first item of a list.", |a| a[0].car().cloned().or_badarg()),
    Builtin::pure("tl", 1, "A list without its first item.", |a| a[0].cdr().cloned().or_badarg()),
    Builtin::pure("length", 1, "The length of a list.", |a| a[0].length().map(Term::count).or_badarg()),
    Builtin::pure("element", 2, "The item of a tuple at a position.", |a| element(&a[0], &a[1]).cloned()),
    Builtin::pure("setelement", 3, "A tuple with one item replaced.", |a| splice(&a[1], &a[0], 1, &a[2..])),
    Builtin::pure("insert_element", 3, "A tuple with an item put in.", |a| splice(&a[1], &a[0], 0, &a[2..])),
    Builtin::pure("delete_element", 2, "A tuple with an item left out.", |a| splice(&a[1], &a[0], 1, &[])),
    Builtin::pure("append_element", 2, "A tuple with a new last item.", |a| {
        Ok(Term::tuple([a[0].as_tuple().or_badarg()?, &a[1..]].concat()))
    }),
    Builtin::pure("make_tuple", 2, "A tuple of one value, but for given positions.", make_tuple).up_to(3),
    Builtin::pure("tuple_size", 1, "How many items a tuple has.", |a| {
        Ok(Term::count(a[0].as_tuple().or_badarg()?.len()))
    }),
    Builtin::pure("size", 1, "The size of a tuple or a binary.", |a| {
        let whole_bytes = a[0].as_bits().map(|bits| bits.bit_length() / 8);
        a[0].as_tuple().map(<[Term]>::len).or(whole_bytes).map(Term::count).or_badarg()
    }),
    Builtin::pure("map_size", 1, "How many keys a map has.", |a| Ok(Term::count(map(&a[0])?.len()))),
    Builtin::pure("map_get", 2, "The value of a key in a map.", |a| map_get(&a[0], &a[1])),
    Builtin::pure("is_map_key", 2, "Whether a map has a key.", |a| truth(map(&a[1])?.get(&a[0]).is_some())),
    Builtin::pure("bit_size", 1, "How many bits a bitstring has.", |a| {
        Ok(Term::count(a[0].as_bits().or_badarg()?.bit_length()))
    }),
    Builtin::pure("byte_size", 1, "How many bytes a bitstring takes.", |a| {
        Ok(Term::count(a[0].as_bits().or_badarg()?.bit_length().div_ceil(8)))
    }),
    Builtin::pure("iolist_size", 1, "How many bytes an I/O list has.", |a| {
        bytes(&a[0]).map(<[u8]>::len).or_else(|_| Ok(io_bytes(&a[0])?.len())).map(Term::count)
    }),
    Builtin::pure("binary_part", 2, "The bytes at a start and length.", binary_part).up_to(3),
    Builtin::pure("split_binary", 2, "A binary's bytes before and after a position.", |a| {
        let (bits, cut) = (a[0].as_bits().or_badarg()?, a[1].as_count().or_badarg()?.saturating_mul(8));
        let before = bits.slice(0, cut).or_badarg()?;
        Ok(couple(before, bits.slice(cut, bits.bit_length() - cut).or_badarg()?))
    }),
];

pub(crate) fn from_right(operands: &[Term], operator: fn(&Term, &Term) -> Outcome) -> Outcome {
    let Some((last, rest)) = operands.split_last() else { return Ok(Term::NIL) };
    let mut result = last.clone();
    let mut made = 0;
    for operand in rest.iter().rev() {
        made += operand.items().count();
        reserve_list(made)?;
        result = operator(operand, &result)?;
    }
    Ok(result)
}

/// The body of a built-in that joins its arguments.
pub(crate) fn append_all(lists: &[Term]) -> Outcome {
    pay_for_copies(&lists[..lists.len() - 1])?;
    if let [front, back] = lists { append(front, back) } else { from_right(lists, append) }
}

/// Joined strings are still shown as a string.
pub(crate) fn append(front: &Term, back: &Term) -> Outcome {
    let mut walk = front.items();
    let items: Vec<&Term> = walk.by_ref().collect();
    require(walk.rest().is_nil())?;
    reserve_list(items.len())?;
    let look = if back.is_nil() || back.look() == front.look() { front.look() } else { Look::Plain };
    Ok(items
        .into_iter()
        .rev()
        .fold(back.clone(), |rest, item| Term::cons_from(item.clone(), rest, look, Origin::FRESH)))
}

pub(crate) fn without(list: &Term, unwanted: &Term) -> Outcome {
    reserve_entries(unwanted)?;
    let mut counts = Map::new();
    let count = |counts: &Map, item: &Term| counts.get(item).and_then(Term::as_int).unwrap_or(0);
    for item in unwanted.to_vec().or_badarg()? {
        let seen = count(&counts, &item);
        counts.insert(item, Term::int(seen + 1));
    }
    let mut kept = list.to_vec().or_badarg()?;
    kept.retain(|item| {
        let left = count(&counts, item);
        if left > 0 {
            counts.insert(item.clone(), Term::int(left - 1));
        }
        left == 0
    });
    Ok(Term::list(kept))
}

pub(crate) fn element<'a>(position: &Term, tuple: &'a Term) -> Outcome<&'a Term> {
    tuple.as_tuple().and_then(|items| items.get(index(position)?)).or_badarg()
}

/// A tuple with `removed` items at a position replaced by `added`.
fn splice(tuple: &Term, position: &Term, removed: usize, added: &[Term]) -> Outcome {
    let (items, at) = tuple.as_tuple().zip(index(position)).or_badarg()?;
    let after = items.get(at + removed..).or_badarg()?;
    Ok(Term::tuple([&items[..at], added, after].concat()))
}

fn make_tuple(arguments: &[Term]) -> Outcome {
    let size = arguments[0].as_count().filter(|size| *size < 1 << 24).or_badarg()?;
    reserve(size, size_of::<Term>())?;
    let mut items = vec![arguments[1].clone(); size];
    for entry in option_list(arguments.get(2))? {
        let [position, value] = fields(&entry).or_badarg()?;
        *index(position).and_then(|at| items.get_mut(at)).or_badarg()? = value.clone();
    }
    Ok(Term::tuple(items))
}

pub(crate) fn map_get(key: &Term, from: &Term) -> Outcome {
    map(from)?.get(key).cloned().ok_or_else(|| tagged("badkey", key))
}

/// The range that a start and a length, apart or as a tuple, mean. A negative length counts backwards.
pub(crate) fn byte_range(place: &[Term], size: usize) -> Outcome<Range<usize>> {
    let [start, length] = match place {
        [both] => fields(both),
        _ => place.try_into().ok(),
    }
    .or_badarg()?;
    let start = start.as_count().or_badarg()?;
    let end = length.as_int().and_then(|length| start.checked_add_signed(length as isize)).or_badarg()?;
    require(start.max(end) <= size)?;
    Ok(start.min(end)..start.max(end))
}

/// Some bytes of a binary, shared with it.
pub(crate) fn sub_binary(binary: &Term, range: Range<usize>) -> Outcome {
    binary.as_bits().and_then(|bits| bits.slice(range.start * 8, range.len() * 8)).map(Term::from).or_badarg()
}

pub(crate) fn binary_part(arguments: &[Term]) -> Outcome {
    sub_binary(&arguments[0], byte_range(&arguments[1..], bytes(&arguments[0])?.len())?)
}
