//! Inputs far larger than real ones get an answer or a refusal, never a crash.

use crate::support::{Folder, ask};

fn nested(open: &str, middle: &str, depth: usize) -> String {
    format!("{}{middle}{}", open.repeat(depth), ")".repeat(depth))
}

#[test]
fn nesting_90_000_deep_expands_and_runs() {
    let sum = nested("(+ 1 ", "(one)", 90_000);
    let lfe = format!("(defmacro one () 1) (defun main () (io:format \"~p\" (list {sum})))");
    let scheme = format!("(define-macro (one) 1) (display {sum})");
    for (name, text) in [("a.lfe", &lfe), ("a.scm", &scheme)] {
        assert_eq!(ask("run", name, text).output(), "90001");
        assert!(ask("expand --flat", name, text).output().contains(&nested("(+ 1 ", "1", 90_000)));
        assert_eq!(ask("run", name, ask("expand", name, text).out).output(), "90001");
        assert_eq!(ask("trace --json", name, text).objects().len(), 1);
        assert_eq!(ask("check", name, text).output(), "");
    }
}

#[test]
fn variables_are_found_through_90_000_scopes() {
    let lets = nested("(let ((y (+ y x))) ", "y", 90_000);
    assert_eq!(ask("run", "a.scm", format!("(define (f x y) {lets}) (display (f 2 0))")).output(), "180000");
    let lfe = format!("(defun f (x y) {lets}) (io:format \"~p\" (list (f 2 0)))");
    assert_eq!(ask("run", "a.lfe", lfe).output(), "180000");
}

#[test]
fn nesting_millions_deep_is_refused() {
    for name in ["a.lfe", "a.scm", "a.lisp", "a.oft"] {
        ask("expand", name, nested("(", "", 3_000_000)).assert_says(3, &[":1:1", "--max-nesting"]);
    }
    ask("expand", "a.lfe", "'".repeat(3_000_000)).assert_says(3, &["--max-nesting"]);
}

#[test]
fn a_list_may_have_a_million_items() {
    let items = "7 ".repeat(1_000_000);
    let text =
        format!("(defmacro count all (length all)) (defun main () (io:format \"~p\" `(,(count {items}))))");
    assert_eq!(ask("run", "a.lfe", text).output(), "1000000");
    assert_eq!(ask("run", "a.scm", format!("(display (+ {items}))")).output(), "7000000");
}

#[test]
fn a_derived_form_may_have_20_000_parts() {
    let many = |part: &str| part.repeat(20_000);
    let forms =
        format!("(and {} 1) (cond {} (else 2)) (let* ({}) x)", many("#t "), many("(#f 0)"), many("(x 3)"));
    assert_eq!(ask("run", "a.scm", format!("(display (list {forms}))")).output(), "(1 2 3)");
}

#[test]
fn a_number_of_millions_of_digits_is_refused() {
    let last_digits = |digits| ask("run", "a.scm", format!("(display (modulo {} 1000))", "7".repeat(digits)));
    assert_eq!(last_digits(5000).output(), "777");
    last_digits(5_000_000).assert_says(3, &["a.scm:1:", "--max-items"]);
}

#[test]
fn memory_is_looked_at_between_two_large_values() {
    let vectors = format!("(list {} (display 'done))", "(make-vector 4000000 0) ".repeat(5));
    let answer = ask("run --max-memory 100", "a.scm", vectors);
    answer.assert_says(3, &["--max-memory"]);
    assert_eq!(answer.out, "");
}

#[test]
fn an_empty_file_is_an_empty_program_and_a_binary_file_is_none() {
    for command in ["expand", "trace", "run", "check"] {
        assert_eq!(ask(command, "a.lfe", "").output(), "");
        let answer = ask(command, "a.lfe", b"\x7fELF\x02\x01\x01\0\0\0\xff\xfe");
        assert_eq!(answer.code, Some(1));
        assert!((answer.out + &answer.err).contains("binary file"));
    }
}

#[cfg(unix)]
#[test]
fn a_folder_or_a_pipe_is_no_include() {
    let folder = Folder::of(&[
        ("a.lfe", "(include-file \"b.lfe\")"),
        ("b.lfe/x", ""),
        ("c.lfe", "(include-file \"d.lfe\")"),
    ]);
    assert!(
        std::process::Command::new("mkfifo").arg(folder.path().join("d.lfe")).status().unwrap().success()
    );
    folder.ask("expand a.lfe").assert_says(1, &["a.lfe:1:1", "folder"]);
    folder.ask("expand c.lfe").assert_says(1, &["c.lfe:1:1", "pipe"]);
}

