//! The standard procedures: built-ins by data type, and those of `library.scm`, which call back
//! into the program.
//!
//! A name that starts with `%` is a helper of the predefined macros. `%car` is the standard `car`,
//! whatever the program defines.

mod arguments;
mod arithmetic;
mod characters;
mod control;
mod dynamic;
mod equivalence;
pub(super) mod error;
mod exceptions;
mod integers;
mod lists;
mod offsets;
mod ports;
mod print;
mod reals;
mod records;
#[cfg(test)]
mod reference;
mod strings;
mod system;
mod vectors;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::machine::{Builtin, Flow, Machine, Outcome, Procedure, Purity};
use crate::term::{Symbol, Term};
pub(super) use dynamic::seal;
pub(super) use equivalence::is_true;
pub(super) use exceptions::{intercept, offer_to_handlers};
pub(super) use print::print_result;
pub(super) use system::{FEATURES, run_apart};

const SOURCE: &str = include_str!("library.scm");

/// The built-ins under their headings in the manual.
static SECTIONS: [(&str, &[Builtin]); 14] = [
    ("Equivalence and types", equivalence::BUILTINS),
    ("Arithmetic", arithmetic::BUILTINS),
    ("Integers", integers::BUILTINS),
    ("Fractions and floats", reals::BUILTINS),
    ("Pairs and lists", lists::BUILTINS),
    ("Nested pairs", lists::SELECTORS),
    ("Characters", characters::BUILTINS),
    ("Strings and symbols", strings::BUILTINS),
    ("Vectors and bytevectors", vectors::BUILTINS),
    ("Records and promises", records::BUILTINS),
    ("Control", control::BUILTINS),
    ("Exceptions", exceptions::BUILTINS),
    ("Input and output", ports::BUILTINS),
    ("The system", system::BUILTINS),
];

enum Entry {
    Builtin(&'static Builtin),
    /// The number of its definition in `library.scm`.
    Written(usize),
}

static BY_NAME: LazyLock<FxHashMap<&'static str, Entry>> = LazyLock::new(|| {
    let written = written_procedures().enumerate().map(|(index, (name, _))| (name, Entry::Written(index)));
    builtins().map(|builtin| (builtin.name, Entry::Builtin(builtin))).chain(written).collect()
});

fn builtins() -> impl Iterator<Item = &'static Builtin> {
    SECTIONS.iter().flat_map(|(_, builtins)| *builtins)
}

/// The name of each procedure of `library.scm`, and the comment line above it. Taking them from the
/// text leaves the file unread until one of them is needed.
fn written_procedures() -> impl Iterator<Item = (&'static str, &'static str)> {
    SOURCE.lines().zip(SOURCE.lines().skip(1)).filter_map(|(above, line)| {
        Some((
            line.strip_prefix("(define (")?.split([' ', ')']).next()?,
            above.trim_start_matches([';', ' ']),
        ))
    })
}

pub(super) fn is_standard(name: &str) -> bool {
    BY_NAME.contains_key(name)
}

/// What the standard procedure under a name, or under its reserved name, does.
pub(super) fn purity(name: &str) -> Option<Purity> {
    const COMPUTING: &str = "map vector-map string-map member assoc find-tail find filter remove fold fold-right \
        reduce append-map any every sort";
    let name = name.strip_prefix('%').filter(|plain| is_standard(plain)).unwrap_or(name);
    let computes =
        builtin(name).is_some_and(Builtin::is_harmless) || COMPUTING.split_whitespace().any(|it| it == name);
    is_standard(name).then_some(if computes { Purity::Pure } else { Purity::Impure })
}

pub(super) fn builtin(name: &str) -> Option<&'static Builtin> {
    if let Entry::Builtin(builtin) = BY_NAME.get(name)? { Some(builtin) } else { None }
}

/// The global that holds a standard procedure whatever the program defines.
pub(super) fn reserved_name(name: Symbol) -> Symbol {
    if name.name().starts_with('%') { name } else { Symbol::new(&format!("%{name}")) }
}

pub(super) fn define_all(machine: &mut Machine) {
    for builtin in builtins() {
        machine.globals.set(Symbol::new(builtin.name), Procedure::builtin(builtin));
    }
}

/// Gives a global that has no value its standard one. `evaluate` takes an expression of `library.scm`.
pub(super) fn supply(
    machine: &mut Machine,
    name: Symbol,
    evaluate: fn(&mut Machine, Term) -> Flow,
) -> Outcome<Flow> {
    let entry = BY_NAME.get(&*name.name()).or_else(|| BY_NAME.get(name.name().strip_prefix('%')?));
    let (entry, reserved) = (entry.ok_or_else(|| error::unbound(machine, name))?, reserved_name(name));
    machine.then(move |machine, procedure| {
        machine.globals.set(reserved, procedure.clone());
        machine.globals.set(name, procedure.clone());
        Flow::Return(procedure)
    });
    Ok(match (machine.globals.get(reserved), entry) {
        (Some(loaded), _) => Flow::Return(loaded.clone()),
        (None, Entry::Builtin(builtin)) => Flow::Return(Procedure::builtin(builtin)),
        (None, Entry::Written(index)) => {
            let context = machine.context();
            let definition =
                context.form(&context.project.built_in("library.scm", SOURCE), *index)?.unwrap_or_default();
            let own_name = definition.nth(1).and_then(Term::car).cloned().unwrap_or_default();
            evaluate(machine, list![atom!("let"), Term::NIL, definition, own_name])
        }
    })
}
