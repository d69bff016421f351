//! `macrowalk expand`.

use crate::support::ask;

const PROGRAM: &str = "(defmacro twice (x) `(+ ,x ,x))
(defmacro square (x) `(* ,x ,x))
(defun main () (io:format \"~p~n\" (list (twice (square 3)))))";

fn last_form(arguments: &str) -> String {
    let output = ask(arguments, "a.lfe", PROGRAM).output();
    output.rsplit("\n\n").next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn only_expands_the_named_macro_and_leaves_the_rest_as_written() {
    let expected = "(defun main () (io:format \"~p~n\" (list (twice (* 3 3)))))";
    assert_eq!(last_form("expand --only square"), expected);
}

#[test]
fn keep_expands_all_but_the_named_macro() {
    let expected =
        "(define-function main () (lambda () (call 'io 'format \"~p~n\" (list (+ (square 3) (square 3))))))";
    assert_eq!(last_form("expand --keep square"), expected);
}

#[test]
fn a_partly_expanded_program_still_runs() {
    for arguments in ["expand --only twice", "expand --keep twice", "expand --keep defun"] {
        assert_eq!(ask("run", "b.lfe", ask(arguments, "a.lfe", PROGRAM).out).output(), "18", "{arguments}");
    }
}

#[test]
fn a_name_that_is_never_called_is_pointed_out() {
    ask("expand --only thrice", "a.lfe", PROGRAM).assert_says(0, &["thrice"]);
}

#[test]
fn the_forms_after_a_failure_still_expand() {
    let answer =
        ask("expand --flat", "a.lfe", "(defmacro loop () '(loop))\n(defun a () (loop))\n(defun b () 1)");
    answer.assert_says(3, &["a.lfe:2:13", "expansion-cycle"]);
    assert_eq!(answer.out, "(define-function b () (lambda () 1))\n");
}
