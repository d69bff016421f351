//! The predefined macros for tables and tracing: match specifications and queries.

mod functions;
mod query;
mod specification;
#[cfg(test)]
mod tests;

use crate::term::{Symbol, Term};
pub(crate) use query::query;
pub(crate) use specification::{Kind, expand};

fn quoted(name: &str) -> Term {
    list![sym!("quote"), Symbol::new(name)]
}
