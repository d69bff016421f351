//! One expansion step: checking the limits, running the transformer, and recording the result.

use std::rc::Rc;

use super::budget::Allowance;
use super::expansion::Running;
use super::{
    Args, At, Definition, Endless, Env, Fault, Flow, Level, Lineage, Machine, Miss, Mode, Outcome, Path,
    RootId, Routine, Scope, Step, StepKind, Trace, Transformer,
};
use crate::term::{Maker, Origin, StepId, Term, meter};

/// What a stored step weighs besides its result, in pairs.
const STEP_WEIGHT: u64 = 5;

/// A chain no deeper than this shows no trend.
const SHORT_CHAIN: u32 = 8;

/// The depth from which the bodies of a chain of calls share one budget of fuel.
const LONG_CHAIN: u32 = 64;

/// The depth from which that budget also pays for the evaluation between them.
const RUNAWAY_CHAIN: u32 = 256;

/// Waits for a transformer's result.
#[derive(Clone)]
struct Transform {
    lineage: Rc<Lineage>,
    root: Option<RootId>,
    then: Option<Mode>,
    outer: Option<Running>,
    allowance: Option<Allowance>,
    tick: u64,
    work: u64,
    spent: u64,
}

impl Machine {
    /// Expands `call` once. With a mode, the result is then expanded in full as that mode says;
    /// without one it is returned, and `produced_at` tells where it stands.
    pub(crate) fn step(
        &mut self,
        call: Term,
        definition: Rc<Definition>,
        scope: Scope,
        mut at: At,
        then: Option<Mode>,
    ) -> Flow {
        meter::charge(96);
        if self.expansion.last_recorded.is_some() && self.expansion.running.is_none() {
            self.account_for_running(&mut at);
        }
        if call.origin().written_at().is_some() {
            // A call that the user wrote starts a chain of its own, however many stand around it.
            at.spent = 0;
        }
        let root = at.root.filter(|_| self.is_recording_steps());
        let lineage = self.lineage(call, definition, scope, &at, root.is_some());
        if let Some(root) = root {
            self.record(&lineage, root, &at);
        }
        let is_hosted = self.expansion.is_hosted() || root.is_some();
        let first_tick = self.expansion.running.as_ref().map_or(self.tick(), |outer| outer.first_tick);
        let running = Running { lineage: lineage.clone(), turn: self.budget.turns(), first_tick, is_hosted };
        let outer = self.expansion.running.replace(running);
        let limits = self.context.limits;
        let allowance =
            outer.is_none().then(|| self.budget.tighten(limits.fuel, self.stack.len() + limits.stack));
        let (tick, work) = (self.tick(), self.budget.work());
        self.push(Box::new(Transform {
            lineage: lineage.clone(),
            root,
            then,
            outer,
            allowance,
            tick,
            work,
            spent: at.spent,
        }));
        if self.tick() < self.stop_at {
            return self.invoke(&lineage, at.spent);
        }
        self.then(move |machine, _| machine.invoke(&lineage, at.spent));
        Flow::Return(Term::Void)
    }

    /// A running program may expand calls for ever, so there the sizes count for each chain alone. And
    /// what it evaluates between the steps of a chain may grow with them, so that is paid for too.
    fn account_for_running(&mut self, at: &mut At) {
        match &at.lineage {
            None => (self.expansion.grown, self.expansion.kept) = (0, 0),
            Some(cause) if cause.depth > RUNAWAY_CHAIN => {
                at.spent = at.spent.saturating_add(self.budget.work().wrapping_sub(self.expansion.ended));
            }
            Some(_) => {}
        }
    }

    fn lineage(
        &mut self,
        call: Term,
        definition: Rc<Definition>,
        scope: Scope,
        at: &At,
        is_recorded: bool,
    ) -> Rc<Lineage> {
        let parent = at.lineage.clone();
        let landmark = parent.as_ref().and_then(|parent| {
            if parent.depth.is_power_of_two() { Some(parent.clone()) } else { parent.landmark.clone() }
        });
        let origin = call.origin();
        Rc::new(Lineage {
            step: is_recorded.then_some(StepId(self.expansion.steps)),
            place: origin.written_at().or(at.place).or(origin.pos()),
            depth: parent.as_ref().map_or(1, |parent| parent.depth + 1),
            effects: self.expansion.effects,
            call,
            definition,
            scope,
            parent,
            landmark,
        })
    }

