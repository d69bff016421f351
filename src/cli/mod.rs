//! The command line.

mod report;

use std::path::PathBuf;
use std::process::ExitCode;
use std::rc::Rc;

use crate::machine::{Context, Goal, Limits, Machine, Pause};
use crate::project::Project;
use crate::syntax::{show_within, write};
use crate::term::SourceKind;

/// Runs the `macrowalk` command.
pub fn main() -> ExitCode {
    let mut words = std::env::args().skip(1);
    let command = words.next().unwrap_or_default();
    let (mut dirs, mut file, mut expression) = (Vec::new(), PathBuf::new(), None);
    while let Some(word) = words.next() {
        match word.as_str() {
            "-I" => dirs.extend(words.next().map(PathBuf::from)),
            "-e" => expression = words.next(),
            _ if word.starts_with("--") => {}
            _ => file = word.into(),
        }
    }
    let limits = Limits::default();
    let dialect = crate::dialect::by_extension(&file).unwrap_or(crate::dialect::DEFAULT);
    let project = Rc::new(Project::new(Some(&file), dirs, limits.file_size));
    let goal = if command == "run" { Goal::Run } else { Goal::Expand };
    let mut context = Context::new(dialect, project.clone(), goal, limits);
    context.file = project.load_main(&file).ok();
    context.expression = expression.map(|text| project.add_text("-e", &text, SourceKind::User));
    let mut machine = Machine::new(Rc::new(context));
    while machine.run(u64::MAX, 100_000) != Pause::Halted {}
    let Some(log) = machine.log() else { return ExitCode::FAILURE };
    let shown = |term| show_within(term, dialect.notation(), 200);
    match command.as_str() {
        "run" => print!("{}", log.output),
        "expand" => log.program.iter().for_each(|form| println!("{}", write(form, dialect.notation()))),
        _ => log
            .steps
            .iter()
            .for_each(|it| println!("{} => {:?}", shown(&it.before), it.after.as_ref().map(shown))),
    }
    for failure in &log.failures {
        let fault = &failure.fault;
        let trace = fault.trace();
        let call = trace.and_then(|it| it.lineage.as_ref()?.place);
        let place = fault.place().or(call).or(trace.and_then(|it| it.site?.pos()));
        let said = fault.exception().map(|(class, reason)| dialect.describe(&machine, class, reason));
        let place = place.and_then(|pos| project.sources().locate(pos)).map(|it| it.to_string());
        eprintln!("{}: {fault:?} {} {:?}", place.unwrap_or_default(), said.unwrap_or_default(), fault.hint());
    }
    if log.failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
