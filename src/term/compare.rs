//! Equality and the total order of terms, which is Erlang's extended to the other dialects' types.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use dashu_ratio::RBig;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{Symbol, Term, meter};

/// How an integer compares with a float.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbers {
    /// `1` equals `1.0`.
    ByValue,
    /// Every exact number comes before every float, as among map keys.
    Exactly,
}

/// A term with more nodes than this cannot fit in memory unless it shares its parts.
const UNFOLDED: u32 = 1 << 26;

type Pending<'a> = SmallVec<[(&'a Term, &'a Term, Numbers); 8]>;

impl Term {
    pub(crate) fn compare(&self, other: &Term, numbers: Numbers) -> Ordering {
        if let (Term::Int(a, _), Term::Int(b, _)) = (self, other) {
            return a.cmp(b);
        }
        first_difference(self, other, numbers, compare_symbols)
    }

    /// Equality that takes a symbol and its hygienic aliases for one.
    #[inline]
    pub(crate) fn equals_unrenamed(&self, other: &Term) -> bool {
        let by_name = |a: Symbol, b: Symbol| a.name().cmp(&b.name());
        self.size() == other.size() && first_difference(self, other, Numbers::Exactly, by_name).is_eq()
    }

    #[inline(never)]
    fn has_equal_parts(&self, other: &Term) -> bool {
        self.size() == other.size() && self.compare(other, Numbers::Exactly).is_eq()
    }

    fn type_rank(&self) -> u8 {
        match self {
            Term::Int(..) | Term::Big(..) | Term::Ratio(..) | Term::Float(..) => 0,
            Term::Symbol(..) => 1,
            Term::Reference(_) => 2,
            Term::Object(_) => 3,
            Term::Pid(_) => 4,
            Term::Tuple(_) => 5,
            Term::Map(_) => 6,
            Term::Nil(..) => 7,
            Term::Pair(_) => 8,
            Term::Bits(..) => 9,
            Term::Text(..) => 10,
            Term::Char(..) => 11,
            Term::Bool(..) => 12,
            Term::Void => 13,
        }
    }
}

fn compare_symbols(a: Symbol, b: Symbol) -> Ordering {
    a.name().cmp(&b.name()).then(a.index().cmp(&b.index()))
}

fn first_difference(
    a: &Term,
    b: &Term,
    numbers: Numbers,
    symbols: fn(Symbol, Symbol) -> Ordering,
) -> Ordering {
    let mut pending: Pending<'_> = smallvec![(a, b, numbers)];
    let is_shared = a.size().min(b.size()) > UNFOLDED;
    let mut met = FxHashSet::default();
    while let Some((a, b, numbers)) = pending.pop() {
        meter::charge(2);
        let order = match (a, b) {
            (Term::Symbol(a, _), Term::Symbol(b, _)) if a == b => continue,
            (Term::Symbol(a, _), Term::Symbol(b, _)) => symbols(*a, *b),
            _ if a.address().is_some() && a.address() == b.address() => continue,
            // Parts that meet again were equal the first time, or the walk would have ended there.
            _ if is_shared && a.size() > 1 && !met.insert((a.address(), b.address())) => continue,
            _ => compare_outermost(a, b, numbers, &mut pending),
        };
        if order.is_ne() {
            return order;
        }
    }
    Ordering::Equal
}

