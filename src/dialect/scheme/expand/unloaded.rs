//! Code that runs for the expander's sake: a macro's transformer, and the definitions of the standard
//! library and of installed modules, each of which is expanded when it is first needed.

use super::definitions::{declare_variable, own_global, top_level_id};
use super::resolve;
use crate::dialect::scheme::compile::{self, Source};
use crate::dialect::scheme::forms::{Core, Value};
use crate::dialect::scheme::hygiene::{has_aliases, module_of, starts_with};
use crate::dialect::scheme::library;
use crate::dialect::scheme::state::{ScopeId, Unloaded, enter_module, state, state_mut};
use crate::machine::{Env, Flow, Machine, Mode, Outcome, RootKind, Scope};
use crate::term::{Symbol, Term};

/// Evaluates the expanded expression of a transformer that stands in `scope`, among the globals alone.
pub(super) fn evaluate_transformer(
    machine: &mut Machine,
    expanded: &Term,
    scope: &Scope,
    id: ScopeId,
) -> Flow {
    let resolved = resolve(machine, expanded, top_level_id(machine), scope);
    let code = compile::program(&resolved, &Env::EMPTY, Source::of(machine, id));
    library::seal(machine);
    machine.within(machine.context().limits.fuel, |_| Flow::Eval(code, Env::EMPTY))
}

/// Says that `form` gives or defines the value of a global.
pub(super) fn add(machine: &mut Machine, global: Symbol, form: &Term, scope: ScopeId) {
    let state = state_mut(machine);
    state.unloaded.insert_mut(global, Unloaded { form: form.clone(), scope });
    if has_aliases(form) {
        state.marks.keep_all();
    }
}

/// Takes a top-level form for later if it defines a procedure, and says whether it did.
pub(crate) fn leave_unloaded(machine: &mut Machine, form: &Term) -> bool {
    let is_procedure =
        |it: &Term| it.head_name().is_among(&["lambda", "lambda*", "case-lambda", "case-lambda*"]);
    let name = match Core::parse(form).filter(|_| starts_with(machine, form, "define", &machine.scope)) {
        Some(Core::Define(name, Value::Procedure(_))) => name,
        Some(Core::Define(name, Value::Expression(value))) if is_procedure(value) => name,
        _ => return false,
    };
    let global = name.as_symbol().map(|name| own_global(name, state(machine).modules.current));
    let Some(global) =
        global.filter(|it| machine.globals.get(*it).is_none() && state(machine).spliced.is_none())
    else {
        return false;
    };
    declare_variable(machine, name, Mode::TopLevel);
    add(machine, global, form, top_level_id(machine));
    true
}

/// Gives a global that has no value the one that it is waiting for, or else its standard one.
pub(crate) fn supply(machine: &mut Machine, global: Symbol) -> Outcome<Flow> {
    let Some(Unloaded { form, scope }) = state(machine).unloaded.get(&global).cloned() else {
        return library::supply(machine, global, |machine, form| load(machine, form, ScopeId::Standard));
    };
    machine.then(move |machine, value| {
        let value = machine.globals.get(global).cloned().unwrap_or(value);
        machine.globals.set(global, value.clone());
        Flow::Return(value)
    });
    Ok(load(machine, form, scope))
}

/// Expands and evaluates a form of a top level, without steps.
fn load(machine: &mut Machine, form: Term, id: ScopeId) -> Flow {
    let module = module_of(machine, id);
    enter_module(machine, module.unwrap_or(state(machine).modules.current));
    state_mut(machine).marks.is_in_library = true;
    let scope = module.map_or(&state(machine).standard, |_| &machine.scope).clone();
    let fuel = machine.context().limits.fuel;
    machine.muted(|machine| {
        machine.within(fuel, |machine| {
            let (at, outer) = (machine.root(&form, RootKind::Body, &scope).without_lineage(), scope.clone());
            machine.then(move |machine, expanded| {
                let resolved = resolve(machine, &expanded, id, &outer);
                Flow::Eval(compile::program(&resolved, &Env::EMPTY, Source::of(machine, id)), Env::EMPTY)
            });
            machine.expand(form, Mode::TopLevel, scope, at)
        })
    })
}
