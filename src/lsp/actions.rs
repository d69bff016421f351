//! Code actions: a finding's fix, and a call's expansion in its place. The editor makes the edits.

use std::collections::HashMap;
use std::path::Path;

use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, TextEdit, WorkspaceEdit};

use super::Server;
use crate::debugger::{Edit, Range, Recording};

const WIDTH: usize = 80;
const NARROWEST: usize = 40;

/// Nobody wants more nodes than these in place of one call.
const LARGEST_INLINED: u32 = 5000;

impl Server {
    pub(super) fn actions(&self, path: &Path, params: CodeActionParams) -> Vec<CodeAction> {
        let is_wanted = |kind: &str| {
            let covers = |only: &CodeActionKind| {
                only.as_str().is_empty() || format!("{kind}.").starts_with(&format!("{}.", only.as_str()))
            };
            params.context.only.as_ref().is_none_or(|only| only.iter().any(covers))
        };
        let mut actions = if is_wanted("quickfix") { self.fixes(path, params.range) } else { Vec::new() };
        actions.extend(
            is_wanted("refactor.inline")
                .then(|| self.inlinings(path, params.range))
                .flatten()
                .into_iter()
                .flatten(),
        );
        actions
    }

    /// The fixes of the findings that are reported, caused or mended on these lines.
    fn fixes(&self, path: &Path, asked: lsp_types::Range) -> Vec<CodeAction> {
        let (findings, Some(recording)) = self.workspace.findings(path) else { return Vec::new() };
        let (first, last, file) =
            (asked.start.line as usize + 1, asked.end.line as usize + 1, recording.main_source());
        let is_asked = |it: &Range| {
            file.as_ref().is_some_and(|file| *file.name() == *it.file)
                && it.line <= last
                && first <= it.end_line
        };
        let mut actions: Vec<CodeAction> = Vec::new();
        for (finding, fix) in findings.iter().filter_map(|finding| Some((finding, finding.fix.as_ref()?))) {
            let anchor = recording.place_in_opened_file(finding);
            let mut places =
                anchor.iter().chain(&finding.cause).chain(fix.edits.iter().map(|edit| &edit.place));
            let edit = places.any(is_asked).then(|| self.workspace_edit(recording, &fix.edits)).flatten();
            if edit.is_some() && actions.iter().all(|known| known.edit != edit) {
                actions.push(CodeAction {
                    title: fix.title.clone(),
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: self.diagnostic(Some(recording), finding).map(|it| vec![it]),
                    is_preferred: Some(true),
                    edit,
                    ..CodeAction::default()
                });
            }
        }
        actions
    }

    fn inlinings(&self, path: &Path, asked: lsp_types::Range) -> Option<Vec<CodeAction>> {
        let (recording, (line, column)) =
            (self.workspace.recording(path)?, self.line_and_column(path, asked.start)?);
        let call =
            recording.call_at(line, column).filter(|call| self.workspace.is_as_typed(path, &call.place))?;
        let expanded = call.outcome.ok().filter(|expanded| expanded.can_replace_call)?;
        let indent = call.place.column - 1;
        let results =
            [("one step of its expansion", Some(expanded.one_step)), ("its whole expansion", expanded.whole)];
        let actions = results.into_iter().filter_map(|(what, form)| {
            let text = form
                .filter(|it| it.size() <= LARGEST_INLINED)?
                .laid_out(WIDTH.saturating_sub(indent).max(NARROWEST));
            let edit = Edit {
                place: call.place.clone(),
                text: text.replace('\n', &format!("\n{}", " ".repeat(indent))),
            };
            if expanded.has_hygienic_names && !self.workspace.is_unchanged_by(path, &edit) {
                return None;
            }
            Some(CodeAction {
                title: format!("Replace this call of {} by {what}", call.name),
                kind: Some(CodeActionKind::REFACTOR_INLINE),
                edit: Some(self.workspace_edit(recording, &[edit])?),
                ..CodeAction::default()
            })
        });
        Some(actions.collect())
    }

    #[allow(clippy::mutable_key_type, reason = "the protocol's type is a map by URI")]
    fn workspace_edit(&self, recording: &Recording, edits: &[Edit]) -> Option<WorkspaceEdit> {
        let mut changes: HashMap<_, Vec<TextEdit>> = HashMap::new();
        for edit in edits {
            let place = self.locate(recording, &edit.place)?;
            changes.entry(place.uri).or_default().push(TextEdit::new(place.range, edit.text.clone()));
        }
        Some(WorkspaceEdit::new(changes))
    }
}
