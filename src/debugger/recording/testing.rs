//! A file's tests, and how they fared.

use std::path::{Path, PathBuf};

use super::Recording;
use crate::debugger::{Finding, Range, Request};
use crate::machine::{Failure, Fault, TestResult, TestStatus};
use crate::project::{Choices, Project};
use crate::term::{SourceKind, Term};
use crate::{analysis, dialect};

pub(crate) struct DefinedTest {
    /// What `Tests::Named` takes.
    pub(crate) name: String,
    /// The whole top-level form.
    pub(crate) place: Range,
}

#[derive(Clone)]
pub(crate) struct Test {
    pub(crate) module: String,
    /// A generator's tests have a number after its name, and then their titles.
    pub(crate) name: String,
    pub(crate) status: TestStatus,
    /// The user's own failing assertion or expression, and else the definition.
    pub(crate) place: Option<Range>,
    pub(crate) failure: Option<Finding>,
    pub(crate) output: String,
}

impl Request {
    /// The files that may hold tests under a folder, or else in the project around the current one.
    pub(crate) fn files_to_test(&self, folder: Option<&Path>) -> Vec<PathBuf> {
        let main = folder.map(|folder| folder.join("test"));
        let project = Project::new(main.as_deref(), Vec::new(), self.limits.file_size);
        let project = project.with_choices(Choices { is_for_tests: true, ..self.choices.clone() });
        dialect::ALL.iter().flat_map(|dialect| dialect.files_to_test(&project, folder)).collect()
    }
}

impl Recording {
    /// The opened file's tests and generators of tests, once it has been expanded.
    pub(crate) fn defined_tests(&self) -> Vec<DefinedTest> {
        let (machine, sources) = (self.timeline.recording(), self.timeline.context().sources());
        let test = |name: Term| {
            let pos = self.timeline.place_of(name.origin())?;
            let file = sources.file_of(pos)?;
            let place = Range::of(sources, Some(file.pos(file.outermost_start(file.offset(pos)))))?;
            Some(DefinedTest { name: name.as_name()?.to_string(), place })
        };
        machine
            .context()
            .symbols
            .owning(|| machine.dialect().tests(machine).into_iter().filter_map(test).collect())
    }

    /// The tests that have begun, from number `first` on. Only the last can still be running.
    pub(crate) fn tests(&self, first: usize) -> Vec<Test> {
        let begun = self.timeline.log().tests.iter().skip(first);
        self.timeline.context().symbols.owning(|| begun.map(|result| self.test(result)).collect())
    }

    fn test(&self, result: &TestResult) -> Test {
        let (timeline, sources) = (&self.timeline, self.timeline.context().sources());
        // A test that ends the whole run has failed, for the reason that the run did.
        let is_cut_short = result.status == TestStatus::Running && self.is_complete();
        let halted = || Fault::fatal("the test halted the program");
        let last = || timeline.log().failures.last().map_or_else(halted, |failure| failure.fault.clone());
        let fault = result.fault.clone().or_else(|| is_cut_short.then(last));
        let end = if result.status == TestStatus::Running {
            timeline.log().output.len()
        } else {
            result.output.end
        };
        let definition = timeline.place_of(result.definition);
        let crash = fault.iter().filter_map(|fault| Some(&fault.crash()?.fault));
        let trace = crash.chain(&fault).filter_map(|fault| fault.trace());
        let origins = trace
            .flat_map(|trace| trace.site.into_iter().chain(trace.calls.iter().filter_map(|call| call.1)));
        let mut places =
            fault.iter().filter_map(|it| it.place()).chain(origins.filter_map(|it| timeline.place_of(it)));
        let place = places.find(|pos| sources.kind_of(*pos) == Some(SourceKind::User)).or(definition);
        Test {
            module: result.module.clone(),
            name: result.name.clone(),
            status: if is_cut_short { TestStatus::Failed } else { result.status },
            place: Range::of(sources, place),
            failure: fault.clone().map(|fault| self.failure(Failure { fault: fault.at(place), step: None })),
            output: timeline.log().output.get(result.output.start..end).unwrap_or_default().to_owned(),
        }
    }

    /// How a library's macros and closures put an assertion together is of no help in reading its failure.
    fn failure(&self, failure: Failure) -> Finding {
        let (machine, sources) = (self.timeline.recording(), self.timeline.context().sources());
        let mut found = analysis::explain(machine, &failure);
        let (place, is_users) = (found.place, |pos| sources.kind_of(pos) == Some(SourceKind::User));
        found.related.retain(|related| is_users(related.place));
        found.chain.retain(|call| call.place != place && call.place.is_some_and(is_users));
        found.stack.retain(|call| call.place != place && call.place.is_some());
        Finding::of_failure(&self.timeline, &failure, found)
    }

    /// Whether the run ended inside a test, so that those after it have not run.
    pub(crate) fn ended_in_test(&self) -> bool {
        self.is_complete()
            && self.timeline.log().tests.last().is_some_and(|last| last.status == TestStatus::Running)
    }
}
