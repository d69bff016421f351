//! The life of a module: its imports are loaded, its forms expanded in order, and then evaluated.

use std::rc::Rc;

use super::compile::Compiler;
use super::errors::{improper, malformed};
use super::expand::{expand_top_level, spliced};
use super::module::{self, Module, Modules, Namespace, parse_header};
use super::{library, locate};
use crate::dialect::classic::{Defmacro, in_turn};
use crate::machine::{
    At, Definition, Endless, Env, Fault, Flow, Goal, Level, Machine, Mode, Outcome, RootKind, Scope,
    Transformer, Warning,
};
use crate::term::{SourceFile, Term};

pub(super) fn start(machine: &mut Machine) -> Flow {
    machine.then(|machine, _| {
        let (file, prelude) = (machine.context().file(), machine.scope.clone());
        let modules = machine.state_mut::<Modules>();
        let finished = modules.begin(file);
        modules.loaded.push_back_mut(finished);
        modules.prelude = prelude;
        machine.then(|machine, _| run_program(machine));
        machine.each_program_form(take_form)
    });
    library::install(machine);
    let name = atom!("compile-time-eval");
    machine.scope.define(Definition::of_macro(&name, CompileTimeEval, &Term::NIL, Level::Predefined));
    let prelude = machine.context().project.built_in("<prelude.oft>", include_str!("prelude.oft"));
    machine.muted(|machine| load(machine, &prelude))
}

fn run_program(machine: &mut Machine) -> Flow {
    if machine.context().goal == Goal::Expand || machine.has_failed() {
        return Flow::Return(Term::NIL);
    }
    machine.set_running(true);
    if machine.context().expression.is_none() {
        machine.then(|machine, last| {
            let main = machine.state::<Modules>().current.own_global(sym!("main"));
            let main = main.and_then(|main| machine.globals.get(main));
            main.map_or(Flow::Return(last), |main| Flow::apply(main.clone(), [Term::NIL]))
        });
    }
    run_module(machine)
}

/// Expands and evaluates the current module, whose first fault ends it.
fn load(machine: &mut Machine, file: &Rc<SourceFile>) -> Flow {
    let forms = match machine.context().forms(file) {
        Ok(forms) => forms,
        Err(fault) => return Flow::Unwind(fault),
    };
    machine.then(|machine, _| run_module(machine));
    in_turn(machine, forms, |machine, form| {
        let at = machine.root(&form, RootKind::TopLevel, &machine.scope.clone());
        take_form(machine, form, at)
    })
}

fn take_form(machine: &mut Machine, form: Term, at: At) -> Flow {
    let (is_from_expression, place) = (machine.is_from_expression(&form), at.clone());
    machine.then(move |machine, expanded| {
        let forms = spliced([&expanded]).into_iter().map(|form| (form, is_from_expression, place.clone()));
        in_turn(machine, forms, |machine, (form, is_from_expression, at)| match &*form.head_name() {
            "defmacro" => define_macro(machine, form),
            "module" | "import" | "import-macros" => take_header(machine, form, at),
            _ => {
                machine.emit(form.clone());
                machine.state_mut::<Modules>().current.add(form, is_from_expression);
                Flow::Return(Term::NIL)
            }
        })
    });
    expand_top_level(machine, form, at)
}

fn define_macro(machine: &mut Machine, form: Term) -> Flow {
    let imports = machine.state::<Modules>().current.imports.clone();
    let code = Compiler::new(&form, imports, Env::EMPTY, false).top_level(&form);
    machine.then(move |machine, function| {
        let Some(([_, name, parameters], _)) = form.leading() else { return Flow::Return(Term::NIL) };
        let level = if machine.state::<Modules>().is_in_prelude() { Level::Predefined } else { Level::File };
        let transformer = Defmacro { function, parameters: parameters.clone(), dotted: improper };
        let definition = Definition::of_macro(name, transformer, &form, level);
        warn_of_earlier_call(machine, name);
        if let Some(symbol) = name.as_symbol() {
            machine.state_mut::<Modules>().current.macros.insert_mut(symbol, definition.clone());
        }
        machine.scope.define(definition);
        Flow::Return(Term::NIL)
    });
    Flow::Eval(code, Env::EMPTY)
}

fn warn_of_earlier_call(machine: &mut Machine, name: &Term) {
    let module = &machine.state::<Modules>().current;
    let Some(symbol) = name.as_symbol().filter(|symbol| !module.defines(*symbol)) else { return };
    let Some(call) = module.first_calls.get(&symbol) else { return };
    let message = format!("this call to {symbol} stays a function call, because the macro is defined later");
    let place = call.origin().pos().or(call.car().and_then(|head| head.origin().pos()));
    machine.warn(Warning {
        hint: Some("move the defmacro above its first use".to_owned()),
        names: vec![symbol.to_string()],
        related: name.origin().pos().map(|pos| (pos, "the macro is defined here".to_owned())),
        ..Warning::new("use-before-definition", message, place)
    });
}

