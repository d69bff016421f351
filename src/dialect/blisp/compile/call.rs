//! Calls. When the operator's value is a macro, this is where expansion happens.

use std::cell::OnceCell;
use std::rc::Rc;

use super::{Evaluated, Position};
use crate::dialect::blisp::{errors::not_a_list, macros::Macro, state, variables};
use crate::machine::{Action, Args, At, Code, Env, Flow, Machine, Mode, Outcome, RootKind, Scope, Unit};
use crate::term::Term;

/// How many frames around a call have their names recorded with its step.
const SHOWN_FRAMES: usize = 16;

/// Acts on the value of the operator, which is its node's one operand.
pub(super) struct Call {
    position: Position,
    /// The same form as a call to a function.
    as_function: OnceCell<Code>,
}

impl Call {
    pub(super) fn new(position: Position) -> Call {
        Call { position, as_function: OnceCell::new() }
    }

    /// Where this evaluation of the call stands, and the call whose expansion is sure to lead to it.
    fn locate(&self, machine: &mut Machine, is_fixed: bool) -> At {
        match &self.position.evaluated {
            Evaluated::Once(at) if is_fixed => at.clone(),
            Evaluated::Once(at) => at.without_lineage(),
            Evaluated::Repeatedly { path, place } => {
                let scope = machine.scope.clone();
                let mut at =
                    machine.root(&self.position.unit.form, RootKind::RunTime, &scope).without_lineage();
                (at.path, at.place) = (path.clone(), place.or(at.place));
                at
            }
        }
    }

    fn expand(&self, machine: &mut Machine, call: &Term, env: &Env, value: &Macro) -> Outcome<Flow> {
        // A computed operator is a choice, like a branch: next time it may be something else.
        let is_fixed = call.head().is_some_and(|name| {
            Some(name) == value.0.name.as_symbol() || !variables::is_local(machine, env, name)
        });
        let mut at = self.locate(machine, is_fixed);
        let mut scope = match &at.lineage {
            Some(cause) => cause.scope.clone(),
            None => {
                machine.take_turn()?;
                at.lineage = machine.running_macro().cloned();
                if at.root.is_some() { scope_around(machine, env) } else { machine.scope.clone() }
            }
        };
        let definition = value.listed_in(&mut scope);
        let (env, is_last, is_quiet) = (env.clone(), self.position.is_last, self.position.unit.quiet);
        let expanded = call.clone();
        machine.then(move |machine, result| {
            let Some(at) = machine.produced_at() else { return Flow::Return(result) };
            if is_fixed {
                state::remember(machine, expanded, &result, &at);
            }
            let depth = at.lineage.as_ref().map_or(0, |call| call.depth);
            let code = Position::new(Unit::new(result.clone(), is_quiet), at, is_last).compile(&result);
            state::follow(machine, depth, Flow::Eval(code, env))
        });
        Ok(machine.step(call.clone(), definition, scope, at, None))
    }
}

/// The global macros, and the names bound around a call.
fn scope_around(machine: &Machine, env: &Env) -> Scope {
    let mut scope = machine.scope.clone();
    let bindings = env.chain().take(SHOWN_FRAMES).flat_map(|frame| frame.bindings(&machine.store));
    let names = Term::list(bindings.map(|(name, _)| name));
    if names.is_pair() {
        scope.bind(&names, Mode::Keep);
    }
    scope
}

impl Action for Call {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, mut values: Args) -> Outcome<Flow> {
        let (site, operator) = (&code.site, values.pop().unwrap_or_default());
        if let Some(value) = operator.downcast::<Macro>() {
            return self.expand(machine, &site.form, env, value);
        }
        let as_function = self.as_function.get_or_init(|| {
            site.action(Invoke, code.operands.iter().cloned().chain(self.position.operands(&site.form)))
        });
        Ok(machine.supply_operand(Rc::clone(as_function), env.clone(), operator))
    }
}

/// Calls the first operand with the others.
struct Invoke;

impl Action for Invoke {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, mut values: Args) -> Outcome<Flow> {
        let function = values.remove(0);
        Ok(machine.call(code.clone(), env.clone(), function, values))
    }
}

/// Calls the first operand with the items of the second.
pub(super) struct Apply;

impl Action for Apply {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, values: Args) -> Outcome<Flow> {
        let args = values[1].to_vec().ok_or_else(|| not_a_list(&values[1]))?;
        Ok(machine.call(code.clone(), env.clone(), values[0].clone(), args.into()))
    }
}
