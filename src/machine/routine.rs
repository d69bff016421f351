//! Frames whose work is written in Rust: the expander's, and a dialect's own.

use super::stack::Frame;
use super::{Fault, Flow, Machine, Outcome};
use crate::term::Term;

/// A frame that waits for a value. It is plain data and `Clone`, like every frame.
pub(crate) trait Routine: CloneRoutine + 'static {
    fn resume(self: Box<Self>, machine: &mut Machine, value: Term) -> Flow;

    /// Called in place of `resume` when a fault reaches the frame.
    fn unwind(self: Box<Self>, _machine: &mut Machine, fault: Fault) -> Flow {
        Flow::Unwind(fault)
    }

    /// As `Object::references`, for a frame that a continuation may hold.
    fn references(&self, _visit: &mut dyn FnMut(&Term)) {}
}

pub(crate) trait CloneRoutine {
    fn clone_routine(&self) -> Box<dyn Routine>;
}

impl<T: Routine + Clone> CloneRoutine for T {
    fn clone_routine(&self) -> Box<dyn Routine> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Routine> {
    fn clone(&self) -> Box<dyn Routine> {
        self.clone_routine()
    }
}

#[derive(Clone)]
struct Either<F>(F);

impl<F: FnOnce(&mut Machine, Outcome) -> Flow + Clone + 'static> Routine for Either<F> {
    fn resume(self: Box<Self>, machine: &mut Machine, value: Term) -> Flow {
        self.0(machine, Ok(value))
    }

    fn unwind(self: Box<Self>, machine: &mut Machine, fault: Fault) -> Flow {
        self.0(machine, Err(fault))
    }
}

impl Machine {
    pub(crate) fn push(&mut self, routine: Box<dyn Routine>) {
        self.stack.push(Frame::Routine(routine));
    }

    /// Hands the value or the fault of whatever the machine does next to `next`.
    pub(crate) fn either(&mut self, next: impl FnOnce(&mut Machine, Outcome) -> Flow + Clone + 'static) {
        self.push(Box::new(Either(next)));
    }

    /// Hands the value of whatever the machine does next to `next`.
    pub(crate) fn then(&mut self, next: impl FnOnce(&mut Machine, Term) -> Flow + Clone + 'static) {
        self.either(move |machine, outcome| outcome.map_or_else(Flow::Unwind, |value| next(machine, value)));
    }

    /// Runs `clean_up` after whatever the machine does next, however that ends.
    pub(crate) fn finally(&mut self, clean_up: impl FnOnce(&mut Machine) + Clone + 'static) {
        self.either(move |machine, outcome| {
            clean_up(machine);
            outcome.map_or_else(Flow::Unwind, Flow::Return)
        });
    }
}
