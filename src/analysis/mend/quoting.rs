//! A top-level form as it is written, with how each atom and list in it is quoted.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::dialect;
use crate::machine::Machine;
use crate::syntax::Notation;
use crate::term::{Look, Pos, SourceFile, SourceKind, Symbol, Term};

/// The most nodes and the greatest depth of a form that is searched for a slip, and how many mentions of
/// one name count. Each datum is weighed against those around it and against its namesakes.
const LARGEST_FORM: u32 = 10_000;
const DEEPEST_FORM: usize = 64;
const MOST_NAMESAKES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Quote,
    Backquote,
    Comma,
    Splice,
}

impl Mark {
    pub(super) fn text(self) -> &'static str {
        match self {
            Mark::Quote => "'",
            Mark::Backquote => "`",
            Mark::Comma => ",",
            Mark::Splice => ",@",
        }
    }

    fn of(term: &Term, notation: &Notation) -> Option<Mark> {
        let text = term.exactly::<2>().and_then(|_| notation.mark_of(term))?;
        [Mark::Quote, Mark::Backquote, Mark::Comma, Mark::Splice].into_iter().find(|it| it.text() == text)
    }
}

/// An atom or a list. A marked one, such as `'x`, has its operand as its only part.
pub(super) struct Datum {
    pub(super) term: Term,
    pub(super) pos: Pos,
    pub(super) mark: Option<Mark>,
    /// The backquotes around it, less the commas. At 0 it is code of the form itself.
    pub(super) level: u32,
    /// Whether it is at level 0 and under a plain quote.
    pub(super) is_quoted: bool,
    pub(super) is_head: bool,
    pub(super) depth: usize,
    /// Its number in the order of the text. Its parts, at any depth, have those from there up to `end`.
    index: usize,
    end: usize,
    parent: Option<usize>,
}

impl Datum {
    pub(super) fn is_unquote(&self) -> bool {
        matches!(self.mark, Some(Mark::Comma | Mark::Splice))
    }

    /// Whether it is a list with brackets and at least one item.
    pub(super) fn is_list(&self) -> bool {
        self.mark.is_none() && self.term.is_pair() && self.term.look() == Look::Plain
    }

    /// Whether it is evaluated when the form's own code runs.
    pub(super) fn is_code(&self) -> bool {
        self.level == 0 && !self.is_quoted
    }

    pub(super) fn is(&self, other: &Datum) -> bool {
        self.index == other.index
    }

    pub(super) fn holds(&self, other: &Datum) -> bool {
        (self.index..self.end).contains(&other.index)
    }
}

pub(super) struct WrittenForm {
    pub(super) file: Rc<SourceFile>,
    /// In the order of the text.
    pub(super) data: Vec<Datum>,
    symbols: FxHashMap<Symbol, Vec<usize>>,
}

impl WrittenForm {
    /// The form around a place, if that is in a file of the user's in the program's own language.
    pub(super) fn around(machine: &Machine, place: Pos) -> Option<WrittenForm> {
        let context = machine.context();
        let file = context.sources().file_of(place).filter(|file| file.kind() == SourceKind::User)?;
        let is_opened = context.file().is_some_and(|opened| opened.is(&file));
        if !is_opened && dialect::by_extension(file.path()?)?.id() != context.dialect.id() {
            return None;
        }
        let forms = (0..).map_while(|index| context.form(&file, index).ok()?);
        let form = forms.take_while(|form| form.origin().pos() <= Some(place)).last()?;
        let data = (form.size() <= LARGEST_FORM).then(|| data_of(form, context.dialect.notation()))?;
        let mut symbols: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
        for (symbol, datum) in data.iter().filter_map(|it| Some((it.term.as_symbol()?, it))) {
            symbols.entry(symbol).or_default().push(datum.index);
        }
        let depth = data.iter().map(|it| it.depth).max()?;
        (depth <= DEEPEST_FORM).then_some(WrittenForm { file, data, symbols })
    }

    /// The outermost datum that starts at a place.
    pub(super) fn at(&self, pos: Pos) -> Option<&Datum> {
        self.data.iter().find(|datum| datum.pos == pos)
    }

    pub(super) fn parent(&self, datum: &Datum) -> Option<&Datum> {
        Some(&self.data[datum.parent?])
    }

