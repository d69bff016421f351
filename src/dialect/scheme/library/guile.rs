//! What Guile's procedures need from below: keywords, hash codes, and facts about the program.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::super::forms::{Core, Value};
use super::super::hygiene::{Denotation, denote, global_name};
use super::super::literals::Keyword;
use super::super::state::{current_module, state};
use super::arguments::{count, or_false, truth};
use super::error::expected;
use crate::machine::{Builtin, Machine, Outcome, Procedure};
use crate::term::{Object, Term, meter};

/// How many parts of a list or a vector go into its hash code.
const HASHED_PARTS: usize = 16;

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("keyword?", 1, "Whether it is a keyword, such as `#:size`.", |args| {
        truth(Keyword::name_of(&args[0]).is_some())
    }),
    Builtin::pure("keyword->symbol", 1, "A keyword's name.", |args| {
        Keyword::name_of(&args[0]).map(Term::from).ok_or_else(|| expected("a keyword", &args[0]))
    }),
    Builtin::pure("symbol->keyword", 1, "The keyword with this name.", |args| {
        args[0].as_symbol().map(|it| Keyword::named(it.plain())).ok_or_else(|| expected("a symbol", &args[0]))
    }),
    Builtin::reading(
        "hash",
        2,
        "A number below the second, the same for `equal?` values.",
        |machine, args| hash(machine, &args[0], &args[1]),
    ),
    Builtin::effect("hashv", 2, "The same for `eqv?` values.", |machine, args| {
        let holder = if let Term::Object(object) = &args[0] { object.contents() } else { Some(&args[0]) };
        let serial = holder.filter(|it| it.address().is_some()).map(|it| Term::int(machine.store.serial(it)));
        hash(machine, serial.as_ref().unwrap_or(&args[0]), &args[1])
    }),
    Builtin::reading(
        "defined?",
        1,
        "Whether a symbol has a meaning in the current module.",
        |machine, args| {
            let name = args[0].as_symbol().ok_or_else(|| expected("a symbol", &args[0]))?;
            let (dialect, global) = (machine.dialect(), global_name(name, state(machine).modules.current));
            let has_value = |global| {
                machine.globals.get(global).is_some() || state(machine).unloaded.contains_key(&global)
            };
            truth(match denote(machine, name, &machine.scope) {
                Denotation::Defined(it)
                    if it.transformer().is_some() || it.form.as_symbol().is_some_and(has_value) =>
                {
                    true
                }
                _ => {
                    has_value(global)
                        || dialect.is_core_form(&name.name())
                        || dialect.standard_function(name).is_some()
                }
            })
        },
    )
    .up_to(2),
    Builtin::reading("current-module", 0, "The name of the module that is being read.", |machine, _| {
        Ok(Some(current_module(machine).name.to_data())
            .filter(Term::is_pair)
            .unwrap_or_else(|| list![atom!("guile-user")]))
    }),
    Builtin::pure("procedure-name", 1, "The name that it was defined with, or `#f`.", |args| {
        or_false(args[0].downcast::<Procedure>().and_then(Object::label).map(|name| Term::symbol(&name)))
    }),
    Builtin::pure("procedure-documentation", 1, "The string that its body starts with, or `#f`.", |args| {
        let lambda = args[0].downcast::<Procedure>().and_then(Procedure::lambda);
        or_false(lambda.and_then(|lambda| {
            match Core::parse(&lambda.site.form)? {
                Core::Lambda(function) | Core::Define(_, Value::Procedure(function)) => function
                    .body
                    .leading()
                    .map(|([first, _], _)| first.clone())
                    .filter(|it| it.as_text().is_some()),
                _ => None,
            }
        }))
    }),
];

/// An address may differ in a replay, so none goes into the code.
fn hash(machine: &Machine, value: &Term, bound: &Term) -> Outcome {
    let (mut hasher, mut pending, store) = (FxHasher::default(), vec![value], &machine.store);
    for _ in 0..=HASHED_PARTS {
        match pending.pop() {
            Some(Term::Symbol(name, _)) => name.name().hash(&mut hasher),
            Some(Term::Char(character, _)) => character.hash(&mut hasher),
            Some(Term::Int(value, _)) => value.hash(&mut hasher),
            Some(number @ (Term::Float(..) | Term::Big(..) | Term::Ratio(..))) => {
                number.to_float().filter(|it| !it.is_nan()).map(f64::to_bits).hash(&mut hasher);
            }
            Some(text @ Term::Text(..)) => {
                store.text(text).inspect(|it| meter::charge(it.len() / 4)).hash(&mut hasher)
            }
            Some(bytes @ Term::Bits(..)) => {
                store.bytes(bytes).inspect(|it| meter::charge(it.len() / 4)).hash(&mut hasher)
            }
            Some(other) => {
                if let Term::Object(object) = other {
                    object.rank().hash(&mut hasher);
                    pending.extend(object.contents());
                }
                pending.extend(store.split(other).into_iter().flat_map(|(car, cdr)| [cdr, car]));
                pending.extend(store.items(other).take(HASHED_PARTS));
                Keyword::name_of(other).map(|name| name.name()).hash(&mut hasher);
            }
            None => break,
        }
    }
    Ok(Term::count((hasher.finish() % count(bound)?.max(1) as u64) as usize))
}
