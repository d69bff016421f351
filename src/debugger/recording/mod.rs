//! A program's steps and findings, with no cursor. It is recorded a slice at a time.

mod calls;
mod findings;
mod names;
mod references;
mod selection;
mod testing;
#[cfg(test)]
mod tests;
mod trace;

use std::fmt;

pub(crate) use calls::CallExpansion;
pub(crate) use names::{DefinedName, NameKind};
pub(crate) use testing::Test;
pub(crate) use trace::{EvaluationStep, ExpansionStep, Step, Trace};

use super::request::Cancelled;
use super::{Cancel, Form, Kind, Request, Source};
use crate::machine::Goal;
use crate::project::LoadError;
use crate::term::{StepId, Term};
use crate::timeline::{Leftovers, Revision, Timeline};
use findings::Findings;
use selection::Selection;

/// How often in a slice new forms are handed over, so that they are still in the processor's cache.
const LOOKS: u64 = 8;

/// A moment of one recording.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Position(pub(super) u64);

/// An expansion step of one recording. Steps sort in the order in which they began.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StepKey(pub(super) StepId);

/// Why a program's own file could not be read.
#[derive(Clone, Debug)]
pub(crate) struct OpenError {
    message: String,
    kind: Kind,
}

impl OpenError {
    pub(crate) fn unreadable(name: impl fmt::Display, why: impl fmt::Display) -> OpenError {
        OpenError { message: format!("cannot read {name}: {why}"), kind: Kind::Error }
    }

    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }
}

impl From<LoadError> for OpenError {
    fn from(error: LoadError) -> OpenError {
        OpenError {
            message: error.to_string(),
            kind: if error.is_limit() { Kind::Limit } else { Kind::Error },
        }
    }
}

impl fmt::Display for OpenError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for OpenError {}

/// What a program printed.
pub(crate) struct Output {
    pub(crate) text: String,
    /// The parts of `text` that were meant for standard error, in order.
    pub(crate) errors: Vec<std::ops::Range<usize>>,
}

pub(crate) struct Recording {
    pub(super) timeline: Timeline,
    cancel: Cancel,
    findings: Findings,
    selection: Option<Selection>,
    /// Of the recording that this one has followed.
    leftovers: Option<Leftovers>,
}

impl Recording {
    /// The program's expansion, with nothing recorded yet.
    pub(crate) fn of_expansion(request: &Request) -> Result<Recording, OpenError> {
        Recording::open(request, Goal::Expand)
    }

    /// The program's expansion and evaluation, with nothing recorded yet.
    pub(crate) fn of_run(request: &Request) -> Result<Recording, OpenError> {
        Recording::open(request, Goal::Run)
    }

    fn open(request: &Request, goal: Goal) -> Result<Recording, OpenError> {
        let (timeline, cancel) = (request.timeline(goal)?, request.cancel.clone());
        Ok(Recording { timeline, cancel, findings: Findings::default(), selection: None, leftovers: None })
    }

    /// Takes the place of the recording that was made before an edit, and with a revision goes on from part of it.
    pub(super) fn follow(&mut self, earlier: Recording, revision: Option<Revision>) {
        let mut timeline = earlier.timeline;
        self.leftovers = match revision {
            Some(revision) => {
                std::mem::swap(&mut self.timeline, &mut timeline);
                self.timeline.revise(revision, &timeline)
            }
            None => timeline.into_leftovers(),
        };
    }

    pub(super) fn has_leftovers(&self) -> bool {
        self.leftovers.is_some()
    }

    /// Frees what is left of the earlier recording, for about a millisecond.
    pub(super) fn tidy(&mut self) {
        self.leftovers.take_if(|leftovers| !leftovers.reduce());
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.timeline.is_complete()
    }

    /// Records for about a millisecond.
    pub(crate) fn record(&mut self) {
        self.timeline.record();
        self.extend_selection();
    }

    pub(crate) fn record_all(&mut self) -> Result<(), Cancelled> {
        while !self.is_complete() {
            self.cancel.check()?;
            self.record();
        }
        Ok(())
    }

    /// Records to the end, and offers `take` each expanded form as soon as it is made, until it
    /// declines one. Gives the number that it took.
    pub(crate) fn record_all_offering(&mut self, mut take: impl FnMut(&Form) -> bool) -> usize {
        let (notation, mut taken) = (self.timeline.context().dialect.notation(), 0);
        while !self.is_complete() {
            self.timeline.record_watching(LOOKS, |log| {
                let new = log.program[taken..].iter();
                taken += new.take_while(|term| take(&Form { term: (*term).clone(), notation })).count();
            });
        }
        self.extend_selection();
        taken
    }

    /// Keeps nothing that only stepping back needs.
    pub(crate) fn value_memory_over_replay(&mut self) {
        self.timeline.value_memory_over_replay();
    }

    /// Takes the output so far, for a caller that will not go back in time.
    pub(crate) fn take_output(&mut self) -> Output {
        let (text, errors) = self.timeline.take_streams();
        Output { text, errors }
    }

    /// Whether the program has to run for its macros to expand, so that its output is not theirs alone.
    pub(crate) fn expands_by_running(&self) -> bool {
        self.timeline.context().dialect.expands_by_running()
    }

    /// What the user should know about how files were read.
    pub(crate) fn notices(&self) -> Vec<String> {
        self.timeline.context().project.notices()
    }

    /// The file that was opened, unless there is only an expression.
    pub(crate) fn main_source(&self) -> Option<Source> {
        self.timeline.context().file().map(Source)
    }

    /// The text that a `Range` names.
    pub(crate) fn source(&self, name: &str) -> Option<Source> {
        self.timeline.context().sources().all().into_iter().find(|file| file.name() == name).map(Source)
    }

    pub(super) fn form(&self, term: &Term) -> Form {
        Form { term: term.clone(), notation: self.timeline.context().dialect.notation() }
    }
}
