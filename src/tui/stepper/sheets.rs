//! Sheets: lists that cover the lower panes, or all of them, until they are closed.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::{Overlay, Stepper};
use crate::analysis::Hop;
use crate::debugger::{Answer, Direction, Motion};
use crate::term::{Pos, Symbol, Term};
use crate::tui::action::Action;
use crate::tui::geometry::inside;
use crate::tui::list::{Link, Row, Scroll};
use crate::tui::text::join;
use crate::tui::theme::Role;
use crate::tui::view::frame::Heading;
use crate::tui::view::help::help;

/// How many lines of an expression's output are kept.
const ANSWER_LINES: usize = 500;

pub(super) enum Sheet {
    Help,
    Findings,
    Breakpoints,
    Macros,
    Uses(Symbol),
    /// By its number among the loops.
    Loop(usize),
    Where(Term, Vec<Hop>),
    /// What was typed, and what it gave.
    Answer(String, Answer),
}

impl Sheet {
    /// Whether it holds nothing that points into the recording.
    pub(super) fn outlasts_a_reload(&self) -> bool {
        matches!(self, Sheet::Help | Sheet::Findings | Sheet::Breakpoints | Sheet::Macros | Sheet::Uses(_))
    }

    /// The action that opens it, and so closes it too.
    fn action(&self) -> Action {
        match self {
            Sheet::Help => Action::Help,
            Sheet::Findings => Action::Findings,
            Sheet::Breakpoints => Action::Breakpoints,
            Sheet::Macros => Action::Macros,
            Sheet::Uses(_) => Action::Uses,
            Sheet::Loop(_) => Action::Loop,
            Sheet::Where(..) => Action::Where,
            Sheet::Answer(..) => Action::Close,
        }
    }
}

impl Stepper {
    pub(super) fn open(&mut self, sheet: Sheet) {
        self.overlay = Some(Overlay::Sheet(sheet, Scroll::default()));
    }

    /// A sheet that is about the code leaves the code in sight.
    pub(super) fn overlay_frame(&self) -> Rect {
        let geometry = self.geometry();
        match &self.overlay {
            Some(Overlay::Sheet(Sheet::Help | Sheet::Macros | Sheet::Loop(_), _) | Overlay::Tree(_)) => {
                geometry.body
            }
            _ => geometry.lower,
        }
    }

    fn sheet_rows<'a>(&'a self, sheet: &'a Sheet) -> Vec<Row<'a>> {
        let (theme, area) = (self.theme(), inside(self.overlay_frame()));
        let width = usize::from(area.width) - 2;
        let key = self.settings.keymap.label(Action::ToggleBreakpoint);
        let no_breakpoints = format!("none; {key} or :break NAME sets one");
        let (rows, otherwise) = match sheet {
            Sheet::Help => (help(&self.settings, width).into_iter().map(Row::from).collect(), ""),
            Sheet::Findings => (self.finding_rows(width), "no errors and no warnings"),
            Sheet::Breakpoints => (self.breakpoint_rows(), no_breakpoints.as_str()),
            Sheet::Macros => (self.macro_rows(width), "no macro is defined or used"),
            Sheet::Uses(name) => (self.use_rows(&name.name(), width), "it is never used"),
            Sheet::Loop(number) => (self.loop_rows(*number, width, area.height.into()), ""),
            Sheet::Where(_, hops) => (self.hop_rows(hops, width), "nothing is known of it"),
            Sheet::Answer(_, Answer { value, output }) => {
                let printed = output
                    .lines()
                    .take(ANSWER_LINES)
                    .flat_map(|line| theme.paragraph(Role::Muted, line, width));
                let value = theme.laid_out(value, self.notation(), width - 2).into_iter().enumerate();
                let value = value.map(|(row, line)| {
                    join([theme.line(Role::Plus, if row == 0 { "⇒ " } else { "  " }), line])
                });
                (printed.chain(value).map(Row::from).collect(), "")
            }
        };
        if rows.is_empty() { vec![theme.line(Role::Muted, otherwise).into()] } else { rows }
    }

