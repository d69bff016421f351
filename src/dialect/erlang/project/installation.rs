//! Finds the installed Erlang and LFE. No program of theirs is ever started.

use std::cmp::Reverse;
use std::env;
use std::path::{Path, PathBuf};

use super::applications::{Application, folders_in, installed_in, version_numbers};
use crate::project::canonical;

const USUAL_ROOTS: &[&str] = &[
    "/usr/lib/erlang",
    "/usr/lib64/erlang",
    "/usr/local/lib/erlang",
    "/opt/homebrew/lib/erlang",
    "/opt/local/lib/erlang",
];

/// What names no installation at all.
const NONE: &str = "none";

/// Where the user and the environment say that libraries and programs are.
#[derive(Default)]
pub(super) struct Installation {
    /// The only OTP to consider.
    pub(super) named: Option<PathBuf>,
    pub(super) erl_libs: Vec<PathBuf>,
    pub(super) path: Vec<PathBuf>,
    /// The folders in which asdf and mise keep one folder for each version.
    pub(super) managed: Vec<PathBuf>,
    /// kerl's list of what it has installed.
    pub(super) kerl: Option<PathBuf>,
    pub(super) usual_roots: &'static [&'static str],
}

impl Installation {
    pub(super) fn from_environment(named: Option<PathBuf>) -> Installation {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let folders = |name| {
            let value = env::var_os(name).unwrap_or_default();
            env::split_paths(&value).filter(|folder| !folder.as_os_str().is_empty()).collect()
        };
        let or_at_home = |name, usual| variable(name).or_else(|| Some(variable("HOME")?.join(usual)));
        let mise = variable("MISE_DATA_DIR")
            .or_else(|| Some(or_at_home("XDG_DATA_HOME", ".local/share")?.join("mise")));
        let managers = [or_at_home("ASDF_DATA_DIR", ".asdf"), mise].into_iter().flatten();
        Installation {
            named: named.or_else(|| variable("MACROWALK_OTP")),
            erl_libs: folders("ERL_LIBS"),
            path: folders("PATH"),
            managed: managers.map(|folder| folder.join("installs/erlang")).collect(),
            kerl: or_at_home("KERL_BASE_DIR", ".kerl").map(|folder| folder.join("otp_installations")),
            usual_roots: USUAL_ROOTS,
        }
    }

    /// One that is never found, so that a test's result does not depend on the computer.
    pub(super) fn nowhere() -> Installation {
        Installation { named: Some(NONE.into()), ..Installation::default() }
    }

    /// The folder that the user named, if it was meant to hold an OTP.
    pub(super) fn expected(&self) -> Option<&Path> {
        self.named.as_deref().filter(|named| *named != Path::new(NONE))
    }

    /// Each of these programs on the PATH.
    fn programs(&self, name: &str) -> impl Iterator<Item = PathBuf> {
        let programs = self.path.iter().map(move |folder| folder.join(name));
        programs
            .flat_map(|path| [path.with_extension(env::consts::EXE_EXTENSION), path])
            .filter(|path| path.is_file())
    }

    /// The version managers' installations: first the one that a file at or above `folder` asks for,
    /// then the newest.
    fn managed_roots(&self, folder: &Path) -> Vec<PathBuf> {
        let files = folder
            .ancestors()
            .flat_map(|it| [".tool-versions", "mise.toml", ".mise.toml"].map(|name| it.join(name)));
        let version_in = |text: String| {
            let mut lines =
                text.lines().map(|line| line.split([' ', '\t', '=', '"', '\'']).filter(|it| !it.is_empty()));
            lines.find_map(|mut words| {
                words.next().filter(|it| *it == "erlang").and(words.next()).map(str::to_owned)
            })
        };
        let wanted = files
            .filter(|file| file.is_file())
            .find_map(|file| version_in(std::fs::read_to_string(file).ok()?));
        let mut roots: Vec<PathBuf> = self.managed.iter().flat_map(|folder| folders_in(folder)).collect();
        roots.sort_by_cached_key(|root| {
            let version = root.file_name().unwrap_or_default().to_string_lossy();
            let is_wanted =
                wanted.as_ref().is_some_and(|it| format!("{version}.").starts_with(&format!("{it}.")));
            Reverse((is_wanted, version_numbers(&version)))
        });
        let listed =
            self.kerl.iter().filter_map(|list| std::fs::read_to_string(list).ok()).collect::<String>();
        roots.extend(listed.lines().rev().filter_map(|line| Some(PathBuf::from(line.split_once(' ')?.1))));
        roots
    }

    /// OTP's applications, the two that hold most of what is called first.
    pub(super) fn otp(&self, folder: &Path) -> Vec<Application> {
        let on_path =
            self.programs("erl").flat_map(|erl| match erl.parent().is_some_and(|it| it.ends_with("shims")) {
                true => self.managed_roots(folder),
                false => Vec::from_iter(root_of(&erl)),
            });
        let others = std::iter::once_with(|| self.managed_roots(folder))
            .flatten()
            .chain(self.usual_roots.iter().map(PathBuf::from));
        let sought = self.named.is_none().then(|| on_path.chain(others)).into_iter().flatten();
        let roots = self.expected().map(Path::to_path_buf).into_iter().chain(sought);
        let mut libraries = roots
            .flat_map(|root| [root.join("lib/erlang/lib"), root.join("lib")])
            .map(|it| installed_in(&it));
        let mut found = libraries.find(|all| all.iter().any(|it| it.name == "stdlib")).unwrap_or_default();
        found.sort_by_key(|application| !matches!(&*application.name, "stdlib" | "kernel"));
        found
    }

    pub(super) fn lfe(&self) -> Option<Application> {
        let mut folders =
            self.programs("lfe").filter_map(|it| root_of(&it)).flat_map(|root| [root.join("lib/lfe"), root]);
        let folder = folders.find(|folder| folder.join("ebin/lfe.app").is_file())?;
        Some(Application::new("lfe".into(), folder, true))
    }
}

/// The folder above the `bin` that holds a program.
fn root_of(program: &Path) -> Option<PathBuf> {
    Some(canonical(program).parent()?.parent()?.into())
}
