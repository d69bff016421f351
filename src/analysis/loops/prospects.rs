//! Whether an expansion that reached a limit could end under a higher one.

use super::arguments::{Change, changes};
use super::turns::Turns;
use crate::analysis::places;
use crate::machine::{Lineage, Machine};
use crate::term::Term;

/// How many nodes of a call, a result or a definition are looked at.
const SEARCHED_NODES: usize = 10_000;

/// Why the chain is getting no nearer to an end, if that can be seen.
pub(super) fn dead_end(machine: &Machine, turns: &Turns<'_>) -> Option<String> {
    // The last turn was cut short, and has no result.
    let (earlier, later) = turns.pair(turns.count().checked_sub(3)?)?;
    let result = |call: &Lineage| places::step(machine, call.step)?.after.as_ref();
    if differ_only_in_new_names(&earlier.call, &later.call)
        || result(earlier).zip(result(later)).is_some_and(|(a, b)| differ_only_in_new_names(a, b))
    {
        return Some("each turn differs from the last only in a generated name, so no limit would do".into());
    }
    let changed = changes(&earlier.call, &later.call);
    let definitions = turns.turn(turns.count() - 2).iter().map(|call| &call.definition.form);
    let parts = definitions.chain([&later.call]).flat_map(|form| form.descendants().take(SEARCHED_NODES));
    let goals: Vec<i64> = parts.filter_map(Term::as_int).chain([0]).collect();
    let moves_away = |change: &Change<'_>| {
        let values: Option<Vec<i64>> =
            turns.starts().map(|call| call.call.part(change.index)?.as_int()).collect();
        let (Some(values), Some(now)) = (values, change.later.as_int()) else { return false };
        let recent = &values[values.len() / 2..];
        recent.is_sorted_by(|a, b| a < b) && goals.iter().all(|goal| *goal <= now)
            || recent.is_sorted_by(|a, b| a > b) && goals.iter().all(|goal| *goal >= now)
    };
    (!changed.is_empty() && changed.iter().all(moves_away))
        .then(|| "the count is moving away from every number that the macro mentions".into())
}

fn differ_only_in_new_names(a: &Term, b: &Term) -> bool {
    let is_new_name = |it: &Term| it.as_symbol().is_some() && it.origin().pos().is_none();
    let is_alike = |(a, b): (&Term, &Term)| match a.size() {
        1 => a == b || is_new_name(a) && is_new_name(b),
        size => size == b.size() && a.is_pair() == b.is_pair(),
    };
    a.size() as usize <= SEARCHED_NODES && a != b && a.descendants().zip(b.descendants()).all(is_alike)
}

/// Whether a function's source shows that it calls one of `cycle` again whatever happens: as the last form
/// of its only clause, or with the very arguments that a clause matched.
pub(super) fn never_returns(source: &Term, cycle: &[String]) -> bool {
    let last_call = |body: &Term| {
        body.items().last().filter(|call| cycle.iter().any(|name| **name == *call.head_name())).cloned()
    };
    let repeats_itself = |clause: &Term| {
        clause.length() == Some(2) && last_call(clause).is_some_and(|call| clause.car() == call.cdr())
    };
    last_call(source).is_some() || cycle.len() == 1 && source.items().last().is_some_and(repeats_itself)
}
