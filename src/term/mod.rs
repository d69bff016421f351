//! Code and data as one immutable, shared value type.
//!
//! Nothing here recurses natively over a term: lists may be a million long and 100,000 deep.

#[macro_use]
mod symbol;

mod bits;
mod compare;
mod list;
mod map;
pub(crate) mod meter;
mod object;
mod origin;
mod per_thread;
mod release;
mod rewrite;
mod source;

use std::cell::Cell;
use std::rc::Rc;

use dashu_int::IBig;
use dashu_ratio::RBig;

pub(crate) use bits::Bits;
pub(crate) use compare::Numbers;
pub(crate) use list::{Items, Look, Pair};
pub(crate) use map::Map;
pub(crate) use object::{Object, ObjectRef};
pub(crate) use origin::{Maker, Origin, Pos, Spot, StepId};
pub(crate) use release::release;
pub(crate) use rewrite::Rewrite;
pub(crate) use source::{SourceFile, SourceKind, Sources};
pub(crate) use symbol::{Name, Signature, Symbol, SymbolCache, SymbolOwner};

/// A value of any dialect. Equality is structural and exact (`1` is not `1.0`), and ignores origins.
#[derive(Clone)]
pub(crate) enum Term {
    /// The empty list.
    Nil(Look, Origin),
    /// The value of a Scheme form that has none.
    Void,
    /// Scheme's booleans. LFE's are symbols.
    Bool(bool, Origin),
    Char(char, Origin),
    Int(i64, Spot),
    /// An integer that does not fit `Int`.
    Big(Rc<IBig>, Spot),
    /// A fraction whose denominator is not 1.
    Ratio(Rc<RBig>, Spot),
    Float(f64, Spot),
    Symbol(Symbol, Origin),
    Pair(Rc<Pair>),
    /// A string of Scheme or OftLisp. LFE's strings are lists of code points.
    Text(Rc<String>, Spot),
    /// An LFE tuple, or a vector of the other dialects.
    Tuple(Rc<Tuple>),
    Map(Rc<Map>),
    /// An LFE bitstring, or a Scheme bytevector.
    Bits(Rc<Bits>, Spot),
    Pid(u32),
    Reference(u64),
    /// A value that only a higher layer understands: a procedure, an environment, a port.
    Object(ObjectRef),
}

/// The items of a tuple or vector.
pub(crate) struct Tuple {
    items: Box<[Term]>,
    origin: Origin,
    size: u32,
    written: Cell<bool>,
}

impl Tuple {
    pub(crate) fn items(&self) -> &[Term] {
        &self.items
    }

    /// Set once any store holds newer contents for this vector, so that others skip the look-up.
    pub(crate) fn written(&self) -> &Cell<bool> {
        &self.written
    }
}

impl Drop for Tuple {
    fn drop(&mut self) {
        if self.size as usize > self.items.len() + 1 {
            release(std::mem::take(&mut self.items));
        }
    }
}

impl Term {
    pub(crate) const NIL: Term = Term::Nil(Look::Plain, Origin::FRESH);

    pub(crate) const fn int(value: i64) -> Term {
        Term::Int(value, Spot::FRESH)
    }

    /// A length or an index as an integer.
    pub(crate) fn count(value: usize) -> Term {
        Term::int(i64::try_from(value).unwrap_or(i64::MAX))
    }

    pub(crate) const fn float(value: f64) -> Term {
        Term::Float(value, Spot::FRESH)
    }

    pub(crate) const fn bool(value: bool) -> Term {
        Term::Bool(value, Origin::FRESH)
    }

    pub(crate) const fn char(value: char) -> Term {
        Term::Char(value, Origin::FRESH)
    }

    /// The symbol with this name. For a literal name, `atom!` is faster.
    pub(crate) fn symbol(name: &str) -> Term {
        Symbol::new(name).into()
    }

    /// The symbol `true` or `false`.
    pub(crate) const fn truth(value: bool) -> Term {
        Term::Symbol(if value { Symbol::TRUE } else { Symbol::FALSE }, Origin::FRESH)
    }

    pub(crate) fn text(value: impl Into<String>) -> Term {
        let value = value.into();
        meter::charge_bytes(value.len());
        Term::Text(Rc::new(value), Spot::FRESH)
    }

    pub(crate) fn tuple(items: impl Into<Box<[Term]>>) -> Term {
        Term::tuple_from(items.into(), Origin::FRESH)
    }

    fn tuple_from(items: Box<[Term]>, origin: Origin) -> Term {
        meter::charge_bytes(size_of::<Tuple>() + size_of_val(&*items));
        let size = items.iter().fold(1_u32, |sum, item| sum.saturating_add(item.size()));
        Term::Tuple(Rc::new(Tuple { items, origin, size, written: Cell::new(false) }))
    }

    pub(crate) fn is_nil(&self) -> bool {
        matches!(self, Term::Nil(..))
    }

    pub(crate) fn is_integer(&self) -> bool {
        matches!(self, Term::Int(..) | Term::Big(..))
    }

    pub(crate) fn is_number(&self) -> bool {
        matches!(self, Term::Int(..) | Term::Big(..) | Term::Ratio(..) | Term::Float(..))
    }

    /// Whether this is the symbol with that name.
    pub(crate) fn is(&self, name: &str) -> bool {
        self.as_symbol().is_some_and(|symbol| symbol.is(name))
    }

