//! Terms as text and text as terms: `io_lib`, the pure part of `lfe_io`, and `lfe_lib`.

use super::super::arguments::{OrRaise, bytes, couple, truth};
use super::super::chardata::{Leaf, leaves, string};
use super::super::format::{self, Depth, WHOLE};
use crate::dialect::lfe::notation::NOTATION;
use crate::machine::{Builtin, Outcome, reserve};
use crate::syntax::read_text;
use crate::term::{Term, meter};

pub(crate) static IO_LIB: &[Builtin] = &[
    Builtin::pure("format", 2, "Fills a format with arguments.", |a| string(&format::erlang(&a[0], &a[1])?)),
    Builtin::pure("fwrite", 2, "The same as `format`.", |a| string(&format::erlang(&a[0], &a[1])?)),
    Builtin::pure("write", 1, "A term as `~w` prints it.", |a| string(&format::write_erlang(&a[0])?)),
    Builtin::pure("write", 2, "A term to a depth, as `~W` prints it.", |a| fill("~tW", a)),
    Builtin::pure("print", 1, "A term as `~p` prints it.", |a| fill("~p", a)),
    Builtin::pure("print", 4, "A term from a column, within a line length and depth.", |a| {
        fill("~*.*P", &[a[2].clone(), a[1].clone(), a[0].clone(), a[3].clone()])
    }),
    Builtin::pure("write_atom", 1, "An atom, in quotes if it needs them.", |a| {
        string(&format::erlang_atom(&a[0].as_name().or_badarg()?, true))
    }),
    Builtin::pure("write_string", 1, "A string in quotes.", |a| {
        string(&format::quote_erlang(&a[0].to_string_of_codes().or_no_clause()?, '"', true))
    }),
    Builtin::pure("nl", 0, "A line end.", |_| string("\n")),
    Builtin::pure("char_list", 1, "Whether it is a list of code points.", |a| {
        all_characters(&a[0], |_| true)
    }),
    Builtin::pure("latin1_char_list", 1, "Whether it is a list of bytes.", |a| {
        all_characters(&a[0], |c| c <= 'ÿ')
    }),
    Builtin::pure("deep_char_list", 1, "Whether it is a nested list of code points.", |a| {
        truth(leaves(&a[0])?.all(|leaf| matches!(leaf, Leaf::Item(code) if code.as_code_point().is_some())))
    }),
    Builtin::pure("printable_list", 1, "Whether `~p` shows it as a string.", |a| {
        all_characters(&a[0], format::is_printable_latin1)
    }),
    Builtin::pure("printable_latin1_list", 1, "Whether it is printable Latin-1.", |a| {
        all_characters(&a[0], format::is_printable_latin1)
    }),
    Builtin::pure("printable_unicode_list", 1, "Whether it is printable Unicode.", |a| {
        all_characters(&a[0], format::is_printable)
    }),
];

pub(crate) static LFE_IO: &[Builtin] = &[
    Builtin::pure("format1", 2, "Fills a format with arguments.", |a| string(&format::lfe(&a[0], &a[1])?)),
    Builtin::pure("fwrite1", 2, "The same as `format1`.", |a| string(&format::lfe(&a[0], &a[1])?)),
    Builtin::pure("print1", 1, "A term on one line, to an optional depth.", |a| {
        string(&format::write_lfe(&a[0], depth(a.get(1))?)?)
    })
    .up_to(2),
    Builtin::pure("prettyprint1", 1, "A term laid out; takes a depth, a column and a line length.", |a| {
        let count = |at: usize, default| a.get(at).map_or(Some(default), Term::as_count).or_badarg();
        let (column, width) = (count(2, 0)?, count(3, 80)?);
        reserve(column.max(width), 1)?;
        string(&format::pretty_lfe(&a[0], depth(a.get(1))?, column, width)?)
    })
    .up_to(4),
    Builtin::pure("read_string", 1, "`#(ok forms)` for the forms in a string, or an error.", |a| read(&a[0])),
];

pub(crate) static LFE_LIB: &[Builtin] = &[
    Builtin::pure("is_symb", 1, "Whether it is a symbol.", |a| truth(a[0].as_symbol().is_some())),
    Builtin::pure("is_symb_list", 1, "Whether it is a list of symbols.", |a| {
        truth(format::is_symbol_list(&a[0]))
    }),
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

fn fill(directive: &str, arguments: &[Term]) -> Outcome {
    string(&format::erlang(&Term::string(directive), &Term::list(arguments.iter().cloned()))?)
}

fn depth(given: Option<&Term>) -> Outcome<Depth> {
    given.map_or(Some(WHOLE), Term::as_int).or_badarg()
}

fn all_characters(list: &Term, test: fn(char) -> bool) -> Outcome {
    truth(list.to_string_of_codes().is_some_and(|text| text.chars().all(test)))
}

fn read(text: &Term) -> Outcome {
    let text = text.to_string_of_codes().or_no_clause()?;
    reserve(text.len(), 256)?;
    meter::charge(text.len() * 16);
    Ok(match read_text(&text, &NOTATION) {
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
