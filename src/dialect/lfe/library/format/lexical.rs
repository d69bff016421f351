//! How atoms, strings, bitstrings and the other terms without parts are spelt.

use super::super::erlang::numerals::integer_text;
use super::Style;
use super::outline::Depth;
use crate::dialect::lfe::functions::Named;
use crate::dialect::lfe::notation::{ESCAPES, NOTATION};
use crate::machine::{Outcome, reserve};
use crate::syntax;
use crate::term::{Bits, Term, meter};

pub(crate) const RESERVED_WORDS: &[&str] = &[
    "after", "and", "andalso", "band", "begin", "bnot", "bor", "bsl", "bsr", "bxor", "case", "catch", "cond",
    "div", "end", "fun", "if", "let", "not", "of", "or", "orelse", "receive", "rem", "try", "when", "xor",
];

/// The text of a term that is no list, tuple or map.
pub(super) fn leaf(term: &Term, depth: Depth, style: Style) -> Outcome<String> {
    Ok(match (term, style) {
        (Term::Int(..) | Term::Big(..), _) => integer_text(term, 10)?,
        (Term::Symbol(symbol, _), Style::Erlang { unicode }) => erlang_atom(&symbol.name(), unicode),
        (Term::Bits(bits, _), Style::Erlang { .. }) => {
            format!("<<{}>>", byte_texts(bits, super::outline::less(depth, 1), style)?.join(","))
        }
        (Term::Bits(bits, _), Style::Lfe) => format!("#B({})", byte_texts(bits, depth, style)?.join(" ")),
        (Term::Pid(number), Style::Erlang { .. }) => format!("<0.{number}.0>"),
        _ => Named::of(term).map_or_else(
            || syntax::write(term, &NOTATION),
            |named| {
                if style == Style::Lfe {
                    return syntax::write(
                        &list![atom!("function"), named.module, named.name, Term::count(named.arity)],
                        &NOTATION,
                    );
                }
                let [module, name] = [named.module, named.name].map(|it| erlang_atom(&it.name(), true));
                format!("fun {module}:{name}/{}", named.arity)
            },
        ),
    })
}

/// The numerals of a bitstring's first `count` bytes, or of all if that is negative.
fn byte_texts(bits: &Bits, count: Depth, style: Style) -> Outcome<Vec<String>> {
    let shown = usize::try_from(count).unwrap_or(usize::MAX).min(bits.bytes().len());
    reserve(shown, 64)?;
    meter::charge(shown * 8);
    let numerals = bits.bytes()[..shown].iter().enumerate().map(|(index, byte)| {
        match (bits.bit_length() - index * 8, style) {
            (8.., _) => byte.to_string(),
            (size, Style::Lfe) => format!("({} (size {size}))", byte >> (8 - size)),
            (size, Style::Erlang { .. }) => format!("{}:{size}", byte >> (8 - size)),
        }
    });
    Ok(numerals.chain((shown < bits.bytes().len()).then(|| "...".to_owned())).collect())
}

pub(crate) fn erlang_atom(name: &str, unicode: bool) -> String {
    let is_lower = |c| matches!(c, 'a'..='z' | 'ß'..='ö' | 'ø'..='ÿ');
    let is_name = |c| is_lower(c) || matches!(c, 'A'..='Z' | 'À'..='Ö' | 'Ø'..='Þ' | '0'..='9' | '_' | '@');
    let is_plain = name.starts_with(is_lower) && name.chars().all(is_name) && !RESERVED_WORDS.contains(&name);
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

/// Quotes with the escapes that Erlang and LFE share.
pub(super) fn quote_by_letters(text: &str, quote: char) -> String {
    let mut out = String::new();
    ESCAPES.quote(text, quote, |c, out| out.push(c), &mut out);
    out
}

pub(crate) fn is_printable(c: char) -> bool {
    matches!(c, '\x08'..='\r' | '\x1b' | ' '..='~' | '\u{a0}'..='\u{fffd}' | '\u{10000}'..)
}

pub(crate) fn is_printable_latin1(c: char) -> bool {
    c <= 'ÿ' && is_printable(c)
}
