//! Evaluates ordinary code on the native stack, where it needs no frames.
//!
//! It counts the same ticks and turns as `Machine::act`, and gives way to it for all that is unusual:
//! the tick to stop at, a fault, an effect, a budget, deep nesting. Each native call then leaves its
//! frame on the machine's stack as it returns, so nobody can tell where that happened.
//!
//! Values are written straight to where they are wanted. A processor stalls when it copies a term
//! whose fields were only just stored, and returning terms spent most of the time in such stalls.

use std::rc::Rc;

use super::procedure::CALL;
use super::stack::{Call, Frame};
use super::{Args, Body, Builtin, Clauses, Code, Env, Flow, Lambda, Machine, Op, Procedure, Site};
use crate::term::{Term, meter};

/// How deep native calls nest. Each stands for one frame at most.
const NESTING: usize = 96;

/// A function's clause with its variables bound.
struct Entry {
    lambda: Rc<Lambda>,
    clause: usize,
    env: Env,
}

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

/// Why evaluation gave no value.
enum Next {
    TailCall(Entry),
    Flow(Flow),
    Act(Code, Env, Args),
    Builtin(Code, Env, &'static Builtin, Args),
}

/// A method that returns `None` has set `next`.
struct Direct<'m> {
    machine: &'m mut Machine,
    next: Option<Next>,
    /// What the native calls left behind, innermost first.
    frames: Vec<Frame>,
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
        let (mut direct, mut value) = (Direct::new(self), Term::Void);
        let mut done = direct.eval(&code, &env, below, 0, &mut value);
        if let Some(mut entry) = direct.tail_call() {
            drop(env);
            done = direct.body(&mut entry, 0, &mut value);
            if let Some(Frame::Call(call)) = direct.machine.stack.top_mut() {
                call.lambda = entry.lambda;
            }
        }
        if done.is_some() { Flow::Return(value) } else { direct.give_way() }
    }

    /// Evaluates the operands that `values` still lacks, then acts on them.
    pub(super) fn operands(&mut self, code: Code, env: Env, mut values: Args) -> Flow {
        let mut direct = Direct::new(self);
        let rest = code.operands.get(values.len()..).unwrap_or_default();
        match direct.operands(Expression { code: &code, env: &env }, rest, 0, &mut values) {
            Some(()) => self.act(code, env, values),
            None => direct.give_way(),
        }
    }
}

