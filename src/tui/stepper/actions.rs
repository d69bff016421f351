//! What each action does.

use super::sheets::Sheet;
use super::{Look, Overlay, Stepper};
use crate::debugger::Direction::{Backward, Forward};
use crate::debugger::{Direction, Motion, Target, unrenamed};
use crate::syntax::pretty;
use crate::term::{Symbol, Term};
use crate::timeline::Hiding;
use crate::tui::action::Action;
use crate::tui::app::Effect;
use crate::tui::geometry::Pane;
use crate::tui::prompt::Purpose;
use crate::tui::text::counted;

/// The width that copied and written code is laid out for.
pub(super) const TEXT_WIDTH: usize = 80;

/// In bytes. Terminals drop a longer OSC 52 sequence.
const LARGEST_COPY: usize = 750_000;

const TOO_LARGE: &str = "this is too large for the clipboard";

impl Stepper {
    pub(super) fn perform(&mut self, action: Action) {
        if self.must_wait(action) {
            self.deferred = Some(action);
        } else if !self.overlay_takes(action) {
            self.act(action);
        }
    }

    /// Whether the action needs more of the recording than is known yet.
    fn must_wait(&self, action: Action) -> bool {
        use Action::*;
        match action {
            Loop | NextTurn | PreviousTurn | RaiseLimits => {
                self.nearest_loop().is_none() && self.is_surveying()
            }
            NextFinding | PreviousFinding | Findings | Macros | Uses => self.is_surveying(),
            Tree => {
                self.outline.is_behind(&self.session)
                    || (self.outline.nodes.is_empty() && self.session.has_work())
            }
            _ => false,
        }
    }

    pub(super) fn act(&mut self, action: Action) {
        match action {
            Action::Next => self.go(Motion::Over(Forward)),
            Action::Previous => self.go(Motion::Over(Backward)),
            Action::Into => self.go(Motion::Into(Forward)),
            Action::IntoBack => self.go(Motion::Into(Backward)),
            Action::Out => self.go(Motion::Out(Forward)),
            Action::OutBack => self.go(Motion::Out(Backward)),
            Action::First => self.jump(Motion::First),
            Action::Last => self.jump(Motion::Last),
            Action::NextForm => self.jump(Motion::Form(Forward)),
            Action::PreviousForm => self.jump(Motion::Form(Backward)),
            Action::NextExpansion => self.jump(Motion::Expansion(Forward)),
            Action::PreviousExpansion => self.jump(Motion::Expansion(Backward)),
            Action::ToggleBreakpoint => self.toggle_breakpoint(),
            Action::Continue => self.jump(Motion::Continue(Forward)),
            Action::ContinueBack => self.jump(Motion::Continue(Backward)),

            Action::Search => self.open_prompt(Purpose::Search, ""),
            Action::NextMatch => self.search(Forward),
            Action::PreviousMatch => self.search(Backward),
            Action::NextFinding => self.visit_finding(Forward),
            Action::PreviousFinding => self.visit_finding(Backward),
            Action::NextTurn => self.with_loop(|stepper, number| stepper.turn_of(number, Forward)),
            Action::PreviousTurn => self.with_loop(|stepper, number| stepper.turn_of(number, Backward)),
            Action::RaiseLimits => self.raise_limits(),
            Action::Maker => self.visit_maker(),
            Action::JumpBack => self.jump_back(),

            Action::Down => self.move_in_pane(Forward),
            Action::Up => self.move_in_pane(Backward),
            Action::PageDown => self.slide(self.focus, self.room(self.focus).1.max(2) as isize - 1),
            Action::PageUp => self.slide(self.focus, 1 - self.room(self.focus).1.max(2) as isize),
            Action::NextPiece => self.move_by_piece(Forward),
            Action::PreviousPiece => self.move_by_piece(Backward),
            Action::Enclosing => self.move_outwards(),
            Action::NextCall => self.move_by_call(Forward),
            Action::PreviousCall => self.move_by_call(Backward),
            Action::Select => self.select(),
            Action::Expand => self.expand_by_hand(),
            Action::Collapse => self.collapse_by_hand(),
            Action::Where => self.explain_selection(),
            Action::Definition => self.show_definition(),
            Action::Uses => self.with_macro(|stepper, name| stepper.open(Sheet::Uses(Symbol::new(name)))),
            Action::Copy => self.copy(),

            Action::NextPane => self.cycle_panes(1),
            Action::PreviousPane => self.cycle_panes(Pane::ALL.len() - 1),
            Action::Stack => self.toggle_pane(Pane::Stack),
            Action::Output => self.toggle_pane(Pane::Output),
            Action::Processes => self.toggle_pane(Pane::Processes),
            Action::Zoom => self.is_zoomed = !self.is_zoomed,
            Action::Beside => self.toggle_beside(),
            Action::Predefined => self.change_hiding(Hiding::toggle_predefined),
            Action::HideMacro => self.with_macro(Stepper::toggle_macro),
            Action::Loop => self.with_loop(|stepper, number| stepper.open(Sheet::Loop(number))),
            Action::Tree => self.open_tree(),
            Action::Macros => self.open(Sheet::Macros),
            Action::Findings => self.open(Sheet::Findings),
            Action::Breakpoints => self.open(Sheet::Breakpoints),

            Action::Command => self.open_prompt(Purpose::Command, ""),
            Action::Edit => self.edit(),
            Action::Reload => self.reload(),
            Action::Samples => self.wants_samples = true,
            Action::Help => self.open(Sheet::Help),
            Action::Close => self.close(),
            Action::Suspend => self.effects.push_back(Effect::Suspend),
            Action::Quit => self.effects.push_back(Effect::Quit),
        }
    }

