//! The forms that are written at a place, and what became of the macro calls among them.

use std::ops;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Recording;
use crate::analysis;
use crate::debugger::summary::describe_step;
use crate::debugger::{Form, Range};
use crate::machine::{Level, Step, StepKind};
use crate::syntax::read_text;
use crate::term::{Look, Origin, Pos, Rewrite, StepId, Symbol, Term};
use crate::timeline::Hiding;

/// The most nodes of the expanded program that are searched for the names of one result.
const SEARCHED_NODES: usize = 1_000_000;

/// How many lists around a place are looked at, each at the cost of a pass over the steps.
pub(super) const NEAREST_LISTS: usize = 32;

/// A list that looks like a call.
pub(crate) struct CallSite {
    pub(crate) place: Range,
    pub(crate) name: String,
    /// Its expansion, or else why there is none.
    pub(crate) outcome: Result<CallExpansion, String>,
}

pub(crate) struct CallExpansion {
    /// Which clause matched, and why the earlier ones did not; `None` if there was no choice.
    pub(crate) choice: Option<String>,
    /// The pattern of that clause.
    pub(crate) pattern: Option<Form>,
    /// For a call in a macro's template: the call of that macro for which it is shown.
    pub(crate) instance: Option<Range>,
    pub(crate) one_step: Form,
    /// With the user's macros expanded and the language's own left alone. `None` if expansion fails further in.
    pub(crate) users_only: Option<Form>,
    pub(crate) whole: Option<Form>,
    /// Whether the results can be written in the call's place.
    pub(crate) can_replace_call: bool,
    /// Whether they hold names whose meaning depends on where the macro was defined, which text cannot say.
    pub(crate) has_hygienic_names: bool,
}

fn has_alias(term: &Term) -> bool {
    term.descendants().take(SEARCHED_NODES).filter_map(Term::as_symbol).any(|name| name != name.plain())
}

impl Recording {
    /// The top-level forms of the opened file, as far as it can be read.
    pub(super) fn written_forms(&self) -> impl Iterator<Item = Term> {
        let context = self.timeline.context();
        (0..).map_while(|index| context.form(&context.file()?, index).ok().flatten())
    }

    /// The place of a column of the opened file.
    pub(super) fn pos_at(&self, line: usize, column: usize) -> Option<Pos> {
        self.main_source().map(|source| source.0.pos(source.offset(line, column)))
    }

    /// The places that the atom or list which starts at `pos` covers.
    pub(super) fn span(&self, pos: Option<Pos>) -> Option<ops::Range<Pos>> {
        let file = self.timeline.context().sources().file_of(pos?)?;
        Some(pos?..file.pos(file.span(pos?).end))
    }

    pub(super) fn range(&self, pos: Option<Pos>) -> Option<Range> {
        Range::of(self.timeline.context().sources(), pos)
    }

    /// The written terms around a place, outermost first. A cursor just after a name is still on it.
    pub(super) fn terms_around(&self, pos: Pos) -> Vec<Term> {
        let holds = |term: &Term| {
            let is_name = term.as_symbol().is_some();
            self.span(term.origin().pos()).is_some_and(|it| it.contains(&pos) || (is_name && it.end == pos))
        };
        let inner = |outer: &Term| {
            let parts = outer.parts().take_while(|_| outer.look() != Look::String);
            // The `quote` of `'x` has the place of the whole.
            parts.filter(|part| part.origin().pos() > outer.origin().pos() && holds(part)).last().cloned()
        };
        let top =
            self.written_forms().take_while(|form| form.origin().pos() <= Some(pos)).filter(holds).last();
        std::iter::successors(top, inner).collect()
    }

    pub(super) fn first_step(&self, is_wanted: impl Fn(&Step) -> bool) -> Option<StepId> {
        let is_call = |step: &Step| {
            is_wanted(step) && step.before.is_pair() && step.definition.kind() != StepKind::Finish
        };
        self.timeline.steps().iter().position(is_call).map(|index| StepId(index as u32))
    }

