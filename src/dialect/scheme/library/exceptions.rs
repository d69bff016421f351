//! Raising and handling. A handler runs where the exception was raised, before anything unwinds.

use super::super::state::{Dynamic, state};
use super::arguments::{procedure, truth};
use super::dynamic::{call_in, call_written, enter, then_with};
use super::error::{self, Condition, error, expected};
use crate::machine::{Builtin, Cause, Fault, Flow, Machine, Outcome};
use crate::term::Term;

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::effect("error", 1, "Raises an error object with a message and irritants.", |_, args| {
        Err(error::raise(args[0].clone(), Term::list(args[1..].iter().cloned()), sym!("misc-error")))
    })
    .or_more(),
    Builtin::effect("raise", 1, "Raises any value. The handler must not return.", |_, args| {
        Err(Fault::error(args[0].clone()))
    }),
    Builtin::control(
        "raise-continuable",
        1,
        "Raises a value, and returns what the handler does.",
        |machine, args| {
            let (handler, outer) = innermost_handler(machine).ok_or_else(|| Fault::error(args[0].clone()))?;
            Ok(call_in(machine, outer, handler, [args[0].clone()]))
        },
    ),
    Builtin::control(
        "with-exception-handler",
        2,
        "Calls a thunk with a handler in force. With `#:unwind? #t` that runs where this call stands.",
        |machine, args| {
            if args.len() > 2 {
                return Ok(call_written(machine, sym!("%handle-with-options"), args));
            }
            let mut inner = state(machine).dynamic.clone();
            inner.handlers = Term::cons(procedure(&args[0])?, inner.handlers);
            Ok(call_in(machine, inner, args[1].clone(), []))
        },
    )
    .or_more(),
    Builtin::pure(
        "%thrown",
        4,
        "An error object with a key, what was thrown, a message and irritants.",
        |args| {
            let kind = args[0].as_symbol().ok_or_else(|| expected("a symbol", &args[0]))?;
            let (thrown, message, irritants) = (args[1].clone(), args[2].clone(), args[3].clone());
            Ok(Term::object(Condition { message, irritants, kind, thrown }))
        },
    ),
    Builtin::pure("%thrown-arguments", 1, "What was thrown after the key, or `#f`.", |args| {
        Ok(condition(&args[0])?.thrown.clone())
    }),
    Builtin::pure("exception-kind", 1, "The key by which `catch` knows what was raised.", |args| {
        Ok(args[0].downcast::<Condition>().map_or(sym!("%exception"), |it| it.kind).into())
    }),
    Builtin::pure("error-object?", 1, "Whether it is from `error` or from a failed built-in.", |args| {
        truth(args[0].downcast::<Condition>().is_some())
    }),
    Builtin::pure("error-object-message", 1, "The message.", |args| Ok(condition(&args[0])?.message.clone())),
    Builtin::pure("error-object-irritants", 1, "The list of irritants.", |args| {
        Ok(condition(&args[0])?.irritants.clone())
    }),
    Builtin::pure("read-error?", 1, "Whether it is from `read`.", |args| {
        truth(args[0].downcast::<Condition>().is_some_and(|it| it.kind.is("read-error")))
    }),
    Builtin::pure("file-error?", 1, "Always `#f`, as no file can be opened.", |_| truth(false)),
];

fn condition(value: &Term) -> Outcome<&Condition> {
    value.downcast().ok_or_else(|| expected("an error object", value))
}

/// The handler, and what is in force while it runs.
fn innermost_handler(machine: &Machine) -> Option<(Term, Dynamic)> {
    let dynamic = &state(machine).dynamic;
    let (handler, others) = dynamic.handlers.split()?;
    let mut outer = dynamic.clone();
    outer.handlers = others.clone();
    Some((handler.clone(), outer))
}

pub(crate) fn intercept(machine: &mut Machine, fault: &Fault) -> Option<Flow> {
    let (reason, (handler, outer)) = (fault.exception()?.1.clone(), innermost_handler(machine)?);
    enter(machine, outer);
    let flow = Flow::apply(handler, [reason.clone()]);
    then_with(machine, reason, |machine, reason, _| {
        let words = error::describe(machine, &reason);
        Flow::Raise(error(format!("a handler returned from an exception that cannot go on: {words}"), []))
    });
    Some(flow)
}

/// Passes on a fault of expansion, as an exception if the program has a handler for it.
pub(crate) fn offer_to_handlers(machine: &mut Machine, fault: Fault) -> Flow {
    let exception = match (fault.cause(), fault.message()) {
        (Cause::Fatal, Some(message)) => error(message, []),
        _ => fault.clone(),
    };
    intercept(machine, &exception).unwrap_or(Flow::Unwind(fault))
}
