//! The picker of built-in samples.

use crossterm::event::{Event, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect, Size, Spacing};

use super::action::{Action, Hint};
use super::app::Effect;
use super::geometry::inside;
use super::list::with_cursor;
use super::settings::Settings;
use super::text::{Styled, blank, join, padded, put, put_all, spread};
use super::theme::Role;
use super::view::frame::{Heading, border, key_bar};
use crate::debugger::{SAMPLES, Sample};

/// The fewest rows that a preview is worth, with its border.
const PREVIEW_ROWS: u16 = 6;

pub(super) enum Choice {
    Open(&'static Sample),
    Close,
    Effect(Effect),
}

pub(super) struct Picker {
    pub(super) settings: Settings,
    pub(super) complaint: Option<String>,
    selected: usize,
}

struct Areas {
    header: Rect,
    list: Rect,
    preview: Option<Rect>,
    status: Rect,
    keys: Rect,
}

impl Picker {
    pub(super) fn new(settings: Settings) -> Picker {
        Picker { settings, complaint: None, selected: 0 }
    }

    pub(super) fn handle(&mut self, event: &Event, size: Size) -> Option<Choice> {
        let list = inside(self.areas(size).list);
        let action = match event {
            Event::Key(key) => self.settings.keymap.action((*key).into())?,
            Event::Mouse(mouse) => match mouse.kind {
                MouseEventKind::ScrollDown => Action::Down,
                MouseEventKind::ScrollUp => Action::Up,
                MouseEventKind::Down(MouseButton::Left)
                    if list.contains(Position::new(mouse.column, mouse.row)) =>
                {
                    let index = (self.top(list) + usize::from(mouse.row - list.y)).min(SAMPLES.len() - 1);
                    (std::mem::replace(&mut self.selected, index) == index).then_some(Action::Select)?
                }
                _ => return None,
            },
            _ => return None,
        };
        self.complaint = None;
        match action {
            Action::Down => self.selected = (self.selected + 1).min(SAMPLES.len() - 1),
            Action::Up => self.selected = self.selected.saturating_sub(1),
            Action::First | Action::PageUp => self.selected = 0,
            Action::Last | Action::PageDown => self.selected = SAMPLES.len() - 1,
            Action::Select | Action::Next => return Some(Choice::Open(&SAMPLES[self.selected])),
            Action::Close | Action::Samples => return Some(Choice::Close),
            Action::Suspend => return Some(Choice::Effect(Effect::Suspend)),
            Action::Quit => return Some(Choice::Effect(Effect::Quit)),
            _ => {}
        }
        None
    }

    fn top(&self, list: Rect) -> usize {
        (self.selected + 1).saturating_sub(list.height.into())
    }

    fn status(&self, width: u16) -> Vec<Styled> {
        let (role, text) = match &self.complaint {
            Some(complaint) => (Role::Error, complaint.as_str()),
            None => (Role::Text, SAMPLES[self.selected].lesson()),
        };
        self.settings.theme.paragraph(role, text, usize::from(width) - 2).into_iter().take(3).collect()
    }

    fn areas(&self, size: Size) -> Areas {
        let status_rows = self.status(size.width).len() as u16;
        let [header, body, status, keys] =
            Layout::vertical([1, size.height - 2 - status_rows, status_rows, 1]).areas(size.into());
        let rows = Layout::vertical([Constraint::Length(SAMPLES.len() as u16 + 2), Constraint::Fill(1)]);
        let [list, preview] = rows.spacing(Spacing::Overlap(1)).areas(body);
        let preview = Some(preview).filter(|preview| preview.height >= PREVIEW_ROWS);
        let [status, keys] = [status, keys].map(|row| row.inner(Margin::new(1, 0)));
        Areas { header, list: preview.map_or(body, |_| list), preview, status, keys }
    }

    pub(super) fn draw(&self, buffer: &mut Buffer, can_close: bool) {
        let (theme, areas) = (&self.settings.theme, self.areas(buffer.area.as_size()));
        let usage = theme.line(Role::Muted, "macrowalk FILE opens your own ");
        let header = spread(theme.line(Role::Strong, " macrowalk"), usage, areas.header.width.into());
        put(buffer, areas.header, 0, &header.style(theme[Role::Bar]));
        areas.preview.into_iter().chain([areas.list]).for_each(|frame| border(theme, frame, buffer));

        let (list, top) = (inside(areas.list), self.top(inside(areas.list)));
        let hidden = (top, SAMPLES.len().saturating_sub(top + usize::from(list.height)));
        Heading { title: "Samples", detail: String::new(), hidden }.draw(true, theme, areas.list, buffer);
        let column = SAMPLES.iter().map(|sample| sample.name.len()).max().unwrap_or(0) + 2;
        for (index, sample) in SAMPLES.iter().enumerate().skip(top) {
            let name = theme.line(Role::Strong, padded(sample.name, column));
            let line = join([name, theme.line(Role::Text, sample.lesson())]);
            put(buffer, list, index - top, &with_cursor(line, index == self.selected, theme));
        }

        if let Some(preview) = areas.preview {
            let sample = &SAMPLES[self.selected];
            let dialect = sample.request().dialect();
            Heading { title: sample.name, detail: dialect.name().into(), hidden: (0, 0) }
                .draw(false, theme, preview, buffer);
            for (row, line) in sample.text.lines().skip(1).enumerate() {
                put(buffer, inside(preview), row, &join([blank(1).into(), theme.code(line, dialect)]));
            }
        }
        put_all(buffer, areas.status, &self.status(buffer.area.width));
        let mut hints: Vec<Hint> = vec![(&[Action::Up, Action::Down], "choose"), (&[Action::Select], "open")];
        hints.extend(can_close.then_some::<Hint>((&[Action::Close], "back")));
        hints.push((&[Action::Quit], "quit"));
        let keys = key_bar(&hints, &self.settings, areas.keys.width.into());
        put(buffer, areas.keys, 0, &join(keys.into_iter().map(|key| key.1)));
    }
}
