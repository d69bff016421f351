//! Explains a recording: its errors and their fixes, endless expansions, macro traps, and where code
//! came from. It changes nothing and knows no dialect.

mod binding;
mod explain;
mod finding;
mod loops;
mod macros;
mod mend;
mod misses;
mod pieces;
mod places;
mod provenance;
mod rejected;
#[cfg(test)]
mod tests;
mod traps;
mod unexpanded;
mod uses;
mod walk;
mod words;
mod wrong_dialect;

pub(crate) use explain::{explain, message};
pub(crate) use finding::{Call, Edit, Finding, Fix, Severity};
pub(crate) use loops::{Loop, LoopKind};
pub(crate) use macros::{MacroEntry, MacroTally};
pub(crate) use mend::ErrorSearch;
pub(crate) use misses::describe_miss;
pub(crate) use provenance::{Hop, provenance};
pub(crate) use traps::{TrapSearch, remarks};
pub(crate) use uses::{Defined, Use, defined_by, uses};
pub(crate) use words::{counted, grouped};
