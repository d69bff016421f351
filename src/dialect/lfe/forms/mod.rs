//! LFE's core forms as a type: what each is called, what its parts are, and how to take them apart.
//! The expander, the lint and the compiler all read this, and nothing else knows a form by its name.

#[macro_use]
mod part;
mod shapes;
mod table;

pub(super) use part::{binds, is_code, items_of};
pub(super) use shapes::*;
pub(super) use table::{Core, Rank};
