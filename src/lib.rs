//! A macro stepper and time-travel debugger for LFE, Scheme, Building LISP and OftLisp.
#![forbid(unsafe_code)]
#![allow(dead_code, unused_imports, unused_macros)]

#[macro_use]
mod term;

mod analysis;
mod debugger;
mod dialect;
mod machine;
mod project;
mod syntax;
mod timeline;
mod tui;

mod cli;
pub use cli::main;
