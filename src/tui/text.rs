//! Styled lines. Everything reaches the screen through `put`, which makes control characters inert.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::theme::{Role, Theme};
use crate::debugger::{Form, Language, Line as CodeLine, inert};
pub(super) use crate::debugger::{counted, grouped};

/// How much of an opened value is shown.
const OPENED_NODES: usize = 2000;

const PARAGRAPH_ROWS: usize = 40;

pub(super) type Styled = Line<'static>;

impl Theme {
    pub(super) fn span(&self, role: Role, text: impl AsRef<str>) -> Span<'static> {
        // Plain text keeps the background of whatever it is drawn on.
        let style = if role == Role::Text { Style::new() } else { self[role] };
        Span::styled(inert(text.as_ref()).into_owned(), style)
    }

    pub(super) fn line(&self, role: Role, text: impl AsRef<str>) -> Styled {
        self.span(role, text).into()
    }

    pub(super) fn change_sign(&self, is_changed: bool) -> Styled {
        self.line(Role::Changed, if is_changed { "*" } else { " " })
    }

    /// The row that stands for so many turns of a loop through these names.
    pub(super) fn repeats(&self, turns: usize, names: &[String]) -> Styled {
        join([
            self.line(Role::Accent, format!("▸ × {}  ", grouped(turns))),
            self.line(Role::Muted, names.join(" → ")),
        ])
    }

    fn coloured(&self, line: &CodeLine) -> Styled {
        let spans = line.spans.iter().map(|span| self.span(span.class.into(), &span.text));
        std::iter::once(blank(line.indent)).chain(spans).collect()
    }

    /// Code that is on one line already.
    pub(super) fn code(&self, text: &str, language: Language) -> Styled {
        self.coloured(&language.line(text))
    }

    /// A form on one line, with its deepest parts left out if it is wider than `width`.
    pub(super) fn form(&self, form: &Form, width: usize) -> Styled {
        self.coloured(&form.line(width.max(4)))
    }

    /// A form on as many lines as it needs.
    pub(super) fn laid_out(&self, form: &Form, width: usize) -> Vec<Styled> {
        let lines = form.layout(width.max(8), OPENED_NODES, &[]).lines;
        lines.iter().flat_map(|line| wrap(self.coloured(line), width, 0, usize::MAX)).collect()
    }

    /// Sentences, wrapped.
    pub(super) fn paragraph(&self, role: Role, text: &str, width: usize) -> Vec<Styled> {
        text.lines().flat_map(|line| wrap(self.line(role, line), width, 0, PARAGRAPH_ROWS)).collect()
    }
}

pub(super) fn blank(width: usize) -> Span<'static> {
    Span::raw(" ".repeat(width))
}

pub(super) fn join(parts: impl IntoIterator<Item = Styled>) -> Styled {
    parts.into_iter().flat_map(|part| part.spans).collect()
}

/// The text, with spaces after it up to `width` columns.
pub(super) fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// `left`, and `right` at the far end if there is room for both.
pub(super) fn spread(left: Styled, right: Styled, width: usize) -> Styled {
    let gap = width.saturating_sub(left.width() + right.width()).max(1);
    join([left, blank(gap).into(), right])
}

/// Draws one row of `area`, and ends it with `…` if it does not fit.
pub(super) fn put(buffer: &mut Buffer, area: Rect, row: usize, line: &Styled) {
    let Some(area) = area.intersection(buffer.area).rows().nth(row).filter(|row| row.width > 0) else {
        return;
    };
    buffer.set_style(area, line.style);
    let is_cut = line.width() > usize::from(area.width);
    let (mut x, end) = (area.x, area.right() - u16::from(is_cut));
    for span in &line.spans {
        let text = inert(&span.content);
        let fits = text.width() <= usize::from(end - x);
        x = buffer.set_stringn(x, area.y, text, usize::from(end - x), span.style).0;
        if !fits {
            buffer.set_string(x, area.y, "…", span.style);
            return;
        }
    }
}

pub(super) fn put_all<'a>(buffer: &mut Buffer, area: Rect, lines: impl IntoIterator<Item = &'a Styled>) {
    lines.into_iter().enumerate().for_each(|(row, line)| put(buffer, area, row, line));
}

