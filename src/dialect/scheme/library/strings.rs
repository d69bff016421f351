//! Strings and symbols.

use std::cmp::Ordering;

use super::super::hygiene::is_identifier;
use super::super::state::{state, state_mut};
use super::arguments::{chained, items, or_false, text, truth};
use super::error::expected;
use super::vectors::Kind::Text;
use crate::machine::{Builtin, Machine, Outcome, require_one_value, reserve};
use crate::term::{Name, Term, meter};

macro_rules! comparison {
    ($name:literal, $doc:literal, $fold:literal, $holds:path) => {
        Builtin::reading($name, 1, $doc, |machine, args| ordered(machine, args, $fold, $holds)).or_more()
    };
}

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("string?", 1, "Whether it is a string.", |args| truth(args[0].as_text().is_some())),
    Builtin::pure("string", 0, "A string of the characters.", |args| Text.of(args.to_vec())).or_more(),
    Builtin::pure("make-string", 1, "So many times an optional character.", |args| Text.filled(args))
        .up_to(2),
    Builtin::pure("string-length", 1, "The number of characters.", |args| {
        Text.length(&args[0]).map(Term::count)
    }),
    Builtin::pure("string-null?", 1, "Whether it is empty.", |args| truth(Text.length(&args[0])? == 0)),
    Builtin::reading("string-ref", 2, "The character at an index, from 0.", |machine, args| {
        Text.get(machine, args)
    }),
    Builtin::effect("string-set!", 3, "Changes the character at an index.", |machine, args| {
        Text.set(machine, args)
    }),
    Builtin::reading("substring", 2, "From a start to an optional end.", |machine, args| {
        Text.copy(machine, args, Text)
    })
    .up_to(3),
    Builtin::reading("string-copy", 1, "As `vector-copy`.", |machine, args| Text.copy(machine, args, Text))
        .up_to(3),
    Builtin::effect("string-copy!", 3, "As `vector-copy!`.", |machine, args| Text.copy_into(machine, args))
        .up_to(5),
    Builtin::effect("string-fill!", 2, "As `vector-fill!`.", |machine, args| Text.fill(machine, args))
        .up_to(4),
    Builtin::reading("string-append", 0, "The strings joined.", |machine, args| join(machine, args, ""))
        .or_more(),
    Builtin::reading(
        "string-join",
        1,
        "A list of strings joined by a space or a given string.",
        |machine, args| {
            let separator = args.get(1).map_or(Ok(" ".into()), |separator| text(machine, separator))?;
            join(machine, &items(machine, &args[0])?, &separator)
        },
    )
    .up_to(2),
    Builtin::reading(
        "string-contains",
        2,
        "The index at which the second starts in the first, or `#f`.",
        |machine, args| {
            let whole = text(machine, &args[0])?;
            or_false(
                whole.find(&*text(machine, &args[1])?).map(|at| Term::count(whole[..at].chars().count())),
            )
        },
    ),
    Builtin::reading("string->list", 1, "The characters of all or a stretch.", |machine, args| {
        Text.listed(machine, args)
    })
    .up_to(3),
    Builtin::reading("list->string", 1, "A string of a list's characters.", |machine, args| {
        Text.of(items(machine, &args[0])?)
    }),
    comparison!("string=?", "Whether they are equal.", false, Ordering::is_eq),
    comparison!("string<?", "Whether they increase.", false, Ordering::is_lt),
    comparison!("string>?", "Whether they decrease.", false, Ordering::is_gt),
    comparison!("string<=?", "Whether they never decrease.", false, Ordering::is_le),
    comparison!("string>=?", "Whether they never increase.", false, Ordering::is_ge),
    comparison!("string-ci=?", "`string=?` in any case.", true, Ordering::is_eq),
    comparison!("string-ci<?", "`string<?` in any case.", true, Ordering::is_lt),
    comparison!("string-ci>?", "`string>?` in any case.", true, Ordering::is_gt),
    comparison!("string-ci<=?", "`string<=?` in any case.", true, Ordering::is_le),
    comparison!("string-ci>=?", "`string>=?` in any case.", true, Ordering::is_ge),
    Builtin::reading("string-upcase", 1, "In upper case.", |machine, args| {
        recased(machine, &args[0], str::to_uppercase)
    }),
    Builtin::reading("string-downcase", 1, "In lower case.", |machine, args| {
        recased(machine, &args[0], str::to_lowercase)
    }),
    Builtin::reading("string-foldcase", 1, "As it is compared in any case.", |machine, args| {
        recased(machine, &args[0], |text| folded(text).collect())
    }),
    Builtin::reading(
        "symbol?",
        1,
        "Whether it is a symbol. To `syntax-case` an identifier is none.",
        |machine, args| {
            let takes_syntax = || state(machine).invocation.as_ref().is_some_and(|it| !it.takes_symbols);
            truth(args[0].as_symbol().is_some() && !(is_identifier(&args[0]) && takes_syntax()))
        },
    ),
    Builtin::pure("symbol=?", 1, "Whether the symbols are all the same.", |args| {
        chained(args, name, |a, b| a == b)
    })
    .or_more(),
    Builtin::pure("symbol->string", 1, "A symbol's name.", |args| name(&args[0]).map(Term::text)),
    Builtin::reading("string->symbol", 1, "The symbol with this name.", |machine, args| {
        symbol(&[&text(machine, &args[0])?])
    }),
    Builtin::pure("symbol-append", 0, "The symbol whose name is those of the arguments joined.", |args| {
        let names = args.iter().map(name).collect::<Outcome<Vec<_>>>()?;
        symbol(&names.iter().map(|name| &**name).collect::<Vec<_>>())
    })
    .or_more(),
    Builtin::effect(
        "gensym",
        0,
        "A new symbol, with an optional string or symbol as its stem.",
        |machine, args| {
            let stem = args.first().map_or(Ok("g".into()), |it| {
                it.as_name().map_or_else(|| text(machine, it), |it| Ok(it.to_string().into()))
            })?;
            state_mut(machine).generated += 1;
            symbol(&[&stem, "~", &state_mut(machine).generated.to_string()])
        },
    )
    .up_to(1),
];

