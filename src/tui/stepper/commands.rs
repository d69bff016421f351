//! What a line typed after `:` does.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::actions::TEXT_WIDTH;
use super::sheets::Sheet;
use super::{Stepper, Watch};
use crate::debugger::{Answer, Evaluation, Motion, Session};
use crate::syntax::show_within;
use crate::term::Symbol;
use crate::tui::action::{Action, COMMANDS, Command, Verb};
use crate::tui::prompt::Purpose;
use crate::tui::text::counted;

/// The command with this name, or the first whose name starts so.
pub(super) fn command_named(word: &str) -> Option<&'static Command> {
    let begun = COMMANDS.iter().filter(|command| !word.is_empty() && command.name.starts_with(word));
    begun.min_by_key(|command| command.name != word)
}

/// The path, with a leading `~` for the home folder.
pub(super) fn typed_path(text: &str) -> PathBuf {
    let at_home = text.strip_prefix("~/").and_then(|rest| Some(dirs::home_dir()?.join(rest)));
    at_home.unwrap_or_else(|| text.into())
}

/// The same, unless it is a pipe or a device, which could keep the stepper waiting for ever.
fn typed_file(text: &str) -> Result<PathBuf, String> {
    let path = typed_path(text);
    match path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()) {
        true => Err(format!("{text} is a pipe or a device, not a file")),
        false => Ok(path),
    }
}

impl Stepper {
    /// A number alone is a step, and a form alone is evaluated. A word that is no name stands for
    /// its best completion.
    pub(super) fn command(&mut self, text: &str) {
        let (word, rest) =
            text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()));
        let is_exact = |command: &&Command| command.name == word || !rest.is_empty();
        match (Action::named(word).filter(|_| rest.is_empty()), command_named(word).filter(is_exact)) {
            _ if text.is_empty() => {}
            (Some(action), _) => self.perform(action),
            (_, Some(command)) if rest.is_empty() && !command.operands.starts_with('[') => {
                self.open_prompt(Purpose::Command, &format!("{} ", command.name));
            }
            (_, Some(command)) => self.obey(command.verb, rest),
            _ if text.parse::<u64>().is_ok() => self.obey(Verb::Goto, text),
            _ if text.starts_with('(') => self.obey(Verb::Eval, text),
            _ if word == "search" => {
                self.searches.push(rest.to_owned());
                self.perform(Action::NextMatch);
            }
            _ => {
                match self.completions(Purpose::Command, text).candidates.first().filter(|_| rest.is_empty())
                {
                    Some(best) => self.command(&best.word),
                    None => self.complain(format!("there is no command `{word}`")),
                }
            }
        }
    }

    fn obey(&mut self, verb: Verb, operand: &str) {
        self.overlay = None;
        if let Err(why) = self.try_to(verb, operand) {
            self.complain(why);
        }
    }

    fn try_to(&mut self, verb: Verb, operand: &str) -> Result<(), String> {
        let number = || {
            operand.replace([',', '_'], "").parse::<u64>().map_err(|_| format!("`{operand}` is not a number"))
        };
        match verb {
            Verb::Goto => self.jump(Motion::Number(number()?)),
            Verb::Line => self.jump(Motion::Line(number()?.try_into().unwrap_or(usize::MAX))),
            Verb::Break => {
                let breakpoint = self.session.add_breakpoint(operand)?;
                self.say(format!("breakpoint set on {breakpoint}"));
            }
            Verb::Delete => self.delete_breakpoints(operand)?,
            Verb::Eval => {
                self.evaluation =
                    Some((operand.to_owned(), self.session.evaluate(operand, self.frame_index())?));
                self.hurry(Stepper::is_busy);
            }
            Verb::Watch => {
                let value =
                    self.session.evaluate(operand, self.frame_index()).map(Evaluation::finish_briefly)?;
                self.watches.retain(|watch| watch.text != operand);
                self.watches
                    .push(Watch { text: operand.to_owned(), value: value.map(|answer| answer.value) });
            }
            Verb::Unwatch => {
                let removed =
                    self.watches.extract_if(.., |watch| operand.is_empty() || watch.text == operand).count();
                self.say(if removed == 0 { "there is no such watch" } else { "no longer watched" });
            }
            Verb::Macro => self.open(Sheet::Uses(self.macro_called(operand)?)),
            Verb::Hide | Verb::Show => {
                self.show_macro(&self.macro_called(operand)?.name(), verb == Verb::Show)
            }
            Verb::Theme => self.settings.use_theme(operand)?,
            Verb::Write => self.write_program(&typed_file(operand)?, false),
            Verb::Open => {
                let mut request = self.session.request().for_file(typed_file(operand)?);
                (request.expression, request.dialect) = (None, None);
                self.session = Session::open(&request).map_err(|error| error.to_string())?;
                (self.broken, self.watches, self.folds) = (None, Vec::new(), Vec::new());
                self.start_afresh(Default::default());
            }
        }
        Ok(())
    }

    /// In a dialect that folds case, the name may be typed in either.
    fn macro_called(&self, name: &str) -> Result<Symbol, String> {
        let known = |name: &str| {
            let predefined = || self.session.dialect().predefined_macros().into_iter().find(|it| *it == name);
            self.macro_named(name)
                .map(|definition| Symbol::new(definition.name()))
                .or_else(|| predefined().map(Symbol::new))
        };
        known(name)
            .or_else(|| known(&name.to_uppercase()))
            .ok_or_else(|| format!("there is no macro `{name}`"))
    }

    fn delete_breakpoints(&mut self, word: &str) -> Result<(), String> {
        let targets = match word {
            "" => self.session.breakpoints().iter().map(|breakpoint| breakpoint.target.clone()).collect(),
            _ => vec![self.session.target(word)],
        };
        match targets.iter().filter(|target| self.session.remove_breakpoint(target)).count() {
            0 => return Err("there is no such breakpoint".into()),
            count => self.say(format!("removed {}", counted(count, "breakpoint"))),
        }
        Ok(())
    }

    /// On the status line if it fits there.
    pub(super) fn show_answer(&mut self, text: String, answer: Result<Answer, String>) {
        let answer = match answer {
            Ok(answer) => answer,
            Err(why) => return self.complain(why),
        };
        let width = usize::from(self.size.width);
        let line = format!("{text} ⇒ {}", show_within(&answer.value, self.notation(), 2 * width));
        if answer.output.is_empty() && line.chars().count() + 2 < width {
            self.say(line);
        } else {
            self.open(Sheet::Answer(text, answer));
        }
    }

    pub(super) fn write_program(&mut self, path: &Path, may_overwrite: bool) {
        let text = self.session.program_text(TEXT_WIDTH);
        let file = if may_overwrite { File::create(path) } else { File::create_new(path) };
        match file.and_then(|mut file| file.write_all(text.as_bytes())) {
            Ok(()) => {
                self.say(format!("wrote {} to {}", counted(text.lines().count(), "line"), path.display()))
            }
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists && !path.is_dir() => {
                self.overwriting = Some(path.to_owned());
            }
            Err(error) => self.complain(format!("cannot write {}: {error}", path.display())),
        }
    }
}
