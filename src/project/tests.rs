use std::fs;

use tempfile::TempDir;

use super::*;

/// A folder of files that each hold their own name.
pub(crate) struct Tree(TempDir);

impl Tree {
    pub(crate) fn of(names: &str) -> Tree {
        let tree = Tree(TempDir::new().unwrap());
        for name in names.split_whitespace() {
            fs::create_dir_all(tree.path(name).parent().unwrap()).unwrap();
            fs::write(tree.path(name), name).unwrap();
        }
        tree
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        canonical(self.0.path()).join(name)
    }

    /// With `-I extra`.
    pub(crate) fn open(&self, main: &str) -> Project {
        Project::new(Some(&self.path(main)), vec![self.path("extra")], 100)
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
    let misses =
        || project.find_include("b.lfe", None).is_err() && project.load(&tree.path("src/b.lfe")).is_err();
    assert!(misses());
    fs::write(tree.path("src/b.lfe"), "").unwrap();
    assert!(misses());
    assert!(Rc::ptr_eq(&first, &project.load(&tree.path("src/../src/a.lfe")).unwrap()));
    let watched = project.watched_paths();
    assert!(watched.contains(&tree.path("src/a.lfe")) && watched.contains(&tree.path("src/b.lfe")));
}
