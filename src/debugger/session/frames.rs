//! The calls in progress at a step, with deep recursion and a library's own calls folded.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::runs::RunFinder;
use super::{Excerpt, Moment, Session, Variable, environment};
use crate::debugger::{Form, Range, StepKey};
use crate::machine::{Env, Lambda, Machine, Site};
use crate::term::{SourceKind, StepId};

/// The most calls that are looked at, and the most that are listed with the folds closed and open.
const WALKED: usize = 120_000;
const LISTED: usize = 200;
const LISTED_UNFOLDED: usize = 2000;

/// A function call or a macro call in progress.
#[derive(Clone)]
pub(crate) struct Frame {
    pub(crate) name: String,
    /// The expression that it is at, or a macro's call.
    pub(crate) form: Form,
    pub(crate) place: Option<Range>,
    /// For a macro call, its step.
    pub(crate) step: Option<StepKey>,
    /// The calls that are left out between this one and the next.
    pub(crate) fold: Option<Fold>,
    pub(super) env: Env,
    /// For a function call, its expression and its index among `calls`.
    pub(super) call: Option<(Site, usize)>,
}

#[derive(Clone)]
pub(crate) struct Fold {
    pub(crate) turns: usize,
    pub(crate) calls: usize,
    /// The functions or macros of one turn; none if the calls are a library's own.
    pub(crate) names: Vec<String>,
}

/// A function, or `None` for the top level, with the expression that it is at and its variables.
pub(super) type Call<'a> = (Option<&'a Rc<Lambda>>, &'a Site, &'a Env);

/// The calls that began at or after the tick `start`, innermost first.
pub(super) fn calls<'a>(
    machine: &'a Machine,
    (site, env): (&'a Site, &'a Env),
    start: u64,
) -> impl Iterator<Item = Call<'a>> {
    let mut at = Some((site, env));
    let activations = machine.activations().take_while(move |call| call.called_at >= start);
    activations.map(Some).chain([None]).take(WALKED).filter_map(move |call| {
        // Our library's frames are left out, so `at` waits for the next function of the user's.
        let listed = at.take_if(|_| call.as_ref().is_none_or(|call| !call.lambda.site.unit.quiet));
        at = at.or(call.as_ref().and_then(|call| call.caller).filter(|(site, _)| !site.unit.quiet));
        listed.map(|(site, env)| (call.map(|call| call.lambda), site, env))
    })
}

fn name_of(lambda: Option<&Rc<Lambda>>) -> String {
    lambda.map_or("top level".into(), |it| it.name.map_or("lambda".into(), |name| name.to_string()))
}

impl Session {
    /// Lists the calls that are folded at this step, until the cursor moves.
    pub(crate) fn unfold_frames(&mut self) {
        (self.unfolded_at, self.moment) = (Some(self.cursor), None);
    }

    /// For a front end that has no rows for folds.
    pub(crate) fn never_fold_frames(&mut self) {
        (self.folds_frames, self.moment) = (false, None);
    }

    /// The variables and the code of one of the moment's frames.
    pub(crate) fn inspect(&mut self, frame: &Frame) -> (Vec<Variable>, Option<Excerpt>) {
        let machine = self.recording.timeline.machine_at(self.cursor);
        let of_function = frame.call.as_ref().map(|(site, _)| self.written_site(site, &site.form).view);
        let view = of_function.or_else(|| Some(self.view_of_step(frame.step?.0, false)));
        (environment::variables(self, &frame.env, &machine.store, 0, None), view.map(|it| self.excerpt(it)))
    }

