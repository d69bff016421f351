//! Other modules, read from their source when a macro or a function of theirs is wanted.
//!
//! Reading one is muted: its own expansion is no part of the recording.

use std::rc::Rc;

use rpds::{HashTrieMap, List};

use crate::dialect::erlang::loader as erlang;
use crate::dialect::erlang::project::{Layout, ModuleFile, Sources};
use crate::dialect::erlang::values::function::FunctionId;
use crate::dialect::lfe::definitions::{Callee, function_definition};
use crate::dialect::lfe::file::{by_module, top_level_form};
use crate::dialect::lfe::forms::{Core, remote_call};
use crate::dialect::lfe::module::{Module, Role};
use crate::dialect::lfe::state::{FileState, state, state_mut};
use crate::dialect::lfe::transformer::Exported;
use crate::dialect::lfe::{include, library, predefined};
use crate::machine::{Definition, Fault, Flow, Level, Machine, RootKind, Routine, Scope, Warning};
use crate::term::{SourceFile, SourceKind, Symbol, Term};

/// Our stand-ins for the modules of LFE itself that export macros, since an installed LFE has no sources.
fn stand_in(machine: &Machine, module: Symbol) -> Option<Rc<SourceFile>> {
    let (name, text) = match &*module.name() {
        "clj" => ("clj.lfe", include_str!("clj.lfe")),
        "cl" => ("cl.lfe", include_str!("cl.lfe")),
        _ => return None,
    };
    Some(machine.context().project.built_in(name, text))
}

const SOURCES: Sources = Sources {
    extension: "lfe",
    declared: |text| {
        let names = text.split("(defmodule").skip(1).map(|rest| rest.trim_start().trim_start_matches('|'));
        names.filter_map(|rest| rest.split(|c: char| c.is_whitespace() || "()|".contains(c)).next()).collect()
    },
};

pub(crate) fn find_source(layout: &Layout<'_>, module: Symbol) -> ModuleFile {
    let is_library = library::has_natives(&module.name()) || erlang::is_built_in(module);
    layout.find_module(&module.name(), SOURCES, !is_library)
}

/// Whether a module is on the path, as source or compiled.
pub(crate) fn exists(machine: &Machine, module: Symbol) -> bool {
    !matches!(find_source(&Layout::of(&machine.context().project), module), ModuleFile::Missing)
}

fn source(machine: &Machine, module: Symbol) -> Option<Rc<SourceFile>> {
    let layout = Layout::of(&machine.context().project);
    if module.name() == "scm" {
        return Some(include::scheme_spellings(machine));
    }
    match find_source(&layout, module) {
        ModuleFile::Source(path) => layout.load(&path).ok(),
        ModuleFile::Compiled(_) | ModuleFile::Missing => stand_in(machine, module),
    }
}

