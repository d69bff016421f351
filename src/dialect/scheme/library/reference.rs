//! Keeps the list of procedures in `docs/scheme-library.md` equal to the tables and the Scheme files.

use super::{SECTIONS, SOURCES, definitions};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/scheme-library.md");
const MARKER: &str = "<!-- The rest is generated: UPDATE_DOCS=1 cargo test --lib library::reference -->\n";

/// Each row is a name, its number of arguments if that is known, and its description.
fn section(title: &str, rows: impl Iterator<Item = (&'static str, String, &'static str)>) -> String {
    let line = |(name, arity, doc): (&str, String, &str)| format!("- `{name}`{arity}: {doc}\n");
    let (bare, described): (Vec<_>, Vec<_>) =
        rows.filter(|row| !row.0.starts_with('%')).partition(|row| row.2.is_empty());
    let bare: Vec<String> = bare.iter().map(|row| format!("`{}`", row.0)).collect();
    format!("\n### {title}\n\n{}{}\n", described.into_iter().map(line).collect::<String>(), bare.join(" "))
        .trim_end()
        .to_owned()
        + "\n"
}

fn generated() -> String {
    let builtins = SECTIONS.iter().map(|(title, builtins)| {
        section(title, builtins.iter().map(|it| (it.name, format!(" ({})", it.arity), it.doc)))
    });
    let written = SOURCES.iter().map(|(title, _, text)| {
        section(title, definitions(text).map(|(name, doc)| (name, String::new(), doc)))
    });
    builtins.chain(written).collect()
}

#[test]
fn the_manual_lists_every_procedure() {
    let page = std::fs::read_to_string(PAGE).unwrap();
    let (introduction, listed) = page.split_once(MARKER).unwrap();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(PAGE, [introduction, MARKER, &generated()].concat()).unwrap();
    } else {
        assert!(listed == generated(), "docs/scheme-library.md is stale; run this test with UPDATE_DOCS=1");
    }
}
