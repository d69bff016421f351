//! `macrowalk trace`: the steps as text or as JSON.

use anyhow::Result;
use serde::Serialize;

use super::output::Console;
use super::{Spot, arguments, json, note_uncalled, select, until_exit};
use crate::debugger::{EvaluationStep, ExpansionStep, Form, Range, Recording, Request, Step, Trace};

/// The steps of an endless expansion are printed whole up to this depth of calls. Deeper ones are
/// left out of the text, and have their terms cut in JSON, or a growing call would print terabytes.
const ENDLESS_DEPTH: u32 = 20;

/// The length to which a term is cut, and the size from which the text cuts any term.
const CUT: usize = 200;
const LAID_OUT: u32 = 5000;

/// Each of many nested calls holds all those inside it. So the terms of one top-level form that are
/// larger than `LARGE` share an allowance of nodes, and are cut once that is spent.
const LARGE: u32 = 500;
const JSON_ALLOWANCE: u64 = 20_000_000;
const TEXT_ALLOWANCE: u64 = 1_000_000;

#[derive(Serialize)]
struct Json<'a> {
    step: u64,
    kind: &'static str,
    r#macro: Option<&'a str>,
    clause: Option<usize>,
    before: String,
    after: Option<String>,
    parent: Option<u64>,
    #[serde(flatten)]
    place: json::Place<'a>,
    text: String,
}

struct Printer<'a> {
    flags: &'a arguments::Trace,
    console: &'a mut Console,
    /// Steps left out since the last one printed.
    skipped: u64,
    /// The number of the latest top-level form, and how much of its allowance it has spent.
    spent: (usize, u64),
}

pub(super) fn run(
    (request, spot): (Request, Option<Spot>),
    flags: &arguments::Trace,
    console: &mut Console,
) -> Result<u8> {
    let mut recording =
        if flags.eval { Recording::of_run(&request) } else { Recording::of_expansion(&request) }?;
    if let Some(code) = select(&mut recording, spot, console)? {
        return Ok(code);
    }
    let mut trace = until_exit(Trace::of_macros(recording, &flags.only, flags.all));
    let mut printer = Printer { flags, console, skipped: 0, spent: (0, 0) };
    while let Some(step) = trace.next_step() {
        match step {
            Step::Expansion(step) => printer.expansion(step),
            Step::Evaluation(step) => printer.evaluation(&step),
        }?;
    }
    printer.note_skipped()?;
    note_uncalled(trace.recording(), flags.only.iter(), console)?;
    console.conclude(trace.recording())
}

impl Printer<'_> {
    fn note_skipped(&mut self) -> Result<()> {
        match std::mem::take(&mut self.skipped) {
            0 => Ok(()),
            count => self.console.print_styled("2", &format!("… {count} more steps of this expansion\n\n")),
        }
    }

    fn end_heading(&mut self, place: Option<Range>) -> Result<()> {
        self.console.print_styled("2", &place.map_or("\n".into(), |place| format!("  {place}\n")))
    }

    /// Whether a term of this step is printed whole. Says when the allowance runs out.
    fn affords(&mut self, term: &Form, step: ExpansionStep<'_>) -> Result<bool> {
        let allowance = if self.flags.json { JSON_ALLOWANCE } else { TEXT_ALLOWANCE };
        let spent = if step.form_number() == self.spent.0 { self.spent.1 } else { 0 };
        if term.size() <= LARGE || spent > allowance {
            return Ok(term.size() <= LARGE);
        }
        self.spent = (step.form_number(), spent + u64::from(term.size()));
        if self.spent.1 > allowance {
            let place = step.place().map(|place| format!("{place}: "));
            let news = "the later steps of this form have their large terms cut; --whole prints them";
            self.console.remark(&format!("macrowalk: {}{news}\n", place.unwrap_or_default()))?;
        }
        Ok(true)
    }

    /// A term of an expansion step, on one line for JSON and laid out otherwise.
    fn spell(&mut self, term: &Form, step: ExpansionStep<'_>) -> Result<String> {
        let is_endless = step.is_in_endless_form();
        let is_too_much = (is_endless && step.depth() >= ENDLESS_DEPTH)
            || (term.size() > LAID_OUT && (is_endless || !(self.flags.json || self.flags.whole)));
        Ok(if is_too_much || !(self.flags.whole || self.affords(term, step)?) {
            term.text_within(CUT)
        } else if self.flags.json {
            term.text()
        } else {
            term.laid_out(96)
        })
    }

    fn expansion(&mut self, step: ExpansionStep<'_>) -> Result<()> {
        if step.is_in_endless_form() && step.depth() >= ENDLESS_DEPTH && !self.flags.json && !step.is_error()
        {
            self.skipped += 1;
            return Ok(());
        }
        let before = self.spell(&step.before(), step)?;
        let after = step.after().map(|term| self.spell(&term, step)).transpose()?;
        if self.flags.json {
            return self.console.print(&json::line(&Json {
                step: step.number(),
                kind: step.kind(),
                r#macro: Some(step.macro_name()),
                clause: step.clause(),
                before,
                after,
                parent: step.parent().map(ExpansionStep::number),
                place: step.place().as_ref().into(),
                text: step.summary(),
            }));
        }
        let host = step.host().map(|host| format!(", inside {}", host.macro_name())).unwrap_or_default();
        self.note_skipped()?;
        self.console.print_styled("1", &format!("step {}: {}{host}", step.number(), step.title()))?;
        self.end_heading(step.place())?;
        for (mark, style, code) in [("-", "31", Some(before)), ("+", "32", after)] {
            let Some(code) = code else { continue };
            let lines: String = code.lines().map(|line| format!("  {mark} {line}\n")).collect();
            self.console.print_styled(style, &lines)?;
        }
        self.console.print("\n")
    }

    fn evaluation(&mut self, step: &EvaluationStep<'_>) -> Result<()> {
        if !self.flags.json {
            self.note_skipped()?;
            let indent = "  ".repeat(step.depth().min(20));
            self.console.print(&format!("step {}: {indent}{}", step.number(), step.summary()))?;
            return self.end_heading(step.place());
        }
        self.console.print(&json::line(&Json {
            step: step.number(),
            kind: step.kind(),
            r#macro: None,
            clause: step.clause(),
            before: step.expression().text_within(10 * CUT),
            after: step.value().map(|value| value.text_within(10 * CUT)),
            parent: step.parent().map(ExpansionStep::number),
            place: step.place().as_ref().into(),
            text: step.summary(),
        }))
    }
}
