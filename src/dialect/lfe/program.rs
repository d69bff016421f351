//! A whole LFE program: expand the file, then evaluate its expressions and call `main`.

use std::rc::Rc;

use rpds::List;

use super::compile::{Compiler, GlobalScope, evaluate_expanded};
use super::expand::assignment;
use super::file::{Forms, by_module, top_level_form, without_markers};
use super::forms::{Core, arity_of, quoted};
use super::module::{Module, Role};
use super::notation;
use super::state::{state, state_mut};
use crate::dialect::erlang::project::Layout;
use crate::dialect::erlang::runtime::scheduler;
use crate::dialect::erlang::{loader as erlang, testing};
use crate::machine::{At, Code, Flow, Goal, Machine, Routine, Scope};
use crate::syntax::show;
use crate::term::{Symbol, Term};

pub(super) fn start(machine: &mut Machine) -> Flow {
    let context = machine.context().clone();
    machine.then(|machine, _| {
        let tasks = define_modules(machine);
        Layout::of(&machine.context().project).fault().into_iter().for_each(|fault| machine.fail(fault));
        if machine.context().goal == Goal::Run && !machine.has_failed() {
            machine.set_running(true);
            if let Some(choice) = machine.context().tests.clone() {
                machine.then(move |machine, _| testing::run(machine, tests(machine), &choice).into());
            }
            machine.push(Box::new(Tasks(tasks.into_iter().collect())));
        }
        Flow::Return(Term::Void)
    });
    let Some(file) = &context.file().filter(|file| erlang::is_erlang(file)) else {
        return machine.each_program_form(handle_form);
    };
    state_mut(machine).opened_erlang = erlang::open(machine, file);
    context
        .expression
        .as_ref()
        .map_or(Flow::Return(Term::Void), |expression| machine.each_form(expression, handle_form))
}

/// The opened file's tests in the order of the text: each one's module, and its name as it is defined.
pub(super) fn tests(machine: &Machine) -> Vec<(Symbol, Term)> {
    let (state, mut all) = (state(machine), Vec::new());
    if let Some(module) = state.opened_erlang {
        all.extend(erlang::exported(machine.context(), module, 0).into_iter().map(|name| (module, name)));
    }
    let forms: Forms = state.file.forms.reverse().iter().cloned().collect();
    for forms in by_module(&forms) {
        let module = Module::new(&forms, Role::Opened, Scope::default());
        let definitions =
            forms.iter().filter_map(|(form, _)| Core::DefineFunction.operands_of(form)?.exactly());
        let nullary = definitions.filter(|[_, _, function]| arity_of(function) == Some(0));
        all.extend(nullary.map(|[name, ..]| (module.name, name.clone())));
    }
    all.retain(|(_, name)| testing::is_test(name));
    all
}

/// Expands a form. What the expression of `-e` expands to is kept apart from the file's forms.
fn handle_form(machine: &mut Machine, form: Term, at: At) -> Flow {
    if machine.is_from_expression(&form) {
        let state = state_mut(machine);
        state.file_forms.get_or_insert(state.file.forms.len());
    }
    top_level_form(machine, form, at)
}

fn is_expression(form: &Term) -> bool {
    !Core::of(form).is_some_and(Core::is_definition)
}

