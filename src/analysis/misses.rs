//! Why a clause did not match, in words.

use super::words::shown;
use crate::machine::{Machine, Miss, MissKind, Step};
use crate::syntax::{Notation, show_within};
use crate::term::Term;

/// The most characters of a pattern or a value.
const WIDTH: usize = 40;

/// How many clauses one line has room for.
const LISTED_CLAUSES: usize = 6;

/// `call` is the macro call that was matched, if it was one: its items are then called arguments.
pub(crate) fn describe_miss(miss: &Miss, call: Option<&Term>, notation: &Notation) -> String {
    let pattern = show_within(&miss.pattern, notation, WIDTH);
    let value = || show_within(&miss.value, notation, WIDTH);
    match miss.kind {
        MissKind::Guard => format!("guard {pattern} fails"),
        MissKind::Shape => format!("{pattern} does not match {}", value()),
        MissKind::Length(arity) => {
            let is_one = arity.least == 1 && (arity.most == 1 || arity.most == usize::MAX);
            let plural = if is_one { "" } else { "s" };
            match call {
                Some(call) if *call.skip(1) == miss.value || *call == miss.value => {
                    format!("{pattern} wants {arity} argument{plural}")
                }
                _ => format!("{pattern} wants {arity} item{plural}, not {}", value()),
            }
        }
    }
}

/// Whether a step failed because every clause of its macro missed.
pub(super) fn is_unmatched(step: &Step) -> bool {
    step.after.is_none() && step.clause.is_none() && !step.misses.is_empty()
}

/// The message for a step that `is_unmatched`.
pub(super) fn no_clause(machine: &Machine, step: &Step) -> String {
    let described = |miss| describe_miss(miss, Some(&step.before), machine.dialect().notation());
    let mut reasons: Vec<String> = step.misses.iter().take(LISTED_CLAUSES).map(described).collect();
    if step.misses.len() > LISTED_CLAUSES {
        reasons.push("…".into());
    }
    let (name, call) = (step.definition.name(), shown(machine, &step.before));
    format!("no clause of `{name}` matches {call}: {}", reasons.join("; "))
}
