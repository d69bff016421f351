//! Arithmetic on integers of any size and on floats.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::dialect::erlang::values::arguments::{OrRaise, badarg, badarith};
use crate::dialect::erlang::values::numbers::{charge_product, reserve_bits};
use crate::machine::{Builtin, OnIntegers, Outcome};
use crate::term::{Numbers, Term, meter};

pub(crate) static OPERATORS: &[Builtin] = &[
    Builtin::pure("+", 2, "The sum.", |a| add(&a[0], &a[1]))
        .on_integers(OnIntegers::Number(i64::checked_add)),
    Builtin::pure("-", 2, "The difference.", |a| subtract(&a[0], &a[1]))
        .on_integers(OnIntegers::Number(i64::checked_sub)),
    Builtin::pure("*", 2, "The product.", |a| multiply(&a[0], &a[1]))
        .on_integers(OnIntegers::Number(i64::checked_mul)),
    Builtin::pure("/", 2, "The quotient, as a float.", |a| divide(&a[0], &a[1])),
    Builtin::pure("+", 1, "The number itself.", |a| multiply(&a[0], &Term::int(1))),
    Builtin::pure("-", 1, "The number with the other sign.", |a| negate(&a[0])),
    Builtin::pure("div", 2, "The integer quotient, rounded towards zero.", |a| {
        division(a, i64::checked_div, |a, b| a / b)
    }),
    Builtin::pure("rem", 2, "The remainder of `div`.", |a| division(a, i64::checked_rem, |a, b| a % b)),
    Builtin::pure("band", 2, "Bitwise and.", |a| bitwise(a, |a, b| a & b, |a, b| a & b)),
    Builtin::pure("bor", 2, "Bitwise or.", |a| bitwise(a, |a, b| a | b, |a, b| a | b)),
    Builtin::pure("bxor", 2, "Bitwise exclusive or.", |a| bitwise(a, |a, b| a ^ b, |a, b| a ^ b)),
    Builtin::pure("bnot", 1, "Bitwise not.", |a| Ok((!integer(&a[0])?).into())),
    Builtin::pure("bsl", 2, "Shifts left.", |a| shift_left(&a[0], &a[1])),
    Builtin::pure("bsr", 2, "Shifts right, keeping the sign.", |a| shift_left(&a[0], &negate(&a[1])?)),
];

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("abs", 1, "The absolute value.", |a| absolute(&a[0])),
    Builtin::pure("float", 1, "The number as a float.", |a| {
        a[0].to_float().filter(|float| float.is_finite()).map(Term::float).or_badarg()
    }),
    Builtin::pure("trunc", 1, "The integer part.", |a| to_integer(&a[0], f64::trunc)),
    Builtin::pure("round", 1, "The nearest integer.", |a| to_integer(&a[0], f64::round)),
    Builtin::pure("floor", 1, "The greatest integer not above.", |a| to_integer(&a[0], f64::floor)),
    Builtin::pure("ceil", 1, "The least integer not below.", |a| to_integer(&a[0], f64::ceil)),
];

pub(crate) fn from_left(operands: &[Term], operator: fn(&Term, &Term) -> Outcome) -> Outcome {
    let (first, rest) = operands.split_first().or_badarg()?;
    rest.iter().try_fold(first.clone(), |result, next| operator(&result, next))
}

#[inline]
pub(crate) fn add(a: &Term, b: &Term) -> Outcome {
    small(a, b, i64::checked_add).map_or_else(|| general(a, b, |a, b| Ok(a + b), |a, b| a + b), Ok)
}

#[inline]
pub(crate) fn subtract(a: &Term, b: &Term) -> Outcome {
    small(a, b, i64::checked_sub).map_or_else(|| general(a, b, |a, b| Ok(a - b), |a, b| a - b), Ok)
}

#[inline]
pub(crate) fn multiply(a: &Term, b: &Term) -> Outcome {
    let big = |a: IBig, b: IBig| {
        reserve_bits(a.bit_len() + b.bit_len())?;
        charge_product(a.bit_len(), b.bit_len());
        Ok(a * b)
    };
    small(a, b, i64::checked_mul).map_or_else(|| general(a, b, big, |a, b| a * b), Ok)
}

