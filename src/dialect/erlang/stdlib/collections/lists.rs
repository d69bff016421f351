//! The `lists` module's functions on plain lists.

use dashu_int::Word;

use super::super::erlang::arithmetic::{add, multiply, subtract};
use super::super::erlang::data::{append, append_all, from_right, without};
use super::super::erlang::logic::order;
use super::super::erlang::numerals::scientific;
use crate::dialect::erlang::values::arguments::{
    OrRaise, couple, fields, index, is_list, no_clause, require, truth,
};
use crate::dialect::erlang::values::chardata::{Leaf, leaves, string};
use crate::dialect::erlang::values::limits::{reserve_entries, reserve_list};
use crate::dialect::erlang::values::numbers::integer_text;
use crate::machine::{Builtin, Outcome, reserve};
use crate::term::{Map, Term, meter};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("append", 1, "Joins a list of lists.", |a| from_right(&items(&a[0])?, append)),
    Builtin::pure("append", 2, "One list followed by another.", append_all),
    Builtin::pure("concat", 1, "Joins atoms, numbers and strings as a string.", |a| concat(&a[0])),
    Builtin::pure("delete", 2, "A list without the first such item.", |a| {
        replace_first(&a[1], |item| *item == a[0], None)
    }),
    Builtin::pure("droplast", 1, "A list without its last item.", |a| {
        Ok(Term::list(items(&a[0])?.split_last().or_no_clause()?.1.iter().cloned()))
    }),
    Builtin::pure("duplicate", 2, "A list of copies of one term.", |a| {
        repeat_onto(&a[1], a[0].as_count().or_no_clause()?, Term::NIL)
    }),
    Builtin::pure("enumerate", 1, "Pairs each item with its position.", |a| enumerate(1, &a[0])),
    Builtin::pure("enumerate", 2, "Pairs each item with a count from a start.", |a| {
        enumerate(a[0].as_int().or_no_clause()?, &a[1])
    }),
    Builtin::pure("flatlength", 1, "How many leaves a nested list has.", |a| {
        Ok(Term::count(flattened(&a[0])?.len()))
    }),
    Builtin::pure("flatten", 1, "The leaves of a nested list, before an optional tail.", |a| {
        let leaves = flattened(&a[0])?;
        reserve_list(leaves.len())?;
        Ok(Term::list_onto(leaves.into_iter().cloned(), a.get(1).cloned().unwrap_or_default()))
    })
    .up_to(2),
    Builtin::pure("join", 2, "Puts a separator between the items.", |a| join(&a[0], items(&a[1])?)),
    Builtin::pure("last", 1, "The last item.", |a| items(&a[0])?.pop().or_no_clause()),
    Builtin::pure("max", 1, "The first greatest item.", |a| {
        items(&a[0])?.into_iter().rev().max_by(order).or_no_clause()
    }),
    Builtin::pure("min", 1, "The first least item.", |a| {
        items(&a[0])?.into_iter().min_by(order).or_no_clause()
    }),
    Builtin::pure("member", 2, "Whether a list has an item.", |a| {
        truth(find(&a[1], |item| *item == a[0]).or_badarg()?.is_some())
    }),
    Builtin::pure("merge", 1, "Merges a list of sorted lists.", |a| sorted(&items(&a[0])?).map(Term::list)),
    Builtin::pure("merge", 2, "Merges two sorted lists.", |a| sorted(a).map(Term::list)),
    Builtin::pure("merge3", 3, "Merges three sorted lists.", |a| sorted(a).map(Term::list)),
    Builtin::pure("nth", 2, "The item at a position.", |a| {
        index(&a[0]).and_then(|at| a[1].nth(at)).cloned().or_no_clause()
    }),
    Builtin::pure("nthtail", 2, "A list without its first items.", |a| {
        a[0].as_count().and_then(|count| tail_after(&a[1], count)).cloned().or_no_clause()
    }),
    Builtin::pure("prefix", 2, "Whether the second list starts with the first.", |a| {
        let (mut prefix, mut list) = (a[0].items(), a[1].items());
        let agrees = prefix.by_ref().all(|item| list.next() == Some(item));
        truth((is_list(&a[1]) && (!agrees || prefix.rest().is_nil())).then_some(agrees).or_no_clause()?)
    }),
    Builtin::pure("suffix", 2, "Whether the second list ends with the first.", |a| {
        truth(a[1].to_vec().or_badarg()?.ends_with(&a[0].to_vec().or_badarg()?))
    }),
    Builtin::pure("reverse", 1, "The items in reverse.", |a| {
        if a[0].leading::<2>().is_none() { items(&a[0]).map(Term::list) } else { reverse(&a[0], Term::NIL) }
    }),
    Builtin::pure("reverse", 2, "The items in reverse, before a tail.", |a| reverse(&a[0], a[1].clone())),
    Builtin::pure("seq", 2, "The integers from one to another.", |a| {
        sequence(&a[0], &a[1], &Term::int(1))?.or_no_clause()
    }),
    Builtin::pure("seq", 3, "The integers from one to another by a step.", |a| {
        sequence(&a[0], &a[1], &a[2])?.or_badarg()
    }),
    Builtin::pure("sort", 1, "The items in the order of terms.", |a| sorted(a).map(Term::list)),
    Builtin::pure("split", 2, "The first items and the rest.", |a| {
        let count = a[0].as_count().or_badarg()?;
        let rest = tail_after(&a[1], count).or_badarg()?;
        Ok(couple(Term::list(a[1].items().take(count).cloned()), rest))
    }),
    Builtin::pure("sublist", 2, "At most so many first items.", |a| sublist(&a[0], &Term::int(1), &a[1])),
    Builtin::pure("sublist", 3, "At most so many items from a position.", |a| sublist(&a[0], &a[1], &a[2])),
    Builtin::pure("subtract", 2, "The same as `--`.", |a| without(&a[0], &a[1])),
    Builtin::pure("sum", 1, "The sum of the items.", |a| {
        items(&a[0])?.iter().try_fold(Term::int(0), |sum, item| add(&sum, item))
    }),
    Builtin::pure("umerge", 1, "Merges sorted lists, without repeats.", |a| sorted_set(&items(&a[0])?)),
    Builtin::pure("umerge", 2, "Merges two sorted lists, without repeats.", sorted_set),
    Builtin::pure("umerge3", 3, "Merges three sorted lists, without repeats.", sorted_set),
    Builtin::pure("uniq", 1, "The first of each item, in their order.", |a| {
        reserve_entries(&a[0])?;
        Ok(unique(items(&a[0])?))
    }),
    Builtin::pure("unzip", 1, "A list of pairs as a pair of lists.", |a| unzip::<2>(&a[0])),
    Builtin::pure("unzip3", 1, "A list of triples as a triple of lists.", |a| unzip::<3>(&a[0])),
    Builtin::pure("usort", 1, "The items in order, without repeats.", sorted_set),
    Builtin::pure("zip", 2, "Two lists of one length as a list of pairs.", zip),
    Builtin::pure("zip3", 3, "Three lists of one length as a list of triples.", zip),
];

