//! Runs the programs under `tests/cases`, whose README has the layout.

use std::fs;
use std::path::{Path, PathBuf};

use regex_lite::{Captures, Regex};

use crate::support::{Answer, Folder, answer, macrowalk};

const SOURCES: [&str; 4] = ["lfe", "scm", "lisp", "oft"];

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

struct Case {
    program: PathBuf,
    kind: String,
    expected: String,
}

fn cases(folder: &str) -> Vec<Case> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder);
    let files = ignore::WalkBuilder::new(folder).standard_filters(false).build();
    let case = |path: PathBuf| {
        let name = path.file_name()?.to_str()?;
        let (stem, kind) = name.rsplit_once('.').unwrap_or(("main", name));
        let mut programs = SOURCES.iter().map(|extension| path.with_file_name(format!("{stem}.{extension}")));
        let program = programs.find(|program| program.exists())?;
        let is_expectation = path.is_file() && ["expanded", "out", "err", "check"].contains(&kind);
        is_expectation.then(|| Case {
            program,
            kind: kind.into(),
            expected: fs::read_to_string(&path).unwrap(),
        })
    };
    files.filter_map(|entry| case(entry.unwrap().into_path())).collect()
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

fn has_findings(answer: &Answer, expected: &str) -> bool {
    let wanted: Vec<Vec<&str>> = expected.lines().map(|line| line.split_whitespace().collect()).collect();
    let wanted: Vec<(&&str, &[&str])> = wanted.iter().filter_map(|words| words.split_first()).collect();
    let found = answer.objects();
    let is_found = |(code, names): &(&&str, &[&str])| {
        let lists = |names: &serde_json::Value, name: &str| names.as_array().unwrap().contains(&name.into());
        found.iter().any(|it| it["code"] == **code && names.iter().all(|name| lists(&it["names"], name)))
    };
    let is_false_alarm = |code: &str| {
        (wanted.is_empty() || ENDLESS.contains(&code)) && !wanted.iter().any(|(it, _)| **it == code)
    };
    let status = if wanted.iter().any(|(code, _)| ENDLESS.contains(code)) { 3 } else { 0 };
    answer.code == Some(status)
        && wanted.iter().all(is_found)
        && !found.iter().any(|it| is_false_alarm(it["code"].as_str().unwrap()))
}

impl Case {
    fn ask(&self, arguments: &[&str]) -> Answer {
        let (folder, name) = (self.program.parent().unwrap(), self.program.file_name().unwrap());
        let limits = if folder.ends_with("limits") { SMALL_LIMITS } else { "" };
        answer(macrowalk(folder).args(arguments).args(limits.split_whitespace()).arg(name))
    }

    /// The answer, if it is not the expected one.
    fn mistake(&self) -> Option<Answer> {
        let expected = &self.expected;
        let answer = self.ask(match &*self.kind {
            "expanded" => &["expand", "--flat"],
            "check" => &["check", "--json"],
            _ => &["run"],
        });
        let holds = match &*self.kind {
            "expanded" => answer.code == Some(0) && renumbered(&answer.out) == renumbered(expected),
            "out" => answer.code == Some(0) && answer.out == *expected,
            "err" => answer.code == Some(1) && expected.lines().all(|part| answer.err.contains(part)),
            _ => has_findings(&answer, expected),
        };
        (!holds).then_some(answer)
    }

    /// Whether the program needs no other file.
    fn stands_alone(&self) -> bool {
        self.program.file_stem().unwrap() != "main"
    }

    fn report(&self, answer: &Answer) -> String {
        let start = |text: &str| text.chars().take(1500).collect::<String>();
        let (name, Answer { code, out, err }) = (self.program.display(), answer);
        format!("{name} ({}) gave {code:?}\n{}{}", self.kind, start(out), start(err))
    }
}

fn assert_all_hold(cases: &[Case], mistake: impl Fn(&Case) -> Option<Answer>) {
    assert!(!cases.is_empty());
    let reports: Vec<String> = cases.iter().filter_map(|case| Some(case.report(&mistake(case)?))).collect();
    assert!(reports.is_empty(), "{} of {} failed:\n{}", reports.len(), cases.len(), reports.join("\n"));
}

#[test]
fn lfe() {
    assert_all_hold(&cases("lfe"), Case::mistake);
}

#[test]
fn scheme() {
    assert_all_hold(&cases("scheme"), Case::mistake);
}

#[test]
fn building_lisp() {
    assert_all_hold(&cases("blisp"), Case::mistake);
}

#[test]
fn oftlisp() {
    assert_all_hold(&cases("oftlisp"), Case::mistake);
}

#[test]
fn findings() {
    assert_all_hold(&cases("check"), Case::mistake);
}

#[test]
fn the_output_of_expand_runs_with_the_same_result() {
    let mut all: Vec<Case> = ["lfe", "scheme"].into_iter().flat_map(cases).collect();
    // A program that expands code as it runs needs the macros that `expand` leaves out.
    let needs_macros = Regex::new(r"\((eval|macroexpand[-a-z1]*|lfe_eval:\w+)\s").unwrap();
    all.retain(|case| {
        let text = String::from_utf8_lossy(&fs::read(&case.program).unwrap()).into_owned();
        let has_effects = EFFECTS_WHILE_EXPANDING.iter().any(|name| case.program.ends_with(name));
        case.kind == "out" && case.stands_alone() && !has_effects && !needs_macros.is_match(&text)
    });
    assert_all_hold(&all, |case| {
        let (folder, name) = (Folder::of(&[]), case.program.file_name().unwrap().to_str().unwrap());
        folder.save(name, case.ask(&["expand"]).out);
        let again = folder.ask(&format!("run {name}"));
        (again.code != Some(0) || again.out != case.expected).then_some(again)
    });
}
