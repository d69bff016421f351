//! The code pane: a whole form laid out, with the step's change marked in it and a structural cursor.

use std::ops::Range;

use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use crate::debugger::{self, Class, Layout, LayoutOptions, Line, Node};
use crate::tui::context::Context;
use crate::tui::text::{Styled, blank, join, split};
use crate::tui::theme::Role;

/// The columns for the sign before each row.
pub(crate) const MARGIN: usize = 2;

/// What the focus is to the step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Emphasis {
    None,
    /// The call that comes next, or the expression being evaluated.
    Current,
    Removed,
    Added,
    Failed,
}

impl Emphasis {
    fn sign(self) -> (&'static str, Role) {
        match self {
            Emphasis::None => (" ", Role::Text),
            Emphasis::Current => ("▶", Role::Accent),
            Emphasis::Removed => ("-", Role::Minus),
            Emphasis::Added => ("+", Role::Plus),
            Emphasis::Failed => ("✗", Role::Error),
        }
    }

    fn role(self) -> Option<Role> {
        match self {
            Emphasis::None => None,
            Emphasis::Current => Some(Role::Call),
            Emphasis::Removed | Emphasis::Failed => Some(Role::Removed),
            Emphasis::Added => Some(Role::Added),
        }
    }
}

enum CodeRow {
    /// A line of the layout.
    Form(usize),
    Replaced(usize),
    Note(Styled),
}

pub(crate) struct CodeView {
    pub(crate) layout: Layout,
    rows: Vec<CodeRow>,
    /// The rows of the focus, with what it replaced and its notes.
    change: Range<usize>,
    /// How many rows the replaced code and the notes have.
    inserted: (usize, usize),
    emphasis: Emphasis,
    width: usize,
    height: usize,
    /// How far the user has scrolled to the right.
    pub(crate) left: usize,
}

impl CodeView {
    /// The notes go under the focus.
    pub(crate) fn new(
        layout: Layout,
        emphasis: Emphasis,
        notes: Vec<Styled>,
        options: &LayoutOptions<'_>,
    ) -> CodeView {
        let (focus, inserted) = (layout.lines_of(layout.focus), (layout.replaced.len(), notes.len()));
        let rows = (0..*focus.start())
            .map(CodeRow::Form)
            .chain((0..inserted.0).map(CodeRow::Replaced))
            .chain(focus.clone().map(CodeRow::Form))
            .chain(notes.into_iter().map(CodeRow::Note))
            .chain((focus.end() + 1..layout.lines.len()).map(CodeRow::Form));
        let change = *focus.start()..focus.end() + 1 + inserted.0 + inserted.1;
        CodeView {
            rows: rows.collect(),
            layout,
            change,
            inserted,
            emphasis,
            width: options.width,
            height: options.height,
            left: 0,
        }
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows.len()
    }

    /// How many columns the widest line has no room for.
    pub(crate) fn overflow(&self) -> usize {
        self.rows
            .iter()
            .filter_map(|row| self.line(row))
            .map(|line| line.width)
            .max()
            .unwrap_or(0)
            .saturating_sub(self.width)
    }

    pub(crate) fn last_top(&self) -> usize {
        self.rows.len().saturating_sub(self.height)
    }

    /// The top of the form if the change is in sight from there; else the change is centred.
    pub(crate) fn top_on_change(&self) -> usize {
        let spare = self.height.saturating_sub(self.change.len());
        let top = if self.change.end <= self.height {
            0
        } else {
            self.change.start.saturating_sub((spare / 2).max(1))
        };
        top.min(self.last_top())
    }

    /// The nearest top from which a node's first line is in sight.
    pub(crate) fn top_showing(&self, node: Node, top: usize) -> usize {
        let row = self.row_of(*self.layout.lines_of(node).start());
        top.min(row.saturating_sub(1)).max((row + 2).saturating_sub(self.height.max(2))).min(self.last_top())
    }

    fn row_of(&self, line: usize) -> usize {
        let focus = self.layout.lines_of(self.layout.focus);
        let (above, below) = self.inserted;
        line + if line >= *focus.start() { above } else { 0 } + if line > *focus.end() { below } else { 0 }
    }

