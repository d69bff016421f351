//! The table of a program's macros: how much each is used, and what it generates.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::pieces::surface;
use super::places::{clauses, defined_at};
use crate::machine::{Definition, Level, Machine, StepKind};
use crate::term::{Pos, StepId, Term};

pub(crate) struct MacroEntry {
    pub(crate) name: &'static str,
    pub(crate) level: Level,
    /// Its definition.
    pub(crate) place: Option<Pos>,
    /// The steps that expand a call of it, in order.
    pub(crate) uses: Vec<StepId>,
    /// The atoms and lists that those steps made, without the arguments that they passed along.
    pub(crate) generated: u64,
    /// Each clause that no call matched: its index from 0, and its pattern.
    pub(crate) never_taken: Vec<(u32, Term)>,
}

impl MacroEntry {
    fn new(definition: &Definition) -> MacroEntry {
        MacroEntry {
            name: definition.name(),
            level: definition.level,
            place: defined_at(definition),
            uses: Vec::new(),
            generated: 0,
            never_taken: (0..).zip(clauses(definition)).collect(),
        }
    }
}

/// Every macro that was used, and the user's top-level ones that were not: the user's first, in the
/// order of the source.
pub(crate) fn macro_table(machine: &Machine) -> Vec<MacroEntry> {
    let is_macro = |definition: &Definition| definition.kind() == StepKind::Macro;
    // A local macro is defined anew for each copy of its text, so entries go by name and place.
    let key = |definition: &Definition| (definition.name(), defined_at(definition));
    let defined = machine.scope.definitions().into_iter().flat_map(|it| it.history()).map(Rc::as_ref);
    let own = defined.filter(|it| is_macro(it) && it.level < Level::Imported);
    let mut table: FxHashMap<_, MacroEntry> = own.map(|it| (key(it), MacroEntry::new(it))).collect();
    let steps = machine.log().into_iter().flat_map(|log| &log.steps).zip((0..).map(StepId));
    for (step, id) in steps.filter(|(step, _)| is_macro(&step.definition)) {
        let entry = table.entry(key(&step.definition)).or_insert_with(|| MacroEntry::new(&step.definition));
        entry.uses.push(id);
        let parts = step.after.iter().flat_map(|result| surface(result, id));
        entry.generated += parts.filter(|part| part.origin().step() == Some(id)).count() as u64;
        entry.never_taken.retain(|(clause, _)| step.clause != Some(*clause));
    }
    let mut entries: Vec<MacroEntry> = table.into_values().collect();
    entries.sort_by_key(|entry| (entry.level.max(Level::File), entry.place, entry.name));
    entries
}
