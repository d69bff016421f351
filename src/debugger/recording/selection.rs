//! Narrows what a recording tells to one top-level form, or to one macro call.

use std::ops;

use super::Recording;
use super::trace::STEPS_AHEAD;
use crate::debugger::Form;
use crate::machine::Goal;
use crate::term::{Pos, StepId, Term};
use crate::timeline::Hiding;

pub(super) struct Selection {
    pub(super) span: ops::Range<Pos>,
    pub(super) call: Option<StepId>,
    /// For each expansion step so far, whether it stems from the span.
    steps: Vec<bool>,
}

impl Recording {
    /// From now on, forms, traces and failures are only those of the top-level forms on a line of the
    /// opened file; with a column, those of the innermost macro call around it. Records that far.
    pub(crate) fn select(&mut self, line: usize, column: Option<usize>) -> Result<(), String> {
        let source = self.main_source().ok_or("no file is open")?;
        if line == 0 || line > source.0.line_count() {
            return Err(format!("the file's lines go from 1 to {}", source.0.line_count()));
        }
        let [start, end] =
            [source.line_span(line).start, source.line_span(line).end].map(|it| source.0.pos(it));
        let spans = self.written_forms().filter_map(|form| self.span(form.origin().pos()));
        let on_line = spans.take_while(|span| span.start <= end).filter(|span| span.end > start);
        let span =
            on_line.reduce(|first, next| first.start..next.end).ok_or("there is no form on this line")?;
        let has_passed = |it: &Recording| {
            it.timeline.forms().next_back().is_some_and(|it| it.form.origin().pos() >= Some(span.end))
        };
        // Only a whole run tells which calls a language that expands while it runs comes upon.
        let is_well_ahead = |it: &Recording| {
            it.timeline.context().goal == Goal::Run
                && it.timeline.evaluated_through(it.timeline.last_tick()) > STEPS_AHEAD
        };
        while !self.is_complete()
            && column.is_some()
            && !is_well_ahead(self)
            && (!has_passed(self) || self.expands_by_running())
        {
            self.record();
        }
        let call = column
            .map(|column| self.innermost_call(source.0.pos(source.offset(line, column))))
            .transpose()?;
        let span =
            call.and_then(|id| self.span(self.timeline.step(id).before.origin().pos())).unwrap_or(span);
        self.selection = Some(Selection { span, call, steps: Vec::new() });
        self.extend_selection();
        Ok(())
    }

    fn innermost_call(&self, pos: Pos) -> Result<StepId, String> {
        let around = self.terms_around(pos);
        let mut lists = around.iter().rev().filter(|term| term.head().is_some());
        // On a list's own name or bracket, the user means that list and none around it.
        let is_named = |list: &&Term| {
            self.span(list.car().and_then(|it| it.origin().pos())).is_some_and(|it| pos <= it.end)
        };
        match lists.clone().next().filter(is_named) {
            Some(list) => self.step_of(list).ok_or_else(|| self.why_unexpanded(list).unwrap_or_default()),
            None => {
                lists.find_map(|list| self.step_of(list)).ok_or_else(|| "there is no macro call here".into())
            }
        }
    }

    /// Takes in the steps recorded since the last call.
    pub(super) fn extend_selection(&mut self) {
        let Some(Selection { span, steps, .. }) = &mut self.selection else { return };
        for (index, step) in self.timeline.steps().iter().enumerate().skip(steps.len()) {
            let is_inside =
                self.timeline.enclosing(StepId(index as u32)).is_some_and(|outer| steps[outer.index()]);
            steps.push(is_inside || step.place.is_some_and(|place| span.contains(&place)));
        }
    }

    pub(super) fn is_selected(&self, id: StepId) -> bool {
        self.selection.as_ref().is_none_or(|it| it.steps.get(id.index()) == Some(&true))
    }

    /// The expanded top-level forms.
    pub(crate) fn forms(&self) -> Vec<Form> {
        let program = self.timeline.log().program.iter();
        match &self.selection {
            None => program.map(|form| self.form(form)).collect(),
            Some(Selection { call: Some(id), .. }) => self.result_of(*id, &Hiding::show_all()),
            Some(it) => {
                program.filter(|form| self.stems_from(form, &it.span)).map(|form| self.form(form)).collect()
            }
        }
    }

    /// The top-level forms with the macros in `only` expanded, or all if it is empty, but none in `keep`.
    pub(crate) fn forms_with(&self, only: &[String], keep: &[String]) -> Vec<Form> {
        let mut hiding = if only.is_empty() { Hiding::show_all() } else { Hiding::hide_all() };
        for (names, is_shown) in [(only, true), (keep, false)] {
            names
                .iter()
                .filter_map(|name| self.called_macro(name))
                .for_each(|it| hiding.choose(it, is_shown));
        }
        if let Some(id) = self.selection.as_ref().and_then(|it| it.call) {
            return self.result_of(id, &hiding);
        }
        let is_selected = |pos: Option<Pos>| {
            self.selection.as_ref().is_none_or(|it| pos.is_some_and(|pos| it.span.contains(&pos)))
        };
        let program = self.timeline.forms().zip(self.timeline.program_at(self.timeline.last_tick(), &hiding));
        program
            .filter(|(root, _)| is_selected(root.form.origin().pos()))
            .map(|(_, form)| self.form(&form).readable())
            .collect()
    }

    /// Like a top-level form, a call whose expansion fails has no result.
    fn result_of(&self, id: StepId, hiding: &Hiding) -> Vec<Form> {
        let result = || self.readable(&self.expansion_of(id, hiding), &self.renamed_around(id));
        self.gravest_failure().is_none().then(result).into_iter().collect()
    }

    /// The called macro that a user means by `name`. A language may fold the case of names as it reads them.
    pub(crate) fn called_macro(&self, name: &str) -> Option<&str> {
        let called = || self.timeline.steps().iter().map(|step| step.definition.name());
        called().find(|it| *it == name).or_else(|| called().find(|it| it.eq_ignore_ascii_case(name)))
    }
}
