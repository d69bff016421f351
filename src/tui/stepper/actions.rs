//! What each action does.

use ratatui::layout::Rect;

use super::Stepper;
use crate::debugger::Direction::{Backward, Forward};
use crate::debugger::{Form, Motion, Target};
use crate::tui::action::Action;
use crate::tui::app::Effect;
use crate::tui::context::{Context, place_name};
use crate::tui::editor::Place;
use crate::tui::geometry::{PaneId, Sizes};
use crate::tui::panes::{Pane, Reply};
use crate::tui::popups::Topic;
use crate::tui::prompt::Purpose;
use crate::tui::text::counted;

/// The width that copied and written code is laid out for.
pub(super) const TEXT_WIDTH: usize = 80;

/// In bytes. Terminals drop a longer OSC 52 sequence.
const LARGEST_COPY: usize = 750_000;

const TOO_LARGE: &str = "this is too large for the clipboard";

/// How many columns and rows a key adds to a pane.
const RESIZE: (i16, i16) = (4, 1);

/// Scrolls a pane by a page or by a third of its width. Says whether that is what the action asks for.
pub(super) fn scroll(pane: &mut dyn Pane, action: Action, room: Rect, cx: &Context) -> bool {
    let (rows, columns) = (room.height.max(2) as isize - 1, room.width as isize / 3);
    match action {
        Action::PageDown => pane.slide(rows, cx),
        Action::PageUp => pane.slide(-rows, cx),
        Action::ScrollRight => pane.pan(columns, cx),
        Action::ScrollLeft => pane.pan(-columns, cx),
        _ => return false,
    }
    true
}

impl Stepper {
    pub(super) fn perform(&mut self, action: Action) {
        if self.must_wait(action) {
            self.pending.action = Some(action);
        } else if !self.popup_takes(action) {
            self.act(action);
        }
    }

    /// Whether the action needs more of the recording than is known yet.
    fn must_wait(&self, action: Action) -> bool {
        use Action::*;
        let session = &self.cx.session;
        match action {
            Loop | NextTurn | PreviousTurn | RaiseLimits => {
                session.nearest_loop().is_none() && session.is_incomplete()
            }
            NextFinding | PreviousFinding | Fix | Tests | Findings | Macros | Uses => session.is_incomplete(),
            Tree => session.is_tree_behind() || (session.tree().nodes.is_empty() && session.is_incomplete()),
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
            Action::Continue => self.jump(Motion::Continue(Forward)),
            Action::ContinueBack => self.jump(Motion::Continue(Backward)),
            _ => self.act_on_screen(action),
        }
    }

