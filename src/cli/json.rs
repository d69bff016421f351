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
    end_line: Option<usize>,
    end_column: Option<usize>,
}

impl<'a> From<Option<&'a Range>> for Place<'a> {
    fn from(range: Option<&'a Range>) -> Place<'a> {
        Place {
            file: range.map(|it| &*it.file),
            line: range.map(|it| it.line),
            column: range.map(|it| it.column),
            end_line: range.map(|it| it.end_line),
            end_column: range.map(|it| it.end_column),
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
    notes: Vec<&'a String>,
    cause: Option<Place<'a>>,
    fix: Option<Fix<'a>>,
    related: Vec<Related<'a>>,
}

#[derive(Serialize)]
struct Fix<'a> {
    title: &'a str,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    text: &'a str,
}

#[derive(Serialize)]
struct Related<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    message: &'a str,
}

/// `file` serves if the finding has no place; `step` is as in `trace`.
pub(super) fn finding(finding: &Finding, file: Option<&str>, step: Option<u64>) -> String {
    let place = Place::from(finding.place.as_ref());
    let related =
        finding.related.iter().map(|it| Related { place: Some(&it.place).into(), message: &it.label });
    line(&Object {
        code: finding.code,
        severity: finding.kind.severity(),
        message: &finding.message,
        names: &finding.names,
        place: Place { file: place.file.or(file), ..place },
        step,
        hint: finding.hint.as_deref(),
        notes: finding.sentences().collect(),
        cause: finding.cause.as_ref().map(|cause| Some(cause).into()),
        fix: finding.fix.as_ref().map(|fix| Fix {
            title: &fix.title,
            edits: fix
                .edits
                .iter()
                .map(|edit| Edit { place: Some(&edit.place).into(), text: &edit.text })
                .collect(),
        }),
        related: related.collect(),
    })
}
