//! How the arguments of a call change from one turn to the next.

use super::Comparison;
use super::turns::Turns;
use crate::analysis::places;
use crate::analysis::words::{counted, shown};
use crate::machine::{Lineage, Machine};
use crate::term::{Rewrite, Term};

/// How far down two calls are compared; below that, whole parts count as different.
const COMPARED_DEPTH: usize = 6;

/// How many differences are marked, and how many arguments are described.
const MOST_DIFFERENCES: usize = 16;
const MOST_DESCRIBED: usize = 3;

/// How many nodes of an argument are searched for its predecessor.
const SEARCHED_NODES: usize = 500;

/// How many values of an argument are listed from the start, and how large each may be.
const LISTED_VALUES: usize = 6;
const LISTED_NODES: u32 = 6;

pub(super) fn compare(machine: &Machine, earlier: &Term, later: &Term) -> Comparison {
    let texts = [earlier, later].map(|call| shown(machine, call));
    let mut comparison = Comparison {
        earlier: earlier.clone(),
        later: later.clone(),
        texts,
        removed: Vec::new(),
        added: Vec::new(),
    };
    comparison.mark(earlier, later, &[]);
    comparison
}

impl Comparison {
    fn mark(&mut self, earlier: &Term, later: &Term, path: &[usize]) {
        if earlier == later || self.added.len() >= MOST_DIFFERENCES {
            return;
        }
        let is_alike = earlier.is_pair() && later.is_pair() && !wraps(later, earlier);
        if !path.is_empty() && (!is_alike || path.len() >= COMPARED_DEPTH) {
            self.removed.push(path.to_vec());
            return self.added.push(path.to_vec());
        }
        let (old, new): (Vec<&Term>, Vec<&Term>) = (earlier.parts().collect(), later.parts().collect());
        let child = |index: usize| [path, &[index]].concat();
        if old.len() == new.len() {
            return (0..old.len()).for_each(|index| self.mark(old[index], new[index], &child(index)));
        }
        let (front, back) = common_ends(&old, &new);
        self.removed.extend((front..old.len() - back).take(MOST_DIFFERENCES).map(child));
        self.added.extend((front..new.len() - back).take(MOST_DIFFERENCES).map(child));
    }
}

/// How many items two lists share at the front, and how many of the others at the back.
fn common_ends(old: &[&Term], new: &[&Term]) -> (usize, usize) {
    let front = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    (front, old[front..].iter().rev().zip(new[front..].iter().rev()).take_while(|(a, b)| a == b).count())
}

fn wraps(outer: &Term, inner: &Term) -> bool {
    outer.size() > inner.size() && outer.descendants().take(SEARCHED_NODES).any(|part| part == inner)
}

/// An argument that differs between two turns.
pub(super) struct Change<'a> {
    /// From 1.
    pub(super) index: usize,
    pub(super) earlier: &'a Term,
    pub(super) later: &'a Term,
}

impl Change<'_> {
    /// Whether the argument comes back inside a form that would compute something from it.
    pub(super) fn is_wrapped_in_a_call(&self) -> bool {
        self.later.head().is_some() && wraps(self.later, self.earlier)
    }
}

/// The arguments that differ, if both calls have equally many.
pub(super) fn changes<'a>(earlier: &'a Term, later: &'a Term) -> Vec<Change<'a>> {
    let pairs = earlier.parts().zip(later.parts()).enumerate().skip(1);
    let comparable = pairs.take(if earlier.length() == later.length() { usize::MAX } else { 0 });
    let changed = comparable.filter(|(_, (earlier, later))| earlier != later);
    changed.take(MOST_DESCRIBED).map(|(index, (earlier, later))| Change { index, earlier, later }).collect()
}

/// What happens to the arguments in a turn like `turn`, a sentence for each.
pub(super) fn describe(machine: &Machine, turns: &Turns<'_>, turn: usize) -> Vec<String> {
    let Some((earlier, later)) = turns.pair(turn) else { return Vec::new() };
    let (old, new): (Vec<&Term>, Vec<&Term>) = (earlier.call.parts().collect(), later.call.parts().collect());
    if new.len() > old.len() {
        let (gained, (front, back)) = (new.len() - old.len(), common_ends(&old, &new));
        let what = match front + back == old.len() {
            true => format!(": {}", joined(machine, new[front..].iter().copied().take(gained), " ")),
            false => String::new(),
        };
        let amount =
            if turns.factor().is_some() { "more arguments".into() } else { counted(gained, "argument") };
        return vec![format!("the call gains {amount} each turn{what}")];
    }
    let sentence = |change: &Change<'_>| {
        format!("{} {}", argument_name(machine, earlier, change), movement(machine, turns, turn, change))
    };
    changes(&earlier.call, &later.call).iter().map(sentence).collect()
}

fn argument_name(machine: &Machine, call: &Lineage, change: &Change<'_>) -> String {
    let parameter = places::step(machine, call.step).and_then(|step| places::parameter(step, change.earlier));
    match parameter.and_then(Term::as_name) {
        Some(name) => format!("argument {} (`{name}`)", change.index),
        None => format!("argument {}", change.index),
    }
}

fn movement(machine: &Machine, turns: &Turns<'_>, turn: usize, change: &Change<'_>) -> String {
    let Change { index, earlier, later } = *change;
    let value = |turn: usize| turns.start(turn).call.part(index);
    let last = turns.count() - 1;
    if later.size() > earlier.size() && value(last).is_some_and(|last| last.size() >= later.size()) {
        let by = match turns.factor() {
            Some(_) => String::new(),
            None => format!(" by {}", counted((later.size() - earlier.size()) as usize, "node")),
        };
        let hole = |part: &Term| match part == earlier {
            true => Rewrite::Replace(atom!("…")),
            false => Rewrite::Enter(part.origin()),
        };
        return match change.is_wrapped_in_a_call() {
            true => format!("grows{by} each turn: it is wrapped in {}", shown(machine, &later.rewrite(hole))),
            false => format!("grows{by} each turn, as in {}", shown(machine, later)),
        };
    }
    let stride = |turn: usize| value(turn + 1)?.as_int()?.checked_sub(value(turn)?.as_int()?);
    let verb = match stride(turn).filter(|by| (turn..last).all(|turn| stride(turn) == Some(*by))) {
        Some(by) if by < 0 => format!("falls by {} each turn", by.unsigned_abs()),
        Some(by) => format!("rises by {by} each turn"),
        None => "changes each turn".into(),
    };
    if (0..last).take(LISTED_VALUES).filter_map(value).any(|it| it.size() > LISTED_NODES) {
        return verb;
    }
    let first = joined(machine, (0..last).filter_map(value), ", ");
    let gap = if last > LISTED_VALUES { ", …" } else { "" };
    format!("{verb}: {first}{gap}, {}", joined(machine, value(last).into_iter(), ""))
}

fn joined<'a>(machine: &Machine, terms: impl Iterator<Item = &'a Term>, separator: &str) -> String {
    terms.take(LISTED_VALUES).map(|term| shown(machine, term)).collect::<Vec<_>>().join(separator)
}
