//! Loads the library, then evaluates a program's forms one at a time.

use super::compile::evaluate;
use super::notation::NOTATION;
use super::{library, listing};
use crate::dialect::classic::printed;
use crate::machine::{At, Flow, Goal, Machine};
use crate::term::Term;

pub(super) fn start(machine: &mut Machine) -> Flow {
    machine.then(|machine, _| {
        machine.set_running(true);
        match machine.context().goal {
            Goal::Run => machine.each_program_form(print_value),
            Goal::Expand => listing::list_program(machine),
        }
    });
    machine.muted(library::load)
}

fn print_value(machine: &mut Machine, form: Term, at: At) -> Flow {
    if machine.context().expression.is_none() || machine.is_from_expression(&form) {
        machine.then(|machine, value| {
            printed(&value, &NOTATION).map(|text| machine.print(&(text + "\n"))).map(|()| value).into()
        });
    }
    evaluate(machine, &form, at)
}
