//! `macrowalk test`, and `--test`.

use crate::support::Folder;

/// Each test's name, status and line.
fn results(folder: &Folder, arguments: &str) -> Vec<String> {
    let objects = folder.ask(&format!("test --json {arguments}")).objects();
    objects
        .iter()
        .map(|it| format!("{} {} {}", it["name"], it["status"], it["line"]).replace('"', ""))
        .collect()
}

fn project() -> Folder {
    let sums = "-module(sums).\n-export([add/2]).\nadd(A, B) -> A - B.\n\
                -ifdef(TEST).\n-export([inner_test/0]).\ninner_test() -> 0 = add(0, 0).\n-endif.\n";
    let tests = "(defmodule sums-tests (export all))\n\
        (defun same (a b) (if (== a b) 'ok\n (error `#(assertEqual (#(expected ,a) #(value ,b))))))\n\
        (defun add_test () (io:format \"adding~n\") (same 3 (sums:add 1 2)))\n\
        (defun later_skip () (error 'never))\n\
        (defun many_test_ () (list (lambda () 1)\n (tuple \"titled\" (lambda () (sums:add 1 'a)))))\n";
    let stale = "(defmodule dep (export all)) (defun dep_test () (error 'never))";
    Folder::of(&[
        ("rebar.config", ""),
        ("src/sums.erl", sums),
        ("test/sums-tests.lfe", tests),
        ("_build/default/lib/dep/src/dep.lfe", stale),
    ])
}

#[test]
fn the_tests_of_the_project_run_in_both_languages() {
    let all = [
        "inner_test passed 6",
        "add_test failed 3",
        "later_skip skipped 5",
        "many_test_:1 passed 6",
        "many_test_:2 titled failed 3",
    ];
    assert_eq!(results(&project(), ""), all);
    assert_eq!(results(&project(), "src"), all[..1]);
    assert_eq!(results(&project(), "--filter titled"), all[4..]);
    assert_eq!(project().ask("test --filter inner").code, Some(0));
}

#[test]
fn a_failure_gives_the_values_the_output_and_a_command_that_repeats_it() {
    let (folder, command) = (project(), "macrowalk test/sums-tests.lfe --test many_test_:2");
    let answer = folder.ask("test");
    assert_eq!(answer.code, Some(1));
    for part in ["expected 3, got -1", "it printed:\n  adding\n", command, "2 passed, 2 failed, 1 skipped"] {
        assert!(answer.out.contains(part), "no {part:?} in:\n{}", answer.out);
    }
    folder.ask(&command.replace("macrowalk", "run")).assert_says(1, &["badarith", "sums.erl:3"]);
    assert_eq!(folder.ask("run test/sums-tests.lfe --test many:1").code, Some(0));
    folder.ask("run test/sums-tests.lfe --test many:3").assert_says(1, &["no test called", "add_test"]);
}

#[test]
fn a_test_that_does_not_end_well_fails_alone() {
    for (body, message) in [
        ("(spin)", "does not end"),
        ("(progn (spawn #'spin/0) (receive (_ 1)))", "does not end"),
        ("(receive (_ 1))", "timed out"),
        ("(deep)", "frames deep"),
        ("(progn (spawn_link (lambda () (exit 'down))) (timer:sleep 1))", "down"),
        ("(os:cmd \"true\")", "not allowed"),
        ("(halt)", "halted"),
    ] {
        let text = format!(
            "(defmodule t (export all)) (defun spin () (spin)) (defun deep () (+ 1 (deep)))\n\
             (defun a_test_ () (list (lambda () 1) (lambda () {body}) (lambda () 3))) (defun b_test () 4)"
        );
        let answer =
            Folder::of(&[("t.lfe", &text)]).ask("test --json --max-fuel 20000 --max-stack 1000 t.lfe");
        let tests = answer.objects();
        let statuses: Vec<_> = tests.iter().map(|test| test["status"].as_str().unwrap()).collect();
        assert_eq!(
            (answer.code, statuses),
            (Some(1), vec!["passed", "failed", "passed", "passed"]),
            "{body}"
        );
        assert!(tests[1]["message"].as_str().unwrap().contains(message), "{body}: {}", tests[1]);
    }
}

#[test]
fn a_file_with_an_error_fails_the_run() {
    let folder = Folder::of(&[
        ("a.lfe", "(defmodule a) (defun a_test () 1"),
        ("b.lfe", "(defmodule b (export all)) (defun b_test () 1)"),
    ]);
    let answer = folder.ask("test");
    answer.assert_says(1, &["a.lfe:1"]);
    assert!(answer.out.ends_with("1 passed, 1 error\n"), "{}", answer.out);
}
