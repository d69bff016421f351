//! Stepping through one of the file's tests, and running them all on the side.

use super::{Motion, Session};
use crate::debugger::{Range, Recording, Request, Test, TestStatus, Tests};

/// All of the file's tests, run a slice at a time in a recording of their own.
#[derive(Default)]
pub(super) struct TestRun {
    /// `None` once all have run.
    recording: Option<Recording>,
    results: Vec<Test>,
    /// How many of the results are from earlier recordings.
    earlier: usize,
}

impl Session {
    /// Records one test in place of the program, and goes to its first step.
    pub(crate) fn run_test(&mut self, name: &str) -> Result<(), String> {
        self.reopen(&Request {
            expression: None,
            tests: Some(Tests::Named(name.into())),
            ..self.request.clone()
        })?;
        self.go(Motion::Evaluation);
        Ok(())
    }

    /// The name of the test that is recorded, if one is.
    pub(crate) fn test_name(&self) -> Option<&str> {
        if let Some(Tests::Named(name)) = &self.request.tests { Some(name) } else { None }
    }

    /// The name of the test whose definition holds a place.
    pub(crate) fn test_at(&self, place: &Range) -> Option<String> {
        let holds = |it: &Range| it.file == place.file && (it.line..=it.end_line).contains(&place.line);
        self.recording.defined_tests().into_iter().find(|test| holds(&test.place)).map(|test| test.name)
    }

    pub(crate) fn test_names(&self) -> Vec<String> {
        self.recording.defined_tests().into_iter().map(|test| test.name).collect()
    }

    /// Starts to run all of the file's tests, unless that has been done. `work` does the rest.
    pub(crate) fn run_all_tests(&mut self) {
        if self.test_run.is_none() {
            self.test_run = Some(TestRun { recording: self.recording_of_tests(0), ..TestRun::default() });
        }
    }

    fn recording_of_tests(&self, skip: usize) -> Option<Recording> {
        let tests = Some(Tests::Matching { filter: String::new(), skip });
        let mut recording =
            Recording::of_run(&Request { expression: None, tests, ..self.request.clone() }).ok()?;
        recording.value_memory_over_replay();
        Some(recording)
    }

    /// The tests that have begun. Only the last can still be running.
    pub(crate) fn test_results(&self) -> &[Test] {
        self.test_run.as_ref().map_or(&[], |run| &run.results)
    }

    pub(crate) fn is_testing(&self) -> bool {
        self.test_run.as_ref().is_some_and(|run| run.recording.is_some())
    }

    pub(super) fn run_tests_on(&mut self) {
        let Some(mut run) = self.test_run.take() else { return };
        if let Some(recording) = &mut run.recording {
            recording.record();
            run.results.pop_if(|test| test.status == TestStatus::Running);
            run.results.extend(recording.tests(run.results.len() - run.earlier));
            // A test may end its whole run, by halting or by using all the memory. The others get a new one.
            if recording.is_complete() {
                run.earlier = run.results.len();
                run.recording =
                    recording.ended_in_test().then(|| self.recording_of_tests(run.earlier)).flatten();
            }
        }
        self.test_run = Some(run);
    }
}
