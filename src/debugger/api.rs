//! The public library. Terms leave it as text, so that the representation stays free to change.

use std::fmt;
use std::path::PathBuf;

use super::{ExpansionStep, Form, Kind, OpenError, Range, Recording, Request, Trace};

/// A program to expand. Its name's extension chooses the dialect; any other name means LFE.
#[derive(Clone)]
pub struct Program(Request);

impl Program {
    /// The program in a file. Nothing is read until it is expanded.
    pub fn from_file(path: impl Into<PathBuf>) -> Program {
        Program(Request::default().for_file(path))
    }

    /// A program held in memory. `name` stands for it in places.
    pub fn from_text(name: &str, text: &str) -> Program {
        Program(Request::default().for_text(name, text))
    }

    /// Looks for includes and modules in this folder too, as `-I` does.
    #[must_use]
    pub fn include_dir(mut self, folder: impl Into<PathBuf>) -> Program {
        self.0.include_dirs.push(folder.into());
        self
    }

    /// Expands the whole program within the default limits, so it always returns.
    ///
    /// # Errors
    ///
    /// Only if the program's own file cannot be read. What is wrong in it is a [`Finding`].
    pub fn expand(&self) -> Result<Expansion, Error> {
        let mut recording = Recording::of_expansion(&self.0).map_err(Error)?;
        // Nobody else holds the means to cancel it.
        let _ = recording.search_all();
        Ok(Expansion(Trace::new(recording)))
    }
}

/// A program's file could not be read.
#[derive(Debug)]
pub struct Error(OpenError);

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for Error {}

/// The recording of a program's expansion. It stays on the thread that made it.
pub struct Expansion(Trace);

impl Expansion {
    /// The steps of the user's macros in order, as `macrowalk trace` prints them.
    pub fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        self.0.expansion_steps().map(Step)
    }

    /// The expanded top-level forms, each on one line.
    pub fn forms(&self) -> Vec<String> {
        self.0.recording().forms().iter().map(Form::text).collect()
    }

    /// The errors and warnings that `macrowalk check` reports.
    pub fn findings(&self) -> Vec<Finding> {
        let public = self.0.recording().findings().into_iter().map(|it| Finding {
            code: it.code,
            is_error: it.kind != Kind::Warning,
            message: it.message.clone(),
            names: it.names.clone(),
            place: it.place.as_ref().map(Place::new),
        });
        public.collect()
    }
}

/// One expansion of one macro call.
#[derive(Clone, Copy)]
pub struct Step<'a>(ExpansionStep<'a>);

impl<'a> Step<'a> {
    /// The name of the macro.
    pub fn macro_name(&self) -> &'a str {
        self.0.macro_name()
    }

    /// The call, in the dialect's syntax.
    pub fn before(&self) -> String {
        self.0.before().text()
    }

    /// The result, or `None` if the macro failed.
    pub fn after(&self) -> Option<String> {
        self.0.after().as_ref().map(Form::text)
    }

    /// The step whose result held this call, or whose macro asked for this expansion.
    pub fn parent(&self) -> Option<Step<'a>> {
        self.0.parent().map(Step)
    }

    /// The call that the user wrote and that led to this one.
    pub fn place(&self) -> Option<Place> {
        self.0.place().as_ref().map(Place::new)
    }
}

/// A place in a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's name as it was given or found.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
}

impl Place {
    fn new(range: &Range) -> Place {
        Place { file: range.file.to_string(), line: range.line, column: range.column }
    }
}

/// An error, an endless expansion or a macro trap.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Such as `"expansion-cycle"` or `"capture"`; `docs/findings.md` lists them.
    pub code: &'static str,
    /// False for a warning.
    pub is_error: bool,
    /// One line.
    pub message: String,
    /// The macros, functions, variables or files involved.
    pub names: Vec<String>,
    /// Where it is, if anywhere.
    pub place: Option<Place>,
}
