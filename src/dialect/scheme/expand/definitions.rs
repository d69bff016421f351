//! Adds definitions to the innermost body or to the top level.

use std::rc::Rc;

use super::{macros, with_binder};
use crate::dialect::scheme::forms::{Core, is_keyword, is_reserved};
use crate::dialect::scheme::hygiene::{
    Denotation, define_at_top_level, denote, global_name, global_variable, is_alias, is_variable, starts_with,
};
use crate::dialect::scheme::library;
use crate::dialect::scheme::state::{Body, ModuleId, Owner, ScopeId, current_module, state, state_mut};
use crate::machine::{Definition, Level, Machine, Mode, Scope, Space};
use crate::term::{SourceKind, Symbol, Term};

/// Macros that define the variable which stands first in their call.
const VARIABLE_DEFINERS: [&str; 4] = ["define*", "define-public", "define*-public", "define-once"];

fn innermost_body(machine: &Machine, mode: Mode) -> Option<&Body> {
    state(machine).bodies.first().filter(|_| mode == Mode::Body)
}

pub(super) fn change_body(machine: &mut Machine, change: impl FnOnce(&mut Body)) {
    let state = state_mut(machine);
    let Some(mut body) = state.bodies.first().cloned() else { return };
    state.bodies.drop_first_mut();
    change(&mut body);
    if let Some(id) = body.id {
        state.marks.update(id, body.scope.clone());
    }
    state.bodies.push_front_mut(body);
}

/// The macros of each `let-syntax` whose forms are being spliced into the body or the top level.
pub(super) fn spliced_macros(machine: &Machine, mode: Mode) -> Option<&Scope> {
    innermost_body(machine, mode).map_or(&state(machine).spliced, |body| &body.spliced).as_ref()
}

pub(super) fn set_spliced_macros(machine: &mut Machine, mode: Mode, macros: Option<Scope>) {
    if mode == Mode::Body {
        change_body(machine, |body| body.spliced = macros);
    } else {
        state_mut(machine).spliced = macros;
    }
}

/// The scope of a form that stands in the body or at top level.
pub(crate) fn current_scope(machine: &Machine, mode: Mode) -> Scope {
    let mut scope = innermost_body(machine, mode).map_or(&machine.scope, |body| &body.scope).clone();
    for definition in spliced_macros(machine, mode).into_iter().flat_map(Scope::definitions) {
        scope.define((**definition).clone());
    }
    scope
}

pub(super) fn top_level_id(machine: &Machine) -> ScopeId {
    ScopeId::Module(state(machine).modules.current)
}

/// `current_scope`, with the definitions that are still to come.
pub(super) fn current_scope_id(machine: &mut Machine, mode: Mode) -> ScopeId {
    let top_level = top_level_id(machine);
    let id = match innermost_body(machine, mode).map(|body| (body.id, body.scope.clone())) {
        None => top_level,
        Some((Some(id), _)) => id,
        Some((None, scope)) => {
            let id = state_mut(machine).marks.add_local(scope, top_level);
            change_body(machine, |body| body.id = Some(id));
            id
        }
    };
    let spliced = spliced_macros(machine, mode).cloned();
    spliced.map_or(id, |macros| state_mut(machine).marks.add_local(macros, id))
}

/// Declares what the forms plainly define, so that each of them can use what a later one defines.
/// A faulty definition is reported when expansion reaches it.
pub(crate) fn declare_all(machine: &mut Machine, forms: &Term, mode: Mode) {
    // At top level a name of the user's changes its meaning only where it is defined.
    let is_due = |name: &Term| mode == Mode::Body || is_alias(name);
    for (form, keyword) in forms.items().filter_map(|form| Some((form, form.head()?.name()))) {
        if keyword.is_among(&VARIABLE_DEFINERS) {
            let name = form.nth(1).map(|target| target.car().unwrap_or(target)).filter(|it| is_alias(it));
            name.into_iter().for_each(|name| declare_variable(machine, name, mode));
        } else if keyword.is_among(&["define", "define-syntax"])
            && starts_with(machine, form, &keyword, &current_scope(machine, mode))
        {
            match Core::parse(form) {
                Some(Core::Define(name, _)) if is_due(name) => declare_variable(machine, name, mode),
                Some(Core::DefineSyntax { name, .. }) if is_due(name) => {
                    macros::declare_ahead(machine, form, mode)
                }
                _ => {}
            }
        }
    }
}

