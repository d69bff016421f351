//! Format strings: reading each `~` directive and filling its field.

use std::iter::{Peekable, repeat_n};
use std::str::Chars;

use unicode_segmentation::UnicodeSegmentation;

use super::super::arguments::{OrRaise, badarg, require};
use super::super::chardata;
use super::super::erlang::numerals::{integer_text, radix};
use super::super::limits::reserve_unfolded;
use super::outline::{Depth, WHOLE};
use super::{Style, erlang_pretty, flat, float, lfe_pretty};
use crate::machine::{Outcome, reserve};
use crate::term::{Items, Term, meter};

pub(super) fn fill(format: &Term, arguments: &Term, style: Style) -> Outcome<String> {
    let format = format_text(format, style)?;
    let mut input = Input { format: format.chars().peekable(), arguments: arguments.items() };
    let mut out = String::new();
    let (mut column, mut counted) = (0, 0);
    while let Some(c) = input.format.next() {
        if c == '~' {
            let directive = input.directive(style).or_badarg()?;
            if matches!(directive.control, 'p' | 'P') {
                (column, counted) = (column_after(column, &out[counted..]), out.len());
            }
            let text = directive.render(&mut input, column)?;
            reserve(out.len() + text.len(), 8)?;
            meter::charge(text.len());
            out += &text;
        } else {
            out.push(c);
        }
    }
    require(input.arguments.rest().is_nil())?;
    Ok(out)
}

/// Directives count only at the top of a list, so the tildes in nested text are doubled.
fn format_text(format: &Term, style: Style) -> Outcome<String> {
    match format {
        Term::Symbol(name, _) if style != Style::Lfe => Ok(name.to_string()),
        Term::Bits(..) => chardata::latin1_text(format),
        _ => {
            require(format.length().is_some())?;
            reserve_unfolded(format)?;
            format.items().try_fold(String::new(), |mut text, item| {
                match item.as_code_point() {
                    Some(c) => text.push(c),
                    None => text += &chardata::text(item)?.replace('~', "~~"),
                }
                reserve(text.len(), 8).map(|()| text)
            })
        }
    }
}

/// What is left of the format and of its arguments.
struct Input<'a> {
    format: Peekable<Chars<'a>>,
    arguments: Items<'a>,
}

/// `~Width.Precision.PadModifiersControl`.
struct Directive {
    control: char,
    width: Option<usize>,
    left: bool,
    precision: Option<usize>,
    pad: char,
    style: Style,
    /// Whether `~p` shows printable lists as strings.
    strings: bool,
}

impl<'a> Input<'a> {
    fn argument(&mut self) -> Outcome<&'a Term> {
        self.arguments.next().or_badarg()
    }

    fn skip(&mut self, expected: char) -> bool {
        self.format.next_if_eq(&expected).is_some()
    }

    /// The outer `None` is an error, and the inner one a number left out.
    fn number(&mut self) -> Option<Option<i64>> {
        if self.skip('*') {
            return self.arguments.next()?.as_int().map(Some);
        }
        let digits = std::iter::from_fn(|| self.format.next_if(char::is_ascii_digit)?.to_digit(10));
        Some(digits.map(i64::from).reduce(|number, digit| number.saturating_mul(10).saturating_add(digit)))
    }

    fn directive(&mut self, mut style: Style) -> Option<Directive> {
        let width = if self.skip('-') { Some(self.number()??.checked_neg()?) } else { self.number()? };
        let precision = if self.skip('.') { self.number()? } else { None };
        let pad = match self.skip('.').then(|| self.format.next()) {
            None => ' ',
            Some(Some('*')) => self.arguments.next()?.as_code_point()?,
            Some(pad) => pad?,
        };
        let mut strings = true;
        while let Some(modifier) = self.format.next_if(|c| style != Style::Lfe && matches!(c, 't' | 'l')) {
            match modifier {
                't' => style = Style::Erlang { unicode: true },
                _ => strings = false,
            }
        }
        Some(Directive {
            control: self.format.next()?,
            width: width.map(|width| width.unsigned_abs() as usize),
            left: width.is_some_and(|width| width < 0),
            precision: precision.map(usize::try_from).transpose().ok()?,
            pad,
            style,
            strings,
        })
    }
}

