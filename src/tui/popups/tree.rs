//! The tree of all steps. Only the rows in sight are ever made.

use std::collections::BTreeSet;

use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use crate::debugger::{StepKey, StepTree};
use crate::tui::action::{Action, Hint};
use crate::tui::context::Context;
use crate::tui::findings::sign_of;
use crate::tui::geometry::inside;
use crate::tui::list::{Link, with_cursor};
use crate::tui::panes::{MOVE, Pane, Reply};
use crate::tui::text::{Styled, blank, counted, join, put, spread};
use crate::tui::theme::Role;
use crate::tui::view::frame::Heading;

/// Indexes into the session's tree, which is not empty.
#[derive(Default)]
pub(crate) struct TreePane {
    cursor: usize,
    top: usize,
    folded: BTreeSet<usize>,
}

fn height(cx: &Context) -> usize {
    inside(cx.geometry.body).height.into()
}

impl TreePane {
    pub(crate) fn step(&self, cx: &Context) -> StepKey {
        cx.session.tree().nodes[self.cursor].step
    }

    /// Puts the cursor on the current step.
    pub(crate) fn centre(&mut self, cx: &Context) {
        let (tree, height) = (cx.session.tree(), height(cx) as isize);
        let index = tree.index_of(cx.session.latest_step());
        self.folded.retain(|fold| *fold >= index || tree.end(*fold) <= index);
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

    fn below(&self, tree: &StepTree, index: usize) -> Option<usize> {
        let next = if self.folded.contains(&index) { tree.end(index) } else { index + 1 };
        Some(next).filter(|next| *next < tree.nodes.len())
    }

    /// The node, or the outermost fold that hides it.
    fn in_sight(&self, tree: &StepTree, index: usize) -> usize {
        self.folded.range(..index).copied().find(|fold| tree.end(*fold) > index).unwrap_or(index)
    }

    fn rows(&self, cx: &Context) -> Vec<usize> {
        let tree = cx.session.tree();
        let highest = self.moved(tree, self.cursor, 1 - height(cx) as isize);
        let top = self.in_sight(tree, self.top).clamp(highest, self.cursor);
        std::iter::successors(Some(top), |index| self.below(tree, *index)).take(height(cx)).collect()
    }
}

impl Pane for TreePane {
    fn perform(&mut self, action: Action, cx: &mut Context) -> Reply {
        let (tree, here) = (cx.session.tree(), self.cursor);
        self.cursor = match action {
            Action::Down => self.moved(tree, here, 1),
            Action::Up => self.moved(tree, here, -1),
            Action::First => 0,
            Action::Last => self.in_sight(tree, tree.nodes.len() - 1),
            Action::Previous if tree.end(here) > here + 1 && self.folded.insert(here) => here,
            Action::Previous => tree.nodes[here].parent.map_or(here, |parent| parent as usize),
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
        // Far down a chain, the indentation that the rows share is left out.
        let depths = || rows.iter().map(|index| tree.nodes[*index].depth as usize);
        let deepest = depths().max().unwrap_or(0);
        let shared = depths().min().unwrap_or(0).min(deepest.saturating_sub(width / 6));
        let unit = if deepest - shared > width / 6 { 1 } else { 2 };
        for (row, index) in rows.iter().copied().enumerate() {
            let (node, inner) = (&tree.nodes[index], tree.end(index) - index - 1);
            let indent = ((node.depth as usize - shared) * unit).min(width / 3);
            let fold = match self.folded.contains(&index) {
                true => format!("▸ {inner} "),
                false => if inner > 0 { "▾ " } else { "· " }.to_owned(),
            };
            let sign = if node.depth == 0 { blank(1).into() } else { sign_of_step(cx, node.step) };
            let lead = join([sign, blank(indent).into(), theme.line(Role::Muted, fold)]);
            let room = width.saturating_sub(lead.width());
            let text =
                if node.depth == 0 { form_line(cx, node.step, room) } else { cx.call_line(node.step, room) };
            put(buffer, area, row, &with_cursor(join([lead, text]), index == self.cursor, theme));
        }
        let below =
            rows.last().and_then(|last| self.below(tree, *last)).map_or(0, |next| tree.nodes.len() - next);
        let detail = counted(cx.session.count().expansions, "expansion step");
        Heading { title: "Steps", detail, hidden: (rows.first().copied().unwrap_or(0), below) }
    }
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
