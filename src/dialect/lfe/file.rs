//! The forms of a file as they come out of the expander, and which module each belongs to.

use super::forms::Core;
use super::state::{state, state_mut};
use crate::machine::{At, Definition, Flow, Level, Machine, Meaning, Mode, Scope};
use crate::term::Term;

/// Expanded forms, each with the macro environment after it.
pub(super) type Forms = Vec<(Term, Scope)>;

/// Expands one form of a file.
pub(super) fn top_level_form(machine: &mut Machine, form: Term, at: At) -> Flow {
    state_mut(machine).file.place = form.origin().pos();
    machine.then(|machine, expanded| {
        collect_atom(machine, &expanded);
        Flow::Return(expanded)
    });
    machine.expand(form, Mode::TopLevel, machine.scope.clone(), at)
}

/// The expander visits only lists, so an atom at top level is kept when it is passed.
pub(super) fn collect_atom(machine: &mut Machine, form: &Term) {
    if !form.is_pair() {
        collect(machine, form);
    }
}

/// Keeps an expanded form, and defines the records in it.
pub(super) fn collect(machine: &mut Machine, form: &Term) {
    let declared = |metas: Option<&Term>| -> Vec<Term> {
        let lists = metas.into_iter().flat_map(Term::items).filter_map(|meta| meta.operands_of("record"));
        lists.flat_map(Term::items).cloned().collect()
    };
    let records = match Core::of(form) {
        Some(Core::DefineRecord) => vec![form.skip(1).clone()],
        Some(Core::DefineModule) => declared(form.nth(2)),
        Some(Core::ExtendModule) => declared(form.nth(1)),
        _ => Vec::new(),
    };
    for [name, fields] in records.iter().filter_map(Term::exactly) {
        machine.scope.define(Definition::new(name, Meaning::Record, fields, Level::File));
    }
    if !state(machine).file.is_lazy {
        emit_early(machine, form);
    }
    let scope = machine.scope.clone();
    state_mut(machine).file.forms.push_front_mut((form.clone(), scope));
}

/// Emits the file's next form at once if no form has to wait for a module's header. It can then be
/// printed while it is still in the processor's cache.
fn emit_early(machine: &mut Machine, form: &Term) {
    let file = &state(machine).file;
    let is_in_order =
        file.emitted == file.forms.len() && (file.emitted > 0 || Core::DefineModule.heads(form));
    if is_in_order && machine.context().expression.is_none() {
        state_mut(machine).file.emitted += 1;
        without_markers(form).into_iter().for_each(|form| machine.emit(form));
    }
}

/// The file's forms by module. Those before the first module belong to each, after its header.
pub(super) fn by_module(forms: &[(Term, Scope)]) -> Vec<Forms> {
    let is_header = |(form, _): &(Term, Scope)| Core::DefineModule.heads(form);
    let (preamble, modules) = forms.split_at(forms.iter().position(is_header).unwrap_or(forms.len()));
    if modules.is_empty() {
        return vec![preamble.to_vec()];
    }
    let modules = modules.chunk_by(|_, next| !is_header(next));
    modules.map(|forms| [&forms[..1], preamble, &forms[1..]].concat()).collect()
}

/// A form without the Erlang preprocessor's file markers, if anything else is left of it.
pub(super) fn without_markers(form: &Term) -> Option<Term> {
    let Some([metadata, attributes]) = Core::ExtendModule.operands_of(form).and_then(Term::exactly) else {
        return Some(form.clone());
    };
    let kept = Term::list(attributes.items().filter(|attribute| attribute.head_name() != "file").cloned());
    (metadata.is_pair() || kept.is_pair()).then(|| form.with_items([(2, kept)]))
}
