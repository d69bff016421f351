//! Cuts a chain of nested macro calls into the turns of its loop.
//!
//! A chain starts with calls that lead to the loop, and may end with calls that a turn makes on the
//! side, since a budget runs out wherever it happens to.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::LoopKind;
use crate::analysis::places;
use crate::machine::{Level, Lineage, Machine};

/// A chain of this many turns is a loop, whatever else its calls do.
const MANY_TURNS: usize = 1000;

/// A chain of fewer turns is too short to be the reason why a result is large.
const FEW_TURNS: usize = 32;

/// The most links of one turn that are shown.
pub(super) const LONGEST_TURN: usize = 64;

pub(super) struct Turns<'a> {
    /// Outermost first, and never empty.
    chain: Vec<&'a Lineage>,
    /// The index of the first call that belongs to the loop.
    entry: usize,
    /// The index of the call that starts each turn. Never empty; the last turn is unfinished.
    starts: Vec<usize>,
}

fn name(call: &Lineage) -> &str {
    call.definition.name()
}

fn is_predefined(call: &Lineage) -> bool {
    call.definition.level == Level::Predefined
}

impl<'a> Turns<'a> {
    /// For a chain whose last call repeats the one `period` calls before it.
    pub(super) fn of_cycle(chain: Vec<&'a Lineage>, period: u32) -> Turns<'a> {
        let last = chain.len() - 1;
        let period = (period as usize).clamp(1, last.max(1));
        let differs = |index: &usize| name(chain[*index]) != name(chain[index + period]);
        let entry = (0..last.saturating_sub(period)).rev().find(differs).map_or(0, |index| index + 1);
        let starts = (entry + (last - entry) % period..=last).step_by(period).collect();
        Turns { chain, entry, starts }
    }

    pub(super) fn find(chain: Vec<&'a Lineage>) -> Turns<'a> {
        let mut lengths =
            std::iter::successors(Some(chain.len()), |it| Some(it / 2)).take_while(|it| *it > 1);
        let Some(leader) = lengths.find_map(|length| recurring(&chain[chain.len() - length..])) else {
            let entry = chain.iter().rposition(|call| !is_predefined(call)).unwrap_or(chain.len() - 1);
            return Turns { chain, entry, starts: vec![entry] };
        };
        let mut starts: Vec<usize> = (0..chain.len()).filter(|index| name(chain[*index]) == leader).collect();
        let (middle, last) = (starts[(starts.len() - 1) / 2], starts[starts.len() - 1]);
        let members: FxHashSet<&str> = chain[middle..last].iter().map(|call| name(call)).collect();
        let entry = chain[..middle].iter().rposition(|it| !members.contains(name(it))).map_or(0, |it| it + 1);
        starts.retain(|start| *start >= entry);
        // A predefined macro may stand both in the loop and around the user's call.
        let entry = (entry..starts[0]).find(|index| !is_predefined(chain[*index])).unwrap_or(starts[0]);
        Turns { chain, entry, starts }
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len()
    }

    /// The call with which the loop is entered.
    pub(super) fn entry(&self) -> &'a Lineage {
        self.chain[self.entry]
    }

    /// The call that starts a turn, or the last one if there are fewer.
    pub(super) fn start(&self, turn: usize) -> &'a Lineage {
        self.chain[self.starts[turn.min(self.count() - 1)]]
    }

