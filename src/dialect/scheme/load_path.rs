//! Where libraries and included files are sought: around the opened file, in the `-I` folders, and in
//! the installed Guile, which is found without starting it.

use std::cell::RefCell;
use std::env;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::machine::{Fault, Machine, Outcome};
use crate::project::{NotFound, Project, canonical};
use crate::term::{SourceFile, SourceKind, Term};

pub(super) const EXTENSIONS: [&str; 6] = ["scm", "ss", "sld", "sls", "sps", "sch"];

/// How many folders above the opened file may be its project's root.
const ANCESTORS: usize = 5;

/// Where in its root a project may keep its libraries.
const SOURCE_FOLDERS: [&str; 5] = ["", "lib", "src", "module", "modules"];

const GUILE_FOLDERS: [&str; 4] =
    ["share/guile/3.0", "share/guile/site/3.0", "share/guile/site", "share/guile"];
const GUILE_PREFIXES: [&str; 3] = ["/usr/local", "/usr", "/opt/homebrew"];

pub(super) struct Folders {
    /// Those that the user has named or stands in.
    pub(super) named: Vec<PathBuf>,
    /// Those that may be the root of the opened file's project, nearest first.
    pub(super) guessed: Vec<PathBuf>,
    pub(super) installed: Vec<PathBuf>,
    /// Every answer is kept, so that a replay sees what the recording saw.
    answers: RefCell<FxHashMap<PathBuf, bool>>,
}

impl Folders {
    pub(super) fn of(machine: &Machine) -> Rc<Folders> {
        let project = &machine.context().project;
        project.memo(|| Folders {
            named: project.include_path().skip(1).chain([Path::new("")]).map(Path::to_path_buf).collect(),
            guessed: roots_around(&canonical(project.main_folder())),
            installed: guile_folders(),
            answers: RefCell::default(),
        })
    }

    pub(super) fn has_file(&self, project: &Project, path: &Path) -> bool {
        *self.answers.borrow_mut().entry(path.to_path_buf()).or_insert_with(|| project.is_file(path))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &PathBuf> {
        self.named.iter().chain(&self.guessed).chain(&self.installed)
    }
}

fn roots_around(folder: &Path) -> Vec<PathBuf> {
    let last = folder.ancestors().position(|it| it.join(".git").exists()).unwrap_or(ANCESTORS);
    let roots = folder.ancestors().take(last.min(ANCESTORS) + 1).filter(|it| it.parent().is_some());
    roots.flat_map(|root| SOURCE_FOLDERS.map(|name| root.join(name))).filter(|it| it.is_dir()).collect()
}

/// Guile's load path. As for Guile, `GUILE_SYSTEM_PATH` takes the place of its own folders.
fn guile_folders() -> Vec<PathBuf> {
    let listed = |name| env::var_os(name).map(|list| env::split_paths(&list).collect::<Vec<_>>());
    let own = || {
        let programs = listed("PATH").into_iter().flatten().map(|folder| folder.join("guile"));
        let found = programs.filter_map(|it| Some(it.canonicalize().ok()?.parent()?.parent()?.to_path_buf()));
        let mut prefixes = found.chain(GUILE_PREFIXES.map(PathBuf::from));
        let prefix = prefixes.find(|prefix| prefix.join(GUILE_FOLDERS[0]).is_dir());
        prefix.map(|prefix| GUILE_FOLDERS.map(|folder| prefix.join(folder)).to_vec()).unwrap_or_default()
    };
    let all = listed("GUILE_LOAD_PATH")
        .into_iter()
        .flatten()
        .chain(listed("GUILE_SYSTEM_PATH").unwrap_or_else(own));
    all.filter(|folder| folder.is_dir()).map(|folder| canonical(&folder)).collect()
}

/// The folders that the program has put on `%load-path`.
pub(super) fn added_folders(machine: &Machine) -> Vec<PathBuf> {
    let listed = machine.globals.get(sym!("%load-path")).into_iter().flat_map(Term::items);
    let known = Folders::of(machine);
    let folders = listed.filter_map(Term::as_text).map(PathBuf::from);
    folders.filter(|folder| folder != Path::new(".") && !known.all().any(|it| it == folder)).collect()
}

/// Reads a file, as the user's unless it is part of Guile or lies on its load path.
pub(super) fn load(machine: &Machine, path: &Path) -> Outcome<Rc<SourceFile>> {
    let (project, folders, real) = (&machine.context().project, Folders::of(machine), canonical(path));
    let own = canonical(project.main_folder());
    // A project may put itself on the load path. Guile's own modules are never the user's.
    let holds = |folder: &PathBuf| {
        real.starts_with(folder) && (!own.starts_with(folder) || folder.join("ice-9").is_dir())
    };
    let kind = if folders.installed.iter().any(holds) { SourceKind::Library } else { SourceKind::User };
    project.load_as(path, kind).map_err(|error| match error.is_limit() {
        true => Fault::limit(error.to_string()),
        false => Fault::fatal(error.to_string()),
    })
}

/// The file that `include` means. Any file but the opened one looks beside itself first.
pub(super) fn find_include(
    machine: &Machine,
    name: &str,
    from: Option<&SourceFile>,
) -> Result<PathBuf, NotFound> {
    let context = machine.context();
    let other = from.filter(|file| context.file().is_none_or(|opened| !opened.is(file)));
    let beside = other.and_then(|file| Some(file.path()?.parent()?.join(name)));
    let found = beside.filter(|path| Folders::of(machine).has_file(&context.project, path));
    found.map_or_else(|| context.project.find_include(name, from), Ok)
}

pub(super) fn find_on_path(machine: &Machine, name: &str) -> Result<PathBuf, NotFound> {
    let (project, folders, added) =
        (&machine.context().project, Folders::of(machine), added_folders(machine));
    let places =
        || added.iter().chain(folders.all()).flat_map(|it| [it.join(name), it.join(format!("{name}.scm"))]);
    let found = places().find(|place| folders.has_file(project, place));
    found.map_or_else(
        || project.first_of(name, folders.named.iter().chain(&folders.installed).map(|it| it.join(name))),
        Ok,
    )
}

/// The Scheme source that a macro asks for by its path, if there is one.
pub(super) fn find_source(machine: &Machine, name: &str) -> Option<PathBuf> {
    let (project, folders, path) = (&machine.context().project, Folders::of(machine), Path::new(name));
    let written = [path.to_path_buf(), project.main_folder().join(path)];
    // As for a library, a project's root may stand for the first folder of the path.
    let shortened = folders.guessed.iter().filter_map(|root| {
        let mut parts = path.strip_prefix(root).ok()?.components();
        parts.next().map(|_| root.join(parts))
    });
    written.into_iter().chain(shortened).find(|place| folders.has_file(project, place))
}