impl<'m> Direct<'m> {
    fn new(machine: &'m mut Machine) -> Direct<'m> {
        Direct { machine, next: None, frames: Vec::new() }
    }

    fn give_way(self) -> Flow {
        for frame in self.frames.into_iter().rev() {
            match frame {
                Frame::Call(call) => self.machine.stack.push_call(call),
                other => self.machine.stack.push(other),
            }
        }
        match self.next {
            Some(Next::Act(code, env, values)) => self.machine.act(code, env, values),
            Some(Next::Builtin(code, env, builtin, args)) => {
                self.machine.call_builtin(code, env, builtin, args)
            }
            Some(Next::Flow(flow)) => flow,
            Some(Next::TailCall(_)) | None => unreachable!("a tail call is made by the body around it"),
        }
    }

    #[inline]
    fn tail_call(&mut self) -> Option<Entry> {
        match self.next.take_if(|next| matches!(next, Next::TailCall(_))) {
            Some(Next::TailCall(entry)) => Some(entry),
            _ => None,
        }
    }

    #[cold]
    fn go_on(&mut self, flow: Flow) -> Option<()> {
        self.next = Some(Next::Flow(flow));
        None
    }

    #[cold]
    fn act(&mut self, at: Expression<'_>, values: &[Term]) -> Option<()> {
        self.next = Some(Next::Act(at.code.clone(), at.env.clone(), values.into()));
        None
    }

    #[cold]
    fn leave(&mut self, at: Expression<'_>, builtin: &'static Builtin, args: &[Term]) -> Option<()> {
        self.next = Some(Next::Builtin(at.code.clone(), at.env.clone(), builtin, args.into()));
        None
    }

    #[cold]
    fn wait(&mut self, at: Expression<'_>, values: Args) -> Option<()> {
        self.frames.push(Frame::Operands { code: at.code.clone(), env: at.env.clone(), values });
        None
    }

    #[inline]
    fn ticks(&self, site: &Site) -> u64 {
        u64::from(!(site.quiet | self.machine.muted))
    }

    /// Whether the tick of `site` is not the one to stop at.
    #[inline]
    fn may_pass(&self, site: &Site) -> bool {
        self.machine.tick + self.ticks(site) < self.machine.stop_at
    }

    #[inline]
    fn pass(&mut self, site: &Site) {
        self.machine.tick += self.ticks(site);
    }

    /// The built-in that a node calls, and its operands. Only harmless code runs here, so a callee is
    /// the same after its operands as before.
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

    /// Takes the built-in's shortcut, if there is one for these operands.
    #[inline(always)]
    fn on_integers(&mut self, site: &Site, builtin: &Builtin, a: i64, b: i64, out: &mut Term) -> bool {
        let is_done =
            self.may_pass(site) && builtin.on_integers.is_some_and(|it| it.apply(a, b, |it| set(out, it)));
        if is_done {
            meter::charge(6);
            self.pass(site);
        }
        is_done
    }

    #[inline(always)]
    fn operand(&mut self, code: &Code, env: &Env, depth: usize, out: &mut Term) -> Option<()> {
        let Some(value) = self.machine.known(code, env) else {
            return self.compound(code, env, depth + 1, out);
        };
        fill(out, value);
        Some(())
    }

    /// An operand that is no constant or variable. It is kept small for the sake of `(- n 1)`.
    #[inline(never)]
    fn compound(&mut self, code: &Code, env: &Env, depth: usize, out: &mut Term) -> Option<()> {
        if let Some((builtin, [left, right])) = self.builtin_call(code)
            && let Some(&Term::Int(a, _)) = self.machine.known(left, env)
            && let Some(&Term::Int(b, _)) = self.machine.known(right, env)
            && self.on_integers(&code.site, builtin, a, b, out)
        {
            return Some(());
        }
        self.eval(code, env, Below::Operands, depth, out)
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
            (0, count @ ..=3) => *values = Args::from_buf_and_len([const { Term::Void }; 3], count),
            (_, count) => values.resize(first + count, Term::Void),
        }
        let mut places = operands.iter().zip(&mut values[first..]);
        if let Some(done) =
            places.position(|(operand, out)| self.operand(operand, at.env, depth, out).is_none())
        {
            values.truncate(first + done);
            return self.wait(at, std::mem::take(values));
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
                    let mut value = Term::Void;
                    self.operand(operand, env, depth, &mut value).or_else(|| self.wait(at, Args::new()))?;
                    let (Ok(holds), true) = (test(&value), self.may_pass(&code.site)) else {
                        return self.act(at, &[value]);
                    };
                    self.pass(&code.site);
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
                self.frames.push(Frame::Sequence { code: at.code.clone(), env: at.env.clone(), next });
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
            if let [Term::Int(a, _), Term::Int(b, _)] = args
                && self.on_integers(&at.code.site, builtin, a, b, out)
            {
                std::mem::forget(args);
                return Some(());
            }
            return self.harmless(at, builtin, &args, out);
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
            Body::Effect(_) | Body::Control(_) => return self.leave(at, builtin, args),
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

    #[inline(never)]
    fn call(&mut self, at: Expression<'_>, below: Below, depth: usize, out: &mut Term) -> Option<()> {
        let (mut args, mut callee, (operator, operands)) =
            (Args::new(), Term::Void, at.code.operands.split_last()?);
        self.operands(at, operands, depth, &mut args)?;
        if self.operand(operator, at.env, depth, &mut callee).is_none() {
            return self.wait(at, args);
        }
        let tick = self.machine.tick + self.ticks(&at.code.site);
        let entry = match callee.downcast() {
            // The frames of a tail call between the user and the library are the machine's business.
            Some(Procedure::Closure(lambda, _))
                if below != Below::Operands && below != Below::call_of(lambda) =>
            {
                None
            }
            Some(Procedure::Closure(lambda, home)) => self.enter(lambda, home, &mut args, tick),
            Some(Procedure::Builtin(builtin)) => return self.harmless(at, builtin, &args, out),
            _ => None,
        };
        let Some(mut entry) = entry else {
            args.push(callee);
            return self.act(at, &args);
        };
        if below != Below::Operands {
            self.next = Some(Next::TailCall(entry));
            return None;
        }
        let done = self.body(&mut entry, depth + 1, out);
        if done.is_some() && self.may_pass(&at.code.site) {
            self.pass(&at.code.site);
            return done;
        }
        let site = Some((at.code.clone(), at.env.clone()));
        self.frames.push(Frame::Call(Call { lambda: entry.lambda, site, tick }));
        done.and_then(|()| self.go_on(Flow::Return(std::mem::replace(out, Term::Void))))
    }

    /// Chooses the clause for a call made at `tick`, unless the call is left to the machine.
    #[inline(always)]
    fn enter(&mut self, lambda: &Rc<Lambda>, home: &Env, args: &mut Args, tick: u64) -> Option<Entry> {
        let (entered, machine) = (tick + self.ticks(&lambda.site), &mut *self.machine);
        if entered >= machine.stop_at || !machine.budget.is_next_turn_free(machine.stack.len() + NESTING) {
            return None;
        }
        let (clause, env) = lambda.clauses.select(machine, args, home, None).ok()??;
        meter::charge(CALL + 4);
        machine.budget.count_turn();
        machine.tick = entered;
        Some(Entry { lambda: lambda.clone(), clause, env })
    }

    /// Evaluates a clause's body, and the tail calls that follow. `entry` is then the last of them.
    #[inline(always)]
    fn body(&mut self, entry: &mut Entry, depth: usize, out: &mut Term) -> Option<()> {
        while self
            .eval(
                &entry.lambda.clauses.list[entry.clause].body,
                &entry.env,
                Below::call_of(&entry.lambda),
                depth,
                out,
            )
            .is_none()
        {
            *entry = self.tail_call()?;
        }
        Some(())
    }
}