    /// The mark that stands right before a datum.
    pub(super) fn mark_on(&self, datum: &Datum) -> Option<Mark> {
        self.parent(datum)?.mark
    }

    /// The datum and those around it, innermost first.
    pub(super) fn outward<'a>(&'a self, datum: &'a Datum) -> impl Iterator<Item = &'a Datum> {
        std::iter::successors(Some(datum), |inner| self.parent(inner))
    }

    /// Its parts at any depth.
    pub(super) fn inside(&self, datum: &Datum) -> &[Datum] {
        &self.data[datum.index + 1..datum.end]
    }

    /// Whether a datum, with any comma before it, is what follows the dot of a list.
    pub(super) fn is_tail(&self, datum: &Datum) -> bool {
        let whole = self.parent(datum).filter(|it| it.is_unquote()).unwrap_or(datum);
        let before = self.file.text()[..self.file.offset(whole.pos)].trim_end();
        before.strip_suffix('.').is_some_and(|it| it.ends_with(char::is_whitespace))
    }

    pub(super) fn next_sibling(&self, datum: &Datum) -> Option<&Datum> {
        self.data.get(datum.end).filter(|next| next.parent == datum.parent)
    }

    /// The places where the same symbol stands, this one included.
    pub(super) fn namesakes(&self, datum: &Datum) -> impl Iterator<Item = &Datum> + Clone {
        let indexes = datum.term.as_symbol().and_then(|symbol| self.symbols.get(&symbol));
        indexes.into_iter().flatten().take(MOST_NAMESAKES).map(|index| &self.data[*index])
    }

    /// How many steps out and in again lead from one to the other.
    pub(super) fn distance(&self, a: &Datum, b: &Datum) -> usize {
        let shared = self.outward(a).find(|around| around.holds(b)).map_or(0, |around| around.depth);
        a.depth + b.depth - 2 * shared
    }

    /// The text from a datum's start on.
    pub(super) fn text_from(&self, datum: &Datum) -> &str {
        self.file.text().get(self.file.offset(datum.pos)..).unwrap_or_default()
    }
}

fn data_of(form: Term, notation: &Notation) -> Vec<Datum> {
    let mut data: Vec<Datum> = Vec::new();
    let mut pending: Vec<(Term, Option<usize>)> = vec![(form, None)];
    while let Some((term, parent)) = pending.pop() {
        let Some(pos) = term.origin().pos() else { continue };
        let (index, mark, outer) = (data.len(), Mark::of(&term, notation), parent.map(|it| &data[it]));
        let (level, is_quoted) = outer.map_or((0, false), |outer| match (outer.mark, outer.level) {
            (Some(Mark::Quote), 0) => (0, true),
            (Some(Mark::Backquote), level) => (level + 1, false),
            (Some(Mark::Comma | Mark::Splice), level) => (level.saturating_sub(1), false),
            (_, level) => (level, outer.is_quoted),
        });
        let is_head = outer.is_some_and(|outer| outer.is_list() && outer.index + 1 == index);
        let depth = outer.map_or(0, |outer| outer.depth + 1);
        pending.extend(parts_of(&term, mark.is_some()).into_iter().rev().map(|part| (part, Some(index))));
        data.push(Datum { term, pos, mark, level, is_quoted, is_head, depth, index, end: index + 1, parent });
    }
    for index in (0..data.len()).rev() {
        if let Some(parent) = data[index].parent {
            data[parent].end = data[parent].end.max(data[index].end);
        }
    }
    data
}

fn parts_of(term: &Term, is_marked: bool) -> Vec<Term> {
    if is_marked || !term.is_pair() {
        return term.parts().skip(is_marked.into()).cloned().collect();
    }
    // What follows a dot has a place of its own, as in `(a . ,b)`.
    let tails = || std::iter::successors(Some(term), |rest| rest.cdr());
    let is_own = |rest: &&Term| rest.is_pair() && rest.origin() == term.origin();
    let tail = tails().find(|rest| !is_own(rest)).filter(|rest| !rest.is_nil());
    let parts = tails().take_while(is_own).filter_map(Term::car).chain(tail);
    parts.filter(|_| term.look() == Look::Plain).cloned().collect()
}
