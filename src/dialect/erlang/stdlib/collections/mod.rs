//! The modules of lists, maps, property lists, dictionaries and sets, but for functions that call back.

pub(super) mod dict;
mod hash_table;
pub(super) mod key_lists;
pub(super) mod lists;
pub(super) mod maps;
pub(super) mod ordered;
pub(super) mod proplists;
pub(super) mod sets;
