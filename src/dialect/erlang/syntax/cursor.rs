//! A position in the tokens of one form, which all the parsers move.

use super::token::{Kind, Token};
use super::{ParseError, Result};
use crate::term::{Pos, SourceFile, Symbol, Term};

/// How deep expressions and types may nest. Parsing and translating recurse natively.
const DEEPEST: usize = 100;

pub(crate) struct Cursor<'a> {
    file: &'a SourceFile,
    tokens: &'a [Token],
    next: usize,
    depth: usize,
    /// The first thing met that is good Erlang but that the caller cannot use.
    pub(crate) refusal: Option<ParseError>,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(file: &'a SourceFile, tokens: &'a [Token]) -> Cursor<'a> {
        Cursor { file, tokens, next: 0, depth: 0, refusal: None }
    }

    pub(crate) fn rest(&self) -> &'a [Token] {
        self.tokens.get(self.next..).unwrap_or_default()
    }

    pub(crate) fn peek(&self) -> Option<&'a Kind> {
        self.rest().first().map(|token| &token.kind)
    }

    /// The mark that is `ahead` tokens after the next one, or `""`.
    pub(crate) fn mark_at(&self, ahead: usize) -> &'static str {
        self.rest().get(ahead).map_or("", Token::mark)
    }

    pub(crate) fn mark(&self) -> &'static str {
        self.mark_at(0)
    }

    pub(crate) fn advance(&mut self) {
        self.next += 1;
    }

    pub(crate) fn accept(&mut self, mark: &str) -> bool {
        let found = self.mark() == mark;
        self.next += usize::from(found);
        found
    }

    pub(crate) fn require(&mut self, mark: &str) -> Result<()> {
        if self.accept(mark) { Ok(()) } else { Err(self.unexpected(&format!("`{mark}`"))) }
    }

    /// Takes the next token if `pick` finds in it what is `wanted`.
    pub(crate) fn take<T>(&mut self, wanted: &str, pick: impl FnOnce(&Token) -> Option<T>) -> Result<T> {
        let found = self.rest().first().and_then(pick).ok_or_else(|| self.unexpected(wanted))?;
        self.advance();
        Ok(found)
    }

    pub(crate) fn atom(&mut self) -> Result<Symbol> {
        self.take("an atom", |token| token.name().filter(|_| matches!(token.kind, Kind::Atom(_))))
    }

    pub(crate) fn variable(&mut self) -> Result<Symbol> {
        self.take("a variable", |token| token.name().filter(|_| matches!(token.kind, Kind::Variable(_))))
    }

    pub(crate) fn integer(&mut self) -> Result<Term> {
        self.take("an integer", |token| match &token.kind {
            Kind::Number(number) if number.is_integer() => Some(number.clone()),
            _ => None,
        })
    }

    /// One string, or several in a row joined.
    pub(crate) fn strings(&mut self) -> Result<String> {
        let piece = |token: &Token| match &token.kind {
            Kind::String(text) => Some(text.to_string()),
            _ => None,
        };
        let mut text = self.take("a string", piece)?;
        while let Some(Kind::String(more)) = self.peek() {
            text.push_str(more);
            self.advance();
        }
        Ok(text)
    }

    pub(crate) fn full_stop(&mut self) -> Result<()> {
        self.take("`.`", |token| matches!(token.kind, Kind::FullStop).then_some(()))
    }

    /// One item or more, with `separator` between them.
    pub(crate) fn separated<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number of items with commas between them, in brackets.
    pub(crate) fn enclosed<T>(
        &mut self,
        [open, close]: [&str; 2],
        item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.require(open)?;
        let items = if self.mark() == close { Vec::new() } else { self.separated(",", item)? };
        self.require(close)?;
        Ok(items)
    }

    /// Parses what follows `mark`, if that is next.
    pub(crate) fn after<T>(
        &mut self,
        mark: &str,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.accept(mark).then(|| parse(self)).transpose()
    }

    /// Every recursion of a parser goes through here.
    pub(crate) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == DEEPEST {
            return Err(ParseError::limit(self.pos(), format!("this is nested more than {DEEPEST} deep")));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Where the next token starts; at the end, the last one.
    pub(crate) fn pos(&self) -> Pos {
        self.file.pos(self.rest().first().or(self.tokens.last()).map_or(0, |token| token.span.start))
    }

    /// The place after the last token taken.
    pub(crate) fn end(&self) -> Pos {
        self.file.pos(self.tokens.get(self.next.wrapping_sub(1)).map_or(0, |last| last.span.end))
    }

    /// Records that a construct reaches from `start` through the last token taken.
    pub(crate) fn close(&self, start: Pos) -> Pos {
        let span = self.file.offset(start)..self.file.offset(self.end());
        if !span.is_empty() {
            self.file.record_span(span);
        }
        start
    }

    pub(crate) fn unexpected(&self, wanted: &str) -> ParseError {
        let found = match self.peek() {
            None => "the end".to_string(),
            Some(Kind::Invalid(what)) => what.to_string(),
            Some(token) => format!("`{token}`"),
        };
        ParseError::new(self.pos(), format!("expected {wanted}, found {found}"))
    }
}

pub(crate) const PARENTHESES: [&str; 2] = ["(", ")"];
pub(crate) const BRACKETS: [&str; 2] = ["[", "]"];
pub(crate) const BRACES: [&str; 2] = ["{", "}"];
