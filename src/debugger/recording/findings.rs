//! The one place where a recording's findings are put together, all at once or a slice at a time.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Cancelled, Recording};
use crate::analysis::{self, ErrorSearch, TrapSearch};
use crate::debugger::{Finding, Kind, Range};
use crate::machine::Failure;
use crate::sorting::Sorting;

#[derive(Default)]
pub(super) struct Findings {
    /// By the failure's index in the log. Explaining a long loop takes too long to do it twice.
    explained: RefCell<FxHashMap<usize, Rc<Finding>>>,
    search: Option<Search>,
    /// How far the recording had come when the last search began.
    extent: Option<Extent>,
    /// What the last search that ended found: errors, and then warnings in the order of the source.
    found: Vec<Rc<Finding>>,
    /// How many of the log's failures those errors stand for.
    covered: usize,
}

/// The number of steps and of forms, and whether the whole program is among them.
type Extent = (usize, usize, bool);

/// A search of the expanded program that is under way.
struct Search {
    errors: Option<ErrorSearch>,
    failures: usize,
    /// `None` once the warnings are all found.
    traps: Option<TrapSearch>,
    warnings: Vec<Rc<Finding>>,
}

impl Recording {
    /// The finding for one of the log's failures.
    pub(in crate::debugger) fn explain(&self, failure: usize) -> Rc<Finding> {
        let (timeline, symbols) = (&self.timeline, &self.timeline.context().symbols);
        let fault = &timeline.log().failures[failure];
        let explain = || symbols.owning(|| analysis::explain(timeline.recording(), fault));
        let explain = || Rc::new(Finding::of_failure(timeline, fault, explain()));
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

    fn extent(&self) -> Extent {
        let is_running = !self.expands_by_running() && self.timeline.recording().running_macro().is_none();
        (self.timeline.steps().len(), self.timeline.log().program.len(), self.is_complete() || is_running)
    }

    /// Whether `findings` covers all that is recorded.
    pub(crate) fn is_searched(&self) -> bool {
        self.findings.search.is_none() && self.findings.extent == Some(self.extent())
    }

    /// Searches the expanded program for a slice of time. The search starts anew if more has been expanded.
    pub(crate) fn search(&mut self) {
        let symbols = self.timeline.context().symbols.clone();
        symbols.owning(|| self.search_a_slice());
    }

    fn search_a_slice(&mut self) {
        let (extent @ (.., is_whole), timeline, findings) =
            (self.extent(), &self.timeline, &mut self.findings);
        let machine = timeline.recording();
        if findings.extent.replace(extent) != Some(extent) {
            findings.search = Some(Search {
                errors: is_whole.then(|| ErrorSearch::new(machine)),
                failures: if is_whole { timeline.log().failures.len() } else { 0 },
                traps: Some(TrapSearch::new(machine)),
                warnings: Vec::new(),
            });
        }
        let Some(search) = &mut findings.search else { return };
        if let Some(traps) = &mut search.traps {
            match traps.advance(machine) {
                Some(new) => {
                    search.warnings.extend(new.into_iter().map(|it| Rc::new(Finding::new(timeline, it))))
                }
                None => search.traps = None,
            }
        } else if !search.errors.as_mut().is_some_and(|it| it.advance(machine)) {
            self.take_stock();
            self.findings.search = None;
        }
    }

    /// Whether the search under way has found all but the fixes of errors, and there are errors.
    pub(crate) fn is_seeking_fixes(&self) -> bool {
        let search = self.findings.search.as_ref().filter(|search| search.traps.is_none());
        search.and_then(|search| search.errors.as_ref()).is_some_and(ErrorSearch::has_work)
    }

    /// Makes `findings` tell what the search under way has found so far.
    pub(crate) fn take_stock(&mut self) {
        let (timeline, Findings { explained, search, found, covered, .. }) =
            (&self.timeline, &mut self.findings);
        let Some(search) = search else { return };
        let error = |(found, failure): (_, Option<usize>)| {
            let Some(index) = failure else { return Rc::new(Finding::new(timeline, found)) };
            let finding = Rc::new(Finding::of_failure(timeline, &timeline.log().failures[index], found));
            explained.borrow_mut().insert(index, finding.clone());
            finding
        };
        search.warnings.order_by_key(|finding| finding.pos);
        let errors = search.errors.iter().flat_map(|search| search.findings(timeline.recording())).map(error);
        *found = timeline.context().symbols.owning(|| errors.collect());
        found.extend(search.warnings.iter().cloned());
        *covered = search.failures;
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

    /// The errors, and then the warnings. Until the search has ended, there are only failures, without fixes.
    pub(crate) fn findings(&self) -> Vec<Rc<Finding>> {
        self.failures(self.findings.covered).chain(self.findings.found.iter().cloned()).collect()
    }

    /// The same with the warnings among the errors in the order of the source. Errors with a fix come first,
    /// since a slip may explain the rest.
    pub(crate) fn findings_by_place(&self) -> Vec<Rc<Finding>> {
        let mut reached = None;
        let mut rank = |finding: &Finding| {
            reached = reached.max(finding.pos.filter(|_| finding.fix.is_none()));
            (finding.fix.is_none(), if finding.kind == Kind::Warning { finding.pos } else { reached })
        };
        let mut ranked: Vec<_> = self.findings().into_iter().map(|it| (rank(&it), it)).collect();
        ranked.order_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, finding)| finding).collect()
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
}
