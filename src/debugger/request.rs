//! What to open, and how.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Language;
use crate::dialect;
use crate::machine::{Context, Goal, Limits, Tests};
use crate::project::{Choices, LoadError, Overlay, Project, decoded_text};
use crate::term::SourceKind;
use crate::timeline::Timeline;

#[derive(Clone, Debug, Default)]
pub(crate) enum Input {
    /// There is only an expression.
    #[default]
    Nothing,
    File(PathBuf),
    /// Standard input, or a sample. The name's extension chooses the dialect.
    Bytes {
        name: String,
        bytes: Vec<u8>,
    },
}

#[derive(Clone, Default)]
pub(crate) struct Request {
    pub(crate) input: Input,
    pub(crate) expression: Option<String>,
    /// Whether the file makes steps although there is an expression.
    pub(crate) records_file: bool,
    /// `None` goes by the extension.
    pub(crate) dialect: Option<Language>,
    pub(crate) include_dirs: Vec<PathBuf>,
    pub(crate) defines: Vec<(String, Option<String>)>,
    pub(crate) limits: Limits,
    /// Texts that count in place of files.
    pub(crate) overlay: Overlay,
    pub(crate) choices: Choices,
    /// The tests to run in place of the program.
    pub(crate) tests: Option<Tests>,
    pub(crate) cancel: Cancel,
}

/// Ends the work on a request from any thread, within a slice of it. Clones share their state.
#[derive(Clone, Default)]
pub(crate) struct Cancel(Arc<AtomicBool>);

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Cancelled;

impl Cancel {
    pub(crate) fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(crate) fn check(&self) -> Result<(), Cancelled> {
        if self.0.load(Ordering::Relaxed) { Err(Cancelled) } else { Ok(()) }
    }
}

impl Request {
    /// The same options for another file.
    pub(crate) fn for_file(&self, path: impl Into<PathBuf>) -> Request {
        Request { input: Input::File(path.into()), ..self.clone() }
    }

    pub(crate) fn for_text(&self, name: &str, text: &str) -> Request {
        Request { input: Input::Bytes { name: name.to_owned(), bytes: text.into() }, ..self.clone() }
    }

    /// For bytes that stand for the file at `path`, whether or not there is one.
    pub(crate) fn for_unsaved(&self, path: &Path, bytes: Vec<u8>) -> Request {
        let mut request = self.for_file(path);
        match decoded_text(&bytes).filter(|_| bytes.len() <= self.limits.file_size) {
            Some(text) => request.overlay.set(path, &text),
            // Opening it will say what is wrong with it.
            None => request.input = Input::Bytes { name: path.display().to_string(), bytes },
        }
        request
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.input {
            Input::File(path) => Some(path),
            _ => None,
        }
    }

    pub(crate) fn dialect(&self) -> Language {
        let named = match &self.input {
            Input::Nothing => None,
            Input::File(path) => Language::by_extension(path),
            Input::Bytes { name, .. } => Language::by_extension(Path::new(name)),
        };
        self.dialect.or(named).unwrap_or(Language(dialect::DEFAULT))
    }

    /// Reads the input, and gives its timeline with nothing recorded yet.
    pub(crate) fn timeline(&self, goal: Goal) -> Result<Timeline, LoadError> {
        let limits = within_reach(self.limits);
        let project = Project::new(self.path(), self.include_dirs.clone(), limits.file_size);
        let choices = Choices { is_for_tests: self.tests.is_some(), ..self.choices.clone() };
        let project = Rc::new(project.with_overlay(self.overlay.clone()).with_choices(choices));
        let file = match &self.input {
            Input::Nothing => None,
            Input::File(path) => Some(project.load_main(path)?),
            Input::Bytes { name, bytes } => Some(project.add_bytes(name, bytes.clone())?),
        };
        let mut context = Context::new(self.dialect().0, project.clone(), goal, limits).with_file(file);
        context.expression =
            self.expression.as_ref().map(|text| project.add_text("-e", text, SourceKind::User));
        context.records_file = self.records_file;
        context.defines.clone_from(&self.defines);
        context.tests.clone_from(&self.tests);
        Ok(Timeline::new(context))
    }
}

/// A limit that nothing can reach is lowered to one that still cannot be reached, and that the core
/// can add to and multiply without overflow.
fn within_reach(limits: Limits) -> Limits {
    const COUNT: u64 = 1 << 48;
    const SIZE: usize = usize::MAX >> (usize::BITS / 4);
    Limits {
        depth: limits.depth.min(1 << 30),
        size: limits.size.min(COUNT),
        kept: limits.kept.min(COUNT),
        fuel: limits.fuel.min(COUNT),
        stack: limits.stack.min(SIZE),
        nesting: limits.nesting.min(SIZE),
        items: limits.items.min(SIZE),
        file_size: limits.file_size.min(SIZE),
        memory: limits.memory.min(usize::MAX >> 20).min(1 << 28),
    }
}
