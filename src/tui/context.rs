//! What all panes share, and the phrases in which they all speak of steps and places.

use std::rc::Rc;

use super::action::Action;
use super::geometry::{Geometry, PaneId};
use super::list::{Link, Row};
use super::settings::Settings;
use super::text::{Styled, join, spread, wrap};
use super::theme::{Role, Theme};
use crate::debugger::{Finding, Moment, Range, Session, StepKey};

/// The most rows of one sentence.
const SENTENCE_ROWS: usize = 12;

pub(super) struct Context {
    pub(super) session: Session,
    /// The step on screen.
    pub(super) moment: Rc<Moment>,
    pub(super) settings: Settings,
    pub(super) geometry: Geometry,
    pub(super) focus: PaneId,
    /// The finding that was jumped to, by its index.
    pub(super) finding: Option<usize>,
    /// Said on the status line until the next key.
    pub(super) notice: Option<(Role, String)>,
}

/// A file's name without its folders.
pub(super) fn short_name(file: &str) -> &str {
    file.rsplit(['/', '\\']).next().unwrap_or_default()
}

/// `file.lfe:12`, or nothing.
pub(super) fn place_name(place: &Option<Range>) -> String {
    place.as_ref().map(|it| format!("{}:{}", short_name(&it.file), it.line)).unwrap_or_default()
}

impl Context {
    pub(super) fn theme(&self) -> &Theme {
        &self.settings.theme
    }

    /// How the user asks for an action.
    pub(super) fn key(&self, action: Action) -> String {
        self.settings.keymap.label(action)
    }

    pub(super) fn say(&mut self, notice: impl Into<String>) {
        self.notice = Some((Role::Accent, notice.into()));
    }

    pub(super) fn complain(&mut self, complaint: impl Into<String>) {
        self.notice = Some((Role::Error, complaint.into()));
    }

    /// The findings on screen: one that was jumped to and has no step, or else those of this step.
    pub(super) fn findings(&self) -> Vec<&Finding> {
        match self.finding.and_then(|index| self.session.findings().get(index)) {
            Some(picked) if picked.position != Some(self.moment.position) => vec![picked],
            picked => {
                let mut here = self.session.findings_of(&self.moment);
                here.sort_by_key(|it| picked.is_none_or(|picked| !std::ptr::eq(*it, &**picked)));
                here
            }
        }
    }

    pub(super) fn is_main(&self, file: &str) -> bool {
        self.session.main_source().is_some_and(|main| main.name() == file)
    }

    /// As `place_name`, but only `:12` for a place in the opened file.
    pub(super) fn line_name(&self, place: &Option<Range>) -> String {
        let local = place.as_ref().filter(|it| self.is_main(&it.file));
        local.map_or_else(|| place_name(place), |it| format!(":{}", it.line))
    }

    /// The same for a sentence: `line 12`.
    pub(super) fn line_words(&self, place: &Option<Range>) -> String {
        let name = self.line_name(place);
        name.strip_prefix(':').map_or(name.clone(), |line| format!("line {line}"))
    }

    /// `step 12`, or nothing for one that is hidden.
    pub(super) fn step_name(&self, step: StepKey) -> String {
        let number = self.session.rank(step).map(|_| self.session.number_at(self.session.position_of(step)));
        number.map(|number| format!("step {number}")).unwrap_or_default()
    }

    /// The step and the place that a row leads to, for its right end.
    pub(super) fn step_and_place(&self, step: Option<StepKey>, place: &Option<Range>) -> Styled {
        let parts = [step.map(|step| self.step_name(step)).unwrap_or_default(), place_name(place)];
        let parts: Vec<String> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        self.theme().line(Role::Muted, parts.join(" · "))
    }

    /// A step's call, with its number and place at the far end.
    pub(super) fn call_line(&self, step: StepKey, width: usize) -> Styled {
        let call = self.session.call_of(step);
        let right = self.step_and_place(Some(step), &call.place);
        spread(self.theme().form(&call.form, width.saturating_sub(right.width() + 2)), right, width)
    }

    /// A sign and a sentence, with the sentence's later rows under its first.
    pub(super) fn sentence(&self, sign: (&str, Role), role: Role, text: &str, width: usize) -> Vec<Styled> {
        let text: String = text.chars().take(width * SENTENCE_ROWS).collect();
        let line = join([self.theme().line(sign.1, format!("{} ", sign.0)), self.theme().line(role, text)]);
        wrap(line, width, 2, SENTENCE_ROWS)
    }

    /// A sentence with its step and place beside it. Its first row has the link.
    pub(super) fn linked<'a>(
        &self,
        (sign, text): ((&str, Role), &str),
        (step, place): (Option<StepKey>, &Option<Range>),
        link: Link,
        width: usize,
    ) -> Vec<Row<'a>> {
        let right = self.step_and_place(step, place);
        let room = width.saturating_sub(right.width() + 2).max(width / 2);
        let mut lines = self.sentence(sign, Role::Text, text, room).into_iter();
        let first = Row::from(spread(lines.next().unwrap_or_default(), right, width)).to(link).at(place);
        std::iter::once(first).chain(lines.map(Row::from)).collect()
    }
}
