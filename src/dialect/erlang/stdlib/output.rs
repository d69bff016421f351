//! The output and input functions of `io`. A program's input is always at its end.

use crate::dialect::erlang::format;
use crate::dialect::erlang::runtime::scheduler;
use crate::dialect::erlang::values::arguments::{badarg, require};
use crate::dialect::erlang::values::chardata;
use crate::machine::{Builtin, Machine, Outcome};
use crate::term::Term;

pub(super) static IO: &[Builtin] = &[
    Builtin::effect("format", 1, "Prints a format, filled with arguments.", erlang_format).up_to(3),
    Builtin::effect("fwrite", 1, "The same as `format`.", erlang_format).up_to(3),
    Builtin::effect("put_chars", 1, "Prints character data.", |m, a| {
        print(m, a, 1, |a| chardata::text(&a[0]))
    })
    .up_to(2),
    Builtin::effect("write", 1, "Prints a term as `~w` does.", |m, a| {
        print(m, a, 1, |a| format::write_erlang(&a[0]))
    })
    .up_to(2),
    Builtin::effect("nl", 0, "Ends the line.", |m, a| print(m, a, 0, |_| Ok("\n".into()))).up_to(1),
    Builtin::pure("setopts", 1, "Accepts any options; output is always UTF-8.", |a| {
        require(a.last().and_then(Term::length).is_some()).map(|()| atom!("ok"))
    })
    .up_to(2),
    Builtin::effect("get_line", 1, "Prints a prompt and gives `eof`.", |m, a| ask(m, a, 1)),
    Builtin::effect("get_chars", 2, "Prints a prompt and gives `eof`.", |m, a| ask(m, a, 2)).up_to(3),
    Builtin::effect("read", 1, "Prints a prompt and gives `eof`.", |m, a| ask(m, a, 1)).up_to(2),
    Builtin::effect("fread", 2, "Prints a prompt and gives `eof`.", |m, a| ask(m, a, 2)).up_to(3),
];

pub(super) static ERLANG: &[Builtin] =
    &[Builtin::effect("display", 1, "Prints a term on a line of its own.", |m, a| {
        m.print(&format::erlang(&Term::string("~0p~n"), &list![&a[0]])?);
        Ok(Term::truth(true))
    })];

/// Prints what `text` makes of the last `count` arguments. An argument before them is a device.
pub(crate) fn print(
    machine: &mut Machine,
    arguments: &[Term],
    count: usize,
    text: fn(&[Term]) -> Outcome<String>,
) -> Outcome {
    let (device, operands) = arguments.split_at(arguments.len().saturating_sub(count));
    let text = text(operands)?;
    match device {
        [] | [Term::Pid(_)] => machine.print(&text),
        [name] if name.is("standard_io") || name.is("user") => machine.print(&text),
        [name] if name.is("standard_error") => machine.complain(&text),
        _ => return Err(badarg()),
    }
    scheduler::give_way_afterwards(machine);
    Ok(atom!("ok"))
}

fn erlang_format(machine: &mut Machine, arguments: &[Term]) -> Outcome {
    print(machine, arguments, 2, |a| format::erlang(&a[0], a.get(1).unwrap_or(&Term::NIL)))
}

/// The prompt is the first of the last `count` arguments.
pub(crate) fn ask(machine: &mut Machine, arguments: &[Term], count: usize) -> Outcome {
    print(machine, arguments, count, |a| {
        format::erlang(&Term::string("~ts"), &list![a.first().unwrap_or(&Term::NIL)])
    })?;
    Ok(atom!("eof"))
}
