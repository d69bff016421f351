//! Large inputs that once took the square of their size, or all the memory, give the right answer.
//! `benches/growth` times them. Here a macro's fuel stands in for the time, where it can.

use crate::support::{Folder, ask};

#[test]
fn a_replacement_that_would_take_gigabytes_is_refused_at_its_call() {
    let text = "(defun main ()\n  (let ((all (lists:duplicate 60000 97)))\n    (re:replace all \".\" all '(global))))";
    ask("run", "a.lfe", text).assert_says(3, &["a.lfe:3:5", "re:replace", "512 MiB"]);
}

#[test]
fn a_value_that_the_run_has_no_memory_for_is_never_made() {
    for (name, text) in [
        ("a.lfe", "(defun main ()\n  (catch (lists:seq 1 8000000)) (io:format \"made\"))"),
        (
            "a.lfe",
            "(defmacro m ()\n  (length (binary_to_list (binary:copy #\"a\" 8000000))))\n(defun f () (m))",
        ),
        ("a.scm", "(guard (e (#t (display \"caught\")))\n  (make-vector 30000000 0))\n(display \"made\")"),
        (
            "a.oft",
            "(defn double (text n) (if (0? n) text (double (append-strings text text) (1- n))))\n(explode (double \"a\" 21))",
        ),
    ] {
        let answer = ask("run --max-memory 100", name, text);
        answer.assert_says(3, &["100 MiB", "--max-memory", &format!("{name}:")]);
        assert!(answer.err.contains("\n2 |"), "{}", answer.err);
        assert_eq!(answer.out, "");
        ask("trace --eval --max-memory 100", name, text).assert_says(3, &["--max-memory"]);
    }
}