    fn record(&mut self, lineage: &Lineage, root: RootId, at: &At) {
        if let Some(log) = &mut self.log {
            let evaluated = match log.steps.last() {
                Some(last) if self.expansion.is_hosted() => last.evaluated,
                _ => self.tick.get() - self.expansion.ticks,
            };
            log.add_step(Step {
                definition: lineage.definition.clone(),
                before: lineage.call.clone(),
                after: None,
                fault: None,
                clause: None,
                misses: Box::default(),
                bindings: Env::EMPTY,
                scope: lineage.scope.clone(),
                root,
                parent: at.parent,
                path: at.path.clone(),
                place: lineage.place,
                depth: lineage.depth - 1,
                tick: self.tick.get() + 1,
                last_tick: u64::MAX,
                evaluated,
                printed: self.printed,
            });
        }
        self.expansion.steps += 1;
        self.tick.set(self.tick() + 1);
    }

    fn invoke(&mut self, lineage: &Lineage, spent: u64) -> Flow {
        let outcome =
            self.check_limits(lineage, spent).and_then(|()| match lineage.definition.transformer() {
                Some(transformer) => transformer.clone().invoke(self, &lineage.call, &lineage.scope),
                None => Err(Fault::fatal(format!("{} is not a macro", lineage.definition.name()))),
            });
        outcome.unwrap_or_else(|fault| self.reject(fault))
    }

    /// Unwinds with a fault of the running macro call itself, which is no evaluation step.
    pub(crate) fn reject(&mut self, fault: Fault) -> Flow {
        Flow::Unwind(fault.traced(Trace {
            tick: self.tick(),
            site: None,
            calls: Vec::new(),
            untraced: 0,
            tail_calls: Vec::new(),
            lineage: self.expansion.running().cloned(),
        }))
    }

    fn check_limits(&mut self, lineage: &Lineage, spent: u64) -> Outcome<()> {
        let limits = self.context.limits;
        if lineage.definition.kind() == StepKind::Macro
            && let Some(period) = lineage.period()
        {
            return Err(Fault::endless(Endless::Cycle { period }));
        }
        if lineage.depth > limits.depth {
            return Err(Fault::endless(Endless::Depth));
        }
        // Failed forms keep their steps, so they leave less for later ones.
        let most_kept = limits.kept.saturating_sub(self.expansion.kept_by_failures).max(limits.kept / 8);
        // A call that doubles is stopped early: its step, with the copies it makes on the way, would take
        // several times as much as all before it.
        let is_doubling = |parent: &Lineage| lineage.call.size() / 3 > parent.call.size() / 2;
        let foreseen = if lineage.chain().skip(1).take(1).any(is_doubling) && lineage.depth > SHORT_CHAIN {
            3 * self.expansion.kept.min(lineage.call.size().into())
        } else {
            0
        };
        let measured = if self.expansion.kept + foreseen > most_kept {
            Some(Endless::Kept)
        } else {
            (lineage.depth > LONG_CHAIN && spent / meter::UNITS_PER_FUEL > limits.fuel)
                .then_some(Endless::ChainFuel)
        };
        self.budget.take_turn(0);
        self.verdict(measured).map_or(Ok(()), Err)
    }

    /// Calls the procedure that is the running macro's transformer, noting its clause and parameters.
    pub(crate) fn call_transformer(&mut self, procedure: Term, args: Args) -> Flow {
        self.expansion.awaiting_entry = true;
        Flow::apply_to(procedure, args)
    }

    /// Notes which clause of the running macro matched, what it bound, and why earlier ones did not.
    pub(crate) fn note_clause(&mut self, clause: Option<usize>, bindings: Env, misses: Vec<Miss>) {
        let id = self.expansion.running().and_then(|lineage| lineage.step);
        if let Some(step) = self.logged_step(id) {
            (step.clause, step.bindings, step.misses) = (clause.map(|it| it as u32), bindings, misses.into());
        }
    }

