//! LFE's `~p`: strings and quotes as they are typed, and code indented by its first symbol.

use super::leaf;
use crate::dialect::erlang::format::lexical::is_printable;
use crate::dialect::erlang::format::outline::{Depth, Part, Shape, all_parts, less, parts};
use crate::dialect::erlang::format::page::Page;
use crate::dialect::erlang::syntax::spelling::quote_by_letters;
use crate::dialect::erlang::values::limits::reserve_unfolded;
use crate::machine::{Outcome, reserve};
use crate::term::{Map, Term};

/// What `lfe_io:prettyprint1` gives for a term that starts at column `indent` of a line of `width`.
/// A term whose layout the page refuses comes on one line.
pub(crate) fn pretty_lfe(term: &Term, depth: Depth, indent: usize, width: usize) -> Outcome<String> {
    if depth < 0 {
        reserve_unfolded(term)?;
    }
    let first = (Room { indent, width }, term, depth);
    Page::write(first, usize::MAX, |page, (room, term, depth)| room.term(page, term, depth))
        .or_else(|_| flat(term, depth, usize::MAX))
}

/// Atoms stop this far short of the end of a line.
const RIGHT_MARGIN: usize = 10;

type TermPage<'a> = Page<(Room, &'a Term, Depth)>;

/// The text of a term that is never broken.
fn word(term: &Term, depth: Depth) -> Outcome<Option<String>> {
    let is_text = |text: &str| text.chars().all(is_printable);
    Ok(match term {
        _ if depth == 0 => Some("...".to_owned()),
        Term::Nil(..) => Some("()".to_owned()),
        Term::Pair(_) => {
            term.to_string_of_codes().filter(|text| is_text(text)).map(|text| quote_by_letters(&text, '"'))
        }
        Term::Tuple(_) | Term::Map(_) => None,
        _ => Some(match term.as_bits().and_then(|bits| str::from_utf8(bits.as_binary()?).ok()) {
            Some(text) if is_text(text) => {
                reserve(text.len(), 8)?;
                format!("#{}", quote_by_letters(text, '"'))
            }
            _ => leaf(term, depth)?,
        }),
    })
}

/// A term on one line, or an error if that takes more than `most` characters.
fn flat(term: &Term, depth: Depth, most: usize) -> Outcome<String> {
    Page::write((term, depth), most, |page, (term, depth)| {
        if let Some(text) = word(term, depth)? {
            return page.text(&text);
        }
        if let Some((mark, quoted)) = quotation(term) {
            page.text(mark)?;
            return page.put_off((quoted, depth));
        }
        if let Term::Map(map) = term {
            let outline = MapOutline::of(map, depth)?;
            page.text(&outline.opening)?;
            for (index, sides) in outline.entries() {
                for (side, gap) in sides.into_iter().zip([if index > 0 { " " } else { "" }, " "]) {
                    page.text(gap)?;
                    page.put_off((side, less(depth, index)))?;
                }
            }
            return page.text(outline.closing());
        }
        page.text(if term.is_pair() { "(" } else { "#(" })?;
        for (gap, item) in spaced_parts(term, depth) {
            page.text(gap)?;
            item.map_or(Ok(()), |item| page.put_off(item))?;
        }
        page.text(")")
    })
}

/// The parts of a list or tuple, each after the text that leads to it on one line. Dots are text alone.
fn spaced_parts(term: &Term, depth: Depth) -> impl Iterator<Item = (&'static str, Option<(&Term, Depth)>)> {
    parts(term, depth).enumerate().map(|(index, (part, left))| match part {
        Part::Tail(tail) => (" . ", Some((tail, left))),
        Part::Item(item) | Part::Entry(item, _) => (if index == 0 { "" } else { " " }, Some((item, left))),
        Part::Dots => (if index == 0 { "..." } else { " ..." }, None),
    })
}

/// What is printed of a map, or of a struct, whose name stands first.
struct MapOutline<'a> {
    map: &'a Map,
    depth: Depth,
    is_struct: bool,
    opening: String,
}

