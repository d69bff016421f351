//! The public library. Terms leave it as text, so that the representation stays free to change.

use std::fmt;
use std::path::PathBuf;

use super::Request;
use crate::analysis::{self, Severity};
use crate::machine::Goal;
use crate::project::LoadError;
use crate::syntax::show;
use crate::term::{Location, Pos, StepId, Term};
use crate::timeline::{Hiding, Numbering, Timeline};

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
        let mut timeline = self.0.timeline(Goal::Expand).map_err(Error)?;
        timeline.record_all();
        Ok(Expansion { numbering: Numbering::new(Hiding::default(), &timeline), timeline })
    }
}

/// A program's file could not be read.
#[derive(Debug)]
pub struct Error(LoadError);

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for Error {}

/// The recording of a program's expansion. It stays on the thread that made it.
pub struct Expansion {
    timeline: Timeline,
    numbering: Numbering,
}

impl Expansion {
    /// The steps of the user's macros in order, as `macrowalk trace` prints them.
    pub fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        self.numbering.shown().iter().map(|id| Step { expansion: self, id: *id })
    }

    /// The expanded top-level forms, each on one line.
    pub fn forms(&self) -> Vec<String> {
        self.timeline.log().program.iter().map(|form| self.text(form)).collect()
    }

    /// The errors and warnings that `macrowalk check` reports.
    pub fn findings(&self) -> Vec<Finding> {
        let machine = self.timeline.recording();
        let errors = self.timeline.log().failures.iter().map(|failure| analysis::explain(machine, failure));
        let public = |it: analysis::Finding| Finding {
            code: it.code,
            is_error: it.severity == Severity::Error,
            place: self.place(it.place),
            message: it.message,
            names: it.names,
        };
        errors.chain(analysis::warnings(machine)).map(public).collect()
    }

    fn text(&self, term: &Term) -> String {
        show(term, self.timeline.context().dialect.notation())
    }

    fn place(&self, pos: Option<Pos>) -> Option<Place> {
        let Location { file, line, column } = self.timeline.context().sources().locate(pos?)?;
        Some(Place { file, line, column })
    }
}

/// One expansion of one macro call.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    expansion: &'a Expansion,
    id: StepId,
}

impl<'a> Step<'a> {
    fn recorded(&self) -> &'a crate::machine::Step {
        self.expansion.timeline.step(self.id)
    }

    /// The name of the macro.
    pub fn macro_name(&self) -> &'a str {
        self.recorded().definition.name()
    }

    /// The call, in the dialect's syntax.
    pub fn before(&self) -> String {
        self.expansion.text(&self.recorded().before)
    }

    /// The result, or `None` if the macro failed.
    pub fn after(&self) -> Option<String> {
        self.recorded().after.as_ref().map(|after| self.expansion.text(after))
    }

    /// The step whose result held this call, or whose macro asked for this expansion.
    pub fn parent(&self) -> Option<Step<'a>> {
        self.expansion
            .numbering
            .shown_parent(&self.expansion.timeline, self.id)
            .map(|id| Step { id, ..*self })
    }

    /// The call that the user wrote and that led to this one.
    pub fn place(&self) -> Option<Place> {
        self.expansion.place(self.recorded().place)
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