    /// Adds a frame for each item but those that repeat. An item without a key is a library's.
    fn list<T, K: PartialEq>(
        &self,
        moment: &mut Moment,
        items: &[T],
        key: impl Fn(&T) -> Option<K>,
        mut frame: impl FnMut(usize) -> Frame,
    ) {
        let (mut finder, is_unfolded) =
            (RunFinder::default(), !self.folds_frames || self.unfolded_at == Some(self.cursor));
        items.iter().filter(|_| !is_unfolded).for_each(|item| finder.push(key(item)));
        let mut index = 0;
        while index < items.len() && moment.frames.len() < if is_unfolded { LISTED_UNFOLDED } else { LISTED }
        {
            let run = finder.run_at(index + 1);
            let fold = run.map(|run| {
                let named = (run.start..run.start + run.period).filter(|it| key(&items[*it]).is_some());
                Fold {
                    turns: run.turns(),
                    calls: run.end - run.start,
                    names: named.map(|it| frame(it).name).collect(),
                }
            });
            moment.frames.push(Frame { fold, ..frame(index) });
            index = run.map_or(index + 1, |run| run.end);
        }
        moment.depth += items.len();
    }

    /// Lists a step and the shown steps around it.
    pub(super) fn list_macro_calls(&self, moment: &mut Moment, id: StepId) {
        let timeline = self.timeline();
        let outer = std::iter::successors(timeline.enclosing(id), |id| timeline.enclosing(*id)).take(WALKED);
        let shown = outer.filter(|id| self.hiding().shows(&timeline.step(*id).definition));
        let steps: Vec<StepId> = std::iter::once(id).chain(shown).collect();
        self.list(
            moment,
            &steps,
            |id| Some(super::tree::key(timeline.step(*id))),
            |index| {
                let step = timeline.step(steps[index]);
                Frame {
                    name: step.definition.name().to_owned(),
                    form: self.form(&step.before),
                    place: self.range(step.place),
                    step: Some(StepKey(steps[index])),
                    fold: None,
                    env: step.bindings.clone(),
                    call: None,
                }
            },
        );
    }

    /// The tick since which the calls in progress belong to the step at the cursor.
    pub(super) fn start_of_calls(&self) -> u64 {
        self.timeline().body_of(self.cursor).map_or(0, |host| self.timeline().step(host).tick)
    }

    /// The calls in progress in a process that is not running; none if it has not started.
    pub(crate) fn frames_of_process(&mut self, id: u32) -> Vec<Frame> {
        let (mut machine, mut moment) = (self.recording.timeline.machine_at(self.cursor), Moment::default());
        let waiting =
            self.dialect().waiting_thread(&machine, id).map(|(stack, at)| (stack.clone(), at.clone()));
        if let Some((stack, (code, env))) = waiting {
            machine.stack = stack;
            self.list_calls(&mut moment, &machine, (&code.site, &env), 0);
        }
        moment.frames
    }

    pub(super) fn list_calls(&self, moment: &mut Moment, machine: &Machine, at: (&Site, &Env), start: u64) {
        let mut calls: Vec<Call<'_>> = calls(machine, at, start).collect();
        // Nobody wrote the call that starts a program: it stands at its function's name.
        let is_made_up = |call: &Call<'_>| call.0.is_none() && !self.as_written(&call.1.form).is_pair();
        if calls.len() > 1 && calls.last().is_some_and(is_made_up) {
            calls.pop();
        }
        let libraries: Vec<_> =
            self.sources().all().into_iter().filter(|it| it.kind() == SourceKind::Library).collect();
        let key = |(_, site, _): &Call<'_>| {
            let pos = (!libraries.is_empty()).then(|| self.timeline().place_of(site.form.origin())).flatten();
            (!pos.is_some_and(|pos| libraries.iter().any(|file| file.contains(pos))))
                .then_some(std::ptr::from_ref(*site))
        };
        let mut forms = FxHashMap::default();
        self.list(moment, &calls, key, |index| {
            let (lambda, site, env) = calls[index];
            let written = || self.form(self.written_site(site, &site.form).focus());
            Frame {
                name: name_of(lambda),
                form: forms.entry(std::ptr::from_ref(site)).or_insert_with(written).clone(),
                place: self.range(self.place_of_site(machine, site, &site.form)),
                step: None,
                fold: None,
                env: env.clone(),
                call: Some((site.clone(), index)),
            }
        });
        moment.depth += (machine.stack.calls() as usize).saturating_sub(WALKED);
        if let Some(host) = moment.step {
            self.list_macro_calls(moment, host.0);
        }
    }
}
