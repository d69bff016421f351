//! The digits of `~e`, `~f` and `~g`, which round a float's first 21 digits half up.

use crate::dialect::erlang::values::numbers::mantissa_and_exponent;

/// `~f` for a float without its sign.
pub(super) fn fixed(magnitude: f64, decimals: usize) -> String {
    let (digits, exponent) = significant_digits(magnitude);
    let leading_zeros = "0".repeat(usize::try_from(-exponent).unwrap_or(0));
    let whole = usize::try_from(exponent).unwrap_or(0) + 1;
    let mut text = rounded(&(leading_zeros + &digits), whole + decimals);
    text.insert(text.len() - decimals, '.');
    text
}

/// `~e` for a float without its sign, to `precision` digits, at least two.
pub(super) fn exponential(magnitude: f64, precision: usize) -> String {
    let (digits, exponent) = significant_digits(magnitude);
    let digits = rounded(&digits, precision);
    let carry = (digits.len() - precision) as i64;
    format!("{}.{}e{:+}", &digits[..1], &digits[1..precision], exponent + carry)
}

/// `~g` for a float without its sign: fixed from 0.1 up to 10000, if the precision allows.
pub(super) fn general(magnitude: f64, precision: usize) -> String {
    let whole_digits = [1.0, 10.0, 100.0, 1000.0, 10000.0].iter().position(|bound| magnitude < *bound);
    match whole_digits {
        Some(whole) if magnitude >= 0.1 && whole < precision => fixed(magnitude, precision - whole),
        _ => exponential(magnitude, precision.max(2)),
    }
}

fn significant_digits(magnitude: f64) -> (String, i64) {
    let (mantissa, exponent) = mantissa_and_exponent(magnitude, 20);
    (mantissa.replace('.', ""), exponent)
}

/// The first `count` digits, rounded. A carry out of the first makes one more.
fn rounded(digits: &str, count: usize) -> String {
    let mut kept: Vec<u8> = digits.bytes().chain(std::iter::repeat(b'0')).take(count + 1).collect();
    if kept.pop() >= Some(b'5') {
        let nines = kept.iter().rev().take_while(|digit| **digit == b'9').count();
        kept[count - nines..].fill(b'0');
        match (count - nines).checked_sub(1) {
            Some(place) => kept[place] += 1,
            None => kept.insert(0, b'1'),
        }
    }
    kept.into_iter().map(char::from).collect()
}
