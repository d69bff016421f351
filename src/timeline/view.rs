//! Rebuilds a form as it stands at a step, from the steps' pointers.
//!
//! A hidden step is left unapplied, so its call stays as it was written. A shown step inside its
//! result is applied where the same call stands among the hidden step's arguments: sharing tells
//! where. If one cannot be placed so, the hidden step is applied after all.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::patch::{Next, search};
use super::{Hiding, Timeline, part_at, patched};
use crate::machine::{Root, RootId, StepKind};
use crate::sorting::Sorting;
use crate::term::{StepId, Term};

/// About how many steps are applied to draw one. Beyond that only the nearest part is rebuilt, from
/// about `NEAREST` steps.
const WINDOW: usize = 3000;
const NEAREST: usize = 500;

/// A form with one part in focus.
#[derive(Clone)]
pub(crate) struct View {
    pub(crate) form: Term,
    pub(crate) focus: Vec<usize>,
    /// Whether `form` is only a part of a much larger one.
    pub(crate) is_partial: bool,
}

/// The piece of code that is rebuilt: the part at `prefix` of a step's result or of a root's form.
struct Base {
    root: RootId,
    parent: Option<StepId>,
    prefix: Vec<usize>,
    form: Term,
    first: usize,
}

/// What happens when a shown step cannot be placed inside a hidden one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unplaced {
    ApplyHidden,
    Drop,
}

/// An applied step: in whose result it stands (`None` for the base), and where.
type Attachment = (Option<StepId>, Vec<usize>);

struct Rebuild<'a> {
    timeline: &'a Timeline,
    is_shown: &'a dyn Fn(StepId) -> bool,
    unplaced: Unplaced,
    children: FxHashMap<StepId, Vec<StepId>>,
    attached: FxHashMap<StepId, Attachment>,
}

impl Rebuild<'_> {
    /// Decides which of the steps from `base.first` up to `end` are applied, and where.
    fn attach(&mut self, base: &Base, end: usize) {
        let mut pending = Vec::new();
        for id in (base.first..end).map(|index| StepId(index as u32)) {
            let step = self.timeline.step(id);
            match step.parent {
                _ if step.root != base.root => {}
                parent if parent == base.parent => {
                    pending.extend(
                        step.path
                            .to_vec()
                            .strip_prefix(&*base.prefix)
                            .map(|path| (id, (None, path.to_vec()))),
                    );
                }
                Some(parent) => self.children.entry(parent).or_default().push(id),
                None => {}
            }
        }
        while let Some((id, (owner, path))) = pending.pop() {
            let placed = if (self.is_shown)(id) { None } else { self.place_within(id) };
            match placed {
                Some(placed) => pending.extend(
                    placed.into_iter().map(|(inner, rest)| (inner, (owner, [&path[..], &rest].concat()))),
                ),
                None => {
                    self.attached.insert(id, (owner, path));
                    let children = self.children.get(&id).into_iter().flatten();
                    pending.extend(
                        children.map(|child| (*child, (Some(id), self.timeline.step(*child).path.to_vec()))),
                    );
                }
            }
        }
    }

    /// The shown steps under a hidden one, each with the path of its call in the hidden call.
    fn place_within(&self, hidden: StepId) -> Option<Vec<(StepId, Vec<usize>)>> {
        let mut wanted: FxHashMap<Option<usize>, VecDeque<StepId>> = FxHashMap::default();
        let (mut pending, mut missing) = (vec![hidden], 0);
        while let Some(id) = pending.pop() {
            if id != hidden && (self.is_shown)(id) {
                wanted.entry(self.timeline.step(id).before.address()).or_default().push_back(id);
                missing += 1;
            } else {
                pending.extend(self.children.get(&id).into_iter().flatten().rev());
            }
        }
        let mut placed = Vec::new();
        let (mut in_template, notation) = (Vec::new(), self.timeline.context().dialect.notation());
        search(&self.timeline.step(hidden).before, |part, path| {
            in_template.truncate(path.len());
            let mark = notation.mark_of(part);
            let is_template = in_template.last() == Some(&true) || mark == Some("`");
            in_template.push(is_template);
            match part.address().and_then(|address| wanted.get_mut(&Some(address))?.pop_front()) {
                _ if placed.len() == missing => ControlFlow::Break(()),
                Some(id) => {
                    placed.push((id, path.to_vec()));
                    ControlFlow::Continue(Next::Skip)
                }
                // A quoted copy of an argument is not the one that was expanded.
                None if mark == Some("'") && !is_template => ControlFlow::Continue(Next::Skip),
                None => ControlFlow::Continue(Next::Enter),
            }
        });
        (placed.len() == missing || self.unplaced == Unplaced::Drop).then_some(placed)
    }

    /// The base with every attached step applied, but for `unapplied`.
    fn build(&self, base: &Base, unapplied: Option<StepId>) -> Term {
        let mut order: Vec<_> = self.attached.iter().collect();
        order.order_by_key(|(id, _)| std::cmp::Reverse(**id));
        let mut patches: FxHashMap<Option<StepId>, Vec<(Vec<usize>, Term)>> = FxHashMap::default();
        let take = |patches: &mut FxHashMap<_, Vec<_>>, owner, form: &Term| {
            patched(form, patches.remove(&owner).into_iter().flatten().rev().collect())
        };
        for (id, (owner, path)) in order {
            let step = self.timeline.step(*id);
            let result = take(
                &mut patches,
                Some(*id),
                step.after.as_ref().filter(|_| Some(*id) != unapplied).unwrap_or(&step.before),
            );
            patches.entry(*owner).or_default().push((path.clone(), result));
        }
        take(&mut patches, None, &base.form)
    }

    fn path_of(&self, id: StepId) -> Vec<usize> {
        let outward: Vec<_> =
            std::iter::successors(self.attached.get(&id), |(owner, _)| self.attached.get(&(*owner)?))
                .collect();
        outward.iter().rev().flat_map(|(_, path)| path.iter().copied()).collect()
    }
}

