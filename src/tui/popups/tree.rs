//! The tree of all steps. Only the rows in sight are ever made.

use std::collections::BTreeSet;

use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use crate::debugger::{Run, StepKey, StepTree};
use crate::tui::action::{Action, Hint};
use crate::tui::context::Context;
use crate::tui::findings::sign_of;
use crate::tui::geometry::inside;
use crate::tui::list::{Link, with_cursor};
use crate::tui::panes::{MOVE, Pane, Reply};
use crate::tui::text::{Styled, blank, counted, grouped, join, put, spread};
use crate::tui::theme::Role;
use crate::tui::view::frame::Heading;

/// Indexes into the session's tree, which is not empty.
pub(crate) struct TreePane {
    cursor: usize,
    top: usize,
    folded: BTreeSet<usize>,
    /// The starts of the repeating runs that the user has opened.
    opened: BTreeSet<usize>,
}

fn height(cx: &Context) -> usize {
    inside(cx.geometry.body).height.into()
}

impl TreePane {
    /// What a library's macro does inside is folded at first.
    pub(crate) fn new(cx: &Context) -> TreePane {
        let tree = cx.session.tree();
        let folded = tree.library_calls.iter().copied().filter(|call| tree.end(*call) > call + 1).collect();
        let mut pane = TreePane { cursor: 0, top: 0, folded, opened: BTreeSet::new() };
        pane.centre(cx);
        pane
    }

    pub(crate) fn step(&self, cx: &Context) -> StepKey {
        cx.session.tree().nodes[self.cursor].step
    }

    /// Puts the cursor on the current step.
    pub(crate) fn centre(&mut self, cx: &Context) {
        let (tree, height) = (cx.session.tree(), height(cx) as isize);
        let index = tree.index_of(cx.session.latest_step());
        self.folded.retain(|fold| *fold >= index || tree.end(*fold) <= index);
        let index = self.in_sight(tree, index);
        let last_top = self.moved(tree, self.in_sight(tree, tree.nodes.len() - 1), 1 - height);
        (self.cursor, self.top) = (index, self.moved(tree, index, -height / 2).min(last_top));
    }

    /// The row `count` rows down, or up if it is negative, or else the last on the way there.
    fn moved(&self, tree: &StepTree, from: usize, count: isize) -> usize {
        let rows = std::iter::successors(Some(from), |index| match count > 0 {
            true => self.below(tree, *index),
            false => Some(self.in_sight(tree, index.checked_sub(1)?)),
        });
        rows.take(count.unsigned_abs() + 1).last().unwrap_or(from)
    }

    /// The run that holds a node and is drawn as one row.
    fn closed_run(&self, tree: &StepTree, index: usize) -> Option<Run> {
        tree.run_at(index).filter(|run| !self.opened.contains(&run.start))
    }

    fn below(&self, tree: &StepTree, index: usize) -> Option<usize> {
        let own = if self.folded.contains(&index) { tree.end(index) } else { index + 1 };
        let next = self.closed_run(tree, index).map_or(own, |run| run.end);
        let next = self.closed_run(tree, next).filter(|run| run.start < next).map_or(next, |run| run.end);
        Some(next).filter(|next| *next < tree.nodes.len())
    }

    /// The node, or the outermost fold or the run that hides it.
    fn in_sight(&self, tree: &StepTree, index: usize) -> usize {
        let index = self.closed_run(tree, index).map_or(index, |run| run.start);
        self.folded.range(..index).copied().find(|fold| tree.end(*fold) > index).unwrap_or(index)
    }

    fn rows(&self, cx: &Context) -> Vec<usize> {
        let tree = cx.session.tree();
        let highest = self.moved(tree, self.cursor, 1 - height(cx) as isize);
        let top = self.in_sight(tree, self.top).min(self.cursor).max(highest);
        std::iter::successors(Some(top), |index| self.below(tree, *index)).take(height(cx)).collect()
    }
}

impl Pane for TreePane {
    fn perform(&mut self, action: Action, cx: &mut Context) -> Reply {
        let (tree, here) = (cx.session.tree(), self.cursor);
        let (run, closed) = (tree.run_at(here), self.closed_run(tree, here));
        self.cursor = match action {
            Action::Next | Action::Select if closed.is_some_and(|run| self.opened.insert(run.start)) => here,
            Action::Previous if run.is_some_and(|run| self.opened.remove(&run.start)) => {
                self.in_sight(tree, here)
            }
            Action::Previous if closed.is_some() => tree.nodes[here].parent.map_or(here, |it| it as usize),
            Action::Down => self.moved(tree, here, 1),
            Action::Up => self.moved(tree, here, -1),
            Action::First => 0,
            Action::Last => self.in_sight(tree, tree.nodes.len() - 1),
            Action::Previous if tree.end(here) > here + 1 && self.folded.insert(here) => here,
            Action::Previous => self.in_sight(tree, tree.nodes[here].parent.map_or(here, |it| it as usize)),
            Action::Next if self.folded.remove(&here) => here,
            Action::Next => self.moved(tree, here, 1),
            Action::Select => return Reply::Follow(Link::Step(self.step(cx))),
            _ => return Reply::Ignored,
        };
        self.slide(0, cx);
        Reply::Done
    }

