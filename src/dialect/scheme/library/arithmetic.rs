//! Arithmetic and comparison on all kinds of numbers.

use std::cmp::Ordering;

use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::arguments::{chained, truth};
use super::error::{error, error_of, expected};
use crate::machine::{Builtin, Fault, OnIntegers, Outcome};
use crate::term::{Numbers, Term, meter};

/// The largest exact number, in bits: about five million digits.
const MOST_BITS: usize = 1 << 24;

/// Finding a common divisor takes quadratic time, so it has a lower limit, on the smaller number.
const MOST_REDUCED_BITS: usize = 1 << 20;

const ZERO: Term = Term::int(0);
const ONE: Term = Term::int(1);

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("+", 0, "The sum.", |args| match args {
        [a, b] => add(a, b),
        [first, rest @ ..] => fold(first, rest, add),
        [] => Ok(ZERO),
    })
    .or_more()
    .on_integers(OnIntegers::Number(i64::checked_add)),
    Builtin::pure("-", 1, "The first minus the others, or the negation of one.", |args| match args {
        [a, b] => subtract(a, b),
        [only] => negate(only),
        _ => fold(&args[0], &args[1..], subtract),
    })
    .or_more()
    .on_integers(OnIntegers::Number(i64::checked_sub)),
    Builtin::pure("*", 0, "The product.", |args| {
        args.split_first().map_or(Ok(ONE), |(a, rest)| fold(a, rest, multiply))
    })
    .or_more()
    .on_integers(OnIntegers::Number(i64::checked_mul)),
    Builtin::pure("/", 1, "The first divided by the others, or the reciprocal of one.", |args| match args {
        [only] => divide(&ONE, only),
        _ => fold(&args[0], &args[1..], divide),
    })
    .or_more(),
    Builtin::pure("=", 1, "Whether the numbers are equal.", |args| ordered(args, Ordering::is_eq))
        .or_more()
        .on_integers(OnIntegers::Bool(i64::eq)),
    Builtin::pure("<", 1, "Whether they increase.", |args| ordered(args, Ordering::is_lt))
        .or_more()
        .on_integers(OnIntegers::Bool(i64::lt)),
    Builtin::pure(">", 1, "Whether they decrease.", |args| ordered(args, Ordering::is_gt))
        .or_more()
        .on_integers(OnIntegers::Bool(i64::gt)),
    Builtin::pure("<=", 1, "Whether they never decrease.", |args| ordered(args, Ordering::is_le))
        .or_more()
        .on_integers(OnIntegers::Bool(i64::le)),
    Builtin::pure(">=", 1, "Whether they never increase.", |args| ordered(args, Ordering::is_ge))
        .or_more()
        .on_integers(OnIntegers::Bool(i64::ge)),
    Builtin::pure("zero?", 1, "Whether it is zero.", |args| truth(sign(&args[0])? == Some(Ordering::Equal))),
    Builtin::pure("positive?", 1, "Whether it is above zero.", |args| {
        truth(sign(&args[0])? == Some(Ordering::Greater))
    }),
    Builtin::pure("negative?", 1, "Whether it is below zero.", |args| {
        truth(sign(&args[0])? == Some(Ordering::Less))
    }),
    Builtin::pure("max", 1, "The largest; inexact if any is.", |args| extreme(args, Ordering::Greater))
        .or_more(),
    Builtin::pure("min", 1, "The smallest; inexact if any is.", |args| extreme(args, Ordering::Less))
        .or_more(),
    Builtin::pure("abs", 1, "The absolute value.", |args| absolute(&args[0])),
    Builtin::pure("magnitude", 1, "The absolute value.", |args| absolute(&args[0])),
    Builtin::pure("square", 1, "The number times itself.", |args| multiply(&args[0], &args[0])),
    Builtin::pure("1+", 1, "The number plus one.", |args| add(&args[0], &ONE)),
    Builtin::pure("1-", 1, "The number minus one.", |args| subtract(&args[0], &ONE)),
    Builtin::pure("expt", 2, "The first to the power of the second.", |args| power(&args[0], &args[1])),
];

