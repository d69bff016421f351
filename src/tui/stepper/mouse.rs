//! The mouse: the wheel scrolls, a click selects, and the timeline can be dragged.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{Overlay, Stepper};
use crate::debugger::Motion;
use crate::tui::geometry::{Pane, inside};
use crate::tui::view::timeline::Scale;

const WHEEL_ROWS: isize = 3;

impl Stepper {
    pub(in crate::tui) fn point(&mut self, mouse: MouseEvent) {
        let point = Position::new(mouse.column, mouse.row);
        match mouse.kind {
            MouseEventKind::ScrollDown => self.roll(point, WHEEL_ROWS),
            MouseEventKind::ScrollUp => self.roll(point, -WHEEL_ROWS),
            MouseEventKind::Down(MouseButton::Left) => self.click(point),
            MouseEventKind::Drag(MouseButton::Left) if self.is_dragging => self.go(self.step_under(point)),
            MouseEventKind::Up(_) => self.is_dragging = false,
            _ => {}
        }
    }

    fn step_under(&self, point: Position) -> Motion {
        let bar = self.geometry().timeline;
        let scale = Scale::new(self.session.count(), bar.width.into());
        Motion::Number(scale.step_at(point.x.saturating_sub(bar.x).into()))
    }

    fn roll(&mut self, point: Position, rows: isize) {
        match (&self.overlay, self.geometry().pane_at(point)) {
            (Some(Overlay::Sheet(..)), _) => {
                self.scroll_sheet(|scroll, all, height| scroll.slide(all, height, rows))
            }
            (Some(Overlay::Tree(_)), _) => self.move_in_tree(rows),
            (None, Some(pane)) => self.slide(pane, rows),
            (None, None) => {}
        }
    }

    fn click(&mut self, point: Position) {
        let geometry = self.geometry();
        let keys = self.keys(geometry.keys.width.into());
        let had_prompt = self.prompt.take().is_some() | self.overwriting.take().is_some();
        (self.notice, self.is_dragging) = (None, point.y == geometry.timeline.y && !had_prompt);
        if had_prompt {
            return;
        }
        if self.is_dragging {
            self.jump(self.step_under(point));
        } else if point.y == geometry.keys.y {
            let mut end = usize::from(geometry.keys.x);
            let clicked = keys.iter().find(|(_, text)| {
                end += text.width();
                usize::from(point.x) < end
            });
            clicked.into_iter().for_each(|(action, _)| self.perform(*action));
        } else if self.overlay.is_some() {
            let area = inside(self.overlay_frame());
            let row = usize::from(point.y.saturating_sub(area.y));
            match self.overlay {
                _ if !area.contains(point) => self.overlay = None,
                Some(Overlay::Tree(_)) => self.click_in_tree(row),
                _ => self.click_in_sheet(row),
            }
        } else if let Some(pane) = geometry.pane_at(point) {
            let area = if pane == Pane::Code { self.code_area() } else { geometry.room(pane) };
            if area.contains(point) {
                self.click_in(pane, (point.x - area.x).into(), (point.y - area.y).into());
            }
            self.focus = pane;
        }
    }

    /// A click on what is selected already does what Enter does.
    fn click_in(&mut self, pane: Pane, column: usize, row: usize) {
        let was_selected = match pane {
            Pane::Code => self.code_view().is_some_and(|view| {
                let Some(node) = view.node_at(self.code_top(&view), column, row) else { return false };
                self.look.code_top = Some(self.code_top(&view));
                let path = view.layout.path_of(node);
                self.look.cursor.replace(path.clone()) == Some(path)
            }),
            Pane::Source => {
                let line = |stepper: &Stepper| stepper.look.browse.as_ref().map(|browse| browse.line);
                let before = line(self);
                self.click_in_source(row);
                before.is_some() && before == line(self)
            }
            _ => self.scroll_list(pane, |scroll, rows, height| scroll.point(rows, height, row)),
        };
        if was_selected && self.focus == pane {
            self.select();
        }
    }
}
