//! The cause of an error, and the fix that `check` proves for it.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Folder, ask};

fn offset(text: &str, line: usize, column: usize) -> usize {
    text.split_inclusive('\n').take(line - 1).map(str::len).sum::<usize>() + column - 1
}

fn mended(text: &str, finding: &Value) -> Option<String> {
    let mut mended = text.to_owned();
    for edit in finding["fix"]["edits"].as_array()?.iter().rev() {
        let at = |line: &str, column: &str| {
            offset(text, edit[line].as_u64().unwrap() as usize, edit[column].as_u64().unwrap() as usize)
        };
        mended.replace_range(at("line", "column")..at("end_line", "end_column"), edit["text"].as_str()?);
    }
    Some(mended)
}

fn errors(name: &str, text: &str) -> Vec<Value> {
    ask("check --json --max-depth 2000", name, text)
        .objects()
        .into_iter()
        .filter(|it| it["severity"] == "error")
        .collect()
}

/// `text` has `«wrong|right»` where the slip is. Its one error must have its cause there, and that fix.
#[track_caller]
fn assert_mends(name: &str, text: &str) {
    let (before, rest) = text.split_once('«').unwrap();
    let ((wrong, right), after) =
        rest.split_once('»').map(|(slip, after)| (slip.split_once('|').unwrap(), after)).unwrap();
    let slipped = [before, wrong, after].concat();
    let found = errors(name, &slipped);
    assert_eq!(found.len(), 1, "{slipped}\n{found:#?}");
    assert_eq!(mended(&slipped, &found[0]), Some([before, right, after].concat()), "{found:#?}");
    assert_eq!(found[0]["cause"]["line"], before.split('\n').count());
}

fn module(text: &str) -> String {
    format!("(defmodule m (export all))\n{text}")
}

