//! Characters.

use super::arguments::{chained, character, or_false, truth};
use super::error::expected;
use crate::machine::{Builtin, Outcome};
use crate::term::Term;

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("char?", 1, "Whether it is a character.", |args| truth(matches!(args[0], Term::Char(..)))),
    Builtin::pure("char->integer", 1, "The code point.", |args| {
        Ok(Term::int(u32::from(character(&args[0])?).into()))
    }),
    Builtin::pure("integer->char", 1, "The character with this code point.", |args| {
        args[0].as_code_point().map(Term::char).ok_or_else(|| expected("a code point", &args[0]))
    }),
    Builtin::pure("char=?", 1, "Whether they are equal.", |args| chained(args, character, char::eq))
        .or_more(),
    Builtin::pure("char<?", 1, "Whether they increase.", |args| chained(args, character, char::lt)).or_more(),
    Builtin::pure("char>?", 1, "Whether they decrease.", |args| chained(args, character, char::gt)).or_more(),
    Builtin::pure("char<=?", 1, "Whether they never decrease.", |args| chained(args, character, char::le))
        .or_more(),
    Builtin::pure("char>=?", 1, "Whether they never increase.", |args| chained(args, character, char::ge))
        .or_more(),
    Builtin::pure("char-ci=?", 1, "`char=?` in any case.", |args| chained(args, lower, char::eq)).or_more(),
    Builtin::pure("char-ci<?", 1, "`char<?` in any case.", |args| chained(args, lower, char::lt)).or_more(),
    Builtin::pure("char-ci>?", 1, "`char>?` in any case.", |args| chained(args, lower, char::gt)).or_more(),
    Builtin::pure("char-ci<=?", 1, "`char<=?` in any case.", |args| chained(args, lower, char::le)).or_more(),
    Builtin::pure("char-ci>=?", 1, "`char>=?` in any case.", |args| chained(args, lower, char::ge)).or_more(),
    Builtin::pure("char-alphabetic?", 1, "Whether it is a letter.", |args| {
        truth(character(&args[0])?.is_alphabetic())
    }),
    Builtin::pure("char-numeric?", 1, "Whether it is a digit.", |args| {
        truth(character(&args[0])?.is_numeric())
    }),
    Builtin::pure("char-whitespace?", 1, "Whether it is white space.", |args| {
        truth(character(&args[0])?.is_whitespace())
    }),
    Builtin::pure("char-upper-case?", 1, "Whether it is a capital.", |args| {
        truth(character(&args[0])?.is_uppercase())
    }),
    Builtin::pure("char-lower-case?", 1, "Whether it is a small letter.", |args| {
        truth(character(&args[0])?.is_lowercase())
    }),
    Builtin::pure("digit-value", 1, "The value of a digit from 0 to 9, or `#f`.", |args| {
        or_false(character(&args[0])?.to_digit(10).map(|digit| Term::int(digit.into())))
    }),
    Builtin::pure("char-upcase", 1, "In upper case.", |args| {
        recased(&args[0], char::to_uppercase).map(Term::char)
    }),
    Builtin::pure("char-downcase", 1, "In lower case.", |args| lower(&args[0]).map(Term::char)),
    Builtin::pure("char-foldcase", 1, "In lower case.", |args| lower(&args[0]).map(Term::char)),
];

/// A character whose other case is several characters stays as it is.
fn recased<I: ExactSizeIterator<Item = char>>(value: &Term, change: fn(char) -> I) -> Outcome<char> {
    let original = character(value)?;
    Ok(Some(change(original))
        .filter(|changed| changed.len() == 1)
        .and_then(|mut it| it.next())
        .unwrap_or(original))
}

fn lower(value: &Term) -> Outcome<char> {
    recased(value, char::to_lowercase)
}
