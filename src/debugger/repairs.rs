//! Fixes on their way to the disk. This is the only code that changes a user's source file.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use similar::TextDiff;

use super::{Fix, Recording, Request, Source, files};
use crate::project::{decoded_text, splice};
use crate::term::SourceKind;

/// A file's bytes as they were read, and with the fixes so far.
#[derive(Clone)]
struct Draft {
    name: String,
    original: Vec<u8>,
    bytes: Vec<u8>,
}

/// By default, any of the user's own files may change.
#[derive(Default)]
pub(crate) struct Repairs {
    /// The canonical files and folders that may change, if not all may.
    within: Option<Vec<PathBuf>>,
    /// By canonical path.
    drafts: BTreeMap<PathBuf, Draft>,
}

impl Repairs {
    /// For these files, and those in these folders.
    pub(crate) fn within(paths: &[PathBuf]) -> Repairs {
        let within = paths.iter().filter_map(|path| path.canonicalize().ok()).collect();
        Repairs { within: Some(within), ..Repairs::default() }
    }

    /// Takes fixes that were proved on `recording`, all or none. Nothing is written yet.
    pub(crate) fn add(&mut self, recording: &Recording, fixes: &[&Fix]) -> Result<(), String> {
        let edits = || fixes.iter().flat_map(|fix| &fix.edits);
        let mut changed = Vec::new();
        for name in edits().map(|edit| &edit.place.file).collect::<FxHashSet<_>>() {
            let source =
                recording.source(name).ok_or_else(|| format!("{name} is no file of this program"))?;
            let (path, draft) = self.draft_of(&source).map_err(|why| format!("{name} {why}"))?;
            let own = edits().filter(|edit| edit.place.file == *name);
            let changes: Vec<_> = own.map(|edit| (source.bytes(&edit.place), &*edit.text)).collect();
            let bytes = splice(&draft.bytes, changes)
                .ok_or_else(|| format!("{name} cannot take the fix in its encoding"))?;
            changed.push((path, Draft { bytes, ..draft }));
        }
        self.drafts.extend(changed);
        Ok(())
    }

    /// Whether `add` would refuse a fix because of whose file it is in, and why.
    pub(crate) fn refusal(&self, recording: &Recording, fix: &Fix) -> Option<String> {
        let mut sources = fix.edits.iter().filter_map(|edit| recording.source(&edit.place.file));
        sources.find_map(|source| self.own_path(&source).err().map(|why| format!("{} {why}", source.name())))
    }

    fn own_path(&self, source: &Source) -> Result<PathBuf, String> {
        let path = source.path().ok_or("is not a file")?;
        let path = path.canonicalize().map_err(|error| format!("cannot be read: {}", error.kind()))?;
        let inner: Vec<&Path> =
            self.within.iter().flatten().filter_map(|it| path.strip_prefix(it).ok()).collect();
        if source.0.kind() != SourceKind::User
            || (!inner.is_empty() && inner.iter().all(|it| files::is_foreign(it)))
        {
            Err("belongs to a dependency".into())
        } else if self.within.is_some() && inner.is_empty() {
            Err("is outside the given paths".into())
        } else {
            Ok(path)
        }
    }

    fn draft_of(&self, source: &Source) -> Result<(PathBuf, Draft), String> {
        let path = self.own_path(source)?;
        let draft = match self.drafts.get(&path) {
            Some(draft) => draft.clone(),
            None => {
                let bytes = fs::read(&path).map_err(|error| format!("cannot be read: {}", error.kind()))?;
                Draft { name: source.name().to_owned(), original: bytes.clone(), bytes }
            }
        };
        if decoded_text(&draft.bytes).as_deref() != Some(source.text()) {
            return Err("has changed since it was read".into());
        }
        Ok((path, draft))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.drafts.is_empty()
    }

    /// The same request, on the files as they would be with the fixes so far.
    pub(crate) fn applied_to(&self, request: &Request) -> Request {
        let mut request = request.clone();
        self.drafts.iter().for_each(|(path, draft)| {
            request.overlay.set(path, &decoded_text(&draft.bytes).unwrap_or_default())
        });
        request
    }

    /// A unified diff of every file that would change.
    pub(crate) fn diff(&self) -> String {
        self.drafts.values().map(Draft::diff).collect()
    }

    /// Replaces each file at once, or leaves it as it is and says why.
    pub(crate) fn write_each(&self) -> impl Iterator<Item = Result<String, String>> {
        self.drafts.iter().map(|(path, draft)| match draft.write(path) {
            Ok(()) => Ok(draft.diff()),
            Err(error) => Err(format!("cannot write {}: {error}", draft.name)),
        })
    }

