//! The table of a program's macros: how much each is used, and what it generates.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::pieces::surface;
use super::places::{clauses, defined_at};
use crate::machine::{Definition, Level, Machine, StepKind};
use crate::sorting::Sorting;
use crate::term::{Name, Pos, StepId, Term};

/// How many steps and nodes one slice of a tally looks at, give or take one step's result.
const SLICE: u64 = 20_000;

pub(crate) struct MacroEntry {
    pub(crate) name: Name,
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

/// The macro table in the making. Start it once expansion has ended.
#[derive(Default)]
pub(crate) struct MacroTally {
    next_step: usize,
    /// A local macro is defined anew for each copy of its text, so entries go by name and place.
    table: FxHashMap<(Name, Option<Pos>), MacroEntry>,
}

impl MacroTally {
    /// Does a slice of the work, and says whether there is more.
    pub(crate) fn advance(&mut self, machine: &Machine) -> bool {
        let mut work = 0;
        while let Some(step) = machine.log().and_then(|log| log.steps.get(self.next_step)) {
            if work >= SLICE {
                return true;
            }
            let id = StepId(self.next_step as u32);
            let parts = step.after.iter().flat_map(|result| surface(result, id));
            let generated = parts.filter(|part| part.origin().step() == Some(id)).count() as u64;
            if let Some(entry) = self.entry(&step.definition) {
                entry.uses.push(id);
                entry.generated += generated;
                entry.never_taken.retain(|(clause, _)| step.clause != Some(*clause));
            }
            (self.next_step, work) = (self.next_step + 1, work + 1 + generated);
        }
        false
    }

    /// Every macro that was used, and the user's top-level ones that were not: the user's first, in
    /// the order of the source. It does what work is left.
    pub(crate) fn entries(mut self, machine: &Machine) -> Vec<MacroEntry> {
        while self.advance(machine) {}
        let defined = machine.scope.definitions().into_iter().flat_map(|it| it.history()).map(Rc::as_ref);
        for definition in defined.filter(|it| it.level < Level::Imported) {
            self.entry(definition);
        }
        let mut entries: Vec<MacroEntry> = self.table.into_values().collect();
        entries.order_by_key(|entry| (entry.level.max(Level::File), entry.place, entry.name.clone()));
        entries
    }

    fn entry(&mut self, definition: &Definition) -> Option<&mut MacroEntry> {
        let (name, level, place) = (Name::from(definition.name()), definition.level, defined_at(definition));
        let unused = || {
            let never_taken = (0..).zip(clauses(definition)).collect();
            MacroEntry { name: name.clone(), level, place, uses: Vec::new(), generated: 0, never_taken }
        };
        (definition.kind() == StepKind::Macro)
            .then(|| self.table.entry((name.clone(), place)).or_insert_with(unused))
    }
}
