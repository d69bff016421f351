//! A job for each command on each shape of input.

use anyhow::{Context, Result};

use crate::excuses;
use crate::measure::{Job, Kind};
use crate::template::sections;

const SHAPES: [(&str, &str); 5] = [
    ("lfe", include_str!("shapes/lfe.txt")),
    ("project", include_str!("shapes/projects.txt")),
    ("scheme", include_str!("shapes/scheme.txt")),
    ("blisp", include_str!("shapes/blisp.txt")),
    ("oftlisp", include_str!("shapes/oftlisp.txt")),
];

const COMMANDS: &str = "expand, expand --flat, run, trace, check";

pub fn jobs() -> Result<Vec<Job>> {
    let mut jobs = Vec::new();
    for (group, text) in SHAPES {
        let (common, shapes) = sections(text, "== ");
        for (title, shape) in shapes {
            let (head, mut files) = sections(shape, "-- ");
            if files.is_empty() {
                files.push((setting(common, "file").context("the program has no name")?, head));
            }
            for command in setting(head, "commands").unwrap_or(COMMANDS).split(", ") {
                let excuse = setting(head, &format!("excuse for {command}")).or(setting(head, "excuse"));
                jobs.push(Job {
                    name: format!("{group} {title}: {command}"),
                    kind: Kind::Command,
                    arguments: format!("{command} {}", setting(head, "path").unwrap_or(files[0].0)),
                    files: files.iter().map(|(name, text)| (*name, text.to_string())).collect(),
                    size: setting(head, "size").unwrap_or("1000").parse()?,
                    exit_code: setting(head, "exit").unwrap_or("0").parse()?,
                    output: setting(head, "output"),
                    excuse: excuse.map(excuses::named).transpose()?,
                });
            }
        }
    }
    Ok(jobs)
}

/// The value of a line `; NAME: VALUE`, which in every dialect is a comment.
fn setting(text: &'static str, name: &str) -> Option<&'static str> {
    text.lines().find_map(|line| line.strip_prefix("; ")?.strip_prefix(name)?.strip_prefix(": "))
}
