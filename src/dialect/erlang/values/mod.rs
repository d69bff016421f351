//! What terms mean in Erlang: errors, arguments, nested text, bit syntax, numbers and functions.

pub(crate) mod arguments;
pub(crate) mod bits;
pub(crate) mod chardata;
pub(crate) mod errors;
pub(crate) mod external;
pub(crate) mod function;
pub(crate) mod limits;
pub(crate) mod numbers;
