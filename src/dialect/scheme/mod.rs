//! Scheme.

pub(crate) mod notation;
