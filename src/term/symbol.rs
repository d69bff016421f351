//! Interned symbols.
//!
//! Terms never leave their thread, so each thread has its own table and needs no lock.

use std::cell::RefCell;
use std::fmt;

use rustc_hash::FxHashMap;

/// The symbol with a literal name, interned once for each place it is written.
macro_rules! sym {
    ($name:literal) => {{
        thread_local!(static SYMBOL: $crate::term::Symbol = $crate::term::Symbol::new($name));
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

/// A name. Its number depends on the order of interning, so nothing a program can see may use it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

struct Entry {
    name: &'static str,
    renames: Option<(Symbol, u32)>,
    is_word: bool,
}

fn is_word(name: &str) -> bool {
    let is_sign = |byte: &u8| b"+-*/<=>".contains(byte);
    let is_letter =
        |byte: &u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'?' | b'!') || is_sign(byte);
    match name.as_bytes() {
        [b'a'..=b'z', rest @ ..] => rest.iter().all(is_letter),
        [only] => is_sign(only),
        _ => false,
    }
}

struct Table {
    entries: Vec<Entry>,
    by_name: FxHashMap<&'static str, Symbol>,
    aliases: FxHashMap<(Symbol, u32), Symbol>,
}

impl Table {
    fn new() -> Table {
        let mut table =
            Table { entries: Vec::new(), by_name: FxHashMap::default(), aliases: FxHashMap::default() };
        table.intern("false");
        table.intern("true");
        table
    }

    fn push(&mut self, entry: Entry) -> Symbol {
        self.entries.push(entry);
        Symbol(self.entries.len() as u32 - 1)
    }

    fn intern(&mut self, name: &str) -> Symbol {
        if let Some(symbol) = self.by_name.get(name) {
            return *symbol;
        }
        let name: &'static str = Box::leak(name.into());
        let symbol = self.push(Entry { name, renames: None, is_word: is_word(name) });
        self.by_name.insert(name, symbol);
        symbol
    }
}

thread_local!(static TABLE: RefCell<Table> = RefCell::new(Table::new()));

impl Symbol {
    pub(crate) const FALSE: Symbol = Symbol(0);
    pub(crate) const TRUE: Symbol = Symbol(1);

    /// Set in a mark that is not worth showing, because the alias means what its name means.
    pub(crate) const UNSHOWN: u32 = 1 << 31;

    pub(crate) fn new(name: &str) -> Symbol {
        TABLE.with_borrow_mut(|table| table.intern(name))
    }

    /// An alias has the name of the symbol that it renames.
    pub(crate) fn name(self) -> &'static str {
        TABLE.with_borrow(|table| table.entries[self.index()].name)
    }

    /// The name, if it is of the commonest kind, which every notation writes as it is. An alias is not.
    #[inline]
    pub(crate) fn as_word(self) -> Option<&'static str> {
        TABLE.with_borrow(|table| table.entries.get(self.index()).filter(|it| it.is_word).map(|it| it.name))
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// A distinct symbol of the same name, for hygiene. The same `mark` gives the same alias, so a
    /// replay renames as the recording did.
    pub(crate) fn alias(self, mark: u32) -> Symbol {
        TABLE.with_borrow_mut(|table| {
            if let Some(alias) = table.aliases.get(&(self, mark)) {
                return *alias;
            }
            let name = table.entries[self.index()].name;
            let alias = table.push(Entry { name, renames: Some((self, mark)), is_word: false });
            table.aliases.insert((self, mark), alias);
            alias
        })
    }

    /// For an alias, the symbol that it renames and its mark.
    pub(crate) fn renames(self) -> Option<(Symbol, u32)> {
        TABLE.with_borrow(|table| table.entries[self.index()].renames)
    }

    /// The symbol with every renaming undone.
    pub(crate) fn plain(self) -> Symbol {
        if self.renames().is_some() { Symbol::new(self.name()) } else { self }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