/// `tests/slips/slips.tsv` has every way to mistype one mark in the macros beside it, with LFE 2.2.0's verdict.
#[test]
fn every_slip_that_lfe_rejects_is_undone_and_no_other_is_accused() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/slips");
    let table = fs::read_to_string(folder.join("slips.tsv")).unwrap();
    let is_missed = |row: &&str| {
        let [name, line, column, written, typed, verdict] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let right = fs::read_to_string(folder.join(name)).unwrap();
        let at = offset(&right, line.parse().unwrap(), column.parse().unwrap());
        let wrong = [&right[..at], typed, &right[at + written.len()..]].concat();
        match &errors(name, &wrong)[..] {
            [] => verdict != "compiles",
            [only] => verdict == "compiles" || mended(&wrong, only) != Some(right),
            _ => true,
        }
    };
    assert_eq!(table.lines().skip(1).filter(is_missed).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_readme_and_the_tour_show_what_is_printed() {
    let folder = Folder::of(&[("samples/slip.lfe", include_str!("../../samples/slip.lfe"))]);
    let printed = folder.ask("check samples/slip.lfe").err;
    let shown =
        format!("$ macrowalk check samples/slip.lfe\n{}```", printed.rsplit_once("\nchecked").unwrap().0);
    for page in [include_str!("../../README.md"), include_str!("../../docs/tour.md")] {
        assert!(page.contains(&shown), "{shown}");
    }
}

#[test]
fn marks_too_many_and_misspelt_names_are_mended() {
    for text in [
        "(defmacro def (name) `(defun «'|»,name () 1))\n(def one)",
        "(defmacro m (x) `(let ((tmp ,x)) (+ «,|»tmp 1)))\n(defun f () (m 1))",
        "(defmacro m (x) `(list ,(length «,|»x)))\n(defun f () (m (1 2)))",
        "(defmacro m (x) (list '+ 1 «'|»x))\n(defun f (y) (m y))",
        "(defun f (a b) (list a«,|» b))",
        "(defmacro m (items) `(list ,«itmes|items»))\n(defun f () (m 1))",
        "(defmacro m (x) `(let ((start ,x)) (- «strat|start» 1)))\n(defun f () (m 1))",
        "(defmacro twice (x) `(* 2 ,x))\n(defun f () («twise|twice» 1))",
        "«(defun f () (late 1))\n;; Late.\n(defmacro late (x) x)\n|;; Late.\n(defmacro late (x) x)\n\n(defun f () (late 1))\n»",
        "(defmacro m (x) `(case ,x («|`»#(ok ,_) 1)))\n(defun f (a) (m a))",
        "(defmacro limit () 80)\n(defun f () «limit|(limit)»)",
        "(defrecord door colour)\n(defun f () (make-door «color|colour» 1))",
        "(defun f (x) (case x (`(pair «|,»left) left)))",
    ] {
        assert_mends("m.lfe", &module(text));
    }
}

#[test]
fn a_slip_that_stops_the_expansion_is_mended() {
    for text in [
        "(defmacro every (() ''true) ((cons test rest) `(if ,test (every «,|,@»rest) 'false)))\n(defun f (a) (every a a))",
        "(defmacro power ((list x 0) 1) ((list x n) `(* ,x (power ,x «(- ,n|,(- n» 1)))))\n(defun f (x) (power x 3))",
        "(defmacro m (x) (list «|'»if x 1 2))\n(defun f (a) (m a))",
        "(defmacro pair (a b) `(cons ,a ,b))\n(defmacro m args `(pair «,|,@»args))\n(defun f () (m 1 2))",
    ] {
        assert_mends("m.lfe", &module(text));
    }
}

#[test]
fn the_other_dialects_get_a_cause_and_a_fix() {
    assert_mends(
        "m.scm",
        "(define-macro (m x) (let ((g (gensym)))\n`(let ((«|,»g ,x)) (list 1 ,g))))\n(define (f n) (m n))",
    );
    assert_mends("m.lisp", "(defmacro (inc place)\n`(set! ,place (+ «|,»place 1)))\n(define (f n) (inc n))");
    assert_mends("m.lisp", "(defmacro (pick . parts)\n`(if «,|,@»parts))\n(define (f n) (pick n 1 2))");
    assert_mends("m.lisp", "(defmacro (m x)\n`(let ((total ,x)) «totl|total»))\n(define (f n) (m n))");
    assert_mends("m.oft", "(module main)\n(defmacro m (x)\n«'|`»(+ 1 ,x))\n(defn f (n) (m n))");
    assert_mends(
        "m.oft",
        "(module main)\n(defmacro pick (... parts)\n`(if «,|,@»parts))\n(defn f (n) (pick n 1 2))",
    );
    assert_mends("m.scm", "(define-macro (pick . parts)\n`(if «,|,@»parts))\n(define (f n) (pick n 1 2))");
}

#[test]
fn an_edit_that_only_silences_an_error_is_no_fix() {
    for text in [
        "(defun f (w) (let ((base w) (volume (list base))) volume))",
        "(defmacro m (x) `(list ,x))\n(defun f (a) (m (missing a)))",
        "(defmacro m (x) `(list ,x))\n(defun f (a) (list (m a) (m b)))",
        "(defun code () 1)\n(defmacro m (x) `(case ,x ((tuple (code)) 1)))\n(defun f (a) (m a))",
        "(defun f (x) (case x (('a 1) x)))",
        "(defun f (v) (list ((* v 2) (size 16))))",
        "(defun get (x) x)\n(defun f (a) `#(,a ,(get a)))",
        "(defmacro m () (error 'never))\n(defun f () (m))",
        "(defun f (sum1 sum2) (list sum1 sum2 (+ 1 sum3)))",
    ] {
        let found = errors("m.lfe", &module(text));
        assert_eq!(found.iter().map(|it| &it["fix"]).collect::<Vec<_>>(), [&Value::Null], "{text}");
    }
}

#[test]
fn two_slips_get_a_fix_each_and_the_errors_of_one_are_one_finding() {
    let text = module(
        "(defmacro a (x) `(+ 1 x))\n(defmacro b (y) `(+ 2 y))\n(defun f () (a 1))\n(defun g () (list (b 1) (a 2)))",
    );
    let found = errors("m.lfe", &text);
    let titles: Vec<&Value> = found.iter().map(|it| &it["fix"]["title"]).collect();
    assert_eq!(titles, ["add a comma: ,x", "add a comma: ,y"]);
}

#[test]
fn the_cause_is_found_through_includes_and_a_dependency_gets_no_fix() {
    let slipped = "\n(defmacro inc (x) `(+ 1 x))";
    let folder = Folder::of(&[
        ("app/own.lfe", &module("(include-file \"inc.lfe\")\n(defun f () (inc 1))")),
        ("app/inc.lfe", slipped),
        ("app/user.lfe", &module("(include-lib \"dep/include/inc.lfe\")\n(defun f () (inc 1))")),
        ("libs/dep/include/inc.lfe", slipped),
        ("libs/dep/src/dep.app.src", ""),
    ]);
    let first = |name: &str| folder.ask(&format!("check --json app/{name}.lfe")).objects().remove(0);
    let (own, user) = (first("own"), first("user"));
    assert_eq!([&own["cause"]["file"], &own["fix"]["edits"][0]["file"]], ["app/inc.lfe"; 2]);
    assert_eq!(user["cause"]["file"], "libs/dep/include/inc.lfe");
    assert_eq!(user["fix"], Value::Null);
}

#[test]
fn a_call_that_did_not_expand_says_why() {
    let says = |text: &str, part: &str| {
        let folder = Folder::of(&[
            ("src/m.lfe", &module(text)),
            ("include/shapes.lfe", "(defmacro area (r) r)"),
            (
                "src/units.lfe",
                "(defmodule units (export-macro kilo))\n(defmacro kilo (n) n)\n(defmacro mega (n) n)",
            ),
        ]);
        folder.ask("check src/m.lfe").assert_says(1, &[part]);
    };
    says("(defun f () (late 1))\n(defmacro late (x) x)", "the macro `late` is defined later");
    says("(defun f () (area 1))", "shapes.lfe, which is not included here");
    says("(defun f () (kilo 1))", "write `units:kilo`");
    says("(defun f () (mega 1))", "defines the macro `mega`, but does not export it");
    says("(defmacro m (x) x)\n(defun f () (function m 1))", "a macro is no function to pass");
    says("(eval-when-compile (defun aid () 1))\n(defun f () (aid))", "exists only while macros are expanded");
}

#[test]
fn a_vast_or_deep_template_still_gets_its_error() {
    let templates = ["(list x ".repeat(3000) + &")".repeat(3000), format!("(list {})", "x ".repeat(5000))];
    for (template, mark) in
        templates.iter().flat_map(|it| [(it.clone(), "`"), (it.replace(" x", " ,x"), "'")])
    {
        let found =
            errors("m.lfe", &module(&format!("(defmacro m (x) {mark}{template})\n(defun f () (m 1))")));
        assert_eq!(found[0]["cause"]["line"], 2);
    }
}

#[test]
fn a_spent_budget_is_not_called_a_proved_loop() {
    let long = |form: &str| format!("(module main) (defn f () ({form} {}))", "() ".repeat(4000));
    ask("check --max-stack 100", "m.oft", long("cond")).assert_says(0, &["no findings"]);
    ask("check --max-fuel 500", "m.oft", long("cond"))
        .assert_says(3, &["error[limit]: this call of `cond` is too large"]);
    let counting =
        "(eval-when-compile (defun down ((0) 0) ((n) (down (- n 1))))) (defmacro m () (down 99999)) (m)";
    ask("check --max-fuel 5000", "m.lfe", counting).assert_says(3, &["`m` has not returned"]);
}

#[test]
fn a_higher_limit_is_advised_only_where_it_could_help() {
    let advises = |text: &str| {
        let said = ask("check --max-depth 200 --max-fuel 100000", "m.lfe", text);
        said.assert_says(3, &["= help"]);
        said.err.contains("raise the limit")
    };
    let down = "(defmacro down ((list 0) 0) ((list n) `(down ,(- n 2))))";
    assert!(advises(&format!("{down} (defun f () (down 1000))")));
    assert!(!advises(&format!("{down} (defun f () (down 7))")));
    let fresh = "(list_to_atom (integer_to_list (erlang:unique_integer)))";
    assert!(!advises(&format!("(defmacro m (x) `(list (m ,{fresh}))) (defun f () (m 1))")));
    let spin = |body: &str| {
        format!("(eval-when-compile (defun spin (n) {body})) (defmacro m () (spin 0)) (defun f () (m))")
    };
    assert!(advises(&spin("(if (< n 1000000) (spin (+ n 1)) n)")));
    assert!(!advises(&spin("(spin (+ n 1))")));
}
