//! The texts that a program was read from, and the places in them.

use std::cell::{OnceCell, RefCell, RefMut};
use std::fmt;
use std::num::NonZeroU32;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Pos, Spot};

/// The most bytes that are counted for one column, and the most spans that are moved for one more.
const BLOCK: usize = 512;

/// Whose text a file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SourceKind {
    /// The user's own: the opened file, the project's other files, an expression at the prompt.
    User,
    /// A dependency's or OTP's.
    Library,
    /// Ours: a prelude or a library module built into the binary.
    BuiltIn,
}

/// One decoded text. Its lines end in `\n` alone.
pub(crate) struct SourceFile {
    name: String,
    path: Option<PathBuf>,
    kind: SourceKind,
    text: String,
    base: NonZeroU32,
    line_starts: OnceCell<Vec<u32>>,
    /// How many characters come before each `BLOCK` of bytes, for the columns of a very long line.
    block_counts: OnceCell<Vec<usize>>,
    /// Start and end of everything read so far, by start.
    spans: RefCell<Vec<(u32, u32)>>,
    /// The end for each start that came too late for its place there, as in the body of an Erlang macro.
    late_spans: RefCell<FxHashMap<usize, usize>>,
}

/// A place as people count it: from 1, with columns in characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Location {
    pub(crate) file: String,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl SourceFile {
    /// The name that messages use.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Where it is on disk, if it is.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn kind(&self) -> SourceKind {
        self.kind
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    #[inline]
    pub(crate) fn pos(&self, offset: usize) -> Pos {
        Pos(self.base.saturating_add(offset.min(self.text.len()) as u32))
    }

    /// Whether both are the same file of one program, before or after `Sources::replace`.
    pub(crate) fn is(&self, other: &SourceFile) -> bool {
        self.base == other.base
    }

    pub(crate) fn contains(&self, pos: Pos) -> bool {
        pos.0 >= self.base && (pos.0.get() - self.base.get()) as usize <= self.text.len()
    }

    /// The byte offset of a place in this file.
    pub(crate) fn offset(&self, pos: Pos) -> usize {
        (pos.0.get().saturating_sub(self.base.get()) as usize).min(self.text.len())
    }

    /// Records the bytes that a datum covers.
    pub(crate) fn record_span(&self, bytes: Range<usize>) {
        let (mut spans, start) = (self.spans(), bytes.start as u32);
        let is_late = spans.0.iter().nth_back(BLOCK).is_some_and(|span| span.0 > start)
            && spans.0.binary_search_by_key(&start, |known| known.0).is_err();
        if is_late {
            self.late_spans.borrow_mut().insert(bytes.start, bytes.end);
        } else {
            spans.record(bytes);
        }
    }

    /// For a reader of many data, which must give them back before it asks for a `span`.
    #[inline]
    pub(crate) fn spans(&self) -> Spans<'_> {
        Spans(self.spans.borrow_mut())
    }

    /// The bytes of the datum that starts at `pos`, or of the one character there.
    pub(crate) fn span(&self, pos: Pos) -> Range<usize> {
        let start = self.offset(pos);
        let spans = self.spans.borrow();
        let one_character =
            || self.text.get(start..).and_then(|rest| rest.chars().next()).map_or(0, char::len_utf8);
        match spans.binary_search_by_key(&(start as u32), |known| known.0) {
            Ok(index) => start..spans[index].1 as usize,
            Err(_) => {
                start
                    ..self.late_spans.borrow().get(&start).copied().unwrap_or_else(|| start + one_character())
            }
        }
    }

    /// The start of the top-level datum that holds a byte, or else that byte.
    pub(crate) fn outermost_start(&self, offset: usize) -> usize {
        let spans = self.spans.borrow();
        let mut before = spans.iter().take_while(|span| span.0 as usize <= offset);
        before.find(|span| span.1 as usize > offset).map_or(offset, |span| span.0 as usize)
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_newlines = self.text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }

    /// Not counting the empty line after a last newline.
    pub(crate) fn line_count(&self) -> usize {
        self.line_starts().len() - usize::from(self.text.ends_with('\n'))
    }

    /// The line, from 1, that holds a byte.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|start| *start as usize <= offset)
    }

    /// The bytes of a line, from 1, without its newline. Empty past the end.
    pub(crate) fn line_span(&self, line: usize) -> Range<usize> {
        let starts = self.line_starts();
        let start = starts.get(line.saturating_sub(1)).map_or(self.text.len(), |start| *start as usize);
        start..starts.get(line.max(1)).map_or(self.text.len(), |next| *next as usize - 1)
    }

    pub(crate) fn locate(&self, pos: Pos) -> Location {
        let (line, column) = self.line_and_column(self.offset(pos));
        Location { file: self.name.clone(), line, column }
    }

    /// Both from 1.
    pub(crate) fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let line = self.line_of(offset);
        let before = self.text.get(self.line_span(line).start..offset).unwrap_or_default();
        let column = match before.len() {
            ..BLOCK => before.chars().count(),
            length => self.characters_before(offset) - self.characters_before(offset - length),
        };
        (line, column + 1)
    }

    fn characters_before(&self, offset: usize) -> usize {
        let (bytes, block) = (self.text.as_bytes(), offset / BLOCK);
        let count = |bytes: &[u8]| bytes.iter().filter(|byte| **byte & 0xc0 != 0x80).count();
        let counts = self.block_counts.get_or_init(|| {
            let mut counts = vec![0];
            bytes.chunks(BLOCK).for_each(|block| counts.push(counts[counts.len() - 1] + count(block)));
            counts
        });
        counts[block] + count(&bytes[block * BLOCK..offset])
    }
}

