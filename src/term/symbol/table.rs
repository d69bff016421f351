//! A thread's symbols, and who keeps each alive.

use std::cell::{Cell, RefCell};
use std::marker::PhantomData;

use rustc_hash::FxHashMap;

use super::{Name, Signature, Symbol};
use crate::term::per_thread::PerThread;

/// The count of owners of a symbol that is never freed.
const FOR_GOOD: u32 = u32::MAX;

thread_local! {
    static TABLE: RefCell<Table> = RefCell::new(Table::new());
    static SWEEPS: Cell<u64> = const { Cell::new(0) };
}

/// Unlike `with`, `try_with` is inlined. It fails only while the thread ends.
#[inline(always)]
pub(super) fn reading<T>(read: impl FnOnce(&Table) -> T) -> T {
    TABLE.try_with(|table| read(&table.borrow())).expect("no symbol is used while its thread ends")
}

#[inline(always)]
pub(super) fn writing<T>(write: impl FnOnce(&mut Table) -> T) -> T {
    TABLE.try_with(|table| write(&mut table.borrow_mut())).expect("no symbol is made while its thread ends")
}

/// How often symbols have been freed.
#[inline]
pub(super) fn sweeps() -> u64 {
    SWEEPS.read()
}

/// Names one owner, or all the owners that there were at one time.
type Holder = u64;

pub(super) struct Entry {
    pub(super) name: Name,
    pub(super) renames: Option<(Symbol, u32)>,
    pub(super) signature: Option<Signature>,
    pub(super) is_word: bool,
    owners: u32,
    /// Who asked for it last, and so need not be noted again.
    held_by: Holder,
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

#[derive(Default)]
pub(super) struct Table {
    entries: Vec<Entry>,
    /// The unused entries, lowest last.
    free: Vec<Symbol>,
    by_name: FxHashMap<Name, Symbol>,
    aliases: FxHashMap<(Symbol, u32), Symbol>,
    functions: FxHashMap<Signature, Symbol>,
    /// Each owner's symbols, with how many it had before each.
    owned: Vec<(Holder, FxHashMap<Symbol, u32>)>,
    /// The owner at work, if one has said so.
    active: Option<Holder>,
    /// The newest holder, which stands for all the owners.
    everyone: Holder,
}

impl Table {
    fn new() -> Table {
        let mut table = Table { everyone: 1, ..Table::default() };
        for name in ["false", "true", ""] {
            table.intern_for_good(name);
        }
        table
    }

    /// A symbol that has been freed has the empty name until its entry is used again.
    #[inline]
    pub(super) fn entry(&self, symbol: Symbol) -> &Entry {
        self.entries.get(symbol.index()).unwrap_or_else(|| &self.entries[Symbol::EMPTY.index()])
    }

    fn add(&mut self, name: Name, renames: Option<(Symbol, u32)>) -> Symbol {
        let is_word = renames.is_none() && is_word(&name);
        let entry = Entry { name, renames, signature: None, is_word, owners: 0, held_by: 0 };
        let symbol = self.free.pop().unwrap_or(Symbol(self.entries.len() as u32));
        match self.entries.get_mut(symbol.index()) {
            Some(unused) => *unused = entry,
            None => self.entries.push(entry),
        }
        symbol
    }

    fn find_or_add(&mut self, name: &str) -> Symbol {
        self.by_name.get(name).copied().unwrap_or_else(|| {
            let name = Name::from(name);
            let symbol = self.add(name.clone(), None);
            self.by_name.insert(name, symbol);
            symbol
        })
    }

    pub(super) fn intern(&mut self, name: &str) -> Symbol {
        let symbol = self.find_or_add(name);
        self.hold(symbol);
        symbol
    }

    pub(super) fn intern_for_good(&mut self, name: &str) -> Symbol {
        let symbol = self.find_or_add(name);
        self.entries[symbol.index()].owners = FOR_GOOD;
        symbol
    }

    pub(super) fn alias(&mut self, renamed: Symbol, mark: u32) -> Symbol {
        let alias = self.aliases.get(&(renamed, mark)).copied().unwrap_or_else(|| {
            let alias = self.add(self.entry(renamed).name.clone(), Some((renamed, mark)));
            self.aliases.insert((renamed, mark), alias);
            alias
        });
        self.hold(alias);
        alias
    }

    pub(super) fn known_function(&mut self, signature: Signature) -> Option<Symbol> {
        self.functions.get(&signature).copied().inspect(|symbol| self.hold(*symbol))
    }

    pub(super) fn add_function(&mut self, signature: Signature, name: Name) -> Symbol {
        let symbol = self.add(name, None);
        self.entries[symbol.index()].signature = Some(signature);
        self.functions.insert(signature, symbol);
        self.hold(symbol);
        symbol
    }

    /// Gives a symbol, and those that it is made of, to the owner at work. If none is, any of them may be the
    /// one that asks, so all get it; if there is no owner at all, it stays for good.
    #[inline]
    fn hold(&mut self, symbol: Symbol) {
        let holder = self.active.unwrap_or(self.everyone);
        if self.entry(symbol).held_by != holder {
            self.give(symbol, holder);
        }
    }

