//! Where code finds the names that it does not bind itself.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::prepared::{cache_key, prepare, prepared};
use crate::dialect::erlang::values::errors::tagged;
use crate::dialect::erlang::values::function::local_function;
use crate::dialect::lfe::definitions::{function_in, value};
use crate::dialect::lfe::errors::unbound;
use crate::dialect::lfe::module::Module;
use crate::machine::{
    Action, Args, Code, Env, Fault, Flow, Machine, Names, Outcome, Scope, Slot, Space, Storage,
};
use crate::term::{Object, Symbol, Term};

/// The outermost frame of every LFE environment holds one of these, hidden.
#[derive(Clone, Default)]
pub(crate) struct GlobalScope {
    pub(super) scope: Scope,
    /// `None` for code that runs at expansion time or under `eval`.
    pub(super) module: Option<Rc<Module>>,
    /// The variables that code compiled here uses, and that nothing binds.
    pub(super) unbound: Rc<RefCell<FxHashSet<Symbol>>>,
}

impl Object for GlobalScope {
    fn kind(&self) -> &'static str {
        "environment"
    }
}

impl GlobalScope {
    pub(crate) fn compile_time(scope: &Scope) -> Env {
        GlobalScope { scope: scope.clone(), ..GlobalScope::default() }.into_env()
    }

    pub(crate) fn of_module(module: &Rc<Module>) -> Env {
        GlobalScope { scope: module.scope.clone(), module: Some(module.clone()), ..GlobalScope::default() }
            .into_env()
    }

    /// Whether a variable that the code does not bind has a value. If not, that is noted.
    pub(super) fn note_variable(&self, name: Symbol) -> bool {
        let is_bound = name == sym!("$ENV") || self.scope.get(name, Space::Variable).is_some();
        self.unbound.borrow_mut().extend((!is_bound).then_some(name));
        is_bound
    }

    fn into_env(self) -> Env {
        let names: Names = [(atom!(" globals"), Storage::Hidden)].into_iter().collect();
        Env::EMPTY.extend(&Rc::new(names), smallvec![Term::object(self)])
    }

    fn slot(env: &Env) -> Slot {
        env.find(sym!(" globals")).map_or(Slot { depth: 0, index: u32::MAX }, |(slot, _)| slot)
    }

    pub(crate) fn of(env: &Env) -> Option<&GlobalScope> {
        GlobalScope::at(env, GlobalScope::slot(env))
    }

    fn at(env: &Env, slot: Slot) -> Option<&GlobalScope> {
        env.get(slot)?.downcast()
    }
}

/// A variable of the macro environment. It is looked up when it is read, so that a macro's
/// compiled body can serve in other environments.
pub(super) struct FreeVariable {
    name: Symbol,
    globals: Slot,
}

impl FreeVariable {
    pub(super) fn new(name: Symbol, env: &Env) -> FreeVariable {
        FreeVariable { name, globals: GlobalScope::slot(env) }
    }
}

impl Action for FreeVariable {
    fn run(&self, machine: &mut Machine, _: &Code, env: &Env, _: Args) -> Outcome<Flow> {
        self.peek(machine, env).map(Flow::Return).ok_or_else(|| unbound(&self.name.into()))
    }

    fn peek(&self, _: &Machine, env: &Env) -> Option<Term> {
        let scope = &GlobalScope::at(env, self.globals)?.scope;
        let defined = scope.get(self.name, Space::Variable).and_then(|it| value(it));
        defined.or_else(|| (self.name.name() == "$ENV").then(|| Term::object(scope.clone())))
    }
}

/// A function of the macro environment, expanded and compiled when it is first called there.
pub(super) struct FreeFunction {
    name: Symbol,
    arity: usize,
    key: Symbol,
    globals: Slot,
}

impl FreeFunction {
    pub(super) fn new(name: Symbol, arity: usize, env: &Env) -> FreeFunction {
        let key = cache_key(local_function(name, arity));
        FreeFunction { name, arity, key, globals: GlobalScope::slot(env) }
    }

    fn undefined(&self, machine: &Machine, globals: &GlobalScope) -> Fault {
        let function = self.key.name();
        let fault = tagged("undefined_function", &Term::tuple([self.name.into(), Term::count(self.arity)]));
        match (&globals.module, machine.running_macro(), globals.scope.macro_named(self.name)) {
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
        let globals = GlobalScope::at(env, self.globals).cloned().unwrap_or_default();
        // A running module cannot call its compile-time functions, but the prompt may.
        let is_reachable = globals.module.is_none() || machine.is_forked();
        match function_in(&globals.scope, self.name, self.arity).filter(|_| is_reachable) {
            Some(definition) => Ok(prepare(machine, self.key, &definition.form, &globals.scope, env)),
            None => Err(self.undefined(machine, &globals)),
        }
    }

    fn peek(&self, machine: &Machine, env: &Env) -> Option<Term> {
        let globals = GlobalScope::at(env, self.globals).filter(|globals| globals.module.is_none())?;
        prepared(machine, self.key, &globals.scope).map(|it| it.closure.clone())
    }
}
