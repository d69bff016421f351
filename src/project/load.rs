//! Reads a file once, and refuses what is no source text without waiting on it.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::decode::decode;
use super::{Project, as_typed, canonical};
use crate::term::{SourceFile, SourceKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LoadError {
    name: String,
    cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Cause {
    Unreadable(io::ErrorKind),
    Folder,
    PipeOrDevice,
    Binary,
    LargerThan(usize),
    TooMuchSource,
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Cause {
        Cause::Unreadable(error.kind())
    }
}

impl LoadError {
    pub(crate) fn is_limit(&self) -> bool {
        matches!(self.cause, Cause::LargerThan(_) | Cause::TooMuchSource)
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "cannot read {}: ", self.name)?;
        match self.cause {
            Cause::Unreadable(io::ErrorKind::NotFound) => write!(out, "there is no such file"),
            Cause::Unreadable(kind) => write!(out, "{kind}"),
            Cause::Folder => write!(out, "it is a folder"),
            Cause::PipeOrDevice => write!(out, "it is a pipe or a device, not a file"),
            Cause::Binary => write!(out, "it is a binary file, not text"),
            Cause::LargerThan(limit) => {
                write!(out, "it is larger than {limit} bytes; `--max-file-size` raises the limit")
            }
            Cause::TooMuchSource => write!(out, "the program's files would pass 1 GiB together"),
        }
    }
}

impl std::error::Error for LoadError {}

/// Who named a file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NamedBy {
    User,
    Program(SourceKind),
}

impl Project {
    /// A file that the program asks for. Every spelling of its path gives the same file.
    pub(crate) fn load(&self, path: &Path) -> Result<Rc<SourceFile>, LoadError> {
        self.load_as(path, SourceKind::User)
    }

    /// The same, for a dialect that can tell a library's files from the user's.
    pub(crate) fn load_as(&self, path: &Path, kind: SourceKind) -> Result<Rc<SourceFile>, LoadError> {
        let loaded = self.load_once(path, NamedBy::Program(kind));
        if loaded.as_ref().is_ok_and(|file| self.is_main(file)) {
            self.note_unchecked_answer();
        }
        loaded
    }

    /// The file that the user opened, which may be a pipe.
    pub(crate) fn load_main(&self, path: &Path) -> Result<Rc<SourceFile>, LoadError> {
        self.load_once(path, NamedBy::User)
    }

    /// Adds the user's text that came as bytes, such as standard input.
    pub(crate) fn add_bytes(&self, name: &str, bytes: Vec<u8>) -> Result<Rc<SourceFile>, LoadError> {
        self.add_decoded(name, None, SourceKind::User, bytes)
            .map_err(|cause| LoadError { name: name.to_owned(), cause })
    }

    /// The bytes of a file that need not be text. The caller keeps them for a replay.
    pub(crate) fn read_bytes(&self, path: &Path) -> Result<Vec<u8>, LoadError> {
        self.note_unchecked_answer();
        let read = || match self.overlay.borrow().get(path) {
            Some(text) => Ok(text.into()),
            None => self.bytes_of(path, NamedBy::Program(SourceKind::User)),
        };
        read().map_err(|cause| LoadError { name: as_typed(path).display().to_string(), cause })
    }

    fn load_once(&self, path: &Path, named_by: NamedBy) -> Result<Rc<SourceFile>, LoadError> {
        let known = |path: &Path| self.files.borrow().get(path).cloned();
        if let Some(known) = known(path) {
            return known;
        }
        let real = canonical(path);
        let loaded = known(&real).unwrap_or_else(|| {
            let spelling = if named_by == NamedBy::User { path.to_path_buf() } else { as_typed(path) };
            let name = spelling.display().to_string();
            self.read(&name, path, &real, named_by).map_err(|cause| LoadError { name, cause })
        });
        self.files.borrow_mut().extend([(path.to_path_buf(), loaded.clone()), (real, loaded.clone())]);
        loaded
    }

    fn read(&self, name: &str, path: &Path, real: &Path, named_by: NamedBy) -> Result<Rc<SourceFile>, Cause> {
        let kind = if let NamedBy::Program(kind) = named_by { kind } else { SourceKind::User };
        if let Some(text) = self.overlay.borrow().get(path) {
            self.watched.borrow_mut().push(real.to_path_buf());
            // The mark keeps a comment that names an encoding from applying to text that is decoded already.
            let marked = format!("\u{feff}{}", text.trim_start_matches('\u{feff}'));
            return self.add_decoded(name, Some(path.to_path_buf()), kind, marked.into());
        }
        let is_file = path.is_file();
        self.watched.borrow_mut().extend(is_file.then(|| real.to_path_buf()));
        self.add_decoded(name, is_file.then(|| path.to_path_buf()), kind, self.bytes_of(path, named_by)?)
    }

    fn bytes_of(&self, path: &Path, named_by: NamedBy) -> Result<Vec<u8>, Cause> {
        // Opening a pipe waits for a writer, so the type is checked first.
        let metadata = path.metadata()?;
        if metadata.is_dir() {
            return Err(Cause::Folder);
        } else if !metadata.is_file() && named_by != NamedBy::User {
            return Err(Cause::PipeOrDevice);
        } else if metadata.len() > self.max_bytes as u64 {
            return Err(Cause::LargerThan(self.max_bytes));
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
        File::open(path)?.take((self.max_bytes as u64).saturating_add(1)).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn add_decoded(
        &self,
        name: &str,
        path: Option<PathBuf>,
        kind: SourceKind,
        bytes: Vec<u8>,
    ) -> Result<Rc<SourceFile>, Cause> {
        if bytes.len() > self.max_bytes {
            return Err(Cause::LargerThan(self.max_bytes));
        }
        let decoded = decode(bytes).ok_or(Cause::Binary)?;
        if !self.sources.has_room_for(decoded.text.len()) {
            return Err(Cause::TooMuchSource);
        }
        if decoded.is_guessed && kind == SourceKind::User {
            self.notices.borrow_mut().push(format!("{name} is not UTF-8; read as Windows-1252"));
        }
        Ok(self.sources.add(name.to_owned(), path, kind, decoded.text))
    }
}
