//! The program's macros: which there are, how they are used, and whose steps are shown.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Session;
use crate::analysis::{MacroEntry, MacroTally};
use crate::debugger::{Form, Range, StepKey};
use crate::machine::{Definition, Level};
use crate::sorting::Sorting;
use crate::term::SourceKind;
use crate::timeline::Timeline;

/// How many steps are taken in at once.
const STEPS: usize = 20_000;

pub(crate) struct Macro {
    pub(crate) name: String,
    /// Its name in its definition; `None` if it is built in.
    pub(crate) place: Option<Range>,
    pub(crate) is_shown: bool,
}

/// A row of the table of macros.
pub(crate) struct MacroUses {
    pub(crate) name: String,
    pub(crate) place: Option<Range>,
    pub(crate) uses: Vec<StepKey>,
    /// The atoms and lists that its steps made.
    pub(crate) generated: u64,
    /// Each clause that no call matched: its number from 1, and its pattern.
    pub(crate) never_taken: Vec<(u32, Form)>,
}

/// It is gathered a slice at a time, so that no key has to wait for it.
#[derive(Default)]
pub(super) struct MacroIndex {
    by_name: FxHashMap<String, Rc<Definition>>,
    steps_seen: usize,
    /// The next table, in the making.
    pub(super) tally: Option<MacroTally>,
    table: Vec<MacroUses>,
}

impl MacroIndex {
    pub(super) fn is_behind(&self, timeline: &Timeline) -> bool {
        self.steps_seen < timeline.steps().len() || self.tally.is_some()
    }

    pub(super) fn catch_up(&mut self, timeline: &Timeline) {
        for step in timeline.steps()[self.steps_seen..].iter().take(STEPS) {
            self.steps_seen += 1;
            self.meet(&step.definition);
        }
    }

    /// Of two macros with one name, the user's own is the one that the user means.
    fn meet(&mut self, definition: &Rc<Definition>) {
        let is_better =
            |known: &Rc<Definition>| known.level == Level::Predefined && definition.level != known.level;
        if self.by_name.get(definition.name()).is_none_or(is_better) {
            self.by_name.insert(definition.name().to_owned(), definition.clone());
        }
    }
}

impl Session {
    /// Works for a slice on the table of macros.
    pub(super) fn tally_macros(&mut self) {
        let machine = self.recording.timeline.recording();
        let Some(tally) = self.macros.tally.take_if(|tally| !tally.advance(machine)) else { return };
        let defined = machine.scope.definitions().into_iter().filter(|it| it.transformer().is_some());
        defined.for_each(|definition| self.macros.meet(definition));
        self.macros.table = tally.entries(machine).into_iter().map(|entry| self.uses(entry)).collect();
    }

    fn uses(&self, entry: MacroEntry) -> MacroUses {
        // Of a macro that is never used, or is not the user's concern, its clauses would only be noise.
        let matters = !entry.uses.is_empty() && entry.level != Level::Predefined;
        let never_taken = entry.never_taken.iter().filter(|_| matters);
        MacroUses {
            name: entry.name.to_string(),
            place: self.range(entry.place),
            generated: entry.generated,
            never_taken: never_taken.map(|(index, pattern)| (index + 1, self.form(pattern))).collect(),
            uses: entry.uses.into_iter().map(StepKey).collect(),
        }
    }

    pub(crate) fn macro_table(&self) -> &[MacroUses] {
        &self.macros.table
    }

    pub(super) fn is_librarys(&self, definition: &Definition) -> bool {
        let kind = definition.name.origin().pos().and_then(|pos| self.sources().kind_of(pos));
        kind.is_some_and(|kind| kind != SourceKind::User)
    }

    fn described(&self, definition: &Definition) -> Macro {
        let place = self.range(definition.name.origin().pos());
        Macro { name: definition.name().to_owned(), place, is_shown: self.hiding().shows(definition) }
    }

    /// The user's first, each group sorted by name.
    pub(crate) fn macros(&self) -> Vec<Macro> {
        let mut all: Vec<_> = self.macros.by_name.values().collect();
        all.order_by_key(|it| (it.level == Level::Predefined, it.name()));
        all.into_iter().map(|it| self.described(it)).collect()
    }

    /// The names and places of what the top-level forms define, apart from macros.
    pub(crate) fn functions(&self) -> impl Iterator<Item = (String, Option<Range>)> {
        self.timeline().forms().filter_map(|root| {
            let name = self
                .dialect()
                .defined_name(&root.form)?
                .as_name()
                .filter(|it| !self.macros.by_name.contains_key(&**it))?;
            Some((name.to_string(), self.range(root.form.origin().pos())))
        })
    }

    pub(crate) fn macro_of(&self, step: StepKey) -> Macro {
        self.described(&self.timeline().step(step.0).definition)
    }

    /// The one in `$ENV` at this step, or else any of that name.
    pub(crate) fn macro_named(&self, name: &str) -> Option<Macro> {
        let in_scope = self.moment.iter().flat_map(|moment| &moment.definitions).map(|it| &it.definition);
        let found = in_scope.filter(|it| it.transformer().is_some()).find(|it| it.name() == name);
        found.or(self.macros.by_name.get(name)).map(|it| self.described(it))
    }

    pub(crate) fn macro_called_by(&self, form: &Form) -> Option<Macro> {
        self.macro_named(&form.term.head_name())
    }

    /// In a dialect that folds case, a name may be typed in either.
    pub(crate) fn macro_meant_by(&self, typed: &str) -> Option<String> {
        let is_known = |it: &String| {
            self.macro_named(it).is_some() || self.dialect().predefined_macros().contains(&&**it)
        };
        [typed.to_owned(), typed.to_uppercase()].into_iter().find(is_known)
    }

    pub(crate) fn shows_macro(&self, name: &str) -> bool {
        self.macros.by_name.get(name).is_none_or(|it| self.hiding().shows(it))
    }

    pub(crate) fn show_macro(&mut self, name: &str, is_shown: bool) {
        let mut hiding = self.hiding().clone();
        hiding.choose(name, is_shown);
        self.set_hiding(hiding);
    }

    pub(crate) fn toggle_predefined(&mut self) {
        let mut hiding = self.hiding().clone();
        hiding.toggle_predefined();
        self.set_hiding(hiding);
    }

    pub(crate) fn has_only_hidden_steps(&self) -> bool {
        self.count().total == 0 && self.timeline().is_complete() && !self.timeline().steps().is_empty()
    }
}
