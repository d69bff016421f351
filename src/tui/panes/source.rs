//! The Source pane: its marks and its line cursor.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Size};
use unicode_width::UnicodeWidthStr;

use super::{MOVE, Pane, Reply, STEP, size};
use crate::debugger::{Kind, Motion, Range};
use crate::tui::action::{Action, Hint};
use crate::tui::context::{Context, short_name};
use crate::tui::geometry::PaneId;
use crate::tui::list::Link;
use crate::tui::text::put_all;
use crate::tui::theme::Role;
use crate::tui::view::frame::Heading;
use crate::tui::view::source::{LineCursor, Mark, SourceRow, SourceView};

/// The columns before the text of a line, in a file of up to 999 lines.
const MARGIN: usize = 5;

/// How many lines of a marked form count for the room that it needs.
const MEASURED_LINES: usize = 12;

#[derive(Default)]
pub(crate) struct SourcePane {
    /// Where the user has taken the pane, which otherwise follows the step.
    pub(crate) cursor: Option<LineCursor>,
    /// A place that is marked in place of the step's own.
    pub(crate) pointed: Option<Range>,
    /// While a popup is open: the place that its cursor is on, if any.
    pub(crate) preview: Option<Option<Range>>,
    left: usize,
}

impl SourcePane {
    fn view<'a>(&self, cx: &'a Context) -> SourceView<'a> {
        let call = if cx.moment.failure.is_some() { Role::Removed } else { Role::Call };
        let finding = cx.findings().into_iter().next().filter(|it| it.kind != Kind::Warning);
        let cause = finding.and_then(|it| {
            it.cause.as_ref().filter(|_| it.position.is_none_or(|at| at == cx.moment.position))
        });
        let cause = cause.filter(|it| cx.session.source(&it.file).is_some_and(|file| file.is_users()));
        let places = match (self.preview.iter().flatten().chain(&self.pointed).next(), cause) {
            (Some(pointed), _) if finding.is_none_or(|it| it.place.as_ref() != Some(pointed)) => {
                [(Some(pointed), Role::Call), (None, Role::Clause)]
            }
            (pointed, Some(cause)) => {
                let call = pointed.or(cx.moment.place.as_ref()).filter(|it| *it != cause);
                [(Some(cause), Role::Removed), (call, Role::Call)]
            }
            (pointed, None) => {
                [(pointed.or(cx.moment.place.as_ref()), call), (cx.moment.clause.as_ref(), Role::Clause)]
            }
        };
        let mark = |(place, role): (Option<&Range>, Role)| {
            let file = cx.session.source(&place?.file)?;
            Some(Mark { bytes: file.bytes(place?), file, role })
        };
        let (marks, room) = (places.into_iter().filter_map(mark).collect(), cx.geometry.room(PaneId::Source));
        SourceView { cx, marks, width: room.width.into(), height: room.height.into(), left: self.left }
    }

    fn rows(&self, cx: &Context) -> Vec<SourceRow> {
        match (self.cursor.as_ref().filter(|_| self.preview.is_none()), cx.session.main_source()) {
            (Some(cursor), _) => self.view(cx).browsing(cursor, cx.focus == PaneId::Source),
            (None, Some(file)) => self.view(cx).following((&file, cx.session.first_line())),
            (None, None) => Vec::new(),
        }
    }

    /// Where the line cursor is, or would start.
    pub(crate) fn line_cursor(&self, cx: &Context) -> Option<LineCursor> {
        self.cursor.clone().or_else(|| {
            let view = self.view(cx);
            let (file, line) = match view.marks.first() {
                Some(mark) => (mark.file.clone(), mark.line()),
                None => (cx.session.main_source()?, cx.session.first_line()),
            };
            let first = self.rows(cx).into_iter().find_map(|row| row.line).filter(|first| first.0 == file);
            let in_sight = view.highest_top(&file, line, view.height)..=line;
            let top = first.map(|first| first.1).filter(|top| in_sight.contains(top));
            Some(LineCursor {
                top: top.unwrap_or_else(|| view.top_for(&file, line..line, view.height)),
                file,
                line,
            })
        })
    }

    fn browse_to(&mut self, LineCursor { file, line, top }: LineCursor, cx: &Context) -> Reply {
        let (view, line) = (self.view(cx), line.clamp(1, file.line_count().max(1)));
        let top = top.max(view.highest_top(&file, line, view.height)).min(line);
        self.cursor = Some(LineCursor { file: file.clone(), line, top });
        Reply::Browsed(file, line)
    }
}

