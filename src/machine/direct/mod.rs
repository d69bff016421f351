//! Evaluates ordinary code on the native stack, where it needs no frames.
//!
//! It counts the same ticks and turns as `Machine::act`, and gives way to it for all that is unusual:
//! the tick to stop at, a fault, an effect, a budget, deep nesting. Each native call then leaves its
//! frame on the machine's stack as it returns, so nobody can tell where that happened.
//!
//! Values are written straight to where they are wanted. A processor stalls when it copies a term
//! whose fields were only just stored, and returning terms spent most of the time in such stalls.

mod calls;
mod shortcut;

use super::budget::FreeTurns;
use super::env::Draft;
use super::stack::Frame;
use super::{Args, Body, Builtin, Clauses, Code, Env, Flow, Lambda, Machine, Op, Outcome, Site};
use crate::term::{Term, meter};
use calls::TailCall;
pub(super) use shortcut::Shortcut;

/// How deep native calls nest. Each stands for one frame at most.
const NESTING: usize = 96;

const SPARE_FRAMES: usize = 8;

/// The frame that would wait for a value. Right above a call's, a call is a tail call.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Below {
    Operands,
    UserCall,
    LibraryCall,
}

impl Below {
    #[inline]
    fn call_of(lambda: &Lambda) -> Below {
        if lambda.site.unit.quiet { Below::LibraryCall } else { Below::UserCall }
    }
}

/// What the machine has to do, now that evaluation has given way.
enum Next {
    Flow(Flow),
    Act(Code, Env, Args),
    Builtin(Code, Env, &'static Builtin, Args),
}

/// What is left of an evaluation that gave no value.
#[derive(Default)]
struct Rest {
    next: Option<Next>,
    /// What the native calls left behind, innermost first.
    frames: Vec<Frame>,
}

/// A method that returns `None` has set `tail_call` or `rest`. Only harmless code runs here, so the
/// machine is only read, and a callee is the same after its operands as before.
struct Direct<'m> {
    machine: &'m Machine,
    /// The ticks of a step that is not quiet: 1, or 0 while the machine is muted.
    pace: u64,
    free: FreeTurns,
    tail_call: Option<TailCall>,
    /// Those of calls that have returned, each for the next call at about the same depth.
    spare_frames: [Option<Draft>; SPARE_FRAMES],
    rest: Rest,
}

/// An expression among its variables.
#[derive(Clone, Copy)]
struct Expression<'a> {
    code: &'a Code,
    env: &'a Env,
}

/// Fills a place that holds `Term::Void`, which needs no dropping.
#[inline(always)]
fn set(out: &mut Term, value: Term) {
    std::mem::forget(std::mem::replace(out, value));
}

/// `set` with a copy, made field by field for the commonest values.
#[inline(always)]
fn fill(out: &mut Term, value: &Term) {
    match value {
        Term::Int(value, spot) => set(out, Term::Int(*value, *spot)),
        Term::Pair(pair) => set(out, Term::Pair(pair.clone())),
        Term::Object(object) => set(out, Term::Object(object.clone())),
        other => set(out, other.clone()),
    }
}

impl Machine {
    pub(super) fn eval(&mut self, code: Code, env: Env) -> Flow {
        let below = match self.stack.top_mut() {
            Some(Frame::Call(call)) => Below::call_of(&call.lambda),
            _ => Below::Operands,
        };
        let (mut direct, mut value, mut callee) = (Direct::new(self), Term::Void, None);
        let mut done = direct.eval(&code, &env, below, 0, &mut value);
        if direct.tail_call.is_some() {
            drop(env);
            done = direct.tail_calls(&mut callee, 0, &mut value);
        }
        let rest = direct.rest;
        drop(direct.spare_frames);
        if let Some(callee) = callee
            && let Some(Frame::Call(call)) = self.stack.top_mut()
        {
            call.lambda = callee;
        }
        if done.is_some() { Flow::Return(value) } else { self.take_over(rest) }
    }

    /// Evaluates the operands that `values` still lacks, then acts on them.
    pub(super) fn operands(&mut self, code: Code, env: Env, mut values: Args) -> Flow {
        let lacking = code.operands.get(values.len()..).unwrap_or_default();
        let mut direct = Direct::new(self);
        let at = Expression { code: &code, env: &env };
        // Room is made for a few at a time, since each operand of a very long call may give way.
        let done = lacking.chunks(64).try_for_each(|some| direct.operands(at, some, 0, &mut values));
        drop(direct.spare_frames);
        match done {
            Some(()) => self.act(code, env, values),
            None => self.take_over(direct.rest),
        }
    }

    fn take_over(&mut self, rest: Rest) -> Flow {
        for frame in rest.frames.into_iter().rev() {
            match frame {
                Frame::Call(call) => self.stack.push_call(call),
                other => self.stack.push(other),
            }
        }
        match rest.next {
            Some(Next::Act(code, env, values)) => self.act(code, env, values),
            Some(Next::Builtin(code, env, builtin, args)) => self.call_builtin(code, env, builtin, args),
            Some(Next::Flow(flow)) => flow,
            None => unreachable!("a tail call is made by the body around it"),
        }
    }
}

