//! A recording with a cursor in it.

mod breakpoints;
mod environment;
mod findings;
mod frames;
mod macros;
mod moment;
mod motion;
mod places;
mod prompt;
mod reload;
mod runs;
mod scan;
mod search;
mod stops;
mod testing;
#[cfg(test)]
mod tests;
mod tree;
mod values;
mod wording;
mod written;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::rc::Rc;

pub(crate) use breakpoints::{Breakpoint, Target};
pub(crate) use environment::{Entry, Variable};
pub(crate) use findings::LineMark;
pub(crate) use frames::Frame;
pub(crate) use macros::Macro;
pub(crate) use moment::{Excerpt, Moment, Phase};
pub(crate) use motion::{Direction, Motion};
pub(crate) use places::Hop;
pub(crate) use prompt::{Answer, Evaluation};
pub(crate) use reload::Changes;
pub(crate) use runs::Run;
pub(crate) use tree::StepTree;
pub(crate) use values::Holder;

use super::{
    Form, Language, Layout, LayoutOptions, OpenError, Position, Recording, Request, Source, StepKey,
};
use crate::machine::{Context, Dialect, Machine};
use crate::term::{Sources, Term};
use crate::timeline::{Hiding, Numbering, Timeline};
use motion::Travel;

/// How many slices of the search for findings make one of `work`.
const SEARCHES: usize = 4;

/// In ticks.
const SHORT_PROGRAM: u64 = 5000;

/// How many evaluation steps are recorded before anyone asks for them.
const STEPS_AHEAD: u64 = 1_000_000;

/// How many slices are recorded unasked after the last expansion, however few steps they make.
const SLICES_AHEAD: u32 = 1000;

/// The header's `step N/M`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub(crate) number: u64,
    pub(crate) total: u64,
    /// Whether more steps may come.
    pub(crate) is_open: bool,
    /// Inside a macro's body: the place among its steps, and how many it has.
    pub(crate) in_body: Option<(u64, u64)>,
    /// The number of the first evaluation step, if expansion is over by then.
    pub(crate) evaluation_from: Option<u64>,
    /// How many of the steps are of expansion.
    pub(crate) expansions: usize,
    pub(crate) shows_predefined: bool,
    /// How many macros are hidden by name.
    pub(crate) hidden_macros: usize,
}

pub(crate) struct Session {
    request: Request,
    recording: Recording,
    numbering: Numbering,
    cursor: u64,
    moment: Option<Rc<Moment>>,
    travel: Option<Travel>,
    breakpoints: Vec<Breakpoint>,
    notice: Option<String>,
    /// Slices recorded since the last expansion step.
    idle_slices: u32,
    before_reload: Option<reload::Earlier>,
    /// What the last reload has changed, until someone takes that.
    changes: Option<Changes>,
    /// Whether running code is shown in core forms, and not as it was written.
    shows_core: bool,
    folds_frames: bool,
    /// The tick at which the user has opened the folds of the stack.
    unfolded_at: Option<u64>,
    followed: Option<values::Followed>,
    test_run: Option<testing::TestRun>,
    is_renumbered: bool,
    tree: StepTree,
    macros: macros::MacroIndex,
    findings: findings::FindingIndex,
}

impl Session {
    /// Opens on step 0 with nothing recorded; `work` does the rest.
    pub(crate) fn open(request: &Request) -> Result<Session, OpenError> {
        let recording = Recording::of_run(request)?;
        // A pipe can be read only once, so a reload must make do with what it held.
        let piped =
            request.path().and(recording.timeline.context().file()).filter(|file| file.path().is_none());
        Ok(Session {
            request: piped.map_or_else(|| request.clone(), |file| request.for_text(file.name(), file.text())),
            recording,
            numbering: Numbering::default(),
            cursor: 0,
            moment: None,
            travel: None,
            breakpoints: Vec::new(),
            notice: None,
            idle_slices: 0,
            before_reload: None,
            shows_core: false,
            folds_frames: true,
            unfolded_at: None,
            followed: None,
            test_run: None,
            changes: None,
            is_renumbered: false,
            tree: StepTree::default(),
            macros: Default::default(),
            findings: Default::default(),
        })
    }

    pub(crate) fn request(&self) -> &Request {
        &self.request
    }

