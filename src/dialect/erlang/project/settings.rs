//! What a project and the installation tell the compiler and the running program.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Layout;
use super::applications::{Surroundings, name_and_version};
use super::config::{Config, Options, terms_of};
use crate::dialect::erlang::syntax::Result;
use crate::machine::Fault;
use crate::project::{as_typed, canonical};
use crate::term::{SourceFile, SourceKind, Term};

/// The release of OTP that our own library follows.
const OUR_RELEASE: i64 = 25;

impl Layout<'_> {
    /// A file among the tests is compiled for them, even if it is only opened.
    pub(super) fn is_for_tests(&self) -> bool {
        self.project.choices().is_for_tests || self.surroundings().is_among_tests()
    }

    /// No profile applies to a library.
    pub(super) fn config(&self, folder: &Path, is_library: bool) -> Rc<Config> {
        let read = || {
            let named = std::env::var("REBAR_PROFILE").unwrap_or_default();
            let profiles =
                named.split(',').chain(self.is_for_tests().then_some("test")).filter(|_| !is_library);
            Rc::new(Config::read(self.project, folder, &profiles.map(str::to_owned).collect::<Vec<_>>()))
        };
        self.known.configs.borrow_mut().entry(folder.into()).or_insert_with(read).clone()
    }

    /// The settings for the files around a folder, innermost first. A library has only its own.
    pub(super) fn configs(&self, around: &Surroundings, is_library: bool) -> Vec<Rc<Config>> {
        around
            .roots()
            .take(if is_library { 1 } else { usize::MAX })
            .map(|root| self.config(root, is_library))
            .collect()
    }

    pub(crate) fn options_for(&self, module: &SourceFile) -> Result<Options> {
        let (mut options, is_library) = (Options::default(), module.kind() == SourceKind::Library);
        if self.is_for_tests() && !is_library {
            options.defines.extend(["TEST", "EUNIT"].map(|name| (name.to_owned(), None)));
        }
        let platform = format!(
            "{}-{}-{}-64",
            self.release(),
            std::env::consts::ARCH,
            std::env::consts::OS.replace("macos", "darwin")
        );
        let configs = module
            .path()
            .and_then(Path::parent)
            .map(|it| self.configs(&Surroundings::of(self.project, it), is_library));
        configs.iter().flatten().rev().try_for_each(|config| config.add_options(&platform, &mut options))?;
        Ok(options)
    }

    /// What a project whose `rebar.config` has this text gives its tests.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn options_in(text: &str) -> (crate::project::Project, Result<Options>) {
        let (mut overlay, mut options) = (crate::project::Overlay::default(), Options::default());
        overlay.set(Path::new("input/rebar.config"), text);
        let project = crate::project::Project::new(None, Vec::new(), 1 << 20).with_overlay(overlay);
        let config = Config::read(&project, Path::new("input"), &["test".into()]);
        let _ = (config.source_folders(), config.include_folders(), config.application_folders());
        let added = config.add_options("25-x86_64-linux-64", &mut options);
        (project, added.map(|()| options))
    }

    /// The macros for an application's version, which OTP's own build gives to modules that lack them.
    pub(crate) fn otp_defines(&self, module: &SourceFile) -> Vec<(String, Option<String>)> {
        let versions =
            module.path().into_iter().flat_map(Path::ancestors).map(|folder| name_and_version(folder).1);
        let numbers: Vec<String> =
            versions.take(4).find(|it| !it.is_empty()).iter().flatten().map(u64::to_string).collect();
        ["VSN", "vsn", "COMPILER_VSN"]
            .into_iter()
            .filter(|name| !module.text().contains(&format!("-define({name},")))
            .map(|name| (name.to_owned(), Some(format!("\"{}\"", numbers.join(".")))))
            .collect()
    }

    /// The installed release of OTP. Its `stdlib` has been numbered in step with it since 25.
    pub(crate) fn release(&self) -> i64 {
        let stdlib = self.applications().iter().find(|application| application.name == "stdlib");
        let major = stdlib.and_then(|stdlib| name_and_version(&stdlib.folder).1.first().copied());
        major.map_or(OUR_RELEASE, |major| 21 + major.min(1000) as i64)
    }

    pub(crate) fn has_otp(&self) -> bool {
        self.applications().iter().any(|application| application.name == "stdlib")
    }

    /// What is wrong with the project as a whole: its `rebar.config`, or the OTP that the user named.
    pub(crate) fn fault(&self) -> Option<Fault> {
        if let Some(named) = self.known.installation.expected().filter(|_| !self.has_otp()) {
            let fault = Fault::fatal(format!("there is no Erlang/OTP in {}", named.display()));
            return Some(
                fault.with_hint("--otp takes the folder that holds lib/stdlib-*, such as /usr/lib/erlang"),
            );
        }
        let configs = self.known.configs.borrow();
        self.surroundings().roots().take(2).find_map(|root| configs.get(root)?.error.clone()).map(Fault::from)
    }

    pub(crate) fn application_folder(&self, name: &str) -> Option<PathBuf> {
        self.applications()
            .iter()
            .find(|application| application.name == name)
            .map(|it| it.real_folder().into())
    }

    pub(crate) fn application_folders(&self) -> impl Iterator<Item = &Path> {
        self.applications().iter().map(|application| application.real_folder())
    }

    /// The terms of an application's `.app.src`, or else of its `.app`.
    pub(crate) fn application_resource(&self, name: &str) -> Option<Result<Vec<Term>>> {
        let folder = self.application_folder(name)?;
        let mut files =
            [format!("src/{name}.app.src"), format!("ebin/{name}.app")].into_iter().map(|it| folder.join(it));
        Some(terms_of(self.project, &files.find(|path| self.project.is_file(path))?))
    }

    /// The terms of the project's `sys.config`, if it has one.
    pub(crate) fn system_config(&self) -> Result<Vec<Term>> {
        let roots =
            self.surroundings().roots().map(PathBuf::as_path).chain([self.surroundings().own_folder()]);
        let in_root = |root: &Path| {
            let usual = ["config/sys.config", "sys.config"].map(|name| root.join(name));
            self.config(root, false)
                .system_config()
                .into_iter()
                .chain(usual)
                .find(|path| self.project.is_file(path))
        };
        roots
            .into_iter()
            .find_map(in_root)
            .map_or(Ok(Vec::new()), |path| terms_of(self.project, &as_typed(&path)))
    }

    /// Whether a program may read at a path without links: within the project, the installation, or
    /// what the user allows. A link among the project's dependencies does not widen that.
    pub(crate) fn may_read(&self, real: &Path) -> bool {
        let around = self.surroundings();
        let mut own = around.roots().map(PathBuf::as_path).chain([around.own_folder()]);
        let installed = || {
            let outside = self
                .applications()
                .iter()
                .filter(|it| !around.roots().any(|root| it.folder.starts_with(root)));
            outside.map(|application| application.real_folder()).any(|folder| real.starts_with(folder))
        };
        own.any(|folder| real.starts_with(folder))
            || self.project.choices().readable.iter().any(|allowed| real.starts_with(canonical(allowed)))
            || installed()
    }
}
