//! What a name means: the one model of hygiene, under every kind of macro.
//!
//! An identifier is a symbol, and syntax is an ordinary term. Each use of a macro takes a new *mark*,
//! and turns the names that it brings in into *aliases* with that mark. A binding of an alias binds
//! that alias alone. An alias that nothing binds means what its name means where the macro was
//! defined, which may be in another module.

mod renaming;

use std::rc::Rc;

use super::state::{Mark, ModuleId, Owner, ScopeId, current_module, state, state_mut};
use crate::machine::{Definition, Level, Machine, Meaning, Scope, Space};
use crate::term::{Maker, Rewrite, Symbol, Term};
pub(super) use renaming::{
    AUXILIARY, as_identifier, begin_invocation, in_context_of, is_identifier, is_same_binding, map_symbols,
    new_alias, rename, rename_from, scope_of_call, temporary, to_datum,
};

/// The alias that means what `name` means in standard Scheme, whatever the program defines.
pub(super) fn standard(name: Symbol) -> Symbol {
    Mark::Standard.unshown(name)
}

pub(super) fn is_standard_alias(name: Symbol) -> bool {
    matches!(Mark::of(name), Some((_, Mark::Standard)))
}

/// The name that a module's variable has in `Globals`.
pub(super) fn global_name(name: Symbol, module: ModuleId) -> Symbol {
    if module == ModuleId::OPENED { name } else { Mark::Module(module).unshown(name) }
}

#[inline]
pub(super) fn top_level(machine: &Machine, module: ModuleId) -> &Scope {
    let modules = &state(machine).modules;
    if module == modules.current { &machine.scope } else { &modules.get(module).scope }
}

/// The module that a scope lies in.
#[inline]
pub(super) fn module_of(machine: &Machine, mut id: ScopeId) -> Option<ModuleId> {
    loop {
        match id {
            ScopeId::Module(module) => return Some(module),
            ScopeId::Local(index) => id = state(machine).marks.local(index)?.outer,
            ScopeId::Standard | ScopeId::Empty => return None,
        }
    }
}

/// The definition of this very symbol in a scope.
pub(super) fn look_up(machine: &Machine, name: Symbol, mut id: ScopeId) -> Option<&Rc<Definition>> {
    loop {
        let local = match id {
            ScopeId::Standard => return state(machine).standard.get(name, Space::Operator),
            ScopeId::Module(module) => return top_level(machine, module).get(name, Space::Operator),
            ScopeId::Local(index) => state(machine).marks.local(index)?,
            ScopeId::Empty => return None,
        };
        match local.scope.get(name, Space::Operator) {
            Some(definition) if definition.level == Level::Local => return Some(definition),
            _ => id = local.outer,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Denotation<'a> {
    /// A macro, a local variable, or a global one that is imported, a library's, or hides something.
    Defined(&'a Rc<Definition>),
    /// A core keyword or any other global variable.
    Free(Symbol),
}

pub(super) fn denote<'a>(machine: &'a Machine, name: Symbol, scope: &'a Scope) -> Denotation<'a> {
    scope.get(name, Space::Operator).map_or_else(|| denote_unbound(machine, name), Denotation::Defined)
}

pub(super) fn denote_in(machine: &Machine, name: Symbol, id: ScopeId) -> Denotation<'_> {
    look_up(machine, name, id).map_or_else(|| denote_unbound(machine, name), Denotation::Defined)
}

#[inline]
fn denote_unbound(machine: &Machine, mut name: Symbol) -> Denotation<'_> {
    while let Some((inner, mark)) = Mark::of(name) {
        let id = state(machine).marks.scope(mark);
        if id == ScopeId::Empty {
            break;
        } else if let Some(definition) = look_up(machine, inner, id) {
            return Denotation::Defined(definition);
        }
        name = inner;
    }
    Denotation::Free(name)
}

/// The macro that `form` is a call of.
pub(super) fn macro_called<'a>(
    machine: &'a Machine,
    form: &Term,
    scope: &'a Scope,
) -> Option<&'a Rc<Definition>> {
    denote(machine, form.head()?, scope).as_macro()
}

