//! Numbers to and from text.

use dashu_int::IBig;

use crate::dialect::erlang::values::arguments::{OrRaise, badarg, bytes, fields, option_list};
use crate::dialect::erlang::values::chardata::{binary, string};
use crate::dialect::erlang::values::numbers::{
    charge_product, integer_text, mantissa_and_exponent, radix, reserve_bits,
};
use crate::machine::{Builtin, Outcome};
use crate::syntax::float_text;
use crate::term::Term;

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("integer_to_list", 1, "An integer's digits, in base 10 or another.", |a| {
        string(&integer_text(&a[0], base(a.get(1))?)?)
    })
    .up_to(2),
    Builtin::pure("integer_to_binary", 1, "An integer's digits as a binary.", |a| {
        integer_text(&a[0], base(a.get(1))?).map(binary)
    })
    .up_to(2),
    Builtin::pure("list_to_integer", 1, "The integer with these digits, in base 10 or another.", |a| {
        parse_integer(&a[0].to_string_of_codes().or_badarg()?, base(a.get(1))?)
    })
    .up_to(2),
    Builtin::pure("binary_to_integer", 1, "The integer that a binary spells.", |a| {
        parse_integer(spelling(&a[0])?, base(a.get(1))?)
    })
    .up_to(2),
    Builtin::pure(
        "float_to_list",
        1,
        "A float's digits; takes `decimals`, `compact`, `scientific`, `short`.",
        |a| string(&float_with_options(&a[0], a.get(1))?),
    )
    .up_to(2),
    Builtin::pure("float_to_binary", 1, "A float's digits as a binary.", |a| {
        float_with_options(&a[0], a.get(1)).map(binary)
    })
    .up_to(2),
    Builtin::pure("list_to_float", 1, "The float with these digits.", |a| {
        a[0].to_string_of_codes().and_then(|text| parse_float(&text)).or_badarg()
    }),
    Builtin::pure("binary_to_float", 1, "The float that a binary spells.", |a| {
        parse_float(spelling(&a[0])?).or_badarg()
    }),
];

fn spelling(binary: &Term) -> Outcome<&str> {
    str::from_utf8(bytes(binary)?).ok().or_badarg()
}

fn base(given: Option<&Term>) -> Outcome<u32> {
    radix(given.map_or(Some(10), Term::as_int).or_badarg()?)
}

pub(crate) fn parse_integer(text: &str, base: u32) -> Outcome {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !digits.chars().all(|digit| digit.is_digit(base)) {
        return Err(badarg());
    }
    let bits = digits.len() * base.ilog2() as usize;
    reserve_bits(bits)?;
    charge_product(bits, bits);
    IBig::from_str_radix(text, base as _).ok().map(Term::from).or_badarg()
}

/// The length of the signed digits that a text starts with, if it does.
pub(crate) fn integer_prefix(text: &str) -> Option<usize> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    (rest.len() < unsigned.len()).then_some(text.len() - rest.len())
}

/// The length of the float that a text starts with, if it does. It needs digits around its point.
pub(crate) fn float_prefix(text: &str) -> Option<usize> {
    let whole = integer_prefix(text)?;
    let fraction = text[whole..].strip_prefix('.').filter(|rest| !rest.starts_with(['+', '-']))?;
    let end = whole + 1 + integer_prefix(fraction)?;
    let exponent = text[end..].strip_prefix(['e', 'E']).and_then(integer_prefix);
    Some(end + exponent.map_or(0, |digits| digits + 1))
}

pub(crate) fn parse_float(text: &str) -> Option<Term> {
    let float: f64 = text.parse().ok()?;
    (float_prefix(text)? == text.len() && float.is_finite()).then_some(Term::float(float))
}

fn float_with_options(number: &Term, options: Option<&Term>) -> Outcome<String> {
    let Term::Float(float, _) = *number else { return Err(badarg()) };
    let (mut text, mut compact) = (scientific(float, 20), false);
    for option in option_list(options)? {
        match fields(&option) {
            Some([key, Term::Int(count @ 0..=253, _)]) if key.is("decimals") => {
                text = decimals(float, *count as usize);
            }
            Some([key, Term::Int(count @ 0..=249, _)]) if key.is("scientific") => {
                text = scientific(float, *count as usize);
            }
            _ if option.is("short") => text = float_text::erlang(float),
            _ if option.is("compact") => compact = true,
            _ => return Err(badarg()),
        }
    }
    if compact && text.contains('.') && !text.contains('e') {
        text.truncate(text.trim_end_matches('0').len());
        text.extend(text.ends_with('.').then_some('0'));
    }
    Ok(text)
}

/// As C's `%e`: the exponent has a sign and at least two digits.
pub(crate) fn scientific(float: f64, decimals: usize) -> String {
    let (mantissa, exponent) = mantissa_and_exponent(float, decimals);
    format!("{mantissa}e{exponent:+03}")
}

/// Erlang rounds the scaled fraction half away from zero, where Rust rounds the exact value.
fn decimals(float: f64, count: usize) -> String {
    if count > 18 || float.abs() > (1_u64 << 53) as f64 {
        return format!("{float:.count$}");
    }
    let scale = 10_u64.pow(count as u32);
    let fraction = (float.abs().fract() * scale as f64).round() as u64;
    let whole = float.abs() as u64 + fraction / scale;
    let sign = if float.is_sign_negative() { "-" } else { "" };
    if count == 0 { format!("{sign}{whole}") } else { format!("{sign}{whole}.{:0count$}", fraction % scale) }
}