/// Declares the macros of a library's body, where a form may use one that is defined after it.
pub(crate) fn declare_macros_ahead(machine: &mut Machine, forms: &Term) {
    for form in forms.items() {
        let is_new = |name: Symbol| {
            let is_known = is_keyword(&name.name()) || library::is_standard(&name.name());
            !is_known && matches!(denote(machine, name, &machine.scope), Denotation::Free(_))
        };
        if starts_with(machine, form, "define-syntax", &machine.scope)
            && form.skip(1).head().is_some_and(is_new)
        {
            macros::declare_ahead(machine, form, Mode::TopLevel);
        }
    }
}

/// The definition of `name` that the body or the top level holds itself.
pub(super) fn own_definition<'a>(
    machine: &'a Machine,
    name: &Term,
    mode: Mode,
) -> Option<&'a Rc<Definition>> {
    let name = name.as_symbol()?;
    let Some(body) = innermost_body(machine, mode) else { return machine.scope.get(name, Space::Operator) };
    let inherited = body.outer.get(name, Space::Operator);
    let is_own =
        |it: &&Rc<Definition>| it.level == Level::Local && inherited.is_none_or(|old| !Rc::ptr_eq(it, old));
    body.scope.get(name, Space::Operator).filter(is_own)
}

pub(super) fn level_of(machine: &Machine, mode: Mode) -> Level {
    if mode == Mode::Body { Level::Local } else { current_module(machine).level() }
}

/// The name in `Globals` of a variable that the current module defines. One that a template named has
/// its marks spelt out, since only that expansion can refer to it.
pub(super) fn own_global(name: Symbol, module: ModuleId) -> Symbol {
    let marks = std::iter::successors(name.renames(), |(inner, _)| inner.renames());
    let suffix: String = marks.map(|(_, mark)| format!(".{}", mark & !Symbol::UNSHOWN)).collect();
    let is_plain = suffix.is_empty() && !is_reserved(&name.name());
    global_name(if is_plain { name } else { Symbol::new(&format!("{name}.0{suffix}")) }, module)
}

pub(super) fn declare_variable(machine: &mut Machine, name: &Term, mode: Mode) {
    let Some(symbol) = name.as_symbol() else { return };
    let known = own_definition(machine, name, mode);
    if mode == Mode::Body {
        if !known.is_some_and(|known| is_variable(known)) {
            change_body(machine, |body| body.scope = with_binder(&body.scope, name, Mode::Parameters));
        }
        return;
    }
    let (module, text) = (state(machine).modules.current, symbol.name());
    // Most variables of a plain program need no entry.
    let is_needed = known.is_some() || module != ModuleId::OPENED || is_alias(name);
    if !is_needed && !is_keyword(&text) && !library::is_standard(&text) {
        return;
    }
    let global = own_global(symbol, module);
    if !known.is_some_and(|known| is_variable(known) && known.form.as_symbol() == Some(global)) {
        define_at_top_level(machine, global_variable(name, global, level_of(machine, mode)));
    }
}

/// A local macro whose name an installed module's template wrote is part of that module's work.
pub(super) fn folded_if_installed(machine: &Machine, mut definition: Definition) -> Definition {
    let kind = definition.name.origin().pos().and_then(|pos| machine.context().sources().kind_of(pos));
    definition.is_folded =
        current_module(machine).owner != Owner::Opened || kind.is_some_and(|it| it != SourceKind::User);
    definition
}

pub(super) fn define(machine: &mut Machine, definition: Definition, mode: Mode) {
    if mode == Mode::Body {
        let definition = folded_if_installed(machine, definition);
        change_body(machine, |body| body.scope.define(definition));
    } else {
        define_at_top_level(machine, definition);
    }
}
