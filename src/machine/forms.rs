//! The top-level forms of a program's files. Each is read once, when it is first asked for.

use std::rc::Rc;

use super::{Context, Fault};
use crate::syntax::{Bookmark, Read, Reader, SyntaxError, start_of_code};
use crate::term::{Pos, SourceFile, Term};

/// The forms of one file, so far.
pub(super) struct Forms {
    reader: Reader,
    read: Vec<(Term, Bookmark)>,
    /// How the file ends, once that is known.
    end: Option<Result<(), SyntaxError>>,
}

impl Forms {
    /// Reads a stretch more if the form at `index` is not known yet, and says whether it is now.
    fn read_towards(&mut self, index: usize) -> bool {
        if self.read.len() <= index && self.end.is_none() {
            match self.reader.read_on() {
                Ok(Read::Form(form, end)) => self.read.push((form, end)),
                Ok(Read::Part) => {}
                Ok(Read::End) => self.end = Some(Ok(())),
                Err(error) => self.end = Some(Err(error)),
            }
        }
        index < self.read.len() || self.end.is_some()
    }
}

/// A new text of the opened file, with the forms that it has in common with the present one.
pub(crate) struct EditedFile {
    file: Rc<SourceFile>,
    forms: Forms,
    pub(crate) kept_forms: usize,
}

impl EditedFile {
    /// Reads the rest, and says whether that went well.
    pub(crate) fn is_readable(&mut self, context: &Context) -> bool {
        context.symbols.owning(|| while !self.forms.read_towards(usize::MAX) {});
        matches!(self.forms.end, Some(Ok(())))
    }
}

impl Context {
    fn with_forms<T>(&self, file: &Rc<SourceFile>, work: impl FnOnce(&mut Forms) -> T) -> T {
        let mut files = self.forms.borrow_mut();
        let forms = files.entry(file.pos(0)).or_insert_with(|| {
            let reader = Reader::new(file.clone(), self.dialect.notation(), self.limits.nesting);
            Forms { reader: reader.with_max_items(self.limits.items), read: Vec::new(), end: None }
        });
        self.symbols.owning(|| work(forms))
    }

    /// Reads for about a millisecond at most, and says whether `form` would now answer at once.
    pub(super) fn read_towards(&self, file: &Rc<SourceFile>, index: usize) -> bool {
        self.with_forms(file, |forms| forms.read_towards(index))
    }

    /// A file's top-level form by number, or `None` past the last.
    pub(crate) fn form(&self, file: &Rc<SourceFile>, index: usize) -> Result<Option<Term>, Fault> {
        if self.file.borrow().as_ref().is_some_and(|opened| opened.is(file)) {
            self.reach.set(self.reach.get().max(index + 1));
        }
        self.with_forms(file, |forms| {
            while !forms.read_towards(index) {}
            match (forms.read.get(index), &forms.end) {
                (None, Some(Err(error))) if index == forms.read.len() => Err(error.clone().into()),
                (read, _) => Ok(read.map(|(form, _)| form.clone())),
            }
        })
    }

    /// The last top-level form that begins at or before a place, for a caller outside the machine.
    pub(crate) fn form_at(&self, file: &Rc<SourceFile>, pos: Pos) -> Option<Term> {
        self.with_forms(file, |forms| {
            while forms.end.is_none()
                && forms.read.last().is_none_or(|(_, end)| end.offset <= file.offset(pos))
            {
                forms.read_towards(forms.read.len());
            }
            let begun = forms.read.partition_point(|(form, _)| form.origin().pos() <= Some(pos));
            Some(forms.read[..begun].last()?.0.clone())
        })
    }

    /// All top-level forms of a file.
    pub(crate) fn forms(&self, file: &Rc<SourceFile>) -> Result<Vec<Term>, Fault> {
        (0..).map_while(|index| self.form(file, index).transpose()).collect()
    }

    /// Whether any of a file has been read as forms.
    pub(crate) fn has_read(&self, file: &SourceFile) -> bool {
        self.forms.borrow().contains_key(&file.pos(0))
    }

    /// `None` unless the text differs from that of the opened file, and starts with some of the same forms.
    pub(crate) fn edited(&self, text: &str) -> Option<EditedFile> {
        let old = self
            .file()
            .filter(|old| old.text() != text && start_of_code(old.text()) == start_of_code(text))?;
        // Where a token ends may depend on the rest of its line, so only whole lines count.
        let lines = old.text().split_inclusive('\n').zip(text.split_inclusive('\n'));
        let same: usize = lines
            .take_while(|(old, new)| old == new && old.ends_with('\n'))
            .map(|(line, _)| line.len())
            .sum();
        let files = self.forms.borrow();
        let read = &files.get(&old.pos(0))?.read;
        let kept = &read[..read.partition_point(|(_, end)| end.offset < same)];
        let (_, end) = *kept.last()?;
        let file = self.sources().edited(&old, text, end.offset)?;
        let reader = Reader::from(end, file.clone(), self.dialect.notation(), self.limits.nesting);
        let reader = Some(reader.with_max_items(self.limits.items)).filter(|it| !it.overflows())?;
        Some(EditedFile {
            file,
            forms: Forms { reader, read: kept.to_vec(), end: None },
            kept_forms: kept.len(),
        })
    }

    /// Makes the edited file the opened one. Gives the forms of the old one, to be freed.
    pub(crate) fn adopt(&self, EditedFile { file, forms, .. }: EditedFile) -> Vec<(Term, Bookmark)> {
        self.project.replace_main(&file);
        let old = self.forms.borrow_mut().insert(file.pos(0), forms);
        self.file.replace(Some(file));
        old.map(|forms| forms.read).unwrap_or_default()
    }

    /// Forgets the forms of the opened file, and gives them, to be freed.
    pub(crate) fn take_forms(&self) -> Vec<(Term, Bookmark)> {
        let forms = self.file().and_then(|file| self.forms.borrow_mut().remove(&file.pos(0)));
        forms.map(|forms| forms.read).unwrap_or_default()
    }
}
