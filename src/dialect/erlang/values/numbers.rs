//! How large a number may be, what it costs, and its digits.

use dashu_base::BitTest;

use super::arguments::OrRaise;
use crate::machine::{Fault, Outcome};
use crate::term::{Term, meter};

/// The most bits in an integer. Any operation on one this large takes about a second at most.
const MOST_BITS: usize = 1 << 24;

/// Raises `system_limit`, as Erlang does, for an integer of too many bits.
pub(crate) fn reserve_bits(bits: usize) -> Outcome<()> {
    let message =
        || format!("system_limit: the result would have more than {MOST_BITS} bits, the limit for a number");
    if bits > MOST_BITS { Err(Fault::catchable_limit(atom!("system_limit"), message())) } else { Ok(()) }
}

/// Pays for multiplying or dividing integers of these many bits, or for converting between bases.
pub(crate) fn charge_product(bits: usize, other_bits: usize) {
    let (short, long) = (bits.min(other_bits) / 64 + 1, bits.max(other_bits) / 64 + 1);
    meter::charge(long.saturating_mul(short.isqrt()));
}

pub(crate) fn radix(base: i64) -> Outcome<u32> {
    (2..=36).contains(&base).then_some(base as u32).or_badarg()
}

/// An integer's sign and digits, with letters in upper case.
pub(crate) fn integer_text(integer: &Term, base: u32) -> Outcome<String> {
    if let (Term::Int(small, _), 10) = (integer, base) {
        return Ok(small.to_string());
    }
    let value = integer.to_big().or_badarg()?;
    reserve_bits(value.bit_len())?;
    charge_product(value.bit_len(), value.bit_len());
    Ok(value.in_radix(base as _).to_string().to_ascii_uppercase())
}

pub(crate) fn mantissa_and_exponent(float: f64, decimals: usize) -> (String, i64) {
    let text = format!("{float:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned(), exponent.parse().unwrap_or(0))
}
