//! What a macro may ask about the system, in order to choose code by the version of Erlang or by what is there.

use super::super::MODULES;
use super::super::arguments::{OrRaise, couple};
use crate::dialect::lfe::{modules, state};
use crate::machine::{Args, Builtin, Fault, Flow, Machine, Outcome};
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

pub(crate) static CODE: &[Builtin] = &[Builtin::control(
    "ensure_loaded",
    1,
    "`#(module name)` if a module is built in or has a source.",
    ensure_loaded,
)];

fn ensure_loaded(machine: &mut Machine, arguments: Args) -> Outcome<Flow> {
    let name = arguments[0].as_symbol().or_no_clause()?;
    machine.then(move |machine, _| {
        let has_source = state(machine).modules.get(&name).is_some_and(Option::is_some);
        Flow::Return(if has_source || MODULES.iter().any(|(known, _)| *known == name.name()) {
            couple(atom!("module"), name)
        } else {
            couple(atom!("error"), atom!("nofile"))
        })
    });
    Ok(if state(machine).modules.contains_key(&name) {
        Flow::Return(Term::NIL)
    } else {
        modules::load(machine, name)
    })
}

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
