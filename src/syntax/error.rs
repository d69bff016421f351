//! Syntax errors, and the guesses at their causes.

use std::fmt;

use super::Notation;
use super::tokens::{Kind, Tokens};
use crate::term::{Pos, SourceFile};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SyntaxError {
    pub(crate) pos: Pos,
    pub(crate) message: String,
    pub(crate) hint: Option<String>,
    /// The text may be fine, but it passes a limit.
    pub(crate) is_limit: bool,
}

impl SyntaxError {
    pub(super) fn new(pos: Pos, message: impl Into<String>) -> SyntaxError {
        SyntaxError { pos, message: message.into(), hint: None, is_limit: false }
    }

    pub(super) fn with_hint(self, hint: impl Into<String>) -> SyntaxError {
        SyntaxError { hint: Some(hint.into()), ..self }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

/// For a character that web pages put in place of a plain one: its name, and the cure.
pub(super) fn pasted_character(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{201c}' | '\u{201d}' | '\u{201e}' => ("curly quote", "type a straight \" in its place"),
        '\u{2018}' | '\u{2019}' => ("curly quote", "type a straight ' or ` in its place"),
        '\u{a0}' | '\u{2007}' | '\u{202f}' => ("no-break space", "type a plain space in its place"),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("typographic space", "type a plain space in its place"),
        '\u{200b}' | '\u{2060}' | '\u{feff}' => ("zero-width space", "delete it"),
        _ => return None,
    })
}

/// The error for a pasted character in the token at `start`, unless the token quotes its characters.
pub(super) fn find_pasted(file: &SourceFile, start: usize, token: &str) -> Option<SyntaxError> {
    if ["\"", "|", "#\"", "#\\"].iter().any(|quote| token.starts_with(quote)) {
        return None;
    }
    token.char_indices().find_map(|(offset, character)| {
        let (name, cure) = pasted_character(character)?;
        let message = format!("a {name} (U+{:04X}) stands in the code", u32::from(character));
        let hint = format!("it may have been pasted from a web page; {cure}");
        Some(SyntaxError::new(file.pos(start + offset), message).with_hint(hint))
    })
}

/// The error for a token that runs to the end of the file.
pub(super) fn unclosed_token(pos: Pos, token: &str) -> SyntaxError {
    let (what, hint) = match token.strip_prefix('#').unwrap_or(token) {
        rest if rest.starts_with("\"\"\"") => ("string", "it ends at a line that starts with `\"\"\"`"),
        rest if rest.starts_with('"') => ("string", "a `\"` is missing here, or in an earlier string"),
        _ if !token.starts_with('#') => ("symbol", "a symbol that starts with `|` ends with another"),
        rest if rest.contains("#|") => ("block comment", "there is another `#|` inside it"),
        _ => ("block comment", "it ends with `|#`"),
    };
    SyntaxError::new(pos, format!("this {what} is never closed")).with_hint(hint)
}

/// Finds the first line, in the form at `start`, that is indented as if a list before it had ended.
pub(super) fn missing_bracket_hint(file: &SourceFile, notation: &Notation, start: usize) -> Option<String> {
    let text = file.text();
    let columns = |blank: &str| blank.chars().map(|c| if c == '\t' { 8 } else { 1 }).sum::<usize>();
    let mut tokens = Tokens::new(notation.tokens, start);
    let mut open: Vec<(usize, usize, &str)> = Vec::new();
    let (mut seen, mut column) = (file.line_span(file.line_of(start)).start, 0);
    let mut previous = start;
    while let Some(token) = tokens.next(text) {
        let passed = &text[seen..token.bytes().start];
        let indent = passed.rsplit_once('\n').map(|(_, indent)| indent);
        column = indent.map_or(column + columns(passed), columns);
        seen = token.bytes().start;
        let word = &text[token.bytes()];
        if token.kind != Kind::Code {
            continue;
        }
        if notation.is_closer(word) {
            open.pop();
        } else if let (Some(indent), Some((opener, opener_column, close))) = (indent, open.last_mut())
            && indent.trim().is_empty()
            && column <= *opener_column
        {
            if *opener != previous || column == 0 {
                let (list, line) = (file.locate(file.pos(*opener)), file.line_of(seen));
                return Some(format!(
                    "by the indentation, the list at {}:{} lacks a `{close}` before line {line}",
                    list.line, list.column
                ));
            }
            // A bracket that ends its line says nothing about the indentation of its items.
            *opener_column = 0;
        }
        open.extend(notation.bracket_opened_by(word).map(|bracket| (seen, column, bracket.close)));
        previous = seen;
    }
    None
}