/// Whether `form` starts with a name that means the keyword `name`.
pub(super) fn starts_with(machine: &Machine, form: &Term, name: &str, scope: &Scope) -> bool {
    let is_free = |head| matches!(denote(machine, head, scope), Denotation::Free(_));
    form.head().is_some_and(|head| head.is(name) && is_free(head))
}

impl<'a> Denotation<'a> {
    pub(super) fn as_macro(self) -> Option<&'a Rc<Definition>> {
        match self {
            Denotation::Defined(definition) if definition.transformer().is_some() => Some(definition),
            _ => None,
        }
    }

    /// Whether both are one binding.
    pub(super) fn is_same(self, other: Denotation<'_>) -> bool {
        match (self, other, self.identity()) {
            (Denotation::Defined(a), Denotation::Defined(b), None) => {
                // A spliced `let-syntax` puts copies of its macros into each scope under it.
                Rc::ptr_eq(a, b)
                    || a.transformer().zip(b.transformer()).is_some_and(|(a, b)| Rc::ptr_eq(a, b))
            }
            (.., identity) => identity.is_some() && identity == other.identity(),
        }
    }

    /// What all names for one top-level binding share. Outside libraries that is their spelling.
    pub(super) fn identity(self) -> Option<Symbol> {
        match self {
            Denotation::Defined(definition) if definition.level == Level::Local => None,
            Denotation::Defined(definition) => definition.identity.or(definition.name.as_symbol()),
            Denotation::Free(name) => Some(name),
        }
    }

    /// How many ellipses it stands under, if it is a variable of a `syntax-case` pattern.
    pub(super) fn pattern_depth(self) -> Option<usize> {
        match self {
            Denotation::Defined(definition) if is_variable(definition) => definition.form.as_count(),
            _ => None,
        }
    }
}

pub(super) fn is_variable(definition: &Definition) -> bool {
    matches!(definition.meaning, Meaning::Binding)
}

pub(super) fn local_variable(name: &Term) -> Definition {
    Definition::new(name, Meaning::Binding, name, Level::Local)
}

/// Its `form` is its depth.
pub(super) fn pattern_variable(name: &Term, depth: usize) -> Definition {
    Definition::new(name, Meaning::Binding, &Term::count(depth), Level::Local)
}

/// Its `form` is its name in `Globals`.
pub(super) fn global_variable(name: &Term, global: Symbol, level: Level) -> Definition {
    Definition::new(name, Meaning::Binding, &global.into(), level)
}

/// Adds a definition of its own to the current module, where its aliases outlive the form that made them.
pub(super) fn define_at_top_level(machine: &mut Machine, mut definition: Definition) {
    if has_aliases(&definition.name) || has_aliases(&definition.form) || state(machine).spliced.is_some() {
        state_mut(machine).marks.keep_all();
    }
    // Few know that Guile has a `while`, so a program's own is not taken for a replacement of it.
    let is_guiles = |it: &Rc<Definition>| it.identity.is_none();
    if definition.name() == "while" && machine.scope.macro_named(sym!("while")).is_some_and(is_guiles) {
        machine.scope.remove(sym!("while"), Space::Operator);
    }
    let module = state(machine).modules.current;
    definition.identity = definition.name.as_symbol().map(|name| global_name(name, module));
    definition.is_folded = current_module(machine).owner != Owner::Opened;
    machine.scope.define(definition);
}

pub(super) fn is_alias(term: &Term) -> bool {
    term.as_symbol().and_then(Symbol::renames).is_some()
}

pub(super) fn has_aliases(term: &Term) -> bool {
    term.origin().maker() != Maker::Source && term.descendants().any(is_alias)
}

/// The term with the aliases that `is_chosen` picks as plain symbols. The user's own text is shared.
pub(super) fn unrenamed(term: &Term, is_chosen: impl Fn(Symbol) -> bool) -> Term {
    if !has_aliases(term) {
        return term.clone();
    }
    term.rewrite(|part| match part.as_symbol() {
        Some(name) if is_alias(part) && is_chosen(name) => {
            Rewrite::Replace(Term::Symbol(name.plain(), part.origin()))
        }
        _ if part.size() == 1 || part.origin().maker() == Maker::Source => Rewrite::Keep,
        _ => Rewrite::Enter(part.origin()),
    })
}
