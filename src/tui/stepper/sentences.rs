//! Sentences as rows, with the step and the place that they speak of.

use super::Stepper;
use crate::term::{Pos, StepId};
use crate::tui::list::{Link, Row};
use crate::tui::text::{Styled, join, spread, wrap};
use crate::tui::theme::Role;

/// The most rows of one sentence.
const SENTENCE_ROWS: usize = 12;

impl Stepper {
    /// A sign and a sentence, with the sentence's later rows under its first.
    pub(super) fn sentence(&self, sign: (&str, Role), role: Role, text: &str, width: usize) -> Vec<Styled> {
        let text: String = text.chars().take(width * SENTENCE_ROWS).collect();
        let line = join([self.theme().line(sign.1, format!("{} ", sign.0)), self.theme().line(role, text)]);
        wrap(line, width, 2, SENTENCE_ROWS)
    }

    /// `step 12`, or nothing for one that is hidden.
    pub(super) fn step_name(&self, step: StepId) -> String {
        let (numbering, timeline) = (self.session.numbering(), self.session.timeline());
        let number = numbering.rank(step).map(|_| numbering.number(timeline, timeline.step(step).tick));
        number.map(|number| format!("step {number}")).unwrap_or_default()
    }

    /// The step and the place that a row leads to, for its right end.
    pub(super) fn whereabouts(&self, step: Option<StepId>, place: Option<Pos>) -> Styled {
        let parts = [step.map(|step| self.step_name(step)).unwrap_or_default(), self.place_name(place)];
        let parts: Vec<String> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        self.theme().line(Role::Muted, parts.join(" · "))
    }

    /// A sentence with its whereabouts beside it. Its first row has the link.
    pub(super) fn linked<'a>(
        &self,
        (sign, text): ((&str, Role), &str),
        (step, place): (Option<StepId>, Option<Pos>),
        link: Link,
        width: usize,
    ) -> Vec<Row<'a>> {
        let right = self.whereabouts(step, place);
        let mut lines = self
            .sentence(sign, Role::Text, text, width.saturating_sub(right.width() + 2).max(width / 2))
            .into_iter();
        let first = Row::from(spread(lines.next().unwrap_or_default(), right, width)).to(link).at(place);
        std::iter::once(first).chain(lines.map(Row::from)).collect()
    }
}
