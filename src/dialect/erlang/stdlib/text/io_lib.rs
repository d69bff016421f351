//! The `io_lib` module: terms as text.

use crate::dialect::erlang::format;
use crate::dialect::erlang::format::lexical::{is_printable, is_printable_latin1};
use crate::dialect::erlang::syntax::spelling::{erlang_atom, quote_erlang};
use crate::dialect::erlang::values::arguments::{OrRaise, truth};
use crate::dialect::erlang::values::chardata::{Leaf, leaves, string};
use crate::machine::{Builtin, Outcome};
use crate::term::Term;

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
        string(&erlang_atom(&a[0].as_name().or_badarg()?, true))
    }),
    Builtin::pure("write_string", 1, "A string in quotes.", |a| {
        string(&quote_erlang(&a[0].to_string_of_codes().or_no_clause()?, '"', true))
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
        all_characters(&a[0], is_printable_latin1)
    }),
    Builtin::pure("printable_latin1_list", 1, "Whether it is printable Latin-1.", |a| {
        all_characters(&a[0], is_printable_latin1)
    }),
    Builtin::pure("printable_unicode_list", 1, "Whether it is printable Unicode.", |a| {
        all_characters(&a[0], is_printable)
    }),
];

fn fill(directive: &str, arguments: &[Term]) -> Outcome {
    string(&format::erlang(&Term::string(directive), &Term::list(arguments.iter().cloned()))?)
}

fn all_characters(list: &Term, test: fn(char) -> bool) -> Outcome {
    truth(list.to_string_of_codes().is_some_and(|text| text.chars().all(test)))
}
