//! The answer to "where did this come from?".

use super::Stepper;
use super::sheets::Sheet;
use crate::analysis::{self, Hop};
use crate::term::StepId;
use crate::tui::list::{Link, Row};
use crate::tui::theme::Role;

impl Stepper {
    pub(super) fn explain_selection(&mut self) {
        let Some(term) = self.selection() else { return self.say("nothing is selected") };
        let timeline = self.session.timeline();
        let is_as_written = self.look.visiting.is_some() && self.look.frame.is_none();
        let latest = timeline.latest_step(self.moment.position.0).filter(|_| !is_as_written);
        let mut hops = analysis::provenance(
            self.session.machine(),
            &term,
            Some(latest.map_or(StepId(0), |id| StepId(id.0 + 1))),
        );
        // A hidden macro that only passed the piece along is no more worth seeing here than elsewhere.
        let is_telling = |step: StepId| {
            self.session.numbering().rank(step).is_some()
                || term.origin().step() == Some(step)
                || timeline.step(step).before.is_same(&term)
        };
        hops.retain(|hop| !hop.is_predefined || hop.step.is_none_or(is_telling));
        let maker = term.origin().step().map(Link::Step);
        self.open(Sheet::Where(term, hops));
        self.scroll_sheet(|scroll, rows, height| {
            scroll.cursor = rows.iter().position(|row| row.link.is_some() && row.link == maker);
            scroll.top = scroll.cursor.map_or(0, |cursor| (cursor + 2).saturating_sub(height));
        });
    }

    pub(super) fn hop_rows(&self, hops: &[Hop], width: usize) -> Vec<Row<'_>> {
        let rows = hops.iter().enumerate().flat_map(|(index, hop)| {
            let link = hop.step.map(Link::Step).or(hop.place.map(Link::Place)).unwrap_or(Link::Inert);
            let sign = (if index == 0 { "•" } else { "↳" }, Role::Accent);
            self.linked((sign, &hop.text), (hop.step, hop.place), link, width)
        });
        rows.collect()
    }
}
