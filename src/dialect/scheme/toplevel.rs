//! Top-level forms, each expanded in full and then run before the next is touched.

use super::compile::{self, Source};
use super::expand::{self, Operator, current_scope, resolve};
use super::forms::{Core, Value};
use super::hygiene::{local_variable, pattern_variable};
use super::library::{self, run_apart};
use super::notation::brief;
use super::patterns::shown_variable;
use super::state::{Dynamic, Mark, Owner, ScopeId, current_module, state, state_mut};
use crate::machine::{
    At, Cause, Code, Endless, Env, Fault, Flow, Goal, Machine, Mode, Outcome, RootKind, Scope, Stack,
    StepKind, Warning,
};
use crate::term::{Maker, Term, meter};

/// The fuel for running one form, and all of them, where only the expansion is wanted.
const FORM_FUEL: u64 = 3_000_000;
const PROGRAM_FUEL: u64 = 6_000_000;

/// What a form gets once that is spent: enough for a simple definition that a macro may need.
const LEAST_FUEL: u64 = 500;

/// Whose form it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Asker {
    Program,
    Eval,
}

/// Processes the opened file and the expression.
pub(super) fn program(machine: &mut Machine) -> Flow {
    machine.each_program_form(|machine, form, at| {
        release_marks_afterwards(machine);
        if machine.context().goal == Goal::Run && machine.is_from_expression(&form) {
            machine.then(|machine, value| library::print_result(machine, &value).map(|()| value).into());
        }
        process(machine, form, at, Asker::Program)
    })
}

fn release_marks_afterwards(machine: &mut Machine) {
    let extent = state(machine).marks.extent();
    machine.finally(move |machine| state_mut(machine).marks.release(extent));
}

/// Expands and runs data as a top-level form.
pub(super) fn eval(machine: &mut Machine, data: &Term) -> Outcome<Flow> {
    let (code, most) = (library::as_code(machine, data)?, machine.context().limits.size);
    if u64::from(code.size()) > most {
        return Err(Fault::limit(format!("`eval` got more than {most} nodes; --max-size raises the limit")));
    }
    let (form, _) = code.settled(Maker::Unrecorded);
    let at = machine.root(&form, RootKind::Requested, &machine.scope.clone());
    release_marks_afterwards(machine);
    Ok(process(machine, form, at, Asker::Eval))
}

pub(super) fn process(machine: &mut Machine, form: Term, at: At, asker: Asker) -> Flow {
    let (scope, libraries) = (current_scope(machine, Mode::TopLevel), state(machine).hooks.libraries);
    let (definition, core) = match expand::operator(machine, &form, &scope) {
        Operator::Macro(definition) if form.is_pair() => (Some(definition), None),
        Operator::Keyword => (None, Core::parse(&form)),
        _ if is_r6rs_library(&form) => (None, Some(Core::Libraries)),
        _ => (expand::load_as_include(&form), None),
    };
    if let Some(definition) = definition {
        process_result(machine, asker);
        return machine.step(form, definition, scope, at, None);
    }
    match core {
        Some(Core::Begin(forms)) => {
            expand::declare_all(machine, forms, Mode::TopLevel);
            return each(machine, forms.clone(), 1, at, asker);
        }
        Some(Core::Libraries) => {
            after_expansion(machine, asker, |_, _| Flow::Return(Term::Void));
            return libraries(machine, form, at);
        }
        Some(Core::LetSyntax { .. }) if expand::is_splicing(machine, &form) => {
            let outer = state(machine).spliced.clone();
            machine.finally(move |machine| state_mut(machine).spliced = outer);
            process_result(machine, asker);
            return expand::splice(machine, &form, Mode::TopLevel, &at);
        }
        Some(Core::Define(..))
            if current_module(machine).is_trusted() && expand::leave_unloaded(machine, &form) =>
        {
            return Flow::Return(Term::Void);
        }
        _ => {}
    }
    let (is_declaration, place) = (core.is_some_and(|core| core.is_declaration(&form)), at.clone());
    after_expansion(machine, asker, move |machine, expanded| {
        if is_declaration {
            return Flow::Return(Term::Void);
        }
        machine.then(move |machine, form| match asker {
            Asker::Program if current_module(machine).owner == Owner::Opened => run(machine, &form),
            Asker::Program => run_in_library(machine, &form),
            Asker::Eval => Flow::Eval(compiled(machine, &form, &Env::EMPTY), Env::EMPTY),
        });
        finish(machine, expanded, place)
    });
    machine.expand(form, Mode::TopLevel, scope, at)
}

