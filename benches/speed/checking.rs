//! `check` on a clean project, and the search for a fix in a file of 2,000 lines.

use std::fs;
use std::process::Command;

use criterion::{Criterion, SamplingMode};

use crate::programs;

const MODULES: usize = 50;

/// A name, a piece of `wide.lfe`, and what is typed in its place.
const SLIPS: [(&str, &str, &str); 4] = [
    ("comma", "`(tuple 'ok ,v)", "`(tuple 'ok v)"),
    ("splice", "(all-of ,@es)", "(all-of ,es)"),
    ("quote", "',key", ",key"),
    ("backquote", "`(pipe", "(pipe"),
];

pub fn checking(criterion: &mut Criterion) {
    let folder = programs::write(1).unwrap();
    let wide = fs::read_to_string(folder.join("wide.lfe")).unwrap();
    let first_lines = |count: usize| {
        let cut = wide.split_inclusive('\n').take(count).map(str::len).sum();
        &wide[..cut + wide[cut..].find("(defun").unwrap()]
    };
    let mut time = |name: &str, path: &str, has_fix: bool| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_macrowalk"));
        command.args(["check", "--json", path]).current_dir(&folder);
        let printed = String::from_utf8(command.output().unwrap().stdout).unwrap();
        assert_eq!((printed.contains("\"edits\""), printed.is_empty()), (has_fix, !has_fix), "{printed}");
        let mut group = criterion.benchmark_group("check");
        group
            .sampling_mode(SamplingMode::Flat)
            .bench_function(name, |bencher| bencher.iter(|| command.output().unwrap()));
    };
    fs::create_dir_all(folder.join("project/src")).unwrap();
    for number in 0..MODULES {
        let text = first_lines(500).replacen("wide", &format!("m{number}"), 1);
        fs::write(folder.join(format!("project/src/m{number}.lfe")), text).unwrap();
    }
    time("clean project", "project", false);
    for (name, right, wrong) in SLIPS {
        fs::write(folder.join("slip.lfe"), first_lines(2000).replacen(right, wrong, 1)).unwrap();
        time(&format!("fix a {name}"), "slip.lfe", true);
    }
}
