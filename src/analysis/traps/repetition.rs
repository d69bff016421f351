//! An argument with effects that is evaluated twice on one path.
//!
//! If no copy is on one path with the copy before it, no two are, so each is compared with that one
//! alone. The body of a function is a path of its own: there, repetition is what the macro is for.
//! Only a function that is handed straight to the library, as to `map`, is part of the path around it.
//! Copies that are all statements of a body are no mistake either: the macro unrolls a loop.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::copies::{Copies, Instance};
use super::effects::Effects;
use super::{Trap, users_macro_step};
use crate::analysis::pieces::Identity;
use crate::analysis::places::{self, defined_at, spelled_at};
use crate::analysis::walk::{Region, Walk};
use crate::analysis::words::shown;
use crate::machine::{Code, Machine, Node, Op, Step};
use crate::term::{Origin, Pos, StepId, Term};

pub(super) const CODE: &str = "multiple-evaluation";

/// How many steps up, and how many nodes into an argument, the search for the culprit goes.
const SEARCHED_STEPS: usize = 64;
const SEARCHED_NODES: usize = 1000;

#[derive(Default)]
pub(super) struct Repetitions {
    /// For each copied piece and function: the copy that was evaluated last, and when.
    latest: FxHashMap<(Identity, u64), (Instance, u64)>,
    blamed: FxHashSet<StepId>,
    /// The functions yet to be visited that are part of the path around them.
    callbacks: FxHashSet<*const Node>,
    /// The statements yet to be visited.
    statements: FxHashSet<*const Node>,
    /// For each copied argument: its last copy, and whether each so far was a statement.
    standings: FxHashMap<Identity, (Instance, bool)>,
}

impl Repetitions {
    pub(super) fn check(
        &mut self,
        effects: &Effects<'_>,
        copies: &Copies,
        walk: &mut Walk,
        node: &Code,
    ) -> Option<Trap> {
        if !copies.is_empty() {
            self.note_standing(copies, walk, node);
        }
        if self.callbacks.remove(&Rc::as_ptr(node)) {
            walk.enter_in_place();
        }
        // To use a function twice that the caller supplied is not to evaluate its body twice.
        let is_callback = |it: &&Code| matches!(it.op, Op::Lambda(_)) && !copies.is_whole(&it.site, walk);
        let mut callbacks = node.operands.iter().filter(is_callback).peekable();
        if callbacks.peek().is_some() && effects.calls_back(node) {
            self.callbacks.extend(callbacks.map(Rc::as_ptr));
        }
        let machine = effects.machine;
        let (piece, instance) = copies.copy_at(&node.site, walk).filter(|_| effects.arise_in(node))?;
        let (earlier, time) = self.latest.insert((piece, walk.function()), (instance, walk.time()))?;
        let joint = match walk.common_region(time) {
            _ if earlier == instance => return None,
            Some(Region::Choice) => return None,
            Some(Region::Form(origin)) => origin,
            None => Origin::FRESH,
        };
        // The culprit made the form that holds both copies, unless that was spliced away.
        let makers = std::iter::successors(joint.step(), |id| {
            places::step(machine, Some(*id))?.before.origin().step()
        });
        let suspects =
            makers.take(SEARCHED_STEPS).chain(copies.first_copier(piece).filter(|_| piece.is_written()));
        let holds_piece = |argument: &&Term| {
            argument.descendants().take(SEARCHED_NODES).any(|it| Identity::of(it) == piece)
        };
        let mut suspects = suspects.take_while(|id| !self.blamed.contains(id));
        let (id, argument) =
            suspects.find_map(|id| Some((id, copies.copied_by(id).iter().find(holds_piece)?)))?;
        if self.standings.get(&Identity::of(argument)).is_some_and(|(_, is_unrolled)| *is_unrolled) {
            return None;
        }
        self.blamed.insert(id);
        Some(trap(machine, id, users_macro_step(machine, id)?, argument))
    }

    fn note_standing(&mut self, copies: &Copies, walk: &Walk, node: &Code) {
        let is_statement =
            self.statements.remove(&Rc::as_ptr(node)) || walk.common_region(walk.time()).is_none();
        if matches!(node.op, Op::Sequence) {
            self.statements.extend(node.operands.iter().map(Rc::as_ptr));
        }
        if let Some((piece, instance)) =
            copies.copy_at(&node.site, walk).filter(|_| copies.is_whole(&node.site, walk))
        {
            let (last, is_unrolled) = self.standings.entry(piece).or_insert((instance, is_statement));
            // Only the outermost node of a copy tells where that stands.
            if std::mem::replace(last, instance) != instance {
                *is_unrolled &= is_statement;
            }
        }
    }
}

fn trap(machine: &Machine, id: StepId, step: &Step, argument: &Term) -> Trap {
    let name = step.definition.name();
    let message = format!("`{name}` evaluates its argument {} more than once", shown(machine, argument));
    let mut trap = Trap::in_step(CODE, message, id, step);
    trap.finding.relate(spelled_at(argument), "this may have effects");
    let uses = uses_in_template(step, argument);
    trap.finding.cause = uses.get(1).copied().or(defined_at(&step.definition));
    if uses.len() < 2 {
        trap.finding.relate(defined_at(&step.definition), format!("`{name}` is defined here"));
    } else {
        uses.into_iter().for_each(|place| trap.finding.relate(Some(place), "used here"));
    }
    trap.finding.hint = Some("bind the argument to a variable once, and use that variable".into());
    trap
}

/// Where the macro's text mentions the parameter that holds `argument`, if that is in few places.
fn uses_in_template(step: &Step, argument: &Term) -> Vec<Pos> {
    const MOST: usize = 4;
    let Some(parameter) = places::parameter(step, argument) else { return Vec::new() };
    let patterns = places::clauses(&step.definition);
    let next_clause = step.clause.and_then(|clause| spelled_at(patterns.get(clause as usize + 1)?));
    let is_in_clause =
        |pos: &Pos| Some(*pos) > parameter.origin().pos() && next_clause.is_none_or(|it| *pos < it);
    let mentions = step.definition.form.descendants().take(SEARCHED_NODES).filter(|part| *part == parameter);
    let uses: Vec<Pos> = mentions.filter_map(|it| it.origin().pos()).filter(is_in_clause).collect();
    if uses.len() <= MOST { uses } else { Vec::new() }
}
