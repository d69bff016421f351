//! The one door to the core. A `Recording` is a program's steps and findings, a `Session` is a cursor on
//! one, and both answer in plain data. A front end imports nothing else.

pub(crate) mod api;
pub(crate) mod files;
mod finding;
mod form;
mod language;
mod layout;
mod recording;
mod repairs;
mod request;
mod samples;
mod session;
mod source;
mod summary;
mod verbatim;
mod workspace;

pub(crate) use finding::{Call, Edit, Finding, Fix, Kind, Loop, Turn};
pub(crate) use form::Form;
pub(crate) use language::Language;
pub(crate) use layout::{Class, Layout, LayoutOptions, Line, Node, Span};
pub(crate) use recording::{
    CallExpansion, DefinedName, EvaluationStep, ExpansionStep, NameKind, OpenError, Position, Recording,
    Step, StepKey, Test, Trace,
};
pub(crate) use repairs::Repairs;
pub(crate) use request::{Cancel, Input, Request};
pub(crate) use samples::{SAMPLES, Sample};
pub(crate) use session::*;
pub(crate) use source::{Range, Source};
pub(crate) use workspace::{Location, Workspace};

// Options and wording, which hold nothing of a program. `tests/layers.rs` lists them.
pub(crate) use crate::{
    analysis::{counted, grouped},
    machine::{Limits, TestStatus, Tests},
    project::{Batch, Choices},
    syntax::inert,
};
