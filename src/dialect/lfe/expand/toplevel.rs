//! Forms at top level, which act in order and change the macro environment.

use super::{enter, macro_call};
use crate::dialect::lfe::file::collect;
use crate::dialect::lfe::forms::{Core, Rank, arity_of, malformed};
use crate::dialect::lfe::state::{state, state_mut};
use crate::dialect::lfe::{include, transformer};
use crate::machine::{At, Flow, Level, Machine, Mode, Outcome, Visit, Warning};
use crate::term::{SourceKind, Term};

pub(super) fn visit(machine: &mut Machine, form: &Term, at: &At) -> Outcome<Visit> {
    state_mut(machine).file.function = None;
    let scope = machine.scope.clone();
    match Core::of(form) {
        Some(Core::Progn) => return enter(items![Keep TopLevel].binding()),
        Some(Core::EvalWhenCompile) => {
            state_mut(machine).file.block += 1;
            return enter(items![Keep CompileTime]);
        }
        Some(Core::DefineMacro) => return define_macro(machine, form, at),
        Some(Core::Include) if form.exactly::<2>().is_some() => {
            return Ok(Visit::Run(include::step(machine, form, at)));
        }
        Some(Core::DefineModule) => begin_module(machine, form),
        Some(Core::DefineFunction) if state(machine).file.is_lazy => {
            collect(machine, form);
            return Ok(Visit::Keep);
        }
        _ => {}
    }
    Ok(match macro_call(machine, form, Mode::TopLevel, &scope, at) {
        Some(Visit::Macro(definition)) => {
            Visit::Run(machine.step(form.clone(), definition, scope, at.clone(), Some(Mode::TopLevel)))
        }
        Some(other) => other,
        None => {
            let place = at.clone();
            machine.then(move |machine, expanded| {
                // What `let-macro` leaves is a `progn`, whose forms are at top level too.
                if Core::Progn.heads(&expanded) {
                    return machine.expand(expanded, Mode::TopLevel, machine.scope.clone(), place);
                }
                collect(machine, &expanded);
                Flow::Return(expanded)
            });
            Visit::Run(machine.expand(form.clone(), Mode::Expression, machine.scope.clone(), at.clone()))
        }
    })
}

fn begin_module(machine: &mut Machine, form: &Term) {
    let scope = machine.scope.clone();
    let file = &mut state_mut(machine).file;
    file.module = form.nth(1).and_then(Term::as_symbol);
    let preamble = file.preamble.get_or_insert(scope).clone();
    machine.scope = preamble;
}

pub(super) fn enter_function(machine: &mut Machine, form: &Term) {
    if let Some([_, name, _, function]) = form.exactly() {
        state_mut(machine).file.function = Some((name.clone(), arity_of(function).unwrap_or(0)));
    }
}

pub(super) fn define_macro(machine: &mut Machine, form: &Term, at: &At) -> Outcome<Visit> {
    let malformed = || malformed(form);
    let parts = form.exactly().map(|[_, name, _, source]| (name, source));
    let (name, source) =
        parts.or_else(|| form.exactly().map(|[_, name, source]| (name, source))).ok_or_else(malformed)?;
    if !is_ignored(machine, name, at) {
        let level = level_of(machine, name, at);
        machine.scope.define(transformer::definition(name, source, level).ok_or_else(malformed)?);
    }
    Ok(Visit::Keep)
}

/// The macros that `defrecord` and `defmodule` define count as predefined, as do our own.
fn level_of(machine: &Machine, name: &Term, at: &At) -> Level {
    let maker = at.lineage.iter().flat_map(|lineage| lineage.chain()).nth(1).map(|call| &call.definition);
    let is_derived = maker
        .is_some_and(|it| it.level == Level::Predefined && matches!(it.name(), "defrecord" | "defmodule"));
    let is_ours = name.origin().pos().and_then(|pos| machine.context().sources().kind_of(pos))
        == Some(SourceKind::BuiltIn);
    if is_derived || is_ours { Level::Predefined } else { Level::File }
}

/// Whether `name` is a core form, which no macro can replace. Warns if so, and also for a data form,
/// whose macro is kept for calls that stand outside expressions.
pub(super) fn is_ignored(machine: &mut Machine, name: &Term, at: &At) -> bool {
    let ranked = name.as_symbol().and_then(|name| Some((name, Core::named(name)?.rank())));
    let Some((core, rank)) = ranked.filter(|(_, rank)| *rank != Rank::Word) else {
        return false;
    };
    let call = at.lineage.as_ref();
    let place = name.origin().written_at().or(call.and_then(|call| call.place));
    let reach = if rank == Rank::Reserved { "" } else { " inside expressions" };
    let message = format!("`{core}` is a core form, so this macro is ignored{reach}");
    machine.warn(Warning {
        hint: Some("give the macro another name".into()),
        names: vec![core.to_string()],
        step: call.and_then(|call| call.step),
        ..Warning::new("core-form-macro", message, place)
    });
    rank == Rank::Reserved
}
