//! Interned symbols.
//!
//! Terms never leave their thread, so each thread has its own table and needs no lock. A symbol
//! lives as long as the `SymbolOwner` that it was made for, so whatever outlives a recording keeps
//! a `Name` in its place.

/// The symbol with a literal name, interned once for each place it is written.
macro_rules! sym {
    ($name:literal) => {{
        thread_local!(static SYMBOL: $crate::term::Symbol = $crate::term::Symbol::permanent($name));
        SYMBOL.with(|symbol| *symbol)
    }};
}

/// `sym!` as a term.
macro_rules! atom {
    ($name:literal) => {
        $crate::term::Term::from(sym!($name))
    };
}

/// A proper list of anything that converts to terms.
macro_rules! list {
    ($($item:expr),+ $(,)?) => {
        $crate::term::Term::list([$($crate::term::Term::from($item)),+])
    };
}

mod name;
mod table;

use std::cell::{Cell, RefCell};
use std::fmt;

pub(crate) use name::Name;
pub(crate) use table::SymbolOwner;
use table::{reading, writing};

/// A name. Its number depends on the order of interning, so nothing a program can see may use it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub(crate) const FALSE: Symbol = Symbol(0);
    pub(crate) const TRUE: Symbol = Symbol(1);
    pub(super) const EMPTY: Symbol = Symbol(2);

    /// Set in a mark that is not worth showing, because the alias means what its name means.
    pub(crate) const UNSHOWN: u32 = 1 << 31;

    /// The bits of a mark that are shown. The two above them are the dialect's to use.
    pub(crate) const NUMBER: u32 = (1 << 29) - 1;

    pub(crate) fn new(name: &str) -> Symbol {
        writing(|table| table.intern(name))
    }

    /// A symbol that is never freed, for a name in our own source.
    #[inline(never)]
    pub(crate) fn permanent(name: &'static str) -> Symbol {
        writing(|table| table.intern_for_good(name))
    }

    /// An alias has the name of the symbol that it renames.
    #[inline]
    pub(crate) fn name(self) -> Name {
        reading(|table| table.entry(self).name.clone())
    }

    #[inline]
    pub(crate) fn is(self, name: &str) -> bool {
        reading(|table| table.entry(self).name == name)
    }

    /// Writes the name if it is of the commonest kind, which every notation writes as it is. An alias is not.
    #[inline]
    pub(crate) fn write_if_word(self, out: &mut String) -> bool {
        reading(|table| Some(table.entry(self)).filter(|it| it.is_word).map(|it| out.push_str(&it.name)))
            .is_some()
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// How many symbols the owner at work had when it got this one. A replay gets the same answer.
    pub(crate) fn seniors(self) -> usize {
        reading(|table| table.seniors(self)).unwrap_or(0) as usize
    }

    /// A distinct symbol of the same name, for hygiene. The same `mark` gives the same alias, so a
    /// replay renames as the recording did.
    pub(crate) fn alias(self, mark: u32) -> Symbol {
        writing(|table| table.alias(self, mark))
    }

    /// For an alias, the symbol that it renames and its mark.
    #[inline]
    pub(crate) fn renames(self) -> Option<(Symbol, u32)> {
        reading(|table| table.entry(self).renames)
    }

    /// The symbol with every renaming undone.
    pub(crate) fn plain(self) -> Symbol {
        reading(|table| {
            std::iter::successors(Some(self), |it| Some(table.entry(*it).renames?.0)).last().unwrap_or(self)
        })
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.name())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// Facts about symbols, for a `thread_local!`. It forgets them whenever symbols are freed.
pub(crate) struct SymbolCache<T> {
    by_index: RefCell<Vec<Option<T>>>,
    sweeps_seen: Cell<u64>,
}

impl<T: Clone> SymbolCache<T> {
    pub(crate) const fn new() -> SymbolCache<T> {
        SymbolCache { by_index: RefCell::new(Vec::new()), sweeps_seen: Cell::new(0) }
    }

    #[inline]
    pub(crate) fn get(&self, symbol: Symbol, find: impl FnOnce() -> T) -> T {
        let sweeps = table::sweeps();
        if self.sweeps_seen.replace(sweeps) != sweeps {
            self.by_index.take();
        }
        if let Some(Some(known)) = self.by_index.borrow().get(symbol.index()) {
            return known.clone();
        }
        let found = find();
        let mut by_index = self.by_index.borrow_mut();
        let length = by_index.len().max(symbol.index() + 1);
        by_index.resize(length, None);
        by_index[symbol.index()].insert(found).clone()
    }
}
