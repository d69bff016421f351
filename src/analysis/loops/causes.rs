//! Why a chain of macro calls does not end, and what to do about it.

use rustc_hash::FxHashSet;

use super::turns::Turns;
use super::{LoopKind, arguments, prospects};
use crate::analysis::describe_miss;
use crate::analysis::pieces::{is_same_piece, surface};
use crate::analysis::places::{self, clauses, spelled_at};
use crate::analysis::words::{counted, shown};
use crate::machine::{Lineage, Machine, MissKind, RootKind};
use crate::term::Pos;

/// How many clauses that were never taken get a sentence.
const MOST_CLAUSES: usize = 3;

pub(super) struct Causes {
    pub(super) sentences: Vec<String>,
    pub(super) hint: String,
    /// The first clause that the loop never took.
    pub(super) never_taken: Option<Pos>,
}

/// `turn` is the turn that the sentences quote.
pub(super) fn find(machine: &Machine, turns: &Turns<'_>, kind: LoopKind, turn: usize) -> Causes {
    let hint = match kind {
        LoopKind::Cycle => "give the macro a case whose result does not call it again",
        LoopKind::Growth => "give the macro a base case, and make each call smaller than the last",
        LoopKind::Size => "bind a repeated argument to a variable, or leave the recursion to a function",
        _ => "make sure that the arguments reach a base case; if the chain does end, raise the limit",
    };
    let sentences =
        if kind == LoopKind::Cycle { Vec::new() } else { arguments::describe(machine, turns, turn) };
    let mut causes = Causes { sentences, hint: hint.into(), never_taken: None };
    match kind {
        LoopKind::Cycle => causes.cycle(machine, turns, turn),
        LoopKind::Growth => causes.code_for_a_value(machine, turns, turn),
        LoopKind::Size => causes.explosion(machine, turns),
        _ => causes.unproven(machine, turns, turn),
    }
    if kind != LoopKind::Size {
        causes.clauses_never_taken(machine, turns, turn);
    }
    causes
}

impl Causes {
    fn say(&mut self, sentence: String, hint: &str) {
        self.sentences.push(sentence);
        self.hint = hint.into();
    }

    fn cycle(&mut self, machine: &Machine, turns: &Turns<'_>, turn: usize) {
        let name = turns.start(turn).definition.name();
        let calls = || turns.turn(turn).iter().copied().skip(1).chain([turns.start(turn + 1)]);
        let steps = || calls().filter_map(|call| places::step(machine, call.step));
        let hosted = |kind: RootKind| calls().find_map(|call| host(machine, call, kind));
        if let Some((host, guest)) = hosted(RootKind::Body) {
            self.say(
                format!("the body of `{host}` uses `{guest}`, and a body is expanded before it can run"),
                "quote the call if it belongs in the result, or move the recursion into a helper function",
            );
        } else if let Some((host, guest)) = hosted(RootKind::Requested) {
            self.say(
                format!("while it runs, `{host}` asks for the expansion of a call of `{guest}`"),
                "expand the macro's arguments, and not a call that leads back to it",
            );
        } else if replaces_a_macro(machine, turns.start(turn)) {
            self.say(
                format!("in its own result, `{name}` means this macro and not the one that it replaces"),
                "give the new macro another name",
            );
        } else if steps().any(|step| step.path.outward().next().is_some()) {
            self.say(
                "the call is part of its own result, all of which is expanded before any of it runs".into(),
                "to repeat at run time, generate a local recursive function; or add a base case",
            );
        }
        self.sentences.push("no definition and no state changes in between, so it cannot end".into());
    }