/// `library` is no keyword, since programs use the word for other things.
pub(super) fn is_r6rs_library(form: &Term) -> bool {
    let parts = form.operands_of("library").and_then(Term::leading);
    parts.is_some_and(|([name, exports], _)| name.is_pair() && exports.head_name().starts_with("export"))
}

/// Takes the result of the step that the machine does next as a top-level form.
fn process_result(machine: &mut Machine, asker: Asker) {
    after_expansion(machine, asker, move |machine, result| match machine.produced_at() {
        Some(at) => process(machine, result, at, asker),
        None => Flow::Return(Term::Void),
    });
}

fn top_level(machine: &Machine) -> ScopeId {
    ScopeId::Module(state(machine).modules.current)
}

fn compiled(machine: &Machine, form: &Term, env: &Env) -> Code {
    compile::program(form, env, Source::of(machine, top_level(machine)))
}

/// The forms of a `begin` from `index` on. In the program, a failure ends only its own form.
pub(super) fn each(machine: &mut Machine, forms: Term, index: usize, at: At, asker: Asker) -> Flow {
    let Some((first, rest)) = forms.split() else { return Flow::Return(Term::Void) };
    let (first, rest, first_at) = (first.clone(), rest.clone(), at.child(index));
    if rest.is_pair() {
        machine.either(move |machine, outcome| {
            match outcome {
                Err(fault) if asker == Asker::Eval || is_endless(&fault) && at.parent.is_some() => {
                    return Flow::Unwind(fault);
                }
                Err(fault) => fail(machine, fault),
                Ok(_) => {}
            }
            each(machine, rest, index + 1, at, asker)
        });
    }
    machine.then(move |machine, _| process(machine, first, first_at, asker));
    Flow::Return(Term::Void)
}

/// Ends a top-level form with a fault. The user can do nothing about one in an installed module, and may
/// need no part of that form, so there it is only a warning.
pub(super) fn fail(machine: &mut Machine, fault: Fault) {
    let module = current_module(machine);
    if module.owner != Owner::Installation {
        return machine.fail(fault);
    }
    let described = || fault.exception().map(|(_, reason)| library::error::describe(machine, reason));
    let why =
        fault.message().map(str::to_owned).or_else(described).unwrap_or_else(|| "it does not end".into());
    let message =
        format!("a form of {} is left out, so some of its macros may be missing: {why}", brief(&module.name));
    machine.warn(Warning { is_remark: true, ..Warning::new("partial-library", message, module.imported_at) });
}

/// Whether the rest of a macro's result would only run into the same loop again.
fn is_endless(fault: &Fault) -> bool {
    matches!(fault.cause(), Cause::Endless(_))
}

/// Hands the result of the expansion that the machine does next to `next`. Under `eval`, an error
/// in it is an exception of the running program.
fn after_expansion(
    machine: &mut Machine,
    asker: Asker,
    next: impl FnOnce(&mut Machine, Term) -> Flow + Clone + 'static,
) {
    machine.either(move |machine, outcome| match outcome {
        Ok(result) => next(machine, result),
        Err(fault) if asker == Asker::Eval => library::offer_to_handlers(machine, fault),
        Err(fault) => Flow::Unwind(fault),
    });
}

/// Resolves the names of an expanded form, as a step if that changes it.
fn finish(machine: &mut Machine, expanded: Term, at: At) -> Flow {
    let scope = machine.scope.clone();
    let resolved = resolve(machine, &expanded, top_level(machine), &scope);
    if resolved.is_same(&expanded) {
        return Flow::Return(expanded);
    }
    machine.rewrite(&atom!("resolve-names"), StepKind::Finish, Ok(resolved), expanded, (scope, at), None)
}

