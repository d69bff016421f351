//! The Erlang applications that a program can reach: its own, its dependencies, and those installed.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::fs::DirEntry;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::installation::Installation;
use super::modules::ModuleIndex;
use crate::project::{Project, canonical, entries};
use crate::sorting::Sorting;

const OTP_APPLICATIONS: &str = "asn1 common_test compiler crypto debugger dialyzer diameter edoc eldap \
    erl_docgen erl_interface erts et eunit ftp inets jinterface kernel megaco mnesia observer odbc os_mon \
    parsetools public_key reltool runtime_tools sasl snmp ssh ssl stdlib syntax_tools tftp tools wx xmerl";

pub(super) struct Application {
    pub(super) name: String,
    pub(super) folder: PathBuf,
    pub(super) is_library: bool,
    pub(super) modules: OnceCell<Rc<ModuleIndex>>,
    real_folder: OnceCell<PathBuf>,
}

impl Application {
    pub(super) fn new(name: String, folder: PathBuf, is_library: bool) -> Application {
        Application { name, folder, is_library, modules: OnceCell::new(), real_folder: OnceCell::new() }
    }

    /// A checkout's folder may be called anything, so its `.app.src` names it.
    fn checked_out(project: &Project, folder: PathBuf, is_library: bool) -> Application {
        let name = declared_name(project, &folder).unwrap_or_else(|| name_and_version(&folder).0);
        Application::new(name, folder, is_library)
    }

    pub(super) fn is_otp(&self) -> bool {
        self.is_library && OTP_APPLICATIONS.split(' ').any(|name| name == self.name)
    }

    pub(super) fn real_folder(&self) -> &Path {
        self.real_folder.get_or_init(|| canonical(&self.folder))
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
    pub(super) fn of(project: &Project, folder: &Path) -> Rc<Surroundings> {
        project.about_folders(&folder, || Surroundings::find(project, folder))
    }

    fn find(project: &Project, folder: &Path) -> Surroundings {
        let folder = canonical(folder);
        let is_project = |folder: &&Path| folder.join("rebar.config").is_file();
        let by_layout = || {
            let is_part = ["src", "test", "include"].iter().any(|part| folder.ends_with(part));
            folder.parent().filter(|_| is_part)
        };
        let declared =
            folder.ancestors().find(|folder| is_project(folder) || declared_name(project, folder).is_some());
        let application = declared.or_else(by_layout).map(Path::to_path_buf);
        let projects = folder.ancestors().filter(is_project).map(Path::to_path_buf).collect();
        Surroundings { folder, application, projects }
    }

    /// The folder that is the user's own for certain.
    pub(super) fn own_folder(&self) -> &Path {
        self.application.as_deref().unwrap_or(&self.folder)
    }

    pub(super) fn is_among_tests(&self) -> bool {
        self.application.as_ref().is_some_and(|application| self.folder.starts_with(application.join("test")))
    }

    /// The application's folder, then each project's.
    pub(super) fn roots(&self) -> impl Iterator<Item = &PathBuf> {
        let outer = self.projects.iter().filter(|project| Some(*project) != self.application.as_ref());
        self.application.iter().chain(outer)
    }
}

/// As under rebar3, the project's own applications hide installed ones of the same name.
/// `listed` are the folders of its `project_app_dirs`.
pub(super) fn all(
    project: &Project,
    surroundings: &Surroundings,
    listed: &[PathBuf],
    installation: &Installation,
) -> Vec<Application> {
    let inside = |part| surroundings.roots().flat_map(move |root| folders_in(&root.join(part)));
    let own = surroundings.roots().cloned().chain(inside("apps"));
    let own = own.chain(inside("lib").filter(|folder| declared_name(project, folder).is_some()));
    let starred = |folder: PathBuf| match folder.parent().filter(|_| folder.ends_with("*")) {
        Some(parent) => folders_in(parent).collect(),
        None => vec![folder],
    };
    let mut own: Vec<PathBuf> = own.collect();
    for folder in listed.iter().cloned().flat_map(starred) {
        if !own.contains(&folder) {
            own.push(folder);
        }
    }
    let mut all: Vec<_> =
        own.into_iter().map(|folder| Application::checked_out(project, folder, false)).collect();
    all.extend(inside("_checkouts").map(|folder| Application::checked_out(project, folder, true)));
    for folder in &installation.erl_libs {
        // An entry may be an application itself.
        if folder.join("ebin").is_dir() {
            all.push(Application::checked_out(project, folder.clone(), true));
        }
        all.extend(installed_in(folder));
    }
    let mut profiles: Vec<_> = inside("_build").collect();
    profiles.order_by_key(|profile| !profile.ends_with("default"));
    for part in ["lib", "plugins"] {
        all.extend(profiles.iter().flat_map(|profile| installed_in(&profile.join(part))));
    }
    all.extend(installation.lfe());
    all.extend(installation.otp(&surroundings.folder));
    all
}

/// The applications in a library folder, the newest version of each first.
pub(super) fn installed_in(library: &Path) -> Vec<Application> {
    let mut found: Vec<_> = folders_in(library).map(|folder| (name_and_version(&folder), folder)).collect();
    found.order_by(|((a, a_version), _), ((b, b_version), _)| {
        (a, Reverse(a_version)).cmp(&(b, Reverse(b_version)))
    });
    found.into_iter().map(|((name, _), folder)| Application::new(name, folder, true)).collect()
}

pub(super) fn folders_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let may_be_folder = |entry: &DirEntry| entry.file_type().is_ok_and(|kind| !kind.is_file());
    entries(folder).into_iter().filter(may_be_folder).map(|entry| entry.path())
}

/// Splits a folder's name such as `ltest-0.13.8`.
pub(super) fn name_and_version(folder: &Path) -> (String, Vec<u64>) {
    let whole = folder.file_name().unwrap_or_default().to_string_lossy();
    let mut dashes = whole.match_indices('-').map(|(at, _)| (&whole[..at], &whole[at + 1..]));
    let starts_with_number =
        |text: &str| text.split(['.', '-']).next().is_some_and(|n| n.parse::<u64>().is_ok());
    let (name, version) = dashes.find(|(_, rest)| starts_with_number(rest)).unwrap_or((&whole, ""));
    (name.to_owned(), version_numbers(version))
}

pub(super) fn version_numbers(version: &str) -> Vec<u64> {
    version.split(['.', '-']).map_while(|number| number.parse().ok()).collect()
}

fn declared_name(project: &Project, folder: &Path) -> Option<String> {
    struct Declared(Option<String>);
    let named = |entry: &DirEntry| Some(entry.file_name().to_str()?.strip_suffix(".app.src")?.to_owned());
    project.about_folders(&folder, || Declared(entries(&folder.join("src")).iter().find_map(named))).0.clone()
}
