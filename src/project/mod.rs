//! Finds and decodes source files: the core's only way to the disk, which it never writes.
//!
//! Every answer is kept, misses too, so that a replay sees what the recording saw.

mod decode;
mod folders;
mod includes;
mod load;
mod overlay;
mod revise;
mod splice;
#[cfg(test)]
pub(crate) mod tests;

use std::any::{Any, TypeId};
use std::cell::{Cell, RefCell};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::sorting::Sorting;
use crate::term::{SourceFile, SourceKind, Sources};
pub(crate) use folders::Batch;
pub(crate) use includes::NotFound;
pub(crate) use load::LoadError;
pub(crate) use overlay::{Overlay, resolved};
pub(crate) use splice::{decoded_text, splice};

type Cache<K, V> = RefCell<FxHashMap<K, V>>;

/// What the user has said about the world around a program.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    /// The installation of the language's own system whose libraries are to be used.
    pub(crate) installation: Option<PathBuf>,
    /// What the program may read, beyond its project and that installation.
    pub(crate) readable: Vec<PathBuf>,
    pub(crate) is_for_tests: bool,
}

/// The files of one program, and the folders around them.
pub(crate) struct Project {
    sources: Sources,
    main: Option<PathBuf>,
    include_dirs: Vec<PathBuf>,
    max_bytes: usize,
    overlay: RefCell<Overlay>,
    choices: Choices,
    /// By the path as it was asked for, and by its canonical form.
    files: Cache<PathBuf, Result<Rc<SourceFile>, LoadError>>,
    /// By the address of the text.
    built_in: Cache<*const str, Rc<SourceFile>>,
    searches: Cache<Vec<PathBuf>, Option<PathBuf>>,
    memos: Cache<TypeId, Rc<dyn Any>>,
    notices: RefCell<Vec<String>>,
    watched: RefCell<Vec<PathBuf>>,
    has_unchecked_answers: Cell<bool>,
}

impl Project {
    /// `main` is the opened file, if it is on disk. Nothing is read until it is asked for.
    pub(crate) fn new(main: Option<&Path>, include_dirs: Vec<PathBuf>, max_bytes: usize) -> Project {
        Project {
            sources: Sources::default(),
            main: main.map(Path::to_path_buf),
            include_dirs,
            max_bytes,
            overlay: RefCell::default(),
            choices: Choices::default(),
            files: Cache::default(),
            built_in: Cache::default(),
            searches: Cache::default(),
            memos: Cache::default(),
            notices: RefCell::default(),
            watched: RefCell::default(),
            has_unchecked_answers: Cell::new(false),
        }
    }

    pub(crate) fn with_choices(self, choices: Choices) -> Project {
        Project { choices, ..self }
    }

    pub(crate) fn choices(&self) -> &Choices {
        &self.choices
    }

    pub(crate) fn with_overlay(self, overlay: Overlay) -> Project {
        Project { overlay: overlay.into(), ..self }
    }

    /// The same project with nothing read yet.
    pub(crate) fn unread(&self) -> Project {
        Project::new(self.main.as_deref(), self.include_dirs.clone(), self.max_bytes)
            .with_overlay(self.overlay.borrow().clone())
            .with_choices(self.choices.clone())
    }

    /// Likewise, and a file has another text.
    pub(crate) fn with_text(&self, file: &SourceFile, text: &str) -> Project {
        let mut project = self.unread();
        file.path().into_iter().for_each(|path| project.overlay.get_mut().set(path, text));
        project
    }

    pub(crate) fn is_file(&self, path: &Path) -> bool {
        path.is_file() || self.overlay.borrow().get(path).is_some()
    }

    pub(crate) fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Adds a text that is in no file, such as an expression from the command line.
    pub(crate) fn add_text(&self, name: &str, text: &str, kind: SourceKind) -> Rc<SourceFile> {
        self.sources.add(name.to_owned(), None, kind, decode::with_plain_newlines(text.to_owned()))
    }

    /// A text built into the binary. The same text gives the same file.
    pub(crate) fn built_in(&self, name: &'static str, text: &'static str) -> Rc<SourceFile> {
        let add = || self.add_text(name, text, SourceKind::BuiltIn);
        self.built_in.borrow_mut().entry(text).or_insert_with(add).clone()
    }

    /// What the user should know about how files were read.
    pub(crate) fn notices(&self) -> Vec<String> {
        self.notices.borrow().clone()
    }

    /// The canonical path of every file read so far, and each place where a missing file was sought.
    pub(crate) fn watched_paths(&self) -> Vec<PathBuf> {
        self.watched.borrow().clone()
    }

    /// Notes places where a file that is missing would be found.
    pub(crate) fn watch(&self, paths: impl IntoIterator<Item = PathBuf>) {
        self.watched.borrow_mut().extend(paths);
    }

    /// The opened file's folder, or the current one.
    pub(crate) fn main_folder(&self) -> &Path {
        self.main.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// What a dialect has found out about these files. There is one of each type, made on first use.
    pub(crate) fn memo<T: Any>(&self, make: impl FnOnce() -> T) -> Rc<T> {
        let known = self.memos.borrow().get(&TypeId::of::<T>()).cloned();
        known.and_then(|it| it.downcast().ok()).unwrap_or_else(|| {
            let made = Rc::new(make());
            self.memos.borrow_mut().insert(TypeId::of::<T>(), made.clone());
            made
        })
    }
}

/// The path as a user would type it: from the current folder if it is inside it.
pub(crate) fn as_typed(path: &Path) -> PathBuf {
    let current = std::env::current_dir().ok().filter(|current| current.parent().is_some());
    let relative = current.and_then(|current| path.strip_prefix(current).ok()).unwrap_or(path);
    relative.components().filter(|part| *part != Component::CurDir).collect()
}

/// The path without links, or as it is if that cannot be had. The empty path is the current folder.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    Path::new(".").join(path).canonicalize().unwrap_or_else(|_| path.to_path_buf())
}

/// What a folder holds, in order of name; nothing if it cannot be read.
pub(crate) fn entries(folder: &Path) -> Vec<std::fs::DirEntry> {
    let mut entries: Vec<_> = folder.read_dir().into_iter().flatten().flatten().collect();
    entries.order_by_key(std::fs::DirEntry::file_name);
    entries
}
