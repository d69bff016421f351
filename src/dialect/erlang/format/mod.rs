//! Formatted text, as Erlang's `io_lib` makes it, in parts that another notation can build on.

pub(crate) mod directive;
pub(crate) mod flat;
mod float;
mod layout;
pub(crate) mod lexical;
pub(crate) mod outline;
pub(crate) mod page;
mod pretty;

use crate::machine::Outcome;
use crate::term::Term;

/// What `io_lib:format` gives.
pub(crate) fn erlang(format: &Term, arguments: &Term) -> Outcome<String> {
    directive::fill(format, arguments, directive::Directive::render)
}

/// What `io_lib:write` gives.
pub(crate) fn write_erlang(term: &Term) -> Outcome<String> {
    flat::write(term, outline::WHOLE, true)
}
