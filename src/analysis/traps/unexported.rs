//! A call into another module that stays a function call, because the macro there is not exported.

use rustc_hash::FxHashSet;

use super::Trap;
use crate::analysis::Finding;
use crate::analysis::words::is_qualified;
use crate::machine::{Level, Machine, Step};
use crate::term::{StepId, Symbol};

const CODE: &str = "unexported-macro";

/// The operators that were found to be no macros anywhere.
#[derive(Default)]
pub(super) struct Unexported(FxHashSet<Symbol>);

impl Unexported {
    /// A qualified call of a function is rewritten by a predefined macro, which takes the call's name.
    pub(super) fn check(&mut self, machine: &Machine, id: StepId, step: &Step) -> Option<Trap> {
        let name = step.before.head()?;
        if step.definition.level != Level::Predefined || !self.0.insert(name) || !is_qualified(machine, name)
        {
            return None;
        }
        let missed = machine.dialect().macro_elsewhere(machine, name)?;
        self.0.remove(&name);
        let mut finding = Finding::warning(CODE, format!("{}, so this stays a function call", missed.reason));
        (finding.place, finding.step, finding.hint) = (step.place, Some(id), missed.hint);
        finding.name(&name.name());
        finding.relate(missed.place, "it is defined here");
        Some(Trap { finding, definition: missed.place })
    }
}
