//! The languages. Each is one folder and one line of `ALL`.

pub(crate) mod blisp;
mod classic;
pub(crate) mod erlang;
pub(crate) mod lfe;
pub(crate) mod oftlisp;
pub(crate) mod scheme;

use std::path::Path;

use crate::machine::Dialect;

/// The dialect of a file whose extension says nothing.
pub(crate) static DEFAULT: &dyn Dialect = &lfe::Lfe;

pub(crate) static ALL: &[&dyn Dialect] = &[
    // One a line.
    &lfe::Lfe,
    &scheme::Scheme,
    &blisp::BuildingLisp,
    &oftlisp::OftLisp,
];

pub(crate) fn by_id(id: &str) -> Option<&'static dyn Dialect> {
    ALL.iter().copied().find(|dialect| dialect.id().eq_ignore_ascii_case(id))
}

pub(crate) fn by_extension(path: &Path) -> Option<&'static dyn Dialect> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    ALL.iter().copied().find(|dialect| dialect.extensions().contains(&extension.as_str()))
}
