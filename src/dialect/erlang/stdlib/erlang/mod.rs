//! The pure part of the `erlang` module.

pub(crate) mod arithmetic;
pub(super) mod checksums;
pub(super) mod convert;
pub(crate) mod data;
pub(super) mod external;
pub(super) mod functions;
pub(super) mod hash;
pub(crate) mod imports;
pub(crate) mod logic;
pub(super) mod numerals;
pub(super) mod system;
