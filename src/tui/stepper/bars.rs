//! The rows around the panes: the header, the timeline, the status line and the keys.

use super::sheets::Sheet;
use super::survey::sign_of;
use super::{Overlay, Stepper};
use crate::debugger::Phase;
use crate::tui::action::{Action, Hint};
use crate::tui::geometry::Pane;
use crate::tui::text::{Styled, counted, join, split, spread, wrap};
use crate::tui::theme::Role;
use crate::tui::view::frame::key_bar;
use crate::tui::view::source::short_name;
use crate::tui::view::timeline::Scale;

/// About how many findings are marked on the timeline. More would fall on the same columns.
const MARKS: usize = 400;

const STATUS_ROWS: usize = 3;

impl Stepper {
    /// The file and the step always fit. The other parts give way, the last of each side first.
    pub(super) fn header(&self, width: usize) -> Styled {
        let (theme, count) = (self.theme(), self.session.count());
        let name = self.main_file().map(|file| short_name(&file).to_owned()).unwrap_or_default();
        let open = if count.is_open { "+" } else { "" };
        let mut step = theme.line(Role::Strong, format!("step {}/{}{open}", count.number, count.total));
        if let Some((number, total)) = count.in_body {
            step.push_span(theme.span(Role::Accent, format!(" · body {number}/{total}")));
        }
        let phase = match self.moment.phase {
            Phase::Start => "start",
            Phase::Expansion | Phase::Body => "expansion",
            Phase::Evaluation => "evaluation",
        };
        let hiding = self.session.hiding();
        let hidden = match (hiding.shows_predefined, hiding.hidden_names().len()) {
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
        let dialect = format!(" · {}", self.session.dialect().name());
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
                self.survey.findings().iter().map(|it| sign_of(&it.finding)).filter(|it| it.0 == sign);
            if let Some((_, role)) = roles.next() {
                let count = roles.count() + 1;
                let is_brief = badges.width() > 0 && self.size.width < 100;
                let words = if is_brief { count.to_string() } else { counted(count, noun) };
                badges.push_span(self.theme().span(role, format!("  {sign} {words}")));
            }
        }
        badges
    }

    pub(super) fn timeline_bar(&self, width: usize) -> Styled {
        let (findings, timeline) = (self.survey.findings(), self.session.timeline());
        let marks = findings.iter().step_by(findings.len() / MARKS + 1).filter_map(|found| {
            let (sign, role) = sign_of(&found.finding);
            Some((self.session.numbering().number(timeline, found.position?.0), sign, role))
        });
        Scale::new(self.session.count(), width).bar(marks, self.theme())
    }

    fn has_only_hidden_steps(&self) -> bool {
        let count = self.session.count();
        count.total == 0 && !count.is_open && !self.session.timeline().steps().is_empty()
    }

    pub(super) fn status(&self) -> Vec<Styled> {
        let (theme, width) = (self.theme(), usize::from(self.size.width) - 2);
        let stop = |doing: String| {
            (Role::Accent, format!("{doing} · {} stops", self.settings.keymap.label(Action::Close)))
        };
        let (role, text) = match (&self.overwriting, &self.evaluation, self.session.progress(), &self.notice)
        {
            (Some(path), ..) => (Role::Warning, format!("{} exists; overwrite it? (y/n)", path.display())),
            (_, Some((text, _)), ..) => stop(format!("evaluating {text}…")),
            (.., Some(step), _) => stop(format!("running… at step {step}")),
            _ if self.deferred.is_some() => stop("expanding the rest first…".into()),
            (.., Some(notice)) => notice.clone(),
            _ if self.has_only_hidden_steps() => (
                Role::Text,
                format!(
                    "{}; {} shows them",
                    self.moment.summary,
                    self.settings.keymap.label(Action::Predefined)
                ),
            ),
            _ if self.moment.failure.is_some() => (Role::Error, self.moment.summary.clone()),
            _ => (Role::Text, self.moment.summary.clone()),
        };
        let broken = self.broken.iter().map(|why| theme.line(Role::Error, format!("✗ not reloaded: {why}")));
        let mut rows: Vec<Styled> = broken.flat_map(|line| wrap(line, width, 2, STATUS_ROWS - 1)).collect();
        // The notes under the code may be out of sight, and a warning should not be missed.
        let mut warnings = self.survey.warnings_at(self.moment.position);
        if let Some(warning) = warnings.next().filter(|_| rows.is_empty() && self.look.finding.is_none()) {
            rows.push(theme.line(Role::Warning, format!("! {}", warning.message)));
        }
        let text: String = text.chars().take(width * (STATUS_ROWS + 1)).collect();
        rows.extend(wrap(theme.line(role, text.replace('\n', "; ")), width, 2, STATUS_ROWS - rows.len()));
        rows
    }