    /// The step that expands a call as it is written.
    pub(super) fn step_of(&self, call: &Term) -> Option<StepId> {
        call.is_pair().then(|| self.first_step(|step| step.before.origin() == call.origin()))?
    }

    /// The first step that expands a copy of a call in a template.
    fn step_of_template(&self, call: &Term) -> Option<StepId> {
        let head = call.car()?.origin().pos().filter(|head| Some(*head) > call.origin().pos())?;
        self.first_step(|step| step.before.car().is_some_and(|it| it.origin().pos() == Some(head)))
    }

    pub(super) fn why_unexpanded(&self, call: &Term) -> Option<String> {
        let symbols = &self.timeline.context().symbols;
        symbols
            .owning(|| analysis::provenance(self.timeline.recording(), call, None))
            .pop()
            .map(|hop| hop.text)
    }

    /// The list whose name or bracket is at a place of the opened file, or else the innermost call
    /// of one of the user's macros around it.
    pub(crate) fn call_at(&self, line: usize, column: usize) -> Option<CallSite> {
        let mut around = self.terms_around(self.pos_at(line, column)?);
        let is_name =
            |[list, atom]: &[Term; 2]| list.car().is_some_and(|head| head.origin() == atom.origin());
        if around.last_chunk().is_some_and(is_name) {
            around.pop();
        }
        let notation = self.timeline.context().dialect.notation();
        let named = around.last().filter(|term| term.head().is_some() && notation.mark_of(term).is_none());
        let (call, step) = match named {
            Some(call) => (call, self.step_of(call).or_else(|| self.step_of_template(call))),
            None => around.iter().rev().take(NEAREST_LISTS).find_map(|call| {
                let id = self.step_of(call)?;
                (self.timeline.step(id).definition.level != Level::Predefined).then_some((call, Some(id)))
            })?,
        };
        let outcome = match step {
            Some(id) => self.expanded(id, call),
            None => Err(self.why_unexpanded(call)?),
        };
        Some(CallSite {
            place: self.range(call.origin().pos())?,
            name: call.head_name().to_string(),
            outcome,
        })
    }

    fn expanded(&self, id: StepId, call: &Term) -> Result<CallExpansion, String> {
        let (timeline, step) = (&self.timeline, self.timeline.step(id));
        let after = step.after.as_ref().ok_or_else(|| describe_step(timeline, id))?;
        let clauses = step.definition.transformer().map(|it| it.clauses()).unwrap_or_default();
        let failed = timeline.log().failures.iter().filter_map(|failure| failure.step);
        let ends = !failed
            .flat_map(|failed| {
                std::iter::successors(Some(failed), |it| timeline.enclosing(*it)).take_while(|it| *it >= id)
            })
            .any(|it| it == id);
        let (renamed, is_written) = (self.renamed_around(id), step.before.origin() == call.origin());
        let further = |hiding: Hiding| ends.then(|| self.readable(&self.expansion_of(id, &hiding), &renamed));
        let (one_step, whole) = (self.readable(after, &renamed), further(Hiding::show_all()));
        let reads_back = |form: &Form| {
            let text = (form.size() as usize <= SEARCHED_NODES).then(|| form.text());
            text.and_then(|text| read_text(&text, form.notation).ok())
                .is_some_and(|it| it == [form.term.clone()])
        };
        // Where macros are values, or a call is copied into several scopes, it may mean more than one thing.
        let mut copies = timeline
            .steps()
            .iter()
            .filter(|it| it.before.origin() == call.origin() && it.before.is_same(call));
        let is_constant = *call.head_name() == *step.definition.name()
            && copies.all(|it| it.definition.name.origin() == step.definition.name.origin());
        let can_replace_call = is_written
            && is_constant
            && step.definition.kind() == StepKind::Macro
            && renamed.keys().all(|origin| origin.written_at().is_none())
            && timeline.context().symbols.owning(|| [&one_step].into_iter().chain(&whole).all(reads_back));
        Ok(CallExpansion {
            choice: (clauses.len() > 1).then(|| describe_step(timeline, id)),
            pattern: step.clause.and_then(|index| clauses.get(index as usize)).map(|it| self.form(it)),
            instance: self.range(step.place).filter(|_| !is_written),
            users_only: further(Hiding::default()).filter(|_| step.definition.level != Level::Predefined),
            one_step,
            whole,
            can_replace_call,
            has_hygienic_names: can_replace_call
                && self.timeline.steps()[id.index()..]
                    .iter()
                    .take_while(|it| it.root == step.root)
                    .flat_map(|it| &it.after)
                    .any(has_alias),
        })
    }