impl Directive {
    /// The text of this directive. Only `~p` needs the column, counted from 0.
    fn render(&self, input: &mut Input<'_>, column: usize) -> Outcome<String> {
        if !matches!(self.control, 'p' | 'P') {
            reserve(self.width.max(self.precision).unwrap_or(0), 64)?;
        }
        match self.control {
            '~' => self.repeated('~'),
            'n' if self.left && self.style != Style::Lfe => Err(badarg()),
            'n' => Ok("\n".repeat(self.width.unwrap_or(1))),
            'i' => input.argument().map(|_| String::new()),
            'c' => self.character(input.argument()?),
            's' => self.string(self.text_of(input.argument()?)?),
            'e' | 'f' | 'g' => self.float(input.argument()?),
            'b' | 'B' | 'x' | 'X' | '+' | '#' => self.integer(input),
            'w' | 'W' | 'p' | 'P' => {
                let term = input.argument()?;
                let limited = self.control.is_ascii_uppercase();
                let depth = if limited { input.argument()?.as_int().or_badarg()? } else { WHOLE };
                match self.control {
                    'w' | 'W' => Ok(self.field(flat::write(term, depth, self.style)?, self.precision)),
                    _ => self.pretty(term, depth, column),
                }
            }
            _ => Err(badarg()),
        }
    }

