//! The shown steps as a tree under their top-level forms, kept flat so that passing over a fold is
//! one jump. It grows a slice at a time.

use crate::debugger::Session;
use crate::term::StepId;
use crate::timeline::Hiding;

/// How many steps are taken in at once.
const STEPS: usize = 4000;

pub(super) struct Node {
    /// For a top-level form, its first shown step.
    pub(super) step: StepId,
    /// 0 for a top-level form.
    pub(super) depth: u32,
    pub(super) parent: Option<u32>,
    /// The index after its last descendant, once no more can come.
    end: Option<u32>,
}

#[derive(Default)]
pub(super) struct Outline {
    pub(super) nodes: Vec<Node>,
    /// For every step, hidden or not, the depth at which the steps inside it go.
    inner_depths: Vec<u32>,
    last_form: Option<usize>,
    hiding: Hiding,
}

impl Outline {
    pub(super) fn is_behind(&self, session: &Session) -> bool {
        self.inner_depths.len() < session.timeline().steps().len()
    }

    /// Returns whether it had to start again, because other steps are hidden now.
    pub(super) fn catch_up(&mut self, session: &Session) -> bool {
        let is_void = self.hiding != *session.hiding();
        if is_void {
            *self = Outline { hiding: session.hiding().clone(), ..Outline::default() };
        }
        let (timeline, first) = (session.timeline(), self.inner_depths.len());
        for id in (first..timeline.steps().len()).take(STEPS).map(|index| StepId(index as u32)) {
            let depth = timeline.enclosing(id).map_or(1, |outer| self.inner_depths[outer.index()]);
            let is_shown = session.numbering().rank(id).is_some();
            self.inner_depths.push(depth + u32::from(is_shown));
            if is_shown {
                let form = timeline.forms_before(timeline.step(id).tick);
                if self.last_form.replace(form) != Some(form) {
                    self.push(id, 0);
                }
                self.push(id, depth);
            }
        }
        is_void
    }

    fn push(&mut self, step: StepId, depth: u32) {
        let index = self.nodes.len() as u32;
        let mut parent = index.checked_sub(1);
        while let Some(node) =
            parent.map(|it| &mut self.nodes[it as usize]).filter(|node| node.depth >= depth)
        {
            (node.end, parent) = (Some(index), node.parent);
        }
        self.nodes.push(Node { step, depth, parent, end: None });
    }

    pub(super) fn end(&self, index: usize) -> usize {
        self.nodes[index].end.map_or(self.nodes.len(), |end| end as usize)
    }

    /// The node of the last shown step up to this one.
    pub(super) fn index_of(&self, step: Option<StepId>) -> usize {
        self.nodes.partition_point(|node| Some(node.step) <= step).saturating_sub(1)
    }
}
