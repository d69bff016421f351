//! Errors and warnings on screen, and the answer to "where did this come from?".

use super::Stepper;
use super::sheets::Sheet;
use super::survey::sign_of;
use crate::analysis::{self, Call, Finding, Hop};
use crate::debugger::{Direction, Motion};
use crate::term::{Pos, StepId};
use crate::tui::action::Action;
use crate::tui::list::{Link, Row};
use crate::tui::text::{Styled, join, spread, wrap};
use crate::tui::theme::Role;

/// Up to this many findings are listed in full; more get a line each.
const DETAILED: usize = 100;

/// The most rows of one sentence, and the most warnings under one step.
const SENTENCE_ROWS: usize = 12;
const NOTES: usize = 4;

impl Stepper {
    /// A sign and a sentence, with the sentence's later rows under its first.
    pub(super) fn sentence(&self, sign: (&str, Role), role: Role, text: &str, width: usize) -> Vec<Styled> {
        let text: String = text.chars().take(width * SENTENCE_ROWS).collect();
        let line = join([self.theme().line(sign.1, format!("{} ", sign.0)), self.theme().line(role, text)]);
        wrap(line, width, 2, SENTENCE_ROWS)
    }

    pub(super) fn hint_lines(&self, finding: &Finding, width: usize) -> Vec<Styled> {
        let hints = finding.hint.iter().flat_map(|hint| hint.lines());
        hints.flat_map(|hint| self.sentence(("→", Role::Plus), Role::Text, hint, width)).collect()
    }

    fn call_lines(&self, calls: &[Call], at: &str, width: usize) -> Vec<Styled> {
        let lines = calls.iter().flat_map(|call| {
            let place = match self.line_name(call.place) {
                place if place.is_empty() => place,
                place => format!(
                    "{at} {}",
                    place.strip_prefix(':').map_or(place.clone(), |line| format!("line {line}"))
                ),
            };
            let more = if call.omitted > 0 { format!(", and {} more", call.omitted) } else { String::new() };
            self.sentence((" ", Role::Text), Role::Muted, &format!("in {}{place}{more}", call.text), width)
        });
        lines.collect()
    }

    /// What goes under the code at a step where something is wrong.
    pub(super) fn finding_notes(&self, width: usize) -> Vec<Styled> {
        let warnings = self.survey.warnings_at(self.moment.position);
        let mut notes = Vec::new();
        for finding in self.moment.failure.as_deref().into_iter().chain(warnings.take(NOTES)) {
            let sign = sign_of(finding);
            match &finding.endless {
                Some(endless) => {
                    let key = self.settings.keymap.label(Action::Loop);
                    notes.extend(self.sentence(
                        sign,
                        sign.1,
                        &format!("{}; {key} shows why", endless.outline()),
                        width,
                    ));
                }
                None => notes.extend(self.sentence(sign, sign.1, &finding.message, width)),
            }
            notes.extend(self.call_lines(&finding.stack, ", called at", width));
            notes.extend(self.call_lines(&finding.chain, " at", width));
            notes.extend(self.hint_lines(finding, width));
        }
        notes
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
    fn linked<'a>(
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

    pub(super) fn finding_rows(&self, width: usize) -> Vec<Row<'_>> {
        let (theme, findings, mut rows) = (self.theme(), self.survey.findings(), Vec::new());
        for (index, finding) in findings.iter().map(|found| &found.finding).enumerate() {
            let (sign, link) = (sign_of(finding), Link::Finding(index));
            if findings.len() > DETAILED {
                let text = move || format!(" {}: {}", self.place_name(finding.place), finding.message);
                let line = move || join([theme.line(sign.1, sign.0), theme.line(Role::Text, text())]);
                rows.push(Row::lazy(line).to(link).at(finding.place));
                continue;
            }
            let code =
                if finding.code == Finding::ERROR { String::new() } else { format!("{}: ", finding.code) };
            rows.extend(self.linked(
                (sign, &(code + &finding.message)),
                (finding.step, finding.place),
                link,
                width,
            ));
            for related in &finding.related {
                let (sign, link) = (("·", Role::Muted), Link::Place(related.place));
                rows.extend(self.linked((sign, &related.label), (None, Some(related.place)), link, width));
            }
            rows.extend(self.hint_lines(finding, width).into_iter().map(Row::from));
        }
        rows
    }

    /// Goes round at either end.
    pub(super) fn visit_finding(&mut self, direction: Direction) {
        let (findings, here) = (self.survey.findings(), self.session.position());
        if findings.is_empty() {
            return self.say("there are no errors and no warnings");
        }
        let before = findings.partition_point(|found| found.position.is_some_and(|it| it < here));
        let through = findings.partition_point(|found| found.position.is_some_and(|it| it <= here));
        let index = match direction {
            Direction::Forward => self.look.finding.map_or(through, |index| index + 1),
            Direction::Backward => self.look.finding.unwrap_or(before) + findings.len() - 1,
        };
        self.show_finding(index % findings.len());
    }

    pub(super) fn show_finding(&mut self, index: usize) {
        let Some(found) = self.survey.findings().get(index) else { return };
        let (position, place, role) = (found.position, found.finding.place, sign_of(&found.finding).1);
        let message = format!("{} of {}: {}", index + 1, self.survey.findings().len(), found.finding.message);
        self.overlay = None;
        match (position, place) {
            (Some(position), _) => self.jump(Motion::To(position)),
            (None, Some(place)) => self.point_at(place),
            (None, None) => {}
        }
        (self.look.finding, self.notice) = (Some(index), Some((role, message)));
    }

    pub(super) fn explain_selection(&mut self) {
        let Some(term) = self.selection() else { return self.say("nothing is selected") };
        let timeline = self.session.timeline();
        let is_as_written = self.look.visiting.is_some() && self.look.frame.is_none();
        let latest = timeline.latest_step(self.moment.position.0).filter(|_| !is_as_written);
        let mut hops = analysis::provenance(
            self.session.recording(),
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
