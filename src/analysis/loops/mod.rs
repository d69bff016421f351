//! Tells the kinds of endless expansion apart, and explains each.

mod arguments;
mod causes;
mod prospects;
mod spinning;
mod turns;

use std::path::Path;

use super::Finding;
use super::places::{self, clauses, defined_at, is_built_in, spelled_at, written_for};
use super::words::{grouped, listed, shown};
use crate::machine::{Endless, Fault, Level, Limits, Lineage, Machine, StepKind, Trace};
use crate::term::{Pos, StepId, Term};
use turns::{LONGEST_TURN, Turns};

/// How many points the chart of sizes has at most.
const SAMPLES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LoopKind {
    /// A call comes back unchanged.
    Cycle,
    /// A call comes back larger each time.
    Growth,
    /// A chain of calls only reaches a limit.
    Limit,
    /// The result explodes.
    Size,
    /// A macro's body does not return.
    Transformer,
    /// Files include one another.
    Include,
}

impl LoopKind {
    pub(crate) fn code(self) -> &'static str {
        match self {
            LoopKind::Cycle => "expansion-cycle",
            LoopKind::Growth => "expansion-growth",
            LoopKind::Limit => "expansion-limit",
            LoopKind::Size => "expansion-size",
            LoopKind::Transformer => "transformer-loop",
            LoopKind::Include => "include-cycle",
        }
    }
}

/// One macro, function or file in a turn of a loop.
#[derive(Clone)]
pub(crate) struct Link {
    pub(crate) name: String,
    /// The clause taken, from 0, if the macro has several.
    pub(crate) clause: Option<u32>,
    /// That clause, or else the definition; for a file, the form that includes it.
    pub(crate) place: Option<Pos>,
    pub(crate) step: Option<StepId>,
}

/// The calls that start two successive turns.
#[derive(Clone)]
pub(crate) struct Comparison {
    pub(crate) earlier: Term,
    pub(crate) later: Term,
    /// Both on one line each, cut short.
    pub(crate) texts: [String; 2],
    /// The parts of `earlier` that change, each as a path for `Term::part`, outermost index first.
    pub(crate) removed: Vec<Vec<usize>>,
    /// The parts of `later` that take their place or are new.
    pub(crate) added: Vec<Vec<usize>>,
}

#[derive(Clone)]
pub(crate) struct Loop {
    pub(crate) kind: LoopKind,
    /// One turn, in order.
    pub(crate) turn: Vec<Link>,
    /// Whether the last link leads back to the first. One call that is too large or too slow does not.
    pub(crate) is_closed: bool,
    /// Whether a limit stopped it. If none did, it is proven endless.
    pub(crate) has_limit: bool,
    /// The step that starts each turn, in order. Other steps may come in between, so the distance varies.
    pub(crate) starts: Vec<StepId>,
    pub(crate) comparison: Option<Comparison>,
    /// The nodes in the call that starts a turn, for evenly spaced turns.
    pub(crate) sizes: Vec<(StepId, u32)>,
    pub(crate) sentences: Vec<String>,
}

impl Loop {
    fn new(kind: LoopKind, turn: Vec<Link>) -> Loop {
        let starts = turn.first().and_then(|link| link.step).into_iter().collect();
        Loop {
            kind,
            turn,
            is_closed: true,
            has_limit: !matches!(kind, LoopKind::Cycle | LoopKind::Include),
            starts,
            comparison: None,
            sizes: Vec::new(),
            sentences: Vec::new(),
        }
    }

    /// The turn as in `tick → tock → tick`.
    pub(crate) fn outline(&self) -> String {
        const MOST: usize = 12;
        let runs = self.turn.chunk_by(|a, b| a.name == b.name);
        let named = |run: &[Link]| match run.len() {
            1 => run[0].name.clone(),
            count => format!("{} ×{count}", run[0].name),
        };
        let mut names: Vec<String> = runs.clone().take(MOST).map(named).collect();
        names.extend((runs.count() > MOST || self.turn.len() == LONGEST_TURN).then(|| "…".into()));
        names.extend(self.turn.first().filter(|_| self.is_closed).map(|link| link.name.clone()));
        names.join(" → ")
    }

