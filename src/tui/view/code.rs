//! The code pane: a whole form laid out, with the step's change marked in it and a structural cursor.

use std::ops::Range;

use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use crate::syntax::{Class, Layout, LayoutOptions, Line, NodeId, Notation, Piece, layout};
use crate::term::{Sources, StepId, Term};
use crate::tui::text::{Styled, blank, join, split};
use crate::tui::theme::{Role, Theme};

/// The columns for the sign before each row.
pub(in crate::tui) const MARGIN: usize = 2;

/// How many nodes are laid out until the user opens a `…`.
pub(in crate::tui) const BUDGET: usize = 1500;

/// What the focus is to the step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tui) enum Emphasis {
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

/// What to show.
pub(in crate::tui) struct Subject<'a> {
    pub(in crate::tui) form: &'a Term,
    pub(in crate::tui) focus: &'a [usize],
    pub(in crate::tui) emphasis: Emphasis,
    /// What the focus replaced, shown above it.
    pub(in crate::tui) replaced: Option<&'a Term>,
    /// Shown under the focus.
    pub(in crate::tui) notes: Vec<Styled>,
    pub(in crate::tui) folded: &'a [Vec<usize>],
    pub(in crate::tui) budget: usize,
    pub(in crate::tui) keeps_outer_forms: bool,
}

enum CodeRow {
    /// A line of the layout.
    Form(usize),
    Replaced(Line),
    Note(Styled),
}

pub(in crate::tui) struct CodeView {
    pub(in crate::tui) layout: Layout,
    rows: Vec<CodeRow>,
    /// The rows of the focus, with what it replaced and its notes.
    change: Range<usize>,
    /// How many rows the replaced code and the notes have.
    inserted: (usize, usize),
    emphasis: Emphasis,
    width: usize,
    height: usize,
}

impl CodeView {
    pub(in crate::tui) fn new(
        subject: Subject<'_>,
        notation: &Notation,
        sources: &Sources,
        (width, height): (usize, usize),
    ) -> CodeView {
        let width = width.saturating_sub(MARGIN).max(8);
        let mut options = LayoutOptions {
            width,
            levels: usize::MAX,
            focus: subject.focus,
            isolates_focus: matches!(subject.emphasis, Emphasis::Added | Emphasis::Removed),
            folded: subject.folded,
            budget: subject.budget,
            sources: Some(sources),
        };
        let layout = loop {
            let drawn = layout(subject.form, notation, &options);
            let indent = drawn.lines[*drawn.node(drawn.focus).lines.start()].indent;
            // The outer forms are out of sight then anyway, and only squeeze the focus against the margin.
            let is_squeezed = drawn.lines.len() > height && indent * 2 >= width;
            let levels = subject.focus.len() - drawn.levels_left_out();
            if !is_squeezed || subject.keeps_outer_forms || levels.min(options.levels) <= 2 {
                break drawn;
            }
            options.levels = (levels.min(options.levels) * 2 / 3).min(width / 8).max(2);
        };
        let replaced = subject.replaced.map(|call| abridged(&layout, call, notation, options, height));
        let (replaced, focus) = (replaced.unwrap_or_default(), layout.node(layout.focus).lines.clone());
        let inserted = (replaced.len(), subject.notes.len());
        let rows = (0..*focus.start())
            .map(CodeRow::Form)
            .chain(replaced.into_iter().map(CodeRow::Replaced))
            .chain(focus.clone().map(CodeRow::Form))
            .chain(subject.notes.into_iter().map(CodeRow::Note))
            .chain((focus.end() + 1..layout.lines.len()).map(CodeRow::Form));
        let change = *focus.start()..focus.end() + 1 + inserted.0 + inserted.1;
        CodeView { rows: rows.collect(), layout, change, inserted, emphasis: subject.emphasis, width, height }
    }

    pub(in crate::tui) fn last_top(&self) -> usize {
        self.rows.len().saturating_sub(self.height)
    }

    /// The top of the form if the change is in sight from there; else the change is centred.
    pub(in crate::tui) fn top_on_change(&self) -> usize {
        let spare = self.height.saturating_sub(self.change.len());
        let top = if self.change.end <= self.height {
            0
        } else {
            self.change.start.saturating_sub((spare / 2).max(1))
        };
        top.min(self.last_top())
    }

    /// The nearest top from which a node's first line is in sight.
    pub(in crate::tui) fn top_showing(&self, node: NodeId, top: usize) -> usize {
        let row = self.row_of(*self.layout.node(node).lines.start());
        top.min(row.saturating_sub(1)).max((row + 2).saturating_sub(self.height.max(2))).min(self.last_top())
    }

    fn row_of(&self, line: usize) -> usize {
        let focus = &self.layout.node(self.layout.focus).lines;
        let (above, below) = self.inserted;
        line + if line >= *focus.start() { above } else { 0 } + if line > *focus.end() { below } else { 0 }
    }

    /// Every node that is drawn, in reading order.
    pub(in crate::tui) fn nodes(&self) -> Vec<NodeId> {
        let (mut order, mut waiting) = (Vec::new(), vec![NodeId::ROOT]);
        while let Some(node) = waiting.pop() {
            order.push(node);
            waiting.extend(self.layout.node(node).children().rev());
        }
        order
    }

    pub(in crate::tui) fn has_parts(&self, node: NodeId) -> bool {
        self.layout.node(node).children().next().is_some()
    }

