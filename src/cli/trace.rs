//! `macrowalk trace`: the steps as text or as JSON.

use anyhow::Result;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::arguments::Trace;
use super::output::Console;
use crate::debugger::{Request, describe_event, describe_step, event_value};
use crate::machine::{Cause, EventKind, Goal, Machine, StepKind};
use crate::syntax::{pretty, show, show_within};
use crate::term::{Location, Pos, StepId, Term};
use crate::timeline::{Hiding, Numbering, Timeline};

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
struct Record<'a> {
    step: u64,
    kind: &'static str,
    r#macro: Option<&'a str>,
    clause: Option<usize>,
    before: String,
    after: Option<String>,
    parent: Option<u64>,
    file: Option<&'a str>,
    line: Option<usize>,
    column: Option<usize>,
    text: &'a str,
}

struct Tracer<'a> {
    timeline: Timeline,
    numbering: Numbering,
    flags: &'a Trace,
    console: &'a mut Console,
    /// Steps left out since the last one printed.
    skipped: u64,
    /// The number of the latest top-level form, and how much of its allowance it has spent.
    spent: (usize, u64),
}

pub(super) fn run(request: &Request, flags: &Trace, console: &mut Console) -> Result<u8> {
    let timeline = request.timeline(if flags.eval { Goal::Run } else { Goal::Expand })?;
    let numbering = Numbering::new(if flags.all { Hiding::show_all() } else { Hiding::default() }, &timeline);
    let mut tracer = Tracer { timeline, numbering, flags, console, skipped: 0, spent: (0, 0) };
    let mut replay = tracer.timeline.machine_at(0);
    let mut printed = 0;
    while !tracer.timeline.is_complete() {
        tracer.record_ahead();
        printed = tracer.print_from(printed, &mut replay)?;
    }
    tracer.note_skipped()?;
    tracer.console.conclude(tracer.timeline)
}

