//! Where a call stands: in which step's result, and inside which calls. This is also where a cycle
//! is proved.

use std::rc::Rc;

use super::{Definition, RootId, Scope};
use crate::term::{Pos, StepId, Term, release};

/// How many of its nearest ancestors a call is compared with. Longer cycles meet the `landmark`.
const NEAR_ANCESTORS: usize = 8;

/// How many items of two calls get a quick look before the calls are compared in full.
const GLANCED_ITEMS: usize = 4;

struct Turn {
    index: u32,
    outer: Path,
}

impl Drop for Turn {
    fn drop(&mut self) {
        if self.outer.0.as_ref().is_some_and(|outer| Rc::strong_count(outer) == 1) {
            release(self.outer.0.take());
        }
    }
}

/// The way from a form down to one of its parts, shared with the paths of its neighbours.
#[derive(Clone, Default)]
pub(crate) struct Path(Option<Rc<Turn>>);

impl Path {
    #[inline]
    pub(crate) fn child(&self, index: usize) -> Path {
        Path(Some(Rc::new(Turn { index: index as u32, outer: self.clone() })))
    }

    /// The indexes as `Term::part` counts them, innermost first.
    pub(crate) fn outward(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(self.0.as_deref(), |turn| turn.outer.0.as_deref())
            .map(|turn| turn.index as usize)
    }

    /// The indexes, outermost first.
    pub(crate) fn to_vec(&self) -> Vec<usize> {
        let mut indexes: Vec<usize> = self.outward().collect();
        indexes.reverse();
        indexes
    }
}

/// A macro call, with the calls that it is nested in.
pub(crate) struct Lineage {
    pub(crate) call: Term,
    pub(crate) definition: Rc<Definition>,
    pub(crate) scope: Scope,
    /// `None` if the step is not recorded.
    pub(crate) step: Option<StepId>,
    /// The call that the user wrote and that led to this one.
    pub(crate) place: Option<Pos>,
    /// 1 for a call that is nested in none.
    pub(crate) depth: u32,
    pub(crate) parent: Option<Rc<Lineage>>,
    /// The nearest ancestor whose depth is a power of two.
    pub(super) landmark: Option<Rc<Lineage>>,
    /// How many mutations there had been before the call.
    pub(super) effects: u64,
}

impl Lineage {
    /// This call and those around it, innermost first.
    pub(crate) fn chain(&self) -> impl Iterator<Item = &Lineage> {
        std::iter::successors(Some(self), |lineage| lineage.parent.as_deref())
    }

    /// How many steps up this same call stands, if it does. Each call makes a bounded number of
    /// comparisons, and nearly all of those end at the two sizes.
    pub(super) fn period(&self) -> Option<u32> {
        let size = self.call.size();
        let repeats = |earlier: &&Lineage| earlier.call.size() == size && self.repeats(earlier);
        let near = self.parent.as_deref()?.chain().take(NEAR_ANCESTORS).find(repeats);
        near.or_else(|| self.landmark.as_deref().filter(repeats)).map(|earlier| self.depth - earlier.depth)
    }

    #[inline(never)]
    fn repeats(&self, earlier: &Lineage) -> bool {
        // Under hygiene, one name may mean two macros in one scope.
        let goes_by_name = |call: &Lineage| call.definition.transformer().is_some_and(|it| !it.is_hygienic());
        let is_same_macro = || {
            Rc::ptr_eq(&self.definition, &earlier.definition)
                || self.definition.name == earlier.definition.name
                    && goes_by_name(self)
                    && goes_by_name(earlier)
        };
        self.effects == earlier.effects
            && !differ_at_sight(&self.call, &earlier.call)
            && is_same_macro()
            && self.scope.expands_alike(&earlier.scope)
            && self.call.equals_unrenamed(&earlier.call)
    }
}

/// The calls of a recursive macro mostly differ in a counter, or in the size of an operand.
fn differ_at_sight<'a>(mut one: &'a Term, mut other: &'a Term) -> bool {
    for _ in 0..GLANCED_ITEMS {
        let (Some((a, a_rest)), Some((b, b_rest))) = (one.split(), other.split()) else { break };
        if a.size() != b.size() || a.as_int() != b.as_int() {
            return true;
        }
        (one, other) = (a_rest, b_rest);
    }
    false
}

impl Drop for Lineage {
    fn drop(&mut self) {
        release((self.landmark.take(), self.parent.take()));
    }
}

/// The place of a form that is being expanded.
#[derive(Clone)]
pub(crate) struct At {
    /// `None` if steps here are not recorded.
    pub(crate) root: Option<RootId>,
    /// The innermost call around the form: the one whose result holds it, or whose body asked for it.
    pub(crate) lineage: Option<Rc<Lineage>>,
    /// The step whose result holds the form; `None` if the root's own form does.
    pub(crate) parent: Option<StepId>,
    /// From that result or root.
    pub(crate) path: Path,
    /// The call that the user wrote and that led here.
    pub(crate) place: Option<Pos>,
    /// The meter's units that the bodies of the calls in `lineage` have spent.
    pub(super) spent: u64,
}

impl At {
    /// The place of one of the form's parts.
    #[inline]
    pub(crate) fn child(&self, index: usize) -> At {
        At { path: self.path.child(index), lineage: self.lineage.clone(), ..*self }
    }

    /// The same place as the start of a new chain of calls. A dialect that expands at run time uses
    /// it wherever evaluation came in between, since a repeated call then proves nothing.
    pub(crate) fn without_lineage(&self) -> At {
        At { lineage: None, spent: 0, ..self.clone() }
    }
}