    /// Where each unit of width starts. Erlang counts grapheme clusters in text beyond Latin-1.
    fn starts<'a>(&self, text: &'a str) -> Box<dyn Iterator<Item = usize> + 'a> {
        if self.style != Style::Lfe && text.chars().any(|c| c > 'ÿ') {
            Box::new(text.grapheme_indices(true).map(|(start, _)| start))
        } else {
            Box::new(text.char_indices().map(|(start, _)| start))
        }
    }

    fn truncated(&self, mut text: String, length: Option<usize>) -> String {
        let end = length.and_then(|length| self.starts(&text).nth(length));
        text.truncate(end.unwrap_or(text.len()));
        text
    }

    /// Pads text to the field's width, on the side that the width's sign says.
    fn adjusted(&self, text: String) -> String {
        let missing = self.width.unwrap_or(0).saturating_sub(self.starts(&text).count());
        let padding: String = repeat_n(self.pad, missing).collect();
        if self.left { text + &padding } else { padding + &text }
    }

    /// Fits a term's text to its field. What is too long becomes stars, or is cut by LFE's precision.
    fn field(&self, text: String, precision: Option<usize>) -> String {
        let (text, room) = match self.style {
            Style::Lfe => (self.truncated(text, precision), self.width),
            Style::Erlang { .. } => (text, self.width.into_iter().chain(precision).min()),
        };
        match room {
            None => text,
            Some(room) if self.starts(&text).count() > room => self.adjusted("*".repeat(room)),
            Some(room) => Directive { width: self.width.or(Some(room)), ..*self }.adjusted(text),
        }
    }

    fn repeated(&self, c: char) -> Outcome<String> {
        let count = self.precision.or(self.width).unwrap_or(1);
        require(self.width.is_none_or(|width| width >= count))?;
        Ok(Directive { style: Style::Lfe, ..*self }.adjusted(repeat_n(c, count).collect()))
    }

    fn character(&self, code: &Term) -> Outcome<String> {
        let mask = if self.style == (Style::Erlang { unicode: false }) { 0xff } else { -1 };
        self.repeated(code.as_int().and_then(|code| chardata::code_point(code & mask)).or_badarg()?)
    }

    fn text_of(&self, term: &Term) -> Outcome<String> {
        match (term.as_name().as_deref(), self.style) {
            (Some(name), Style::Erlang { unicode: false }) => {
                chardata::to_latin1(name).map(|_| name.to_owned()).or_badarg()
            }
            (Some(name), _) => Ok(name.to_owned()),
            (None, Style::Lfe) => chardata::text(term),
            (None, Style::Erlang { unicode: false }) => chardata::latin1_text(term),
            (None, Style::Erlang { unicode: true }) => chardata::text_with(term, |bytes| {
                chardata::utf8(bytes).or_else(|| Some(chardata::latin1(bytes)))
            }),
        }
    }

    fn string(&self, text: String) -> Outcome<String> {
        let mut text = self.truncated(self.truncated(text, self.precision), self.width);
        if let (Some(precision), Style::Erlang { .. }) = (self.precision, self.style) {
            require(self.width.is_none_or(|width| width >= precision))?;
            if self.width != Some(precision) {
                let missing = precision.saturating_sub(self.starts(&text).count());
                text.extend(repeat_n(self.pad, missing));
            }
        }
        Ok(self.adjusted(text))
    }

    fn float(&self, number: &Term) -> Outcome<String> {
        let Term::Float(value, _) = *number else { return Err(badarg()) };
        let digits = match (self.control, self.precision.unwrap_or(6)) {
            ('e', precision @ 2..) => float::exponential(value.abs(), precision),
            ('f', precision @ 1..) => float::fixed(value.abs(), precision),
            ('g', precision @ 1..) => float::general(value.abs(), precision),
            _ => return Err(badarg()),
        };
        let lfe = self.style == Style::Lfe;
        let negative = if lfe { value < 0.0 } else { value.is_sign_negative() };
        Ok(self.field(if negative { format!("-{digits}") } else { digits }, self.width))
    }

    fn integer(&self, input: &mut Input<'_>) -> Outcome<String> {
        let base = radix(self.precision.unwrap_or(10) as i64)?;
        let in_case = |text: String| match self.control {
            'b' | 'x' | '+' => text.to_ascii_lowercase(),
            _ => text,
        };
        let mut text = in_case(integer_text(input.argument()?, base)?);
        let prefix = match (self.control, self.style, base) {
            ('b' | 'B', ..) => String::new(),
            ('x' | 'X', ..) => Directive { style: Style::Lfe, ..*self }.text_of(input.argument()?)?,
            (_, Style::Erlang { .. }, _) => format!("{base}#"),
            (_, Style::Lfe, 2) => in_case("#B".into()),
            (_, Style::Lfe, 8) => in_case("#O".into()),
            (_, Style::Lfe, 10) => in_case("#D".into()),
            (_, Style::Lfe, 16) => in_case("#X".into()),
            (_, Style::Lfe, _) => in_case(format!("#{base}R")),
        };
        text.insert_str(usize::from(text.starts_with('-')), &prefix);
        Ok(self.field(text, None))
    }

    /// For `~p` the width is that of a line, and the precision the column where the term starts.
    fn pretty(&self, term: &Term, depth: Depth, column: usize) -> Outcome<String> {
        require(!self.left)?;
        reserve(self.precision.unwrap_or(0), 64)?;
        let width = self.width.unwrap_or(80).min(u32::MAX as usize);
        match self.style {
            Style::Lfe => lfe_pretty::pretty_lfe(term, depth, self.precision.unwrap_or(column), width),
            Style::Erlang { unicode } => {
                let column = self.precision.unwrap_or(column + 1).max(1);
                erlang_pretty::Options { unicode, strings: self.strings }.print(term, depth, column, width)
            }
        }
    }
}

/// The column, from 0, where a text that starts at `column` ends.
fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, c| match c {
        '\n' => 0,
        '\t' => (column + 8) / 8 * 8,
        _ => column + 1,
    })
}