pub(crate) fn divide(a: &Term, b: &Term) -> Outcome {
    finite(real(a)? / real(b)?)
}

fn negate(number: &Term) -> Outcome {
    multiply(number, &Term::int(-1))
}

fn absolute(number: &Term) -> Outcome {
    match number {
        _ if !number.is_number() => Err(badarg()),
        _ if number.compare(&Term::int(0), Numbers::ByValue).is_lt() => negate(number),
        _ => Ok(number.clone()),
    }
}

/// The result, if it and both operands are small integers.
#[inline]
fn small(a: &Term, b: &Term, operator: impl Fn(i64, i64) -> Option<i64>) -> Option<Term> {
    operator(a.as_int()?, b.as_int()?).map(Term::int)
}

#[inline(never)]
fn general(a: &Term, b: &Term, big: fn(IBig, IBig) -> Outcome<IBig>, float: fn(f64, f64) -> f64) -> Outcome {
    if a.is_integer() && b.is_integer() {
        Ok(big(integer(a)?, integer(b)?)?.into())
    } else {
        finite(float(real(a)?, real(b)?))
    }
}

#[inline]
fn division(operands: &[Term], quick: fn(i64, i64) -> Option<i64>, big: fn(IBig, IBig) -> IBig) -> Outcome {
    if let Some(result) = small(&operands[0], &operands[1], quick) {
        return Ok(result);
    }
    let (dividend, divisor) = (integer(&operands[0])?, integer(&operands[1])?);
    if divisor.is_zero() {
        return Err(badarith());
    }
    charge_product(dividend.bit_len(), divisor.bit_len());
    Ok(big(dividend, divisor).into())
}

#[inline]
fn bitwise(operands: &[Term], quick: fn(i64, i64) -> i64, big: fn(IBig, IBig) -> IBig) -> Outcome {
    match small(&operands[0], &operands[1], |a, b| Some(quick(a, b))) {
        Some(result) => Ok(result),
        None => Ok(big(integer(&operands[0])?, integer(&operands[1])?).into()),
    }
}

fn shift_left(value: &Term, distance: &Term) -> Outcome {
    let quick = |value: i64, distance: i64| match distance {
        -63..0 => Some(value >> -distance),
        0..64 => i64::try_from(i128::from(value) << distance).ok(),
        _ => None,
    };
    if let Some(result) = small(value, distance, quick) {
        return Ok(result);
    }
    let (value, distance) = (integer(value)?, integer(distance)?);
    let rightwards = distance < IBig::ZERO || value.is_zero();
    let distance = usize::try_from(distance.unsigned_abs()).unwrap_or(usize::MAX);
    if rightwards {
        let distance = distance.min(value.bit_len() + 1);
        return Ok((value >> distance).into());
    }
    reserve_bits(value.bit_len().saturating_add(distance))?;
    Ok((value << distance).into())
}

fn to_integer(number: &Term, round: fn(f64) -> f64) -> Outcome {
    match number {
        Term::Float(float, _) if float.abs() < 1e18 => Ok(Term::int(round(*float) as i64)),
        Term::Float(whole, _) => RBig::try_from(*whole).ok().map(Term::from).or_badarg(),
        _ => number.is_integer().then(|| number.clone()).or_badarg(),
    }
}

fn integer(term: &Term) -> Outcome<IBig> {
    let value = term.to_big().ok_or_else(badarith)?;
    meter::charge(value.bit_len() / 64);
    Ok(value)
}

fn real(term: &Term) -> Outcome<f64> {
    term.to_float().filter(|float| float.is_finite()).ok_or_else(badarith)
}

/// Erlang has neither infinities nor NaN.
pub(crate) fn finite(float: f64) -> Outcome {
    if float.is_finite() { Ok(Term::float(float)) } else { Err(badarith()) }
}
