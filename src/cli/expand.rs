//! `macrowalk expand`.

use anyhow::Result;

use super::arguments::Expand;
use super::output::Console;
use super::{Spot, note_uncalled, pass_output_on, select, until_exit};
use crate::debugger::{Form, Recording, Request};

/// How much text may wait for the end of the expansion.
const EARLY_BYTES: usize = 16 << 20;

pub(super) fn run(
    (request, spot): (Request, Option<Spot>),
    flags: &Expand,
    console: &mut Console,
) -> Result<u8> {
    let mut recording = until_exit(Recording::of_expansion(&request)?);
    if let Some(code) = select(&mut recording, spot, console)? {
        return Ok(code);
    }
    let mut is_first = true;
    let mut add = |form: &Form, text: &mut String| {
        if flags.flat {
            form.write_onto(text);
        } else {
            text.extend((!std::mem::take(&mut is_first)).then_some('\n'));
            form.lay_out_onto(flags.width.into(), text);
        }
        text.push('\n');
    };
    // A form is quickest to print just after it was made, but what macros print has to come first.
    let mut text = String::new();
    let is_whole = flags.only.is_empty() && flags.keep.is_empty();
    let done = recording.record_all_offering(|form| {
        let is_taken = is_whole && spot.is_none() && text.len() < EARLY_BYTES;
        if is_taken {
            add(form, &mut text);
        }
        is_taken
    });
    // Printing from a macro is how many people debug one. A program's own output stays silent.
    if !recording.expands_by_running() {
        // `--flat` is compared with what the language's compiler prints, which has this first.
        if flags.flat {
            pass_output_on(&mut recording, console)?;
        } else {
            console.remark(&recording.take_output().text)?;
        }
    }
    note_uncalled(&recording, flags.only.iter().chain(&flags.keep), console)?;
    console.print(&text)?;
    let forms = if is_whole { recording.forms() } else { recording.forms_with(&flags.only, &flags.keep) };
    if spot.is_some() && forms.is_empty() && recording.gravest_failure().is_none() {
        console.remark("macrowalk: that form leaves nothing in the expanded program\n")?;
    }
    for form in &forms[done..] {
        text.clear();
        add(form, &mut text);
        console.print(&text)?;
    }
    console.conclude(&recording)
}
