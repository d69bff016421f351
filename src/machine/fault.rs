//! Why expansion or evaluation cannot go on normally.

use std::fmt;
use std::rc::Rc;

use super::Lineage;
use crate::syntax::SyntaxError;
use crate::term::{Origin, Pos, Symbol, Term};

/// The way in which an expansion was found not to end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Endless {
    /// The call equals its ancestor this many steps up, and nothing changed in between.
    Cycle { period: u32 },
    /// `Limits::depth`.
    Depth,
    /// `Limits::size`.
    Size,
    /// `Limits::kept`.
    Kept,
    /// `Limits::fuel`, spent by a chain of calls together.
    ChainFuel,
    /// `Limits::fuel`, spent by one body.
    Fuel,
    /// `Limits::stack`.
    Stack,
    /// A body waits for something that nothing can supply.
    Wait,
    /// These files include or import one another, in this order.
    Include(Vec<String>),
}

#[derive(Clone, Debug)]
pub(crate) enum Cause {
    /// The only cause that a program can catch.
    Exception {
        class: Symbol,
        reason: Term,
    },
    /// An error in the program's text, or something that macrowalk cannot or will not do.
    Fatal,
    /// A limit that has nothing to do with expansion.
    Limit,
    Endless(Endless),
}

/// Why a library function has not made its value, where the machine has to act on that.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shortage {
    /// The run has no memory for it, and ends.
    Memory,
    /// So many bytes have to be paid for first, and then it is called again.
    Unpaid(usize),
}

/// Where the machine was when a fault was raised.
#[derive(Clone)]
pub(crate) struct Trace {
    pub(crate) tick: u64,
    /// The innermost expression outside the library that was being evaluated.
    pub(crate) site: Option<Origin>,
    /// The innermost function calls, with the origin of each call. For a macro body that does not
    /// return, only those of the user's functions that began in the first half of its time.
    pub(crate) calls: Vec<(Option<Symbol>, Option<Origin>)>,
    /// How many more calls were in progress.
    pub(crate) untraced: usize,
    /// The indexes of those that were reached by tail calls, each with the function that was called first.
    pub(crate) tail_calls: Vec<(usize, Symbol)>,
    /// The macro call that was being expanded, or whose result held the faulty form.
    pub(crate) lineage: Option<Rc<Lineage>>,
}

/// The fault that ended another process.
pub(crate) struct Crash {
    /// As a sentence names it.
    pub(crate) process: String,
    pub(crate) fault: Fault,
}

#[derive(Clone)]
struct Details {
    crash: Option<Rc<Crash>>,
    cause: Cause,
    message: Option<String>,
    hint: Option<String>,
    place: Option<Pos>,
    trace: Option<Trace>,
    is_limit: bool,
    shortage: Option<Shortage>,
}

#[derive(Clone)]
pub(crate) struct Fault(Box<Details>);

impl Fault {
    fn new(cause: Cause) -> Fault {
        Fault(Box::new(Details {
            crash: None,
            cause,
            message: None,
            hint: None,
            place: None,
            trace: None,
            is_limit: false,
            shortage: None,
        }))
    }

    /// An exception that the program can catch. LFE's classes are `error`, `throw` and `exit`.
    pub(crate) fn raise(class: Symbol, reason: Term) -> Fault {
        Fault::new(Cause::Exception { class, reason })
    }

    /// An exception of class `error`.
    pub(crate) fn error(reason: Term) -> Fault {
        Fault::raise(sym!("error"), reason)
    }

    /// An error that the program cannot catch.
    pub(crate) fn fatal(message: impl Into<String>) -> Fault {
        Fault::new(Cause::Fatal).saying(message)
    }

    /// A limit was reached. The message names it, and its flag if it has one.
    pub(crate) fn limit(message: impl Into<String>) -> Fault {
        Fault::new(Cause::Limit).saying(message)
    }

    /// An error that the program can catch, and that counts as a limit if it does not.
    pub(crate) fn catchable_limit(reason: Term, message: String) -> Fault {
        let mut fault = Fault::error(reason).saying(message);
        fault.0.is_limit = true;
        fault
    }

    pub(crate) fn is_catchable_limit(&self) -> bool {
        self.0.is_limit
    }

    pub(super) fn shortage(&self) -> Option<Shortage> {
        self.0.shortage
    }

    pub(super) fn with_shortage(mut self, shortage: Option<Shortage>) -> Fault {
        self.0.shortage = shortage;
        self
    }

    pub(crate) fn endless(how: Endless) -> Fault {
        Fault::new(Cause::Endless(how))
    }

    /// Words the fault, in place of `Dialect::describe`.
    pub(crate) fn saying(mut self, message: impl Into<String>) -> Fault {
        self.0.message = Some(message.into());
        self
    }

    /// Adds what the user can do about it.
    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Fault {
        self.0.hint = Some(hint.into());
        self
    }

    /// Places the fault, unless it has a place. Without one it is placed where it is raised.
    pub(crate) fn at(mut self, place: Option<Pos>) -> Fault {
        self.0.place = self.0.place.or(place);
        self
    }

    /// Says that this is only how a process hears of another's crash.
    pub(crate) fn caused_by(mut self, crash: Rc<Crash>) -> Fault {
        self.0.crash = Some(crash);
        self
    }

    pub(crate) fn crash(&self) -> Option<&Rc<Crash>> {
        self.0.crash.as_ref()
    }

    /// The crash behind it, or else itself.
    pub(crate) fn first(&self) -> &Fault {
        self.crash().map_or(self, |crash| &crash.fault)
    }

    pub(crate) fn cause(&self) -> &Cause {
        &self.0.cause
    }

    /// The class and reason of an exception that the program can catch.
    pub(crate) fn exception(&self) -> Option<(Symbol, &Term)> {
        match &self.0.cause {
            Cause::Exception { class, reason } => Some((*class, reason)),
            _ => None,
        }
    }

    pub(crate) fn message(&self) -> Option<&str> {
        self.0.message.as_deref()
    }

    pub(crate) fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    pub(crate) fn place(&self) -> Option<Pos> {
        self.0.place
    }

    /// Present once the fault has been raised.
    pub(crate) fn trace(&self) -> Option<&Trace> {
        self.0.trace.as_ref()
    }

    /// This fault, raised where another was.
    pub(crate) fn in_place_of(mut self, other: &Fault) -> Fault {
        self.0.trace.clone_from(&other.0.trace);
        self
    }

    pub(super) fn traced(mut self, trace: Trace) -> Fault {
        self.0.trace.get_or_insert(trace);
        self
    }
}

impl fmt::Debug for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?} {}", self.0.cause, self.message().unwrap_or_default())
    }
}

impl From<SyntaxError> for Fault {
    fn from(error: SyntaxError) -> Fault {
        let mut fault = Fault::new(if error.is_limit { Cause::Limit } else { Cause::Fatal });
        fault.0.hint = error.hint;
        fault.saying(error.message).at(Some(error.pos))
    }
}
