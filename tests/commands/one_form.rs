//! Asking about one form: `FILE:LINE[:COLUMN]`, `trace --only` and `--stdin-name`.

use crate::support::{Answer, Folder, answer, macrowalk};

const PROGRAM: &str = "\
(defmacro twice (x) `(+ ,x ,x))
(defmacro four (x) `(twice (twice ,x)))
(defun f (n) (twice n))

(defun g (n)
  (list \"é\" (twice 1) (four n)))
(include-file \"more.lfe\")
(progn (defun a () 1) (defun b () 2))
";

fn folder() -> Folder {
    let broken = format!("{PROGRAM}(defun h () (twice))\n");
    Folder::of(&[("a.lfe", PROGRAM), ("broken.lfe", &broken), ("more.lfe", "(defun m () (twice 2))")])
}

/// Each step as its number, its macro and its parent.
fn steps(answer: Answer) -> Vec<String> {
    answer
        .objects()
        .iter()
        .map(|it| format!("{} {} {}", it["step"], it["macro"].as_str().unwrap_or("-"), it["parent"]))
        .collect()
}

#[test]
fn a_line_chooses_a_top_level_form_and_a_column_a_call() {
    let expand = |place: &str| folder().output(&format!("expand --flat a.lfe:{place}"));
    assert_eq!(expand("3"), "(define-function f () (lambda (n) (+ n n)))");
    assert_eq!(expand("5"), expand("6"));
    assert_eq!(expand("7"), "(define-function m () (lambda () (+ 2 2)))");
    assert_eq!(expand("8").lines().count(), 2);
    assert_eq!(expand("6:13"), "(+ 1 1)");
    for column in [23, 25, 29] {
        assert_eq!(expand(&format!("6:{column}")), "(+ (+ n n) (+ n n))");
    }
    assert_eq!(expand("6:23 --only four"), "(twice (twice n))");
    assert_eq!(expand("3 --only twice"), "(defun f (n) (+ n n))");
}

#[test]
fn the_other_dialects_are_asked_alike() {
    let folder = Folder::of(&[
        (
            "a.scm",
            "(define-syntax twice (syntax-rules () ((_ x) (+ x x))))\n(define (f n) (twice (twice n)))\n(f 1)",
        ),
        ("a.lisp", "(defmacro (twice x) `(+ ,x ,x))\n(define (f n) (twice (twice n)))\n(f 1)"),
        ("a.oft", "(defmacro twice (x) `(+ ,x ,x))\n(defn f (n)   (twice (twice n)))\n(f 1)"),
    ]);
    for name in ["a.scm", "a.lisp", "a.oft"] {
        let expand = |place: &str| folder.output(&format!("expand --flat {name}:{place}")).to_lowercase();
        assert_eq!(
            [expand("2:15"), expand("2:22"), expand("3")],
            ["(+ (+ n n) (+ n n))", "(+ n n)", "(f 1)"],
            "{name}"
        );
        assert_eq!(folder.ask(&format!("trace --json --only twice {name}:2")).objects()[0]["line"], 2);
    }
}

#[test]
fn a_narrowed_trace_is_numbered_among_the_steps_that_it_prints() {
    let trace = |arguments: &str| steps(folder().ask(&format!("trace --json {arguments}")));
    assert_eq!(trace("a.lfe:3"), ["1 twice null"]);
    assert_eq!(trace("a.lfe:6:23"), ["1 four null", "2 twice 1", "3 twice 2", "4 twice 2"]);
    assert_eq!(trace("a.lfe:7"), ["1 twice null"]);
    assert_eq!(trace("--only four a.lfe"), ["1 four null"]);
    assert_eq!(trace("--only four --only defun a.lfe:5"), ["1 defun null", "2 four 1"]);
    assert_eq!(trace("--only four broken.lfe"), ["1 four null"]);
    folder().ask("trace --only nope a.lfe").assert_says(0, &["no macro named nope"]);
    let step = folder().ask("trace --json a.lfe:3").objects().remove(0);
    assert_eq!(
        ["line", "column", "end_line", "end_column"].map(|it| step[it].as_u64().unwrap()),
        [3, 14, 3, 23]
    );
}

#[test]
fn only_the_chosen_forms_errors_count_and_an_empty_place_is_one() {
    let folder = folder();
    assert_eq!(folder.ask("expand broken.lfe:3").err, "");
    folder.ask("expand broken.lfe:9").assert_says(1, &["broken.lfe:9:13: error"]);
    folder.ask("expand a.lfe:1").assert_says(0, &["leaves nothing"]);
    folder.ask("expand a.lfe:4").assert_says(1, &["a.lfe:4: there is no form on this line"]);
    folder.ask("trace a.lfe:99").assert_says(1, &["from 1 to 8"]);
    folder.ask("expand a.lfe:6:4").assert_says(1, &["a.lfe:6:4: not expanded", "`list`"]);
    folder.ask("expand a.lfe:3 -e 1").assert_says(2, &["either"]);
}

#[test]
fn standard_input_stands_for_the_named_file() {
    let folder = Folder::of(&[("src/m.lfe", "(defmacro one () 1)"), ("src/a.lfe", "(stale)")]);
    let ask = |arguments: &str, input: &str| {
        answer(macrowalk(folder.path()).args(arguments.split(' ')).write_stdin(input))
    };
    let text = "(include-file \"m.lfe\")\n(list (one))";
    assert_eq!(ask("expand - --stdin-name src/a.lfe", text).output(), "(list 1)");
    assert_eq!(ask("expand --stdin-name src/new.lfe -- -:2:8", text).output(), "1");
    assert_eq!(ask("run - --stdin-name b.scm", "(display #t)").output(), "#t");
    assert_eq!(ask("check --json - --stdin-name src/a.lfe", "(oops").objects()[0]["file"], "src/a.lfe");
    ask("check - --stdin-name src/a.lfe", "\0\0").assert_says(1, &["src/a.lfe: it is a binary file"]);
}
