//! Everything that a program has mutated.
//!
//! Terms never change. The store is a persistent overlay that maps a mutated object's address to
//! its present contents, so a checkpoint is a pointer, and reference counts never form a cycle.

mod collect;
mod pages;
mod snapshot;

use std::borrow::Cow;
use std::cell::Cell;

use smallvec::smallvec;

use super::{Machine, Outcome, reserve};
use crate::term::{Maker, Object, Symbol, Term, meter, release};
use collect::Schedule;
use pages::{Contents, Page, Pages};

/// How many items of a vector are copied when one of them is first written.
const PAGE: usize = 16;

/// What an entry takes besides its items.
const ENTRY_BYTES: usize = 128;

/// Where an object's serial number is kept, past the pages of any vector.
const SERIAL: usize = usize::MAX / PAGE * PAGE;

/// A variable that can be assigned, or another thing with one changing value.
struct Variable {
    kind: &'static str,
    /// `None` until its definition has run.
    initial: Option<Term>,
    born: u64,
    written: Cell<bool>,
}

/// A promise's first value may be another's, in a chain of any length.
impl Drop for Variable {
    fn drop(&mut self) {
        if let Some(initial) = self.initial.take().filter(|it| it.size() > 1) {
            release(initial);
        }
    }
}

impl Object for Variable {
    fn kind(&self) -> &'static str {
        self.kind
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        self.initial.iter().for_each(visit);
    }
}

#[derive(Clone, Default)]
pub(crate) struct Store {
    pages: Pages,
    /// The last number that `serial` gave out.
    serials: i64,
    /// Whether anything but a variable was ever written.
    has_changed_data: bool,
    has_changed_code: bool,
    schedule: Schedule,
}

impl Store {
    fn page(&self, owner: &Term, number: usize) -> Option<&[Term]> {
        self.pages.get((owner.address()?, number)).map(|page| &*page.contents)
    }

    /// Whether any data may differ from the term that it was made as. Only such data has cycles.
    pub(crate) fn has_changed_data(&self) -> bool {
        self.has_changed_data
    }

    /// How many pages the store holds.
    #[cfg(test)]
    pub(crate) fn len(&self) -> usize {
        self.pages.len()
    }

    /// The value in a cell made by `Machine::new_cell`; `None` before it has one.
    pub(crate) fn cell<'a>(&'a self, cell: &'a Term) -> Option<&'a Term> {
        let variable = cell.downcast::<Variable>()?;
        let newer = if variable.written.get() { self.page(cell, 0) } else { None };
        newer.and_then(<[Term]>::first).or(variable.initial.as_ref())
    }

    /// The value of a name in a cell that `Machine::set_named` has written. The cell itself lists the names.
    pub(crate) fn named(&self, cell: &Term, name: Symbol) -> Option<&Term> {
        self.page(cell, 1 + name.index())?.first()
    }