    fn slide(&mut self, rows: isize, cx: &Context) {
        self.cursor = self.moved(cx.session.tree(), self.cursor, rows);
        self.top = self.rows(cx).first().copied().unwrap_or(0);
    }

    fn click(&mut self, point: Position, _: bool, cx: &Context) -> Reply {
        let index = self.rows(cx).get(usize::from(point.y - inside(cx.geometry.body).y)).copied();
        Reply::of_click(index.is_some_and(|index| std::mem::replace(&mut self.cursor, index) == index))
    }

    fn hints(&self, _: &Context) -> Vec<Hint> {
        use Action::*;
        vec![
            MOVE,
            (&[Previous, Next], "fold"),
            (&[Select], "go"),
            (&[Search], "search"),
            (&[HideMacro], "hide"),
        ]
    }

    fn draw(&self, _: bool, cx: &Context, buffer: &mut Buffer) -> Heading {
        let (theme, tree, area, rows) =
            (cx.theme(), cx.session.tree(), inside(cx.geometry.body), self.rows(cx));
        let width = usize::from(area.width) - 2;
        // Far down a chain, and across a run, the levels that are out of sight take no room.
        let depths: BTreeSet<u32> = rows.iter().map(|index| tree.nodes[*index].depth).collect();
        let outer =
            depths.first().map_or(0, |depth| *depth as usize).min((width / 6).saturating_sub(depths.len()));
        let unit = if depths.len() > width / 6 { 1 } else { 2 };
        for (row, index) in rows.iter().copied().enumerate() {
            let (node, inner) = (&tree.nodes[index], tree.end(index) - index - 1);
            let indent = ((outer + depths.range(..node.depth).count()) * unit).min(width / 3);
            if let Some(run) = self.closed_run(tree, index) {
                put(
                    buffer,
                    area,
                    row,
                    &with_cursor(run_line(cx, run, indent, width), index == self.cursor, theme),
                );
                continue;
            }
            let fold = match self.folded.contains(&index) {
                true => format!("▸ {} ", grouped(inner)),
                false => if inner > 0 { "▾ " } else { "· " }.to_owned(),
            };
            let sign = if node.depth == 0 { blank(1).into() } else { sign_of_step(cx, node.step) };
            let lead = join([sign, blank(indent).into(), theme.line(Role::Muted, fold)]);
            let room = width.saturating_sub(lead.width());
            let text =
                if node.depth == 0 { form_line(cx, node.step, room) } else { cx.call_line(node.step, room) };
            put(buffer, area, row, &with_cursor(join([lead, text]), index == self.cursor, theme));
        }
        // A loop folds into a few rows, which leaves room for the reason.
        let steps = || rows.iter().map(|index| Some(tree.nodes[*index].step));
        let loops = cx.session.loops().filter(|(finding, _)| steps().any(|step| step == finding.step));
        let reasons = loops.flat_map(|(finding, endless)| {
            let message = cx.sentence(("↻", Role::Error), Role::Strong, &finding.message, width);
            [vec![Styled::default()], message, super::loops::causes(cx, finding, endless, width)].concat()
        });
        reasons
            .zip(rows.len()..)
            .for_each(|(line, row)| put(buffer, area, row, &with_cursor(line, false, theme)));
        let below =
            rows.last().and_then(|last| self.below(tree, *last)).map_or(0, |next| tree.nodes.len() - next);
        let detail = counted(cx.session.count().expansions, "expansion step");
        Heading { title: "Steps", detail, hidden: (rows.first().copied().unwrap_or(0), below) }
    }
}

fn run_line(cx: &Context, run: Run, indent: usize, width: usize) -> Styled {
    let (theme, nodes) = (cx.theme(), &cx.session.tree().nodes[run.start..run.end]);
    let names: Vec<String> =
        nodes[..run.period].iter().map(|node| cx.session.macro_of(node.step).name).collect();
    let [first, last] = [nodes[0].step, nodes[nodes.len() - 1].step];
    let sign = if cx.moment.step.is_some_and(|step| (first..=last).contains(&step)) { "▶" } else { " " };
    let left =
        join([theme.line(Role::Accent, sign), blank(indent).into(), theme.repeats(run.turns(), &names)]);
    spread(left, theme.line(Role::Muted, format!("{} to {}", cx.step_name(first), cx.step_name(last))), width)
}

fn sign_of_step(cx: &Context, step: StepKey) -> Styled {
    let found = cx.session.findings_at(cx.session.position_of(step)).next().map(sign_of);
    let sign = (cx.moment.step == Some(step)).then_some(("▶", Role::Accent)).or(found);
    sign.map_or(blank(1).into(), |(sign, role)| cx.theme().line(role, sign))
}

/// The operator and the name of the top-level form that holds a step.
fn form_line(cx: &Context, step: StepKey, width: usize) -> Styled {
    let Some(form) = cx.session.form_around(step) else { return Styled::default() };
    let words = (0..2).filter_map(|index| Some(form.part(&[index])?.text_within(width / 3)));
    let name = cx.theme().line(Role::Strong, words.collect::<Vec<_>>().join(" "));
    spread(name, cx.step_and_place(None, &cx.session.place_of(&form)), width)
}
