//! Puts the whole screen together.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use unicode_width::UnicodeWidthStr;

use super::{Overlay, Stepper};
use crate::tui::geometry::{Geometry, Pane, inside};
use crate::tui::list::with_cursor;
use crate::tui::prompt::{Prompt, Purpose};
use crate::tui::text::{Styled, join, padded, put, put_all, split, spread};
use crate::tui::theme::Role;
use crate::tui::view::frame::{Heading, border, cover};
use crate::tui::view::source::short_name;

const CANDIDATE_ROWS: usize = 8;
const CANDIDATES_WIDTH: u16 = 90;

impl Stepper {
    pub(in crate::tui) fn draw(&self, frame: &mut Frame<'_>) {
        let (geometry, buffer, theme) = (self.geometry(), frame.buffer_mut(), self.theme());
        let width = usize::from(geometry.header.width);
        buffer.set_style(geometry.header.outer(Margin::new(1, 0)), theme[Role::Bar]);
        put(buffer, geometry.header, 0, &self.header(width));
        put(buffer, geometry.timeline, 0, &self.timeline_bar(width));
        put_all(buffer, geometry.status, &self.status());

        let covered = self.overlay.as_ref().map(|_| self.overlay_frame());
        let is_in_sight = |(_, frame): &&(Pane, Rect)| covered.is_none_or(|covered| frame.y < covered.y);
        let panes = geometry.panes.iter().filter(is_in_sight);
        panes.clone().map(|pane| pane.1).chain(covered).for_each(|frame| border(theme, frame, buffer));
        panes.for_each(|(pane, frame)| self.draw_pane(*pane, *frame, buffer));
        match &self.overlay {
            Some(Overlay::Sheet(sheet, scroll)) => self.draw_sheet(sheet, *scroll, buffer),
            Some(Overlay::Tree(tree)) => self.draw_tree(tree, buffer),
            None => {}
        }

        match &self.prompt {
            Some(prompt) => {
                self.draw_candidates(prompt, &geometry, buffer);
                let column = self.draw_prompt(prompt, geometry.keys, buffer);
                frame.set_cursor_position((column, geometry.keys.y));
            }
            None => put(buffer, geometry.keys, 0, &join(self.keys(width).into_iter().map(|key| key.1))),
        }
    }

    fn draw_pane(&self, pane: Pane, frame: Rect, buffer: &mut Buffer) {
        let (area, is_focused) = (inside(frame), self.focus == pane && self.overlay.is_none());
        let (title, detail, hidden) = match pane {
            Pane::Code => {
                let (title, detail) = self.code_heading();
                (title, detail, self.draw_code(area, buffer))
            }
            Pane::Source => {
                let rows = self.source_rows();
                let file = rows.iter().find_map(|row| row.line.as_ref()).map(|line| &line.0);
                let other =
                    file.filter(|file| self.main_file().is_none_or(|main| !std::rc::Rc::ptr_eq(&main, file)));
                put_all(buffer, area, rows.iter().map(|row| &row.text));
                ("Source", other.map(|file| short_name(file).to_owned()).unwrap_or_default(), (0, 0))
            }
            _ => {
                let (rows, scroll) = self.list(pane);
                let picked = self.look.frame.as_ref().and_then(|frame| self.moment.frames.get(frame.0));
                let (title, detail) = match pane {
                    Pane::Environment => ("Environment", picked.map(|frame| format!("of {}", frame.name))),
                    Pane::Stack => ("Stack", (self.moment.depth > 1).then(|| self.moment.depth.to_string())),
                    Pane::Output => ("Output", None),
                    Pane::Processes => ("Processes", None),
                    _ => ("$ENV", None),
                };
                let shows_cursor = is_focused || (pane == Pane::Stack && picked.is_some());
                (
                    title,
                    detail.unwrap_or_default(),
                    scroll.draw(&rows, shows_cursor, self.theme(), area, buffer),
                )
            }
        };
        Heading { title, detail: &detail, is_focused, hidden }.draw(self.theme(), frame, buffer);
    }

    /// Returns how many rows are out of sight above and below.
    fn draw_code(&self, area: Rect, buffer: &mut Buffer) -> (usize, usize) {
        let theme = self.theme();
        let Some(view) = self.code_view() else {
            put(buffer, area, 0, &theme.line(Role::Muted, "  there is no code here"));
            return (0, 0);
        };
        let rank = |step| self.session.numbering().rank(step);
        let (top, own) = (self.code_top(&view), self.code_area());
        let cursor = self.look.cursor.as_ref().map(|path| view.layout.node_at(path));
        put_all(buffer, own, &view.paint(top, cursor, theme, &rank));
        if let Some(before) = self.view_before() {
            let left = Rect { width: area.width - own.width - 1, ..area };
            let moved = top as isize - view.top_on_change() as isize;
            let top = before.top_on_change().saturating_add_signed(moved).min(before.last_top());
            put_all(buffer, left, &before.paint(top, None, theme, &rank));
            let rule = vec![theme.line(Role::Border, "│"); area.height.into()];
            put_all(buffer, Rect { x: left.right(), width: 1, ..area }, &rule);
        }
        (top, view.hidden_below(top))
    }

    /// Returns the column of the cursor.
    fn draw_prompt(&self, prompt: &Prompt, area: Rect, buffer: &mut Buffer) -> u16 {
        let (theme, input) = (self.theme(), &prompt.input);
        let scroll = input.visual_scroll(usize::from(area.width) - 3);
        let sign = if prompt.purpose == Purpose::Command { ":" } else { "/" };
        let text = split(theme.line(Role::Text, input.value()), scroll).1;
        let operands = theme.line(Role::Muted, self.operands_wanted(prompt));
        put(buffer, area, 0, &join([theme.line(Role::Key, sign), text, operands]));
        area.x + 1 + input.visual_cursor().saturating_sub(scroll) as u16
    }

    fn draw_candidates(&self, prompt: &Prompt, geometry: &Geometry, buffer: &mut Buffer) {
        let (theme, candidates) = (self.theme(), &prompt.completions.candidates);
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
        Heading { title: "Tab completes", detail: "", is_focused: false, hidden }.draw(theme, frame, buffer);
    }
}
