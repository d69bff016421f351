//! Rows with a cursor: the lower panes and every popup. A row is only made once it is in sight.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::text::{Styled, join, put, split};
use super::theme::{Role, Theme};
use crate::debugger::{Form, Holder, Motion, Range, StepKey, Target};

/// What Enter does on a row.
pub(super) enum Link {
    /// Nothing, but the cursor can rest there.
    Inert,
    Step(StepKey),
    Go(Motion),
    Place(Range),
    /// Opens or folds the row of this name.
    Fold(String),
    /// Lists the uses of this macro.
    Macro(String),
    /// By its index among the step's frames.
    Frame(usize),
    /// Lists the frames that are folded.
    FoldedFrames,
    Breakpoint(Target),
    Finding(usize),
    Loop(usize),
    Test {
        name: String,
        has_failed: bool,
    },
    Action(super::action::Action),
}

pub(super) struct Row<'a> {
    text: Box<dyn Fn() -> Styled + 'a>,
    /// The cursor skips a row without one.
    pub(super) link: Option<Link>,
    /// What `w` asks about and `y` copies.
    pub(super) form: Option<Form>,
    /// Where the running program keeps that value.
    pub(super) holder: Option<Holder>,
    /// The source that it is about.
    pub(super) place: Option<Range>,
    /// Whether it should be in sight before the user scrolls.
    pub(super) is_notable: bool,
}

impl<'a> Row<'a> {
    pub(super) fn lazy(text: impl Fn() -> Styled + 'a) -> Row<'a> {
        Row { text: Box::new(text), link: None, form: None, holder: None, place: None, is_notable: false }
    }

    pub(super) fn to(self, link: impl Into<Option<Link>>) -> Row<'a> {
        Row { link: link.into(), ..self }
    }

    pub(super) fn at(self, place: &Option<Range>) -> Row<'a> {
        Row { place: place.clone(), ..self }
    }

    pub(super) fn about(self, form: &Form) -> Row<'a> {
        Row { form: Some(form.clone()), ..self }
    }

    pub(super) fn text(&self) -> Styled {
        (self.text)()
    }

    pub(super) fn notable(self, is_notable: bool) -> Row<'a> {
        Row { is_notable, ..self }
    }
}

impl<'a> From<Styled> for Row<'a> {
    fn from(text: Styled) -> Row<'a> {
        Row::lazy(move || text.clone())
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Scroll {
    pub(super) top: usize,
    /// How many columns are out of sight to the left.
    pub(super) left: usize,
    /// `None` stands for the first row in sight that has a link.
    pub(super) cursor: Option<usize>,
}

impl Scroll {
    fn top_within(self, rows: &[Row<'_>], height: usize) -> usize {
        self.top.min(rows.len().saturating_sub(height))
    }

    pub(super) fn selected(self, rows: &[Row<'_>], height: usize) -> Option<usize> {
        let top = self.top_within(rows, height);
        let in_sight = top..rows.len().min(top + height);
        let chosen = self.cursor.filter(|cursor| in_sight.contains(cursor));
        chosen.into_iter().chain(in_sight).find(|index| rows[*index].link.is_some())
    }

    /// To the next row with a link. If that is far off, the text in between is scrolled through first.
    pub(super) fn step(&mut self, rows: &[Row<'_>], height: usize, is_down: bool) {
        self.top = self.top_within(rows, height);
        self.cursor = self.selected(rows, height);
        let has_link = |index: &usize| rows.get(*index).is_some_and(|row| row.link.is_some());
        let next = match is_down {
            true => (self.cursor.map_or(self.top, |cursor| cursor + 1)..self.top + height + 2).find(has_link),
            false => (self.top.saturating_sub(2)..self.cursor.unwrap_or(self.top)).rev().find(has_link),
        };
        match next {
            Some(next) => {
                self.cursor = Some(next);
                self.top = self.top.max((next + 1).saturating_sub(height)).min(next);
            }
            None => self.slide(rows, height, if is_down { 1 } else { -1 }),
        }
    }

    pub(super) fn slide(&mut self, rows: &[Row<'_>], height: usize, by: isize) {
        self.top = self.top_within(rows, height).saturating_add_signed(by);
        self.top = self.top_within(rows, height);
    }

    /// Returns whether the row at this height has a link and was selected already.
    pub(super) fn point(&mut self, rows: &[Row<'_>], height: usize, row: usize) -> bool {
        let index = self.top_within(rows, height) + row;
        let has_link = rows.get(index).is_some_and(|row| row.link.is_some());
        has_link && self.cursor.replace(index) == Some(index)
    }

    /// Returns how many rows are out of sight above and below. The first column is the cursor's.
    pub(super) fn draw(
        self,
        rows: &[Row<'_>],
        shows_cursor: bool,
        theme: &Theme,
        area: Rect,
        buffer: &mut Buffer,
    ) -> (usize, usize) {
        let height = usize::from(area.height);
        let (top, selected) = (self.top_within(rows, height), self.selected(rows, height));
        for (index, row) in rows.iter().enumerate().skip(top).take(height) {
            let line =
                with_cursor(split(row.text(), self.left).1, shows_cursor && selected == Some(index), theme);
            put(buffer, area, index - top, &line);
        }
        (top, rows.len().saturating_sub(top + height))
    }
}

pub(super) fn with_cursor(text: Styled, is_selected: bool, theme: &Theme) -> Styled {
    let mut line = join([theme.line(Role::Accent, if is_selected { "›" } else { " " }), text]);
    if is_selected {
        // An underline across the whole row would read as a rule.
        let style = theme[Role::Selection].remove_modifier(ratatui::style::Modifier::UNDERLINED);
        line.spans.iter_mut().for_each(|span| span.style = span.style.patch(style));
        line.style = style;
    }
    line
}
