//! Options, inputs and exit codes that all commands share.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::support::{Folder, answer, ask, macrowalk};

const TWICE: &str = "(defmacro twice (x) `(+ ,x ,x))\n(defun f (n) (twice n))\n";

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::of(&[("a.lfe", TWICE)]);
    for arguments in ["expand", "check", "run a.lfe --flat", "--dialect cobol a.lfe", "--max-depth x a.lfe"] {
        folder.ask(arguments).assert_says(2, &["error:"]);
    }
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    let folder = Folder::of(&[("sub/a.lfe", TWICE)]);
    folder.ask("expand gone.lfe").assert_says(1, &["gone.lfe", "no such file"]);
    folder.ask("run sub").assert_says(1, &["sub", "folder"]);
}

#[test]
fn an_expression_comes_after_the_definitions_of_the_file() {
    let folder = Folder::of(&[("a.lfe", TWICE), ("a.scm", "(define-macro (twice x) `(+ ,x ,x))")]);
    assert_eq!(folder.output("run a.lfe -e '(f (twice 3))'"), "12");
    assert_eq!(folder.output("expand --flat a.lfe -e '(twice y)'"), "(+ y y)");
    assert_eq!(folder.output("run a.scm -e '(twice 1/3)'"), "2/3");
    assert_eq!(folder.output("run -e '(lists:seq 1 3)'"), "(1 2 3)");
    assert_eq!(folder.output("run --dialect blisp -e \"(cons 'a 'b)\""), "(A . B)");
}

#[test]
fn standard_input_is_a_program() {
    let folder = Folder::of(&[]);
    let piped =
        |arguments: &[&str], text: &str| answer(macrowalk(folder.path()).args(arguments).write_stdin(text));
    assert_eq!(
        piped(&["expand", "--flat", "-"], TWICE).output(),
        "(define-function f () (lambda (n) (+ n n)))"
    );
    assert_eq!(piped(&["run", "--dialect", "scheme", "-"], "(display (* 6 7))").output(), "42");
    piped(&["expand", "-"], "\n (car").assert_says(1, &["<stdin>:2:2"]);
}

#[test]
fn with_no_terminal_a_file_prints_its_trace() {
    let folder = Folder::of(&[("a.lfe", TWICE)]);
    assert_eq!(folder.output("a.lfe"), folder.output("trace a.lfe"));
    assert!(folder.output("a.lfe:2").contains("+ (+ n n)"));
}

#[test]
fn a_message_starts_at_the_call_and_lists_the_chain() {
    let text = "(defmacro inner ((list 1) 1))\n(defmacro outer (x) `(inner ,x))\n(defun f ()\n  (outer 2))\n";
    let answer = ask("expand", "a.lfe", text);
    answer.assert_says(1, &["(outer 2)", "(inner 2)"]);
    assert!(answer.err.starts_with("a.lfe:4:3"), "{}", answer.err);
}

#[test]
fn an_error_inside_the_library_is_placed_at_the_tail_call_to_it() {
    ask("run", "a.scm", "(define (f l)\n  (map car l))\n(f '(1))").assert_says(1, &["a.scm:2:3"]);
    ask("run", "a.lfe", "(defun main ()\n  (lists:map #'hd/1 '(1)))").assert_says(1, &["a.lfe:2:3"]);
}

#[test]
fn a_macro_with_one_clause_says_how_many_arguments_it_wants() {
    ask("expand", "a.lfe", "(defmacro m (x) x) (m)")
        .assert_says(1, &["no clause of `m`", "wants 1 argument"]);
}

#[test]
fn colour_is_given_only_where_it_is_wanted() {
    assert!(!ask("trace", "a.lfe", TWICE).out.contains('\x1b'));
    assert!(ask("trace --color always", "a.lfe", TWICE).out.contains('\x1b'));
    assert!(!ask("expand", "a.lfe", "(car").err.contains('\x1b'));
    assert!(ask("expand --color always", "a.lfe", "(car").err.contains('\x1b'));
}

#[test]
fn help_completions_and_the_manual_name_the_commands() {
    let folder = Folder::of(&[]);
    assert!(folder.output("--help").contains("Examples:"));
    assert!(folder.output("man").contains(".TH macrowalk 1"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder.output(&format!("completions {shell}")).contains("deny-warnings"));
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::of(&[("a.lfe", "(defun f (n) (io:format \"~p~n\" (list n)) (f (+ n 1))) (f 0)")]);
    for arguments in [&["run"][..], &["trace", "--eval"]] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_macrowalk"));
        command.args(arguments).arg(folder.path().join("a.lfe"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
    }
}

#[test]
fn every_numeric_flag_works_at_its_largest_or_is_refused() {
    let program = "(defmacro twice (x) `(+ ,x ,x))\n(io:format \"~p\" (list (twice (twice 1))))";
    let folder = Folder::of(&[("a.lfe", program), ("a.lisp", "(defmacro (m) 4)\n(m)")]);
    for flag in ["depth", "size", "kept", "fuel", "stack", "nesting", "items", "file-size", "memory"] {
        let largest = if flag == "depth" { u32::MAX.into() } else { u64::MAX };
        assert_eq!(folder.output(&format!("run a.lfe --max-{flag} {largest}")), "4", "{flag}");
        assert_eq!(folder.output(&format!("expand a.lisp --max-{flag} {largest}")), "4", "{flag}");
        for wrong in [format!("{largest}0"), "-1".into(), "1e3".into()] {
            folder.ask(&format!("run a.lfe --max-{flag}={wrong}")).assert_says(2, &[flag]);
        }
        assert!(matches!(folder.ask(&format!("run a.lfe --max-{flag} 0")).code, Some(0 | 3)), "{flag}");
    }
}
