//! The run-time variables that are bound around a call, for the Environment pane.

use super::{
    BINDINGS, CONDITION, MAYBE_PART, PARAMETERS, PATTERN, PATTERNS, QUALIFIER, QUALIFIERS, TOP, toplevel,
};
use crate::machine::{Machine, Mode, Scope};
use crate::term::Term;

pub(in crate::dialect::lfe) fn visited(machine: &mut Machine, item: &Term, mode: Mode, scope: &mut Scope) {
    match mode {
        PATTERN | PATTERNS | PARAMETERS | BINDINGS | CONDITION | QUALIFIER | QUALIFIERS | MAYBE_PART => {
            scope.bind(item, mode)
        }
        TOP => toplevel::collect_atom(machine, item),
        _ => {}
    }
}

pub(in crate::dialect::lfe) fn variables(binder: &Term, mode: Mode) -> Vec<Term> {
    fn drawn(qualifier: &Term) -> Option<&Term> {
        qualifier.nth(1).filter(|_| matches!(&*qualifier.head_name(), "<-" | "<="))
    }
    let patterns: Vec<&Term> = match mode {
        // `after` heads a clause of `receive` but is no pattern.
        PATTERN => std::iter::once(binder).filter(|pattern| !pattern.is("after")).collect(),
        PATTERNS | PARAMETERS => binder.items().collect(),
        BINDINGS => binder.items().filter_map(Term::car).collect(),
        QUALIFIERS => binder.items().filter_map(drawn).collect(),
        QUALIFIER => drawn(binder).into_iter().collect(),
        _ => binder.operands_of("?=").and_then(Term::car).into_iter().collect(),
    };
    patterns.into_iter().flat_map(pattern_variables).collect()
}

/// The variables of an expanded pattern, from left to right, each once.
pub(in crate::dialect::lfe) fn pattern_variables(pattern: &Term) -> Vec<Term> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut variables = Vec::new();
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        let start = pending.len();
        match (pattern.as_symbol(), &*pattern.head_name()) {
            (Some(name), _) if name.name() != "_" && seen.insert(name) => variables.push(pattern.clone()),
            (_, "" | "quote" | "record-index") => {}
            (_, "binary") => {
                pending.extend(pattern.items().skip(1).map(|segment| segment.car().unwrap_or(segment)))
            }
            (_, "map") => pending.extend(pattern.items().skip(2).step_by(2)),
            (_, "record" | "make-record" | "struct") => pending.extend(pattern.items().skip(3).step_by(2)),
            _ => pending.extend(pattern.items().skip(1)),
        }
        pending[start..].reverse();
    }
    variables
}
