//! Evaluation steps. They are never stored: a replay stops at one, and the machine shows it.

use std::rc::Rc;

use super::stack::Frame;
use super::{Args, Env, Fault, Flow, Lambda, Machine, Miss, Site};
use crate::term::{Origin, Term};

#[derive(Clone)]
pub(crate) enum EventKind {
    /// The operands are evaluated, and the call is about to be made.
    Call {
        callee: Term,
        args: Args,
    },
    /// A function chose a clause, from 0, and bound its arguments.
    Enter {
        lambda: Rc<Lambda>,
        clause: usize,
        misses: Vec<Miss>,
    },
    /// A call made at the tick `called_at` has its value.
    Return {
        value: Term,
        called_at: u64,
    },
    /// A built-in gave a value.
    Value(Term),
    /// An `if` chose a branch.
    Test {
        value: Term,
        holds: bool,
    },
    /// A `let` or a `case` chose a clause, and bound this many variables.
    Match {
        values: Args,
        form: Term,
        clause: usize,
        of: usize,
        bound: usize,
        misses: Vec<Miss>,
    },
    Raise(Fault),
    /// Something that the dialect words itself, with the value that it concerns.
    Note {
        text: String,
        value: Option<Term>,
    },
}

#[derive(Clone)]
pub(crate) struct Event {
    pub(crate) tick: u64,
    pub(crate) kind: EventKind,
    pub(crate) site: Site,
    pub(crate) env: Env,
}

/// A function call that has not returned.
pub(crate) struct Activation<'a> {
    /// The function running now, which after a tail call is not the one first called.
    pub(crate) lambda: &'a Rc<Lambda>,
    /// The expression that waits for the value, and its variables.
    pub(crate) caller: Option<(&'a Site, &'a Env)>,
    /// The tick before the function was entered.
    pub(crate) called_at: u64,
}

impl Machine {
    /// Counts a tick for `site`. If that is where the machine must stop, the caller describes the
    /// event with `stop` and returns without counting another.
    #[inline]
    pub(super) fn advance(&mut self, site: &Site) -> bool {
        if site.quiet | self.muted {
            return false;
        }
        self.tick.set(self.tick() + 1);
        self.tick() >= self.stop_at
    }

    #[inline]
    pub(crate) fn is_about_to_stop(&self) -> bool {
        self.tick() + 1 >= self.stop_at
    }

    #[cold]
    pub(super) fn stop(&mut self, site: &Site, env: &Env, kind: EventKind) {
        self.event = Some(Event { tick: self.tick(), kind, site: site.clone(), env: env.clone() });
    }

    /// Makes an evaluation step that says `text`, followed by `value` if there is one. The caller
    /// must return its `Flow` straight after, without making another step.
    pub(crate) fn note(
        &mut self,
        site: &Site,
        env: &Env,
        text: impl FnOnce() -> String,
        value: Option<&Term>,
    ) {
        self.show(site, env, || EventKind::Note { text: text(), value: value.cloned() });
    }

    /// The same for a step of any kind.
    pub(crate) fn show(&mut self, site: &Site, env: &Env, kind: impl FnOnce() -> EventKind) {
        if self.advance(site) {
            self.stop(site, env, kind());
        }
    }

    /// The evaluation step at which the machine stopped.
    pub(crate) fn event(&self) -> Option<&Event> {
        self.event.as_ref().filter(|event| event.tick == self.tick())
    }

    /// Gives the value of the step at which the machine stopped another origin, if `is_meant` holds of it.
    /// A replay can then tell that value from its equals.
    pub(crate) fn mark_result(&mut self, origin: Origin, is_meant: impl Fn(&Term) -> bool) {
        let tick = self.tick();
        let event = self.event.as_mut().filter(|event| event.tick == tick).map(|event| &mut event.kind);
        if let (Some(EventKind::Value(shown) | EventKind::Return { value: shown, .. }), Flow::Return(value)) =
            (event, &mut self.flow)
            && is_meant(value)
        {
            *value = value.clone().with_origin(origin);
            *shown = value.clone();
        }
    }

    /// The calls in progress, innermost first.
    pub(crate) fn activations(&self) -> impl Iterator<Item = Activation<'_>> {
        self.stack.frames().filter_map(|frame| match frame {
            Frame::Call(call) => {
                let caller = call.site.as_ref().map(|(code, env)| (&code.site, env));
                Some(Activation { lambda: &call.lambda, caller, called_at: call.tick })
            }
            _ => None,
        })
    }

    /// Runs `task` and what it leads to with no ticks and no recorded steps, as for a library.
    pub(crate) fn muted(&mut self, task: impl FnOnce(&mut Machine) -> Flow) -> Flow {
        let before = std::mem::replace(&mut self.muted, true);
        self.finally(move |machine| machine.muted = before);
        task(self)
    }
}
