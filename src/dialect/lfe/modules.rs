//! Other modules, read from their source when a macro or a function of theirs is wanted.
//!
//! Reading one is muted: its own expansion is no part of the recording.

use std::rc::Rc;

use super::expand::{Callee, FileState, top_level_form};
use super::module::{Module, Role};
use super::transformer::Exported;
use super::{include, library, state, state_mut};
use crate::machine::{
    Definition, Fault, Flow, Level, Machine, Meaning, RootKind, Routine, Scope, Space, Warning,
};
use crate::project::ModuleFile;
use crate::term::{SourceFile, SourceKind, Symbol, Term};

fn source(machine: &Machine, module: Symbol) -> Option<Rc<SourceFile>> {
    let project = &machine.context().project;
    if module.name() == "scm" {
        return Some(include::scheme_spellings(machine));
    }
    if let Some((name, text)) = library::source(module.name()) {
        return Some(project.built_in(name, text));
    }
    match project.find_module(module.name()) {
        ModuleFile::Source(path) => project.load(&path).ok(),
        ModuleFile::Compiled(_) | ModuleFile::Missing => None,
    }
}

/// The macro `module:name`, or word that the module must be read first. `None` for a function.
pub(super) fn exported_macro(
    machine: &mut Machine,
    module: Symbol,
    name: Symbol,
    call: &Term,
) -> Option<Callee> {
    if state(machine).file.module == Some(module) || library::source(module.name()).is_some() {
        return None;
    }
    let Some(known) = state(machine).modules.get(&module) else {
        return may_export_macros(machine, module, call).then_some(Callee::Unread(module));
    };
    let home = known.as_ref().filter(|it| it.exported_macros.contains(&name))?;
    let local = home
        .scope
        .macro_named(name)
        .cloned()
        .or_else(|| super::predefined::lookup(name, call).filter(|_| module.name() == "scm"))?;
    let transformer = Exported { inner: local.transformer()?.clone(), home: home.scope.clone() };
    let qualified = Term::symbol(&format!("{module}:{name}")).with_origin(local.name.origin());
    Some(Callee::Macro(Rc::new(Definition::of_macro(
        &qualified,
        transformer,
        &local.form,
        local.level.max(Level::Imported),
    ))))
}

fn may_export_macros(machine: &mut Machine, module: Symbol, call: &Term) -> bool {
    if module.name() == "scm" {
        return true;
    }
    let project = machine.context().project.clone();
    match project.find_module(module.name()) {
        ModuleFile::Source(path) => {
            project.load(&path).is_ok_and(|file| file.text().contains("export-macro"))
        }
        ModuleFile::Compiled(path) => {
            let message = format!(
                "only the compiled `{module}` was found ({}), so its calls are taken for function calls",
                path.display()
            );
            machine.warn(Warning {
                hint: Some(format!(
                    "if `{module}` exports macros, put its source on the path with -I or ERL_LIBS"
                )),
                names: vec![module.to_string()],
                ..Warning::new("compiled-module", message, call.origin().pos())
            });
            state_mut(machine).modules.insert_mut(module, None);
            false
        }
        ModuleFile::Missing => false,
    }
}

/// Reads a module if it has a source. Afterwards `LfeState::modules` has an entry for it.
pub(super) fn load(machine: &mut Machine, name: Symbol) -> Flow {
    state_mut(machine).modules.insert_mut(name, None);
    let Some(file) = source(machine, name) else { return Flow::Return(Term::NIL) };
    machine.muted(|machine| {
        let outer = swap_file(machine, FileState::lazy(), Scope::default());
        machine.push(Box::new(Reading { name, file, next: 0, fault: None, outer }));
        Flow::Return(Term::NIL)
    })
}

fn swap_file(machine: &mut Machine, file: FileState, scope: Scope) -> (FileState, Scope) {
    (std::mem::replace(&mut state_mut(machine).file, file), std::mem::replace(&mut machine.scope, scope))
}

/// Takes a module's forms one at a time. A fault in one of them matters only if that part is used.
#[derive(Clone)]
struct Reading {
    name: Symbol,
    file: Rc<SourceFile>,
    next: usize,
    fault: Option<Fault>,
    outer: (FileState, Scope),
}

impl Reading {
    fn finish(self, machine: &mut Machine) -> Flow {
        let (file, scope) = swap_file(machine, self.outer.0, self.outer.1);
        let role = if self.file.kind() == SourceKind::BuiltIn { Role::BuiltIn } else { Role::Other };
        let forms = file.forms.reverse();
        let mut module = Module { name: self.name, fault: self.fault, ..Module::new(&forms, role, scope) };
        if self.name.name() == "scm" {
            module.export_all_macros();
        }
        // An exported macro is compiled into its module, so it can call the module's functions.
        for (form, _) in forms.iter().filter(|_| role == Role::Other) {
            if let Some([name, _, function]) = form.operands_of("define-function").and_then(Term::exactly)
                && let Some(definition) = super::expand::function_definition(name, function, Level::Imported)
                && name
                    .as_symbol()
                    .and_then(|it| module.scope.get(it, Space::Operator))
                    .is_none_or(|it| !matches!(it.meaning, Meaning::Macro(_)))
            {
                module.scope.define(definition);
            }
        }
        state_mut(machine).modules.insert_mut(self.name, Some(Rc::new(module)));
        Flow::Return(Term::NIL)
    }
}

impl Routine for Reading {
    fn resume(mut self: Box<Self>, machine: &mut Machine, _: Term) -> Flow {
        self.next += 1;
        match machine.context().form(&self.file, self.next - 1) {
            Ok(Some(form)) => {
                machine.push(self);
                let at = machine.root(&form, RootKind::TopLevel, &Scope::default());
                top_level_form(machine, form, at.without_lineage())
            }
            Ok(None) => self.finish(machine),
            Err(fault) => self.unwind(machine, fault),
        }
    }

    fn unwind(mut self: Box<Self>, machine: &mut Machine, fault: Fault) -> Flow {
        self.fault.get_or_insert(fault);
        self.resume(machine, Term::NIL)
    }
}
