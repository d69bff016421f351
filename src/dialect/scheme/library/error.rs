//! Error objects, and the words for what goes wrong at run time.

use std::borrow::Cow;

use super::super::forms::is_keyword;
use super::super::notation::{NOTATION, brief};
use super::super::state::{Standard, current_module};
use crate::machine::{Fault, Machine, Misuse};
use crate::syntax::show_within;
use crate::term::{Object, Symbol, Term};

/// How many irritants a message shows, and how much of each.
const IRRITANTS: usize = 20;
const IRRITANT_CHARS: usize = 400;

pub(crate) const MESSAGE_CHARS: usize = 4000;

/// The procedures that would reach files, processes or the network.
const WITHHELD: &str = "open-output-file open-binary-input-file open-binary-output-file open-file \
    call-with-output-file with-output-to-file delete-file \
    rename-file copy-file mkdir rmdir opendir chdir system system* open-pipe open-input-pipe open-output-pipe \
    primitive-fork execl execlp kill socket connect setenv \
    get-environment-variables command-line emergency-exit";

/// What `error` raises, and what a built-in raises when it fails.
pub(super) struct Condition {
    pub(super) message: Term,
    pub(super) irritants: Term,
    /// The key by which Guile's `catch` knows it.
    pub(super) kind: Symbol,
    /// What `throw` was given after the key; `#f` for any other error.
    pub(super) thrown: Term,
}

impl Object for Condition {
    fn kind(&self) -> &'static str {
        "error"
    }

    fn label(&self) -> Option<String> {
        self.message.as_text().map(str::to_owned)
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        visit(&self.message);
        visit(&self.irritants);
        visit(&self.thrown);
    }
}

impl Drop for Condition {
    fn drop(&mut self) {
        crate::term::release([&mut self.message, &mut self.irritants, &mut self.thrown].map(std::mem::take));
    }
}

pub(super) fn raise(message: Term, irritants: Term, kind: Symbol) -> Fault {
    Fault::error(Term::object(Condition { message, irritants, kind, thrown: Term::bool(false) }))
}

pub(super) fn error<const N: usize>(message: impl Into<String>, irritants: [&Term; N]) -> Fault {
    error_of(sym!("misc-error"), message, irritants)
}

pub(super) fn error_of<const N: usize>(
    kind: Symbol,
    message: impl Into<String>,
    irritants: [&Term; N],
) -> Fault {
    raise(Term::text(message), Term::list(irritants.map(Term::clone)), kind)
}

/// A macro refuses its call.
pub(crate) fn violation(message: String) -> Fault {
    error_of(sym!("syntax-error"), message, [])
}

/// `what` has its article: `"a pair"`.
#[cold]
pub(super) fn expected(what: &str, value: &Term) -> Fault {
    error_of(sym!("wrong-type-arg"), format!("expected {what}, but got"), [value])
}

#[cold]
pub(super) fn out_of_range(index: &Term, length: usize) -> Fault {
    error_of(sym!("out-of-range"), format!("the length is {length}, so this index is out of range:"), [index])
}

pub(crate) fn wrong_count(callee: &str, wanted: &str, given: usize) -> Fault {
    let noun = if matches!(wanted, "1" | "at least 1") { "argument" } else { "arguments" };
    error_of(sym!("wrong-number-of-args"), format!("{callee} takes {wanted} {noun}, but got {given}"), [])
}

pub(crate) fn unbound(machine: &Machine, name: Symbol) -> Fault {
    if is_withheld(&name.name()) {
        return withheld(&name.name());
    }
    let fault = error_of(sym!("unbound-variable"), "unbound variable:", [&name.plain().into()]);
    if is_keyword(&name.name()) || machine.scope.macro_named(name).is_some() {
        return fault.with_hint(format!(
            "`{name}` is syntax: it is no value, and must be defined before its first use"
        ));
    }
    if current_module(machine).standard == Standard::Guile {
        return fault.with_hint("if Guile has it built in, it is one of the procedures that macrowalk lacks");
    }
    fault
}

pub(crate) fn is_withheld(name: &str) -> bool {
    WITHHELD.split_whitespace().any(|known| known == name)
}

pub(super) fn withheld(name: &str) -> Fault {
    Fault::fatal(format!("`{name}` is not available: a program cannot reach files, processes or the network"))
}

pub(crate) fn misuse(misuse: Misuse<'_>) -> Fault {
    match misuse {
        Misuse::NotCallable(value) => expected("a procedure to call", value),
        Misuse::Arity { name, wants, args } => wrong_count(name, &wants.to_string(), args.len()),
        Misuse::Unassigned(name) => {
            error(format!("`{}` is used before its definition has run", brief(name)), [])
        }
    }
}

/// Words an exception that nothing handled.
pub(crate) fn describe(machine: &Machine, reason: &Term) -> String {
    let show = |value: &Term| show_within(&machine.store.snapshot(value), &NOTATION, IRRITANT_CHARS);
    let Some(Condition { message, irritants, thrown, .. }) = reason.downcast() else {
        return format!("uncaught exception: {}", show(reason));
    };
    let shortened = |text: Cow<'_, str>| text.chars().take(MESSAGE_CHARS).collect();
    let message = machine.store.text(message).map_or_else(|| show(message), shortened);
    let who = thrown.exactly().filter(|[_, text, _, _]| text.as_text().is_some()).map(|[who, ..]| who);
    let who = who.and_then(|who| who.as_name().or_else(|| who.as_text().map(Into::into)));
    let message = who.map(|who| format!("{who}: ")).unwrap_or_default() + &message;
    let words = irritants.items().take(IRRITANTS).fold(message, |words, it| words + " " + &show(it));
    if irritants.skip(IRRITANTS).is_pair() { words + " …" } else { words }
}
