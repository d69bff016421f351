//! Breakpoints on lines and on the names of macros and functions. They may be set before the launch.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value, json};

use super::sources::path_of;
use super::{Adapter, Outcome};
use crate::debugger::{Breakpoint, Moment, Session, Target};

#[derive(Deserialize)]
pub(super) struct SetLines {
    source: SourceArgument,
    breakpoints: Option<Vec<OnLine>>,
    /// The older way to give them.
    #[serde(default)]
    lines: Vec<usize>,
}

#[derive(Deserialize)]
struct SourceArgument {
    path: Option<String>,
}

#[derive(Deserialize)]
struct OnLine {
    line: usize,
    condition: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct SetNames {
    breakpoints: Vec<OnName>,
}

#[derive(Deserialize)]
struct OnName {
    name: String,
    condition: Option<String>,
}

enum Place {
    /// Generated code has no path.
    Line(Option<PathBuf>, usize),
    Name(String),
}

struct Wanted {
    id: usize,
    place: Place,
    condition: Option<String>,
}

#[derive(Default)]
pub(super) struct Breakpoints {
    wanted: Vec<Wanted>,
    last_id: usize,
    /// For a run without debugging.
    pub(super) are_ignored: bool,
}

impl Wanted {
    fn resolve(&self, session: &Session) -> Result<Breakpoint, String> {
        if let Some(why) = self.condition.as_ref().and_then(|text| session.flaw_of_condition(text)) {
            return Err(format!("the condition cannot be read: {why}"));
        }
        let target = match &self.place {
            Place::Name(name) => Target::Name(name.clone()),
            Place::Line(None, _) => return Err("set it on the call that generates this code".into()),
            Place::Line(Some(path), line) => {
                let file = session.name_of(path);
                if session.source(&file).is_some_and(|source| !session.has_code_on(&source, *line)) {
                    return Err("there is no code on this line".into());
                }
                Target::Line { file, line: *line }
            }
        };
        Ok(Breakpoint { target, condition: self.condition.clone() })
    }
}

impl Breakpoints {
    pub(super) fn is_on_line_of(&self, session: &Session, moment: &Moment) -> bool {
        let is_here = |it: &Breakpoint| match (&it.target, &moment.place) {
            (Target::Line { line, .. }, Some(place)) => (place.line..=place.end_line).contains(line),
            _ => false,
        };
        moment.name.is_none()
            || session.breakpoints().iter().any(is_here)
            || self.wanted.iter().all(|it| matches!(it.place, Place::Line(..)))
    }
}

impl Adapter {
    pub(super) fn set_line_breakpoints(&mut self, arguments: SetLines) -> Outcome {
        let (path, base) = (arguments.source.path.as_deref().map(path_of), self.conventions().line_shift());
        let plain = || arguments.lines.iter().map(|line| OnLine { line: *line, condition: None }).collect();
        let new = arguments.breakpoints.unwrap_or_else(plain).into_iter();
        let new = new.map(|it| (Place::Line(path.clone(), it.line.saturating_add(base)), it.condition));
        self.replace(|place| matches!(place, Place::Line(old, _) if *old == path), new.collect())
    }

    pub(super) fn set_name_breakpoints(&mut self, arguments: SetNames) -> Outcome {
        let new = arguments.breakpoints.into_iter().map(|it| (Place::Name(it.name), it.condition));
        self.replace(|place| matches!(place, Place::Name(_)), new.collect())
    }

    fn replace(&mut self, is_old: impl Fn(&Place) -> bool, new: Vec<(Place, Option<String>)>) -> Outcome {
        let Breakpoints { wanted, last_id, .. } = &mut self.breakpoints;
        wanted.retain(|it| !is_old(&it.place));
        let first = wanted.len();
        for (place, condition) in new {
            *last_id += 1;
            wanted.push(Wanted {
                id: *last_id,
                place,
                condition: condition.filter(|text| !text.trim().is_empty()),
            });
        }
        self.apply_breakpoints();
        let answers: Vec<Value> =
            self.breakpoints.wanted[first..].iter().map(|it| self.describe(it)).collect();
        Ok(json!({"breakpoints": answers}))
    }

    fn describe(&self, wanted: &Wanted) -> Value {
        let flaw = self.session.as_ref().and_then(|session| wanted.resolve(session).err());
        let line = if let Place::Line(_, line) = wanted.place {
            Some(line - self.conventions().line_shift())
        } else {
            None
        };
        json!({"id": wanted.id, "verified": flaw.is_none(), "message": flaw, "line": line})
    }

    /// Those that were set before the launch were taken on trust.
    pub(super) fn verify_again(&mut self) {
        let answers: Vec<Value> = self.breakpoints.wanted.iter().map(|it| self.describe(it)).collect();
        for breakpoint in answers.into_iter().filter(|it| it["verified"] == false) {
            self.event("breakpoint", json!({"reason": "changed", "breakpoint": breakpoint}));
        }
    }

    pub(super) fn apply_breakpoints(&mut self) {
        if let Some(session) = self.session.as_mut().filter(|_| !self.breakpoints.are_ignored) {
            let valid = self.breakpoints.wanted.iter().filter_map(|it| it.resolve(session).ok()).collect();
            session.set_breakpoints(valid);
        }
    }
}
