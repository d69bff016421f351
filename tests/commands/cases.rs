//! Runs the programs under `tests/cases`, whose README has the layout.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use regex_lite::{Captures, Regex};
use serde_json::Value;

use crate::support::{Answer, Folder, answer, macrowalk};

const SOURCES: [&str; 4] = ["lfe", "scm", "lisp", "oft"];
const KINDS: [&str; 7] = ["expanded", "out", "err", "check", "warned", "rejected", "tested"];

const ENDLESS: [&str; 6] = [
    "expansion-cycle",
    "expansion-growth",
    "expansion-limit",
    "expansion-size",
    "transformer-loop",
    "include-cycle",
];

/// For the programs that only a limit stops, of which there are many.
const SMALL_LIMITS: &str =
    "--max-fuel 300000 --max-depth 2000 --max-size 100000 --max-kept 100000 --max-stack 20000";

/// The programs whose macros print, or change a variable that the program reads.
const EFFECTS_WHILE_EXPANDING: [&str; 2] = ["body-macros.scm", "transformer-helpers.scm"];

#[derive(Clone)]
struct Case {
    folder: PathBuf,
    /// The arguments that name the program, which is the last.
    program: Vec<String>,
    kind: String,
    expected: String,
}

/// Every case under a folder of `tests/cases`. A program whose findings no file lists must get no warning.
fn cases(folder: &str) -> Vec<Case> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder);
    let files = ignore::WalkBuilder::new(folder).standard_filters(false).build();
    let mut programs: BTreeMap<_, Vec<Case>> = BTreeMap::new();
    for case in files.filter_map(|entry| Case::of(entry.unwrap().path())) {
        programs.entry((case.folder.clone(), case.program.clone())).or_default().push(case);
    }
    for cases in programs.values_mut() {
        if !cases.iter().any(|case| ["check", "warned"].contains(&&*case.kind)) {
            cases.push(Case { kind: "warned".into(), expected: String::new(), ..cases[0].clone() });
        }
    }
    programs.into_values().flatten().collect()
}

/// Which number a generated name gets is no part of the answer.
fn renumbered(expansion: &str) -> Vec<String> {
    let generated = Regex::new(r"\|\\\|-\d+-\\\|\||-var-\d+-|\$\^\d+").unwrap();
    let renumber = |line: &str| {
        let mut seen: Vec<String> = Vec::new();
        let number = |found: &Captures| {
            seen.push(found[0].to_owned());
            format!("<{}>", seen.iter().position(|name| *name == found[0]).unwrap())
        };
        generated.replace_all(line, number).into_owned()
    };
    expansion.lines().map(renumber).collect()
}

/// Each line's first word, and the others.
fn rows(expected: &str) -> Vec<(&str, Vec<&str>)> {
    let lines = expected.lines().map(str::split_whitespace);
    lines.filter_map(|mut words| Some((words.next()?, words.collect()))).collect()
}

fn lists(finding: &Value, names: &[&str]) -> bool {
    names.iter().all(|name| finding["names"].as_array().unwrap().contains(&(*name).into()))
}

fn of_severity(answer: &Answer, severity: &str) -> Vec<Value> {
    answer.objects().into_iter().filter(|it| it["severity"] == severity).collect()
}

/// Whether each line has a finding of its own, and no finding is left over.
fn are_exactly(mut found: Vec<Value>, expected: &str) -> bool {
    let take = |(code, names): &(&str, Vec<&str>)| {
        found
            .iter()
            .position(|it| it["code"] == *code && lists(it, names))
            .map(|at| found.remove(at))
            .is_some()
    };
    rows(expected).iter().all(take) && found.is_empty()
}

fn has_causes(errors: &[Value], expected: &str) -> bool {
    let is_on = |error: &Value, line: &str| error["cause"]["line"] == line.parse::<u64>().unwrap();
    let wanted = rows(expected);
    wanted.iter().all(|(line, names)| errors.iter().any(|it| is_on(it, line) && lists(it, names)))
        && errors.iter().all(|it| wanted.iter().any(|(line, _)| is_on(it, line)))
}

fn has_results(tests: &[Value], expected: &str) -> bool {
    let result = |test: &Value| match test["status"].as_str().unwrap() {
        "failed" => format!("failed {}", test["line"]),
        status => status.to_owned(),
    };
    let mut found: Vec<String> = tests.iter().map(result).collect();
    let mut wanted: Vec<&str> = expected.lines().collect();
    found.sort();
    wanted.sort_unstable();
    found == wanted
}

impl Case {
    /// The case whose expectation is in this file, if it is one.
    fn of(path: &Path) -> Option<Case> {
        let (name, folder) = (path.file_name()?.to_str()?, path.parent()?);
        let (stem, kind) = name.rsplit_once('.').unwrap_or(("main", name));
        let expected = KINDS.contains(&kind).then(|| fs::read_to_string(path).ok())??;
        let mut names = SOURCES.iter().map(|extension| format!("{stem}.{extension}"));
        let program = match fs::read_to_string(folder.join("args")) {
            Ok(arguments) if name == kind => arguments.split_whitespace().map(String::from).collect(),
            _ => vec![
                names
                    .find(|it| folder.join(it).exists())
                    .unwrap_or_else(|| panic!("{path:?} has no program")),
            ],
        };
        Some(Case { folder: folder.into(), program, kind: kind.into(), expected })
    }

