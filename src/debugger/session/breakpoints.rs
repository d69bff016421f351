//! Breakpoints on macros, functions and lines, and their conditions.

use std::fmt;
use std::ops::RangeInclusive;

use super::prompt::{Evaluation, read_one};
use super::scan::{CONDITION, Scan};
use super::{Moment, Phase, Session};
use crate::machine::{Dialect, EventKind};
use crate::term::Pos;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// A macro or a function. A function's module and arity may be left out.
    Name(String),
    /// `file` is a `SourceFile::name`, or its end.
    Line { file: String, line: usize },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Breakpoint {
    pub(crate) target: Target,
    /// An expression that must hold there.
    pub(crate) condition: Option<String>,
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Target::Name(name) => write!(out, "{name}"),
            Target::Line { file, line } => write!(out, "{file}:{line}"),
        }
    }
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.target.fmt(out)?;
        self.condition.as_ref().map_or(Ok(()), |text| write!(out, " if {text}"))
    }
}

/// Whether `wanted` is a way to refer to `name`. A dialect may have folded it to upper case.
fn is_named(dialect: &dyn Dialect, name: &str, wanted: &str) -> bool {
    let is = |name: &str| {
        name.eq_ignore_ascii_case(wanted) && (name == wanted || !name.contains(char::is_lowercase))
    };
    dialect.spellings(name).into_iter().any(is)
}

impl Moment {
    /// What to break on at this step: its macro, the function just entered, or else its line.
    pub(crate) fn target(&self) -> Option<Target> {
        let line =
            self.place.as_ref().map(|place| Target::Line { file: place.file.to_string(), line: place.line });
        self.name.clone().map(Target::Name).or(line).filter(|_| self.phase != Phase::Start)
    }
}

impl Session {
    pub(crate) fn breakpoints(&self) -> &[Breakpoint] {
        &self.breakpoints
    }

    /// Sets a breakpoint from `NAME`, `LINE` or `FILE:LINE`, followed by `if EXPR` or not. It
    /// replaces one on the same target.
    pub(crate) fn add_breakpoint(&mut self, text: &str) -> Result<Breakpoint, String> {
        let (word, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
        let condition = match rest.trim().strip_prefix("if").filter(|it| it.starts_with([' ', '('])) {
            Some(text) => read_one(text, self.dialect()).map(|_| Some(text.trim().to_owned()))?,
            None if word.is_empty() || !rest.trim().is_empty() => {
                return Err("usage: break NAME|LINE [if EXPR]".into());
            }
            None => None,
        };
        let breakpoint = Breakpoint { target: self.target(word), condition };
        self.remove_breakpoint(&breakpoint.target);
        self.breakpoints.push(breakpoint.clone());
        Ok(breakpoint)
    }

    /// What `NAME`, `LINE` or `FILE:LINE` stands for.
    pub(crate) fn target(&self, word: &str) -> Target {
        let (file, line) = word.rsplit_once(':').unwrap_or(("", word));
        let opened = || self.context().file().map_or("-e".into(), |file| file.name().into());
        match line.parse() {
            Ok(line) => Target::Line { file: if file.is_empty() { opened() } else { file.into() }, line },
            Err(_) => Target::Name(word.to_owned()),
        }
    }

    /// Says whether there was one.
    pub(crate) fn remove_breakpoint(&mut self, target: &Target) -> bool {
        let before = self.breakpoints.len();
        self.breakpoints.retain(|breakpoint| breakpoint.target != *target);
        self.breakpoints.len() < before
    }

    /// Says whether it is set now.
    pub(crate) fn toggle_breakpoint(&mut self, target: Target) -> bool {
        let is_new = !self.remove_breakpoint(&target);
        if is_new {
            self.breakpoints.push(Breakpoint { target, condition: None });
        }
        is_new
    }

    /// The places on a line, if `near` is in its file.
    fn places_on(&self, name: &str, line: usize, near: Pos) -> Option<RangeInclusive<Pos>> {
        let file =
            self.sources().file_of(near).filter(|file| std::path::Path::new(file.name()).ends_with(name))?;
        let span = file.line_span(line);
        Some(file.pos(span.start)..=file.pos(span.end))
    }

    /// Whether the step at which the scan stands is a hit.
    pub(super) fn is_at_breakpoint(&self, scan: &mut Scan) -> bool {
        let tick = scan.tick();
        let event = scan.machine.event().map(|event| &event.kind);
        let step = if event.is_none() { self.timeline().step_at(tick) } else { None };
        let name = match event {
            Some(EventKind::Enter { lambda, .. }) => lambda.name.map(|name| name.name()),
            _ => step.and_then(|id| self.timeline().step(id).definition.name.as_name()),
        };
        // The hidden step that rewrites a call such as `module:name` is not what that name means.
        let is_rewrite = |name: &&str| {
            step.is_some_and(|id| self.numbering.rank(id).is_none())
                && self.dialect().spellings(name).len() > 1
        };
        let name = name.as_deref().filter(|name| !is_rewrite(name));
        let is_arrival = step
            .map_or(matches!(event, Some(EventKind::Enter { .. })), |id| self.numbering.rank(id).is_some());
        let can_enter_line =
            is_arrival || event.is_some_and(|kind| !matches!(kind, EventKind::Return { .. }));
        // A macro stops the scan at its step, and not again as its body starts.
        let is_transformer = || {
            step.is_none()
                && self.timeline().body_of(tick).map(|id| self.timeline().step(id).definition.name()) == name
        };
        let place = self.place_of_tick(&scan.machine).filter(|_| step.is_none() || is_arrival);
        let previous = std::mem::replace(&mut scan.previous, place);
        let is_reached = |breakpoint: &&Breakpoint| match &breakpoint.target {
            Target::Name(wanted) => {
                name.is_some_and(|name| is_named(self.dialect(), name, wanted)) && !is_transformer()
            }
            Target::Line { file, line } => place.filter(|_| can_enter_line).is_some_and(|place| {
                let is_new =
                    |on: &RangeInclusive<Pos>| is_arrival || !previous.is_some_and(|it| on.contains(&it));
                self.places_on(file, *line, place).is_some_and(|on| on.contains(&place) && is_new(&on))
            }),
        };
        (0..).zip(&self.breakpoints).filter(|it| is_reached(&it.1)).any(|(index, _)| self.holds(index, scan))
    }

    /// A condition that fails, as when a clause lacks its variable, does not hold.
    fn holds(&self, breakpoint: usize, scan: &mut Scan) -> bool {
        let Some(condition) = scan.conditions.get(breakpoint).and_then(Option::as_ref) else { return true };
        scan.effort += CONDITION;
        let (env, scope) = self.surroundings(&scan.machine);
        let answer = Evaluation::start(&mut scan.machine, condition, &env, &scope).finish_briefly();
        if !matches!(scan.complaint, Some(Ok(()))) {
            scan.complaint = Some(answer.as_ref().map(drop).map_err(Clone::clone));
        }
        answer.is_ok_and(|answer| self.dialect().is_true(&answer.value.term))
    }
}
