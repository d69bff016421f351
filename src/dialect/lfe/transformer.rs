//! The user's macros and the functions that they call.
//!
//! LFE expands a macro's own body at each call, in the caller's macro environment. The result is
//! cached here for as long as that would give the same code.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::compile::{Compiler, Home};
use super::predefined::remote_call;
use super::rules::Rules;
use super::{state, state_mut};
use crate::machine::{
    Definition, Flow, Lambda, Level, Machine, Mode, Outcome, Procedure, RootKind, Scope, Space, Transformer,
};
use crate::term::{Object, Symbol, Term};

/// The mark of the aliases under which prepared code is kept among the globals.
const PREPARED: u32 = 1;

/// A macro whose transformer is a `lambda` or a `match-lambda` of the arguments and `$ENV`.
struct UserMacro {
    source: Term,
    key: Symbol,
}

/// The definition of a macro from its `lambda`, `match-lambda` or `syntax-rules`.
pub(super) fn definition(name: &Term, source: &Term, level: Level) -> Option<Definition> {
    let key = cache_key(name.as_symbol()?);
    match &*source.head_name() {
        "lambda" | "match-lambda" => {
            Some(Definition::of_macro(name, UserMacro { source: source.clone(), key }, source, level))
        }
        "syntax-rules" => Some(Definition::of_macro(name, Rules::new(name, source.cdr()?)?, source, level)),
        _ => None,
    }
}

pub(super) fn cache_key(name: Symbol) -> Symbol {
    name.alias(PREPARED)
}

/// A scope as a value. Every step keeps its `$ENV`, so neighbours in one scope share it.
fn environment(machine: &mut Machine, scope: &Scope) -> Term {
    let latest = &mut state_mut(machine).latest_environment;
    if !latest.downcast::<Scope>().is_some_and(|it| it.is_same(scope)) {
        *latest = Term::object(scope.clone());
    }
    latest.clone()
}

impl UserMacro {
    /// Runs the body as prepared in `home`, with `caller` as its `$ENV`.
    fn run(&self, machine: &mut Machine, arguments: Term, home: &Scope, caller: &Scope) -> Flow {
        let args = [arguments, environment(machine, caller)];
        // The macros in a body may read what the program has stored since.
        let is_current = |it: &&Prepared| it.assumptions.is_some() || it.effects == machine.effects();
        let cached = prepared(machine, self.key, home).filter(is_current);
        if let Some(procedure) = cached.filter(|it| it.source.is_same(&self.source)) {
            return machine.call_transformer(procedure.closure.clone(), args);
        }
        machine.then(move |machine, procedure| machine.call_transformer(procedure, args));
        prepare(machine, self.key, &self.source, home)
    }
}

impl Transformer for UserMacro {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        Ok(self.run(machine, call.skip(1).clone(), scope, scope))
    }

    fn clauses(&self) -> Vec<Term> {
        let clauses = self.source.operands_of("match-lambda").into_iter().flat_map(Term::items);
        clauses.filter_map(|clause| clause.car()?.car().cloned()).collect()
    }
}

/// A macro called as `(module:name ...)`. Its body belongs to its own module.
pub(super) struct Exported {
    pub(super) inner: Rc<dyn Transformer>,
    pub(super) home: Scope,
}

impl Transformer for Exported {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        let (name, arguments) = remote_call(call)
            .map(|(_, name, arguments)| (name.into(), arguments.clone()))
            .unwrap_or_default();
        match (&*self.inner as &dyn std::any::Any).downcast_ref::<UserMacro>() {
            Some(user) => Ok(user.run(machine, arguments, &self.home, scope)),
            None => self.inner.clone().invoke(machine, &call.recons(name, arguments), scope),
        }
    }

    fn clauses(&self) -> Vec<Term> {
        self.inner.clauses()
    }
}

/// What each operator in a body meant when the body was expanded.
type Assumptions = Rc<[(Symbol, Option<Rc<Definition>>)]>;

/// A function's source, expanded and compiled in one macro environment.
pub(super) struct Prepared {
    source: Term,
    scope: Scope,
    lambda: Rc<Lambda>,
    pub(super) closure: Term,
    /// `None` if the code is good for this very scope alone.
    assumptions: Option<Assumptions>,
    effects: u64,
}

impl Object for Prepared {
    fn kind(&self) -> &'static str {
        "prepared code"
    }
}

/// The code kept under `key`, if it was prepared for these very definitions.
pub(super) fn prepared<'a>(machine: &'a Machine, key: Symbol, scope: &Scope) -> Option<&'a Prepared> {
    machine.globals.get(key)?.downcast::<Prepared>().filter(|it| it.scope.has_same_definitions(scope))
}

/// Makes a closure of `source` in `scope`; the machine's next value is the closure.
pub(super) fn prepare(machine: &mut Machine, key: Symbol, source: &Term, scope: &Scope) -> Flow {
    let earlier =
        machine.globals.get(key).and_then(Term::downcast::<Prepared>).filter(|it| it.source.is_same(source));
    if let Some(Prepared { lambda, assumptions: Some(assumptions), .. }) = earlier
        && assumptions.iter().all(|(name, was)| {
            scope.get(*name, Space::Operator).map(Rc::as_ptr) == was.as_ref().map(Rc::as_ptr)
        })
    {
        return keep(machine, key, source, scope, lambda.clone(), Some(assumptions.clone()));
    }
    let (written, home, effects) = (source.clone(), scope.clone(), machine.effects());
    let place_reads = state(machine).place_reads;
    machine.then(move |machine, expanded| {
        let env = Home::compile_time(&home);
        let lambda =
            match Compiler::new(&expanded, &env, false).function(&expanded, Some(key.plain()), &env, 0) {
                Ok(lambda) => lambda,
                Err(fault) => return machine.reject(fault),
            };
        let operators: FxHashSet<Symbol> =
            written.descendants().chain(expanded.descendants()).filter_map(operator).collect();
        if machine.effects() != effects || state(machine).place_reads != place_reads {
            return Flow::Return(Procedure::closure(&lambda, &env));
        }
        keep(machine, key, &written, &home, lambda, assumptions(operators, &home))
    });
    let at = machine.root(source, RootKind::Body, scope);
    machine.expand(source.clone(), Mode::EXPRESSION, scope.clone(), at)
}

/// The name that a form calls, or takes the function of.
fn operator(form: &Term) -> Option<Symbol> {
    form.operands_of("function").unwrap_or(form).head()
}

/// A body that uses the user's macros or records depends on more than its own operators.
fn assumptions(operators: FxHashSet<Symbol>, scope: &Scope) -> Option<Assumptions> {
    // Predefined macros pass through these two on the way to core forms.
    let operators = operators.into_iter().chain([sym!(":"), sym!("flet")]);
    let assume = |name: Symbol| {
        let is_open_ended = scope.macro_named(name).is_some() || name.name().contains("record");
        (!is_open_ended).then(|| (name, scope.get(name, Space::Operator).cloned()))
    };
    operators.map(assume).collect()
}

fn keep(
    machine: &mut Machine,
    key: Symbol,
    source: &Term,
    scope: &Scope,
    lambda: Rc<Lambda>,
    assumptions: Option<Assumptions>,
) -> Flow {
    let closure = Procedure::closure(&lambda, &Home::compile_time(scope));
    let prepared = Prepared {
        source: source.clone(),
        scope: scope.clone(),
        lambda,
        closure: closure.clone(),
        assumptions,
        effects: machine.effects(),
    };
    machine.globals.set(key, Term::object(prepared));
    Flow::Return(closure)
}
