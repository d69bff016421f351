//! Interned symbols.
//!
//! Terms never leave their thread, so each thread has its own table and needs no lock. A symbol
//! lives as long as the `SymbolOwner` that it was made for, so whatever outlives a recording keeps
//! a `Name` in its place.

/// The symbol with a literal name, interned once for each place it is written.
macro_rules! sym {
    ($name:literal) => {{
        thread_local!(static KNOWN: std::cell::Cell<Option<$crate::term::Symbol>> = const { std::cell::Cell::new(None) });
        $crate::term::Symbol::literal(&KNOWN, $name)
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
        $crate::term::Term::list_of(&mut [$($crate::term::Term::from($item)),+])
    };
}

mod name;
mod table;

use std::cell::{Cell, RefCell};
use std::fmt;
use std::thread::LocalKey;

use super::per_thread::PerThread;
pub(crate) use name::Name;
pub(crate) use table::SymbolOwner;
use table::{reading, writing};

/// A name. Its number depends on the order of interning, so nothing a program can see may use it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

/// What tells one function from another, in a language where its name alone does not.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub(crate) module: Option<Symbol>,
    pub(crate) name: Symbol,
    pub(crate) arity: usize,
}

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

    /// For `sym!`. Such a symbol is never freed.
    #[inline]
    pub(crate) fn literal(known: &'static LocalKey<Cell<Option<Symbol>>>, name: &'static str) -> Symbol {
        known.read().unwrap_or_else(|| Symbol::first_literal(known, name))
    }

    #[cold]
    fn first_literal(known: &'static LocalKey<Cell<Option<Symbol>>>, name: &'static str) -> Symbol {
        let symbol = writing(|table| table.intern_for_good(name));
        known.set(Some(symbol));
        symbol
    }

    /// The symbol that stands for a function. `spell` gives a name to show, which no text reads as.
    pub(crate) fn of_function(signature: Signature, spell: impl FnOnce() -> String) -> Symbol {
        writing(|table| table.known_function(signature)).unwrap_or_else(|| {
            let name = Name::from(&*spell());
            writing(|table| table.add_function(signature, name))
        })
    }

    /// The function that this symbol stands for, or that which it renames.
    pub(crate) fn signature(self) -> Option<Signature> {
        let plain = self.plain();
        reading(|table| table.entry(plain).signature)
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

    /// What is known of a symbol, or else what `find` finds.
    #[inline]
    pub(crate) fn get(
        cache: &'static LocalKey<SymbolCache<T>>,
        symbol: Symbol,
        find: impl FnOnce() -> T,
    ) -> T {
        let known = cache.try_with(|cache| {
            let is_current = cache.sweeps_seen.get() == table::sweeps();
            cache.by_index.borrow().get(symbol.index()).filter(|_| is_current).cloned()?
        });
        known.ok().flatten().unwrap_or_else(|| cache.with(|cache| cache.add(symbol, find)))
    }

    #[cold]
    fn add(&self, symbol: Symbol, find: impl FnOnce() -> T) -> T {
        let sweeps = table::sweeps();
        if self.sweeps_seen.replace(sweeps) != sweeps {
            self.by_index.take();
        }
        let found = find();
        let mut by_index = self.by_index.borrow_mut();
        let length = by_index.len().max(symbol.index() + 1);
        by_index.resize(length, None);
        by_index[symbol.index()].insert(found).clone()
    }
}
