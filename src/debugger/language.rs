//! The languages that a program can be in.

use std::path::Path;

use crate::dialect;
use crate::machine::Dialect;

#[derive(Clone, Copy)]
pub(crate) struct Language(pub(super) &'static dyn Dialect);

impl Language {
    pub(crate) fn all() -> impl Iterator<Item = Language> {
        dialect::ALL.iter().copied().map(Language)
    }

    pub(crate) fn by_id(id: &str) -> Option<Language> {
        dialect::by_id(id).map(Language)
    }

    pub(crate) fn by_extension(path: &Path) -> Option<Language> {
        dialect::by_extension(path).map(Language)
    }

    pub(crate) fn name(self) -> &'static str {
        self.0.name()
    }

    /// As `--dialect` takes it.
    pub(crate) fn id(self) -> &'static str {
        self.0.id()
    }
}
