//! The tree of all steps. Only the rows in sight are ever made.

use std::collections::BTreeSet;

use ratatui::buffer::Buffer;

use super::outline::Outline;
use super::survey::sign_of;
use super::{Overlay, Stepper};
use crate::debugger::Position;
use crate::term::StepId;
use crate::tui::action::Action;
use crate::tui::geometry::inside;
use crate::tui::list::{Link, with_cursor};
use crate::tui::text::{Styled, blank, counted, join, put, spread};
use crate::tui::theme::Role;
use crate::tui::view::frame::Heading;

/// Indexes into the outline.
#[derive(Default)]
pub(super) struct Tree {
    cursor: usize,
    top: usize,
    folded: BTreeSet<usize>,
}

impl Tree {
    /// The row `count` rows down, or up if it is negative, or else the last on the way there.
    fn moved(&self, outline: &Outline, from: usize, count: isize) -> usize {
        let rows = std::iter::successors(Some(from), |index| match count > 0 {
            true => self.below(outline, *index),
            false => Some(self.in_sight(outline, index.checked_sub(1)?)),
        });
        rows.take(count.unsigned_abs() + 1).last().unwrap_or(from)
    }

    fn below(&self, outline: &Outline, index: usize) -> Option<usize> {
        let next = if self.folded.contains(&index) { outline.end(index) } else { index + 1 };
        Some(next).filter(|next| *next < outline.nodes.len())
    }

    /// The node, or the outermost fold that hides it.
    fn in_sight(&self, outline: &Outline, index: usize) -> usize {
        self.folded.range(..index).copied().find(|fold| outline.end(*fold) > index).unwrap_or(index)
    }

    fn rows<'a>(&'a self, outline: &'a Outline, height: usize) -> impl Iterator<Item = usize> + 'a {
        let highest = self.moved(outline, self.cursor, 1 - height as isize);
        let top = self.in_sight(outline, self.top).clamp(highest, self.cursor);
        std::iter::successors(Some(top), |index| self.below(outline, *index)).take(height)
    }
}

impl Stepper {
    pub(super) fn open_tree(&mut self) {
        if self.outline.nodes.is_empty() {
            return self.say("no expansion step is shown");
        }
        self.overlay = Some(Overlay::Tree(Tree::default()));
        self.centre_tree();
    }

    /// Puts the tree's cursor on the current step, if the tree is open.
    pub(super) fn centre_tree(&mut self) {
        let step = self.session.timeline().latest_step(self.moment.position.0);
        self.change_tree(|tree, outline, height| {
            let index = outline.index_of(step);
            tree.folded.retain(|fold| *fold >= index || outline.end(*fold) <= index);
            let last_top =
                tree.moved(outline, tree.in_sight(outline, outline.nodes.len() - 1), 1 - height as isize);
            (tree.cursor, tree.top) =
                (index, tree.moved(outline, index, -(height as isize) / 2).min(last_top));
        });
    }

    fn change_tree(&mut self, change: impl FnOnce(&mut Tree, &Outline, usize)) {
        if let Some(Overlay::Tree(_)) = self.overlay
            && let height = inside(self.overlay_frame()).height.into()
            && let Some(Overlay::Tree(tree)) = &mut self.overlay
        {
            change(tree, &self.outline, height);
            let top = tree.rows(&self.outline, height).next();
            tree.top = top.unwrap_or(0);
        }
    }

    pub(super) fn move_in_tree(&mut self, rows: isize) {
        self.change_tree(|tree, outline, _| tree.cursor = tree.moved(outline, tree.cursor, rows));
    }

    pub(super) fn click_in_tree(&mut self, row: usize) {
        let mut was_selected = false;
        self.change_tree(|tree, outline, height| {
            let index = tree.rows(outline, height).nth(row);
            was_selected = index == Some(tree.cursor);
            tree.cursor = index.unwrap_or(tree.cursor);
        });
        if was_selected {
            self.perform(Action::Select);
        }
    }

