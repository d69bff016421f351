//! Other modules, read from their source when a macro or a function of theirs is wanted.
//!
//! Reading one is muted: its own expansion is no part of the recording.

use std::rc::Rc;

use rpds::HashTrieMap;

use super::expand::{Callee, FileState, top_level_form};
use super::module::{Module, Role};
use super::transformer::Exported;
use super::{include, library, predefined, program, state, state_mut};
use crate::machine::{Definition, Fault, Flow, Level, Machine, RootKind, Routine, Scope, Warning};
use crate::project::ModuleFile;
use crate::term::{SourceFile, SourceKind, Symbol, Term};

/// The modules of LFE itself that export macros.
const PART_OF_LFE: [&str; 2] = ["clj", "cl"];

fn source(machine: &Machine, module: Symbol) -> Option<Rc<SourceFile>> {
    let project = &machine.context().project;
    if module.name() == "scm" {
        return Some(include::scheme_spellings(machine));
    }
    if let Some((name, text)) = library::source(&module.name()) {
        return Some(project.built_in(name, text));
    }
    match project.find_module(&module.name()) {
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
    let predefined = || {
        let (.., arguments) = predefined::remote_call(call)?;
        predefined::lookup(name, &Term::cons(name.into(), arguments.clone()))
    };
    if module.name() == "lfe" {
        return as_exported(module, &*predefined()?, &Scope::default());
    }
    if state(machine).file.module == Some(module) || library::source(&module.name()).is_some() {
        return None;
    }
    let Some(known) = state(machine).modules.get(&module) else {
        return may_export_macros(machine, module, call).then_some(Callee::Unread(module));
    };
    let home = known.clone().filter(|it| it.exported_macros.contains(&name))?;
    let built_in = || predefined().filter(|_| module.name() == "scm");
    let Some(local) = home.scope.macro_named(name).cloned().or_else(built_in) else {
        if let Some(fault) = &home.fault {
            let cause = fault.message().unwrap_or("this could not be expanded");
            machine.warn(Warning {
                related: fault.place().map(|place| (place, cause.to_owned())),
                ..doubt("unread-module", module, &format!("`{module}` has an error"), call)
            });
        }
        return None;
    };
    as_exported(module, &local, &home.scope)
}

fn as_exported(module: Symbol, local: &Definition, home: &Scope) -> Option<Callee> {
    let transformer = Exported { inner: local.transformer()?.clone(), home: home.clone() };
    let qualified = Term::symbol(&format!("{module}:{}", local.name())).with_origin(local.name.origin());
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
    let (code, reason) = match project.find_module(&module.name()) {
        ModuleFile::Source(path) => match project.load(&path) {
            Ok(file) => return file.text().contains("export-macro"),
            Err(error) => ("unread-module", error.to_string()),
        },
        ModuleFile::Compiled(path) => {
            ("compiled-module", format!("only the compiled `{module}` was found ({})", path.display()))
        }
        ModuleFile::Missing if module.name().is_among(&PART_OF_LFE) => {
            ("unread-module", format!("`{module}` is part of LFE, which was not found"))
        }
        ModuleFile::Missing => return false,
    };
    machine.warn(Warning {
        hint: Some(format!("if `{module}` exports macros, put its source on the path with -I or ERL_LIBS")),
        ..doubt(code, module, &reason, call)
    });
    state_mut(machine).modules.insert_mut(module, None);
    false
}

/// Says that there is no telling whether `call` is a macro call.
fn doubt(code: &'static str, module: Symbol, reason: &str, call: &Term) -> Warning {
    let message = format!("{reason}, so a call into `{module}` is taken for a function call");
    Warning { names: vec![module.to_string()], ..Warning::new(code, message, call.origin().pos()) }
}

/// Reads a module if it has a source. Afterwards `LfeState::modules` has an entry for it.
pub(super) fn load(machine: &mut Machine, name: Symbol) -> Flow {
    state_mut(machine).modules.insert_mut(name, None);
    let Some(file) = source(machine, name) else { return Flow::Return(Term::NIL) };
    machine.muted(|machine| {
        let outer = swap_file(machine, FileState::lazy(), Scope::default());
        machine.push(Box::new(Reading {
            name,
            file,
            next: 0,
            scopes: HashTrieMap::new(),
            fault: None,
            outer,
        }));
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
    /// The macro environment after the last form so far of each module in the file.
    scopes: HashTrieMap<Symbol, Scope>,
    fault: Option<Fault>,
    outer: (FileState, Scope),
}

impl Reading {
    /// Enters the file's modules. One that is alone in its file has the file's name, whatever it says.
    fn finish(self, machine: &mut Machine) -> Flow {
        let (file, last_scope) = swap_file(machine, self.outer.0, self.outer.1);
        let role = if self.file.kind() == SourceKind::BuiltIn { Role::BuiltIn } else { Role::Other };
        let groups = program::by_module(&file.forms.reverse().iter().cloned().collect::<Vec<_>>());
        for forms in &groups {
            let declared = forms.first().and_then(|(header, _)| header.nth(1)?.as_symbol());
            let name = declared.filter(|_| groups.len() > 1).unwrap_or(self.name);
            let scope = self.scopes.get(&name).unwrap_or(&last_scope).clone();
            let mut module = Module { name, fault: self.fault.clone(), ..Module::new(forms, role, scope) };
            if name.name() == "scm" {
                module.export_all_macros();
            } else if role == Role::Other {
                forms.iter().for_each(|(form, _)| offer_to_macros(form, &mut module.scope));
            }
            if state(machine).modules.get(&name).is_none_or(Option::is_none) {
                state_mut(machine).modules.insert_mut(name, Some(Rc::new(module)));
            }
        }
        Flow::Return(Term::NIL)
    }
}

/// An exported macro is compiled into its module, so it can call the module's functions.
fn offer_to_macros(form: &Term, scope: &mut Scope) {
    if let Some([name, _, function]) = form.operands_of("define-function").and_then(Term::exactly)
        && name.as_symbol().is_some_and(|name| scope.macro_named(name).is_none())
        && let Some(definition) = super::expand::function_definition(name, function, Level::Imported)
    {
        scope.define(definition);
    }
}

impl Routine for Reading {
    fn resume(mut self: Box<Self>, machine: &mut Machine, _: Term) -> Flow {
        if let Some(module) = state(machine).file.module {
            self.scopes.insert_mut(module, machine.scope.clone());
        }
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
