//! What LFE 2.2.0's compiler would refuse in the expanded program, its Erlang stage included.
//!
//! A file with no module is for the shell or for inclusion. There only what can never work is an error.

mod attributes;
mod binary;
mod binding;
mod calls;
mod compile_time;
mod control;
mod declarations;
mod expression;
mod lifting;
mod linter;
mod local_functions;
mod pattern;
mod records;
mod scopes;
mod standard;
#[cfg(test)]
mod tests;
mod types;

use super::file::by_module;
use super::state::state;
use crate::machine::{Machine, Rejection};
use linter::Linter;

pub(super) fn rejections(machine: &Machine) -> Vec<Rejection> {
    let state = state(machine);
    // A run that was cut short may stand in the middle of another module.
    if state.file.is_lazy {
        return Vec::new();
    }
    let own = state.file_forms.unwrap_or(usize::MAX);
    let forms: Vec<_> = state.file.forms.reverse().iter().take(own).cloned().collect();
    let mut found = Vec::new();
    for forms in by_module(&forms) {
        let forms: Vec<_> = forms.into_iter().map(|(form, _)| form).collect();
        let module = compile_time::module_of(machine, &forms);
        let macros = module.and_then(|module| compile_time::exported_macros(machine, module));
        found.extend(module.into_iter().flat_map(compile_time::values_set_again));
        found.extend(Linter::new(machine).module(&forms, macros.as_ref().and_then(|it| it.as_ref().ok())));
        found.extend(macros.and_then(Result::err).filter(|_| !machine.has_failed()));
    }
    found
}
