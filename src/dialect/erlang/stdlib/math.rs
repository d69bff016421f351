//! The `math` module.

use super::erlang::arithmetic::finite;
use crate::dialect::erlang::values::arguments::{OrRaise, badarith};
use crate::machine::{Builtin, Outcome};
use crate::term::Term;

pub(super) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("pi", 0, "The ratio of a circle to its diameter.", |_| {
        Ok(Term::float(std::f64::consts::PI))
    }),
    Builtin::pure("sqrt", 1, "The square root.", |a| unary(a, f64::sqrt)),
    Builtin::pure("pow", 2, "A number to a power.", |a| binary(a, f64::powf)),
    Builtin::pure("exp", 1, "e to a power.", |a| unary(a, f64::exp)),
    Builtin::pure("log", 1, "The natural logarithm.", |a| unary(a, f64::ln)),
    Builtin::pure("log2", 1, "The logarithm to base 2.", |a| unary(a, f64::log2)),
    Builtin::pure("log10", 1, "The logarithm to base 10.", |a| unary(a, f64::log10)),
    Builtin::pure("floor", 1, "Rounds down, to a float.", |a| unary(a, f64::floor)),
    Builtin::pure("ceil", 1, "Rounds up, to a float.", |a| unary(a, f64::ceil)),
    Builtin::pure("fmod", 2, "The remainder of a division.", |a| binary(a, |a, b| a % b)),
    Builtin::pure("sin", 1, "The sine.", |a| unary(a, f64::sin)),
    Builtin::pure("cos", 1, "The cosine.", |a| unary(a, f64::cos)),
    Builtin::pure("tan", 1, "The tangent.", |a| unary(a, f64::tan)),
    Builtin::pure("asin", 1, "The inverse sine.", |a| unary(a, f64::asin)),
    Builtin::pure("acos", 1, "The inverse cosine.", |a| unary(a, f64::acos)),
    Builtin::pure("atan", 1, "The inverse tangent.", |a| unary(a, f64::atan)),
    Builtin::pure("atan2", 2, "The angle of the point at y and x.", |a| binary(a, f64::atan2)),
    Builtin::pure("sinh", 1, "The hyperbolic sine.", |a| unary(a, f64::sinh)),
    Builtin::pure("cosh", 1, "The hyperbolic cosine.", |a| unary(a, f64::cosh)),
    Builtin::pure("tanh", 1, "The hyperbolic tangent.", |a| unary(a, f64::tanh)),
    Builtin::pure("asinh", 1, "The inverse hyperbolic sine.", |a| unary(a, libm::asinh)),
    Builtin::pure("acosh", 1, "The inverse hyperbolic cosine.", |a| {
        unary(a, |x| if x < 1.0 { f64::NAN } else { libm::acosh(x) })
    }),
    Builtin::pure("atanh", 1, "The inverse hyperbolic tangent.", |a| unary(a, libm::atanh)),
    Builtin::pure("erf", 1, "The error function.", |a| unary(a, libm::erf)),
    Builtin::pure("erfc", 1, "One less the error function.", |a| unary(a, libm::erfc)),
];

fn operand(number: &Term) -> Outcome<f64> {
    Some(number.to_float().or_badarg()?).filter(|float| float.is_finite()).ok_or_else(badarith)
}

fn unary(arguments: &[Term], function: fn(f64) -> f64) -> Outcome {
    finite(function(operand(&arguments[0])?))
}

fn binary(arguments: &[Term], function: fn(f64, f64) -> f64) -> Outcome {
    finite(function(operand(&arguments[0])?, operand(&arguments[1])?))
}
