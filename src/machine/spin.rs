//! Proves that a macro's body will spend all its fuel, long before it has.
//!
//! Now and then the recording watches the calls of a body that has run for long. If one frame makes the
//! same tail call twice, with no action in between that could change anything, it will do so for ever.

use super::stack::Frame;
use super::{Args, Machine, Procedure};
use crate::term::Term;

/// How many calls are watched at a time. They take the slow way through the machine.
const WATCHED_CALLS: u32 = 20_000;

/// A tail call, and the frame that made it.
struct Sighting {
    callee: Term,
    args: Args,
    /// The frame's height, and the tick at which it was made.
    frame: (usize, u64),
    actions: u64,
    /// How many tail calls the frame has been seen to make. The sighting moves on when that doubles.
    calls: u32,
}

#[derive(Default)]
pub(super) struct Watch {
    calls: u32,
    /// In the lowest frame that has made a tail call.
    landmark: Option<Sighting>,
}

impl Machine {
    /// Called for each call that is watched.
    #[cold]
    pub(super) fn watch_call(&mut self, callee: &Term, args: &Args) {
        let Some(mut watch) = self.watch.take() else { return };
        watch.calls += 1;
        if self.repeats_landmark(&mut watch.landmark, callee, args) {
            self.budget.forfeit();
        } else if watch.calls < WATCHED_CALLS {
            self.watch = Some(watch);
            return;
        }
        self.budget.see_every_turn(false);
    }

    fn repeats_landmark(&mut self, landmark: &mut Option<Sighting>, callee: &Term, args: &Args) -> bool {
        // Only where entering a function is a step does a tick tell one frame from the next.
        let is_step =
            callee.downcast().and_then(Procedure::lambda).is_some_and(|it| !it.site.quiet) && !self.muted;
        let (height, is_in_body) = (self.stack.len(), self.expansion.running().is_some());
        let Some(Frame::Call(call)) = self.stack.top_mut().filter(|_| is_step && is_in_body) else {
            return false;
        };
        let (frame, mut calls) = ((height, call.tick), 1);
        match landmark {
            Some(seen) if seen.frame == frame => {
                let is_same = |(old, new): (&Term, &Term)| old.is_same(new);
                if (&seen.callee, seen.args.len(), seen.actions) == (callee, args.len(), self.actions)
                    && seen.args.iter().zip(args).all(is_same)
                {
                    return true;
                }
                seen.calls += 1;
                calls = seen.calls;
            }
            Some(seen) if seen.frame.0 < height => return false,
            _ => {}
        }
        if calls.is_power_of_two() {
            *landmark = Some(Sighting {
                callee: callee.clone(),
                args: args.clone(),
                frame,
                actions: self.actions,
                calls,
            });
        }
        false
    }

    /// At the start of a slice.
    pub(super) fn begin_watch_if_due(&mut self) {
        if self.expansion.running().is_some() && self.budget.is_time_to_watch() {
            self.watch = Some(Box::default());
            self.budget.see_every_turn(true);
        }
    }
}
