//! An argument with effects that a generated loop compares its counter with, and so evaluates on every turn.

use super::effects::Effects;
use super::{Trap, repetition, users_macro_step};
use crate::analysis::pieces::surface;
use crate::analysis::places::{makers, spelled_at};
use crate::analysis::walk::Walk;
use crate::analysis::words::shown;
use crate::machine::{Code, Machine, Node};
use crate::term::Term;

/// How many nodes of the bound are searched for an effect.
const SEARCHED_NODES: usize = 1000;

pub(super) fn check(effects: &Effects<'_>, walk: &Walk, node: &Node) -> Option<Trap> {
    let (machine, test) = (effects.machine, &node.site.form);
    let id = test.origin().step().filter(|id| walk.function_maker() >= Some(*id))?;
    let step = users_macro_step(machine, id).filter(|_| may_be_test(machine, test))?;
    let [left, right] = node.operands.first_chunk()?;
    let (counter, bound) = if walk.outlasts_a_turn(left) { (left, right) } else { (right, left) };
    let is_argument = makers(machine, bound.site.form.origin()).all(|(maker, _)| maker != id);
    let advances =
        |part: &Term| is_made_of(part, "+-1", "+-") && part.items().any(|it| *it == counter.site.form);
    let is_loop = || step.after.iter().flat_map(|result| surface(result, id)).any(advances);
    if !(is_argument && walk.outlasts_a_turn(counter) && is_loop() && has_effects(effects, bound)) {
        return None;
    }
    let (name, argument) = (step.definition.name(), shown(machine, &bound.site.form));
    let message = format!("`{name}` evaluates its argument {argument} on every turn of its loop");
    let mut trap = Trap::in_step(repetition::CODE, message, id, step);
    trap.finding.relate(spelled_at(&bound.site.form), "this may have effects");
    trap.finding.blame(spelled_at(test), "the counter is compared with it here");
    trap.finding.hint = Some("bind the argument to a variable before the loop, and use that variable".into());
    Some(trap)
}

/// Whether a form is a comparison that one of the user's macros made.
pub(super) fn may_be_test(machine: &Machine, form: &Term) -> bool {
    form.origin().step().is_some_and(|id| users_macro_step(machine, id).is_some())
        && is_made_of(form, "<>=/:", "<>=")
}

/// Whether a call's operator is spelt with these signs alone, and with one of the `telling` ones.
fn is_made_of(call: &Term, signs: &str, telling: &str) -> bool {
    let name = call.head_name();
    name.chars().all(|c| signs.contains(c)) && name.contains(|c| telling.contains(c))
}

fn has_effects(effects: &Effects<'_>, code: &Code) -> bool {
    let mut walk = Walk::default();
    walk.start(code.clone());
    walk.take(SEARCHED_NODES).any(|node| effects.arise_in(&node))
}