    /// The same, up to the first file that cannot be written.
    pub(crate) fn write(&self) -> Result<(), String> {
        self.write_each().try_for_each(|written| written.map(drop))
    }
}

impl Draft {
    /// Of the very bytes if they are UTF-8, so that `patch` can apply it.
    fn diff(&self) -> String {
        let text = |bytes: &Vec<u8>| {
            let exact = String::from_utf8(bytes.clone()).ok().filter(|text| !text.contains('\0'));
            exact.or_else(|| decoded_text(bytes)).unwrap_or_default()
        };
        let (old, new) = (text(&self.original), text(&self.bytes));
        TextDiff::from_lines(&old, &new).unified_diff().header(&self.name, &self.name).to_string()
    }

    /// `path` has no links in it, so that those which lead to the file stay links.
    fn write(&self, path: &Path) -> io::Result<()> {
        let metadata = path.metadata()?;
        if metadata.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        let mut copy =
            tempfile::Builder::new().prefix(".macrowalk-").tempfile_in(path.parent().unwrap_or(path))?;
        copy.write_all(&self.bytes)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but anyone may keep its group if they are in it.
            let _ = fchown(copy.as_file(), Some(metadata.uid()), Some(metadata.gid()))
                .or_else(|_| fchown(copy.as_file(), None, Some(metadata.gid())));
        }
        copy.as_file().set_permissions(metadata.permissions())?;
        copy.as_file().sync_all()?;
        if fs::read(path)? != self.original {
            return Err(io::Error::other("it has changed since it was read"));
        }
        copy.persist(path).map(drop).map_err(|failure| failure.error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::debugger::Edit;

    /// A file with `old` in it, its recording, and a fix that puts `new` there.
    fn fix_of(bytes: &[u8], old: &str, new: &str) -> (tempfile::TempDir, PathBuf, Recording, Fix) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.lfe");
        fs::write(&path, bytes).unwrap();
        let recording = Recording::of_expansion(&Request::default().for_file(&path)).unwrap();
        let source = recording.main_source().unwrap();
        let start = source.text().find(old).unwrap();
        let edits = vec![Edit { place: source.range(start..start + old.len()), text: new.into() }];
        (folder, path, recording, Fix { title: String::new(), edits })
    }

    fn fixed(bytes: &[u8], old: &str, new: &str) -> Result<Vec<u8>, String> {
        let ((_folder, path, recording, fix), mut repairs) = (fix_of(bytes, old, new), Repairs::default());
        repairs.add(&recording, &[&fix])?;
        repairs.write().map(|()| fs::read(path).unwrap())
    }

    #[test]
    fn every_other_byte_stays_in_any_encoding() {
        let text = ";; café 😀\r\n(a)\r(b ,x)\n(c)";
        let (mended, utf16) =
            (text.replace(",x", ",@é"), |text: &str| text.encode_utf16().collect::<Vec<u16>>());
        type Encode<'a> = &'a dyn Fn(&str) -> Vec<u8>;
        let encodings: [Encode<'_>; 5] = [
            &|text| text.into(),
            &|text| format!("\u{feff}{text}").into(),
            &|text| utf16(&format!("\u{feff}{text}")).into_iter().flat_map(u16::to_be_bytes).collect(),
            &|text| utf16(text).into_iter().flat_map(u16::to_le_bytes).collect(),
            &|text| text.chars().filter_map(|it| u8::try_from(it).ok()).collect(),
        ];
        for encode in encodings {
            assert_eq!(fixed(&encode(text), ",x", ",@é"), Ok(encode(&mended)));
        }
        assert_eq!(fixed(b"(a)\r\n(b)\r\n", "(b)", "(b\nc)").unwrap(), b"(a)\r\n(b\r\nc)\r\n");
        assert_eq!(fixed(b"(a)\r\n(b)\r\n", "\n", "").unwrap(), b"(a)(b)\r\n");
        assert!(fixed(b"; \xe9\n(a)", "a", "λ").unwrap_err().contains("encoding"));
    }

    #[test]
    fn a_file_that_changed_is_refused_before_and_after_the_fix_is_taken() {
        let ((_folder, path, recording, fix), mut repairs) = (fix_of(b"(a)", "a", "b"), Repairs::default());
        repairs.add(&recording, &[&fix]).unwrap();
        fs::write(&path, "(a) (z)").unwrap();
        assert!(repairs.write().unwrap_err().contains("has changed"));
        assert!(Repairs::default().add(&recording, &[&fix]).unwrap_err().contains("has changed"));
        assert_eq!(fs::read(&path).unwrap(), b"(a) (z)");
        assert_eq!(path.parent().unwrap().read_dir().unwrap().count(), 1);
    }
}
