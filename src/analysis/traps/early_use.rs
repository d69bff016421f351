//! A call that stays a function call because its macro is defined later.

use super::Trap;
use super::globals::Globals;
use crate::analysis::Finding;
use crate::analysis::places::{defined_at, written_for};
use crate::analysis::walk::{Walk, named_callee};
use crate::machine::{Definition, Level, Machine, Node};
use crate::term::Term;

/// The user's macro that an expanded form still starts with.
pub(super) fn later_macro<'a>(machine: &'a Machine, form: &Term) -> Option<&'a Definition> {
    machine.scope.macro_named(form.head()?).filter(|it| it.level != Level::Predefined).map(|it| &**it)
}

pub(super) fn check(machine: &Machine, globals: &Globals, walk: &Walk, node: &Node) -> Option<Trap> {
    let (call, callee) = (&node.site.form, named_callee(node)?);
    let definition = later_macro(machine, call).filter(|_| walk.binder(callee).is_none())?;
    let (place, defined) = (written_for(machine, call.origin())?, defined_at(definition)?);
    let is_defined_above = defined < place && machine.context().sources().file_of(defined)?.contains(place);
    // A function of the same name is what the call may well be meant for.
    if is_defined_above || globals.meaning(machine, call.head()?, Some(node.operands.len() - 1)).is_some() {
        return None;
    }
    let name = definition.name();
    let message = format!("`{name}` is called before the macro is defined, so this stays a function call");
    let mut finding = Finding::warning("use-before-definition", message);
    finding.place = Some(place);
    finding.step = call.origin().step().or(node.site.unit.form.origin().step());
    finding.name(name);
    finding
        .relate(call.car()?.origin().pos().filter(|_| call.origin().step().is_some()), "a macro put it here");
    finding.relate(Some(defined), format!("`{name}` is defined here"));
    finding.hint = Some("move the macro's definition above its first use".into());
    Some(Trap { finding, definition: Some(defined) })
}
