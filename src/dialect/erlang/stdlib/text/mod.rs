//! The modules of strings, binaries, encodings, patterns and file names.

mod alternatives;
pub(super) mod base64;
pub(super) mod binary;
pub(super) mod filename;
pub(super) mod flat_string;
pub(super) mod io_lib;
pub(super) mod re;
pub(super) mod string;
pub(super) mod unicode;
