//! `try` and `catch`.

use smallvec::smallvec;

use super::{Compiler, Form};
use crate::dialect::erlang::runtime::stack_trace;
use crate::dialect::erlang::values::errors::tagged;
use crate::dialect::lfe::forms::{Core, Part};
use crate::machine::{Action, Args, Code, Env, Flow, Machine, Op, Otherwise, Outcome, Special};
use crate::term::Term;

impl Compiler {
    pub(super) fn attempt(&self, form: &Form<'_>) -> Outcome<Code> {
        let (body, sections) = form.operands().split().ok_or_else(|| form.malformed())?;
        if !sections
            .items()
            .all(|it| Core::of(it).is_some_and(|core| core.items_as(Part::TrySection).is_some()))
        {
            return Err(form.malformed());
        }
        let section = |core: Core| sections.items().find_map(|section| core.operands_of(section));
        let clauses = |core| {
            let unmatched =
                Otherwise::Raise(|_, values, _| tagged("try_clause", values.first().unwrap_or(&Term::NIL)));
            self.clauses(form, section(core).into_iter().flat_map(Term::items), unmatched)
        };
        let mut later = vec![self.part(form, body)];
        let clauses = vec![clauses(Core::Case)?, clauses(Core::Catch)?];
        later.extend(section(Core::After).map(|steps| self.body(form, steps, form.env)));
        Ok(form.site.leaf(Op::Special(Special { action: Box::new(Try), later, clauses })))
    }

    pub(super) fn catch(&self, form: &Form<'_>) -> Code {
        let later = vec![self.body(form, form.operands(), form.env)];
        form.site.leaf(Op::Special(Special { action: Box::new(Catch), later, clauses: Vec::new() }))
    }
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
