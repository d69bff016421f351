//! The stepper in a pseudo-terminal of 200 by 50.

use std::io::{Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, PtySize, native_pty_system};

const ROWS: u16 = 50;
const COLUMNS: u16 = 200;

/// The header's `step N/M`.
#[derive(Clone, Copy)]
pub struct Count {
    pub number: u64,
    pub total: u64,
    pub is_open: bool,
}

pub struct Stepper {
    /// From starting the process until it had drawn.
    pub first_screen: Duration,
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    display: Box<dyn Read + Send>,
    parser: vt100::Parser,
}

impl Stepper {
    pub fn open(folder: &Path, name: &str) -> Stepper {
        let pty =
            native_pty_system().openpty(PtySize { rows: ROWS, cols: COLUMNS, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_macrowalk"));
        command.arg(name);
        command.cwd(folder);
        command.env("XDG_CONFIG_HOME", folder);
        let start = Instant::now();
        let mut stepper = Stepper {
            first_screen: Duration::ZERO,
            child: pty.slave.spawn_command(command).unwrap(),
            keyboard: pty.master.take_writer().unwrap(),
            display: pty.master.try_clone_reader().unwrap(),
            parser: vt100::Parser::new(ROWS.try_into().unwrap(), COLUMNS.try_into().unwrap(), 0),
        };
        stepper.until(|stepper| stepper.row(ROWS - 1).contains("quit"));
        stepper.first_screen = start.elapsed();
        stepper
    }

    fn row(&self, number: u16) -> String {
        self.parser.screen().contents_between(number, 0, number, COLUMNS)
    }

    fn until(&mut self, holds: impl Fn(&Stepper) -> bool) {
        let mut chunk = [0; 1 << 16];
        while !holds(self) {
            let length = self.display.read(&mut chunk).unwrap();
            assert!(length > 0, "the stepper has ended");
            self.parser.process(&chunk[..length]);
        }
    }

    fn read_count(&self) -> Option<Count> {
        let header = self.row(0).replace(',', "");
        let (number, total) = header.split_once("step ")?.1.split(' ').next()?.split_once('/')?;
        let (number, is_open) = (number.parse().ok()?, total.ends_with('+'));
        Some(Count { number, total: total.trim_end_matches('+').parse().ok()?, is_open })
    }

    pub fn count(&self) -> Count {
        self.read_count().expect("the header counts the steps")
    }

    /// The time from the keys until the header shows their effect. A frame is sent once it is complete.
    pub fn press(&mut self, keys: &str, has_arrived: impl Fn(Count) -> bool) -> Duration {
        let start = Instant::now();
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self.until(|stepper| stepper.read_count().is_some_and(&has_arrived));
        start.elapsed()
    }

    /// The same until the whole screen's text shows it.
    pub fn press_for(&mut self, keys: &str, has_arrived: impl Fn(&str) -> bool) -> Duration {
        let start = Instant::now();
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self.until(|stepper| has_arrived(&stepper.parser.screen().contents()));
        start.elapsed()
    }

    pub fn jump(&mut self, number: u64) -> Duration {
        let command = format!(":goto {number}");
        self.keyboard.write_all(command.as_bytes()).unwrap();
        self.until(|stepper| (ROWS - 2..ROWS).any(|row| stepper.row(row).contains(&command[1..])));
        self.press("\r", |count| count.number == number)
    }

    /// As Linux reports it.
    pub fn peak_memory(&self) -> String {
        crate::memory(self.child.process_id(), "VmHWM:")
    }
}

impl Drop for Stepper {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