    /// What becomes of a step's call. A language that expands as it runs has one step for all copies of a
    /// call, so that step's result is put in the place of each.
    pub(super) fn expansion_of(&self, id: StepId, hiding: &Hiding) -> Term {
        let mut result = self.timeline.expansion_of(id, hiding);
        if !self.expands_by_running() {
            return result;
        }
        let shown = self.timeline.steps()[id.index()..].iter().filter(|step| hiding.shows(&step.definition));
        let results: FxHashMap<usize, &Term> =
            shown.filter_map(|it| Some((it.before.address()?, it.after.as_ref()?))).collect();
        let (notation, mut budget, mut has_changed) =
            (self.timeline.context().dialect.notation(), SEARCHED_NODES, true);
        while std::mem::take(&mut has_changed) && result.size() as usize <= budget {
            budget -= result.size() as usize;
            result = result.rewrite(|part| match part.address().and_then(|address| results.get(&address)) {
                Some(after) => {
                    has_changed = true;
                    Rewrite::Replace((*after).clone())
                }
                None if part.size() > 1 && notation.mark_of(part) != Some("'") => {
                    Rewrite::Enter(part.origin())
                }
                None => Rewrite::Keep,
            });
        }
        result
    }

    /// The symbols of a step's result that hygiene gave another name in the expanded program, by origin.
    pub(super) fn renamed_around(&self, id: StepId) -> FxHashMap<Origin, Symbol> {
        let result = self.timeline.step(id).after.iter().flat_map(Term::descendants).take(SEARCHED_NODES);
        let is_hygienic = self.timeline.step(id).definition.transformer().is_some_and(|it| it.is_hygienic());
        let dialect = self.timeline.context().dialect;
        let written = |origin: Origin| {
            let (file, pos) = (self.timeline.context().sources().file_of(origin.pos()?)?, origin.pos()?);
            read_text(file.text().get(file.span(pos))?, dialect.notation()).ok()?.pop()?.as_symbol()
        };
        if !is_hygienic && !result.into_iter().any(|it| it.as_symbol().is_some_and(|it| it != it.plain())) {
            return FxHashMap::default();
        }
        let top = self.timeline.forms_before(self.timeline.step(id).tick).checked_sub(1);
        let span = top.and_then(|index| self.span(self.timeline.form(index)?.form.origin().pos()));
        let forms = self
            .timeline
            .log()
            .program
            .iter()
            .filter(|form| span.as_ref().is_some_and(|it| self.stems_from(form, it)));
        let symbols = forms
            .flat_map(Term::descendants)
            .take(SEARCHED_NODES)
            .filter_map(|it| Some((it.origin(), it.as_symbol()?)));
        // A name that hygiene changed is the written one with something after it.
        let is_renamed = |(origin, name): &(Origin, Symbol)| {
            written(*origin).is_some_and(|it| it != name.plain() && name.name().starts_with(&*it.name()))
        };
        self.timeline.context().symbols.owning(|| symbols.filter(is_renamed).collect())
    }

