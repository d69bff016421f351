//! Builds terms from tokens, one top-level form at a time, on an explicit stack.

use std::ops::Range;
use std::rc::Rc;

use super::error::{find_pasted, missing_bracket_hint, unclosed_token};
use super::tokens::{Kind, Tokens};
use super::words::RecentWords;
use super::{Bracket, Holds, Notation, Prefix, SyntaxError, inert, overflow};
use crate::term::{Look, Map, Origin, Rewrite, SourceFile, SourceKind, Sources, Symbol, Term};

/// How deep loose text may nest. It has no flag, and real data never comes near it.
const LOOSE_NESTING: usize = 1_000_000;

/// The bytes of a longer word count as items, since a number of millions of digits takes seconds to read.
const LONG_WORD: usize = 1000;

const ITEMS_AT_ONCE: usize = 20_000;

pub(crate) struct Reader {
    file: Rc<SourceFile>,
    notation: &'static Notation,
    max_nesting: usize,
    max_items: usize,
    items_read: usize,
    /// Where the text is known from the start to pass `max_items`.
    overflow: Option<usize>,
    tokens: Tokens,
    open: Vec<Open>,
    /// The items so far of every open bracket.
    items: Vec<Term>,
    words: RecentWords,
    folds_case: bool,
}

/// Where a reader stands between two top-level forms.
#[derive(Clone, Copy)]
pub(crate) struct Bookmark {
    pub(crate) offset: usize,
    items_read: usize,
    folds_case: bool,
}

/// How far a stretch of reading has come.
pub(crate) enum Read {
    /// A top-level form, and the place after it.
    Form(Term, Bookmark),
    /// The form goes on.
    Part,
    End,
}

/// A datum that has begun at the byte `start`.
struct Open {
    start: usize,
    /// What `Spans::record` gave.
    span: usize,
    awaits: Awaits,
}

enum Awaits {
    /// `first` and `dot` are indices into `Reader::items`.
    Closer {
        bracket: &'static Bracket,
        first: usize,
        dot: Option<usize>,
    },
    Datum(&'static str, Prefix),
}

impl Reader {
    pub(crate) fn new(file: Rc<SourceFile>, notation: &'static Notation, max_nesting: usize) -> Reader {
        let start = Bookmark { offset: start_of_code(file.text()), items_read: 0, folds_case: false };
        Reader::from(start, file, notation, max_nesting)
    }

    /// Goes on where a reader stood in a text that is the same up to there.
    pub(crate) fn from(
        start: Bookmark,
        file: Rc<SourceFile>,
        notation: &'static Notation,
        max_nesting: usize,
    ) -> Reader {
        let tokens = Tokens::of_whole(notation.tokens, file.text(), start.offset);
        Reader {
            words: RecentWords::for_text(file.text().len()),
            file,
            notation,
            max_nesting,
            max_items: usize::MAX,
            items_read: start.items_read,
            overflow: None,
            tokens,
            open: Vec::new(),
            items: Vec::new(),
            folds_case: start.folds_case,
        }
    }

    pub(crate) fn with_max_items(self, max_items: usize) -> Reader {
        let overflow = overflow::find(self.notation.tokens, self.file.text(), max_items);
        Reader { max_items, overflow, ..self }
    }

    /// Whether the text is known to have too many items, in which case no form of it is read.
    pub(crate) fn overflows(&self) -> bool {
        self.overflow.is_some()
    }

    /// The next top-level form.
    pub(crate) fn next_form(&mut self) -> Result<Option<Term>, SyntaxError> {
        loop {
            match self.read_on()? {
                Read::Form(form, _) => return Ok(Some(form)),
                Read::Part => {}
                Read::End => return Ok(None),
            }
        }
    }

    /// Reads to the end of a form, or for about a millisecond. An error ends the file: nothing follows it.
    pub(crate) fn read_on(&mut self) -> Result<Read, SyntaxError> {
        self.read().inspect_err(|_| {
            self.tokens = Tokens::new(self.notation.tokens, self.file.text().len());
            self.open.clear();
            self.items.clear();
        })
    }

