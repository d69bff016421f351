//! The bodies of macros and of the functions that they call, ready to run.
//!
//! LFE expands such a body at each call, in the caller's macro environment. The result is kept here
//! for as long as that would give the same code.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::interpreted::warn_of_chained_comparisons;
use super::{Compiler, GlobalScope, evaluate_expanded};
use crate::dialect::lfe::forms::Core;
use crate::dialect::lfe::state::state;
use crate::machine::{
    Definition, Env, Flow, Lambda, Level, Machine, Mode, Procedure, RootKind, Scope, Space,
};
use crate::term::{Object, Symbol, Term};

/// The mark of the aliases under which prepared code is kept among the globals.
const PREPARED: u32 = 1;

pub(crate) fn cache_key(name: Symbol) -> Symbol {
    name.alias(PREPARED)
}

/// What each operator in a body meant when the body was expanded.
type Assumptions = Rc<[(Symbol, Option<Rc<Definition>>)]>;

/// A function's source, expanded and compiled in one macro environment.
pub(crate) struct Prepared {
    source: Term,
    scope: Scope,
    lambda: Rc<Lambda>,
    pub(crate) closure: Term,
    /// `None` if the code is good for this very scope alone.
    assumptions: Option<Assumptions>,
    effects: u64,
}

impl Prepared {
    /// The macros in a body may read what the program has stored since.
    pub(crate) fn is_current(&self, machine: &Machine, source: &Term) -> bool {
        self.source.is_same(source) && (self.assumptions.is_some() || self.effects == machine.effects())
    }
}

impl Object for Prepared {
    fn kind(&self) -> &'static str {
        "prepared code"
    }
}

/// The code kept under `key`, if it was prepared for these very definitions.
pub(crate) fn prepared<'a>(machine: &'a Machine, key: Symbol, scope: &Scope) -> Option<&'a Prepared> {
    machine.globals.get(key)?.downcast::<Prepared>().filter(|it| it.scope.has_same_definitions(scope))
}

/// Makes a closure of `source` in `scope`; the machine's next value is the closure. As in LFE, a variable
/// that nothing else binds is sought in `around`, the environment of the call.
pub(crate) fn prepare(
    machine: &mut Machine,
    key: Symbol,
    source: &Term,
    scope: &Scope,
    around: &Env,
) -> Flow {
    let earlier =
        machine.globals.get(key).and_then(Term::downcast::<Prepared>).filter(|it| it.source.is_same(source));
    if let Some(Prepared { lambda, assumptions: Some(assumptions), .. }) = earlier
        && assumptions.iter().all(|(name, was)| {
            scope.get(*name, Space::Operator).map(Rc::as_ptr) == was.as_ref().map(Rc::as_ptr)
        })
    {
        return keep(machine, key, source, scope, lambda.clone(), Some(assumptions.clone()));
    }
    let (written, caller, effects) = (source.clone(), scope.clone(), machine.effects());
    let (place_reads, around) = (state(machine).place_reads, around.clone());
    machine.then(move |machine, expanded| {
        let env = GlobalScope::compile_time(&caller);
        // An exported macro is compiled into its module, and any other is interpreted.
        let is_compiled =
            machine.running_macro().is_some_and(|call| call.definition.level == Level::Imported);
        let compiler = Compiler { is_compiled, ..Compiler::new(machine, &expanded, &env, false) };
        if !is_compiled {
            warn_of_chained_comparisons(machine, &expanded);
        }
        let lambda = match compiler.function(&expanded, Some(key.plain()), &env, 0) {
            Ok(lambda) => lambda,
            Err(fault) => return machine.reject(fault),
        };
        if compiler.globals.unbound.borrow().iter().any(|name| around.find(*name).is_some()) {
            return evaluate_expanded(machine, &expanded, around);
        }
        let operators: FxHashSet<Symbol> =
            written.descendants().chain(expanded.descendants()).filter_map(operator).collect();
        if machine.effects() != effects || state(machine).place_reads != place_reads {
            return Flow::Return(Procedure::closure(&lambda, &env));
        }
        keep(machine, key, &written, &caller, lambda, assumptions(operators, &caller))
    });
    let at = machine.root(source, RootKind::Body, scope);
    machine.expand(source.clone(), Mode::Expression, scope.clone(), at)
}

/// The name that a form calls, or takes the function of.
fn operator(form: &Term) -> Option<Symbol> {
    Core::Function.operands_of(form).unwrap_or(form).head()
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
    let closure = Procedure::closure(&lambda, &GlobalScope::compile_time(scope));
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
