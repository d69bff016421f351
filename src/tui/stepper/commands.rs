//! What a line typed after `:` does.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Stepper;
use super::actions::TEXT_WIDTH;
use crate::debugger::{Answer, Motion, Session};
use crate::tui::action::{Action, COMMANDS, Command, Verb};
use crate::tui::geometry::PaneId;
use crate::tui::panes::Panes;
use crate::tui::popups::Topic;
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
                self.line.searches.push(rest.to_owned());
                self.perform(Action::NextMatch);
            }
            _ => {
                match self.completions(Purpose::Command, text).candidates.first().filter(|_| rest.is_empty())
                {
                    Some(best) => self.command(&best.word),
                    None => self.cx.complain(format!("there is no command `{word}`")),
                }
            }
        }
    }

    fn obey(&mut self, verb: Verb, operand: &str) {
        self.popup = None;
        if let Err(why) = self.try_to(verb, operand) {
            self.cx.complain(why);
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
                let breakpoint = self.cx.session.add_breakpoint(operand)?;
                self.cx.say(format!("breakpoint set on {breakpoint}"));
            }
            Verb::Delete => self.delete_breakpoints(operand)?,
            Verb::Eval => {
                self.pending.evaluation =
                    Some((operand.to_owned(), self.cx.session.evaluate(operand, self.panes.frame())?));
                self.hurry(Stepper::is_busy);
            }
            Verb::Run => {
                self.cx.session.run(Some(operand).filter(|it| !it.is_empty()))?;
                self.cx.focus = PaneId::Code;
                self.start_afresh();
            }
            Verb::Test => self.run_test(operand, false),
            Verb::Watch => {
                let value = self.cx.session.evaluate(operand, self.panes.frame())?.finish_briefly();
                let watches = &mut self.panes.environment.content.watches;
                watches.retain(|watch| watch.0 != operand);
                watches.push((operand.to_owned(), value.map(|answer| answer.value)));
            }
            Verb::Unwatch => {
                let watches = &mut self.panes.environment.content.watches;
                let removed =
                    watches.extract_if(.., |watch| operand.is_empty() || watch.0 == operand).count();
                self.cx.say(if removed == 0 { "there is no such watch" } else { "no longer watched" });
            }
            Verb::Macro => self.open(Topic::Uses(self.macro_called(operand)?)),
            Verb::Hide | Verb::Show => self.show_macro(&self.macro_called(operand)?, verb == Verb::Show),
            Verb::Theme => self.cx.settings.use_theme(operand)?,
            Verb::Write => self.write_program(&typed_file(operand)?, false),
            Verb::Open => {
                let mut request = self.cx.session.request().for_file(typed_file(operand)?);
                (request.expression, request.tests, request.dialect) = (None, None, None);
                self.cx.session = Session::open(&request).map_err(|error| error.to_string())?;
                (self.broken, self.panes) = (None, Panes::default());
                self.start_afresh();
            }
        }
        Ok(())
    }

    fn macro_called(&self, name: &str) -> Result<String, String> {
        self.cx.session.macro_meant_by(name).ok_or_else(|| format!("there is no macro `{name}`"))
    }

    fn delete_breakpoints(&mut self, word: &str) -> Result<(), String> {
        let targets = match word {
            "" => self.cx.session.breakpoints().iter().map(|breakpoint| breakpoint.target.clone()).collect(),
            _ => vec![self.cx.session.target(word)],
        };
        match targets.iter().filter(|target| self.cx.session.remove_breakpoint(target)).count() {
            0 => return Err("there is no such breakpoint".into()),
            count => self.cx.say(format!("removed {}", counted(count, "breakpoint"))),
        }
        Ok(())
    }

    /// On the status line if it fits there.
    pub(super) fn show_answer(&mut self, text: String, answer: Result<Answer, String>) {
        let answer = match answer {
            Ok(answer) => answer,
            Err(why) => return self.cx.complain(why),
        };
        let width = usize::from(self.size.width);
        let line = format!("{text} ⇒ {}", answer.value.text_within(2 * width));
        if answer.output.is_empty() && line.chars().count() + 2 < width {
            self.cx.say(line);
        } else {
            self.open(Topic::Answer(text, answer));
        }
    }

    pub(super) fn write_program(&mut self, path: &Path, may_overwrite: bool) {
        let text = self.cx.session.program_text(TEXT_WIDTH);
        let file = if may_overwrite { File::create(path) } else { File::create_new(path) };
        match file.and_then(|mut file| file.write_all(text.as_bytes())) {
            Ok(()) => {
                self.cx.say(format!("wrote {} to {}", counted(text.lines().count(), "line"), path.display()))
            }
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists && !path.is_dir() => {
                self.line.overwriting = Some(path.to_owned());
            }
            Err(error) => self.cx.complain(format!("cannot write {}: {error}", path.display())),
        }
    }
}
