//! Other modules, read when a macro or a function of theirs is wanted.

mod functions;
mod modules;

pub(super) use functions::{CODE, ERLANG, purity, resolve};
pub(super) use modules::{exists, exported_macro, find_source, load};
