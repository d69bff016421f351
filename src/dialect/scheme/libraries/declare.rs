//! The forms that declare a library, and say what it exports.

use super::find::unversioned;
use super::import::Set;
use crate::dialect::scheme::expand::{self, begin};
use crate::dialect::scheme::hygiene::{has_aliases, standard, to_datum};
use crate::dialect::scheme::literals::option_name;
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::state::{
    Module, ModuleId, Standard, change_current_module, current_module, enter_module, state, state_mut,
    switch_module,
};
use crate::dialect::scheme::toplevel::{Asker, each};
use crate::machine::{At, Fault, Flow, Machine, Outcome};
use crate::term::Term;

fn add_module(machine: &mut Machine) -> ModuleId {
    let (Module { owner, file, imported_at, .. }, scope) =
        (current_module(machine), state(machine).standard.clone());
    let module =
        Module { owner: *owner, imported_at: *imported_at, file: file.clone(), scope, ..Module::default() };
    state_mut(machine).modules.add(module)
}

fn declare(machine: &mut Machine, name: Term, standard: Standard) {
    change_current_module(machine, |module| {
        (module.name, module.standard, module.is_declared) = (name, standard, true)
    });
}

/// `define-library` or `library`. A file that holds nothing else is that library, from its start.
pub(super) fn library(machine: &mut Machine, form: &Term, at: At) -> Flow {
    let name = match unversioned(&to_datum(form.nth(1).unwrap_or(form))) {
        Ok(name) => name,
        Err(fault) => return machine.error_step(fault, form.clone(), machine.scope.clone(), at),
    };
    let (module, context) = (current_module(machine), machine.context());
    let is_alone = |file| {
        let nth = |index| context.form(file, index).ok().flatten();
        nth(0).is_some_and(|first| first.is_same(form)) && nth(1).is_none()
    };
    if module.is_declared || module.name != name && !module.file.as_ref().is_some_and(is_alone) {
        let id = add_module(machine);
        enter_module(machine, id);
    }
    let (id, is_r6rs) = (state(machine).modules.current, form.head_name() == "library");
    machine.finally(move |machine| state_mut(machine).modules.change(id, |module| module.is_loaded = true));
    declare(machine, name, if is_r6rs { Standard::R6rs } else { Standard::R7rs });
    if is_r6rs {
        expand::declare_macros_ahead(machine, form.skip(2));
    }
    each(machine, form.skip(2).clone(), 2, at, Asker::Program)
}

/// `define-module`, which goes for the rest of the file. It gives what the module imports.
pub(super) fn module(machine: &mut Machine, form: &Term) -> Outcome<Vec<Set>> {
    let datum = to_datum(form);
    let name = unversioned(datum.nth(1).unwrap_or(form))?;
    if current_module(machine).is_declared {
        let known = state(machine).modules.named(&name);
        let id = known.unwrap_or_else(|| add_module(machine));
        switch_module(machine, id);
    }
    declare(machine, name, Standard::Guile);
    let (mut options, mut sets) = (datum.skip(2).items(), Vec::new());
    while let Some(option) = options.next() {
        let faulty = |what| Fault::fatal(format!("{} {what} `define-module`", brief(option)));
        let mut value = || options.next().ok_or_else(|| faulty("lacks its value in"));
        match option_name(option).as_deref().unwrap_or_default() {
            "use-module" | "use-syntax" => sets.push(Set::parse_guile(value()?)?),
            "export"
            | "export-syntax"
            | "replace"
            | "re-export"
            | "re-export-syntax"
            | "re-export-and-replace" => {
                add_exports(machine, value()?)?;
            }
            "autoload" => sets.extend(autoload(machine, value()?, value()?)?),
            "version" | "duplicates" | "filename" | "declarative?" | "transformer" => _ = value()?,
            "pure" | "no-backtrace" => {}
            _ => return Err(faulty("is no option of")),
        }
    }
    Ok(sets)
}

/// An installed module's procedures load theirs when they are called. The user's are plain imports.
fn autoload(machine: &mut Machine, library: &Term, names: &Term) -> Outcome<Option<Set>> {
    if !current_module(machine).is_trusted() {
        return Set::parse(&Term::list_onto([atom!("only"), library.clone()], names.clone())).map(Some);
    }
    for name in names.items() {
        let call =
            list![standard(sym!("apply")), list![standard(sym!("@")), library, name], atom!("arguments")];
        let signature = Term::cons(name.clone(), atom!("arguments"));
        expand::leave_unloaded(machine, &list![standard(sym!("define")), signature, call]);
    }
    Ok(None)
}

/// Each of `specs` is a name, `(rename own outer)`, `(rename (own outer) ...)` or `(own . outer)`.
fn add_exports(machine: &mut Machine, specs: &Term) -> Outcome<()> {
    for spec in specs.items() {
        let pairs: Vec<Option<[&Term; 2]>> = match (spec.operands_of("rename"), spec.split()) {
            (Some(operands @ Term::Pair(_)), _) if operands.head().is_some() => vec![operands.exactly()],
            (Some(operands @ (Term::Pair(_) | Term::Nil(..))), _) => {
                operands.items().map(Term::exactly).collect()
            }
            (_, Some((own, outer))) => vec![Some([own, outer])],
            _ => vec![Some([spec, spec])],
        };
        for pair in pairs {
            let names = pair.and_then(|[own, outer]| Some((outer.as_symbol()?.plain(), own.as_symbol()?)));
            let faulty =
                || Fault::fatal(format!("{} cannot be exported", brief(spec))).at(spec.origin().pos());
            let names = names.ok_or_else(faulty)?;
            change_current_module(machine, |module| module.exports.push_front_mut(names));
        }
    }
    if has_aliases(specs) {
        state_mut(machine).marks.keep_all();
    }
    Ok(())
}

pub(super) fn export(machine: &mut Machine, call: &Term) -> Outcome<Flow> {
    add_exports(machine, call.skip(1)).map(|()| Flow::Return(begin(Term::NIL)))
}

pub(super) fn export_all(machine: &mut Machine, _: &Term) -> Outcome<Flow> {
    change_current_module(machine, |module| module.exports_all = true);
    Ok(Flow::Return(begin(Term::NIL)))
}
