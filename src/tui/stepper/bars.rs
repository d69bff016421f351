//! The rows around the panes: the header, the timeline, the status line and the keys.

use super::Stepper;
use crate::debugger::Phase;
use crate::tui::action::{Action, Hint};
use crate::tui::context::short_name;
use crate::tui::findings::sign_of;
use crate::tui::geometry::PaneId;
use crate::tui::panes::STEP;
use crate::tui::text::{Styled, counted, join, split, spread, wrap};
use crate::tui::theme::Role;
use crate::tui::view::frame::key_bar;
use crate::tui::view::timeline::Scale;

/// About how many findings are marked on the timeline. More would fall on the same columns.
const MARKS: usize = 400;

const STATUS_ROWS: usize = 3;

impl Stepper {
    /// The file and the step always fit. The other parts give way, the last of each side first.
    pub(super) fn header(&self, width: usize) -> Styled {
        let (theme, count) = (self.cx.theme(), self.cx.session.count());
        let name =
            self.cx.session.main_source().map(|file| short_name(file.name()).to_owned()).unwrap_or_default();
        let expression = self
            .cx
            .session
            .request()
            .expression
            .as_deref()
            .filter(|_| name != "-e")
            .or(self.cx.session.test_name());
        let name = expression.map_or(name.clone(), |it| format!("{name} · {}", it.replace('\n', " ")));
        let open = if count.is_open { "+" } else { "" };
        let mut step = theme.line(Role::Strong, format!("step {}/{}{open}", count.number, count.total));
        if let Some((number, total)) = count.in_body {
            step.push_span(theme.span(Role::Accent, format!(" · body {number}/{total}")));
        }
        let phase = match self.cx.moment.phase {
            Phase::Start => "start",
            Phase::Expansion | Phase::Body => "expansion",
            Phase::Evaluation => "evaluation",
        };
        let hidden = match (count.shows_predefined, count.hidden_macros) {
            (true, 0) => " · all shown".to_owned(),
            (false, 0) => " · predefined hidden".to_owned(),
            (true, others) => format!(" · {others} hidden"),
            (false, others) => format!(" · predefined and {others} hidden"),
        };
        let badges = self.badges();
        let (name, rest) =
            split(theme.line(Role::Strong, name), width.saturating_sub(step.width() + badges.width() + 2));
        let name = join([name, theme.line(Role::Muted, if rest.width() > 0 { "…" } else { "" })]);
        let mut spare = width.saturating_sub(name.width() + badges.width() + step.width() + 1);
        let dialect = format!(" · {}", self.cx.session.language().name());
        let [dialect, hidden, phase] =
            [(Role::Muted, dialect), (Role::Muted, hidden), (Role::Accent, format!("{phase}  "))].map(
                |(role, text)| {
                    let line =
                        Some(theme.line(role, text)).filter(|line| line.width() <= spare).unwrap_or_default();
                    spare -= line.width();
                    line
                },
            );
        spread(join([name, dialect, badges]), join([phase, step, hidden]), width)
    }

    /// What is wrong with the program, in a few words.
    fn badges(&self) -> Styled {
        let mut badges = Styled::default();
        for (sign, noun) in [("↻", "loop"), ("✗", "error"), ("!", "warning")] {
            let mut roles =
                self.cx.session.findings().iter().map(|it| sign_of(&**it)).filter(|it| it.0 == sign);
            if let Some((_, role)) = roles.next() {
                let count = roles.count() + 1;
                let is_brief = badges.width() > 0 && self.size.width < 100;
                let words = if is_brief { count.to_string() } else { counted(count, noun) };
                badges.push_span(self.cx.theme().span(role, format!("  {sign} {words}")));
            }
        }
        badges
    }

    pub(super) fn timeline_bar(&self, width: usize) -> Styled {
        let findings = self.cx.session.findings();
        let marks = findings.iter().step_by(findings.len() / MARKS + 1).filter_map(|found| {
            let (sign, role) = sign_of(&**found);
            Some((self.cx.session.number_at(found.position?), sign, role))
        });
        Scale::new(self.cx.session.count(), width).bar(marks, self.cx.theme())
    }

