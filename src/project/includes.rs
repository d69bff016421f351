//! Finds a file among the places where it may be.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Project, as_typed};
use crate::term::SourceFile;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NotFound {
    pub(crate) name: String,
    pub(crate) tried: Vec<PathBuf>,
    pub(crate) advice: String,
}

impl fmt::Display for NotFound {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tried: Vec<String> = self.tried.iter().map(|path| path.display().to_string()).collect();
        write!(out, "cannot find {}; tried {}; {}", self.name, tried.join(", "), self.advice)
    }
}

impl Project {
    /// Looks in the current folder, beside the opened file, in the `-I` folders, and beside `from`.
    pub(crate) fn find_include(&self, name: &str, from: Option<&SourceFile>) -> Result<PathBuf, NotFound> {
        let folders = self.include_path().chain(from.and_then(|file| file.path()?.parent()));
        self.first_of(name, folders.map(|folder| folder.join(name)))
    }

    pub(crate) fn include_path(&self) -> impl Iterator<Item = &Path> {
        [Path::new(""), self.main_folder()].into_iter().chain(self.include_dirs.iter().map(PathBuf::as_path))
    }

    /// The first of `places` that is a file. If none is, they are all watched.
    pub(crate) fn first_of(
        &self,
        name: &str,
        places: impl Iterator<Item = PathBuf>,
    ) -> Result<PathBuf, NotFound> {
        let mut tried: Vec<PathBuf> = Vec::new();
        for place in places.map(|place| as_typed(&place)) {
            if !tried.contains(&place) {
                tried.push(place);
            }
        }
        let search = || {
            // A folder or a pipe of that name is an answer too: loading it says what is wrong with it.
            let found =
                tried.iter().find(|it| self.is_file(it)).or_else(|| tried.iter().find(|it| it.exists()));
            self.watched.borrow_mut().extend(tried.iter().filter(|_| found.is_none()).cloned());
            found.cloned()
        };
        let found = self.searches.borrow_mut().entry(tried.clone()).or_insert_with(search).clone();
        found.ok_or_else(|| NotFound {
            name: name.to_owned(),
            tried,
            advice: "add a folder with `-I DIR`".into(),
        })
    }
}
