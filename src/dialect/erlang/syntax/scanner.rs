//! Cuts Erlang text into lexemes, without reading their values. Any text can be cut, since a branch that
//! the preprocessor skips may hold anything, and it is quick enough to skim a whole module for one function.

use std::ops::Range;

/// The longer of two that begin alike comes first.
const MARKS: &[&str] = &[
    ",", "(", ")", "{", "}", "[", "]", ";", "->", "=:=", "=/=", "=<", "=>", "==", "=", "#", "!", "*", "--",
    "-", "++", "+", "?=", "?", "::", ":=", ":", "||", "|", "/=", "/", "<:-", "<:=", "<<", "<-", "<=", "<",
    ">>", ">=", ">", "...", "..", ".", "&&",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lexeme {
    Word,
    Variable,
    Number,
    Character,
    QuotedAtom,
    /// With its sigil if it has one.
    String,
    Mark(&'static str),
    FullStop,
    Unclosed,
    Stray,
}

pub(super) struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

fn is_blank(c: char) -> bool {
    c <= ' ' || matches!(c, '\u{80}'..='\u{a0}')
}

pub(super) fn is_lower(c: char) -> bool {
    matches!(c, 'a'..='z' | 'ß'..='ö' | 'ø'..='ÿ')
}

pub(super) fn is_in_name(c: char) -> bool {
    is_lower(c) || matches!(c, 'A'..='Z' | '0'..='9' | '_' | '@' | 'À'..='Ö' | 'Ø'..='Þ')
}

/// The length of the escape that a text starts with, after its backslash.
pub(super) fn escape_length(text: &str) -> usize {
    let run = |text: &str, radix, most| text.chars().take(most).take_while(|c| c.is_digit(radix)).count();
    let one = |text: &str| text.chars().next().map_or(0, char::len_utf8);
    match text.as_bytes() {
        [b'0'..=b'7', ..] => run(text, 8, 3),
        [b'x', b'{', ..] => {
            let digits = run(&text[2..], 16, usize::MAX);
            if text[2 + digits..].starts_with('}') { digits + 3 } else { 1 }
        }
        [b'x', ..] if run(&text[1..], 16, 2) == 2 => 3,
        [b'^', ..] => 1 + one(&text[1..]),
        _ => one(text),
    }
}

/// The three or more quotes that a text starts with, if nothing follows them on their line.
pub(super) fn triple_quotes(text: &str) -> Option<&str> {
    let (quotes, rest) = text.split_at(text.len() - text.trim_start_matches('"').len());
    (quotes.len() >= 3 && rest.trim_start_matches([' ', '\t']).starts_with('\n')).then_some(quotes)
}

/// The bytes of each form, through its full stop.
pub(crate) fn forms(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut scanner = Scanner::within(text, 0..text.len());
    std::iter::from_fn(move || {
        let (mut last, mut bytes) = scanner.next()?;
        while last != Lexeme::FullStop {
            let Some((lexeme, span)) = scanner.next() else { break };
            (last, bytes.end) = (lexeme, span.end);
        }
        Some(bytes)
    })
}

impl<'a> Scanner<'a> {
    pub(super) fn within(text: &'a str, bytes: Range<usize>) -> Scanner<'a> {
        Scanner { text: &text[..bytes.end], at: bytes.start }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn skip_while(&mut self, test: impl Fn(char) -> bool) {
        self.at = self.text.len() - self.rest().trim_start_matches(test).len();
    }

    /// Passes `prefix` and the digits after it, if there are any. An underscore may stand between two.
    fn digits_after(&mut self, prefix: &str, radix: u32) -> bool {
        let is_digit = |c: char| c.is_digit(radix);
        let is_there =
            |rest: &str, prefix: &str| rest.strip_prefix(prefix).is_some_and(|it| it.starts_with(is_digit));
        let (start, mut prefix) = (self.at, prefix);
        while is_there(self.rest(), prefix) {
            self.at += prefix.len();
            self.skip_while(is_digit);
            prefix = "_";
        }
        self.at > start
    }

    fn number(&mut self) -> Lexeme {
        self.digits_after("", 10);
        let (radix, exponents) = match self.digits_after("#", 36) {
            true => (36, ["#e", "#E", "#e-", "#E-", "#e+", "#E+"]),
            false => (10, ["e", "E", "e-", "E-", "e+", "E+"]),
        };
        if self.digits_after(".", radix) {
            _ = exponents.into_iter().any(|mark| self.digits_after(mark, 10));
        }
        Lexeme::Number
    }

    /// Passes text through `close`.
    fn quoted(&mut self, lexeme: Lexeme, close: char, has_escapes: bool) -> Lexeme {
        while let Some(next) = self.rest().find([close, if has_escapes { '\\' } else { close }]) {
            self.at += next + 1;
            if self.text.as_bytes()[self.at - 1] != b'\\' {
                return lexeme;
            }
            self.at += escape_length(self.rest());
        }
        self.at = self.text.len();
        Lexeme::Unclosed
    }

    /// From the opening delimiter, which a sigil may choose.
    fn string(&mut self, has_escapes: bool) -> Lexeme {
        if let Some(quotes) = triple_quotes(self.rest()) {
            while let Some(end) = self.rest().find('\n') {
                self.at += end + 1;
                self.skip_while(|c| c != '\n' && is_blank(c));
                if self.rest().starts_with(quotes) {
                    self.at += quotes.len();
                    return Lexeme::String;
                }
            }
            self.at = self.text.len();
            return Lexeme::Unclosed;
        }
        let close = match self.rest().chars().next() {
            Some('(') => ')',
            Some('[') => ']',
            Some('{') => '}',
            Some('<') => '>',
            Some(same @ ('"' | '\'' | '/' | '|' | '`' | '#')) => same,
            _ => return Lexeme::Stray,
        };
        self.at += 1;
        self.quoted(Lexeme::String, close, has_escapes)
    }

    fn lexeme(&mut self, first: char) -> Lexeme {
        let after = &self.rest()[first.len_utf8()..];
        match first {
            '0'..='9' => return self.number(),
            '"' => return self.string(true),
            _ if is_in_name(first) && first != '@' => {
                self.skip_while(is_in_name);
                return if is_lower(first) { Lexeme::Word } else { Lexeme::Variable };
            }
            _ => self.at += first.len_utf8(),
        }
        match (first, after.chars().next()) {
            ('\'', _) => self.quoted(Lexeme::QuotedAtom, '\'', true),
            ('$', Some(next)) => {
                self.at += if next == '\\' { 1 + escape_length(&after[1..]) } else { next.len_utf8() };
                Lexeme::Character
            }
            ('~', kind) => {
                self.at += usize::from(matches!(kind, Some('b' | 'B' | 's' | 'S')));
                self.string(!matches!(kind, Some('B' | 'S')))
            }
            ('.', next) if next.is_none_or(|c| is_blank(c) || c == '%') => Lexeme::FullStop,
            _ => {
                let fits = |mark: &&&str| mark.starts_with(first) && after.starts_with(&mark[1..]);
                let mark = MARKS.iter().find(fits);
                self.at += mark.map_or(0, |mark| mark.len() - 1);
                mark.map_or(Lexeme::Stray, |mark| Lexeme::Mark(mark))
            }
        }
    }
}

impl Iterator for Scanner<'_> {
    type Item = (Lexeme, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.skip_while(is_blank);
            let (start, first) = (self.at, self.rest().chars().next()?);
            if first != '%' {
                return Some((self.lexeme(first), start..self.at));
            }
            self.at = self.rest().find('\n').map_or(self.text.len(), |end| start + end);
        }
    }
}
