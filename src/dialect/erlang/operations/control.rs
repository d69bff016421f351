//! Calls by name, `try`, `catch` and `receive`, and the errors of tests and clauses.

use smallvec::smallvec;

use crate::dialect::erlang::runtime::{mailbox, stack_trace};
use crate::dialect::erlang::values::errors::tagged;
use crate::dialect::erlang::values::function;
use crate::machine::{
    Action, Args, Builtin, Clauses, Code, Env, Fault, Flow, Machine, Miss, Op, Outcome, Site, Special,
};
use crate::term::{Symbol, Term};

pub(crate) static CALL: Builtin =
    Builtin::control("call", 2, "Calls a function by its module and name.", |machine, args| {
        function::call(machine, &args[0], &args[1], args[2..].into())
    })
    .or_more();

/// `true` or `false`; anything else is an error with this tag.
pub(crate) fn boolean(value: &Term, tag: &str) -> Outcome<bool> {
    match value {
        Term::Symbol(Symbol::TRUE, _) => Ok(true),
        Term::Symbol(Symbol::FALSE, _) => Ok(false),
        _ => Err(tagged(tag, value).with_hint("a test must give true or false")),
    }
}

pub(crate) fn bad_match(_: &Clauses, values: &[Term], misses: &[Miss]) -> Fault {
    tagged("badmatch", values.get(misses.first().map_or(0, |miss| miss.argument)).unwrap_or(&Term::NIL))
}

pub(crate) fn no_case_clause(_: &Clauses, values: &[Term], _: &[Miss]) -> Fault {
    tagged("case_clause", values.first().unwrap_or(&Term::NIL))
}

pub(crate) fn no_try_clause(_: &Clauses, values: &[Term], _: &[Miss]) -> Fault {
    tagged("try_clause", values.first().unwrap_or(&Term::NIL))
}

/// The clauses are for the body's value, and for `{Class, Reason, Stack}`. Either may be none.
pub(crate) fn attempt(site: &Site, body: Code, clauses: [Clauses; 2], after: Option<Code>) -> Code {
    let later = [body].into_iter().chain(after).collect();
    site.leaf(Op::Special(Special { action: Box::new(Try), later, clauses: clauses.into() }))
}

pub(crate) fn catch(site: &Site, body: Code) -> Code {
    site.leaf(Op::Special(Special { action: Box::new(Catch), later: vec![body], clauses: Vec::new() }))
}

/// `after` is the time-out and its body.
pub(crate) fn receive(site: &Site, clauses: Clauses, after: Option<(Code, Code)>) -> Code {
    let (timeout, later) = after.unzip();
    let special = Special { action: Box::new(Receive), later: Vec::from_iter(later), clauses: vec![clauses] };
    site.node(Op::Special(special), [timeout.unwrap_or_else(|| site.constant(atom!("infinity")))])
}

/// Its code is the body and perhaps the `after` part; its clauses are the `case` and `catch` parts.
struct Try;

impl Action for Try {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, _: Args) -> Outcome<Flow> {
        let later = code.later();
        if let Some(after) = later.get(1).cloned() {
            let env = env.clone();
            machine.either(move |machine, outcome| match outcome {
                Err(fault) if fault.exception().is_none() => Flow::Unwind(fault),
                _ => {
                    machine.then(move |_, _| outcome.map_or_else(Flow::Unwind, Flow::Return));
                    Flow::Eval(after, env)
                }
            });
        }
        let (whole, around) = (code.clone(), env.clone());
        machine.either(move |machine, outcome| handle(machine, &whole, &around, outcome));
        Ok(Flow::Eval(later[0].clone(), env.clone()))
    }
}

fn handle(machine: &mut Machine, code: &Code, env: &Env, outcome: Outcome) -> Flow {
    let (on_value, on_exception) = (&code.clauses()[0], &code.clauses()[1]);
    let fault = match outcome {
        Ok(value) if on_value.list.is_empty() => return Flow::Return(value),
        Ok(value) => return machine.choose(code, on_value, smallvec![value], env),
        Err(fault) => fault,
    };
    let Some((class, reason)) = fault.exception() else { return Flow::Unwind(fault) };
    let caught = Term::tuple([class.into(), reason.clone(), stack_trace(machine, &fault)]);
    machine
        .try_choose(code, on_exception, &mut smallvec![caught], env)
        .map(|flow| flow.unwrap_or(Flow::Unwind(fault)))
        .into()
}

struct Catch;

impl Action for Catch {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, _: Args) -> Outcome<Flow> {
        let (whole, around) = (code.clone(), env.clone());
        machine.either(move |machine, outcome| {
            let Err(fault) = outcome else { return outcome.into() };
            let exited = |reason| Term::tuple([atom!("EXIT"), reason]);
            let value = match fault.exception().map(|(class, reason)| (class, reason.clone())) {
                Some((class, thrown)) if class.is("throw") => thrown,
                Some((class, reason)) if class.is("exit") => exited(reason),
                Some((_, reason)) => exited(Term::tuple([reason, stack_trace(machine, &fault)])),
                None => return Flow::Unwind(fault),
            };
            machine.note(&whole.site, &around, || "catch turns the exception into".into(), Some(&value));
            Flow::Return(value)
        });
        Ok(Flow::Eval(code.later()[0].clone(), env.clone()))
    }
}

/// Its operand is the time-out.
struct Receive;

impl Action for Receive {
    fn is_later_a_branch(&self) -> bool {
        true
    }

    fn has_effects(&self) -> bool {
        true
    }

    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, values: Args) -> Outcome<Flow> {
        mailbox::receive(machine, code, env, &values[0])
    }
}
