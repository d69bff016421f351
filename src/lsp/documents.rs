//! The editor's notifications: what it opens, edits, saves and closes, and what it no longer wants.

use std::io;
use std::path::Path;

use lsp_server::{ErrorCode, Notification, RequestId};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{RegisterCapability, Request as _};
use lsp_types::{DidChangeTextDocumentParams, DidOpenTextDocumentParams, LogMessageParams, MessageType};
use serde_json::json;

use super::places::{offset_of, path_of};
use super::{Server, parsed, send};

impl Server {
    /// A notification that we do not know is ignored, and a malformed one is noted in the editor's log.
    pub(super) fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let path = params["textDocument"]["uri"].as_str().map(path_of).unwrap_or_default();
        let outcome = match &*method {
            notification::Initialized::METHOD if self.client.watches_files => Ok(watch_files()),
            notification::DidOpenTextDocument::METHOD => {
                parsed(params).map(|params| self.open(&path, params))
            }
            notification::DidChangeTextDocument::METHOD => {
                parsed(params).map(|params| self.change(&path, params))
            }
            notification::DidCloseTextDocument::METHOD => Ok(self.close(&path)),
            notification::DidSaveTextDocument::METHOD if !self.client.watches_files => {
                self.workspace.read_disk_again();
                return Ok(());
            }
            notification::DidChangeWatchedFiles::METHOD => {
                let changes = params["changes"].as_array().into_iter().flatten();
                let paths = changes.filter_map(|change| change["uri"].as_str()).map(path_of);
                paths.for_each(|path| self.workspace.note_change_on_disk(&path));
                return Ok(());
            }
            notification::Cancel::METHOD => parsed(params["id"].clone()).map(|id: RequestId| {
                self.give_up(|it| it.id == id, ErrorCode::RequestCanceled, "the request was cancelled")
            }),
            _ => return Ok(()),
        };
        outcome.unwrap_or_else(|(_, why)| {
            let log =
                LogMessageParams { typ: MessageType::ERROR, message: format!("{method} was ignored: {why}") };
            send(Notification::new(notification::LogMessage::METHOD.into(), log))
        })
    }

    fn open(
        &mut self,
        path: &Path,
        DidOpenTextDocumentParams { text_document: it }: DidOpenTextDocumentParams,
    ) -> io::Result<()> {
        self.open.insert(path.to_owned(), (it.uri, it.version));
        self.workspace.open(path, &it.language_id, it.text);
        self.outdate_questions(path)
    }

    fn change(&mut self, path: &Path, params: DidChangeTextDocumentParams) -> io::Result<()> {
        let (Some((_, version)), units) = (self.open.get_mut(path), self.client.units) else { return Ok(()) };
        *version = params.text_document.version;
        self.workspace.edit(path, |text| {
            for change in params.content_changes {
                let ends =
                    change.range.map(|range| [range.start, range.end].map(|it| offset_of(text, it, units)));
                let [start, end] = ends.unwrap_or([0, text.len()]);
                text.replace_range(start.min(end)..start.max(end), &change.text);
            }
        });
        self.outdate_questions(path)
    }

    fn close(&mut self, path: &Path) -> io::Result<()> {
        self.workspace.close(path);
        self.publish(path)?;
        self.open.remove(path);
        self.outdate_questions(path)
    }

    /// The positions in a request that still waits are those of a text that is gone.
    fn outdate_questions(&mut self, path: &Path) -> io::Result<()> {
        self.give_up(|question| question.path == path, ErrorCode::ContentModified, "the document has changed")
    }
}

/// Any file may be included, whatever its name.
fn watch_files() -> io::Result<()> {
    let (method, options) =
        (notification::DidChangeWatchedFiles::METHOD, json!({"watchers": [{"globPattern": "**/*"}]}));
    let params = json!({"registrations": [{"id": method, "method": method, "registerOptions": options}]});
    send(lsp_server::Request::new(0.into(), RegisterCapability::METHOD.into(), params))
}
