//! LFE's `~p`: strings and quotes as they are typed, and code indented by its first symbol.

use super::super::arguments::reserve_unfolded;
use super::super::chardata::utf8;
use super::lexical::{is_printable, leaf, quote_by_letters};
use super::outline::{Depth, Part, Shape, all_parts, less, parts};
use super::{Style, check_nesting};
use crate::machine::{Outcome, reserve};
use crate::term::{Map, Term, meter};

/// What `lfe_io:prettyprint1` gives for a term that starts at column `indent` of a line of `width`.
pub(crate) fn pretty_lfe(term: &Term, depth: Depth, indent: usize, width: usize) -> Outcome<String> {
    if depth < 0 {
        reserve_unfolded(term)?;
    }
    Room { indent, width, level: 0 }.term(term, depth)
}

/// The width of a line that is never broken.
const ENDLESS: usize = usize::MAX / 4;

/// Atoms stop this far short of the end of a line.
const RIGHT_MARGIN: usize = 10;

/// Where a term is printed.
#[derive(Clone, Copy)]
struct Room {
    indent: usize,
    width: usize,
    level: usize,
}

impl Room {
    fn indented(self, more: usize) -> Room {
        Room { indent: self.indent + more, ..self }
    }

    fn narrowed(self) -> Room {
        Room { width: self.width.saturating_sub(1), ..self }
    }

    fn new_line(self) -> String {
        format!("\n{}", " ".repeat(self.indent))
    }

    fn term(self, term: &Term, depth: Depth) -> Outcome<String> {
        check_nesting(self.level)?;
        let room = Room { level: self.level + 1, ..self };
        let text = match term {
            _ if depth == 0 => "...".to_owned(),
            Term::Nil(..) | Term::Pair(_) => room.list(term, depth)?,
            Term::Tuple(_) => room.tuple(term, depth)?,
            Term::Map(map) => room.indented(3).map(map, depth)?,
            _ => match term.as_bits().and_then(|bits| utf8(bits.as_binary()?)) {
                Some(text) if text.chars().all(is_printable) => format!("#{}", quote_by_letters(&text, '"')),
                _ => leaf(term, depth, Style::Lfe)?,
            },
        };
        meter::charge(4 + text.len() / 16);
        Ok(text)
    }

    /// A term on one line, unless it is plainly too long for this one.
    fn flat(self, term: &Term, depth: Depth) -> Outcome<Option<String>> {
        if depth < 0 && term.size() as usize > 2 * self.width {
            return Ok(None);
        }
        Room { indent: 0, width: ENDLESS, ..self }.term(term, depth).map(Some)
    }

    /// The parts of a list or tuple on one line, if they fit.
    fn one_line(self, term: &Term, depth: Depth) -> Outcome<Option<String>> {
        let (mut out, mut column) = (String::new(), self.indent);
        for (index, (part, left)) in parts(term, depth).enumerate() {
            let (separator, item) = match part {
                Part::Tail(tail) => (" . ", tail),
                Part::Item(item) | Part::Entry(item, _) => (if index == 0 { "" } else { " " }, item),
                Part::Dots => return Ok(Some(out + if index == 0 { "..." } else { " ..." })),
            };
            let Some(text) = self.flat(item, left)? else { return Ok(None) };
            column += separator.len() + text.chars().count();
            if column >= self.width {
                return Ok(None);
            }
            append(&mut out, &[separator, &text])?;
        }
        Ok(Some(out))
    }

    fn tuple(self, tuple: &Term, depth: Depth) -> Outcome<String> {
        let inside = self.indented(2);
        let items = match inside.narrowed().one_line(tuple, depth)? {
            Some(line) => line,
            None => inside.fill(all_parts(tuple), less(depth, 1), true)?,
        };
        Ok(format!("#({items})"))
    }

