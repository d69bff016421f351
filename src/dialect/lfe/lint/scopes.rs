//! The variables and local functions around the code that is being checked.

use rustc_hash::FxHashMap;

use super::lifting::Captures;
use crate::dialect::lfe::module::Signature;
use crate::term::Symbol;

enum Undo<'a> {
    /// The start of a scope.
    Mark,
    Variable(Symbol, Option<usize>),
    Function(Signature, Option<Captures<'a>>),
    LocalFunction,
}

#[derive(Default)]
pub(super) struct Scopes<'a> {
    /// Each with the number of local functions around its binding.
    variables: FxHashMap<Symbol, usize>,
    functions: FxHashMap<Signature, Captures<'a>>,
    /// The local functions in whose bodies the code stands, innermost last.
    enclosing: Vec<Captures<'a>>,
    undo: Vec<Undo<'a>>,
}

impl<'a> Scopes<'a> {
    pub(super) fn open(&mut self) {
        self.undo.push(Undo::Mark);
    }

    /// Forgets all since the matching `open`.
    pub(super) fn close(&mut self) {
        while let Some(undo) = self.undo.pop() {
            match undo {
                Undo::Mark => return,
                Undo::Variable(name, Some(outer)) => _ = self.variables.insert(name, outer),
                Undo::Variable(name, None) => _ = self.variables.remove(&name),
                Undo::Function(signature, Some(outer)) => _ = self.functions.insert(signature, outer),
                Undo::Function(signature, None) => _ = self.functions.remove(&signature),
                Undo::LocalFunction => _ = self.enclosing.pop(),
            }
        }
    }

    pub(super) fn bind(&mut self, name: Symbol) {
        self.undo.push(Undo::Variable(name, self.variables.insert(name, self.enclosing.len())));
    }

    pub(super) fn define(&mut self, signature: Signature, captures: Captures<'a>) {
        self.undo.push(Undo::Function(signature, self.functions.insert(signature, captures)));
    }

    pub(super) fn enter_local_function(&mut self, captures: Captures<'a>) {
        self.enclosing.push(captures);
        self.undo.push(Undo::LocalFunction);
    }

    pub(super) fn local_function_depth(&self) -> usize {
        self.enclosing.len()
    }

    pub(super) fn is_bound(&self, name: Symbol) -> bool {
        self.variables.contains_key(&name)
    }

    /// Whether a variable is still there once the local function around it has been lifted out.
    pub(super) fn survives_lifting(&self, name: Symbol) -> bool {
        self.variables.get(&name) == Some(&self.enclosing.len())
            || self.enclosing.last().is_some_and(|captures| captures.includes(name))
    }

    pub(super) fn function(&self, signature: Signature) -> Option<&Captures<'a>> {
        self.functions.get(&signature)
    }

    pub(super) fn variables(&self) -> Vec<Symbol> {
        self.variables.keys().copied().collect()
    }

    pub(super) fn functions(&self) -> impl Iterator<Item = Signature> {
        self.functions.keys().copied()
    }
}