    /// Tells if the macro passes itself an expression such as `(- n 1)` in the belief that it is a value.
    fn code_for_a_value(&mut self, machine: &Machine, turns: &Turns<'_>, turn: usize) {
        let Some((earlier, later)) = turns.pair(turn) else { return };
        let misses = places::step(machine, later.step).map_or(&[][..], |step| &step.misses);
        let is_meant_as_a_value = |change: &&arguments::Change<'_>| {
            let is_arithmetic = !change.later.head_name().contains(char::is_alphabetic);
            let is_awaited = misses.iter().any(|miss| match miss.kind {
                MissKind::Guard => turns.start(0).call.items().any(|it| it.is_number()),
                _ => miss.value.is_same(change.later) && miss.pattern.size() <= 3,
            });
            // The result uses it besides passing it on, in what would be the test for the base case.
            let is_evaluated =
                earlier.step.zip(places::step(machine, earlier.step)).is_some_and(|(id, step)| {
                    let parts = step.after.iter().flat_map(|result| surface(result, id));
                    parts.filter(|part| is_same_piece(part, change.earlier)).nth(1).is_some()
                });
            change.is_wrapped_in_a_call() && (is_arithmetic || is_awaited || is_evaluated)
        };
        if let Some(change) = arguments::changes(&earlier.call, &later.call).iter().find(is_meant_as_a_value)
        {
            let (name, code) = (later.definition.name(), shown(machine, change.later));
            self.say(
                format!("`{name}` recurses on code where a value was meant: it gets {code}, unevaluated"),
                "compute the argument and test for the base case in the macro's body, or write a function",
            );
        }
    }

    fn explosion(&mut self, machine: &Machine, turns: &Turns<'_>) {
        let (name, depth) = (turns.start(0).definition.name(), turns.count());
        if let Some(factor) = turns.factor() {
            let size = counted(turns.start(depth - 1).call.size() as usize, "node");
            let after = counted(depth - 1, "turn");
            self.sentences
                .push(format!("each turn makes the call {factor:.1} times as large: {size} in {after}"));
        } else if turns.branches(machine) {
            let expansions = counted(turns.expansions(machine), "expansion");
            self.sentences.push(format!("a call of `{name}` leads to several more: {expansions} so far"));
        } else if depth > 1 {
            self.sentences.push(format!("each of {} adds to the result", counted(depth, "turn")));
        } else {
            self.say(
                format!("the limit was passed while expanding {}", shown(machine, &turns.start(0).call)),
                "generate less code, or raise the limit",
            );
        }
    }

    fn unproven(&mut self, machine: &Machine, turns: &Turns<'_>, turn: usize) {
        if let Some(reason) = prospects::dead_end(machine, turns) {
            self.say(
                reason,
                "give the macro a base case that its arguments reach, or repeat at run time with a function",
            );
        } else if turns.pair(turn).is_some_and(|(earlier, later)| earlier.call == later.call) {
            self.say(
                "the same call comes back, but state or a definition changes in between".into(),
                "make sure that the change reaches a base case; if the chain does end, raise the limit",
            );
        }
    }

    fn clauses_never_taken(&mut self, machine: &Machine, turns: &Turns<'_>, turn: usize) {
        let steps = turns.calls().iter().filter_map(|call| places::step(machine, call.step));
        let mut told: FxHashSet<_> = steps.map(|step| (step.definition.name(), step.clause)).collect();
        let room = self.sentences.len() + MOST_CLAUSES;
        for step in turns.shown_turn(turn).filter_map(|call| places::step(machine, call.step)) {
            let name = step.definition.name();
            for (pattern, index) in clauses(&step.definition).iter().zip(0_u32..) {
                if step.clause.is_none() || self.sentences.len() >= room || !told.insert((name, Some(index)))
                {
                    continue;
                }
                let why = match step.misses.get(index as usize) {
                    Some(miss) => describe_miss(miss, Some(&step.before), machine.dialect().notation()),
                    None => "an earlier clause matches first".into(),
                };
                let (number, written) = (index + 1, shown(machine, pattern));
                self.sentences
                    .push(format!("clause {number} of `{name}`, {written}, is never taken; here {why}"));
                self.never_taken = self.never_taken.or(spelled_at(pattern));
            }
        }
    }
}

/// If `call` stands in a root of this kind that its parent started: the names of the two macros.
fn host<'a>(machine: &'a Machine, call: &'a Lineage, kind: RootKind) -> Option<(&'a str, &'a str)> {
    let (step, parent) = (places::step(machine, call.step)?, call.parent.as_ref()?);
    let root = machine.log()?.roots.get(step.root.index())?;
    let host = places::step(machine, root.host).filter(|_| root.kind == kind)?;
    let is_inside_loop = places::step(machine, parent.step)?.root != step.root;
    is_inside_loop.then(|| (host.definition.name(), call.definition.name()))
}

fn replaces_a_macro(machine: &Machine, call: &Lineage) -> bool {
    let definition = &call.definition;
    definition.shadows.as_ref().is_some_and(|earlier| earlier.transformer().is_some())
        || machine.dialect().predefined_macros().contains(&definition.name())
}