    fn file(&self) -> PathBuf {
        self.folder.join(self.program.last().unwrap())
    }

    fn ask(&self, arguments: &[&str]) -> Answer {
        let limits = if self.folder.ends_with("limits") { SMALL_LIMITS } else { "" };
        let mut command = macrowalk(&self.folder);
        if self.folder.starts_with(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/installed")) {
            command.env("PATH", std::env::var_os("PATH").unwrap()).env_remove("MACROWALK_OTP");
            command.env_remove("GUILE_SYSTEM_PATH");
        }
        answer(command.args(arguments).args(limits.split_whitespace()).args(&self.program))
    }

    /// The answer, if it is not the expected one.
    fn mistake(&self) -> Option<Answer> {
        let expected = &self.expected;
        let answer = self.ask(match &*self.kind {
            "expanded" => &["expand", "--flat"],
            "out" | "err" => &["run"],
            "tested" => &["test", "--json"],
            _ => &["check", "--json"],
        });
        let has_row = |words: &[&str]| rows(expected).iter().any(|(first, _)| words.contains(first));
        let ends = |code: i32| answer.code == Some(code);
        let holds = match &*self.kind {
            "expanded" => ends(0) && renumbered(&answer.out) == renumbered(expected),
            "out" => ends(0) && answer.out == *expected,
            "err" => ends(1) && expected.lines().all(|part| answer.err.contains(part)),
            "check" => ends(if has_row(&ENDLESS) { 3 } else { 0 }) && are_exactly(answer.objects(), expected),
            "warned" => {
                [0, 1, 3].into_iter().any(ends) && are_exactly(of_severity(&answer, "warning"), expected)
            }
            "rejected" => ends(1) && has_causes(&of_severity(&answer, "error"), expected),
            _ => ends(has_row(&["failed"]).into()) && has_results(&answer.objects(), expected),
        };
        (!holds).then_some(answer)
    }

    /// Whether the program needs no other file.
    fn stands_alone(&self) -> bool {
        !self.folder.join(&self.kind).is_file()
    }

    fn report(&self, answer: &Answer) -> String {
        let start = |text: &str| text.chars().take(1500).collect::<String>();
        let Answer { code, out, err } = answer;
        format!("{} ({}) gave {code:?}\n{}{}", self.file().display(), self.kind, start(out), start(err))
    }
}

fn assert_all_hold(cases: &[Case], mistake: impl Fn(&Case) -> Option<Answer>) {
    assert!(!cases.is_empty());
    let reports: Vec<String> = cases.iter().filter_map(|case| Some(case.report(&mistake(case)?))).collect();
    assert!(reports.is_empty(), "{} of {} failed:\n{}", reports.len(), cases.len(), reports.join("\n"));
}

/// Runs the cases under a folder. `CASES=text` keeps those whose path holds the text.
fn assert_folder_holds(folder: &str) {
    let (mut chosen, wanted) = (cases(folder), std::env::var("CASES").unwrap_or_default());
    chosen.retain(|case| case.file().to_string_lossy().contains(&wanted));
    assert_all_hold(&chosen, Case::mistake);
}

#[test]
fn lfe() {
    assert_folder_holds("lfe");
}

#[test]
fn scheme() {
    assert_folder_holds("scheme");
}

#[test]
fn building_lisp() {
    assert_folder_holds("blisp");
}

#[test]
fn oftlisp() {
    assert_folder_holds("oftlisp");
}

#[test]
fn findings() {
    assert_folder_holds("check");
}

#[test]
#[ignore = "needs Erlang"]
fn with_an_installed_erlang() {
    assert_folder_holds("installed/erlang");
}

#[test]
#[ignore = "needs Guile"]
fn with_an_installed_guile() {
    assert_folder_holds("installed/guile");
}

#[test]
fn the_output_of_expand_runs_with_the_same_result() {
    let mut all: Vec<Case> = ["lfe", "scheme"].into_iter().flat_map(cases).collect();
    // A program that expands code as it runs needs the macros that `expand` leaves out.
    let needs_macros = Regex::new(r"\((eval|macroexpand[-a-z1]*|lfe_eval:\w+)\s").unwrap();
    all.retain(|case| {
        let text = String::from_utf8_lossy(&fs::read(case.file()).unwrap()).into_owned();
        let has_effects = EFFECTS_WHILE_EXPANDING.iter().any(|name| case.file().ends_with(name));
        case.kind == "out" && case.stands_alone() && !has_effects && !needs_macros.is_match(&text)
    });
    assert_all_hold(&all, |case| {
        let (folder, name) = (Folder::of(&[]), &case.program[0]);
        // `expand` leaves imports out, and R6RS gives some of the built-in names another meaning.
        let import = if name.ends_with("r6rs-standard-libraries.scm") { "(import (rnrs))\n" } else { "" };
        folder.save(name, format!("{import}{}", case.ask(&["expand"]).out));
        let again = folder.ask(&format!("run {name}"));
        (again.code != Some(0) || again.out != case.expected).then_some(again)
    });
}
