//! `macrowalk check`: many programs at once, reported in a fixed order.

mod fix;
mod program;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use super::arguments::Check;
use super::output::Console;
use super::{Inputs, usage};
use crate::debugger::files::{self, Entry};
use crate::debugger::{Batch, Kind, OpenError, Repairs, counted, inert};
use program::Checked;

/// As much stack as a main thread has, so that a file fares alike alone and among others.
const STACK_BYTES: usize = 8 << 20;

#[derive(Clone, Copy)]
enum Format {
    Json,
    Text { color: bool },
}

pub(super) fn run(flags: &Check, inputs: &Inputs, console: &mut Console) -> Result<u8> {
    if flags.paths.is_empty() && inputs.options.expression.is_none() {
        return Err(usage("give a file or a folder to check"));
    }
    let mends = flags.fix || flags.diff;
    if mends && (flags.paths.is_empty() || flags.paths.iter().any(|path| path == Path::new("-"))) {
        return Err(usage("--fix and --diff take files and folders"));
    }
    let format = if flags.json { Format::Json } else { Format::Text { color: console.has_colored_errors() } };
    let (entries, mut tally) = (files::entries(&flags.paths, inputs.options.dialect), Tally::default());
    let mut print = |checked| tally.print(checked, format);
    let mut is_unwritten = false;
    match &entries[..] {
        _ if mends => {
            let mut first = Vec::new();
            in_parallel(&entries, inputs, format, |checked| {
                first.push(checked);
                Ok(())
            })?;
            let mendable = entries.iter().zip(&first).filter(|(_, checked)| checked.has_fix);
            let mut repairs = Repairs::within(&flags.paths);
            fix::gather(mendable.map(|(entry, _)| entry.path()), &inputs.options, &mut repairs, console)?;
            is_unwritten = !fix::deliver(&repairs, flags, console)?;
            match flags.diff || repairs.is_empty() {
                true => first.into_iter().try_for_each(print)?,
                false => in_parallel(&entries, inputs, format, print)?,
            }
        }
        [] if flags.paths.is_empty() => print(program::check(None, inputs, format, true))?,
        [Entry::Program(path)] => print(program::check(Some(path), inputs, format, true))?,
        _ => in_parallel(&entries, inputs, format, print)?,
    }
    writeln!(io::stderr(), "{}", tally.summary())?;
    let is_failure = is_unwritten || (flags.deny_warnings && tally.warnings > 0);
    Ok(Kind::exit_code(tally.gravest.max(is_failure.then_some(Kind::Error))))
}

/// Checks the entries on all cores, and hands the results to `print` in order.
fn in_parallel(
    entries: &[Entry],
    inputs: &Inputs,
    format: Format,
    mut print: impl FnMut(Checked) -> io::Result<()>,
) -> Result<()> {
    let next = &AtomicUsize::new(0);
    let check = &|entry: &Entry| match entry {
        Entry::Program(path) => program::check(Some(path), inputs, format, false),
        Entry::Unreadable(path, why) => {
            program::unopened(Some(path), &OpenError::unreadable(path.display(), why), format)
        }
    };
    let progress = ProgressBar::new(entries.len() as u64);
    progress.set_style(ProgressStyle::with_template("checking {pos}/{len} {wide_bar}")?);
    let outcome = thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..thread::available_parallelism().map_or(1, NonZeroUsize::get).min(entries.len()) {
            let sender = sender.clone();
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                let _batch = Batch::begin();
                let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                let mut taken = indexes.map_while(|index| Some((index, entries.get(index)?)));
                taken.all(|(index, entry)| sender.send((index, check(entry))).is_ok());
            })?;
        }
        drop(sender);
        let (mut waiting, mut printed) = (BTreeMap::new(), 0);
        for (index, checked) in results {
            progress.inc(1);
            waiting.insert(index, checked);
            while let Some(checked) = waiting.remove(&printed) {
                progress.suspend(|| print(checked)).inspect_err(|_| inputs.options.cancel.cancel())?;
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