    fn read(&mut self) -> Result<Read, SyntaxError> {
        let (file, pause_at) = (self.file.clone(), self.items_read + ITEMS_AT_ONCE);
        if let Some(offset) = self.overflow.take() {
            return Err(self.too_many_items(offset));
        }
        while let Some((kind, bytes)) = self.tokens.next(file.text()).map(|it| (it.kind, it.bytes())) {
            let (token, end) = (&file.text()[bytes.clone()], bytes.end);
            self.items_read += match token.as_bytes() {
                [b')' | b';', ..] => 0,
                [b'"', ..] if self.notation.strings_are_lists => token.len(),
                [.., last]
                    if token.len() > LONG_WORD && last.is_ascii_alphanumeric() && kind == Kind::Code =>
                {
                    2 * token.len()
                }
                _ => 1,
            };
            if self.items_read > self.max_items {
                return Err(self.too_many_items(bytes.start));
            }
            let datum = match kind {
                Kind::Code => self.take(token, bytes)?,
                Kind::Comment => None,
                Kind::Unclosed => return Err(unclosed_token(file.pos(bytes.start), token)),
                Kind::Stray => {
                    return Err(self.error(bytes.start, format!("`{}` has no meaning here", inert(token))));
                }
            };
            if let Some(datum) = datum
                && let Some(form) = self.deliver(datum, end)?
            {
                let Reader { items_read, folds_case, .. } = *self;
                return Ok(Read::Form(form, Bookmark { offset: end, items_read, folds_case }));
            }
            self.take_plain_tokens(&file);
            if self.items_read >= pause_at {
                return Ok(Read::Part);
            }
        }
        self.unfinished().map_or(Ok(Read::End), Err)
    }

    /// A shortcut for most tokens: a word that has come before, and the start and end of a plain list,
    /// all inside another list. It stops before any other token.
    fn take_plain_tokens(&mut self, file: &SourceFile) {
        let (text, mut spans, mut taken) = (file.text().as_bytes(), file.spans(), 0);
        let origin = |offset| Origin::source(file.pos(offset));
        let tokens = self.tokens.ready();
        for token in &tokens[..tokens.len().min(self.max_items.saturating_sub(self.items_read))] {
            let (bytes, Some((innermost, outer))) = (token.bytes(), self.open.split_last()) else { break };
            let (Awaits::Closer { bracket, first, dot }, Kind::Code) = (&innermost.awaits, token.kind) else {
                break;
            };
            match &text[bytes.start..] {
                [b'(', ..] if self.open.len() < self.max_nesting => {
                    let awaits =
                        Awaits::Closer { bracket: &Bracket::PARENTHESES, first: self.items.len(), dot: None };
                    self.open.push(Open { start: bytes.start, span: spans.record(bytes), awaits });
                    self.items_read += 1;
                }
                [b')', ..] => {
                    let ("(", None, [.., Open { awaits: Awaits::Closer { .. }, .. }]) =
                        (bracket.open, dot, outer)
                    else {
                        break;
                    };
                    let origin = origin(innermost.start);
                    let mut list = Term::Nil(Look::Plain, origin);
                    for _ in *first..self.items.len() {
                        list =
                            Term::cons_from(self.items.pop().unwrap_or_default(), list, Look::Plain, origin);
                    }
                    self.items.push(list);
                    spans.end(innermost.span, innermost.start..bytes.end);
                    self.open.pop();
                }
                rest => {
                    self.items.push(match self.words.get(rest, bytes.len()) {
                        Some(Term::Symbol(name, _)) => Term::Symbol(*name, origin(bytes.start)),
                        Some(Term::Int(value, _)) => Term::Int(*value, origin(bytes.start).into()),
                        _ => break,
                    });
                    spans.record(bytes);
                    self.items_read += 1;
                }
            }
            taken += 1;
        }
        self.tokens.pass(taken);
    }