    /// What these actions do depends on where the panes are.
    fn act_on_screen(&mut self, action: Action) {
        self.arrange();
        let (geometry, focus) = (&self.cx.geometry, self.cx.focus);
        match action {
            Action::ToggleBreakpoint => self.toggle_breakpoint(),

            Action::Search => self.open_prompt(Purpose::Search, ""),
            Action::NextMatch => self.search(Forward),
            Action::PreviousMatch => self.search(Backward),
            Action::NextFinding => self.visit_finding(Forward),
            Action::PreviousFinding => self.visit_finding(Backward),
            Action::Fix => self.offer_fix(),
            Action::NextTurn => self.with_loop(|stepper, number| stepper.visit_turn(number, Forward)),
            Action::PreviousTurn => self.with_loop(|stepper, number| stepper.visit_turn(number, Backward)),
            Action::RaiseLimits => self.raise_limits(),
            Action::Maker => self.visit_maker(),
            Action::JumpBack => self.jump_back(),

            Action::Down | Action::Up | Action::Select => self.offer(self.cx.focus, action),
            Action::NextPiece
            | Action::PreviousPiece
            | Action::Enclosing
            | Action::NextCall
            | Action::PreviousCall
            | Action::Expand => {
                self.cx.focus = PaneId::Code;
                self.arrange();
                self.offer(PaneId::Code, action);
            }
            Action::Collapse | Action::Beside => self.offer(PaneId::Code, action),
            Action::Where => self.explain_selection(),
            Action::Definition => self.show_definition(),
            Action::Uses => self.with_macro(|stepper, name| stepper.open(Topic::Uses(name))),
            Action::Copy => self.copy(),

            Action::NextPane => self.cycle_panes(1),
            Action::PreviousPane => self.cycle_panes(PaneId::ALL.len() - 1),
            Action::Stack => self.toggle_pane(PaneId::Stack),
            Action::Output => self.toggle_pane(PaneId::Output),
            Action::Processes => self.toggle_pane(PaneId::Processes),
            Action::Zoom => self.is_zoomed = !self.is_zoomed,
            Action::Wider | Action::Narrower | Action::Taller | Action::Shorter if self.is_zoomed => {}
            Action::Wider => self.sizes.widen(geometry, focus, RESIZE.0),
            Action::Narrower => self.sizes.widen(geometry, focus, -RESIZE.0),
            Action::Taller => self.sizes.heighten(geometry, geometry.row_of(focus).unwrap_or(0), RESIZE.1),
            Action::Shorter => self.sizes.heighten(geometry, geometry.row_of(focus).unwrap_or(0), -RESIZE.1),
            Action::Fit => self.sizes = Sizes::default(),
            Action::Core => {
                self.cx.session.toggle_core();
                self.catch_up();
                self.reset_panes();
            }
            Action::Predefined => {
                self.cx.session.toggle_predefined();
                self.reset_panes();
                self.catch_up();
            }
            Action::HideMacro => self.with_macro(|stepper, name| stepper.toggle_macro(&name)),
            Action::Loop => self.with_loop(|stepper, number| stepper.open(Topic::Loop(number))),
            Action::Tree => self.open_tree(),
            Action::Tests => self.choose_test(),
            Action::Macros => self.open(Topic::Macros),
            Action::Findings => self.open(Topic::Findings),
            Action::Breakpoints => self.open(Topic::Breakpoints),

            Action::Command => self.open_prompt(Purpose::Command, ""),
            Action::Edit => self.edit(),
            Action::Reload => self.reload(),
            Action::Samples => self.wants_samples = true,
            Action::Help => self.open(Topic::Help),
            Action::Close if self.is_zoomed => self.is_zoomed = false,
            Action::Close => {
                self.cx.focus = PaneId::Code;
                self.reset_panes();
            }
            Action::Suspend => self.effects.push_back(Effect::Suspend),
            Action::Quit => self.effects.push_back(Effect::Quit),
            _ => drop(scroll(self.panes.get_mut(focus), action, geometry.room(focus), &self.cx)),
        }
    }

    fn offer(&mut self, pane: PaneId, action: Action) {
        let reply = self.panes.get_mut(pane).perform(action, &mut self.cx);
        self.heed(Some(pane), reply);
    }

    /// Does what a pane or a popup asks for. Says whether it took what it was offered.
    pub(super) fn heed(&mut self, pane: Option<PaneId>, reply: Reply) -> bool {
        match reply {
            Reply::Ignored => return false,
            Reply::Done if pane == Some(PaneId::Stack) => self.panes.follow_stack(&mut self.cx),
            Reply::Done => {}
            Reply::Follow(link) => self.follow(link),
            Reply::Browsed(file, line) => self.panes.browse(&file, line, &self.cx),
        }
        true
    }

    fn raise_limits(&mut self) {
        match self.cx.session.raise_limits() {
            Ok(Some(depth)) => {
                self.start_afresh();
                self.cx.say(format!("the limits are doubled: macro calls may nest {depth} deep"));
            }
            Ok(None) if self.cx.session.nearest_loop().is_some() => {
                self.cx.say("no limit stopped this loop: it is proven endless")
            }
            Ok(None) => self.cx.say("no limit was reached"),
            Err(why) => self.cx.complain(why),
        }
    }

    /// Output and Processes are passed over while they have nothing to show.
    fn cycle_panes(&mut self, stride: usize) {
        let order =
            (1..).map(|turns| PaneId::ALL[(self.cx.focus as usize + turns * stride) % PaneId::ALL.len()]);
        let mut worthwhile = order.filter(|pane| match pane {
            PaneId::Output => self.cx.moment.printed > 0,
            PaneId::Processes => self.cx.moment.has_processes(),
            _ => true,
        });
        self.cx.focus = worthwhile.next().unwrap_or(PaneId::Code);
    }

    fn toggle_pane(&mut self, pane: PaneId) {
        self.cx.focus = if self.cx.focus == pane { PaneId::Code } else { pane };
    }

