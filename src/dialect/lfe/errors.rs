//! Erlang's error terms, and what they mean in words.

use super::{shown, state};
use crate::machine::{Fault, Machine, Misuse};
use crate::term::{Symbol, Term};

/// An error whose reason is `#(tag culprit)`.
pub(super) fn tagged(tag: &str, culprit: &Term) -> Fault {
    Fault::error(Term::tuple([Term::symbol(tag), culprit.clone()]))
}

pub(super) fn badarg() -> Fault {
    Fault::error(atom!("badarg"))
}

/// A form that LFE's compiler would refuse.
pub(super) fn bad_form(form: &Term, wants: &str) -> Fault {
    let name = form.head().map_or_else(|| "form".to_owned(), |head| format!("`{head}`"));
    Fault::fatal(format!("malformed {name}: {wants}")).at(form.origin().written_at())
}

pub(super) fn bad_arity(function: Term, args: &[Term], wants: impl std::fmt::Display) -> Fault {
    tagged("badarity", &Term::tuple([function, Term::list(args.iter().cloned())]))
        .saying(format!("badarity: a function of {wants} argument(s) was called with {}", args.len()))
}

pub(super) fn misuse(misuse: Misuse<'_>) -> Fault {
    match misuse {
        Misuse::NotCallable(value) => tagged("badfun", value),
        Misuse::Arity { name, wants, args } => bad_arity(Term::symbol(name), args, wants),
        Misuse::Unassigned(name) => unbound(name),
    }
}

pub(super) fn unbound(name: &Term) -> Fault {
    tagged("unbound_symbol", name)
        .saying(format!("the variable `{}` is not bound", shown(name)))
        .with_hint(format!("if you meant the atom, quote it: '{}", shown(name)))
}

pub(super) fn describe(class: Symbol, reason: &Term) -> String {
    let tag = reason.as_tuple().and_then(<[Term]>::first).unwrap_or(reason);
    let meaning = match tag.as_name().filter(|_| class.is("error")).as_deref() {
        Some("badarg") => "an argument has the wrong type or value",
        Some("badarith") => "arithmetic on something that is no number, or a division by zero",
        Some("badmatch") => "the value does not match the pattern",
        Some("function_clause") => "no clause of the function matches its arguments",
        Some("case_clause" | "try_clause" | "else_clause") => "no clause matches the value",
        Some("badfun") => "the value is not a function",
        Some("badmap") => "the value is not a map",
        Some("badkey") => "the map has no such key",
        Some("badrecord") => "the value is not that record",
        Some("bad_generator") => "a comprehension cannot draw from the value",
        Some("bad_filter") => "a comprehension's test is neither true nor false",
        _ => return format!("uncaught {class}: {}", shown(reason)),
    };
    format!("{}: {meaning}", shown(reason))
}

/// The stack trace that `try` hands a handler: `#(module function arity ())` for each call.
pub(super) fn stack_trace(machine: &Machine, fault: &Fault) -> Term {
    let home = state(machine).shell.as_ref().map_or(sym!("lfe_eval"), |module| module.name);
    let names = fault.trace().into_iter().flat_map(|trace| &trace.calls).filter_map(|(name, _)| *name);
    Term::list(names.filter_map(|name| {
        let name = name.name();
        let (function, arity) = name.rsplit_once('/')?;
        let (module, function) =
            function.split_once(':').map_or((home, function), |(m, f)| (Symbol::new(m), f));
        Some(Term::tuple([module.into(), Term::symbol(function), Term::int(arity.parse().ok()?), Term::NIL]))
    }))
}
