//! Library functions written in Rust.

use std::fmt;
use std::rc::Rc;

use super::{Args, Fault, Flow, Machine};
use crate::term::Term;

pub(crate) type Outcome<T = Term> = Result<T, Fault>;

/// How many arguments a procedure takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Arity {
    pub(crate) least: usize,
    pub(crate) most: usize,
}

impl Arity {
    pub(crate) const fn exactly(count: usize) -> Arity {
        Arity { least: count, most: count }
    }

    pub(crate) const fn between(least: usize, most: usize) -> Arity {
        Arity { least, most }
    }

    pub(crate) const fn at_least(least: usize) -> Arity {
        Arity { least, most: usize::MAX }
    }

    #[inline]
    pub(crate) fn accepts(self, count: usize) -> bool {
        self.least <= count && count <= self.most
    }
}

/// The count alone: `2`, `1 to 3`, `at least 1`.
impl fmt::Display for Arity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.most {
            usize::MAX => write!(out, "at least {}", self.least),
            most if most == self.least => write!(out, "{most}"),
            most => write!(out, "{} to {most}", self.least),
        }
    }
}

/// What a built-in may touch. The machine checks the arity first, so a body may index its arguments.
#[derive(Clone, Copy)]
pub(crate) enum Body {
    /// Depends on its arguments alone, and may be called again for the same result.
    Pure(fn(&[Term]) -> Outcome),
    /// The same, but it may take so long that it works in stretches, between which the machine can pause.
    Lengthy(fn(&[Term]) -> Outcome<Progress>),
    /// Also reads the machine, its store for instance.
    Reading(fn(&Machine, &[Term]) -> Outcome),
    /// Changes the machine.
    Effect(fn(&mut Machine, &[Term]) -> Outcome),
    /// Tells the machine what to do next, so that what it calls can be stepped into.
    Control(fn(&mut Machine, Args) -> Outcome<Flow>),
}

/// The end of one stretch of a lengthy built-in. Where a stretch ends must depend on the arguments alone.
pub(crate) enum Progress {
    Done(Term),
    /// The next stretch, which a replay may run again.
    More(Rc<dyn Fn() -> Outcome<Progress>>),
}

/// What a built-in gives for two small integers, which is most of what a tight loop does.
#[derive(Clone, Copy)]
pub(crate) enum OnIntegers {
    /// `None` leaves it to the body.
    Number(fn(i64, i64) -> Option<i64>),
    /// A `Term::Bool`.
    Bool(fn(&i64, &i64) -> bool),
    /// The symbol `true` or `false`.
    Truth(fn(&i64, &i64) -> bool),
}

impl OnIntegers {
    /// Hands over the result, and says whether there is one.
    #[inline(always)]
    pub(super) fn apply(self, a: i64, b: i64, take: impl FnOnce(Term)) -> bool {
        match self {
            OnIntegers::Number(operation) => return operation(a, b).map(|it| take(Term::int(it))).is_some(),
            OnIntegers::Bool(holds) => take(Term::bool(holds(&a, &b))),
            OnIntegers::Truth(holds) => take(Term::truth(holds(&a, &b))),
        }
        true
    }
}

/// A function with its Lisp name and its line in the manual.
pub(crate) struct Builtin {
    pub(crate) name: &'static str,
    pub(crate) arity: Arity,
    #[cfg_attr(not(test), expect(dead_code, reason = "a test writes the manual from it"))]
    pub(crate) doc: &'static str,
    pub(crate) body: Body,
    pub(crate) on_integers: Option<OnIntegers>,
}

impl Builtin {
    /// A function of exactly `arity` arguments.
    pub(crate) const fn new(name: &'static str, arity: usize, doc: &'static str, body: Body) -> Builtin {
        Builtin { name, arity: Arity::exactly(arity), doc, body, on_integers: None }
    }

    pub(crate) const fn pure(
        name: &'static str,
        arity: usize,
        doc: &'static str,
        body: fn(&[Term]) -> Outcome,
    ) -> Builtin {
        Builtin::new(name, arity, doc, Body::Pure(body))
    }

    pub(crate) const fn lengthy(
        name: &'static str,
        arity: usize,
        doc: &'static str,
        body: fn(&[Term]) -> Outcome<Progress>,
    ) -> Builtin {
        Builtin::new(name, arity, doc, Body::Lengthy(body))
    }

    pub(crate) const fn reading(
        name: &'static str,
        arity: usize,
        doc: &'static str,
        body: fn(&Machine, &[Term]) -> Outcome,
    ) -> Builtin {
        Builtin::new(name, arity, doc, Body::Reading(body))
    }

    pub(crate) const fn effect(
        name: &'static str,
        arity: usize,
        doc: &'static str,
        body: fn(&mut Machine, &[Term]) -> Outcome,
    ) -> Builtin {
        Builtin::new(name, arity, doc, Body::Effect(body))
    }

    pub(crate) const fn control(
        name: &'static str,
        arity: usize,
        doc: &'static str,
        body: fn(&mut Machine, Args) -> Outcome<Flow>,
    ) -> Builtin {
        Builtin::new(name, arity, doc, Body::Control(body))
    }

    /// The same function, taking up to `most` arguments.
    pub(crate) const fn up_to(self, most: usize) -> Builtin {
        Builtin { arity: Arity::between(self.arity.least, most), ..self }
    }

    /// The same function, taking any number of further arguments.
    pub(crate) const fn or_more(self) -> Builtin {
        Builtin { arity: Arity::at_least(self.arity.least), ..self }
    }

    /// The same function with a shortcut, which must agree with the body.
    pub(crate) const fn on_integers(self, shortcut: OnIntegers) -> Builtin {
        Builtin { on_integers: Some(shortcut), ..self }
    }

    /// Whether a call changes nothing.
    pub(crate) fn is_harmless(&self) -> bool {
        matches!(self.body, Body::Pure(_) | Body::Reading(_))
    }

    /// Calls a harmless function; `None` for any other, or for the wrong number of arguments.
    #[inline]
    pub(super) fn call_harmless(&self, machine: &Machine, args: &[Term]) -> Option<Outcome> {
        match self.body {
            _ if !self.arity.accepts(args.len()) => None,
            Body::Pure(body) => Some(body(args)),
            Body::Reading(body) => Some(body(machine, args)),
            Body::Lengthy(_) | Body::Effect(_) | Body::Control(_) => None,
        }
    }
}
