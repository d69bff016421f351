//! Where a piece of code came from: a place in the source, or a macro step and its template.

use std::num::NonZeroU32;

use super::Term;

/// A byte offset into the concatenation of all source files; see `Sources`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pos(pub(super) NonZeroU32);

impl Pos {
    /// A number that orders places.
    pub(crate) fn rank(self) -> u64 {
        self.0.get().into()
    }
}

/// The index of an expansion step in the recording, hidden steps included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StepId(pub(crate) u32);

impl StepId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Who put a term into the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Maker {
    /// Nobody yet: it is data. It becomes code when a macro returns it.
    Fresh,
    /// The reader.
    Source,
    /// An expansion that is not part of the recording, such as one inside the library.
    Unrecorded,
    Step(StepId),
}

impl Maker {
    fn encode(self) -> u32 {
        match self {
            Maker::Fresh => 0,
            Maker::Source => 1,
            Maker::Unrecorded => 2,
            Maker::Step(step) => step.0 + 3,
        }
    }

    fn decode(code: u32) -> Maker {
        match code {
            0 => Maker::Fresh,
            1 => Maker::Source,
            2 => Maker::Unrecorded,
            step => Maker::Step(StepId(step - 3)),
        }
    }
}

/// A maker and a place. For a term that a macro made, the place is in the macro's template.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Origin {
    pos: Option<Pos>,
    maker: u32,
}

impl Origin {
    pub(crate) const FRESH: Origin = Origin { pos: None, maker: 0 };

    pub(crate) fn new(maker: Maker, pos: Option<Pos>) -> Origin {
        Origin { pos, maker: maker.encode() }
    }

    pub(crate) fn source(pos: Pos) -> Origin {
        Origin::new(Maker::Source, Some(pos))
    }

    pub(crate) fn pos(self) -> Option<Pos> {
        self.pos
    }

    #[inline]
    pub(crate) fn maker(self) -> Maker {
        Maker::decode(self.maker)
    }

    /// Whether the term is data that nobody has made into code yet.
    pub(super) fn is_fresh(self) -> bool {
        self.maker == Origin::FRESH.maker
    }

    /// The place, if the term stands there as the user wrote it.
    #[inline]
    pub(crate) fn written_at(self) -> Option<Pos> {
        self.pos.filter(|_| self.maker() == Maker::Source)
    }

    /// The step that made the term.
    #[inline]
    pub(crate) fn step(self) -> Option<StepId> {
        match self.maker() {
            Maker::Step(step) => Some(step),
            _ => None,
        }
    }

    /// Whether it leads to a place, by itself or through a step.
    pub(crate) fn is_placed(self) -> bool {
        self.pos.is_some() || self.step().is_some()
    }

    /// The same place under another maker.
    pub(crate) fn by(self, maker: Maker) -> Origin {
        Origin::new(maker, self.pos)
    }
}

/// An origin in the four bytes left beside a number: a source place or a maker, never both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spot(u32);

impl Spot {
    pub(crate) const FRESH: Spot = Spot(0);
    pub(super) const MAKER: u32 = 1 << 31;
}

impl From<Origin> for Spot {
    fn from(origin: Origin) -> Spot {
        match (origin.written_at(), origin.maker()) {
            (Some(pos), _) => Spot(pos.0.get()),
            (None, Maker::Fresh) => Spot::FRESH,
            (None, _) => Spot(Spot::MAKER | origin.maker),
        }
    }
}

impl From<Spot> for Origin {
    fn from(spot: Spot) -> Origin {
        match NonZeroU32::new(spot.0) {
            None => Origin::FRESH,
            Some(pos) if spot.0 & Spot::MAKER == 0 => Origin::source(Pos(pos)),
            Some(_) => Origin { pos: None, maker: spot.0 & !Spot::MAKER },
        }
    }
}

impl Term {
    #[inline]
    pub(crate) fn origin(&self) -> Origin {
        match self {
            Term::Nil(_, origin)
            | Term::Bool(_, origin)
            | Term::Char(_, origin)
            | Term::Symbol(_, origin) => *origin,
            Term::Int(_, spot)
            | Term::Big(_, spot)
            | Term::Ratio(_, spot)
            | Term::Float(_, spot)
            | Term::Text(_, spot)
            | Term::Bits(_, spot) => (*spot).into(),
            Term::Pair(pair) => pair.origin(),
            Term::Tuple(tuple) => tuple.origin,
            Term::Map(map) => map.origin(),
            Term::Void | Term::Pid(_) | Term::Reference(_) | Term::Object(_) => Origin::FRESH,
        }
    }

    /// The same term with another origin on its outermost node.
    #[inline]
    pub(crate) fn with_origin(mut self, new: Origin) -> Term {
        self.set_origin(new);
        self
    }

    pub(super) fn set_origin(&mut self, new: Origin) {
        match self {
            Term::Nil(_, origin)
            | Term::Bool(_, origin)
            | Term::Char(_, origin)
            | Term::Symbol(_, origin) => {
                *origin = new;
            }
            Term::Int(_, spot)
            | Term::Big(_, spot)
            | Term::Ratio(_, spot)
            | Term::Float(_, spot)
            | Term::Text(_, spot)
            | Term::Bits(_, spot) => *spot = new.into(),
            Term::Pair(pair) => std::rc::Rc::make_mut(pair).set_origin(new),
            Term::Tuple(tuple) => match std::rc::Rc::get_mut(tuple) {
                Some(unshared) => unshared.origin = new,
                None => *self = Term::tuple_from(tuple.items.clone(), new),
            },
            Term::Map(map) => std::rc::Rc::make_mut(map).set_origin(new),
            Term::Void | Term::Pid(_) | Term::Reference(_) | Term::Object(_) => {}
        }
    }
}
