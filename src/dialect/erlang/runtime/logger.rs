//! `logger` and `error_logger`, which write a line to standard error.

use super::{runtime, runtime_mut};
use crate::dialect::erlang::format;
use crate::dialect::erlang::values::errors::badarg;
use crate::machine::{Builtin, Fault, Machine, Outcome};
use crate::term::Term;

/// From the most severe, between the two that are only thresholds.
const LEVELS: [&str; 10] =
    ["none", "emergency", "alert", "critical", "error", "warning", "notice", "info", "debug", "all"];

macro_rules! at_level {
    ($name:literal, $level:literal) => {
        Builtin::effect(
            $name,
            1,
            concat!("Logs a message, or a format and arguments, as `", $level, "`."),
            |m, a| log(m, $level, a),
        )
        .up_to(2)
    };
}

pub(crate) static FUNCTIONS: &[Builtin] = &[
    at_level!("emergency", "emergency"),
    at_level!("alert", "alert"),
    at_level!("critical", "critical"),
    at_level!("error", "error"),
    at_level!("warning", "warning"),
    at_level!("notice", "notice"),
    at_level!("info", "info"),
    at_level!("debug", "debug"),
    Builtin::effect("log", 2, "Logs at a given level.", |m, a| {
        log(m, &a[0].as_name().ok_or_else(badarg)?, &a[1..])
    })
    .up_to(3),
    Builtin::effect("set_primary_config", 2, "Sets the `level`, which is `notice` at first.", |m, a| {
        if !a[0].is("level") {
            return Err(Fault::fatal("macrowalk's `logger:set_primary_config` sets only `level`"));
        }
        runtime_mut(m).logger.threshold = rank(&a[1].as_name().ok_or_else(badarg)?)?;
        Ok(atom!("ok"))
    }),
    Builtin::effect("remove_handler", 1, "With `default`, ends all logging.", |m, a| {
        if a[0].is("default") {
            return set_silent(m, true);
        }
        Ok(Term::tuple([atom!("error"), Term::tuple([atom!("not_found"), a[0].clone()])]))
    }),
];

pub(crate) static ERROR_LOGGER: &[Builtin] = &[
    at_level!("error_msg", "error"),
    at_level!("warning_msg", "warning"),
    at_level!("info_msg", "notice"),
    Builtin::effect("tty", 1, "Turns logging on or off.", |m, a| set_silent(m, a[0].is("false"))),
];

#[derive(Clone)]
pub(super) struct Settings {
    /// The index in `LEVELS` of the least severe level that is logged.
    threshold: usize,
    is_silent: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { threshold: rank("notice").unwrap_or_default(), is_silent: false }
    }
}

fn rank(level: &str) -> Outcome<usize> {
    LEVELS.iter().position(|known| *known == level).ok_or_else(badarg)
}

fn set_silent(machine: &mut Machine, is_silent: bool) -> Outcome {
    runtime_mut(machine).logger.is_silent = is_silent;
    Ok(atom!("ok"))
}

/// The arguments are a format and a list, or else a text or a report and perhaps metadata.
fn log(machine: &mut Machine, level: &str, args: &[Term]) -> Outcome {
    let settings = &runtime(machine).logger;
    if rank(level)? <= settings.threshold && !settings.is_silent {
        let alone = |directive| format::erlang(&Term::string(directive), &list![&args[0]]);
        let text = match args {
            [format, arguments] if arguments.as_map().is_none() => format::erlang(format, arguments)?,
            _ => alone("~ts").or_else(|_| alone("~tp"))?,
        };
        machine.complain(&format!("{level}: {}\n", text.trim_end()));
    }
    Ok(atom!("ok"))
}
