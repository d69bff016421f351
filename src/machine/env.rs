//! Environments: immutable frames of variables, found by slot and shown by name.
//!
//! A compiler uses the same type with no values in it, so that the prompt can compile an
//! expression against the environment of any step.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Args, Op, Procedure, Store};
use crate::term::{Symbol, Term, meter, release};

/// How a slot holds its variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Value,
    /// In a cell of the store, because the program assigns it.
    Cell,
    /// As a closure without its environment, which is this very frame.
    Recursive,
    /// A value for the dialect's own use, never shown.
    Hidden,
    /// A cell holding a list of pairs of a name and a value, for variables that appear at run time.
    Table,
}

/// A frame with more slots than this is searched through a table.
const WIDE: usize = 64;

/// The variables of one frame. Each is the symbol that binds it, with its origin.
#[derive(Clone, Default)]
pub(crate) struct Names {
    slots: Vec<(Term, Storage)>,
    has_cells: bool,
    positions: OnceCell<Rc<FxHashMap<Symbol, usize>>>,
}

impl Names {
    pub(crate) fn push(&mut self, name: Term, storage: Storage) {
        self.has_cells |= storage == Storage::Cell;
        self.slots.push((name, storage));
        self.positions.take();
    }

    /// The last slot with this name.
    #[inline]
    fn position(&self, name: Symbol) -> Option<usize> {
        let mut symbols = self.slots.iter().map(|(binder, _)| binder.as_symbol());
        if self.slots.len() <= WIDE {
            return symbols.rposition(|it| it == Some(name));
        }
        let table = || Rc::new(symbols.zip(0..).filter_map(|(it, index)| Some((it?, index))).collect());
        self.positions.get_or_init(table).get(&name).copied()
    }

    pub(crate) fn slots(&self) -> &[(Term, Storage)] {
        &self.slots
    }

    pub(super) fn has_cells(&self) -> bool {
        self.has_cells
    }
}

impl FromIterator<(Term, Storage)> for Names {
    fn from_iter<I: IntoIterator<Item = (Term, Storage)>>(slots: I) -> Names {
        let mut names = Names::default();
        slots.into_iter().for_each(|(name, storage)| names.push(name, storage));
        names
    }
}

/// A variable's address: how many frames out, and where in that frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    pub(crate) depth: u32,
    pub(crate) index: u32,
}

/// Every so many frames one is a landmark, so that a deep environment is crossed in long strides.
const STRIDE: u32 = 256;

struct Landmark {
    /// `STRIDE` frames out.
    previous: Env,
    /// What this frame and the others up to `previous` bind.
    bound: OnceCell<FxHashSet<Symbol>>,
    /// What `Env::find` gave from here.
    found: RefCell<FxHashMap<Symbol, Option<(Slot, Storage)>>>,
}

struct Frame {
    parent: Env,
    names: Rc<Names>,
    values: Args,
    /// 1 for the outermost.
    level: u32,
    landmark: Option<Box<Landmark>>,
}

impl Drop for Frame {
    #[inline]
    fn drop(&mut self) {
        if self.parent.0.as_ref().is_some_and(|parent| Rc::strong_count(parent) == 1) {
            release(self.parent.0.take());
        }
    }
}

/// A frame that is filled where it will stay, since moving its values costs as much as computing them.
pub(super) struct Draft(Rc<Frame>);

impl Draft {
    #[inline(always)]
    pub(super) fn values(&mut self) -> &mut Args {
        &mut Rc::get_mut(&mut self.0).expect("a draft is never shared").values
    }

    #[inline(always)]
    pub(super) fn stands_on(&self, home: &Env) -> bool {
        self.0.parent.0.as_ref().map(Rc::as_ptr) == home.0.as_ref().map(Rc::as_ptr)
    }

    /// The environment in which the values have these names, of which there must be some.
    #[inline(always)]
    pub(super) fn named(mut self, names: &Rc<Names>) -> Env {
        if !Rc::ptr_eq(&self.0.names, names)
            && let Some(frame) = Rc::get_mut(&mut self.0)
        {
            frame.names = names.clone();
        }
        Env(Some(self.0))
    }
}

#[derive(Clone, Default)]
pub(crate) struct Env(Option<Rc<Frame>>);

impl Env {
    pub(crate) const EMPTY: Env = Env(None);

    /// Adds a frame, unless it has no names.
    #[inline]
    pub(crate) fn extend(&self, names: &Rc<Names>, values: Args) -> Env {
        if names.slots.is_empty() {
            return self.clone();
        }
        Env(Some(self.frame(names, values)))
    }

    #[inline(always)]
    fn frame(&self, names: &Rc<Names>, values: Args) -> Rc<Frame> {
        let level = self.level() + 1;
        let landmark = level.is_multiple_of(STRIDE).then(|| self.next_landmark());
        Rc::new(Frame { parent: self.clone(), names: names.clone(), values, level, landmark })
    }

    #[inline(always)]
    pub(super) fn draft(&self, names: &Rc<Names>) -> Draft {
        Draft(self.frame(names, Args::new()))
    }

    /// The innermost frame, emptied, if nothing else holds it.
    #[inline(always)]
    pub(super) fn into_draft(self) -> Option<Draft> {
        let mut frame = self.0?;
        let values = &mut Rc::get_mut(&mut frame).filter(|it| it.landmark.is_none())?.values;
        match values.as_slice() {
            // Small integers need no dropping.
            [Term::Int(..)] | [Term::Int(..), Term::Int(..)] if !values.spilled() => {
                std::mem::forget(std::mem::take(values))
            }
            _ => *values = Args::new(),
        }
        Some(Draft(frame))
    }

