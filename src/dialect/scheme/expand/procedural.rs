//! `define-macro`: macros whose transformer is a procedure of the program.

use std::rc::Rc;

use super::resolve;
use crate::dialect::scheme::forms::{Core, Value};
use crate::dialect::scheme::hygiene::{denote, unrenamed};
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::{compile, library};
use crate::machine::{Env, Fault, Flow, Machine, Outcome, Procedure, Scope, Transformer};
use crate::term::Term;

pub(crate) struct Procedural {
    procedure: Term,
}

/// Evaluates the procedure expression of an expanded `define-macro`, among the globals alone.
pub(crate) fn evaluate_definition(machine: &mut Machine, expanded: &Term) -> Flow {
    let code = compile::program(&resolve::resolve(machine, expanded, &machine.scope), &Env::EMPTY);
    library::seal(machine);
    machine.within(machine.context().limits.fuel, |_| Flow::Eval(code, Env::EMPTY))
}

pub(crate) fn transformer(procedure: Term, definition: &Term) -> Outcome<Procedural> {
    match Core::parse(definition) {
        Some(Core::DefineMacro(name, Value::Expression(_)))
            if procedure.downcast::<Procedure>().is_none() =>
        {
            Err(Fault::fatal(format!(
                "the macro `{}` needs a procedure, not {}",
                brief(name),
                brief(&procedure)
            )))
        }
        _ => Ok(Procedural { procedure }),
    }
}

/// A value as it stands now, for use as code.
pub(crate) fn as_code(machine: &Machine, value: &Term) -> Outcome {
    machine.store.as_code(value).ok_or_else(|| Fault::fatal("a circular list or vector cannot be code"))
}

impl Transformer for Procedural {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        let dotted = || Fault::fatal(format!("a macro call cannot be a dotted list: {}", brief(call)));
        let mut operands = call.skip(1).to_vec().ok_or_else(dotted)?;
        // The procedure knows nothing of aliases, so a template's names reach it plain where they can.
        if call.head().is_some_and(|head| head.renames().is_some()) {
            let is_harmless =
                |name| denote(machine, name, scope).is_same(denote(machine, name.plain(), scope));
            operands.iter_mut().for_each(|operand| *operand = unrenamed(operand, is_harmless));
        }
        machine.then(|machine, result| {
            as_code(machine, &result).map_or_else(|it| machine.reject(it), Flow::Return)
        });
        library::seal(machine);
        Ok(machine.call_transformer(self.procedure.clone(), operands))
    }

    fn clauses(&self) -> Vec<Term> {
        let lambda = self.procedure.downcast::<Procedure>().and_then(Procedure::lambda);
        let clauses = lambda.into_iter().flat_map(|lambda| &lambda.clauses.list);
        clauses.map(|clause| clause.form.clone()).collect()
    }
}
