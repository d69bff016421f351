//! A macro body that does not return, and the function in it that spins.

use super::{Link, Loop, LoopKind, link, prospects};
use crate::analysis::Finding;
use crate::analysis::places::{self, defined_at, written_for};
use crate::analysis::words::{bare_name, listed, shown};
use crate::machine::{Endless, Fault, Lineage, Machine, Meaning, Procedure, Space, Trace};
use crate::term::{Pos, Symbol, Term};

/// With this many calls nested inside a body, it is their chain that spent the budget.
const LONG_NESTING: usize = 32;

/// How many functions, and nodes of each, are searched for a way back to the one that spins.
const SEARCHED_FUNCTIONS: usize = 64;
const SEARCHED_NODES: usize = 2000;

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
    let cycle = Functions { machine, call }.spinning(trace);
    let functions: Vec<String> = cycle.iter().map(|link| link.name.clone()).collect();
    let mut sentences = vec![occasion(machine, call)];
    let culprit = match (functions.len(), how) {
        (0, _) => "it is still running".into(),
        (1, Endless::Stack) => format!("{} is still recursing", listed(&functions)),
        (1, _) => format!("{} is still spinning", listed(&functions)),
        _ => format!("{} are still calling one another", listed(&functions)),
    };
    sentences.extend((*how == Endless::Stack).then(|| "each call waits for a deeper one".into()));
    let is_closed = !cycle.is_empty();
    let never_returns = |function: &String| {
        let source = Functions { machine, call }.source(Symbol::new(function)).map(|(form, _)| form.clone());
        source.is_some_and(|source| prospects::never_returns(&source, &functions))
    };
    let (verb, advice) = match is_closed && functions.iter().all(never_returns) {
        true => ("does not return", ""),
        false => ("has not returned", "; if the work does end, raise the limit"),
    };
    let turn = if is_closed { cycle } else { vec![link(machine, call)] };
    let starts = call.step.into_iter().collect();
    let endless = Loop { is_closed, starts, sentences, ..Loop::new(LoopKind::Transformer, turn) };
    let mut finding = endless.into_finding(format!("the body of `{name}` {verb}: {culprit} at {limit}"));
    finding.name(name);
    functions.iter().for_each(|function| finding.name(function));
    finding.place = call.place;
    finding.blame(trace.site.and_then(|site| written_for(machine, site)), "it was stopped here");
    finding.hint = Some(format!("make each call come closer to a base case{advice}"));
    finding
}

/// The finding for a body that waits for ever. The fault says for what.
pub(super) fn waiting(machine: &Machine, call: &Lineage, fault: &Fault) -> Finding {
    let (name, why) = (call.definition.name(), fault.message().unwrap_or("it waits"));
    let (turn, sentences) = (vec![link(machine, call)], vec![occasion(machine, call)]);
    let endless =
        Loop { is_closed: false, has_limit: false, sentences, ..Loop::new(LoopKind::Transformer, turn) };
    let mut finding = endless.into_finding(format!("the body of `{name}` does not return: {why}"));
    finding.name(name);
    finding.place = call.place;
    finding.relate(fault.trace().and_then(|trace| written_for(machine, trace.site?)), "it waits here");
    finding.hint = fault.hint().map(str::to_owned);
    finding
}

fn occasion(machine: &Machine, call: &Lineage) -> String {
    format!("the body was running for {}", shown(machine, &call.call))
}

/// The functions that a macro's body can call.
struct Functions<'a> {
    machine: &'a Machine,
    call: &'a Lineage,
}

impl Functions<'_> {
    /// The source and the place of a function, if it is the user's.
    fn source(&self, name: Symbol) -> Option<(&Term, Option<Pos>)> {
        let helper = self.call.scope.get(name, Space::Operator);
        match helper.filter(|it| matches!(it.meaning, Meaning::Function { .. })) {
            Some(definition) => Some((&definition.form, defined_at(definition))),
            None => {
                let site = &self.machine.globals.get(name)?.downcast::<Procedure>()?.lambda()?.site;
                (!site.unit.quiet).then(|| (&site.form, places::spelled_at(&site.form)))
            }
        }
    }

    /// The functions that spin, from the innermost one that has been running for long. If it has no
    /// name, or has left its frame to the library, it is the first that the macro can reach and that
    /// can reach itself.
    fn spinning(&self, trace: &Trace) -> Vec<Link> {
        let own = self.call.definition.name();
        let names = trace.calls.iter().filter_map(|call| call.0).map(|name| name.name());
        let running =
            names.filter(|name| *name != own).map(|name| Symbol::new(bare_name(self.machine, &name))).next();
        let functions = match running {
            Some(function) => self.cycle(function).unwrap_or(vec![function]),
            None => {
                let reached = self.reached_from(&self.call.definition.form);
                reached.iter().find_map(|(function, _)| self.cycle(*function)).unwrap_or_default()
            }
        };
        functions.into_iter().map(|function| self.link(function)).collect()
    }

    /// The functions that `form` leads to, nearest first, each with the index of the one that calls it.
    fn reached_from(&self, form: &Term) -> Vec<(Symbol, Option<usize>)> {
        let mut reached: Vec<(Symbol, Option<usize>)> = Vec::new();
        for caller in [None].into_iter().chain((0..SEARCHED_FUNCTIONS).map(Some)) {
            let source = |index: usize| Some(self.source(reached.get(index)?.0)?.0);
            let Some(form) = caller.map_or(Some(form), source) else { break };
            // The parameter list of a definition starts with its name, and is no call.
            let skipped =
                if form.nth(1).is_some_and(|it| it.head().is_some_and(|it| self.source(it).is_some())) {
                    2
                } else {
                    1
                };
            let parts = form.items().skip(skipped).flat_map(Term::descendants).take(SEARCHED_NODES);
            for callee in parts.filter_map(Term::head) {
                if self.source(callee).is_some() && reached.iter().all(|(known, _)| *known != callee) {
                    reached.push((callee, caller));
                }
            }
        }
        reached
    }

    /// The shortest way from a function back to itself. A tail call leaves no frame, so the trace
    /// shows only one of several functions that call one another, and their text must tell the rest.
    fn cycle(&self, start: Symbol) -> Option<Vec<Symbol>> {
        let reached = self.reached_from(self.source(start)?.0);
        let end = reached.iter().find(|(function, _)| *function == start)?;
        let way = std::iter::successors(Some(end), |(_, caller)| reached.get((*caller)?));
        let mut functions: Vec<Symbol> = way.map(|(function, _)| *function).collect();
        functions[1..].reverse();
        Some(functions)
    }

    fn link(&self, function: Symbol) -> Link {
        let place = self.source(function).and_then(|(_, place)| place);
        Link { name: function.to_string(), clause: None, place, step: self.call.step }
    }
}
