//! Calls of closures on the native stack, tail calls included.

use std::rc::Rc;

use super::{Below, Direct, Expression, SPARE_FRAMES};
use crate::machine::env::Draft;
use crate::machine::procedure::CALL;
use crate::machine::stack::{Call, Frame};
use crate::machine::{Args, Env, Flow, Lambda, Op, Procedure};
use crate::term::{Term, meter};

/// A function's clause with its variables bound.
pub(super) struct TailCall {
    lambda: Rc<Lambda>,
    clause: usize,
    env: Env,
}

impl Direct<'_> {
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        at: Expression<'_>,
        below: Below,
        depth: usize,
        out: &mut Term,
    ) -> Option<()> {
        let (operator, operands) = at.code.operands.split_last()?;
        let (lambda, home) = match operator.op {
            Op::Recursive(slot) => (at.env.get(slot), Some(at.env.outward(slot.depth))),
            _ => (self.machine.known(operator, at.env), None),
        };
        let Some(Procedure::Closure(lambda, own_home)) = lambda.and_then(Term::downcast) else {
            return self.unusual_call(at, below, depth, out);
        };
        // The arguments are evaluated into the frame that they will most likely be.
        let (home, likely) = (home.unwrap_or(own_home), lambda.clauses.list.last());
        let Some(likely) = likely else { return self.unusual_call(at, below, depth, out) };
        let spare = self.spare_frame(depth).take().filter(|it| it.stands_on(home));
        let mut frame = spare.unwrap_or_else(|| home.draft(&likely.names));
        self.operands(at, operands, depth, frame.values())?;
        let chosen = match self.may_enter(at, lambda, below) {
            true => lambda.clauses.select_into(self.machine, frame, home),
            false => Err(std::mem::take(frame.values())),
        };
        match chosen {
            Ok((clause, env)) => self.enter(at, (lambda, clause, env), below, depth, out),
            Err(mut args) => {
                args.extend(self.machine.leaf(operator, at.env));
                self.act(at, &args)
            }
        }
    }

    /// A call whose operator has to be evaluated, or is no closure.
    #[inline(never)]
    fn unusual_call(&mut self, at: Expression<'_>, below: Below, depth: usize, out: &mut Term) -> Option<()> {
        let (mut args, mut callee, (operator, operands)) =
            (Args::new(), Term::Void, at.code.operands.split_last()?);
        self.operands(at, operands, depth, &mut args)?;
        if self.operand(operator, at.env, depth, &mut callee).is_none() {
            return self.wait(at, args);
        }
        match callee.downcast() {
            Some(Procedure::Closure(lambda, home)) if self.may_enter(at, lambda, below) => {
                if let Ok(Some((clause, env))) = lambda.clauses.select(self.machine, &mut args, home, None) {
                    return self.enter(at, (lambda, clause, env), below, depth, out);
                }
            }
            Some(Procedure::Builtin(builtin)) => return self.harmless(at, builtin, &args, out),
            _ => {}
        }
        args.push(callee);
        self.act(at, &args)
    }

    /// Whether a call need not be left to the machine.
    #[inline(always)]
    fn may_enter(&self, at: Expression<'_>, lambda: &Lambda, below: Below) -> bool {
        // The frames of a tail call between the user and the library are the machine's business.
        (below == Below::Operands || below == Below::call_of(lambda))
            && self.machine.tick() + self.ticks(&at.code.site) + self.ticks(&lambda.site)
                < self.machine.stop_at
            && self.machine.budget.is_next_turn_among(self.free)
    }

    /// Evaluates the body of a clause, or leaves it to the body around if this is a tail call.
    #[inline(always)]
    fn enter(
        &mut self,
        at: Expression<'_>,
        (lambda, clause, env): (&Rc<Lambda>, usize, Env),
        below: Below,
        depth: usize,
        out: &mut Term,
    ) -> Option<()> {
        let tick = self.machine.tick() + self.ticks(&at.code.site);
        self.machine.tick.set(tick + self.ticks(&lambda.site));
        self.machine.budget.count_turn();
        meter::charge(CALL + 4);
        if below != Below::Operands {
            self.tail_call = Some(TailCall { lambda: lambda.clone(), clause, env });
            return None;
        }
        let (body, mut last_callee) = (&lambda.clauses.list[clause].body, None);
        let mut done = self.eval(body, &env, Below::call_of(lambda), depth + 1, out);
        *self.spare_frame(depth) = env.into_draft();
        if done.is_none() {
            done = self.tail_calls(&mut last_callee, depth + 1, out);
        }
        if done.is_some() && self.may_pass(&at.code.site) {
            self.pass(&at.code.site);
            return done;
        }
        self.suspend(at, last_callee.unwrap_or_else(|| lambda.clone()), tick);
        done.and_then(|()| self.go_on(Flow::Return(std::mem::replace(out, Term::Void))))
    }

    #[inline(always)]
    fn spare_frame(&mut self, depth: usize) -> &mut Option<Draft> {
        &mut self.spare_frames[depth / 2 % SPARE_FRAMES]
    }

    #[cold]
    fn suspend(&mut self, at: Expression<'_>, lambda: Rc<Lambda>, tick: u64) {
        let site = Some((at.code.clone(), at.env.clone()));
        self.rest.frames.push(Frame::Call(Call { lambda, site, tick }));
    }

    /// Makes the pending tail call and those that follow. `callee` is then the last of them.
    #[inline(never)]
    pub(super) fn tail_calls(
        &mut self,
        callee: &mut Option<Rc<Lambda>>,
        depth: usize,
        out: &mut Term,
    ) -> Option<()> {
        loop {
            let TailCall { lambda, clause, env } = self.tail_call.take()?;
            let lambda = callee.insert(lambda);
            let done = self.eval(&lambda.clauses.list[clause].body, &env, Below::call_of(lambda), depth, out);
            *self.spare_frame(depth) = env.into_draft();
            if done.is_some() {
                return done;
            }
        }
    }
}