    fn into_finding(self, message: String) -> Finding {
        let code = self.kind.code();
        Finding { endless: Some(self), ..Finding::error(code, message) }
    }
}

/// The finding for an endless expansion, placed at the call that starts it.
pub(super) fn diagnose(machine: &Machine, fault: &Fault, how: &Endless) -> Finding {
    let call = fault.trace().and_then(|trace| trace.lineage.as_deref());
    let mut chain: Vec<&Lineage> = call.into_iter().flat_map(Lineage::chain).collect();
    chain.reverse();
    let (limit, flag) = limit_passed(how, &machine.context().limits);
    let mut finding = match (how, fault.trace()) {
        (Endless::Include(files), _) => include_cycle(files, &chain),
        _ if chain.is_empty() => Finding::error(Finding::LIMIT, format!("evaluation stopped at {limit}")),
        (Endless::Wait, _) => spinning::waiting(machine, chain[chain.len() - 1], fault),
        (Endless::Cycle { period }, _) => repetition(machine, &Turns::of_cycle(chain, *period), how, &limit),
        (Endless::Fuel | Endless::Stack, Some(trace)) => match spinning::stuck_call(machine, &chain, trace) {
            // The dialect's own macros always end, so the budget is only too small for this call.
            Some(call)
                if call.definition.level == Level::Predefined
                    && call.definition.kind() == StepKind::Macro
                    && is_all_built_in(machine, trace) =>
            {
                let message = format!(
                    "this call of `{}` is too large to expand within {limit}",
                    call.definition.name()
                );
                Finding {
                    hint: Some("split it up, or raise the limit".into()),
                    ..Finding::error(Finding::LIMIT, message)
                }
            }
            Some(call) => spinning::finding(machine, call, trace, how, &limit),
            None => repetition(machine, &Turns::find(chain), how, &limit),
        },
        _ => repetition(machine, &Turns::find(chain), how, &limit),
    };
    if let Some(hint) = finding.hint.as_mut().filter(|hint| hint.ends_with("raise the limit")) {
        *hint += &format!(" with --max-{flag}");
    }
    finding
}

/// Whether none of the user's code was running.
fn is_all_built_in(machine: &Machine, trace: &Trace) -> bool {
    let sites = trace.calls.iter().filter_map(|(_, site)| *site).chain(trace.site);
    sites.filter_map(|site| written_for(machine, site)).all(|place| is_built_in(machine, place))
}

/// The limit in words, and the last word of its flag.
fn limit_passed(how: &Endless, limits: &Limits) -> (String, &'static str) {
    let (amount, unit, flag) = match how {
        Endless::Size => (limits.size, "nodes", "size"),
        Endless::Kept => (limits.kept, "pairs kept by the steps", "kept"),
        Endless::Fuel | Endless::ChainFuel => (limits.fuel, "calls' worth of work", "fuel"),
        Endless::Stack => (limits.stack as u64, "stack frames", "stack"),
        _ => (limits.depth.into(), "nested macro calls", "depth"),
    };
    (format!("the limit of {} {unit} (--max-{flag})", grouped(amount)), flag)
}

/// Which budget runs out first is an accident, so the kind follows from the shape of the chain.
fn classify(machine: &Machine, turns: &Turns<'_>, how: &Endless) -> LoopKind {
    match how {
        Endless::Cycle { .. } => LoopKind::Cycle,
        Endless::Size | Endless::Kept if !turns.is_long_and_narrow(machine) => LoopKind::Size,
        _ if turns.keeps_growing() => LoopKind::Growth,
        Endless::Size => LoopKind::Size,
        _ => LoopKind::Limit,
    }
}

