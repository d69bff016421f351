//! Lisp Flavoured Erlang.

mod header;
mod library;
mod matchspec;
