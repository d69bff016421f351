//! Pairs and lists.

use super::arguments::{Pairs, count, items, or_false, truth};
use super::arithmetic::{add, bits, multiply};
use super::equivalence::{is_equal, is_eqv};
use super::error::{error_of, expected};
use crate::machine::{Builtin, Machine, Outcome, pay_for_copies, reserve};
use crate::term::Term;
use crate::term::meter::{self, PAIR_BYTES};

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("pair?", 1, "Whether it is a pair.", |args| truth(args[0].is_pair())),
    Builtin::pure("null?", 1, "Whether it is the empty list.", |args| truth(args[0].is_nil())),
    Builtin::reading("list?", 1, "Whether it is a list that ends in the empty list.", |machine, args| {
        let mut pairs = Pairs::of(machine, &args[0]);
        pairs.by_ref().for_each(drop);
        truth(pairs.rest().is_nil())
    }),
    Builtin::pure("cons", 2, "A new pair.", |args| Ok(Term::cons(args[0].clone(), args[1].clone()))),
    Builtin::reading("car", 1, "A pair's first part.", |machine, args| {
        Ok(split(machine, &args[0])?.0.clone())
    }),
    Builtin::reading("cdr", 1, "A pair's second part.", |machine, args| {
        Ok(split(machine, &args[0])?.1.clone())
    }),
    Builtin::effect("set-car!", 2, "Changes a pair's first part.", |machine, args| {
        set(machine, &args[0], 0, &args[1])
    }),
    Builtin::effect("set-cdr!", 2, "Changes a pair's second part.", |machine, args| {
        set(machine, &args[0], 1, &args[1])
    }),
    Builtin::pure("list", 0, "A list of the arguments.", |args| Ok(Term::list(args.iter().cloned())))
        .or_more(),
    Builtin::pure("cons*", 1, "The arguments in front of the last one.", |args| {
        let (front, last) = args.split_at(args.len() - 1);
        Ok(Term::list_onto(front.iter().cloned(), last[0].clone()))
    })
    .or_more(),
    Builtin::pure("make-list", 1, "A list of so many times an optional value.", |args| {
        let length = count(&args[0])?;
        reserve(length, PAIR_BYTES)?;
        Ok((0..length)
            .fold(Term::NIL, |rest, _| Term::cons(args.get(1).cloned().unwrap_or(Term::Void), rest)))
    })
    .up_to(2),
    Builtin::pure("iota", 1, "So many numbers, from 0 or an optional start, by 1 or an optional step.", iota)
        .up_to(3),
    Builtin::reading("length", 1, "The number of items.", |machine, args| {
        let mut pairs = Pairs::of(machine, &args[0]);
        let length = pairs.by_ref().count();
        pairs.end().map(|()| Term::count(length))
    }),
    Builtin::reading("append", 0, "The lists joined. The last one is shared, and may be anything.", append)
        .or_more(),
    Builtin::reading("reverse", 1, "The items in the opposite order.", |machine, args| {
        let mut pairs = Pairs::of(machine, &args[0]);
        let reversed = pairs.by_ref().enumerate().try_fold(Term::NIL, |rest, (length, (_, item))| {
            reserve(length, PAIR_BYTES).map(|()| Term::cons(item.clone(), rest))
        })?;
        pairs.end().map(|()| reversed)
    }),
    Builtin::reading("list-tail", 2, "The list without so many items.", |machine, args| {
        tail(machine, args).cloned()
    }),
    Builtin::reading("list-head", 2, "So many items from the front.", |machine, args| {
        let length = count(&args[1])?;
        let front: Vec<Term> =
            Pairs::of(machine, &args[0]).take(length).map(|(_, item)| item.clone()).collect();
        if front.len() < length {
            return Err(too_short(args));
        }
        reserve(length, PAIR_BYTES)?;
        Ok(Term::list(front))
    }),
    Builtin::reading("list-ref", 2, "The item at an index, from 0.", |machine, args| {
        machine.store.split(tail(machine, args)?).map(|(item, _)| item.clone()).ok_or_else(|| too_short(args))
    }),
    Builtin::effect("list-set!", 3, "Changes the item at an index.", |machine, args| {
        let pair = Some(tail(machine, args)?.clone()).filter(Term::is_pair).ok_or_else(|| too_short(args))?;
        set(machine, &pair, 0, &args[2])
    }),
    Builtin::reading("last-pair", 1, "The last pair.", |machine, args| {
        Ok(Pairs::of(machine, &args[0]).last().map_or(&args[0], |(pair, _)| pair).clone())
    }),
    Builtin::reading("list-copy", 1, "A list of new pairs with the same items.", copy),
    Builtin::reading("memq", 2, "The list from the first `eq?` item on, or `#f`.", |machine, args| {
        member(machine, args, is_eqv)
    }),
    Builtin::reading("memv", 2, "The same with `eqv?`.", |machine, args| member(machine, args, is_eqv)),
    Builtin::reading("%member-equal", 2, "The same with `equal?`.", |machine, args| {
        member(machine, args, |a, b| is_equal(machine, a, b))
    }),
    Builtin::reading("assq", 2, "The first pair with an `eq?` key, or `#f`.", |machine, args| {
        entry(machine, args, is_eqv)
    }),
    Builtin::reading("assv", 2, "The same with `eqv?`.", |machine, args| entry(machine, args, is_eqv)),
    Builtin::reading("%assoc-equal", 2, "The same with `equal?`.", |machine, args| {
        entry(machine, args, |a, b| is_equal(machine, a, b))
    }),
];

