//! The recording's findings along the timeline and in the margin of the source, and the turns of loops.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use super::{Direction, Moment, Session, Target};
use crate::debugger::{Finding, Fix, Kind, Loop, Position, Range, Repairs, Source, StepKey};
use crate::machine::Level;
use crate::sorting::Sorting;

/// The most findings that are shown at one step.
const MOST_AT_A_STEP: usize = 4;

/// What the margin of a line says, from the most pressing to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LineMark {
    Breakpoint,
    Loop,
    Error,
    Warning,
    /// Its expansion changed in the last reload.
    Changed,
}

impl From<&Finding> for LineMark {
    fn from(finding: &Finding) -> LineMark {
        match finding.kind {
            _ if finding.endless.is_some() => LineMark::Loop,
            Kind::Warning => LineMark::Warning,
            _ => LineMark::Error,
        }
    }
}

#[derive(Default)]
pub(super) struct FindingIndex {
    /// In the order of their steps; those without one come last.
    ordered: Vec<Rc<Finding>>,
    pub(super) failures_seen: usize,
    marks: BTreeMap<(Rc<str>, usize), LineMark>,
}

impl FindingIndex {
    pub(super) fn mark(&mut self, place: &Range, mark: LineMark) {
        self.marks
            .entry((place.file.clone(), place.line))
            .and_modify(|it| *it = mark.min(*it))
            .or_insert(mark);
    }
}

impl Session {
    pub(super) fn index_findings(&mut self) {
        let mut ordered: Vec<_> =
            self.recording.findings().into_iter().map(|it| self.at_shown_step(it)).collect();
        ordered.order_by_key(|finding| (finding.position.is_none(), finding.position));
        for finding in &ordered {
            finding.place.iter().for_each(|place| self.findings.mark(place, LineMark::from(&**finding)));
        }
        (self.findings.ordered, self.findings.failures_seen) = (ordered, self.recording.failure_count());
    }

    /// A finding in the work of a hidden, predefined macro shows at the step around it, or in the text.
    fn at_shown_step(&self, finding: Rc<Finding>) -> Rc<Finding> {
        let is_hidden = |step: &StepKey| {
            self.rank(*step).is_none() && self.timeline().step(step.0).definition.level == Level::Predefined
        };
        let Some(hidden) = finding.step.filter(is_hidden) else { return finding };
        let step = self.numbering.shown_parent(self.timeline(), hidden.0).map(StepKey);
        Rc::new(Finding { step, position: step.map(|it| self.position_of(it)), ..Finding::clone(&finding) })
    }

    /// Those known so far, in the order of their steps.
    pub(crate) fn findings(&self) -> &[Rc<Finding>] {
        &self.findings.ordered
    }

    pub(crate) fn findings_at(&self, position: Position) -> impl Iterator<Item = &Finding> {
        let first = self.findings().partition_point(|found| found.position.is_some_and(|it| it < position));
        self.findings()[first..]
            .iter()
            .map(Rc::as_ref)
            .take_while(move |found| found.position == Some(position))
    }

    /// Those that show at a step, the gravest first.
    pub(crate) fn findings_of<'a>(&'a self, moment: &'a Moment) -> Vec<&'a Finding> {
        let mut found: Vec<&Finding> = self.findings_at(moment.position).take(MOST_AT_A_STEP).collect();
        // The search may have added a cause and a fix to the failure.
        let failure = moment
            .failure
            .as_deref()
            .filter(|own| found.iter().all(|it| (it.kind, &it.place) != (own.kind, &own.place)));
        found.splice(..0, failure);
        found.order_by_key(|finding| Reverse(finding.kind));
        found
    }

    /// A fix as it would change the files. Nothing is written yet.
    pub(crate) fn repairs(&self, fix: &Fix) -> Result<Repairs, String> {
        let mut repairs = Repairs::default();
        repairs.add(&self.recording, &[fix]).map(|()| repairs)
    }

    pub(crate) fn mark_of_line(&self, file: &Source, line: usize) -> Option<LineMark> {
        let is_here = |target: &Target| match target {
            Target::Line { file: name, line: wanted } => {
                *wanted == line && Path::new(file.name()).ends_with(name)
            }
            Target::Name(name) => self
                .macro_named(name)
                .and_then(|it| it.place)
                .is_some_and(|it| (&*it.file, it.line) == (file.name(), line)),
        };
        let breakpoint =
            self.breakpoints.iter().any(|it| is_here(&it.target)).then_some(LineMark::Breakpoint);
        breakpoint.or(self.findings.marks.get(&(file.name().into(), line)).copied())
    }

    pub(crate) fn loops(&self) -> impl Iterator<Item = (&Finding, &Loop)> {
        self.findings().iter().filter_map(|finding| Some((&**finding, finding.endless.as_ref()?)))
    }

    /// The number of the loop that the cursor is in or comes to next, or else of the last.
    pub(crate) fn nearest_loop(&self) -> Option<usize> {
        let ahead = self.loops().position(|(finding, _)| finding.position >= Some(self.position()));
        ahead.or(self.loops().count().checked_sub(1))
    }

    /// How many turns have begun by the current step.
    pub(crate) fn turns_begun(&self, endless: &Loop) -> usize {
        endless.starts.partition_point(|step| self.position_of(*step) <= self.position())
    }

    /// The index of the turn that starts next, or last before the current step.
    pub(crate) fn neighbouring_turn(&self, endless: &Loop, direction: Direction) -> Option<usize> {
        match direction {
            Direction::Forward => Some(self.turns_begun(endless)).filter(|it| *it < endless.starts.len()),
            Direction::Backward => {
                endless.starts.partition_point(|it| self.position_of(*it) < self.position()).checked_sub(1)
            }
        }
    }

    /// Records anew with all limits doubled, if one was reached. Gives how deep macro calls may then nest.
    pub(crate) fn raise_limits(&mut self) -> Result<Option<u32>, String> {
        let is_limit =
            |it: &Rc<Finding>| it.endless.as_ref().map_or(it.kind == Kind::Limit, |it| it.has_limit);
        if !self.findings().iter().any(is_limit) {
            return Ok(None);
        }
        let mut request = self.request.clone();
        request.limits = request.limits.doubled();
        self.reopen(&request).map(|()| Some(request.limits.depth))
    }
}
