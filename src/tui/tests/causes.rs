//! From a failure back to its cause: running anything, following values, searching, and fixing.

use std::fs;

use tempfile::TempDir;

use super::{User, lfe, program};
use crate::debugger::Request;

const LIBRARY: &str = "\
(defmodule shop (export all))
(defmacro less (n) `(- ,n 1))
(defun depth
  ((0) (div 1 0))
  ((n) (+ 1 (depth (less n)))))
(defun price (count)
  ;; Three a piece.
  (* 3 count))";

fn on_disk(folder: &TempDir, text: &str) -> User {
    fs::write(folder.path().join("a.lfe"), text).unwrap();
    User::new(Some(Request::default().for_file(folder.path().join("a.lfe"))))
}

#[test]
fn runs_an_expression_with_the_files_definitions_and_goes_back() {
    let mut user = lfe(LIBRARY);
    user.sees("step 0/1").command("run (price (less 5))").sees("less expands to (- 5 1)").sees("step 2/");
    user.keys("lll")
        .sees("*count  4")
        .sees("│    ;; Three a piece.")
        .keys("G")
        .sees("(price (less 5)) returns 12");
    user.command("run (price").sees("step 7/7").command("run").sees("step 0/1");
    program("a.scm", "(define (f x) (* x x))\n(display (f 2))")
        .command("run (f 9)")
        .sees("about to call f with 9");
}

#[test]
fn the_prompt_knows_the_files_functions_before_they_are_defined() {
    let mut user = lfe(LIBRARY);
    user.command("eval (price 2)").sees("⇒ 6").keys("l").command("eval (tuple n (price 3))").sees("⇒ #(n 9)");
    program("a.scm", "(display 1)\n(define (f x) (* x x))").command("eval (f 5)").sees("⇒ 25");
}

#[test]
fn deep_recursion_is_one_row_of_the_stack_until_it_is_opened() {
    let mut user = lfe(LIBRARY);
    user.command("run (depth 500)")
        .keys("G1")
        .sees("Stack  502")
        .sees("▸ × 497  depth/1")
        .sees("top level (depth 500)");
    user.sees("500 more").keys("jjjj").sees("n  500").keys("k{enter}").lacks("×").sees("↓4");
}

#[test]
fn a_number_leads_to_the_step_that_computed_it_and_not_to_an_equal_one() {
    let text = "(defun pass (a b) (list a b))\n(defun main ()\n  (pass (+ 3 4)\n        (- 9 2)))";
    for (keys, line) in [("{tab}w", " 3▶"), ("{tab}jw", " 4▶")] {
        lfe(text).command("break pass").keys("c").keys(keys).sees("7 was computed here").sees(line);
    }
    let scheme = "(define (f p) (car p))\n(define a (list 1))\n(define b (list 1))\n(f a)";
    program("a.scm", scheme).command("break f").keys("c{tab}w").sees("(1) was computed here").sees(" 2▶");
}

#[test]
fn a_message_leads_to_its_sender_and_on_to_where_it_was_computed() {
    let mut user = lfe("\
(defun serve () (receive ((tuple 'job n) (div 1 n))))
(defun main ()
  (let ((pid (spawn_link (lambda () (serve))))
        (n (- 2 2)))
    (! pid (tuple 'job n))
    (list n)
    (timer:sleep 10)))");
    user.keys("f").sees(" 1✗").sees("crashed: badarith").keys("w").sees("0 was sent here").sees(" 5▶");
    user.keys("w").sees("0 was computed here").sees(" 4▶").keys("{backspace}").sees(" 5▶");
}

#[test]
fn a_value_from_long_ago_is_still_found() {
    let text = "(defun spin ((0 v) (error v)) ((n v) (spin (- n 1) v)))\n(defun main ()\n  (spin 20000 (tuple 'old (* 6 7))))";
    lfe(text).keys("Gw").sees("#(old 42) was computed here").sees(" 3▶");
}

#[test]
fn a_failing_expression_offers_each_of_its_variables() {
    let mut user =
        lfe("(defun share (total people) (div total people))\n(defun main () (share 90 (length ())))");
    user.keys("Gw").sees("total 90").sees("people 0").keys("j{enter}").sees("0 was computed here");
}

#[test]
fn the_search_covers_values_output_and_errors() {
    let mut user = lfe(
        "(defun main ()\n  (list (* 111 111)\n    (io:format \"~s~n\" '(\"a\"))\n    (io:format \"~w~w~n\" '(b 7))\n    (car 5)))",
    );
    user.keys("/12321{enter}{esc}")
        .sees(" 2▶")
        .keys("/b7{enter}")
        .sees(" 4▶")
        .keys("/badarg{enter}")
        .sees(" 5✗");
    user.keys("/12321{enter}").sees(" 2▶").keys("G{ctrl-p}").sees(" 2▶");
}

#[test]
fn a_stack_names_the_call_that_was_written() {
    let mut user =
        lfe("(defun inner (x) (car x))\n(defun outer (x) (inner x))\n(defun main () (list (outer 1)))");
    user.keys("G")
        .sees("in outer/1, called at line 3")
        .lacks("in inner/1, called at")
        .lacks("in main/0, called at");
    let mut user = lfe("(defun main ()\n  (list (eval (list (list_to_atom \"car\") (+ 2 5)))))");
    user.keys("G").sees("badarg").sees(" 2✗");
}

#[test]
fn a_finding_leads_to_its_cause_and_its_fix_is_applied_only_on_enter() {
    let (folder, text) = (
        TempDir::new().unwrap(),
        "(defmodule a (export all))\n(defmacro inc (x)\n  `(+ x 1))\n\n(defun f (n) (inc n))\n",
    );
    let (mut user, read) =
        (on_disk(&folder, text), || fs::read_to_string(folder.path().join("a.lfe")).unwrap());
    user.keys("f")
        .sees("step 1/")
        .sees(" 3✗")
        .sees(" 5▶")
        .command("fix")
        .sees("-  `(+ x 1))")
        .sees("+  `(+ ,x 1))")
        .keys("{esc}");
    assert_eq!(read(), text);
    user.keys("R{enter}").sees("reloaded; 1 error gone").keys("R").sees("no finding has a fix");
    assert_eq!(read(), text.replace("+ x", "+ ,x"));
}

