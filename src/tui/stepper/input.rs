//! Keys: who gets each one, and which wait for a motion under way.

use std::collections::VecDeque;

use crossterm::event::{KeyCode, KeyModifiers};

use super::Stepper;
use crate::debugger::{Direction, Evaluation, Motion};
use crate::tui::action::Action;
use crate::tui::app::Effect;
use crate::tui::keymap::Key;
use crate::tui::prompt::{Prompt, Purpose};

/// A key that comes after this many slices of a motion was not typed ahead: it is meant to stop it.
const PATIENCE: u32 = 1000;

/// What the user has asked for and is still waiting for, apart from a motion.
#[derive(Default)]
pub(super) struct Pending {
    pub(super) evaluation: Option<(String, Evaluation)>,
    /// An action that waits until the whole expansion is known.
    pub(super) action: Option<Action>,
    /// Keys that wait for the work under way.
    keys: VecDeque<Key>,
    /// How many slices that work has taken.
    pub(super) slices: u32,
}

impl Stepper {
    /// While the stepper is busy, a key that depends on the step waits its turn, and so does every
    /// key after it. Those that stop the work never wait.
    pub(crate) fn press(&mut self, key: Key) {
        // Esc and a key that arrive together are reported as that key with Alt.
        if key.modifiers == KeyModifiers::ALT
            && self.cx.settings.keymap.action(key).is_none()
            && !self.edits_with_alt(key)
        {
            self.press(Key::new(KeyCode::Esc, KeyModifiers::NONE));
            return self.press(Key::new(key.code, KeyModifiers::NONE));
        }
        let action = self.cx.settings.keymap.action(key);
        let is_first = self.pending.keys.is_empty();
        match action {
            _ if !self.is_busy() || is_first && self.is_free_of_the_step(key) => self.take(key),
            Some(Action::Quit) if key.is_ctrl('c') || !self.may_be_text() => {
                self.effects.push_back(Effect::Quit)
            }
            _ if key.code == KeyCode::Esc || action == Some(Action::Close) && !self.may_be_text() => {
                self.interrupt()
            }
            _ => {
                self.pending.keys.push_back(key);
                if self.pending.slices > PATIENCE && self.cx.session.is_moving() {
                    self.interrupt();
                }
            }
        }
    }

    fn edits_with_alt(&self, key: Key) -> bool {
        self.line.prompt.is_some() && matches!(key.code, KeyCode::Char('b' | 'f' | 'd') | KeyCode::Backspace)
    }

    fn is_free_of_the_step(&self, key: Key) -> bool {
        use Action::*;
        match self.cx.settings.keymap.action(key) {
            _ if self.line.prompt.is_some() => key.code != KeyCode::Enter,
            Some(Close | Up | Down | PageUp | PageDown) => self.popup.is_some(),
            Some(action) => {
                matches!(action, Help | Command | Search | NextPane | PreviousPane | Zoom | Suspend)
            }
            None => true,
        }
    }

    /// Whether a prompt could be open by the time that the next key has its turn.
    fn may_be_text(&self) -> bool {
        let opens_prompt = |key: &Key| {
            matches!(self.cx.settings.keymap.action(*key), Some(Action::Command | Action::Search))
        };
        self.line.prompt.is_some() || self.pending.keys.iter().any(opens_prompt)
    }

    fn interrupt(&mut self) {
        match self.pending.evaluation.take() {
            Some(_) => self.cx.say("stopped"),
            None if self.pending.action.take().is_some() => self.cx.say("stopped"),
            None => self.cx.session.interrupt(),
        }
        self.pending.slices = 0;
        self.catch_up();
        self.take_typed_ahead();
    }

    pub(super) fn take_typed_ahead(&mut self) {
        while !self.is_busy()
            && let Some(key) = self.pending.keys.pop_front()
        {
            self.take(key);
        }
    }

    fn take(&mut self, key: Key) {
        self.cx.notice = None;
        if key.is_ctrl('c') && self.cx.settings.keymap.action(key) == Some(Action::Quit) {
            self.effects.push_back(Effect::Quit);
        } else if let Some(path) = self.line.overwriting.take() {
            match key.code {
                KeyCode::Char('y' | 'Y') => self.write_program(&path, true),
                _ => self.cx.say("nothing was written"),
            }
        } else if let Some(prompt) = self.line.prompt.take() {
            self.type_into(prompt, key);
        } else if let Some(action) = self.cx.settings.keymap.action(key) {
            self.perform(action);
        }
    }

    pub(super) fn open_prompt(&mut self, purpose: Purpose, text: &str) {
        let mut prompt = Prompt::new(purpose, text);
        prompt.completions = self.completions(purpose, text);
        self.line.prompt = Some(prompt);
    }

    fn type_into(&mut self, mut prompt: Prompt, key: Key) {
        match key.code {
            KeyCode::Esc => {}
            KeyCode::Backspace if prompt.input.value().is_empty() => {}
            KeyCode::Enter => {
                let text = prompt.input.value().trim().to_owned();
                if !text.is_empty() {
                    let history = self.line.history(prompt.purpose);
                    history.retain(|earlier| *earlier != text);
                    history.push(text.clone());
                }
                match prompt.purpose {
                    Purpose::Command => self.command(&text),
                    Purpose::Search => self.search(Direction::Forward),
                }
            }
            _ => {
                if prompt.press(key, self.line.history(prompt.purpose)) {
                    prompt.completions = self.completions(prompt.purpose, prompt.input.value());
                }
                self.line.prompt = Some(prompt);
            }
        }
    }

    pub(super) fn search(&mut self, direction: Direction) {
        match self.line.searches.last() {
            Some(text) => self.jump(Motion::Search(text.clone(), direction)),
            None => self.cx.say("nothing has been searched for yet"),
        }
    }
}
