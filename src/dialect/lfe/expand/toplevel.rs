//! Forms at top level, which act in order and change the macro environment.

use rpds::List;

use super::compile_time::Helpers;
use super::{COMPILE_TIME, EXPRESSION, KEEP, TOP, arity_of, enter, is_core_form, macro_call};
use crate::dialect::lfe::errors::bad_form;
use crate::dialect::lfe::{include, program, state, state_mut, transformer};
use crate::machine::{At, Definition, Flow, Level, Machine, Meaning, Outcome, Plan, Scope, Visit, Warning};
use crate::term::{Pos, SourceKind, Symbol, Term};

/// What the expander knows about the file that it is in.
#[derive(Clone, Default)]
pub(in crate::dialect::lfe) struct FileState {
    /// Whether functions are left unexpanded until they are called, as those of other modules are.
    is_lazy: bool,
    pub(in crate::dialect::lfe) module: Option<Symbol>,
    /// The top-level form being expanded.
    pub(in crate::dialect::lfe) place: Option<Pos>,
    /// The name and arity of the function being expanded.
    pub(in crate::dialect::lfe) function: Option<(Term, usize)>,
    /// The forms so far, newest first, each with the macro environment after it.
    pub(in crate::dialect::lfe) forms: List<(Term, Scope)>,
    /// How many of them `program::emit_early` has passed on.
    pub(in crate::dialect::lfe) emitted: usize,
    /// The macro environment before the first module, from which every module starts.
    preamble: Option<Scope>,
    pub(super) helpers: Helpers,
}

impl FileState {
    pub(in crate::dialect::lfe) fn lazy() -> FileState {
        FileState { is_lazy: true, ..FileState::default() }
    }
}

/// Expands one form of a file.
pub(in crate::dialect::lfe) fn top_level_form(machine: &mut Machine, form: Term, at: At) -> Flow {
    state_mut(machine).file.place = form.origin().pos();
    machine.then(|machine, expanded| {
        collect_atom(machine, &expanded);
        Flow::Return(expanded)
    });
    machine.expand(form, TOP, machine.scope.clone(), at)
}

pub(super) fn visit(machine: &mut Machine, form: &Term, at: &At) -> Outcome<Visit> {
    state_mut(machine).file.function = None;
    let scope = machine.scope.clone();
    match &*form.head_name() {
        "progn" => return Ok(Visit::Enter(Plan::new(&[KEEP, TOP]).binding())),
        "eval-when-compile" => {
            state_mut(machine).file.helpers.open_block();
            return enter(&[KEEP, COMPILE_TIME]);
        }
        "define-macro" => return define_macro(machine, form, at),
        "include-file" | "include-lib" if form.exactly::<2>().is_some() => {
            return Ok(Visit::Run(include::step(machine, form, at)));
        }
        "define-module" => begin_module(machine, form),
        "define-function" if state(machine).file.is_lazy => {
            collect(machine, form);
            return Ok(Visit::Keep);
        }
        _ => {}
    }
    Ok(match macro_call(machine, form, TOP, &scope, at) {
        Some(Visit::Macro(definition)) => {
            Visit::Run(machine.step(form.clone(), definition, scope, at.clone(), Some(TOP)))
        }
        Some(other) => other,
        None => {
            let place = at.clone();
            machine.then(move |machine, expanded| {
                // What `let-macro` leaves is a `progn`, whose forms are at top level too.
                if expanded.head_name() == "progn" {
                    return machine.expand(expanded, TOP, machine.scope.clone(), place);
                }
                collect(machine, &expanded);
                Flow::Return(expanded)
            });
            Visit::Run(machine.expand(form.clone(), EXPRESSION, machine.scope.clone(), at.clone()))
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

/// The expander visits only lists, so an atom at top level is kept when it is passed.
pub(super) fn collect_atom(machine: &mut Machine, form: &Term) {
    if !form.is_pair() {
        collect(machine, form);
    }
}

/// Keeps an expanded form, and defines the records in it.
fn collect(machine: &mut Machine, form: &Term) {
    let declared = |metas: Option<&Term>| -> Vec<Term> {
        let lists = metas.into_iter().flat_map(Term::items).filter_map(|meta| meta.operands_of("record"));
        lists.flat_map(Term::items).cloned().collect()
    };
    let records = match &*form.head_name() {
        "define-record" => vec![form.skip(1).clone()],
        "define-module" => declared(form.nth(2)),
        "extend-module" => declared(form.nth(1)),
        _ => Vec::new(),
    };
    for [name, fields] in records.iter().filter_map(Term::exactly) {
        machine.scope.define(Definition::new(name, Meaning::Record, fields, Level::File));
    }
    if !state(machine).file.is_lazy {
        program::emit_early(machine, form);
    }
    let scope = machine.scope.clone();
    state_mut(machine).file.forms.push_front_mut((form.clone(), scope));
}

pub(super) fn enter_function(machine: &mut Machine, form: &Term) {
    if let Some([_, name, _, function]) = form.exactly() {
        state_mut(machine).file.function = Some((name.clone(), arity_of(function).unwrap_or(0)));
    }
}

pub(super) fn define_macro(machine: &mut Machine, form: &Term, at: &At) -> Outcome<Visit> {
    let malformed = || bad_form(form, "it takes a name and a lambda or match-lambda of two arguments");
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
    let Some(core) = name.as_name().filter(|it| is_core_form(it) || super::is_data_form(it)) else {
        return false;
    };
    let call = at.lineage.as_ref();
    let place = name.origin().written_at().or(call.and_then(|call| call.place));
    let reach = if is_core_form(&core) { "" } else { " inside expressions" };
    let message = format!("`{core}` is a core form, so this macro is ignored{reach}");
    machine.warn(Warning {
        hint: Some("give the macro another name".into()),
        names: vec![core.to_string()],
        step: call.and_then(|call| call.step),
        ..Warning::new("core-form-macro", message, place)
    });
    is_core_form(&core)
}
