//! The Source pane: the text around the call and around the clause, with both marked.

use std::ops::Range;

use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthChar;

use crate::debugger::{Source, inert};
use crate::tui::context::{Context, short_name};
use crate::tui::findings::sign_of;
use crate::tui::text::{Styled, blank, join, split, wrap};
use crate::tui::theme::Role;

/// The most rows that a line without a mark is wrapped to.
const PLAIN_ROWS: usize = 4;

/// In a narrower pane such a line is cut instead, since its wrapped pieces would be harder to read.
pub(crate) const NARROW: usize = 34;

/// Colouring starts at a top-level form, unless that is further back than this many bytes.
const LOOK_BACK: usize = 4096;

const TAB: usize = 8;

#[derive(Clone)]
pub(crate) struct Mark {
    pub(crate) file: Source,
    pub(crate) bytes: Range<usize>,
    pub(crate) role: Role,
}

impl Mark {
    pub(crate) fn line(&self) -> usize {
        self.file.line_of(self.bytes.start)
    }

    pub(crate) fn last_line(&self) -> usize {
        self.file.line_of(self.bytes.end.saturating_sub(1).max(self.bytes.start))
    }
}

#[derive(Clone)]
pub(crate) struct LineCursor {
    pub(crate) file: Source,
    pub(crate) line: usize,
    pub(crate) top: usize,
}

pub(crate) struct SourceRow {
    pub(crate) text: Styled,
    /// `None` for the rule between two stretches of text.
    pub(crate) line: Option<(Source, usize)>,
}

pub(crate) struct SourceView<'a> {
    pub(crate) cx: &'a Context,
    /// The first matters most.
    pub(crate) marks: Vec<Mark>,
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// How many columns are out of sight to the left. Lines are wrapped only while none is.
    pub(crate) left: usize,
}

