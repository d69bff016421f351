//! The patterns and templates of `syntax-rules` and `syntax-case`.

mod pattern;
mod template;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::{Fault, Names, Outcome, Storage};
use crate::term::{Symbol, Term};
pub(super) use pattern::{Matching, Pattern};
pub(super) use template::Template;

/// How deep a pattern or a template may nest. Both are followed by native recursion.
const MOST_DEPTH: u32 = 200;

/// The symbols that are special in some patterns and templates.
#[derive(Default)]
pub(super) struct Vocabulary {
    /// `None` for the usual `...`.
    ellipsis: Option<Symbol>,
    literals: FxHashSet<Symbol>,
}

impl Vocabulary {
    pub(super) fn new(ellipsis: Option<Symbol>, literals: &Term) -> Vocabulary {
        Vocabulary { ellipsis, literals: literals.items().filter_map(Term::as_symbol).collect() }
    }

    fn is_literal(&self, term: &Term) -> bool {
        term.as_symbol().is_some_and(|name| self.literals.contains(&name))
    }

    fn is_ellipsis(&self, term: &Term) -> bool {
        self.ellipsis.map_or_else(|| term.is("..."), |own| term.as_symbol() == Some(own))
            && !self.is_literal(term)
    }
}

/// The variables of one pattern, or those that a template uses.
#[derive(Default)]
pub(super) struct Variables {
    /// Each with how many ellipses it stands under, in the order of their slots.
    pub(super) all: Vec<(Term, usize)>,
    slots: FxHashMap<Symbol, usize>,
}

impl Variables {
    /// The symbols of a template that `depth_of` knows.
    pub(super) fn used_by(template: &Term, depth_of: impl Fn(Symbol) -> Option<usize>) -> Variables {
        let mut variables = Variables::default();
        for (part, name) in template.descendants().filter_map(|part| Some((part, part.as_symbol()?))) {
            if let (None, Some(depth)) = (variables.find(name), depth_of(name)) {
                variables.add(name, part, depth);
            }
        }
        variables
    }

    fn add(&mut self, name: Symbol, written: &Term, depth: usize) {
        self.slots.insert(name, self.all.len());
        self.all.push((written.clone(), depth));
    }

    /// A variable's slot and depth.
    pub(super) fn find(&self, name: Symbol) -> Option<(usize, usize)> {
        self.slots.get(&name).map(|slot| (*slot, self.all[*slot].1))
    }

    /// For the stepper: each variable with its ellipses, as in `((x ...) ...)`.
    pub(super) fn shown(&self) -> Names {
        let repeated = |name: &Term, depth| {
            (0..depth).fold(name.clone(), |inner, _| list![inner, atom!("...")].with_origin(name.origin()))
        };
        self.all.iter().map(|(name, depth)| (repeated(name, *depth), Storage::Value)).collect()
    }
}

/// The name and the depth of a variable as `Variables::shown` has it.
pub(super) fn shown_variable(shown: &Term) -> (&Term, usize) {
    let inward = std::iter::successors(Some(shown), |it| it.car());
    inward.zip(0..).last().unwrap_or((shown, 0))
}

fn check_depth(depth: u32) -> Outcome<()> {
    if depth < MOST_DEPTH {
        return Ok(());
    }
    Err(Fault::limit(format!("a pattern or a template is nested more than {MOST_DEPTH} deep")))
}

pub(super) fn mistake(message: String, place: &Term) -> Fault {
    Fault::fatal(message).at(place.origin().written_at())
}
