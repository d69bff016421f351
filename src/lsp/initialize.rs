//! What the editor can do, and what the server can.

use std::path::{Path, PathBuf};

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::{Answer, Phase, Server};
use crate::protocol::{Units, uri};

/// Read leniently: a capability in a form that we do not know is one that the editor lacks.
#[derive(Default)]
pub(super) struct Client {
    pub(super) units: Units,
    pub(super) reads_markdown: bool,
    pub(super) takes_symbol_trees: bool,
    pub(super) watches_files: bool,
    pub(super) folders: Vec<PathBuf>,
    /// The editor's entry under `/proc`, where the system has one.
    process: Option<PathBuf>,
}

impl Client {
    pub(super) fn has_vanished(&self) -> bool {
        self.process.as_ref().is_some_and(|entry| !entry.exists())
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

impl Server {
    pub(super) fn initialize(&mut self, params: &Value) -> Answer {
        let abilities = params
            .get("capabilities")
            .ok_or((ErrorCode::InvalidParams, "capabilities are missing".into()))?;
        let known = [("utf-16", Units::Utf16), ("utf-8", Units::Utf8), ("utf-32", Units::Utf32)];
        let mut offered = items(&abilities["general"]["positionEncodings"]);
        let (encoding, units) =
            offered.find_map(|name| known.into_iter().find(|it| name == it.0)).unwrap_or(known[0]);
        let formats = &abilities["textDocument"]["hover"]["contentFormat"];
        let roots =
            items(&params["workspaceFolders"]).map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        let process = params["processId"].as_u64().map(|id| Path::new("/proc").join(id.to_string()));
        self.client = Client {
            units,
            reads_markdown: items(formats).next().is_none_or(|preferred| preferred == "markdown"),
            takes_symbol_trees: abilities["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"]
                == true,
            watches_files: abilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            folders: roots.filter_map(|root| uri::to_path(root.as_str()?)).collect(),
            process: process.filter(|entry| entry.exists()),
        };
        self.client.folders.dedup();
        if let Some(root) = self.client.folders.first() {
            self.workspace.enter(root);
        }
        self.phase = Phase::Running;
        Ok(json!({
            "serverInfo": {"name": "macrowalk", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": encoding,
                "textDocumentSync": {"openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL, "save": true},
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "documentSymbolProvider": true,
                "completionProvider": {"triggerCharacters": ["("]},
                "codeActionProvider": {"codeActionKinds": ["quickfix", "refactor.inline"]},
            },
        }))
    }
}
