//! The languages.

pub(crate) mod blisp;
pub(crate) mod lfe;
pub(crate) mod oftlisp;
pub(crate) mod scheme;
