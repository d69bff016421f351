//! The parts of a list, tuple or map that are printed within a limit on depth.

use crate::term::Term;

/// How much more of a term to print. Each level and each earlier item uses up one.
pub(crate) type Depth = i64;

/// A depth that never runs out.
pub(crate) const WHOLE: Depth = -1;

pub(crate) fn less(depth: Depth, used: usize) -> Depth {
    if depth < 0 { depth } else { (depth - used as Depth).max(0) }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    List,
    Tuple,
    Map,
}

impl Shape {
    pub(crate) fn of(term: &Term) -> Option<Shape> {
        match term {
            Term::Nil(..) | Term::Pair(_) => Some(Shape::List),
            Term::Tuple(_) => Some(Shape::Tuple),
            Term::Map(_) => Some(Shape::Map),
            _ => None,
        }
    }

    pub(crate) fn erlang_brackets(self) -> (&'static str, &'static str) {
        match self {
            Shape::List => ("[", "]"),
            Shape::Tuple => ("{", "}"),
            Shape::Map => ("#{", "}"),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Part<'a> {
    Item(&'a Term),
    /// The end of a dotted list.
    Tail(&'a Term),
    Entry(&'a Term, &'a Term),
    /// All that the depth leaves out.
    Dots,
}

/// Every part of a container.
pub(crate) fn all_parts(term: &Term) -> Box<dyn Iterator<Item = Part<'_>> + '_> {
    match term {
        Term::Tuple(tuple) => Box::new(tuple.items().iter().map(Part::Item)),
        Term::Map(map) => Box::new(map.iter().map(|(key, value)| Part::Entry(key, value))),
        _ => Box::new(
            std::iter::successors(Some(term), |rest| rest.cdr())
                .filter(|rest| !rest.is_nil())
                .map(|rest| rest.car().map_or(Part::Tail(rest), Part::Item)),
        ),
    }
}

/// The parts of a container that `depth` reaches, each with the depth left for it.
pub(crate) fn parts(term: &Term, depth: Depth) -> impl Iterator<Item = (Part<'_>, Depth)> {
    let shown = all_parts(term).take(usize::try_from(depth).unwrap_or(usize::MAX));
    shown.enumerate().map(move |(index, part)| match less(depth, index + 1) {
        0 => (Part::Dots, 0),
        left => (part, left),
    })
}
