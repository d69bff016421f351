//! The commands and their options.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueHint};

use crate::debugger::{Choices, Language, Limits, Request, Tests};

const EXAMPLES: &str = "\
Examples:
  macrowalk                               pick one of the built-in samples
  macrowalk src/thing.lfe:42              step from the first macro call on line 42
  macrowalk -e '(let* ((a 1)) a)'         step one expression
  macrowalk expand --only unless app.lfe  expand one macro and leave the rest as written
  macrowalk expand app.lfe:42:7           expand only the macro call at that place
  macrowalk trace --json app.scm          one JSON object for each step
  macrowalk run app.lfe -e '(fib 20)'     evaluate with the file's definitions
  macrowalk check --deny-warnings src     find errors, endless expansions and macro traps
  macrowalk check --fix src               apply the fixes that were proved to compile
  macrowalk test                          run the project's tests

Exit codes: 0 fine or only warnings, 1 an error in the program or an unreadable file,
2 wrong usage, 3 an endless expansion or a limit.";

/// Step through macro expansion and evaluation, forward and back.
#[derive(Parser)]
#[command(name = "macrowalk", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(override_usage = "macrowalk [OPTIONS] [FILE[:LINE]]\n       macrowalk [OPTIONS] <COMMAND>")]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Option<Command>,
    /// The program to step through, or - for standard input
    #[arg(value_name = "FILE[:LINE]", value_hint = ValueHint::FilePath)]
    pub(super) file: Option<PathBuf>,
    /// The stepper's colour theme
    #[arg(long, value_name = "NAME")]
    pub(super) theme: Option<String>,
    #[command(flatten)]
    pub(super) options: Options,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Print the expanded program
    Expand(Expand),
    /// Print the steps of your macros
    Trace(Trace),
    /// Evaluate the program, and print only what it prints
    Run {
        /// The program, or - for standard input
        file: Option<PathBuf>,
    },
    /// Report errors, endless expansions and macro traps
    Check(Check),
    /// Run the EUnit and ltest tests
    Test(TestFlags),
    /// Serve an editor as a language server, on standard input and output
    Lsp {
        /// Some editors pass this
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Serve an editor as a debug adapter, on standard input and output
    Dap,
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

#[derive(Args)]
pub(super) struct Check {
    /// Files and folders, or - for standard input
    #[arg(value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// Print one JSON object for each finding
    #[arg(long)]
    pub(super) json: bool,
    /// Exit with 1 if there is a warning
    #[arg(long)]
    pub(super) deny_warnings: bool,
    /// Apply the fixes of errors, print them as a diff, and report what is left
    #[arg(long)]
    pub(super) fix: bool,
    /// Print the fixes of errors as a diff, and change nothing
    #[arg(long)]
    pub(super) diff: bool,
}

#[derive(Args)]
pub(super) struct Expand {
    /// The program, or - for standard input; only the form on LINE, or the macro call at COLUMN
    #[arg(value_name = "FILE[:LINE[:COLUMN]]", value_hint = ValueHint::FilePath)]
    pub(super) file: Option<PathBuf>,
    /// Print one form a line, as the dialect's own writer does
    #[arg(long)]
    pub(super) flat: bool,
    /// Expand this macro and no other; may be repeated
    #[arg(long, value_name = "NAME")]
    pub(super) only: Vec<String>,
    /// Leave the calls of this macro as they are; may be repeated
    #[arg(long, value_name = "NAME")]
    pub(super) keep: Vec<String>,
    /// The width to lay the code out in
    #[arg(long, value_name = "COLUMNS", default_value_t = 80, value_parser = clap::value_parser!(u16).range(20..))]
    pub(super) width: u16,
}

#[derive(Args, Default)]
pub(super) struct Trace {
    /// The program, or - for standard input; only the form on LINE, or the macro call at COLUMN
    #[arg(value_name = "FILE[:LINE[:COLUMN]]", value_hint = ValueHint::FilePath)]
    pub(super) file: Option<PathBuf>,
    /// Print the steps of this macro and of no other; may be repeated
    #[arg(long, value_name = "NAME")]
    pub(super) only: Vec<String>,
    /// Add the steps of predefined macros
    #[arg(long)]
    pub(super) all: bool,
    /// Add the steps of evaluation
    #[arg(long)]
    pub(super) eval: bool,
    /// Cut no term of an expansion that ends, however much that prints
    #[arg(long)]
    pub(super) whole: bool,
    /// Print one JSON object for each step
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
pub(super) struct TestFlags {
    /// Files and folders [default: the project around the current folder]
    #[arg(value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// Run only the tests with this text in their module's name or their own
    #[arg(long, value_name = "TEXT")]
    pub(super) filter: Option<String>,
    /// Print one JSON object for each test
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
pub(super) struct Options {
    /// Take this expression, after the file's definitions if there is a file
    #[arg(short, long = "expr", value_name = "EXPR", global = true, allow_hyphen_values = true)]
    pub(super) expression: Option<String>,
    /// The language [default: by the file's extension, else lfe]
    #[arg(long, global = true, ignore_case = true, value_parser = dialect_ids())]
    dialect: Option<String>,
    /// Look for includes and modules in this folder too
    #[arg(short = 'I', long = "include", value_name = "DIR", global = true, value_hint = ValueHint::DirPath)]
    include_dirs: Vec<PathBuf>,
    /// Run this test in place of the program
    #[arg(long, value_name = "NAME", global = true, conflicts_with = "expression")]
    test: Option<String>,
    /// The Erlang/OTP to load modules from, or `none` [default: $MACROWALK_OTP, else the installed one]
    #[arg(long, value_name = "DIR", global = true, value_hint = ValueHint::DirPath)]
    otp: Option<PathBuf>,
    /// Let the program read this file or folder too; may be repeated
    #[arg(long, value_name = "PATH", global = true, value_hint = ValueHint::AnyPath)]
    allow_read: Vec<PathBuf>,
    /// Define a macro for Erlang headers and modules
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]", global = true)]
    defines: Vec<String>,
    /// The file that standard input stands for
    #[arg(long, value_name = "PATH", global = true, value_hint = ValueHint::FilePath)]
    pub(super) stdin_name: Option<PathBuf>,
    /// When to use colour
    #[arg(long, value_name = "WHEN", global = true, default_value_t = ColorChoice::Auto)]
    pub(super) color: ColorChoice,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
struct LimitOptions {
    /// Macro calls nested in one another
    #[arg(long, value_name = "N", global = true, default_value_t = Limits::default().depth)]
    max_depth: u32,
    /// Nodes that expansion may add to one top-level form
    #[arg(long, value_name = "N", global = true, default_value_t = Limits::default().size)]
    max_size: u64,
    /// Pairs that the steps of one top-level form may keep
    #[arg(long, value_name = "N", global = true, default_value_t = Limits::default().kept)]
    max_kept: u64,
    /// Calls' worth of work in one macro body
    #[arg(long, value_name = "N", global = true, default_value_t = Limits::default().fuel)]
    max_fuel: u64,
    /// Frames in one macro body; a running program gets four times as many
    #[arg(long, value_name = "N", global = true, default_value_t = Limits::default().stack)]
    max_stack: usize,
    /// Brackets nested in a source file
    #[arg(long, value_name = "N", global = true, default_value_t = Limits::default().nesting)]
    max_nesting: usize,
    /// Atoms and lists in a source file
    #[arg(long, value_name = "N", global = true, default_value_t = Limits::default().items)]
    max_items: usize,
    /// The size of a source file
    #[arg(long, value_name = "BYTES", global = true, default_value_t = Limits::default().file_size)]
    max_file_size: usize,
    /// The memory that the process may hold
    #[arg(long, value_name = "MIB", global = true, default_value_t = Limits::default().memory)]
    max_memory: usize,
}

fn dialect_ids() -> impl TypedValueParser<Value = String> {
    PossibleValuesParser::new(Language::all().map(Language::id))
}

impl Options {
    /// A request with no input yet.
    pub(super) fn request(&self) -> Request {
        let define = |text: &String| match text.split_once('=') {
            Some((name, value)) => (name.to_owned(), Some(value.to_owned())),
            None => (text.clone(), None),
        };
        let given = &self.limits;
        Request {
            expression: self.expression.clone(),
            dialect: self.dialect.as_deref().and_then(Language::by_id),
            include_dirs: self.include_dirs.clone(),
            defines: self.defines.iter().map(define).collect(),
            choices: Choices {
                installation: self.otp.clone(),
                readable: self.allow_read.clone(),
                ..Choices::default()
            },
            tests: self.test.clone().map(Tests::Named),
            limits: Limits {
                depth: given.max_depth,
                size: given.max_size,
                kept: given.max_kept,
                fuel: given.max_fuel,
                stack: given.max_stack,
                nesting: given.max_nesting,
                items: given.max_items,
                file_size: given.max_file_size,
                memory: given.max_memory,
            },
            ..Request::default()
        }
    }
}
