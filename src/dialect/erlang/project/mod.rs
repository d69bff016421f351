//! The layout of Erlang's projects and installations: where a module or a header is to be found.

mod applications;
mod config;
mod includes;
mod installation;
mod modules;
mod settings;
#[cfg(test)]
mod tests;

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::project::{LoadError, Project, canonical};
use crate::term::{SourceFile, SourceKind};
use applications::{Application, Surroundings};
use config::Config;
use installation::Installation;
pub(crate) use modules::{ErlangFiles, ModuleFile, Sources};

/// A program's files, seen as Erlang applications. Every answer is kept, so that a replay gets the same.
pub(crate) struct Layout<'a> {
    project: &'a Project,
    known: Rc<Known>,
}

#[derive(Default)]
struct Known {
    installation: Installation,
    surroundings: OnceCell<Rc<Surroundings>>,
    applications: OnceCell<Rc<Vec<Application>>>,
    /// By their folders.
    configs: RefCell<FxHashMap<PathBuf, Rc<Config>>>,
    modules: RefCell<FxHashMap<String, ModuleFile>>,
}

impl Layout<'_> {
    pub(crate) fn of(project: &Project) -> Layout<'_> {
        let known = project.memo(|| {
            let named = project.choices().installation.clone();
            let is_sought = named.is_some() || !cfg!(test);
            let installation =
                if is_sought { Installation::from_environment(named) } else { Installation::nowhere() };
            Known { installation, ..Known::default() }
        });
        Layout { project, known }
    }

    /// The innermost folder around a file decides whether it is a library's, since a project may lie among them.
    pub(crate) fn load(&self, path: &Path) -> Result<Rc<SourceFile>, LoadError> {
        let own = self.surroundings().own_folder();
        let is_library =
            |folder: &Path| self.applications().iter().any(|it| it.is_library && it.real_folder() == folder);
        let real = canonical(path);
        let is_library = real.ancestors().take_while(|folder| *folder != own).any(is_library);
        self.project.load_as(path, if is_library { SourceKind::Library } else { SourceKind::User })
    }

    fn surroundings(&self) -> &Surroundings {
        self.known.surroundings.get_or_init(|| Surroundings::of(self.project, self.project.main_folder()))
    }

    /// In the order in which they are searched.
    fn applications(&self) -> &[Application] {
        self.known.applications.get_or_init(|| {
            let listed =
                self.configs(self.surroundings(), false).into_iter().flat_map(|it| it.application_folders());
            let (listed, around): (Vec<PathBuf>, _) = (listed.collect(), self.surroundings());
            let all = || applications::all(self.project, around, &listed, &self.known.installation);
            self.project.about_folders(&(self.project.main_folder(), &listed), all)
        })
    }
}