    /// What `Machine::new_cell_of` was told.
    pub(crate) fn kind_of_cell(cell: &Term) -> Option<&'static str> {
        cell.downcast::<Variable>().map(|variable| variable.kind)
    }

    /// A pair's present car and cdr.
    #[inline]
    pub(crate) fn split<'a>(&'a self, term: &'a Term) -> Option<(&'a Term, &'a Term)> {
        let Term::Pair(pair) = term else { return None };
        match pair.written().get().then(|| self.page(term, 0)) {
            Some(Some([car, cdr])) => Some((car, cdr)),
            _ => Some((pair.car(), pair.cdr())),
        }
    }

    /// A vector's present item.
    #[inline]
    pub(crate) fn item<'a>(&'a self, vector: &'a Term, index: usize) -> Option<&'a Term> {
        let Term::Tuple(tuple) = vector else { return None };
        match tuple.written().get().then(|| self.page(vector, index / PAGE)) {
            Some(Some(page)) => page.get(index % PAGE),
            _ => tuple.items().get(index),
        }
    }

    /// A vector's present items; none for anything else.
    pub(crate) fn items<'a>(&'a self, vector: &'a Term) -> impl DoubleEndedIterator<Item = &'a Term> {
        let length = vector.as_tuple().map_or(0, <[Term]>::len);
        (0..length).filter_map(move |index| self.item(vector, index).inspect(|_| meter::charge(1)))
    }

    /// The vector that holds the elements of a string or a bytevector that was written to.
    pub(crate) fn elements<'a>(&'a self, term: &Term) -> Option<&'a Term> {
        let is_packed = matches!(term, Term::Text(..) | Term::Bits(..));
        (self.has_changed_data && is_packed).then(|| self.page(term, 0)?.first())?
    }

    /// A string's present text.
    pub(crate) fn text<'a>(&self, string: &'a Term) -> Option<Cow<'a, str>> {
        let original = string.as_text()?;
        let character = |item: &Term| if let Term::Char(it, _) = item { Some(*it) } else { None };
        Some(match self.elements(string) {
            Some(elements) => self.items(elements).filter_map(character).collect(),
            None => Cow::Borrowed(original),
        })
    }

    /// A bytevector's present bytes.
    pub(crate) fn bytes<'a>(&self, bytevector: &'a Term) -> Option<Cow<'a, [u8]>> {
        let original = bytevector.as_bits()?.bytes();
        let byte = |item: &Term| u8::try_from(item.as_int()?).ok();
        Some(match self.elements(bytevector) {
            Some(elements) => self.items(elements).filter_map(byte).collect(),
            None => Cow::Borrowed(original),
        })
    }

    /// A number for an object's identity. Unlike its address, it is the same in a replay.
    pub(crate) fn serial(&mut self, object: &Term) -> i64 {
        self.page(object, SERIAL / PAGE).and_then(|page| page[0].as_int()).unwrap_or_else(|| {
            self.serials += 1;
            self.write(object, SERIAL, Term::int(self.serials), || smallvec![Term::Void]);
            self.serials
        })
    }

    /// Sets one item of a page, which starts out as `original` says.
    fn write(&mut self, owner: &Term, index: usize, value: Term, original: impl FnOnce() -> Contents) {
        let Some(key) = owner.address().map(|address| (address, index / PAGE)) else { return };
        let put = |contents: &mut Contents| {
            if let Some(item) = contents.get_mut(index % PAGE) {
                *item = value;
            }
        };
        if let Some(page) = self.pages.get_mut(key) {
            return put(&mut page.contents);
        }
        let mut contents = original();
        put(&mut contents);
        meter::charge_bytes(ENTRY_BYTES + size_of_val(&*contents));
        self.pages.add(key, Page { owner: owner.clone(), contents });
        self.collect_if_due();
    }

    /// Gives a string or a bytevector its vector of elements.
    fn unpack(&mut self, packed: &Term) -> Outcome {
        let elements = if let Some(text) = packed.as_text() {
            reserve(text.len(), size_of::<Term>())?;
            text.chars().map(Term::char).collect()
        } else {
            let bytes = packed.as_bits().map_or(&[][..], |bits| bits.bytes());
            reserve(bytes.len(), size_of::<Term>())?;
            bytes.iter().map(|byte| Term::int(i64::from(*byte))).collect::<Vec<_>>()
        };
        let elements = Term::tuple(elements);
        self.write(packed, 0, elements.clone(), || smallvec![Term::Void]);
        Ok(elements)
    }
}

impl Machine {
    pub(crate) fn new_cell(&self, initial: Option<Term>) -> Term {
        self.new_cell_of("variable", initial)
    }

    /// A cell that the program holds as a value of some kind.
    pub(crate) fn new_cell_of(&self, kind: &'static str, initial: Option<Term>) -> Term {
        Term::object(Variable { kind, initial, born: self.budget.turns(), written: Cell::new(false) })
    }

    pub(crate) fn set_cell(&mut self, cell: &Term, value: Term) {
        self.set_in_cell(cell, 0, value);
    }

    /// `name` is a symbol, and the cell starts out as the empty list.
    pub(crate) fn set_named(&mut self, cell: &Term, name: &Term, value: Term) {
        let Some(symbol) = name.as_symbol() else { return };
        if self.store.named(cell, symbol).is_none() {
            self.set_cell(cell, Term::cons(name.clone(), self.store.cell(cell).cloned().unwrap_or_default()));
        }
        self.set_in_cell(cell, 1 + symbol.index(), value);
    }

    fn set_in_cell(&mut self, cell: &Term, page: usize, value: Term) {
        let Some(variable) = cell.downcast::<Variable>() else { return };
        // A macro body's own variables are no state that a later call could see.
        if self.expansion.running_since().is_none_or(|start| variable.born < start) {
            self.note_effect();
        }
        variable.written.set(true);
        self.store.write(cell, page * PAGE, value, || smallvec![Term::Void]);
    }

    /// Sets a pair's car (0) or cdr (1), or an element of a vector, a string or a bytevector.
    /// The caller has checked the index and the value's type.
    pub(crate) fn set_part(&mut self, owner: &Term, index: usize, value: Term) -> Outcome<()> {
        self.note_effect();
        let store = &mut self.store;
        store.has_changed_data = true;
        store.has_changed_code |= owner.origin().maker() != Maker::Fresh;
        match owner {
            Term::Pair(pair) => {
                pair.written().set(true);
                store.write(owner, index, value, || smallvec![pair.car().clone(), pair.cdr().clone()]);
            }
            Term::Tuple(tuple) => {
                tuple.written().set(true);
                let page = tuple.items().chunks(PAGE).nth(index / PAGE).unwrap_or_default();
                store.write(owner, index, value, || page.iter().cloned().collect());
            }
            Term::Text(..) | Term::Bits(..) => {
                let elements = store.elements(owner).cloned().map_or_else(|| store.unpack(owner), Ok)?;
                return self.set_part(&elements, index, value);
            }
            _ => {}
        }
        Ok(())
    }
}
