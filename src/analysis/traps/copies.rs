//! An index of the arguments that macros put into their results more than once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::users_macro_step;
use crate::analysis::pieces::{Identity, surface};
use crate::analysis::places;
use crate::analysis::walk::Walk;
use crate::machine::{Machine, RootId, Site};
use crate::sorting::Sorting;
use crate::term::{StepId, Term};

/// What tells one copy of a piece of code from another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Instance {
    /// The top-level form's number, the piece's address, and which use of that it is.
    Form(usize, Option<usize>, u16),
    /// The piece was a macro call, and this step expanded the copy.
    Expansion(StepId),
}

#[derive(Default)]
pub(super) struct Copies {
    /// These never reached the program, and may have very many steps.
    failed: FxHashSet<RootId>,
    /// The arguments that each step copied.
    arguments: FxHashMap<StepId, Vec<Term>>,
    /// Every list in a copied argument, with the first step that copied it.
    pieces: FxHashMap<Identity, StepId>,
    wholes: FxHashSet<Identity>,
    indexed: FxHashSet<usize>,
    /// For a step that expands a copied macro call, or what that generated: the call, and its own step.
    expansions: FxHashMap<StepId, (Identity, StepId)>,
}

impl Copies {
    pub(super) fn new(machine: &Machine) -> Copies {
        let failures = machine.log().into_iter().flat_map(|log| &log.failures);
        let failed = failures.filter_map(|failure| Some(places::step(machine, failure.step)?.root)).collect();
        Copies { failed, ..Copies::default() }
    }

    /// Steps must be indexed in order.
    pub(super) fn index(&mut self, machine: &Machine, id: StepId) {
        let Some(step) = places::step(machine, Some(id)).filter(|step| !self.failed.contains(&step.root))
        else {
            return;
        };
        if !self.pieces.is_empty() {
            let call = Identity::of(&step.before);
            let inherited = || self.expansions.get(&step.before.origin().step()?).copied();
            if let Some(copy) = self.pieces.contains_key(&call).then_some((call, id)).or_else(inherited) {
                self.expansions.insert(id, copy);
            }
        }
        let Some(result) = users_macro_step(machine, id).and_then(|step| step.after.as_ref()) else { return };
        // A call that the macro took apart and built again still starts with the caller's operator.
        let is_callers = |term: &Term| term.origin().step() != Some(id);
        let is_argument = |part: &&Term| part.car().is_some_and(|head| is_callers(part) || is_callers(head));
        let mut passed: Vec<&Term> = surface(result, id).filter(is_argument).collect();
        passed.order_by_key(|argument| (argument.origin().pos(), argument.address()));
        for copies in passed.chunk_by(|a, b| a.is_same(b)).filter(|copies| copies.len() > 1) {
            self.add(copies[0], id);
        }
    }

    fn add(&mut self, argument: &Term, id: StepId) {
        self.arguments.entry(id).or_default().push(argument.clone());
        self.wholes.insert(Identity::of(argument));
        let mut pending = vec![argument];
        while let Some(piece) = pending.pop() {
            if piece.address().is_some_and(|address| self.indexed.insert(address)) {
                self.pieces.entry(Identity::of(piece)).or_insert(id);
                pending.extend(piece.parts().filter(|part| part.is_pair()));
            }
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// Whether `copy_at` can find anything for a form.
    pub(super) fn may_hold(&self, form: &Term) -> bool {
        self.holds(form) || form.origin().step().is_some_and(|step| self.expansions.contains_key(&step))
    }

    fn holds(&self, form: &Term) -> bool {
        !self.pieces.is_empty() && self.pieces.contains_key(&Identity::of(form))
    }

    /// The copied piece that a form of the program is, or is generated from.
    pub(super) fn copy_at(&self, site: &Site, walk: &Walk) -> Option<(Identity, Instance)> {
        if self.holds(&site.form) {
            return Some((
                Identity::of(&site.form),
                Instance::Form(walk.form(), site.form.address(), site.occurrence),
            ));
        }
        let (call, step) = self.expansions.get(&site.form.origin().step()?)?;
        Some((*call, Instance::Expansion(*step)))
    }

    /// Whether a form is all of a copied argument, or is generated from one.
    pub(super) fn is_whole(&self, site: &Site, walk: &Walk) -> bool {
        self.copy_at(site, walk).is_some_and(|(piece, _)| self.wholes.contains(&piece))
    }

    pub(super) fn first_copier(&self, piece: Identity) -> Option<StepId> {
        self.pieces.get(&piece).copied()
    }

    pub(super) fn copied_by(&self, step: StepId) -> &[Term] {
        self.arguments.get(&step).map_or(&[], |arguments| arguments)
    }
}
