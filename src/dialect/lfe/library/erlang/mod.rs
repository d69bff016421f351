//! The pure part of the `erlang` module, and the operators that LFE adds to it.

pub(super) mod arithmetic;
pub(super) mod checksums;
pub(super) mod convert;
pub(super) mod data;
pub(super) mod external;
pub(super) mod hash;
pub(super) mod imports;
pub(super) mod logic;
pub(super) mod numerals;
pub(super) mod system;