    fn list(self, list: &Term, depth: Depth) -> Outcome<String> {
        if let (Some(mark), Some([_, quoted])) = (quote_mark(list.head_name()), list.exactly()) {
            return Ok(mark.to_owned() + &self.indented(mark.len()).term(quoted, depth)?);
        }
        if let Some(text) = list.to_string_of_codes().filter(|text| !text.is_empty())
            && text.chars().all(is_printable)
        {
            return Ok(quote_by_letters(&text, '"'));
        }
        let inside = self.indented(1);
        let reaches = |least| depth < 0 || depth > least;
        let items = match (inside.narrowed().one_line(list, depth)?, Layout::of(list.head_name())) {
            (Some(line), _) => line,
            (_, Layout::Plain) => inside.narrowed().fill(all_parts(list), less(depth, 1), true)?,
            (_, Layout::Special(count)) if reaches(2) => self.special_form(list, count, depth)?,
            (_, Layout::Definition)
                if reaches(3) && matches!(list.leading(), Some(([_, Term::Symbol(..), _], _))) =>
            {
                self.definition(list, depth)?
            }
            _ => inside.fill(all_parts(list), less(depth, 1), true)?,
        };
        Ok(format!("({items})"))
    }

    /// A form whose first `count` operands follow its name, with the others below as a body.
    fn special_form(self, form: &Term, count: usize, depth: Depth) -> Outcome<String> {
        let name = form.head_name();
        let operands = form.items().skip(1).take(count).map(Part::Item);
        let first = self.indented(name.chars().count() + 2).fill(operands, less(depth, 1), true)?;
        let body = self.indented(2).fill(rest_of(form, count + 1), less(depth, 2), false)?;
        Ok(format!("{name} {first}{body}"))
    }

    /// A `defun` or `defmacro`. A list of plain parameters stays beside the name.
    fn definition(self, form: &Term, depth: Depth) -> Outcome<String> {
        let mut head = format!("{} {}", form.head_name(), form.skip(1).head_name());
        let mut used = 2;
        if let Some(parameters) = form.nth(2).filter(|list| is_symbol_list(list)) {
            let room = self.indented(head.chars().count() + 2);
            head = format!("{head} {}", room.term(parameters, less(depth, 2))?);
            used = 3;
        }
        Ok(head + &self.indented(2).fill(rest_of(form, used), less(depth, used), false)?)
    }

    /// Atoms fill lines, and anything else has a line of its own. Unless `starts_here`, so has the first.
    fn fill<'a>(
        self,
        parts: impl Iterator<Item = Part<'a>>,
        depth: Depth,
        starts_here: bool,
    ) -> Outcome<String> {
        let (mut out, mut column) = (String::new(), self.width);
        for (index, part) in parts.enumerate() {
            let is_first = starts_here && index == 0;
            let depth = less(depth, index.saturating_sub(usize::from(starts_here)));
            let (item, before_break, gap) = match part {
                Part::Tail(tail) if depth != 0 => (tail, " .", " . "),
                Part::Item(item) if depth != 0 => (item, "", " "),
                _ => return Ok(out + if is_first { "..." } else { " ..." }),
            };
            let text = self.term(item, depth)?;
            let is_atomic = item.is_nil() || (Shape::of(item).is_none() && item.as_bits().is_none());
            let length = text.chars().count();
            let start = if is_first { self.indent } else { column + gap.len() };
            let joins = is_atomic && start + length + RIGHT_MARGIN <= self.width;
            match (is_first, joins) {
                (true, _) => out = text,
                (false, true) => append(&mut out, &[gap, &text])?,
                (false, false) => append(&mut out, &[before_break, &self.new_line(), &text])?,
            }
            column = match joins {
                true => start + length,
                false if is_atomic && !is_first => self.indent + length,
                false => self.width,
            };
        }
        Ok(out)
    }

    /// A map, or a struct, whose name stands first.
    fn map(self, map: &Map, depth: Depth) -> Outcome<String> {
        let marker = atom!("__struct__");
        let name = map.get(&marker).filter(|name| name.as_symbol().is_some());
        let (room, mut out) = match name {
            Some(name) => (self, format!("#S({}", leaf(name, depth, Style::Lfe)?)),
            None => (self.narrowed(), "#M(".to_owned()),
        };
        let mut column = room.indent + out.chars().count() - "#M(".len();
        let mut count = usize::from(name.is_some());
        for (key, value) in map.iter().filter(|(key, _)| name.is_none() || **key != marker) {
            if less(depth, count) == 0 {
                break;
            }
            column = room.entry([key, value], less(depth, count), (count > 0).then_some(column), &mut out)?;
            count += 1;
        }
        Ok(out + if less(depth, count) == 0 { " ...)" } else { ")" })
    }

    /// Adds a key and its value after an entry that ended at `previous`. Gives the column after them.
    fn entry(
        self,
        sides: [&Term; 2],
        depth: Depth,
        previous: Option<usize>,
        out: &mut String,
    ) -> Outcome<usize> {
        let fits = |column: usize, length: usize| column + length + RIGHT_MARGIN < self.width;
        let [key, value] = [self.flat(sides[0], depth)?, self.flat(sides[1], depth)?];
        let length = |text: &Option<String>| text.as_ref().map_or(self.width, |text| text.chars().count());
        let together = length(&key) + length(&value);
        let start = match previous {
            Some(column) if fits(column + 1, together) => {
                out.push(' ');
                column + 1
            }
            Some(_) => {
                *out += &self.new_line();
                self.indent
            }
            None => self.indent,
        };
        let side = |flat: Option<String>, term, room: Room| match flat {
            Some(text) if fits(self.indent, text.chars().count()) => Ok(text),
            _ => room.term(term, depth),
        };
        let (key, value) = (side(key, sides[0], self)?, side(value, sides[1], self.indented(2))?);
        if fits(start, together) {
            append(out, &[&key, " ", &value])?;
            return Ok(start + together + 1);
        }
        append(out, &[&key, &self.indented(2).new_line(), &value])?;
        Ok(self.width)
    }
}

