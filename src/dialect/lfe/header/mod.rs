//! Erlang header files as LFE forms.

use std::rc::Rc;

use crate::term::{Pos, SourceFile, Term};

pub(crate) struct Header {
    pub(crate) forms: Vec<Term>,
    pub(crate) warnings: Vec<(Pos, String)>,
}

#[derive(Debug)]
pub(crate) struct HeaderError {
    pub(crate) pos: Pos,
    pub(crate) message: String,
    /// The names of the files that include one another, if that is the error.
    pub(crate) cycle: Vec<String>,
}

pub(crate) fn translate<Project>(
    _project: &Project,
    file: &Rc<SourceFile>,
    _defines: &[(String, Option<String>)],
) -> Result<Header, HeaderError> {
    Err(HeaderError { pos: file.pos(0), message: "headers are not supported".into(), cycle: Vec::new() })
}
