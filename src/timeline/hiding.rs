//! Which macros' steps are shown. Hiding changes only the view, never the recording.

use rustc_hash::FxHashMap;

use crate::machine::{Definition, Level};
use crate::sorting::Sorting;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Hiding {
    pub(crate) shows_predefined: bool,
    shows_others: bool,
    /// Choices for single macros, which win over both.
    chosen: FxHashMap<String, bool>,
}

impl Default for Hiding {
    fn default() -> Hiding {
        Hiding { shows_predefined: false, shows_others: true, chosen: FxHashMap::default() }
    }
}

impl Hiding {
    pub(crate) fn show_all() -> Hiding {
        Hiding { shows_predefined: true, ..Hiding::default() }
    }

    pub(crate) fn hide_all() -> Hiding {
        Hiding { shows_others: false, ..Hiding::default() }
    }

    pub(crate) fn shows(&self, definition: &Definition) -> bool {
        let chosen = if self.chosen.is_empty() { None } else { self.chosen.get(definition.name()) };
        chosen.copied().unwrap_or(if definition.level == Level::Predefined || definition.is_folded {
            self.shows_predefined
        } else {
            self.shows_others
        })
    }

    pub(crate) fn choose(&mut self, name: &str, is_shown: bool) {
        self.chosen.insert(name.to_owned(), is_shown);
    }

    /// Shows or hides all predefined macros, and forgets those shown one by one.
    pub(crate) fn toggle_predefined(&mut self) {
        self.shows_predefined = !self.shows_predefined;
        self.chosen.retain(|_, is_shown| !*is_shown);
    }

    /// The macros hidden by name, sorted.
    pub(crate) fn hidden_names(&self) -> Vec<&str> {
        let mut names: Vec<&str> =
            self.chosen.iter().filter(|(_, is_shown)| !**is_shown).map(|(name, _)| name.as_str()).collect();
        names.order();
        names
    }
}
