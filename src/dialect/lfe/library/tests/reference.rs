//! Keeps the list of functions in `docs/lfe-library.md` equal to the tables and the LFE sources.

use std::collections::BTreeMap;

use super::super::{MODULES, OPERATORS, SOURCES};
use crate::dialect::erlang::{stdlib, system};
use crate::dialect::lfe::NOTATION;
use crate::dialect::lfe::reflection;
use crate::machine::{Arity, Builtin};
use crate::syntax::read_text;
use crate::term::{Name, Term};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/lfe-library.md");
const MARKER: &str = "<!-- The rest is generated: UPDATE_DOCS=1 cargo test --lib reference -->\n";

/// What each function does, by its name and least arity.
type Section = BTreeMap<(Name, usize), (Arity, String)>;

fn add_natives(section: &mut Section, tables: &[&'static [Builtin]]) {
    for builtin in tables.iter().copied().flatten() {
        let old =
            section.insert((builtin.name.into(), builtin.arity.least), (builtin.arity, builtin.doc.into()));
        assert!(old.is_none(), "{} is defined twice", builtin.name);
    }
}

/// The name, arity and doc string of a `defun` that has one.
fn documented(form: &Term) -> Option<(Name, usize, String)> {
    let [name, second, third] = form.operands_of("defun")?.leading()?.0;
    let (doc, parameters) = match second.to_string_of_codes().filter(|doc| !doc.is_empty()) {
        Some(doc) => (doc, third.car()?),
        None => (third.to_string_of_codes()?, second),
    };
    Some((name.as_name()?, parameters.length()?, doc))
}

fn add_exports(section: &mut Section, text: &str) {
    let forms = read_text(text, &NOTATION).unwrap();
    let exports = forms[0].items().find_map(|attribute| attribute.operands_of("export")).unwrap();
    for export in exports.items() {
        let wanted = (export.head_name(), export.nth(1).and_then(Term::as_count).unwrap());
        let found = forms
            .iter()
            .filter_map(documented)
            .find(|(name, arity, _)| (name, arity) == (&wanted.0, &wanted.1));
        let (.., doc) = found.unwrap_or_else(|| panic!("{wanted:?} has no definition with a doc string"));
        let old = section.insert(wanted.clone(), (Arity::exactly(wanted.1), doc));
        assert!(old.is_none(), "{wanted:?} is written in both Rust and LFE");
    }
}

/// A `-doc` speaks for the clauses after it, up to a blank line.
fn add_erlang(section: &mut Section, text: &str) {
    for (doc, clauses) in
        text.split("\n\n").filter_map(|group| group.strip_prefix("-doc \"")?.split_once("\".\n"))
    {
        let heads = clauses
            .lines()
            .filter(|line| line.starts_with(char::is_lowercase))
            .filter_map(|line| line.split_once('('));
        let arities = heads.map(|(name, rest)| {
            let depths = rest.chars().scan(1, |depth, c| {
                *depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
                (*depth > 0).then_some((c, *depth))
            });
            (name, depths.filter(|it| *it == (',', 1)).count() + usize::from(!rest.starts_with(')')))
        });
        let all: Vec<_> = arities.collect();
        let ((name, least), (_, most)) = (all[0], all[all.len() - 1]);
        let old =
            section.insert((name.into(), least), (Arity::between(least, most), doc.replace("\\\"", "\"")));
        assert!(old.is_none(), "{name}/{least} is defined twice");
    }
}

fn table(title: &str, section: &Section) -> String {
    let rows = section.iter().map(|((name, _), (arity, doc))| format!("| `{name}` | {arity} | {doc} |\n"));
    format!(
        "\n## {title}\n\n| Function | Arguments | What it gives |\n|---|---|---|\n{}",
        rows.collect::<String>()
    )
}

fn generated() -> String {
    let mut operators = Section::new();
    add_natives(&mut operators, OPERATORS);
    let mut modules: BTreeMap<&str, Section> = BTreeMap::new();
    for (module, tables) in stdlib::MODULES.iter().chain(MODULES).chain(reflection::NATIVES.0) {
        add_natives(modules.entry(module).or_default(), tables);
    }
    // `gen` serves the behaviours, not programs.
    for (module, _, text) in SOURCES.iter().filter(|(source, ..)| *source != "gen") {
        add_exports(modules.entry(module).or_default(), text);
    }
    for (file_name, text) in system::SOURCES {
        add_erlang(modules.entry(file_name.trim_end_matches(".erl")).or_default(), text);
    }
    modules.entry("erlang").or_default().retain(|key, _| !operators.contains_key(key));
    let tables = modules.iter().map(|(module, section)| table(&format!("`{module}`"), section));
    table("Operators", &operators) + &tables.collect::<String>()
}

#[test]
fn the_manual_lists_every_function() {
    let page = std::fs::read_to_string(PAGE).unwrap();
    let (introduction, listed) = page.split_once(MARKER).unwrap();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(PAGE, [introduction, MARKER, &generated()].concat()).unwrap();
    } else {
        assert!(listed == generated(), "docs/lfe-library.md is stale; run this test with UPDATE_DOCS=1");
    }
}
