//! Match specifications and query list comprehensions.

use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Table,
    Trace,
}

pub(crate) fn expand(_kind: Kind, _clauses: &Term) -> Result<Term, String> {
    Err("match specifications are not supported".into())
}

pub(crate) fn query(_comprehension: &Term, _options: Option<&Term>) -> Result<Term, String> {
    Err("queries are not supported".into())
}