    /// How many frames it has.
    #[inline]
    pub(crate) fn level(&self) -> u32 {
        self.0.as_ref().map_or(0, |frame| frame.level)
    }

    #[cold]
    fn next_landmark(&self) -> Box<Landmark> {
        Box::new(Landmark {
            previous: self.outward(STRIDE - 1).clone(),
            bound: OnceCell::new(),
            found: RefCell::default(),
        })
    }

    /// Adds a frame that a compiler resolves names in.
    pub(crate) fn declare(&self, names: &Rc<Names>) -> Env {
        self.extend(names, Args::new())
    }

    /// Adds a frame of plain values.
    pub(crate) fn with(&self, bindings: impl IntoIterator<Item = (Term, Term)>) -> Env {
        let (names, values): (Vec<_>, Args) =
            bindings.into_iter().map(|(name, value)| ((name, Storage::Value), value)).unzip();
        self.extend(&Rc::new(names.into_iter().collect()), values)
    }

    /// This environment and each one around it, innermost first.
    pub(crate) fn chain(&self) -> impl Iterator<Item = &Env> {
        std::iter::successors(Some(self), |env| env.0.as_ref().map(|frame| &frame.parent))
            .filter(|env| env.0.is_some())
    }

    /// The innermost frame's variables.
    pub(crate) fn names(&self) -> &[(Term, Storage)] {
        self.0.as_ref().map_or(&[], |frame| frame.names.slots())
    }

    /// The slot that a name has in the innermost frame.
    #[inline]
    pub(crate) fn position(&self, name: Symbol) -> Option<usize> {
        self.0.as_ref()?.names.position(name)
    }

    /// The innermost frame's slots, as they are stored.
    pub(crate) fn values(&self) -> &[Term] {
        self.0.as_ref().map_or(&[], |frame| &frame.values)
    }

    /// The innermost frame's identity, and how many references there are to it.
    pub(crate) fn identity(&self) -> Option<(usize, usize)> {
        self.0.as_ref().map(|frame| (Rc::as_ptr(frame).addr(), Rc::strong_count(frame)))
    }

    pub(crate) fn outward(&self, mut depth: u32) -> &Env {
        let mut env = self;
        while let (1.., Some(frame)) = (depth, &env.0) {
            (env, depth) = match &frame.landmark {
                Some(landmark) if depth >= STRIDE => (&landmark.previous, depth - STRIDE),
                _ => (&frame.parent, depth - 1),
            };
        }
        env
    }

    #[inline(always)]
    pub(crate) fn get(&self, slot: Slot) -> Option<&Term> {
        let env = if slot.depth == 0 { self } else { self.outward(slot.depth) };
        env.0.as_ref()?.values.get(slot.index as usize)
    }

    pub(crate) fn find(&self, name: Symbol) -> Option<(Slot, Storage)> {
        let from = |depth: u32, found: Option<(Slot, Storage)>| {
            found.map(|(slot, storage)| (Slot { depth: slot.depth.wrapping_add(depth), ..slot }, storage))
        };
        let (mut env, mut depth, mut nearest) = (self, 0, None);
        let found = loop {
            let Some(frame) = &env.0 else { break None };
            meter::charge(1);
            if let Some(landmark) = &frame.landmark {
                if let Some(known) = landmark.found.borrow().get(&name) {
                    break from(depth, *known);
                }
                // The nearest landmark may be too short-lived to be worth a table.
                if nearest.is_some() && !landmark.bound.get_or_init(|| env.stride_names()).contains(&name) {
                    (env, depth) = (&landmark.previous, depth + STRIDE);
                    continue;
                }
                nearest.get_or_insert((landmark, depth));
            }
            if let Some(index) = frame.names.position(name) {
                break Some((Slot { depth, index: index as u32 }, frame.names.slots[index].1));
            }
            (env, depth) = (&frame.parent, depth + 1);
        };
        if let Some((landmark, depth)) = nearest {
            landmark.found.borrow_mut().insert(name, from(depth.wrapping_neg(), found));
        }
        found
    }

    fn stride_names(&self) -> FxHashSet<Symbol> {
        let names = self.chain().take(STRIDE as usize).flat_map(Env::names);
        names.filter_map(|(name, _)| name.as_symbol()).collect()
    }

    /// The operation that reads a variable.
    pub(crate) fn resolve(&self, name: Symbol) -> Option<Op> {
        self.find(name).map(|(slot, storage)| match storage {
            Storage::Cell => Op::Cell(slot),
            Storage::Recursive => Op::Recursive(slot),
            Storage::Value | Storage::Hidden | Storage::Table => Op::Local(slot),
        })
    }

    /// The closure in a `Storage::Recursive` slot.
    pub(crate) fn recursive(&self, slot: Slot) -> Option<Term> {
        let lambda = self.get(slot)?.downcast::<Procedure>()?.lambda()?;
        Some(Procedure::closure(lambda, self.outward(slot.depth)))
    }

    /// The innermost frame's variables with their present values, for showing.
    pub(crate) fn bindings(&self, store: &Store) -> Vec<(Term, Term)> {
        let mut bindings = Vec::new();
        for ((name, storage), value) in self.names().iter().zip(self.values()) {
            match storage {
                Storage::Value | Storage::Recursive => bindings.push((name.clone(), value.clone())),
                Storage::Cell => {
                    bindings.extend(store.cell(value).map(|value| (name.clone(), value.clone())))
                }
                Storage::Table => {
                    let entry =
                        |name: &Term| Some((name.clone(), store.named(value, name.as_symbol()?)?.clone()));
                    bindings.extend(store.cell(value).into_iter().flat_map(Term::items).filter_map(entry));
                }
                Storage::Hidden => {}
            }
        }
        bindings
    }
}
