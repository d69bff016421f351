//! Format strings: reading each `~` directive and filling its field.

use std::iter::{Peekable, repeat_n};
use std::str::Chars;

use unicode_segmentation::UnicodeSegmentation;

use super::outline::{Depth, WHOLE};
use super::{flat, float, pretty};
use crate::dialect::erlang::values::arguments::{OrRaise, badarg, require};
use crate::dialect::erlang::values::chardata;
use crate::dialect::erlang::values::limits::reserve_unfolded;
use crate::dialect::erlang::values::numbers::{integer_text, radix};
use crate::machine::{Outcome, reserve};
use crate::term::{Items, Term, meter};

/// Makes the text of a directive from the arguments that are left. Only `~p` needs the column, counted from 0.
type Render = fn(&Directive, &mut Items<'_>, usize) -> Outcome<String>;

pub(crate) fn fill(format: &Term, arguments: &Term, render: Render) -> Outcome<String> {
    let format = format_text(format)?;
    let mut input = Input { format: format.chars().peekable(), arguments: arguments.items() };
    let mut out = String::new();
    let (mut column, mut counted) = (0, 0);
    while let Some(c) = input.format.next() {
        if c == '~' {
            let directive = input.directive().or_badarg()?;
            if matches!(directive.control, 'p' | 'P') {
                (column, counted) = (column_after(column, &out[counted..]), out.len());
            }
            let text = render(&directive, &mut input.arguments, column)?;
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
fn format_text(format: &Term) -> Outcome<String> {
    match format {
        Term::Symbol(name, _) => Ok(name.to_string()),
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
#[derive(Clone, Copy)]
pub(crate) struct Directive {
    pub(crate) control: char,
    pub(crate) width: Option<usize>,
    pub(crate) left: bool,
    pub(crate) precision: Option<usize>,
    pub(crate) pad: char,
    /// Without it, characters above 255 are escaped or refused.
    pub(crate) unicode: bool,
    /// Whether `~p` shows printable lists as strings.
    pub(crate) strings: bool,
    /// Whether a width counts grapheme clusters in text beyond Latin-1.
    pub(crate) counts_graphemes: bool,
}

impl Input<'_> {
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

    fn directive(&mut self) -> Option<Directive> {
        let width = if self.skip('-') { Some(self.number()??.checked_neg()?) } else { self.number()? };
        let precision = if self.skip('.') { self.number()? } else { None };
        let pad = match self.skip('.').then(|| self.format.next()) {
            None => ' ',
            Some(Some('*')) => self.arguments.next()?.as_code_point()?,
            Some(pad) => pad?,
        };
        let (mut unicode, mut strings) = (false, true);
        while let Some(modifier) = self.format.next_if(|c| matches!(c, 't' | 'l')) {
            match modifier {
                't' => unicode = true,
                _ => strings = false,
            }
        }
        Some(Directive {
            control: self.format.next()?,
            width: width.map(|width| width.unsigned_abs() as usize),
            left: width.is_some_and(|width| width < 0),
            precision: precision.map(usize::try_from).transpose().ok()?,
            pad,
            unicode,
            counts_graphemes: true,
            strings,
        })
    }
}

impl Directive {
    pub(crate) fn render(&self, arguments: &mut Items<'_>, column: usize) -> Outcome<String> {
        self.reserve()?;
        match self.control {
            '~' => self.repeated('~'),
            'n' => require(!self.left).map(|()| "\n".repeat(self.width.unwrap_or(1))),
            'i' => arguments.next().map(|_| String::new()).or_badarg(),
            'c' => self.character(arguments.next().or_badarg()?),
            's' => self.string(self.text_of(arguments.next().or_badarg()?)?),
            'e' | 'f' | 'g' => Ok(self.field(self.float(arguments, f64::is_sign_negative)?, self.width)),
            'b' | 'B' | 'x' | 'X' | '+' | '#' => self.integer(arguments, |base| format!("{base}#")),
            'w' | 'W' => {
                let (term, depth) = self.term(arguments)?;
                Ok(self.field(flat::write(term, depth, self.unicode)?, self.precision))
            }
            'p' | 'P' => {
                let ((term, depth), width) = (self.term(arguments)?, self.line_width()?);
                let options = pretty::Options { unicode: self.unicode, strings: self.strings };
                options.print(term, depth, self.precision.unwrap_or(column + 1).max(1), width)
            }
            _ => Err(badarg()),
        }
    }

    /// Refuses a field that is too wide to fill. For `~p` the precision is the column where the term starts.
    pub(crate) fn reserve(&self) -> Outcome<()> {
        let width = self.width.filter(|_| !matches!(self.control, 'p' | 'P'));
        reserve(width.max(self.precision).unwrap_or(0), 64)
    }

    /// For `~p` the width is that of a line.
    pub(crate) fn line_width(&self) -> Outcome<usize> {
        require(!self.left).map(|()| self.width.unwrap_or(80).min(u32::MAX as usize))
    }

    /// The term for `~w` or `~p`, and the depth that follows it for `~W` or `~P`.
    pub(crate) fn term<'a>(&self, arguments: &mut Items<'a>) -> Outcome<(&'a Term, Depth)> {
        let term = arguments.next().or_badarg()?;
        let is_limited = self.control.is_ascii_uppercase();
        Ok((term, if is_limited { arguments.next().and_then(Term::as_int).or_badarg()? } else { WHOLE }))
    }

    /// Where each unit of width starts.
    fn starts<'a>(&self, text: &'a str) -> Box<dyn Iterator<Item = usize> + 'a> {
        if self.counts_graphemes && text.chars().any(|c| c > 'ÿ') {
            Box::new(text.grapheme_indices(true).map(|(start, _)| start))
        } else {
            Box::new(text.char_indices().map(|(start, _)| start))
        }
    }

    pub(crate) fn truncated(&self, mut text: String, length: Option<usize>) -> String {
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

    /// Fits a term's text to its field. What is too long becomes stars.
    pub(crate) fn field(&self, text: String, precision: Option<usize>) -> String {
        match self.width.into_iter().chain(precision).min() {
            None => text,
            Some(room) if self.starts(&text).count() > room => self.adjusted("*".repeat(room)),
            Some(room) => Directive { width: self.width.or(Some(room)), ..*self }.adjusted(text),
        }
    }

    fn repeated(&self, c: char) -> Outcome<String> {
        let count = self.precision.or(self.width).unwrap_or(1);
        require(self.width.is_none_or(|width| width >= count))?;
        Ok(Directive { counts_graphemes: false, ..*self }.adjusted(repeat_n(c, count).collect()))
    }

    fn character(&self, code: &Term) -> Outcome<String> {
        let mask = if self.unicode { -1 } else { 0xff };
        self.repeated(code.as_int().and_then(|code| chardata::code_point(code & mask)).or_badarg()?)
    }

    fn text_of(&self, term: &Term) -> Outcome<String> {
        match (term.as_name(), self.unicode) {
            (Some(name), false) => chardata::to_latin1(&name).map(|_| name.to_string()).or_badarg(),
            (Some(name), true) => Ok(name.to_string()),
            (None, false) => chardata::latin1_text(term),
            (None, true) => chardata::text_with(term, |bytes| {
                chardata::utf8(bytes).or_else(|| Some(chardata::latin1(bytes)))
            }),
        }
    }

    fn string(&self, text: String) -> Outcome<String> {
        let mut text = self.truncated(self.truncated(text, self.precision), self.width);
        if let Some(precision) = self.precision.filter(|precision| self.width != Some(*precision)) {
            require(self.width.is_none_or(|width| width >= precision))?;
            let missing = precision.saturating_sub(self.starts(&text).count());
            text.extend(repeat_n(self.pad, missing));
        }
        Ok(self.adjusted(text))
    }

    pub(crate) fn float(&self, arguments: &mut Items<'_>, has_sign: fn(f64) -> bool) -> Outcome<String> {
        let Some(&Term::Float(value, _)) = arguments.next() else { return Err(badarg()) };
        let digits = match (self.control, self.precision.unwrap_or(6)) {
            ('e', precision @ 2..) => float::exponential(value.abs(), precision),
            ('f', precision @ 1..) => float::fixed(value.abs(), precision),
            ('g', precision @ 1..) => float::general(value.abs(), precision),
            _ => return Err(badarg()),
        };
        Ok(if has_sign(value) { format!("-{digits}") } else { digits })
    }

    /// `base_prefix` is what `~#` writes before the digits.
    pub(crate) fn integer(
        &self,
        arguments: &mut Items<'_>,
        base_prefix: fn(u32) -> String,
    ) -> Outcome<String> {
        let base = radix(self.precision.unwrap_or(10) as i64)?;
        let in_case = |text: String| match self.control {
            'b' | 'x' | '+' => text.to_ascii_lowercase(),
            _ => text,
        };
        let mut text = in_case(integer_text(arguments.next().or_badarg()?, base)?);
        let prefix = match self.control {
            'b' | 'B' => String::new(),
            'x' | 'X' => chardata::atom_or_text(arguments.next().or_badarg()?)?,
            _ => in_case(base_prefix(base)),
        };
        text.insert_str(usize::from(text.starts_with('-')), &prefix);
        Ok(self.field(text, None))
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
