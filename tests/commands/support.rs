//! A folder of files to run the binary in, and its answer.

use std::fs;
use std::path::Path;
use std::time::Duration;

use assert_cmd::Command;
use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;
use tempfile::TempDir;

/// Far beyond what any test takes. It only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(600);

pub struct Folder(TempDir);

#[derive(Debug, PartialEq)]
pub struct Answer {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

/// The binary, run in `folder` with no Erlang or Guile in reach.
pub fn macrowalk(folder: &Path) -> Command {
    let mut command = cargo_bin_cmd!("macrowalk");
    command.current_dir(folder).env_remove("NO_COLOR").timeout(PATIENCE);
    command.env("ERL_LIBS", folder.join("libs")).env("PATH", folder.join("otp/bin"));
    command
        .env("MACROWALK_OTP", if folder.join("otp").is_dir() { "otp" } else { "none" })
        .env("GUILE_SYSTEM_PATH", "")
        .env_remove("GUILE_LOAD_PATH")
        .env_remove("REBAR_PROFILE");
    command
}

pub fn answer(command: &mut Command) -> Answer {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Answer { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

/// Runs with these arguments before a file that holds `text`.
pub fn ask(arguments: &str, name: &str, text: impl AsRef<[u8]>) -> Answer {
    let folder = Folder::of(&[]);
    folder.save(name, text);
    answer(macrowalk(folder.path()).args(arguments.split_whitespace()).arg(name))
}

impl Folder {
    pub fn of(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.save(name, text));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn save(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// `arguments` are split as a shell would split them.
    pub fn ask(&self, arguments: &str) -> Answer {
        answer(macrowalk(self.path()).args(shlex::split(arguments).unwrap()))
    }

    pub fn output(&self, arguments: &str) -> String {
        self.ask(arguments).output()
    }
}

impl Answer {
    /// What a run that went well printed, without the last newline.
    #[track_caller]
    pub fn output(&self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.err);
        self.out.trim_end().to_owned()
    }

    pub fn objects(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn assert_says(&self, code: i32, parts: &[&str]) {
        assert_eq!(self.code, Some(code), "{}", self.err);
        for part in parts {
            assert!(self.err.contains(part), "no {part:?} in:\n{}", self.err);
        }
    }
}
