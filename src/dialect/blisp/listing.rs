//! The expanded program, as far as that can be known of a language that expands while it runs.
//!
//! The program runs silently, within a budget. Then each form is listed with every call as it first
//! expanded. A call that never ran is expanded on trial by the global macro of its name: the program
//! might never reach it, so a fault only leaves it as written.

use std::rc::Rc;

use super::compile::evaluate;
use super::form::{Form, Function, parameter_names};
use super::state::{Listing, remember};
use crate::dialect::classic::in_turn;
use crate::machine::{
    At, Cause, Definition, Endless, Fault, Flow, Level, Machine, Meaning, Mode, Plan, Scope, Visit,
};
use crate::term::Term;

/// The fuel of each form once the whole program's is spent.
const SHORT_RATION: u64 = 100_000;

/// How many times a macro's expansion is followed into a further call to that macro.
const RECURSIONS: usize = 1000;

const EVERY_ITEM: Plan = Plan::new(&[Mode::Expression]);
const FROM_THIRD_ITEM: Plan = Plan::new(&[Mode::Keep, Mode::Keep, Mode::Expression]);

pub(super) fn list_program(machine: &mut Machine) -> Flow {
    let fuel = machine.context().limits.fuel;
    machine.then(move |machine, _| {
        let listing = machine.state_mut::<Listing>();
        (listing.is_listing, listing.is_out_of_fuel) = (true, false);
        let forms: Vec<_> = listing.forms.iter().cloned().collect();
        machine.set_running(true);
        machine.within(fuel / 4, |machine| in_turn(machine, forms, list_form))
    });
    machine.within(fuel / 2, |machine| machine.each_program_form(run_silently))
}

fn run_silently(machine: &mut Machine, form: Term, at: At) -> Flow {
    let is_listed = machine.context().expression.is_none() || machine.is_from_expression(&form);
    let entry = (is_listed && form.head_name() != "DEFMACRO").then(|| (form.clone(), at.clone()));
    machine.either(move |machine, outcome| {
        let scope = machine.scope.clone();
        let listing = machine.state_mut::<Listing>();
        if let Err(fault) = outcome {
            let is_endless = matches!(fault.cause(), Cause::Endless(_));
            let is_in_macro = fault.trace().is_some_and(|trace| trace.lineage.is_some());
            // Once a form was cut short, a macro may fail for want of what that form would have defined.
            if is_in_macro && (is_endless || !listing.is_out_of_fuel) {
                return Flow::Unwind(fault);
            }
            listing.is_out_of_fuel |= is_endless;
        }
        listing.forms.extend(entry.map(|(form, at)| (form, at, scope)));
        Flow::Return(Term::NIL)
    });
    if machine.state::<Listing>().is_out_of_fuel {
        return machine.within(SHORT_RATION, |machine| evaluate(machine, &form, at));
    }
    evaluate(machine, &form, at)
}

fn list_form(machine: &mut Machine, (form, at, scope): (Term, At, Scope)) -> Flow {
    // A function's body waits for its call, so it sees the macros defined after it too.
    let scope = if matches!(Form::of(&form), Ok(Form::DefineFunction { .. })) {
        machine.scope.clone()
    } else {
        scope
    };
    machine.then(|machine, expanded| {
        if expanded.head_name() != "DEFMACRO" {
            machine.emit(expanded);
        }
        Flow::Return(Term::NIL)
    });
    machine.expand(form, Mode::Expression, scope, at)
}

pub(super) fn visit(machine: &mut Machine, form: &Term, scope: &Scope, at: &At) -> Visit {
    match Form::of(form) {
        Err(_) | Ok(Form::Constant(_) | Form::Variable(_)) => Visit::Keep,
        Ok(Form::If(_) | Form::Define { .. } | Form::Set { .. } | Form::Apply) => Visit::Enter(EVERY_ITEM),
        Ok(
            Form::Lambda(function)
            | Form::DefineFunction { function, .. }
            | Form::DefineMacro { function, .. },
        ) => Visit::Enter(FROM_THIRD_ITEM.within(scope_of_body(&function, scope)).binding()),
        Ok(Form::Call { operator }) => {
            let definition = operator.as_symbol().and_then(|name| scope.macro_named(name));
            if machine.state::<Listing>().is_listing {
                return list_call(machine, form, definition, scope, at);
            }
            definition.map_or(Visit::Enter(EVERY_ITEM), |definition| Visit::Macro(definition.clone()))
        }
    }
}

fn scope_of_body(function: &Function<'_>, outer: &Scope) -> Scope {
    let mut scope = outer.clone();
    scope.bind(function.parameters, Mode::Keep);
    hide_macros(parameter_names(function.parameters), &mut scope);
    scope
}

/// Local variables hide the macros of their names.
pub(super) fn hide_macros<'a>(names: impl IntoIterator<Item = &'a Term>, scope: &mut Scope) {
    for name in names {
        if name.as_symbol().is_some_and(|name| scope.macro_named(name).is_some()) {
            scope.define(Definition::new(name, Meaning::Binding, name, Level::Local));
        }
    }
}

fn list_call(
    machine: &mut Machine,
    call: &Term,
    definition: Option<&Rc<Definition>>,
    scope: &Scope,
    at: &At,
) -> Visit {
    let listing = machine.state::<Listing>();
    let known = call.address().and_then(|address| listing.results.get(&address)).cloned();
    if known.is_none() && definition.is_none() {
        return Visit::Enter(EVERY_ITEM);
    }
    if listing.is_out_of_fuel || !listing.makes_progress(call) || machine.take_turn().is_err() {
        return Visit::Keep;
    }
    let scope = scope.clone();
    Visit::Run(match (known, definition) {
        (Some((result, at)), _) => {
            machine.then(move |machine, result| machine.expand(result, Mode::Expression, scope, at));
            Flow::Return(result)
        }
        (None, Some(definition)) => try_expanding(machine, call.clone(), definition.clone(), scope, at),
        (None, None) => Flow::Return(call.clone()),
    })
}

fn try_expanding(
    machine: &mut Machine,
    call: Term,
    definition: Rc<Definition>,
    scope: Scope,
    at: &At,
) -> Flow {
    let (written, inner) = (call.clone(), scope.clone());
    machine.either(move |machine, outcome| match (outcome, machine.produced_at()) {
        (Ok(result), Some(at)) if at.parent.is_some() => {
            remember(machine, written, &result, &at);
            machine.expand(result, Mode::Expression, inner, at)
        }
        (outcome, _) => {
            machine.state_mut::<Listing>().is_out_of_fuel |= outcome.is_err_and(|fault| is_costly(&fault));
            Flow::Return(written)
        }
    });
    machine.step(call, definition, scope, at.clone(), None)
}

fn is_costly(fault: &Fault) -> bool {
    matches!(fault.cause(), Cause::Endless(how) if !matches!(how, Endless::Cycle { .. }))
}

impl Listing {
    /// Whether expanding `call` gets anywhere. It does not when the call was made by an earlier one
    /// to the same macro and is no simpler than that: only a test at run time ends such a recursion.
    fn makes_progress(&self, call: &Term) -> bool {
        let maker = |call: &Term| self.calls.get(&call.origin().step()?);
        let mut makers = std::iter::successors(maker(call), |call| maker(call));
        let is_simpler = |earlier: &Term| call.size() <= earlier.size() && call != earlier;
        makers.clone().nth(RECURSIONS).is_none()
            && makers.find(|earlier| earlier.car() == call.car()).is_none_or(is_simpler)
    }
}
