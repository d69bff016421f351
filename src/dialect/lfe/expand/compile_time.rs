//! `eval-when-compile`: functions, variables and expressions for macros to use.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{enter, macro_call, toplevel};
use crate::dialect::lfe::compile::{GlobalScope, evaluate, evaluate_expanded};
use crate::dialect::lfe::definitions::{function_definition, function_in};
use crate::dialect::lfe::forms::{Core, malformed, pattern_variables};
use crate::dialect::lfe::library;
use crate::dialect::lfe::state::state_mut;
use crate::machine::{
    At, Definition, Flow, Level, Machine, Meaning, Mode, Outcome, RootKind, Scope, StepKind, Transformer,
    Visit, Warning,
};
use crate::term::{Symbol, Term};

pub(super) fn visit(machine: &mut Machine, form: &Term, at: &At) -> Outcome<Visit> {
    let scope = machine.scope.clone();
    match Core::of(form) {
        Some(Core::Progn | Core::EvalWhenCompile) => enter(items![Keep CompileTime]),
        Some(Core::DefineMacro) => toplevel::define_macro(machine, form, at),
        Some(Core::DefineFunction) => {
            let definition =
                form.exactly().and_then(|[_, name, _, it]| function_definition(name, it, Level::File));
            let definition = definition.ok_or_else(|| malformed(form))?;
            check_order(machine, &definition, at);
            machine.scope.define(definition);
            Ok(Visit::Keep)
        }
        core => {
            let call = if core == Some(Core::Set) {
                None
            } else {
                macro_call(machine, form, Mode::CompileTime, &scope, at)
            };
            let definition = match call {
                Some(Visit::Macro(definition)) => definition,
                Some(other) => return Ok(other),
                None => Rc::new(Definition::of_macro(
                    &atom!("eval-when-compile"),
                    Evaluate,
                    &Term::NIL,
                    Level::Predefined,
                )),
            };
            Ok(Visit::Run(machine.step(form.clone(), definition, scope, at.clone(), Some(Mode::CompileTime))))
        }
    }
}

/// Runs an expression or a `set` at expansion time, as the body of a step that leaves nothing.
struct Evaluate;

impl Transformer for Evaluate {
    fn invoke(self: Rc<Self>, machine: &mut Machine, form: &Term, scope: &Scope) -> Outcome<Flow> {
        machine.then(|_, _| Flow::Return(list![atom!("progn")]));
        let Some(binding) = Core::Set.operands_of(form) else {
            return Ok(evaluate(machine, form, scope));
        };
        let (whole, scope_then) = (form.clone(), scope.clone());
        machine.then(move |machine, binding| {
            let Some((names, values)) = assignment(binding.skip(1)) else {
                return machine.reject(malformed(&whole));
            };
            machine.then(move |machine, values| {
                for (name, value) in names.iter().zip(values.items()) {
                    machine.scope.define(Definition::new(
                        name,
                        Meaning::Variable(value.clone()),
                        &whole,
                        Level::File,
                    ));
                }
                Flow::Return(values)
            });
            evaluate_expanded(machine, &values, GlobalScope::compile_time(&scope_then))
        });
        let parts = form.recons(atom!("progn"), binding.clone());
        let at = machine.root(&parts, RootKind::Requested, scope);
        Ok(machine.expand(parts, Mode::Expression, scope.clone(), at))
    }

    fn kind(&self) -> StepKind {
        StepKind::CompileTime
    }
}

/// For the expanded operands of `set`: its variables, and an expression for the list of their values.
pub(in crate::dialect::lfe) fn assignment(binding: &Term) -> Option<(Vec<Term>, Term)> {
    binding.length().filter(|length| matches!(length, 2 | 3))?;
    let names = pattern_variables(binding.car()?);
    let values = Term::cons(atom!("list"), Term::list(names.iter().cloned()));
    Some((names, binding.recons(atom!("let"), list![list![binding], values])))
}

/// Warns when a function is defined in a later block than one that calls it.
fn check_order(machine: &mut Machine, definition: &Definition, at: &At) {
    let (Some(name), Meaning::Function { arity }) = (definition.name.as_symbol(), &definition.meaning) else {
        return;
    };
    let scope = machine.scope.clone();
    let file = &mut state_mut(machine).file;
    let early = file.early_calls.get(&(name, *arity)).filter(|(block, ..)| *block < file.block).cloned();
    for (key @ (callee, arity), call) in free_functions(&definition.form) {
        let is_known =
            function_in(&scope, callee, arity).is_some() || library::is_auto_imported(&callee.name(), arity);
        if !is_known && !file.early_calls.contains_key(&key) {
            file.early_calls.insert_mut(key, (file.block, definition.name.clone(), call.clone()));
        }
    }
    file.early_calls.remove_mut(&(name, *arity));
    if let Some((_, caller, call)) = early {
        let caller = caller.as_name().unwrap_or_default();
        let message = format!("`{caller}` calls `{name}`, which is defined in a later eval-when-compile");
        machine.warn(Warning {
            hint: Some(format!(
                "move `{name}` into the same block or an earlier one; a macro used in between would fail"
            )),
            names: vec![caller.into(), name.to_string()],
            related: definition.name.origin().pos().map(|pos| (pos, format!("`{name}` is defined here"))),
            step: at.lineage.as_ref().and_then(|call| call.step),
            ..Warning::new("later-helper", message, call.origin().pos())
        });
    }
}

/// The functions that an unexpanded function calls or names and does not define, each with the form
/// that does so. Backquote and the other macros are still there, so forms go by name. Quoted data,
/// parameter lists and the patterns of the common forms are left out.
fn free_functions(function: &Term) -> Vec<((Symbol, usize), &Term)> {
    fn bodies(clauses: &Term) -> impl Iterator<Item = &Term> {
        clauses.items().flat_map(|clause| clause.items().skip(1))
    }
    let (mut uses, mut locals) = (Vec::new(), FxHashSet::default());
    let mut pending = vec![(function, 0_u32)];
    while let Some((form, level)) = pending.pop() {
        let (first, rest) = (form.nth(1).unwrap_or(form.skip(1)), form.skip(2));
        let (level, parts): (u32, Vec<&Term>) = match (&*form.head_name(), level) {
            ("backquote", _) => (level + 1, vec![first]),
            ("comma" | "comma-at", 1..) => (level - 1, vec![first]),
            (_, 1..) => (level, form.parts().collect()),
            ("quote", _) => continue,
            ("function" | "fun", _) => {
                uses.extend(first.as_symbol().zip(rest.car().and_then(Term::as_count)).map(|it| (it, form)));
                continue;
            }
            ("lambda", _) => (0, rest.items().collect()),
            ("match-lambda", _) => (0, bodies(form.skip(1)).collect()),
            ("case", _) => (0, bodies(rest).chain([first]).collect()),
            ("let" | "let*", _) => (0, bodies(first).chain(rest.items()).collect()),
            ("flet" | "flet*" | "fletrec", _) => {
                locals.extend(first.items().filter_map(Term::head));
                (0, bodies(first).chain(rest.items()).collect())
            }
            _ => {
                uses.extend(form.head().zip(form.skip(1).length()).map(|it| (it, form)));
                (0, form.parts().collect())
            }
        };
        pending.extend(parts.into_iter().filter(|part| part.size() > 1).map(|part| (part, level)));
    }
    uses.retain(|((name, _), _)| !locals.contains(name));
    uses
}
