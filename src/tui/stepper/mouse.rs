//! The mouse: the wheel scrolls, a click selects, and the timeline can be dragged.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::Stepper;
use crate::debugger::Motion;
use crate::tui::geometry::inside;
use crate::tui::view::timeline::Scale;

const WHEEL_ROWS: isize = 3;

impl Stepper {
    pub(crate) fn point(&mut self, mouse: MouseEvent) {
        let point = Position::new(mouse.column, mouse.row);
        self.arrange();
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
        let bar = self.cx.geometry.timeline;
        let scale = Scale::new(self.cx.session.count(), bar.width.into());
        Motion::Number(scale.step_at(point.x.saturating_sub(bar.x).into()))
    }

    fn roll(&mut self, point: Position, rows: isize) {
        match (&mut self.popup, self.cx.geometry.pane_at(point)) {
            (Some(popup), _) => popup.pane().slide(rows, &self.cx),
            (None, Some(pane)) => self.panes.get_mut(pane).slide(rows, &self.cx),
            (None, None) => {}
        }
    }

    fn click(&mut self, point: Position) {
        let keys = self.keys(self.cx.geometry.keys.width.into());
        let geometry = &self.cx.geometry;
        let had_prompt = self.line.prompt.take().is_some() | self.line.overwriting.take().is_some();
        (self.cx.notice, self.is_dragging) = (None, point.y == geometry.timeline.y && !had_prompt);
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
        } else if let Some(mut popup) = self.popup.take() {
            if inside(popup.frame(&self.cx)).contains(point) {
                let reply = popup.pane().click(point, true, &self.cx);
                self.popup = Some(popup);
                self.heed(None, reply);
            }
        } else if let Some(pane) = geometry.pane_at(point) {
            let is_focused = std::mem::replace(&mut self.cx.focus, pane) == pane;
            if geometry.room(pane).contains(point) {
                let reply = self.panes.get_mut(pane).click(point, is_focused, &self.cx);
                self.heed(Some(pane), reply);
            }
        }
    }
}
