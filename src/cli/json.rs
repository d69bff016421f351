//! Findings and places as JSON. `docs/json.md` describes the fields, and none may go.

use serde::Serialize;

use crate::debugger::{Finding, Range};

/// An object and its newline.
pub(super) fn line(object: &impl Serialize) -> String {
    serde_json::to_string(object).unwrap_or_default() + "\n"
}

#[derive(Serialize)]
pub(super) struct Place<'a> {
    file: Option<&'a str>,
    line: Option<usize>,
    column: Option<usize>,
}

impl<'a> From<Option<&'a Range>> for Place<'a> {
    fn from(range: Option<&'a Range>) -> Place<'a> {
        Place {
            file: range.map(|it| &*it.file),
            line: range.map(|it| it.line),
            column: range.map(|it| it.column),
        }
    }
}

#[derive(Serialize)]
struct Object<'a> {
    code: &'a str,
    severity: &'a str,
    message: &'a str,
    names: &'a [String],
    #[serde(flatten)]
    place: Place<'a>,
    step: Option<u64>,
    hint: Option<&'a str>,
    notes: &'a [String],
}

/// `file` serves if the finding has no place; `step` is as in `trace`.
pub(super) fn finding(finding: &Finding, file: Option<&str>, step: Option<u64>) -> String {
    let place = Place::from(finding.place.as_ref());
    line(&Object {
        code: finding.code,
        severity: finding.kind.severity(),
        message: &finding.message,
        names: &finding.names,
        place: Place { file: place.file.or(file), ..place },
        step,
        hint: finding.hint.as_deref(),
        notes: finding.endless.as_ref().map_or(&[], |endless| &endless.sentences),
    })
}
