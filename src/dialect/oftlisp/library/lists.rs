//! Pairs, lists and vectors, and what applies to any value.

use super::truth;
use crate::dialect::oftlisp::errors::{expected, shown};
use crate::machine::{Builtin, Fault, Flow, Outcome, Procedure, pay_for_copies, reserve};
use crate::term::meter::PAIR_BYTES;
use crate::term::{Numbers, Term};

pub(crate) static VECTOR: Builtin =
    Builtin::pure("vector", 0, "A vector of the arguments.", |args| Ok(Term::tuple(args))).or_more();

macro_rules! accessors {
    ($($name:literal)*) => {
        &[$(Builtin::pure($name, 1, "A part of a pair; the letters apply from the right.", |args| {
            access($name, &args[0])
        })),*]
    };
}

pub(super) static ACCESSORS: &[Builtin] = accessors!(
    "car" "cdr" "caar" "cadr" "cdar" "cddr" "caaar" "caadr" "cadar" "caddr" "cdaar" "cdadr" "cddar" "cdddr"
    "caaaar" "caaadr" "caadar" "caaddr" "cadaar" "cadadr" "caddar" "cadddr"
    "cdaaar" "cdaadr" "cdadar" "cdaddr" "cddaar" "cddadr" "cdddar" "cddddr"
);

pub(super) static ALL: &[Builtin] = &[
    Builtin::pure("id", 1, "Its argument.", |args| Ok(args[0].clone())),
    Builtin::pure("not", 1, "Whether it is false.", |args| Ok(truth(args[0].is_nil()))),
    Builtin::pure("eq", 2, "Whether both have the same structure.", |args| Ok(truth(args[0] == args[1]))),
    Builtin::pure("neq", 2, "The opposite of `eq`.", |args| Ok(truth(args[0] != args[1]))),
    Builtin::pure("prim-eq", 2, "Whether both are one object, or equal atoms.", |args| {
        Ok(truth(if args[0].as_text().is_some() { args[0] == args[1] } else { args[0].is_same(&args[1]) }))
    }),
    Builtin::pure("less", 2, "Whether the first sorts before the second.", |args| {
        Ok(truth(args[0].compare(&args[1], Numbers::Exactly).is_lt()))
    }),
    Builtin::pure("nil?", 1, "Whether it is the empty list.", |args| Ok(truth(args[0].is_nil()))),
    Builtin::pure("cons?", 1, "Whether it is a pair.", |args| Ok(truth(args[0].is_pair()))),
    Builtin::pure("list?", 1, "Whether it is a pair or empty.", |args| {
        Ok(truth(args[0].is_pair() || args[0].is_nil()))
    }),
    Builtin::pure("vector?", 1, "Whether it is a vector.", |args| Ok(truth(args[0].as_tuple().is_some()))),
    Builtin::pure("function?", 1, "Whether it is a function.", |args| {
        Ok(truth(args[0].downcast::<Procedure>().is_some()))
    }),
    Builtin::control("apply", 2, "Calls a function with the items of a list.", |_, args| {
        Ok(Flow::apply(args[0].clone(), items(&args[1])?))
    }),
    Builtin::pure("cons", 2, "A new pair.", |args| Ok(Term::cons(args[0].clone(), args[1].clone()))),
    Builtin::pure("list", 0, "A list of the arguments.", |args| Ok(Term::list(args.iter().cloned())))
        .or_more(),
    Builtin::pure("append", 0, "The items of all the lists.", |args| {
        pay_for_copies(&args[..args.len().saturating_sub(1)]).and_then(|()| append(args))
    })
    .or_more(),
    Builtin::pure("concat", 1, "The items of a list of lists.", |args| append(&items(&args[0])?)),
    Builtin::pure("length", 1, "The length of a list, a vector or a string.", |args| {
        match args[0].as_text() {
            Some(text) => Ok(Term::count(text.chars().count())),
            None => {
                let length = args[0].as_tuple().map(<[Term]>::len).or_else(|| args[0].length());
                length.map(Term::count).ok_or_else(|| expected("a list", &args[0]))
            }
        }
    }),
    Builtin::pure("reverse", 1, "A list, a vector or a string in reverse.", |args| match args[0].as_text() {
        Some(text) => Ok(Term::text(text.chars().rev().collect::<String>())),
        None => Ok(like(&args[0], items(&args[0])?.into_iter().rev())),
    }),
    Builtin::pure("last", 1, "The last item.", |args| {
        let last: Outcome<_> =
            args[0].as_tuple().map_or_else(|| Ok(items(&args[0])?.pop()), |all| Ok(all.last().cloned()));
        last?.ok_or_else(|| too_short(&args[0], 1))
    }),
    Builtin::pure("init", 1, "All items but the last.", |args| {
        let mut all = items(&args[0])?;
        all.pop().map(|_| like(&args[0], all)).ok_or_else(|| too_short(&args[0], 1))
    }),
    Builtin::pure("nth", 2, "The item at an index from 0, and so on inward.", |args| {
        args[1..].iter().try_fold(&args[0], nth).cloned()
    })
    .or_more(),
    Builtin::pure("take", 2, "The first items.", take),
    Builtin::pure("skip", 2, "All but the first items.", skip),
    Builtin::pure("list<-vector", 1, "A vector's items as a list.", |args| items(&args[0]).map(Term::list)),
    Builtin::pure("vector<-list", 1, "A list's items as a vector.", |args| items(&args[0]).map(Term::tuple)),
];

