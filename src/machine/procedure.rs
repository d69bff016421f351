//! Procedures, and calling them.

use std::rc::Rc;

use super::fault::Shortage;
use super::stack::{Call, Frame};
use super::{
    Args, Body, Builtin, Clauses, Code, Env, EventKind, Fault, Flow, Machine, Misuse, Otherwise, Outcome,
    Progress, Site, Stack,
};
use crate::term::{Object, Symbol, Term, meter, release};

/// What one call costs, in the meter's units.
pub(super) const CALL: usize = 18;

pub(crate) struct Lambda {
    pub(crate) name: Option<Symbol>,
    pub(crate) site: Site,
    pub(crate) clauses: Clauses,
}

/// A tail call into the library gets a frame all the same, so that its faults have the user's place.
fn enters_library(caller: &Site, callee: &Lambda) -> bool {
    callee.site.unit.quiet && !caller.unit.quiet
}

/// A procedure that a dialect implements itself, such as a continuation.
pub(crate) trait Callable: Object {
    fn call(&self, machine: &mut Machine, args: Args) -> Outcome<Flow>;

    /// Whether `call` returns its value at once, which then gets a step like that of a built-in.
    fn is_immediate(&self) -> bool {
        false
    }

    /// The snapshot that a continuation holds, for the store's collector.
    fn stack(&self) -> Option<&Stack> {
        None
    }
}

pub(crate) enum Procedure {
    Closure(Rc<Lambda>, Env),
    Builtin(&'static Builtin),
    Other(Box<dyn Callable>),
}

impl Procedure {
    pub(crate) fn closure(lambda: &Rc<Lambda>, env: &Env) -> Term {
        Term::object(Procedure::Closure(lambda.clone(), env.clone()))
    }

    pub(crate) fn builtin(builtin: &'static Builtin) -> Term {
        Term::object(Procedure::Builtin(builtin))
    }

    pub(crate) fn other(callable: impl Callable) -> Term {
        Term::object(Procedure::Other(Box::new(callable)))
    }

    pub(crate) fn lambda(&self) -> Option<&Rc<Lambda>> {
        match self {
            Procedure::Closure(lambda, _) => Some(lambda),
            _ => None,
        }
    }
}

impl Drop for Procedure {
    fn drop(&mut self) {
        if let Procedure::Closure(_, env) = self {
            release(std::mem::take(env));
        }
    }
}

impl Object for Procedure {
    fn kind(&self) -> &'static str {
        "procedure"
    }

    fn label(&self) -> Option<String> {
        match self {
            Procedure::Closure(lambda, _) => lambda.name.map(|name| name.to_string()),
            Procedure::Builtin(builtin) => Some(builtin.name.to_owned()),
            Procedure::Other(callable) => callable.label(),
        }
    }

    fn equals(&self, other: &dyn Object) -> bool {
        match (self, other.downcast::<Procedure>()) {
            (Procedure::Closure(a, here), Some(Procedure::Closure(b, there))) => {
                Rc::ptr_eq(a, b) && here.identity() == there.identity()
            }
            (Procedure::Builtin(a), Some(Procedure::Builtin(b))) => std::ptr::eq(*a, *b),
            (Procedure::Other(a), Some(Procedure::Other(b))) => a.equals(&**b),
            _ => false,
        }
    }

    fn rank(&self) -> u64 {
        self.lambda().and_then(|lambda| lambda.site.form.origin().pos()).map_or(0, |pos| pos.rank())
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        if let Procedure::Other(callable) = self {
            callable.references(visit);
        }
    }
}

/// A call that is about to happen.
#[derive(Clone)]
pub(crate) struct Application {
    callee: Term,
    args: Args,
    /// The expression that makes the call, if one does.
    site: Option<(Code, Env)>,
}

impl Flow {
    pub(crate) fn apply(callee: Term, args: impl IntoIterator<Item = Term>) -> Flow {
        Flow::apply_to(callee, args.into_iter().collect())
    }

    pub(super) fn apply_to(callee: Term, args: Args) -> Flow {
        Flow::Apply(Box::new(Application { callee, args, site: None }))
    }

