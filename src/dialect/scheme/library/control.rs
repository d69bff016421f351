//! Continuations, parameters and multiple values.

use super::super::state::{Dynamic, next_serial, state, state_mut};
use super::arguments::{items, procedure};
use super::dynamic::{call_in, dynamic_wind, then_with, travel};
use super::error::{expected, wrong_count};
use super::ports;
use crate::machine::{Args, Builtin, Callable, Fault, Flow, Machine, Outcome, Procedure, Stack};
use crate::term::{Object, Term, meter, release};

const VALUES: Builtin =
    Builtin::pure("values", 0, "Returns all of its arguments.", |args| Ok(values(args))).or_more();

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::control(
        "apply",
        2,
        "Calls a procedure with the arguments and the items of the last one.",
        |machine, args| {
            let last = args.len() - 1;
            Ok(Flow::apply(
                args[0].clone(),
                args[1..last].iter().cloned().chain(items(machine, &args[last])?),
            ))
        },
    )
    .or_more(),
    Builtin::control(
        "call-with-current-continuation",
        1,
        "Calls a procedure with the rest of the top-level form.",
        call_with_continuation,
    ),
    Builtin::control(
        "call/cc",
        1,
        "The same. A continuation may be called any number of times.",
        call_with_continuation,
    ),
    VALUES,
    Builtin::control(
        "call-with-values",
        2,
        "Calls the second with the values of the first.",
        |machine, args| {
            then_with(machine, args[1].clone(), |_, consumer, result| {
                Flow::apply(consumer, each_value(&result).iter().cloned())
            });
            Ok(Flow::apply(args[0].clone(), []))
        },
    ),
    Builtin::control(
        "dynamic-wind",
        3,
        "Calls the second thunk, with the first on every entry and the third on every exit.",
        dynamic_wind,
    ),
    Builtin::control(
        "make-parameter",
        1,
        "A parameter with a value and an optional converter. Called with a value, it takes that one.",
        |machine, args| {
            let converter = args.get(1).map(procedure).transpose()?;
            let flow = converter
                .clone()
                .map_or_else(|| Flow::Return(args[0].clone()), |it| Flow::apply(it, [args[0].clone()]));
            machine.then(move |machine, initial| {
                Flow::Return(Procedure::other(Parameter {
                    key: next_serial(machine) as i64,
                    outermost: machine.new_cell(Some(initial)),
                    converter,
                }))
            });
            Ok(flow)
        },
    )
    .up_to(2),
    Builtin::pure("parameter?", 1, "Whether it is a parameter.", |args| {
        Ok(Term::bool(parameter_key(&args[0]).is_ok()))
    }),
    Builtin::control("%convert", 2, "A value as the parameter's converter gives it.", |_, args| {
        Ok(match parameter_key(&args[0])?.1 {
            Some(converter) => Flow::apply(converter, [args[1].clone()]),
            None => Flow::Return(args[1].clone()),
        })
    }),
    Builtin::control(
        "%with-parameters",
        3,
        "Calls a thunk with the parameters bound to the values.",
        |machine, args| {
            let mut inner = state(machine).dynamic.clone();
            let keyed = |(parameter, value): (&Term, &Term)| Ok((parameter_key(parameter)?.0, value.clone()));
            inner.set_parameters(args[0].items().zip(args[1].items()).map(keyed).collect::<Outcome<_>>()?);
            Ok(call_in(machine, inner, args[2].clone(), []))
        },
    ),
    Builtin::control(
        "eval",
        1,
        "Expands and runs data at top level. An environment is ignored.",
        |machine, args| (state(machine).hooks.eval)(machine, &args[0]),
    )
    .up_to(2),
];

struct Continuation {
    stack: Stack,
    dynamic: Dynamic,
    prompts: Term,
}

fn call_with_continuation(machine: &mut Machine, args: Args) -> Outcome<Flow> {
    meter::charge_bytes(512);
    let continuation = Continuation {
        stack: machine.stack.snapshot(),
        dynamic: state(machine).dynamic.clone(),
        prompts: state(machine).prompts.clone(),
    };
    Ok(Flow::apply(args[0].clone(), [Procedure::other(continuation)]))
}

impl Object for Continuation {
    fn kind(&self) -> &'static str {
        "procedure"
    }

    fn label(&self) -> Option<String> {
        Some("continuation".to_owned())
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        self.dynamic.references(visit);
    }
}

impl Callable for Continuation {
    fn stack(&self) -> Option<&Stack> {
        Some(&self.stack)
    }

    fn call(&self, machine: &mut Machine, args: Args) -> Outcome<Flow> {
        if self.dynamic.seal != state(machine).dynamic.seal {
            return Err(Fault::fatal("a continuation cannot jump into or out of a macro's expansion"));
        }
        let (stack, prompts) = (self.stack.clone(), self.prompts.clone());
        Ok(travel(machine, self.dynamic.clone(), move |machine| {
            machine.stack = stack;
            state_mut(machine).prompts = prompts;
            Flow::Return(values(&args))
        }))
    }
}

/// Any number of values but one, as a vector.
struct Values(Term);

impl Object for Values {
    fn kind(&self) -> &'static str {
        "values"
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        visit(&self.0);
    }
}

pub(super) fn values(all: &[Term]) -> Term {
    if let [only] = all { only.clone() } else { Term::object(Values(Term::tuple(all))) }
}

pub(super) fn each_value(result: &Term) -> &[Term] {
    result.downcast::<Values>().and_then(|values| values.0.as_tuple()).unwrap_or(std::slice::from_ref(result))
}

struct Parameter {
    key: i64,
    /// A cell with its value outside any `parameterize`.
    outermost: Term,
    converter: Option<Term>,
}

/// A parameter's key, and its converter.
fn parameter_key(value: &Term) -> Outcome<(i64, Option<Term>)> {
    let found = match value.downcast() {
        Some(Procedure::Builtin(builtin)) => ports::parameter_key(builtin.name).map(|key| (key, None)),
        Some(Procedure::Other(callable)) => {
            (&**callable as &dyn Object).downcast::<Parameter>().map(|it| (it.key, it.converter.clone()))
        }
        _ => None,
    };
    found.ok_or_else(|| expected("a parameter", value))
}

impl Object for Parameter {
    fn kind(&self) -> &'static str {
        "procedure"
    }

    fn label(&self) -> Option<String> {
        Some("parameter".to_owned())
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        std::iter::once(&self.outermost).chain(&self.converter).for_each(visit);
    }
}

impl Drop for Parameter {
    fn drop(&mut self) {
        release((std::mem::take(&mut self.outermost), self.converter.take()));
    }
}

impl Callable for Parameter {
    fn is_immediate(&self) -> bool {
        true
    }

    fn call(&self, machine: &mut Machine, args: Args) -> Outcome<Flow> {
        let (key, cell) = (self.key, self.outermost.clone());
        let value = match &args[..] {
            [] => {
                let value = state(machine).dynamic.parameter(key).or(machine.store.cell(&cell));
                return Ok(Flow::Return(value.cloned().unwrap_or_default()));
            }
            [value] => value.clone(),
            _ => return Err(wrong_count("a parameter", "0 to 1", args.len())),
        };
        machine.then(move |machine, value| {
            if state(machine).dynamic.parameter(key).is_some() {
                state_mut(machine).dynamic.set_parameters(vec![(key, value)]);
                machine.note_effect();
            } else {
                machine.set_cell(&cell, value);
            }
            Flow::Return(Term::Void)
        });
        Ok(Flow::apply(self.converter.clone().unwrap_or_else(|| Procedure::builtin(&VALUES)), [value]))
    }
}