fn run(machine: &mut Machine, form: &Term) -> Flow {
    machine.emit(form.clone());
    let is_wanted = machine.context().goal == Goal::Run;
    if state(machine).has_exited || is_wanted && machine.has_failed() {
        return define_only(machine, form);
    }
    let (code, start) = (compiled(machine, form, &Env::EMPTY), meter::reading());
    machine.set_running(true);
    machine.either(move |machine, outcome| {
        machine.set_running(false);
        let state = state_mut(machine);
        (state.dynamic, state.prompts) = (Dynamic::default(), Term::NIL);
        state.fuel_spent += fuel_since(start);
        match outcome {
            Err(fault) if is_wanted || is_failed_expansion(&fault) => Flow::Unwind(fault),
            outcome => Flow::Return(outcome.unwrap_or(Term::Void)),
        }
    });
    if is_wanted {
        return run_apart(machine, code);
    }
    machine.within(fuel_left(machine), |machine| run_apart(machine, code))
}

fn fuel_since(reading: u64) -> u64 {
    meter::reading().wrapping_sub(reading) / meter::UNITS_PER_FUEL
}

fn fuel_left(machine: &Machine) -> u64 {
    PROGRAM_FUEL.saturating_sub(state(machine).fuel_spent).clamp(LEAST_FUEL, FORM_FUEL)
}

/// A library's forms run without steps. An installed module may need what only Guile has, so a failure
/// there is left to show itself when something that it should have defined is used.
fn run_in_library(machine: &mut Machine, form: &Term) -> Flow {
    let is_wanted = machine.context().goal == Goal::Run && !current_module(machine).is_trusted();
    if is_wanted && (state(machine).has_exited || machine.has_failed()) {
        return define_only(machine, form);
    }
    let (code, start) = (compiled(machine, form, &Env::EMPTY), meter::reading());
    machine.either(move |machine, outcome| {
        state_mut(machine).fuel_spent += fuel_since(start);
        outcome.err().filter(|_| is_wanted).map_or(Flow::Return(Term::Void), Flow::Unwind)
    });
    library::seal(machine);
    let fuel = if machine.context().goal == Goal::Run { FORM_FUEL } else { fuel_left(machine) };
    let evaluate = |machine: &mut Machine| machine.muted(|_| Flow::Eval(code, Env::EMPTY));
    if is_wanted { evaluate(machine) } else { machine.within(fuel, evaluate) }
}

/// Whether `eval` met an expansion that does not end, as opposed to the program running long.
fn is_failed_expansion(fault: &Fault) -> bool {
    matches!(fault.cause(), Cause::Endless(how) if !matches!(how, Endless::Fuel | Endless::Stack))
}

/// Once the program has stopped, later macros may still need its procedures and constants.
fn define_only(machine: &mut Machine, form: &Term) -> Flow {
    match Core::parse(form) {
        Some(Core::Define(_, Value::Expression(value)))
            if value.is_pair() && !matches!(&*value.head_name(), "lambda" | "quote") => {}
        Some(Core::Define(..)) => {
            machine.either(|_, _| Flow::Return(Term::Void));
            return machine.muted(|machine| Flow::Eval(compiled(machine, form, &Env::EMPTY), Env::EMPTY));
        }
        _ => {}
    }
    Flow::Return(Term::Void)
}

/// Evaluates a form at the prompt, among the variables of a step.
pub(super) fn evaluate(machine: &mut Machine, form: &Term, env: &Env, scope: &Scope) -> Flow {
    let state = state_mut(machine);
    (state.top_level, state.dynamic) = (Stack::default(), state.dynamic.parameters_only());
    let (mut scope, mut pattern_variables) = (scope.clone(), Vec::new());
    let frames: Vec<&Env> = env.chain().collect();
    for ((shown, _), value) in frames.into_iter().rev().flat_map(|it| it.names().iter().zip(it.values())) {
        let (name, depth) = shown_variable(shown);
        let Some(symbol) = name.as_symbol() else { continue };
        let marked = Mark::of(symbol).filter(|it| matches!(it.1, Mark::Pattern(_))).map(|(inner, _)| inner);
        if marked.is_none() && depth == 0 {
            scope.define(local_variable(name));
        } else {
            scope.define(pattern_variable(&marked.unwrap_or(symbol).plain().into(), depth));
            let variable = Mark::Pattern(depth as u32).unshown(symbol.plain());
            pattern_variables.push((variable.into(), value.clone()));
        }
    }
    let (at, env, outer) =
        (machine.root(form, RootKind::Requested, &scope), env.with(pattern_variables), scope.clone());
    machine.then(move |machine, expanded| {
        Flow::Eval(compiled(machine, &resolve(machine, &expanded, top_level(machine), &outer), &env), env)
    });
    machine.expand(form.clone(), Mode::Expression, scope, at)
}