impl SourceView<'_> {
    /// Shows the first two marks: in one stretch of text if they are near, else one above the other.
    /// With none, it shows a line of a file.
    pub(crate) fn following(&self, (file, line): (&Source, usize)) -> Vec<SourceRow> {
        let Some(main) = self.marks.first() else {
            return self.stretch(file, self.top_for(file, line..line, self.height), self.height);
        };
        let around = |mark: &Mark, height| {
            self.stretch(&mark.file, self.top_for(&mark.file, mark.line()..mark.last_line(), height), height)
        };
        let Some(other) = self.marks.get(1).filter(|_| self.height >= 5) else {
            return around(main, self.height);
        };
        let [upper, lower] =
            if other.file == main.file && other.line() > main.line() { [main, other] } else { [other, main] };
        let both = upper.line()..lower.last_line().min(lower.line() + 2);
        if other.file == main.file && self.highest_top(&main.file, both.end, self.height) <= both.start {
            return self.stretch(&main.file, self.top_for(&main.file, both, self.height), self.height);
        }
        let mut rows = around(upper, (self.height - 1) / 2);
        let name = if other.file == main.file {
            String::new()
        } else {
            format!(" {} ", short_name(lower.file.name()))
        };
        let rule = format!("{:┄<1$}", format!("┄┄{name}"), self.width);
        rows.push(SourceRow { text: self.cx.theme().line(Role::Muted, rule), line: None });
        rows.extend(around(lower, self.height - rows.len()));
        rows
    }

    pub(crate) fn browsing(&self, cursor: &LineCursor, shows_cursor: bool) -> Vec<SourceRow> {
        let mut rows = self.stretch(&cursor.file, cursor.top, self.height);
        let is_selected = |row: &&mut SourceRow| row.line.as_ref().is_some_and(|line| line.1 == cursor.line);
        if let Some(row) = rows.iter_mut().find(is_selected).filter(|_| shows_cursor) {
            row.text
                .spans
                .iter_mut()
                .for_each(|span| span.style = span.style.patch(self.cx.theme()[Role::Selection]));
        }
        rows
    }

    /// The top of the file, of the form or of the lines themselves, whichever is the first to show
    /// them. So the text stands still while steps move within one form.
    pub(crate) fn top_for(&self, file: &Source, lines: Range<usize>, height: usize) -> usize {
        let highest = self.highest_top(file, lines.end, height).min(lines.start);
        let form = (highest..=lines.start).rev().find(|line| starts_a_form(file, *line));
        let top = if highest == 1 {
            1
        } else {
            form.unwrap_or(lines.start.saturating_sub(height / 3).max(highest))
        };
        top.min(self.highest_top(file, file.line_count(), height))
    }

    /// The first line from which `line` is still on screen.
    pub(crate) fn highest_top(&self, file: &Source, line: usize, height: usize) -> usize {
        let mut used = 0;
        let fitting = (1..=line).rev().take_while(|line| {
            used += self.rows_of(file, *line, &[]).len();
            used <= height
        });
        fitting.last().unwrap_or(line).max(1)
    }

    fn stretch(&self, file: &Source, top: usize, height: usize) -> Vec<SourceRow> {
        let (mut rows, mut tokens) = (Vec::new(), Vec::new());
        for line in top..=file.line_count() {
            if rows.len() >= height {
                break;
            }
            self.colour(file, line, &mut tokens);
            let row = |text| SourceRow { text, line: Some((file.clone(), line)) };
            rows.extend(self.rows_of(file, line, &tokens).into_iter().map(row));
        }
        rows.truncate(height);
        rows
    }

    /// Extends `tokens` at least to the end of what is shown of a line.
    fn colour(&self, file: &Source, line: usize, tokens: &mut Vec<(Range<usize>, Role)>) {
        let Some(language) = self.cx.session.language_of(file) else { return };
        let shown = self.shown_bytes(file, line);
        if tokens.last().is_some_and(|token| token.0.end >= shown.end) {
            return;
        }
        let is_near = |start: &usize| start + LOOK_BACK >= shown.start;
        let earlier = (1..=line).rev().take_while(|line| is_near(&file.line_span(*line).start));
        let form = || earlier.into_iter().find(|line| *line == 1 || starts_a_form(file, *line));
        let resume = tokens.last().map(|token| token.0.end).filter(is_near);
        let start = resume.or_else(|| Some(file.line_span(form()?).start)).unwrap_or(shown.start);
        // The tokeniser reads ahead in large batches, so it is given no more than could be in sight.
        let in_sight = file.line_span(line + self.height).end.min(shown.end + LOOK_BACK);
        let text = (in_sight..).find_map(|end| file.text().get(..end)).unwrap_or_default();
        tokens.extend(language.highlight(text, start).map(|(bytes, class)| (bytes, class.into())));
    }

    fn mark_starting_on(&self, file: &Source, line: usize) -> Option<&Mark> {
        self.marks.iter().find(|mark| mark.file == *file && mark.line() == line)
    }

    /// No more of a line than could fill the pane, from its mark if that is far along.
    fn shown_bytes(&self, file: &Source, line: usize) -> Range<usize> {
        let bytes = file.line_span(line);
        let mark = self.mark_starting_on(file, line).map(|mark| mark.bytes.start);
        let start = mark.filter(|start| *start > bytes.start + 2 * self.width).unwrap_or(bytes.start);
        let text = file.text().get(start..bytes.end).unwrap_or_default();
        let most = self.left + self.width * (self.most_rows(file, line) + 1);
        start..text.char_indices().nth(most).map_or(bytes.end, |(offset, _)| start + offset)
    }

    fn most_rows(&self, file: &Source, line: usize) -> usize {
        self.mark_starting_on(file, line)
            .map_or(if self.width < NARROW { 1 } else { PLAIN_ROWS }, |_| (self.height / 2).max(PLAIN_ROWS))
    }

    fn rows_of(&self, file: &Source, line: usize, tokens: &[(Range<usize>, Role)]) -> Vec<Styled> {
        let digits = file.line_count().to_string().len().max(2);
        let mark = self.mark_starting_on(file, line).map(|mark| match mark.role {
            Role::Clause => ("▷", Role::Accent),
            Role::Removed => ("✗", Role::Error),
            _ => ("▶", Role::Accent),
        });
        let sign = |sign: Option<(&str, Role)>| {
            sign.map_or(blank(1), |(sign, role)| self.cx.theme().span(role, sign))
        };
        let number = self
            .cx
            .theme()
            .span(if mark.is_some() { Role::Accent } else { Role::Muted }, format!("{line:>digits$}"));
        let mut margin = Some(Styled::from(vec![
            sign(self.cx.session.mark_of_line(file, line).map(sign_of).filter(|it| Some(*it) != mark)),
            number,
            sign(mark),
        ]));

        let text = self.text_of(file, line, tokens);
        let indent =
            text.spans.iter().flat_map(|span| span.content.chars()).take_while(|c| *c == ' ').count();
        let rows = match self.left {
            0 => wrap(text, self.width.saturating_sub(digits + 2), indent + 2, self.most_rows(file, line)),
            left => vec![split(text, left).1],
        };
        rows.into_iter()
            .map(|row| join([margin.take().unwrap_or_else(|| blank(digits + 2).into()), row]))
            .collect()
    }

    fn text_of(&self, file: &Source, line: usize, tokens: &[(Range<usize>, Role)]) -> Styled {
        let shown = self.shown_bytes(file, line);
        let mut runs: Vec<(String, Style)> = Vec::new();
        if shown.start > file.line_span(line).start {
            runs.push(("… ".into(), self.cx.theme()[Role::Muted]));
        }
        let (mut column, mut is_indent) = (0, true);
        for (offset, character) in file.text().get(shown.clone()).unwrap_or_default().char_indices() {
            let offset = shown.start + offset;
            is_indent &= character.is_whitespace();
            let token = tokens.get(tokens.partition_point(|token| token.0.end <= offset));
            let ink = token.filter(|token| token.0.contains(&offset)).map(|token| self.cx.theme()[token.1]);
            let mark = self
                .marks
                .iter()
                .find(|mark| !is_indent && mark.file == *file && mark.bytes.contains(&offset));
            let style =
                ink.unwrap_or_default().patch(mark.map_or(Style::new(), |mark| self.cx.theme()[mark.role]));
            let (character, count) =
                if character == '\t' { (' ', TAB - column % TAB) } else { (character, 1) };
            column += count * character.width().unwrap_or(1);
            match runs.last_mut().filter(|run| run.1 == style) {
                Some(run) => run.0.extend(std::iter::repeat_n(character, count)),
                None => runs.push((character.to_string().repeat(count), style)),
            }
        }
        runs.into_iter().map(|(text, style)| Span::styled(inert(&text).into_owned(), style)).collect()
    }
}

fn starts_a_form(file: &Source, line: usize) -> bool {
    file.text().get(file.line_span(line)).is_some_and(|text| text.starts_with('('))
}