impl Timeline {
    fn rebuild<'a>(
        &'a self,
        base: &Base,
        end: usize,
        is_shown: &'a dyn Fn(StepId) -> bool,
        unplaced: Unplaced,
    ) -> Rebuild<'a> {
        let mut rebuild = Rebuild {
            timeline: self,
            is_shown,
            unplaced,
            children: FxHashMap::default(),
            attached: FxHashMap::default(),
        };
        rebuild.attach(base, end);
        rebuild
    }

    fn whole(&self, root: RootId) -> Base {
        let Root { form, first_step, .. } = &self.log().roots[root.index()];
        Base { root, parent: None, prefix: Vec::new(), form: form.clone(), first: first_step.index() }
    }

    /// The most that is rebuilt around a step: its root's form, or one form of an included file, or
    /// the outermost call within the window. Also says whether it was the window that decided.
    fn base_around(&self, id: StepId) -> (Base, bool) {
        let whole = self.whole(self.step(id).root);
        let first_within = |window: usize| {
            let mut cost = 0;
            let affordable = self.steps()[whole.first..id.index()].iter().rev().take_while(|step| {
                cost += if step.root == whole.root {
                    8 + step.path.outward().take(8 * window).count()
                } else {
                    1
                };
                cost < 12 * window
            });
            id.index() - affordable.count()
        };
        let first = Some(first_within(WINDOW))
            .filter(|it| *it == whole.first)
            .unwrap_or_else(|| first_within(NEAREST));
        let mut outermost = self.step(id);
        while let Some(parent) = outermost.parent.map(|parent| (parent, self.step(parent))) {
            let prefix: Vec<usize> = outermost.path.to_vec().into_iter().take(1).collect();
            let included =
                parent.1.after.as_ref().filter(|_| parent.1.definition.kind() == StepKind::Include);
            if let Some(form) = included.and_then(|forms| part_at(forms, &prefix)) {
                return (Base { parent: Some(parent.0), form: form.clone(), prefix, first, ..whole }, false);
            }
            if parent.0.index() < first {
                break;
            }
            outermost = parent.1;
        }
        if first == whole.first {
            return (whole, false);
        }
        (
            Base {
                parent: outermost.parent,
                prefix: outermost.path.to_vec(),
                form: outermost.before.clone(),
                first,
                ..whole
            },
            true,
        )
    }

    /// The form around a step, with the focus on the step's result, or on its call if not `is_applied`.
    pub(crate) fn view(&self, id: StepId, hiding: &Hiding, is_applied: bool) -> View {
        let (base, is_partial) = self.base_around(id);
        let is_shown = |it: StepId| it == id || hiding.shows(&self.step(it).definition);
        let rebuild = self.rebuild(&base, id.index() + 1, &is_shown, Unplaced::ApplyHidden);
        View {
            form: rebuild.build(&base, (!is_applied).then_some(id)),
            focus: rebuild.path_of(id),
            is_partial,
        }
    }

    /// What becomes of a step's call, with the shown macros alone expanded.
    pub(crate) fn expansion_of(&self, id: StepId, hiding: &Hiding) -> Term {
        let step = self.step(id);
        let (prefix, form) = (step.path.to_vec(), step.before.clone());
        let base = Base { root: step.root, parent: step.parent, prefix, form, first: id.index() };
        let next = self.form(self.forms_before(step.tick)).map_or(usize::MAX, |next| next.first_step.index());
        self.with_shown_steps(&base, next.min(self.steps().len()), hiding)
    }

    fn with_shown_steps(&self, base: &Base, end: usize, hiding: &Hiding) -> Term {
        let steps = self.steps().get(base.first..end).unwrap_or_default();
        // A finishing step's result has every macro in it expanded, the hidden ones too.
        let is_whole = steps.iter().all(|step| step.root != base.root || hiding.shows(&step.definition));
        let is_shown = |it: StepId| {
            let definition = &self.step(it).definition;
            hiding.shows(definition) && (is_whole || definition.kind() != StepKind::Finish)
        };
        self.rebuild(base, end, &is_shown, Unplaced::Drop).build(base, None)
    }

    /// Every top-level form as it stands at `tick`, with the shown macros alone expanded.
    pub(crate) fn program_at(&self, tick: u64, hiding: &Hiding) -> Vec<Term> {
        let end = self.latest_step(tick).map_or(0, |id| id.index() + 1);
        let ends = self.forms().skip(1).map(|next| next.first_step.index()).chain([end]);
        let rebuilt = self.top_level.iter().zip(ends).map(|(root, next)| {
            self.with_shown_steps(&self.whole(RootId(*root as u32)), next.min(end), hiding)
        });
        rebuilt.collect()
    }
}
