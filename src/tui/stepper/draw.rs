//! Puts the whole screen together.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use unicode_width::UnicodeWidthStr;

use super::Stepper;
use crate::tui::geometry::inside;
use crate::tui::list::with_cursor;
use crate::tui::prompt::{Prompt, Purpose};
use crate::tui::text::{Styled, join, padded, put, put_all, split, spread};
use crate::tui::theme::Role;
use crate::tui::view::frame::{Heading, border, cover};

const CANDIDATE_ROWS: usize = 8;
const CANDIDATES_WIDTH: u16 = 90;

impl Stepper {
    pub(crate) fn draw(&mut self, frame: &mut Frame<'_>) {
        self.arrange();
        let width = usize::from(self.cx.geometry.header.width);
        let keys = join(self.keys(width).into_iter().map(|key| key.1));
        let (cx, geometry, theme, buffer) =
            (&self.cx, &self.cx.geometry, self.cx.theme(), frame.buffer_mut());
        buffer.set_style(geometry.header.outer(Margin::new(1, 0)), theme[Role::Bar]);
        put(buffer, geometry.header, 0, &self.header(width));
        put(buffer, geometry.timeline, 0, &self.timeline_bar(width));
        put_all(buffer, geometry.status, &self.status());

        let covered = self.popup.as_ref().map(|popup| popup.frame(cx));
        let panes = geometry.panes.iter().filter(|pane| covered.is_none_or(|covered| pane.1.y < covered.y));
        panes.clone().map(|pane| pane.1).chain(covered).for_each(|frame| border(theme, frame, buffer));
        for (pane, frame) in panes {
            let is_focused = cx.focus == *pane && covered.is_none();
            self.panes.get(*pane).draw(is_focused, cx, buffer).draw(is_focused, theme, *frame, buffer);
        }
        if let Some((popup, frame)) = self.popup.as_mut().zip(covered) {
            popup.pane().draw(true, cx, buffer).draw(true, theme, frame, buffer);
        }

        let Some(prompt) = &self.line.prompt else { return put(buffer, geometry.keys, 0, &keys) };
        self.draw_candidates(prompt, buffer);
        let column = self.draw_prompt(prompt, geometry.keys, buffer);
        frame.set_cursor_position((column, geometry.keys.y));
    }

    /// Returns the column of the cursor.
    fn draw_prompt(&self, prompt: &Prompt, area: Rect, buffer: &mut Buffer) -> u16 {
        let (theme, input) = (self.cx.theme(), &prompt.input);
        let scroll = input.visual_scroll(usize::from(area.width) - 3);
        let sign = if prompt.purpose == Purpose::Command { ":" } else { "/" };
        let text = split(theme.line(Role::Text, input.value()), scroll).1;
        let operands = theme.line(Role::Muted, self.operands_wanted(prompt));
        put(buffer, area, 0, &join([theme.line(Role::Key, sign), text, operands]));
        area.x + 1 + input.visual_cursor().saturating_sub(scroll) as u16
    }

    fn draw_candidates(&self, prompt: &Prompt, buffer: &mut Buffer) {
        let (theme, geometry, candidates) =
            (self.cx.theme(), &self.cx.geometry, &prompt.completions.candidates);
        let height = candidates.len().min(CANDIDATE_ROWS);
        if height == 0 {
            return;
        }
        let width = geometry.body.width.min(CANDIDATES_WIDTH);
        let frame = Rect::new(0, geometry.keys.y - height as u16 - 2, width, height as u16 + 2);
        cover(theme, frame, buffer);
        let top = prompt.chosen.map_or(0, |chosen| (chosen + 1).saturating_sub(height));
        let in_sight = &candidates[top..top + height];
        let column =
            in_sight.iter().map(|candidate| candidate.word.width()).max().unwrap_or(0).clamp(12, 20) + 1;
        let rows: Vec<Styled> = (in_sight.iter().zip(top..))
            .map(|(candidate, index)| {
                let word = theme.line(Role::Strong, padded(&candidate.word, column) + " ");
                let left = join([word, theme.line(Role::Muted, &candidate.help)]);
                let line = spread(left, theme.line(Role::Key, &candidate.keys), usize::from(width) - 4);
                with_cursor(line, prompt.chosen == Some(index), theme)
            })
            .collect();
        put_all(buffer, inside(frame), &rows);
        let hidden = (top, candidates.len() - top - height);
        Heading { title: "Tab completes", detail: String::new(), hidden }.draw(false, theme, frame, buffer);
    }
}
