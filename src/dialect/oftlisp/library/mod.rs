//! The part of the prelude that is written in Rust. The rest is in `prelude.oft`.

mod lists;
mod numbers;
mod objects;
mod text;

pub(super) use lists::VECTOR;
pub(super) use text::print_value;

use super::errors::malformed;
use super::program::CompileTimeEval;
use crate::dialect::classic::Quasiquote;
use crate::machine::{Builtin, Definition, Level, Machine, Procedure};
use crate::term::{Symbol, Term};

fn builtins() -> impl Iterator<Item = &'static Builtin> {
    [lists::ALL, lists::ACCESSORS, numbers::ALL, objects::ALL, text::ALL]
        .into_iter()
        .flatten()
        .chain([&VECTOR])
}

pub(super) fn is_native(name: Symbol) -> bool {
    builtins().any(|builtin| builtin.name == name.name())
}

pub(super) fn install(machine: &mut Machine) {
    for builtin in builtins() {
        machine.globals.set(Symbol::new(builtin.name), Procedure::builtin(builtin));
    }
    let quasiquote = Quasiquote {
        quote: sym!("quote"),
        unquote: sym!("unquote"),
        splice: sym!("unquote-splicing"),
        cons: sym!("cons"),
        append: sym!("append"),
        vector: Some(sym!("vector<-list")),
        misuse: |call| malformed(call, "(quasiquote template)"),
    };
    let (no_form, level) = (&Term::NIL, Level::Predefined);
    machine.scope.define(Definition::of_macro(&atom!("quasiquote"), quasiquote, no_form, level));
    machine.scope.define(Definition::of_macro(&atom!("compile-time-eval"), CompileTimeEval, no_form, level));
}

fn truth(holds: bool) -> Term {
    if holds { Term::truth(true) } else { Term::NIL }
}
