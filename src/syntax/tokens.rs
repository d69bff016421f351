//! Splits a text into tokens a window at a time, so that the first form of a long file comes at once.

use std::ops::Range;

use pest::Parser;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
struct Grammar;

const WINDOW: usize = 8 << 10;

/// A token that ends this near the end of a window may have been cut short, so it is read again.
const MARGIN: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Code,
    Comment,
    /// A string, a symbol or a comment that runs to the end of the text.
    Unclosed,
    /// A character that starts no token.
    Stray,
}

pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) bytes: Range<usize>,
}

/// A position in a text. The text is passed to each call, so that its owner can hold this too.
pub(super) struct Tokens {
    rule: Rule,
    ready: std::vec::IntoIter<Token>,
    resume_at: usize,
}

impl Tokens {
    pub(super) fn new(rule: Rule, start: usize) -> Tokens {
        Tokens { rule, ready: Vec::new().into_iter(), resume_at: start }
    }

    #[inline]
    pub(super) fn next(&mut self, text: &str) -> Option<Token> {
        self.ready.next().or_else(|| {
            self.refill(text);
            self.ready.next()
        })
    }

    fn refill(&mut self, text: &str) {
        let start = self.resume_at;
        let mut window = WINDOW;
        while self.resume_at == start && start < text.len() {
            let end = (start + window..text.len()).find(|end| text.is_char_boundary(*end));
            let mut batch = self.split(text, start..end.unwrap_or(text.len()));
            if let Some(end) = end {
                batch.truncate(batch.partition_point(|token| token.bytes.end + MARGIN <= end));
                self.resume_at = batch.last().map_or(start, |last| last.bytes.end);
            } else {
                self.resume_at = text.len();
            }
            self.ready = batch.into_iter();
            window *= 2;
        }
    }

    fn split(&self, text: &str, window: Range<usize>) -> Vec<Token> {
        let start = window.start;
        let whole = Grammar::parse(self.rule, &text[window.clone()]).ok().and_then(|mut all| all.next());
        let Some(whole) = whole else {
            return vec![Token { kind: Kind::Stray, bytes: window }];
        };
        let tokens = whole.into_inner().map(|token| {
            let kind = match token.as_rule() {
                Rule::comment | Rule::flat_comment | Rule::nested_comment => Kind::Comment,
                Rule::unclosed => Kind::Unclosed,
                Rule::stray => Kind::Stray,
                _ => Kind::Code,
            };
            let span = token.as_span();
            Token { kind, bytes: start + span.start()..start + span.end() }
        });
        tokens.collect()
    }
}