    /// An overlay has its own meaning for some actions. Most others close it and then go ahead.
    fn overlay_takes(&mut self, action: Action) -> bool {
        let is_taken = match &self.overlay {
            None => return false,
            Some(Overlay::Sheet(..)) => self.sheet_takes(action),
            Some(Overlay::Tree(_)) => self.tree_takes(action),
        };
        if !is_taken && !matches!(action, Action::Suspend | Action::Quit) {
            self.overlay = None;
        }
        is_taken || action == Action::Close
    }

    fn close(&mut self) {
        if !std::mem::take(&mut self.is_zoomed) {
            (self.look, self.focus) = (Look::default(), Pane::Code);
            self.update_watches();
        }
    }

    fn jump_back(&mut self) {
        if self.look.pointed.is_some() {
            return self.close();
        }
        let here = self.session.position();
        match std::iter::from_fn(|| self.trail.pop()).find(|position| *position != here) {
            Some(position) => self.go(Motion::To(position)),
            None => self.say("there is no jump to take back"),
        }
    }

    /// Output and Processes are passed over while they have nothing to show.
    fn cycle_panes(&mut self, stride: usize) {
        let order = (1..).map(|turns| Pane::ALL[(self.focus as usize + turns * stride) % Pane::ALL.len()]);
        let mut worthwhile = order.filter(|pane| match pane {
            Pane::Output => self.moment.printed > 0,
            Pane::Processes => self.has_processes(),
            _ => true,
        });
        self.focus = worthwhile.next().unwrap_or(Pane::Code);
    }

    fn toggle_pane(&mut self, pane: Pane) {
        self.focus = if self.focus == pane { Pane::Code } else { pane };
    }

    fn toggle_beside(&mut self) {
        self.is_beside = !self.is_beside;
        if self.is_beside && !self.shows_two_sides() {
            self.say("expansion steps will show before beside after");
        }
    }

    fn move_in_pane(&mut self, direction: Direction) {
        match self.focus {
            Pane::Code => self.move_by_form(direction),
            Pane::Source => self.move_in_source(direction),
            pane => self.move_in_list(pane, direction),
        }
    }

    pub(super) fn slide(&mut self, pane: Pane, rows: isize) {
        match pane {
            Pane::Code => self.slide_code(rows),
            Pane::Source => self.slide_source(rows),
            pane => self.slide_list(pane, rows),
        }
    }

