use std::fs;

use tempfile::TempDir;

use super::*;

/// A folder of files that each hold their own name.
struct Tree(TempDir);

impl Tree {
    fn of(names: &str) -> Tree {
        let tree = Tree(TempDir::new().unwrap());
        for name in names.split_whitespace() {
            fs::create_dir_all(tree.path(name).parent().unwrap()).unwrap();
            fs::write(tree.path(name), name).unwrap();
        }
        tree
    }

    fn path(&self, name: &str) -> PathBuf {
        canonical(self.0.path()).join(name)
    }

    /// With `-I extra`, `libs` as ERL_LIBS and `otp/bin` as PATH.
    fn open(&self, main: &str) -> Project {
        let (erl_libs, path) = (vec![self.path("libs")], vec![self.path("otp/bin")]);
        let installation = Installation { erl_libs, path, usual_roots: &[] };
        Project { installation, ..Project::new(Some(&self.path(main)), vec![self.path("extra")], 100) }
    }
}

fn decoded(bytes: impl Into<Vec<u8>>) -> (String, Vec<String>) {
    let project = Project::new(None, Vec::new(), 1000);
    let file = project.add_bytes("x.lfe", bytes.into());
    (file.map_or_else(|error| error.to_string(), |file| file.text().to_owned()), project.notices())
}

#[test]
fn files_as_people_save_them_give_the_same_text() {
    let text = "(é \"x\")\n(y)\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
    ] {
        assert_eq!(decoded(bytes), (text.into(), vec![]));
    }
}

#[test]
fn only_a_guessed_encoding_gets_a_notice() {
    assert_eq!(decoded(b"\xe9\x80"), ("é€".into(), vec!["x.lfe is not UTF-8; read as Windows-1252".into()]));
    assert_eq!(decoded(b"; coding: latin-1\n\xc3\xa9"), ("; coding: latin-1\nÃ©".into(), vec![]));
    assert_eq!(decoded(b"; coding: koi8-r-unix\n\xc1").0, "; coding: koi8-r-unix\nа");
}

#[test]
fn what_is_no_source_text_is_refused() {
    assert_eq!(decoded(b"\x7fELF\x02\x01\0\0\0\0").0, "cannot read x.lfe: it is a binary file, not text");
    let tree = Tree::of("folder/a.lfe");
    fs::write(tree.path("big.lfe"), [b' '; 101]).unwrap();
    let refusal = |path: &Path| tree.open("main.lfe").load(path).err().unwrap();
    assert!(refusal(&tree.path("folder")).to_string().ends_with("it is a folder"));
    assert!(refusal(&tree.path("none.lfe")).to_string().ends_with("no such file"));
    assert!(refusal(&tree.path("big.lfe")).is_limit());
    #[cfg(unix)]
    assert!(refusal(Path::new("/dev/null")).to_string().contains("a pipe or a device"));
}

#[test]
fn answers_outlast_changes_on_disk() {
    let tree = Tree::of("src/a.lfe");
    let project = tree.open("src/a.lfe");
    let first = project.load(&tree.path("src/a.lfe")).unwrap();
    let misses = || {
        project.find_include("b.lfe", None).is_err()
            && project.load(&tree.path("src/b.lfe")).is_err()
            && project.find_module("b") == ModuleFile::Missing
    };
    assert!(misses());
    fs::write(tree.path("src/b.lfe"), "").unwrap();
    assert!(misses());
    assert!(Rc::ptr_eq(&first, &project.load(&tree.path("src/../src/a.lfe")).unwrap()));
    let watched = project.watched_paths();
    assert!(watched.contains(&tree.path("src/a.lfe")) && watched.contains(&tree.path("src/b.lfe")));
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
    let project = tree.open("p/apps/a/src/main.lfe");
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
        let file = project.load(&project.find_in_library(name, None).unwrap()).unwrap();
        assert_eq!((file.text(), file.kind()), (expected, kind));
    }
    let miss = project.find_in_library("z/include/z.lfe", None).unwrap_err().to_string();
    assert!(miss.contains("no application `z`") && miss.contains("extra"), "{miss}");
}

#[test]
fn a_header_looks_beside_itself_first() {
    let tree = Tree::of("b.hrl sub/a.hrl sub/b.hrl");
    let project = tree.open("main.lfe");
    let header = project.load(&tree.path("sub/a.hrl")).unwrap();
    assert_eq!(project.find_include("b.hrl", Some(&header)), Ok(tree.path("sub/b.hrl")));
}

#[test]
fn modules_are_found_as_source_or_reported_as_compiled() {
    let tree = Tree::of(
        "p/rebar.config p/src/deep/own.lfe libs/x/src/lib.lfe libs/x/ebin/lib.beam libs/x/ebin/bare.beam
         libs/x/src/erlang.erl libs/x/ebin/erlang.beam otp/bin/erl otp/lib/stdlib-4.2/ebin/lists.beam",
    );
    let project = tree.open("p/test/main.lfe");
    fs::create_dir(tree.path("p/test")).unwrap();
    assert_eq!(project.find_module("own"), ModuleFile::Source(tree.path("p/src/deep/own.lfe")));
    assert_eq!(project.find_module("lib"), ModuleFile::Source(tree.path("libs/x/src/lib.lfe")));
    assert_eq!(project.find_module("bare"), ModuleFile::Compiled(tree.path("libs/x/ebin/bare.beam")));
    for name in ["erlang", "lists", "nowhere", "../src/deep/own"] {
        assert_eq!(project.find_module(name), ModuleFile::Missing, "{name}");
    }
}