    fn breakpoint_rows(&self) -> Vec<Row<'_>> {
        let theme = self.theme();
        let rows = self.session.breakpoints().iter().enumerate().map(|(index, breakpoint)| {
            let text =
                join([theme.line(Role::Breakpoint, "● "), theme.line(Role::Text, breakpoint.to_string())]);
            Row::from(text).to(Link::Breakpoint(index))
        });
        rows.collect()
    }

    pub(super) fn draw_sheet(&self, sheet: &Sheet, scroll: Scroll, buffer: &mut Buffer) {
        let frame = self.overlay_frame();
        let (title, detail) = match sheet {
            Sheet::Help => ("Help", String::new()),
            Sheet::Findings => ("Findings", String::new()),
            Sheet::Breakpoints => ("Breakpoints", String::new()),
            Sheet::Macros => ("Macros", String::new()),
            Sheet::Uses(name) => ("Uses", format!("of {name}")),
            Sheet::Loop(number) => ("Loop", self.loop_heading(*number)),
            Sheet::Where(term, _) => ("Where from", self.theme().term(term, self.notation(), 40).to_string()),
            Sheet::Answer(text, _) => ("Eval", text.clone()),
        };
        let hidden = scroll.draw(&self.sheet_rows(sheet), true, self.theme(), inside(frame), buffer);
        Heading { title, detail: &detail, is_focused: true, hidden }.draw(self.theme(), frame, buffer);
    }

    fn selected_in_sheet(&self) -> Option<Row<'_>> {
        let Some(Overlay::Sheet(sheet, scroll)) = &self.overlay else { return None };
        let mut rows = self.sheet_rows(sheet);
        scroll
            .selected(&rows, inside(self.overlay_frame()).height.into())
            .map(|index| rows.swap_remove(index))
    }

    /// The place that Source shows while the cursor is on a row of a sheet.
    pub(super) fn previewed_place(&self) -> Option<Pos> {
        self.selected_in_sheet()?.place
    }

    pub(super) fn scroll_sheet<T: Default>(
        &mut self,
        change: impl FnOnce(&mut Scroll, &[Row<'_>], usize) -> T,
    ) -> T {
        let Some(Overlay::Sheet(sheet, scroll)) = &self.overlay else { return T::default() };
        let mut changed = *scroll;
        let result =
            change(&mut changed, &self.sheet_rows(sheet), inside(self.overlay_frame()).height.into());
        if let Some(Overlay::Sheet(_, scroll)) = &mut self.overlay {
            *scroll = changed;
        }
        result
    }

    pub(super) fn click_in_sheet(&mut self, row: usize) {
        if self.scroll_sheet(|scroll, rows, height| scroll.point(rows, height, row)) {
            self.perform(Action::Select);
        }
    }

    pub(super) fn sheet_takes(&mut self, action: Action) -> bool {
        let (link, place) = self.selected_in_sheet().map_or((None, None), |row| (row.link, row.place));
        let Some(Overlay::Sheet(sheet, _)) = &self.overlay else { return false };
        match (action, link, sheet) {
            (Action::Down | Action::Up, ..) => {
                self.scroll_sheet(|scroll, rows, height| scroll.step(rows, height, action == Action::Down));
            }
            (Action::PageDown | Action::PageUp, ..) => {
                let pages = if action == Action::PageDown { 1 } else { -1 };
                self.scroll_sheet(|scroll, rows, height| {
                    scroll.slide(rows, height, pages * (height as isize - 1))
                });
            }
            (
                Action::First | Action::Last,
                _,
                Sheet::Help | Sheet::Findings | Sheet::Macros | Sheet::Uses(_),
            ) => {
                self.scroll_sheet(|scroll, rows, _| {
                    let row = if action == Action::First { 0 } else { rows.len() - 1 };
                    *scroll = Scroll { top: row, cursor: Some(row) };
                });
            }
            (Action::Zoom, ..) => self.is_zoomed = !self.is_zoomed,
            (Action::Select, Some(link), _) => self.follow(link),
            (Action::HideMacro, Some(Link::Macro(name)), _) => self.toggle_macro(&name.name()),
            (Action::Definition, ..) if place.is_some() => {
                place.into_iter().for_each(|it| self.follow(Link::Place(it)))
            }
            (Action::Copy, _, Sheet::Answer(_, answer)) => self.copy_term(Some(answer.value.clone())),
            (Action::NextTurn | Action::PreviousTurn, _, Sheet::Loop(number)) => {
                self.turn_of(
                    *number,
                    if action == Action::NextTurn { Direction::Forward } else { Direction::Backward },
                );
            }
            _ if action == Action::Select || action == sheet.action() => self.overlay = None,
            _ => return false,
        }
        true
    }

    pub(super) fn follow(&mut self, link: Link) {
        match link {
            Link::Inert => {}
            Link::Step(step) => {
                self.overlay = None;
                self.jump(Motion::Step(step));
            }
            Link::Place(place) => {
                self.overlay = None;
                self.point_at(place);
            }
            Link::Fold(name) => {
                if !self.opened.remove(&name) {
                    self.opened.insert(name);
                }
            }
            Link::Macro(name) => self.open(Sheet::Uses(name)),
            Link::Breakpoint(index) => {
                if let Some(target) = self.session.breakpoints().get(index).map(|it| it.target.clone()) {
                    self.session.remove_breakpoint(&target);
                }
            }
            Link::Finding(index) => self.show_finding(index),
            Link::Loop(number) => self.open(Sheet::Loop(number)),
            Link::Action(action) => self.perform(action),
        }
    }
}
