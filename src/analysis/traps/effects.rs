//! Whether evaluating a node may change something, apart from what its operands do.

use rustc_hash::FxHashSet;

use super::globals::Globals;
use crate::analysis::words::bare_name;
use crate::machine::{Body, Machine, Node, Op, Procedure, Purity};
use crate::term::{Symbol, Term};

/// What calling a function may do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Callee {
    /// It changes nothing and calls nothing.
    Inert,
    /// It is the library's, and may call the functions that it is given.
    Library(Purity),
    /// Anything. That holds for every function of the user's: if not today, then after the next edit.
    Unknown,
}

pub(super) struct Effects<'a> {
    pub(super) machine: &'a Machine,
    pub(super) globals: &'a Globals,
}

impl Effects<'_> {
    pub(super) fn arise_in(&self, node: &Node) -> bool {
        match (&node.op, self.callee(node)) {
            (Op::Special(special), _) => special.action.has_effects(),
            (_, Callee::Inert) => false,
            (_, Callee::Library(Purity::Pure)) => node.operands.iter().any(|it| self.names_an_actor(it)),
            _ => true,
        }
    }

    /// Whether the functions among a node's operands run as part of it, as with `map`.
    pub(super) fn calls_back(&self, node: &Node) -> bool {
        matches!(self.callee(node), Callee::Library(_))
    }

    fn callee(&self, node: &Node) -> Callee {
        match (&node.op, node.operands.last().map(|callee| &callee.op)) {
            (Op::Builtin(builtin), _) => Callee::of(builtin.body),
            (Op::Call, Some(Op::Global(name))) => self.global(*name),
            // The body of this one is in plain sight, and speaks for itself.
            (Op::Call, Some(Op::Lambda(_))) => Callee::Library(Purity::Pure),
            (Op::Call, _) => Callee::Unknown,
            _ => Callee::Inert,
        }
    }

    /// Whether an operand is a function by name, and one that may have effects.
    fn names_an_actor(&self, operand: &Node) -> bool {
        let Op::Global(name) = operand.op else { return false };
        let is_function = bare_name(self.machine, &name.name()) != name.name()
            || self.procedure(name).is_some()
            || self.machine.dialect().standard_function(name).is_some();
        is_function && !matches!(self.global(name), Callee::Inert | Callee::Library(Purity::Pure))
    }

    fn procedure(&self, name: Symbol) -> Option<&Procedure> {
        self.machine.globals.get(name)?.downcast()
    }

    fn global(&self, name: Symbol) -> Callee {
        match (self.procedure(name), self.machine.dialect().standard_function(name)) {
            _ if self.globals.defines(name) => Callee::Unknown,
            (Some(Procedure::Builtin(builtin)), _) => Callee::of(builtin.body),
            (_, Some(purity)) => Callee::Library(purity),
            (Some(Procedure::Closure(lambda, _)), None) if lambda.site.unit.quiet => {
                Callee::Library(if self.mentions_effects(name) { Purity::Impure } else { Purity::Pure })
            }
            _ => Callee::Unknown,
        }
    }

    /// Whether the text of a library function, or of one that it mentions, names a built-in with effects.
    fn mentions_effects(&self, name: Symbol) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![name]);
        while let Some(mentioned) = pending.pop() {
            match self.procedure(mentioned) {
                Some(Procedure::Builtin(builtin)) if matches!(builtin.body, Body::Effect(_)) => return true,
                Some(Procedure::Closure(lambda, _)) if lambda.site.unit.quiet => {
                    let names = lambda.site.form.descendants().filter_map(Term::as_symbol);
                    pending.extend(names.filter(|name| seen.insert(*name)));
                }
                _ => {}
            }
        }
        false
    }
}

impl Callee {
    fn of(body: Body) -> Callee {
        match body {
            Body::Pure(_) | Body::Lengthy(_) | Body::Reading(_) => Callee::Inert,
            Body::Control(_) => Callee::Library(Purity::Impure),
            Body::Effect(_) => Callee::Unknown,
        }
    }
}