    /// Makes `code` answer for a call or a fault that a built-in asked for on its behalf.
    fn made_at(self, machine: &mut Machine, site: Option<(Code, Env)>) -> Flow {
        match self {
            // A transformer gets no site: it has none when a replay stopped at its step, and the ticks must agree.
            Flow::Apply(mut application)
                if application.site.is_none() && !machine.expansion.is_awaiting_entry() =>
            {
                application.site = site;
                Flow::Apply(application)
            }
            Flow::Raise(fault) => machine.raise(fault, site),
            other => other,
        }
    }
}

impl Machine {
    /// Calls `callee` from the expression `code`, with the steps that go with it.
    #[inline]
    pub(crate) fn call(&mut self, code: Code, env: Env, callee: Term, args: Args) -> Flow {
        if let Some(Procedure::Builtin(builtin)) = callee.downcast() {
            return self.call_builtin(code, env, builtin, args);
        }
        if self.advance(&code.site) {
            self.stop(&code.site, &env, EventKind::Call { callee: callee.clone(), args: args.clone() });
            return Flow::Apply(Box::new(Application { callee, args, site: Some((code, env)) }));
        }
        self.apply(Application { callee, args, site: Some((code, env)) })
    }

    #[inline]
    pub(super) fn call_builtin(
        &mut self,
        code: Code,
        env: Env,
        builtin: &'static Builtin,
        args: Args,
    ) -> Flow {
        if matches!(builtin.body, Body::Control(_)) && self.advance(&code.site) {
            let callee = Procedure::builtin(builtin);
            self.stop(&code.site, &env, EventKind::Call { callee: callee.clone(), args: args.clone() });
            return Flow::Apply(Box::new(Application { callee, args, site: Some((code, env)) }));
        }
        self.run_builtin(builtin, args, Some((code, env)))
    }

    #[inline]
    fn run_builtin(&mut self, builtin: &'static Builtin, args: Args, site: Option<(Code, Env)>) -> Flow {
        meter::charge(4);
        self.actions += u64::from(!builtin.is_harmless());
        let outcome = match builtin.body {
            _ if !builtin.arity.accepts(args.len()) => Err(self.dialect().misuse(Misuse::Arity {
                name: builtin.name,
                wants: builtin.arity,
                args: &args,
            })),
            Body::Pure(body) => body(&args),
            Body::Lengthy(body) => return self.after_stretch(body(&args), site),
            Body::Reading(body) => body(self, &args),
            Body::Effect(body) => body(self, &args),
            Body::Control(body) => {
                let caller = site.as_ref().map(|(code, _)| &code.site).filter(|site| !site.unit.quiet);
                self.expansion.calling = caller.map(|site| site.form.origin());
                return Flow::from(body(self, args)).made_at(self, site);
            }
        };
        match outcome.as_ref().err().and_then(Fault::shortage) {
            Some(Shortage::Unpaid(bytes)) => self.pay_and_run(bytes, builtin, args, site),
            _ => self.give(outcome, site),
        }
    }

    /// Ends the call of a built-in, with its step.
    #[inline]
    fn give(&mut self, outcome: Outcome, site: Option<(Code, Env)>) -> Flow {
        match (outcome, site) {
            (Ok(value), Some((code, env))) => {
                if self.advance(&code.site) {
                    self.stop(&code.site, &env, EventKind::Value(value.clone()));
                }
                Flow::Return(value)
            }
            (Ok(value), None) => Flow::Return(value),
            (Err(fault), site) => self.raise(fault, site),
        }
    }

    fn after_stretch(&mut self, progress: Outcome<Progress>, site: Option<(Code, Env)>) -> Flow {
        let outcome = match progress {
            Ok(Progress::Done(value)) => Ok(value),
            Ok(Progress::More(next)) => match self.take_turn() {
                Ok(()) => {
                    self.then(move |machine, _| machine.after_stretch(next(), site));
                    // A stretch may take far longer than it can fairly be charged for.
                    self.budget.end_slice();
                    return Flow::Return(Term::Void);
                }
                Err(fault) => Err(fault),
            },
            Err(fault) => Err(fault),
        };
        self.give(outcome, site)
    }

    #[cold]
    fn pay_and_run(
        &mut self,
        bytes: usize,
        builtin: &'static Builtin,
        args: Args,
        site: Option<(Code, Env)>,
    ) -> Flow {
        match self.take_turn_ahead_of(bytes) {
            Ok(()) => super::memory::paid(|| self.run_builtin(builtin, args, site)),
            Err(fault) => self.raise(fault, site),
        }
    }