pub(super) fn number(value: &Term) -> Outcome<&Term> {
    if value.is_number() { Ok(value) } else { Err(expected("a number", value)) }
}

pub(super) fn float(value: &Term) -> Outcome<f64> {
    value.to_float().ok_or_else(|| expected("a number", value))
}

pub(super) fn is_float(value: &Term) -> bool {
    matches!(value, Term::Float(..))
}

pub(super) fn division_by_zero() -> Fault {
    error_of(sym!("numerical-overflow"), "division by zero", [])
}

/// A float for a result that only a complex number could be is refused.
pub(super) fn real(result: f64, args: &[Term]) -> Outcome {
    match args.first() {
        Some(first) if result.is_nan() && args.iter().all(|it| it.to_float().is_some_and(f64::is_finite)) => {
            Err(error("complex numbers are not supported, so there is no result for", [first]))
        }
        _ => Ok(Term::float(result)),
    }
}

pub(super) fn bits(value: &Term) -> usize {
    match value {
        Term::Int(value, _) => value.unsigned_abs().bit_len(),
        Term::Big(value, _) => value.bit_len(),
        Term::Ratio(value, _) => value.numerator().bit_len() + value.denominator().bit_len(),
        _ => 0,
    }
}

/// Pays for multiplying or dividing numbers of these sizes, or refuses the result as too large.
pub(super) fn pay(a_bits: usize, b_bits: usize) -> Outcome<()> {
    if a_bits.saturating_add(b_bits) > MOST_BITS {
        return Err(Fault::limit(format!(
            "the result would have more than {MOST_BITS} bits, the limit for a number"
        )));
    }
    meter::charge((a_bits.max(b_bits) / 64 + 1) * (a_bits.min(b_bits) / 64 + 1).isqrt());
    Ok(())
}

/// Pays for the greatest common divisor of numbers of these sizes, which any new fraction needs.
pub(super) fn pay_for_divisor(a_bits: usize, b_bits: usize) -> Outcome<()> {
    if a_bits.min(b_bits) > MOST_REDUCED_BITS {
        return Err(Fault::limit(format!(
            "both numbers have more than {MOST_REDUCED_BITS} bits, the limit for a fraction or a common divisor"
        )));
    }
    meter::charge((a_bits / 64) * (b_bits / 64));
    pay(a_bits, b_bits)
}

fn fold(first: &Term, rest: &[Term], operation: fn(&Term, &Term) -> Outcome) -> Outcome {
    rest.iter().try_fold(number(first)?.clone(), |result, next| operation(&result, next))
}

/// An operation in the narrowest kind of number that holds both operands.
fn widened(
    (a, b): (&Term, &Term),
    on_integers: fn(IBig, IBig) -> Term,
    on_fractions: fn(RBig, RBig) -> RBig,
    on_floats: fn(f64, f64) -> f64,
) -> Outcome {
    if is_float(number(a)?) | is_float(number(b)?) {
        return Ok(Term::float(on_floats(float(a)?, float(b)?)));
    }
    if let (Some(a), Some(b)) = (a.to_big(), b.to_big()) {
        return Ok(on_integers(a, b));
    }
    pay_for_divisor(bits(a), bits(b))?;
    Ok(on_fractions(a.to_ratio().unwrap_or_default(), b.to_ratio().unwrap_or_default()).into())
}

#[inline]
fn small(a: &Term, b: &Term, operation: impl Fn(i64, i64) -> Option<i64>) -> Option<Term> {
    operation(a.as_int()?, b.as_int()?).map(Term::int)
}

#[inline]
pub(super) fn add(a: &Term, b: &Term) -> Outcome {
    let wide = || widened((a, b), |a, b| (a + b).into(), |a, b| a + b, |a, b| a + b);
    small(a, b, i64::checked_add).map_or_else(wide, Ok)
}

#[inline]
fn subtract(a: &Term, b: &Term) -> Outcome {
    let wide = || widened((a, b), |a, b| (a - b).into(), |a, b| a - b, |a, b| a - b);
    small(a, b, i64::checked_sub).map_or_else(wide, Ok)
}

