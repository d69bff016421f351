//! The language of the book Building LISP.

pub(crate) mod notation;