impl<'m> Direct<'m> {
    #[inline]
    fn new(machine: &'m Machine) -> Direct<'m> {
        Direct {
            machine,
            pace: u64::from(!machine.muted),
            free: machine.budget.free_turns(machine.stack.len() + NESTING),
            tail_call: None,
            spare_frames: [const { None }; SPARE_FRAMES],
            rest: Rest::default(),
        }
    }

    #[cold]
    fn go_on(&mut self, flow: Flow) -> Option<()> {
        self.rest.next = Some(Next::Flow(flow));
        None
    }

    #[cold]
    fn act(&mut self, at: Expression<'_>, values: &[Term]) -> Option<()> {
        self.rest.next = Some(Next::Act(at.code.clone(), at.env.clone(), values.into()));
        None
    }

    #[cold]
    fn leave(&mut self, at: Expression<'_>, builtin: &'static Builtin, args: &[Term]) -> Option<()> {
        self.rest.next = Some(Next::Builtin(at.code.clone(), at.env.clone(), builtin, args.into()));
        None
    }

    #[cold]
    fn wait(&mut self, at: Expression<'_>, values: Args) -> Option<()> {
        self.rest.frames.push(Frame::Operands { code: at.code.clone(), env: at.env.clone(), values });
        None
    }

    #[inline]
    fn ticks(&self, site: &Site) -> u64 {
        u64::from(!site.quiet) & self.pace
    }

    /// Whether the tick of `site` is not the one to stop at.
    #[inline]
    fn may_pass(&self, site: &Site) -> bool {
        self.machine.tick() + self.ticks(site) < self.machine.stop_at
    }

    #[inline]
    fn pass(&mut self, site: &Site) {
        self.machine.tick.set(self.machine.tick() + self.ticks(site));
    }

    /// The built-in that a node calls, and its operands.
    #[inline(always)]
    fn builtin_call<'a>(&self, code: &'a Code) -> Option<(&'static Builtin, &'a [Code])> {
        match (&code.op, &*code.operands) {
            (Op::Builtin(builtin), operands) => Some((builtin, operands)),
            (Op::Call, [operands @ .., callee]) => match callee.op {
                Op::Global(name) => Some((self.machine.globals.builtin(name)?, operands)),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline(never)]
    fn test(&mut self, at: Expression<'_>, test: fn(&Term) -> Outcome<bool>, depth: usize) -> Option<bool> {
        let mut value = Term::Void;
        self.operand(at.code.operands.first()?, at.env, depth, &mut value)
            .or_else(|| self.wait(at, Args::new()))?;
        let (Ok(holds), true) = (test(&value), self.may_pass(&at.code.site)) else {
            self.act(at, std::slice::from_ref(&value));
            return None;
        };
        self.pass(&at.code.site);
        Some(holds)
    }

    #[inline(always)]
    fn operand(&mut self, code: &Code, env: &Env, depth: usize, out: &mut Term) -> Option<()> {
        if self.shortcut(code, env, out) {
            return Some(());
        }
        let at = Expression { code, env };
        if matches!(code.op, Op::Call | Op::Builtin(_)) && depth + 1 < NESTING {
            return match self.builtin_call(code) {
                Some((builtin, operands)) => self.builtin(at, operands, builtin, depth + 1, out),
                None => self.call(at, Below::Operands, depth + 1, out),
            };
        }
        let Some(value) = self.machine.known(code, env) else {
            return self.eval(code, env, Below::Operands, depth + 1, out);
        };
        fill(out, value);
        Some(())
    }

    /// Adds the values of `operands`, which are the next ones of the expression.
    #[inline(always)]
    fn operands(
        &mut self,
        at: Expression<'_>,
        operands: &[Code],
        depth: usize,
        values: &mut Args,
    ) -> Option<()> {
        let first = values.len();
        match (first, operands.len()) {
            (0, count @ ..=3) if !values.spilled() => {
                std::mem::forget(std::mem::replace(
                    values,
                    Args::from_buf_and_len([const { Term::Void }; 3], count),
                ));
            }
            (_, count) => values.resize(first + count, Term::Void),
        }
        let outs = &mut values.as_mut_slice()[first..];
        for (done, operand) in operands.iter().enumerate() {
            if self.operand(operand, at.env, depth, &mut outs[done]).is_none() {
                values.truncate(first + done);
                return self.wait(at, std::mem::take(values));
            }
        }
        Some(())
    }

    fn eval(&mut self, mut code: &Code, env: &Env, below: Below, depth: usize, out: &mut Term) -> Option<()> {
        if depth >= NESTING {
            return self.go_on(Flow::Eval(code.clone(), env.clone()));
        }
        loop {
            let at = Expression { code, env };
            code = match (&code.op, &*code.operands) {
                (Op::Call | Op::Builtin(_), _) => {
                    return match self.builtin_call(code) {
                        Some((builtin, operands)) => self.builtin(at, operands, builtin, depth, out),
                        None => self.call(at, below, depth, out),
                    };
                }
                (Op::If { test, then, otherwise }, [operand]) => {
                    let holds =
                        self.compare(&code.site, operand, env).or_else(|| self.test(at, *test, depth))?;
                    if holds { then } else { otherwise }
                }
                (Op::Sequence, [steps @ .., last]) => {
                    self.steps(at, steps, depth)?;
                    last
                }
                (Op::Lazy(lazy), _) => lazy.force(),
                (Op::Match(clauses), _) => return self.choose(at, clauses, below, depth, out),
                _ => {
                    return self
                        .machine
                        .known(code, env)
                        .map(|it| fill(out, it))
                        .or_else(|| self.other(at, below, depth, out));
                }
            };
        }
    }

    #[inline(never)]
    fn steps(&mut self, at: Expression<'_>, steps: &[Code], depth: usize) -> Option<()> {
        for (step, next) in steps.iter().zip(1..) {
            if self.eval(step, at.env, Below::Operands, depth + 1, &mut Term::Void).is_none() {
                self.rest.frames.push(Frame::Sequence { code: at.code.clone(), env: at.env.clone(), next });
                return None;
            }
        }
        Some(())
    }

    #[inline(never)]
    fn other(&mut self, at: Expression<'_>, below: Below, depth: usize, out: &mut Term) -> Option<()> {
        let found = match &at.code.op {
            Op::Functions { names, functions, body } => {
                return self.eval(body, &at.env.extend(names, functions.clone()), below, depth + 1, out);
            }
            Op::Special(special) => special.action.peek(self.machine, at.env),
            _ => self.machine.leaf(at.code, at.env),
        };
        found.map(|value| *out = value).or_else(|| {
            let mut values = Args::new();
            self.operands(at, &at.code.operands, depth, &mut values)?;
            self.act(at, &values)
        })
    }

    #[inline(never)]
    fn choose(
        &mut self,
        at: Expression<'_>,
        clauses: &Clauses,
        below: Below,
        depth: usize,
        out: &mut Term,
    ) -> Option<()> {
        let (site, mut values) = (&at.code.site, Args::new());
        self.operands(at, &at.code.operands, depth, &mut values)?;
        let chosen = self.may_pass(site).then(|| clauses.select(self.machine, &mut values, at.env, None));
        let Some(Ok(Some((clause, inner)))) = chosen else { return self.act(at, &values) };
        drop(values);
        meter::charge(4);
        self.pass(site);
        self.eval(&clauses.list[clause].body, &inner, below, depth + 1, out)
    }

    #[inline(never)]
    fn builtin(
        &mut self,
        at: Expression<'_>,
        operands: &[Code],
        builtin: &'static Builtin,
        depth: usize,
        out: &mut Term,
    ) -> Option<()> {
        if let [left, right] = operands {
            let mut args = [Term::Void, Term::Void];
            self.operand(left, at.env, depth, &mut args[0]).or_else(|| self.wait(at, Args::new()))?;
            self.operand(right, at.env, depth, &mut args[1]).or_else(|| self.wait(at, args[..1].into()))?;
            if let (Some(operation), &[Term::Int(a, _), Term::Int(b, _)]) = (&builtin.on_integers, &args)
                && self.on_integers(&at.code.site, (operation, a, b), out)
            {
                std::mem::forget(args);
                return Some(());
            }
            return self.harmless(at, builtin, &args, out);
        }
        if let [only] = operands {
            let mut arg = Term::Void;
            self.operand(only, at.env, depth, &mut arg).or_else(|| self.wait(at, Args::new()))?;
            return self.harmless(at, builtin, std::slice::from_ref(&arg), out);
        }
        let mut args = Args::new();
        self.operands(at, operands, depth, &mut args)?;
        self.harmless(at, builtin, &args, out)
    }

    #[inline(always)]
    fn harmless(
        &mut self,
        at: Expression<'_>,
        builtin: &'static Builtin,
        args: &[Term],
        out: &mut Term,
    ) -> Option<()> {
        // Not `call_harmless`: wrapping the outcome in an `Option` copies it, which stalls.
        let outcome = match builtin.body {
            _ if !(self.may_pass(&at.code.site) && builtin.arity.accepts(args.len())) => {
                return self.leave(at, builtin, args);
            }
            Body::Pure(body) => body(args),
            Body::Reading(body) => body(self.machine, args),
            Body::Lengthy(_) | Body::Effect(_) | Body::Control(_) => return self.leave(at, builtin, args),
        };
        let Ok(value) = &outcome else { return self.leave(at, builtin, args) };
        meter::charge(6);
        self.pass(&at.code.site);
        // One call may have taken a great deal of memory, which is looked at between slices.
        if self.machine.budget.is_slice_spent() {
            return self.go_on(Flow::Return(value.clone()));
        }
        fill(out, value);
        Some(())
    }
}
