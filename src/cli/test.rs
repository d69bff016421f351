//! `macrowalk test`: runs the tests of each file, and says how to step through one that fails.

use std::path::{Path, PathBuf};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use super::arguments::TestFlags;
use super::json;
use super::output::Console;
use crate::debugger::{Batch, Finding, Kind, Recording, Request, Test, TestStatus, Tests, counted, inert};

/// How many lines are shown of what a failing test printed: the last.
const OUTPUT_LINES: usize = 40;

#[derive(Serialize)]
struct Object<'a> {
    module: &'a str,
    name: &'a str,
    status: &'a str,
    message: Option<&'a str>,
    output: &'a str,
    #[serde(flatten)]
    place: json::Place<'a>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    passed: usize,
    failed: usize,
    skipped: usize,
    errors: usize,
}

struct Run<'a> {
    flags: &'a TestFlags,
    options: &'a Request,
    console: &'a mut Console,
    progress: ProgressBar,
    tally: Tally,
}

pub(super) fn run(flags: &TestFlags, options: &Request, console: &mut Console) -> Result<u8> {
    let files_of =
        |path: &PathBuf| if path.is_dir() { options.files_to_test(Some(path)) } else { vec![path.clone()] };
    let files = if flags.paths.is_empty() {
        options.files_to_test(None)
    } else {
        flags.paths.iter().flat_map(files_of).collect()
    };
    let progress = ProgressBar::new(files.len() as u64)
        .with_style(ProgressStyle::with_template("{pos}/{len} files, {elapsed} {wide_msg}")?);
    let _batch = Batch::begin();
    let mut run = Run { flags, options, console, progress, tally: Tally::default() };
    let outcome = files.iter().try_for_each(|file| run.file(file));
    run.progress.finish_and_clear();
    outcome?;
    let summary = match (run.tally.summary(), &flags.filter) {
        (Some(summary), _) => summary,
        (None, Some(filter)) => format!("no test has `{filter}` in its name"),
        (None, None) => format!("no tests in {}", counted(files.len(), "file")),
    };
    if flags.json {
        run.console.remark(&(summary + "\n"))?
    } else {
        run.console.print(&(summary + "\n"))?
    }
    Ok(Kind::exit_code((run.tally.failed + run.tally.errors > 0).then_some(Kind::Error)))
}

impl Tally {
    fn summary(self) -> Option<String> {
        let counts = [(self.passed, "passed"), (self.failed, "failed"), (self.skipped, "skipped")];
        let mut parts: Vec<String> = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, word)| format!("{count} {word}"))
            .collect();
        parts.extend((self.errors > 0).then(|| counted(self.errors, "error")));
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    fn since(self, earlier: Tally) -> Tally {
        Tally {
            passed: self.passed - earlier.passed,
            failed: self.failed - earlier.failed,
            skipped: self.skipped - earlier.skipped,
            errors: self.errors - earlier.errors,
        }
    }
}

impl Run<'_> {
    fn file(&mut self, path: &Path) -> Result<()> {
        let (before, mut done) = (self.tally, 0);
        // A test may end its whole run, by halting or by using all the memory. The others get a new one.
        loop {
            let tests = Tests::Matching { filter: self.flags.filter.clone().unwrap_or_default(), skip: done };
            let mut recording =
                match Recording::of_run(&Request { tests: Some(tests), ..self.options.for_file(path) }) {
                    Ok(recording) => recording,
                    Err(error) => break self.error(None, &Finding::unopened(&error))?,
                };
            done += self.follow(&mut recording, path)?;
            if !recording.ended_in_test() {
                let _ = recording.search_all();
                let findings = recording.findings();
                break findings
                    .iter()
                    .filter(|it| it.kind != Kind::Warning)
                    .try_for_each(|it| self.error(Some(&recording), it))?;
            }
        }
        self.progress.inc(1);
        match self.tally.since(before).summary().filter(|_| !self.flags.json) {
            Some(summary) => self.write(|console| console.print(&format!("{}: {summary}\n", path.display()))),
            None => Ok(()),
        }
    }

    /// Reports each test as it ends, and gives their number.
    fn follow(&mut self, recording: &mut Recording, path: &Path) -> Result<usize> {
        recording.value_memory_over_replay();
        let mut reported = 0;
        while !recording.is_complete() {
            recording.record();
            for test in recording.tests(reported) {
                if test.status == TestStatus::Running {
                    self.progress.set_message(inert(&format!("{}:{}", test.module, test.name)).to_string());
                } else {
                    self.report(recording, path, &test)?;
                    reported += 1;
                }
            }
        }
        Ok(reported)
    }

    fn write(&mut self, write: impl FnOnce(&mut Console) -> Result<()>) -> Result<()> {
        self.progress.suspend(|| write(self.console).and_then(|()| self.console.flush()))
    }

    fn error(&mut self, recording: Option<&Recording>, finding: &Finding) -> Result<()> {
        self.tally.errors += 1;
        self.write(|console| console.report(recording, finding))
    }

    fn report(&mut self, recording: &Recording, path: &Path, test: &Test) -> Result<()> {
        let (status, count) = match test.status {
            TestStatus::Passed => ("passed", &mut self.tally.passed),
            TestStatus::Skipped => ("skipped", &mut self.tally.skipped),
            TestStatus::Failed | TestStatus::Running => ("failed", &mut self.tally.failed),
        };
        *count += 1;
        let Test { module, name, output, .. } = test;
        if self.flags.json {
            let (message, place) = (test.failure.as_ref().map(|it| &*it.message), test.place.as_ref().into());
            return self.write(|console| {
                console.print(&json::line(&Object { module, name, status, message, output, place }))
            });
        }
        let Some(failure) = &test.failure else { return Ok(()) };
        let command = self.stepper_command(path, name);
        self.write(|console| {
            console.print_styled("1;31", &format!("FAILED {module}:{name}\n"))?;
            console.print_finding(recording, failure)?;
            let lines: Vec<&str> = output.lines().collect();
            let (left_out, shown) = lines.split_at(lines.len().saturating_sub(OUTPUT_LINES));
            match left_out.len() {
                0 if shown.is_empty() => {}
                0 => console.print("it printed:\n")?,
                more => console.print(&format!("it printed {} and then:\n", counted(more, "line")))?,
            }
            shown.iter().try_for_each(|line| console.print(&format!("  {line}\n")))?;
            console.print_styled("1", &format!("to step through it: {command}\n\n"))
        })
    }

    /// With the options that decide what the program means.
    fn stepper_command(&self, path: &Path, name: &str) -> String {
        let (text, options) = (|path: &Path| path.display().to_string(), self.options);
        // The titles after a generated test's number only describe it.
        let numbered = name.split_once(' ').map(|(it, _)| it).filter(|it| it.contains("_test_:"));
        let mut words =
            vec!["macrowalk".into(), text(path), "--test".into(), numbered.unwrap_or(name).to_owned()];
        let define = |(name, value): &(String, Option<String>)| {
            value.as_ref().map_or(name.clone(), |it| format!("{name}={it}"))
        };
        words.extend(options.include_dirs.iter().flat_map(|it| ["-I".into(), text(it)]));
        words.extend(options.defines.iter().flat_map(|it| ["-D".into(), define(it)]));
        words.extend(options.choices.installation.iter().flat_map(|it| ["--otp".into(), text(it)]));
        words.extend(options.choices.readable.iter().flat_map(|it| ["--allow-read".into(), text(it)]));
        shlex::try_join(words.iter().map(String::as_str)).unwrap_or_else(|_| words.join(" "))
    }
}
