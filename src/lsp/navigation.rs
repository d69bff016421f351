//! Definitions, references, a document's symbols, and completion.

use std::path::Path;

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, CompletionTextEdit, DocumentSymbolParams,
    GotoDefinitionParams, Location, Position, ReferenceParams, SymbolKind, TextEdit,
};
use serde_json::{Value, json};

use super::Server;
use crate::debugger::{DefinedName, NameKind};

impl Server {
    pub(super) fn definition(&self, path: &Path, params: GotoDefinitionParams) -> Option<Vec<Location>> {
        let (line, column) = self.line_and_column(path, params.text_document_position_params.position)?;
        let (_, places) = self.workspace.definitions(path, line, column)?;
        Some(places.iter().filter_map(|place| self.location(place)).collect())
    }

    pub(super) fn references(&self, path: &Path, params: ReferenceParams) -> Option<Vec<Location>> {
        let at = self.line_and_column(path, params.text_document_position.position)?;
        let places =
            self.workspace.references(path, at, &self.client.folders, params.context.include_declaration);
        Some(places.iter().filter_map(|place| self.location(place)).collect())
    }

    /// As `DocumentSymbol`s, or as `SymbolInformation` for an editor that knows only that.
    pub(super) fn symbols(&self, path: &Path, params: DocumentSymbolParams) -> Option<Vec<Value>> {
        let recording = self.workspace.recording(path)?;
        let source = recording.main_source()?;
        let symbols = recording.symbols().into_iter().filter(|symbol| !symbol.name.trim().is_empty()).filter_map(|symbol| {
            let (name, whole) = (self.range(&source, &symbol.place?), self.range(&source, &symbol.whole?));
            let kind = match symbol.kind {
                // The protocol has no kind for macros.
                NameKind::Macro | NameKind::Function => SymbolKind::FUNCTION,
                NameKind::Variable => SymbolKind::VARIABLE,
                NameKind::Other => SymbolKind::STRUCT,
            };
            Some(match self.client.takes_symbol_trees {
                true => json!({"name": symbol.name, "detail": symbol.detail, "kind": kind, "range": whole, "selectionRange": name}),
                false => json!({"name": symbol.name, "kind": kind, "location": {"uri": params.text_document.uri, "range": whole}}),
            })
        });
        Some(symbols.collect())
    }

    /// Each item replaces the whole word so far, since editors disagree on whether `-` ends one.
    pub(super) fn completion(&self, path: &Path, params: CompletionParams) -> Option<Vec<CompletionItem>> {
        let asked = params.text_document_position.position;
        let (before, (line, column)) = (self.text_before(path, asked)?, self.line_and_column(path, asked)?);
        let word = before.rsplit(|it: char| it.is_whitespace() || "()[]{}'`,@\";".contains(it)).next()?;
        let [start, end] = [column - word.chars().count(), column]
            .map(|it| Position::new(asked.line, self.client.units.before(before, it) as u32));
        let item = |symbol: DefinedName| CompletionItem {
            kind: Some(match symbol.kind {
                NameKind::Macro => CompletionItemKind::KEYWORD,
                NameKind::Function => CompletionItemKind::FUNCTION,
                NameKind::Variable => CompletionItemKind::VARIABLE,
                NameKind::Other => CompletionItemKind::STRUCT,
            }),
            detail: Some(symbol.detail).filter(|detail| !detail.is_empty()),
            text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(
                lsp_types::Range::new(start, end),
                symbol.name.clone(),
            ))),
            label: symbol.name,
            ..CompletionItem::default()
        };
        Some(self.workspace.recording(path)?.symbols_in_scope(line, column).into_iter().map(item).collect())
    }
}
