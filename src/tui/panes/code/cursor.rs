//! The code pane's structural cursor, and what it does: folding, and expansion by hand.

use super::{ByHand, CodePane, Fold};
use crate::debugger::Direction::{Backward, Forward};
use crate::debugger::{Direction, Form, Layout, Node};
use crate::tui::action::Action;
use crate::tui::context::Context;
use crate::tui::panes::Pane;
use crate::tui::view::code::CodeView;

/// Each opening of a `…` lays out four times as much, this many times at most.
const MOST_WIDENINGS: u32 = 3;

fn is_shown_call(form: &Form, cx: &Context) -> bool {
    cx.session.macro_called_by(form).is_some_and(|it| it.is_shown)
}

impl CodePane {
    fn cursor_node(&self, layout: &Layout) -> Node {
        self.cursor.as_ref().map_or(layout.focus, |path| layout.node_at(path))
    }

    /// The code under the cursor, then each form around it.
    pub(super) fn selected_forms(&self, cx: &Context) -> Vec<Form> {
        let Some(shown) = self.shown(cx) else { return Vec::new() };
        let mut path = self.cursor.as_ref().unwrap_or(&shown.focus).iter();
        let inwards = std::iter::successors(Some(shown.form.clone()), |form| form.part(&[*path.next()?]));
        inwards.collect::<Vec<_>>().into_iter().rev().collect()
    }

    pub(super) fn put_cursor(&mut self, view: &CodeView, node: Node) {
        self.top = Some(view.top_showing(node, self.top(view)));
        self.cursor = Some(view.layout.path_of(node));
    }

    /// Moves to the nearest node that is wanted. Returns whether there was one.
    pub(super) fn move_cursor(
        &mut self,
        direction: Direction,
        cx: &Context,
        is_wanted: impl Fn(&Layout, Node) -> bool,
    ) -> bool {
        let Some(view) = self.view(cx) else { return false };
        let (mut nodes, here) = (view.layout.nodes(), self.cursor_node(&view.layout));
        if direction == Backward {
            nodes.reverse();
        }
        let found =
            nodes.into_iter().skip_while(|it| *it != here).skip(1).find(|it| is_wanted(&view.layout, *it));
        self.put_cursor(&view, found.unwrap_or(here));
        found.is_some()
    }

    /// Stops on lists, and on whatever begins a line, so that every line can be reached.
    pub(super) fn move_by_form(&mut self, direction: Direction, cx: &Context) {
        let is_stop = |it: &Layout, node| {
            (it.has_parts(node) && !it.is_marked_atom(node)) || it.begins_a_line(node) || it.is_elided(node)
        };
        if !self.move_cursor(direction, cx, is_stop) && (direction == Forward || !self.reveal_outer_forms(cx))
        {
            self.slide(if direction == Forward { 1 } else { -1 }, cx);
        }
    }

    pub(super) fn move_by_call(&mut self, direction: Direction, cx: &mut Context) {
        if !self.move_cursor(direction, cx, |layout, node| is_shown_call(&layout.form(node), cx)) {
            let which = if direction == Forward { "later" } else { "earlier" };
            cx.say(format!("this form has no {which} macro call"));
        }
    }

    /// With the cursor on the outermost form that is drawn, draws those around it. Says whether it has.
    fn reveal_outer_forms(&mut self, cx: &Context) -> bool {
        let has_more =
            |it: CodeView| self.cursor_node(&it.layout) == Node::ROOT && it.layout.lacks_outer_forms();
        let reveals = self.widenings == 0 && self.view(cx).is_some_and(has_more);
        self.widenings += u32::from(reveals);
        if reveals {
            self.move_cursor(Forward, cx, |_, _| false);
        }
        reveals
    }

    pub(super) fn move_outwards(&mut self, cx: &Context) {
        self.reveal_outer_forms(cx);
        if let Some(view) = self.view(cx) {
            self.put_cursor(&view, view.layout.parent(self.cursor_node(&view.layout)).unwrap_or(Node::ROOT));
        }
    }

    pub(super) fn toggle_fold(&mut self, cx: &mut Context) {
        let Some(CodeView { layout, .. }) = self.view(cx) else { return };
        let here = self.cursor_node(&layout);
        let is_container = layout.has_parts(here) || layout.is_elided(here);
        let node = if is_container { here } else { layout.parent(here).unwrap_or(here) };
        let (path, form) = (layout.path_of(node), layout.form(node));
        let was_folded =
            self.folds.extract_if(.., |it| it.path == path && it.form.has_origin_of(&form)).count() > 0;
        if !layout.is_elided(node) {
            self.folds.push(Fold { path: path.clone(), form, made_at: cx.moment.position });
        } else if !was_folded && self.widenings == MOST_WIDENINGS {
            cx.say("no more of this form fits; :write FILE saves all of it");
        } else if !was_folded {
            self.widenings += 1;
        }
        self.cursor = Some(path);
        self.move_cursor(Forward, cx, |_, _| false);
    }

    /// The call that `x` means: the one under the cursor, or the first inside it, or the nearest around it.
    fn call_near_cursor(&self, layout: &Layout, cx: &Context) -> Node {
        let here = self.cursor_node(layout);
        let here = layout.parent(here).filter(|_| layout.is_operator(here)).unwrap_or(here);
        if self.cursor.is_some() && cx.session.macro_called_by(&layout.form(here)).is_some() {
            return here;
        }
        let inside = layout.nodes().into_iter().filter(|node| layout.contains(here, *node));
        let around = std::iter::successors(Some(here), |node| layout.parent(*node));
        inside.chain(around).find(|node| is_shown_call(&layout.form(*node), cx)).unwrap_or(here)
    }

    pub(super) fn expand_by_hand(&mut self, cx: &mut Context) {
        let Some(view) = self.view(cx) else { return };
        let path = view.layout.path_of(self.call_near_cursor(&view.layout, cx));
        self.cursor = Some(path.clone());
        let forms = self.selected_forms(cx);
        let Some((call, around)) = forms.split_first() else { return };
        match cx.session.expand_call(call, around) {
            Ok(expanded) => {
                let undo = cx.key(Action::Collapse);
                let caveat = expanded.caveat.map(|caveat| format!("; {caveat}")).unwrap_or_default();
                cx.say(format!("expanded {} by hand ({undo} collapses){caveat}", expanded.name));
                self.by_hand.push(ByHand { path, call: call.clone(), result: expanded.result });
                self.top = None;
            }
            Err(why) => cx.complain(why),
        }
    }

    /// Undoes the innermost expansion around the cursor, or else the latest, with all made inside it.
    pub(super) fn collapse_by_hand(&mut self, cx: &mut Context) {
        let (steps, cursor) = (&mut self.by_hand, self.cursor.clone().unwrap_or_default());
        let around = steps.iter().rposition(|step| cursor.starts_with(&step.path));
        let Some(index) = around.or(steps.len().checked_sub(1)) else {
            return cx.say("nothing here was expanded by hand");
        };
        let path = steps[index].path.clone();
        steps.extract_if(index.., |step| step.path.starts_with(&path)).for_each(drop);
        (self.cursor, self.top) = (Some(path), None);
    }
}
