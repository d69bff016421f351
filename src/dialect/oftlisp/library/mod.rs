//! The part of the prelude that is written in Rust. The rest is in `prelude.oft`.

mod lists;
mod numbers;
mod objects;
mod text;

pub(super) use lists::VECTOR;
pub(super) use text::print_value;

use super::errors::malformed;
use crate::dialect::classic::Quasiquote;
use crate::machine::{Definition, Level, Machine, Procedure};
use crate::term::{Symbol, Term};

pub(super) fn install(machine: &mut Machine) {
    let tables = [lists::ALL, lists::ACCESSORS, numbers::ALL, objects::ALL, text::ALL];
    for builtin in tables.into_iter().flatten().chain([&VECTOR]) {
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
    machine.scope.define(Definition::of_macro(
        &atom!("quasiquote"),
        quasiquote,
        &Term::NIL,
        Level::Predefined,
    ));
}

fn truth(holds: bool) -> Term {
    if holds { Term::truth(true) } else { Term::NIL }
}
