//! The user's macros.

mod rules;

use std::rc::Rc;

use smallvec::smallvec;

use super::compile::{cache_key, prepare, prepared};
use super::forms::{Core, remote_call};
use super::state::state_mut;
use crate::machine::{Definition, Env, Flow, Level, Machine, Outcome, Scope, Transformer};
use crate::term::{Symbol, Term};
use rules::Rules;

/// A macro whose transformer is a `lambda` or a `match-lambda` of the arguments and `$ENV`.
struct UserMacro {
    source: Term,
    key: Symbol,
}

/// The definition of a macro from its `lambda`, `match-lambda` or `syntax-rules`.
pub(super) fn definition(name: &Term, source: &Term, level: Level) -> Option<Definition> {
    let key = cache_key(name.as_symbol()?);
    match Core::of(source)? {
        Core::Lambda | Core::MatchLambda => {
            Some(Definition::of_macro(name, UserMacro { source: source.clone(), key }, source, level))
        }
        Core::SyntaxRules => {
            Some(Definition::of_macro(name, Rules::new(name, source.cdr()?)?, source, level))
        }
        _ => None,
    }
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
    /// Runs the body as prepared in `own_scope`, with `caller` as its `$ENV`.
    fn run(&self, machine: &mut Machine, arguments: Term, own_scope: &Scope, caller: &Scope) -> Flow {
        let args = smallvec![arguments, environment(machine, caller)];
        if let Some(procedure) =
            prepared(machine, self.key, own_scope).filter(|it| it.is_current(machine, &self.source))
        {
            return machine.call_transformer(procedure.closure.clone(), args);
        }
        machine.then(move |machine, procedure| machine.call_transformer(procedure, args));
        prepare(machine, self.key, &self.source, own_scope, &Env::EMPTY)
    }
}

impl Transformer for UserMacro {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        Ok(self.run(machine, call.skip(1).clone(), scope, scope))
    }

    fn clauses(&self) -> Vec<Term> {
        let clauses = Core::MatchLambda.operands_of(&self.source).into_iter().flat_map(Term::items);
        clauses.filter_map(|clause| clause.car()?.car().cloned()).collect()
    }
}

/// A macro called as `(module:name ...)`. Its body belongs to its own module.
pub(super) struct Exported {
    pub(super) inner: Rc<dyn Transformer>,
    pub(super) own_scope: Scope,
}

impl Transformer for Exported {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        let (name, arguments) = remote_call(call)
            .map(|(_, name, arguments)| (name.into(), arguments.clone()))
            .unwrap_or_default();
        match (&*self.inner as &dyn std::any::Any).downcast_ref::<UserMacro>() {
            Some(user) => Ok(user.run(machine, arguments, &self.own_scope, scope)),
            None => self.inner.clone().invoke(machine, &call.recons(name, arguments), scope),
        }
    }

    fn clauses(&self) -> Vec<Term> {
        self.inner.clauses()
    }
}
