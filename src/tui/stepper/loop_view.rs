//! The loop view: an endless expansion as a chain, two of its turns, and the size of its calls.

use ratatui::style::Modifier;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::Stepper;
use super::survey::Found;
use crate::analysis::{Finding, Loop};
use crate::debugger::{Direction, Motion};
use crate::syntax::{LayoutOptions, layout};
use crate::term::{StepId, Term};
use crate::tui::action::Action;
use crate::tui::list::{Link, Row};
use crate::tui::text::{Styled, blank, join, padded, spread};
use crate::tui::theme::Role;
use crate::tui::view::chart::chart;

/// How many nodes of each turn's call are drawn, and how many of their differences are marked.
const TURN_NODES: usize = 80;
const DIFFERENCES: usize = 50;

const CHART_ROWS: usize = 10;

impl Stepper {
    fn loops(&self) -> impl Iterator<Item = (&Found, &Loop)> {
        self.survey.findings().iter().filter_map(|found| Some((found, found.finding.endless.as_ref()?)))
    }

    /// The loop that the cursor is in or comes to next, or else the last.
    pub(super) fn nearest_loop(&self) -> Option<usize> {
        let ahead = self.loops().position(|(found, _)| found.position >= Some(self.moment.position));
        ahead.or(self.loops().count().checked_sub(1))
    }

    pub(super) fn with_loop(&mut self, act: impl FnOnce(&mut Stepper, usize)) {
        match self.nearest_loop() {
            Some(number) => act(self, number),
            None => self.say("there is no loop: every expansion ends"),
        }
    }

    /// How many turns have begun by the current step.
    fn turns_begun(&self, endless: &Loop) -> usize {
        endless.starts.partition_point(|id| self.session.timeline().step(*id).tick <= self.moment.position.0)
    }

    pub(super) fn turn_of(&mut self, number: usize, direction: Direction) {
        let Some((_, endless)) = self.loops().nth(number) else { return };
        let is_before = |id: &StepId| self.session.timeline().step(*id).tick < self.moment.position.0;
        let index = match direction {
            Direction::Forward => Some(self.turns_begun(endless)),
            Direction::Backward => endless.starts.partition_point(is_before).checked_sub(1),
        };
        match index.and_then(|index| Some((index, *endless.starts.get(index)?))) {
            Some((index, step)) => {
                let turns = endless.starts.len();
                self.go(Motion::Step(step));
                self.say(format!("turn {} of {turns}: {}", index + 1, self.moment.summary));
            }
            None if direction == Direction::Backward => self.say("there is no earlier turn"),
            None if endless.has_limit => {
                let key = self.settings.keymap.label(Action::RaiseLimits);
                self.say(format!("this is the last turn before the limit; {key} goes on past it"));
            }
            None => self.say("this is the last turn: nothing new comes after it"),
        }
    }

    pub(super) fn raise_limits(&mut self) {
        let is_limit =
            |it: &Finding| it.endless.as_ref().map_or(it.code == Finding::LIMIT, |it| it.has_limit);
        if !self.survey.findings().iter().any(|found| is_limit(&found.finding)) {
            return self.say(match self.nearest_loop() {
                Some(_) => "no limit stopped this loop: it is proven endless",
                None => "no limit was reached",
            });
        }
        let mut request = self.session.request().clone();
        request.limits = request.limits.doubled();
        match self.session.reopen(&request) {
            Ok(()) => {
                self.start_afresh(Default::default());
                self.say(format!(
                    "the limits are doubled: macro calls may nest {} deep",
                    request.limits.depth
                ));
            }
            Err(why) => self.complain(why),
        }
    }

    pub(super) fn loop_heading(&self, number: usize) -> String {
        let Some((found, endless)) = self.loops().nth(number) else { return String::new() };
        let among = match self.loops().count() {
            1 => String::new(),
            count => format!("{} of {count} · ", number + 1),
        };
        let turn = match self.turns_begun(endless) {
            turn @ 1.. if found.position >= Some(self.moment.position) => {
                format!(" · turn {turn} of {}", endless.starts.len())
            }
            _ => String::new(),
        };
        format!("{among}{}{turn}", endless.kind.code())
    }

