//! Libraries: R7RS's `define-library`, R6RS's `library` and Guile's `define-module`.
//!
//! Each is a module with a top level of its own, which starts with all the standard names. Its
//! declarations are processed as top-level forms.

mod declare;
mod features;
mod find;
mod import;
mod load;

use super::expand::Native;
use super::hygiene::to_datum;
use crate::machine::{At, Flow, Machine};
use crate::term::Term;

pub(super) const MACROS: [Native; 6] = [
    Native::new("cond-expand", features::cond_expand),
    Native::new("export", declare::export),
    Native::new("export-all", declare::export_all),
    Native::new("@", |machine, call| load::reference(machine, call, true)),
    Native::new("@@", |machine, call| load::reference(machine, call, false)),
    Native::new("current-filename", features::current_filename),
];

/// Carries out a form that imports or declares a library.
pub(super) fn carry_out(machine: &mut Machine, form: Term, at: At) -> Flow {
    let sets = || to_datum(form.skip(1));
    let outcome = match &*form.head_name() {
        "import" => sets().items().map(import::Set::parse).collect(),
        "use-modules" => sets().items().map(import::Set::parse_guile).collect(),
        "define-module" => declare::module(machine, &form),
        _ => return declare::library(machine, &form, at),
    };
    match outcome {
        Ok(sets) => import::all(machine, sets, form, at),
        Err(fault) => machine.error_step(fault, form, machine.scope.clone(), at),
    }
}
