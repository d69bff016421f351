//! Exactness, rounding, the functions of `(scheme inexact)`, and numbers as text.

use dashu_base::{BitTest, SquareRoot};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::super::notation::{NOTATION, parse_number};
use super::arguments::{or_false, text, truth};
use super::arithmetic::{bits, float, is_float, number, pay, pay_for_divisor, real};
use super::error::expected;
use crate::machine::{Builtin, Outcome};
use crate::syntax::write;
use crate::term::Term;

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("number?", 1, "Whether it is a number.", |args| truth(args[0].is_number())),
    Builtin::pure("complex?", 1, "The same as `number?`: all numbers are real.", |args| {
        truth(args[0].is_number())
    }),
    Builtin::pure("real?", 1, "The same as `number?`.", |args| truth(args[0].is_number())),
    Builtin::pure("rational?", 1, "Whether it is a finite number.", |args| truth(exact(&args[0]).is_ok())),
    Builtin::pure("exact?", 1, "Whether it is an integer or a fraction.", |args| {
        truth(!is_float(number(&args[0])?))
    }),
    Builtin::pure("inexact?", 1, "Whether it is a float.", |args| truth(is_float(number(&args[0])?))),
    Builtin::pure("finite?", 1, "Whether it is neither infinite nor `+nan.0`.", |args| {
        truth(exact(number(&args[0])?).is_ok())
    }),
    Builtin::pure("infinite?", 1, "Whether it is `+inf.0` or `-inf.0`.", |args| {
        truth(float(&args[0])?.is_infinite() && is_float(&args[0]))
    }),
    Builtin::pure("nan?", 1, "Whether it is `+nan.0`.", |args| truth(float(&args[0])?.is_nan())),
    Builtin::pure("exact", 1, "The same value as an exact number.", |args| Ok(exact(&args[0])?.into())),
    Builtin::pure("inexact", 1, "The nearest float.", |args| float(&args[0]).map(Term::float)),
    Builtin::pure("inexact->exact", 1, "The same as `exact`.", |args| Ok(exact(&args[0])?.into())),
    Builtin::pure("exact->inexact", 1, "The same as `inexact`.", |args| float(&args[0]).map(Term::float)),
    Builtin::pure("numerator", 1, "The numerator in lowest terms.", |args| {
        exactly(args, |it| it.numerator().clone().into())
    }),
    Builtin::pure("denominator", 1, "The denominator in lowest terms.", |args| {
        exactly(args, |it| it.denominator().clone().into())
    }),
    Builtin::pure("floor", 1, "Rounded down.", |args| rounded(&args[0], f64::floor, RBig::floor)),
    Builtin::pure("ceiling", 1, "Rounded up.", |args| rounded(&args[0], f64::ceil, RBig::ceil)),
    Builtin::pure("truncate", 1, "Rounded towards zero.", |args| rounded(&args[0], f64::trunc, RBig::trunc)),
    Builtin::pure("round", 1, "Rounded to the nearest, and to even from halfway.", |args| {
        rounded(&args[0], f64::round_ties_even, round_to_even)
    }),
    Builtin::pure("rationalize", 2, "The simplest fraction within the second of the first.", |args| {
        pay_for_divisor(bits(&args[0]) * 16, bits(&args[1]) * 16)?;
        let margin = dashu_base::Abs::abs(exact(&args[1])?);
        exactly(args, |it| simplest(&it - &margin, &it + &margin))
    }),
    Builtin::pure("sqrt", 1, "The square root; exact if it can be.", |args| {
        pay(bits(&args[0]) / 2, bits(&args[0]) / 2)?;
        let root = exact_root(&args[0])
            .or_else(|| Some(Term::float(beyond_floats(&args[0])?.sqrt().to_f64().value())));
        root.map_or_else(|| real(float(&args[0])?.sqrt(), args), Ok)
    }),
    Builtin::pure("exp", 1, "e to this power.", |args| real(float(&args[0])?.exp(), args)),
    Builtin::pure("log", 1, "The natural logarithm, or that to the given base.", |args| {
        real(logarithm(&args[0])? / args.get(1).map_or(Ok(1.0), logarithm)?, &args[..1])
    })
    .up_to(2),
    Builtin::pure("sin", 1, "The sine.", |args| trigonometric(args, f64::sin, (0, 0))),
    Builtin::pure("cos", 1, "The cosine.", |args| trigonometric(args, f64::cos, (0, 1))),
    Builtin::pure("tan", 1, "The tangent.", |args| trigonometric(args, f64::tan, (0, 0))),
    Builtin::pure("asin", 1, "The inverse sine.", |args| trigonometric(args, f64::asin, (0, 0))),
    Builtin::pure("acos", 1, "The inverse cosine.", |args| trigonometric(args, f64::acos, (1, 0))),
    Builtin::pure(
        "atan",
        1,
        "The inverse tangent, or the angle of the point (x, y) given y and x.",
        |args| match args {
            [y, x] => Ok(Term::float(float(y)?.atan2(float(x)?))),
            _ => trigonometric(args, f64::atan, (0, 0)),
        },
    )
    .up_to(2),
    Builtin::pure("number->string", 1, "The number as text, in an optional radix.", |args| {
        spell(number(&args[0])?, radix(args.get(1))?).map(Term::text)
    })
    .up_to(2),
    Builtin::reading(
        "string->number",
        1,
        "The number that the text spells in an optional radix, or `#f`.",
        |machine, args| {
            let (text, radix) = (text(machine, &args[0])?, radix(args.get(1))?);
            pay_for_reading(&text, radix)?;
            or_false(parse_number(&text, radix))
        },
    )
    .up_to(2),
];

