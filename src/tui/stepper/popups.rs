//! What actions mean while a popup is open.

use super::Stepper;
use super::actions::scroll;
use crate::debugger::Direction::{Backward, Forward};
use crate::tui::action::Action;
use crate::tui::geometry::inside;
use crate::tui::list::{Link, Scroll};
use crate::tui::popups::tree::TreePane;
use crate::tui::popups::{Popup, Topic};

impl Stepper {
    /// A popup has its own meaning for some actions. Most others close it and then go ahead.
    pub(super) fn popup_takes(&mut self, action: Action) -> bool {
        if self.popup.is_some() {
            self.arrange();
        }
        let Some(popup) = &mut self.popup else { return false };
        let room = inside(popup.frame(&self.cx));
        if scroll(popup.pane(), action, room, &self.cx) {
            return true;
        }
        let reply = popup.pane().perform(action, &mut self.cx);
        let is_taken = self.heed(None, reply) || self.list_takes(action) || self.tree_takes(action);
        if !is_taken && !matches!(action, Action::Suspend | Action::Quit) {
            self.popup = None;
        }
        is_taken || action == Action::Close
    }

    fn list_takes(&mut self, action: Action) -> bool {
        let Some(Popup::List(list)) = &mut self.popup else { return false };
        let (link, place) = list.selected(&self.cx).map_or((None, None), |row| (row.link, row.place));
        match (action, link, place, &list.content) {
            (
                Action::First | Action::Last,
                ..,
                Topic::Help | Topic::Findings | Topic::Macros | Topic::Uses(_),
            ) => {
                list.change(&self.cx, |scroll, rows, _| {
                    let row = if action == Action::First { 0 } else { rows.len() - 1 };
                    *scroll = Scroll { top: row, left: 0, cursor: Some(row) };
                });
            }
            (Action::Select, .., Topic::Fix(_, repairs)) => {
                let written = repairs.write();
                self.reload_after_fix(written);
            }
            (Action::Fix, Some(Link::Finding(index)), ..) => {
                self.follow(Link::Finding(index));
                self.act(action);
            }
            (Action::Zoom, ..) => self.act(action),
            (Action::HideMacro, Some(Link::Macro(name)), ..) => self.toggle_macro(&name),
            (Action::Definition, _, Some(place), _) => self.point_at(place),
            (Action::Copy, .., Topic::Answer(_, answer)) => {
                let value = answer.value.clone();
                self.copy_form(Some(value));
            }
            (Action::NextTurn, .., &Topic::Loop(number)) => self.visit_turn(number, Forward),
            (Action::PreviousTurn, .., &Topic::Loop(number)) => self.visit_turn(number, Backward),
            (.., topic) if action == Action::Select || action == topic.action() => self.popup = None,
            _ => return false,
        }
        true
    }

    fn tree_takes(&mut self, action: Action) -> bool {
        let Some(Popup::Tree(tree)) = &self.popup else { return false };
        match action {
            Action::Tree => self.popup = None,
            Action::Search | Action::NextMatch | Action::PreviousMatch => self.act(action),
            Action::Predefined | Action::HideMacro => {
                let name = self.cx.session.macro_of(tree.step(&self.cx)).name;
                self.popup = None;
                if action == Action::Predefined {
                    self.act(action)
                } else {
                    self.toggle_macro(&name)
                }
                self.perform(Action::Tree);
            }
            _ => return false,
        }
        true
    }

    pub(super) fn open_tree(&mut self) {
        if self.cx.session.tree().nodes.is_empty() {
            return self.cx.say("no expansion step is shown");
        }
        self.popup = Some(Popup::Tree(TreePane::new(&self.cx)));
    }
}