/// Where a reader records the bytes that each datum covers.
pub(crate) struct Spans<'a>(RefMut<'a, Vec<(u32, u32)>>);

impl Spans<'_> {
    /// Gives the span's index for `end`. Recording a start again replaces its end.
    #[inline]
    pub(crate) fn record(&mut self, bytes: Range<usize>) -> usize {
        let span = (bytes.start as u32, bytes.end as u32);
        if self.0.last().is_some_and(|last| last.0 >= span.0) {
            return place_span(&mut self.0, span);
        }
        self.0.push(span);
        self.0.len() - 1
    }

    /// `record` for a list that was recorded when it opened, without the search.
    #[inline]
    pub(crate) fn end(&mut self, index: usize, bytes: Range<usize>) {
        match self.0.get_mut(index).filter(|span| span.0 as usize == bytes.start) {
            Some(span) => span.1 = bytes.end as u32,
            None => _ = place_span(&mut self.0, (bytes.start as u32, bytes.end as u32)),
        }
    }
}

fn place_span(spans: &mut Vec<(u32, u32)>, span: (u32, u32)) -> usize {
    // Every span after it starts at a byte of its own, which bounds the search.
    let after = spans.last().map_or(0, |last| last.0.saturating_sub(span.0) as usize);
    let near = spans.len().saturating_sub(after + 1);
    let index = near + spans[near..].partition_point(|known| known.0 < span.0);
    match spans.get_mut(index).filter(|known| known.0 == span.0) {
        Some(known) => *known = span,
        None => spans.insert(index, span),
    }
    index
}

/// The first file is the one that gets edited, so so many places after it stay free, and a quarter of its own.
const ROOM_TO_GROW: usize = 4096;

/// Every file of one program. A place stays valid, unless it is in the part of a file that is replaced.
#[derive(Default)]
pub(crate) struct Sources {
    files: RefCell<Vec<Rc<SourceFile>>>,
}

impl Sources {
    pub(crate) fn add(
        &self,
        name: String,
        path: Option<PathBuf>,
        kind: SourceKind,
        text: String,
    ) -> Rc<SourceFile> {
        let mut files = self.files.borrow_mut();
        let room = |last: &SourceFile| if files.len() == 1 { last.text.len() / 4 + ROOM_TO_GROW } else { 1 };
        let after = |last: &Rc<SourceFile>| last.base.saturating_add((last.text.len() + room(last)) as u32);
        let base = files.last().map_or(NonZeroU32::MIN, after);
        let file = Rc::new(SourceFile {
            name,
            path,
            kind,
            text,
            base,
            line_starts: OnceCell::new(),
            block_counts: OnceCell::new(),
            spans: RefCell::default(),
            late_spans: RefCell::default(),
        });
        files.push(file.clone());
        file
    }

    /// A file with another text in the same places, if they have room for it. The first `kept` bytes are the same.
    pub(crate) fn edited(&self, file: &SourceFile, text: &str, kept: usize) -> Option<Rc<SourceFile>> {
        let next = self.files.borrow().iter().map(|it| it.base).find(|base| *base > file.base);
        let spans = file.spans.borrow();
        let spans = &spans[..spans.partition_point(|span| (span.0 as usize) < kept)];
        next.is_none_or(|next| text.len() < (next.get() - file.base.get()) as usize).then(|| {
            Rc::new(SourceFile {
                name: file.name.clone(),
                path: file.path.clone(),
                text: text.to_owned(),
                line_starts: OnceCell::new(),
                block_counts: OnceCell::new(),
                spans: RefCell::new(spans.to_vec()),
                late_spans: RefCell::default(),
                ..*file
            })
        })
    }

    /// Puts what `edited` gave in the place of its original.
    pub(crate) fn replace(&self, edited: &Rc<SourceFile>) {
        self.files.borrow_mut().iter_mut().filter(|it| it.is(edited)).for_each(|it| *it = edited.clone());
    }

    pub(crate) fn count(&self) -> usize {
        self.files.borrow().len()
    }

    /// Whether places can still be told apart after `bytes` more of text.
    pub(crate) fn has_room_for(&self, bytes: usize) -> bool {
        let used = self.files.borrow().last().map_or(0, |last| last.base.get() as usize + last.text.len());
        used + bytes < Spot::MAKER as usize / 2
    }

    pub(crate) fn file_of(&self, pos: Pos) -> Option<Rc<SourceFile>> {
        let files = self.files.borrow();
        let index = files.partition_point(|file| file.base <= pos.0).checked_sub(1)?;
        files.get(index).cloned()
    }

    pub(crate) fn kind_of(&self, pos: Pos) -> Option<SourceKind> {
        self.file_of(pos).map(|file| file.kind)
    }

    pub(crate) fn locate(&self, pos: Pos) -> Option<Location> {
        self.file_of(pos).map(|file| file.locate(pos))
    }

    pub(crate) fn all(&self) -> Vec<Rc<SourceFile>> {
        self.files.borrow().clone()
    }
}
