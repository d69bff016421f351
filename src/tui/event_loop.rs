//! Connects the interface to the terminal, the editor and the file system.

use std::time::{Duration, Instant};

use anyhow::Result;
use crossterm::event;

use super::app::{App, Effect};
use super::editor::edit;
use super::terminal::Terminal;
use super::watcher::Watcher;

/// How often the screen is drawn while nothing but the recording moves on.
const PROGRESS: Duration = Duration::from_millis(80);

/// How often an idle stepper looks for saved files.
const IDLE: Duration = Duration::from_millis(50);

pub(super) fn run(app: &mut App, terminal: &mut Terminal) -> Result<()> {
    let mut watcher = Watcher::new().inspect_err(|error| app.complain(cannot_watch(error))).ok();
    let (mut is_stale, mut drawn) = (true, Instant::now());
    loop {
        if let Some(watcher) = &mut watcher {
            if let Err(error) = watcher.watch(app.files()) {
                app.complain(cannot_watch(&error));
            }
            if watcher.saw_a_save() {
                app.saw_a_save();
                is_stale = true;
            }
        }
        is_stale |= terminal.recover()?;
        if app.has_work() {
            let was_busy = app.is_busy();
            app.work();
            is_stale |= !app.has_work() || was_busy != app.is_busy() || drawn.elapsed() >= PROGRESS;
        }
        // Keys typed ahead are all taken before the next frame, unless that keeps the screen waiting.
        let is_overdue = drawn.elapsed() >= PROGRESS;
        if is_stale && (is_overdue || !event::poll(Duration::ZERO)?) {
            terminal.draw(|frame| app.draw(frame))?;
            (is_stale, drawn) = (false, Instant::now());
        }
        if event::poll(if app.has_work() { Duration::ZERO } else { IDLE })? {
            is_stale |= app.handle(event::read()?);
        }
        while let Some(effect) = app.next_effect() {
            is_stale = true;
            match effect {
                Effect::Quit => return Ok(terminal.draw(|frame| app.draw(frame))?),
                Effect::Suspend => terminal.suspend()?,
                Effect::Copy(text) => terminal.copy(&text)?,
                Effect::Edit(place) => {
                    if let Err(complaint) = terminal.lend(|| edit(&place))? {
                        app.complain(complaint);
                    }
                }
            }
        }
    }
}

fn cannot_watch(error: &notify::Error) -> String {
    format!("saved files will not reload by themselves: {error}")
}
