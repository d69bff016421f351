//! Loads the library, then evaluates a program's forms one at a time.

use super::compile::Position;
use super::notation::NOTATION;
use super::{library, listing};
use crate::dialect::classic::written;
use crate::machine::{At, Flow, Goal, Machine, Unit};
use crate::term::Term;

/// How many expansions each top-level form has stored, however many the earlier ones had.
const STEPS_OF_A_FORM: u32 = 1000;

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

pub(super) fn evaluate(machine: &mut Machine, form: &Term, at: At) -> Flow {
    machine.record_at_least(STEPS_OF_A_FORM);
    let code = Position::new(Unit::new(form.clone(), false), at, false).compile(form);
    Flow::Eval(code, Default::default())
}

fn print_value(machine: &mut Machine, form: Term, at: At) -> Flow {
    if machine.context().expression.is_none() || machine.is_from_expression(&form) {
        machine.then(|machine, value| {
            let printed = written(&value, &NOTATION).map(|text| machine.print(&(text + "\n")));
            printed.map(|()| value).into()
        });
    }
    evaluate(machine, &form, at)
}
