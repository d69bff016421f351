//! Functions by name: their identity, the value that is only a name, and calling one.

use std::fmt;

use super::errors::{bad_arity, badarg};
use crate::machine::{Args, Builtin, Callable, Flow, Machine, Outcome, Procedure};
use crate::term::{Object, Signature, Symbol, Term};

/// The marks of a key's aliases.
const LOCAL: u32 = 0;
const ERLANG: u32 = 1;

/// `module:name/arity`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FunctionId {
    pub(crate) module: Symbol,
    pub(crate) name: Symbol,
    pub(crate) arity: usize,
}

impl FunctionId {
    /// The global that holds the function once it has been found.
    pub(crate) fn key(self) -> Symbol {
        let FunctionId { module, name, arity } = self;
        Symbol::of_function(Signature { module: Some(module), name, arity }, || self.to_string())
    }

    /// The global for calls from inside its module, which need no export.
    pub(crate) fn local_key(self) -> Symbol {
        self.key().alias(LOCAL)
    }

    /// The global for its definition in Erlang, even if something else goes by its name.
    pub(crate) fn erlang_key(self) -> Symbol {
        self.key().alias(ERLANG)
    }

    pub(crate) fn is_erlang_key(key: Symbol) -> bool {
        key.renames().is_some_and(|(_, mark)| mark == ERLANG)
    }

    pub(crate) fn of_key(key: Symbol) -> Option<FunctionId> {
        let Signature { module, name, arity } = key.signature()?;
        Some(FunctionId { module: module?, name, arity })
    }

    /// From the operands of `make_fun` and its kin.
    pub(crate) fn of_terms(module: &Term, name: &Term, arity: Option<usize>) -> Outcome<FunctionId> {
        let ((module, name), arity) =
            module.as_symbol().zip(name.as_symbol()).zip(arity).ok_or_else(badarg)?;
        Ok(FunctionId { module, name, arity })
    }
}

impl fmt::Display for FunctionId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}/{}", self.module, self.name, self.arity)
    }
}

/// `name/arity`, which stands for a function whose module goes without saying. It never clashes with a variable.
pub(crate) fn local_function(name: Symbol, arity: usize) -> Symbol {
    Symbol::of_function(Signature { module: None, name, arity }, || format!("{name}/{arity}"))
}

/// Calls `module:name` with `args`, reading the module first if need be.
pub(crate) fn call(machine: &mut Machine, module: &Term, name: &Term, args: Args) -> Outcome<Flow> {
    Ok(call_key(machine, FunctionId::of_terms(module, name, Some(args.len()))?.key(), args))
}

fn call_key(machine: &mut Machine, key: Symbol, args: Args) -> Flow {
    if let Some(function) = machine.globals.get(key) {
        return Flow::apply(function.clone(), args);
    }
    machine.then(move |_, function| Flow::apply(function, args));
    machine.dialect().missing_global(machine, key)
}

/// A function value that is only a name: `fun lists:map/2`, or an operator at one arity.
pub(crate) struct Named {
    pub(crate) id: FunctionId,
    builtin: Option<Term>,
    key: Symbol,
}

impl Named {
    pub(crate) fn value(id: FunctionId, builtin: Option<&'static Builtin>) -> Term {
        Procedure::other(Named { id, builtin: builtin.map(Procedure::builtin), key: id.key() })
    }

    pub(crate) fn of(function: &Term) -> Option<&Named> {
        match function.downcast()? {
            Procedure::Other(callable) => (&**callable as &dyn Object).downcast(),
            _ => None,
        }
    }
}

impl Object for Named {
    fn kind(&self) -> &str {
        "procedure"
    }

    fn label(&self) -> Option<String> {
        Some(self.key.to_string())
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<Named>().is_some_and(|other| self.key == other.key)
    }
}

impl Callable for Named {
    fn call(&self, machine: &mut Machine, args: Args) -> Outcome<Flow> {
        match &self.builtin {
            _ if args.len() != self.id.arity => {
                Err(bad_arity(Named::value(self.id, None), &args, self.id.arity))
            }
            Some(builtin) => Ok(Flow::apply(builtin.clone(), args)),
            None => Ok(call_key(machine, self.key, args)),
        }
    }
}

/// How many arguments a function value takes.
pub(crate) fn arity_of(function: &Term) -> Option<usize> {
    match function.downcast()? {
        Procedure::Closure(lambda, _) => lambda.clauses.list.first().map(|clause| clause.arity.least),
        Procedure::Builtin(builtin) => Some(builtin.arity.least),
        Procedure::Other(_) => Named::of(function).map(|named| named.id.arity),
    }
}
