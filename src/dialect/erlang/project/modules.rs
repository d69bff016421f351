//! Finds the files of a module by its name.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{Application, Layout};
use crate::project::{as_typed, canonical, entries};
use crate::sorting::Sorting;

/// No application is this large, so a folder that only looks like one costs little.
const MAX_INDEXED_FOLDERS: usize = 200;

/// The most files that are searched for a module in a file of another name.
const MAX_SEARCHED_FILES: usize = 2000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ModuleFile {
    Source(PathBuf),
    /// A `.beam` with no source, which may have been in any language.
    Compiled(PathBuf),
    /// Nowhere, or written in Erlang.
    Missing,
}

/// How the source of a language on Erlang is known.
#[derive(Clone, Copy)]
pub(crate) struct Sources {
    pub(crate) extension: &'static str,
    /// The modules that a text declares, as far as a glance tells.
    pub(crate) declared: fn(&str) -> Vec<&str>,
}

/// A module that may be written in Erlang. It has one of the two files at least.
pub(crate) struct ErlangFiles {
    pub(crate) source: Option<PathBuf>,
    pub(crate) compiled: Option<PathBuf>,
    pub(crate) is_otp: bool,
}

/// Files of code by their name, with the extension in lower case. rebar3 keeps the module `a.b` in
/// `src/a/b.lfe`, so that file is `a.b.lfe` too.
#[derive(Default)]
pub(super) struct ModuleIndex(BTreeMap<String, Vec<PathBuf>>);

impl ModuleIndex {
    pub(super) fn of(roots: Vec<PathBuf>) -> ModuleIndex {
        let mut index = ModuleIndex::default();
        let mut folders: Vec<_> = roots.into_iter().map(|folder| (folder, String::new())).collect();
        for next in 0..MAX_INDEXED_FOLDERS {
            let Some((folder, prefix)) = folders.get(next).cloned() else { break };
            for entry in entries(&folder) {
                let name = entry.file_name().to_string_lossy().into_owned();
                match name.rsplit_once('.') {
                    Some(("", _)) => {}
                    _ if entry.file_type().is_ok_and(|kind| kind.is_dir()) => {
                        folders
                            .extend((name != "_build").then(|| (entry.path(), format!("{prefix}{name}."))));
                    }
                    Some((stem, extension)) => {
                        let name = format!("{stem}.{}", extension.to_ascii_lowercase());
                        if !prefix.is_empty() {
                            index.0.entry(format!("{prefix}{name}")).or_default().push(entry.path());
                        }
                        index.0.entry(name).or_default().push(entry.path());
                    }
                    None => {}
                }
            }
        }
        index
    }

    fn files(&self, name: &str, extension: &str) -> &[PathBuf] {
        self.0.get(&format!("{name}.{extension}")).map_or(&[], Vec::as_slice)
    }

    /// A file may come more than once.
    pub(super) fn with_extension<'a>(&'a self, extension: &'a str) -> impl Iterator<Item = &'a PathBuf> {
        self.0
            .iter()
            .filter(move |(name, _)| name.rsplit('.').next() == Some(extension))
            .flat_map(|(_, paths)| paths)
    }
}