/// The items of a proper list, or `function_clause`.
pub(crate) fn items(list: &Term) -> Outcome<Vec<Term>> {
    list.to_vec().or_no_clause()
}

/// The first item that `wanted` accepts. The outer `None` means that the list ended improperly before one.
pub(super) fn find(list: &Term, wanted: impl Fn(&Term) -> bool) -> Option<Option<&Term>> {
    let mut items = list.items();
    let found = items.find(|item| wanted(item));
    (found.is_some() || items.rest().is_nil()).then_some(found)
}

/// The list with the first item that `wanted` accepts replaced or left out. The rest is shared.
pub(super) fn replace_first(list: &Term, wanted: impl Fn(&Term) -> bool, new: Option<&Term>) -> Outcome {
    if find(list, &wanted).or_no_clause()?.is_none() {
        return Ok(list.clone());
    }
    let mut items = list.items();
    let before: Vec<&Term> = items.by_ref().take_while(|item| !wanted(item)).collect();
    Ok(Term::list_onto(before.into_iter().chain(new).cloned(), items.rest().clone()))
}

pub(crate) fn repeat_onto(item: &Term, count: usize, tail: Term) -> Outcome {
    reserve_list(count)?;
    Ok((0..count).fold(tail, |rest, _| Term::cons(item.clone(), rest)))
}

pub(crate) fn join(separator: &Term, items: Vec<Term>) -> Outcome {
    reserve_list(items.len() * 2)?;
    Ok(Term::list(items.into_iter().flat_map(|item| [separator.clone(), item]).skip(1)))
}

/// What follows the first `count` items, if there are that many.
pub(crate) fn tail_after(list: &Term, count: usize) -> Option<&Term> {
    let mut items = list.items();
    (is_list(list) && items.by_ref().take(count).count() == count).then(|| items.rest())
}

