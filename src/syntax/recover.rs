//! Makes half-typed text readable, so that the forms around a broken one can still be asked about.

use std::ops::Range;

use super::tokens::{Kind, Tokens};
use super::{Notation, Reader, read_text};
use crate::term::{SourceKind, Sources};

/// Each broken form may cost a reading of all that follows it.
const MOST_REPAIRS: usize = 20;

/// `text` with each broken form closed, or else blanked out. A form is taken to end before the next
/// bracket in column 1. All other code keeps its line and column.
pub(crate) fn recovered(text: &str, notation: &'static Notation, max_nesting: usize) -> String {
    let (mut done, mut rest) = (String::new(), text);
    for _ in 0..MOST_REPAIRS {
        let Some(broken) = first_broken_form(rest, notation, max_nesting) else { break };
        let form = &rest[broken.clone()];
        done += &rest[..broken.start];
        done += &closed(form, notation).unwrap_or_else(|| form.replace(|it| it != '\n', " "));
        rest = &rest[broken.end..];
    }
    done + rest
}

fn first_broken_form(text: &str, notation: &'static Notation, max_nesting: usize) -> Option<Range<usize>> {
    let file = Sources::default().add(String::new(), None, SourceKind::User, text.to_owned());
    let (mut reader, mut read) = (Reader::new(file.clone(), notation, max_nesting), 0);
    while let Ok(form) = reader.next_form() {
        read = form?.origin().pos().map_or(read, |pos| file.span(pos).end);
    }
    let mut tokens = Tokens::new(notation.tokens, read);
    let start =
        std::iter::from_fn(|| tokens.next(text)).find(|token| token.kind != Kind::Comment)?.bytes().start;
    Some(start..text[start..].find("\n(").map_or(text.len(), |length| start + length))
}

/// The form with the brackets that it lacks after its last token, if it can be read then.
fn closed(form: &str, notation: &'static Notation) -> Option<String> {
    let (mut tokens, mut closers, mut end) = (Tokens::new(notation.tokens, 0), Vec::new(), 0);
    while let Some(token) = tokens.next(form) {
        let spelling = &form[token.bytes()];
        if token.kind == Kind::Code && notation.is_closer(spelling) {
            closers.pop();
        }
        closers.extend(notation.bracket_opened_by(spelling).map(|bracket| bracket.close));
        end = if token.kind == Kind::Comment { end } else { token.bytes().end };
    }
    closers.reverse();
    let whole = [&form[..end], &closers.concat(), &form[end..]].concat();
    read_text(&whole, notation).is_ok().then_some(whole)
}
