//! Holds the source to the rules of `docs/architecture.md` on what may import what.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use regex_lite::Regex;

const CORE: [&str; 8] =
    ["term", "syntax", "project", "machine", "dialect", "timeline", "analysis", "debugger"];

/// `protocol` is what the two servers share, and `cli` starts the others.
const FRONT_ENDS: [&str; 5] = ["protocol", "tui", "lsp", "dap", "cli"];

/// A path from the crate's root.
type Module = Vec<String>;

struct Source {
    path: PathBuf,
    module: Module,
    /// Without comments and tests.
    code: String,
}

fn source_folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name)
}

fn sources(folder: &str) -> Vec<Source> {
    let read = |path: PathBuf| {
        let relative = path.strip_prefix(source_folder("")).unwrap().with_extension("");
        let module: Module =
            relative.iter().map(|it| it.to_string_lossy().into_owned()).filter(|it| it != "mod").collect();
        let is_test = module.iter().any(|name| name == "tests" || name == "testing");
        let text =
            (path.extension()? == "rs" && !is_test).then(|| std::fs::read_to_string(&path).unwrap())?;
        let lines = text.split("#[cfg(test)]\nmod tests {").next()?.lines();
        let code = lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
        Some(Source { path, module, code })
    };
    let walk = ignore::WalkBuilder::new(source_folder(folder)).standard_filters(false).build();
    let all: Vec<Source> = walk.filter_map(|entry| read(entry.unwrap().into_path())).collect();
    assert!(!all.is_empty(), "{folder}");
    all
}

impl Source {
    /// Every path that starts from `crate`, `super` or a child module, with `use` trees spread out.
    fn imports(&self) -> Vec<Module> {
        let tokens = Regex::new(r"pub\([^)]*\)|\w+|::|\S").unwrap();
        let tokens: Vec<&str> = tokens.find_iter(&self.code).map(|it| it.as_str()).collect();
        let is_child = |name: &str| tokens.windows(3).any(|it| it == ["mod", name, ";"]);
        let mut found = Vec::new();
        for (index, around) in tokens.windows(3).enumerate() {
            if let [before, first, "::"] = *around
                && before != "::"
                && (matches!(first, "crate" | "super" | "self") || is_child(first))
            {
                spread(&mut tokens[index + 1..].iter().copied().peekable(), self.module.clone(), &mut found);
            }
        }
        found
    }
}

fn spread<'a>(
    tokens: &mut std::iter::Peekable<impl Iterator<Item = &'a str>>,
    mut path: Module,
    found: &mut Vec<Module>,
) {
    while let Some(token) = tokens.next_if(|it| *it != "}") {
        match token {
            "crate" => path.clear(),
            "super" => _ = path.pop(),
            "self" => {}
            "{" => {
                while tokens.peek().is_some_and(|it| *it != "}") {
                    spread(tokens, path.clone(), found);
                    while tokens.next_if(|it| ![",", "}"].contains(it)).is_some() {}
                    tokens.next_if_eq(&",");
                }
                tokens.next();
                return;
            }
            name => path.push(name.to_owned()),
        }
        if tokens.next_if_eq(&"::").is_none() {
            return found.push(path);
        }
    }
}

fn assert_imports(folder: &str, is_allowed: impl Fn(&[String]) -> bool) {
    let refused = |source: Source| {
        let imports = source.imports().into_iter().filter(|import| !is_allowed(import));
        imports
            .map(|import| format!("{} uses {}", source.path.display(), import.join("::")))
            .collect::<Vec<_>>()
    };
    let all: Vec<String> = sources(folder).into_iter().flat_map(refused).collect();
    assert!(all.is_empty(), "{}", all.join("\n"));
}

/// For each child of a folder, the others that it imports. The folder's `mod.rs` counts as one.
fn imports_among_children(folder: &str) -> BTreeMap<String, BTreeSet<String>> {
    let (all, prefix) = (sources(folder), folder.split('/').map(str::to_owned).collect::<Module>());
    let children: BTreeSet<&String> = all.iter().filter_map(|it| it.module.get(prefix.len())).collect();
    let child = |path: &Module| {
        let name = path.strip_prefix(&prefix[..])?.first().filter(|name| children.contains(name));
        Some(name.map_or("mod.rs".to_owned(), String::clone))
    };
    let mut graph: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for source in &all {
        let own = child(&source.module).unwrap();
        let imports = source.imports();
        graph
            .entry(own.clone())
            .or_default()
            .extend(imports.iter().filter_map(child).filter(|it| *it != own));
    }
    graph
}

