//! Checks one program, and words its findings so that they can leave the thread.

use std::path::Path;

use super::Format;
use crate::cli::{Inputs, json, report, until_exit};
use crate::debugger::{ExpansionStep, Finding, Kind, OpenError, Recording, Trace, inert};

pub(super) struct Message {
    /// The finding as it is printed.
    pub(super) text: String,
    /// The same for a finding in an include file, whichever program comes upon it.
    pub(super) identity: String,
    pub(super) kind: Kind,
}

#[derive(Default)]
pub(super) struct Checked {
    pub(super) messages: Vec<Message>,
    pub(super) notices: Vec<String>,
    pub(super) has_fix: bool,
}

/// With `is_last`, the recording is never freed.
pub(super) fn check(path: Option<&Path>, inputs: &Inputs, format: Format, is_last: bool) -> Checked {
    let request = path.map_or_else(|| Ok(inputs.options.clone()), |path| inputs.file(path));
    let mut recording = match request.and_then(|request| Recording::of_expansion(&request)) {
        Ok(recording) => recording,
        Err(error) => return unopened(path, &error, format),
    };
    if recording.search_all().is_err() {
        return Checked::default();
    }
    let (file, findings) = (recording.main_source(), recording.findings_by_place());
    let trace = Trace::new(recording);
    let file = file.as_ref().map(|file| file.name());
    let checked = Checked {
        messages: findings.iter().map(|finding| message(Some(&trace), finding, file, format)).collect(),
        notices: trace.recording().notices(),
        has_fix: findings.iter().any(|it| it.fix.is_some()),
    };
    if is_last {
        until_exit(trace);
    }
    checked
}

pub(super) fn unopened(path: Option<&Path>, error: &OpenError, format: Format) -> Checked {
    let file = path.map(Path::to_string_lossy);
    let messages = vec![message(None, &Finding::unopened(error), file.as_deref(), format)];
    Checked { messages, ..Checked::default() }
}

fn message(trace: Option<&Trace>, finding: &Finding, file: Option<&str>, format: Format) -> Message {
    let recording = trace.map(Trace::recording);
    let text = match format {
        Format::Json => {
            let step = finding.step.and_then(|step| trace?.nearest(step));
            json::finding(finding, file, step.map(ExpansionStep::number))
        }
        Format::Text { color } => {
            let unnamed = file.filter(|file| finding.place.is_none() && !finding.message.contains(file));
            let lead = unnamed.map(|file| format!("{}: ", inert(file))).unwrap_or_default();
            format!("{lead}{}\n\n", report::render(recording, finding, color).trim_end())
        }
    };
    let place = finding.place.as_ref().map(|place| {
        let real = recording.and_then(|it| it.source(&place.file)?.path()?.canonicalize().ok());
        format!(
            "{}:{}:{}",
            real.as_deref().unwrap_or(Path::new(&*place.file)).display(),
            place.line,
            place.column
        )
    });
    let identity = format!("{} {}", place.as_deref().or(file).unwrap_or_default(), finding.message);
    Message { text, identity, kind: finding.kind }
}
