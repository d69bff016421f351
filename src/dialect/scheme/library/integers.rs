//! Division and other operations on whole numbers, which may be written as floats.

use dashu_base::{Gcd, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::arguments::truth;
use super::arithmetic::{bits, division_by_zero, float, is_float, pay, pay_for_divisor};
use super::control::values;
use super::error::expected;
use crate::machine::{Builtin, Outcome};
use crate::term::Term;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rounding {
    Floor,
    Truncate,
}

use Rounding::{Floor, Truncate};

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("integer?", 1, "Whether it is a whole number, exact or not.", |args| {
        truth(whole(&args[0]).is_some())
    }),
    Builtin::pure("exact-integer?", 1, "Whether it is an exact whole number.", |args| {
        truth(args[0].is_integer())
    }),
    Builtin::pure("odd?", 1, "Whether it is odd.", |args| truth(is_odd(&args[0])?)),
    Builtin::pure("even?", 1, "Whether it is even.", |args| truth(!is_odd(&args[0])?)),
    Builtin::pure("quotient", 2, "The quotient, rounded towards zero.", |args| quotient(args, Truncate)),
    Builtin::pure("remainder", 2, "The remainder, with the sign of the dividend.", |args| {
        remainder(args, Truncate)
    }),
    Builtin::pure("modulo", 2, "The remainder, with the sign of the divisor.", |args| remainder(args, Floor)),
    Builtin::pure("truncate-quotient", 2, "The same as `quotient`.", |args| quotient(args, Truncate)),
    Builtin::pure("truncate-remainder", 2, "The same as `remainder`.", |args| remainder(args, Truncate)),
    Builtin::pure("truncate/", 2, "Both of those, as two values.", |args| {
        Ok(values(&divide(args, Truncate)?))
    }),
    Builtin::pure("floor-quotient", 2, "The quotient, rounded down.", |args| quotient(args, Floor)),
    Builtin::pure("floor-remainder", 2, "The same as `modulo`.", |args| remainder(args, Floor)),
    Builtin::pure("floor/", 2, "Both of those, as two values.", |args| Ok(values(&divide(args, Floor)?))),
    Builtin::pure("gcd", 0, "The greatest common divisor.", |args| fold(args, UBig::ZERO, gcd)).or_more(),
    Builtin::pure("lcm", 0, "The least common multiple.", |args| {
        fold(args, UBig::ONE, |a, b| a * b / gcd(a, b).max(UBig::ONE))
    })
    .or_more(),
    Builtin::pure(
        "exact-integer-sqrt",
        1,
        "The whole square root and what is left, as two values.",
        |args| {
            let natural = args[0].to_big().and_then(|it| UBig::try_from(it).ok());
            let natural = natural.ok_or_else(|| expected("an exact integer from 0 up", &args[0]))?;
            pay(bits(&args[0]) / 2, bits(&args[0]) / 2)?;
            let root = natural.sqrt();
            Ok(values(&[IBig::from(root.clone()).into(), IBig::from(natural - root.sqr()).into()]))
        },
    ),
];

fn whole(value: &Term) -> Option<IBig> {
    match value {
        Term::Float(value, _) if value.fract() == 0.0 => {
            dashu_ratio::RBig::try_from(*value).ok().map(|it| it.trunc())
        }
        other => other.to_big(),
    }
}

fn integer(value: &Term) -> Outcome<IBig> {
    whole(value).ok_or_else(|| expected("an integer", value))
}

fn is_odd(value: &Term) -> Outcome<bool> {
    Ok(integer(value)? % 2_i8 != 0)
}

/// The result, as a float if any of the arguments is one.
fn like(args: &[Term], result: IBig) -> Outcome {
    if args.iter().any(is_float) { float(&result.into()).map(Term::float) } else { Ok(result.into()) }
}

fn divide(args: &[Term], rounding: Rounding) -> Outcome<[Term; 2]> {
    if let [Term::Int(a @ 0.., _), Term::Int(b @ 1.., _)] = args {
        return Ok([Term::int(a / b), Term::int(a % b)]);
    }
    let (a, b) = (integer(&args[0])?, integer(&args[1])?);
    if b.is_zero() {
        return Err(division_by_zero());
    }
    pay(bits(&args[0]).saturating_sub(bits(&args[1])), bits(&args[1]))?;
    let (mut quotient, mut remainder) = dashu_base::DivRem::div_rem(a, &b);
    if rounding == Floor && !remainder.is_zero() && remainder.sign() != b.sign() {
        (quotient, remainder) = (quotient - 1, remainder + b);
    }
    Ok([like(args, quotient)?, like(args, remainder)?])
}

fn quotient(args: &[Term], rounding: Rounding) -> Outcome {
    divide(args, rounding).map(|[quotient, _]| quotient)
}

fn remainder(args: &[Term], rounding: Rounding) -> Outcome {
    divide(args, rounding).map(|[_, remainder]| remainder)
}

fn gcd(a: &UBig, b: &UBig) -> UBig {
    if a.is_zero() && b.is_zero() { UBig::ZERO } else { a.gcd(b) }
}

fn fold(args: &[Term], start: UBig, operation: fn(&UBig, &UBig) -> UBig) -> Outcome {
    let step = |result: UBig, next: &Term| -> Outcome<UBig> {
        pay_for_divisor(dashu_base::BitTest::bit_len(&result), bits(next))?;
        Ok(operation(&result, &integer(next)?.unsigned_abs()))
    };
    like(args, args.iter().try_fold(start, step)?.into())
}
