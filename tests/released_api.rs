//! What release 0.1.0 promised: its Rust items, commands, flags, exit codes, JSON and stored files.
//!
//! Never edit this file. If it fails, a user's program, script or configuration has been broken.
//! It shares no code with the other tests, and holds to no wording.

use std::fs;
use std::process::{ExitCode, Output};

use assert_cmd::cargo::cargo_bin_cmd;
use macrowalk::{Error, Expansion, Finding, Place, Program, Step};
use serde_json::{Value, json};
use tempfile::TempDir;

const TWICE: &str = "\
(defmacro twice (x) `(+ ,x ,x))
(defmacro four (x) `(twice (twice ,x)))
(defun f (n) (four n))
(defun main () (io:format \"~p~n\" (list (f 1))))
";

const FILES: [(&str, &str); 12] = [
    ("twice.lfe", TWICE),
    ("trap.lfe", "(defmacro square (n) `(* ,n ,n))\n(defun f () (square (make_ref)))\n"),
    ("loop.lfe", "(defmacro again () '(again))\n(defun f () (again))\n"),
    ("broken.lfe", "(defun f ("),
    ("user.lfe", "(include-file \"level.hrl\")\n(defun main () (io:format \"~p\" (list (LEVEL))))\n"),
    ("headers/level.hrl", "-ifdef(HIGH).\n-define(LEVEL, 9).\n-else.\n-define(LEVEL, 1).\n-endif.\n"),
    ("a.scm", "(define-syntax one (syntax-rules () ((_) 1)))\n(display (one))\n"),
    ("a.ss", "(display (one))\n"),
    ("a.lisp", "(defmacro (one) 1)\n"),
    ("macrowalk/config.toml", CONFIG),
    ("macrowalk/themes/mine.toml", THEME),
    ("shared/one.lfe", "(defmacro one () 1)\n"),
];

const CONFIG: &str = r#"version = 1
theme = "mine"
mouse = false

[keys]
next = ["right", "s"]
zoom = "f5"
copy = []
quit = "ctrl-x"
"#;

const THEME: &str = r##"version = 1
inherits = "dark"
steps = ["step-1 italic", "#ffaf5f italic"]

[palette]
page = "default"
rose = "#ff87af"

[styles]
keyword = "rose bold"
added = "on 22"
border = "#123456"
title = "light-red underline"
"##;

fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in FILES {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn run(arguments: &str) -> Output {
    let (folder, words) = (folder(), shlex::split(arguments).unwrap());
    cargo_bin_cmd!("macrowalk").current_dir(folder.path()).args(words).write_stdin(TWICE).output().unwrap()
}

#[track_caller]
fn printed(arguments: &str) -> String {
    let output = run(arguments);
    assert_eq!(output.status.code(), Some(0), "{arguments}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn objects(arguments: &str) -> Vec<Value> {
    let text = String::from_utf8(run(arguments).stdout).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[track_caller]
fn assert_has(object: &Value, fields: Value) {
    for (name, value) in fields.as_object().unwrap() {
        assert_eq!(object.get(name), Some(value), "{name} of {object}");
    }
}

#[test]
fn the_rust_items_keep_their_types_and_traits() {
    fn is_data<T: Clone + std::fmt::Debug + Eq + Send + Sync + 'static>() {}
    fn is_error<T: std::error::Error + Send + Sync + 'static>() {}
    fn is_shareable<T: Clone + Send + Sync + 'static>() {}
    fn is_copy<T: Copy>() {}
    is_data::<Place>();
    is_data::<Finding>();
    is_error::<Error>();
    is_shareable::<Program>();
    is_copy::<Step<'_>>();
    let _: fn() -> ExitCode = macrowalk::main;

    let expansion: Expansion = Program::from_text("twice.lfe", TWICE).expand().unwrap();
    let names: Vec<&str> = expansion.steps().map(|step| step.macro_name()).collect();
    assert_eq!(names, ["four", "twice", "twice", "twice"]);
    let step: Step<'_> = expansion.steps().nth(1).unwrap();
    let (before, after): (String, Option<String>) = (step.before(), step.after());
    assert_eq!((&*before, after.as_deref()), ("(twice (twice n))", Some("(+ (twice n) (twice n))")));
    assert_eq!(step.parent().map(|parent| parent.macro_name()), Some("four"));
    let Place { file, line, column, .. } = step.place().unwrap();
    assert_eq!((file, line, column), ("twice.lfe".to_owned(), 3_usize, 14_usize));
    let forms: Vec<String> = expansion.forms();
    assert_eq!(forms[0], "(define-function f () (lambda (n) (+ (+ n n) (+ n n))))");
    assert_eq!(expansion.findings(), Vec::<Finding>::new());
}

#[test]
fn the_library_reads_files_and_reports_findings() {
    let folder = folder();
    let findings = |name: &str| Program::from_file(folder.path().join(name)).expand().map(|it| it.findings());
    let Finding { code, is_error, message, names, place, .. } = findings("loop.lfe").unwrap().remove(0);
    let (code, message, names): (&'static str, String, Vec<String>) = (code, message, names);
    assert_eq!((code, is_error, &*names[0], place.unwrap().line), ("expansion-cycle", true, "again", 2));
    assert!(message.contains("again"));
    let trap = findings("trap.lfe").unwrap().remove(0);
    assert_eq!((trap.code, trap.is_error), ("multiple-evaluation", false));
    assert!(findings("missing.lfe").unwrap_err().to_string().contains("missing.lfe"));
    let program = Program::from_text("a.lfe", "(include-file \"one.lfe\")\n(list (one))");
    assert_eq!(program.include_dir(folder.path().join("shared")).expand().unwrap().forms(), ["(list 1)"]);
}

#[test]
fn the_commands_take_their_flags() {
    assert_eq!(printed("run twice.lfe"), "4\n");
    assert_eq!(printed("run -"), "4\n");
    assert_eq!(printed("run twice.lfe -e '(f 2)'"), "8\n");
    assert_eq!(printed("run --dialect scheme --expr '(car (list 7))'"), "7\n");
    assert_eq!(printed("run a.scm"), "1");
    assert_eq!(printed("run -I headers user.lfe"), "1");
    assert_eq!(printed("run --include headers -D HIGH --define OTHER=2 user.lfe"), "9");
    assert_eq!(printed("expand --flat twice.lfe -e '(twice 1)'"), "(+ 1 1)\n");
    assert!(printed("expand --flat --only four twice.lfe").contains("(defun f (n) (twice (twice n)))"));
    assert!(printed("expand --flat --keep twice twice.lfe").contains("(lambda (n) (twice (twice n)))"));
    assert!(printed("expand --width 30 twice.lfe").lines().count() > printed("expand -").lines().count());
    assert_eq!(printed("twice.lfe"), printed("trace --whole twice.lfe"));
    assert!(printed("--theme light twice.lfe:3").contains("twice.lfe:3:14"));
    assert!(printed("trace --color always twice.lfe").contains('\x1b'));
    assert!(!printed("trace --color never twice.lfe").contains('\x1b'));
    for dialect in ["lfe", "scheme", "blisp", "oftlisp"] {
        assert_eq!(printed(&format!("expand --flat --color auto --dialect {dialect} -e 7")).trim(), "7");
    }
    for limit in ["depth", "size", "kept", "fuel", "stack", "nesting", "items", "file-size", "memory"] {
        assert_eq!(printed(&format!("run --max-{limit} 100000 twice.lfe")), "4\n");
    }
    for command in ["bash", "zsh", "fish", "elvish", "powershell"].map(|it| format!("completions {it}")) {
        assert!(printed(&command).contains("expand"));
    }
    assert!(printed("man").contains(".TH") && printed("--help").contains("trace"));
    assert!(printed("--version").starts_with("macrowalk "));
}

#[test]
fn the_exit_codes_keep_their_meanings() {
    for (code, arguments) in [
        (0, "check twice.lfe trap.lfe a.scm a.lisp shared -"),
        (1, "check --deny-warnings trap.lfe"),
        (1, "check broken.lfe"),
        (1, "expand missing.lfe"),
        (1, "run a.ss"),
        (2, "check"),
        (2, "expand --no-such-flag twice.lfe"),
        (3, "check broken.lfe loop.lfe"),
        (3, "trace loop.lfe"),
        (3, "expand --max-depth 1 twice.lfe"),
        (3, "run --max-file-size 10 twice.lfe"),
    ] {
        assert_eq!(run(arguments).status.code(), Some(code), "{arguments}");
    }
}

#[test]
fn the_json_keeps_its_fields() {
    let step = objects("trace --json twice.lfe").remove(1);
    assert_has(&step, json!({"step": 2, "kind": "expand", "macro": "twice", "clause": 1, "parent": 1}));
    assert_has(&step, json!({"before": "(twice (twice n))", "after": "(+ (twice n) (twice n))"}));
    assert_has(&step, json!({"file": "twice.lfe", "line": 3, "column": 14}));
    assert!(step["text"].is_string());
    assert!(objects("trace --json --all twice.lfe").iter().any(|step| step["macro"] == "defun"));
    assert_has(
        &objects("trace --json --all -I headers user.lfe")[0],
        json!({"kind": "include", "parent": null}),
    );
    assert_has(objects("trace --json loop.lfe").last().unwrap(), json!({"kind": "error", "after": null}));
    let steps = objects("trace --json --eval twice.lfe");
    for kind in ["call", "enter", "return", "value"] {
        assert_has(steps.iter().find(|step| step["kind"] == kind).unwrap(), json!({"macro": null}));
    }

    let [trap, endless, missing] = &objects("check --json trap.lfe loop.lfe missing.lfe")[..] else {
        panic!()
    };
    assert_has(trap, json!({"code": "multiple-evaluation", "severity": "warning", "step": 1, "notes": []}));
    assert_has(trap, json!({"file": "trap.lfe", "line": 2, "column": 13}));
    assert!(trap["message"].is_string() && trap["hint"].is_string() && trap["names"][0] == "square");
    assert_has(endless, json!({"code": "expansion-cycle", "severity": "error", "names": ["again"]}));
    assert!(endless["notes"][0].is_string());
    assert_has(missing, json!({"code": "error", "file": "missing.lfe", "line": null, "column": null}));
    assert_has(missing, json!({"step": null, "hint": null}));
}

/// A file with a mistake in it has no effect at all, so one effect of each shows that all of it was read.
#[cfg(target_os = "linux")]
#[test]
fn the_configuration_and_a_theme_still_open() {
    use std::io::{Read, Write};

    const ACTIONS: &str = "previous into out into-back out-back first last next-form previous-form \
        next-expansion previous-expansion toggle-breakpoint continue continue-back search next-match \
        previous-match next-finding previous-finding next-turn previous-turn raise-limits maker jump-back down up \
        page-down page-up next-piece previous-piece enclosing next-call previous-call select expand collapse \
        where definition uses next-pane previous-pane stack output processes beside predefined hide-macro loop \
        tree macros findings breakpoints command edit reload samples help close suspend";
    const STYLES: &str = "text muted strong accent bar key focused-title selection error warning changed \
        breakpoint head symbol number string punctuation quote comment call clause removed minus plus";
    let folder = folder();
    let setting =
        |names: &str, value: &str| names.split(' ').map(|it| format!("{it} = {value}\n")).collect::<String>();
    fs::write(folder.path().join("macrowalk/config.toml"), CONFIG.to_owned() + &setting(ACTIONS, "[]"))
        .unwrap();
    fs::write(folder.path().join("macrowalk/themes/mine.toml"), THEME.to_owned() + &setting(STYLES, "\"7\""))
        .unwrap();

    let pty = portable_pty::native_pty_system().openpty(portable_pty::PtySize::default()).unwrap();
    let mut command = portable_pty::CommandBuilder::new(env!("CARGO_BIN_EXE_macrowalk"));
    command.arg(folder.path().join("twice.lfe"));
    command.env_remove("NO_COLOR");
    command.env("XDG_CONFIG_HOME", folder.path());
    command.env("TERM", "xterm-256color");
    command.env("COLORTERM", "truecolor");
    let mut child = pty.slave.spawn_command(command).unwrap();
    // Turns a hang into a failure.
    let mut killer = child.clone_killer();
    let (_running, ended) = std::sync::mpsc::channel::<()>();
    std::thread::spawn(move || {
        let waited = ended.recv_timeout(std::time::Duration::from_secs(120));
        (waited == Err(std::sync::mpsc::RecvTimeoutError::Timeout)).then(|| killer.kill())
    });
    drop(pty.slave);

    let (mut screen, mut keyboard) =
        (pty.master.try_clone_reader().unwrap(), pty.master.take_writer().unwrap());
    let (mut sent, mut chunk) = (Vec::new(), [0; 4096]);
    while !String::from_utf8_lossy(&sent).contains("38;2;18;52;86") {
        let length = screen.read(&mut chunk).unwrap_or(0);
        assert!(length > 0, "the theme's border is not in {}", String::from_utf8_lossy(&sent));
        sent.extend(&chunk[..length]);
    }
    std::thread::spawn(move || std::io::copy(&mut screen, &mut std::io::sink()));
    keyboard.write_all(b"\x18").unwrap();
    assert!(child.wait().unwrap().success());
}