fn name(symbol: &Term) -> Outcome<Name> {
    symbol.as_name().ok_or_else(|| expected("a symbol", symbol))
}

/// The symbol whose name is these parts joined.
fn symbol(parts: &[&str]) -> Outcome {
    let length = parts.iter().map(|part| part.len()).sum();
    reserve(length, 8)?;
    meter::charge_bytes(length);
    Ok(Term::symbol(&parts.concat()))
}

fn recased(machine: &Machine, string: &Term, change: fn(&str) -> String) -> Outcome {
    let text = text(machine, string)?;
    // A letter's other case may be three times as long.
    reserve(text.len(), 3).map(|()| Term::text(change(&text)))
}

fn folded(text: &str) -> impl Iterator<Item = char> {
    text.chars().inspect(|_| meter::charge(4)).flat_map(char::to_uppercase).flat_map(char::to_lowercase)
}

/// Refuses too many copies at once. Reading a string that was written to makes one, of up to four
/// bytes a character.
fn reserve_copies(machine: &Machine, strings: &[Term]) -> Outcome<()> {
    let written = strings.iter().filter(|string| machine.store.elements(string).is_some());
    reserve(written.filter_map(Term::as_text).map(str::len).sum(), 4)
}

fn join(machine: &Machine, strings: &[Term], separator: &str) -> Outcome {
    reserve_copies(machine, strings)?;
    let parts = strings.iter().map(|string| text(machine, string)).collect::<Outcome<Vec<_>>>()?;
    reserve(parts.iter().map(|part| part.len() + separator.len()).sum(), 1)?;
    Ok(Term::text(parts.join(separator)))
}

fn ordered(machine: &Machine, args: &[Term], ignores_case: bool, holds: fn(Ordering) -> bool) -> Outcome {
    reserve_copies(machine, args)?;
    if ignores_case {
        require_one_value(3 * args.iter().filter_map(Term::as_text).map(str::len).sum::<usize>())?;
    }
    chained(
        args,
        |string| text(machine, string),
        |a, b| holds(if ignores_case { folded(a).cmp(folded(b)) } else { a.cmp(b) }),
    )
}