fn take_header(machine: &mut Machine, form: Term, at: At) -> Flow {
    machine.emit(form.clone());
    let header = form.clone();
    // Only the program's own forms are steps, so a fault in an imported module becomes one here.
    machine.either(move |machine, outcome| match outcome {
        Err(fault) if machine.state::<Modules>().importing.is_empty() && fault.trace().is_none() => {
            machine.error_step(fault, header, machine.scope.clone(), at)
        }
        other => other.map_or_else(Flow::Unwind, Flow::Return),
    });
    let place = form.origin().pos();
    obey_header(machine, form).unwrap_or_else(|fault| Flow::Unwind(fault.at(place)))
}

fn obey_header(machine: &mut Machine, form: Term) -> Outcome<Flow> {
    let (name, selection) = parse_header(&form)?;
    let modules = machine.state_mut::<Modules>();
    if form.head_name() == "module" {
        modules.current.export(selection);
        return Ok(Flow::Return(Term::NIL));
    } else if name == "std/prelude" || name.starts_with("std/internal/") {
        // Every module has all of these already.
        return Ok(Flow::Return(Term::NIL));
    }
    let importer = modules.current.file.clone();
    let file = locate::locate(machine.context(), &name, importer.as_deref())?;
    let modules = machine.state::<Modules>();
    let is_loaded = |module: &&Module| module.file.as_ref().is_some_and(|own| Rc::ptr_eq(own, &file));
    if let Some(loaded) = modules.loaded.iter().find(is_loaded).cloned() {
        return module::import(machine, &form, &loaded).map(|()| Flow::Return(Term::NIL));
    }
    let waiting = || modules.importing.iter().cloned().chain(machine.context().file());
    if let Some(distance) = waiting().position(|other| other.is(&file)) {
        let mut names: Vec<String> =
            waiting().take(distance + 1).map(|file| file.name().to_owned()).collect();
        names.reverse();
        return Err(Fault::endless(Endless::Include(names)));
    }
    Ok(load_import(machine, file, form))
}

fn load_import(machine: &mut Machine, file: Rc<SourceFile>, form: Term) -> Flow {
    let prelude = machine.state::<Modules>().prelude.clone();
    let scope = std::mem::replace(&mut machine.scope, prelude);
    let modules = machine.state_mut::<Modules>();
    let importer = modules.begin(Some(file.clone()));
    modules.importing.push_front_mut(file.clone());
    machine.either(move |machine, outcome| {
        machine.scope = scope;
        let modules = machine.state_mut::<Modules>();
        modules.importing.drop_first_mut();
        let loaded = std::mem::replace(&mut modules.current, importer);
        let imported = outcome.and_then(|_| {
            machine.state_mut::<Modules>().loaded.push_back_mut(loaded.clone());
            module::import(machine, &form, &loaded)
        });
        imported.map_or_else(Flow::Unwind, |()| Flow::Return(Term::NIL))
    });
    machine.muted(|machine| load(machine, &file))
}

fn run_module(machine: &mut Machine) -> Flow {
    let module = machine.state::<Modules>().current.clone();
    for (global, earlier) in module.rebindings() {
        if let Some(value) = machine.globals.get(earlier).cloned() {
            machine.globals.set(global, value);
        }
    }
    let namespace = &module.namespace;
    let forms = module.forms.iter().map(|(form, is_printed)| (form.clone(), *is_printed, namespace.clone()));
    in_turn(machine, forms, |machine, (form, is_printed, namespace)| {
        let code = Compiler::new(&form, namespace, Env::EMPTY, machine.state::<Modules>().is_in_prelude())
            .top_level(&form);
        if is_printed && module::defined_names(&form).is_empty() {
            machine.then(|machine, value| library::print_value(machine, value).into());
        } else if !is_printed && machine.context().expression.is_some() {
            return machine.muted(|_| Flow::Eval(code, Env::EMPTY));
        }
        Flow::Eval(code, Env::EMPTY)
    })
}

/// Expands a form that is no part of a module's text, and evaluates it.
pub(super) fn evaluate(
    machine: &mut Machine,
    form: &Term,
    names: Namespace,
    env: Env,
    scope: &Scope,
) -> Flow {
    let at = machine.root(form, RootKind::Requested, scope);
    machine.then(move |_, expanded| {
        let body = Term::cons(atom!("progn"), Term::list(spliced([&expanded])));
        Flow::Eval(Compiler::new(&expanded, names, env.clone(), false).expression(&body), env)
    });
    machine.expand(form.clone(), Mode::Body, scope.clone(), at)
}

/// `compile-time-eval`: its operand is the body of a macro without parameters.
struct CompileTimeEval;

impl Transformer for CompileTimeEval {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        let [_, form] = call.exactly().ok_or_else(|| malformed(call, "(compile-time-eval form)"))?;
        let imports = machine.state::<Modules>().current.imports.clone();
        Ok(evaluate(machine, form, imports, Env::EMPTY, scope))
    }
}
