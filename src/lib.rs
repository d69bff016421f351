//! A macro stepper and time-travel debugger for LFE, Scheme, Building LISP and OftLisp.
//!
//! The library expands a program and hands over the steps; the `macrowalk` command does the rest.
//!
//! ```
//! use macrowalk::Program;
//!
//! let source = "(defmacro twice (x) `(+ ,x ,x))\n(defun f (n) (twice n))";
//! let expansion = Program::from_text("example.lfe", source).expand()?;
//!
//! let step = expansion.steps().next().expect("twice is called");
//! assert_eq!(step.macro_name(), "twice");
//! assert_eq!(step.after().as_deref(), Some("(+ n n)"));
//! assert_eq!(step.place().map(|place| place.line), Some(2));
//! assert_eq!(expansion.forms(), ["(define-function f () (lambda (n) (+ n n)))"]);
//! assert!(expansion.findings().is_empty());
//! # Ok::<(), macrowalk::Error>(())
//! ```
#![warn(missing_docs)]
#![deny(unsafe_code)]

#[macro_use]
mod term;

mod analysis;
mod dap;
mod debugger;
mod dialect;
mod lsp;
mod machine;
mod project;
mod protocol;
mod sorting;
mod syntax;
mod timeline;
mod tui;

mod cli;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;

pub use cli::main;
pub use debugger::api::{Error, Expansion, Finding, Place, Program, Step};
pub use machine::allocator::Allocator;
