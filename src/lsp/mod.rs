//! `macrowalk lsp`: the Language Server Protocol 3.17, translated to and from a `Workspace`.
//!
//! One thread takes turns between messages and slices of work, so that no message waits for a macro.

mod actions;
mod diagnostics;
mod documents;
mod hover;
mod initialize;
mod navigation;
mod places;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, RequestId, Response};
use lsp_types::Uri;
use lsp_types::request::{self, CodeActionRequest, Request as _};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::debugger::{Request, Workspace};
use crate::protocol::{self, uri};
use initialize::Client;

/// How long one document is worked on before the next message or document has its turn.
const TURN: Duration = Duration::from_millis(2);

/// The turns of work that a request gets at once. If they are not enough, later messages go first.
const TURNS_AT_ONCE: usize = 50;

/// How often an idle server looks whether its editor is still there.
const HEARTBEAT: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Uninitialized,
    Running,
    ShutDown,
}

type Answer = Result<Value, (ErrorCode, String)>;
type Handler = fn(&Server, &Path, Value) -> Answer;

/// A request about a document whose expansion is not far enough yet.
struct Question {
    id: RequestId,
    path: PathBuf,
    needs_findings: bool,
    handler: Handler,
    params: Value,
}

struct Server {
    phase: Phase,
    client: Client,
    workspace: Workspace,
    /// Each open document's URI as the editor spells it, and its version.
    open: FxHashMap<PathBuf, (Uri, i32)>,
    waiting: Vec<Question>,
    turns: usize,
}

/// Serves until `exit` or the end of the input, and gives the exit code that the protocol prescribes.
pub(crate) fn serve(options: Request) -> u8 {
    let (client, workspace) = (Client::default(), Workspace::new(options));
    let mut server = Server {
        phase: Phase::Uninitialized,
        client,
        workspace,
        open: FxHashMap::default(),
        waiting: Vec::new(),
        turns: 0,
    };
    u8::from(server.run().is_err() || server.phase != Phase::ShutDown)
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

fn respond(id: RequestId, answer: Answer) -> io::Result<()> {
    send(match answer {
        Ok(result) => Response::new_ok(id, result),
        Err((code, message)) => Response::new_err(id, code as i32, message),
    })
}

/// Answers a message that is no well-formed request.
fn refuse(id: Option<&Value>, code: ErrorCode, message: &str) -> io::Result<()> {
    let id = id.filter(|id| id.is_number() || id.is_string());
    protocol::send(&json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}}))
}

