//! What Erlang's constructs do on the machine. The compilers of Erlang and of the languages on it share them.

mod comprehension;
mod control;
mod data;
mod matching;

pub(crate) use comprehension::{JOIN_BITS, RESULT, generator, pieces};
pub(crate) use control::{CALL, attempt, bad_match, boolean, catch, no_case_clause, no_try_clause, receive};
pub(crate) use data::{LIST, TUPLE, binary, put};
pub(crate) use matching::{BinaryPattern, MapPattern, SegmentPattern};
