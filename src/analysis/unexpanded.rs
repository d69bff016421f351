//! Why no step expands a list that looks like a call.

use super::Hop;
use super::pieces::is_same_piece;
use super::places::{defined_at, written_for};
use super::walk::{self, Walk, named_callee};
use crate::machine::{Log, Machine, Op, Step};
use crate::term::{Pos, Term};

/// How many nodes of the program are searched for the call.
const SEARCHED_NODES: usize = 20_000_000;

/// What the expanded program does with a list.
enum Role {
    /// It calls a local function or variable, bound at this place.
    Local(Option<Pos>),
    Evaluated,
    /// It is data, or part of a core form's syntax.
    Inert,
}

pub(super) fn why(machine: &Machine, log: &Log, call: &Term) -> Option<Hop> {
    let head = call.head()?;
    let is_named = |step: &&Step| step.definition.name.as_symbol() == Some(head);
    let used = || log.steps.iter().find(is_named).map(|step| &step.definition);
    let definition = machine.scope.macro_named(head).or_else(used);
    let defined = definition.and_then(|definition| defined_at(definition));
    let is_macro = definition.is_some() || head.name().is_among(&machine.dialect().predefined_macros());
    let (place, reason) = match role(machine, log, call) {
        Some(Role::Inert) => {
            (None, "it stands in a place that is never expanded, such as quoted data".into())
        }
        Some(Role::Local(binder)) if is_macro => (binder, format!("a local `{head}` hides the macro")),
        Some(Role::Local(binder)) => (binder, format!("`{head}` is a local function")),
        _ if machine.dialect().is_core_form(&head.name()) => (None, format!("`{head}` is a core form")),
        None if is_macro => (None, "expansion never reaches it: it is dropped, or part of a template".into()),
        _ if !is_macro => (None, format!("no macro is named `{head}`, so it is a function call")),
        _ if defined > written_for(machine, call.origin()) => {
            (defined, format!("the macro `{head}` is defined later, so it is a function call"))
        }
        _ => (defined, format!("the macro `{head}` does not apply here, so it is a function call")),
    };
    Some(Hop::at(place, format!("not expanded: {reason}")))
}

/// `None` if the list is not in the expanded program.
fn role(machine: &Machine, log: &Log, call: &Term) -> Option<Role> {
    let place = written_for(machine, call.origin());
    let likeliest = log.program.iter().rfind(|form| written_for(machine, form.origin()) <= place);
    let parts = likeliest
        .into_iter()
        .chain(&log.program)
        .flat_map(|form| form.descendants().map(move |part| (form, part)));
    let (form, _) = parts.take(SEARCHED_NODES).find(|(_, part)| is_same_piece(part, call))?;
    let is_core = machine.dialect().is_core_form(&call.head_name());
    let mut walk = Walk::default();
    walk::compile(machine, form).into_iter().for_each(|code| walk.start(code));
    while let Some(node) = walk.next() {
        if is_same_piece(&node.site.form, call) {
            let binder = named_callee(&node).and_then(|callee| walk.binder(callee));
            return Some(binder.map_or(Role::Evaluated, |binder| Role::Local(binder.origin().pos())));
        }
        let is_data = matches!(node.op, Op::Const(_))
            && machine.dialect().notation().mark_of(&node.site.form) == Some("'");
        if is_data && node.site.form.descendants().any(|part| is_same_piece(part, call)) {
            return Some(Role::Inert);
        }
    }
    // Some core forms leave no node of their own.
    Some(if is_core { Role::Evaluated } else { Role::Inert })
}