fn parsed<T: serde::de::DeserializeOwned>(params: Value) -> Result<T, (ErrorCode, String)> {
    serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

/// The handler of a method that asks about one document.
fn handler_of(method: &str) -> Option<Handler> {
    macro_rules! handlers {
        ($($request:ty => $handler:ident,)+) => {
            match method {
                $(<$request>::METHOD => Some(|server, path, params| Ok(json!(server.$handler(path, parsed(params)?)))),)+
                _ => None,
            }
        };
    }
    handlers! {
        request::HoverRequest => hover,
        request::GotoDefinition => definition,
        request::References => references,
        request::DocumentSymbolRequest => symbols,
        request::Completion => completion,
        CodeActionRequest => actions,
    }
}

impl Server {
    fn run(&mut self) -> io::Result<()> {
        let incoming = protocol::incoming();
        loop {
            let has_work = self.phase == Phase::Running && self.workspace.unfinished().next().is_some();
            let is_busy = has_work || self.workspace.tidy();
            match incoming.recv_timeout(if is_busy { Duration::ZERO } else { HEARTBEAT }) {
                Ok(Ok(message)) if message["method"] == "exit" && message.get("id").is_none() => {
                    return Ok(());
                }
                Ok(Ok(message)) => self.receive(message)?,
                Ok(Err(why)) => refuse(None, ErrorCode::ParseError, &why)?,
                Err(RecvTimeoutError::Timeout) if has_work => self.take_turn()?,
                Err(RecvTimeoutError::Timeout) if is_busy || !self.client.has_vanished() => {}
                Err(_) => return Ok(()),
            }
        }
    }

    fn receive(&mut self, mut message: Value) -> io::Result<()> {
        if let Some(Value::String(spelling)) = message.pointer_mut("/params/textDocument/uri") {
            *spelling = uri::well_formed(spelling);
        }
        let params = message.get_mut("params").map(Value::take).unwrap_or_default();
        let id = message.get("id");
        match (message["method"].as_str(), id.map(|id| parsed::<RequestId>(id.clone()))) {
            (Some(method), Some(Ok(id))) => self.request(id, method, params),
            (Some(method), None) if self.phase == Phase::Running => {
                self.notification(Notification { method: method.into(), params })
            }
            (Some(_), None) => Ok(()),
            (None, Some(_)) if message.get("result").or(message.get("error")).is_some() => Ok(()),
            _ => refuse(id, ErrorCode::InvalidRequest, "this is no request, response or notification"),
        }
    }

    fn request(&mut self, id: RequestId, method: &str, params: Value) -> io::Result<()> {
        let answer = match (self.phase, method, handler_of(method)) {
            (Phase::Uninitialized, request::Initialize::METHOD, _) => self.initialize(&params),
            (Phase::Uninitialized, ..) => {
                Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".into()))
            }
            (Phase::ShutDown, ..) => Err((ErrorCode::InvalidRequest, "the server is shut down".into())),
            (_, request::Initialize::METHOD, _) => {
                Err((ErrorCode::InvalidRequest, "the server is initialized already".into()))
            }
            (_, request::Shutdown::METHOD, _) => {
                (0..TURNS_AT_ONCE).try_for_each(|_| self.take_turn())?;
                self.give_up(|_| true, ErrorCode::RequestFailed, "the server is shutting down")?;
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, _, None) => Err((ErrorCode::MethodNotFound, format!("there is no method {method}"))),
            (_, _, Some(handler)) => match params["textDocument"]["uri"].as_str().map(places::path_of) {
                None => Err((ErrorCode::InvalidParams, "textDocument.uri is missing".into())),
                Some(path) => {
                    let needs_findings = method == CodeActionRequest::METHOD;
                    self.waiting.push(Question { id, path, needs_findings, handler, params });
                    self.answer_ready()?;
                    return (0..TURNS_AT_ONCE)
                        .try_for_each(|_| if self.waiting.is_empty() { Ok(()) } else { self.take_turn() });
                }
            },
        };
        respond(id, answer)
    }

    /// Works on a document that a request waits for, or else on the next one that has work.
    fn take_turn(&mut self) -> io::Result<()> {
        let asked = self.waiting.iter().map(|question| &*question.path);
        let paths: Vec<&Path> =
            if self.waiting.is_empty() { self.workspace.unfinished().collect() } else { asked.collect() };
        let Some(path) = paths.get(self.turns % paths.len().max(1)).map(|path| path.to_path_buf()) else {
            return Ok(());
        };
        self.turns += 1;
        let start = Instant::now();
        while start.elapsed() < TURN && self.workspace.unfinished().any(|it| it == path) {
            if self.workspace.work(&path, !self.waiting.is_empty()) {
                self.publish(&path)?;
            }
        }
        self.answer_ready()
    }

    fn answer_ready(&mut self) -> io::Result<()> {
        let is_ready = |it: &mut Question| !self.workspace.is_worth_waiting_for(&it.path, it.needs_findings);
        let ready: Vec<Question> = self.waiting.extract_if(.., is_ready).collect();
        ready.into_iter().try_for_each(|it| respond(it.id, (it.handler)(self, &it.path, it.params)))
    }

    fn give_up(
        &mut self,
        is_chosen: impl Fn(&Question) -> bool,
        code: ErrorCode,
        why: &str,
    ) -> io::Result<()> {
        self.waiting
            .extract_if(.., |it| is_chosen(it))
            .try_for_each(|it| respond(it.id, Err((code, why.into()))))
    }
}