/// The macro `module:name`, or word that the module must be read first. `None` for a function.
pub(crate) fn exported_macro(
    machine: &mut Machine,
    module: Symbol,
    name: Symbol,
    call: &Term,
) -> Option<Callee> {
    let predefined = || {
        let (.., arguments) = remote_call(call)?;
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
    let exporter = known.clone().filter(|it| it.exported_macros.contains(&name))?;
    let built_in = || predefined().filter(|_| module.name() == "scm");
    let Some(local) = exporter.scope.macro_named(name).cloned().or_else(built_in) else {
        if let Some(fault) = &exporter.fault {
            let cause = fault.message().unwrap_or("this could not be expanded");
            machine.warn(Warning {
                related: fault.place().map(|place| (place, cause.to_owned())),
                ..doubt("unread-module", module, &format!("`{module}` has an error"), call)
            });
        }
        return None;
    };
    as_exported(module, &local, &exporter.scope)
}

fn as_exported(module: Symbol, local: &Definition, scope: &Scope) -> Option<Callee> {
    let transformer = Exported { inner: local.transformer()?.clone(), own_scope: scope.clone() };
    let qualified = Term::symbol(&format!("{module}:{}", local.name())).with_origin(local.name.origin());
    Some(Callee::Macro(Rc::new(Definition::of_macro(
        &qualified,
        transformer,
        &local.form,
        local.level.max(Level::Imported),
    ))))
}

fn may_export_macros(machine: &mut Machine, module: Symbol, call: &Term) -> bool {
    if module.name().is_among(&["scm", "clj", "cl"]) {
        return true;
    }
    let project = machine.context().project.clone();
    let layout = Layout::of(&project);
    let (code, reason) = match find_source(&layout, module) {
        ModuleFile::Source(path) => match layout.load(&path) {
            Ok(file) => return file.text().contains("export-macro"),
            Err(error) => ("unread-module", error.to_string()),
        },
        ModuleFile::Compiled(_) if matches!(erlang::module(machine.context(), module), Some(Ok(_))) => {
            return false;
        }
        ModuleFile::Compiled(path) => {
            ("compiled-module", format!("only the compiled `{module}` was found ({})", path.display()))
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
    Warning { names: vec![module.to_string()], ..Warning::remark(code, message, call.origin().pos()) }
}

/// Reads a module if it has a source. Afterwards `LfeState::modules` has an entry for it.
pub(crate) fn load(machine: &mut Machine, name: Symbol) -> Flow {
    let files = source(machine, name).into_iter().collect();
    read(machine, name, name, files)
}

/// Hands `next` the module that would define a function, once it is read. Of a module of our library
/// that is only the part which the function needs.
pub(super) fn with_definition(
    machine: &mut Machine,
    function: FunctionId,
    next: impl FnOnce(&mut Machine, Option<Rc<Module>>) -> Flow + Clone + 'static,
) -> Flow {
    let (module, built_in) = (function.module, library::source(&function.module.name()));
    let is_part = built_in.is_some() && !state(machine).modules.contains_key(&module);
    let entry = if is_part { FunctionId { arity: 0, ..function }.key() } else { module };
    if let Some(known) = state(machine).modules.get(&entry).cloned() {
        return next(machine, known);
    }
    machine.then(move |machine, _| with_definition(machine, function, next));
    let Some((file_name, text)) = built_in else { return load(machine, module) };
    let project = &machine.context().project;
    let files = library::forms_for(text, &function.name.name())
        .map(|form| project.built_in(file_name, form))
        .collect();
    read(machine, module, entry, files)
}

/// `entry` is the module's key in `LfeState::modules`.
fn read(machine: &mut Machine, name: Symbol, entry: Symbol, files: List<Rc<SourceFile>>) -> Flow {
    state_mut(machine).modules.insert_mut(entry, None);
    let Some(first) = files.first() else { return Flow::Return(Term::NIL) };
    let role = if first.kind() == SourceKind::BuiltIn { Role::BuiltIn } else { Role::Other };
    machine.muted(|machine| {
        let outer = swap_file(machine, FileState { is_lazy: true, ..FileState::default() }, Scope::default());
        machine.push(Box::new(Reading {
            name,
            entry,
            role,
            files,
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
    entry: Symbol,
    role: Role,
    /// The first is being read.
    files: List<Rc<SourceFile>>,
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
        let role = self.role;
        let groups = by_module(&file.forms.reverse().iter().cloned().collect::<Vec<_>>());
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
            let entry = if name == self.name { self.entry } else { name };
            if state(machine).modules.get(&entry).is_none_or(Option::is_none) {
                state_mut(machine).modules.insert_mut(entry, Some(Rc::new(module)));
            }
        }
        Flow::Return(Term::NIL)
    }
}

/// An exported macro is compiled into its module, so it can call the module's functions.
fn offer_to_macros(form: &Term, scope: &mut Scope) {
    if let Some([name, _, function]) = Core::DefineFunction.operands_of(form).and_then(Term::exactly)
        && name.as_symbol().is_some_and(|name| scope.macro_named(name).is_none())
        && let Some(definition) = function_definition(name, function, Level::Imported)
    {
        scope.define(definition);
    }
}

impl Routine for Reading {
    fn resume(mut self: Box<Self>, machine: &mut Machine, _: Term) -> Flow {
        if let Some(module) = state(machine).file.module {
            self.scopes.insert_mut(module, machine.scope.clone());
        }
        let Some(file) = self.files.first() else { return self.finish(machine) };
        self.next += 1;
        match machine.context().form(file, self.next - 1) {
            Ok(Some(form)) => {
                machine.push(self);
                let at = machine.root(&form, RootKind::TopLevel, &Scope::default());
                top_level_form(machine, form, at.without_lineage())
            }
            Ok(None) => {
                (self.next, _) = (0, self.files.drop_first_mut());
                self.resume(machine, Term::NIL)
            }
            Err(fault) => self.unwind(machine, fault),
        }
    }

    fn unwind(mut self: Box<Self>, machine: &mut Machine, fault: Fault) -> Flow {
        self.fault.get_or_insert(fault);
        self.resume(machine, Term::NIL)
    }
}
