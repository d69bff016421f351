//! Erlang's processes.

pub(super) mod dictionary;

use crate::term::Map;

#[derive(Clone, Default)]
pub(super) struct Runtime {
    dictionary: Option<Map>,
}
