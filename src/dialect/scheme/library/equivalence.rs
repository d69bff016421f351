//! The three equivalences, and the tests of types that have no module of their own.

use rustc_hash::FxHashSet;

use super::arguments::{chained, truth};
use super::error::expected;
use crate::machine::{Builtin, Machine, Procedure};
use crate::term::{Term, meter};

/// How many containers `equal?` compares before it starts to remember them.
const UNREMEMBERED: usize = 1 << 16;

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("eq?", 2, "Whether both are one object; the same as `eqv?`.", |args| {
        truth(is_eqv(&args[0], &args[1]))
    }),
    Builtin::pure("eqv?", 2, "Whether both are one object, or equal numbers or characters.", |args| {
        truth(is_eqv(&args[0], &args[1]))
    }),
    Builtin::reading("equal?", 2, "Whether both have equal contents, even if circular.", |machine, args| {
        truth(is_equal(machine, &args[0], &args[1]))
    }),
    Builtin::pure("not", 1, "Whether the value is `#f`.", |args| truth(!is_true(&args[0]))),
    Builtin::pure("boolean?", 1, "Whether it is `#t` or `#f`.", |args| {
        truth(matches!(args[0], Term::Bool(..)))
    }),
    Builtin::pure("boolean=?", 2, "Whether the booleans are all the same.", |args| {
        chained(
            args,
            |it| if let Term::Bool(it, _) = it { Ok(*it) } else { Err(expected("a boolean", it)) },
            bool::eq,
        )
    })
    .or_more(),
    Builtin::pure("procedure?", 1, "Whether it can be called.", |args| {
        truth(args[0].downcast::<Procedure>().is_some())
    }),
];

pub(crate) fn is_true(value: &Term) -> bool {
    !matches!(value, Term::Bool(false, _))
}

pub(super) fn is_eqv(a: &Term, b: &Term) -> bool {
    match (a, b) {
        (Term::Symbol(a, _), Term::Symbol(b, _)) => a == b,
        (Term::Float(a, _), Term::Float(b, _)) => a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan(),
        (Term::Object(_), Term::Object(_)) => a == b,
        _ => a.is_same(b),
    }
}

pub(super) fn is_equal(machine: &Machine, a: &Term, b: &Term) -> bool {
    let store = &machine.store;
    let mut pending: smallvec::SmallVec<[_; 8]> = smallvec::smallvec![(a, b)];
    // Two containers that meet again are taken to be equal: any difference shows at the first meeting.
    let (mut met, mut count) = (FxHashSet::default(), 0);
    while let Some((a, b)) = pending.pop() {
        meter::charge(3);
        count += 1;
        if is_eqv(a, b) || count > UNREMEMBERED && a.size() > 1 && !met.insert((a.address(), b.address())) {
            continue;
        }
        match (a, b, store.split(a).zip(store.split(b))) {
            (_, _, Some((a, b))) => pending.extend([(a.1, b.1), (a.0, b.0)]),
            (Term::Tuple(x), Term::Tuple(y), _) if x.items().len() == y.items().len() => {
                count += x.items().len();
                pending.extend(store.items(a).rev().zip(store.items(b).rev()).filter(|(a, b)| !is_eqv(a, b)));
            }
            (Term::Text(..), Term::Text(..), _) if store.text(a) == store.text(b) => {}
            (Term::Bits(..), Term::Bits(..), _) if store.bytes(a) == store.bytes(b) => {}
            _ => match super::records::fields_of_one_type(a, b) {
                Some(fields) => pending.push(fields),
                None => return false,
            },
        }
    }
    true
}