    pub(super) fn loop_rows(&self, number: usize, width: usize, height: usize) -> Vec<Row<'_>> {
        let Some((Found { finding, .. }, endless)) = self.loops().nth(number) else { return Vec::new() };
        let plain = |lines: Vec<Styled>| lines.into_iter().map(Row::from).collect::<Vec<_>>();
        let causes =
            endless.sentences.iter().flat_map(|it| self.sentence(("·", Role::Muted), Role::Text, it, width));
        let mut sections = [
            plain(self.sentence(("↻", Role::Error), Role::Strong, &finding.message, width)),
            self.chain_rows(endless, width),
            plain(self.comparison(endless, width)),
            Vec::new(),
            plain(causes.chain(self.hint_lines(finding, width)).collect()),
            self.onward_rows(number, endless, width),
        ];
        // The chart gets the room that the rest leaves.
        let spare = height.saturating_sub(sections.iter().map(|rows| rows.len() + 1).sum());
        sections[3] = plain(self.size_chart(endless, width, spare.clamp(2, CHART_ROWS)));
        let sections: Vec<_> = sections.into_iter().filter(|rows| !rows.is_empty()).collect();
        let has_gaps = sections.iter().map(|rows| rows.len() + 1).sum::<usize>() <= height + 1;
        let gap = |index: usize| (has_gaps && index > 0).then(|| Row::from(Styled::default()));
        sections
            .into_iter()
            .enumerate()
            .flat_map(|(index, rows)| gap(index).into_iter().chain(rows))
            .collect()
    }

    fn chain_rows(&self, endless: &Loop, width: usize) -> Vec<Row<'_>> {
        let (theme, last) = (self.theme(), endless.turn.len().saturating_sub(1));
        let column = endless.turn.iter().map(|link| link.name.width()).max().unwrap_or(0);
        let links = endless.turn.iter().enumerate().map(|(index, link)| {
            let arrow = match index {
                _ if !endless.is_closed => " • ",
                _ if last == 0 => " ↺ ",
                0 => "╭▶ ",
                _ if index == last => "╰─ ",
                _ => "│  ",
            };
            let clause = link.clause.map(|clause| format!("clause {}  ", clause + 1)).unwrap_or_default();
            let line = join([
                theme.line(Role::Accent, format!("  {arrow}")),
                theme.line(Role::Strong, padded(&link.name, column + 2)),
                theme.line(Role::Text, clause),
                self.whereabouts(link.step, link.place),
            ]);
            Row::from(line).to(link.step.map(Link::Step).or(link.place.map(Link::Place))).at(link.place)
        });
        let outline = endless
            .is_closed
            .then(|| self.sentence((" ", Role::Text), Role::Accent, &endless.outline(), width));
        outline.into_iter().flatten().map(Row::from).chain(links).collect()
    }

    fn comparison(&self, endless: &Loop, width: usize) -> Vec<Styled> {
        let Some(it) = &endless.comparison else { return Vec::new() };
        let title =
            if it.earlier == it.later { "Two turns: the same call" } else { "Two turns, and what differs" };
        let earlier = self.marked(&it.earlier, &it.removed, ("-", Role::Minus, Role::Removed), width);
        let later = self.marked(&it.later, &it.added, ("+", Role::Plus, Role::Added), width);
        [vec![self.theme().line(Role::Title, title)], earlier, later].concat()
    }

    /// A call with some of its parts marked. If it takes one line, carets under it point them out.
    fn marked(
        &self,
        call: &Term,
        paths: &[Vec<usize>],
        (sign, ink, mark): (&str, Role, Role),
        width: usize,
    ) -> Vec<Styled> {
        let (theme, focus) = (self.theme(), paths.first().map_or(&[][..], Vec::as_slice));
        let drawn = layout(
            call,
            self.notation(),
            &LayoutOptions { budget: TURN_NODES, focus, ..LayoutOptions::new(width - 4) },
        );
        let nodes: Vec<_> = paths.iter().take(DIFFERENCES).map(|path| drawn.node_at(path)).collect();
        let (mut lines, mut carets) = (Vec::new(), String::new());
        for line in &drawn.lines {
            let mut text = Styled::from(vec![theme.span(ink, format!("  {sign} ")), blank(line.indent)]);
            for piece in &line.pieces {
                let is_marked = nodes.iter().any(|node| drawn.contains(*node, piece.node));
                let style = theme[Role::from(piece.class)];
                let style = if is_marked {
                    style.patch(theme[mark]).add_modifier(Modifier::UNDERLINED)
                } else {
                    style
                };
                text.push_span(Span::styled(piece.text.clone(), style));
                carets += &if is_marked { "^" } else { " " }.repeat(piece.text.width());
            }
            lines.push(text);
        }
        if lines.len() == 1 && carets.contains('^') && mark == Role::Added {
            lines.push(theme.line(ink, format!("    {}", carets.trim_end())));
        }
        lines
    }

    fn size_chart(&self, endless: &Loop, width: usize, height: usize) -> Vec<Styled> {
        let ([(first, _), .., (last, _)], theme) = (&endless.sizes[..], self.theme()) else {
            return Vec::new();
        };
        let sizes: Vec<u32> = endless.sizes.iter().map(|size| size.1).collect();
        let title = format!(
            "Size of the call in nodes, from {} to {}",
            self.step_name(*first),
            self.step_name(*last)
        );
        let is_named = self.session.numbering().rank(*first).is_some();
        let title =
            theme.line(Role::Title, if is_named { &title } else { "Size of the call in nodes, by step" });
        std::iter::once(title).chain(chart(&sizes, width.min(100), height, theme)).collect()
    }

    /// The ways on from here: past the limit, or to another loop.
    fn onward_rows(&self, number: usize, endless: &Loop, width: usize) -> Vec<Row<'_>> {
        let theme = self.theme();
        let go_on = theme.line(Role::Accent, "  Go on past the limit, with all limits doubled");
        let go_on = endless.has_limit.then(|| Row::from(go_on).to(Link::Action(Action::RaiseLimits)));
        let others =
            self.loops().enumerate().filter(|other| other.0 != number).map(|(other, (found, endless))| {
                let line = move || {
                    let name =
                        theme.line(Role::Accent, format!("  Loop {}: {}", other + 1, endless.outline()));
                    spread(name, self.whereabouts(None, found.finding.place), width)
                };
                Row::lazy(line).to(Link::Loop(other))
            });
        go_on.into_iter().chain(others).collect()
    }
}
