//! Why no step expands a list that looks like a call.

use super::Hop;
use super::pieces::is_same_piece;
use super::places::{defined_at, is_built_in, is_users_macro, written_for};
use super::walk::{self, Walk, named_callee};
use super::words::nearest;
use crate::machine::{Log, Machine, Meaning, MissedMacro, Op, Space, Step};
use crate::term::{Pos, Symbol, Term};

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
        _ if !is_macro => no_such_macro(machine, log, head),
        _ if is_later(machine, defined, call) => {
            (defined, format!("the macro `{head}` is defined later, so it is a function call"))
        }
        _ => (defined, format!("the macro `{head}` does not apply here, so it is a function call")),
    };
    Some(Hop::at(place, format!("not expanded: {reason}")))
}

fn no_such_macro(machine: &Machine, log: &Log, name: Symbol) -> (Option<Pos>, String) {
    let defines = |form: &Term| machine.dialect().defined_name(form).and_then(Term::as_symbol) == Some(name);
    let mut reason = format!("no macro is named `{name}`, so it is a function call");
    if !log.program.iter().any(defines) {
        if let Some(missed) = machine.dialect().macro_elsewhere(machine, name) {
            return (missed.place, missed.reason);
        }
        if let [near] = &nearest(&name.name(), macro_names(machine))[..] {
            reason += &format!("; the macro `{near}` is spelt nearly the same");
        }
    }
    (None, reason)
}

fn is_later(machine: &Machine, defined: Option<Pos>, call: &Term) -> bool {
    defined > written_for(machine, call.origin())
}

/// The macros that are known at the end of the program.
pub(super) fn macro_names(machine: &Machine) -> Vec<String> {
    let defined = machine.scope.definitions().into_iter().filter(|it| it.transformer().is_some());
    let predefined = machine.dialect().predefined_macros().into_iter().map(String::from);
    defined.map(|it| it.name().into()).chain(predefined).collect()
}

/// For a use of `name` as a function that does not exist: what it means while macros are expanded.
pub(super) fn missed_macro(machine: &Machine, form: &Term, name: &Term) -> Option<MissedMacro> {
    let symbol = name.as_symbol()?.plain();
    let Some(definition) = machine.scope.get(symbol, Space::Operator) else {
        return machine.dialect().macro_elsewhere(machine, symbol);
    };
    let place = written_for(machine, definition.name.origin()).filter(|it| !is_built_in(machine, *it));
    let (reason, hint) = match definition.meaning {
        Meaning::Macro(_) if form.car() != Some(name) => (
            format!("`{symbol}` is a macro, and a macro is no function to pass or to export"),
            "call the macro inside a function, and use that function",
        ),
        Meaning::Macro(_) if is_later(machine, place, form) => (
            format!("the macro `{symbol}` is defined later, so this call was not expanded"),
            "move the macro's definition above its first use",
        ),
        Meaning::Function { .. } => (
            format!("the function `{symbol}` exists only while macros are expanded"),
            "call it in the macro's body, or define it in the program too",
        ),
        _ => return None,
    };
    Some(MissedMacro { place, reason, hint: Some(hint.into()), spelling: None })
}

/// For a variable that is not bound, and has the name of one of the user's macros.
pub(super) fn macro_as_value(machine: &Machine, name: &Term) -> Option<MissedMacro> {
    let symbol = name.as_symbol()?.plain();
    let definition = machine.scope.macro_named(symbol).filter(|it| is_users_macro(it))?;
    Some(MissedMacro {
        place: defined_at(definition),
        reason: format!("`{symbol}` is a macro, and expands only at the head of a list"),
        hint: None,
        spelling: Some(format!("({symbol})")),
    })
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
