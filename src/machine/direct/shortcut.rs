//! A call such as `(- n 1)`, taken apart when it is compiled, since such calls are most of a tight loop.

use crate::machine::{Builtin, Code, Env, Globals, OnIntegers, Op, Slot};
use crate::term::{Symbol, Term};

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
    pub(super) fn resolve<'a>(&'a self, globals: &Globals, env: &Env) -> Option<(&'a OnIntegers, i64, i64)> {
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
