//! The mouse: the wheel scrolls, a click selects, and the timeline and the borders can be dragged.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::Stepper;
use crate::debugger::Motion;
use crate::tui::geometry::{Border, inside};
use crate::tui::view::timeline::Scale;

const WHEEL_ROWS: isize = 3;
const WHEEL_COLUMNS: isize = 6;

#[derive(Clone, Copy)]
pub(super) enum Dragged {
    Timeline,
    Border(Border),
}

impl Stepper {
    pub(crate) fn point(&mut self, mouse: MouseEvent) {
        let point = Position::new(mouse.column, mouse.row);
        self.arrange();
        let is_sideways = mouse.modifiers.contains(KeyModifiers::SHIFT);
        match (mouse.kind, self.dragged) {
            (MouseEventKind::ScrollDown, _) => self.roll(point, 1, is_sideways),
            (MouseEventKind::ScrollUp, _) => self.roll(point, -1, is_sideways),
            (MouseEventKind::ScrollRight, _) => self.roll(point, 1, true),
            (MouseEventKind::ScrollLeft, _) => self.roll(point, -1, true),
            (MouseEventKind::Down(MouseButton::Left), _) => self.click(point),
            (MouseEventKind::Drag(MouseButton::Left), Some(Dragged::Timeline)) => {
                self.go(self.step_under(point))
            }
            (MouseEventKind::Drag(MouseButton::Left), Some(Dragged::Border(border))) => {
                self.sizes.drag(&self.cx.geometry, border, point)
            }
            (MouseEventKind::Up(_), _) => self.dragged = None,
            _ => {}
        }
    }

    fn step_under(&self, point: Position) -> Motion {
        let bar = self.cx.geometry.timeline;
        let scale = Scale::new(self.cx.session.count(), bar.width.into());
        Motion::Number(scale.step_at(point.x.saturating_sub(bar.x).into()))
    }

    fn roll(&mut self, point: Position, turns: isize, is_sideways: bool) {
        let pane = match (&mut self.popup, self.cx.geometry.pane_at(point)) {
            (Some(popup), _) => popup.pane(),
            (None, Some(pane)) => self.panes.get_mut(pane),
            (None, None) => return,
        };
        if is_sideways {
            pane.pan(turns * WHEEL_COLUMNS, &self.cx)
        } else {
            pane.slide(turns * WHEEL_ROWS, &self.cx)
        }
    }

    fn click(&mut self, point: Position) {
        let keys = self.keys(self.cx.geometry.keys.width.into());
        let geometry = &self.cx.geometry;
        let had_prompt = self.line.prompt.take().is_some() | self.line.overwriting.take().is_some();
        (self.cx.notice, self.dragged) = (None, None);
        if had_prompt {
            return;
        }
        if point.y == geometry.timeline.y {
            self.dragged = Some(Dragged::Timeline);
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
            self.dragged = geometry.border_at(point).map(Dragged::Border);
            let is_focused = std::mem::replace(&mut self.cx.focus, pane) == pane;
            if geometry.room(pane).contains(point) {
                let reply = self.panes.get_mut(pane).click(point, is_focused, &self.cx);
                self.heed(Some(pane), reply);
            }
        }
    }
}
