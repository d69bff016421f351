//! Finds included files, in the order of LFE's compiler and then of rebar3.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Project, Surroundings, as_typed};
use crate::term::{SourceFile, SourceKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NotFound {
    name: String,
    tried: Vec<PathBuf>,
    /// The application that the name starts with, if it was sought and is nowhere.
    missing_application: Option<String>,
}

impl fmt::Display for NotFound {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tried: Vec<String> = self.tried.iter().map(|path| path.display().to_string()).collect();
        write!(out, "cannot find {}; tried {}", self.name, tried.join(", "))?;
        match &self.missing_application {
            Some(application) => write!(
                out,
                "; there is no application `{application}` in the project, `_checkouts`, `_build`, ERL_LIBS or \
                 OTP: fetch it, or name the folder that holds it in ERL_LIBS or with `-I DIR`"
            ),
            None => write!(out, "; add a folder with `-I DIR`, or a folder of libraries with ERL_LIBS"),
        }
    }
}

impl std::error::Error for NotFound {}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Request {
    name: String,
    from: Option<PathBuf>,
    in_library: bool,
}

impl Project {
    /// The file that `include-file` means.
    pub(crate) fn find_include(&self, name: &str, from: Option<&SourceFile>) -> Result<PathBuf, NotFound> {
        self.find_once(name, from, false)
    }

    /// The file that `include-lib` means: as `find_include`, or else in the application that the
    /// name starts with.
    pub(crate) fn find_in_library(&self, name: &str, from: Option<&SourceFile>) -> Result<PathBuf, NotFound> {
        self.find_once(name, from, true)
    }

    fn find_once(
        &self,
        name: &str,
        from: Option<&SourceFile>,
        in_library: bool,
    ) -> Result<PathBuf, NotFound> {
        let path = from.and_then(SourceFile::path).map(Path::to_path_buf);
        let request = Request { name: name.to_owned(), from: path, in_library };
        self.includes.borrow_mut().entry(request).or_insert_with(|| self.find(name, from, in_library)).clone()
    }

    fn find(&self, name: &str, from: Option<&SourceFile>, in_library: bool) -> Result<PathBuf, NotFound> {
        let mut places: Vec<PathBuf> =
            self.include_path(from).iter().map(|folder| folder.join(name)).collect();
        let mut missing_application = None;
        if let Some((wanted, rest)) =
            name.split_once('/').filter(|(first, _)| in_library && !first.is_empty())
        {
            let mut matching = self.applications().iter().filter(|known| known.name == wanted).peekable();
            missing_application = matching.peek().is_none().then(|| wanted.to_owned());
            places.extend(matching.map(|application| application.folder.join(rest)));
        }
        let mut tried: Vec<PathBuf> = Vec::new();
        for place in places.iter().map(|place| as_typed(place)) {
            if place.is_file() {
                return Ok(place);
            } else if !tried.contains(&place) {
                tried.push(place);
            }
        }
        // A folder or a pipe of that name is an answer too: loading it says what is wrong with it.
        let other = tried.iter().find(|place| place.exists()).cloned();
        if other.is_none() {
            self.watched.borrow_mut().extend(tried.iter().cloned());
        }
        other.ok_or(NotFound { name: name.to_owned(), tried, missing_application })
    }

    fn include_path(&self, from: Option<&SourceFile>) -> Vec<PathBuf> {
        let mut folders = vec![PathBuf::new(), self.main_folder().to_path_buf()];
        folders.extend(self.include_dirs.iter().cloned());
        folders.extend(include_folders(self.surroundings()));
        let other_file = from.and_then(SourceFile::path).filter(|path| Some(*path) != self.main.as_deref());
        if let Some((path, folder)) = other_file.and_then(|path| Some((path, path.parent()?))) {
            let own = std::iter::once(folder.to_path_buf()).chain(include_folders(&Surroundings::of(folder)));
            // A header looks beside itself first, and a library was compiled in its own folder.
            let is_header = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("hrl"));
            let is_library = from.is_some_and(|file| file.kind() == SourceKind::Library);
            let at = if is_header || is_library { 0 } else { 2 + self.include_dirs.len() };
            folders.splice(at..at, own);
        }
        folders
    }
}

fn include_folders(surroundings: &Surroundings) -> Vec<PathBuf> {
    surroundings.roots().flat_map(|root| [root.join("include"), root.join("src"), root.clone()]).collect()
}
