//! Erlang source: its tokens, its preprocessor, and its expressions as trees.

mod conditions;
pub(crate) mod constant;
pub(crate) mod cursor;
pub(crate) mod expression;
pub(crate) mod macros;
pub(crate) mod preprocess;
pub(crate) mod quotation;
mod scanner;
pub(crate) mod spelling;
mod substitute;
#[cfg(test)]
mod tests;
pub(crate) mod token;
pub(crate) mod tree;

use crate::machine::{Endless, Fault};
use crate::term::Pos;

#[derive(Clone, Debug)]
pub(crate) struct ParseError {
    pub(crate) pos: Pos,
    pub(crate) message: String,
    pub(crate) cause: Cause,
}

#[derive(Clone, Debug)]
pub(crate) enum Cause {
    /// Erlang refuses it too.
    Invalid,
    /// It passes a limit of ours.
    Limit,
    /// The files with these names include one another.
    Cycle(Vec<String>),
}

pub(crate) type Result<T, E = ParseError> = std::result::Result<T, E>;

impl ParseError {
    pub(crate) fn new(pos: Pos, message: impl Into<String>) -> ParseError {
        ParseError { pos, message: message.into(), cause: Cause::Invalid }
    }

    pub(crate) fn limit(pos: Pos, message: String) -> ParseError {
        ParseError { pos, message, cause: Cause::Limit }
    }
}

impl From<ParseError> for Fault {
    fn from(error: ParseError) -> Fault {
        match error.cause {
            Cause::Invalid => Fault::fatal(error.message).at(Some(error.pos)),
            Cause::Limit => Fault::limit(error.message).at(Some(error.pos)),
            Cause::Cycle(files) => Fault::endless(Endless::Include(files)),
        }
    }
}
