//! What the palette offers for the line typed so far.

use std::fs;
use std::path::Path;

use super::Stepper;
use super::commands::{command_named, typed_path};
use crate::debugger::{Language, Range};
use crate::tui::action::{ACTIONS, COMMANDS, Verb};
use crate::tui::context::place_name;
use crate::tui::prompt::{Candidate, Completions, Prompt, Purpose, rank};

/// The most entries of one folder, and the most functions, that are offered.
const MOST: usize = 2000;

impl Stepper {
    pub(super) fn completions(&self, purpose: Purpose, text: &str) -> Completions {
        let (stem, candidates) = match (purpose, text.split_once(' ')) {
            (Purpose::Search, _) => return Completions::default(),
            (Purpose::Command, None) => (0, self.everything(text)),
            (Purpose::Command, Some((word, rest))) => {
                let start = text.len() - rest.trim_start().len();
                match command_named(word).map(|command| command.verb) {
                    Some(Verb::Open | Verb::Write) => {
                        let folder =
                            &text[start..text.rfind('/').map_or(start, |slash| slash + 1).max(start)];
                        (start + folder.len(), entries(&typed_path(folder)))
                    }
                    Some(verb) if !text[start..].contains(' ') || verb == Verb::Unwatch => {
                        (start, self.operands(verb))
                    }
                    _ => return Completions::default(),
                }
            }
        };
        Completions { stem: text[..stem].to_owned(), candidates: rank(&text[stem..], candidates) }
    }

    /// The operands of a command that has just been named, to show after the cursor.
    pub(super) fn operands_wanted(&self, prompt: &Prompt) -> &'static str {
        let word = prompt.input.value().strip_suffix(' ').filter(|_| prompt.purpose == Purpose::Command);
        word.and_then(command_named).map_or("", |command| command.operands)
    }

    /// Commands, actions, macros, and the programs beside this one.
    fn everything(&self, word: &str) -> Vec<Candidate> {
        let commands = COMMANDS
            .iter()
            .map(|it| Candidate { keys: it.operands.into(), ..Candidate::new(it.name, it.help) });
        let actions =
            ACTIONS.iter().filter(|it| COMMANDS.iter().all(|command| command.name != it.name)).map(|it| {
                let key = self.cx.settings.keymap.keys(it.action).next();
                Candidate {
                    keys: key.map(|key| key.to_string()).unwrap_or_default(),
                    ..Candidate::new(it.name, it.help)
                }
            });
        let macros = self
            .operands(Verb::Macro)
            .into_iter()
            .map(|it| Candidate { word: format!("macro {}", it.word), ..it });
        let folder = self.cx.session.request().path().and_then(Path::parent).unwrap_or(Path::new(""));
        // A long path to the folder would match nearly any word.
        let files = rank(word, entries(folder)).into_iter().map(|entry| folder.join(entry.word));
        let programs = files.filter(|path| Language::by_extension(path).is_some());
        let programs = programs.map(|path| Candidate::new(format!("open {}", path.display()), ""));
        commands.chain(actions).chain(macros).chain(programs).collect()
    }

    fn operands(&self, verb: Verb) -> Vec<Candidate> {
        let session = &self.cx.session;
        let placed = |(name, place): (String, Option<Range>)| Candidate::new(name, place_name(&place));
        let macros = || session.macros().into_iter().map(|it| placed((it.name, it.place)));
        let plain = |word: String| Candidate::new(word, "");
        match verb {
            Verb::Macro | Verb::Hide | Verb::Show => macros().collect(),
            Verb::Break => session.functions().take(MOST).map(placed).chain(macros()).collect(),
            Verb::Delete => session.breakpoints().iter().map(|it| plain(it.target.to_string())).collect(),
            Verb::Unwatch => {
                self.panes.environment.content.watches.iter().map(|it| plain(it.0.clone())).collect()
            }
            Verb::Test => session.test_names().into_iter().map(plain).collect(),
            Verb::Theme => self.cx.settings.theme_names().into_iter().map(plain).collect(),
            _ => Vec::new(),
        }
    }
}

/// The names in a folder, sorted. Those of folders end in `/`.
fn entries(folder: &Path) -> Vec<Candidate> {
    let listed = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten().take(MOST);
    let mut names: Vec<String> = listed
        .filter_map(|entry| {
            let name = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
            Some(if entry.file_type().ok()?.is_dir() { name + "/" } else { name })
        })
        .collect();
    names.sort();
    names.into_iter().map(|name| Candidate::new(name, "")).collect()
}