    /// Acts on a token, and returns the datum that it completes.
    fn take(&mut self, token: &str, bytes: Range<usize>) -> Result<Option<Term>, SyntaxError> {
        if token.starts_with('[') && self.file.text()[..bytes.start].ends_with('\x1b') {
            let error =
                self.error(bytes.start - 1, "a terminal's colour code (Escape and `[`) stands in the code");
            return Err(error.with_hint("the text may have been saved from coloured output"));
        }
        if !token.starts_with(|first: char| first.is_ascii_alphanumeric()) {
            if let Some(bracket) = self.notation.bracket_opened_by(token) {
                return self.begin(bytes, Awaits::Closer { bracket, first: self.items.len(), dot: None });
            } else if self.notation.is_closer(token) {
                return self.close(token, bytes).map(Some);
            } else if let Some((mark, prefix)) = self.notation.prefix(token) {
                let Prefix::FoldsCase(folds_case) = prefix else {
                    return self.begin(bytes, Awaits::Datum(mark, prefix));
                };
                (self.folds_case, self.words) = (folds_case, RecentWords::for_text(self.file.text().len()));
                return Ok(None);
            } else if token == "." && self.notation.has_dotted_pairs {
                return self.dot(bytes.start).map(|()| None);
            }
        }
        if !token.is_ascii()
            && let Some(error) = find_pasted(&self.file, bytes.start, token)
        {
            return Err(error);
        }
        let folded = (self.folds_case && !token.starts_with(['"', '|', '#'])).then(|| token.to_lowercase());
        let atom = (self.notation.read_atom)(folded.as_deref().unwrap_or(token), self.origin(bytes.start));
        if let Ok(atom) = &atom {
            self.words.add(&self.file.text().as_bytes()[bytes.start..], bytes.len(), atom);
        }
        self.placed(atom, bytes).map(Some)
    }

    fn begin(&mut self, bytes: Range<usize>, awaits: Awaits) -> Result<Option<Term>, SyntaxError> {
        if self.open.len() >= self.max_nesting {
            let message = format!(
                "this form is nested more than {} deep; `--max-nesting` raises the limit",
                self.max_nesting
            );
            return Err(self.limit(bytes.start, message));
        }
        self.open.push(Open { start: bytes.start, span: self.file.spans().record(bytes), awaits });
        Ok(None)
    }

    fn dot(&mut self, at: usize) -> Result<(), SyntaxError> {
        match self.open.last_mut().map(|open| &mut open.awaits) {
            Some(Awaits::Closer { bracket: Bracket { holds: Holds::List, .. }, first, dot: dot @ None })
                if *first < self.items.len() =>
            {
                *dot = Some(self.items.len());
                Ok(())
            }
            _ => Err(self.error(at, "a dot belongs before the last item of a list, as in `(a . b)`")),
        }
    }

    fn close(&mut self, token: &str, bytes: Range<usize>) -> Result<Term, SyntaxError> {
        let Some(Open { start, awaits, .. }) = self.open.pop() else {
            let error = self.error(bytes.start, format!("this `{token}` closes nothing"));
            return Err(error.with_hint("the form before it is complete, and may have ended too early"));
        };
        let (bracket, first, dot) = match awaits {
            Awaits::Closer { bracket, first, dot } => (bracket, first, dot),
            Awaits::Datum(mark, _) => return Err(self.nothing_after(start, mark)),
        };
        if bracket.close != token {
            let opened = self.file.locate(self.file.pos(start));
            let Bracket { open, close, .. } = bracket;
            let place = format!("{}:{}", opened.line, opened.column);
            let message = format!("the `{open}` at {place} is closed by `{token}`, not by `{close}`");
            return Err(self.error(bytes.start, message));
        }
        let origin = self.origin(start);
        let tail = match dot {
            None => Term::NIL.with_origin(origin),
            Some(dot) if dot + 1 == self.items.len() => self.items.pop().unwrap_or_default(),
            Some(_) => return Err(self.error(start, "this list needs exactly one item after its dot")),
        };
        let mut items = self.items.drain(first..);
        let datum = match bracket.holds {
            Holds::List => Ok(Term::list_from(items.by_ref(), tail, origin)),
            Holds::Tuple => Ok(Term::tuple(items.by_ref().collect::<Vec<_>>())),
            Holds::Map if items.len() % 2 == 1 => Err("this map has a key without a value".into()),
            Holds::Map => Ok(std::iter::from_fn(|| items.next().zip(items.next())).collect::<Map>().into()),
            Holds::Other(build) => build(items.by_ref().collect()),
        };
        drop(items);
        self.placed(datum, start..bytes.end)
    }

