//! `macrowalk check`: folders, output, exit codes, and the examples of its manual page.

use serde_json::Value;

use crate::support::{Answer, Folder, answer, ask, macrowalk};

const FINE: &str = "(defun f () 1)";
const TRAP: &str = "(defmacro square (n) `(* ,n ,n))\n(defun f () (square (next-id)))\n";
const LOOP: &str = "(defmacro again () '(again))\n(defun f () (again))\n";
const BROKEN: &str = "(defun f (";

fn field(answer: &Answer, name: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    answer.objects().iter().map(|finding| text(&finding[name])).collect()
}

/// The page goes in rounds: files, the command with what it prints, and the files with the fix.
#[test]
fn the_manual_shows_what_is_printed_and_its_fixes_work() {
    let blocks: Vec<&str> = include_str!("../../docs/findings.md").split("```").skip(1).step_by(2).collect();
    let (folder, mut rest, mut rounds) = (Folder::of(&[]), &blocks[..], 0);
    let save = |blocks: &[&str]| {
        for text in blocks.iter().map(|block| block.strip_prefix("lisp\n").unwrap()) {
            let name = text.lines().next().unwrap().strip_prefix(";; ");
            folder.save(name.unwrap_or("example.lfe"), text);
        }
    };
    while let Some(files) = rest.iter().position(|block| block.starts_with("console")) {
        let (command, printed) =
            rest[files].strip_prefix("console\n$ macrowalk ").unwrap().split_once('\n').unwrap();
        save(&rest[..files]);
        assert_eq!(folder.ask(command).err.rsplit_once("\nchecked").unwrap().0, printed);
        save(&rest[files + 1..=2 * files]);
        assert_eq!(folder.ask(command).err, "checked 1 file: no findings\n", "the fix of\n{printed}");
        (rest, rounds) = (&rest[2 * files + 1..], rounds + 1);
    }
    assert_eq!(rounds, 14);
}

#[test]
fn the_exit_code_is_the_highest_that_applies() {
    let folder =
        Folder::of(&[("fine.lfe", FINE), ("trap.lfe", TRAP), ("loop.lfe", LOOP), ("broken.lfe", BROKEN)]);
    folder.ask("check fine.lfe --deny-warnings").assert_says(0, &["checked 1 file: no findings"]);
    folder.ask("check fine.lfe trap.lfe").assert_says(0, &["trap.lfe:2:13: warning", "0 errors, 1 warning"]);
    folder.ask("check trap.lfe --deny-warnings").assert_says(1, &[]);
    folder.ask("check broken.lfe fine.lfe").assert_says(1, &["broken.lfe:1:1: error"]);
    folder.ask("check . --deny-warnings").assert_says(3, &["checked 4 files: 2 errors, 1 warning"]);
    folder.ask("check").assert_says(2, &["give a file or a folder"]);
}

#[test]
fn folders_are_reported_in_order_without_what_is_not_the_users() {
    let folder = Folder::of(&[("notes.txt", BROKEN), ("_build/x.lfe", BROKEN), (".hidden/x.lfe", BROKEN)]);
    let names: Vec<String> = (10..50).map(|number| format!("src/{number}/m.lfe")).collect();
    for (name, padding) in names.iter().zip([2000, 0, 0].into_iter().cycle()) {
        folder.save(name, TRAP.to_owned() + &FINE.repeat(padding / 10));
    }
    let found = folder.ask("check --json . src/12/m.lfe");
    assert_eq!(field(&found, "file"), names);
    assert_eq!(found.err, "checked 40 files: 0 errors, 40 warnings\n");
    folder.ask("check _build").assert_says(1, &["_build/x.lfe:1:1"]);
}

