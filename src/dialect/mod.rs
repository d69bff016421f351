//! The languages.

mod lfe;
