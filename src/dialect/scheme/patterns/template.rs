//! Templates, and filling one in. The call's parts pass through by pointer; all else is fresh data
//! with its place in the template.

use rustc_hash::FxHashMap;

use super::{Variables, Vocabulary, check_depth, mistake};
use crate::dialect::scheme::notation::brief;
use crate::machine::{Endless, Fault, Machine, Outcome};
use crate::sorting::Sorting;
use crate::term::{Maker, Origin, Symbol, Term};

pub(crate) struct Template {
    root: Part,
    /// The symbols that it brings in, and whether each only ever stands first in a list.
    pub(crate) symbols: Vec<(Symbol, bool)>,
    /// One for each pattern variable, then one for each variable's item under an ellipsis.
    slots: usize,
}

enum Part {
    Constant(Term),
    Symbol(usize, Origin),
    Slot(usize),
    List(Vec<Element>, Box<Part>, Origin),
    Vector(Vec<Element>, Origin),
}

/// For one ellipsis, each slot that holds a list and the slot that takes its items in turn.
type Repetition = Vec<(usize, usize)>;

struct Element {
    part: Part,
    /// Outermost first.
    repetitions: Vec<Repetition>,
}

struct Parser<'a> {
    vocabulary: &'a Vocabulary,
    variables: &'a Variables,
    symbols: Vec<(Symbol, bool)>,
    /// Where each of those is in the list.
    indexes: FxHashMap<Symbol, usize>,
    slots: usize,
    /// The `Repetition` so far of each ellipsis around the part in hand, outermost first.
    open: Vec<FxHashMap<usize, usize>>,
    /// Set inside `(... template)`.
    is_escaped: bool,
}

impl Parser<'_> {
    fn is_ellipsis(&self, term: &Term) -> bool {
        !self.is_escaped && self.vocabulary.is_ellipsis(term)
    }

    fn part(&mut self, written: &Term, is_operator: bool, depth: u32) -> Outcome<Part> {
        check_depth(depth)?;
        let origin = written.origin().by(Maker::Fresh);
        Ok(match (written, written.exactly()) {
            (Term::Symbol(..), _) if self.is_ellipsis(written) => {
                return Err(mistake("an ellipsis must follow a template".to_owned(), written));
            }
            (Term::Symbol(name, _), _) => match self.variables.find(*name) {
                Some(variable) => Part::Slot(self.slot(variable, written)?),
                None => Part::Symbol(self.symbol(*name, is_operator), origin),
            },
            (_, Some([first, escaped])) if self.is_ellipsis(first) => {
                self.is_escaped = true;
                let part = self.part(escaped, is_operator, depth + 1)?;
                self.is_escaped = false;
                part
            }
            (Term::Pair(_), _) => {
                let mut items = written.items();
                let elements = self.elements(items.by_ref(), depth)?;
                Part::List(elements, Box::new(self.part(items.rest(), false, depth + 1)?), origin)
            }
            (Term::Tuple(vector), _) => Part::Vector(self.elements(vector.items().iter(), depth)?, origin),
            _ => Part::Constant(written.to_data()),
        })
    }

    fn symbol(&mut self, name: Symbol, is_operator: bool) -> usize {
        let index = *self.indexes.entry(name).or_insert_with(|| {
            self.symbols.push((name, true));
            self.symbols.len() - 1
        });
        self.symbols[index].1 &= is_operator;
        index
    }

    /// The innermost ellipses take a variable's lists apart, one level each.
    fn slot(&mut self, (slot, depth): (usize, usize), written: &Term) -> Outcome<usize> {
        let first = self.open.len().checked_sub(depth).ok_or_else(|| {
            mistake(format!("`{}` needs as many ellipses as it has in the pattern", brief(written)), written)
        })?;
        Ok(self.open[first..].iter_mut().fold(slot, |list, repetition| {
            *repetition.entry(list).or_insert_with(|| {
                self.slots += 1;
                self.slots - 1
            })
        }))
    }

    fn elements<'t>(&mut self, items: impl Iterator<Item = &'t Term>, depth: u32) -> Outcome<Vec<Element>> {
        let (mut items, mut elements) = (items.peekable(), Vec::new());
        while let Some(item) = items.next() {
            let outer = self.open.len();
            while items.next_if(|next| self.is_ellipsis(next)).is_some() {
                self.open.push(FxHashMap::default());
            }
            let part = self.part(item, elements.is_empty(), depth + 1 + (self.open.len() - outer) as u32)?;
            let mut repetitions: Vec<Repetition> = self.open.drain(outer..).map(Vec::from_iter).collect();
            repetitions.iter_mut().for_each(|repetition| repetition.order());
            if repetitions.iter().any(Vec::is_empty) {
                let message = format!("nothing in {} can repeat for the ellipsis after it", brief(item));
                return Err(mistake(message, item));
            }
            elements.push(Element { part, repetitions });
        }
        Ok(elements)
    }
}