/// The finding for a chain of macro calls.
fn repetition(machine: &Machine, turns: &Turns<'_>, how: &Endless, limit: &str) -> Finding {
    let kind = classify(machine, turns, how);
    let names = turns.names();
    let (macros, name) = (listed(&names), turns.start(0).definition.name());
    let message = match kind {
        LoopKind::Cycle => {
            let call = shown(machine, &turns.start(turns.count() - 1).call);
            format!("the expansion of {macros} never ends: {call} comes back unchanged")
        }
        LoopKind::Growth if names.len() > 1 => {
            format!("the calls of {macros} grow with every turn, up to {limit}")
        }
        LoopKind::Growth => format!("the call of {macros} grows with every expansion, up to {limit}"),
        LoopKind::Size => format!("the expansion of {macros} explodes in size, past {limit}"),
        _ => format!("the expansion of {macros} has not ended at {limit}"),
    };
    let typical = turns.typical(machine, kind);
    let causes = causes::find(machine, turns, kind, typical);
    let stride = turns.count().div_ceil(SAMPLES);
    let sampled = (0..turns.count()).step_by(stride).map(|turn| turns.start(turn));
    let endless = Loop {
        is_closed: turns.count() > 1,
        starts: turns.starts().filter_map(|call| call.step).collect(),
        comparison: turns
            .pair(typical)
            .map(|(earlier, later)| arguments::compare(machine, &earlier.call, &later.call)),
        sizes: sampled.filter_map(|call| Some((call.step?, call.call.size()))).collect(),
        sentences: causes.sentences,
        ..Loop::new(kind, turns.shown_turn(typical).map(|call| link(machine, call)).collect())
    };
    let mut finding = endless.into_finding(message);
    finding.names = names.into_iter().map(str::to_owned).collect();
    finding.place = turns.entry().place;
    finding.hint = Some(causes.hint);
    match turns.pair(typical) {
        Some((_, later)) => finding.blame(spelled_at(&later.call), format!("`{name}` is called again here")),
        None => finding.relate(defined_at(&turns.start(0).definition), format!("`{name}` is defined here")),
    }
    finding.relate(causes.never_taken, "this clause is never taken");
    finding
}

fn link(machine: &Machine, call: &Lineage) -> Link {
    let patterns = clauses(&call.definition);
    let clause = places::step(machine, call.step).and_then(|it| it.clause).filter(|_| patterns.len() > 1);
    let place = clause.and_then(|clause| spelled_at(patterns.get(clause as usize)?));
    let name = call.definition.name().to_owned();
    Link { name, clause, place: place.or(defined_at(&call.definition)), step: call.step }
}

fn include_cycle(files: &[String], chain: &[&Lineage]) -> Finding {
    let is_include = |call: &&&Lineage| call.definition.kind() == StepKind::Include;
    let includes: Vec<&Lineage> = chain.iter().filter(is_include).copied().collect();
    // The last include is the one that was refused, and names the first file again.
    let turn = includes.len().checked_sub(files.len() + 1).map_or(&[][..], |start| &includes[start..]);
    let links = files.iter().enumerate().map(|(index, file)| {
        let include = turn.get(index);
        let (place, step) = (include.and_then(|it| it.place), include.and_then(|it| it.step));
        Link { name: file_name(file).to_owned(), clause: None, place, step }
    });
    let endless = Loop::new(LoopKind::Include, links.collect());
    let names: Vec<String> = endless.turn.iter().map(|link| link.name.clone()).collect();
    let verb = if names.len() == 1 { "brings itself in" } else { "bring one another in" };
    let mut finding = endless.into_finding(format!("{} {verb} without end", listed(&names)));
    finding.names = names;
    finding.place = includes.first().and_then(|call| call.place);
    finding.relate(chain.last().and_then(|call| call.place), "this closes the cycle");
    finding.hint = Some("move what the files share into one that needs none of them".into());
    finding
}

/// A file's name without its folder. A module's name, which has no extension, stays whole.
fn file_name(name: &str) -> &str {
    let path = Path::new(name);
    path.extension().and(path.file_name()).and_then(|name| name.to_str()).unwrap_or(name)
}
