//! The commands that print, tested through the binary.

mod cases;
mod expand;
mod extremes;
mod files;
mod safety;
mod support;
mod trace;
mod usage;
