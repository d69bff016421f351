//! Erlang text as tokens.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use dashu_int::IBig;

use super::scanner::{Lexeme, Scanner, escape_length, triple_quotes};
use super::spelling::{ESCAPES, RESERVED_WORDS, erlang_atom, quote_erlang};
use crate::syntax::float_text;
use crate::term::{Symbol, Term};

#[derive(Clone)]
pub(crate) enum Kind {
    Atom(Symbol),
    Variable(Symbol),
    Number(Term),
    Character(char),
    String(Rc<str>),
    /// A sigil that stands for a binary.
    Utf8(Rc<str>),
    /// Punctuation, an operator or a keyword.
    Mark(&'static str),
    /// The `.` that ends a form.
    FullStop,
    /// Text that is no token, and why.
    Invalid(&'static str),
}

#[derive(Clone)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    /// Bytes of the file. The tokens that a macro call gives stand at the call.
    pub(crate) span: Range<usize>,
}

impl Token {
    /// The mark that this is, or `""`.
    pub(crate) fn mark(&self) -> &'static str {
        match self.kind {
            Kind::Mark(mark) => mark,
            _ => "",
        }
    }

    /// The name of an atom or a variable, as either may name a macro.
    pub(crate) fn name(&self) -> Option<Symbol> {
        match self.kind {
            Kind::Atom(name) | Kind::Variable(name) => Some(name),
            _ => None,
        }
    }

    /// Another token in this one's place.
    pub(crate) fn replaced(&self, kind: Kind) -> Token {
        Token { kind, span: self.span.clone() }
    }
}

/// The tokens in some bytes of a text.
pub(crate) fn tokenize(text: &str, bytes: Range<usize>) -> Vec<Token> {
    let token =
        |(lexeme, span): (Lexeme, Range<usize>)| Token { kind: kind_of(lexeme, &text[span.clone()]), span };
    Scanner::within(text, bytes).map(token).collect()
}

/// Makes keywords of the `maybe` and `else` of one form. They are atoms up to OTP 26, so unless a
/// `-feature` has said which they are, they are keywords where atoms would make no sense.
pub(crate) fn reserve_maybe(form: &mut [Token], text: &str, is_enabled: Option<bool>) {
    let spelling = |token: &Token| text.get(token.span.clone()).unwrap_or_default();
    let opens_block = |pair: &[Token]| {
        let starts_expression = pair[1].name().is_some() || matches!(pair[1].mark(), "{" | "[" | "?");
        pair[0].mark() == "?=" || (starts_expression && spelling(&pair[0]) == "maybe")
    };
    if is_enabled.unwrap_or_else(|| form.windows(2).any(opens_block)) {
        for token in form {
            if let Some(keyword) = ["maybe", "else"].into_iter().find(|it| *it == spelling(token)) {
                token.kind = Kind::Mark(keyword);
            }
        }
    }
}

fn kind_of(lexeme: Lexeme, text: &str) -> Kind {
    let bad_escape = Kind::Invalid("an escape that is no character");
    match lexeme {
        Lexeme::Word => match RESERVED_WORDS.iter().find(|keyword| **keyword == text) {
            Some(keyword) => Kind::Mark(keyword),
            None => Kind::Atom(Symbol::new(text)),
        },
        Lexeme::Variable => Kind::Variable(Symbol::new(text)),
        Lexeme::Mark(mark) => Kind::Mark(mark),
        Lexeme::FullStop => Kind::FullStop,
        Lexeme::Number => {
            number(&text.replace('_', "")).map_or(Kind::Invalid("a malformed number"), Kind::Number)
        }
        Lexeme::String => string(text).unwrap_or_else(Kind::Invalid),
        Lexeme::QuotedAtom => {
            unescaped(&text[1..text.len() - 1]).map_or(bad_escape, |it| Kind::Atom(Symbol::new(&it)))
        }
        Lexeme::Character => {
            unescaped(&text[1..]).and_then(|it| it.chars().next()).map_or(bad_escape, Kind::Character)
        }
        Lexeme::Unclosed => Kind::Invalid("a quote that is never closed"),
        Lexeme::Stray => Kind::Invalid("a character that Erlang does not use"),
    }
}