macro_rules! selectors {
    ($($name:literal)*) => {
        &[$(Builtin::reading($name, 1, "", |machine, args| select(machine, $name, &args[0]))),*]
    };
}

/// Each takes the car for an `a` and the cdr for a `d`, from right to left.
pub(super) static SELECTORS: &[Builtin] = selectors!(
    "caar" "cadr" "cdar" "cddr" "caaar" "caadr" "cadar" "caddr" "cdaar" "cdadr" "cddar" "cdddr"
    "caaaar" "caaadr" "caadar" "caaddr" "cadaar" "cadadr" "caddar" "cadddr"
    "cdaaar" "cdaadr" "cdadar" "cdaddr" "cddaar" "cddadr" "cdddar" "cddddr"
);

#[inline]
fn split<'a>(machine: &'a Machine, pair: &'a Term) -> Outcome<(&'a Term, &'a Term)> {
    machine.store.split(pair).ok_or_else(|| expected("a pair", pair))
}

fn select(machine: &Machine, name: &str, value: &Term) -> Outcome {
    let mut letters = name.bytes().rev().filter(|letter| matches!(letter, b'a' | b'd'));
    let step =
        |pair, letter| machine.store.split(pair).map(|(car, cdr)| if letter == b'a' { car } else { cdr });
    letters
        .try_fold(value, step)
        .cloned()
        .ok_or_else(|| error_of(sym!("wrong-type-arg"), format!("there is no {name} of"), [value]))
}

fn set(machine: &mut Machine, pair: &Term, part: usize, value: &Term) -> Outcome {
    split(machine, pair)?;
    machine.set_part(pair, part, value.clone()).map(|()| Term::Void)
}

fn iota(args: &[Term]) -> Outcome {
    let length = count(&args[0])?;
    let (start, step) =
        (args.get(1).cloned().unwrap_or(Term::int(0)), args.get(2).cloned().unwrap_or(Term::int(1)));
    reserve(length, PAIR_BYTES + (bits(&start) + bits(&step)) / 8)?;
    (0..length).rev().try_fold(Term::NIL, |rest, index| {
        let offset = multiply(&Term::count(index), &step)?;
        Ok(Term::cons(add(&start, &offset)?, rest))
    })
}

fn append(machine: &Machine, args: &[Term]) -> Outcome {
    let Some((last, front)) = args.split_last() else { return Ok(Term::NIL) };
    pay_for_copies(front)?;
    let mut all = Vec::new();
    for list in front {
        all.extend(items(machine, list)?);
        reserve(all.len(), PAIR_BYTES)?;
    }
    Ok(all.into_iter().rev().fold(last.clone(), |rest, item| Term::cons(item, rest)))
}

fn copy(machine: &Machine, args: &[Term]) -> Outcome {
    let mut pairs = Pairs::of(machine, &args[0]);
    let front: Vec<Term> = pairs.by_ref().map(|(_, item)| item.clone()).collect();
    reserve(front.len(), PAIR_BYTES)?;
    if pairs.rest().is_pair() {
        Err(expected("a list that ends", &args[0]))
    } else {
        Ok(Term::list_onto(front, pairs.rest().clone()))
    }
}

fn too_short(args: &[Term]) -> crate::machine::Fault {
    error_of(sym!("out-of-range"), "the list is too short for the index:", [&args[0], &args[1]])
}

/// The list without so many items. A circular list is not gone round more than it must be.
fn tail<'a>(machine: &'a Machine, args: &'a [Term]) -> Outcome<&'a Term> {
    let (wanted, mut pairs) = (count(&args[1])?, Pairs::of(machine, &args[0]));
    let left = wanted - pairs.by_ref().take(wanted).count();
    let start = pairs.rest();
    if left == 0 {
        return Ok(start);
    }
    let mut ring = std::iter::successors(Some(start), |pair| machine.store.split(pair).map(|(_, cdr)| cdr));
    let period =
        ring.clone().skip(1).position(|pair| pair.is_same(start)).ok_or_else(|| too_short(args))? + 1;
    meter::charge(period);
    ring.nth(left % period).ok_or_else(|| too_short(args))
}

fn member(machine: &Machine, args: &[Term], is_same: impl Fn(&Term, &Term) -> bool) -> Outcome {
    let mut pairs = Pairs::of(machine, &args[1]);
    match pairs.find(|(_, item)| is_same(&args[0], item)) {
        Some((pair, _)) => Ok(pair.clone()),
        None => pairs.end().and_then(|()| or_false(None)),
    }
}

fn entry(machine: &Machine, args: &[Term], is_same: impl Fn(&Term, &Term) -> bool) -> Outcome {
    let mut pairs = Pairs::of(machine, &args[1]);
    for (_, entry) in pairs.by_ref() {
        if is_same(&args[0], split(machine, entry)?.0) {
            return Ok(entry.clone());
        }
    }
    pairs.end().and_then(|()| or_false(None))
}
