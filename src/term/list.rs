//! Pairs, and lists made of them.

use std::cell::Cell;
use std::iter::Peekable;
use std::rc::Rc;

use smallvec::SmallVec;

use super::{Name, Origin, Symbol, Term, meter, release};

/// How a list was typed. It only affects how the list is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    Plain,
    /// As an LFE string.
    String,
}

#[derive(Clone)]
pub(crate) struct Pair {
    car: Term,
    cdr: Term,
    origin: Origin,
    size: u32,
    look: Look,
    written: Cell<bool>,
}

impl Pair {
    pub(crate) fn car(&self) -> &Term {
        &self.car
    }

    pub(crate) fn cdr(&self) -> &Term {
        &self.cdr
    }

    /// Set once any store holds newer contents for this pair, so that others skip the look-up.
    pub(crate) fn written(&self) -> &Cell<bool> {
        &self.written
    }

    pub(super) fn size(&self) -> u32 {
        self.size
    }

    pub(super) fn origin(&self) -> Origin {
        self.origin
    }

    pub(super) fn set_origin(&mut self, origin: Origin) {
        self.origin = origin;
    }

    /// The caller must keep the size of both parts.
    pub(super) fn parts_mut(&mut self) -> (&mut Term, &mut Term) {
        (&mut self.car, &mut self.cdr)
    }
}

impl Drop for Pair {
    #[inline]
    fn drop(&mut self) {
        if self.car.size() > 1 {
            release(std::mem::take(&mut self.car));
        }
        while self.cdr.size() > 1 {
            match std::mem::take(&mut self.cdr) {
                Term::Pair(mut next) => {
                    if let Some(last_use) = Rc::get_mut(&mut next) {
                        self.cdr = std::mem::take(&mut last_use.cdr);
                    }
                }
                other => release(other),
            }
        }
    }
}

/// The items of a list. After the last one, `rest` is the list's tail.
#[derive(Clone)]
pub(crate) struct Items<'a> {
    rest: &'a Term,
}

impl<'a> Items<'a> {
    pub(crate) fn rest(&self) -> &'a Term {
        self.rest
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = &'a Term;

    #[inline]
    fn next(&mut self) -> Option<&'a Term> {
        let (car, cdr) = self.rest.split()?;
        meter::charge(1);
        self.rest = cdr;
        Some(car)
    }
}

impl Term {
    #[inline]
    pub(crate) fn cons(car: Term, cdr: Term) -> Term {
        Term::cons_from(car, cdr, Look::Plain, Origin::FRESH)
    }

    #[inline(always)]
    pub(crate) fn cons_from(car: Term, cdr: Term, look: Look, origin: Origin) -> Term {
        meter::charge_bytes(64);
        let size = car.size().saturating_add(cdr.size());
        Term::Pair(Rc::new(Pair { car, cdr, origin, size, look, written: Cell::new(false) }))
    }

    /// A pair with the origin and look of this term.
    pub(crate) fn recons(&self, car: Term, cdr: Term) -> Term {
        Term::cons_from(car, cdr, self.look(), self.origin())
    }

