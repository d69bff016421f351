//! The machine's state on Erlang: the run-time system, and the state of the language that runs on it.

use std::any::Any;

use super::Runtime;
use crate::machine::{Fault, Machine, State};
use crate::term::{Signature, Symbol, Term};

/// The state of a language on Erlang. It supplies functions through `Dialect::missing_global`.
pub(crate) trait Language: Any {
    fn duplicate(&self) -> Box<dyn Language>;

    /// The module of the functions whose names have none.
    fn opened_module(&self) -> Symbol;
}

pub(crate) struct Node {
    pub(super) runtime: Runtime,
    language: Box<dyn Language>,
}

impl Node {
    pub(crate) fn running(language: impl Language) -> Box<dyn State> {
        Box::new(Node { runtime: Runtime::default(), language: Box::new(language) })
    }
}

impl State for Node {
    fn duplicate(&mut self) -> Box<dyn State> {
        Box::new(Node { runtime: self.runtime.clone(), language: self.language.duplicate() })
    }
}

#[inline]
pub(crate) fn language<T: Language>(machine: &Machine) -> &T {
    (&*machine.state::<Node>().language as &dyn Any)
        .downcast_ref()
        .expect("a language asks for its own state")
}

#[inline]
pub(crate) fn language_mut<T: Language>(machine: &mut Machine) -> &mut T {
    let language: &mut dyn Any = &mut *machine.state_mut::<Node>().language;
    language.downcast_mut().expect("a language asks for its own state")
}

/// The stack trace that `try` hands a handler: `{Module, Function, Arity, []}` for each call.
pub(crate) fn stack_trace(machine: &Machine, fault: &Fault) -> Term {
    let opened = machine.state::<Node>().language.opened_module();
    let names = fault.trace().into_iter().flat_map(|trace| &trace.calls).filter_map(|(name, _)| *name);
    Term::list(names.filter_map(|name| {
        let Signature { module, name, arity } = name.signature()?;
        Some(Term::tuple([module.unwrap_or(opened).into(), name.into(), Term::count(arity), Term::NIL]))
    }))
}
