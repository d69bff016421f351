//! Raising a fault, and carrying it down the stack.

use super::fault::Shortage;
use super::stack::{Call, Frame};
use super::{Cause, Code, Env, EventKind, Fault, Flow, Lambda, Machine, Op, Procedure, Trace};
use crate::term::{Symbol, Term};

/// How many calls a fault remembers.
const TRACED_CALLS: usize = 12;

/// How far down the stack to look for them, so that raising stays cheap.
const SEARCHED_FRAMES: usize = 256;

impl Machine {
    /// The innermost expression outside the library whose value the stack waits for.
    pub(crate) fn awaited(&self) -> Option<(Code, Env)> {
        let awaited = self.stack.frames().take(SEARCHED_FRAMES).filter_map(|frame| match frame {
            Frame::Operands { code, env, values } => code.operands.get(values.len()).zip(Some(env)),
            Frame::Sequence { code, env, next } => code.operands.get(next - 1).zip(Some(env)),
            Frame::Call(call) => call.site.as_ref().map(|(code, env)| (code, env)),
            Frame::Routine(_) => None,
        });
        awaited.filter(|(code, _)| !code.site.quiet).map(|(code, env)| (code.clone(), env.clone())).next()
    }

    /// Raises a fault at `site`, or without one at the innermost expression on the stack.
    pub(crate) fn raise(&mut self, fault: Fault, site: Option<(Code, Env)>) -> Flow {
        self.raise_in(fault, site, None)
    }

    /// `refused_by` is a function that raised before it was entered.
    #[cold]
    pub(super) fn raise_in(
        &mut self,
        fault: Fault,
        site: Option<(Code, Env)>,
        refused_by: Option<&Lambda>,
    ) -> Flow {
        let frames = || self.stack.frames().take(SEARCHED_FRAMES);
        let waiting = frames().filter_map(|frame| match frame {
            Frame::Operands { code, env, .. } | Frame::Sequence { code, env, .. } => {
                Some((code.clone(), env.clone()))
            }
            Frame::Call(call) => call.site.clone(),
            Frame::Routine(_) => None,
        });
        let users = |site: &Option<(Code, Env)>| {
            site.as_ref()
                .filter(|(code, _)| !code.site.unit.quiet)
                .map(|(code, _)| self.origin_of(&code.site))
        };
        let refusal = refused_by.filter(|it| !it.site.unit.quiet || users(&site).is_some());
        let mut calls =
            Vec::from_iter(refusal.filter(|it| it.name.is_some()).map(|it| (it.name, users(&site))));
        // A fault inside the library is shown at the user's call to it.
        let shown = site.into_iter().chain(waiting).find(|(code, _)| !code.site.unit.quiet);
        // When a body has spent its budget, the calls to blame are those that have been at it for long.
        let early =
            self.expansion.early_ticks(self.tick()).filter(|_| matches!(fault.cause(), Cause::Endless(_)));
        let is_wanted = |call: &Call| {
            early.as_ref().is_none_or(|it| it.contains(&call.tick) && !call.lambda.site.unit.quiet)
        };
        let searched = if early.is_some() { usize::MAX } else { SEARCHED_FRAMES };
        let mut tail_calls = Vec::new();
        let in_progress = self.stack.frames().take(searched).filter_map(|frame| match frame {
            // Of the library's functions, only those that the user calls are the user's concern.
            Frame::Call(call)
                if is_wanted(call) && (!call.lambda.site.unit.quiet || users(&call.site).is_some()) =>
            {
                Some(call)
            }
            _ => None,
        });
        for call in in_progress.take(TRACED_CALLS - calls.len()) {
            let (first, is_library) = (self.first_called(call), call.lambda.site.unit.quiet);
            tail_calls.extend(
                first.filter(|it| !is_library && Some(*it) != call.lambda.name).map(|it| (calls.len(), it)),
            );
            calls.push((first.filter(|_| is_library).or(call.lambda.name), users(&call.site)));
        }
        let is_cut = calls.len() == TRACED_CALLS && early.is_none();
        let untraced = if is_cut { (self.stack.calls() as usize).saturating_sub(TRACED_CALLS) } else { 0 };
        // No replay runs out of memory, so that can be no step.
        let is_step = shown.is_some() && !self.muted && fault.shortage() != Some(Shortage::Memory);
        self.tick.set(self.tick() + u64::from(is_step));
        let site = shown.as_ref().map(|(code, _)| self.origin_of(&code.site));
        let fault = fault.traced(Trace {
            tick: self.tick(),
            site,
            calls,
            untraced,
            tail_calls,
            lineage: self.expansion.running().cloned(),
        });
        if let (true, Some((code, env))) = (is_step && self.tick() >= self.stop_at, shown) {
            self.stop(&code.site, &env, EventKind::Raise(fault.clone()));
        }
        self.then(move |machine, _| {
            machine.dialect().intercept(machine, &fault).unwrap_or(Flow::Unwind(fault))
        });
        Flow::Return(Term::Void)
    }

    /// The function that a call's expression names. Tail calls may have led from it to another.
    fn first_called(&self, call: &Call) -> Option<Symbol> {
        let (code, env) =
            call.site.as_ref().filter(|(code, _)| matches!(code.op, Op::Call) && !code.site.unit.quiet)?;
        self.leaf(code.operands.last()?, env)?.downcast::<Procedure>()?.lambda()?.name
    }

    /// Pops frames down to the next routine, which decides what happens.
    pub(super) fn unwind(&mut self, fault: Fault) -> Flow {
        if fault.shortage() == Some(Shortage::Memory) {
            self.abandon(fault.with_shortage(None));
            return Flow::Halt(Term::Void);
        }
        loop {
            match self.stack.pop() {
                Some(Frame::Routine(routine)) => return routine.unwind(self, fault),
                Some(_) => {}
                None => {
                    self.fail(fault);
                    return Flow::Halt(Term::Void);
                }
            }
        }
    }
}
