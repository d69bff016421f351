//! Evaluates compiled code one transition at a time, so that the machine can stop at any of them.

use super::stack::Frame;
use super::{
    Args, Clauses, Code, Env, EventKind, Fault, Flow, Machine, Misuse, Node, Op, Otherwise, Outcome,
    Procedure,
};
use crate::term::Term;

/// How deep a guard may nest; guards are evaluated natively.
const GUARD_DEPTH: u32 = 500;

impl Machine {
    #[inline]
    pub(super) fn resume(&mut self, value: Term) -> Flow {
        match self.stack.pop() {
            Some(Frame::Operands { code, env, mut values }) => {
                values.push(value);
                self.operands(code, env, values)
            }
            Some(Frame::Sequence { code, env, next }) => self.sequence(code, env, next),
            Some(Frame::Call(call)) => {
                if let Some((code, env)) = &call.site
                    && self.advance(&code.site)
                {
                    self.stop(
                        &code.site,
                        env,
                        EventKind::Return { value: value.clone(), called_at: call.tick },
                    );
                }
                Flow::Return(value)
            }
            Some(Frame::Routine(routine)) => routine.resume(self, value),
            None => Flow::Halt(value),
        }
    }

    #[cold]
    fn missing(&mut self, code: Code, env: Env) -> Flow {
        let flow = match code.op {
            Op::Global(name) => self.dialect().missing_global(self, name),
            _ => Flow::Raise(self.dialect().misuse(Misuse::Unassigned(&code.site.form))),
        };
        match flow {
            Flow::Raise(fault) => self.raise(fault, Some((code, env))),
            other => other,
        }
    }

    fn sequence(&mut self, code: Code, env: Env, next: usize) -> Flow {
        let Some(step) = code.operands.get(next).cloned() else { return Flow::Return(Term::Void) };
        if next + 1 < code.operands.len() {
            self.stack.push(Frame::Sequence { code, env: env.clone(), next: next + 1 });
        }
        Flow::Eval(step, env)
    }

    /// Does what a node does with its operands' values.
    pub(super) fn act(&mut self, code: Code, env: Env, mut values: Args) -> Flow {
        match &code.op {
            Op::If { test, then, otherwise } => {
                let value = values.pop().unwrap_or_default();
                match test(&value) {
                    Ok(holds) => {
                        if self.advance(&code.site) {
                            self.stop(&code.site, &env, EventKind::Test { value, holds });
                        }
                        Flow::Eval(if holds { then } else { otherwise }.clone(), env)
                    }
                    Err(fault) => self.raise(fault, Some((code, env))),
                }
            }
            Op::Builtin(builtin) => {
                let builtin = *builtin;
                self.call_builtin(code, env, builtin, values)
            }
            Op::Call => {
                let callee = values.pop().unwrap_or_default();
                self.call(code, env, callee, values)
            }
            Op::Match(clauses) => self.choose(&code, clauses, values, &env),
            Op::Special(_) => self.run_special(code, env, values),
            Op::Fail(fault) => self.raise(fault.clone(), Some((code, env))),
            Op::Sequence => Flow::Return(Term::Void),
            _ => self.missing(code, env),
        }
    }

    /// Goes on in the first of `clauses` that matches, as a step of the expression `code`.
    pub(crate) fn choose(&mut self, code: &Code, clauses: &Clauses, mut values: Args, env: &Env) -> Flow {
        let fault = match (self.try_choose(code, clauses, &mut values, env), &clauses.otherwise) {
            (Ok(Some(flow)), _) => return flow,
            (Ok(None), Otherwise::Eval(otherwise)) => return Flow::Eval(otherwise.clone(), env.clone()),
            (Ok(None), Otherwise::Raise(fault)) => {
                let mut misses = Vec::new();
                let _ = clauses.select(self, &mut values, env, Some(&mut misses));
                fault(clauses, &values, &misses)
            }
            (Err(fault), _) => fault,
        };
        self.raise(fault, Some((code.clone(), env.clone())))
    }

    /// Like `choose`, but with `None` and no step when no clause matches.
    pub(crate) fn try_choose(
        &mut self,
        code: &Code,
        clauses: &Clauses,
        values: &mut Args,
        env: &Env,
    ) -> Outcome<Option<Flow>> {
        let mut watched = self.is_about_to_stop().then(|| (values.clone(), Vec::new()));
        let Some((clause, inner)) =
            clauses.select(self, values, env, watched.as_mut().map(|(_, misses)| misses))?
        else {
            return Ok(None);
        };
        let chosen = &clauses.list[clause];
        if let (true, Some((values, misses))) = (self.advance(&code.site), watched) {
            let (form, of, bound) = (chosen.form.clone(), clauses.list.len(), chosen.names.slots().len());
            self.stop(&code.site, &inner, EventKind::Match { values, form, clause, of, bound, misses });
        }
        Ok(Some(Flow::Eval(chosen.body.clone(), inner)))
    }

    /// The value of a constant or a plain variable, where it is stored.
    #[inline(always)]
    pub(super) fn known<'a>(&'a self, node: &'a Node, env: &'a Env) -> Option<&'a Term> {
        match &node.op {
            Op::Const(value) => Some(value),
            Op::Local(slot) => env.get(*slot),
            Op::Global(name) => self.globals.get(*name),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn leaf(&self, node: &Node, env: &Env) -> Option<Term> {
        match &node.op {
            Op::Cell(slot) => self.store.cell(env.get(*slot)?).cloned(),
            Op::Recursive(slot) => env.recursive(*slot),
            Op::Lambda(lambda) => Some(Procedure::closure(lambda, env)),
            _ => self.known(node, env).cloned(),
        }
    }

    /// Evaluates a guard, or an expression in a pattern, at once and without steps.
    pub(crate) fn evaluate_harmless(&self, code: &Node, env: &Env) -> Outcome {
        self.harmless(code, env, 0)
    }

    fn harmless(&self, code: &Node, env: &Env, depth: u32) -> Outcome {
        let illegal = || {
            Fault::fatal("this expression is not allowed in a guard or a pattern").at(code
                .site
                .form
                .origin()
                .pos())
        };
        if depth > GUARD_DEPTH {
            return Err(Fault::limit(format!("a guard is nested more than {GUARD_DEPTH} deep")));
        }
        let operands = || {
            code.operands
                .iter()
                .map(|operand| self.harmless(operand, env, depth + 1))
                .collect::<Outcome<Args>>()
        };
        match &code.op {
            Op::Builtin(builtin) => builtin.call_harmless(self, &operands()?).ok_or_else(illegal)?,
            Op::Sequence => Ok(operands()?.pop().unwrap_or_default()),
            Op::If { test, then, otherwise } => {
                let holds = test(&operands()?.pop().unwrap_or_default())?;
                self.harmless(if holds { then } else { otherwise }, env, depth + 1)
            }
            Op::Lazy(lazy) => self.harmless(lazy.force(), env, depth + 1),
            Op::Fail(fault) => Err(fault.clone()),
            Op::Special(special) => special.action.peek(self, env).ok_or_else(illegal),
            _ => self.leaf(code, env).ok_or_else(illegal),
        }
    }
}
