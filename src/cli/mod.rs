//! The command line.

mod arguments;
mod check;
mod expand;
mod json;
mod output;
mod report;
mod trace;

use std::io::{self, IsTerminal, Read, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{ColorChoice, CommandFactory, Parser};

use crate::debugger::{Input, Kind, OpenError, Recording, Request, inert};
use crate::tui;
use arguments::{Arguments, Command, Trace};
use output::{Console, has_color};

/// The exit code for the gravest thing that was found.
fn exit_code(gravest: Option<Kind>) -> u8 {
    match gravest {
        None | Some(Kind::Warning) => 0,
        Some(Kind::Error) => 1,
        Some(Kind::Limit) => 3,
    }
}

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
    exit_code(Some(error.downcast_ref().map_or(Kind::Error, OpenError::kind))).into()
}

/// Leaves a recording for the end of the process to free, which is much sooner done than dropping it.
fn until_exit<T>(recording: T) -> ManuallyDrop<T> {
    ManuallyDrop::new(recording)
}

fn usage(message: &str) -> anyhow::Error {
    Arguments::command().error(ErrorKind::MissingRequiredArgument, message).into()
}

fn dispatch(arguments: Arguments) -> Result<u8> {
    let (options, color) = (arguments.options.request(), arguments.options.color);
    let mut console = Console::new(color);
    let code = match arguments.command {
        None => step(arguments.file, arguments.theme, &options, color, &mut console),
        Some(_) if arguments.file.is_some() => Err(usage("the command comes before the file")),
        Some(Command::Expand(flags)) => {
            expand::run(&program(flags.file.as_deref(), &options)?, &flags, &mut console)
        }
        Some(Command::Trace(flags)) => {
            trace::run(&program(flags.file.as_deref(), &options)?, &flags, &mut console)
        }
        Some(Command::Run { file }) => run(&program(file.as_deref(), &options)?, &mut console),
        Some(Command::Check { paths, .. }) if paths.is_empty() && options.expression.is_none() => {
            Err(usage("give a file or a folder to check"))
        }
        Some(Command::Check { paths, json, deny_warnings }) => {
            check::run(&paths, &options, json, deny_warnings, has_color(color, &io::stderr()))
        }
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

/// The request for a file, for standard input if it is `-`, or for the expression alone.
fn program(file: Option<&Path>, options: &Request) -> Result<Request> {
    match file {
        None if options.expression.is_none() => Err(usage("give a file, - for standard input, or -e EXPR")),
        None => Ok(options.clone()),
        Some(path) => Ok(request_for(path, options)?),
    }
}

fn request_for(path: &Path, options: &Request) -> Result<Request, OpenError> {
    if path != "-" {
        return Ok(options.for_file(path));
    }
    let (mut bytes, most) = (Vec::new(), (options.limits.file_size as u64).saturating_add(1));
    io::stdin()
        .take(most)
        .read_to_end(&mut bytes)
        .map_err(|why| OpenError::unreadable("standard input", why))?;
    Ok(Request { input: Input::Bytes { name: "<stdin>".into(), bytes }, ..options.clone() })
}

/// Takes `:LINE` or `:LINE:COLUMN` off a path that does not exist as it is.
fn split_line(path: PathBuf) -> (PathBuf, Option<usize>) {
    let numbered = |text: &str| {
        text.rsplit_once(':').and_then(|(rest, number)| Some((rest.to_owned(), number.parse().ok()?)))
    };
    let Some(last) = path.to_str().filter(|_| !path.exists()).and_then(numbered) else { return (path, None) };
    let (file, line) = numbered(&last.0).filter(|_| !Path::new(&last.0).exists()).unwrap_or(last);
    (file.into(), Some(line))
}

fn step(
    file: Option<PathBuf>,
    theme: Option<String>,
    options: &Request,
    color: ColorChoice,
    console: &mut Console,
) -> Result<u8> {
    let (file, line) = file.map(split_line).map_or((None, None), |(file, line)| (Some(file), line));
    if !io::stdout().is_terminal() {
        return trace::run(&program(file.as_deref(), options)?, &Trace::default(), console);
    }
    let is_given = file.is_some() || options.expression.is_some();
    let request = is_given.then(|| program(file.as_deref(), options)).transpose()?;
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
