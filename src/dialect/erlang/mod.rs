//! Erlang as a platform: its values, syntax, processes, library, modules and the layout of its projects.
//!
//! It is no dialect. LFE runs on it, and it knows nothing of LFE. Each folder uses only those before it:
//! `values`, `syntax`, `format`, `beam`, `project`, `runtime`, `operations`, `stdlib`, `module`, `compile`,
//! `system`, `testing`, `loader`.

pub(crate) mod beam;
mod compile;
pub(crate) mod format;
pub(crate) mod loader;
mod module;
pub(crate) mod operations;
pub(crate) mod project;
pub(crate) mod runtime;
pub(crate) mod stdlib;
pub(crate) mod syntax;
pub(crate) mod system;
pub(crate) mod testing;
pub(crate) mod values;
