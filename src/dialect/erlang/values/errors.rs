//! Erlang's error terms, and what they mean in words.

use crate::machine::Fault;
use crate::term::Term;

/// An error whose reason is `#(tag culprit)`.
pub(crate) fn tagged(tag: &str, culprit: &Term) -> Fault {
    Fault::error(Term::tuple([Term::symbol(tag), culprit.clone()]))
}

pub(crate) fn badarg() -> Fault {
    Fault::error(atom!("badarg"))
}

pub(crate) fn bad_arity(function: Term, args: &[Term], wants: impl std::fmt::Display) -> Fault {
    tagged("badarity", &Term::tuple([function, Term::list(args.iter().cloned())]))
        .saying(format!("badarity: a function of {wants} argument(s) was called with {}", args.len()))
}

pub(crate) fn meaning(reason: &Term) -> Option<&'static str> {
    let tag = reason.as_tuple().and_then(<[Term]>::first).unwrap_or(reason);
    Some(match &*tag.as_name()? {
        "badarg" => "an argument has the wrong type or value",
        "badarith" => "arithmetic on something that is no number, or a division by zero",
        "badmatch" => "the value does not match the pattern",
        "function_clause" => "no clause of the function matches its arguments",
        "case_clause" | "try_clause" | "else_clause" => "no clause matches the value",
        "badfun" => "the value is not a function",
        "badmap" => "the value is not a map",
        "badkey" => "the map has no such key",
        "badrecord" => "the value is not that record",
        "bad_generator" => "a comprehension cannot draw from the value",
        "bad_filter" => "a comprehension's test is neither true nor false",
        _ => return None,
    })
}
