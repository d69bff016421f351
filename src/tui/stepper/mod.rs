//! The stepper: a state machine that takes events and draws a screen, with no terminal in it.

mod actions;
mod bars;
mod code_pane;
mod commands;
mod completion;
mod draw;
mod findings;
mod input;
mod lists;
mod loop_view;
mod macros;
mod mouse;
mod outline;
mod sentences;
mod sheets;
mod source_pane;
mod survey;
mod tree;
mod where_from;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::PathBuf;
use std::rc::Rc;

use ratatui::layout::Size;

use super::action::Action;
use super::app::Effect;
use super::geometry::{Geometry, Pane, Wishes};
use super::keymap::Key;
use super::list::Scroll;
use super::prompt::Prompt;
use super::settings::Settings;
use super::text::counted;
use super::theme::{Role, Theme};
use super::view::source::{Browse, short_name};
use crate::debugger::{Evaluation, Moment, Motion, Position, Session, Variable};
use crate::syntax::Notation;
use crate::term::{Pos, Term};
use crate::timeline::View;
use code_pane::{ByHand, Fold};
use outline::Outline;
use sheets::Sheet;
use survey::Survey;
use tree::Tree;

/// How many slices of a motion are run before the screen shows that it is under way.
const HURRIED_SLICES: usize = 12;

/// In ticks.
const SHORT_PROGRAM: u64 = 5000;

/// How the user has adjusted the view of one step. Every step starts without any, so that it looks
/// the same however it is reached.
#[derive(Default)]
struct Look {
    /// A path in the form on screen; `None` rests on the step's focus, unseen.
    cursor: Option<Vec<usize>>,
    code_top: Option<usize>,
    /// How many times a `…` was opened.
    widenings: u32,
    by_hand: Vec<ByHand>,
    /// A form shown in place of the step's own, and what it is.
    visiting: Option<(View, String)>,
    browse: Option<Browse>,
    /// A place that Source marks in place of the step's own.
    pointed: Option<Pos>,
    /// The frame picked in the stack, and its variables.
    frame: Option<(usize, Vec<Variable>)>,
    scrolls: BTreeMap<Pane, Scroll>,
    /// The finding that was jumped to.
    finding: Option<usize>,
}

/// What covers the panes.
enum Overlay {
    Sheet(Sheet, Scroll),
    Tree(Tree),
}

struct Watch {
    text: String,
    value: Result<Term, String>,
}

pub(super) struct Stepper {
    session: Session,
    moment: Rc<Moment>,
    survey: Survey,
    outline: Outline,
    pub(super) settings: Settings,
    pub(super) size: Size,
    pub(super) effects: VecDeque<Effect>,
    /// Set when the user asks for the picker.
    pub(super) wants_samples: bool,

    focus: Pane,
    is_zoomed: bool,
    is_beside: bool,
    look: Look,
    folds: Vec<Fold>,
    /// The names of the rows that are unfolded.
    opened: BTreeSet<String>,
    overlay: Option<Overlay>,
    /// Said until the next key.
    notice: Option<(Role, String)>,
    /// Why the saved file could not replace the recording.
    broken: Option<String>,

    prompt: Option<Prompt>,
    commands: Vec<String>,
    searches: Vec<String>,
    /// The file that `:write` has asked leave to overwrite.
    overwriting: Option<PathBuf>,
    evaluation: Option<(String, Evaluation)>,
    watches: Vec<Watch>,
    /// Where each jump started.
    trail: Vec<Position>,
    /// Keys that wait for the motion under way.
    typed_ahead: VecDeque<Key>,
    /// An action that waits until the whole expansion is known.
    deferred: Option<Action>,
    /// How many slices the motion under way has taken.
    waited: u32,
    is_dragging: bool,
}

impl Stepper {
    pub(super) fn new(mut session: Session, settings: Settings, size: Size) -> Stepper {
        let mut stepper = Stepper {
            moment: session.moment(),
            session,
            survey: Survey::default(),
            outline: Outline::default(),
            settings,
            size,
            effects: VecDeque::new(),
            wants_samples: false,
            focus: Pane::Code,
            is_zoomed: false,
            is_beside: false,
            look: Look::default(),
            folds: Vec::new(),
            opened: BTreeSet::new(),
            overlay: None,
            notice: None,
            broken: None,
            prompt: None,
            commands: Vec::new(),
            searches: Vec::new(),
            overwriting: None,
            evaluation: None,
            watches: Vec::new(),
            trail: Vec::new(),
            typed_ahead: VecDeque::new(),
            deferred: None,
            waited: 0,
            is_dragging: false,
        };
        stepper.hurry(Stepper::is_starting);
        if let Some(notice) = stepper.session.context().project.notices().pop() {
            stepper.say(notice);
        }
        stepper
    }

    /// Whether something that the user asked for is still under way.
    pub(super) fn is_busy(&self) -> bool {
        self.session.is_moving() || self.evaluation.is_some() || self.deferred.is_some()
    }

    pub(super) fn has_work(&self) -> bool {
        self.is_busy() || self.is_surveying() || self.outline.is_behind(&self.session)
    }

    /// A short program is known in full on its first screen. A long one does not keep that waiting.
    fn is_starting(&self) -> bool {
        self.is_busy() || (self.has_work() && self.session.timeline().last_tick() < SHORT_PROGRAM)
    }