    pub(super) fn status(&self) -> Vec<Styled> {
        let (theme, width) = (self.cx.theme(), usize::from(self.size.width) - 2);
        let stop = |doing: String| (Role::Accent, format!("{doing} · {} stops", self.cx.key(Action::Close)));
        let (role, text) = match (
            &self.line.overwriting,
            &self.pending.evaluation,
            self.cx.session.progress(),
            &self.cx.notice,
        ) {
            (Some(path), ..) => (Role::Warning, format!("{} exists; overwrite it? (y/n)", path.display())),
            (_, Some((text, _)), ..) => stop(format!("evaluating {text}…")),
            (.., Some(step), _) => stop(format!("running… at step {step}")),
            _ if self.pending.action.is_some() => stop("expanding the rest first…".into()),
            (.., Some(notice)) => notice.clone(),
            _ if self.cx.session.has_only_hidden_steps() => (
                Role::Text,
                format!("{}; {} shows them", self.cx.moment.summary, self.cx.key(Action::Predefined)),
            ),
            _ if self.cx.moment.failure.is_some() => (Role::Error, self.cx.moment.summary.clone()),
            _ => (Role::Text, self.cx.moment.summary.clone()),
        };
        let broken = self.broken.iter().map(|why| theme.line(Role::Error, format!("✗ not reloaded: {why}")));
        let mut rows: Vec<Styled> = broken.flat_map(|line| wrap(line, width, 2, STATUS_ROWS - 1)).collect();
        // The notes under the code may be out of sight, and a finding should not be missed.
        let unsaid = self.cx.findings().into_iter().find(|it| it.message != self.cx.moment.summary);
        if let Some(finding) = unsaid.filter(|_| rows.is_empty() && self.cx.finding.is_none()) {
            let (sign, role) = sign_of(finding);
            rows.push(theme.line(role, format!("{sign} {}", finding.message)));
        }
        let text: String = text.chars().take(width * (STATUS_ROWS + 1)).collect();
        rows.extend(wrap(theme.line(role, text.replace('\n', "; ")), width, 2, STATUS_ROWS - rows.len()));
        rows
    }

    /// The keys that matter most here, each with what a click on it does.
    pub(super) fn keys(&mut self, width: usize) -> Vec<(Action, Styled)> {
        use Action::*;
        let mut hints = match &mut self.popup {
            Some(popup) => popup.pane().hints(&self.cx),
            None if self.panes.is_pointing(&self.cx) => self.panes.get(self.cx.focus).hints(&self.cx),
            None => self.stepping_hints(),
        };
        let general: Hint = if self.popup.is_some() { (&[Close], "close") } else { (&[Command], "command") };
        hints.extend([general, (&[Help], "help"), (&[Quit], "quit")]);
        key_bar(&hints, &self.cx.settings, width)
    }

    fn stepping_hints(&self) -> Vec<Hint> {
        use Action::*;
        let findings = self.cx.session.findings();
        let has_loop = findings.iter().any(|found| found.endless.is_some());
        let is_made = self.cx.moment.maker.is_some_and(|step| self.cx.session.rank(step).is_some());
        let has_unseen_stack = self.cx.moment.phase != Phase::Expansion
            && self.cx.moment.depth > 2
            && self.cx.geometry.room(PaneId::Stack).is_empty();
        let is_running = matches!(self.cx.moment.phase, Phase::Body | Phase::Evaluation);
        let follows_value =
            is_running && (self.cx.moment.failure.is_some() || self.cx.session.followed().is_some());
        let is_interleaved = self.cx.session.recording().expands_by_running();
        let hints: [(bool, Hint); 22] = [
            (true, STEP),
            (self.cx.findings().iter().any(|it| it.fix.is_some()), (&[Fix], "fix")),
            (follows_value, (&[Where], "where from")),
            (has_loop, (&[Loop], "loop")),
            (!has_loop && !findings.is_empty(), (&[NextFinding], "finding")),
            (true, (&[Into], "into")),
            (true, (&[Out], "out")),
            (self.cx.session.has_only_hidden_steps(), (&[Predefined], "all macros")),
            (!self.line.searches.is_empty(), (&[NextMatch], "next match")),
            (is_interleaved, (&[PreviousExpansion, NextExpansion], "expansions")),
            (is_made, (&[Maker], "its macro")),
            (has_unseen_stack, (&[Stack], "stack")),
            (true, (&[ToggleBreakpoint], "break")),
            (true, (&[Continue], "continue")),
            (true, (&[NextForm, PreviousForm], "form")),
            (!follows_value, (&[Where], "where from")),
            (is_running, (&[Core], if self.cx.session.shows_core() { "as written" } else { "core forms" })),
            (!self.cx.session.has_only_hidden_steps(), (&[Predefined], "all macros")),
            (true, (&[Tree], "tree")),
            (true, (&[Search], "search")),
            (true, (&[Beside], "beside")),
            (true, (&[NextPane], "pane")),
        ];
        hints.into_iter().filter_map(|(applies, hint)| applies.then_some(hint)).collect()
    }
}
