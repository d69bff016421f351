//! Where code finds the names that it does not bind itself.

use std::rc::Rc;

use smallvec::smallvec;

use crate::dialect::erlang::values::errors::tagged;
use crate::dialect::lfe::errors::unbound;
use crate::dialect::lfe::expand::function_in;
use crate::dialect::lfe::module::Module;
use crate::dialect::lfe::{environment, transformer};
use crate::machine::{
    Action, Args, Code, Env, Fault, Flow, Machine, Names, Outcome, Scope, Slot, Space, Storage,
};
use crate::term::{Object, Symbol, Term};

/// The outermost frame of every LFE environment holds one of these, hidden.
#[derive(Clone, Default)]
pub(in crate::dialect::lfe) struct Home {
    pub(super) scope: Scope,
    /// `None` for code that runs at expansion time or under `eval`.
    pub(super) module: Option<Rc<Module>>,
}

impl Object for Home {
    fn kind(&self) -> &'static str {
        "environment"
    }
}

impl Home {
    pub(in crate::dialect::lfe) fn compile_time(scope: &Scope) -> Env {
        Home { scope: scope.clone(), module: None }.into_env()
    }

    pub(in crate::dialect::lfe) fn of_module(module: &Rc<Module>) -> Env {
        Home { scope: module.scope.clone(), module: Some(module.clone()) }.into_env()
    }

    fn into_env(self) -> Env {
        let names: Names = [(atom!(" home"), Storage::Hidden)].into_iter().collect();
        Env::EMPTY.extend(&Rc::new(names), smallvec![Term::object(self)])
    }

    fn slot(env: &Env) -> Slot {
        env.find(sym!(" home")).map_or(Slot { depth: 0, index: u32::MAX }, |(slot, _)| slot)
    }

    pub(in crate::dialect::lfe) fn of(env: &Env) -> Option<&Home> {
        Home::at(env, Home::slot(env))
    }

    fn at(env: &Env, slot: Slot) -> Option<&Home> {
        env.get(slot)?.downcast()
    }
}

/// A variable of the macro environment. It is looked up when it is read, so that a macro's
/// compiled body can serve in other environments.
pub(super) struct FreeVariable {
    name: Symbol,
    home: Slot,
}

impl FreeVariable {
    pub(super) fn new(name: Symbol, env: &Env) -> FreeVariable {
        FreeVariable { name, home: Home::slot(env) }
    }
}

impl Action for FreeVariable {
    fn run(&self, machine: &mut Machine, _: &Code, env: &Env, _: Args) -> Outcome<Flow> {
        self.peek(machine, env).map(Flow::Return).ok_or_else(|| unbound(&self.name.into()))
    }

    fn peek(&self, _: &Machine, env: &Env) -> Option<Term> {
        let scope = &Home::at(env, self.home)?.scope;
        let defined = scope.get(self.name, Space::Variable).and_then(|it| environment::value(it));
        defined.or_else(|| (self.name.name() == "$ENV").then(|| Term::object(scope.clone())))
    }
}

/// A function of the macro environment, expanded and compiled when it is first called there.
pub(super) struct FreeFunction {
    name: Symbol,
    arity: usize,
    key: Symbol,
    home: Slot,
}

impl FreeFunction {
    pub(super) fn new(name: Symbol, arity: usize, env: &Env) -> FreeFunction {
        let key = transformer::cache_key(super::calls::signature(name, arity));
        FreeFunction { name, arity, key, home: Home::slot(env) }
    }

    fn undefined(&self, machine: &Machine, home: &Home) -> Fault {
        let function = self.key.name();
        let fault = tagged("undefined_function", &Term::tuple([self.name.into(), Term::count(self.arity)]));
        match (&home.module, machine.running_macro(), home.scope.macro_named(self.name)) {
            (None, Some(_), _) => fault.saying(format!("the function {function} is not defined at expansion time")).with_hint(
                "a macro can call only functions inside an eval-when-compile that comes before the macro is used",
            ),
            (_, _, Some(_)) => fault
                .saying(format!("the function {function} is not defined"))
                .with_hint(format!("`{}` is a macro, but was not yet defined where it is called", self.name)),
            _ => fault.saying(format!("the function {function} is not defined")),
        }
    }
}

impl Action for FreeFunction {
    fn run(&self, machine: &mut Machine, _: &Code, env: &Env, _: Args) -> Outcome<Flow> {
        if let Some(function) = self.peek(machine, env) {
            return Ok(Flow::Return(function));
        }
        let home = Home::at(env, self.home).cloned().unwrap_or_default();
        // A running module cannot call its compile-time functions, but the prompt may.
        let is_reachable = home.module.is_none() || machine.is_forked();
        match function_in(&home.scope, self.name, self.arity).filter(|_| is_reachable) {
            Some(definition) => Ok(transformer::prepare(machine, self.key, &definition.form, &home.scope)),
            None => Err(self.undefined(machine, &home)),
        }
    }

    fn peek(&self, machine: &Machine, env: &Env) -> Option<Term> {
        let home = Home::at(env, self.home).filter(|home| home.module.is_none())?;
        transformer::prepared(machine, self.key, &home.scope).map(|it| it.closure.clone())
    }
}
