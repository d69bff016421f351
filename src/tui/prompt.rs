//! The line that the user types on: editing, history and fuzzy completion.

use std::path::PathBuf;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher};
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

use super::keymap::Key;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Command,
    Search,
}

/// Something that the last word could become.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) word: String,
    pub(super) help: String,
    pub(super) keys: String,
}

impl Candidate {
    pub(super) fn new(word: impl Into<String>, help: impl Into<String>) -> Candidate {
        Candidate { word: word.into(), help: help.into(), keys: String::new() }
    }
}

impl AsRef<str> for Candidate {
    fn as_ref(&self) -> &str {
        &self.word
    }
}

/// The candidates that match `word`, best first, and in their own order where that is a tie.
pub(super) fn rank(word: &str, candidates: Vec<Candidate>) -> Vec<Candidate> {
    let pattern = Pattern::new(word, CaseMatching::Ignore, Normalization::Smart, AtomKind::Fuzzy);
    let mut found = pattern.match_list(candidates, &mut Matcher::new(Config::DEFAULT));
    found.sort_by_key(|(candidate, _)| (candidate.word != word, !candidate.word.starts_with(word)));
    found.into_iter().map(|(candidate, _)| candidate).collect()
}

/// What could follow `stem`.
#[derive(Default)]
pub(super) struct Completions {
    pub(super) stem: String,
    pub(super) candidates: Vec<Candidate>,
}

#[derive(Default)]
pub(super) struct CommandLine {
    /// Present while the user types.
    pub(super) prompt: Option<Prompt>,
    commands: Vec<String>,
    pub(super) searches: Vec<String>,
    /// The file that `:write` has asked leave to overwrite.
    pub(super) overwriting: Option<PathBuf>,
}

impl CommandLine {
    pub(super) fn history(&mut self, purpose: Purpose) -> &mut Vec<String> {
        if purpose == Purpose::Command { &mut self.commands } else { &mut self.searches }
    }
}

pub(super) struct Prompt {
    pub(super) purpose: Purpose,
    pub(super) input: Input,
    pub(super) completions: Completions,
    /// The candidate that Tab has put on the line.
    pub(super) chosen: Option<usize>,
    /// How many entries back in the history the line is, and what was typed before going there.
    recalled: Option<(usize, String)>,
}

impl Prompt {
    pub(super) fn new(purpose: Purpose, text: &str) -> Prompt {
        Prompt {
            purpose,
            input: text.into(),
            completions: Completions::default(),
            chosen: None,
            recalled: None,
        }
    }

    /// Returns whether the completions are out of date. Up and Down move through the candidates
    /// once Tab has chosen one, and else through the history.
    pub(super) fn press(&mut self, key: Key, history: &[String]) -> bool {
        match (key.code, self.chosen) {
            (KeyCode::Tab, _) => return self.choose(!key.modifiers.contains(KeyModifiers::SHIFT)),
            (KeyCode::Down | KeyCode::Up, Some(_)) => return self.choose(key.code == KeyCode::Down),
            (KeyCode::Down, None) if self.recalled.is_none() => return self.choose(true),
            (KeyCode::Down | KeyCode::Up, None) => self.recall(history, key.code == KeyCode::Up),
            _ => {
                self.input.handle_event(&Event::Key(KeyEvent::new(key.code, key.modifiers)));
                self.recalled = None;
            }
        }
        self.chosen = None;
        true
    }

    fn choose(&mut self, is_forward: bool) -> bool {
        let Completions { stem, candidates } = &self.completions;
        let Some(last) = candidates.len().checked_sub(1) else { return false };
        let index = match (self.chosen, is_forward) {
            (Some(index), true) if index < last => index + 1,
            (_, true) => 0,
            (index, false) => index.and_then(|index| index.checked_sub(1)).unwrap_or(last),
        };
        self.input = format!("{stem}{}", candidates[index].word).into();
        // A sole candidate is taken for good, so that the next Tab completes what comes after it.
        self.chosen = (last > 0).then_some(index);
        last == 0
    }

    fn recall(&mut self, history: &[String], is_older: bool) {
        let (back, typed) = self.recalled.take().unwrap_or_else(|| (0, self.input.value().to_owned()));
        let back = if is_older { (back + 1).min(history.len()) } else { back.saturating_sub(1) };
        self.input = history.get(history.len() - back).unwrap_or(&typed).as_str().into();
        self.recalled = (back > 0).then_some((back, typed));
    }
}
