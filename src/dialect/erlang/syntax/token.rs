//! Erlang text as tokens.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use dashu_int::IBig;
use pest::Parser as _;
use pest::iterators::Pair;

use super::spelling::{ESCAPES, RESERVED_WORDS, erlang_atom, quote_erlang};
use crate::syntax::float_text;
use crate::term::{Symbol, Term};

#[derive(pest_derive::Parser)]
#[grammar = "dialect/erlang/syntax/erlang.pest"]
struct Grammar;

/// All that the grammar's `mark` matches.
const MARKS: &str = ", ( ) { } [ ] ; # ! * -> -- - ++ + ?= ? :: := : || | /= / =:= =/= =< => == = << <- <= < >> >= > ... .. .";

#[derive(Clone)]
pub(crate) enum Kind {
    Atom(Symbol),
    Variable(Symbol),
    Number(Term),
    Character(char),
    String(Rc<str>),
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

    /// Makes `maybe` and `else` keywords, unless `text` has them in quotes.
    pub(crate) fn reserve_maybe(&mut self, text: &str) {
        match text.get(self.span.clone()) {
            Some("maybe") => self.kind = Kind::Mark("maybe"),
            Some("else") => self.kind = Kind::Mark("else"),
            _ => {}
        }
    }

    /// Another token in this one's place.
    pub(crate) fn replaced(&self, kind: Kind) -> Token {
        Token { kind, span: self.span.clone() }
    }
}

pub(crate) fn tokenize(text: &str) -> Vec<Token> {
    let pairs = Grammar::parse(Rule::tokens, text).into_iter().flatten();
    let token = |pair: Pair<'_, Rule>| {
        let span = pair.as_span().start()..pair.as_span().end();
        Token { kind: kind_of(pair), span }
    };
    pairs.filter(|pair| !matches!(pair.as_rule(), Rule::EOI | Rule::rest_of_line)).map(token).collect()
}

fn kind_of(pair: Pair<'_, Rule>) -> Kind {
    let text = pair.as_str();
    let bad_escape = Kind::Invalid("an escape that is no character");
    match pair.as_rule() {
        Rule::word => match RESERVED_WORDS.iter().find(|keyword| **keyword == text) {
            Some(keyword) => Kind::Mark(keyword),
            None => Kind::Atom(Symbol::new(text)),
        },
        Rule::variable => Kind::Variable(Symbol::new(text)),
        Rule::mark => Kind::Mark(MARKS.split(' ').find(|mark| *mark == text).unwrap_or_default()),
        Rule::full_stop => Kind::FullStop,
        rule @ (Rule::float | Rule::based | Rule::integer) => {
            number(rule, &text.replace('_', "")).map_or(Kind::Invalid("a malformed number"), Kind::Number)
        }
        Rule::string => unescaped(pair).map_or(bad_escape, |text| Kind::String(text.into())),
        Rule::quoted_atom => unescaped(pair).map_or(bad_escape, |text| Kind::Atom(Symbol::new(&text))),
        Rule::character => {
            unescaped(pair).and_then(|text| text.chars().next()).map_or(bad_escape, Kind::Character)
        }
        Rule::unclosed => Kind::Invalid("a quote that is never closed"),
        _ => Kind::Invalid("a character that Erlang does not use"),
    }
}

fn number(rule: Rule, text: &str) -> Option<Term> {
    if rule == Rule::float {
        return text.parse().ok().filter(|value: &f64| value.is_finite()).map(Term::float);
    }
    let (base, digits) = text.split_once('#').unwrap_or(("10", text));
    let base = base.parse().ok().filter(|base| (2..=36).contains(base))?;
    IBig::from_str_radix(digits, base).ok().map(Term::from)
}

fn unescaped(quoted: Pair<'_, Rule>) -> Option<String> {
    let mut text = String::new();
    for piece in quoted.into_inner() {
        match piece.as_str().strip_prefix('\\').filter(|_| piece.as_rule() == Rule::escape) {
            Some(escape) => text.push(escaped(escape)?),
            None => text.push_str(piece.as_str()),
        }
    }
    Some(text)
}

fn escaped(escape: &str) -> Option<char> {
    let mut rest = escape.chars();
    let code = match rest.next()? {
        '0'..='7' => u32::from_str_radix(escape, 8).ok()?,
        'x' => u32::from_str_radix(rest.as_str().trim_matches(['{', '}']), 16).ok()?,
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
            Kind::Mark(text) | Kind::Invalid(text) => out.write_str(text),
            Kind::FullStop => out.write_str("."),
        }
    }
}
