//! Text to terms and terms to text, for any dialect that a `Notation` describes.

mod error;
pub(crate) mod escape;
pub(crate) mod float_text;
mod form;
mod highlight;
mod layout;
mod notation;
mod overflow;
mod print;
mod reader;
mod recover;
mod shape;
#[cfg(test)]
mod tests;
mod tokens;
mod words;

pub(crate) use error::SyntaxError;
pub(crate) use escape::inert;
pub(crate) use form::{Form, Indent, Operator, Role};
pub(crate) use highlight::highlight;
pub(crate) use layout::{Class, Layout, LayoutOptions, Line, NodeId, layout, pretty, pretty_onto};
pub(crate) use notation::{Bracket, Holds, Notation, Prefix, Style, read_integer};
pub(crate) use print::{show, show_start, show_within, write, write_onto};
pub(crate) use reader::{Bookmark, Read, Reader, read_text, start_of_code};
pub(crate) use recover::recovered;
pub(crate) use tokens::Rule;
