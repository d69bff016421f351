//! Between the editor's URIs and positions, and our paths, lines and columns.

use std::path::{Path, PathBuf};

use lsp_types::{Position, Uri};

use super::Server;
use crate::debugger::{Location, Range, Recording, Source, Workspace};
use crate::protocol::{Units, uri};

/// A buffer that is no file gets a name in the current folder.
pub(super) fn path_of(uri: &str) -> PathBuf {
    Workspace::key(&uri::to_path(uri).unwrap_or_else(|| uri.replace(['/', '\\'], "_").into()))
}

/// The start of a line from 0, and its text. A line ends at LF, CRLF or CR.
fn line_of(text: &str, line: u32) -> Option<(usize, &str)> {
    let ends = text.match_indices(['\r', '\n']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
    let start = [0].into_iter().chain(ends.map(|(at, _)| at + 1)).nth(line as usize)?;
    Some((start, text[start..].split(['\r', '\n']).next()?))
}

/// A position past the end of its line, or of the text, stands for that end.
pub(super) fn offset_of(text: &str, position: Position, units: Units) -> usize {
    let within = |(start, line): (usize, &str)| start + units.prefix(line, position.character as usize).len();
    line_of(text, position.line).map_or(text.len(), within)
}

impl Server {
    /// The text of a document's line up to a position; `None` past the last line.
    pub(super) fn text_before(&self, path: &Path, position: Position) -> Option<&str> {
        let (_, line) = line_of(self.workspace.text(path)?, position.line)?;
        Some(self.client.units.prefix(line, position.character as usize))
    }

    pub(super) fn line_and_column(&self, path: &Path, position: Position) -> Option<(usize, usize)> {
        Some((position.line as usize + 1, self.text_before(path, position)?.chars().count() + 1))
    }

    pub(super) fn range(&self, source: &Source, range: &Range) -> lsp_types::Range {
        let position = |line: usize, column: usize| {
            let units = self.client.units.before(&source.text()[source.line_span(line)], column);
            Position::new(line as u32 - 1, units as u32)
        };
        lsp_types::Range::new(position(range.line, range.column), position(range.end_line, range.end_column))
    }

    pub(super) fn location(&self, place: &Location) -> Option<lsp_types::Location> {
        let path = place.path();
        let uri: Option<Uri> = self.open.get(&path).map(|(uri, _)| uri.clone());
        let uri = uri.or_else(|| uri::of_path(&path).parse().ok())?;
        Some(lsp_types::Location::new(uri, self.range(&place.source, &place.range)))
    }

    pub(super) fn locate(&self, recording: &Recording, range: &Range) -> Option<lsp_types::Location> {
        self.location(&Location::of(recording, range)?)
    }
}
