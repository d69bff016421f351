//! Loads the library, then evaluates a program's forms one at a time.

use super::compile::evaluate;
use super::notation::NOTATION;
use super::{library, listing};
use crate::dialect::classic::printed;
use crate::machine::{At, Fault, Flow, Goal, Machine, RootKind};
use crate::term::Term;

/// What the forms of a Common Lisp file start with.
const COMMON_LISP: [&str; 10] = [
    "DEFUN",
    "DEFPACKAGE",
    "IN-PACKAGE",
    "DEFVAR",
    "DEFPARAMETER",
    "DEFCONSTANT",
    "DEFCLASS",
    "DEFSTRUCT",
    "DEFGENERIC",
    "DEFMETHOD",
];

/// How many of a file's forms are searched for one of those.
const SEARCHED_FORMS: usize = 200;

/// A top-level form of Common Lisp, which has the same file ending. A program may define such a macro itself.
fn common_lisp_form(machine: &Machine) -> Option<Term> {
    let (context, mut seen) = (machine.context(), Vec::new());
    for form in (0..SEARCHED_FORMS).map_while(|index| context.form(&context.file()?, index).ok()?) {
        if form.head_name().is_among(&COMMON_LISP) && !seen.contains(&form.head_name()) {
            return Some(form);
        }
        seen.extend(form.descendants().filter_map(Term::as_name).filter(|name| name.is_among(&COMMON_LISP)));
    }
    None
}

pub(super) fn start(machine: &mut Machine) -> Flow {
    if let Some(form) = common_lisp_form(machine) {
        let (name, scope) = (form.head_name(), machine.scope.clone());
        let message = format!(
            "`{name}` is not Building LISP, which a .lisp file is read as; Common Lisp is not supported"
        );
        let at = machine.root(&form, RootKind::TopLevel, &scope);
        return machine.error_step(Fault::fatal(message), form, scope, at);
    }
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
