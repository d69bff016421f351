//! Keys: their names, and the action that each one stands for.

use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::action::{ACTIONS, Action};

/// The name in a file, the code, and the label on screen.
const NAMED: &[(&str, KeyCode, &str)] = &[
    ("left", KeyCode::Left, "←"),
    ("right", KeyCode::Right, "→"),
    ("up", KeyCode::Up, "↑"),
    ("down", KeyCode::Down, "↓"),
    ("home", KeyCode::Home, "Home"),
    ("end", KeyCode::End, "End"),
    ("pageup", KeyCode::PageUp, "PgUp"),
    ("pagedown", KeyCode::PageDown, "PgDn"),
    ("space", KeyCode::Char(' '), "Space"),
    ("enter", KeyCode::Enter, "Enter"),
    ("tab", KeyCode::Tab, "Tab"),
    ("esc", KeyCode::Esc, "Esc"),
    ("backspace", KeyCode::Backspace, "Bksp"),
    ("delete", KeyCode::Delete, "Del"),
    ("insert", KeyCode::Insert, "Ins"),
];

const MODIFIERS: &[(&str, KeyModifiers, &str)] = &[
    ("ctrl-", KeyModifiers::CONTROL, "Ctrl-"),
    ("alt-", KeyModifiers::ALT, "Alt-"),
    ("shift-", KeyModifiers::SHIFT, "Shift-"),
];

/// A key press, with one spelling for what terminals report in several ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Key {
    pub(super) code: KeyCode,
    pub(super) modifiers: KeyModifiers,
}

impl Key {
    pub(super) fn new(code: KeyCode, modifiers: KeyModifiers) -> Key {
        let (code, modifiers) = match code {
            KeyCode::BackTab => (KeyCode::Tab, modifiers | KeyModifiers::SHIFT),
            // A terminal sends the same for Ctrl with a letter of either case.
            KeyCode::Char(letter @ 'A'..='Z') if modifiers.contains(KeyModifiers::CONTROL) => {
                return Key::new(KeyCode::Char(letter.to_ascii_lowercase()), modifiers - KeyModifiers::SHIFT);
            }
            // A line feed and a backspace character, as scripts and some terminals send them.
            KeyCode::Char('j') if modifiers == KeyModifiers::CONTROL => (KeyCode::Enter, KeyModifiers::NONE),
            KeyCode::Char('h') if modifiers == KeyModifiers::CONTROL => {
                (KeyCode::Backspace, KeyModifiers::NONE)
            }
            KeyCode::Char(letter) if modifiers.contains(KeyModifiers::SHIFT) => {
                (KeyCode::Char(letter.to_ascii_uppercase()), modifiers - KeyModifiers::SHIFT)
            }
            _ => (code, modifiers),
        };
        Key { code, modifiers }
    }

    pub(super) fn is_ctrl(self, letter: char) -> bool {
        self == Key::new(KeyCode::Char(letter), KeyModifiers::CONTROL)
    }
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Key {
        Key::new(event.code, event.modifiers)
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Key, String> {
        let (mut name, mut modifiers) = (text, KeyModifiers::NONE);
        while let Some((rest, modifier)) =
            MODIFIERS.iter().find_map(|(prefix, modifier, _)| Some((name.strip_prefix(prefix)?, *modifier)))
        {
            (name, modifiers) = (rest, modifiers | modifier);
        }
        let named = NAMED.iter().find(|(known, ..)| known.eq_ignore_ascii_case(name)).map(|key| key.1);
        let function_key = || name.strip_prefix('f')?.parse().ok().filter(|n| (1..=24).contains(n));
        let code = named.or_else(|| name.parse().ok().map(KeyCode::Char)).or(function_key().map(KeyCode::F));
        code.map(|code| Key::new(code, modifiers))
            .ok_or_else(|| format!("`{text}` is not a key; keys look like `x`, `ctrl-x`, `left` or `f5`"))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (.., label) in MODIFIERS.iter().filter(|modifier| self.modifiers.contains(modifier.1)) {
            out.write_str(label)?;
        }
        match (NAMED.iter().find(|key| key.1 == self.code), self.code) {
            (Some((.., label)), _) => out.write_str(label),
            (None, KeyCode::Char(letter)) if self.is_ctrl(letter) => {
                write!(out, "{}", letter.to_ascii_uppercase())
            }
            (None, code) => write!(out, "{code}"),
        }
    }
}

#[derive(Clone)]
pub(super) struct Keymap {
    bindings: Vec<(Key, Action)>,
}

impl Default for Keymap {
    fn default() -> Keymap {
        let bindings = ACTIONS.iter().flat_map(|entry| {
            entry.keys.split_whitespace().filter_map(|key| Some((key.parse().ok()?, entry.action)))
        });
        Keymap { bindings: bindings.collect() }
    }
}

impl Keymap {
    /// Gives the action these keys in place of its own, and takes them from any other action.
    pub(super) fn bind(&mut self, action: Action, keys: &[Key]) {
        self.bindings.retain(|(key, bound)| *bound != action && !keys.contains(key));
        self.bindings.extend(keys.iter().map(|key| (*key, action)));
    }

    /// Ctrl-C quits unless it has been given another meaning, so that there is always a way out.
    pub(super) fn action(&self, key: Key) -> Option<Action> {
        let bound = self.bindings.iter().find(|binding| binding.0 == key).map(|binding| binding.1);
        bound.or(key.is_ctrl('c').then_some(Action::Quit))
    }

    pub(super) fn keys(&self, action: Action) -> impl Iterator<Item = Key> {
        self.bindings.iter().filter(move |binding| binding.1 == action).map(|binding| binding.0)
    }

    /// How to ask for the action: its first key, or its name at the prompt.
    pub(super) fn label(&self, action: Action) -> String {
        let name = ACTIONS.iter().find(|entry| entry.action == action).map_or("", |entry| entry.name);
        self.keys(action).next().map_or_else(|| format!(":{name}"), |key| key.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_key_reads_and_has_one_action() {
        let keymap = Keymap::default();
        for entry in ACTIONS {
            for key in entry.keys.split_whitespace() {
                assert_eq!(keymap.action(key.parse().unwrap()), Some(entry.action), "{key}");
            }
        }
    }

    #[test]
    fn a_letter_after_ctrl_may_be_a_capital() {
        assert!("ctrl-X".parse::<Key>().unwrap().is_ctrl('x'));
    }

    #[test]
    fn names_become_labels() {
        let label = |name: &str| name.parse::<Key>().map(|key| key.to_string()).ok();
        for (name, expected) in
            [("-", "-"), ("f", "f"), ("f5", "F5"), ("shift-g", "G"), ("ctrl-alt-up", "Ctrl-Alt-↑")]
        {
            assert_eq!(label(name).as_deref(), Some(expected));
        }
        assert_eq!([label(""), label("ctrl-"), label("f99"), label("rigth")], [None, None, None, None]);
    }
}
