//! How LFE is written.

mod indentation;

use crate::dialect::erlang::format::lexical::object_text;
use crate::dialect::erlang::syntax::quotation::quoted_text;
use crate::dialect::erlang::syntax::spelling::ESCAPES;
use crate::syntax::escape::{
    character_of_hex, excerpt, is_control, needs_quoting, split_hex_escape, unquote, write_hex_escape,
};
use crate::syntax::{Bracket, Holds, Notation, Prefix, Rule, Style, float_text, inert, read_integer};
use crate::term::{Bits, Origin, Rewrite, Term};

/// For writing. To read `#.` and `#B(...)` takes the whole language, so `Dialect::notation` adds those.
pub(super) static NOTATION: Notation = Notation {
    tokens: Rule::lfe,
    brackets: &[Bracket::PARENTHESES, Bracket::SQUARE, Bracket::HASH, MAP],
    prefixes: &QUOTES,
    has_dotted_pairs: true,
    strings_are_lists: true,
    read_atom,
    write_atom,
    abbreviate,
    form_of: indentation::form_of,
    suffixes: &["..."],
};

pub(super) const MAP: Bracket = Bracket { open: "#M(", close: ")", holds: Holds::Map };

pub(super) const QUOTES: [(&str, Prefix); 4] = [
    ("'", Prefix::Abbreviates("quote")),
    (",", Prefix::Abbreviates("comma")),
    ("`", Prefix::Abbreviates("backquote")),
    (",@", Prefix::Abbreviates("comma-at")),
];

/// A term as it reads in a message.
pub(super) fn shown(term: &Term) -> String {
    crate::syntax::show_within(term, &NOTATION, 200)
}

fn read_atom(token: &str, origin: Origin) -> Result<Term, String> {
    match token.as_bytes().first() {
        Some(b'"') => Ok(Term::string_from(&read_string(token)?, origin)),
        Some(b'|') => Ok(Term::symbol(&unquote(token, read_escape)?)),
        Some(b'#') => read_hash(token, origin),
        _ => Ok(read_number(token).unwrap_or_else(|| Term::symbol(token))),
    }
}

/// A float has digits on both sides of its point.
fn read_number(token: &str) -> Option<Term> {
    let unsigned = token.strip_prefix(['+', '-']).unwrap_or(token);
    let starts_with_digit = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
    if !starts_with_digit(unsigned) {
        return None;
    }
    match unsigned.split_once('.') {
        None => read_integer(token, 10),
        Some((_, fraction)) if starts_with_digit(fraction) => {
            token.parse().ok().filter(|value: &f64| value.is_finite()).map(Term::float)
        }
        Some(_) => None,
    }
}

fn read_string(token: &str) -> Result<String, String> {
    let Some(inside) = token.strip_prefix("\"\"\"").and_then(|rest| rest.strip_suffix("\"\"\"")) else {
        return unquote(token, read_escape);
    };
    let mut lines = inside.split('\n');
    if lines.next().is_some_and(|first| !first.trim().is_empty()) {
        return Err("the text of a triple-quoted string starts on the line after its `\"\"\"`".into());
    }
    let indent = lines.next_back().unwrap_or_default();
    let lines: Option<Vec<&str>> =
        lines.map(|line| line.strip_prefix(indent).or(line.trim().is_empty().then_some(""))).collect();
    let lines = lines.ok_or("a line of this string is indented less than its closing `\"\"\"`")?;
    Ok(lines.join("\n"))
}

fn read_escape(text: &str) -> Result<(Option<char>, &str), String> {
    if let Some((digits, rest)) = split_hex_escape(text) {
        return Ok((Some(character_of_hex(digits)?), rest));
    }
    let mut rest = text.chars();
    Ok((rest.next().map(|letter| ESCAPES.character_of(letter).unwrap_or(letter)), rest.as_str()))
}

fn read_hash(token: &str, origin: Origin) -> Result<Term, String> {
    let body = &token[1..];
    let mut rest = body.chars();
    let (radix, digits) = match rest.next().map(|first| first.to_ascii_lowercase()) {
        Some('"') => return Ok(Bits::from_bytes(read_string(body)?).into()),
        Some('\'') => return read_function(rest.as_str(), origin),
        Some('\\') => {
            let character = match split_hex_escape(rest.as_str()) {
                Some((digits, _)) => character_of_hex(digits)?,
                None => rest.next().ok_or("nothing follows this `#\\`")?,
            };
            return Ok(Term::int(u32::from(character).into()));
        }
        Some('b' | '*') => (2, rest.as_str()),
        Some('o') => (8, rest.as_str()),
        Some('d') => (10, rest.as_str()),
        Some('x') => (16, rest.as_str()),
        _ if matches!(body, "t" | "f" | "true" | "false") => {
            return Err(format!("`{token}` is not LFE; if this is Scheme, add `--dialect scheme`"));
        }
        _ => body
            .split_once(['r', 'R'])
            .and_then(|(radix, digits)| Some((radix.parse().ok()?, digits)))
            .ok_or_else(|| format!("{} is no syntax of LFE", excerpt(token)))?,
    };
    read_integer(digits, radix).ok_or_else(|| match radix {
        2..=36 => format!("{} is not a number in base {radix}", excerpt(token)),
        _ => format!("a number's base is from 2 to 36, not {radix}"),
    })
}