pub(super) fn multiply(a: &Term, b: &Term) -> Outcome {
    let wide = || {
        pay(bits(a), bits(b))?;
        widened((a, b), |a, b| (a * b).into(), |a, b| a * b, |a, b| a * b)
    };
    small(a, b, i64::checked_mul).map_or_else(wide, Ok)
}

fn divide(a: &Term, b: &Term) -> Outcome {
    if b.as_int() == Some(0) {
        return number(a).and(Err(division_by_zero()));
    }
    pay_for_divisor(bits(a), bits(b))?;
    widened((a, b), |a, b| RBig::from_parts_signed(a, b).into(), |a, b| a / b, |a, b| a / b)
}

fn negate(value: &Term) -> Outcome {
    if let Term::Float(value, _) = value { Ok(Term::float(-value)) } else { subtract(&ZERO, value) }
}

fn absolute(value: &Term) -> Outcome {
    match value {
        Term::Float(value, _) => Ok(Term::float(value.abs())),
        _ if sign(value)? == Some(Ordering::Less) => negate(value),
        _ => Ok(value.clone()),
    }
}

/// `None` if either is not a number in the sense of `+nan.0`.
fn order(a: &Term, b: &Term) -> Option<Ordering> {
    let is_nan = |value: &Term| matches!(value, Term::Float(it, _) if it.is_nan());
    (!is_nan(a) && !is_nan(b)).then(|| a.compare(b, Numbers::ByValue))
}

fn sign(value: &Term) -> Outcome<Option<Ordering>> {
    Ok(order(number(value)?, &ZERO))
}

#[inline]
fn ordered(args: &[Term], holds: impl Fn(Ordering) -> bool) -> Outcome {
    match args {
        [Term::Int(a, _), Term::Int(b, _)] => truth(holds(a.cmp(b))),
        _ => chained(args, number, |a, b| order(a, b).is_some_and(&holds)),
    }
}

fn extreme(args: &[Term], wanted: Ordering) -> Outcome {
    let mut best = number(&args[0])?;
    for next in &args[1..] {
        match order(number(next)?, best) {
            Some(order) if order == wanted => best = next,
            Some(_) => {}
            None => return Ok(Term::float(f64::NAN)),
        }
    }
    if args.iter().any(is_float) { float(best).map(Term::float) } else { Ok(best.clone()) }
}

fn power(base: &Term, exponent: &Term) -> Outcome {
    let (Some(exact), Some(whole)) = (number(base)?.to_ratio(), number(exponent)?.to_big()) else {
        let times = exponent.to_float().filter(|it| it.fract() == 0.0 && it.abs() < 1e15);
        return match (base, times) {
            _ if exponent.as_int() == Some(0) && float(base)? != 0.0 => Ok(ONE),
            (Term::Float(base, _), Some(times)) => Ok(Term::float(by_squaring(*base, times as i64))),
            _ => real(float(base)?.powf(float(exponent)?), &[base.clone(), exponent.clone()]),
        };
    };
    let magnitude = dashu_base::UnsignedAbs::unsigned_abs(&whole);
    let times = match base.as_int() {
        Some(-1..=1) if !magnitude.is_zero() => 2 - usize::from(magnitude.bit(0)),
        _ => usize::try_from(&magnitude).unwrap_or(usize::MAX),
    };
    let half = bits(base).saturating_sub(1).saturating_mul(times) / 2;
    pay(half, half)?;
    let result = Term::from(exact.pow(times as _));
    // The estimate is too low for a base that is no power of two.
    pay(bits(&result), 0)?;
    if whole < IBig::ZERO { divide(&ONE, &result) } else { Ok(result) }
}

/// A whole power with the roundings that Guile makes, which show in the last digits.
fn by_squaring(base: f64, exponent: i64) -> f64 {
    let mut factor = if exponent < 0 { base.recip() } else { base };
    let (mut result, mut rest) = (1.0, exponent.unsigned_abs());
    while rest > 0 {
        if rest % 2 == 1 {
            result *= factor;
        }
        (factor, rest) = (factor * factor, rest / 2);
    }
    result
}
