//! What a program learns of the world outside it, which is nothing that could differ in a replay.

use std::path::PathBuf;

use super::super::load_path::Folders;
use super::super::notation::brief;
use super::super::state::{state, state_mut};
use super::dynamic::travel;
use super::error::withheld;
use crate::machine::{Args, Builtin, Code, Env, Fault, Flow, Machine, Outcome};
use crate::term::Term;

/// What `cond-expand` and `features` know.
pub(crate) const FEATURES: [&str; 5] = ["r7rs", "macrowalk", "exact-closed", "ratios", "full-unicode"];

const STEPS_PER_SECOND: u32 = 1_000_000;

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("features", 0, "What `cond-expand` takes to be true.", |_| {
        Ok(Term::list(FEATURES.map(Term::symbol)))
    }),
    Builtin::pure("interaction-environment", 0, "The top level, for `eval`.", environment),
    Builtin::pure("scheme-report-environment", 1, "The same.", environment),
    Builtin::pure("environment", 0, "The same, whichever libraries it is given.", environment).or_more(),
    Builtin::reading("%library-folders", 0, "Where libraries are sought.", |machine, _| {
        let shown = |it: &PathBuf| {
            Term::text(if it.as_os_str().is_empty() { ".".into() } else { it.to_string_lossy() })
        };
        Ok(Term::list(Folders::of(machine).all().map(shown)))
    }),
    Builtin::reading("getenv", 1, "`#f`: a macro or a library sees an empty environment.", |machine, _| {
        no_variable(machine, "getenv")
    }),
    Builtin::reading("get-environment-variable", 1, "The same.", |machine, _| {
        no_variable(machine, "get-environment-variable")
    }),
    // The clock moves by itself, so reading it twice is not the same as reading it once.
    Builtin::effect("current-jiffy", 0, "The number of steps so far.", |machine, _| {
        Ok(Term::count(machine.tick() as usize))
    }),
    Builtin::pure("jiffies-per-second", 0, "A million.", |_| Ok(Term::int(STEPS_PER_SECOND.into()))),
    Builtin::effect("current-second", 0, "The same clock in seconds.", |machine, _| {
        Ok(Term::float(machine.tick() as f64 / f64::from(STEPS_PER_SECOND)))
    }),
    Builtin::control(
        "exit",
        0,
        "Leaves every `dynamic-wind` and ends the program. Any status but 0 or `#t` is an error.",
        exit,
    )
    .up_to(1),
];

fn no_variable(machine: &Machine, asker: &str) -> Outcome {
    state(machine).dynamic.is_sealed().then_some(Term::bool(false)).ok_or_else(|| withheld(asker))
}

fn environment(_: &[Term]) -> Outcome {
    Ok(atom!("top-level"))
}

/// Runs code on a stack of its own; see `Scheme::top_level`.
pub(crate) fn run_apart(machine: &mut Machine, code: Code) -> Flow {
    state_mut(machine).top_level = std::mem::take(&mut machine.stack);
    machine.either(leave);
    Flow::Eval(code, Env::EMPTY)
}

/// Ends the running top-level form.
fn leave(machine: &mut Machine, outcome: Outcome) -> Flow {
    machine.stack = std::mem::take(&mut state_mut(machine).top_level);
    outcome.map_or_else(Flow::Unwind, Flow::Return)
}

fn exit(machine: &mut Machine, args: Args) -> Outcome<Flow> {
    if state(machine).dynamic.is_sealed() {
        return Err(Fault::fatal("a macro cannot `exit`"));
    }
    Ok(travel(machine, Default::default(), move |machine| {
        state_mut(machine).has_exited = true;
        match args.first() {
            None | Some(Term::Int(0, _) | Term::Bool(true, _)) => leave(machine, Ok(Term::Void)),
            Some(status) => {
                Flow::Raise(Fault::fatal(format!("the program exits with the status {}", brief(status))))
            }
        }
    }))
}
