//! Finds included files, in the order of the compiler and then of rebar3.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Layout, Surroundings};
use crate::dialect::erlang::syntax::preprocess::Include;
use crate::dialect::erlang::syntax::{Cause, ParseError};
use crate::project::NotFound;
use crate::term::{SourceFile, SourceKind};

impl Layout<'_> {
    /// With `in_library`, as for `include_lib`, it may also be in the application that the name starts with.
    pub(crate) fn find_include(
        &self,
        name: &str,
        from: Option<&SourceFile>,
        in_library: bool,
    ) -> Result<PathBuf, NotFound> {
        self.find_among(self.include_path(from), name, in_library)
    }

    /// The file of an `-include`. `module` is the `.erl` that is being read, if one is.
    pub(crate) fn open_header(
        &self,
        include: Include<'_>,
        module: Option<&SourceFile>,
    ) -> Result<Rc<SourceFile>, ParseError> {
        let Include { name, from, pos, in_library } = include;
        let mut folders = self.include_path(Some(from));
        folders.extend(
            module
                .filter(|it| !std::ptr::eq(*it, from))
                .into_iter()
                .flat_map(|it| self.include_path(Some(it))),
        );
        // OTP's own build has these on the path.
        let is_in_otp =
            |path: &Path| self.applications().iter().any(|it| it.is_otp() && path.starts_with(&it.folder));
        if module
            .and_then(SourceFile::path)
            .is_some_and(|path| is_in_otp(&std::path::absolute(path).unwrap_or_default()))
        {
            folders.extend(
                ["kernel", "stdlib"]
                    .into_iter()
                    .filter_map(|it| Some(self.application_folder(it)?.join("include"))),
            );
        }
        let path = self
            .find_among(folders, name, in_library)
            .map_err(|miss| ParseError::new(pos, miss.to_string()))?;
        self.load(&path).map_err(|error| {
            let cause = if error.is_limit() { Cause::Limit } else { Cause::Invalid };
            ParseError { pos, message: error.to_string(), cause }
        })
    }

    fn find_among(&self, folders: Vec<PathBuf>, name: &str, in_library: bool) -> Result<PathBuf, NotFound> {
        let mut places: Vec<PathBuf> = folders.iter().map(|folder| folder.join(name)).collect();
        let mut advice = "add a folder with `-I DIR`, or a folder of libraries with ERL_LIBS".to_owned();
        if let Some((wanted, rest)) =
            name.split_once('/').filter(|(first, _)| in_library && !first.is_empty())
        {
            let mut matching = self.applications().iter().filter(|known| known.name == wanted).peekable();
            if matching.peek().is_none() {
                advice = format!(
                    "there is no application `{wanted}` in the project, `_checkouts`, `_build`, ERL_LIBS or \
                     OTP: fetch it, or name the folder that holds it in ERL_LIBS or with `-I DIR`"
                );
            }
            places.extend(matching.map(|application| application.folder.join(rest)));
        }
        self.project.first_of(name, places.into_iter()).map_err(|miss| NotFound { advice, ..miss })
    }

    fn include_path(&self, from: Option<&SourceFile>) -> Vec<PathBuf> {
        let mut folders: Vec<PathBuf> = self.project.include_path().map(Path::to_path_buf).collect();
        let given = folders.len();
        folders.extend(self.include_folders(self.surroundings(), false));
        if let Some((path, folder)) = from.and_then(|file| file.path().zip(file.path()?.parent())) {
            // Erlang looks beside the file first, and a library was compiled in its own folder.
            let is_erlang = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("hrl") || it == "erl");
            let is_library = from.is_some_and(|file| file.kind() == SourceKind::Library);
            let own = self.include_folders(&Surroundings::of(self.project, folder), is_library);
            let at = if is_erlang || is_library { 0 } else { given };
            folders.splice(at..at, [folder.to_path_buf()].into_iter().chain(own));
        }
        folders
    }

    fn include_folders(&self, around: &Surroundings, is_library: bool) -> Vec<PathBuf> {
        let usual = around.roots().flat_map(|root| [root.join("include"), root.join("src"), root.clone()]);
        let configs = self.configs(around, is_library);
        usual
            .chain(configs.iter().flat_map(|it| [it.include_folders(), it.source_folders()].concat()))
            .collect()
    }
}
