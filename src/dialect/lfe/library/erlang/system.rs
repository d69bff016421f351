//! What a macro may ask about the system, in order to choose code by the version of Erlang.

use super::super::arguments::OrRaise;
use crate::machine::{Builtin, Fault, Outcome};
use crate::term::Term;

pub(crate) static FUNCTIONS: &[Builtin] = &[Builtin::pure(
    "system_info",
    1,
    "OTP 25's `otp_release`, `version`, `machine` or `wordsize`.",
    system_info,
)];

fn system_info(arguments: &[Term]) -> Outcome {
    match arguments[0].as_name().or_badarg()? {
        "otp_release" => Ok(Term::string("25")),
        "version" => Ok(Term::string("13.1.5")),
        "machine" => Ok(Term::string("BEAM")),
        "wordsize" => Ok(Term::int(8)),
        item => Err(Fault::fatal(format!("macrowalk's `erlang:system_info` does not know `{item}`"))),
    }
}