#[test]
fn a_dialect_narrows_a_folder_to_its_own_files() {
    let folder = Folder::of(&[("a.lfe", TRAP), ("b.scm", "(define x 1)"), ("c.lisp", "(car '(1))")]);
    folder.ask("check .").assert_says(0, &["checked 3 files: 0 errors, 1 warning"]);
    folder.ask("check --dialect scheme .").assert_says(0, &["checked 1 file: no findings"]);
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let folder = Folder::of(&[("binary.lfe", "\0\0\0\x01"), ("trap.lfe", TRAP)]);
    let found = folder.ask("check --json missing.lfe .");
    assert_eq!(field(&found, "file"), ["missing.lfe", "binary.lfe", "trap.lfe"]);
    assert_eq!(
        (found.code, field(&found, "line")),
        (Some(1), ["null", "null", "2"].map(String::from).into())
    );
}

#[cfg(unix)]
#[test]
fn links_in_a_loop_are_survived_and_a_broken_one_is_reported() {
    let folder = Folder::of(&[("src/trap.lfe", TRAP)]);
    for (target, link) in [("..", "src/up"), ("src", "twin"), ("self", "self"), ("nowhere", "gone.lfe")] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    folder.ask("check .").assert_says(1, &["cannot read gone.lfe", "checked 2 files: 1 error, 1 warning"]);
}

#[test]
fn standard_input_and_expressions_are_checked() {
    let folder = Folder::of(&[("macros.lfe", "(defmacro square (n) `(* ,n ,n))")]);
    answer(macrowalk(folder.path()).args(["check", "-"]).write_stdin(LOOP)).assert_says(3, &["<stdin>:2:13"]);
    folder
        .ask("check macros.lfe -e '(square (f))'")
        .assert_says(0, &["-e:1:1: warning[multiple-evaluation]"]);
    folder.ask("check -e '(+ 1 2)'").assert_says(0, &["no findings"]);
}

#[test]
fn steps_are_numbered_as_in_the_trace() {
    let text = format!("(defmacro id (x) x)\n(defun g () (let* ((a (id 1))) (id a)))\n{TRAP}{LOOP}");
    let (found, steps) = (ask("check --json", "a.lfe", &text), ask("trace --json", "a.lfe", &text).objects());
    assert_eq!(field(&found, "step"), ["3", "5"]);
    for finding in found.objects() {
        let step = steps.iter().find(|step| step["step"] == finding["step"]).unwrap();
        assert_eq!(step["macro"], finding["names"][0]);
    }
}

#[test]
fn a_finding_in_a_shared_file_is_reported_once() {
    let user = "(include-file \"shared.lfe\")";
    let folder = Folder::of(&[("a.lfe", user), ("b.lfe", user), ("shared.lfe", TRAP)]);
    assert_eq!(field(&folder.ask("check --json ."), "file"), ["shared.lfe"]);
}

#[test]
fn a_dependencys_traps_count_only_at_the_users_calls() {
    let library = format!("{TRAP}(defmacro case (x) x)");
    let main = "(include-lib \"dep/include/all.lfe\")\n(defun g () (square (f)))";
    let folder = Folder::of(&[
        ("libs/dep/include/all.lfe", &library),
        ("libs/dep/src/dep.app.src", ""),
        ("app/main.lfe", main),
    ]);
    assert_eq!(field(&folder.ask("check --json app"), "file"), ["app/main.lfe"]);
}

#[test]
fn a_comment_silences_only_its_code_and_its_form() {
    let text = format!(
        "{TRAP};; macrowalk: allow multiple-evaluation\n(defun g ()\n  (square (f)))\n\
         (defun h () (square (f))) ; macrowalk: allow capture\n"
    );
    assert_eq!(field(&ask("check --json", "a.lfe", text), "line"), ["2", "6"]);
}

#[test]
fn the_function_that_spins_is_told_from_those_around_it() {
    let text = include_str!("../cases/check/limits/spins-around-finite-work.lfe");
    assert_eq!(field(&ask("check --json --max-fuel 100000", "a.lfe", text), "names"), [r#"["m","spin"]"#]);
}