    pub(super) fn select(&mut self) {
        match self.focus {
            Pane::Code => self.toggle_fold(),
            Pane::Source => self.visit_source_line(),
            pane => {
                if let Some(link) = self.selected_row(pane).and_then(|row| row.link) {
                    self.follow(link);
                }
            }
        }
    }

    /// The code or value under the cursor of the pane in focus.
    pub(super) fn selection(&self) -> Option<Term> {
        match self.focus {
            Pane::Code | Pane::Source => self.selected_code(),
            pane => self.selected_row(pane)?.term,
        }
    }

    /// Acts on the macro that the cursor is on, or else on this step's.
    fn with_macro(&mut self, act: impl FnOnce(&mut Stepper, &str)) {
        match self.selected_macro() {
            Some(definition) => act(self, definition.name()),
            None => self.say("the cursor is not on a macro"),
        }
    }

    fn toggle_breakpoint(&mut self) {
        let line = self.source_cursor().filter(|_| self.focus == Pane::Source);
        let line = line.map(|browse| Target::Line { file: browse.file.name().to_owned(), line: browse.line });
        let named = || self.selected_macro().map(|definition| Target::Name(definition.name().to_owned()));
        let is_pointing = self.look.cursor.is_some() || self.focus == Pane::MacroEnvironment;
        let (pointed, nearest) = (named().filter(|_| is_pointing), named());
        let Some(target) = line.or(pointed).or_else(|| self.session.target_here()).or(nearest) else {
            return self.say("there is nothing here to break on; try :break NAME");
        };
        let name = match &target {
            Target::Name(name) => name.clone(),
            Target::Line { line, .. } => format!("line {line}"),
        };
        let verb = if self.session.toggle_breakpoint(target) { "set" } else { "removed" };
        self.say(format!("breakpoint {verb} on {name}"));
    }

    pub(super) fn shows_macro(&self, name: &str) -> bool {
        self.survey.definition(name).is_none_or(|it| self.session.hiding().shows(it))
    }

    pub(super) fn toggle_macro(&mut self, name: &str) {
        self.show_macro(name, !self.shows_macro(name));
    }

    pub(super) fn show_macro(&mut self, name: &str, is_shown: bool) {
        self.change_hiding(|hiding| hiding.choose(name, is_shown));
        self.say(match is_shown {
            true => format!("the steps of {name} are shown"),
            false => format!("the steps of {name} are hidden; :show {name} brings them back"),
        });
    }

    fn change_hiding(&mut self, change: impl FnOnce(&mut Hiding)) {
        let mut hiding = self.session.hiding().clone();
        change(&mut hiding);
        self.session.set_hiding(hiding);
        self.look = Look::default();
        self.catch_up();
    }

    fn visit_maker(&mut self) {
        let is_pointing = self.look.cursor.is_some() || self.focus != Pane::Code;
        let of_selection = self.selection().and_then(|term| term.origin().step());
        match of_selection.or(self.moment.maker.filter(|_| !is_pointing)) {
            Some(step) if self.session.timeline().step(step).tick == self.moment.position.0 => {
                self.say("this step made it")
            }
            Some(step) => self.jump(Motion::Step(step)),
            None => self.say("no macro made this"),
        }
    }

    fn copy(&mut self) {
        match self.focus {
            Pane::Output => self.copy_text(self.session.output(&self.moment).to_owned()),
            _ => self.copy_term(self.selection()),
        }
    }

    pub(super) fn copy_term(&mut self, term: Option<Term>) {
        match term {
            // A term that shares its parts can be too vast to write out at all.
            Some(term) if term.size() as usize > LARGEST_COPY / 4 => self.complain(TOO_LARGE),
            Some(term) => self.copy_text(pretty(&unrenamed(&term), self.notation(), TEXT_WIDTH)),
            None => self.copy_text(String::new()),
        }
    }

    fn copy_text(&mut self, text: String) {
        if text.is_empty() {
            return self.say("there is nothing here to copy");
        } else if text.len() > LARGEST_COPY {
            return self.complain(TOO_LARGE);
        }
        self.say(format!("copied {}", counted(text.lines().count(), "line")));
        self.effects.push_back(Effect::Copy(text));
    }
}