/// The line in two, at a column. A wide character that straddles it goes to the second part.
pub(super) fn split(line: Styled, column: usize) -> (Styled, Styled) {
    let (mut first, mut second, mut left) = (Styled::default(), Styled::default(), column);
    for span in line.spans {
        if !second.spans.is_empty() {
            second.push_span(span);
            continue;
        }
        let overflows = |(_, grapheme): &(usize, &str)| {
            let rest = left.checked_sub(grapheme.width());
            left = rest.unwrap_or(left);
            rest.is_none()
        };
        match span.content.grapheme_indices(true).find(overflows) {
            Some((offset, _)) => {
                first.push_span(Span::styled(span.content[..offset].to_owned(), span.style));
                second.push_span(Span::styled(span.content[offset..].to_owned(), span.style));
            }
            None => first.push_span(span),
        }
    }
    (first, second)
}

/// Breaks at spaces into at most `most` rows, of which the last may be too long. All but the first
/// are indented by `hang`.
pub(super) fn wrap(mut line: Styled, width: usize, hang: usize, most: usize) -> Vec<Styled> {
    let (width, mut rows) = (width.max(4), Vec::new());
    let hang = hang.min(width / 2);
    // To measure a long line anew for each row would take too long.
    let mut left = line.width();
    while left > width && rows.len() + 1 < most {
        let fitting = split(line.clone(), width + 1).0.to_string();
        let at_space = best_space(&fitting, hang.max(width / 3));
        let (row, rest) = split(line, at_space.unwrap_or(width));
        if row.width() <= hang {
            // One grapheme is wider than a row, and cannot be broken.
            line = join([row, rest]);
            break;
        }
        left = (left + hang).saturating_sub(row.width() + usize::from(at_space.is_some()));
        rows.push(row);
        line = join([blank(hang).into(), split(rest, usize::from(at_space.is_some())).1]);
    }
    rows.push(line);
    rows
}

/// The column past `least` at which to break: the last space among those inside the fewest brackets.
fn best_space(text: &str, least: usize) -> Option<usize> {
    let (mut depth, mut column, mut has_begun, mut best) = (0, 0, false, None);
    for grapheme in text.graphemes(true) {
        match grapheme {
            "(" => depth += 1,
            ")" => depth -= 1,
            " " if has_begun && column > least && best.is_none_or(|(_, fewest)| depth <= fewest) => {
                best = Some((column, depth))
            }
            _ => {}
        }
        has_begun |= grapheme != " ";
        column += grapheme.width();
    }
    best.map(|(column, _)| column)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wrapped(text: &'static str, width: usize) -> Vec<String> {
        wrap(Line::raw(text), width, 2, 9).iter().map(Line::to_string).collect()
    }

    #[test]
    fn wrapping_prefers_spaces_and_counts_columns() {
        assert_eq!(wrapped("one two three four", 9), ["one two", "  three", "  four"]);
        assert_eq!(wrapped("(if (a b) (< c d))", 13), ["(if (a b)", "  (< c d))"]);
        assert_eq!(wrapped("abcdefghijkl", 8), ["abcdefgh", "  ijkl"]);
        assert_eq!(wrapped("日本語の文章", 7), ["日本語", "  の文", "  章"]);
    }

    #[test]
    fn wrapping_ends_at_a_grapheme_that_is_wider_than_a_row() {
        let syllable = "\u{1100}".repeat(20);
        assert_eq!(wrap(Line::raw(format!("ab{syllable}")), 8, 0, 1000).len(), 2);
    }

    #[test]
    fn a_row_is_cut_with_an_ellipsis_and_holds_no_controls() {
        let mut buffer = Buffer::empty(Rect::new(0, 0, 6, 2));
        let area = buffer.area;
        put(&mut buffer, area, 0, &Line::raw("\x1b[2Jand more"));
        put(&mut buffer, area, 1, &Line::raw("日本語の"));
        assert_eq!(buffer, Buffer::with_lines(["␛[2Ja…", "日本… "]));
    }
}
