//! The table of macros, and the list of one macro's uses.

use unicode_width::UnicodeWidthStr;

use super::Stepper;
use crate::analysis::MacroEntry;
use crate::term::{StepId, Symbol};
use crate::tui::list::{Link, Row};
use crate::tui::text::{Styled, blank, counted, join, padded, spread};
use crate::tui::theme::Role;

/// How many uses are listed on each side of the current step.
const USES: usize = 500;

impl Stepper {
    pub(super) fn macro_rows(&self, width: usize) -> Vec<Row<'_>> {
        let (theme, table) = (self.theme(), self.survey.table());
        let column = table.iter().map(|entry| entry.name.width()).max().unwrap_or(0).clamp(5, width / 3);
        let heading = format!("{} {:>7} {:>10}  defined at", padded("macro", column), "uses", "generated");
        let mut rows = Vec::from_iter(table.first().map(|_| Row::from(theme.line(Role::Title, heading))));
        for entry in table {
            let line = move || {
                let is_shown = self.shows_macro(&entry.name);
                let place = entry.place.map_or("built in".into(), |_| self.place_name(entry.place));
                let left = join([
                    theme.line(if is_shown { Role::Strong } else { Role::Text }, padded(&entry.name, column)),
                    theme.line(Role::Number, format!(" {:>7} {:>10}  ", entry.uses.len(), entry.generated)),
                    theme.line(Role::Muted, place),
                ]);
                spread(left, theme.line(Role::Muted, if is_shown { "" } else { "hidden" }), width)
            };
            rows.push(Row::lazy(line).to(Link::Macro(Symbol::new(&entry.name))).at(entry.place));
            rows.extend(self.untaken_rows(entry, width));
        }
        rows
    }

    /// Of a macro that is never used, or is not the user's concern, this would only be noise.
    fn untaken_rows<'a>(&'a self, entry: &'a MacroEntry, width: usize) -> impl Iterator<Item = Row<'a>> {
        let matters = !entry.uses.is_empty() && entry.level != crate::machine::Level::Predefined;
        entry.never_taken.iter().filter(move |_| matters).map(move |(clause, pattern)| {
            let line = move || {
                let label =
                    self.theme().line(Role::Warning, format!("  clause {} is never taken: ", clause + 1));
                let pattern =
                    self.theme().term(pattern, self.notation(), width.saturating_sub(label.width()));
                join([label, pattern])
            };
            let place = pattern.origin().pos();
            Row::lazy(line).to(place.map(Link::Place)).at(place)
        })
    }

    pub(super) fn use_rows(&self, name: &str, width: usize) -> Vec<Row<'_>> {
        let (theme, timeline, mut rows) = (self.theme(), self.session.timeline(), Vec::new());
        let more = |count: usize| {
            (count > 0).then(|| Row::from(theme.line(Role::Muted, format!("  … {count} more"))))
        };
        for entry in self.survey.table().iter().filter(|entry| entry.name == name) {
            let uses = theme.line(Role::Muted, format!("  {}", counted(entry.uses.len(), "use")));
            let heading = spread(
                join([theme.line(Role::Strong, name), uses]),
                self.whereabouts(None, entry.place),
                width,
            );
            rows.push(Row::from(heading).to(entry.place.map(Link::Place)).at(entry.place));
            let here = entry.uses.partition_point(|id| timeline.step(*id).tick < self.moment.position.0);
            let listed = here.saturating_sub(USES)..entry.uses.len().min(here + USES);
            rows.extend(more(listed.start));
            rows.extend(entry.uses[listed.clone()].iter().map(|id| {
                let line = move || join([blank(2).into(), self.call_line(*id, width - 2)]);
                Row::lazy(line).to(Link::Step(*id)).at(timeline.step(*id).place)
            }));
            rows.extend(more(entry.uses.len() - listed.end));
        }
        rows
    }

    /// A step's call, with its number and place at the far end.
    pub(super) fn call_line(&self, id: StepId, width: usize) -> Styled {
        let step = self.session.timeline().step(id);
        let right = self.whereabouts(Some(id), step.place);
        spread(
            self.theme().term(&step.before, self.notation(), width.saturating_sub(right.width() + 2)),
            right,
            width,
        )
    }
}
