//! Finds the source of a module by its name.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::{Application, Layout};
use crate::project::{as_typed, entries};
use crate::term::SourceFile;

/// No application is this large, so a folder that only looks like one costs little.
const MAX_INDEXED_FOLDERS: usize = 200;

/// These hold no LFE, so they are never searched.
const OTP_APPLICATIONS: &str = "asn1 common_test compiler crypto debugger dialyzer diameter edoc eldap \
    erl_docgen erl_interface erts et eunit ftp inets jinterface kernel megaco mnesia observer odbc os_mon \
    parsetools public_key reltool runtime_tools sasl snmp ssh ssl stdlib syntax_tools tftp tools wx xmerl";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ModuleFile {
    Source(PathBuf),
    /// A `.beam` with no source, which may have been LFE and may export macros.
    Compiled(PathBuf),
    /// Nowhere, or written in Erlang.
    Missing,
}

/// An application's files of code, by their name with the extension in lower case. rebar3 keeps the
/// module `a.b` in `src/a/b.lfe`, so that file is `a.b.lfe` too.
#[derive(Default)]
pub(super) struct ModuleIndex(FxHashMap<String, Vec<PathBuf>>);

impl ModuleIndex {
    fn of(application: &Application) -> ModuleIndex {
        let mut index = ModuleIndex::default();
        if application.is_library && OTP_APPLICATIONS.split(' ').any(|name| name == application.name) {
            return index;
        }
        let parts: &[&str] = if application.is_library { &["src", "ebin"] } else { &["src", "test", "ebin"] };
        let mut folders: Vec<_> =
            parts.iter().map(|part| (application.folder.join(part), String::new())).collect();
        for next in 0..MAX_INDEXED_FOLDERS {
            let Some((folder, prefix)) = folders.get(next).cloned() else { break };
            for entry in entries(&folder) {
                let name = entry.file_name().to_string_lossy().into_owned();
                match name.rsplit_once('.') {
                    Some(("", _)) => {}
                    _ if entry.file_type().is_ok_and(|kind| kind.is_dir()) => {
                        folders.push((entry.path(), format!("{prefix}{name}.")));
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
}

impl Layout<'_> {
    /// Looks beside the opened file, in the `-I` folders, in the project and in the libraries, for a
    /// source with this extension of which `is_meant` holds.
    pub(crate) fn find_module(
        &self,
        name: &str,
        extension: &str,
        is_meant: impl Fn(&SourceFile) -> bool,
    ) -> ModuleFile {
        let search = || self.search_module(name, extension, &is_meant);
        self.known.modules.borrow_mut().entry(format!("{name}.{extension}")).or_insert_with(search).clone()
    }

    fn search_module(
        &self,
        name: &str,
        extension: &str,
        is_meant: &dyn Fn(&SourceFile) -> bool,
    ) -> ModuleFile {
        if name.contains(std::path::is_separator) {
            return ModuleFile::Missing;
        }
        let is_meant = |path: &PathBuf| self.load(path).ok().is_none_or(|file| is_meant(&file));
        let sources = || self.files_of_code(name, extension).filter(is_meant);
        // Many a module has an include file of the same name.
        let is_include = |path: &PathBuf| path.parent().is_some_and(|folder| folder.ends_with("include"));
        if let Some(source) = sources().find(|path| !is_include(path)).or_else(|| sources().next()) {
            return ModuleFile::Source(source);
        }
        let with = |extension| self.files_of_code(name, extension).next();
        let is_erlang = || ["erl", "xrl", "yrl"].into_iter().any(|extension| with(extension).is_some());
        with("beam").filter(|_| !is_erlang()).map_or(ModuleFile::Missing, ModuleFile::Compiled)
    }

    /// In the order of the search. An application is indexed only when the search reaches it.
    fn files_of_code(&self, name: &str, extension: &str) -> impl Iterator<Item = PathBuf> {
        let file_name = format!("{name}.{extension}");
        let near = self.project.include_path().skip(1);
        let near: Vec<PathBuf> =
            near.map(|folder| folder.join(&file_name)).filter(|path| path.is_file()).collect();
        let in_applications =
            std::iter::once_with(|| self.applications()).flatten().flat_map(move |application| {
                let index = application.modules.get_or_init(|| ModuleIndex::of(application));
                index.0.get(&file_name).cloned().unwrap_or_default()
            });
        near.into_iter().chain(in_applications).map(|path| as_typed(&path))
    }
}
