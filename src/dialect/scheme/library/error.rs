//! Error objects, and the words for what goes wrong at run time.

use std::borrow::Cow;

use super::super::forms::is_keyword;
use super::super::notation::{NOTATION, brief};
use crate::machine::{Fault, Machine, Misuse};
use crate::syntax::show_within;
use crate::term::{Object, Symbol, Term};

/// How many irritants a message shows, and how much of each.
const IRRITANTS: usize = 20;
const IRRITANT_CHARS: usize = 400;

pub(crate) const MESSAGE_CHARS: usize = 4000;

/// The procedures that would reach files, processes or the network.
const WITHHELD: &str = "open-input-file open-output-file open-binary-input-file open-binary-output-file open-file \
    call-with-input-file call-with-output-file with-input-from-file with-output-to-file file-exists? delete-file \
    rename-file copy-file mkdir rmdir opendir chdir system system* open-pipe open-input-pipe open-output-pipe \
    primitive-fork execl execlp kill socket connect getenv setenv get-environment-variable \
    get-environment-variables command-line emergency-exit";

/// What `error` raises, and what a built-in raises when it fails.
pub(super) struct Condition {
    pub(super) message: Term,
    pub(super) irritants: Term,
    pub(super) is_from_reader: bool,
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
    }
}

impl Drop for Condition {
    fn drop(&mut self) {
        crate::term::release((std::mem::take(&mut self.message), std::mem::take(&mut self.irritants)));
    }
}

pub(super) fn raise(message: Term, irritants: Term, is_from_reader: bool) -> Fault {
    Fault::error(Term::object(Condition { message, irritants, is_from_reader }))
}

pub(super) fn error<const N: usize>(message: impl Into<String>, irritants: [&Term; N]) -> Fault {
    raise(Term::text(message), Term::list(irritants.map(Term::clone)), false)
}

/// `what` has its article: `"a pair"`.
#[cold]
pub(super) fn expected(what: &str, value: &Term) -> Fault {
    error(format!("expected {what}, but got"), [value])
}

#[cold]
pub(super) fn out_of_range(index: &Term, length: usize) -> Fault {
    error(format!("the length is {length}, so this index is out of range:"), [index])
}

pub(crate) fn wrong_count(callee: &str, wanted: &str, given: usize) -> Fault {
    let noun = if matches!(wanted, "1" | "at least 1") { "argument" } else { "arguments" };
    error(format!("{callee} takes {wanted} {noun}, but got {given}"), [])
}

pub(crate) fn unbound(machine: &Machine, name: Symbol) -> Fault {
    if WITHHELD.split_whitespace().any(|known| known == name.name()) {
        return Fault::fatal(format!(
            "`{name}` is not available: a program cannot reach files, processes or the network"
        ));
    }
    let fault = error("unbound variable:", [&name.into()]);
    if is_keyword(&name.name()) || machine.scope.macro_named(name).is_some() {
        return fault.with_hint(format!(
            "`{name}` is syntax: it is no value, and must be defined before its first use"
        ));
    }
    fault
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
    let Some(Condition { message, irritants, .. }) = reason.downcast() else {
        return format!("uncaught exception: {}", show(reason));
    };
    let shortened = |text: Cow<'_, str>| text.chars().take(MESSAGE_CHARS).collect();
    let message = machine.store.text(message).map_or_else(|| show(message), shortened);
    let words = irritants.items().take(IRRITANTS).fold(message, |words, it| words + " " + &show(it));
    if irritants.skip(IRRITANTS).is_pair() { words + " …" } else { words }
}
