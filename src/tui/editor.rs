//! Runs the user's editor on a place in a file.

use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

/// What a shell exits with if it finds no such command.
const NOT_FOUND: i32 = 127;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) path: PathBuf,
    pub(super) line: usize,
    pub(super) column: usize,
}

pub(super) fn edit(place: &Place) -> Result<(), String> {
    let set = |name| env::var(name).ok().filter(|value| !value.trim().is_empty());
    let editor =
        set("VISUAL").or_else(|| set("EDITOR")).ok_or("set $EDITOR to the command of your editor")?;
    let words = shlex::split(&editor).unwrap_or_default();
    let program = words.iter().find(|word| !word.contains('=')).unwrap_or(&editor);
    // As for git, the variable is a piece of a shell command. The file's name never is.
    let mut command = Command::new(if cfg!(unix) { "sh" } else { program });
    match cfg!(unix) {
        true => command.args(["-c", &format!("{editor} \"$@\""), &editor]),
        false => command.args(words.iter().skip(1)),
    };
    command.args(arguments(program, place));
    // Standard input may be the pipe that held the program.
    if let Ok(keyboard) = File::options().read(true).write(true).open("/dev/tty") {
        command.stdin(keyboard);
    }
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) if status.code() == Some(NOT_FOUND) => {
            Err(format!("cannot run {program}: there is no such command"))
        }
        Ok(status) => Err(format!("{program} ended with {status}")),
        Err(error) => Err(format!("cannot run {program}: {error}")),
    }
}

/// Most editors take `+LINE FILE`.
fn arguments(program: &str, Place { path, line, column }: &Place) -> Vec<OsString> {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.clone()).into_os_string();
    let mut with_place = path.clone();
    with_place.push(format!(":{line}:{column}"));
    match Path::new(program).file_stem().and_then(|name| name.to_str()) {
        Some("code" | "codium") => vec!["--goto".into(), with_place],
        Some("hx" | "helix" | "subl" | "zed") => vec![with_place],
        _ => vec![format!("+{line}").into(), path],
    }
}
