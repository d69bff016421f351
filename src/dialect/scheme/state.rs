//! Scheme's part of the machine's state.

use rpds::List;

use super::expand::Body;
use super::hygiene::Marks;
use super::library::Dynamic;
use crate::machine::{Machine, Scope, Stack, State};

#[derive(Clone, Default)]
pub(super) struct Scheme {
    /// The predefined macros.
    pub(super) standard: Scope,
    pub(super) marks: Marks,
    /// The bodies that are being expanded, innermost first.
    pub(super) bodies: List<Body>,
    pub(super) dynamic: Dynamic,
    /// What waits for the top-level form that is running. It is kept off the stack, so that a
    /// continuation ends with its own form, and the program goes on from the form it has reached.
    pub(super) top_level: Stack,
    /// The fuel that evaluation has taken where only the expansion is wanted.
    pub(super) fuel_spent: u64,
    /// Counts whatever needs a number of its own, such as a parameter.
    serial: u64,
    /// How many symbols `gensym` has made.
    pub(super) generated: u64,
    pub(super) has_exited: bool,
}

impl State for Scheme {
    fn duplicate(&mut self) -> Box<dyn State> {
        Box::new(Scheme { top_level: self.top_level.snapshot(), ..self.clone() })
    }
}

pub(super) fn state(machine: &Machine) -> &Scheme {
    machine.state()
}

pub(super) fn state_mut(machine: &mut Machine) -> &mut Scheme {
    machine.state_mut()
}

pub(super) fn next_serial(machine: &mut Machine) -> u64 {
    state_mut(machine).serial += 1;
    state(machine).serial
}