    /// The node at a point of the pane, or the first one on that row.
    pub(crate) fn node_at(&self, top: usize, column: usize, row: usize) -> Option<Node> {
        let line = self.line(self.rows.get(top + row)?)?;
        let piece = line.span_at((column + self.shift(top)).saturating_sub(MARGIN));
        piece.or(line.spans.first()).map(|piece| piece.node)
    }

    fn line<'a>(&'a self, row: &'a CodeRow) -> Option<&'a Line> {
        match row {
            CodeRow::Form(line) => self.layout.lines.get(*line),
            CodeRow::Replaced(line) => self.layout.replaced.get(*line),
            CodeRow::Note(_) => None,
        }
    }

    /// The indentation that all rows in sight share and that the widest has no room for, or
    /// what the user has scrolled past.
    fn shift(&self, top: usize) -> usize {
        let lines = || self.rows.iter().skip(top).take(self.height).filter_map(|row| self.line(row));
        let widest = lines().map(|line| line.width).max().unwrap_or(0);
        let shared = lines().map(|line| line.indent).min().unwrap_or(0);
        shared.min(widest.saturating_sub(self.width)).max(self.left)
    }

    /// The rows in sight.
    pub(crate) fn paint(&self, top: usize, cursor: Option<Node>, cx: &Context) -> Vec<Styled> {
        let (theme, shift, focus) = (cx.theme(), self.shift(top), self.layout.lines_of(self.layout.focus));
        let paint_line = |line: &Line, emphasis: Emphasis, cursor: Option<Node>| {
            let pieces = line.spans.iter().map(|piece| {
                let is_in = |outer: Node| self.layout.contains(outer, piece.node);
                let mark = emphasis.role().filter(|_| is_in(self.layout.focus));
                let marks =
                    mark.into_iter().chain(cursor.filter(|node| is_in(*node)).map(|_| Role::Selection));
                Span::styled(
                    piece.text.clone(),
                    marks.fold(ink(piece, cx), |style, mark| style.patch(theme[mark])),
                )
            });
            split(std::iter::once(blank(line.indent)).chain(pieces).collect(), shift).1
        };
        let rows = self.rows.iter().skip(top).take(self.height).map(|row| {
            let (emphasis, text) = match row {
                CodeRow::Replaced(line) => {
                    (Emphasis::Removed, paint_line(&self.layout.replaced[*line], Emphasis::Removed, None))
                }
                CodeRow::Form(index) => {
                    let signs_every_line = matches!(self.emphasis, Emphasis::Added | Emphasis::Removed);
                    let is_signed = index == focus.start() || signs_every_line && focus.contains(index);
                    let text = paint_line(&self.layout.lines[*index], self.emphasis, cursor);
                    (if is_signed { self.emphasis } else { Emphasis::None }, text)
                }
                CodeRow::Note(note) => {
                    (Emphasis::None, join([blank(self.indent_of_note(note, shift)).into(), note.clone()]))
                }
            };
            let cursor_line = cursor.map(|node| *self.layout.lines_of(node).start());
            let has_cursor = matches!(row, CodeRow::Form(line) if cursor_line == Some(*line));
            let (sign, role) = emphasis.sign();
            join([theme.line(role, sign), theme.line(Role::Accent, if has_cursor { "›" } else { " " }), text])
        });
        rows.collect()
    }

    /// A note of one row starts under the focus, as far as there is room.
    fn indent_of_note(&self, note: &Styled, shift: usize) -> usize {
        if self.inserted.1 > 1 {
            return 0;
        }
        let focus = self.layout.focus;
        let line = &self.layout.lines[*self.layout.lines_of(focus).start()];
        let before = line.spans.iter().take_while(|piece| !self.layout.contains(focus, piece.node));
        let column = line.indent + before.map(|piece| piece.text.width()).sum::<usize>();
        column.saturating_sub(shift).min(self.width.saturating_sub(note.width()))
    }
}

/// Generated code has the colour of the step that made it.
fn ink(span: &debugger::Span, cx: &Context) -> Style {
    let rank = span.maker.filter(|_| span.class != Class::Elision).and_then(|step| cx.session.rank(step));
    cx.theme()[Role::from(span.class)].patch(rank.map_or(Style::new(), |rank| cx.theme().of_step(rank)))
}
