//! What a language's own implementation would refuse in a program that expanded without complaint.

use crate::term::{Pos, Symbol, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    UnboundVariable,
    UndefinedFunction,
    WrongArity,
    /// A record, a field, a type or an export.
    UnknownName,
    Duplicate,
    Malformed,
    IllegalPattern,
    IllegalGuard,
}

/// A dialect says what is wrong. Analysis works out who wrote it, and how to mend it.
#[derive(Clone)]
pub(crate) struct Rejection {
    pub(crate) flaw: Flaw,
    /// The smallest faulty piece: the very term of the expanded program, with its origin.
    pub(crate) culprit: Term,
    /// The innermost list around the culprit, or else the culprit.
    pub(crate) within: Term,
    /// One line, which names no place and no macro.
    pub(crate) message: String,
    pub(crate) names: Vec<String>,
    /// The names that could stand in the culprit's place, in case it is misspelt.
    pub(crate) alternatives: Vec<Symbol>,
    /// Other pieces, and what each is.
    pub(crate) related: Vec<(Term, String)>,
    pub(crate) hint: Option<String>,
}

impl Rejection {
    pub(crate) fn new(flaw: Flaw, culprit: &Term, within: &Term, message: String) -> Rejection {
        Rejection {
            flaw,
            culprit: culprit.clone(),
            within: within.clone(),
            message,
            names: Vec::new(),
            alternatives: Vec::new(),
            related: Vec::new(),
            hint: None,
        }
    }
}

/// A macro that a call might have meant, and why the call does not reach it.
pub(crate) struct MissedMacro {
    /// Its definition.
    pub(crate) place: Option<Pos>,
    pub(crate) reason: String,
    pub(crate) hint: Option<String>,
    /// What would reach it in place of the name as it is written.
    pub(crate) spelling: Option<String>,
}