    #[inline]
    pub(super) fn apply(&mut self, application: Application) -> Flow {
        meter::charge(CALL);
        if self.budget.take_turn(self.stack.len()) {
            self.watch_call(&application.callee, &application.args);
            if let Some(fault) = self.overdraft() {
                return self.raise(fault, application.site);
            }
            if self.preemption_is_due() {
                return self.dialect().preempt(self, Flow::Apply(Box::new(application)));
            }
        }
        let Application { callee, args, site } = application;
        match callee.downcast() {
            Some(Procedure::Closure(lambda, env)) => self.enter(lambda, env, args, site),
            Some(Procedure::Builtin(builtin)) => self.run_builtin(builtin, args, site),
            Some(Procedure::Other(callable)) => self.run_other(&**callable, args, site),
            None => self.raise(self.dialect().misuse(Misuse::NotCallable(&callee)), site),
        }
    }

    fn run_other(&mut self, callable: &dyn Callable, args: Args, site: Option<(Code, Env)>) -> Flow {
        self.actions += 1;
        let flow = Flow::from(callable.call(self, args));
        if let (Flow::Return(value), Some((code, env)), true) = (&flow, &site, callable.is_immediate())
            && self.advance(&code.site)
        {
            self.stop(&code.site, env, EventKind::Value(value.clone()));
        }
        flow.made_at(self, site)
    }

    #[inline]
    fn enter(&mut self, lambda: &Rc<Lambda>, env: &Env, mut args: Args, site: Option<(Code, Env)>) -> Flow {
        let is_transformer = self.expansion.take_awaiting_entry();
        let is_watched = is_transformer || self.is_about_to_stop();
        let mut misses = Vec::new();
        let (clause, inner) =
            match lambda.clauses.select(self, &mut args, env, is_watched.then_some(&mut misses)) {
                Ok(Some(chosen)) => chosen,
                Ok(None) => return self.refuse(lambda, env, args, site, is_transformer),
                Err(fault) => return self.raise(fault, site),
            };
        if is_transformer {
            let kept = if self.is_about_to_stop() { misses.clone() } else { std::mem::take(&mut misses) };
            self.note_clause(Some(clause), inner.clone(), kept);
        }
        self.stack.leave_library(lambda);
        match self.stack.top_mut() {
            Some(Frame::Call(call)) if !enters_library(&call.lambda.site, lambda) => {
                call.lambda = lambda.clone()
            }
            _ => self.stack.push_call(Call { lambda: lambda.clone(), site, tick: self.tick() }),
        }
        if self.advance(&lambda.site) {
            self.stop(&lambda.site, &inner, EventKind::Enter { lambda: lambda.clone(), clause, misses });
        }
        Flow::Eval(lambda.clauses.list[clause].body.clone(), inner)
    }

    #[cold]
    fn refuse(
        &mut self,
        lambda: &Lambda,
        env: &Env,
        mut args: Args,
        site: Option<(Code, Env)>,
        is_transformer: bool,
    ) -> Flow {
        let mut misses = Vec::new();
        let _ = lambda.clauses.select(self, &mut args, env, Some(&mut misses));
        match &lambda.clauses.otherwise {
            Otherwise::Eval(code) => Flow::Eval(code.clone(), env.clone()),
            Otherwise::Raise(fault) => {
                let fault = fault(&lambda.clauses, &args, &misses);
                if is_transformer {
                    self.note_clause(None, Env::EMPTY, misses);
                }
                self.raise_in(fault, site, Some(lambda))
            }
        }
    }

    /// Goes on in `code` as if its first operand had just given `value`.
    pub(crate) fn supply_operand(&mut self, code: Code, env: Env, value: Term) -> Flow {
        self.stack.push(Frame::Operands { code, env, values: Args::new() });
        Flow::Return(value)
    }

    pub(super) fn run_special(&mut self, code: Code, env: Env, values: Args) -> Flow {
        self.actions += 1;
        let flow = code.special().map(|special| Flow::from(special.action.run(self, &code, &env, values)));
        flow.unwrap_or(Flow::Return(Term::Void)).made_at(self, Some((code, env)))
    }
}
