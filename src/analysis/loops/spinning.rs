//! A macro body that does not return, and the function in it that spins.

use super::{Link, Loop, LoopKind, link};
use crate::analysis::Finding;
use crate::analysis::places::{self, defined_at, written_for};
use crate::analysis::words::{bare_name, listed, shown};
use crate::machine::{Endless, Lineage, Machine, Meaning, Procedure, Space, Trace};
use crate::term::{Pos, Symbol, Term};

/// With this many calls nested inside a body, it is their chain that spent the budget.
const LONG_NESTING: usize = 32;

/// How many functions are searched for a way back to the one that spins.
const SEARCHED_FUNCTIONS: usize = 64;

/// The call whose own body spent the budget; `None` if bodies that expand one another did together.
pub(super) fn stuck_call<'a>(machine: &Machine, chain: &[&'a Lineage], trace: &Trace) -> Option<&'a Lineage> {
    let age = |call: &Lineage| {
        let running = places::step(machine, call.step).filter(|step| step.after.is_none());
        running.map(|step| trace.tick.saturating_sub(step.tick))
    };
    let Some(longest) = chain.iter().find_map(|call| age(call)) else { return chain.last().copied() };
    let stuck = chain.iter().rposition(|call| age(call).is_some_and(|age| age >= longest / 2))?;
    (chain.len() - stuck <= LONG_NESTING).then(|| chain[stuck])
}

pub(super) fn finding(
    machine: &Machine,
    call: &Lineage,
    trace: &Trace,
    how: &Endless,
    limit: &str,
) -> Finding {
    let name = call.definition.name();
    let cycle = spinning(trace, name).map(|it| Functions { machine, call }.cycle(it)).unwrap_or_default();
    let functions: Vec<String> = cycle.iter().map(|link| link.name.clone()).collect();
    let mut sentences = vec![format!("the body was running for {}", shown(machine, &call.call))];
    let culprit = match (functions.len(), how) {
        (0, _) => "it is still running".into(),
        (1, Endless::Stack) => format!("{} is still recursing", listed(&functions)),
        (1, _) => format!("{} is still spinning", listed(&functions)),
        _ => format!("{} are still calling one another", listed(&functions)),
    };
    sentences.extend((*how == Endless::Stack).then(|| "each call waits for a deeper one".into()));
    let is_closed = !cycle.is_empty();
    let turn = if is_closed { cycle } else { vec![link(machine, call)] };
    let starts = call.step.into_iter().collect();
    let endless = Loop { is_closed, starts, sentences, ..Loop::new(LoopKind::Transformer, turn) };
    let mut finding =
        endless.into_finding(format!("the body of `{name}` does not return: {culprit} at {limit}"));
    finding.name(name);
    functions.iter().for_each(|function| finding.name(function));
    finding.place = call.place;
    finding.relate(trace.site.and_then(|site| written_for(machine, site)), "it was stopped here");
    finding.hint =
        Some("make each call come closer to a base case; if the work does end, raise the limit".into());
    finding
}

/// The function that most frames belong to, and of those the innermost.
fn spinning(trace: &Trace, transformer: &str) -> Option<&'static str> {
    let names = trace.calls.iter().filter_map(|call| call.0).map(|name| name.name());
    let names: Vec<&str> = names.filter(|name| *name != transformer).map(bare_name).collect();
    names.iter().rev().max_by_key(|name| names.iter().filter(|other| other == name).count()).copied()
}

/// The functions that a macro's body can call.
struct Functions<'a> {
    machine: &'a Machine,
    call: &'a Lineage,
}

impl Functions<'_> {
    /// A function's source and its place.
    fn source(&self, name: Symbol) -> Option<(&Term, Option<Pos>)> {
        let helper = self.call.scope.get(name, Space::Operator);
        match helper.filter(|it| matches!(it.meaning, Meaning::Function { .. })) {
            Some(definition) => Some((&definition.form, defined_at(definition))),
            None => {
                let form = &self.machine.globals.get(name)?.downcast::<Procedure>()?.lambda()?.site.form;
                Some((form, places::spelled_at(form)))
            }
        }
    }

    /// The shortest way from a function back to itself. A tail call leaves no frame, so the trace
    /// shows only one of several functions that call one another, and their text must tell the rest.
    fn cycle(&self, name: &str) -> Vec<Link> {
        let start = Symbol::new(name);
        let mut reached: Vec<(Symbol, Option<usize>)> = vec![(start, None)];
        let mut end = 0;
        for index in 0..SEARCHED_FUNCTIONS {
            let Some((form, _)) = reached.get(index).and_then(|(function, _)| self.source(*function)) else {
                break;
            };
            let callees: Vec<Symbol> =
                form.items().skip(1).flat_map(Term::descendants).filter_map(Term::head).collect();
            if callees.contains(&start) {
                end = index;
                break;
            }
            for callee in callees {
                if self.source(callee).is_some() && reached.iter().all(|(known, _)| *known != callee) {
                    reached.push((callee, Some(index)));
                }
            }
        }
        let way = std::iter::successors(reached.get(end), |(_, caller)| reached.get((*caller)?));
        let mut links: Vec<Link> = way.map(|(function, _)| self.link(*function)).collect();
        links.reverse();
        links
    }

    fn link(&self, function: Symbol) -> Link {
        let place = self.source(function).and_then(|(_, place)| place);
        Link { name: function.to_string(), clause: None, place, step: self.call.step }
    }
}
