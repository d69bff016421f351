//! `macrowalk expand`.

use anyhow::Result;

use super::arguments::Expand;
use super::output::Console;
use crate::debugger::{Request, unrenamed};
use crate::machine::Goal;
use crate::syntax::{pretty_onto, write_onto};
use crate::term::Term;
use crate::timeline::{Hiding, Timeline};

/// How much text may wait for the end of the expansion.
const EARLY_BYTES: usize = 16 << 20;

/// How often in a slice new forms are printed, so that they are still in the processor's cache.
const LOOKS: u64 = 8;

pub(super) fn run(request: &Request, flags: &Expand, console: &mut Console) -> Result<u8> {
    let mut timeline = request.timeline(Goal::Expand)?;
    let dialect = timeline.context().dialect;
    let add = |index: usize, form: &Term, text: &mut String| {
        if flags.flat {
            write_onto(form, dialect.notation(), text);
        } else {
            text.extend((index > 0).then_some('\n'));
            pretty_onto(form, dialect.notation(), flags.width.into(), text);
        }
        text.push('\n');
    };
    // A form is quickest to print just after it was made, but what macros print has to come first.
    let (mut text, mut done) = (String::new(), 0);
    let is_whole = flags.only.is_empty() && flags.keep.is_empty();
    while !timeline.is_complete() {
        timeline.record_watching(LOOKS, |log| {
            while let Some(form) = log.program.get(done).filter(|_| is_whole && text.len() < EARLY_BYTES) {
                add(done, form, &mut text);
                done += 1;
            }
        });
    }
    // Printing from a macro is how many people debug one. A program's own output stays silent.
    if !dialect.expands_by_running() {
        // `--flat` is compared with what the language's compiler prints, which has this first.
        if flags.flat {
            super::pass_output_on(&mut timeline, console)?;
        } else {
            console.remark(&timeline.take_streams().0)?;
        }
    }
    let chosen = if is_whole { None } else { Some(choose(&timeline, flags, console)?) };
    console.print(&text)?;
    for (index, form) in chosen.as_ref().unwrap_or(&timeline.log().program).iter().enumerate().skip(done) {
        text.clear();
        add(index, form, &mut text);
        console.print(&text)?;
    }
    console.conclude(timeline)
}

/// The program with only the chosen macros expanded.
fn choose(timeline: &Timeline, flags: &Expand, console: &mut Console) -> Result<Vec<Term>> {
    let mut hiding = if flags.only.is_empty() { Hiding::show_all() } else { Hiding::hide_all() };
    for (names, is_shown) in [(&flags.only, true), (&flags.keep, false)] {
        for name in names {
            // A dialect may fold the case of names as it reads them.
            let called = || timeline.steps().iter().map(|step| step.definition.name());
            match called().find(|it| it == name).or_else(|| called().find(|it| it.eq_ignore_ascii_case(name)))
            {
                Some(name) => hiding.choose(name, is_shown),
                None => console.remark(&format!("macrowalk: no macro named {name} is called\n"))?,
            }
        }
    }
    Ok(timeline.program_at(timeline.last_tick(), &hiding).iter().map(unrenamed).collect())
}
