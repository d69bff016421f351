//! `macrowalk dap`: the Debug Adapter Protocol, translated to and from a `Session`.
//!
//! One thread takes turns between requests and slices of work, so that `pause` is always heard.

mod breakpoints;
mod launch;
mod running;
mod sources;
mod stack;
mod variables;

use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::debugger::{Direction, Frame, Motion, Request, Session};
use crate::protocol;
use breakpoints::Breakpoints;
use running::State;
use sources::{Conventions, Sources};
use variables::{Evaluating, Handle};

/// The body of a response, or why the request failed.
type Outcome = Result<Value, String>;

/// What a response has to repeat of its request.
#[derive(Clone, Deserialize)]
struct Header {
    seq: i64,
    command: String,
}

#[derive(Default)]
struct Adapter {
    options: Request,
    /// `None` until `initialize`.
    conventions: Option<Conventions>,
    session: Option<Session>,
    state: State,
    is_configured: bool,
    breakpoints: Breakpoints,
    sources: Sources,
    /// What each `variablesReference` of this stop stands for, from 1.
    handles: Vec<Handle>,
    /// The frames of other processes that have been listed at this stop.
    waiting_frames: Vec<Frame>,
    evaluations: Vec<Evaluating>,
    /// How much of the program's output has been sent. Stepping back takes none of it back.
    printed: usize,
    /// The messages to send, in order.
    outbox: Vec<Value>,
    has_disconnected: bool,
}

/// Serves until `disconnect` or the end of the input, and gives the exit code.
pub(crate) fn serve(options: Request) -> u8 {
    let (incoming, mut adapter, mut seq) =
        (protocol::incoming(), Adapter { options, ..Adapter::default() }, 0_u64);
    while !adapter.has_disconnected {
        match incoming.recv_timeout(if adapter.has_work() { Duration::ZERO } else { Duration::MAX }) {
            Ok(Ok(message)) => adapter.receive(message),
            Ok(Err(why)) => adapter.log(&why),
            Err(RecvTimeoutError::Timeout) => adapter.work(),
            Err(RecvTimeoutError::Disconnected) => break,
        }
        for mut message in adapter.outbox.drain(..) {
            seq += 1;
            message["seq"] = seq.into();
            if protocol::send(&message).is_err() {
                return 1;
            }
        }
    }
    // The end of the process frees a long recording sooner than dropping it would.
    std::mem::forget(adapter);
    0
}

fn parsed<T: DeserializeOwned>(arguments: Value) -> Result<T, String> {
    let arguments = if arguments.is_null() { json!({}) } else { arguments };
    serde_json::from_value(arguments).map_err(|error| format!("the arguments are wrong: {error}"))
}

/// The protocol leaves a field out where JSON would have null.
fn without_nulls(mut value: Value) -> Value {
    match &mut value {
        Value::Object(fields) => {
            fields.retain(|_, field| !field.is_null());
            fields.values_mut().for_each(|field| *field = without_nulls(field.take()));
        }
        Value::Array(items) => items.iter_mut().for_each(|item| *item = without_nulls(item.take())),
        _ => {}
    }
    value
}

fn response(request: &Header, outcome: Outcome) -> Value {
    let (body, message) = match outcome {
        Ok(body) => (body, None),
        // In `format`, braces name variables, so the text has to be one.
        Err(why) => (json!({"error": {"id": 1, "format": "{text}", "variables": {"text": why}}}), Some(why)),
    };
    without_nulls(json!({
        "type": "response", "request_seq": request.seq, "command": request.command,
        "success": message.is_none(), "message": message, "body": body,
    }))
}

impl Adapter {
    fn event(&mut self, name: &str, body: Value) {
        self.outbox.push(without_nulls(json!({"type": "event", "event": name, "body": body})));
    }

    fn log(&mut self, text: &str) {
        self.event("output", json!({"category": "console", "output": format!("macrowalk: {text}\n")}));
    }

    fn receive(&mut self, mut message: Value) {
        let arguments = message.get_mut("arguments").map(Value::take).unwrap_or_default();
        let Some(request) = Header::deserialize(&message).ok().filter(|_| message["type"] == "request")
        else {
            return self.log("a message that is no request was ignored");
        };
        // A response goes before the events that its request causes.
        let first_event = self.outbox.len();
        if let Some(outcome) = self.answer(&request, arguments).transpose() {
            self.outbox.insert(first_event, response(&request, outcome));
        }
    }

    /// `None` if the response comes later.
    fn answer(&mut self, request: &Header, arguments: Value) -> Result<Option<Value>, String> {
        use Direction::{Backward, Forward};
        match &*request.command {
            "disconnect" => {
                self.has_disconnected = true;
                Ok(Value::Null)
            }
            "initialize" => self.initialize(parsed(arguments)?),
            _ if self.conventions.is_none() => Err("`initialize` comes first".into()),
            "launch" => self.launch(parsed(arguments)?),
            "configurationDone" => self.finish_configuring(),
            "setBreakpoints" => self.set_line_breakpoints(parsed(arguments)?),
            "setFunctionBreakpoints" => self.set_name_breakpoints(parsed(arguments)?),
            // An uncaught error always stops.
            "setExceptionBreakpoints" => Ok(Value::Null),
            "continue" => {
                self.resume(Motion::Continue(Forward)).map(|_| json!({"allThreadsContinued": true}))
            }
            "reverseContinue" => self.resume(Motion::Continue(Backward)),
            "next" => self.resume(Motion::Over(Forward)),
            "stepBack" => self.resume(Motion::Over(Backward)),
            "stepIn" => self.resume(Motion::Into(Forward)),
            "stepOut" => self.resume(Motion::Out(Forward)),
            "pause" => self.pause(),
            "terminate" => self.terminate(),
            "threads" => self.threads(),
            "stackTrace" => self.stack_trace(parsed(arguments)?),
            "exceptionInfo" => self.exception_info(),
            "source" => self.source(&arguments),
            "scopes" => self.scopes(parsed(arguments)?),
            "variables" => self.variables(parsed(arguments)?),
            "evaluate" => return self.evaluate(request, parsed(arguments)?).map(|()| None),
            "cancel" => {
                self.cancel_evaluations(|it| arguments["requestId"] == it.seq);
                Ok(Value::Null)
            }
            other => Err(format!("there is no request {other}")),
        }
        .map(Some)
    }

    fn has_work(&self) -> bool {
        !self.evaluations.is_empty() || matches!(self.state, State::Running(_))
    }

    fn work(&mut self) {
        if self.evaluations.is_empty() { self.run() } else { self.advance_evaluation() }
    }

    /// The session, if it stands at a step.
    fn stopped(&mut self) -> Result<&mut Session, String> {
        self.session
            .as_mut()
            .filter(|_| matches!(self.state, State::Stopped))
            .ok_or_else(|| "notStopped".into())
    }
}
