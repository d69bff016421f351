//! Lays a form out as it is typed in its file, comments and all.

use std::cmp::Reverse;
use std::ops::{Range, RangeInclusive};

use unicode_width::UnicodeWidthStr;

use super::{Class, Language, Line, Node, Source, Span, inert};

const TAB: usize = 8;

/// The lines of a stretch of text. `nodes` has the bytes of each node, in reading order, and the root first.
pub(super) fn lines(file: &Source, language: Option<Language>, nodes: &[(Node, Range<usize>)]) -> Vec<Line> {
    let Some((root, whole)) = nodes.first() else { return Vec::new() };
    let text = file.text().get(..whole.end).unwrap_or_default();
    let mut tokens = language.into_iter().flat_map(|it| it.highlight(text, whole.start)).peekable();
    // A mark's own symbol starts where its list does, and must not take over the list's text.
    let mut sorted: Vec<_> = nodes.iter().collect();
    sorted.sort_by_key(|(_, bytes)| (bytes.start, Reverse(bytes.end)));
    sorted.dedup_by_key(|(_, bytes)| bytes.start);
    let (mut unopened, mut open) = (sorted.into_iter().peekable(), Vec::<&(Node, Range<usize>)>::new());
    let (mut lines, mut line) = (Vec::new(), Line { indent: 0, width: 0, spans: Vec::new() });
    // The other lines of a form that starts far along its own keep their distance from it.
    let margin =
        text.get(file.line_span(file.line_of(whole.start)).start..whole.start).map_or(0, |it| it.len());
    let mut column = margin;
    for (offset, character) in text.get(whole.start..).unwrap_or_default().char_indices() {
        let offset = whole.start + offset;
        if character == '\n' {
            lines.push(std::mem::replace(&mut line, Line { indent: 0, width: 0, spans: Vec::new() }));
            column = 0;
            continue;
        }
        let spelt = if character == '\t' {
            " ".repeat(TAB - column % TAB)
        } else {
            inert(&character.to_string()).into_owned()
        };
        column += spelt.width();
        if line.spans.is_empty() && character.is_whitespace() {
            line.indent = column.saturating_sub(margin);
            continue;
        }
        open.retain(|(_, bytes)| bytes.end > offset);
        open.extend(std::iter::from_fn(|| unopened.next_if(|(_, bytes)| bytes.start <= offset)));
        while tokens.next_if(|(bytes, _)| bytes.end <= offset).is_some() {}
        let class = tokens.peek().filter(|(bytes, _)| bytes.start <= offset).map_or(Class::Space, |it| it.1);
        let node = open.last().map_or(*root, |it| it.0);
        match line.spans.last_mut().filter(|span| (span.class, span.node) == (class, node)) {
            Some(span) => span.text += &spelt,
            None => line.spans.push(Span { text: spelt, class, maker: None, node }),
        }
    }
    lines.push(line);
    for line in &mut lines {
        line.width = line.indent + line.spans.iter().map(|span| span.text.width()).sum::<usize>();
    }
    lines
}

/// The indexes among `lines` of those that hold some bytes.
pub(super) fn lines_of(file: &Source, whole: &Range<usize>, bytes: &Range<usize>) -> RangeInclusive<usize> {
    let index =
        |offset: usize| file.line_of(offset.clamp(whole.start, whole.end)) - file.line_of(whole.start);
    index(bytes.start)..=index(bytes.end.saturating_sub(1).max(bytes.start))
}

/// How wide the code is, without the comments at the ends of its lines.
pub(super) fn width_of_code(lines: &[Line]) -> usize {
    let width = |line: &Line| {
        let trailing =
            line.spans.iter().rev().take_while(|it| matches!(it.class, Class::Comment | Class::Space));
        line.width - trailing.map(|span| span.text.width()).sum::<usize>()
    };
    lines.iter().map(width).max().unwrap_or(0)
}
