//! Findings as diagnostics.

use std::io;
use std::path::Path;

use lsp_server::Notification;
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, PublishDiagnosticsParams,
};

use super::{Server, send};
use crate::debugger::{Finding, Kind, Recording};

/// More than anyone reads, and few enough for any editor.
const MOST: usize = 1000;

impl Server {
    pub(super) fn publish(&self, path: &Path) -> io::Result<()> {
        let Some((uri, version)) = self.open.get(path) else { return Ok(()) };
        let (findings, recording) = self.workspace.findings(path);
        let diagnostics =
            findings.iter().filter_map(|finding| self.diagnostic(recording, finding)).take(MOST);
        let params = PublishDiagnosticsParams::new(uri.clone(), diagnostics.collect(), Some(*version));
        send(Notification::new(PublishDiagnostics::METHOD.into(), params))
    }

    /// An error in another file shows where the document leads to it. A warning there is that file's own.
    pub(super) fn diagnostic(&self, recording: Option<&Recording>, finding: &Finding) -> Option<Diagnostic> {
        let anchor =
            recording.and_then(|it| Some(self.range(&it.main_source()?, &it.place_in_opened_file(finding)?)));
        let elsewhere = finding.place.as_ref().filter(|place| {
            recording.and_then(Recording::main_source).is_some_and(|it| *it.name() != *place.file)
        });
        if finding.kind == Kind::Warning && elsewhere.is_some() {
            return None;
        }
        let is_cause = |place| finding.cause.as_ref() == Some(place);
        let mut related: Vec<_> = finding.related.iter().map(|it| (&it.place, it.label.clone())).collect();
        related.extend(elsewhere.map(|place| (place, finding.message.clone())));
        if let Some(cause) = finding.cause.as_ref().filter(|_| !related.iter().any(|it| is_cause(it.0))) {
            related.push((cause, "the mistake is here".into()));
        }
        related.sort_by_key(|it| !is_cause(it.0));
        let calls = finding.chain.iter().filter(|call| call.place != finding.place);
        related.extend(
            calls.filter_map(|call| {
                Some((call.place.as_ref()?, format!("in the expansion of {}", call.text)))
            }),
        );
        let related = related.into_iter().filter_map(|(place, message)| {
            Some(DiagnosticRelatedInformation { location: self.locate(recording?, place)?, message })
        });
        let lead = elsewhere.map(|place| format!("{place}: ")).unwrap_or_default();
        let lines = [&finding.message].into_iter().chain(finding.sentences()).chain(&finding.hint);
        Some(Diagnostic {
            range: anchor.unwrap_or_default(),
            severity: Some(if finding.kind == Kind::Warning {
                DiagnosticSeverity::WARNING
            } else {
                DiagnosticSeverity::ERROR
            }),
            code: Some(NumberOrString::String(finding.code.into())),
            source: Some("macrowalk".into()),
            message: lead + &lines.cloned().collect::<Vec<_>>().join("\n"),
            related_information: Some(related.collect()),
            ..Diagnostic::default()
        })
    }
}
