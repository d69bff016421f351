//! How atoms, strings, bitstrings and the other terms without parts are spelt.

use super::outline::{Depth, less};
use crate::dialect::erlang::syntax::spelling::erlang_atom;
use crate::dialect::erlang::values::function::Named;
use crate::dialect::erlang::values::numbers::integer_text;
use crate::machine::{Outcome, reserve};
use crate::syntax::float_text;
use crate::term::{Bits, Object, Term, meter};

/// The text of a term that is no list, tuple or map. Without `unicode`, characters above 255 are escaped.
pub(super) fn leaf(term: &Term, depth: Depth, unicode: bool) -> Outcome<String> {
    Ok(match (term, Named::of(term)) {
        (_, Some(Named { id, .. })) => {
            let [module, name] = [id.module, id.name].map(|it| erlang_atom(&it.name(), true));
            format!("fun {module}:{name}/{}", id.arity)
        }
        (Term::Int(..) | Term::Big(..), _) => integer_text(term, 10)?,
        (Term::Float(value, _), _) => float_text::erlang(*value),
        (Term::Symbol(symbol, _), _) => erlang_atom(&symbol.name(), unicode),
        (Term::Bits(bits, _), _) => {
            format!(
                "<<{}>>",
                byte_texts(bits, less(depth, 1), |value, size| format!("{value}:{size}"))?.join(",")
            )
        }
        (Term::Pid(number), _) => format!("<0.{number}.0>"),
        (Term::Reference(number), _) => format!("#Ref<0.0.0.{number}>"),
        (Term::Object(object), _) => object_text(&***object),
        _ => "[]".into(),
    })
}

/// The numerals of a bitstring's first `count` bytes, or of all if that is negative.
/// `partial` writes the value and size of a last byte that is not whole.
pub(crate) fn byte_texts(
    bits: &Bits,
    count: Depth,
    partial: fn(u8, usize) -> String,
) -> Outcome<Vec<String>> {
    let shown = usize::try_from(count).unwrap_or(usize::MAX).min(bits.bytes().len());
    reserve(shown, 64)?;
    meter::charge(shown * 8);
    let numerals =
        bits.bytes()[..shown].iter().enumerate().map(|(index, byte)| match bits.bit_length() - index * 8 {
            8.. => byte.to_string(),
            size => partial(byte >> (8 - size), size),
        });
    Ok(numerals.chain((shown < bits.bytes().len()).then(|| "...".to_owned())).collect())
}

pub(crate) fn object_text(object: &dyn Object) -> String {
    match (object.kind(), object.label()) {
        ("procedure" | "function", label) => format!("#Fun<{}>", label.as_deref().unwrap_or("lambda")),
        (kind, Some(label)) => format!("#<{kind} {label}>"),
        (kind, None) => format!("#<{kind}>"),
    }
}

pub(crate) fn is_printable(c: char) -> bool {
    matches!(c, '\x08'..='\r' | '\x1b' | ' '..='~' | '\u{a0}'..='\u{fffd}' | '\u{10000}'..)
}

pub(crate) fn is_printable_latin1(c: char) -> bool {
    c <= 'ÿ' && is_printable(c)
}
