//! Whether what was found out about a program's files still holds after an edit of the opened one.

use std::path::PathBuf;
use std::rc::Rc;

use super::Project;
use crate::term::SourceFile;

impl Project {
    /// Notes that the program has learnt something which `differs_only_in_main` cannot check.
    pub(crate) fn note_unchecked_answer(&self) {
        self.has_unchecked_answers.set(true);
    }

    /// Whether `now` would give every answer that this project gave, but for the opened file's text.
    pub(crate) fn differs_only_in_main(&self, now: &Project) -> bool {
        if self.has_unchecked_answers.get()
            || (&self.main, &self.include_dirs) != (&now.main, &now.include_dirs)
        {
            return false;
        }
        let (files, disk) = (self.files.borrow(), now.unread());
        let is_same = |path: &PathBuf| match files.get(path) {
            Some(Ok(file)) => self.is_main(file) || disk.load(path).is_ok_and(|it| it.text() == file.text()),
            Some(Err(error)) => disk.load(path).is_err_and(|it| it == *error),
            None => !disk.is_file(path) && !path.exists(),
        };
        let is_found_again = |(places, found): (&Vec<PathBuf>, &Option<PathBuf>)| {
            places.iter().find(|place| disk.is_file(place)) == found.as_ref()
        };
        files.keys().chain(&*self.watched.borrow()).all(is_same)
            && self.searches.borrow().iter().all(is_found_again)
            && now.notices().iter().all(|notice| self.notices.borrow().contains(notice))
            && self.notices.borrow().len() == now.notices().len() + disk.notices().len()
    }

    pub(super) fn is_main(&self, file: &SourceFile) -> bool {
        file.path().is_some() && file.path() == self.main.as_deref()
    }

    /// `edited` is from `Sources::edited`.
    pub(crate) fn replace_main(&self, edited: &Rc<SourceFile>) {
        self.sources.replace(edited);
        let mut files = self.files.borrow_mut();
        files.values_mut().flatten().filter(|it| it.is(edited)).for_each(|it| *it = edited.clone());
    }

    /// The files that are read from now on come from the buffers that `now` has.
    pub(crate) fn follow_overlay(&self, now: &Project) {
        self.overlay.replace(now.overlay.borrow().clone());
    }
}