    pub(super) fn tree_takes(&mut self, action: Action) -> bool {
        let Some(Overlay::Tree(tree)) = &self.overlay else { return false };
        let (step, page) =
            (self.outline.nodes[tree.cursor].step, inside(self.overlay_frame()).height as isize - 1);
        match action {
            Action::Down => self.move_in_tree(1),
            Action::Up => self.move_in_tree(-1),
            Action::PageDown => self.move_in_tree(page),
            Action::PageUp => self.move_in_tree(-page),
            Action::First => self.change_tree(|tree, _, _| tree.cursor = 0),
            Action::Last => self.change_tree(|tree, outline, _| {
                tree.cursor = tree.in_sight(outline, outline.nodes.len() - 1)
            }),
            Action::Previous => self.change_tree(|tree, outline, _| {
                if outline.end(tree.cursor) == tree.cursor + 1 || !tree.folded.insert(tree.cursor) {
                    tree.cursor =
                        outline.nodes[tree.cursor].parent.map_or(tree.cursor, |parent| parent as usize);
                }
            }),
            Action::Next => self.change_tree(|tree, outline, _| {
                if !tree.folded.remove(&tree.cursor) {
                    tree.cursor = tree.moved(outline, tree.cursor, 1);
                }
            }),
            Action::Select => self.follow(Link::Step(step)),
            Action::Tree => self.overlay = None,
            Action::Search | Action::NextMatch | Action::PreviousMatch => self.act(action),
            Action::Predefined | Action::HideMacro => {
                self.overlay = None;
                match action {
                    Action::Predefined => self.act(action),
                    _ => self.toggle_macro(self.session.timeline().step(step).definition.clone().name()),
                }
                self.perform(Action::Tree);
            }
            _ => return false,
        }
        true
    }

    pub(super) fn draw_tree(&self, tree: &Tree, buffer: &mut Buffer) {
        let (theme, frame, nodes) = (self.theme(), self.overlay_frame(), &self.outline.nodes);
        let (area, width) = (inside(frame), usize::from(inside(frame).width) - 2);
        let rows: Vec<usize> = tree.rows(&self.outline, area.height.into()).collect();
        // Far down a chain, the indentation that the rows share is left out.
        let depths = || rows.iter().map(|index| nodes[*index].depth as usize);
        let deepest = depths().max().unwrap_or(0);
        let shared = depths().min().unwrap_or(0).min(deepest.saturating_sub(width / 6));
        let unit = if deepest - shared > width / 6 { 1 } else { 2 };
        for (row, index) in rows.iter().copied().enumerate() {
            let node = &nodes[index];
            let indent = ((node.depth as usize - shared) * unit).min(width / 3);
            let inner = self.outline.end(index) - index - 1;
            let fold = match tree.folded.contains(&index) {
                true => format!("▸ {inner} "),
                false => if inner > 0 { "▾ " } else { "· " }.to_owned(),
            };
            let lead = join([
                self.sign_of_step(node.step, node.depth),
                blank(indent).into(),
                theme.line(Role::Muted, fold),
            ]);
            let room = width.saturating_sub(lead.width());
            let text = if node.depth == 0 {
                self.form_line(node.step, room)
            } else {
                self.call_line(node.step, room)
            };
            put(buffer, area, row, &with_cursor(join([lead, text]), index == tree.cursor, theme));
        }
        let below = rows
            .last()
            .and_then(|last| tree.below(&self.outline, *last))
            .map_or(0, |next| nodes.len() - next);
        let detail = counted(self.session.numbering().shown().len(), "expansion step");
        let hidden = (rows.first().copied().unwrap_or(0), below);
        Heading { title: "Steps", detail: &detail, is_focused: true, hidden }.draw(theme, frame, buffer);
    }

    fn sign_of_step(&self, step: StepId, depth: u32) -> Styled {
        let found =
            self.survey.findings_at(Position(self.session.timeline().step(step).tick)).next().map(sign_of);
        let sign = (self.moment.step == Some(step)).then_some(("▶", Role::Accent)).or(found);
        sign.filter(|_| depth > 0).map_or(blank(1).into(), |(sign, role)| self.theme().line(role, sign))
    }

    /// The operator and the name of the top-level form that holds a step.
    fn form_line(&self, step: StepId, width: usize) -> Styled {
        let (theme, timeline) = (self.theme(), self.session.timeline());
        let root = timeline.form(timeline.forms_before(timeline.step(step).tick).saturating_sub(1));
        let Some(form) = root.map(|root| &root.form) else { return Styled::default() };
        let words = form.items().take(2).map(|item| theme.term(item, self.notation(), width / 3).to_string());
        let name = theme.line(Role::Strong, words.collect::<Vec<_>>().join(" "));
        spread(name, self.whereabouts(None, form.origin().pos()), width)
    }
}
