//! Lisp Flavoured Erlang.

mod header;
mod indentation;
mod library;
mod matchspec;
pub(crate) mod notation;

fn evaluate_constant(_: &crate::term::Term) -> Result<crate::term::Term, String> {
    Err("nothing is evaluated while reading".into())
}
