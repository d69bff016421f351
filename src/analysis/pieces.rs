//! Following a piece of code through the steps that pass it along.

use crate::term::{Origin, StepId, Symbol, Term};

/// The most nodes of one result that are looked at. A result that shares its parts can be far larger
/// than the work that built it.
const LARGEST_RESULT: usize = 200_000;

/// What stays the same about a piece of code while its parts are expanded. It is exact for what the
/// user wrote; what one step made from one template more than once has one identity.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    origin: Origin,
    head: Option<(Symbol, Origin)>,
}

impl Identity {
    pub(super) fn of(term: &Term) -> Identity {
        let origin = term.origin();
        let head = term.car().filter(|_| origin.written_at().is_none());
        Identity { origin, head: head.and_then(|head| Some((head.as_symbol()?.plain(), head.origin()))) }
    }

    pub(super) fn is_written(self) -> bool {
        self.origin.written_at().is_some()
    }
}

/// Whether both are one piece of code, at the same stage of expansion or not.
pub(super) fn is_same_piece(a: &Term, b: &Term) -> bool {
    a.origin() == b.origin()
        && Identity::of(a) == Identity::of(b)
        && a.is_pair() == b.is_pair()
        && (a.size() > 1 || a.origin().pos().is_some() || a == b)
}

/// The parts of a step's result that the step made, and the arguments that stand directly in those.
/// It takes time in proportion to what the step made, however large the arguments are.
pub(super) fn surface(result: &Term, step: StepId) -> impl Iterator<Item = &Term> {
    let is_own = move |term: &Term| term.origin().step() == Some(step);
    let mut pending = vec![result];
    let parts = std::iter::from_fn(move || {
        let term = pending.pop()?;
        if is_own(term) && term.size() > 1 {
            // A spliced list that ends another is shared. To be a copy, it is no longer than the rest.
            let own =
                std::iter::successors(Some(term), |rest| rest.cdr()).take_while(|it| is_own(it)).count();
            let start = pending.len();
            pending.extend(term.parts().take(if term.is_pair() { 2 * own + 8 } else { usize::MAX }));
            pending[start..].reverse();
        }
        Some(term)
    });
    parts.take(LARGEST_RESULT)
}