    /// A result with its names as the expanded program has them, so that it captures none when read back.
    pub(super) fn readable(&self, result: &Term, renamed: &FxHashMap<Origin, Symbol>) -> Form {
        if result.size() as usize > SEARCHED_NODES {
            return self.form(result);
        }
        // A temporary is written nowhere, so only its alias tells it from the next.
        let aliases = || {
            result
                .descendants()
                .filter_map(|it| Some((it.as_symbol().filter(|it| *it != it.plain())?, it.origin())))
        };
        let mut seen: FxHashSet<Symbol> =
            aliases().filter(|it| it.1.pos().is_some()).map(|it| it.0).collect();
        let numbered = aliases()
            .filter(|it| seen.insert(it.0))
            .zip(1..)
            .map(|((alias, _), number)| (alias, Symbol::new(&format!("{}.{number}", alias.plain()))));
        let temporaries: FxHashMap<Symbol, Symbol> =
            self.timeline.context().symbols.owning(|| numbered.collect());
        let result = result.rewrite(|part| {
            match part.as_symbol().and_then(|it| temporaries.get(&it).or(renamed.get(&part.origin()))) {
                Some(name) => Rewrite::Replace(Term::Symbol(*name, part.origin())),
                _ if part.size() > 1 => Rewrite::Enter(part.origin()),
                _ => Rewrite::Keep,
            }
        });
        self.form(&result).readable()
    }

    /// Whether both expand to the same program, but for the choice of local names that hygiene keeps apart.
    pub(crate) fn expands_like(&self, other: &Recording) -> bool {
        let (ours, theirs) = (self.timeline.log(), other.timeline.log());
        let globals: FxHashSet<Symbol> =
            self.defined_names().filter_map(|(name, _)| name.as_symbol()).collect();
        let is_alike = |(a, b): (&Term, &Term)| {
            let (mut forth, mut back) = (FxHashMap::default(), FxHashMap::default());
            let is_same_node = |(a, b): (&Term, &Term)| match (a.as_symbol(), b.as_symbol()) {
                (Some(a), Some(b)) => {
                    let is_one_to_one = *forth.entry(a).or_insert(b) == b && *back.entry(b).or_insert(a) == a;
                    is_one_to_one
                        && (a == b || !globals.contains(&a))
                        && a.name().split('.').next() == b.name().split('.').next()
                }
                _ => a.size() == b.size() && (a.size() > 1 || a == b),
            };
            a.size() as usize <= SEARCHED_NODES && a.descendants().zip(b.descendants()).all(is_same_node)
        };
        (ours.program.len(), ours.failures.len()) == (theirs.program.len(), theirs.failures.len())
            && ours.program.iter().zip(&theirs.program).all(is_alike)
    }

    /// Whether a form of the expanded program comes from the text at `span`, or from a file included there.
    pub(super) fn stems_from(&self, form: &Term, span: &ops::Range<Pos>) -> bool {
        let (timeline, sources) = (&self.timeline, self.timeline.context().sources());
        let Some(place) = form.descendants().find_map(|part| timeline.place_of(part.origin())) else {
            return false;
        };
        let Some(file) = sources.file_of(place).filter(|file| !file.contains(span.start)) else {
            return span.contains(&place);
        };
        let first = timeline.forms().position(|root| root.form.origin().pos() >= Some(span.start));
        let steps = first.and_then(|index| timeline.steps().get(timeline.form(index)?.first_step.index()..));
        let is_within = |step: &&Step| {
            let top = timeline.forms_before(step.tick).checked_sub(1).and_then(|index| timeline.form(index));
            top.and_then(|root| root.form.origin().pos()).is_some_and(|pos| span.contains(&pos))
        };
        let includes = steps
            .unwrap_or_default()
            .iter()
            .take_while(is_within)
            .filter(|it| it.definition.kind() == StepKind::Include);
        let mut included = includes.flat_map(|step| step.after.iter().flat_map(Term::items));
        included.any(|form| form.origin().pos().is_some_and(|pos| file.contains(pos)))
    }
}
