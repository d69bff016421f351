//! The stepper: a state machine that holds the panes and routes events to them, with no terminal in it.

mod actions;
mod bars;
mod commands;
mod completion;
mod draw;
mod input;
mod jumps;
mod mouse;
mod popups;

use std::collections::VecDeque;

use ratatui::layout::Size;

use super::app::Effect;
use super::context::Context;
use super::findings;
use super::geometry::{Geometry, PaneId, Sizes, Wishes};
use super::panes::Panes;
use super::panes::list::ListPane;
use super::popups::{Popup, Topic};
use super::prompt::CommandLine;
use super::settings::Settings;
use crate::debugger::{Motion, Position, Session};
use input::Pending;

/// How many slices of a motion are run before the screen shows that it is under way.
const HURRIED_SLICES: usize = 12;

pub(super) struct Stepper {
    pub(super) cx: Context,
    pub(super) size: Size,
    pub(super) effects: VecDeque<Effect>,
    /// Set when the user asks for the picker.
    pub(super) wants_samples: bool,
    panes: Panes,
    popup: Option<Popup>,
    line: CommandLine,
    pending: Pending,
    is_zoomed: bool,
    sizes: Sizes,
    dragged: Option<mouse::Dragged>,
    /// Why the saved file could not replace the recording.
    broken: Option<String>,
    /// Where each jump started.
    trail: Vec<Position>,
    /// Whether the next save is the stepper's own, which it has taken in already.
    has_saved: bool,
}

impl Stepper {
    pub(super) fn new(mut session: Session, settings: Settings, size: Size) -> Stepper {
        let (moment, geometry) = (session.moment(), Geometry::default());
        let mut stepper = Stepper {
            cx: Context {
                session,
                moment,
                settings,
                geometry,
                focus: PaneId::Code,
                finding: None,
                notice: None,
            },
            size,
            effects: VecDeque::new(),
            wants_samples: false,
            panes: Panes::default(),
            popup: None,
            line: CommandLine::default(),
            pending: Pending::default(),
            is_zoomed: false,
            sizes: Sizes::default(),
            dragged: None,
            broken: None,
            trail: Vec::new(),
            has_saved: false,
        };
        if stepper.cx.session.test_name().is_some() {
            stepper.cx.session.go(Motion::Failure);
        }
        stepper.hurry(Stepper::is_starting);
        if let Some(notice) = stepper.cx.session.recording().notices().pop() {
            stepper.cx.say(notice);
        }
        stepper
    }

    /// Whether something that the user asked for is still under way.
    pub(super) fn is_busy(&self) -> bool {
        self.cx.session.is_moving() || self.pending.evaluation.is_some() || self.pending.action.is_some()
    }

    pub(super) fn has_work(&self) -> bool {
        self.is_busy() || self.cx.session.has_work()
    }

    /// A short program is known in full on its first screen. A long one does not keep that waiting.
    fn is_starting(&self) -> bool {
        self.is_busy() || (self.has_work() && self.cx.session.is_short())
    }

    /// Works for a few milliseconds.
    pub(super) fn work(&mut self) {
        self.advance();
        self.pending.slices = if self.is_busy() { self.pending.slices.saturating_add(1) } else { 0 };
        if let Some(action) = self.pending.action.take() {
            self.perform(action);
        }
        self.take_typed_ahead();
    }

    fn advance(&mut self) {
        match self.pending.evaluation.take() {
            Some((text, mut evaluation)) => match evaluation.advance() {
                Some(answer) => self.show_answer(text, answer),
                None => self.pending.evaluation = Some((text, evaluation)),
            },
            None => self.cx.session.work(),
        }
        if let Some(changes) = self.cx.session.take_changes() {
            self.cx.notice = Some(findings::after_reload(&changes));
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
        self.cx.session.go(motion);
        self.hurry(Stepper::is_busy);
    }

    /// Takes in whatever the session has done.
    fn catch_up(&mut self) {
        if self.cx.session.take_renumbered() {
            self.popup.take_if(|popup| matches!(popup, Popup::Tree(_)));
        }
        let moment = self.cx.session.moment();
        if std::mem::replace(&mut self.cx.moment, moment).position != self.cx.moment.position {
            self.reset_panes();
            if let Some(Popup::Tree(tree)) = &mut self.popup {
                tree.centre(&self.cx);
            }
        }
        if let Some(notice) = self.cx.session.take_notice() {
            self.cx.say(notice);
        }
    }

    fn reset_panes(&mut self) {
        self.panes.reset(&mut self.cx);
        self.cx.finding = None;
    }

    pub(super) fn saw_a_save(&mut self) {
        if !std::mem::take(&mut self.has_saved) {
            self.reload();
        }
    }

    fn reload_after_fix(&mut self, written: Result<(), String>) {
        (self.popup, self.has_saved) = (None, written.is_ok());
        match written {
            Ok(()) => self.reload(),
            Err(why) => self.cx.complain(why),
        }
    }

    fn reload(&mut self) {
        self.broken = self.cx.session.reload().err();
        if self.broken.is_none() {
            self.start_afresh();
        }
    }

    /// Forgets all that points into the recording, which has been replaced.
    fn start_afresh(&mut self) {
        (self.pending.evaluation, self.trail) = (None, Vec::new());
        self.popup.take_if(|popup| !matches!(popup, Popup::List(list) if list.content.outlasts_a_reload()));
        self.hurry(Stepper::is_starting);
        self.reset_panes();
    }

    fn open(&mut self, topic: Topic) {
        self.popup = Some(Popup::List(ListPane::new(topic)));
    }

    /// Gives each pane its room. This comes before a pane draws, and before it takes a key or a click.
    fn arrange(&mut self) {
        let mut wishes = Wishes {
            focus: self.cx.focus,
            is_zoomed: self.is_zoomed,
            is_beside: self.panes.code.shows_two_sides(&self.cx),
            has_output: self.cx.moment.printed > 0,
            has_processes: self.cx.moment.has_processes(),
            status_rows: self.status().len() as u16,
            needs: Default::default(),
        };
        self.cx.geometry = Geometry::new(self.size, &wishes, &self.sizes);
        // What a pane needs in height depends on the width that it gets.
        for is_last in [false, true].into_iter().filter(|_| !self.is_zoomed) {
            for &(pane, frame) in &self.cx.geometry.panes {
                let Some(need) = self.panes.get(pane).need(&self.cx) else { continue };
                let width = wishes.needs.get(&pane).map_or(need.width, |first| first.width);
                wishes
                    .needs
                    .insert(pane, Size::new(width, if is_last { need.height } else { frame.height - 2 }));
            }
            // A popup takes the place of the lower panes, and at least their share.
            if let Some(popup) = self.popup.as_mut().filter(|_| is_last) {
                let height = popup
                    .pane()
                    .need(&self.cx)
                    .map_or(0, |need| need.height)
                    .max(self.cx.geometry.lower.height - 2);
                wishes
                    .needs
                    .entry(PaneId::Environment)
                    .and_modify(|need| need.height = height.min(self.size.height / 2));
            }
            self.cx.geometry = Geometry::new(self.size, &wishes, &self.sizes);
        }
        self.panes.source.preview = self.popup.as_ref().map(|popup| match popup {
            Popup::List(list) => list.selected(&self.cx)?.place,
            Popup::Tree(_) => None,
        });
    }
}
