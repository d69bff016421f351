//! A pane that is a list: its cursor, its scroll and its folds, whatever its rows are.

use std::collections::BTreeSet;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};

use super::{MOVE, Pane, Reply, STEP, size};
use crate::debugger::{Form, Holder};
use crate::tui::action::{Action, Hint};
use crate::tui::context::Context;
use crate::tui::list::{Link, Row, Scroll};
use crate::tui::theme::Role;
use crate::tui::view::frame::Heading;

/// How many rows are measured, and at what width. That is also as far as a list scrolls to the right.
const MEASURED_ROWS: usize = 40;
const WIDEST: usize = 4000;

/// What the rows are made for.
pub(crate) struct Page<'a> {
    pub(crate) cx: &'a Context,
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// The names of the rows that are unfolded.
    pub(crate) opened: &'a BTreeSet<String>,
}

impl<'a> Page<'a> {
    /// The rows, or what to say if there are none.
    pub(crate) fn or_say(&self, rows: Vec<Row<'a>>, nothing: &str) -> Vec<Row<'a>> {
        if rows.is_empty() { vec![self.cx.theme().line(Role::Muted, nothing).into()] } else { rows }
    }
}

pub(crate) trait Content {
    /// The room inside the border.
    fn area(&self, cx: &Context) -> Rect;

    /// The title, and what to say after it.
    fn heading(&self, cx: &Context) -> (&'static str, String);

    fn rows<'a>(&'a self, page: &Page<'a>) -> Vec<Row<'a>>;

    fn hints(&self) -> Vec<Hint> {
        use Action::*;
        vec![
            STEP,
            MOVE,
            (&[Select], "open"),
            (&[Where], "where from"),
            (&[NextPane], "pane"),
            (&[Zoom], "zoom"),
        ]
    }

    /// The most columns that are worth asking for.
    fn widest(&self) -> usize {
        100
    }

    /// Whether all its rows are worth more height than its share.
    fn may_grow(&self, _cx: &Context) -> bool {
        true
    }

    /// Whether the cursor shows while another pane has the focus.
    fn keeps_cursor(&self) -> bool {
        false
    }
}

#[derive(Default)]
pub(crate) struct ListPane<C> {
    pub(crate) content: C,
    /// `None` until the user moves: the notable row is in sight then.
    pub(crate) scroll: Option<Scroll>,
    opened: BTreeSet<String>,
}

impl<C: Content> ListPane<C> {
    pub(crate) fn new(content: C) -> ListPane<C> {
        ListPane { content, scroll: None, opened: BTreeSet::new() }
    }

    fn rows<'a>(&'a self, width: usize, cx: &'a Context) -> Vec<Row<'a>> {
        self.content.rows(&Page {
            cx,
            width,
            height: self.content.area(cx).height.into(),
            opened: &self.opened,
        })
    }

    /// The widest of the rows from `top` on, if they may be so wide.
    fn width_of_rows(&self, top: usize, most: usize, cx: &Context) -> usize {
        self.rows(most, cx)
            .iter()
            .skip(top)
            .take(MEASURED_ROWS)
            .map(|row| row.text().width())
            .max()
            .unwrap_or(0)
    }

    fn list<'a>(&'a self, cx: &'a Context) -> (Vec<Row<'a>>, Scroll, usize) {
        let area = self.content.area(cx);
        let (width, height) = (usize::from(area.width).saturating_sub(2), usize::from(area.height));
        let rows = self.rows(width + self.scroll.map_or(0, |scroll| scroll.left), cx);
        let cursor = rows.iter().position(|row| row.is_notable);
        let top = cursor.filter(|row| *row >= height).map_or(0, |row| row - height / 2);
        (rows, self.scroll.unwrap_or(Scroll { top, left: 0, cursor }), height)
    }

    pub(crate) fn selected<'a>(&'a self, cx: &'a Context) -> Option<Row<'a>> {
        let (mut rows, scroll, height) = self.list(cx);
        scroll.selected(&rows, height).map(|index| rows.swap_remove(index))
    }

    /// Changes the cursor or the top.
    pub(crate) fn change<T>(
        &mut self,
        cx: &Context,
        change: impl FnOnce(&mut Scroll, &[Row<'_>], usize) -> T,
    ) -> T {
        let (rows, mut scroll, height) = self.list(cx);
        let result = change(&mut scroll, &rows, height);
        drop(rows);
        self.scroll = Some(scroll);
        result
    }
}

impl<C: Content> Pane for ListPane<C> {
    fn perform(&mut self, action: Action, cx: &mut Context) -> Reply {
        match action {
            Action::Down | Action::Up => {
                self.change(cx, |scroll, rows, height| scroll.step(rows, height, action == Action::Down));
            }
            Action::Select => match self.selected(cx).and_then(|row| row.link) {
                Some(Link::Fold(name)) if self.opened.contains(&name) => drop(self.opened.remove(&name)),
                Some(Link::Fold(name)) => drop(self.opened.insert(name)),
                link => return link.map_or(Reply::Ignored, Reply::Follow),
            },
            _ => return Reply::Ignored,
        }
        Reply::Done
    }

    fn slide(&mut self, by: isize, cx: &Context) {
        self.change(cx, |scroll, rows, height| scroll.slide(rows, height, by));
    }

    fn pan(&mut self, columns: isize, cx: &Context) {
        let (scroll, width) = (self.list(cx).1, usize::from(self.content.area(cx).width).saturating_sub(2));
        let left = scroll.left.saturating_add_signed(columns).min(WIDEST);
        let last = self.width_of_rows(scroll.top, width + left, cx).saturating_sub(width);
        self.scroll = Some(Scroll { left: left.min(last), ..scroll });
    }

    fn need(&self, cx: &Context) -> Option<Size> {
        let (rows, _, height) = self.list(cx);
        let height = if self.content.may_grow(cx) { rows.len() } else { rows.len().min(height) };
        Some(size(self.width_of_rows(0, self.content.widest(), cx) + 2, height))
    }

    fn click(&mut self, point: Position, is_focused: bool, cx: &Context) -> Reply {
        let row = usize::from(point.y - self.content.area(cx).y);
        Reply::of_click(self.change(cx, |scroll, rows, height| scroll.point(rows, height, row)) && is_focused)
    }

    fn selection(&self, cx: &Context) -> Option<Form> {
        self.selected(cx)?.form
    }

    fn holder(&self, cx: &Context) -> Option<Holder> {
        self.selected(cx)?.holder
    }

    fn hints(&self, _: &Context) -> Vec<Hint> {
        self.content.hints()
    }

    fn draw(&self, is_focused: bool, cx: &Context, buffer: &mut Buffer) -> Heading {
        let ((rows, scroll, _), (title, detail)) = (self.list(cx), self.content.heading(cx));
        let shows_cursor = is_focused || self.content.keeps_cursor();
        Heading {
            title,
            detail,
            hidden: scroll.draw(&rows, shows_cursor, cx.theme(), self.content.area(cx), buffer),
        }
    }
}
