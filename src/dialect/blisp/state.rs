//! What a silent run notes down for the listing of the expanded program.

use rpds::{HashTrieMap, Vector};

use crate::machine::{At, Flow, Goal, Machine, Scope, State};
use crate::term::{StepId, Term};

/// The depth at which a chain of calls looks endless enough to be followed to the machine's limits.
const SUSPECT_DEPTH: u32 = 100;

#[derive(Clone, Default)]
pub(super) struct Listing {
    /// The top-level forms that ran, each with the macros that it left.
    pub(super) forms: Vector<(Term, At, Scope)>,
    /// By the address of a call, its first result and where that stands.
    pub(super) results: HashTrieMap<usize, (Term, At)>,
    /// The calls of those steps, which also keeps their addresses in use.
    pub(super) calls: HashTrieMap<StepId, Term>,
    pub(super) is_listing: bool,
    pub(super) is_out_of_fuel: bool,
    has_followed_chain: bool,
}

impl State for Listing {
    fn duplicate(&mut self) -> Box<dyn State> {
        Box::new(self.clone())
    }
}

/// Evaluates a macro's result. The first long chain of calls gets a budget of its own, or the
/// program's would run out before the chain could be told endless.
pub(super) fn follow(machine: &mut Machine, depth: u32, result: Flow) -> Flow {
    // A call inside a macro's body has that body's budget, and is no link of the chain.
    let is_suspect =
        depth == SUSPECT_DEPTH && machine.context().goal == Goal::Expand && machine.running_macro().is_none();
    if !is_suspect || std::mem::replace(&mut machine.state_mut::<Listing>().has_followed_chain, true) {
        return result;
    }
    machine.within(machine.context().limits.fuel.saturating_mul(2), |_| result)
}

/// Notes what a call expanded to, if that is wanted later.
pub(super) fn remember(machine: &mut Machine, call: Term, result: &Term, at: &At) {
    let (Goal::Expand, Some(step), Some(address)) = (machine.context().goal, at.parent, call.address())
    else {
        return;
    };
    let listing = machine.state_mut::<Listing>();
    if !listing.results.contains_key(&address) {
        listing.results.insert_mut(address, (result.clone(), at.clone()));
        listing.calls.insert_mut(step, call);
    }
}