fn access(name: &str, value: &Term) -> Outcome {
    let step = |part, letter| {
        let (car, cdr) = Term::split(part).ok_or_else(|| expected(&format!("a pair for {name}"), part))?;
        Ok(if letter == b'a' { car } else { cdr })
    };
    name[1..name.len() - 1].bytes().rev().try_fold(value, step).cloned()
}

/// The items of a list or a vector.
pub(super) fn items(collection: &Term) -> Outcome<Vec<Term>> {
    let of_vector = collection.as_tuple().map(<[Term]>::to_vec);
    let items = of_vector.or_else(|| collection.to_vec()).ok_or_else(|| expected("a list", collection))?;
    reserve(items.len(), PAIR_BYTES).map(|()| items)
}

/// A vector if `model` is one, and otherwise a list.
fn like(model: &Term, items: impl IntoIterator<Item = Term>) -> Term {
    if model.as_tuple().is_some() { Term::tuple(Vec::from_iter(items)) } else { Term::list(items) }
}

fn count(value: &Term) -> Outcome<usize> {
    value.as_count().ok_or_else(|| expected("an integer that is not negative", value))
}

fn too_short(collection: &Term, wanted: usize) -> Fault {
    Fault::fatal(format!("{} has no item {}, counting from 0", shown(collection), wanted - 1))
}

fn nth<'a>(collection: &'a Term, index: &Term) -> Outcome<&'a Term> {
    let index = count(index)?;
    let item = collection.as_tuple().map_or_else(|| collection.nth(index), |items| items.get(index));
    item.ok_or_else(|| too_short(collection, index + 1))
}

/// The count in `args[1]`, if `args[0]` has that many items.
fn count_within(args: &[Term]) -> Outcome<usize> {
    let count = count(&args[1])?;
    count.checked_sub(1).map_or(Ok(0), |last| nth(&args[0], &Term::count(last)).map(|_| count))
}

fn take(args: &[Term]) -> Outcome {
    Ok(like(&args[0], args[0].parts().take(count_within(args)?).cloned()))
}

fn skip(args: &[Term]) -> Outcome {
    let count = count_within(args)?;
    Ok(args[0].as_tuple().map_or_else(|| args[0].skip(count).clone(), |items| Term::tuple(&items[count..])))
}

fn append(lists: &[Term]) -> Outcome {
    let Some((last, front)) = lists.split_last() else { return Ok(Term::NIL) };
    let mut all = Vec::new();
    for list in front {
        all.extend(items(list)?);
        reserve(all.len(), PAIR_BYTES)?;
    }
    let tail = if last.is_pair() { last.clone() } else { Term::list(items(last)?) };
    Ok(Term::list_onto(all, tail))
}
