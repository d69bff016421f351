//! Running code as the user wrote it: from a piece of the expanded program back to its own text.
//!
//! The form shown is the written top-level form, with those of the user's macros expanded that the piece
//! stands in. Whatever a hidden macro made stands for the part of the call that it was made from.

use std::collections::{BTreeMap, BTreeSet};

use super::Session;
use crate::machine::{RootKind, Step, StepKind};
use crate::term::{Maker, Pos, StepId, Term};
use crate::timeline::{View, find, part_at, patched, paths_where};

/// The most macro calls that are expanded around a piece, and the most steps looked at to choose them.
const EXPANDED: usize = 32;
const FOLLOWED: usize = 2000;

/// How many parts of generated code are looked at to tell which part of the call it stands for.
const PIECES: usize = 48;

/// A piece of running code in its written surroundings.
pub(super) struct Written {
    pub(super) view: View,
    /// Whether the piece does only some of the work of the form in focus.
    pub(super) is_part: bool,
}

impl Written {
    pub(super) fn focus(&self) -> &Term {
        part_at(&self.view.form, &self.view.focus).unwrap_or(&self.view.form)
    }
}

/// A form with some steps applied, and where the result of each stands.
struct Applied {
    form: Term,
    results: BTreeMap<StepId, Vec<usize>>,
    is_partial: bool,
}

impl Session {
    fn maker(&self, term: &Term) -> Option<(StepId, &Step)> {
        let id = term.origin().step()?;
        Some((id, self.timeline().log().steps.get(id.index())?))
    }

