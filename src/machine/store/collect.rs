//! Drops the pages whose owner the program can no longer reach, by trial deletion.
//!
//! The collector counts the references among everything that the pages lead to. A node with more
//! references than that is held from outside: by the stack, a global, a checkpoint. What no such
//! node leads to is garbage. No set of roots is needed, and a reference that is missed only keeps
//! garbage alive.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Store;
use crate::machine::stack::{Frame, Segment};
use crate::machine::{Env, Procedure, Stack};
use crate::term::{Term, meter};

/// The least work between two collections, in the meter's units. Allocation counts as work, so
/// this also bounds the garbage, to about what the processor's cache holds.
const LEAST_INTERVAL: u64 = 1 << 19;

/// The work that pays for following one reference.
const INTERVAL_PER_REFERENCE: u64 = 96;

#[derive(Default)]
pub(super) struct Schedule {
    /// The meter's reading when the present interval began.
    start: Option<u64>,
    interval: u64,
}

/// A checkpoint runs at another time, so its interval begins anew.
impl Clone for Schedule {
    fn clone(&self) -> Schedule {
        Schedule { start: None, interval: self.interval }
    }
}

enum Handle {
    Term(Term),
    Frame(Env),
    Segment(Rc<Segment>),
}

struct Node {
    handle: Handle,
    /// The references to it that the graph does not account for.
    outside: usize,
    edges: Range<u32>,
    /// The last of the pages that it owns.
    page: Option<u32>,
}

struct Held {
    owner: Option<usize>,
    edges: Range<u32>,
    /// The page before it of the same owner.
    earlier: Option<u32>,
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    /// The nodes with several references, which alone can be reached again.
    by_address: FxHashMap<usize, usize>,
    edges: Vec<usize>,
    /// For each page, its owner's node and what it holds.
    pages: Vec<Held>,
    references: u64,
}

/// The identity of a term that may own pages or lead to an owner, and its reference count.
/// A map is left out, since its entries are shared with other maps and cannot be counted.
fn identity(term: &Term) -> Option<(usize, usize)> {
    let count = match term {
        Term::Pair(it) => Rc::strong_count(it),
        Term::Tuple(it) => Rc::strong_count(it),
        Term::Text(it, _) => Rc::strong_count(it),
        Term::Bits(it, _) => Rc::strong_count(it),
        Term::Object(it) => Rc::strong_count(it),
        _ => return None,
    };
    Some((term.address()?, count))
}

impl Graph {
    /// Accounts for one reference. A count is taken before the graph makes its own handle.
    fn reach(&mut self, (address, count): (usize, usize), handle: impl FnOnce() -> Handle) -> usize {
        let next = self.nodes.len();
        let index = if count == 1 { next } else { *self.by_address.entry(address).or_insert(next) };
        if index == next {
            self.nodes.push(Node { handle: handle(), outside: count, edges: 0..0, page: None });
        }
        self.nodes[index].outside -= 1;
        index
    }

    fn reach_term(&mut self, term: &Term) -> Option<usize> {
        self.references += 1;
        Some(self.reach(identity(term)?, || Handle::Term(term.clone())))
    }

    fn link_term(&mut self, term: &Term) {
        let target = self.reach_term(term);
        self.edges.extend(target);
    }

    fn link_frame(&mut self, env: &Env) {
        let target = env.identity().map(|identity| self.reach(identity, || Handle::Frame(env.clone())));
        self.edges.extend(target);
    }

    fn link_segment(&mut self, segment: Option<&Rc<Segment>>) {
        let identity = |segment: &Rc<Segment>| (Rc::as_ptr(segment).addr(), Rc::strong_count(segment));
        let target = segment.map(|it| self.reach(identity(it), || Handle::Segment(it.clone())));
        self.edges.extend(target);
    }

    fn link_waiting(&mut self, frame: &Frame) {
        self.references += 1;
        match frame {
            Frame::Operands { env, values, .. } => {
                self.link_frame(env);
                values.iter().for_each(|value| self.link_term(value));
            }
            Frame::Sequence { env, .. } => self.link_frame(env),
            Frame::Call(call) => call.site.iter().for_each(|(_, env)| self.link_frame(env)),
            Frame::Routine(routine) => routine.references(&mut |part| self.link_term(part)),
        }
    }

