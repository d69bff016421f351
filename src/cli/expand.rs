//! `macrowalk expand`.

use anyhow::Result;

use super::arguments::Expand;
use super::output::Console;
use crate::debugger::{Request, unrenamed};
use crate::machine::Goal;
use crate::syntax::{pretty, write};
use crate::term::Term;
use crate::timeline::{Hiding, Timeline};

pub(super) fn run(request: &Request, flags: &Expand, console: &mut Console) -> Result<u8> {
    let mut timeline = request.timeline(Goal::Expand)?;
    timeline.record_all();
    let dialect = timeline.context().dialect;
    // Printing from a macro is how many people debug one. A program's own output stays silent.
    if !dialect.expands_by_running() {
        // `--flat` is compared with what the language's compiler prints, which has this first.
        if flags.flat {
            super::pass_output_on(&mut timeline, console)?;
        } else {
            console.remark(&timeline.take_streams().0)?;
        }
    }
    let chosen = choose(&timeline, flags, console)?;
    for (index, form) in chosen.as_ref().unwrap_or(&timeline.log().program).iter().enumerate() {
        if flags.flat {
            console.print(&write(form, dialect.notation()))?;
        } else {
            console.print(if index > 0 { "\n" } else { "" })?;
            console.print(&pretty(form, dialect.notation(), flags.width.into()))?;
        }
        console.print("\n")?;
    }
    console.conclude(timeline)
}

/// The program with only the chosen macros expanded, if any were chosen.
fn choose(timeline: &Timeline, flags: &Expand, console: &mut Console) -> Result<Option<Vec<Term>>> {
    if flags.only.is_empty() && flags.keep.is_empty() {
        return Ok(None);
    }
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
    Ok(Some(timeline.program_at(timeline.last_tick(), &hiding).iter().map(unrenamed).collect()))
}