    fn logged_step(&mut self, id: Option<StepId>) -> Option<&mut Step> {
        self.log.as_mut()?.steps.get_mut(id?.index())
    }

    /// A step of the dialect's own, whose result or fault is known already.
    pub(crate) fn rewrite(
        &mut self,
        name: &Term,
        kind: StepKind,
        result: Outcome,
        form: Term,
        (scope, at): (Scope, At),
        then: Option<Mode>,
    ) -> Flow {
        let definition = Definition::of_macro(name, Given { kind, result }, &Term::NIL, Level::Predefined);
        self.step(form, Rc::new(definition), scope, at, then)
    }

    /// Fails at `form` with a step of its own, so that the error can be walked to.
    pub(crate) fn error_step(&mut self, fault: Fault, form: Term, scope: Scope, at: At) -> Flow {
        let name =
            form.car().filter(|head| head.as_symbol().is_some()).cloned().unwrap_or_else(|| atom!("error"));
        self.rewrite(&name, StepKind::Error, Err(fault), form, (scope, at), None)
    }
}

struct Given {
    kind: StepKind,
    result: Outcome,
}

impl Transformer for Given {
    fn invoke(self: Rc<Self>, _: &mut Machine, _: &Term, _: &Scope) -> Outcome<Flow> {
        self.result.clone().map(Flow::Return)
    }

    fn kind(&self) -> StepKind {
        self.kind
    }
}

impl Transform {
    fn end(&mut self, machine: &mut Machine, outcome: &Outcome) {
        machine.expansion.running = self.outer.take();
        machine.expansion.awaiting_entry = false;
        machine.expansion.ended = machine.budget.work();
        if let Some(allowance) = self.allowance {
            machine.budget.restore(allowance);
        }
        if self.lineage.step.is_some() && !machine.expansion.is_hosted() {
            machine.expansion.ticks += machine.tick() - self.tick + 1;
        }
        let (last_tick, printed) = (machine.tick(), machine.printed);
        if let Some(step) = machine.logged_step(self.lineage.step) {
            (step.last_tick, step.printed) = (last_tick, printed);
            match outcome {
                Ok(result) => step.after = Some(result.clone()),
                Err(fault) => step.fault = Some(fault.clone()),
            }
        }
    }
}

impl Routine for Transform {
    fn resume(mut self: Box<Self>, machine: &mut Machine, result: Term) -> Flow {
        let lineage = self.lineage.clone();
        let limit = machine.context.limits.size;
        machine.expansion.grown += i64::from(result.size()) - i64::from(lineage.call.size());
        if machine.expansion.grown > i64::try_from(limit).unwrap_or(i64::MAX) {
            machine.push(self);
            return machine.reject(Fault::endless(Endless::Size));
        }
        let is_placeless = result.origin() == Origin::FRESH && result.is_pair();
        let (mut result, pairs) = result.settled(lineage.step.map_or(Maker::Unrecorded, Maker::Step));
        match lineage.step {
            Some(_) => machine.expansion.kept += pairs as u64 + STEP_WEIGHT,
            // With no step to ask later, the result itself must remember the call's place.
            None if is_placeless => {
                result = result.with_origin(Origin::new(Maker::Unrecorded, lineage.place))
            }
            None => {}
        }
        self.end(machine, &Ok(result.clone()));
        let spent = self.spent.saturating_add(machine.budget.work().wrapping_sub(self.work));
        let scope = lineage.scope.clone();
        let at = At {
            root: self.root,
            parent: lineage.step,
            place: lineage.place,
            lineage: Some(lineage),
            path: Path::default(),
            spent,
        };
        match self.then {
            Some(mode) => machine.expand(result, mode, scope, at),
            None => {
                machine.expansion.produced = Some(at);
                Flow::Return(result)
            }
        }
    }

    fn unwind(mut self: Box<Self>, machine: &mut Machine, fault: Fault) -> Flow {
        self.end(machine, &Err(fault.clone()));
        Flow::Unwind(fault)
    }
}
