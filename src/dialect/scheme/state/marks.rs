//! The marks of hygiene, and the scope that each refers to.

use std::rc::Rc;

use rpds::Vector;

use super::ModuleId;
use crate::machine::Scope;
use crate::term::Symbol;

/// A scope as it stands when a name is looked up in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ScopeId {
    /// The language as it is before the program defines anything.
    Standard,
    /// A module's top level.
    Module(ModuleId),
    Local(usize),
    /// Where nothing is bound: the scope of a temporary.
    Empty,
}

#[derive(Clone)]
pub(crate) struct LocalScope {
    /// Only its local definitions count.
    pub(crate) scope: Scope,
    pub(crate) outer: ScopeId,
}

/// What the number in an alias stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Standard,
    /// One use of a macro in the opened file, from 1.
    Use(u32),
    /// The same in a library. Those are numbered apart, so that the user's numbers stay small.
    LibraryUse(u32),
    /// The alias means its name at this module's top level, and is the global's name in `Globals`.
    Module(ModuleId),
    /// The alias is a pattern variable in resolved code, under so many ellipses.
    Pattern(u32),
}

const KIND: u32 = Symbol::NUMBER + 1;

impl Mark {
    pub(crate) fn decode(code: u32) -> Mark {
        let number = code & Symbol::NUMBER;
        match (code & !Symbol::UNSHOWN) / KIND {
            0 if number == 0 => Mark::Standard,
            0 => Mark::Use(number),
            1 => Mark::LibraryUse(number),
            2 => Mark::Module(ModuleId(number)),
            _ => Mark::Pattern(number),
        }
    }

    fn encode(self) -> u32 {
        match self {
            Mark::Standard => 0,
            Mark::Use(number) => number,
            Mark::LibraryUse(number) => KIND + number,
            Mark::Module(ModuleId(number)) => 2 * KIND + number,
            Mark::Pattern(depth) => 3 * KIND + depth,
        }
    }

    /// The alias of a name, which is drawn with this mark's number.
    pub(crate) fn shown(self, name: Symbol) -> Symbol {
        name.alias(self.encode())
    }

    /// The alias of a name, which is drawn as the name alone.
    pub(crate) fn unshown(self, name: Symbol) -> Symbol {
        name.alias(self.encode() | Symbol::UNSHOWN)
    }

    /// For an alias, the symbol that it renames and its mark.
    pub(crate) fn of(alias: Symbol) -> Option<(Symbol, Mark)> {
        alias.renames().map(|(name, code)| (name, Mark::decode(code)))
    }
}

/// Each name that one use of a macro has renamed, with its alias.
pub(crate) type Aliases = Rc<Vec<(Symbol, Symbol)>>;

#[derive(Clone)]
struct Use {
    scope: ScopeId,
    aliases: Aliases,
}

/// Expanded code holds no marks, so those of the opened file are numbered anew for each top-level form.
#[derive(Clone, Default)]
pub(crate) struct Marks {
    uses: Vector<Use>,
    library_uses: Vector<Use>,
    locals: Vector<LocalScope>,
    /// How much lives on in top-level definitions.
    kept: Extent,
    pub(crate) is_in_library: bool,
}

/// How many marks and local scopes there were at some time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    uses: usize,
    locals: usize,
}

impl Marks {
    /// The mark that `take` gives next.
    pub(crate) fn next(&self) -> Mark {
        if self.is_in_library {
            Mark::LibraryUse(self.library_uses.len() as u32 + 1)
        } else {
            Mark::Use(self.uses.len() as u32 + 1)
        }
    }

    /// A new mark for a macro that was defined in `scope`.
    pub(crate) fn take(&mut self, scope: ScopeId, aliases: Aliases) -> Mark {
        let mark = self.next();
        let uses = if self.is_in_library { &mut self.library_uses } else { &mut self.uses };
        uses.push_back_mut(Use { scope, aliases });
        mark
    }

    fn get(&self, mark: Mark) -> Option<&Use> {
        match mark {
            Mark::Use(number) => self.uses.get(number as usize - 1),
            Mark::LibraryUse(number) => self.library_uses.get(number as usize - 1),
            _ => None,
        }
    }

    /// Where an alias that nothing binds has its meaning.
    pub(crate) fn scope(&self, mark: Mark) -> ScopeId {
        match mark {
            Mark::Standard => ScopeId::Standard,
            Mark::Module(module) => ScopeId::Module(module),
            Mark::Pattern(_) => ScopeId::Empty,
            _ => self.get(mark).map_or(ScopeId::Module(ModuleId::OPENED), |it| it.scope),
        }
    }

    /// The alias that a name has been given under a mark.
    pub(crate) fn alias(&self, mark: Mark, name: Symbol) -> Option<Symbol> {
        match mark {
            Mark::Use(_) | Mark::LibraryUse(_) => {
                self.get(mark)?.aliases.iter().find(|it| it.0 == name).map(|it| it.1)
            }
            _ => Some(mark.unshown(name)),
        }
    }

    pub(crate) fn note_alias(&mut self, mark: Mark, name: Symbol, alias: Symbol) {
        let known = match mark {
            Mark::Use(number) => self.uses.get_mut(number as usize - 1),
            Mark::LibraryUse(number) => self.library_uses.get_mut(number as usize - 1),
            _ => None,
        };
        known.into_iter().for_each(|it| Rc::make_mut(&mut it.aliases).push((name, alias)));
    }

    pub(crate) fn local(&self, index: usize) -> Option<&LocalScope> {
        self.locals.get(index)
    }

    pub(crate) fn add_local(&mut self, scope: Scope, outer: ScopeId) -> ScopeId {
        self.locals.push_back_mut(LocalScope { scope, outer });
        ScopeId::Local(self.locals.len() - 1)
    }

    /// A body's macros see its later definitions too.
    pub(crate) fn update(&mut self, id: ScopeId, scope: Scope) {
        if let ScopeId::Local(index) = id
            && let Some(local) = self.locals.get_mut(index)
        {
            local.scope = scope;
        }
    }

    /// Says that an alias or a local scope may outlive its top-level form.
    pub(crate) fn keep_all(&mut self) {
        self.kept.locals = self.locals.len();
        if !self.is_in_library {
            self.kept.uses = self.uses.len();
        }
    }

    pub(crate) fn extent(&self) -> Extent {
        Extent { uses: self.uses.len(), locals: self.locals.len() }
    }

    pub(crate) fn release(&mut self, extent: Extent) {
        while self.uses.len() > extent.uses.max(self.kept.uses) && self.uses.drop_last_mut() {}
        while self.locals.len() > extent.locals.max(self.kept.locals) && self.locals.drop_last_mut() {}
    }
}