impl<'a> MapOutline<'a> {
    fn of(map: &'a Map, depth: Depth) -> Outcome<MapOutline<'a>> {
        let name = map.get(&atom!("__struct__")).filter(|name| name.as_symbol().is_some());
        let opening = match name {
            Some(name) => format!("#S({}", leaf(name, depth)?),
            None => "#M(".to_owned(),
        };
        Ok(MapOutline { map, depth, is_struct: name.is_some(), opening })
    }

    /// The keys and values that the depth reaches, each pair with the number of those before it.
    fn entries(&self) -> impl Iterator<Item = (usize, [&'a Term; 2])> {
        let others = self.map.iter().filter(|(key, _)| !(self.is_struct && key.is("__struct__")));
        (usize::from(self.is_struct)..)
            .zip(others.map(|(key, value)| [key, value]))
            .take_while(|(index, _)| less(self.depth, *index) != 0)
    }

    fn closing(&self) -> &'static str {
        if less(self.depth, self.map.len()) == 0 { " ...)" } else { ")" }
    }
}

/// Where a term is printed.
#[derive(Clone, Copy)]
struct Room {
    indent: usize,
    width: usize,
}

impl Room {
    fn indented(self, more: usize) -> Room {
        Room { indent: self.indent + more, ..self }
    }

    fn narrowed(self) -> Room {
        Room { width: self.width.saturating_sub(1), ..self }
    }

    fn left(self) -> usize {
        self.width.saturating_sub(self.indent)
    }

    fn term<'a>(self, page: &mut TermPage<'a>, term: &'a Term, depth: Depth) -> Outcome<()> {
        match (word(term, depth)?, quotation(term), term) {
            (Some(text), ..) => page.text(&text),
            (_, Some((mark, quoted)), _) => {
                page.text(mark)?;
                page.put_off((self.indented(mark.len()), quoted, depth))
            }
            (.., Term::Map(map)) => self.indented(3).map(page, map, depth),
            _ => self.sequence(page, term, depth),
        }
    }

    /// The parts of a list or tuple on one line, if they fit.
    fn one_line(self, term: &Term, depth: Depth) -> Option<String> {
        let (mut out, mut left) = (String::new(), self.left());
        for (gap, item) in spaced_parts(term, depth) {
            out += gap;
            if let Some((item, depth)) = item {
                let text = flat(item, depth, left.checked_sub(gap.len() + 1)?).ok()?;
                left -= gap.len() + text.chars().count();
                out += &text;
                reserve(out.len(), 8).ok()?;
            }
        }
        Some(out)
    }

