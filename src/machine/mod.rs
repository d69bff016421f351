//! The machine that expands and evaluates. It knows no dialect.

mod builtin;
mod fault;

pub(crate) use builtin::{Arity, Body, Builtin, Outcome};
pub(crate) use fault::{Fault, reserve};
