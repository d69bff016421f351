//! `macrowalk check`: many programs at once, reported in a fixed order.

mod examine;
mod files;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{RwLock, mpsc};
use std::thread;

use anyhow::{Result, anyhow};
use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use super::{ERROR, report};
use crate::analysis::{Severity, counted};
use crate::debugger::Request;
use crate::syntax::inert;
use examine::Examination;
use files::Entry;

/// As much stack as a main thread has, so that a file fares alike alone and among others.
const STACK_BYTES: usize = 8 << 20;

#[derive(Clone, Copy)]
enum Format {
    Json,
    Text { color: bool },
}

pub(super) fn run(
    paths: &[PathBuf],
    options: &Request,
    json: bool,
    deny_warnings: bool,
    color: bool,
) -> Result<u8> {
    let format = if json { Format::Json } else { Format::Text { color } };
    let mut tally = Tally::default();
    let entries = files::entries(paths, options.dialect);
    match &entries[..] {
        [] if paths.is_empty() => tally.print(examine::program(None, options, format, true), format)?,
        [Entry::Program(path)] => tally.print(examine::program(Some(path), options, format, true), format)?,
        _ => in_parallel(&entries, options, format, |examination| tally.print(examination, format))?,
    }
    writeln!(io::stderr(), "{}", tally.summary())?;
    Ok(tally.exit_code.max(if deny_warnings && tally.warnings > 0 { ERROR } else { 0 }))
}

/// Examines the entries on all cores, and hands the results to `print` in order.
fn in_parallel(
    entries: &[Entry],
    options: &Request,
    format: Format,
    mut print: impl FnMut(Examination) -> io::Result<()>,
) -> Result<()> {
    let (next, process) = (&AtomicUsize::new(0), &RwLock::new(()));
    let examine = &|entry: &Entry| match entry {
        Entry::Program(path) => examine::program(Some(path), options, format, false),
        Entry::Unreadable(path, why) => {
            Examination::unreadable(Some(path), &anyhow!("cannot read {}: {why}", path.display()), format)
        }
    };
    // The memory limit is the whole process's, so a program that meets a limit gets a second try alone.
    let examine_fairly = &|entry: &Entry| {
        let shared = process.read();
        let first = examine(entry);
        drop(shared);
        if !first.is_cut_short || !matches!(entry, Entry::Program(path) if path.is_file()) {
            return first;
        }
        let _alone = process.write();
        examine(entry)
    };
    let progress = ProgressBar::new(entries.len() as u64);
    progress.set_style(ProgressStyle::with_template("checking {pos}/{len} {wide_bar}")?);
    let outcome = thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..thread::available_parallelism().map_or(1, NonZeroUsize::get).min(entries.len()) {
            let sender = sender.clone();
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                let mut taken = indexes.map_while(|index| Some((index, entries.get(index)?)));
                taken.all(|(index, entry)| sender.send((index, examine_fairly(entry))).is_ok());
            })?;
        }
        drop(sender);
        let (mut waiting, mut printed) = (BTreeMap::new(), 0);
        for (index, examination) in results {
            progress.inc(1);
            waiting.insert(index, examination);
            while let Some(examination) = waiting.remove(&printed) {
                progress.suspend(|| print(examination))?;
                printed += 1;
            }
        }
        Ok(())
    });
    progress.finish_and_clear();
    outcome
}

#[derive(Default)]
struct Tally {
    files: usize,
    errors: usize,
    warnings: usize,
    exit_code: u8,
    printed: FxHashSet<String>,
}

impl Tally {
    fn print(&mut self, examination: Examination, format: Format) -> io::Result<()> {
        self.files += 1;
        for notice in examination.notices {
            writeln!(io::stderr(), "macrowalk: {}", inert(&notice))?;
        }
        let mut text = String::new();
        for line in examination.lines.into_iter().filter(|line| self.printed.insert(line.identity.clone())) {
            self.exit_code = self.exit_code.max(line.exit_code);
            match line.severity {
                Severity::Error => self.errors += 1,
                Severity::Warning => self.warnings += 1,
            }
            text += line.text.trim_end();
            text += if matches!(format, Format::Json) { "\n" } else { "\n\n" };
        }
        match format {
            Format::Json => io::stdout().write_all(text.as_bytes()),
            Format::Text { .. } => io::stderr().write_all(text.as_bytes()),
        }
    }

    fn summary(&self) -> String {
        let found = match (self.errors, self.warnings) {
            (0, 0) => "no findings".into(),
            (errors, warnings) => format!("{}, {}", counted(errors, "error"), counted(warnings, "warning")),
        };
        format!("checked {}: {found}", counted(self.files, "file"))
    }
}