    /// The step that made a term, the step that made its call, and so on.
    fn makers(&self, term: &Term) -> impl Iterator<Item = (StepId, &Step)> + use<'_> {
        std::iter::successors(self.maker(term), |(_, step)| self.maker(&step.before)).take(FOLLOWED)
    }

    /// A library's macro reads as a part of the language, unless all are shown.
    fn is_expanded(&self, step: &Step) -> bool {
        let is_wanted = self.hiding().shows_predefined || !self.is_librarys(&step.definition);
        step.definition.kind() == StepKind::Macro && is_wanted && self.hiding().shows(&step.definition)
    }

    /// The last top-level form of its file that begins at or before a place.
    pub(super) fn form_written_at(&self, pos: Pos) -> Option<Term> {
        let file = self.sources().file_of(pos)?;
        self.language_of(&super::Source(file.clone()))?;
        self.context().form_at(&file, pos)
    }

    /// Applies `steps` to the text that `whole` was expanded from.
    fn apply(&self, whole: &Term, steps: &BTreeSet<StepId>) -> Applied {
        let skipped = steps.len().saturating_sub(EXPANDED);
        let outermost =
            steps.iter().nth(skipped).filter(|_| skipped > 0).map(|id| &self.timeline().step(*id).before);
        let written = || self.form_written_at(self.timeline().place_of(whole.origin())?);
        let built = || self.makers(whole).last().map_or(whole, |(_, step)| &step.before).clone();
        let form = outermost.cloned().or_else(written).unwrap_or_else(built);
        let mut applied = Applied { form, results: BTreeMap::new(), is_partial: skipped > 0 };
        for (id, step) in steps.iter().skip(skipped).map(|id| (*id, self.timeline().step(*id))) {
            // Only the way from its parent tells one copy of a call from another.
            let within = step.parent.and_then(|parent| applied.results.get(&parent));
            let path = within.map(|it| [it.clone(), step.path.to_vec()].concat());
            if let Some((path, after)) =
                path.or_else(|| path_of(&applied.form, &step.before, 0)).zip(step.after.clone())
            {
                applied.form = patched(&applied.form, vec![(path.clone(), after)]);
                applied.results.insert(id, path);
            }
        }
        applied
    }

    /// The steps to apply for these terms to be in sight: the shown ones that made them, and all that
    /// made the calls of those.
    fn steps_behind<'a>(&self, terms: impl Iterator<Item = &'a Term>) -> BTreeSet<StepId> {
        let (mut seen, mut needed) = (BTreeSet::new(), BTreeSet::new());
        for term in terms.take(FOLLOWED) {
            let new = self.makers(term).take_while(|(id, _)| seen.insert(*id));
            needed.extend(new.skip_while(|(_, step)| !self.is_expanded(step)).map(|(id, _)| id));
            if needed.len() > EXPANDED || seen.len() > FOLLOWED {
                break;
            }
        }
        needed
    }

    /// The written counterpart of a view of expanded code. `occurrence` tells the copies of an argument apart.
    pub(super) fn written(&self, core: View, occurrence: usize) -> Written {
        let mut path = core.focus.iter();
        let mut around: Vec<&Term> =
            std::iter::successors(Some(&core.form), |it| it.part(*path.next()?)).collect();
        around.reverse();
        let applied =
            (!self.shows_core).then(|| self.apply(&core.form, &self.steps_behind(around.iter().copied())));
        let found = applied.and_then(|applied| {
            let place = |index: usize| {
                self.place(&applied, around[index], around.get(index + 1).copied(), occurrence)
            };
            let (index, focus) =
                (0..around.len().min(PIECES)).find_map(|index| Some((index, place(index)?)))?;
            let is_sibling = |outer: &&Term| outer.origin().maker() == around[0].origin().maker();
            let is_part =
                index > 0 || around.get(1).is_some_and(is_sibling) && place(1).as_ref() == Some(&focus);
            Some(Written {
                view: View { form: applied.form, focus, is_partial: applied.is_partial },
                is_part,
            })
        });
        found.unwrap_or(Written { view: core, is_part: false })
    }

    /// A pattern or an expression by itself, as it was written.
    pub(super) fn as_written(&self, term: &Term) -> Term {
        self.written(View { form: term.clone(), focus: Vec::new(), is_partial: false }, 0).focus().clone()
    }

    /// The form around an expansion step. Inside a macro's body, that is the macro's definition.
    pub(super) fn view_of_step(&self, id: StepId, is_applied: bool) -> View {
        let (timeline, step) = (self.timeline(), self.timeline().step(id));
        let root = &timeline.log().roots[step.root.index()];
        let in_definition = || {
            let mut steps = self.steps_behind([&step.before].into_iter());
            let outer = std::iter::successors(step.parent, |id| timeline.step(*id).parent).take(EXPANDED);
            steps.extend(outer.filter(|id| self.is_expanded(timeline.step(*id))));
            let Applied { form, is_partial, .. } = self.apply(&root.form, &steps);
            let focus = path_of(&form, &step.before, 0)?;
            let result = step.after.iter().filter(|_| is_applied).map(|after| (focus.clone(), after.clone()));
            Some(View { form: patched(&form, result.collect()), focus, is_partial })
        };
        let is_wanted = root.kind == RootKind::Body && !self.shows_core && !self.hiding().shows_predefined;
        is_wanted
            .then(in_definition)
            .flatten()
            .unwrap_or_else(|| timeline.view(id, self.hiding(), is_applied))
    }

    /// Where `term`, which stands in `outer` in the expanded code, is to be seen.
    fn place(
        &self,
        applied: &Applied,
        term: &Term,
        outer: Option<&Term>,
        occurrence: usize,
    ) -> Option<Vec<usize>> {
        let within = |path: &[usize], wanted: &Term| {
            Some([path, &path_of(part_at(&applied.form, path)?, wanted, occurrence)?].concat())
        };
        let anywhere = |wanted: &Term| {
            applied
                .results
                .values()
                .rev()
                .take(2)
                .find_map(|path| within(path, wanted))
                .or_else(|| within(&[], wanted))
        };
        if let Some(path) = anywhere(term).or_else(|| self.spelt_at(&applied.form, term.origin().pos()?)) {
            return Some(path);
        }
        let (steps_out, call) = self
            .makers(term)
            .take(PIECES)
            .enumerate()
            .find_map(|(index, it)| Some((index, anywhere(&it.1.before)?)))
            .or_else(|| Some((1, self.spelt_at(&applied.form, self.maker(term)?.1.place?)?)))?;
        let is_result = steps_out == 0 && outer.is_none_or(|it| it.origin().maker() != term.origin().maker());
        let inner = part_at(&applied.form, &call)
            .filter(|_| !is_result)
            .and_then(|call| self.around_pieces(call, term));
        Some([call, inner.unwrap_or_default()].concat())
    }

    /// The path of what is written at a place, with the backquote or comma before it.
    fn spelt_at(&self, form: &Term, pos: Pos) -> Option<Vec<usize>> {
        let path = paths_where(form, 1, |part| part.origin().written_at() == Some(pos)).pop()?;
        Some(self.with_marks(form, path))
    }

    fn with_marks(&self, form: &Term, mut path: Vec<usize>) -> Vec<usize> {
        let is_mark = |path: &[usize]| {
            part_at(form, path).is_some_and(|it| self.dialect().notation().mark_of(it).is_some())
        };
        while path.split_last().is_some_and(|(_, outer)| is_mark(outer)) {
            path.pop();
        }
        path
    }

    /// The smallest form in `call` around the pieces of it that `generated` is made of.
    fn around_pieces(&self, call: &Term, generated: &Term) -> Option<Vec<usize>> {
        let places: BTreeSet<Pos> =
            generated.descendants().take(PIECES).filter_map(|it| it.origin().pos()).collect();
        let paths =
            paths_where(call, PIECES, |part| part.origin().pos().is_some_and(|pos| places.contains(&pos)));
        let (first, last) = (paths.first()?, paths.last()?);
        let mut path: Vec<usize> =
            first.iter().zip(last).take_while(|(a, b)| a == b).map(|it| *it.0).collect();
        if path == *first {
            path = self.with_marks(call, path);
            path.pop();
        }
        Some(self.with_marks(call, path))
    }
}

/// The path of a term in a form, though its parts may have been expanded since.
fn path_of(form: &Term, wanted: &Term, occurrence: usize) -> Option<Vec<usize>> {
    // A list that a template builds has no place of its own, but its first item has.
    let signature = |it: &Term| {
        Some((
            it.origin(),
            std::iter::successors(it.car(), |it| it.car()).find(|it| it.origin().pos().is_some())?.origin(),
        ))
    };
    let is_generated = matches!(wanted.origin().maker(), Maker::Step(_));
    let alike = || {
        signature(wanted)
            .filter(|_| is_generated)
            .and_then(|own| paths_where(form, 1, |it| signature(it) == Some(own)).pop())
    };
    find(form, wanted, occurrence).or_else(alike)
}
