//! The code that runs at expansion time, where a macro can set the same traps as in the program.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::{Log, RootId, RootKind};
use crate::term::{StepId, Term};
use crate::timeline::patched;

/// The steps that expand the bodies of macros and of their helpers.
#[derive(Default)]
pub(super) struct Bodies {
    steps: BTreeMap<RootId, Vec<StepId>>,
    /// A body may be expanded anew in each environment. Its first expansion stands for all.
    forms: FxHashSet<Option<usize>>,
}

impl Bodies {
    /// Steps must be indexed in order.
    pub(super) fn index(&mut self, log: &Log, id: StepId) {
        let root = log.steps[id.index()].root;
        let is_wanted = log.roots.get(root.index()).is_some_and(|it| {
            it.kind == RootKind::Body
                && (self.steps.contains_key(&root) || self.forms.insert(it.form.address()))
        });
        if is_wanted {
            self.steps.entry(root).or_default().push(id);
        }
    }

    /// Takes out a body, fully expanded.
    pub(super) fn next(&mut self, log: &Log) -> Option<Term> {
        let (root, steps) = self.steps.pop_first()?;
        let mut patches: FxHashMap<Option<StepId>, Vec<(Vec<usize>, Term)>> = FxHashMap::default();
        let apply = |form: &Term, latest_first: Option<Vec<_>>| {
            patched(form, latest_first.into_iter().flatten().rev().collect())
        };
        // A step comes after the one whose result holds its call, so its own result is whole by then.
        for id in steps.into_iter().rev() {
            let step = &log.steps[id.index()];
            let result = apply(step.after.as_ref().unwrap_or(&Term::NIL), patches.remove(&Some(id)));
            patches.entry(step.parent).or_default().push((step.path.to_vec(), result));
        }
        Some(apply(&log.roots[root.index()].form, patches.remove(&None)))
    }
}
