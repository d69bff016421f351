//! The programs that a list of files and folders stands for.

use std::io;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};
use rustc_hash::FxHashSet;

use super::Language;

/// Folders of build products and of other people's code. Hidden and git-ignored ones are skipped too.
const SKIPPED: [&str; 6] = ["_build", "_checkouts", "deps", "ebin", "node_modules", "target"];

pub(crate) enum Entry {
    Program(PathBuf),
    Unreadable(PathBuf, io::ErrorKind),
}

impl Entry {
    pub(crate) fn path(&self) -> &Path {
        let (Entry::Program(path) | Entry::Unreadable(path, _)) = self;
        path
    }
}

/// Each file once, in the order of `paths` and then of names. A path that is no folder is taken as
/// it is; in a folder, only regular files with the extension of a dialect, or of `only`, count.
pub(crate) fn entries(paths: &[PathBuf], only: Option<Language>) -> Vec<Entry> {
    let is_source = |path: &Path| {
        Language::by_extension(path).is_some_and(|found| only.is_none_or(|only| only.id() == found.id()))
    };
    let mut entries = Vec::new();
    for path in paths {
        if path == Path::new("-") || !path.is_dir() {
            entries.push(Entry::Program(path.clone()));
            continue;
        }
        entries.extend(walk(path).filter_map(|found| {
            match found {
                Ok(entry) => (entry.file_type()?.is_file() && is_source(entry.path()))
                    .then(|| Entry::Program(plain(entry.path()))),
                Err(error) => {
                    let (path, kind) = (path_of(&error)?, error.io_error()?.kind());
                    (path.is_dir() || is_source(path)).then(|| Entry::Unreadable(plain(path), kind))
                }
            }
        }));
    }
    let mut seen = FxHashSet::default();
    entries.retain(|(Entry::Program(path) | Entry::Unreadable(path, _))| {
        seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone()))
    });
    entries
}

/// Whether a path below a given folder leads through one that holds build products or other people's code.
pub(super) fn is_foreign(inner: &Path) -> bool {
    inner.iter().any(|name| SKIPPED.iter().any(|skipped| name == *skipped))
}

fn plain(path: &Path) -> PathBuf {
    path.strip_prefix(".").unwrap_or(path).to_owned()
}

fn walk(folder: &Path) -> ignore::Walk {
    // A link to a folder is followed once, however many links lead there.
    let entered = std::sync::Mutex::new(FxHashSet::default());
    let is_wanted = move |entry: &DirEntry| {
        let is_new =
            || entered.lock().is_ok_and(|mut all| entry.path().canonicalize().is_ok_and(|it| all.insert(it)));
        !entry.file_type().is_some_and(|kind| kind.is_dir())
            || (!SKIPPED.iter().any(|name| entry.file_name() == *name)
                && (!entry.path_is_symlink() || is_new()))
    };
    let mut builder = WalkBuilder::new(folder);
    builder.follow_links(true).git_global(false).sort_by_file_name(Ord::cmp).filter_entry(is_wanted).build()
}

/// What could not be read. A link back to a folder around it is no such error.
fn path_of(error: &ignore::Error) -> Option<&Path> {
    match error {
        ignore::Error::WithPath { path, .. } => Some(path),
        ignore::Error::WithDepth { err, .. } => path_of(err),
        _ => None,
    }
}
