//! The wording of OftLisp's errors.

use super::module::World;
use super::notation::NOTATION;
use crate::dialect::classic::arguments;
use crate::machine::{Arity, Fault, Machine};
use crate::syntax::show_within;
use crate::term::{Symbol, Term};

pub(super) fn shown(term: &Term) -> String {
    show_within(term, &NOTATION, 80)
}

pub(super) fn expected(what: &str, value: &Term) -> Fault {
    Fault::fatal(format!("expected {what}, but got {}", shown(value)))
}

pub(super) fn wrong_count(name: &str, wants: Arity, given: usize) -> Fault {
    Fault::fatal(format!("{name} takes {}, not {given}", arguments(wants)))
}

/// For a form that does not have the shape of `usage`.
pub(super) fn malformed(form: &Term, usage: &str) -> Fault {
    Fault::fatal(format!("{} is malformed; write {usage}", shown(form))).at(form.origin().written_at())
}

pub(super) fn improper(form: &Term) -> Fault {
    Fault::fatal(format!("{} is not a proper list, so it is no form", shown(form)))
}

/// For a global without a value.
pub(super) fn undefined(machine: &Machine, name: Symbol) -> Fault {
    let is_own = machine.state::<World>().module.defines(name.plain());
    if machine.scope.macro_named(name.plain()).is_some() && !is_own {
        return Fault::fatal(format!("{name} is a macro, not a function or a variable"))
            .with_hint("a macro is expanded only at the head of a list, in the forms after its defmacro");
    }
    match machine.running_macro() {
        Some(call) => Fault::fatal(format!(
            "{name} is not visible to the macro {}: a transformer sees only the prelude and its module's \
             imports, not that module's own definitions",
            call.definition.name()
        ))
        .with_hint(format!("define {name} inside the macro, or move it to another module and import it")),
        None if is_own => Fault::fatal(format!("{name} is used before its definition has run")),
        None => Fault::fatal(format!("{name} is not defined")),
    }
}
