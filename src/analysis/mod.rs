//! Explains a recording: its failures, endless expansions, macro traps, and where code came from.
//! It changes nothing and knows no dialect.

mod explain;
mod finding;
mod loops;
mod misses;
mod places;
mod words;
mod wrong_dialect;

pub(crate) use explain::{explain, message};
pub(crate) use finding::{Call, Finding, Related, Severity};
pub(crate) use loops::{Comparison, Link, Loop, LoopKind};
pub(crate) use misses::describe_miss;

pub(crate) fn warnings(machine: &crate::machine::Machine) -> Vec<Finding> {
    machine.log().into_iter().flat_map(|log| &log.warnings).map(Finding::from).collect()
}

/// The warnings that every command prints, since they bear on its result.
pub(crate) fn remarks(machine: &crate::machine::Machine) -> Vec<Finding> {
    let is_remark =
        |finding: &Finding| matches!(finding.code, "header" | "compiled-module" | "process-crash");
    warnings(machine).into_iter().filter(is_remark).collect()
}
