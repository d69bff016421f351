//! A call such as `(- n 1)`, taken apart when it is compiled, since such calls are most of a tight loop.

use super::{Direct, set};
use crate::machine::{Builtin, Code, Env, Globals, OnIntegers, Op, Site, Slot};
use crate::term::{Symbol, Term, meter};

#[derive(Clone, Copy)]
enum Operand {
    Local(Slot),
    Int(i64),
}

#[derive(Clone, Copy)]
enum Operator {
    Known(OnIntegers),
    Global(Symbol),
}

/// A call of two operands that are at hand, which may turn out to be of a built-in on two integers.
pub(in crate::machine) struct Shortcut {
    operator: Operator,
    operands: [Operand; 2],
}

impl Shortcut {
    #[inline]
    pub(in crate::machine) fn of(op: &Op, operands: &[Code]) -> Option<Box<Shortcut>> {
        let (operator, [left, right]) = match (op, operands) {
            (Op::Builtin(Builtin { on_integers: Some(it), .. }), [left, right]) => {
                (Operator::Known(*it), [left, right])
            }
            (Op::Call, [left, right, callee]) => match callee.op {
                Op::Global(name) => (Operator::Global(name), [left, right]),
                _ => return None,
            },
            _ => return None,
        };
        let operand = |code: &Code| match code.op {
            Op::Local(slot) => Some(Operand::Local(slot)),
            Op::Const(Term::Int(value, _)) => Some(Operand::Int(value)),
            _ => None,
        };
        Some(Box::new(Shortcut { operator, operands: [operand(left)?, operand(right)?] }))
    }

    /// What to do with which integers, if that is all there is to the call here.
    #[inline(always)]
    fn resolve<'a>(&'a self, globals: &Globals, env: &Env) -> Option<(&'a OnIntegers, i64, i64)> {
        let value = |operand: Operand| match operand {
            Operand::Local(slot) => env.get(slot)?.as_int(),
            Operand::Int(value) => Some(value),
        };
        let operation = match &self.operator {
            Operator::Known(operation) => operation,
            Operator::Global(name) => globals.builtin(*name)?.on_integers.as_ref()?,
        };
        Some((operation, value(self.operands[0])?, value(self.operands[1])?))
    }
}

impl Direct<'_> {
    /// Whether the operation gives a value, and its step is not the one to stop at.
    #[inline(always)]
    pub(super) fn on_integers(
        &mut self,
        site: &Site,
        (operation, a, b): (&OnIntegers, i64, i64),
        out: &mut Term,
    ) -> bool {
        let tick = self.machine.tick() + self.ticks(site);
        let is_done = tick < self.machine.stop_at && operation.apply(a, b, |it| set(out, it));
        if is_done {
            meter::charge(6);
            self.machine.tick.set(tick);
        }
        is_done
    }

    /// A call in which all is at hand needs no native call of its own.
    #[inline(always)]
    pub(super) fn shortcut(&mut self, code: &Code, env: &Env, out: &mut Term) -> bool {
        let resolved = code.shortcut.as_ref().and_then(|it| it.resolve(&self.machine.globals, env));
        resolved.is_some_and(|call| self.on_integers(&code.site, call, out))
    }

    /// Takes the steps of such a comparison and of the `if` at `site` that tests it, and says whether it holds.
    #[inline(always)]
    pub(super) fn compare(&mut self, site: &Site, test: &Code, env: &Env) -> Option<bool> {
        let (operation, a, b) = test.shortcut.as_ref()?.resolve(&self.machine.globals, env)?;
        let (OnIntegers::Bool(holds) | OnIntegers::Truth(holds)) = operation else { return None };
        let tick = self.machine.tick() + self.ticks(&test.site) + self.ticks(site);
        (tick < self.machine.stop_at).then(|| {
            meter::charge(6);
            self.machine.tick.set(tick);
            holds(&a, &b)
        })
    }
}
