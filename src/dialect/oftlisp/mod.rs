//! OftLisp.

pub(crate) mod notation;
