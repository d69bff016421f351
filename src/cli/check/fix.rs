//! `check --diff` and `check --fix`. Fixes are made in memory, in rounds, since one may uncover the next.

use std::path::Path;

use anyhow::Result;
use rustc_hash::FxHashSet;

use crate::cli::arguments::Check;
use crate::cli::output::Console;
use crate::debugger::{Fix, Kind, Recording, Repairs, Request};

/// More rounds than any file needs, in case fixes should undo one another.
const ROUNDS: usize = 50;

/// Adds the fixes of these programs to `repairs`, and says on standard error what each does.
pub(super) fn gather<'a>(
    paths: impl Iterator<Item = &'a Path>,
    options: &Request,
    repairs: &mut Repairs,
    console: &mut Console,
) -> Result<()> {
    let mut said = FxHashSet::default();
    let mut news =
        paths.flat_map(|path| mend(path, options, repairs)).filter(|line| said.insert(line.clone()));
    news.try_for_each(|line| console.remark(&(line + "\n")))
}

/// Writes the files unless `--diff` is given, and prints their diffs. Says whether all went well.
pub(super) fn deliver(repairs: &Repairs, flags: &Check, console: &mut Console) -> Result<bool> {
    let outcomes = if flags.diff { vec![Ok(repairs.diff())] } else { repairs.write_each().collect() };
    for outcome in &outcomes {
        match outcome {
            // Standard output is for the objects then.
            Ok(diff) if flags.json => console.remark(diff)?,
            Ok(diff) => console.print(diff)?,
            Err(why) => console.remark(&format!("macrowalk: {why}\n"))?,
        }
    }
    console.flush()?;
    Ok(outcomes.iter().all(Result::is_ok))
}

/// Adds the fixes of one program's errors to `repairs`, and gives a line about each.
fn mend(path: &Path, options: &Request, repairs: &mut Repairs) -> Vec<String> {
    let mut news = Vec::new();
    for _ in 0..ROUNDS {
        let Ok(mut recording) = Recording::of_expansion(&repairs.applied_to(options).for_file(path)) else {
            break;
        };
        let findings = recording.search_all().map(|()| recording.findings()).unwrap_or_default();
        let fixes = findings.iter().filter(|it| it.kind != Kind::Warning).filter_map(|it| it.fix.as_ref());
        let (mut taken, mut touched) = (Vec::new(), FxHashSet::default());
        for fix in fixes {
            // Each fix was proved alone, so two in one top-level form have to take turns.
            let forms: Vec<_> =
                fix.edits.iter().map(|edit| recording.top_level_around(&edit.place)).collect();
            match repairs.refusal(&recording, fix) {
                Some(why) => news.push(format!("not fixed: {why}")),
                None if forms.iter().any(|form| touched.contains(form)) => {}
                None => {
                    touched.extend(forms);
                    taken.push(fix);
                }
            }
        }
        match repairs.add(&recording, &taken) {
            Ok(()) if taken.is_empty() => break,
            Ok(()) => news.extend(taken.into_iter().filter_map(headline)),
            Err(why) => {
                news.push(format!("not fixed: {why}"));
                break;
            }
        }
    }
    news
}

fn headline(fix: &Fix) -> Option<String> {
    Some(format!("{}: fix: {}", fix.edits.first()?.place, fix.title))
}