impl Template {
    pub(crate) fn parse(written: &Term, vocabulary: &Vocabulary, variables: &Variables) -> Outcome<Template> {
        let slots = variables.all.len();
        let mut parser = Parser {
            vocabulary,
            variables,
            symbols: Vec::new(),
            indexes: FxHashMap::default(),
            slots,
            open: Vec::new(),
            is_escaped: false,
        };
        let root = parser.part(written, false, 0)?;
        Ok(Template { root, symbols: parser.symbols, slots: parser.slots })
    }

    /// `slots` has the value of each variable, and `aliases` each of `symbols` with its alias.
    pub(crate) fn fill(
        &self,
        machine: &Machine,
        mut slots: Vec<Term>,
        aliases: &[(Symbol, Symbol)],
    ) -> Outcome {
        slots.resize(self.slots, Term::NIL);
        Filling { slots, aliases, room: machine.context().limits.size }.part(&self.root)
    }
}

struct Filling<'a> {
    slots: Vec<Term>,
    aliases: &'a [(Symbol, Symbol)],
    /// How many more parts may be made. Nested ellipses multiply.
    room: u64,
}

impl Filling<'_> {
    fn spend(&mut self) -> Outcome<()> {
        self.room = self.room.checked_sub(1).ok_or_else(|| Fault::endless(Endless::Size))?;
        Ok(())
    }

    fn part(&mut self, part: &Part) -> Outcome {
        self.spend()?;
        Ok(match part {
            Part::Constant(constant) => constant.clone(),
            Part::Symbol(index, origin) => Term::Symbol(self.aliases[*index].1, *origin),
            Part::Slot(slot) => self.slots[*slot].clone(),
            Part::List(elements, tail, origin) => {
                let (elements, tail) = match shared_tail(elements, tail) {
                    Some((front, list)) => (front, self.slots[list].clone()),
                    None => (&elements[..], self.part(tail)?),
                };
                Term::list_from(self.elements(elements)?.into_iter(), tail, *origin)
            }
            Part::Vector(elements, origin) => Term::tuple(self.elements(elements)?).with_origin(*origin),
        })
    }

    fn elements(&mut self, elements: &[Element]) -> Outcome<Vec<Term>> {
        let mut items = Vec::with_capacity(elements.len());
        elements.iter().try_for_each(|it| self.repeat(&it.part, &it.repetitions, &mut items))?;
        Ok(items)
    }

    fn repeat(&mut self, part: &Part, repetitions: &[Repetition], out: &mut Vec<Term>) -> Outcome<()> {
        let Some((outermost, inner)) = repetitions.split_first() else {
            return self.part(part).map(|item| out.push(item));
        };
        let lists: Vec<Term> = outermost.iter().map(|(list, _)| self.slots[*list].clone()).collect();
        let length = lists.first().and_then(Term::length);
        if lists.iter().any(|list| list.length() != length) {
            let lists: Vec<String> = lists.iter().map(brief).collect();
            return Err(Fault::fatal(format!(
                "one ellipsis repeats lists of unequal length: {}",
                lists.join(" and ")
            )));
        }
        if length == Some(0) {
            // An ellipsis around this one may ask for nothing any number of times.
            return self.spend();
        }
        let mut cursors: Vec<_> = lists.iter().map(Term::items).collect();
        for _ in 0..length.unwrap_or(0) {
            for ((_, slot), cursor) in outermost.iter().zip(&mut cursors) {
                self.slots[*slot] = cursor.next().cloned().unwrap_or_default();
            }
            self.repeat(part, inner, out)?;
        }
        Ok(())
    }
}

/// For `(first ... variable <ellipsis>)`, the front and the variable's slot, whose list is the tail.
fn shared_tail<'a>(elements: &'a [Element], tail: &Part) -> Option<(&'a [Element], usize)> {
    let (last, front) = elements.split_last()?;
    let has_own_pair = front.iter().any(|element| element.repetitions.is_empty());
    match (&last.part, last.repetitions.as_slice(), tail) {
        (Part::Slot(_), [only], Part::Constant(Term::Nil(..))) if has_own_pair => {
            Some((front, only.first()?.0))
        }
        _ => None,
    }
}
