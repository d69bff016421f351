//! Opening a file is safe, whatever it holds.

use crate::support::{Folder, ask};

#[test]
fn a_program_cannot_write_files_or_run_commands() {
    let lfe = [
        "file:write_file \"made\" \"x\"",
        "file:delete \"a.lfe\"",
        "os:cmd \"touch made\"",
        "open_port #(spawn \"touch made\") ()",
    ];
    let scheme = ["open-output-file \"made\"", "delete-file \"a.scm\"", "system \"touch made\""];
    let lfe = lfe.map(|call| ("a.lfe", call, format!("(defmacro m () (catch ({call}))) (defun f () (m))")));
    let scheme = scheme.map(|call| ("a.scm", call, format!("(define-macro (m) ({call})) (m)")));
    for (name, call, text) in lfe.into_iter().chain(scheme) {
        let folder = Folder::of(&[(name, &text)]);
        folder.ask(&format!("run {name}")).assert_says(1, &[call.split(' ').next().unwrap()]);
        let left: Vec<_> = folder.path().read_dir().unwrap().map(|it| it.unwrap().file_name()).collect();
        assert_eq!(left, [name]);
    }
}

#[test]
fn escape_sequences_stay_inert_in_messages_and_traces() {
    let text = "(defmacro m (x) x)\n(defun f () (m '|\x1b[2J|) (m \"\x1b]0;x\x07\u{9b}\" 2)) ; \x1b[31m";
    for command in ["trace", "trace --json", "check", "check --json", "expand"] {
        let answer = ask(command, "a\x1b[1m.lfe", text);
        assert_eq!(answer.code, Some(1));
        let printed = answer.out + &answer.err;
        assert!(!printed.contains(['\x1b', '\x07', '\u{9b}']), "{command}: {printed:?}");
    }
}
