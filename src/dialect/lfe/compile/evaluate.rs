//! Expanding, compiling and running a form that is part of no module's code.

use super::{Compiler, GlobalScope};
use crate::dialect::lfe::state::state;
use crate::machine::{Env, Flow, Machine, Mode, RootKind, Scope};
use crate::term::{Maker, Term};

/// A form that a program built, as code. The macro that is running gets the credit.
pub(crate) fn as_code(machine: &Machine, form: &Term) -> Term {
    let maker = machine.running_macro().and_then(|call| call.step).map_or(Maker::Unrecorded, Maker::Step);
    form.clone().settled(maker).0
}

pub(crate) fn expand_requested(machine: &mut Machine, form: &Term, scope: &Scope) -> Flow {
    let form = as_code(machine, form);
    let at = machine.root(&form, RootKind::Requested, scope);
    machine.expand(form, Mode::Expression, scope.clone(), at)
}

/// Expands and evaluates a form that sees `scope` alone.
pub(crate) fn evaluate(machine: &mut Machine, form: &Term, scope: &Scope) -> Flow {
    evaluate_in(machine, form, GlobalScope::compile_time(scope), scope)
}

pub(crate) fn evaluate_expanded(machine: &Machine, form: &Term, env: Env) -> Flow {
    Flow::Eval(Compiler::new(machine, form, &env, false).expression(form, &env, 0), env)
}

pub(super) fn evaluate_in(machine: &mut Machine, form: &Term, env: Env, scope: &Scope) -> Flow {
    machine.then(move |machine, expanded| evaluate_expanded(machine, &expanded, env));
    expand_requested(machine, form, scope)
}

pub(crate) fn evaluate_at_prompt(machine: &mut Machine, form: &Term, env: &Env, scope: &Scope) -> Flow {
    let env = match (GlobalScope::of(env), &state(machine).shell) {
        (Some(_), _) => env.clone(),
        (None, Some(module)) => GlobalScope::of_module(module).with(env.bindings(&machine.store)),
        (None, None) => GlobalScope::compile_time(scope).with(env.bindings(&machine.store)),
    };
    evaluate_in(machine, form, env, scope)
}