    /// The keys that matter most here, each with what a click on it does.
    pub(super) fn keys(&self, width: usize) -> Vec<(Action, Styled)> {
        use Action::*;
        const STEP: Hint = (&[Previous, Next], "step");
        const MOVE: Hint = (&[Up, Down], "move");

        let mut hints: Vec<Hint> = match (&self.overlay, self.focus) {
            (Some(Overlay::Tree(_)), _) => {
                vec![
                    MOVE,
                    (&[Previous, Next], "fold"),
                    (&[Select], "go"),
                    (&[Search], "search"),
                    (&[HideMacro], "hide"),
                ]
            }
            (Some(Overlay::Sheet(sheet, _)), _) => match sheet {
                Sheet::Help | Sheet::Answer(..) => vec![(&[Up, Down], "scroll")],
                Sheet::Breakpoints => vec![MOVE, (&[Select], "remove")],
                Sheet::Macros => {
                    vec![MOVE, (&[Select], "uses"), (&[Definition], "definition"), (&[HideMacro], "hide")]
                }
                Sheet::Loop(_) => {
                    vec![
                        MOVE,
                        (&[Select], "go"),
                        (&[PreviousTurn, NextTurn], "turn"),
                        (&[RaiseLimits], "go on"),
                    ]
                }
                _ => vec![MOVE, (&[Select], "go"), (&[Zoom], "zoom")],
            },
            (None, Pane::Code) if self.look.cursor.is_some() => vec![
                STEP,
                (&[PreviousPiece, NextPiece], "piece"),
                (&[Expand, Collapse], "expand"),
                (&[Where], "where from"),
                (&[Select], "fold"),
                (&[PreviousCall, NextCall], "call"),
                (&[Definition], "definition"),
                (&[Copy], "copy"),
            ],
            (None, Pane::Code) => self.stepping_hints(),
            (None, Pane::Source) => {
                vec![
                    STEP,
                    MOVE,
                    (&[Select], "its step"),
                    (&[ToggleBreakpoint], "break"),
                    (&[Expand], "expand"),
                    (&[Edit], "edit"),
                    (&[NextPane], "pane"),
                ]
            }
            (None, Pane::Stack) => {
                vec![STEP, (&[Up, Down], "pick a frame"), (&[NextPane], "pane"), (&[Zoom], "zoom")]
            }
            (None, Pane::Output) => vec![
                STEP,
                (&[Up, Down], "scroll"),
                (&[Copy], "copy"),
                (&[NextPane], "pane"),
                (&[Zoom], "zoom"),
            ],
            (None, _) => vec![
                STEP,
                MOVE,
                (&[Select], "open"),
                (&[Where], "where from"),
                (&[NextPane], "pane"),
                (&[Zoom], "zoom"),
            ],
        };
        let general: Hint =
            if self.overlay.is_some() { (&[Close], "close") } else { (&[Command], "command") };
        hints.extend([general, (&[Help], "help"), (&[Quit], "quit")]);
        key_bar(&hints, &self.settings, width)
    }

    fn stepping_hints(&self) -> Vec<Hint> {
        use Action::*;
        let findings = self.survey.findings();
        let has_loop = findings.iter().any(|found| found.finding.endless.is_some());
        let is_made = self.moment.maker.is_some_and(|step| self.session.numbering().rank(step).is_some());
        let has_unseen_stack =
            self.moment.phase != Phase::Expansion && self.moment.depth > 2 && self.room(Pane::Stack).1 == 0;
        let is_interleaved = self.session.dialect().expands_by_running();
        let hints: [(bool, Hint); 19] = [
            (true, (&[Previous, Next], "step")),
            (true, (&[Into], "into")),
            (true, (&[Out], "out")),
            (self.has_only_hidden_steps(), (&[Predefined], "all macros")),
            (!self.searches.is_empty(), (&[NextMatch], "next match")),
            (has_loop, (&[Loop], "loop")),
            (!has_loop && !findings.is_empty(), (&[NextFinding], "finding")),
            (is_interleaved, (&[PreviousExpansion, NextExpansion], "expansions")),
            (is_made, (&[Maker], "its macro")),
            (has_unseen_stack, (&[Stack], "stack")),
            (true, (&[ToggleBreakpoint], "break")),
            (true, (&[Continue], "continue")),
            (true, (&[NextForm, PreviousForm], "form")),
            (true, (&[Where], "where from")),
            (!self.has_only_hidden_steps(), (&[Predefined], "all macros")),
            (true, (&[Tree], "tree")),
            (true, (&[Search], "search")),
            (true, (&[Beside], "beside")),
            (true, (&[NextPane], "pane")),
        ];
        hints.into_iter().filter_map(|(applies, hint)| applies.then_some(hint)).collect()
    }
}