/// What follows `#'`.
fn read_function(text: &str, origin: Origin) -> Result<Term, String> {
    let (name, arity) = text
        .rsplit_once('/')
        .and_then(|(name, arity)| Some((name, read_integer(arity, 10)?)))
        .ok_or("a function is written `#'name/arity` or `#'module:name/arity`")?;
    let form = match name.split_once(':').filter(|_| name != "=:=") {
        Some((module, name)) => list![atom!("function"), Term::symbol(module), Term::symbol(name), arity],
        None => list![atom!("function"), Term::symbol(name), arity],
    };
    Ok(form.rewrite(|_| Rewrite::Enter(origin)))
}

fn write_atom(term: &Term, style: Style, out: &mut String) {
    let by_number = if style == Style::Show { write_hex_escape } else { |c, out: &mut String| out.push(c) };
    match term {
        Term::Symbol(symbol, _) if is_bare(&symbol.name(), style) => out.push_str(&symbol.name()),
        Term::Symbol(symbol, _) => ESCAPES.quote(&symbol.name(), '|', by_number, out),
        Term::Text(text, _) => ESCAPES.quote(text, '"', by_number, out),
        Term::Float(value, _) => out.push_str(&float_text::erlang(*value)),
        Term::Bits(bits, _) => match text_of(bits).filter(|_| style == Style::Show) {
            Some(text) => {
                out.push('#');
                ESCAPES.quote(text, '"', by_number, out);
            }
            None => write_bits(bits, out),
        },
        Term::Pid(number) => out.push_str(&format!("#Pid<0.{number}.0>")),
        Term::Reference(number) => out.push_str(&format!("#Ref<0.0.0.{number}>")),
        Term::Object(object) => out.push_str(&object_text(&***object)),
        _ => out.push_str("()"),
    }
}

/// Whether a symbol needs no bars.
fn is_bare(name: &str, style: Style) -> bool {
    let is_letter = |c: char| match c {
        '(' | ')' | '[' | ']' | '{' | '}' | '"' | ';' => false,
        '!'..='~' => true,
        _ => c > '\u{a0}' && !needs_quoting(c),
    };
    // LFE's own writer leaves `.a` bare, though its reader splits it.
    let is_split = style == Style::Show && name.starts_with('.') && !name.starts_with("..");
    !matches!(name, "" | ".")
        && !is_split
        && !name.starts_with(['#', '|', '`', '\'', ','])
        && name.chars().all(is_letter)
        && read_number(name).is_none()
}

fn text_of(bits: &Bits) -> Option<&str> {
    let text = str::from_utf8(bits.as_binary()?).ok()?;
    let is_printable = |c| !is_control(c) || matches!(c, '\n' | '\t' | '\r' | '\u{1b}');
    text.chars().all(is_printable).then_some(text)
}

fn write_bits(bits: &Bits, out: &mut String) {
    out.push_str("#B(");
    for (index, byte) in bits.bytes().iter().enumerate() {
        if index > 0 {
            out.push(' ');
        }
        out.push_str(&match bits.bit_length() - index * 8 {
            size @ ..8 => format!("({} (size {size}))", byte >> (8 - size)),
            _ => byte.to_string(),
        });
    }
    out.push(')');
}

fn abbreviate(form: &Term) -> Option<String> {
    if let Some(erlang) = quoted_text(form) {
        return Some(inert(erlang).to_string());
    }
    let operands = form.operands_of("function")?;
    let name = |term: &Term| term.as_name().filter(|name| is_bare(name, Style::Show) && !name.contains(':'));
    if let Some([function, arity]) = operands.exactly() {
        return Some(format!("#'{}/{}", name(function)?, arity.as_count()?));
    }
    let [module, function, arity] = operands.exactly()?;
    let token = format!("#'{}:{}/{}", name(module)?, name(function)?, arity.as_count()?);
    (!token.starts_with("#'=:=/")).then_some(token)
}