    /// Hands a datum to what awaits it, and returns it if it is a whole top-level form.
    fn deliver(&mut self, mut datum: Term, end: usize) -> Result<Option<Term>, SyntaxError> {
        while let Some(open) = self.open.last() {
            let (Awaits::Datum(_, prefix), start) = (&open.awaits, open.start) else {
                self.items.push(datum);
                return Ok(None);
            };
            let (prefix, origin) = (*prefix, self.origin(start));
            self.open.pop();
            let converted = match prefix {
                Prefix::Skips | Prefix::FoldsCase(_) => return Ok(None),
                Prefix::Converts(convert) => convert(datum, origin),
                Prefix::Abbreviates(name) => {
                    let items = [Term::Symbol(Symbol::new(name), origin), datum];
                    Ok(Term::list_from(items.into_iter(), Term::NIL.with_origin(origin), origin))
                }
            };
            datum = self.placed(converted, start..end)?;
        }
        Ok(Some(datum))
    }

    fn placed(&self, datum: Result<Term, String>, bytes: Range<usize>) -> Result<Term, SyntaxError> {
        let datum = datum.map_err(|message| self.error(bytes.start, message))?;
        let origin = self.origin(bytes.start);
        self.file.record_span(bytes);
        Ok(datum.with_origin(origin))
    }

    /// The error, if the text has ended inside a form.
    fn unfinished(&self) -> Option<SyntaxError> {
        let mut brackets = self.open.iter().filter_map(|open| match open.awaits {
            Awaits::Closer { bracket, .. } => Some((open.start, bracket)),
            Awaits::Datum(..) => None,
        });
        let Some((start, bracket)) = brackets.next() else {
            return match self.open.last()? {
                Open { start, awaits: Awaits::Datum(mark, _), .. } => Some(self.nothing_after(*start, mark)),
                _ => None,
            };
        };
        let hint = missing_bracket_hint(&self.file, self.notation, start).unwrap_or_else(|| {
            match brackets.count() {
                0 => format!("a `{}` is missing at the end", bracket.close),
                more => format!("{} closing brackets are missing at the end", more + 1),
            }
        });
        Some(self.error(start, format!("this `{}` is never closed", bracket.open)).with_hint(hint))
    }

    fn nothing_after(&self, start: usize, mark: &str) -> SyntaxError {
        self.error(start, format!("nothing follows this {mark}"))
    }

    fn too_many_items(&self, offset: usize) -> SyntaxError {
        let most = self.max_items;
        self.limit(offset, format!("the file has more than {most} items; `--max-items` raises the limit"))
    }

    /// A limit is placed at the top-level form around `offset`.
    fn limit(&self, offset: usize, message: String) -> SyntaxError {
        let start = self.open.first().map_or(offset, |form| form.start);
        SyntaxError { is_limit: true, ..self.error(start, message) }
    }

    fn origin(&self, offset: usize) -> Origin {
        Origin::source(self.file.pos(offset))
    }

    fn error(&self, offset: usize, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.file.pos(offset), message)
    }
}

/// A script starts with a line for the shell, or in Guile with several, up to `!#`.
pub(crate) fn start_of_code(text: &str) -> usize {
    let is_script = ["#!/", "#! "].iter().any(|start| text.starts_with(start));
    let header_end = || text.find("\n!#").map(|at| at + 3).or_else(|| text.find('\n'));
    if is_script { header_end().unwrap_or(text.len()) } else { 0 }
}

/// Reads text that belongs to no file, as data without places. An error's place means nothing.
pub(crate) fn read_text(text: &str, notation: &'static Notation) -> Result<Vec<Term>, SyntaxError> {
    // The space keeps a first `#!` from being taken for a script's line.
    let scratch = Sources::default().add(String::new(), None, SourceKind::User, format!(" {text}"));
    let mut reader = Reader::new(scratch, notation, LOOSE_NESTING);
    let mut forms = Vec::new();
    while let Some(form) = reader.next_form()? {
        forms.push(form.rewrite(|_| Rewrite::Enter(Origin::FRESH)));
    }
    Ok(forms)
}