#[test]
fn a_list_is_doubled_as_long_as_the_fuel_pays_for_it() {
    let program = |times| {
        format!(
            "(eval-when-compile (defun grow ((0 all) (length all)) ((n all) (grow (- n 1) (++ all all)))))
             (defmacro m () (grow {times} '(1)))
             (io:write (m))"
        )
    };
    assert_eq!(ask("run --max-fuel 2000000", "a.lfe", program(20)).output(), "1048576");
    ask("run --max-fuel 2000000 --max-memory 120", "a.lfe", program(21)).assert_says(3, &["--max-fuel"]);
}

/// With this much fuel, only a proof ends the first program.
#[test]
fn a_repeated_tail_call_is_stopped_early_and_no_other() {
    let run = |name, text: &str| ask("run --max-fuel 1000000000000", name, text);
    let count = "(defun count ((0) 0) ((n) (+ 1 (count (- n 1)))))";
    let lfe =
        |helpers| format!("(eval-when-compile {count} {helpers}) (defmacro m () (go 0)) (io:write (m))");
    run("a.lfe", &lfe("(defun go (n) (go (- 300 (count n))))")).assert_says(3, &["`go` is still spinning"]);
    for finite in [
        "(defun same (n) (count n)) (defun go ((4000) 7) ((n) (same 200) (same 200) (go (+ n 1))))",
        "(defun go (n) (put 'n 0) (again)) (defun again () (count 200) (if (< (put 'n (+ (get 'n) 1)) 4000) (again) 7))",
    ] {
        assert_eq!(run("a.lfe", &lfe(finite)).output(), "7");
    }
    for end in ["(begin (set! n (+ n 1)) (> n 500000))", "(> (current-jiffy) 3000000)"] {
        let text = format!("(define-macro (m) (let ((n 0)) (let go () (if {end} 7 (go))))) (display (m))");
        assert_eq!(run("a.scm", &text).output(), "7");
    }
}

#[test]
fn an_application_may_have_2000_modules() {
    let folder = Folder::of(&[("src/app.app.src", "{application, app, []}.")]);
    for number in 0..2000 {
        let call = if number == 1234 { "(missing)" } else { "(io:format \"a\")" };
        folder.save(
            &format!("src/m{number}.lfe"),
            format!("(defmodule m{number} (export all)) (defun f () {call})"),
        );
    }
    folder.ask("check .").assert_says(1, &["src/m1234.lfe:1:", "checked 2,000 files: 1 error, 0 warnings"]);
}

#[test]
fn the_files_of_one_check_each_see_their_own_application() {
    let caller = "(defmodule caller (export all)) (defun f () (shared:m))";
    let shared = |body| format!("(defmodule shared (export-macro m)) (defmacro m () {body})");
    let folder = Folder::of(&[
        ("good/src/caller.lfe", caller),
        ("good/src/deep/shared.lfe", &shared("1")),
        ("bad/src/caller.lfe", caller),
        ("bad/src/deep/shared.lfe", &shared("(error 'bad)")),
    ]);
    folder.ask("check bad good").assert_says(1, &["bad/src/caller.lfe:1:", "4 files: 1 error"]);
}

#[test]
fn columns_count_characters_on_a_very_long_line() {
    let text = format!("; é\n(defmacro m () (car 1)) (defun f () '({}) (m))", "é ".repeat(5000));
    ask("expand", "a.lfe", text).assert_says(1, &["a.lfe:2:10041:"]);
}

#[test]
fn a_call_may_have_40_000_arguments() {
    let call = format!("(+ {})", "(+ 1 2) ".repeat(40_000));
    assert_eq!(ask("run", "a.lisp", &call).output(), "120000");
    for (name, print) in [("a.lfe", "io:write"), ("a.scm", "display"), ("a.oft", "print")] {
        assert_eq!(ask("run", name, format!("({print} {call})")).output(), "120000");
    }
}

/// Each would need thirty times the fuel or more if a turn cost as much as the rest of the text.
#[test]
fn a_loop_along_20_000_characters_costs_little_a_turn() {
    for text in ["(lists:duplicate 20000 #\\1)", "(binary:copy #\"1\" 20000)"] {
        for step in
            ["(string:prefix text \"1\")", "(cdr (string:next_grapheme text))", "(string:slice text 1)"]
        {
            let program = format!(
                "(eval-when-compile (defun walk (text n) (if (string:is_empty text) n (walk {step} (+ n 1)))))
                 (defmacro m () (walk {text} 0))
                 (io:write (m))"
            );
            assert_eq!(ask("run --max-fuel 1500000", "a.lfe", program).output(), "20000", "{step}");
        }
    }
}

#[test]
fn a_long_search_spends_fuel() {
    let program = |size| {
        format!(
            "(defmacro m () (length (element 2 (re:run (binary:copy #\"a\" {size}) \"a*b|a\" '(global)))))
             (io:write (m))"
        )
    };
    assert_eq!(ask("run --max-fuel 100000", "a.lfe", program(1000)).output(), "1000");
    let answer = ask("run --max-fuel 100000", "a.lfe", program(300_000));
    answer.assert_says(3, &["has not returned", "--max-fuel"]);
}

#[test]
fn nine_million_atoms_are_refused_for_their_number() {
    let text = "a\n".repeat(9_000_000);
    for name in ["a.lfe", "a.scm", "a.lisp", "a.oft"] {
        ask("run", name, &text).assert_says(3, &[":8000001:1", "--max-items"]);
    }
}

#[test]
fn a_cond_may_have_very_many_arms() {
    assert_eq!(ask("run", "a.lisp", format!("(cond {}(t 7))", "((= 1 2) 1) ".repeat(20_000))).output(), "7");
    assert_eq!(ask("run", "a.oft", format!("(print (cond {}7))", "() 1 ".repeat(500_000))).output(), "7");
}

#[test]
fn a_pattern_may_have_2000_items() {
    let names: String = (0..2000).map(|number| format!("x{number} ")).collect();
    let text = format!(
        "(print (match (build-list 2002 id) ({names}) 0 (0 7 {names}) 1 (0 1 {names}) (list x1 x7 x1999)))"
    );
    assert_eq!(ask("run --max-fuel 1000000", "a.oft", text).output(), "(3 9 2001)");
}

#[test]
fn a_budget_that_a_long_form_spends_is_no_loop() {
    let arms = |arm: &str| arm.repeat(5000);
    for (name, text) in [
        ("a.oft", format!("(cond {})", arms("() 1 "))),
        ("a.oft", format!("(or {})", arms("() "))),
        ("a.oft", format!("(case 0 {})", arms("1 1 "))),
    ] {
        let answer = ask("check --json --max-fuel 1000", name, text);
        assert_eq!((answer.code, &answer.objects()[0]["code"]), (Some(3), &"limit".into()));
    }
}