    /// Acts on the macro that the cursor is on, or else on this step's.
    fn with_macro(&mut self, act: impl FnOnce(&mut Stepper, String)) {
        match self.panes.selected_macro(&self.cx) {
            Some(selected) => act(self, selected.name),
            None => self.cx.say("the cursor is not on a macro"),
        }
    }

    fn show_definition(&mut self) {
        let Some(it) = self.panes.selected_macro(&self.cx) else {
            return self.cx.say("the cursor is not on a macro");
        };
        let Some(place) = it.place.clone() else {
            return self.cx.say(format!("{} is built in, and has no source", it.name));
        };
        self.point_at(place);
        self.cx.say(format!("{} is defined at {}", it.name, place_name(&it.place)));
    }

    fn toggle_breakpoint(&mut self) {
        let line = self.panes.source.line_cursor(&self.cx).filter(|_| self.cx.focus == PaneId::Source);
        let line = line.map(|cursor| Target::Line { file: cursor.file.name().to_owned(), line: cursor.line });
        let nearest = self.panes.selected_macro(&self.cx).map(|it| Target::Name(it.name));
        let is_pointing = self.panes.code.has_cursor() || self.cx.focus == PaneId::MacroEnvironment;
        let pointed = nearest.clone().filter(|_| is_pointing);
        let Some(target) = line.or(pointed).or_else(|| self.cx.moment.target()).or(nearest) else {
            return self.cx.say("there is nothing here to break on; try :break NAME");
        };
        let name = match &target {
            Target::Name(name) => name.clone(),
            Target::Line { line, .. } => format!("line {line}"),
        };
        let verb = if self.cx.session.toggle_breakpoint(target) { "set" } else { "removed" };
        self.cx.say(format!("breakpoint {verb} on {name}"));
    }

    pub(super) fn toggle_macro(&mut self, name: &str) {
        self.show_macro(name, !self.cx.session.shows_macro(name));
    }

    pub(super) fn show_macro(&mut self, name: &str, is_shown: bool) {
        self.cx.session.show_macro(name, is_shown);
        self.reset_panes();
        self.catch_up();
        self.cx.say(match is_shown {
            true => format!("the steps of {name} are shown"),
            false => format!("the steps of {name} are hidden; :show {name} brings them back"),
        });
    }

    fn edit(&mut self) {
        let (session, source, code) = (&self.cx.session, &self.panes.source, &self.panes.code);
        let browsed = source.cursor.as_ref().map(|it| it.file.range(it.file.line_span(it.line)));
        let selected =
            code.selection(&self.cx).filter(|_| code.has_cursor()).and_then(|it| session.place_of(&it));
        let start = session.main_source().map(|file| file.range(0..0));
        let places = [browsed, source.pointed.clone(), selected, self.cx.moment.place.clone(), start];
        let on_disk = places.into_iter().flatten().find_map(|it| {
            Some(Place {
                path: session.source(&it.file)?.path()?.to_owned(),
                line: it.line,
                column: it.column,
            })
        });
        match on_disk {
            Some(place) => self.effects.push_back(Effect::Edit(place)),
            None => self.cx.say("this program is in no file; :write FILE saves it"),
        }
    }

    fn copy(&mut self) {
        match self.cx.focus {
            PaneId::Output => self.copy_text(self.cx.session.output(&self.cx.moment).to_owned()),
            _ => self.copy_form(self.panes.selection(&self.cx)),
        }
    }

    pub(super) fn copy_form(&mut self, form: Option<Form>) {
        match form {
            // A form that shares its parts can be too vast to write out at all.
            Some(form) if form.size() as usize > LARGEST_COPY / 4 => self.cx.complain(TOO_LARGE),
            _ => self.copy_text(form.map(|it| it.readable().laid_out(TEXT_WIDTH)).unwrap_or_default()),
        }
    }

    fn copy_text(&mut self, text: String) {
        if text.is_empty() {
            return self.cx.say("there is nothing here to copy");
        } else if text.len() > LARGEST_COPY {
            return self.cx.complain(TOO_LARGE);
        }
        let lines = counted(text.lines().count(), "line");
        self.cx.say(format!("sent {lines} to the terminal, which copies if it allows OSC 52"));
        self.effects.push_back(Effect::Copy(text));
    }
}
