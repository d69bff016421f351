//! Takes the terminal over, and gives it back however the process ends or pauses.

use std::io::{self, BufWriter, Stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{DisableMouseCapture, EnableMouseCapture};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

/// Whether there is anything to give back. A panic and a signal may both try.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Set by a SIGTSTP from outside, which is obeyed between two frames.
static IS_ASKED_TO_STOP: AtomicBool = AtomicBool::new(false);

/// Holds a whole frame, so that the terminal never shows half of one.
const FRAME_BYTES: usize = 1 << 17;

pub(super) struct Terminal {
    screen: ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>,
    uses_mouse: bool,
    /// Set when the process goes on after it was stopped.
    was_stopped: Arc<AtomicBool>,
}

impl Terminal {
    pub(super) fn take(uses_mouse: bool) -> io::Result<Terminal> {
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            report_panic(panic);
        }));
        let was_stopped = Arc::default();
        #[cfg(unix)]
        give_back_on_signals()?;
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGCONT, Arc::clone(&was_stopped))?;
        let backend = CrosstermBackend::new(BufWriter::with_capacity(FRAME_BYTES, io::stdout()));
        let terminal = Terminal { screen: ratatui::Terminal::new(backend)?, uses_mouse, was_stopped };
        terminal.enter()?;
        Ok(terminal)
    }

    fn enter(&self) -> io::Result<()> {
        enable_raw_mode()?;
        IS_TAKEN.store(true, Ordering::SeqCst);
        execute!(io::stdout(), EnterAlternateScreen)?;
        if self.uses_mouse {
            execute!(io::stdout(), EnableMouseCapture)?;
        }
        Ok(())
    }

    pub(super) fn size(&self) -> io::Result<ratatui::layout::Size> {
        self.screen.size()
    }

    /// Stops if a signal has asked for that, and takes the terminal again if a shell has had it in the
    /// meantime. Says whether the screen must be drawn anew.
    pub(super) fn recover(&mut self) -> io::Result<bool> {
        if IS_ASKED_TO_STOP.swap(false, Ordering::SeqCst) {
            return self.suspend().map(|()| true);
        }
        let was_stopped = self.was_stopped.load(Ordering::SeqCst);
        if was_stopped {
            self.lend(|| ())?;
        }
        Ok(was_stopped)
    }

    pub(super) fn draw(&mut self, render: impl FnOnce(&mut Frame<'_>)) -> io::Result<()> {
        self.screen.draw(render).map(drop)
    }

    /// Leaves the terminal to `task` for as long as that takes.
    pub(super) fn lend<T>(&mut self, task: impl FnOnce() -> T) -> io::Result<T> {
        give_back();
        let result = task();
        self.was_stopped.store(false, Ordering::SeqCst);
        self.enter()?;
        // Resizing clears the screen and forgets what was drawn on it.
        self.screen.resize(self.screen.size()?.into())?;
        Ok(result)
    }

    /// Returns when the shell resumes the process.
    pub(super) fn suspend(&mut self) -> io::Result<()> {
        #[cfg(unix)]
        self.lend(stop)??;
        Ok(())
    }

    pub(super) fn copy(&self, text: &str) -> io::Result<()> {
        execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        give_back();
    }
}

/// The terminal may be gone by now, and then there is nobody to tell of a failure.
fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(io::stdout(), DisableMouseCapture, LeaveAlternateScreen, cursor::Show);
        let _ = disable_raw_mode();
    }
}

/// SIGTSTP is caught, so it cannot do this. SIGSTOP would stop the process even where no shell is there
/// to resume it; SIGTTIN, like SIGTSTP, is then ignored.
#[cfg(unix)]
fn stop() -> io::Result<()> {
    signal_hook::low_level::raise(signal_hook::consts::SIGTTIN)
}

/// A thread of its own answers at once, whatever the stepper is doing.
#[cfg(unix)]
fn give_back_on_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};

    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP])?;
    std::thread::spawn(move || {
        for signal in signals.forever() {
            match (signal, IS_TAKEN.load(Ordering::SeqCst)) {
                (SIGTSTP, true) => IS_ASKED_TO_STOP.store(true, Ordering::SeqCst),
                // An editor has the terminal. The stepper stops along with it, but does not end with it.
                (SIGTSTP, false) => drop(stop()),
                (SIGINT | SIGQUIT, false) => {}
                _ => {
                    let _no_more_drawing = io::stdout().lock();
                    give_back();
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                }
            }
        }
    });
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    const IS_CHILD: &str = "MACROWALK_TEST_PANIC";

    /// Runs itself again in a pseudo-terminal, and panics there.
    #[test]
    fn a_panic_is_reported_on_the_restored_terminal() {
        if std::env::var_os(IS_CHILD).is_some() {
            std::mem::forget(super::Terminal::take(true).unwrap());
            panic!("on purpose");
        }
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["--nocapture", "a_panic_is_reported_on_the_restored_terminal"]);
        command.env(IS_CHILD, "1");
        command.env("RUST_BACKTRACE", "0");
        let mut child = pty.slave.spawn_command(command).unwrap();
        drop(pty.slave);
        let mut sent = Vec::new();
        let _ = pty.master.try_clone_reader().unwrap().read_to_end(&mut sent);
        assert!(!child.wait().unwrap().success());
        // A carriage return shows that the terminal is no longer raw.
        let sent = String::from_utf8_lossy(&sent);
        assert!(
            sent.split_once("\x1b[?1049l").is_some_and(|(_, after)| after.contains("on purpose\r\n")),
            "{sent}"
        );
    }
}
