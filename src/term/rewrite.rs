//! Rebuilds a term bottom-up with an explicit stack, keeping what is shared shared.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Maker, Map, Origin, Term};

/// What `Term::rewrite` does with a node.
pub(crate) enum Rewrite {
    Keep,
    Replace(Term),
    /// Rewrite the parts (a pair's are its car and cdr), and give the new node this origin.
    Enter(Origin),
}

enum Task<'a> {
    Visit(&'a Term),
    Build(&'a Term, Origin, usize),
}

impl Term {
    /// Applies `decide` from the outside in. A shared node is decided once.
    pub(crate) fn rewrite(&self, mut decide: impl FnMut(&Term) -> Rewrite) -> Term {
        self.rewritten_by(&mut decide)
    }

    /// Apart from `rewrite`, so that it is compiled once.
    fn rewritten_by(&self, decide: &mut dyn FnMut(&Term) -> Rewrite) -> Term {
        let mut tasks = vec![Task::Visit(self)];
        let mut done: Vec<Term> = Vec::new();
        let mut shared: FxHashMap<usize, Term> = FxHashMap::default();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(term) => {
                    if let Some(known) = term.shared_address().and_then(|address| shared.get(&address)) {
                        done.push(known.clone());
                        continue;
                    }
                    match decide(term) {
                        Rewrite::Keep => done.push(term.clone()),
                        Rewrite::Replace(new) => done.push(new),
                        Rewrite::Enter(origin) => {
                            tasks.push(Task::Build(term, origin, done.len()));
                            let start = tasks.len();
                            match term.split() {
                                Some((car, cdr)) => tasks.extend([Task::Visit(car), Task::Visit(cdr)]),
                                None if term.size() > 1 => tasks.extend(term.parts().map(Task::Visit)),
                                None => {}
                            }
                            tasks[start..].reverse();
                        }
                    }
                }
                Task::Build(term, origin, start) => {
                    let new = term.rebuilt(done.drain(start..), origin);
                    if let Some(address) = term.shared_address() {
                        shared.insert(address, new.clone());
                    }
                    done.push(new);
                }
            }
        }
        done.pop().unwrap_or_default()
    }

    fn rebuilt(&self, mut parts: impl Iterator<Item = Term>, origin: Origin) -> Term {
        match self {
            Term::Pair(_) => {
                let (car, cdr) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
                Term::cons_from(car, cdr, self.look(), origin)
            }
            Term::Tuple(_) => Term::tuple_from(parts.collect(), origin),
            Term::Map(_) => {
                let map: Map = std::iter::from_fn(|| parts.next().zip(parts.next())).collect();
                Term::from(map).with_origin(origin)
            }
            atom => atom.clone().with_origin(origin),
        }
    }

    /// The list, tuple or map with some parts replaced; `changes` is in ascending order of index.
    pub(crate) fn with_parts(&self, changes: impl IntoIterator<Item = (usize, Term)>) -> Term {
        if self.is_pair() {
            return self.with_items(changes);
        }
        let mut parts: Vec<Term> = self.parts().cloned().collect();
        for (index, new) in changes {
            if let Some(part) = parts.get_mut(index) {
                *part = new;
            }
        }
        self.rebuilt(parts.into_iter(), self.origin())
    }

    fn shared_address(&self) -> Option<usize> {
        let count = match self {
            Term::Pair(pair) => Rc::strong_count(pair),
            Term::Tuple(tuple) => Rc::strong_count(tuple),
            Term::Map(map) => Rc::strong_count(map),
            _ => 1,
        };
        if count > 1 { self.address() } else { None }
    }

    /// Turns code into data, as `quote` does: a copy that keeps its places and that nobody made yet.
    pub(crate) fn to_data(&self) -> Term {
        if self.size() == 1 {
            return self.clone().with_origin(self.origin().by(Maker::Fresh));
        }
        self.rewrite(|term| Rewrite::Enter(term.origin().by(Maker::Fresh)))
    }

    /// Turns a macro's result into code: credits `maker` with every part that is still data. The
    /// arguments that the macro passed along are code already, and are neither entered nor copied.
    /// Also returns how many pairs were credited.
    pub(crate) fn settled(mut self, maker: Maker) -> (Term, usize) {
        let mut pairs = 0;
        let mut copies: FxHashMap<usize, (Term, Term)> = FxHashMap::default();
        let mut pending: SmallVec<[&mut Term; 16]> = smallvec![&mut self];
        while let Some(mut term) = pending.pop() {
            // Nothing else can see an unshared pair, so it is credited in place.
            while matches!(term, Term::Pair(it) if it.origin().is_fresh() && Rc::strong_count(it) == 1) {
                let Term::Pair(pair) = term else { unreachable!("it was matched just now") };
                let pair = Rc::make_mut(pair);
                pairs += 1;
                pair.set_origin(pair.origin().by(maker));
                let (car, cdr) = pair.parts_mut();
                match car {
                    Term::Symbol(_, origin) if origin.is_fresh() => *origin = origin.by(maker),
                    _ if car.origin().is_fresh() => pending.push(car),
                    _ => {}
                }
                term = cdr;
            }
            let origin = term.origin();
            if !origin.is_fresh() {
                continue;
            }
            if term.size() == 1 {
                term.set_origin(origin.by(maker));
            } else if let Some(address) = term.address() {
                // The original stays in the table so that its address is not reused meanwhile.
                let copy = || (term.clone(), term.settled_copy(maker, &mut pairs));
                *term = copies.entry(address).or_insert_with(copy).1.clone();
            }
        }
        drop(pending);
        (self, pairs)
    }

    fn settled_copy(&self, maker: Maker, pairs: &mut usize) -> Term {
        self.rewrite(|part| match part.origin().maker() {
            Maker::Fresh => {
                *pairs += usize::from(part.size() > 1);
                Rewrite::Enter(part.origin().by(maker))
            }
            _ => Rewrite::Keep,
        })
    }
}
