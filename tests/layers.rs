//! Holds the source to the two rules of `docs/architecture.md`.

use std::path::{Path, PathBuf};

use regex_lite::Regex;

const LAYERS: [&str; 10] =
    ["term", "syntax", "project", "machine", "dialect", "timeline", "analysis", "debugger", "tui", "cli"];

/// Each file of a layer with its code, tests left out.
fn sources(layer: &str) -> Vec<(PathBuf, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer);
    let is_test = |path: &Path| {
        let mut names = path.strip_prefix(&folder).unwrap().iter();
        names.any(|name| name.to_string_lossy().starts_with("test"))
    };
    let paths =
        ignore::WalkBuilder::new(&folder).standard_filters(false).build().map(|it| it.unwrap().into_path());
    let code = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        (path, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())
    };
    let all: Vec<_> =
        paths.filter(|it| it.extension().is_some_and(|it| it == "rs") && !is_test(it)).map(code).collect();
    assert!(!all.is_empty(), "{layer}");
    all
}

#[test]
fn imports_point_one_way() {
    for (index, layer) in LAYERS.iter().enumerate() {
        for (path, code) in sources(layer) {
            for higher in &LAYERS[index + 1..] {
                assert!(!code.contains(&format!("crate::{higher}")), "{} uses {higher}", path.display());
            }
        }
    }
}

#[test]
fn only_the_dialects_know_a_language() {
    let language = Regex::new(r"\b(lfe|scheme|blisp|oftlisp)::").unwrap();
    for (path, code) in LAYERS.iter().filter(|it| **it != "dialect").flat_map(|layer| sources(layer)) {
        assert!(!language.is_match(&code), "{} names a dialect", path.display());
    }
}