    fn link_parts(&mut self, handle: &Handle) {
        match handle {
            Handle::Segment(segment) => {
                self.link_segment(segment.below.as_ref());
                segment.frames.iter().for_each(|frame| self.link_waiting(frame));
            }
            Handle::Frame(env) => {
                self.link_frame(env.outward(1));
                env.values().iter().for_each(|value| self.link_term(value));
            }
            Handle::Term(Term::Pair(pair)) => {
                self.link_term(pair.car());
                self.link_term(pair.cdr());
            }
            Handle::Term(Term::Tuple(tuple)) => tuple.items().iter().for_each(|item| self.link_term(item)),
            Handle::Term(Term::Object(object)) => match object.downcast() {
                Some(Procedure::Closure(_, env)) => self.link_frame(env),
                Some(Procedure::Other(callable)) => {
                    self.link_segment(callable.stack().and_then(Stack::shared));
                    callable.references(&mut |part| self.link_term(part));
                }
                _ => object.references(&mut |part| self.link_term(part)),
            },
            Handle::Term(_) => {}
        }
    }

    /// The edges that `link` adds.
    fn linking(&mut self, link: impl FnOnce(&mut Graph)) -> Range<u32> {
        let start = self.edges.len() as u32;
        link(self);
        start..self.edges.len() as u32
    }

    fn of(store: &Store) -> Graph {
        let mut graph = Graph::default();
        for (page, number) in store.pages.iter().zip(0..) {
            let owner = graph.reach_term(&page.owner);
            let edges = graph.linking(|graph| page.contents.iter().for_each(|item| graph.link_term(item)));
            let earlier = owner.and_then(|owner| graph.nodes[owner].page.replace(number));
            graph.pages.push(Held { owner, edges, earlier });
        }
        let mut next = 0;
        while let Some(node) = graph.nodes.get_mut(next) {
            let handle = std::mem::replace(&mut node.handle, Handle::Term(Term::Void));
            graph.nodes[next].edges = graph.linking(|graph| graph.link_parts(&handle));
            next += 1;
        }
        graph
    }

    fn live_nodes(&self) -> Vec<bool> {
        let mut is_live = vec![false; self.nodes.len()];
        let mut pending: Vec<usize> =
            (0..self.nodes.len()).filter(|it| self.nodes[*it].outside > 0).collect();
        let targets = |edges: &Range<u32>| &self.edges[edges.start as usize..edges.end as usize];
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_live[index], true) {
                pending.extend(targets(&self.nodes[index].edges));
                let mut page = self.nodes[index].page;
                while let Some(held) = page.map(|number| &self.pages[number as usize]) {
                    pending.extend(targets(&held.edges));
                    page = held.earlier;
                }
            }
        }
        is_live
    }
}

impl Store {
    pub(super) fn collect_if_due(&mut self) {
        let now = meter::reading();
        let start = *self.schedule.start.get_or_insert(now);
        if now.wrapping_sub(start) > self.schedule.interval.max(LEAST_INTERVAL) {
            self.collect();
        }
    }

    fn collect(&mut self) {
        let graph = Graph::of(self);
        let is_live = graph.live_nodes();
        let is_kept: Vec<bool> =
            graph.pages.iter().map(|it| it.owner.is_none_or(|node| is_live[node])).collect();
        // Only what survives is visited again, so only that lengthens the interval.
        let survivors = is_live.iter().filter(|it| **it).count() as u64;
        let references = graph.references * survivors / (is_live.len() as u64).max(1);
        self.pages.retain(&is_kept);
        self.schedule = Schedule { start: None, interval: references * INTERVAL_PER_REFERENCE };
    }
}

#[cfg(test)]
mod tests {
    use smallvec::smallvec;

    use super::*;

    fn set_cdr(store: &mut Store, pair: &Term, cdr: &Term) {
        let Term::Pair(parts) = pair else { panic!("no pair") };
        parts.written().set(true);
        store.write(pair, 1, cdr.clone(), || smallvec![parts.car().clone(), Term::NIL]);
    }

    #[test]
    fn an_unreachable_cycle_goes_and_a_reachable_one_stays() {
        let mut store = Store::default();
        let mut ring = |number| {
            let (first, second) = (list![Term::int(number)], list![Term::int(number + 1)]);
            set_cdr(&mut store, &first, &second);
            set_cdr(&mut store, &second, &first);
            list![first]
        };
        let (_, kept) = (drop(ring(1)), ring(3));
        store.collect();
        assert_eq!(store.pages.len(), 2);
        let ring = std::iter::successors(kept.car(), |pair| store.split(pair).map(|(_, cdr)| cdr));
        let numbers: Vec<_> = ring.take(4).filter_map(|pair| pair.car()?.as_int()).collect();
        assert_eq!(numbers, [3, 4, 3, 4]);
        drop(kept);
        store.collect();
        assert_eq!(store.pages.len(), 0);
    }
}
