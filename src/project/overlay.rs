//! Texts that stand in for files: an editor's unsaved buffers, and the copy on which a fix is tried.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

/// Any spelling of a path finds its text, and the file need not be on disk.
#[derive(Clone, Default)]
pub(crate) struct Overlay(FxHashMap<PathBuf, Arc<str>>);

impl Overlay {
    pub(crate) fn set(&mut self, path: &Path, text: &str) {
        self.0.insert(resolved(path), text.into());
    }

    pub(crate) fn get(&self, path: &Path) -> Option<&str> {
        (!self.0.is_empty()).then(|| self.0.get(&resolved(path)))?.map(|text| &**text)
    }
}

/// The path from the root, without links in as much of it as exists.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_path_buf());
    let through = |start: &Path| {
        Some(start.canonicalize().ok()?.iter().chain(path.strip_prefix(start).ok()?).collect())
    };
    path.ancestors().find_map(through).unwrap_or_else(|| path.clone())
}