impl Tracer<'_> {
    /// Records to the end, or until evaluation is well ahead, so that each form's fate is known.
    fn record_ahead(&mut self) {
        let evaluated = |timeline: &Timeline| timeline.evaluated_through(timeline.last_tick());
        let enough = if self.flags.eval { evaluated(&self.timeline) + 100_000 } else { u64::MAX };
        while !self.timeline.is_complete() && evaluated(&self.timeline) < enough {
            self.timeline.record();
        }
        self.numbering.catch_up(&self.timeline);
    }

    /// Prints the recorded steps after the first `printed`, and gives their new count.
    fn print_from(&mut self, printed: u64, replay: &mut Machine) -> Result<u64> {
        let endless =
            self.timeline.log().failures.iter().filter(|it| matches!(it.fault.cause(), Cause::Endless(_)));
        let endless: FxHashSet<usize> =
            endless.map(|it| self.timeline.forms_before(self.timeline.tick_of_failure(it))).collect();
        let total = if self.flags.eval {
            self.numbering.total(&self.timeline)
        } else {
            self.numbering.shown().len() as u64
        };
        for number in printed + 1..=total {
            let tick = match self.flags.eval {
                true => self.numbering.tick(&self.timeline, number).unwrap_or(0),
                false => self.timeline.step(self.numbering.shown()[number as usize - 1]).tick,
            };
            if let Some(id) = self.timeline.step_at(tick) {
                self.expansion(number, id, endless.contains(&self.timeline.forms_before(tick)))?;
            } else {
                replay.run(tick, u64::MAX);
                self.evaluation(number, replay)?;
            }
        }
        Ok(total)
    }

    fn locate(&self, place: Option<Pos>) -> Option<Location> {
        self.timeline.context().sources().locate(place?)
    }

    fn number_of(&self, id: StepId) -> Option<u64> {
        if self.flags.eval {
            Some(self.numbering.number(&self.timeline, self.timeline.step(id).tick))
        } else {
            self.numbering.rank(id)
        }
    }

    fn note_skipped(&mut self) -> Result<()> {
        match std::mem::take(&mut self.skipped) {
            0 => Ok(()),
            count => self.console.print_styled("2", &format!("… {count} more steps of this expansion\n\n")),
        }
    }

    fn json(&mut self, record: Record<'_>, place: Option<&Location>) -> Result<()> {
        let (file, line, column) =
            (place.map(|it| &*it.file), place.map(|it| it.line), place.map(|it| it.column));
        self.console.print(&(serde_json::to_string(&Record { file, line, column, ..record })? + "\n"))
    }

    /// Whether a term of this step is printed whole. Says when the allowance runs out.
    fn affords(&mut self, term: &Term, id: StepId) -> Result<bool> {
        let form = self.timeline.forms_before(self.timeline.step(id).tick);
        let allowance = if self.flags.json { JSON_ALLOWANCE } else { TEXT_ALLOWANCE };
        let spent = if form == self.spent.0 { self.spent.1 } else { 0 };
        if term.size() <= LARGE || spent > allowance {
            return Ok(term.size() <= LARGE);
        }
        self.spent = (form, spent + u64::from(term.size()));
        if self.spent.1 > allowance {
            let place = self.locate(self.timeline.step(id).place).map(|place| format!("{place}: "));
            let news = "the later steps of this form have their large terms cut; --whole prints them";
            self.console.remark(&format!("macrowalk: {}{news}\n", place.unwrap_or_default()))?;
        }
        Ok(true)
    }

    /// A term of an expansion step, on one line for JSON and laid out otherwise.
    fn spell(&mut self, term: &Term, id: StepId, is_endless: bool) -> Result<String> {
        let notation = self.timeline.context().dialect.notation();
        let is_too_much = (is_endless && self.timeline.step(id).depth >= ENDLESS_DEPTH)
            || (term.size() > LAID_OUT && (is_endless || !(self.flags.json || self.flags.whole)));
        Ok(if is_too_much || !(self.flags.whole || self.affords(term, id)?) {
            show_within(term, notation, CUT)
        } else if self.flags.json {
            show(term, notation)
        } else {
            pretty(term, notation, 96)
        })
    }

    fn expansion(&mut self, number: u64, id: StepId, is_endless: bool) -> Result<()> {
        let step = self.timeline.step(id);
        let (before, after, place) = (step.before.clone(), step.after.clone(), self.locate(step.place));
        if is_endless && step.depth >= ENDLESS_DEPTH && !self.flags.json && !self.timeline.is_error(id) {
            self.skipped += 1;
            return Ok(());
        }
        let text = describe_step(&self.timeline, id);
        let before = self.spell(&before, id, is_endless)?;
        let after = after.map(|term| self.spell(&term, id, is_endless)).transpose()?;
        let step = self.timeline.step(id);
        let name = step.definition.name().to_owned();
        if self.flags.json {
            let record = Record {
                step: number,
                kind: match step.definition.kind() {
                    _ if after.is_none() => "error",
                    StepKind::Include => "include",
                    _ => "expand",
                },
                r#macro: Some(&name),
                clause: step
                    .clause
                    .filter(|_| step.definition.transformer().is_some_and(|it| !it.clauses().is_empty()))
                    .map(|it| it as usize + 1),
                before,
                after,
                parent: self
                    .numbering
                    .shown_parent(&self.timeline, id)
                    .and_then(|parent| self.number_of(parent)),
                file: None,
                line: None,
                column: None,
                text: &text,
            };
            return self.json(record, place.as_ref());
        }
        let is_plain =
            after.is_some() && step.definition.kind() == StepKind::Macro && text.contains(" expands to ");
        let title = if is_plain { &name } else { &text };
        let host = self
            .timeline
            .host(id)
            .map(|host| format!(", inside {}", self.timeline.step(host).definition.name()));
        self.note_skipped()?;
        self.console.print_styled("1", &format!("step {number}: {title}{}", host.unwrap_or_default()))?;
        self.console.print_styled("2", &place.map_or("\n".into(), |place| format!("  {place}\n")))?;
        for (mark, style, code) in [("-", "31", Some(before)), ("+", "32", after)] {
            let Some(code) = code else { continue };
            self.console.print_styled(
                style,
                &code.lines().map(|line| format!("  {mark} {line}\n")).collect::<String>(),
            )?;
        }
        self.console.print("\n")
    }

    fn evaluation(&mut self, number: u64, machine: &Machine) -> Result<()> {
        let Some(event) = machine.event() else { return Ok(()) };
        let (text, place) =
            (describe_event(machine, event), self.locate(self.timeline.place_of(event.site.form.origin())));
        if !self.flags.json {
            self.note_skipped()?;
            let indent = "  ".repeat(machine.stack.calls().min(20) as usize);
            self.console.print(&format!("step {number}: {indent}{text}"))?;
            return self
                .console
                .print_styled("2", &place.map_or("\n".into(), |place| format!("  {place}\n")));
        }
        let shown =
            |term: &Term| show_within(&machine.store.snapshot(term), machine.dialect().notation(), 10 * CUT);
        let (kind, clause) = match &event.kind {
            EventKind::Call { .. } => ("call", None),
            EventKind::Enter { clause, .. } => ("enter", Some(clause + 1)),
            EventKind::Return { .. } => ("return", None),
            EventKind::Value(_) => ("value", None),
            EventKind::Test { .. } => ("test", None),
            EventKind::Match { clause, .. } => ("match", Some(clause + 1)),
            EventKind::Raise(_) => ("raise", None),
            EventKind::Note { .. } => ("note", None),
        };
        let makers =
            std::iter::successors(event.site.form.origin().step(), |id| self.timeline.enclosing(*id));
        let parent = makers
            .filter(|id| id.index() < self.timeline.steps().len())
            .find(|id| self.numbering.rank(*id).is_some());
        let (before, after, parent) = (
            shown(&event.site.form),
            event_value(event).map(shown),
            parent.and_then(|id| self.number_of(id)),
        );
        let record = Record {
            step: number,
            kind,
            r#macro: None,
            clause,
            before,
            after,
            parent,
            file: None,
            line: None,
            column: None,
            text: &text,
        };
        self.json(record, place.as_ref())
    }
}
