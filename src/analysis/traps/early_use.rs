//! A call that stays a function call because its macro is defined later.

use super::Trap;
use super::globals::Globals;
use crate::analysis::Finding;
use crate::analysis::places::{is_users, written_for};
use crate::analysis::walk::{Walk, named_callee};
use crate::machine::{Level, Machine, Node, Op};
use crate::term::{Pos, Term};

/// How many nodes of a malformed form are searched for the part that makes it so.
const SEARCHED_NODES: usize = 10_000;

/// Where the macro that an expanded form still starts with is defined, or derived from the user's text.
pub(super) fn later_macro(machine: &Machine, form: &Term) -> Option<Pos> {
    let definition = machine.scope.macro_named(form.head()?)?;
    let defined = written_for(machine, definition.name.origin())?;
    (definition.level != Level::Predefined || is_users(machine, defined)).then_some(defined)
}

pub(super) fn check(machine: &Machine, globals: &Globals, walk: &Walk, node: &Node) -> Option<Trap> {
    let (call, outcome) = match &node.op {
        // A call in a pattern makes the form around it malformed.
        Op::Fail(fault) => {
            let is_blamed = |part: &&Term| part.is_pair() && part.origin().pos() == fault.place();
            (node.site.form.descendants().take(SEARCHED_NODES).find(is_blamed)?, "is not expanded")
        }
        _ if walk.binder(named_callee(node)?).is_some() => return None,
        _ => (&node.site.form, "stays a function call"),
    };
    let (defined, place) = (later_macro(machine, call)?, written_for(machine, call.origin())?);
    let is_defined_above = defined < place && machine.context().sources().file_of(defined)?.contains(place);
    // A function of the same name is what the call may well be meant for.
    if is_defined_above || globals.meaning(machine, call.head()?, call.skip(1).length()).is_some() {
        return None;
    }
    let name = call.head_name();
    let message = format!("`{name}` is called before the macro is defined, so this {outcome}");
    let mut finding = Finding::warning(Finding::EARLY_USE, message);
    finding.place = Some(place);
    finding.step = call.origin().step().or(node.site.unit.form.origin().step());
    finding.name(&name);
    let template = call.car()?.origin().pos().filter(|_| call.origin().step().is_some());
    finding.relate(template, "a macro put it here");
    finding.relate(Some(defined), format!("`{name}` is defined here"));
    finding.hint = Some("move the macro's definition above its first use".into());
    Some(Trap { finding, definition: Some(defined) })
}