impl Layout<'_> {
    /// An application is indexed only when a search reaches it.
    pub(super) fn index<'a>(&self, application: &'a Application) -> &'a ModuleIndex {
        let find = || {
            let parts: &[&str] =
                if application.is_library { &["src", "ebin"] } else { &["src", "test", "ebin"] };
            let mut folders: Vec<PathBuf> = parts.iter().map(|part| application.folder.join(part)).collect();
            if !application.is_otp() {
                let more = self.config(&application.folder, application.is_library).source_folders();
                folders.extend(
                    more.into_iter()
                        .filter(|it| !parts.iter().any(|part| *it == application.folder.join(part))),
                );
            }
            ModuleIndex::of(folders)
        };
        let key = (&application.folder, application.is_library, self.is_for_tests());
        application.modules.get_or_init(|| self.project.about_folders(&key, find))
    }

    /// The opened file's folder, and those of `-I`.
    fn near_folders(&self) -> impl Iterator<Item = &Path> {
        self.project.include_path().skip(1)
    }

    fn near_files(&self, name: &str, extension: &str) -> impl Iterator<Item = PathBuf> {
        let file_name = format!("{name}.{extension}");
        self.near_folders()
            .map(move |folder| folder.join(&file_name))
            .filter(|path| self.project.is_file(path))
    }

    /// The applications are listed only when the search reaches them.
    fn beyond_otp(&self) -> impl Iterator<Item = &Application> {
        std::iter::once_with(|| self.applications()).flatten().filter(|application| !application.is_otp())
    }

    /// In the order of the search, OTP left out.
    fn files_of_code<'a>(&'a self, name: &'a str, extension: &'a str) -> impl Iterator<Item = PathBuf> {
        let in_applications =
            self.beyond_otp().flat_map(move |it| self.index(it).files(name, extension)).cloned();
        self.near_files(name, extension).chain(in_applications).map(|path| as_typed(&path))
    }

    /// Looks beside the opened file, in the `-I` folders, in the project and in the libraries. With
    /// `in_any_file`, a module that is nowhere under its own name is sought in the text of the others.
    pub(crate) fn find_module(&self, name: &str, sources: Sources, in_any_file: bool) -> ModuleFile {
        let search = || match self.search_module(name, sources) {
            ModuleFile::Source(path) => ModuleFile::Source(path),
            ModuleFile::Missing if !in_any_file || self.find_erlang(name).is_some() => ModuleFile::Missing,
            other => self.declaring(name, sources).map_or(other, ModuleFile::Source),
        };
        self.known.modules.borrow_mut().entry(name.to_owned()).or_insert_with(search).clone()
    }

    fn search_module(&self, name: &str, Sources { extension, declared }: Sources) -> ModuleFile {
        if name.contains(std::path::is_separator) {
            return ModuleFile::Missing;
        }
        // `b.lfe` may be the source of some `a.b`, and so not of `b`.
        let is_dotted = |it: &&str| it.strip_suffix(name).is_some_and(|front| front.ends_with('.'));
        let is_meant = |path: &PathBuf| {
            !self.load(path).is_ok_and(|file| declared(file.text()).first().is_some_and(is_dotted))
        };
        let sources = || self.files_of_code(name, extension).filter(is_meant);
        // Many a module has an include file of the same name. A macro may write the declaration, too.
        let declares = |path: &PathBuf| !self.load(path).is_ok_and(|file| declared(file.text()).is_empty());
        let is_include = |path: &PathBuf| path.parent().is_some_and(|folder| folder.ends_with("include"));
        let undeclared = || sources().find(|path| !is_include(path)).or_else(|| sources().next());
        if let Some(source) = sources().find(declares).or_else(undeclared) {
            return ModuleFile::Source(source);
        }
        let own = self.beyond_otp().filter(|it| !it.is_library).map(|it| it.folder.join("src"));
        let folders: Vec<PathBuf> = self.near_folders().map(Path::to_path_buf).chain(own).collect();
        self.project.watch(
            folders.iter().flat_map(|it| [extension, "erl"].map(|end| it.join(format!("{name}.{end}")))),
        );
        let with = |extension| self.files_of_code(name, extension).next();
        let is_erlang = || ["erl", "xrl", "yrl"].into_iter().any(|extension| with(extension).is_some());
        with("beam").filter(|_| !is_erlang()).map_or(ModuleFile::Missing, ModuleFile::Compiled)
    }

    /// The first source that declares a module, whatever it is called.
    fn declaring(&self, name: &str, Sources { extension, declared }: Sources) -> Option<PathBuf> {
        let index = self.project.about_folders(&(self.project.main_folder(), extension), || {
            let near = self
                .near_folders()
                .flat_map(|folder| entries(&Path::new(".").join(folder)))
                .map(|entry| entry.path());
            let near = near.filter(|path| path.extension().is_some_and(|it| it == extension));
            let in_applications =
                self.beyond_otp().flat_map(|it| self.index(it).with_extension(extension)).cloned();
            let mut index = BTreeMap::new();
            for path in near.chain(in_applications).take(MAX_SEARCHED_FILES) {
                let bytes = self.project.read_bytes(&path).unwrap_or_default();
                for module in declared(&String::from_utf8_lossy(&bytes)) {
                    index.entry(module.to_owned()).or_insert_with(|| as_typed(&path));
                }
            }
            index
        });
        index.get(name).cloned()
    }

    /// The first place that has a module's `.erl` or its `.beam`.
    pub(crate) fn find_erlang(&self, name: &str) -> Option<ErlangFiles> {
        let files = |source: Option<&PathBuf>, compiled: Option<&PathBuf>, is_otp| {
            let (source, compiled) = (source.map(|it| as_typed(it)), compiled.map(|it| as_typed(it)));
            (source.is_some() || compiled.is_some()).then_some(ErlangFiles { source, compiled, is_otp })
        };
        let near = |extension| {
            self.near_files(name, extension).next().filter(|_| !name.contains(std::path::is_separator))
        };
        let in_application = |application: &Application| {
            let index = self.index(application);
            files(index.files(name, "erl").first(), index.files(name, "beam").first(), application.is_otp())
        };
        files(near("erl").as_ref(), None, false)
            .or_else(|| self.applications().iter().find_map(in_application))
            .or_else(|| files(None, near("beam").as_ref(), false))
    }

    /// The name and folder of the first application with a file of a module, if that is not beside the opened file.
    pub(crate) fn application_of(&self, module: &str, extensions: &[&str]) -> Option<(&str, &Path)> {
        let has = |it: &&Application| {
            extensions.iter().any(|extension| !self.index(it).files(module, extension).is_empty())
        };
        self.applications()
            .iter()
            .find(has)
            .map(|application| (&*application.name, application.real_folder()))
    }

    /// A file of a module that only another tool can read, such as a grammar for `yecc`.
    pub(crate) fn find_grammar(&self, name: &str) -> Option<PathBuf> {
        ["xrl", "yrl"].into_iter().find_map(|extension| self.files_of_code(name, extension).next())
    }

    /// The sources of the project's own applications, or with `within` only those under that folder.
    /// A folder that holds none of them is taken as it is.
    pub(crate) fn own_sources(&self, within: Option<&Path>, extensions: &[&str]) -> Vec<PathBuf> {
        let listed = |index: &ModuleIndex| {
            extensions.iter().flat_map(|it| index.with_extension(it)).cloned().collect::<Vec<_>>()
        };
        let own = self.applications().iter().filter(|application| !application.is_library);
        let mut files: Vec<PathBuf> = own.flat_map(|application| listed(self.index(application))).collect();
        let folder = canonical(within.unwrap_or(self.project.main_folder()));
        files.retain(|file| within.is_none() || file.starts_with(&folder));
        if files.is_empty() {
            files = listed(&ModuleIndex::of(vec![folder]));
        }
        let mut files: Vec<PathBuf> = files.iter().map(|file| as_typed(file)).collect();
        files.order();
        files.dedup();
        files
    }
}
