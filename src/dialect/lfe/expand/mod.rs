//! Which parts of LFE's forms are expanded, and in what scope.

mod compile_time;
mod toplevel;

pub(super) use compile_time::assignment;

use super::definitions::{Callee, function_definition};
use super::file::collect_atom;
use super::forms::{Core, Rank, binds, is_code, is_reserved, items_of, malformed, quotation, remote_call};
use super::{loader, predefined, transformer};
use crate::machine::{At, Level, Machine, Mode, Outcome, Plan, Scope, StepKind, Visit};
use crate::term::{Look, Term};

fn enter(plan: Plan) -> Outcome<Visit> {
    Ok(Visit::Enter(plan))
}

pub(super) fn visit(
    machine: &mut Machine,
    form: &Term,
    part: Mode,
    scope: &Scope,
    at: &At,
) -> Outcome<Visit> {
    match part {
        Mode::Expression | Mode::Pattern => expression(machine, form, scope, at),
        Mode::TopLevel => toplevel::visit(machine, form, at),
        Mode::CompileTime => compile_time::visit(machine, form, at),
        _ => match items_of(part).or_else(|| Core::of(form)?.items_as(part)) {
            Some(plan) => enter(plan),
            None if is_code(part) => expression(machine, form, scope, at),
            None => Ok(Visit::Keep),
        },
    }
}

/// Notes the run-time variables that are bound around the later items, for the Environment pane.
pub(super) fn visited(machine: &mut Machine, item: &Term, part: Mode, scope: &mut Scope) {
    if binds(part) {
        scope.bind(item, part);
    } else if part == Mode::TopLevel {
        collect_atom(machine, item);
    }
}

fn expression(machine: &mut Machine, form: &Term, scope: &Scope, at: &At) -> Outcome<Visit> {
    let wins = |core: &Core| match core.rank() {
        Rank::Reserved => *core != Core::Quote || quotation(form).is_some(),
        Rank::Data => true,
        Rank::Exact => core.arity().accepts(form.items().skip(1).take(4).count()),
        Rank::Word => false,
    };
    match Core::of(form).filter(wins) {
        Some(Core::Quote | Core::Function) => Ok(Visit::Keep),
        Some(core @ (Core::LetFunction | Core::LetrecFunction)) => local_functions(form, core, scope),
        Some(Core::LetMacro) => local_macros(machine, form, scope, at),
        Some(core) => {
            if core == Core::DefineFunction {
                toplevel::enter_function(machine, form);
            }
            enter(core.items())
        }
        None if form.look() == Look::String && form.head().is_none() => Ok(Visit::Keep),
        None => macro_call(machine, form, Mode::Expression, scope, at)
            .map_or_else(|| enter(items![Expression]), Ok),
    }
}

/// What macro `form` calls, if any: the user's, one that a module exports, or a predefined one.
pub(super) fn callee(machine: &mut Machine, form: &Term, scope: &Scope) -> Option<Callee> {
    let head = form.head()?;
    if let Some(definition) = scope.macro_named(head).filter(|_| !is_reserved(head)) {
        return Some(Callee::Macro(definition.clone()));
    }
    let definition = predefined::lookup(head, form).filter(|it| predefined::is_in_force(machine, it))?;
    remote_call(form)
        .and_then(|(module, name, _)| loader::exported_macro(machine, module, name, form))
        .or(Some(Callee::Macro(definition)))
}

fn macro_call(machine: &mut Machine, form: &Term, part: Mode, scope: &Scope, at: &At) -> Option<Visit> {
    Some(match callee(machine, form, scope)? {
        Callee::Macro(definition) => Visit::Macro(definition),
        Callee::Unread(module) => {
            let (form, scope, at) = (form.clone(), scope.clone(), at.clone());
            machine.then(move |machine, _| machine.expand(form, part, scope, at));
            Visit::Run(loader::load(machine, module))
        }
    })
}

fn local_functions(form: &Term, core: Core, scope: &Scope) -> Outcome<Visit> {
    let mut inner = scope.clone();
    for binding in form.nth(1).into_iter().flat_map(Term::items) {
        let definition =
            binding.exactly().and_then(|[name, function]| function_definition(name, function, Level::Local));
        inner.define(definition.ok_or_else(|| malformed(form))?);
    }
    enter(core.items().within(inner))
}

fn local_macros(machine: &mut Machine, form: &Term, scope: &Scope, at: &At) -> Outcome<Visit> {
    let Some(([head, bindings], body)) = form.leading() else { return Ok(Visit::Keep) };
    let mut inner = scope.clone();
    for [name, source] in bindings.items().filter_map(Term::exactly) {
        if !toplevel::is_ignored(machine, name, at)
            && let Some(definition) = transformer::definition(name, source, Level::Local)
        {
            inner.define(definition);
        }
    }
    let result = Ok(Term::cons(atom!("progn"), body.clone()));
    Ok(Visit::Run(machine.rewrite(
        head,
        StepKind::Rewrite,
        result,
        form.clone(),
        (inner, at.clone()),
        Some(Mode::Expression),
    )))
}
