//! Errors and warnings on screen.

use super::Stepper;
use super::survey::sign_of;
use crate::analysis::{Call, Finding};
use crate::debugger::{Direction, Motion};
use crate::tui::action::Action;
use crate::tui::list::{Link, Row};
use crate::tui::text::{Styled, join};
use crate::tui::theme::Role;

/// Up to this many findings are listed in full; more get a line each.
const DETAILED: usize = 100;

/// The most warnings under one step.
const NOTES: usize = 4;

impl Stepper {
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
}