    pub(super) fn starts(&self) -> impl Iterator<Item = &'a Lineage> {
        self.starts.iter().map(|index| self.chain[*index])
    }

    /// The calls that start a turn and the next one.
    pub(super) fn pair(&self, turn: usize) -> Option<(&'a Lineage, &'a Lineage)> {
        (turn + 1 < self.count()).then(|| (self.start(turn), self.start(turn + 1)))
    }

    /// The calls of a turn. Of the unfinished one, only its start is known to belong to the loop.
    pub(super) fn turn(&self, turn: usize) -> &[&'a Lineage] {
        let start = self.starts[turn.min(self.count() - 1)];
        &self.chain[start..self.starts.get(turn + 1).copied().unwrap_or(start + 1)]
    }

    pub(super) fn shown_turn(&self, turn: usize) -> impl Iterator<Item = &'a Lineage> {
        self.turn(turn).iter().copied().take(LONGEST_TURN)
    }

    /// Every call from the loop's entry to the start of its last turn.
    pub(super) fn calls(&self) -> &[&'a Lineage] {
        &self.chain[self.entry..=self.starts[self.count() - 1]]
    }

    /// The macros of the loop, each once. Predefined ones count only if there is no other.
    pub(super) fn names(&self) -> Vec<&str> {
        let has_own = !self.calls().iter().all(|call| is_predefined(call));
        let mut seen = FxHashSet::default();
        let calls = self.calls().iter().filter(|call| !(has_own && is_predefined(call)));
        calls.map(|call| name(call)).filter(|name| seen.insert(*name)).collect()
    }

    fn size(&self, turn: usize) -> u32 {
        self.start(turn).call.size()
    }

    /// Whether the largest call of each quarter of the turns is larger than that of the one before.
    pub(super) fn keeps_growing(&self) -> bool {
        let quarter = (self.count() / 4).max(1);
        let largest = |turns: &[usize]| turns.iter().map(|index| self.chain[*index].call.size()).max();
        let peaks: Vec<_> = self.starts.rchunks(quarter).take(3).map(largest).collect();
        peaks.len() > 1 && peaks.is_sorted_by(|later, earlier| later > earlier)
    }

    /// By how much each turn multiplies the call's size, if the size is exponential.
    pub(super) fn factor(&self) -> Option<f64> {
        let (last, middle) = (self.count() - 1, (self.count() - 1) / 2);
        let ratio = f64::from(self.size(last)) / f64::from(self.size(middle));
        (ratio > 16.0).then(|| ratio.powf(1.0 / (last - middle) as f64))
    }

    /// How often the leading macro was expanded since the loop began, in the chain or beside it.
    pub(super) fn expansions(&self, machine: &Machine) -> usize {
        let (first, last) = (self.start(0), self.chain[self.chain.len() - 1]);
        let steps =
            first.step.zip(last.step).and_then(|(a, b)| machine.log()?.steps.get(a.index()..=b.index()));
        steps.into_iter().flatten().filter(|step| step.definition.name == first.definition.name).count()
    }

    /// Whether a call leads to several further ones, and not to one alone.
    pub(super) fn branches(&self, machine: &Machine) -> bool {
        self.expansions(machine) > 8 * self.count()
    }

    /// Whether it is the length of the chain that makes the result large.
    pub(super) fn is_long_and_narrow(&self, machine: &Machine) -> bool {
        self.count() >= MANY_TURNS
            || (self.count() >= FEW_TURNS && self.factor().is_none() && !self.branches(machine))
    }

    /// The turn to show: an early one, whose calls are still small, that goes as the last ones do.
    pub(super) fn typical(&self, machine: &Machine, kind: LoopKind) -> usize {
        let last = self.count().saturating_sub(2);
        let route = |turn: usize| {
            self.shown_turn(turn)
                .map(|it| (name(it), places::step(machine, it.step).and_then(|it| it.clause)))
        };
        let grows = |turn: usize| self.size(turn + 1) > self.size(turn);
        match kind {
            LoopKind::Cycle => last,
            LoopKind::Growth => (1..last).find(|it| grows(*it) && route(*it).eq(route(last))).unwrap_or(last),
            _ => (1..last).find(|it| grows(*it) == grows(last) && route(*it).eq(route(last))).unwrap_or(last),
        }
    }
}

/// The macro that best marks the turns: of those called in both halves of `calls` and near their end,
/// one of the user's that comes once a turn.
fn recurring<'a>(calls: &[&'a Lineage]) -> Option<&'a str> {
    struct Seen {
        first: usize,
        last: usize,
        count: usize,
    }
    let mut macros: FxHashMap<&str, Seen> = FxHashMap::default();
    for (index, call) in calls.iter().enumerate() {
        let seen = macros.entry(name(call)).or_insert(Seen { first: index, last: index, count: 0 });
        (seen.last, seen.count) = (index, seen.count + 1);
    }
    let (middle, slack) = (calls.len() / 2, (calls.len() / 10).max(4));
    macros.retain(|_, seen| seen.first < middle && seen.last >= middle && seen.last + slack >= calls.len());
    let most = macros.values().map(|seen| seen.count).max()?;
    let rank = |seen: &Seen| {
        let is_stray = seen.count * LONGEST_TURN < most;
        // Rounding keeps the unfinished turn from typical equally frequent macros apart.
        let rarity = (most + seen.count / 2) / seen.count;
        (is_stray, is_predefined(calls[seen.first]), Reverse(rarity), seen.first)
    };
    macros.into_iter().min_by_key(|(_, seen)| rank(seen)).map(|(name, _)| name)
}
