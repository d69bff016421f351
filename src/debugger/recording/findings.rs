//! The one place where a recording's findings are put together, all at once or a slice at a time.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Cancelled, Recording};
use crate::analysis::{self, TrapSearch};
use crate::debugger::{Finding, Kind, Range};
use crate::machine::Failure;

#[derive(Default)]
pub(super) struct Findings {
    /// By the failure's index in the log. Explaining a long loop takes too long to do it twice.
    explained: RefCell<FxHashMap<usize, Rc<Finding>>>,
    /// The search of the expanded program that is under way, and what it has found.
    search: Option<(TrapSearch, Vec<Rc<Finding>>)>,
    /// How many steps and forms there were when the last search began.
    extent: Option<(usize, usize)>,
    /// What the last search that ended found, in the order of the source.
    found: Vec<Rc<Finding>>,
}

impl Recording {
    /// The finding for one of the log's failures.
    pub(in crate::debugger) fn explain(&self, failure: usize) -> Rc<Finding> {
        let (timeline, symbols) = (&self.timeline, &self.timeline.context().symbols);
        let explain =
            || Rc::new(symbols.owning(|| Finding::of_failure(timeline, &timeline.log().failures[failure])));
        self.findings.explained.borrow_mut().entry(failure).or_insert_with(explain).clone()
    }

    /// How many errors have stopped a form or the run at a step that can be shown.
    pub(crate) fn failure_count(&self) -> usize {
        let (timeline, failures) = (&self.timeline, &self.timeline.log().failures);
        let is_ahead =
            |it: &&_| !timeline.is_complete() && timeline.tick_of_failure(it) > timeline.last_tick();
        failures.len() - failures.iter().rev().take_while(is_ahead).count()
    }

    /// Those errors from number `first` on, in the order in which they arose.
    pub(crate) fn failures(&self, first: usize) -> impl Iterator<Item = Rc<Finding>> {
        let selected = (first..self.failure_count())
            .filter(|index| self.concerns(&self.timeline.log().failures[*index]));
        selected.map(|index| self.explain(index))
    }

    /// The kind of the gravest of them, which is known without explaining any.
    pub(crate) fn gravest_failure(&self) -> Option<Kind> {
        self.timeline.log().failures.iter().filter(|it| self.concerns(it)).map(|it| Kind::of(&it.fault)).max()
    }

    fn concerns(&self, failure: &Failure) -> bool {
        failure.step.is_none_or(|id| self.is_selected(id))
    }

    /// The warnings that bear on the result of any command, and need no search.
    pub(crate) fn remarks(&self) -> impl Iterator<Item = Rc<Finding>> {
        let remarks = analysis::remarks(self.timeline.recording()).into_iter();
        remarks.map(|remark| Rc::new(Finding::new(&self.timeline, remark)))
    }

    fn extent(&self) -> (usize, usize) {
        (self.timeline.steps().len(), self.timeline.log().program.len())
    }

    /// Whether `findings` covers all that is recorded.
    pub(crate) fn is_searched(&self) -> bool {
        self.findings.search.is_none() && self.findings.extent == Some(self.extent())
    }

    /// Searches the expanded program for a slice of time. The search starts anew if more has been expanded.
    pub(crate) fn search(&mut self) {
        let (extent, machine, findings) = (self.extent(), self.timeline.recording(), &mut self.findings);
        let symbols = &machine.context().symbols;
        if findings.extent.replace(extent) != Some(extent) {
            findings.search = Some((symbols.owning(|| TrapSearch::new(machine)), Vec::new()));
        }
        let Some((search, found)) = &mut findings.search else { return };
        match symbols.owning(|| search.advance(machine)) {
            Some(new) => found.extend(new.into_iter().map(|it| Rc::new(Finding::new(&self.timeline, it)))),
            None => {
                found.sort_by_key(|finding| finding.pos);
                (findings.found, findings.search) = (std::mem::take(found), None);
            }
        }
    }

    /// Records and searches to the end.
    pub(crate) fn search_all(&mut self) -> Result<(), Cancelled> {
        self.record_all()?;
        while !self.is_searched() {
            self.cancel.check()?;
            self.search();
        }
        Ok(())
    }

    /// The failures, and then what the last search found.
    pub(crate) fn findings(&self) -> Vec<Rc<Finding>> {
        self.failures(0).chain(self.findings.found.iter().cloned()).collect()
    }

    /// A finding's own place if that is in the opened file, or else what leads to it from there.
    pub(crate) fn place_in_opened_file(&self, finding: &Finding) -> Option<Range> {
        let (file, timeline) = (self.main_source()?, &self.timeline);
        let calls = finding.chain.iter().filter_map(|call| call.place.as_ref());
        let mut places = finding.place.iter().chain(calls).chain(finding.related.iter().map(|it| &it.place));
        let top_level =
            || timeline.form(timeline.forms_before(finding.position?.0).checked_sub(1)?)?.form.origin().pos();
        places
            .find(|place| *place.file == *file.name())
            .cloned()
            .or_else(|| self.range(top_level().filter(|pos| file.0.contains(*pos))))
    }

    /// The findings in the order of the source.
    pub(crate) fn findings_by_place(&self) -> Vec<Rc<Finding>> {
        let mut findings = self.findings();
        findings.sort_by_key(|finding| finding.pos);
        findings
    }
}
