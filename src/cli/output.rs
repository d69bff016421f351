//! Standard output and standard error, for the commands that print.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use anyhow::Result;
use clap::ColorChoice;

use super::report;
use crate::debugger::{Finding, Kind, Recording, inert};

/// How many failures are reported in full.
const REPORTED: usize = 50;

pub(super) fn has_color(choice: ColorChoice, stream: &impl IsTerminal) -> bool {
    let is_refused = || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    choice == ColorChoice::Always || (choice == ColorChoice::Auto && stream.is_terminal() && !is_refused())
}

/// Text with every control character but newline and tab made visible and harmless.
fn defused(text: &str) -> String {
    let lines = text.split('\n').map(|line| line.split('\t').map(inert).collect::<Vec<_>>().join("\t"));
    lines.collect::<Vec<_>>().join("\n")
}

pub(super) struct Console {
    out: BufWriter<Stdout>,
    is_terminal: bool,
    color: ColorChoice,
}

impl Console {
    pub(super) fn new(color: ColorChoice) -> Console {
        Console {
            out: BufWriter::with_capacity(1 << 16, io::stdout()),
            is_terminal: io::stdout().is_terminal(),
            color,
        }
    }

    /// A file or a pipe gets the exact text; a terminal gets no escape sequence from it.
    pub(super) fn print(&mut self, text: &str) -> Result<()> {
        Ok(if self.is_terminal {
            self.out.write_all(defused(text).as_bytes())
        } else {
            self.out.write_all(text.as_bytes())
        }?)
    }

    /// Prints in the style with these SGR parameters, where colour is wanted.
    pub(super) fn print_styled(&mut self, style: &str, text: &str) -> Result<()> {
        let (on, off) = if self.has_colored_output() {
            (format!("\x1b[{style}m"), "\x1b[0m")
        } else {
            (String::new(), "")
        };
        Ok(write!(self.out, "{on}{}{off}", defused(text))?)
    }

    fn has_colored_output(&self) -> bool {
        self.color == ColorChoice::Always || (self.is_terminal && has_color(self.color, &io::stdout()))
    }

    /// Prints a finding as part of the output.
    pub(super) fn print_finding(&mut self, recording: &Recording, finding: &Finding) -> Result<()> {
        Ok(writeln!(
            self.out,
            "{}",
            report::render(Some(recording), finding, self.has_colored_output()).trim_end()
        )?)
    }

    /// Writes a finding to standard error, after all that was printed before.
    pub(super) fn report(&mut self, recording: Option<&Recording>, finding: &Finding) -> Result<()> {
        self.flush()?;
        Ok(writeln!(
            io::stderr(),
            "{}\n",
            report::render(recording, finding, self.has_colored_errors()).trim_end()
        )?)
    }

    pub(super) fn has_colored_errors(&self) -> bool {
        has_color(self.color, &io::stderr())
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        Ok(self.out.flush()?)
    }

    /// Writes to standard error, after all that was printed before.
    pub(super) fn remark(&mut self, text: &str) -> Result<()> {
        self.flush()?;
        Ok(io::stderr().write_all(defused(text).as_bytes())?)
    }

    /// Reports what went wrong in a finished run, and gives the exit code.
    pub(super) fn conclude(&mut self, recording: &Recording) -> Result<u8> {
        for notice in recording.notices() {
            self.remark(&format!("macrowalk: {notice}\n"))?;
        }
        self.flush()?;
        let mut findings = recording.remarks().chain(recording.failures(0));
        for finding in findings.by_ref().take(REPORTED) {
            self.report(Some(recording), &finding)?;
        }
        if findings.next().is_some() {
            self.remark("macrowalk: there are more; `macrowalk check` lists them all\n")?;
        }
        Ok(Kind::exit_code(recording.gravest_failure()))
    }
}