/// Compares all that needs no descent, and queues the parts with the first on top.
fn compare_outermost<'a>(a: &'a Term, b: &'a Term, numbers: Numbers, pending: &mut Pending<'a>) -> Ordering {
    match (a, b) {
        (Term::Pair(a), Term::Pair(b)) => {
            pending.push((a.cdr(), b.cdr(), numbers));
            pending.push((a.car(), b.car(), numbers));
            Ordering::Equal
        }
        (Term::Tuple(a), Term::Tuple(b)) => a.items().len().cmp(&b.items().len()).then_with(|| {
            pending.extend(a.items().iter().zip(b.items()).rev().map(|(a, b)| (a, b, numbers)));
            Ordering::Equal
        }),
        (Term::Map(a), Term::Map(b)) => a.len().cmp(&b.len()).then_with(|| {
            let entries = || a.iter().rev().zip(b.iter().rev());
            pending.extend(entries().map(|(a, b)| (a.1, b.1, numbers)));
            pending.extend(entries().map(|(a, b)| (a.0, b.0, Numbers::Exactly)));
            Ordering::Equal
        }),
        (Term::Bits(a, _), Term::Bits(b, _)) => a.compare(b),
        (Term::Text(a, _), Term::Text(b, _)) => a.cmp(b),
        (Term::Char(a, _), Term::Char(b, _)) => a.cmp(b),
        (Term::Bool(a, _), Term::Bool(b, _)) => a.cmp(b),
        (Term::Pid(a), Term::Pid(b)) => a.cmp(b),
        (Term::Reference(a), Term::Reference(b)) => a.cmp(b),
        (Term::Object(a), Term::Object(b)) if a.equals(&***b) => Ordering::Equal,
        (Term::Object(a), Term::Object(b)) => {
            (a.kind(), a.rank(), Rc::as_ptr(a).addr()).cmp(&(b.kind(), b.rank(), Rc::as_ptr(b).addr()))
        }
        _ if a.is_number() && b.is_number() => compare_numbers(a, b, numbers),
        _ => a.type_rank().cmp(&b.type_rank()),
    }
}

fn compare_numbers(a: &Term, b: &Term, numbers: Numbers) -> Ordering {
    match (a, b) {
        (Term::Int(a, _), Term::Int(b, _)) => a.cmp(b),
        (Term::Big(a, _), Term::Big(b, _)) => a.cmp(b),
        (Term::Big(a, _), Term::Int(b, _)) => (**a).cmp(&(*b).into()),
        (Term::Float(a, _), Term::Float(b, _)) => a.partial_cmp(b).unwrap_or_else(|| a.total_cmp(b)),
        (Term::Float(..), _) | (Term::Int(..), Term::Big(..)) => compare_numbers(b, a, numbers).reverse(),
        (_, Term::Float(..)) if numbers == Numbers::Exactly => Ordering::Less,
        (Term::Int(a, _), Term::Float(b, _)) if a.unsigned_abs() < 1 << 53 => {
            (*a as f64).partial_cmp(b).unwrap_or(Ordering::Less)
        }
        (_, Term::Float(b, _)) => match RBig::try_from(*b) {
            Ok(exact) => a.to_ratio().cmp(&Some(exact)),
            Err(_) => 0.0_f64.total_cmp(b),
        },
        _ => a.to_ratio().cmp(&b.to_ratio()),
    }
}

impl PartialEq for Term {
    #[inline(always)]
    fn eq(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Int(a, _), Term::Int(b, _)) => a == b,
            (Term::Symbol(a, _), Term::Symbol(b, _)) => a == b,
            (Term::Nil(..), _) => other.is_nil(),
            (Term::Int(..) | Term::Symbol(..), _) | (_, Term::Int(..) | Term::Symbol(..) | Term::Nil(..)) => {
                false
            }
            _ => self.has_equal_parts(other),
        }
    }
}

impl Eq for Term {}

/// The first few nodes, for failed assertions. Users see terms through `syntax`.
impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for node in self.descendants().take(200) {
            match node {
                Term::Symbol(symbol, _) => write!(out, "{symbol} ")?,
                Term::Int(value, _) => write!(out, "{value} ")?,
                Term::Float(value, _) => write!(out, "{value:?} ")?,
                Term::Text(text, _) => write!(out, "{text:?} ")?,
                other => write!(out, "<type {}, {} parts> ", other.type_rank(), other.parts().count())?,
            }
        }
        Ok(())
    }
}