    pub(crate) fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term::list_onto(items, Term::NIL)
    }

    /// The items followed by `tail`, which is shared.
    pub(crate) fn list_onto(items: impl IntoIterator<Item = Term>, tail: Term) -> Term {
        let mut all: SmallVec<[Term; 8]> = SmallVec::new();
        items.into_iter().for_each(|item| all.push(item));
        Term::link(&mut all, tail)
    }

    /// Takes the items out of the slice.
    #[inline]
    pub(crate) fn list_of(items: &mut [Term]) -> Term {
        Term::link(items, Term::NIL)
    }

    /// Apart from `list_onto`, so that it is compiled once and not for each kind of iterator.
    #[inline(never)]
    fn link(items: &mut [Term], tail: Term) -> Term {
        items.iter_mut().rev().fold(tail, |rest, item| Term::cons(std::mem::take(item), rest))
    }

    /// A list whose every pair has `origin`, as the reader makes them.
    pub(crate) fn list_from(
        items: impl DoubleEndedIterator<Item = Term>,
        tail: Term,
        origin: Origin,
    ) -> Term {
        items.rev().fold(tail, |rest, item| Term::cons_from(item, rest, Look::Plain, origin))
    }

    /// An LFE string: a list of code points.
    pub(crate) fn string(text: &str) -> Term {
        Term::string_from(text, Origin::FRESH)
    }

    pub(crate) fn string_from(text: &str, origin: Origin) -> Term {
        let code = |c: char| Term::Int(i64::from(u32::from(c)), origin.into());
        text.chars().rev().fold(Term::Nil(Look::String, origin), |rest, c| {
            Term::cons_from(code(c), rest, Look::String, origin)
        })
    }

    /// The text of a proper list of code points.
    pub(crate) fn to_string_of_codes(&self) -> Option<String> {
        let mut items = self.items();
        let text = items.by_ref().map(Term::as_code_point).collect::<Option<String>>()?;
        items.rest().is_nil().then_some(text)
    }

    pub(crate) fn as_code_point(&self) -> Option<char> {
        char::from_u32(u32::try_from(self.as_int()?).ok()?)
    }

    pub(crate) fn look(&self) -> Look {
        match self {
            Term::Nil(look, _) => *look,
            Term::Pair(pair) => pair.look,
            _ => Look::Plain,
        }
    }

    pub(crate) fn is_pair(&self) -> bool {
        matches!(self, Term::Pair(_))
    }

    /// A pair's car and cdr.
    #[inline]
    pub(crate) fn split(&self) -> Option<(&Term, &Term)> {
        match self {
            Term::Pair(pair) => Some((&pair.car, &pair.cdr)),
            _ => None,
        }
    }

    pub(crate) fn car(&self) -> Option<&Term> {
        self.split().map(|(car, _)| car)
    }

    pub(crate) fn cdr(&self) -> Option<&Term> {
        self.split().map(|(_, cdr)| cdr)
    }

    /// The symbol that a form starts with.
    pub(crate) fn head(&self) -> Option<Symbol> {
        self.car()?.as_symbol()
    }

    /// The name of the symbol that a form starts with, or `""`.
    #[inline]
    pub(crate) fn head_name(&self) -> Name {
        self.head().unwrap_or(Symbol::EMPTY).name()
    }

    /// The operands, if this form starts with the symbol `name`.
    #[inline]
    pub(crate) fn operands_of(&self, name: &str) -> Option<&Term> {
        self.split().filter(|(head, _)| head.is(name)).map(|(_, operands)| operands)
    }

    /// The items up to the first tail that is no pair; none for an atom.
    pub(crate) fn items(&self) -> Items<'_> {
        Items { rest: self }
    }

    #[inline]
    pub(crate) fn nth(&self, index: usize) -> Option<&Term> {
        self.items().nth(index)
    }

    /// The list without its first `count` items, or its tail if it is shorter.
    #[inline]
    pub(crate) fn skip(&self, count: usize) -> &Term {
        let mut items = self.items();
        items.by_ref().take(count).for_each(drop);
        items.rest()
    }

    /// The length of a proper list.
    #[inline]
    pub(crate) fn length(&self) -> Option<usize> {
        let mut items = self.items();
        let length = items.by_ref().count();
        items.rest().is_nil().then_some(length)
    }

    /// The items of a proper list.
    pub(crate) fn to_vec(&self) -> Option<Vec<Term>> {
        let mut items = self.items();
        let all = items.by_ref().cloned().collect();
        items.rest().is_nil().then_some(all)
    }

    /// The items of a proper list of exactly `N`.
    #[inline]
    pub(crate) fn exactly<const N: usize>(&self) -> Option<[&Term; N]> {
        self.leading().filter(|(_, rest)| rest.is_nil()).map(|(items, _)| items)
    }

    /// The first `N` items and the rest.
    #[inline]
    pub(crate) fn leading<const N: usize>(&self) -> Option<([&Term; N], &Term)> {
        let mut found = [self; N];
        let mut rest = self;
        for slot in &mut found {
            (*slot, rest) = rest.split()?;
        }
        Some((found, rest))
    }

    /// The list with some items replaced; `changes` is in ascending order of index. An index one
    /// past the last item replaces the tail. What follows the last change is shared.
    pub(crate) fn with_items(&self, changes: impl IntoIterator<Item = (usize, Term)>) -> Term {
        self.with_items_from(0, &mut changes.into_iter().peekable())
    }

    /// This is the list from its item `index` on. Recursion is quickest, so it takes the first few.
    fn with_items_from(
        &self,
        index: usize,
        changes: &mut Peekable<impl Iterator<Item = (usize, Term)>>,
    ) -> Term {
        match self.split() {
            _ if changes.peek().is_none() => self.clone(),
            Some((car, cdr)) if index < 16 => {
                let car = changes.next_if(|(at, _)| *at == index).map_or_else(|| car.clone(), |(_, new)| new);
                self.recons(car, cdr.with_items_from(index + 1, changes))
            }
            _ => self.with_any_items(changes.map(|(at, new)| (at.saturating_sub(index), new))),
        }
    }

    fn with_any_items(&self, changes: impl Iterator<Item = (usize, Term)>) -> Term {
        let mut front: SmallVec<[(&Term, Option<Term>); 8]> = SmallVec::new();
        let mut rest = self;
        let mut tail = None;
        for (index, new) in changes {
            while let (true, Some(cdr)) = (front.len() <= index, rest.cdr()) {
                front.push((rest, None));
                rest = cdr;
            }
            match front.get_mut(index) {
                Some(slot) => slot.1 = Some(new),
                None => tail = Some(new),
            }
        }
        front.into_iter().rev().fold(tail.unwrap_or_else(|| rest.clone()), |cdr, (pair, new)| {
            pair.recons(new.or_else(|| pair.car().cloned()).unwrap_or_default(), cdr)
        })
    }

    /// The part at `index` of a list, tuple or map (keys and values in turn), as paths count them.
    /// One past a dotted list's last item is its tail.
    pub(crate) fn part(&self, index: usize) -> Option<&Term> {
        self.parts().nth(index)
    }

    /// Every part, in the order of `part`.
    pub(crate) fn parts(&self) -> Box<dyn Iterator<Item = &Term> + '_> {
        match self {
            Term::Tuple(tuple) => Box::new(tuple.items().iter()),
            Term::Map(map) => Box::new(map.iter().flat_map(|(key, value)| [key, value])),
            Term::Pair(_) => Box::new(
                std::iter::successors(Some(self), |rest| rest.cdr())
                    .filter(|rest| !rest.is_nil())
                    .map(|rest| rest.car().unwrap_or(rest)),
            ),
            _ => Box::new(std::iter::empty()),
        }
    }

    /// The term and every part of it at any depth, outermost first. Shared parts come once for each use.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            if term.size() > 1 {
                let (start, mut items) = (pending.len(), term.items());
                if term.is_pair() {
                    pending.extend(items.by_ref());
                    pending.extend(Some(items.rest()).filter(|tail| !tail.is_nil()));
                } else {
                    pending.extend(term.parts());
                }
                pending[start..].reverse();
            }
            Some(term)
        })
    }
}
