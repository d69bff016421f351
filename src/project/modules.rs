//! Finds the source of a module by its name.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::{Application, Project, as_typed, entries};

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

/// An application's files of code, by their name with the extension in lower case.
pub(super) struct ModuleIndex(FxHashMap<String, PathBuf>);

impl ModuleIndex {
    fn of(application: &Application) -> ModuleIndex {
        let parts: &[&str] = if application.is_library { &["src", "ebin"] } else { &["src", "test", "ebin"] };
        let mut folders: Vec<PathBuf> = parts.iter().map(|part| application.folder.join(part)).collect();
        let mut files = FxHashMap::default();
        for next in 0..MAX_INDEXED_FOLDERS {
            let Some(folder) = folders.get(next) else { break };
            for entry in entries(folder) {
                let name = entry.file_name();
                match name.to_string_lossy().rsplit_once('.') {
                    Some(("", _)) => {}
                    _ if entry.file_type().is_ok_and(|kind| kind.is_dir()) => folders.push(entry.path()),
                    Some((stem, extension)) => {
                        let name = format!("{stem}.{}", extension.to_ascii_lowercase());
                        files.entry(name).or_insert_with(|| entry.path());
                    }
                    None => {}
                }
            }
        }
        ModuleIndex(files)
    }
}

impl Project {
    /// Looks beside the opened file, in the `-I` folders, in the project and in the libraries.
    pub(crate) fn find_module(&self, name: &str) -> ModuleFile {
        if let Some(known) = self.modules.borrow().get(name) {
            return known.clone();
        }
        let found = self.search_module(name);
        self.modules.borrow_mut().insert(name.to_owned(), found.clone());
        found
    }

    fn search_module(&self, name: &str) -> ModuleFile {
        let with = |extension| self.file_of_code(&format!("{name}.{extension}"));
        if name.contains(std::path::is_separator) {
            ModuleFile::Missing
        } else if let Some(source) = with("lfe") {
            ModuleFile::Source(source)
        } else {
            let is_erlang = || ["erl", "xrl", "yrl"].into_iter().any(|extension| with(extension).is_some());
            with("beam").filter(|_| !is_erlang()).map_or(ModuleFile::Missing, ModuleFile::Compiled)
        }
    }

    fn file_of_code(&self, file_name: &str) -> Option<PathBuf> {
        let near = std::iter::once(self.main_folder()).chain(self.include_dirs.iter().map(PathBuf::as_path));
        let in_applications = || {
            self.applications().iter().find_map(|application| {
                let index = application.modules.get_or_init(|| {
                    let is_otp = OTP_APPLICATIONS.split(' ').any(|name| name == application.name);
                    if is_otp && application.is_library {
                        ModuleIndex(FxHashMap::default())
                    } else {
                        ModuleIndex::of(application)
                    }
                });
                index.0.get(file_name).cloned()
            })
        };
        let found = near.map(|folder: &Path| folder.join(file_name)).find(|path| path.is_file());
        found.or_else(in_applications).map(|path| as_typed(&path))
    }
}
