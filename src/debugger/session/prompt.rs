//! Questions asked at a step. Each runs on a fork of the machine, so the recording cannot change.

use super::{Form, Frame, Session};
use crate::analysis;
use crate::machine::{Dialect, Env, Flow, Machine, Mode, Pause, RootKind, Scope, Space, StepKind, Visit};
use crate::syntax::read_text;
use crate::term::{StepId, Symbol, Term};
use crate::timeline::SLICE;

/// How many slices a watch, a condition or a single expansion may take.
const BRIEF_SLICES: usize = 30;

/// How many steps ahead `expand_call` looks for the compiler's own expansion of a call.
const STEPS_AHEAD: usize = 200_000;

pub(crate) struct Answer {
    pub(crate) value: Form,
    /// What the expression printed.
    pub(crate) output: String,
}

/// An expression being evaluated. Dropping it interrupts it.
pub(crate) struct Evaluation(Machine);

impl Evaluation {
    pub(super) fn start(machine: &mut Machine, form: &Term, env: &Env, scope: &Scope) -> Evaluation {
        Evaluation(machine.fork(|fork| fork.dialect().evaluate(fork, form, env, scope)))
    }

    /// Works for a millisecond or two, and gives the answer once there is one.
    pub(crate) fn advance(&mut self) -> Option<Result<Answer, String>> {
        let machine = &mut self.0;
        if machine.run(u64::MAX, SLICE) != Pause::Halted {
            let fault = machine.context().memory_fault(machine.context().memory.bytes() >> 20);
            return fault.map(|fault| Err(analysis::message(machine, &fault)));
        }
        Some(match machine.log().and_then(|log| log.failures.first()) {
            Some(failure) => Err(analysis::message(machine, &failure.fault)),
            None => {
                let value = machine.result().map(|value| machine.store.snapshot(value)).unwrap_or_default();
                let value = Form { term: value, notation: machine.dialect().notation() };
                Ok(Answer { value, output: machine.take_output() })
            }
        })
    }

    /// The answer, if it comes within some tens of milliseconds.
    pub(crate) fn finish_briefly(mut self) -> Result<Answer, String> {
        (0..BRIEF_SLICES).find_map(|_| self.advance()).unwrap_or_else(|| Err("it takes too long".into()))
    }
}

pub(super) fn read_one(text: &str, dialect: &dyn Dialect) -> Result<Term, String> {
    let forms = read_text(text, dialect.notation()).map_err(|error| error.message)?;
    <[Term; 1]>::try_from(forms).map(|[form]| form).map_err(|_| "give exactly one expression".into())
}

/// A call expanded once, by hand.
pub(crate) struct Expanded {
    pub(crate) name: String,
    pub(crate) result: Form,
    /// How this differs from the compiler's order, if it does.
    pub(crate) caveat: Option<String>,
}

impl Session {
    /// The variables and the macro environment of the step at which `machine` stands.
    pub(super) fn surroundings(&self, machine: &Machine) -> (Env, Scope) {
        match (machine.event(), self.timeline().step_at(machine.tick())) {
            (Some(event), _) => (
                event.env.clone(),
                machine.running_macro().map_or(&machine.scope, |call| &call.scope).clone(),
            ),
            (None, Some(id)) => {
                (self.timeline().step(id).bindings.clone(), self.timeline().step(id).scope.clone())
            }
            (None, None) => (Env::EMPTY, machine.scope.clone()),
        }
    }

    /// Starts to evaluate `text` among the variables of one of the moment's frames; 0 is the innermost.
    pub(crate) fn evaluate(&mut self, text: &str, frame: usize) -> Result<Evaluation, String> {
        let moment = self.moment();
        self.evaluate_in(text, moment.frames.get(frame).filter(|_| frame > 0))
    }

    /// The same for any frame of this step, or without one for the step itself.
    pub(crate) fn evaluate_in(&mut self, text: &str, frame: Option<&Frame>) -> Result<Evaluation, String> {
        let form = read_one(text, self.dialect())?;
        let mut machine = self.recording.timeline.machine_at(self.cursor);
        if self.cursor == 0 {
            // Nothing has happened yet, but the dialect's own library must be there.
            machine.run_until_first_form();
        }
        let (env, scope) = self.surroundings(&machine);
        let env = frame.map_or(env, |frame| frame.env.clone());
        let Some(tick) = self.tick_that_defines(&form, &env, &scope) else {
            return Ok(Evaluation::start(&mut machine, &form, &env, &scope));
        };
        let variables =
            env.chain().collect::<Vec<_>>().into_iter().rev().flat_map(|it| it.bindings(&machine.store));
        let env = Env::EMPTY.with(variables.map(|(name, value)| (name, machine.store.snapshot(&value))));
        let mut later = self.recording.timeline.machine_at(tick);
        // Definitions make no steps, so they are in place only when the next one is reached.
        later.run(tick + 1, BRIEF_SLICES as u64 * SLICE);
        let scope = later.scope.clone();
        Ok(Evaluation::start(&mut later, &form, &env, &scope))
    }

