//! The stepper in a terminal. `app` and all below it are a state machine that takes events and draws
//! into a buffer; only `event_loop` and what it calls touch the terminal.

mod action;
mod app;
mod context;
mod editor;
mod event_loop;
mod findings;
mod geometry;
mod keymap;
mod list;
mod panes;
mod picker;
mod popups;
mod prompt;
mod settings;
mod share;
mod stepper;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod theme;
mod view;
mod watcher;

use anyhow::{Context as _, Result};
use clap::error::ErrorKind;

use crate::debugger::{Request, Session, inert};
use app::App;
use settings::Settings;
use terminal::Terminal;
use theme::Colours;

pub(crate) struct Launch {
    /// `None` opens the picker of samples.
    pub(crate) request: Option<Request>,
    pub(crate) line: Option<usize>,
    pub(crate) theme: Option<String>,
    pub(crate) color: bool,
}

pub(crate) fn run(launch: Launch) -> Result<()> {
    let usage = |why: String| clap::Error::raw(ErrorKind::InvalidValue, format!("{}\n", inert(&why)));
    if std::env::var_os("TERM").is_some_and(|name| name == "dumb") {
        let why = "the stepper needs a terminal that can move its cursor, and TERM is dumb; `macrowalk trace FILE` prints the steps instead";
        return Err(usage(why.into()).into());
    }
    let (mut settings, mut mistake) = Settings::load(Settings::folder(), colours(launch.color));
    if let Some(name) = &launch.theme {
        settings.check_theme(name).map_err(usage)?;
        mistake = settings.use_theme(name).err().or(mistake);
    }
    // `--color always` overrides NO_COLOR, which crossterm would heed by itself.
    crossterm::style::force_color_output(true);
    let session = launch.request.as_ref().map(Session::open).transpose()?;
    let mut terminal = Terminal::take(settings.uses_mouse).context("cannot use the terminal")?;
    let mut app = App::new(session, launch.line, settings, terminal.size()?);
    if let Some(mistake) = mistake {
        app.complain(mistake);
    }
    let result = event_loop::run(&mut app, &mut terminal);
    // The process is about to end, and freeing a large recording would only keep the user waiting.
    std::mem::forget(app);
    result
}

fn colours(is_wanted: bool) -> Colours {
    match std::env::var("COLORTERM").as_deref() {
        _ if !is_wanted => Colours::None,
        Ok("truecolor" | "24bit") => Colours::True,
        _ => Colours::Indexed,
    }
}