    /// A list or a tuple.
    fn sequence<'a>(self, page: &mut TermPage<'a>, term: &'a Term, depth: Depth) -> Outcome<()> {
        let opening = if term.is_pair() { "(" } else { "#(" };
        page.text(opening)?;
        let inside = self.indented(opening.len());
        if let Some(line) = inside.narrowed().one_line(term, depth) {
            return page.text(&(line + ")"));
        }
        page.waste(inside.left())?;
        let reaches = |least| depth < 0 || depth > least;
        match Layout::of(&term.head_name()) {
            Layout::Plain if term.is_pair() => {
                inside.narrowed().fill(page, all_parts(term), less(depth, 1), true)
            }
            Layout::Special(count) if reaches(2) => self.special_form(page, term, count, depth),
            Layout::Definition
                if reaches(3) && matches!(term.leading(), Some(([_, Term::Symbol(..), _], _))) =>
            {
                self.definition(page, term, depth)
            }
            _ => inside.fill(page, all_parts(term), less(depth, 1), true),
        }?;
        page.text(")")
    }

    /// A form whose first `count` operands follow its name, with the others below as a body.
    fn special_form<'a>(
        self,
        page: &mut TermPage<'a>,
        form: &'a Term,
        count: usize,
        depth: Depth,
    ) -> Outcome<()> {
        let name = form.head_name();
        page.text(&format!("{name} "))?;
        let operands = form.items().skip(1).take(count).map(Part::Item);
        self.indented(name.chars().count() + 2).fill(page, operands, less(depth, 1), true)?;
        self.indented(2).fill(page, rest_of(form, count + 1), less(depth, 2), false)
    }

    /// A `defun` or `defmacro`. A list of plain parameters stays beside the name.
    fn definition<'a>(self, page: &mut TermPage<'a>, form: &'a Term, depth: Depth) -> Outcome<()> {
        let head = format!("{} {}", form.head_name(), form.skip(1).head_name());
        page.text(&head)?;
        let mut used = 2;
        if let Some(parameters) = form.nth(2).filter(|list| is_symbol_list(list)) {
            page.text(" ")?;
            page.put_off((self.indented(head.chars().count() + 2), parameters, less(depth, 2)))?;
            used = 3;
        }
        self.indented(2).fill(page, rest_of(form, used), less(depth, used), false)
    }

    /// Atoms fill lines, and anything else has a line of its own. Unless `starts_here`, so has the first.
    fn fill<'a>(
        self,
        page: &mut TermPage<'a>,
        parts: impl Iterator<Item = Part<'a>>,
        depth: Depth,
        starts_here: bool,
    ) -> Outcome<()> {
        let mut column = self.width;
        for (index, part) in parts.enumerate() {
            let is_first = starts_here && index == 0;
            let depth = less(depth, index.saturating_sub(usize::from(starts_here)));
            let (item, before_break, gap) = match part {
                Part::Tail(tail) if depth != 0 => (tail, " .", " . "),
                Part::Item(item) if depth != 0 => (item, "", " "),
                _ => return page.text(if is_first { "..." } else { " ..." }),
            };
            let is_atomic = item.is_nil() || (Shape::of(item).is_none() && item.as_bits().is_none());
            let atom = if is_atomic { word(item, depth)? } else { None };
            let length = atom.as_ref().map_or(0, |text| text.chars().count());
            let start = if is_first { self.indent } else { column + gap.len() };
            let joins = is_atomic && start + length + RIGHT_MARGIN <= self.width;
            match (is_first, joins) {
                (true, _) => {}
                (false, true) => page.text(gap)?,
                (false, false) => page.text(before_break).and_then(|()| page.new_line(self.indent))?,
            }
            self.place(page, atom, item, depth)?;
            column = match joins {
                true => start + length,
                false if is_atomic && !is_first => self.indent + length,
                false => self.width,
            };
        }
        Ok(())
    }

    /// Writes a term's text if that is known, or else has it laid out here.
    fn place<'a>(
        self,
        page: &mut TermPage<'a>,
        text: Option<String>,
        term: &'a Term,
        depth: Depth,
    ) -> Outcome<()> {
        match text {
            Some(text) => page.text(&text),
            None => page.put_off((self, term, depth)),
        }
    }

    fn map<'a>(self, page: &mut TermPage<'a>, map: &'a Map, depth: Depth) -> Outcome<()> {
        let outline = MapOutline::of(map, depth)?;
        page.text(&outline.opening)?;
        let room = if outline.is_struct { self } else { self.narrowed() };
        let mut column = room.indent + outline.opening.chars().count() - "#M(".len();
        for (index, sides) in outline.entries() {
            column = room.entry(page, sides, less(depth, index), (index > 0).then_some(column))?;
        }
        page.text(outline.closing())
    }

    /// Adds a key and its value after an entry that ended at `previous`. Gives the column after them.
    fn entry<'a>(
        self,
        page: &mut TermPage<'a>,
        sides: [&'a Term; 2],
        depth: Depth,
        previous: Option<usize>,
    ) -> Outcome<usize> {
        let fits = |column: usize, length: usize| column + length + RIGHT_MARGIN < self.width;
        let most = self.left().checked_sub(RIGHT_MARGIN + 1);
        let [key, value] = sides.map(|side| flat(side, depth, most?).ok());
        let length = |text: &Option<String>| text.as_ref().map_or(self.width, |text| text.chars().count());
        let together = length(&key) + length(&value);
        let start = match previous {
            Some(column) if fits(column + 1, together) => page.text(" ").map(|()| column + 1)?,
            Some(_) => page.new_line(self.indent).map(|()| self.indent)?,
            None => self.indent,
        };
        self.place(page, key, sides[0], depth)?;
        let column = if fits(start, together) {
            page.text(" ")?;
            start + together + 1
        } else {
            page.waste(self.left())?;
            page.new_line(self.indent + 2)?;
            self.width
        };
        self.indented(2).place(page, value, sides[1], depth)?;
        Ok(column)
    }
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

/// The mark and the operand of a form that is printed as a prefix.
fn quotation(form: &Term) -> Option<(&'static str, &Term)> {
    let mark = match &*form.head_name() {
        "quote" => "'",
        "backquote" => "`",
        "comma" => ",",
        "comma-at" => ",@",
        _ => return None,
    };
    form.exactly().map(|[_, quoted]| (mark, quoted))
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