    fn is_surveying(&self) -> bool {
        self.session.has_work() || self.survey.is_due(&self.session)
    }

    /// Works for a few milliseconds.
    pub(super) fn work(&mut self) {
        self.advance();
        self.waited = if self.is_busy() { self.waited.saturating_add(1) } else { 0 };
        if let Some(action) = self.deferred.take() {
            self.perform(action);
        }
        self.take_typed_ahead();
    }

    fn advance(&mut self) {
        match &mut self.evaluation {
            Some((_, evaluation)) => {
                if let Some((answer, (text, _))) =
                    evaluation.advance().and_then(|it| Some((it, self.evaluation.take()?)))
                {
                    self.show_answer(text, answer);
                }
            }
            None if self.session.has_work() => self.session.work(),
            None => match self.survey.conclude(&self.session) {
                Some(0) => self.say("reloaded; no expansion changed"),
                Some(count) => self
                    .say(format!("reloaded; the expansion of {} changed, marked ~", counted(count, "form"))),
                None => {}
            },
        }
        self.catch_up();
    }

    fn hurry(&mut self, is_pending: fn(&Stepper) -> bool) {
        self.catch_up();
        for _ in 0..HURRIED_SLICES {
            if is_pending(self) {
                self.advance();
            }
        }
    }

    pub(super) fn go(&mut self, motion: Motion) {
        self.session.go(motion);
        self.hurry(Stepper::is_busy);
    }

    /// A motion that the user may want to take back.
    fn jump(&mut self, motion: Motion) {
        if self.trail.last() != Some(&self.session.position()) {
            self.trail.push(self.session.position());
        }
        self.look = Look::default();
        self.go(motion);
    }

    /// Takes in whatever the session has done.
    fn catch_up(&mut self) {
        self.survey.catch_up(&self.session);
        if self.outline.catch_up(&self.session) {
            self.overlay.take_if(|overlay| matches!(overlay, Overlay::Tree(_)));
        }
        let moment = self.session.moment();
        if std::mem::replace(&mut self.moment, moment).position != self.moment.position {
            self.look = Look::default();
            self.update_watches();
            self.centre_tree();
        }
        if let Some(notice) = self.session.take_notice() {
            self.say(notice);
        }
    }

    fn update_watches(&mut self) {
        let frame = self.frame_index();
        for watch in &mut self.watches {
            let value = self.session.evaluate(&watch.text, frame).and_then(Evaluation::finish_briefly);
            watch.value = value.map(|answer| answer.value);
        }
    }

    fn frame_index(&self) -> usize {
        self.look.frame.as_ref().map_or(0, |frame| frame.0)
    }

    /// The files whose saving should reload the program.
    pub(super) fn files(&self) -> BTreeSet<PathBuf> {
        let opened = self.session.request().path().map(PathBuf::from);
        self.session.context().project.watched_paths().into_iter().chain(opened).collect()
    }

    pub(super) fn reload(&mut self) {
        self.broken = self.session.reload().err();
        if self.broken.is_none() {
            self.start_afresh(Survey::after_reload());
        }
    }

    /// Forgets all that points into the recording, which has been replaced.
    fn start_afresh(&mut self, survey: Survey) {
        (self.survey, self.look, self.evaluation) = (survey, Look::default(), None);
        self.overlay
            .take_if(|overlay| !matches!(overlay, Overlay::Sheet(sheet, _) if sheet.outlasts_a_reload()));
        (self.outline, self.trail) = (Outline::default(), Vec::new());
        self.hurry(Stepper::is_starting);
        self.update_watches();
    }

    fn say(&mut self, notice: impl Into<String>) {
        self.notice = Some((Role::Accent, notice.into()));
    }

    pub(super) fn complain(&mut self, complaint: impl Into<String>) {
        self.notice = Some((Role::Error, complaint.into()));
    }

    fn geometry(&self) -> Geometry {
        let wishes = Wishes {
            focus: self.focus,
            is_zoomed: self.is_zoomed,
            is_beside: self.shows_two_sides(),
            has_output: self.moment.printed > 0,
            has_processes: self.has_processes(),
            status_rows: self.status().len() as u16,
        };
        Geometry::new(self.size, &wishes)
    }

    fn has_processes(&self) -> bool {
        self.moment
            .thread
            .as_ref()
            .is_some_and(|thread| !thread.others.is_empty() || !thread.mailbox.is_empty())
    }

    /// The width and height inside a pane.
    fn room(&self, pane: Pane) -> (usize, usize) {
        let room = self.geometry().room(pane);
        (room.width.into(), room.height.into())
    }

    fn theme(&self) -> &Theme {
        &self.settings.theme
    }

    fn notation(&self) -> &'static Notation {
        self.session.dialect().notation()
    }

    /// `file.lfe:12`, or nothing.
    fn place_name(&self, place: Option<Pos>) -> String {
        let name = |pos| {
            let file = self.session.sources().file_of(pos)?;
            Some(format!("{}:{}", short_name(&file), file.line_of(file.offset(pos))))
        };
        place.and_then(name).unwrap_or_default()
    }

    /// The same, but only `:12` for a place in the opened file.
    fn line_name(&self, place: Option<Pos>) -> String {
        let name = self.place_name(place);
        let is_local = self.main_file().zip(place).is_some_and(|(file, pos)| file.contains(pos));
        name.rfind(':').filter(|_| is_local).map_or(name.clone(), |colon| name[colon..].to_owned())
    }
}