fn concat(things: &Term) -> Outcome {
    let (mut texts, mut length) = (Vec::new(), 0);
    for thing in items(things)? {
        let text = match thing {
            Term::Symbol(symbol, _) => string(&symbol.name()),
            Term::Float(float, _) => string(&scientific(float, 20)),
            _ if thing.is_integer() => string(&integer_text(&thing, 10)?),
            _ => is_list(&thing).then_some(thing).or_no_clause(),
        }?;
        length += text.items().count();
        reserve_list(length)?;
        texts.push(text);
    }
    texts.push(Term::NIL);
    from_right(&texts, append)
}

fn enumerate(start: i64, list: &Term) -> Outcome {
    reserve_entries(list)?;
    let numbered =
        (0..).zip(items(list)?).map(|(at, item)| Ok(couple(add(&start.into(), &at.into())?, item)));
    numbered.collect::<Outcome<Vec<_>>>().map(Term::list)
}

fn flattened(list: &Term) -> Outcome<Vec<&Term>> {
    leaves(list)?.map(|leaf| if let Leaf::Item(item) = leaf { Ok(item) } else { Err(no_clause()) }).collect()
}

fn reverse(list: &Term, tail: Term) -> Outcome {
    let mut items = list.items();
    let reversed = items.by_ref().fold(tail, |rest, item| Term::cons(item.clone(), rest));
    require(items.rest().is_nil())?;
    Ok(reversed)
}

/// `None` if the step leads away from `last` by more than one turn.
fn sequence(first: &Term, last: &Term, step: &Term) -> Outcome<Option<Term>> {
    let (Some(from), Some(to), Some(by)) = (first.to_big(), last.to_big(), step.to_big()) else {
        return Ok(None);
    };
    if by.is_zero() {
        return Ok((from == to).then(|| list![first]));
    }
    let digit_words = from.as_sign_words().1.len().max(to.as_sign_words().1.len());
    let span = to - from + &by;
    if !span.is_zero() && span.sign() != by.sign() {
        return Ok(None);
    }
    let count = usize::try_from(span / by).unwrap_or(usize::MAX);
    reserve(count, meter::PAIR_BYTES + digit_words.saturating_sub(1) * size_of::<Word>())?;
    let mut number = add(first, &multiply(step, &Term::count(count))?)?;
    let mut list = Term::NIL;
    for _ in 0..count {
        number = subtract(&number, step)?;
        list = Term::cons(number.clone(), list);
    }
    Ok(Some(list))
}

/// The items of several lists, one after another.
pub(super) fn all_items(lists: &[Term]) -> Outcome<Vec<Term>> {
    let mut all = Vec::new();
    for list in lists {
        all.extend(items(list)?);
        reserve_list(all.len())?;
    }
    Ok(all)
}

/// The sort is stable and merges runs, so this also merges sorted lists in linear time.
fn sorted(lists: &[Term]) -> Outcome<Vec<Term>> {
    let mut all = all_items(lists)?;
    all.sort_by(order);
    meter::charge(all.len() * 8);
    Ok(all)
}

fn sorted_set(lists: &[Term]) -> Outcome {
    let mut all = sorted(lists)?;
    all.dedup_by(|a, b| order(a, b).is_eq());
    Ok(Term::list(all))
}

fn sublist(list: &Term, start: &Term, length: &Term) -> Outcome {
    let (start, length) = index(start).zip(length.as_count()).or_no_clause()?;
    let mut items = list.skip(start).items();
    let taken = Term::list(items.by_ref().take(length).cloned());
    is_list(items.rest()).then_some(taken).or_no_clause()
}

fn unique(mut items: Vec<Term>) -> Term {
    let mut seen = Map::new();
    items.retain(|item| {
        let before = seen.len();
        seen.insert(item.clone(), Term::NIL);
        seen.len() > before
    });
    Term::list(items)
}

fn unzip<const N: usize>(list: &Term) -> Outcome {
    let tuples = items(list)?;
    let rows: Vec<&[Term; N]> = tuples.iter().map(fields).collect::<Option<_>>().or_no_clause()?;
    let columns: [Term; N] = std::array::from_fn(|at| Term::list(rows.iter().map(|row| row[at].clone())));
    Ok(Term::tuple(columns))
}

fn zip(lists: &[Term]) -> Outcome {
    reserve_entries(&lists[0])?;
    let columns = lists.iter().map(items).collect::<Outcome<Vec<_>>>()?;
    let length = columns[0].len();
    columns.iter().all(|column| column.len() == length).then_some(()).or_no_clause()?;
    let row = |at: usize| Term::tuple(columns.iter().map(|column| column[at].clone()).collect::<Vec<_>>());
    Ok(Term::list((0..length).map(row)))
}