impl Pane for SourcePane {
    fn perform(&mut self, action: Action, cx: &mut Context) -> Reply {
        let Some(cursor) = self.line_cursor(cx) else { return Reply::Ignored };
        match action {
            Action::Down => self.browse_to(LineCursor { line: cursor.line + 1, ..cursor }, cx),
            Action::Up => self.browse_to(LineCursor { line: cursor.line.saturating_sub(1), ..cursor }, cx),
            Action::Select if cx.is_main(cursor.file.name()) => {
                Reply::Follow(Link::Go(Motion::Line(cursor.line)))
            }
            Action::Select => {
                cx.say("only the opened file's lines lead to steps");
                Reply::Done
            }
            _ => Reply::Ignored,
        }
    }

    fn slide(&mut self, rows: isize, cx: &Context) {
        let (Some(LineCursor { file, line, top }), view) = (self.line_cursor(cx), self.view(cx)) else {
            return;
        };
        let moved =
            top.saturating_add_signed(rows).clamp(1, view.highest_top(&file, file.line_count(), view.height));
        let line = (line + moved).saturating_sub(top).clamp(1, file.line_count().max(1));
        self.cursor = Some(LineCursor { file, line, top: moved });
    }

    fn pan(&mut self, columns: isize, cx: &Context) {
        let lines = self.rows(cx).into_iter().filter_map(|row| row.line);
        let widest = lines.map(|(file, line)| file.line_span(line).len() + MARGIN).max().unwrap_or(0);
        let last = widest.saturating_sub(cx.geometry.room(PaneId::Source).width.into());
        self.left = self.left.saturating_add_signed(columns).min(last);
    }

    /// That of the step's own marks, with a line above and below each.
    fn need(&self, cx: &Context) -> Option<Size> {
        let marks = SourcePane::default().view(cx).marks;
        let lines = marks.iter().flat_map(|mark| {
            let lines = mark.line().saturating_sub(1).max(1)
                ..=(mark.last_line() + 1).min(mark.line() + MEASURED_LINES);
            lines.map(|line| &mark.file.text()[mark.file.line_span(line)])
        });
        let widths: Vec<usize> =
            lines.map(|text| if text.len() > 400 { text.len() } else { text.width() } + MARGIN).collect();
        let room = usize::from(cx.geometry.room(PaneId::Source).width).max(1);
        Some(size(*widths.iter().max()?, widths.iter().map(|width| width.div_ceil(room).min(4)).sum()))
    }

    fn click(&mut self, point: Position, is_focused: bool, cx: &Context) -> Reply {
        let (rows, row) = (self.rows(cx), usize::from(point.y - cx.geometry.room(PaneId::Source).y));
        let Some((file, line)) = rows.get(row).and_then(|row| row.line.clone()) else { return Reply::Done };
        if is_focused && self.cursor.as_ref().is_some_and(|cursor| cursor.line == line) {
            return Reply::of_click(true);
        }
        let above = rows[..=row].iter().rev().map_while(|row| row.line.as_ref());
        self.browse_to(LineCursor { top: above.last().map_or(line, |first| first.1), file, line }, cx)
    }

    fn hints(&self, _: &Context) -> Vec<Hint> {
        use Action::*;
        let break_here: Hint = (&[ToggleBreakpoint], "break");
        vec![
            STEP,
            MOVE,
            (&[Select], "its step"),
            break_here,
            (&[Expand], "expand"),
            (&[Edit], "edit"),
            (&[NextPane], "pane"),
        ]
    }

    fn draw(&self, _: bool, cx: &Context, buffer: &mut Buffer) -> Heading {
        let rows = self.rows(cx);
        put_all(buffer, cx.geometry.room(PaneId::Source), rows.iter().map(|row| &row.text));
        let file = rows.iter().find_map(|row| row.line.as_ref()).map(|line| line.0.name());
        let detail = file.filter(|file| !cx.is_main(file)).map_or("", short_name).to_owned();
        Heading { title: "Source", detail, hidden: (0, 0) }
    }
}
