//! Timers on the virtual clock. Those due at one moment fire in the order in which they were set.

use rpds::RedBlackTreeMap;

use super::scheduler::begin_slices;
use super::{Pid, Runtime, check_count, option, options, reference_of, registry, runtime, runtime_mut};
use crate::dialect::erlang::values::errors::badarg;
use crate::machine::{Builtin, Machine, Outcome};
use crate::term::{Term, meter};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::effect("send_after", 3, "Sends a message after some milliseconds.", |m, a| {
        start(m, a, |_| a[2].clone())
    }),
    Builtin::effect("start_timer", 3, "Sends `#(timeout timer message)` after some milliseconds.", |m, a| {
        start(m, a, |timer| Term::tuple([atom!("timeout"), timer, a[2].clone()]))
    }),
    Builtin::reading("read_timer", 1, "The milliseconds that a timer has left, or `false`.", time_left),
    Builtin::effect("cancel_timer", 1, "Stops a timer, and gives what `read_timer` would.", |m, a| {
        let (left, options) = (time_left(m, a)?, options(a.get(1))?);
        runtime_mut(m).timers.cancel(reference_of(&a[0])?);
        Ok(if option(&options, "info").is_some_and(|info| info.is("false")) { atom!("ok") } else { left })
    })
    .up_to(2),
];

#[derive(Clone)]
pub(super) enum Alarm {
    /// Ends a process's wait.
    Wake(Pid),
    /// Sends a message to a process, or to whichever has a name by then.
    Send { address: Term, message: Term },
}

#[derive(Clone, Default)]
pub(super) struct Timers {
    by_deadline: RedBlackTreeMap<(u64, u64), Alarm>,
    deadlines: RedBlackTreeMap<u64, u64>,
}

impl Timers {
    pub(super) fn is_set(&self, timer: u64) -> bool {
        self.deadlines.contains_key(&timer)
    }

    pub(super) fn cancel(&mut self, timer: u64) {
        if let Some(deadline) = self.deadlines.get(&timer).copied() {
            self.deadlines.remove_mut(&timer);
            self.by_deadline.remove_mut(&(deadline, timer));
        }
    }
}

impl Runtime {
    /// `alarm` is given the new timer's number.
    pub(super) fn set_timer(&mut self, delay: u64, alarm: impl FnOnce(u64) -> Alarm) -> u64 {
        meter::charge_bytes(192);
        let (timer, deadline) = (self.next_serial(), self.now.saturating_add(delay));
        self.timers.by_deadline.insert_mut((deadline, timer), alarm(timer));
        self.timers.deadlines.insert_mut(timer, deadline);
        timer
    }

    /// Moves the clock on to the next timer and fires it, if there is one.
    pub(super) fn fire_next_timer(&mut self) -> bool {
        let Some((&(deadline, timer), alarm)) = self.timers.by_deadline.first() else { return false };
        let alarm = alarm.clone();
        self.now = self.now.max(deadline);
        self.timers.cancel(timer);
        match alarm {
            Alarm::Wake(pid) => self.wake(pid),
            Alarm::Send { address, message } => {
                if let Ok(Some(pid)) = registry::locate(self, &address) {
                    self.deliver(pid, message);
                }
            }
        }
        true
    }

    pub(super) fn pass_time(&mut self, microseconds: u64) {
        self.now = self.now.saturating_add(microseconds);
        while self.timers.by_deadline.first().is_some_and(|((deadline, _), _)| *deadline <= self.now) {
            self.fire_next_timer();
        }
    }
}

/// A delay that is given in milliseconds.
pub(super) fn microseconds(milliseconds: &Term) -> Option<u64> {
    u64::try_from(milliseconds.as_int()?).ok()?.checked_mul(1000)
}

fn start(machine: &mut Machine, args: &[Term], message: impl FnOnce(Term) -> Term) -> Outcome {
    let is_address = matches!(args[1], Term::Pid(_) | Term::Symbol(..));
    let delay = microseconds(&args[0]).filter(|_| is_address).ok_or_else(badarg)?;
    check_count(runtime(machine).timers.deadlines.size(), "timers")?;
    begin_slices(machine);
    let alarm = |timer| Alarm::Send { address: args[1].clone(), message: message(Term::Reference(timer)) };
    Ok(Term::Reference(runtime_mut(machine).set_timer(delay, alarm)))
}

fn time_left(machine: &Machine, args: &[Term]) -> Outcome {
    let runtime = runtime(machine);
    let left = |deadline: &u64| Term::int((deadline.saturating_sub(runtime.now) / 1000).cast_signed());
    Ok(runtime.timers.deadlines.get(&reference_of(&args[0])?).map_or(Term::truth(false), left))
}
