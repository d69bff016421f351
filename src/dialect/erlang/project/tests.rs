use std::fs;

use super::*;
use crate::project::tests::Tree;

const LFE: Sources = Sources { extension: "lfe", declared: |text| text.split_whitespace().collect() };

/// With `libs` as ERL_LIBS and `otp/bin` as PATH.
fn open(tree: &Tree, main: &str) -> Project {
    let (erl_libs, path) = (vec![tree.path("libs")], vec![tree.path("otp/bin")]);
    let project = tree.open(main);
    project.memo(|| Known {
        installation: Installation { erl_libs, path, ..Installation::default() },
        ..Known::default()
    });
    project
}

#[test]
fn includes_are_found_in_the_project_and_its_libraries() {
    let tree = Tree::of(
        "p/rebar.config p/apps/a/src/shop.app.src p/apps/a/src/near.lfe extra/near.lfe extra/far.lfe
         p/apps/a/include/own.lfe p/apps/b/include/b.lfe libs/shop/include/own.lfe
         p/_checkouts/c/include/c.lfe p/_build/default/lib/c/include/c.lfe p/_build/test/lib/d/include/d.lfe
         libs/e-1.9/include/e.lfe libs/e-1.10/include/e.lfe
         otp/bin/erl otp/lib/stdlib-4.2/include/assert.hrl",
    );
    let project = open(&tree, "p/apps/a/src/main.lfe");
    let layout = Layout::of(&project);
    for (name, expected, kind) in [
        ("near.lfe", "p/apps/a/src/near.lfe", SourceKind::User),
        ("far.lfe", "extra/far.lfe", SourceKind::User),
        ("own.lfe", "p/apps/a/include/own.lfe", SourceKind::User),
        ("shop/include/own.lfe", "p/apps/a/include/own.lfe", SourceKind::User),
        ("b/include/b.lfe", "p/apps/b/include/b.lfe", SourceKind::User),
        ("c/include/c.lfe", "p/_checkouts/c/include/c.lfe", SourceKind::Library),
        ("d/include/d.lfe", "p/_build/test/lib/d/include/d.lfe", SourceKind::Library),
        ("e/include/e.lfe", "libs/e-1.10/include/e.lfe", SourceKind::Library),
        ("stdlib/include/assert.hrl", "otp/lib/stdlib-4.2/include/assert.hrl", SourceKind::Library),
    ] {
        let file = layout.load(&layout.find_include(name, None, true).unwrap()).unwrap();
        assert_eq!((file.text(), file.kind()), (expected, kind));
    }
    let miss = layout.find_include("z/include/z.lfe", None, true).unwrap_err().to_string();
    assert!(miss.contains("no application `z`") && miss.contains("extra"), "{miss}");
}

#[test]
fn a_header_looks_beside_itself_first() {
    let tree = Tree::of("b.hrl sub/a.hrl sub/b.hrl");
    let project = open(&tree, "main.lfe");
    let layout = Layout::of(&project);
    let header = project.load(&tree.path("sub/a.hrl")).unwrap();
    assert_eq!(layout.find_include("b.hrl", Some(&header), false), Ok(tree.path("sub/b.hrl")));
}

#[test]
fn modules_are_found_as_source_or_reported_as_compiled() {
    let tree = Tree::of(
        "p/rebar.config p/src/deep/own.lfe libs/x/src/lib.lfe libs/x/ebin/lib.beam libs/x/ebin/bare.beam
         libs/x/src/erlang.erl libs/x/ebin/erlang.beam otp/bin/erl otp/lib/stdlib-4.2/ebin/lists.beam",
    );
    let project = open(&tree, "p/test/main.lfe");
    let layout = Layout::of(&project);
    fs::create_dir(tree.path("p/test")).unwrap();
    assert_eq!(layout.find_module("own", LFE, false), ModuleFile::Source(tree.path("p/src/deep/own.lfe")));
    assert_eq!(layout.find_module("lib", LFE, false), ModuleFile::Source(tree.path("libs/x/src/lib.lfe")));
    assert_eq!(
        layout.find_module("bare", LFE, false),
        ModuleFile::Compiled(tree.path("libs/x/ebin/bare.beam"))
    );
    for name in ["erlang", "lists", "nowhere", "../src/deep/own"] {
        assert_eq!(layout.find_module(name, LFE, false), ModuleFile::Missing, "{name}");
    }
    fs::write(tree.path("p/test/nowhere.lfe"), "").unwrap();
    assert_eq!(layout.find_module("nowhere", LFE, false), ModuleFile::Missing);
}
