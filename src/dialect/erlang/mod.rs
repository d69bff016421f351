//! Erlang as a platform: its values, syntax, processes, library and the layout of its projects.
//!
//! It is no dialect. LFE runs on it, and it knows nothing of LFE. Each folder uses only those before it:
//! `values`, `syntax`, `format`, `project`, `runtime`, `stdlib`.

pub(crate) mod format;
pub(crate) mod project;
pub(crate) mod runtime;
pub(crate) mod stdlib;
pub(crate) mod syntax;
pub(crate) mod values;