    /// If `form` calls functions of the file that do not exist yet, the tick after which they do.
    fn tick_that_defines(&self, form: &Term, env: &Env, scope: &Scope) -> Option<u64> {
        let timeline = self.timeline();
        let is_known =
            |name: &Symbol| scope.get(*name, Space::Operator).is_some() || env.find(*name).is_some();
        let called: Vec<Symbol> =
            form.descendants().filter_map(Term::head).filter(|name| !is_known(name)).collect();
        let defines = |form: &Term| {
            self.dialect().defined_name(form).and_then(Term::as_symbol).is_some_and(|it| called.contains(&it))
        };
        if self.dialect().expands_by_running() {
            let index = timeline.forms().rposition(|root| root.tick >= self.cursor && defines(&root.form))?;
            let name = |form: &Term| self.dialect().defined_name(form).cloned();
            let wanted = name(&timeline.form(index)?.form);
            let exists = timeline.forms().any(|root| root.tick < self.cursor && name(&root.form) == wanted);
            return (!exists)
                .then(|| timeline.form(index + 1).map_or(timeline.last_tick(), |next| next.tick));
        }
        let end_of_expansion = (timeline.tick_of_evaluation(1) - 1).min(timeline.last_tick());
        let is_early = self.cursor <= end_of_expansion;
        (is_early && timeline.log().program.iter().chain(timeline.forms().map(|it| &it.form)).any(defines))
            .then_some(end_of_expansion)
    }

    /// Expands `call` once. `around` holds the forms that enclose it on screen, innermost first.
    ///
    /// A call that the compiler comes to later is answered from that step, which has the right local
    /// macros by construction. Any other is expanded in the scope of the nearest call around it.
    pub(crate) fn expand_call(&mut self, call: &Form, around: &[Form]) -> Result<Expanded, String> {
        let (timeline, current) = (self.timeline(), self.timeline().latest_step(self.cursor));
        let first =
            current.map_or(0, |id| id.index() + usize::from(self.timeline().step(id).after.is_some()));
        let step_for = |form: &Form| {
            let later = (first..timeline.steps().len()).take(STEPS_AHEAD).map(|index| StepId(index as u32));
            later
                .into_iter()
                .chain((0..first).rev().take(STEPS_AHEAD).map(|index| StepId(index as u32)))
                .find(|id| {
                    let step = timeline.step(*id);
                    step.before.is_pair()
                        && step.before.is_same(&form.term)
                        && step.definition.kind() != StepKind::Finish
                })
        };
        let Some(id) = step_for(call) else {
            let outer = around.iter().take(64).find_map(step_for);
            let scope =
                outer.or(current).map_or(&timeline.recording().scope, |id| &timeline.step(id).scope).clone();
            let caveat = outer.map(|id| {
                format!(
                    "the compiler never expands this call as it stands: {} gets it first",
                    timeline.step(id).definition.name()
                )
            });
            let tick = outer.map_or(self.cursor, |id| timeline.step(id).tick);
            return self.expand_afresh(&call.term, &scope, tick).map(|(name, result)| Expanded {
                name,
                result,
                caveat,
            });
        };
        let step = timeline.step(id);
        let failed = || {
            step.fault
                .as_ref()
                .map(|fault| analysis::message(timeline.recording(), fault))
                .unwrap_or_default()
        };
        let next = self
            .numbering
            .shown()
            .get(self.numbering.expansions_through(timeline, self.cursor))
            .filter(|next| **next < id);
        let caveat = next.map(|next| {
            format!("out of order: the compiler expands {} first", timeline.step(*next).definition.name())
        });
        Ok(Expanded {
            name: step.definition.name().to_owned(),
            result: self.form(step.after.as_ref().ok_or_else(failed)?),
            caveat,
        })
    }

    fn expand_afresh(&mut self, call: &Term, scope: &Scope, tick: u64) -> Result<(String, Form), String> {
        let mut name = None;
        let fork = self.recording.timeline.machine_at(tick).fork(|fork| {
            let at = fork.root(call, RootKind::Requested, scope);
            let visit = if call.is_pair() {
                fork.dialect().visit(fork, call, Mode::Expression, scope, &at).ok()
            } else {
                None
            };
            let Some(Visit::Macro(definition)) = visit else { return Flow::Halt(Term::Void) };
            name = Some(definition.name().to_owned());
            fork.step(call.clone(), definition, scope.clone(), at, None)
        });
        let name = name.ok_or("this is not a macro call")?;
        Evaluation(fork).finish_briefly().map(|answer| (name, answer.value))
    }
}