    /// Whether it is an atom under a mark, such as `'x`, which reads as one word.
    pub(in crate::tui) fn is_marked_atom(&self, node: NodeId) -> bool {
        let node = self.layout.node(node);
        node.children().count() == 1 && node.term.exactly::<2>().is_some_and(|[_, datum]| datum.size() == 1)
    }

    pub(in crate::tui) fn begins_a_line(&self, node: NodeId) -> bool {
        let line = self.layout.lines.get(*self.layout.node(node).lines.start());
        line.and_then(|line| line.pieces.first()).is_some_and(|piece| piece.node == node)
    }

    /// Whether the node is drawn as a `…`, or folded.
    pub(in crate::tui) fn is_elided(&self, node: NodeId) -> bool {
        let line = self.layout.lines.get(*self.layout.node(node).lines.start());
        line.is_some_and(|line| {
            line.pieces.iter().any(|piece| piece.node == node && piece.class == Class::Elision)
        })
    }

    /// The node at a point of the pane, or the first one on that row.
    pub(in crate::tui) fn node_at(&self, top: usize, column: usize, row: usize) -> Option<NodeId> {
        let line = self.line(self.rows.get(top + row)?)?;
        let piece = line.piece_at((column + self.shift(top)).saturating_sub(MARGIN));
        piece.or(line.pieces.first()).map(|piece| piece.node)
    }

    /// How many rows are out of sight below.
    pub(in crate::tui) fn hidden_below(&self, top: usize) -> usize {
        self.last_top().saturating_sub(top)
    }

    fn line<'a>(&'a self, row: &'a CodeRow) -> Option<&'a Line> {
        match row {
            CodeRow::Form(line) => self.layout.lines.get(*line),
            CodeRow::Replaced(line) => Some(line),
            CodeRow::Note(_) => None,
        }
    }

    /// The indentation that all rows in sight share and that the widest has no room for.
    fn shift(&self, top: usize) -> usize {
        let lines = || self.rows.iter().skip(top).take(self.height).filter_map(|row| self.line(row));
        let widest = lines().map(|line| line.text().width()).max().unwrap_or(0);
        lines().map(|line| line.indent).min().unwrap_or(0).min(widest.saturating_sub(self.width))
    }

    /// The rows in sight. `rank` numbers the steps whose code gets a colour.
    pub(in crate::tui) fn paint(
        &self,
        top: usize,
        cursor: Option<NodeId>,
        theme: &Theme,
        rank: &dyn Fn(StepId) -> Option<u64>,
    ) -> Vec<Styled> {
        let (shift, focus) = (self.shift(top), self.layout.node(self.layout.focus));
        let paint_line = |line: &Line, emphasis: Emphasis, cursor: Option<NodeId>| {
            let pieces = line.pieces.iter().map(|piece| {
                let is_in = |outer: NodeId| self.layout.contains(outer, piece.node);
                let mark = emphasis.role().filter(|_| is_in(self.layout.focus));
                let marks =
                    mark.into_iter().chain(cursor.filter(|node| is_in(*node)).map(|_| Role::Selection));
                Span::styled(
                    piece.text.clone(),
                    marks.fold(ink(piece, theme, rank), |style, mark| style.patch(theme[mark])),
                )
            });
            split(std::iter::once(blank(line.indent)).chain(pieces).collect(), shift).1
        };
        let rows = self.rows.iter().skip(top).take(self.height).map(|row| {
            let (emphasis, text) = match row {
                CodeRow::Replaced(line) => (Emphasis::Removed, paint_line(line, Emphasis::Removed, None)),
                CodeRow::Form(index) => {
                    let signs_every_line = matches!(self.emphasis, Emphasis::Added | Emphasis::Removed);
                    let is_signed =
                        index == focus.lines.start() || signs_every_line && focus.lines.contains(index);
                    let text = paint_line(&self.layout.lines[*index], self.emphasis, cursor);
                    (if is_signed { self.emphasis } else { Emphasis::None }, text)
                }
                CodeRow::Note(note) => {
                    (Emphasis::None, join([blank(self.indent_of_note(note, shift)).into(), note.clone()]))
                }
            };
            let cursor_line = cursor.map(|node| self.layout.node(node).lines.start());
            let has_cursor = matches!(row, CodeRow::Form(line) if cursor_line == Some(line));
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
        let line = &self.layout.lines[*self.layout.node(focus).lines.start()];
        let before = line.pieces.iter().take_while(|piece| !self.layout.contains(focus, piece.node));
        let column = line.indent + before.map(|piece| piece.text.width()).sum::<usize>();
        column.saturating_sub(shift).min(self.width.saturating_sub(note.width()))
    }
}

/// The replaced call, in few enough lines to leave most of the pane to its result.
fn abridged(
    layout: &Layout,
    call: &Term,
    notation: &Notation,
    options: LayoutOptions<'_>,
    height: usize,
) -> Vec<Line> {
    let result = layout.node(layout.focus).lines.clone().count();
    let most = height.saturating_sub(result + 1).max(height / 3).max(1);
    let mut budget = options.budget;
    loop {
        let lines = layout.lines_with_focus_as(call, notation, &LayoutOptions { budget, ..options });
        budget = budget.min(call.size() as usize) * 2 / 3;
        if lines.len() <= most || budget < 8 {
            return lines;
        }
    }
}

fn ink(piece: &Piece, theme: &Theme, rank: &dyn Fn(StepId) -> Option<u64>) -> Style {
    let own = theme[Role::from(piece.class)];
    match piece.origin.step().filter(|_| piece.class != Class::Elision).and_then(rank) {
        Some(rank) => own.patch(theme.of_step(rank)),
        None => own,
    }
}
