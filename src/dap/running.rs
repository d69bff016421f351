//! From one stop to the next, in either direction, and the program's output on the way.

use serde_json::{Value, json};

use super::stack::thread_id;
use super::{Adapter, Outcome};
use crate::debugger::{Direction, Kind, Motion, Phase, Position};

#[derive(Default)]
pub(super) enum State {
    #[default]
    Idle,
    /// It starts once the breakpoints are set.
    Launched {
        stops_on_entry: bool,
    },
    Stopped,
    Running(Run),
    Ended,
}

pub(super) struct Run {
    motion: Motion,
    from: Position,
}

impl Adapter {
    pub(super) fn resume(&mut self, motion: Motion) -> Outcome {
        self.stopped()?;
        self.cancel_evaluations(|_| true);
        self.handles.clear();
        self.waiting_frames.clear();
        self.apply_breakpoints();
        self.set_out(motion);
        self.run();
        Ok(Value::Null)
    }

    fn set_out(&mut self, motion: Motion) {
        if let Some(session) = &mut self.session {
            self.state = State::Running(Run { motion: motion.clone(), from: session.position() });
            session.go(motion);
        }
    }

    /// Goes on for a slice, and reports the stop if it has come.
    pub(super) fn run(&mut self) {
        let (Some(session), State::Running(Run { motion, from })) = (&mut self.session, &self.state) else {
            return;
        };
        if session.is_moving() {
            session.work();
            let printed = session.printed_on_the_way();
            return self.pass_output_on(printed);
        }
        // A motion has something to say only if it did not get where it was meant to.
        let (notice, moment) = (session.take_notice(), session.moment());
        let has_moved = moment.position != *from;
        let is_step = matches!(motion, Motion::Over(Direction::Forward) | Motion::Into(Direction::Forward));
        let has_ended = match motion {
            Motion::Continue(direction) => {
                *direction == Direction::Forward && notice.is_some() && session.is_at_end()
            }
            _ => is_step && !has_moved && session.is_at_end(),
        };
        let reason = match motion {
            _ if moment.failure.is_some() && has_moved => "exception",
            _ if has_ended => return self.end(notice),
            Motion::Continue(_) if moment.phase == Phase::Start => "entry",
            Motion::Continue(_) if self.breakpoints.is_on_line_of(session, &moment) => "breakpoint",
            Motion::Continue(_) => "function breakpoint",
            // A macro of rules has no body, and is stepped over.
            Motion::Into(direction) if !has_moved => return self.set_out(Motion::Over(*direction)),
            _ => "step",
        };
        match &moment.failure {
            Some(failure) if self.breakpoints.are_ignored => {
                let place = failure.place.as_ref().map(|place| format!("{place}: ")).unwrap_or_default();
                self.pass_output_on(moment.printed);
                self.event(
                    "output",
                    json!({"category": "stderr", "output": format!("{place}{}\n", failure.message)}),
                );
                self.set_out(Motion::Continue(Direction::Forward));
            }
            _ => self.stop(reason, notice.filter(|_| !has_moved)),
        }
    }

    pub(super) fn stop(&mut self, reason: &str, notice: Option<String>) {
        let Some(session) = &mut self.session else { return };
        let (moment, number) = (session.moment(), session.count().number);
        self.state = State::Stopped;
        self.pass_output_on(moment.printed);
        self.event(
            "stopped",
            json!({
                "reason": reason,
                "description": notice.unwrap_or_else(|| format!("step {number}: {}", moment.summary)),
                "text": moment.failure.as_ref().map(|failure| &failure.message),
                "threadId": thread_id(&moment),
                "allThreadsStopped": true,
            }),
        );
    }

    pub(super) fn pause(&mut self) -> Outcome {
        self.cancel_evaluations(|_| true);
        if let (Some(session), State::Running(_)) = (&mut self.session, &self.state) {
            session.interrupt();
            self.stop("pause", None);
        }
        Ok(Value::Null)
    }

    fn end(&mut self, notice: Option<String>) {
        self.pass_output_on(usize::MAX);
        // A condition that could never be tested looks like one that never held.
        let has_conditions =
            self.session.iter().flat_map(|it| it.breakpoints()).any(|it| it.condition.is_some());
        notice.into_iter().filter(|_| has_conditions).for_each(|it| self.log(&it));
        let gravest = self.session.as_ref().and_then(|session| session.recording().gravest_failure());
        self.event("exited", json!({"exitCode": Kind::exit_code(gravest)}));
        let _ = self.terminate();
    }

    pub(super) fn terminate(&mut self) -> Outcome {
        self.cancel_evaluations(|_| true);
        if !matches!(std::mem::replace(&mut self.state, State::Ended), State::Ended) {
            self.event("terminated", json!({}));
        }
        Ok(Value::Null)
    }

    fn pass_output_on(&mut self, printed: usize) {
        let pieces = self.session.iter().flat_map(|session| session.output_between(self.printed..printed));
        let pieces: Vec<(String, bool)> =
            pieces.map(|(text, is_error)| (text.to_owned(), is_error)).collect();
        for (text, is_error) in pieces {
            self.printed += text.len();
            self.event(
                "output",
                json!({"category": if is_error { "stderr" } else { "stdout" }, "output": text}),
            );
        }
    }
}
