//! Lays a form out as it is typed in its file, comments and all.

use std::cmp::Reverse;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{Class, Language, Line, Node, Source, Span, inert};
use crate::sorting::Sorting;
use crate::term::Term;

const TAB: usize = 8;

/// In bytes, of one that follows the form on its last line.
const LONGEST_COMMENT: usize = 400;

/// The lines of a stretch of text. `nodes` has the bytes of each node, in reading order, and the root first.
pub(super) fn lines(file: &Source, language: Option<Language>, nodes: &[(Node, Range<usize>)]) -> Vec<Line> {
    let Some((root, whole)) = nodes.first() else { return Vec::new() };
    let line_end = file.line_span(file.line_of(whole.end)).end;
    let is_comment = |it: Language| {
        it.highlight(&file.text()[..line_end], whole.end).all(|token| token.1 == Class::Comment)
    };
    let has_comment = line_end - whole.end < LONGEST_COMMENT && language.is_some_and(is_comment);
    let text = file.text().get(..if has_comment { line_end } else { whole.end }).unwrap_or_default();
    let mut tokens = language.into_iter().flat_map(|it| it.highlight(text, whole.start)).peekable();
    // A mark's own symbol starts where its list does, and must not take over the list's text.
    let mut sorted: Vec<_> = nodes.iter().collect();
    sorted.order_by_key(|(_, bytes)| (bytes.start, Reverse(bytes.end)));
    sorted.dedup_by_key(|(_, bytes)| bytes.start);
    let (mut unopened, mut open) = (sorted.into_iter().peekable(), Vec::<&(Node, Range<usize>)>::new());
    let (mut lines, mut line) = (Vec::new(), Line::default());
    // The other lines of a form that starts far along its own keep their distance from it.
    let margin =
        text.get(file.line_span(file.line_of(whole.start)).start..whole.start).map_or(0, |it| it.len());
    let mut column = margin;
    for (offset, character) in text.get(whole.start..).unwrap_or_default().char_indices() {
        let offset = whole.start + offset;
        if character == '\n' {
            lines.push(std::mem::take(&mut line));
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
    lines.iter_mut().for_each(|line| line.width = measured(line));
    lines
}

/// The path of the one part in which `form` differs from `written`; empty if there is none.
pub(super) fn changed_part<'a>(mut written: &'a Term, mut form: &'a Term) -> Option<Vec<usize>> {
    let mut path = Vec::new();
    while written.origin() == form.origin() {
        let pairs = written.parts().zip(form.parts()).enumerate();
        let mut changed = pairs.filter(|(_, (old, new))| !old.is_same(new) || old.origin() != new.origin());
        match (changed.next(), changed.next()) {
            (None, _) => return (written == form).then(Vec::new),
            (Some((index, parts)), None) => {
                path.push(index);
                (written, form) = parts;
            }
            _ => return None,
        }
    }
    Some(path).filter(|path| !path.is_empty())
}

/// Puts what `lay_out` gives for a width in the place of a node's text.
pub(super) fn splice(lines: &mut Vec<Line>, node: Node, width: usize, lay_out: impl Fn(usize) -> Vec<Line>) {
    let is_own = |span: &Span| span.node == node;
    let has_it = |line: &Line| line.spans.iter().any(is_own);
    let Some((first, last)) = lines.iter().position(has_it).zip(lines.iter().rposition(has_it)) else {
        return;
    };
    let end = lines[last].spans.iter().rposition(is_own).map_or(0, |index| index + 1);
    let mut after = lines[last].spans.split_off(end);
    let mut before = lines.drain(first..=last).next().unwrap_or_default();
    before.spans.truncate(before.spans.iter().position(is_own).unwrap_or(0));
    let closers =
        after.iter().take_while(|span| span.class == Class::Punctuation).map(|span| span.text.width());
    let (room, column) = (width.saturating_sub(closers.sum()), measured(&before));
    // Far along a line, several lines would be squeezed against the margin.
    let breaks = !before.spans.is_empty()
        && lay_out(room.saturating_sub(column).max(8)).len() > 1
        && column * 3 > width;
    let column = if breaks { before.indent + 2 } else { column };
    let mut new = lay_out(room.saturating_sub(column).max(8));
    new.iter_mut().for_each(|line| line.indent += column);
    new.last_mut().into_iter().for_each(|line| line.spans.append(&mut after));
    if !breaks && !new.is_empty() {
        before.spans.append(&mut new.remove(0).spans);
    }
    lines.splice(first..first, std::iter::once(before).chain(new));
    lines.iter_mut().for_each(|line| line.width = measured(line));
}

fn measured(line: &Line) -> usize {
    line.indent + line.spans.iter().map(|span| span.text.width()).sum::<usize>()
}

/// How wide the code is, without the comments at the ends of its lines.
pub(super) fn width_of_code(lines: &[Line]) -> usize {
    let width = |line: &Line| {
        let trailing =
            line.spans.iter().rev().take_while(|it| it.class == Class::Comment || it.text.trim().is_empty());
        line.width - trailing.map(|span| span.text.width()).sum::<usize>()
    };
    lines.iter().map(width).max().unwrap_or(0)
}