    pub(crate) fn recording(&self) -> &Recording {
        &self.recording
    }

    pub(crate) fn language(&self) -> Language {
        Language(self.dialect())
    }

    /// The text that a `Range` names.
    pub(crate) fn source(&self, name: &str) -> Option<Source> {
        self.recording.source(name)
    }

    /// The files whose saving should reload the program.
    pub(crate) fn watched_files(&self) -> BTreeSet<PathBuf> {
        self.context()
            .project
            .watched_paths()
            .into_iter()
            .chain(self.request.path().map(PathBuf::from))
            .collect()
    }

    fn timeline(&self) -> &Timeline {
        &self.recording.timeline
    }

    /// The machine that holds the log, for `analysis`.
    fn machine(&self) -> &Machine {
        self.timeline().recording()
    }

    fn context(&self) -> &Rc<Context> {
        self.timeline().context()
    }

    fn sources(&self) -> &Sources {
        self.context().sources()
    }

    fn dialect(&self) -> &'static dyn Dialect {
        self.context().dialect
    }

    fn form(&self, term: &Term) -> Form {
        self.recording.form(term)
    }

    /// A form that is as the user wrote it keeps its lines and comments if they fit.
    pub(crate) fn lay_out(&self, form: &Form, options: &LayoutOptions<'_>) -> Layout {
        let verbatim = || {
            let pos =
                form.term.origin().pos().filter(|_| options.folded.is_empty() && !options.isolates_focus)?;
            let file = Source(self.sources().file_of(pos)?);
            let language = self.language_of(&file);
            let written = if language.is_some() { self.form_written_at(pos)? } else { form.term.clone() };
            Layout::verbatim(form, &written, options, &file, language)
        };
        verbatim().unwrap_or_else(|| Layout::new(form, options, self.sources()))
    }

    pub(crate) fn shows_core(&self) -> bool {
        self.shows_core
    }

    /// Between running code as it was written, and the core forms that it was compiled from.
    pub(crate) fn toggle_core(&mut self) {
        (self.shows_core, self.moment) = (!self.shows_core, None);
    }

    /// A shown step's place among the shown expansion steps, from 1.
    pub(crate) fn rank(&self, step: StepKey) -> Option<u64> {
        self.numbering.rank(step.0)
    }

    /// The number of the last counted step at or before a position.
    pub(crate) fn number_at(&self, position: Position) -> u64 {
        self.numbering.number(self.timeline(), position.0)
    }

    pub(crate) fn tree(&self) -> &StepTree {
        &self.tree
    }

    pub(crate) fn is_tree_behind(&self) -> bool {
        self.tree.is_behind(self.timeline())
    }

    /// Whether so little is recorded that working on is unlikely to keep anyone waiting.
    pub(crate) fn is_short(&self) -> bool {
        self.timeline().last_tick() < SHORT_PROGRAM
    }

    pub(crate) fn position(&self) -> Position {
        Position(self.cursor)
    }

    pub(crate) fn count(&self) -> Count {
        let (timeline, total) = (self.timeline(), self.numbering.total(self.timeline()));
        let host = timeline
            .body_of(self.cursor)
            .filter(|_| timeline.step_at(self.cursor).is_none())
            .map(|id| timeline.step(id));
        let first_evaluation = timeline.tick_of_evaluation(1);
        let evaluates_last = !self.dialect().expands_by_running() && first_evaluation <= timeline.last_tick();
        Count {
            number: self.numbering.number(timeline, host.map_or(self.cursor, |host| host.tick)),
            total,
            is_open: !timeline.is_complete(),
            in_body: host.map(|host| {
                let first =
                    self.body_tick(host.tick, Direction::Forward).unwrap_or(self.cursor).min(self.cursor);
                (self.cursor - first + 1, host.last_tick - first + 1)
            }),
            evaluation_from: evaluates_last.then(|| self.numbering.number(timeline, first_evaluation)),
            expansions: self.numbering.shown().len(),
            shows_predefined: self.hiding().shows_predefined,
            hidden_macros: self.hiding().hidden_names().len(),
        }
    }

    /// Whether `work` has anything to do.
    pub(crate) fn has_work(&self) -> bool {
        self.is_incomplete() || self.is_testing() || self.recording.has_leftovers()
    }

    /// Whether a motion is under way, or more is still to be known of the recording.
    pub(crate) fn is_incomplete(&self) -> bool {
        self.is_moving()
            || self.records_unasked()
            || !self.recording.is_searched()
            || self.macros.is_behind(self.timeline())
            || self.is_tree_behind()
    }

    /// Expansion is recorded to its end in the background, and evaluation for a while.
    fn records_unasked(&self) -> bool {
        !self.timeline().is_complete()
            && self.idle_slices < SLICES_AHEAD
            && self.timeline().evaluated_through(self.timeline().last_tick()) < STEPS_AHEAD
    }

    /// Works for a few milliseconds: on the motion under way, else on the recording, else on what is
    /// known of all of it.
    pub(crate) fn work(&mut self) {
        if self.is_moving() {
            self.go_on();
        } else if self.records_unasked() {
            self.record();
        } else if !self.recording.is_searched() {
            self.search_findings();
        } else if self.recording.has_leftovers() {
            self.recording.tidy();
        } else if self.is_testing() && !self.macros.is_behind(self.timeline()) {
            self.run_tests_on();
        } else {
            self.tally_macros();
        }
        self.catch_up();
    }

    fn search_findings(&mut self) {
        for _ in 0..SEARCHES {
            self.recording.search();
            if self.recording.is_searched() {
                self.macros.tally = Some(Default::default());
                self.index_findings();
                return self.note_changes();
            }
        }
    }

    /// Takes in new steps and failures.
    fn catch_up(&mut self) {
        self.tree.catch_up(&self.recording.timeline, &self.numbering);
        self.macros.catch_up(&self.recording.timeline);
        if self.findings.failures_seen < self.recording.failure_count() {
            self.index_findings();
        }
    }

    /// Works until there is nothing left to do. It does not return from `Motion::Last` on a program
    /// that does not end.
    #[cfg(test)]
    pub(crate) fn settle(&mut self) {
        while self.has_work() {
            self.work();
        }
    }

    fn record(&mut self) {
        let progress = |timeline: &Timeline| (timeline.steps().len(), timeline.forms().len());
        let (before, had_shown) = (progress(self.timeline()), !self.numbering.shown().is_empty());
        self.recording.timeline.record();
        self.numbering.catch_up(&self.recording.timeline);
        let is_idle = before == progress(self.timeline()) && self.machine().running_macro().is_none();
        self.idle_slices = if is_idle { self.idle_slices.saturating_add(1) } else { 0 };
        // Step 0 shows the form of the first step, and the last step shows how the run ended.
        if (self.cursor == 0 && !had_shown) || self.timeline().is_complete() {
            self.moment = None;
        }
    }

    /// What the last motion has to say, such as why it did not move. It is said once.
    pub(crate) fn take_notice(&mut self) -> Option<String> {
        self.notice.take()
    }

    /// Whether other steps have been hidden or shown since the last call, so that the tree is a new one.
    pub(crate) fn take_renumbered(&mut self) -> bool {
        std::mem::take(&mut self.is_renumbered)
    }

    fn hiding(&self) -> &Hiding {
        self.numbering.hiding()
    }

    /// Changes what is hidden. From a step that is hidden now, the cursor goes to the one before.
    fn set_hiding(&mut self, hiding: Hiding) {
        self.numbering = Numbering::new(hiding, self.timeline());
        (self.moment, self.tree, self.is_renumbered) = (None, StepTree::default(), true);
        if self.timeline().step_at(self.cursor).is_some() {
            self.cursor = self.counted_at_or_before(self.cursor);
        }
        self.index_findings();
        self.catch_up();
    }

    /// The program as it stands at this step, laid out, for `:write`.
    pub(crate) fn program_text(&self, width: usize) -> String {
        let mut forms = self.timeline().program_at(self.cursor, self.hiding());
        // The forms that the recording has not reached stand as they were written.
        let context = self.context();
        if let Some(file) = &context.expression.clone().or(context.file()) {
            forms.extend((forms.len()..).map_while(|index| context.form(file, index).ok().flatten()));
        }
        let texts: Vec<String> =
            forms.iter().map(|form| self.form(form).readable().laid_out(width) + "\n").collect();
        texts.join("\n")
    }
}