    fn give(&mut self, symbol: Symbol, holder: Holder) {
        let mut next = Some(symbol);
        while let Some(symbol) = next
            && let Some(entry) = self.entries.get_mut(symbol.index())
            && entry.held_by != holder
            && entry.owners != FOR_GOOD
        {
            (entry.held_by, next) = (holder, entry.renames.map(|(renamed, _)| renamed));
            for (_, symbols) in self.owned.iter_mut().filter(|(it, _)| *it == holder || self.active.is_none())
            {
                let before = symbols.len() as u32;
                entry.owners += u32::from(*symbols.entry(symbol).or_insert(before) == before);
            }
            if entry.owners == 0 {
                entry.owners = FOR_GOOD;
            }
            if let Some(Signature { module, name, .. }) = entry.signature {
                module.into_iter().chain([name]).for_each(|part| self.give(part, holder));
            }
        }
    }

    pub(super) fn seniors(&self, symbol: Symbol) -> Option<u32> {
        self.owned.iter().find(|(it, _)| Some(*it) == self.active)?.1.get(&symbol).copied()
    }

    fn sweep(&mut self, owner: Holder) {
        let Some(index) = self.owned.iter().position(|(it, _)| *it == owner) else { return };
        let empty = self.entry(Symbol::EMPTY).name.clone();
        for symbol in self.owned.swap_remove(index).1.into_keys() {
            let entry = &mut self.entries[symbol.index()];
            entry.owners -= u32::from(entry.owners != FOR_GOOD);
            if entry.owners == 0 {
                let name = std::mem::replace(&mut entry.name, empty.clone());
                match (entry.renames.take(), entry.signature.take()) {
                    (Some(renaming), _) => self.aliases.remove(&renaming),
                    (_, Some(signature)) => self.functions.remove(&signature),
                    _ => self.by_name.remove(&name),
                };
                self.free.push(symbol);
            }
        }
        let length = self.entries.iter().rposition(|entry| entry.owners != 0).map_or(0, |last| last + 1);
        self.entries.truncate(length);
        self.free.retain(|symbol| symbol.index() < length);
        self.free.sort_unstable_by_key(|symbol| std::cmp::Reverse(symbol.0));
        self.entries.shrink_to_fit();
        self.free.shrink_to(length);
        self.by_name.shrink_to(2 * self.by_name.len());
        self.aliases.shrink_to(2 * self.aliases.len());
        self.functions.shrink_to(2 * self.functions.len());
        SWEEPS.set(SWEEPS.get() + 1);
    }
}

/// Keeps alive the symbols that are made for it. Dropping it frees those that no other owner has.
pub(crate) struct SymbolOwner {
    holder: Holder,
    /// The table is its thread's.
    stays: PhantomData<*const ()>,
}

impl SymbolOwner {
    pub(crate) fn new() -> SymbolOwner {
        writing(|table| {
            let holder = table.everyone + 1;
            table.everyone += 2;
            table.owned.push((holder, FxHashMap::default()));
            SymbolOwner { holder, stays: PhantomData }
        })
    }

    /// The symbols that `work` asks for are this owner's alone. Outside it they are every owner's.
    pub(crate) fn owning<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = writing(|table| table.active.replace(self.holder));
        let result = work();
        writing(|table| table.active = before);
        result
    }
}

impl Drop for SymbolOwner {
    fn drop(&mut self) {
        // While the thread ends, the table may have gone first.
        let _ = TABLE.try_with(|table| table.borrow_mut().sweep(self.holder));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_interned(name: &str) -> bool {
        reading(|table| table.by_name.contains_key(name))
    }

    #[test]
    fn a_symbol_goes_with_its_last_owner() {
        let (first, second) = (SymbolOwner::new(), SymbolOwner::new());
        let shared = first.owning(|| [Symbol::new("shared"), Symbol::new("own"), sym!("literal")])[0];
        second.owning(|| Symbol::new("shared"));
        let anyones = Symbol::new("anyones");
        drop(first);
        assert!(!is_interned("own"));
        assert_eq!([shared.name(), anyones.name()], ["shared", "anyones"]);
        drop(second);
        assert_eq!(["shared", "anyones", "literal"].map(is_interned), [false, false, true]);
    }

    #[test]
    fn a_function_is_known_by_its_parts_and_keeps_them() {
        let (first, second) = (SymbolOwner::new(), SymbolOwner::new());
        let parts =
            |module, name| Signature { module: Some(Symbol::new(module)), name: Symbol::new(name), arity: 1 };
        let [one, other] = first.owning(|| [parts("a:b", "c"), parts("a", "b:c")]);
        let function = |signature| Symbol::of_function(signature, || "a:b:c/1".into());
        let symbol = second.owning(|| function(one));
        assert!(symbol == function(one) && symbol != function(other) && symbol != Symbol::new("a:b:c/1"));
        drop(first);
        assert_eq!(symbol.alias(1).signature().map(|it| it.name.name()), Some("c".into()));
    }

    #[test]
    fn an_alias_keeps_what_it_renames() {
        let (first, second) = (SymbolOwner::new(), SymbolOwner::new());
        let alias = first.owning(|| Symbol::new("x")).alias(7);
        drop(first);
        assert_eq!(second.owning(|| Symbol::new("y").alias(7)).name(), "y");
        assert_eq!(alias.renames(), Some((Symbol::new("x"), 7)));
    }
}
