//! How atoms and strings are written.

use super::scanner::{is_in_name, is_lower};
use crate::syntax::escape::Escapes;

pub(crate) const RESERVED_WORDS: &[&str] = &[
    "after", "and", "andalso", "band", "begin", "bnot", "bor", "bsl", "bsr", "bxor", "case", "catch", "cond",
    "div", "end", "fun", "if", "let", "not", "of", "or", "orelse", "receive", "rem", "try", "when", "xor",
];

pub(crate) const ESCAPES: Escapes = Escapes(&[
    ('b', '\u{8}'),
    ('t', '\t'),
    ('n', '\n'),
    ('v', '\u{b}'),
    ('f', '\u{c}'),
    ('r', '\r'),
    ('e', '\u{1b}'),
    ('s', ' '),
    ('d', '\u{7f}'),
]);

pub(crate) fn erlang_atom(name: &str, unicode: bool) -> String {
    let is_plain =
        name.starts_with(is_lower) && name.chars().all(is_in_name) && !RESERVED_WORDS.contains(&name);
    if is_plain { name.to_owned() } else { quote_erlang(name, '\'', unicode) }
}

pub(crate) fn quote_erlang(text: &str, quote: char, unicode: bool) -> String {
    let escaped = |c| match u32::from(c) {
        code @ (..0x20 | 0x80..0xa0) => format!("\\{code:03o}"),
        code @ 0x100.. if !unicode => format!("\\x{{{code:X}}}"),
        _ => String::from(c),
    };
    quote_by_letters(text, quote).chars().map(escaped).collect()
}

/// Quotes with only the escapes that are one letter.
pub(crate) fn quote_by_letters(text: &str, quote: char) -> String {
    let mut out = String::new();
    ESCAPES.quote(text, quote, |c, out| out.push(c), &mut out);
    out
}
