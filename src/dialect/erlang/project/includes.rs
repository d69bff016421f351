//! Finds included files, in the order of the compiler and then of rebar3.

use std::path::{Path, PathBuf};

use super::{Layout, Surroundings};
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
        let mut places: Vec<PathBuf> =
            self.include_path(from).iter().map(|folder| folder.join(name)).collect();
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
        folders.extend(include_folders(self.surroundings()));
        if let Some((path, folder)) = from.and_then(|file| file.path().zip(file.path()?.parent())) {
            let own = std::iter::once(folder.to_path_buf()).chain(include_folders(&Surroundings::of(folder)));
            // A header looks beside itself first, and a library was compiled in its own folder.
            let is_header = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("hrl"));
            let is_library = from.is_some_and(|file| file.kind() == SourceKind::Library);
            let at = if is_header || is_library { 0 } else { given };
            folders.splice(at..at, own);
        }
        folders
    }
}

fn include_folders(surroundings: &Surroundings) -> Vec<PathBuf> {
    surroundings.roots().flat_map(|root| [root.join("include"), root.join("src"), root.clone()]).collect()
}
