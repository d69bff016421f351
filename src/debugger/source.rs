//! The texts of a program, and stretches of them.

use std::path::Path;
use std::rc::Rc;
use std::{fmt, ops};

use crate::term::{Pos, SourceFile, SourceKind, Sources};

/// Lines and columns count from 1, in characters. The end is the place after the last character.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Range {
    /// The name of a `Source`.
    pub(crate) file: Rc<str>,
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) end_line: usize,
    pub(crate) end_column: usize,
}

impl Range {
    /// The atom or list that starts at a place.
    pub(super) fn of(sources: &Sources, pos: Option<Pos>) -> Option<Range> {
        let file = sources.file_of(pos?)?;
        let bytes = file.span(pos?);
        Some(Source(file).range(bytes))
    }
}

impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A file, a buffer or an expression, as it was read. Its lines end in `\n` alone.
#[derive(Clone)]
pub(crate) struct Source(pub(super) Rc<SourceFile>);

impl PartialEq for Source {
    fn eq(&self, other: &Source) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Source {
    /// The name that messages use.
    pub(crate) fn name(&self) -> &str {
        self.0.name()
    }

    /// Where it is on disk, if it is.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.0.path()
    }

    pub(crate) fn text(&self) -> &str {
        self.0.text()
    }

    /// Sorts the texts of a recording in the order in which they were read.
    pub(crate) fn rank(&self) -> impl Ord + use<> {
        self.0.pos(0)
    }

    /// False for a dependency's text, the installation's and ours.
    pub(crate) fn is_users(&self) -> bool {
        self.0.kind() == SourceKind::User
    }

    pub(crate) fn line_count(&self) -> usize {
        self.0.line_count()
    }

    /// The line, from 1, that holds a byte.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.0.line_of(offset)
    }

    /// The bytes of a line, from 1, without its newline. Empty past the end.
    pub(crate) fn line_span(&self, line: usize) -> ops::Range<usize> {
        self.0.line_span(line)
    }

    /// The byte at which a column starts. A column past its line's end stands for that end.
    pub(crate) fn offset(&self, line: usize, column: usize) -> usize {
        let span = self.line_span(line);
        let mut rest = self.text()[span.clone()].chars();
        column.checked_sub(2).and_then(|last_passed| rest.nth(last_passed));
        span.end - rest.as_str().len()
    }

    pub(crate) fn bytes(&self, range: &Range) -> ops::Range<usize> {
        self.offset(range.line, range.column)..self.offset(range.end_line, range.end_column)
    }

    pub(crate) fn range(&self, bytes: ops::Range<usize>) -> Range {
        let ((line, column), (end_line, end_column)) =
            (self.0.line_and_column(bytes.start), self.0.line_and_column(bytes.end));
        Range { file: self.name().into(), line, column, end_line, end_column }
    }
}
