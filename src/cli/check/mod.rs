//! `macrowalk check`: many programs at once, reported in a fixed order.

mod files;
mod program;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{RwLock, mpsc};
use std::thread;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use super::exit_code;
use crate::debugger::{Kind, OpenError, Request, counted, inert};
use files::Entry;
use program::Checked;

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
        [] if paths.is_empty() => tally.print(program::check(None, options, format, true), format)?,
        [Entry::Program(path)] => tally.print(program::check(Some(path), options, format, true), format)?,
        _ => in_parallel(&entries, options, format, |checked| tally.print(checked, format))?,
    }
    writeln!(io::stderr(), "{}", tally.summary())?;
    Ok(exit_code(tally.gravest.max((deny_warnings && tally.warnings > 0).then_some(Kind::Error))))
}

/// Checks the entries on all cores, and hands the results to `print` in order.
fn in_parallel(
    entries: &[Entry],
    options: &Request,
    format: Format,
    mut print: impl FnMut(Checked) -> io::Result<()>,
) -> Result<()> {
    let (next, process) = (&AtomicUsize::new(0), &RwLock::new(()));
    let check = &|entry: &Entry| match entry {
        Entry::Program(path) => program::check(Some(path), options, format, false),
        Entry::Unreadable(path, why) => {
            program::unopened(Some(path), &OpenError::unreadable(path.display(), why), format)
        }
    };
    // The memory limit is the whole process's, so a program that meets a limit gets a second try alone.
    let check_fairly = &|entry: &Entry| {
        let shared = process.read();
        let first = check(entry);
        drop(shared);
        if !first.is_cut_short || !matches!(entry, Entry::Program(path) if path.is_file()) {
            return first;
        }
        let _alone = process.write();
        check(entry)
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
                taken.all(|(index, entry)| sender.send((index, check_fairly(entry))).is_ok());
            })?;
        }
        drop(sender);
        let (mut waiting, mut printed) = (BTreeMap::new(), 0);
        for (index, checked) in results {
            progress.inc(1);
            waiting.insert(index, checked);
            while let Some(checked) = waiting.remove(&printed) {
                progress.suspend(|| print(checked)).inspect_err(|_| options.cancel.cancel())?;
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
    gravest: Option<Kind>,
    printed: FxHashSet<String>,
}

impl Tally {
    fn print(&mut self, checked: Checked, format: Format) -> io::Result<()> {
        self.files += 1;
        for notice in checked.notices {
            writeln!(io::stderr(), "macrowalk: {}", inert(&notice))?;
        }
        let mut text = String::new();
        for message in checked.messages.into_iter().filter(|it| self.printed.insert(it.identity.clone())) {
            self.gravest = self.gravest.max(Some(message.kind));
            *if message.kind == Kind::Warning { &mut self.warnings } else { &mut self.errors } += 1;
            text += &message.text;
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