fn exact(value: &Term) -> Outcome<RBig> {
    let exact =
        if let Term::Float(float, _) = value { RBig::try_from(*float).ok() } else { value.to_ratio() };
    exact.ok_or_else(|| expected("a finite number", value))
}

/// Works on the first argument's exact value; the result is a float if any argument is one.
fn exactly(args: &[Term], operation: impl Fn(RBig) -> RBig) -> Outcome {
    let result = operation(exact(&args[0])?).into();
    if args.iter().any(is_float) { float(&result).map(Term::float) } else { Ok(result) }
}

fn rounded(value: &Term, on_float: fn(f64) -> f64, on_fraction: fn(&RBig) -> IBig) -> Outcome {
    Ok(match number(value)? {
        Term::Float(value, _) => Term::float(on_float(*value)),
        Term::Ratio(value, _) => on_fraction(value).into(),
        integer => integer.clone(),
    })
}

fn round_to_even(fraction: &RBig) -> IBig {
    if *fraction.denominator() != UBig::from(2_u8) {
        return fraction.round();
    }
    let below = fraction.floor();
    if &below % 2_i8 == 0 { below } else { below + 1 }
}

/// The fraction with the least denominator from `low` to `high`, both included.
fn simplest(low: RBig, high: RBig) -> RBig {
    let inside = RBig::simplest_in(low.clone(), high.clone());
    let size = |it: &RBig| (it.denominator().clone(), dashu_base::UnsignedAbs::unsigned_abs(it.numerator()));
    [inside, low, high].into_iter().min_by_key(size).unwrap_or_default()
}

fn exact_root(value: &Term) -> Option<Term> {
    let (numerator, denominator) = value.to_ratio()?.into_parts();
    let root = |square: UBig| Some(square.sqrt()).filter(|root| root.sqr() == square);
    Some(RBig::from_parts(root(UBig::try_from(numerator).ok()?)?.into(), root(denominator)?).into())
}

/// A positive integer that no float can hold.
fn beyond_floats(value: &Term) -> Option<UBig> {
    UBig::try_from(value.to_big()?).ok().filter(|it| it.bit_len() >= f64::MAX_EXP as usize)
}

fn logarithm(value: &Term) -> Outcome<f64> {
    let Some(huge) = beyond_floats(value) else { return float(value).map(f64::ln) };
    let (length, kept) = (huge.bit_len(), f64::MANTISSA_DIGITS as usize);
    let fraction = (huge >> (length - kept)).to_f64().value() / (1_u64 << kept) as f64;
    Ok(fraction.ln() + length as f64 * std::f64::consts::LN_2)
}

/// `known` is the one exact argument that has an exact result, and that result.
fn trigonometric(args: &[Term], function: fn(f64) -> f64, known: (i64, i64)) -> Outcome {
    if args[0].as_int() == Some(known.0) {
        Ok(Term::int(known.1))
    } else {
        real(function(float(&args[0])?), args)
    }
}

fn radix(value: Option<&Term>) -> Outcome<u32> {
    let Some(value) = value else { return Ok(10) };
    let radix = value.as_int().filter(|it| (2..=36).contains(it));
    radix.map(|it| it as u32).ok_or_else(|| expected("a radix from 2 to 36", value))
}

/// Pays for the number that the text may spell, or refuses it as too large.
fn pay_for_reading(text: &str, radix: u32) -> Outcome<()> {
    let radix = if text.contains("#x") || text.contains("#X") { 16 } else { radix };
    let bits = |part: &str| part.chars().filter(|c| c.is_digit(radix)).count() * radix.ilog2() as usize;
    let (above, below) = text.split_once('/').unwrap_or((text, ""));
    pay(bits(above) / 2, bits(above) / 2)?;
    pay_for_divisor(bits(above), bits(below))
}

fn spell(value: &Term, radix: u32) -> Outcome<String> {
    pay(bits(value) / 2, bits(value) / 2)?;
    let Some(exact) = value.to_ratio().filter(|_| radix != 10) else {
        let decimal = (radix == 10).then(|| write(value, &NOTATION));
        return decimal.ok_or_else(|| expected("an exact number for a radix other than 10", value));
    };
    let (numerator, denominator) =
        (exact.numerator().in_radix(radix as _), exact.denominator().in_radix(radix as _));
    Ok(if exact.is_int() { numerator.to_string() } else { format!("{numerator}/{denominator}") })
}
