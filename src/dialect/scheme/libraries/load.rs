//! Loads a library once, and refers to its variables with `@` and `@@`.

use std::rc::Rc;

use super::find::{Found, find, not_found, unversioned};
use crate::dialect::scheme::hygiene::{standard, to_datum};
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::state::{
    Mark, Module, ModuleId, Owner, current_module, enter_module, state, state_mut,
};
use crate::dialect::scheme::toplevel::{Asker, fail, process};
use crate::machine::{Fault, Flow, Machine, Outcome, RootKind, Warning};
use crate::term::{Maker, SourceFile, SourceKind, Term};

/// The cores of other systems, which are written in C or in the system itself.
const PARTLY_KNOWN: [&str; 3] = ["chibi", "chezscheme", "scheme"];

/// The module of a library, or `None` if it has only standard names. The flow loads it if need be.
pub(super) fn require(machine: &mut Machine, name: &Term) -> Outcome<(Option<ModuleId>, Flow)> {
    let (name, done) = (unversioned(name)?, Flow::Return(Term::Void));
    if name.length() == Some(1)
        && name.head_name().is_among(&PARTLY_KNOWN)
        && current_module(machine).owner == Owner::Opened
    {
        let message = format!(
            "only the standard part of {} is known, so its own macros are taken for calls",
            brief(&name)
        );
        machine.warn(Warning {
            is_remark: true,
            ..Warning::new("partial-library", message, name.origin().pos())
        });
    }
    let modules = &state(machine).modules;
    if let Some(id) = modules.named(&name) {
        return Ok((Some(id), done));
    }
    let (file, only) = match find(machine, &name)?.ok_or_else(|| not_found(machine, &name))? {
        Found::Standard => return Ok((None, done)),
        Found::BuiltIn(file, form) => (file, Some(form)),
        Found::File(file) => (file, None),
    };
    if let Some(id) = modules.of_file(&file).filter(|_| only.is_none()) {
        return Ok((Some(id), done));
    }
    let owner = match file.kind() {
        SourceKind::User => Owner::Project,
        SourceKind::Library => Owner::Installation,
        SourceKind::BuiltIn => Owner::BuiltIn,
    };
    let (importer, scope) = (current_module(machine), state(machine).standard.clone());
    let imported_at = if importer.is_trusted() { importer.imported_at } else { name.origin().pos() };
    let id = state_mut(machine).modules.add(Module {
        name,
        owner,
        imported_at,
        file: Some(file.clone()),
        scope,
        ..Module::default()
    });
    machine.finally(move |machine| state_mut(machine).modules.change(id, |module| module.is_loaded = true));
    enter_module(machine, id);
    let load = |machine: &mut Machine| match only {
        Some(form) => load_form(machine, form),
        None => load_forms(machine, file, 0),
    };
    Ok((Some(id), if owner == Owner::Project { load(machine) } else { machine.muted(load) }))
}

fn load_form(machine: &mut Machine, form: Term) -> Flow {
    let at = machine.root(&form, RootKind::Requested, &machine.scope.clone());
    machine.then(move |machine, _| process(machine, form, at, Asker::Program));
    Flow::Return(Term::Void)
}

/// The forms of a file from `index` on. A failure ends only its own form.
fn load_forms(machine: &mut Machine, file: Rc<SourceFile>, index: usize) -> Flow {
    let Some(form) = machine.context().form(&file, index).transpose() else {
        return Flow::Return(Term::Void);
    };
    machine.either(move |machine, outcome| {
        outcome.err().into_iter().for_each(|fault| fail(machine, fault));
        load_forms(machine, file, index + 1)
    });
    form.map_or_else(Flow::Unwind, |form| load_form(machine, form))
}

/// `(@ library name)` or `(@@ library name)` as an alias. `call` may also be a form that has one of
/// those as its operator, or a `set!` of one.
pub(super) fn reference(machine: &mut Machine, call: &Term, is_public: bool) -> Outcome<Flow> {
    let index = if call.head_name() == "set!" { Some(1) } else { call.head().is_none().then_some(0) };
    let written = index.and_then(|index| call.nth(index)).unwrap_or(call);
    let datum = to_datum(written);
    let parts =
        datum.exactly().and_then(|[_, library, name]| Some((library, name.as_symbol()?, name.origin())));
    let malformed =
        || Fault::fatal(format!("malformed {}", brief(written))).with_hint("write (@ (library ...) name)");
    let (library, name, origin) = parts.ok_or_else(malformed)?;
    let (call, wanted) = (call.clone(), library.clone());
    machine.then(move |machine, _| {
        let module = match require(machine, &wanted) {
            Ok((module, _)) => module.map(|id| (id, state(machine).modules.get(id))),
            Err(fault) => return machine.reject(fault),
        };
        let alias = match module {
            None => standard(name),
            Some((id, module)) => match module.exports.iter().find(|it| is_public && it.0 == name) {
                Some((_, own)) => Mark::Module(id).unshown(*own),
                None if !is_public || module.is_trusted() || module.exports_all => {
                    Mark::Module(id).unshown(name)
                }
                None => {
                    return machine
                        .reject(Fault::fatal(format!("{} does not export `{name}`", brief(&wanted))));
                }
            },
        };
        let alias = Term::Symbol(alias, origin.by(Maker::Fresh));
        Flow::Return(index.map_or(alias.clone(), |index| call.with_items([(index, alias)])))
    });
    require(machine, library).map(|(_, flow)| flow)
}
