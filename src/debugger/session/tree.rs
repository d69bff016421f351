//! The shown steps as a tree under their top-level forms, kept flat so that passing over a fold is
//! one jump. It grows a slice at a time.

use super::runs::{Run, RunFinder};
use crate::debugger::StepKey;
use crate::machine::Step;
use crate::term::{Pos, SourceKind, StepId, Symbol};
use crate::timeline::{Numbering, Timeline};

/// How many steps are taken in at once.
const STEPS: usize = 4000;

/// Steps with one key are turns of a loop: the same clause of the same macro, for the same written call.
type Key = (Option<Symbol>, Option<u32>, Option<Pos>);

pub(super) fn key(step: &Step) -> Key {
    (step.definition.name.as_symbol().map(Symbol::plain), step.clause, step.place)
}

pub(crate) struct TreeNode {
    /// For a top-level form, its first shown step.
    pub(crate) step: StepKey,
    /// 0 for a top-level form.
    pub(crate) depth: u32,
    pub(crate) parent: Option<u32>,
    /// The index after its last descendant, once no more can come.
    end: Option<u32>,
}

#[derive(Default)]
pub(crate) struct StepTree {
    pub(crate) nodes: Vec<TreeNode>,
    /// The nodes that call a library's macro, and are inside no other such call.
    pub(crate) library_calls: Vec<usize>,
    /// For every step, hidden or not, the depth at which the steps inside it go.
    inner_depths: Vec<u32>,
    last_form: Option<usize>,
    /// A top-level form has no key.
    repeats: RunFinder<Option<Key>>,
}

impl StepTree {
    pub(super) fn is_behind(&self, timeline: &Timeline) -> bool {
        self.inner_depths.len() < timeline.steps().len()
    }

    pub(super) fn catch_up(&mut self, timeline: &Timeline, numbering: &Numbering) {
        for id in
            (self.inner_depths.len()..timeline.steps().len()).take(STEPS).map(|index| StepId(index as u32))
        {
            let depth = timeline.enclosing(id).map_or(1, |outer| self.inner_depths[outer.index()]);
            let is_shown = numbering.rank(id).is_some();
            self.inner_depths.push(depth + u32::from(is_shown));
            if is_shown {
                let form = timeline.forms_before(timeline.step(id).tick);
                if self.last_form.replace(form) != Some(form) {
                    self.push(StepKey(id), 0);
                    self.repeats.push(None);
                }
                self.push(StepKey(id), depth);
                let defined = timeline.step(id).definition.name.origin().pos();
                let is_inside = self.library_calls.last().is_some_and(|call| self.nodes[*call].end.is_none());
                if !is_inside
                    && defined.and_then(|it| timeline.context().sources().kind_of(it))
                        == Some(SourceKind::Library)
                {
                    self.library_calls.push(self.nodes.len() - 1);
                }
                self.repeats.push(Some(key(timeline.step(id))));
            }
        }
    }

    fn push(&mut self, step: StepKey, depth: u32) {
        let index = self.nodes.len() as u32;
        let mut parent = index.checked_sub(1);
        while let Some(node) =
            parent.map(|it| &mut self.nodes[it as usize]).filter(|node| node.depth >= depth)
        {
            (node.end, parent) = (Some(index), node.parent);
        }
        self.nodes.push(TreeNode { step, depth, parent, end: None });
    }

    /// The repeating nodes that this one is among, if it is.
    pub(crate) fn run_at(&self, index: usize) -> Option<Run> {
        self.repeats.run_at(index)
    }

    pub(crate) fn end(&self, index: usize) -> usize {
        self.nodes[index].end.map_or(self.nodes.len(), |end| end as usize)
    }

    /// The node of the last shown step up to this one.
    pub(crate) fn index_of(&self, step: Option<StepKey>) -> usize {
        self.nodes.partition_point(|node| Some(node.step) <= step).saturating_sub(1)
    }
}
