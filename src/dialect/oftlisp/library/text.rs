//! Strings, symbols and output.

use super::lists::items;
use super::truth;
use crate::dialect::classic;
use crate::dialect::oftlisp::errors::expected;
use crate::dialect::oftlisp::module::Modules;
use crate::dialect::oftlisp::notation::NOTATION;
use crate::machine::{Builtin, Fault, Machine, Outcome, reserve};
use crate::syntax::inert;
use crate::term::{Term, meter};

pub(super) static ALL: &[Builtin] = &[
    Builtin::pure("string?", 1, "Whether it is a string.", |args| Ok(truth(args[0].as_text().is_some()))),
    Builtin::pure("symbol?", 1, "Whether it is a symbol.", |args| Ok(truth(args[0].as_symbol().is_some()))),
    Builtin::pure("symbol<-string", 1, "The symbol with this name.", |args| {
        let name = text(&args[0])?;
        meter::charge_bytes(name.len());
        reserve(name.len(), 8).map(|()| Term::symbol(name))
    }),
    Builtin::pure("string<-symbol", 1, "A symbol's name.", |args| {
        args[0].as_name().map(Term::text).ok_or_else(|| expected("a symbol", &args[0]))
    }),
    Builtin::pure("fixnum<-string", 1, "The integer that a string spells.", |args| {
        text(&args[0])?.parse().map(Term::int).map_err(|_| expected("the digits of an integer", &args[0]))
    }),
    Builtin::pure("append-strings", 0, "The strings, one after another.", |args| join(args, "")).or_more(),
    Builtin::pure("join", 1, "A list of strings with a separator, or a space, between them.", |args| {
        join(&items(&args[0])?, args.get(1).map_or(Ok(" "), text)?)
    })
    .up_to(2),
    Builtin::pure("explode", 1, "A string for each character.", |args| {
        let whole = text(&args[0])?;
        reserve(whole.len(), 128).map(|()| Term::list(whole.chars().map(Term::text)))
    }),
    Builtin::pure("show", 1, "A value as it is written.", |args| printed(&args[0]).map(Term::text)),
    Builtin::effect("gensym", 0, "A new symbol.", |machine, _| {
        let count = &mut machine.state_mut::<Modules>().gensyms;
        *count += 1;
        Ok(Term::symbol(&format!("gensym@{count}")))
    }),
    Builtin::effect("panic", 0, "Stops the program with a message.", |_, args| {
        let mut message = "panic:".to_owned();
        for arg in args {
            message.extend([" ", bare(arg)?.trim_end()]);
            reserve(message.len(), 8)?;
        }
        Err(Fault::fatal(inert(&message).to_string()))
    })
    .or_more(),
    Builtin::effect("print", 0, "Prints values, strings bare.", |machine, args| {
        print(machine, args, bare, "")
    })
    .or_more(),
    Builtin::effect("println", 0, "`print` and a newline.", |machine, args| print(machine, args, bare, "\n"))
        .or_more(),
    Builtin::effect("display", 0, "Prints values as written.", |machine, args| {
        print(machine, args, printed, "")
    })
    .or_more(),
    Builtin::effect("displayln", 0, "`display` and a newline.", |machine, args| {
        print(machine, args, printed, "\n")
    })
    .or_more(),
];

fn text(value: &Term) -> Outcome<&str> {
    value.as_text().ok_or_else(|| expected("a string", value))
}

fn join(strings: &[Term], separator: &str) -> Outcome {
    let parts = strings.iter().map(text).collect::<Outcome<Vec<_>>>()?;
    reserve(parts.iter().map(|part| part.len() + separator.len()).sum(), 1)?;
    Ok(Term::text(parts.join(separator)))
}

fn printed(value: &Term) -> Outcome<String> {
    classic::printed(value, &NOTATION)
}

/// Only a string on its own loses its quotes, not one in a list.
fn bare(value: &Term) -> Outcome<String> {
    value.as_text().map_or_else(|| printed(value), |text| reserve(text.len(), 8).map(|()| text.to_owned()))
}

fn print(machine: &mut Machine, values: &[Term], spell: fn(&Term) -> Outcome<String>, end: &str) -> Outcome {
    for value in values {
        machine.print(&spell(value)?);
    }
    machine.print(end);
    Ok(Term::NIL)
}

/// Prints the value of an expression from the command line.
pub(crate) fn print_value(machine: &mut Machine, value: Term) -> Outcome {
    print(machine, std::slice::from_ref(&value), printed, "\n").map(|_| value)
}