fn append(out: &mut String, texts: &[&str]) -> Outcome<()> {
    out.extend(texts.iter().copied());
    reserve(out.len(), 8)
}

fn rest_of(form: &Term, used: usize) -> impl Iterator<Item = Part<'_>> {
    let rest = form.skip(used);
    let is_tail = !rest.is_pair() && !rest.is_nil();
    is_tail
        .then_some(Part::Tail(rest))
        .into_iter()
        .chain((!is_tail).then(|| all_parts(rest)).into_iter().flatten())
}

pub(crate) fn is_symbol_list(list: &Term) -> bool {
    list.length().is_some() && list.items().all(|item| item.as_symbol().is_some())
}

fn quote_mark(name: &str) -> Option<&'static str> {
    Some(match name {
        "quote" => "'",
        "backquote" => "`",
        "comma" => ",",
        "comma-at" => ",@",
        _ => return None,
    })
}

/// How a form that needs several lines is indented.
enum Layout {
    Plain,
    /// This many operands stand beside the name.
    Special(usize),
    Definition,
}

impl Layout {
    fn of(name: &str) -> Layout {
        match name {
            "defun" | "defmacro" => Layout::Definition,
            "cond" => Layout::Special(999),
            "call" | ":" | "do" => Layout::Special(2),
            "begin" | "catch" | "eval-when-compile" | "extend-module" | "macro" | "match-lambda"
            | "match-spec" | "maybe" | "prog1" | "prog2" | "progn" | "receive" | "syntax-rules" => {
                Layout::Special(0)
            }
            "bc"
            | "binary-comp"
            | "case"
            | "define"
            | "define-function"
            | "define-function-spec"
            | "define-macro"
            | "define-module"
            | "define-opaque-type"
            | "define-record"
            | "define-syntax"
            | "define-type"
            | "defmodule"
            | "defrecord"
            | "defsyntax"
            | "deftest"
            | "flet"
            | "flet*"
            | "fletrec"
            | "funcall"
            | "if"
            | "lambda"
            | "lc"
            | "let"
            | "let*"
            | "let-function"
            | "let-macro"
            | "let-syntax"
            | "letrec-function"
            | "list-comp"
            | "macrolet"
            | "syntaxlet"
            | "try" => Layout::Special(1),
            _ => Layout::Plain,
        }
    }
}