/// No integer of Erlang's has more digits, and reading one takes more than linear time.
const MOST_DIGITS: usize = 1 << 20;

fn number(text: &str) -> Option<Term> {
    let (base, digits) = text.split_once('#').unwrap_or(("10", text));
    let base: u32 =
        base.parse().ok().filter(|base| (2..=36).contains(base) && digits.len() <= MOST_DIGITS)?;
    let Some((whole, rest)) = digits.split_once('.') else {
        return IBig::from_str_radix(digits, base).ok().map(Term::from);
    };
    let value: f64 = if base == 10 {
        digits.replace('#', "").parse().ok()?
    } else {
        let (fraction, exponent) = rest.split_once('#').unwrap_or((rest, "e0"));
        let mantissa = IBig::from_str_radix(&[whole, fraction].concat(), base).ok()?.to_f64().value();
        let exponent = exponent.get(1..)?.parse::<i32>().ok()?.checked_sub(fraction.len() as i32)?;
        mantissa * f64::from(base).powi(exponent)
    };
    value.is_finite().then(|| Term::float(value))
}

/// A string with its delimiters, and perhaps a sigil before them.
fn string(text: &str) -> Result<Kind, &'static str> {
    let quoted = text.trim_start_matches(['~', 'b', 'B', 's', 'S']);
    let sigil = &text[..text.len() - quoted.len()];
    let (inside, has_escapes) = match triple_quotes(quoted) {
        Some(quotes) => (unindented(&quoted[..quoted.len() - quotes.len()])?, matches!(sigil, "~b" | "~s")),
        None => (quoted[1..quoted.len() - 1].to_owned(), !matches!(sigil, "~B" | "~S")),
    };
    let inside =
        if has_escapes { unescaped(&inside).ok_or("an escape that is no character")? } else { inside };
    Ok(if matches!(sigil, "" | "~s" | "~S") {
        Kind::String(inside.into())
    } else {
        Kind::Utf8(inside.into())
    })
}

/// The lines between the first and the last, less the indentation that the last one is.
fn unindented(block: &str) -> Result<String, &'static str> {
    let mut lines = block.split('\n');
    let (_, indent) = (lines.next(), lines.next_back().unwrap_or_default());
    let lines = lines.map(|line| line.strip_prefix(indent).or(line.trim().is_empty().then_some("")));
    let lines: Option<Vec<&str>> = lines.collect();
    Ok(lines.ok_or("a line that is indented less than its string's closing quotes")?.join("\n"))
}

fn unescaped(mut rest: &str) -> Option<String> {
    let mut text = String::new();
    while let Some((plain, after)) = rest.split_once('\\') {
        let escape;
        (escape, rest) = after.split_at(escape_length(after));
        text.push_str(plain);
        text.push(escaped(escape)?);
    }
    Some(text + rest)
}

fn escaped(escape: &str) -> Option<char> {
    let mut rest = escape.chars();
    let code = match rest.next()? {
        '0'..='7' => u32::from_str_radix(escape, 8).ok()?,
        'x' => u32::from_str_radix(rest.as_str().trim_matches(['{', '}']), 16).ok()?,
        '^' if escape == "^?" => 127,
        '^' => u32::from(rest.next()?) & 31,
        other => ESCAPES.character_of(other).unwrap_or(other).into(),
    };
    char::from_u32(code)
}

/// The token as `??X` spells it.
impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kind::Atom(name) => out.write_str(&erlang_atom(&name.name(), true)),
            Kind::Variable(name) => write!(out, "{name}"),
            Kind::Number(number) => match number.to_big() {
                Some(integer) => write!(out, "{integer}"),
                None => out.write_str(&float_text::erlang(number.to_float().unwrap_or_default())),
            },
            Kind::Character(' ') => out.write_str("$\\s"),
            Kind::Character('"') => out.write_str("$\""),
            Kind::Character(c) => {
                write!(out, "${}", quote_erlang(&c.to_string(), '"', true).trim_matches('"'))
            }
            Kind::String(text) => out.write_str(&quote_erlang(text, '"', true)),
            Kind::Utf8(text) => write!(out, "~{}", quote_erlang(text, '"', true)),
            Kind::Mark(text) | Kind::Invalid(text) => out.write_str(text),
            Kind::FullStop => out.write_str("."),
        }
    }
}