/// Emits the expanded program, defines its modules, and gives what there is to evaluate.
fn define_modules(machine: &mut Machine) -> Vec<Task> {
    let forms: Forms = state(machine).file.forms.reverse().iter().cloned().collect();
    let (file, expression) = forms.split_at(state(machine).file_forms.unwrap_or(forms.len()));
    let has_expression = machine.context().expression.is_some();
    let mut groups = by_module(file);
    let shown: Forms = if has_expression { expression.to_vec() } else { groups.concat() };
    shown
        .iter()
        .skip(state(machine).file.emitted)
        .filter_map(|(form, _)| without_markers(form))
        .for_each(|form| machine.emit(form));

    let (mut tasks, mut main) = (Vec::new(), None);
    let last = groups.len() - 1;
    for (index, forms) in groups.iter_mut().enumerate() {
        let own = forms.len();
        let scope = forms.last().filter(|_| index < last).map_or(&machine.scope, |(_, scope)| scope).clone();
        forms.extend(expression.iter().filter(|_| index == last).cloned());
        let module = Rc::new(Module::new(&*forms, Role::Opened, scope));
        let expressions = forms.iter().enumerate().filter(|(_, (form, _))| is_expression(form));
        let prints = |at: usize| at >= own && at + 1 == forms.len();
        tasks.extend(expressions.map(|(at, (form, _))| Task {
            form: form.clone(),
            module: module.clone(),
            prints: prints(at),
            is_main: false,
        }));
        main = main.or_else(|| call_of_main(machine, &module));
        let state = state_mut(machine);
        state.modules.insert_mut(module.name, Some(module.clone()));
        state.shell = Some(module);
    }
    tasks.extend(main.filter(|_| !has_expression && machine.context().tests.is_none()));
    tasks
}

/// `(main)`, or `(main ())` as a script's is called, placed at the definition.
fn call_of_main(machine: &Machine, module: &Rc<Module>) -> Option<Task> {
    [Term::NIL, list![Term::NIL]].into_iter().enumerate().find_map(|(arity, args)| {
        let form = if let Some(opened) = state(machine).opened_erlang {
            let name = erlang::exported(machine.context(), opened, arity)
                .into_iter()
                .find(|name| name.is("main"))?;
            name.recons(atom!("call"), Term::list_onto([quoted(opened), quoted(&name)], args))
        } else {
            let name = module.functions.get(&(sym!("main"), arity))?.0.nth(1)?;
            name.recons(name.clone(), args)
        };
        Some(Task { form, module: module.clone(), prints: false, is_main: true })
    })
}

/// An expression at top level.
#[derive(Clone)]
struct Task {
    form: Term,
    module: Rc<Module>,
    prints: bool,
    /// The run ends with it, as a script does, whatever other processes are doing.
    is_main: bool,
}

#[derive(Clone)]
struct Tasks(List<Task>);

impl Routine for Tasks {
    fn resume(mut self: Box<Self>, machine: &mut Machine, last: Term) -> Flow {
        let Some(Task { mut form, module, prints, is_main }) = self.0.first().cloned() else {
            return Flow::Return(last);
        };
        self.0.drop_first_mut();
        machine.push(self);
        if !is_main {
            machine.then(scheduler::settle);
        }
        if prints {
            machine.then(|machine, value| {
                machine.print(&(show(&value, &notation::NOTATION) + "\n"));
                Flow::Return(value)
            });
        }
        if let Some((names, values)) = Core::Set.operands_of(&form).and_then(assignment) {
            form = values;
            machine.then(move |machine, values| {
                for (name, value) in names.iter().filter_map(Term::as_symbol).zip(values.items()) {
                    machine.globals.set(name, value.clone());
                }
                Flow::Return(atom!("ok"))
            });
        }
        machine.scope = module.scope.clone();
        let env = GlobalScope::of_module(&module);
        state_mut(machine).shell = Some(module);
        evaluate_expanded(machine, &form, env)
    }
}

pub(super) fn compile_for_analysis(machine: &Machine, form: &Term) -> Option<Code> {
    let code = if is_expression(form) { form } else { Core::DefineFunction.operands_of(form)?.nth(2)? };
    let signature = form.nth(1).and_then(Term::as_symbol).zip(arity_of(code));
    let defines = |module: &&Rc<Module>| {
        signature.and_then(|it| module.functions.get(&it)).is_some_and(|(it, _)| it.is_same(form))
    };
    let state = state(machine);
    let module = state.modules.values().flatten().find(defines);
    let env = GlobalScope::of_module(module.or(state.shell.as_ref())?);
    Some(Compiler::new(machine, form, &env, false).expression(code, &env, 0))
}
