//! EUnit's and ltest's tests. `runner.erl` walks them; here they are chosen, watched and logged.

mod assertions;

use smallvec::smallvec;

use super::runtime::{shown, trial};
use super::values::arguments::{OrRaise, couple};
use super::values::function::call;
use crate::machine::{Builtin, Fault, Flow, Machine, Outcome, Procedure, TestResult, TestStatus, Tests};
use crate::term::{Symbol, Term};
pub(crate) use assertions::describe_assertion;

pub(super) static RUNNER: (&str, &str) = ("$tests.erl", include_str!("runner.erl"));

/// How many times a macro's fuel a test gets for each five seconds that it may take.
const FUEL_FACTOR: f64 = 10.0;

/// Each kind of test, by the end of its function's name.
const KINDS: [(&str, &str); 3] = [("_test", "test"), ("_test_", "generator"), ("_skip", "skipped")];

pub(super) static NATIVES: &[Builtin] = &[
    Builtin::control(
        "attempt",
        2,
        "Calls a function for some seconds at most: `{ok, Value}` or `failed`.",
        |m, a| {
            let fuel =
                m.context().limits.fuel as f64 * FUEL_FACTOR * (a[1].to_float().or_badarg()? / 5.0).max(1.0);
            Ok(trial::attempt(m, a[0].clone(), fuel as u64))
        },
    ),
    Builtin::effect("time_out", 1, "Ends the attempt, which has waited for this many seconds.", |m, a| {
        let fault =
            Fault::fatal(format!("the test timed out: it was still here after {} s", shown(m, &a[0])));
        trial::interrupt(m, fault.with_hint("if it only needs longer, wrap it in a `timeout`"));
        Ok(atom!("ok"))
    }),
    Builtin::effect("refuse", 1, "Fails for a term that stands where a test should.", |m, a| {
        trial::blame(
            m,
            Fault::fatal(format!("{} is not a test, a fixture or a list of them", shown(m, &a[0]))),
        );
        Ok(atom!("ok"))
    }),
    Builtin::effect("begin_test", 3, "Logs that a test runs.", begin_test),
    Builtin::effect("end_test", 1, "Logs how it ended.", end_test),
];

fn kind_of(name: &Term) -> Option<&'static str> {
    let name = name.as_name()?;
    KINDS.iter().find(|(suffix, _)| name.ends_with(suffix)).map(|(_, kind)| *kind)
}

/// Whether a function without parameters is a test, going by its name.
pub(crate) fn is_test(name: &Term) -> bool {
    kind_of(name).is_some()
}

/// Runs those of `tests` that are chosen. Each is a module, and a name that is placed at its definition.
pub(crate) fn run(machine: &mut Machine, mut tests: Vec<(Symbol, Term)>, choice: &Tests) -> Outcome<Flow> {
    let matching = |text: &str, skip| Term::tuple([atom!("matching"), Term::string(text), Term::count(skip)]);
    let choice = match choice {
        Tests::Matching { filter, skip } => matching(filter, *skip),
        Tests::Named(name) => {
            let names: Vec<String> =
                tests.iter().filter_map(|(_, name)| Some(name.as_name()?.to_string())).collect();
            let hint = if names.is_empty() {
                "the file has no tests".into()
            } else {
                format!("its tests are {}", names.join(", "))
            };
            let unknown = Fault::fatal(format!("the file has no test called `{name}`")).with_hint(hint);
            machine.then(move |_, chosen| {
                if chosen.as_int() == Some(0) { Flow::Raise(unknown) } else { Flow::Return(chosen) }
            });
            let (test, number) = named(&tests, name).unzip();
            tests = Vec::from_iter(test.cloned());
            number
                .flatten()
                .map_or_else(|| matching("", 0), |number| couple(atom!("number"), Term::int(number)))
        }
    };
    let entry = |(module, name): (Symbol, Term)| {
        Some(Term::tuple([Term::symbol(kind_of(&name)?), module.into(), name]))
    };
    call(
        machine,
        &atom!("$tests"),
        &atom!("run"),
        smallvec![Term::list(tests.into_iter().filter_map(entry)), choice],
    )
}

/// The function that `[module:]function[:number [titles]]` means, and the number. As in ltest, the
/// function may have hyphens and no suffix.
fn named<'a>(tests: &'a [(Symbol, Term)], text: &str) -> Option<(&'a (Symbol, Term), Option<i64>)> {
    let spellings = |(module, name): &(Symbol, Term)| {
        let name = name.as_name().map_or(String::new(), |name| name.to_string());
        let stem = KINDS.iter().find_map(|(suffix, _)| name.strip_suffix(suffix)).unwrap_or(&name).to_owned();
        [name, stem].map(|it| [format!("{module}:{it}"), it])
    };
    let number_after =
        |spelling: &String| match text.replace('-', "_").strip_prefix(&spelling.replace('-', "_"))? {
            "" => Some(None),
            rest => rest.strip_prefix(':')?.split(' ').next()?.parse().ok().map(Some),
        };
    // A whole name goes before another's stem.
    (0..2).find_map(|form| {
        tests.iter().find_map(|test| Some((test, spellings(test)[form].iter().find_map(number_after)?)))
    })
}

fn begin_test(machine: &mut Machine, args: &[Term]) -> Outcome {
    let lambda = args[2].downcast().and_then(Procedure::lambda);
    let result = TestResult {
        module: args[0].as_name().or_badarg()?.to_string(),
        name: args[1].to_string_of_codes().or_badarg()?,
        status: TestStatus::Running,
        definition: lambda.map_or(&args[2], |lambda| &lambda.site.form).origin(),
        fault: None,
        output: machine.printed()..machine.printed(),
    };
    machine.tests_mut().into_iter().zip([result]).for_each(|(tests, result)| tests.push(result));
    Ok(atom!("ok"))
}

fn end_test(machine: &mut Machine, args: &[Term]) -> Outcome {
    let (status, fault) = match &*args[0].as_name().or_badarg()? {
        "passed" => (TestStatus::Passed, None),
        "skipped" => (TestStatus::Skipped, None),
        _ => (TestStatus::Failed, Some(trial::take_fault(machine))),
    };
    if let (Some(fault), Some(Tests::Named(_))) = (&fault, &machine.context().tests) {
        machine.fail(fault.clone());
    }
    let printed = machine.printed();
    if let Some(result) = machine.tests_mut().and_then(|tests| tests.last_mut()) {
        (result.status, result.fault, result.output.end) = (status, fault, printed);
    }
    Ok(atom!("ok"))
}
