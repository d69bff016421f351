//! From `initialize` to the program's start.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value, json};

use super::{Adapter, Conventions, Outcome, State};
use crate::debugger::{Direction, Language, Motion, Session, Tests};

/// How many slices are recorded before the start, so that the first step and the program's files are known.
const SLICES_AHEAD: usize = 50;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Launch {
    program: Option<String>,
    expression: Option<String>,
    test: Option<String>,
    includes: Vec<PathBuf>,
    stop_on_entry: bool,
    no_debug: bool,
    cwd: Option<PathBuf>,
    dialect: Option<String>,
}

impl Adapter {
    pub(super) fn initialize(&mut self, conventions: Conventions) -> Outcome {
        if self.conventions.is_some() {
            return Err("the adapter is initialized already".into());
        }
        self.conventions = Some(conventions);
        self.event("initialized", Value::Null);
        Ok(json!({
            "supportsConfigurationDoneRequest": true,
            "supportsStepBack": true,
            "supportsConditionalBreakpoints": true,
            "supportsFunctionBreakpoints": true,
            "supportsEvaluateForHovers": true,
            "supportsExceptionInfoRequest": true,
            "supportsTerminateRequest": true,
            "supportsCancelRequest": true,
            "supportsDelayedStackTraceLoading": true,
        }))
    }

    pub(super) fn launch(&mut self, launch: Launch) -> Outcome {
        if self.session.is_some() {
            return Err("a program is launched already".into());
        }
        let mut request = self.options.clone();
        if let Some(folder) = &launch.cwd {
            std::env::set_current_dir(folder)
                .map_err(|why| format!("cannot enter {}: {}", folder.display(), why.kind()))?;
        }
        if let Some(id) = &launch.dialect {
            request.dialect = Some(Language::by_id(id).ok_or_else(|| format!("there is no dialect {id}"))?);
        }
        request.expression = launch.expression.filter(|text| !text.trim().is_empty());
        request.tests = launch.test.filter(|name| !name.is_empty()).map(Tests::Named);
        request.include_dirs.extend(launch.includes);
        let request = match launch.program.as_deref().map(super::sources::path_of) {
            // Standard input is the protocol's, and any other pipe might never end.
            Some(path) if path.exists() && !path.is_file() => {
                return Err(format!("{} is not a file", path.display()));
            }
            Some(path) => request.for_file(path),
            None if request.expression.is_some() => request,
            None => return Err("give a `program`, or an `expression`".into()),
        };
        let mut session = Session::open(&request).map_err(|error| error.to_string())?;
        session.never_fold_frames();
        (0..SLICES_AHEAD).for_each(|_| session.work());
        self.session = Some(session);
        self.breakpoints.are_ignored = launch.no_debug;
        self.state = State::Launched { stops_on_entry: launch.stop_on_entry && !launch.no_debug };
        self.verify_again();
        self.start_if_ready()
    }

    pub(super) fn finish_configuring(&mut self) -> Outcome {
        self.is_configured = true;
        self.start_if_ready()
    }

    /// `launch` and `configurationDone` may come in either order.
    fn start_if_ready(&mut self) -> Outcome {
        let (State::Launched { stops_on_entry }, true) = (&self.state, self.is_configured) else {
            return Ok(Value::Null);
        };
        if *stops_on_entry {
            self.stop("entry", None);
            return Ok(Value::Null);
        }
        self.state = State::Stopped;
        self.resume(Motion::Continue(Direction::Forward))
    }
}
