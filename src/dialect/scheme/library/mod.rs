//! The standard procedures: built-ins by data type, and those that are written in Scheme,
//! each of which is read and expanded when it is first needed.
//!
//! A name that starts with `%` is a helper of the predefined macros. `%car` is the standard `car`,
//! whatever the program defines. `%c:count` is the `count` of a module that Guile writes partly in C.

mod arguments;
mod arithmetic;
mod bits;
mod characters;
mod control;
mod dynamic;
mod equivalence;
pub(super) mod error;
mod exceptions;
mod format;
mod guile;
mod integers;
mod lists;
mod offsets;
mod ports;
mod print;
mod promises;
mod prompts;
mod reals;
mod records;
#[cfg(test)]
mod reference;
mod strings;
mod syntax;
mod system;
mod vectors;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::machine::{Builtin, Flow, Machine, Outcome, Procedure, Purity};
use crate::sorting::Sorting;
use crate::term::{Symbol, SymbolCache, Term};
pub(super) use dynamic::seal;
pub(super) use equivalence::is_true;
pub(super) use exceptions::{intercept, offer_to_handlers};
pub(super) use print::print_result;
pub(super) use syntax::{Protocol, as_code};
pub(super) use system::{FEATURES, run_apart};

/// The heading in the manual, the name and the text of each file of definitions.
static SOURCES: [(&str, &str, &str); 5] = [
    ("Procedures that take procedures", "library.scm", include_str!("library.scm")),
    ("More on lists", "lists.scm", include_str!("lists.scm")),
    ("More on strings and characters", "strings.scm", include_str!("strings.scm")),
    ("From Guile", "guile.scm", include_str!("guile.scm")),
    ("Exceptions as Guile has them", "exceptions.scm", include_str!("exceptions.scm")),
];

/// The built-ins under their headings in the manual.
static SECTIONS: [(&str, &[Builtin]); 20] = [
    ("Equivalence and types", equivalence::BUILTINS),
    ("Arithmetic", arithmetic::BUILTINS),
    ("Integers", integers::BUILTINS),
    ("Bits", bits::BUILTINS),
    ("Fractions and floats", reals::BUILTINS),
    ("Pairs and lists", lists::BUILTINS),
    ("Nested pairs", lists::SELECTORS),
    ("Characters", characters::BUILTINS),
    ("Strings and symbols", strings::BUILTINS),
    ("Vectors and bytevectors", vectors::BUILTINS),
    ("Records", records::BUILTINS),
    ("Promises", promises::BUILTINS),
    ("Control", control::BUILTINS),
    ("Prompts", prompts::BUILTINS),
    ("Exceptions", exceptions::BUILTINS),
    ("Input and output", ports::BUILTINS),
    ("Formatting", format::BUILTINS),
    ("Syntax objects and transformers", syntax::BUILTINS),
    ("Keywords, hashing and reflection", guile::BUILTINS),
    ("The system", system::BUILTINS),
];

enum Entry {
    Builtin(&'static Builtin),
    /// The number of its file among `SOURCES`, and of its definition there.
    Written(usize, usize),
}

static BY_NAME: LazyLock<FxHashMap<&'static str, Entry>> = LazyLock::new(|| {
    let written = SOURCES.iter().enumerate().flat_map(|(file, (.., text))| {
        definitions(text).enumerate().map(move |(index, (name, _))| (name, Entry::Written(file, index)))
    });
    builtins().map(|builtin| (builtin.name, Entry::Builtin(builtin))).chain(written).collect()
});

fn builtins() -> impl Iterator<Item = &'static Builtin> {
    SECTIONS.iter().flat_map(|(_, builtins)| *builtins)
}

/// The name of each definition in a text, and the comment line above it if there is one. Taking them
/// from the text leaves the file unread until one of them is needed.
fn definitions(text: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    text.lines().zip(text.lines().skip(1)).filter_map(|(above, line)| {
        let name =
            line.strip_prefix("(define")?.split([' ', '(', ')']).skip(1).find(|word| !word.is_empty())?;
        Some((name, above.strip_prefix(";; ").unwrap_or_default()))
    })
}

pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
    let mut names: Vec<&str> = BY_NAME.keys().copied().filter(|name| !name.starts_with('%')).collect();
    names.order();
    names.into_iter()
}

pub(super) fn is_standard(name: &str) -> bool {
    BY_NAME.contains_key(name)
}

/// `is_standard`, which the expander asks of most names in a template.
pub(super) fn names_standard(name: Symbol) -> bool {
    thread_local!(static KNOWN: SymbolCache<bool> = const { SymbolCache::new() });
    SymbolCache::get(&KNOWN, name, || is_standard(&name.name()))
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
    let text = name.name();
    if text.starts_with('%') {
        return name.plain();
    }
    let reserved = format!("%{text}");
    // A helper may have that name already.
    Symbol::new(&if is_standard(&reserved) { format!("%.{text}") } else { reserved })
}

pub(super) fn define_all(machine: &mut Machine) {
    for builtin in builtins() {
        machine.globals.set(Symbol::new(builtin.name), Procedure::builtin(builtin));
    }
}

/// Gives a global that has no value its standard one. `evaluate` takes an expression of the library.
pub(super) fn supply(
    machine: &mut Machine,
    name: Symbol,
    evaluate: fn(&mut Machine, Term) -> Flow,
) -> Outcome<Flow> {
    let text = name.name();
    let primitive = || BY_NAME.get_key_value(&*format!("%c:{text}")).filter(|_| name.renames().is_some());
    let entry = BY_NAME
        .get_key_value(&*text)
        .or_else(|| BY_NAME.get_key_value(text.strip_prefix('%')?.trim_start_matches('.')));
    let (known_as, entry) = entry.or_else(primitive).ok_or_else(|| error::unbound(machine, name))?;
    let reserved = reserved_name(Symbol::new(known_as));
    machine.then(move |machine, procedure| {
        machine.globals.set(reserved, procedure.clone());
        machine.globals.set(name, procedure.clone());
        Flow::Return(procedure)
    });
    Ok(match (machine.globals.get(reserved), entry) {
        (Some(loaded), _) => Flow::Return(loaded.clone()),
        (None, Entry::Builtin(builtin)) => Flow::Return(Procedure::builtin(builtin)),
        (None, Entry::Written(file, index)) => {
            let (context, (_, file, text)) = (machine.context(), SOURCES[*file]);
            let definition = context.form(&context.project.built_in(file, text), *index)?.unwrap_or_default();
            let own_name = definition.nth(1).map(|it| it.car().unwrap_or(it)).cloned().unwrap_or_default();
            evaluate(machine, list![atom!("let"), Term::NIL, definition, own_name])
        }
    })
}