#[test]
fn a_header_that_is_too_much_is_a_limit_and_a_wrong_one_an_error() {
    let expand = |flags: &str, header: &str| {
        let files = [("a.lfe", "(include-file \"b.hrl\")"), ("b.hrl", header), ("c.hrl", &" ".repeat(500))];
        Folder::of(&files).ask(&format!("expand {flags} a.lfe"))
    };
    expand("", &format!("f() -> {}.", nested("(", "1", 200))).assert_says(3, &["b.hrl:1:", "100 deep"]);
    let doubling = format!("-define(D(X), {{X, X}}). f() -> {}.", nested("?D(", "1", 40));
    expand("", &doubling).assert_says(3, &["b.hrl:1:", "tokens"]);
    expand("--max-file-size 100", "-include(\"c.hrl\").").assert_says(3, &["b.hrl:1:", "--max-file-size"]);
    expand("", "f( ->").assert_says(1, &["b.hrl:1:"]);
}

#[test]
fn a_call_that_asks_for_too_much_is_a_limit() {
    let folder = Folder::of(&[]);
    folder.ask("run -e '(lists:seq 1 10000000000)'").assert_says(3, &["lists:seq"]);
    folder.ask("run -e '(bsl 1 100000000000)'").assert_says(3, &["bsl"]);
    folder.ask("run --dialect scheme -e '(make-vector 10000000000)'").assert_says(3, &["make-vector"]);
}

#[test]
fn each_limit_names_its_flag() {
    let chain = "(defmacro m ((list 0) 0) ((list n) `(list 1 2 3 (m ,(- n 1))))) (defun f () (m 500))";
    let body = "(defmacro m () (fletrec ((f ((0) 0) ((n) (+ 1 (f (- n 1)))))) (f 5000))) (defun f () (m))";
    let hoard = "(defun f (all) (f (cons (lists:seq 1 1000) all))) (f ())";
    for (flag, text) in [
        ("--max-depth", chain),
        ("--max-size", chain),
        ("--max-kept", chain),
        ("--max-fuel", body),
        ("--max-stack", body),
        ("--max-nesting", &nested("(list ", "1", 500)),
        ("--max-items", &"1 ".repeat(500)),
        ("--max-file-size", &" ".repeat(500)),
    ] {
        assert_eq!(ask("run", "a.lfe", text).code, Some(0), "{flag}");
        ask(&format!("run {flag} 100"), "a.lfe", text).assert_says(3, &[flag]);
    }
    ask("run --max-memory 100", "a.lfe", hoard).assert_says(3, &["--max-memory"]);
}

#[test]
fn the_trace_of_nested_calls_is_cut_unless_it_is_wanted_whole() {
    let program = |depth| format!("(defmacro id (x) x)\n(defun f () {})", nested("(id ", "1", depth));
    let cut = ask("trace --json", "a.lfe", program(20_000));
    cut.assert_says(0, &["a.lfe:2:", "--whole"]);
    let steps = cut.objects();
    assert_eq!(steps.len(), 20_000);
    assert_eq!(steps[0]["before"], nested("(id ", "1", 20_000));
    assert!(steps[10_000]["before"].as_str().unwrap().contains('…'));
    assert_eq!(steps[19_900]["before"], nested("(id ", "1", 100));

    let long = format!("(defmacro id (x) x) (defun f () (id (list {})))", "x ".repeat(6000));
    let copies = |flags| ask(flags, "a.lfe", &long).output().matches(" x").count();
    assert!(copies("trace") < 400);
    assert!(copies("trace --whole") >= 12_000);
}

#[test]
fn a_huge_file_of_too_many_forms_is_refused_before_any_of_them_runs() {
    let text = format!("(display \"ran\")\n{}", "x\n".repeat(2_200_000));
    let answer = ask("run --max-items 2000000", "a.scm", text);
    answer.assert_says(3, &["a.scm:1999999:1", "--max-items"]);
    assert_eq!(answer.out, "");
}