#[test]
fn a_fix_is_not_written_over_a_file_that_has_changed() {
    let (folder, text) = (
        TempDir::new().unwrap(),
        "(defmodule a (export all))\n(defmacro inc (x) `(+ x 1))\n(defun f (n) (inc n))\n",
    );
    let mut user = on_disk(&folder, text);
    user.keys("R").sees("Fix");
    fs::write(folder.path().join("a.lfe"), "(newer)").unwrap();
    user.keys("{enter}").sees("has changed since");
    assert_eq!(fs::read_to_string(folder.path().join("a.lfe")).unwrap(), "(newer)");
}

#[test]
fn an_error_that_no_macro_made_is_explained_under_its_code() {
    lfe("(defmodule a (export all))\n(defun f (count)\n  (+ cuont 1))")
        .keys("f")
        .sees("✗   (+ cuont 1))")
        .sees("R fixes it");
}

const TESTED: &str = "\
(defmodule sums)
(defmacro is (a b) `(if (=:= ,a ,b) 'ok (error 'differ)))
(defun double (n) (+ n n 1))
(defun zero_test ()
  (is 1 (double 0)))
(defun two_test ()
  (is 4 (double 2)))";

#[test]
fn tests_are_listed_with_their_results_and_stepped_through() {
    let mut user = lfe(TESTED);
    user.command("test").sees("1 failed, 1 passed").sees("✓ zero_test").sees("›✗ two_test");
    user.keys("{enter}")
        .sees("test.lfe · two_test")
        .sees("✗ 7▶")
        .command("test zero_test")
        .sees("enters zero_test/0");
    user.keys("{shift-tab}jjj").command("test").sees("enters two_test/0").command("run").lacks("· two_test");
    lfe("(defun f () 1)").command("test").sees("this file has no tests");
}

#[test]
fn an_erlang_module_is_stepped_through_in_its_own_text() {
    let folder = TempDir::new().unwrap();
    let erlang = "-module(half).\n-export([of_/1]).\nof_(N) ->\n    % Rounds down.\n    1 + N div 2.\n";
    fs::write(folder.path().join("half.erl"), erlang).unwrap();
    let mut user = on_disk(&folder, "(defun main () (list (half:of_ 9)))");
    user.command("break of_").keys("cl").sees("Source · half.erl").sees("N div 2 gives 4");
    user.keys("z").sees("│  of_(N) ->").sees("% Rounds down.").sees("▶     1 + N div 2");
}

#[test]
fn a_module_that_is_missing_is_watched_for() {
    let folder = TempDir::new().unwrap();
    let watched = on_disk(&folder, "(defun main () (helper:f))").app.files();
    assert!(["helper.lfe", "helper.erl"].iter().all(|name| watched.contains(&folder.path().join(name))));
}

#[test]
fn a_reload_says_which_findings_came() {
    let folder = TempDir::new().unwrap();
    let mut user = on_disk(&folder, "(defmacro m () 1)\n(m)");
    fs::write(folder.path().join("a.lfe"), "(defmacro m () (error 'no))\n(m)").unwrap();
    user.keys("r").sees("1 error new: uncaught error: no");
}
