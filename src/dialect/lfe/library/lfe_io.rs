//! Terms as LFE's text and its text as terms: `lfe_io`, `lfe_lib` and `lfe_macro_include`.

use super::printing::{self, is_symbol_list, pretty_lfe};
use crate::dialect::erlang::format::outline::{Depth, WHOLE};
use crate::dialect::erlang::stdlib::output::{ask, print};
use crate::dialect::erlang::values::arguments::{OrRaise, bytes, couple, truth};
use crate::dialect::erlang::values::chardata::string;
use crate::dialect::erlang::values::limits::reserve_contents;
use crate::dialect::lfe::notation::NOTATION;
use crate::machine::{Builtin, Machine, Outcome, reserve};
use crate::syntax::{read_text, write};
use crate::term::{Term, meter};

pub(super) static FUNCTIONS: &[Builtin] = &[
    Builtin::effect("format", 2, "Prints a format, filled with arguments.", lfe_format).up_to(3),
    Builtin::effect("fwrite", 2, "The same as `format`.", lfe_format).up_to(3),
    Builtin::effect("print", 1, "Prints a term on one line.", |m, a| {
        print(m, a, 1, |a| printing::write(&a[0], WHOLE))
    })
    .up_to(2),
    Builtin::effect("prettyprint", 1, "Prints a term as `~p` does.", |m, a| {
        print(m, a, 1, |a| pretty_lfe(&a[0], WHOLE, 0, 80))
    })
    .up_to(2),
    Builtin::effect("read", 0, "Prints any prompt and gives `eof`.", |m, a| ask(m, a, 1)).up_to(2),
    Builtin::effect("read_line", 0, "Prints any prompt and gives `eof`.", |m, a| ask(m, a, 1)).up_to(2),
    Builtin::effect("get_line", 0, "Prints any prompt and gives `eof`.", |m, a| ask(m, a, 1)).up_to(2),
    Builtin::pure("format1", 2, "Fills a format with arguments.", |a| {
        string(&printing::format(&a[0], &a[1])?)
    }),
    Builtin::pure("fwrite1", 2, "The same as `format1`.", |a| string(&printing::format(&a[0], &a[1])?)),
    Builtin::pure("print1", 1, "A term on one line, to an optional depth.", |a| {
        string(&printing::write(&a[0], depth(a.get(1))?)?)
    })
    .up_to(2),
    Builtin::pure("prettyprint1", 1, "A term laid out; takes a depth, a column and a line length.", |a| {
        let count = |at: usize, default| a.get(at).map_or(Some(default), Term::as_count).or_badarg();
        let (column, width) = (count(2, 0)?, count(3, 80)?);
        reserve(column.max(width), 1)?;
        string(&pretty_lfe(&a[0], depth(a.get(1))?, column, width)?)
    })
    .up_to(4),
    Builtin::reading("read_string", 1, "`#(ok forms)` for the forms in a string, or an error.", read),
];

pub(super) static LFE_LIB: &[Builtin] = &[
    Builtin::pure("is_symb", 1, "Whether it is a symbol.", |a| truth(a[0].as_symbol().is_some())),
    Builtin::pure("is_symb_list", 1, "Whether it is a list of symbols.", |a| truth(is_symbol_list(&a[0]))),
    Builtin::pure("is_posint_list", 1, "Whether it is a list of integers from 0 up.", |a| {
        truth(a[0].to_vec().is_some_and(|items| items.iter().all(|item| item.as_count().is_some())))
    }),
    Builtin::pure("is_proper_list", 1, "Whether it is a list that ends in `()`.", |a| {
        truth(a[0].length().is_some())
    }),
    Builtin::pure("is_doc_string", 1, "Whether it is a string or a binary.", |a| {
        truth(bytes(&a[0]).is_ok() || a[0].to_string_of_codes().is_some())
    }),
    Builtin::pure("split_name", 1, "The module, function and arity in a symbol.", |a| split_name(&a[0])),
];

pub(super) static LFE_MACRO_INCLUDE: &[Builtin] =
    &[Builtin::pure("stringify", 1, "A form as a string; `??X` in a header calls it.", |a| {
        reserve_contents(&a[0], 64)?;
        string(&write(&a[0], &NOTATION))
    })];

fn lfe_format(machine: &mut Machine, arguments: &[Term]) -> Outcome {
    print(machine, arguments, 2, |a| printing::format(&a[0], &a[1]))
}

fn depth(given: Option<&Term>) -> Outcome<Depth> {
    given.map_or(Some(WHOLE), Term::as_int).or_badarg()
}

fn read(machine: &Machine, args: &[Term]) -> Outcome {
    let text = args[0].to_string_of_codes().or_no_clause()?;
    reserve(text.len(), 256)?;
    meter::charge(text.len() * 16);
    Ok(match read_text(&text, machine.dialect().notation()) {
        Ok(forms) => couple(atom!("ok"), Term::list(forms)),
        Err(error) => couple(
            atom!("error"),
            Term::tuple([Term::int(1), atom!("lfe_parse"), string(&error.to_string())?]),
        ),
    })
}

fn split_name(symbol: &Term) -> Outcome {
    let name = symbol.as_name().or_badarg()?;
    if name == "=:=/2" {
        return Ok(list![atom!("=:="), 2]);
    }
    let Some((module, rest)) = name.split_once(':') else { return Ok(list![symbol]) };
    Ok(match rest.rsplit_once('/') {
        Some((function, arity)) => {
            list![Term::symbol(module), Term::symbol(function), arity.parse::<i64>().ok().or_badarg()?]
        }
        None => list![Term::symbol(module), Term::symbol(rest)],
    })
}
