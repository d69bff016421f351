//! What a macro may ask about the system, in order to choose code by the version of Erlang.

use crate::dialect::erlang::values::arguments::OrRaise;
use crate::machine::{Builtin, Fault, Outcome};
use crate::term::Term;

pub(crate) static FUNCTIONS: &[Builtin] = &[Builtin::pure(
    "system_info",
    1,
    "OTP 25's `otp_release`, `version`, `machine` or `wordsize`, and 1 for `schedulers`.",
    system_info,
)];

pub(crate) static OS: &[Builtin] =
    &[Builtin::pure("getenv", 1, "`false`, or a default: a program's environment has no variables.", |a| {
        a[0].to_string_of_codes().or_badarg().map(|_| a.get(1).cloned().unwrap_or(Term::truth(false)))
    })
    .up_to(2)];

fn system_info(arguments: &[Term]) -> Outcome {
    match &*arguments[0].as_name().or_badarg()? {
        "otp_release" => Ok(Term::string("25")),
        "version" => Ok(Term::string("13.1.5")),
        "machine" => Ok(Term::string("BEAM")),
        "schedulers" | "schedulers_online" => Ok(Term::int(1)),
        "wordsize" => Ok(Term::int(8)),
        item => Err(Fault::fatal(format!("macrowalk's `erlang:system_info` does not know `{item}`"))),
    }
}