    pub(crate) fn as_symbol(&self) -> Option<Symbol> {
        match self {
            Term::Symbol(symbol, _) => Some(*symbol),
            _ => None,
        }
    }

    /// A symbol's name.
    pub(crate) fn as_name(&self) -> Option<Name> {
        self.as_symbol().map(Symbol::name)
    }

    pub(crate) fn as_int(&self) -> Option<i64> {
        match self {
            Term::Int(value, _) => Some(*value),
            _ => None,
        }
    }

    /// A non-negative integer, as a length or an index.
    pub(crate) fn as_count(&self) -> Option<usize> {
        usize::try_from(self.as_int()?).ok()
    }

    /// An integer of any size.
    pub(crate) fn to_big(&self) -> Option<IBig> {
        match self {
            Term::Int(value, _) => Some(IBig::from(*value)),
            Term::Big(value, _) => Some((**value).clone()),
            _ => None,
        }
    }

    /// The float nearest to any number.
    pub(crate) fn to_float(&self) -> Option<f64> {
        match self {
            Term::Int(value, _) => Some(*value as f64),
            Term::Big(value, _) => Some(value.to_f64().value()),
            Term::Ratio(value, _) => Some(value.to_f64().value()),
            Term::Float(value, _) => Some(*value),
            _ => None,
        }
    }

    /// An integer or a fraction, as a fraction.
    pub(crate) fn to_ratio(&self) -> Option<RBig> {
        match self {
            Term::Ratio(value, _) => Some((**value).clone()),
            other => other.to_big().map(RBig::from),
        }
    }

    pub(crate) fn as_text(&self) -> Option<&str> {
        match self {
            Term::Text(text, _) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn as_tuple(&self) -> Option<&[Term]> {
        match self {
            Term::Tuple(tuple) => Some(tuple.items()),
            _ => None,
        }
    }

    pub(crate) fn as_map(&self) -> Option<&Map> {
        match self {
            Term::Map(map) => Some(map),
            _ => None,
        }
    }

    pub(crate) fn as_bits(&self) -> Option<&Bits> {
        match self {
            Term::Bits(bits, _) => Some(bits),
            _ => None,
        }
    }

    /// How many atoms and containers the term has when written out, in constant time. Saturates.
    /// An object counts as 2, since it may hold more.
    pub(crate) fn size(&self) -> u32 {
        match self {
            Term::Pair(pair) => pair.size(),
            Term::Tuple(tuple) => tuple.size,
            Term::Map(map) => map.size(),
            Term::Object(_) => 2,
            _ => 1,
        }
    }

    /// The identity of a term that lives on the heap.
    pub(crate) fn address(&self) -> Option<usize> {
        Some(match self {
            Term::Pair(it) => Rc::as_ptr(it).addr(),
            Term::Tuple(it) => Rc::as_ptr(it).addr(),
            Term::Map(it) => Rc::as_ptr(it).addr(),
            Term::Text(it, _) => Rc::as_ptr(it).addr(),
            Term::Bits(it, _) => Rc::as_ptr(it).addr(),
            Term::Object(it) => Rc::as_ptr(it).addr(),
            _ => return None,
        })
    }

    /// Whether both are the same heap value, or equal atoms.
    #[inline]
    pub(crate) fn is_same(&self, other: &Term) -> bool {
        match (self.address(), other.address()) {
            (None, None) => self == other,
            (ours, theirs) => ours == theirs,
        }
    }
}

impl Default for Term {
    fn default() -> Term {
        Term::NIL
    }
}

impl From<Symbol> for Term {
    fn from(symbol: Symbol) -> Term {
        Term::Symbol(symbol, Origin::FRESH)
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Term {
        Term::int(value)
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Term {
        term.clone()
    }
}

impl From<IBig> for Term {
    fn from(value: IBig) -> Term {
        match i64::try_from(&value) {
            Ok(small) => Term::int(small),
            Err(_) => {
                meter::charge_bytes(size_of_val(value.as_sign_words().1));
                Term::Big(Rc::new(value), Spot::FRESH)
            }
        }
    }
}

impl From<RBig> for Term {
    fn from(value: RBig) -> Term {
        if value.is_int() {
            return value.into_parts().0.into();
        }
        meter::charge_bytes(size_of_val(value.denominator().as_words()));
        Term::Ratio(Rc::new(value), Spot::FRESH)
    }
}

impl From<Bits> for Term {
    fn from(bits: Bits) -> Term {
        Term::Bits(Rc::new(bits), Spot::FRESH)
    }
}

impl From<Map> for Term {
    fn from(map: Map) -> Term {
        Term::Map(Rc::new(map))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_is_two_words_and_a_pair_six() {
        assert_eq!(size_of::<Term>(), 16);
        assert_eq!(size_of::<Pair>(), 48);
    }

    #[test]
    fn deep_and_long_terms_compare_rewrite_and_drop() {
        let deep = || (0..200_000).fold(Term::NIL, |inner, _| Term::tuple([Term::list([inner])]));
        let long = || Term::list((0..1_000_000).map(Term::int));
        assert!(deep() == deep());
        assert!(long() == long());
        assert!(deep().settled(Maker::Source).0 == deep());
    }
}
