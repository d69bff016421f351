//! The Erlang applications that a program can reach: its own, its dependencies, and those installed.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::env;
use std::path::{Path, PathBuf};

use super::modules::ModuleIndex;
use crate::project::{canonical, entries};

const USUAL_OTP_ROOTS: &[&str] = &[
    "/usr/lib/erlang",
    "/usr/lib64/erlang",
    "/usr/local/lib/erlang",
    "/opt/homebrew/lib/erlang",
    "/opt/local/lib/erlang",
];

pub(super) struct Application {
    pub(super) name: String,
    pub(super) folder: PathBuf,
    pub(super) is_library: bool,
    pub(super) modules: OnceCell<ModuleIndex>,
    real_folder: OnceCell<PathBuf>,
}

impl Application {
    fn new(name: String, folder: PathBuf, is_library: bool) -> Application {
        Application { name, folder, is_library, modules: OnceCell::new(), real_folder: OnceCell::new() }
    }

    /// A checkout's folder may be called anything, so its `.app.src` names it.
    fn checked_out(folder: PathBuf, is_library: bool) -> Application {
        let name = declared_name(&folder).unwrap_or_else(|| name_and_version(&folder).0);
        Application::new(name, folder, is_library)
    }

    pub(super) fn real_folder(&self) -> &Path {
        self.real_folder.get_or_init(|| canonical(&self.folder))
    }
}

/// Where the environment says that libraries and programs are.
#[derive(Default)]
pub(super) struct Installation {
    pub(super) erl_libs: Vec<PathBuf>,
    pub(super) path: Vec<PathBuf>,
    pub(super) usual_roots: &'static [&'static str],
}

impl Installation {
    pub(super) fn from_environment() -> Installation {
        let folders = |variable| {
            let value = env::var_os(variable).unwrap_or_default();
            env::split_paths(&value).filter(|folder| !folder.as_os_str().is_empty()).collect()
        };
        Installation { erl_libs: folders("ERL_LIBS"), path: folders("PATH"), usual_roots: USUAL_OTP_ROOTS }
    }

    /// The folder above the `bin` that holds a program, for each one on the PATH.
    fn roots_of(&self, program: &str) -> impl Iterator<Item = PathBuf> {
        let programs = self.path.iter().map(move |folder| folder.join(program));
        let programs = programs.flat_map(|path| [path.with_extension(env::consts::EXE_EXTENSION), path]);
        programs
            .filter(|path| path.is_file())
            .filter_map(|path| Some(canonical(&path).parent()?.parent()?.into()))
    }

    fn otp(&self) -> Vec<Application> {
        let roots = self.roots_of("erl").flat_map(|root| [root.join("lib/erlang"), root]);
        let mut libraries = roots
            .chain(self.usual_roots.iter().map(PathBuf::from))
            .map(|root| installed_in(&root.join("lib")));
        libraries.find(|all| all.iter().any(|application| application.name == "stdlib")).unwrap_or_default()
    }

    fn lfe(&self) -> Option<Application> {
        let mut folders = self.roots_of("lfe").flat_map(|root| [root.join("lib/lfe"), root]);
        let folder = folders.find(|folder| folder.join("ebin/lfe.app").is_file())?;
        Some(Application::new("lfe".into(), folder, true))
    }
}

/// The application and the rebar3 projects around a folder.
pub(super) struct Surroundings {
    folder: PathBuf,
    application: Option<PathBuf>,
    /// Innermost first.
    projects: Vec<PathBuf>,
}

impl Surroundings {
    pub(super) fn of(folder: &Path) -> Surroundings {
        let folder = canonical(folder);
        let is_project = |folder: &&Path| folder.join("rebar.config").is_file();
        let by_layout = || {
            let is_part = ["src", "test", "include"].iter().any(|part| folder.ends_with(part));
            folder.parent().filter(|_| is_part)
        };
        let declared =
            folder.ancestors().find(|folder| is_project(folder) || declared_name(folder).is_some());
        let application = declared.or_else(by_layout).map(Path::to_path_buf);
        let projects = folder.ancestors().filter(is_project).map(Path::to_path_buf).collect();
        Surroundings { folder, application, projects }
    }

    /// The folder that is the user's own for certain.
    pub(super) fn own_folder(&self) -> &Path {
        self.application.as_deref().unwrap_or(&self.folder)
    }

    /// The application's folder, then each project's.
    pub(super) fn roots(&self) -> impl Iterator<Item = &PathBuf> {
        let outer = self.projects.iter().filter(|project| Some(*project) != self.application.as_ref());
        self.application.iter().chain(outer)
    }
}

/// As under rebar3, the project's own applications hide installed ones of the same name.
pub(super) fn all(surroundings: &Surroundings, installation: &Installation) -> Vec<Application> {
    let inside = |part| surroundings.roots().flat_map(move |root| folders_in(&root.join(part)));
    let own = surroundings.roots().cloned().chain(inside("apps"));
    let own = own.chain(inside("lib").filter(|folder| declared_name(folder).is_some()));
    let mut all: Vec<_> = own.map(|folder| Application::checked_out(folder, false)).collect();
    all.extend(inside("_checkouts").map(|folder| Application::checked_out(folder, true)));
    for folder in &installation.erl_libs {
        // An entry may be an application itself.
        if folder.join("ebin").is_dir() {
            all.push(Application::checked_out(folder.clone(), true));
        }
        all.extend(installed_in(folder));
    }
    let mut profiles: Vec<_> = inside("_build").collect();
    profiles.sort_by_key(|profile| !profile.ends_with("default"));
    for part in ["lib", "plugins"] {
        all.extend(profiles.iter().flat_map(|profile| installed_in(&profile.join(part))));
    }
    all.extend(installation.lfe());
    all.extend(installation.otp());
    all
}

/// The applications in a library folder, the newest version of each first.
fn installed_in(library: &Path) -> Vec<Application> {
    let mut found: Vec<_> = folders_in(library).map(|folder| (name_and_version(&folder), folder)).collect();
    found.sort_by(|((a, a_version), _), ((b, b_version), _)| {
        (a, Reverse(a_version)).cmp(&(b, Reverse(b_version)))
    });
    found.into_iter().map(|((name, _), folder)| Application::new(name, folder, true)).collect()
}

fn folders_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let may_be_folder = |entry: &std::fs::DirEntry| entry.file_type().is_ok_and(|kind| !kind.is_file());
    entries(folder).into_iter().filter(may_be_folder).map(|entry| entry.path())
}

/// Splits a folder's name such as `ltest-0.13.8`.
fn name_and_version(folder: &Path) -> (String, Vec<u64>) {
    let whole = folder.file_name().unwrap_or_default().to_string_lossy();
    let mut dashes = whole.match_indices('-').map(|(at, _)| (&whole[..at], &whole[at + 1..]));
    let starts_with_number =
        |text: &str| text.split(['.', '-']).next().is_some_and(|n| n.parse::<u64>().is_ok());
    let (name, version) = dashes.find(|(_, rest)| starts_with_number(rest)).unwrap_or((&whole, ""));
    (name.to_owned(), version.split(['.', '-']).map_while(|number| number.parse().ok()).collect())
}

fn declared_name(folder: &Path) -> Option<String> {
    entries(&folder.join("src"))
        .iter()
        .find_map(|entry| Some(entry.file_name().to_str()?.strip_suffix(".app.src")?.to_owned()))
}
