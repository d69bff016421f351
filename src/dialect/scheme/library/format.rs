//! The directives of `format`, and printing records that have a printer of their own. Both give pieces
//! for `%emit`, since a printer is a procedure of the program.

use super::super::hygiene::global_name;
use super::super::state::state;
use super::arguments::{items, text};
use super::dynamic::call_written;
use super::error::{error, expected};
use super::print::{Gaps, Labels, print};
use crate::machine::{Builtin, Machine, Outcome, Procedure, reserve};
use crate::syntax::Style;
use crate::term::{Symbol, Term};

pub(super) static BUILTINS: &[Builtin] = &[Builtin::reading(
    "%pieces",
    2,
    "A text with its directives filled in, as strings and pairs of a printer and a record.",
    pieces,
)];

/// `display` and `write` once there are printers. Until then they are simple enough to be one step.
static CALLING_PRINTERS: [Builtin; 2] = [
    Builtin::control("display", 1, "", |machine, args| {
        Ok(call_written(machine, sym!("%display-pieces"), args))
    })
    .up_to(2),
    Builtin::control("write", 1, "", |machine, args| Ok(call_written(machine, sym!("%write-pieces"), args)))
        .up_to(2),
];

pub(super) fn use_printers(machine: &mut Machine) {
    for builtin in &CALLING_PRINTERS {
        let name = Symbol::new(builtin.name);
        let globals = state(machine).modules.ids().map(|module| global_name(name, module));
        for global in globals.chain([Symbol::new(&format!("%{name}"))]) {
            let is_standard =
                |it: &Term| matches!(it.downcast(), Some(Procedure::Builtin(it)) if it.name == builtin.name);
            if machine.globals.get(global).map_or(!state(machine).unloaded.contains_key(&global), is_standard)
            {
                machine.globals.set(global, Procedure::builtin(builtin));
            }
        }
    }
}

fn pieces(machine: &Machine, args: &[Term]) -> Outcome {
    let (template, mut values) = (text(machine, &args[0])?, items(machine, &args[1])?.into_iter());
    let (mut rest, mut out, mut pieces) = (&*template, String::new(), Vec::new());
    while let Some((before, directive)) = rest.split_once('~') {
        out.push_str(before);
        let end = directive.find(|c: char| !c.is_ascii_digit() && c != ',').unwrap_or(directive.len());
        let (mut numbers, mut letters) =
            (directive[..end].split(',').map(|it| it.parse().ok()), directive[end..].chars());
        let (width, places): (Option<usize>, Option<usize>) =
            (numbers.next().flatten(), numbers.next().flatten());
        reserve(out.len().saturating_add(width.unwrap_or(0)).saturating_add(places.unwrap_or(0)), 8)?;
        let (letter, width) = (letters.next().unwrap_or('~').to_ascii_lowercase(), width.unwrap_or(0));
        let mut next =
            || values.next().ok_or_else(|| error("`format` has too few arguments for", [&args[0]]));
        rest = letters.as_str();
        let padding = |text: &str| " ".repeat(width.saturating_sub(text.chars().count()));
        match letter {
            '%' => out.push('\n'),
            '~' => out.push('~'),
            '_' => out.push(' '),
            '/' => out.push('\t'),
            '!' => {}
            '\n' => rest = rest.trim_start(),
            'a' | 's' | 'c' => {
                let (style, mut gaps) =
                    (if letter == 's' { Style::Write } else { Style::Display }, Gaps::new());
                let (text, mut start) =
                    (print(&machine.store, &next()?, style, Labels::Cycles, Some(&mut gaps))?, 0);
                for (at, call) in gaps {
                    pieces.extend([Term::text(std::mem::take(&mut out) + &text[start..at]), call]);
                    start = at;
                }
                out.extend([&text[start..], &padding(&text)]);
            }
            'd' | 'b' | 'o' | 'x' | 'f' => {
                let text = number(machine, &next()?, letter, places)?;
                out.extend([padding(&text), text]);
            }
            _ => return Err(error(format!("`format` does not know the directive ~{letter} in"), [&args[0]])),
        }
    }
    if values.next().is_some() {
        return Err(error("`format` has too many arguments for", [&args[0]]));
    }
    Ok(Term::list(pieces.into_iter().chain([Term::text(out + rest)])))
}

fn number(machine: &Machine, value: &Term, letter: char, places: Option<usize>) -> Outcome<String> {
    let radix = [('b', 2), ('o', 8), ('x', 16)].into_iter().find(|it| it.0 == letter).map(|it| it.1);
    match (value.to_big().zip(radix), value.to_float().zip(places).filter(|_| letter == 'f')) {
        (Some((integer, radix)), _) => Ok(integer.in_radix(radix).to_string()),
        (_, Some((float, places))) => Ok(format!("{float:.0$}", places.min(u16::MAX.into()))),
        _ if value.is_number() => print(&machine.store, value, Style::Display, Labels::Cycles, None),
        _ => Err(expected("a number", value)),
    }
}
