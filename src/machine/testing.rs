//! Running a file's tests in place of its program, for a dialect that has tests.

use std::ops::Range;

use super::{Fault, Machine};
use crate::term::Origin;

/// Which tests to run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Tests {
    /// One, whose failure is that of the run.
    Named(String),
    /// Those whose names hold `filter`, but for the first `skip` of them. None can fail the run.
    Matching { filter: String, skip: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TestStatus {
    Running,
    Passed,
    Failed,
    Skipped,
}

pub(crate) struct TestResult {
    pub(crate) module: String,
    pub(crate) name: String,
    pub(crate) status: TestStatus,
    pub(crate) definition: Origin,
    pub(crate) fault: Option<Fault>,
    /// Its part of the log's output.
    pub(crate) output: Range<usize>,
}

impl Machine {
    /// The tests so far, on the machine that records.
    pub(crate) fn tests_mut(&mut self) -> Option<&mut Vec<TestResult>> {
        self.log.as_deref_mut().map(|log| &mut log.tests)
    }
}
