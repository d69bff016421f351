//! Splits a text into tokens a window at a time, so that the first form of a long file comes at once.

use std::ops::Range;
use std::sync::mpsc::{Receiver, sync_channel};

use pest::Parser;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
struct Grammar;

/// Small enough that pest's queue of tokens stays among the allocator's small sizes, and in the cache.
const WINDOW: usize = 2 << 10;

/// A token that ends this near the end of a window may have been cut short, so it is read again.
const MARGIN: usize = 32;

/// From this many bytes on, a whole text is split on a thread of its own.
const LONG_TEXT: usize = 16 * WINDOW;

/// How many windows that thread hands over at once, and how many such batches it may be ahead. To wake
/// a thread takes about as long as to read a window.
const BATCH: usize = 8;
const BATCHES_AHEAD: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Code,
    Comment,
    /// A string, a symbol or a comment that runs to the end of the text.
    Unclosed,
    /// A character that starts no token.
    Stray,
}

/// `Sources` keeps every text under 4 GiB.
#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) kind: Kind,
    start: u32,
    end: u32,
}

impl Token {
    fn new(kind: Kind, bytes: Range<usize>) -> Token {
        Token { kind, start: bytes.start as u32, end: bytes.end as u32 }
    }

    pub(super) fn bytes(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A position in a text. The text is passed to each call, so that its owner can hold this too.
pub(super) struct Tokens {
    rule: Rule,
    ready: std::vec::IntoIter<Token>,
    resume_at: usize,
    /// The batches from `resume_at` on, each with its end.
    ahead: Option<Receiver<(Vec<Token>, usize)>>,
}

impl Tokens {
    pub(super) fn new(rule: Rule, start: usize) -> Tokens {
        Tokens { rule, ready: Vec::new().into_iter(), resume_at: start, ahead: None }
    }

    /// For a caller that will want every token. Splitting is a third of the work of expanding a file.
    pub(super) fn of_whole(rule: Rule, text: &str, start: usize) -> Tokens {
        let mut tokens = Tokens::new(rule, start);
        if text.len() >= start + LONG_TEXT {
            tokens.refill(text);
            let (mut splitter, text) = (Tokens::new(rule, tokens.resume_at), text.to_owned());
            let (sender, receiver) = sync_channel(BATCHES_AHEAD);
            let split = move || {
                let batches = std::iter::from_fn(|| {
                    let batch =
                        (0..BATCH).map_while(|_| splitter.next_window(&text)).collect::<Vec<_>>().concat();
                    (!batch.is_empty()).then_some((batch, splitter.resume_at))
                });
                batches.map(|batch| sender.send(batch)).all(|sent| sent.is_ok())
            };
            tokens.ahead = std::thread::Builder::new().spawn(split).ok().map(|_| receiver);
        }
        tokens
    }

    #[inline]
    pub(super) fn next(&mut self, text: &str) -> Option<Token> {
        self.ready.next().or_else(|| {
            self.refill(text);
            self.ready.next()
        })
    }

    /// Some of the tokens that come next, or none.
    pub(super) fn ready(&self) -> &[Token] {
        self.ready.as_slice()
    }

    /// Skips so many of those that are `ready`.
    pub(super) fn pass(&mut self, count: usize) {
        count.checked_sub(1).and_then(|last| self.ready.nth(last));
    }

    fn refill(&mut self, text: &str) {
        let window = match self.ahead.as_ref().and_then(|windows| windows.recv().ok()) {
            Some((tokens, end)) => {
                self.resume_at = end;
                Some(tokens)
            }
            None => self.next_window(text),
        };
        self.ready = window.unwrap_or_default().into_iter();
    }

    pub(super) fn next_window(&mut self, text: &str) -> Option<Vec<Token>> {
        let (start, mut window) = (self.resume_at, WINDOW);
        while start < text.len() {
            let Some(end) = (start + window..text.len()).find(|end| text.is_char_boundary(*end)) else {
                self.resume_at = text.len();
                return Some(self.split(text, start..text.len()));
            };
            let mut batch = self.split(text, start..end);
            batch.truncate(batch.partition_point(|token| token.bytes().end + MARGIN <= end));
            if let Some(last) = batch.last() {
                self.resume_at = last.bytes().end;
                return Some(batch);
            }
            window *= 2;
        }
        None
    }

    fn split(&self, text: &str, window: Range<usize>) -> Vec<Token> {
        let start = window.start;
        let whole = Grammar::parse(self.rule, &text[window.clone()]).ok().and_then(|mut all| all.next());
        let Some(whole) = whole else {
            return vec![Token::new(Kind::Stray, window)];
        };
        let tokens = whole.into_inner().map(|token| {
            let kind = match token.as_rule() {
                Rule::comment | Rule::flat_comment | Rule::nested_comment => Kind::Comment,
                Rule::unclosed => Kind::Unclosed,
                Rule::stray => Kind::Stray,
                _ => Kind::Code,
            };
            let span = token.as_span();
            Token::new(kind, start + span.start()..start + span.end())
        });
        tokens.collect()
    }
}
