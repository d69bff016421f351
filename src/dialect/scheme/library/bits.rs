//! Exact integers as bits, in two's complement.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

use super::arithmetic::{bits, pay};
use super::error::expected;
use crate::machine::{Builtin, Outcome};
use crate::term::Term;

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("logand", 0, "The bits that all have.", |args| combine(args, IBig::NEG_ONE, |a, b| a & b))
        .or_more(),
    Builtin::pure("logior", 0, "The bits that any has.", |args| combine(args, IBig::ZERO, |a, b| a | b))
        .or_more(),
    Builtin::pure("logxor", 0, "The bits that an odd number have.", |args| {
        combine(args, IBig::ZERO, |a, b| a ^ b)
    })
    .or_more(),
    Builtin::pure("lognot", 1, "The other bits.", |args| Ok((!integer(&args[0])?).into())),
    Builtin::pure("ash", 2, "Shifted left by a count, or right by a negative one.", |args| {
        let count = args[1].as_int().ok_or_else(|| expected("a count of bits", &args[1]))?;
        let (value, distance) =
            (integer(&args[0])?, usize::try_from(count.unsigned_abs()).unwrap_or(usize::MAX));
        if count < 0 {
            return Ok((value >> distance.min(bits(&args[0]) + 64)).into());
        }
        pay(bits(&args[0]), distance.min(usize::MAX / 2)).map(|()| (value << distance).into())
    }),
    Builtin::pure("logcount", 1, "How many bits differ from the sign.", |args| {
        Ok(Term::count(unsigned(&args[0])?.unsigned_abs().count_ones()))
    }),
    Builtin::pure("integer-length", 1, "How many bits it needs, without the sign.", |args| {
        Ok(Term::count(unsigned(&args[0])?.bit_len()))
    }),
];

fn integer(value: &Term) -> Outcome<IBig> {
    value.to_big().ok_or_else(|| expected("an exact integer", value))
}

/// The bits that differ from the sign.
fn unsigned(value: &Term) -> Outcome<IBig> {
    integer(value).map(|it| if it < IBig::ZERO { !it } else { it })
}

fn combine(args: &[Term], start: IBig, operation: fn(IBig, IBig) -> IBig) -> Outcome {
    args.iter().try_fold(start, |sum, next| Ok(operation(sum, integer(next)?))).map(Term::from)
}
