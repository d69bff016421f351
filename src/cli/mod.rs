//! The command line.

mod arguments;
mod check;
mod expand;
mod input;
mod json;
mod output;
mod report;
mod test;
mod trace;

use std::io::{self, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{ColorChoice, CommandFactory, Parser};

use crate::debugger::{Kind, OpenError, Recording, Request, inert};
use crate::{dap, lsp, tui};
use arguments::{Arguments, Command, Trace};
use input::{Inputs, Spot, split_spot};
use output::{Console, has_color};

/// Runs the `macrowalk` command with the process's arguments.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let error = match dispatch(Arguments::parse()) {
        // All is flushed, and the allocator's clean-up at exit would only add dozens of system calls.
        Ok(code) => signal_hook::low_level::exit(code.into()),
        Err(error) => error,
    };
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        usage.exit();
    }
    // Whoever reads the output has seen enough.
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let _ = writeln!(io::stderr(), "macrowalk: {}", inert(&format!("{error:#}")));
    Kind::exit_code(Some(error.downcast_ref().map_or(Kind::Error, OpenError::kind))).into()
}

/// Leaves a recording for the end of the process to free, which is much sooner done than dropping it.
fn until_exit<T>(recording: T) -> ManuallyDrop<T> {
    ManuallyDrop::new(recording)
}

fn usage(message: &str) -> anyhow::Error {
    Arguments::command().error(ErrorKind::MissingRequiredArgument, message).into()
}

fn dispatch(arguments: Arguments) -> Result<u8> {
    let color = arguments.options.color;
    let inputs = Inputs { options: arguments.options.request(), stdin_name: arguments.options.stdin_name };
    let mut console = Console::new(color);
    let code = match arguments.command {
        None => step(arguments.file, arguments.theme, &inputs, color, &mut console),
        Some(_) if arguments.file.is_some() => Err(usage("the command comes before the file")),
        Some(Command::Expand(flags)) => {
            expand::run(inputs.program_at(flags.file.as_deref())?, &flags, &mut console)
        }
        Some(Command::Trace(flags)) => {
            trace::run(inputs.program_at(flags.file.as_deref())?, &flags, &mut console)
        }
        Some(Command::Run { file }) => run(&inputs.program(file.as_deref())?, &mut console),
        Some(Command::Check(flags)) => check::run(&flags, &inputs, &mut console),
        Some(Command::Test(flags)) => test::run(&flags, &inputs.options, &mut console),
        Some(Command::Lsp { .. }) => Ok(lsp::serve(inputs.options)),
        Some(Command::Dap) => Ok(dap::serve(inputs.options)),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "macrowalk", &mut script);
            console.print(&String::from_utf8_lossy(&script)).map(|()| 0)
        }
        Some(Command::Man) => {
            let mut page = Vec::new();
            clap_mangen::Man::new(Arguments::command()).render(&mut page)?;
            console.print(&String::from_utf8_lossy(&page)).map(|()| 0)
        }
    }?;
    console.flush()?;
    Ok(code)
}

/// Narrows a recording to a place. If nothing is there, reports that and gives the exit code.
fn select(recording: &mut Recording, spot: Option<Spot>, console: &mut Console) -> Result<Option<u8>> {
    let Some(Spot { line, column }) = spot else { return Ok(None) };
    let Err(why) = recording.select(line, column) else { return Ok(None) };
    // An error elsewhere may be the reason, such as a bracket that is never closed.
    let _ = recording.record_all();
    let code = console.conclude(recording)?;
    let file = recording.main_source().map(|it| it.name().to_owned()).unwrap_or_default();
    let column = column.map(|column| format!(":{column}")).unwrap_or_default();
    console.remark(&format!("macrowalk: {file}:{line}{column}: {why}\n"))?;
    Ok(Some(code.max(Kind::exit_code(Some(Kind::Error)))))
}

/// Says which of these names are of no macro that the program calls.
fn note_uncalled<'a>(
    recording: &Recording,
    names: impl Iterator<Item = &'a String>,
    console: &mut Console,
) -> Result<()> {
    let mut uncalled = names.filter(|name| recording.called_macro(name).is_none());
    uncalled.try_for_each(|name| console.remark(&format!("macrowalk: no macro named {name} is called\n")))
}

fn step(
    file: Option<PathBuf>,
    theme: Option<String>,
    inputs: &Inputs,
    color: ColorChoice,
    console: &mut Console,
) -> Result<u8> {
    let (file, line) = file
        .as_deref()
        .map(split_spot)
        .map_or((None, None), |(file, spot)| (Some(file), spot.map(|it| it.line)));
    if !io::stdout().is_terminal() {
        return trace::run((inputs.program(file.as_deref())?, None), &Trace::default(), console);
    }
    let is_given = file.is_some() || inputs.options.expression.is_some();
    let request = is_given.then(|| inputs.program(file.as_deref())).transpose()?;
    tui::run(tui::Launch { request, line, theme, color: has_color(color, &io::stdout()) })?;
    Ok(0)
}

/// Prints what the program has written so far, each part on the stream that it was meant for.
fn pass_output_on(recording: &mut Recording, console: &mut Console) -> Result<()> {
    let (output, mut done) = (recording.take_output(), 0);
    for error in output.errors {
        console.print(&output.text[done..error.start])?;
        done = error.end;
        console.remark(&output.text[error])?;
    }
    console.print(&output.text[done..])
}

fn run(request: &Request, console: &mut Console) -> Result<u8> {
    let mut recording = until_exit(Recording::of_run(request)?);
    recording.value_memory_over_replay();
    while !recording.is_complete() {
        recording.record();
        pass_output_on(&mut recording, console)?;
        console.flush()?;
    }
    console.conclude(&recording)
}