/// What is left when all that stands on no circle, and between none, is taken away.
fn circles(mut graph: BTreeMap<String, BTreeSet<String>>) -> BTreeMap<String, BTreeSet<String>> {
    let is_imported =
        |graph: &BTreeMap<_, BTreeSet<_>>, name: &String| graph.values().any(|it| it.contains(name));
    while let Some(end) = graph
        .iter()
        .find(|(name, imports)| imports.is_empty() || !is_imported(&graph, name))
        .map(|it| it.0.clone())
    {
        graph.remove(&end);
        graph.values_mut().for_each(|imports| _ = imports.remove(&end));
    }
    graph
}

#[test]
fn the_layers_import_one_way() {
    for (index, layer) in CORE.iter().enumerate() {
        assert_imports(layer, |import| import[0] == "sorting" || CORE[..=index].contains(&&*import[0]));
    }
}

#[test]
fn a_front_end_imports_only_the_debugger() {
    for front_end in FRONT_ENDS {
        let may_start = |name: &str| front_end == "cli" && FRONT_ENDS.contains(&name);
        assert_imports(front_end, |import| {
            ["debugger", "protocol", front_end].contains(&&*import[0]) || may_start(&import[0])
        });
    }
}

#[test]
fn the_debugger_passes_on_only_options_and_wording_from_below() {
    let public = Regex::new(r"pub(\(crate\))? (use|type \w+ =) [^;]*;").unwrap();
    let exports = |source: Source| {
        let code = public.find_iter(&source.code).map(|it| it.as_str()).collect();
        Source { code, ..source }.imports()
    };
    let from_below = sources("debugger").into_iter().flat_map(exports).filter(|path| path[0] != "debugger");
    let names: Vec<String> = from_below.filter_map(|mut path| path.pop()).collect();
    assert_eq!(names, ["counted", "grouped", "Limits", "TestStatus", "Tests", "Batch", "Choices", "inert"]);
}

#[test]
fn only_the_dialects_know_a_language() {
    let language = Regex::new(r#"\b(erlang|lfe|scheme|blisp|oftlisp)::|"\.?(erl|hrl|lfe|scm|oft)""#).unwrap();
    for source in CORE.iter().filter(|it| **it != "dialect").flat_map(|layer| sources(layer)) {
        assert!(!language.is_match(&source.code), "{} names a language", source.path.display());
    }
}

#[test]
fn erlang_knows_no_language_that_runs_on_it() {
    assert_imports("dialect/erlang", |import| import[0] != "dialect" || import[1] == "erlang");
}

#[test]
fn the_parts_of_a_dialect_import_one_way() {
    let folders = std::fs::read_dir(source_folder("dialect")).unwrap().map(|entry| entry.unwrap());
    let names =
        folders.filter(|it| it.path().is_dir()).map(|it| format!("dialect/{}", it.file_name().display()));
    let mut found: Vec<_> = names.map(|name| (circles(imports_among_children(&name)), name)).collect();
    found.retain(|(circles, _)| !circles.is_empty());
    assert!(found.is_empty(), "{found:?}");
}

#[test]
fn imports_and_circles_are_found_as_they_are_written() {
    let code = "mod c; use super::{x::{self, Y as Z}, w}; pub(in crate::q) fn f() { c::g(crate::t::U::V) }";
    let source = Source { path: PathBuf::new(), module: vec!["a".into(), "b".into()], code: code.into() };
    let imports: Vec<String> = source.imports().iter().map(|it| it.join("::")).collect();
    assert_eq!(imports, ["a::x", "a::x::Y", "a::w", "a::b::c::g", "t::U::V"]);
    let edges = [("a", "b"), ("b", "c"), ("c", "b")].map(|(from, to)| (from.into(), [to.into()].into()));
    assert_eq!(circles(edges.into()).into_keys().collect::<Vec<_>>(), ["b", "c"]);
}
