//! `receive`.

use super::{Compiler, Form, no_case_clause};
use crate::dialect::erlang::runtime::mailbox;
use crate::dialect::lfe::forms::Core;
use crate::machine::{Action, Args, Code, Env, Flow, Machine, Op, Otherwise, Outcome, Special};

impl Compiler {
    pub(super) fn receive(&self, form: &Form<'_>) -> Outcome<Code> {
        let mut written = form.operands().to_vec().unwrap_or_default();
        let after = written.pop_if(|last| Core::After.heads(last));
        if written.iter().any(|clause| Core::After.heads(clause)) {
            return Err(form.malformed());
        }
        let clauses = vec![self.clauses(form, written.iter(), Otherwise::Raise(no_case_clause))?];
        let (timeout, later) = match &after {
            Some(after) => {
                let ([_, time], body) = after.leading().ok_or_else(|| form.malformed())?;
                (self.part(form, time), vec![self.body(form, body, form.env)])
            }
            None => (form.site.constant(atom!("infinity")), Vec::new()),
        };
        Ok(form.site.node(Op::Special(Special { action: Box::new(Receive), later, clauses }), [timeout]))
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
