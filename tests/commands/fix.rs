//! A finding's cause and fix in the report and in JSON, and `check --diff` and `--fix`.

use std::fs;

use serde_json::json;

use crate::support::{Folder, ask};

const MACRO: &str = "(defmacro plus-one (x) `(+ x 1))\n";
const MENDED: &str = "(defmacro plus-one (x) `(+ ,x 1))\n";
const USE: &str = "(defun f (n) (plus-one n))\n";
const MODULE: &str = "(defmodule a (export all))\n";

fn user_of(include: &str) -> String {
    format!("{MODULE}({include})\n{USE}")
}

fn text(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn the_json_has_the_ranges_of_the_call_the_cause_and_the_fix() {
    let finding = ask("check --json", "a.lfe", format!("{MODULE}{MACRO}{USE}")).objects().remove(0);
    assert_eq!(
        ["line", "column", "end_line", "end_column"].map(|it| finding[it].as_u64().unwrap()),
        [3, 14, 3, 26]
    );
    assert_eq!(
        finding["cause"],
        json!({"file": "a.lfe", "line": 2, "column": 28, "end_line": 2, "end_column": 29})
    );
    let edit =
        json!({"file": "a.lfe", "line": 2, "column": 28, "end_line": 2, "end_column": 28, "text": ","});
    assert_eq!(finding["fix"]["edits"], json!([edit]));
    assert!(
        finding["related"]
            .as_array()
            .unwrap()
            .iter()
            .any(|it| it["column"] == 28 && it["message"].is_string())
    );
    let unread = ask("check --json", "a.lfe", "\0").objects().remove(0);
    assert_eq!(
        ["cause", "fix", "related"].map(|it| unread.get(it).cloned()),
        [json!(null), json!(null), json!([])].map(Some)
    );
}

#[test]
fn the_report_quotes_the_call_the_template_the_generated_code_and_the_mended_line() {
    ask("check", "a.lfe", format!("{MODULE}{MACRO}{USE}"))
        .assert_says(1, &[USE, MACRO, "(+ x 1)", "\nfix: ", MENDED]);
}

#[test]
fn diff_changes_nothing_and_fix_reports_what_is_left() {
    let program = |definition: &str| {
        format!("{MODULE}{definition}{USE}(defun g (count) (list cuont))\n(defun h () (nowhere))\n")
    };
    let folder = Folder::of(&[("a.lfe", &program(MACRO))]);
    let shown = folder.ask("check --diff a.lfe");
    assert!(
        shown.out.starts_with("--- a.lfe\n+++ a.lfe\n@@ ")
            && shown.out.contains(&format!("\n-{MACRO}+{MENDED}"))
    );
    shown.assert_says(1, &["3 errors"]);
    assert_eq!(text(&folder, "a.lfe"), program(MACRO));
    let fixed = folder.ask("check --fix .");
    fixed.assert_says(1, &["a.lfe:2:28: fix: ", "nowhere", "1 error"]);
    assert_eq!((fixed.out, text(&folder, "a.lfe")), (shown.out, program(MENDED).replace("cuont", "count")));
    assert_eq!(folder.ask("check --fix .").out, "");
    folder.ask("check --fix -").assert_says(2, &["take files and folders"]);
}

#[test]
fn a_shared_include_is_fixed_once_and_json_keeps_standard_output() {
    let user = user_of("include-file \"m.lfe\"");
    let folder =
        Folder::of(&[("a.lfe", &user), ("b.lfe", &user.replace("module a", "module b")), ("m.lfe", MACRO)]);
    let fixed = folder.ask("check --fix --json .");
    fixed.assert_says(0, &["+++ m.lfe", "no findings"]);
    assert_eq!((&*fixed.out, &*text(&folder, "m.lfe")), ("", MENDED));
}

#[test]
fn nothing_outside_the_paths_or_in_a_dependency_is_touched() {
    for (include, name, paths) in [
        ("include-file \"../m.lfe\"", "m.lfe", "src"),
        ("include-file \"m.lfe\"", "src/m.lfe", "src/a.lfe"),
        ("include-file \"../deps/m.lfe\"", "deps/m.lfe", "."),
        ("include-lib \"dep/include/m.lfe\"", "libs/dep/include/m.lfe", "."),
    ] {
        let folder =
            Folder::of(&[("src/a.lfe", &user_of(include)), (name, MACRO), ("libs/dep/src/dep.app.src", "")]);
        let answer = folder.ask(&format!("check --fix {paths}"));
        assert_eq!((answer.code, &*answer.out, &*text(&folder, name)), (Some(1), "", MACRO), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_the_file_keeps_its_mode_and_bytes() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let bytes = |definition: &str| {
        [b"; caf\xe9\r\n", format!("{MODULE}{definition}{USE}").replace('\n', "\r\n").as_bytes()].concat()
    };
    let folder = Folder::of(&[("src/other.lfe", "")]);
    let (real, link) = (folder.path().join("real/a.lfe"), folder.path().join("src/a.lfe"));
    folder.save("real/a.lfe", bytes(MACRO));
    symlink(&real, &link).unwrap();
    folder.ask("check --fix src").assert_says(1, &["not fixed: src/a.lfe is outside the given paths"]);
    fs::set_permissions(&real, fs::Permissions::from_mode(0o440)).unwrap();
    folder.ask("check --fix src/a.lfe").assert_says(1, &["it is read-only"]);
    fs::set_permissions(&real, fs::Permissions::from_mode(0o750)).unwrap();
    folder.ask("check --fix src/a.lfe").assert_says(0, &["no findings"]);
    assert_eq!((link.is_symlink(), real.metadata().unwrap().permissions().mode() & 0o777), (true, 0o750));
    assert_eq!(fs::read(&real).unwrap(), bytes(MENDED));
}
