//! Top-level forms, each expanded in full and then run before the next is touched.

use super::compile;
use super::expand::{self, TOP_LEVEL, predefined, procedural, resolve};
use super::forms::{Core, Value};
use super::hygiene::{Denotation, denote, scope_of, starts_with};
use super::library::{self, run_apart};
use super::state::{Dynamic, ScopeId, state, state_mut};
use crate::machine::{
    At, Cause, Endless, Env, Fault, Flow, Goal, Machine, Mode, Outcome, RootKind, Scope, Stack, StepKind,
};
use crate::term::{Maker, Term, meter};

/// The fuel for running one form, and all of them, where only the expansion is wanted.
const FORM_FUEL: u64 = 3_000_000;
const PROGRAM_FUEL: u64 = 6_000_000;

/// What a form gets once that is spent: enough for a simple definition that a macro may need.
const LEAST_FUEL: u64 = 500;

/// Whose form it is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Asker {
    Program,
    Eval,
}

pub(super) fn start(machine: &mut Machine) -> Flow {
    if let Err(fault) = predefined::define_all(machine) {
        return Flow::Raise(fault);
    }
    library::define_all(machine);
    state_mut(machine).eval = Some(eval);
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
fn eval(machine: &mut Machine, data: &Term) -> Outcome<Flow> {
    let (code, most) = (procedural::as_code(machine, data)?, machine.context().limits.size);
    if u64::from(code.size()) > most {
        return Err(Fault::limit(format!("`eval` got more than {most} nodes; --max-size raises the limit")));
    }
    let (form, _) = code.settled(Maker::Unrecorded);
    let at = machine.root(&form, RootKind::Requested, &machine.scope.clone());
    release_marks_afterwards(machine);
    Ok(process(machine, form, at, Asker::Eval))
}

fn process(machine: &mut Machine, form: Term, at: At, asker: Asker) -> Flow {
    let scope = machine.scope.clone();
    if starts_with(machine, &form, "begin", &scope)
        && let Some(Core::Begin(forms)) = Core::parse(&form)
    {
        expand::declare_all(machine, forms, TOP_LEVEL);
        return each(machine, forms.clone(), 1, at, asker);
    }
    let definition = match form.head().map(|head| denote(machine, head, &scope)) {
        Some(Denotation::Defined(definition)) => definition.transformer().map(|_| definition.clone()),
        _ => predefined::load_as_include(&form),
    };
    if let Some(definition) = definition {
        after_expansion(machine, asker, move |machine, result| match machine.produced_at() {
            Some(at) => process(machine, result, at, asker),
            None => Flow::Return(Term::Void),
        });
        return machine.step(form, definition, scope, at, None);
    }
    let is_declaration = starts_with(machine, &form, &form.head_name(), &scope)
        && Core::parse(&form).is_some_and(|core| core.is_declaration());
    let place = at.clone();
    after_expansion(machine, asker, move |machine, expanded| {
        if is_declaration {
            return Flow::Return(Term::Void);
        }
        machine.then(move |machine, form| match asker {
            Asker::Program => run(machine, &form),
            Asker::Eval => Flow::Eval(compile::program(&form, &Env::EMPTY), Env::EMPTY),
        });
        finish(machine, expanded, place)
    });
    machine.expand(form, TOP_LEVEL, scope, at)
}

/// The forms of a `begin` from `index` on. In the program, a failure ends only its own form.
fn each(machine: &mut Machine, forms: Term, index: usize, at: At, asker: Asker) -> Flow {
    let Some((first, rest)) = forms.split() else { return Flow::Return(Term::Void) };
    let (first, rest, first_at) = (first.clone(), rest.clone(), at.child(index));
    if rest.is_pair() {
        machine.either(move |machine, outcome| {
            match outcome {
                Err(fault) if asker == Asker::Eval || is_endless(&fault) && at.parent.is_some() => {
                    return Flow::Unwind(fault);
                }
                Err(fault) => machine.fail(fault),
                Ok(_) => {}
            }
            each(machine, rest, index + 1, at, asker)
        });
    }
    machine.then(move |machine, _| process(machine, first, first_at, asker));
    Flow::Return(Term::Void)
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
    let resolved = resolve::resolve(machine, &expanded, &scope);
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
    let (code, start) = (compile::program(form, &Env::EMPTY), meter::reading());
    machine.set_running(true);
    machine.either(move |machine, outcome| {
        machine.set_running(false);
        let state = state_mut(machine);
        state.dynamic = Dynamic::default();
        state.fuel_spent += meter::reading().wrapping_sub(start) / meter::UNITS_PER_FUEL;
        match outcome {
            Err(fault) if is_wanted || is_failed_expansion(&fault) => Flow::Unwind(fault),
            outcome => Flow::Return(outcome.unwrap_or(Term::Void)),
        }
    });
    if is_wanted {
        return run_apart(machine, code);
    }
    let fuel = PROGRAM_FUEL.saturating_sub(state(machine).fuel_spent).clamp(LEAST_FUEL, FORM_FUEL);
    machine.within(fuel, |machine| run_apart(machine, code))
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
            return machine.muted(|_| Flow::Eval(compile::program(form, &Env::EMPTY), Env::EMPTY));
        }
        _ => {}
    }
    Flow::Return(Term::Void)
}

/// Evaluates a form at the prompt, among the variables of a step.
pub(super) fn evaluate(machine: &mut Machine, form: &Term, env: &Env, scope: &Scope) -> Flow {
    let state = state_mut(machine);
    (state.top_level, state.dynamic) = (Stack::default(), state.dynamic.parameters_only());
    let names = env.chain().flat_map(Env::names).map(|(name, _)| name);
    let (scope, env) = (expand::with_variables(scope, names), env.clone());
    let at = machine.root(form, RootKind::Requested, &scope);
    machine.then(move |machine, expanded| {
        Flow::Eval(compile::program(&resolve::resolve(machine, &expanded, &machine.scope), &env), env)
    });
    machine.expand(form.clone(), Mode::EXPRESSION, scope, at)
}

/// Evaluates an expression of the library, in standard Scheme and without steps.
pub(super) fn evaluate_library(machine: &mut Machine, form: Term) -> Flow {
    machine.muted(|machine| {
        let scope = scope_of(machine, ScopeId::Standard).clone();
        let at = machine.root(&form, RootKind::Body, &scope);
        release_marks_afterwards(machine);
        machine.then(|machine, expanded| {
            let resolved = resolve::resolve(machine, &expanded, scope_of(machine, ScopeId::Standard));
            Flow::Eval(compile::library(&resolved), Env::EMPTY)
        });
        machine.expand(form, Mode::EXPRESSION, scope, at)
    })
}
