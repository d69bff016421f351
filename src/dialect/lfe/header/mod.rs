//! Erlang header files as LFE forms, the same that LFE 2.2.0 makes of them on OTP 25.

mod code;
mod conditions;
mod constant;
mod cursor;
mod defmacro;
mod expression;
mod forms;
mod macros;
mod pattern;
mod preprocess;
mod substitute;
#[cfg(test)]
mod tests;
mod token;
mod tree;
mod types;

use std::rc::Rc;

use crate::project::Project;
use crate::term::{Maker, Origin, Pos, Rewrite, SourceFile, Symbol, Term};
use forms::Translation;
use macros::{Definition, Macros};
use token::Token;

/// What an include of a header stands for.
pub(crate) struct Header {
    /// The attributes as one `extend-module`, then the definitions, then the macros.
    pub(crate) forms: Vec<Term>,
    pub(crate) warnings: Vec<(Pos, String)>,
}

#[derive(Debug)]
pub(crate) struct HeaderError {
    pub(crate) pos: Pos,
    pub(crate) message: String,
    pub(crate) cause: Cause,
}

#[derive(Debug)]
pub(crate) enum Cause {
    /// Erlang refuses it too.
    Invalid,
    /// It passes a limit of ours.
    Limit,
    /// The files with these names include one another.
    Cycle(Vec<String>),
}

type Result<T, E = HeaderError> = std::result::Result<T, E>;

impl HeaderError {
    fn new(pos: Pos, message: impl Into<String>) -> HeaderError {
        HeaderError { pos, message: message.into(), cause: Cause::Invalid }
    }

    fn limit(pos: Pos, message: String) -> HeaderError {
        HeaderError { pos, message, cause: Cause::Limit }
    }
}

/// `defines` are macros to start with; one without a value is `true`.
pub(crate) fn translate(
    project: &Project,
    file: &Rc<SourceFile>,
    defines: &[(String, Option<String>)],
) -> Result<Header> {
    let mut macros = Macros::predefined(project);
    for (name, value) in defines {
        let name = Symbol::new(name);
        macros.undefine(name);
        macros.define(name, Definition::given(file, None, value.as_deref().unwrap_or("true")))?;
    }
    let (mut translated, macros) = preprocess::preprocess(project, file, macros)?;
    for (name, definitions) in macros.defined() {
        match defmacro::translate(name, definitions) {
            Ok(code) => translated.definitions.push(code),
            Err(reason) => translated.leave_out(&format!("the macro {name}"), reason),
        }
    }
    Ok(translated.into_header())
}

#[derive(Default)]
struct Translated {
    attributes: Vec<Term>,
    definitions: Vec<Term>,
    warnings: Vec<(Pos, String)>,
}

impl Translated {
    fn add_form(&mut self, file: &SourceFile, tokens: &[Token]) -> Result<()> {
        match forms::translate(file, tokens)? {
            Translation::Definition(code) => self.definitions.push(code),
            Translation::Attribute(code) => self.attributes.push(code),
            Translation::Refused(subject, reason) => self.leave_out(&subject, reason),
            Translation::FileMarker => {}
        }
        Ok(())
    }

    fn leave_out(&mut self, subject: &str, reason: HeaderError) {
        self.warnings.push((reason.pos, format!("{subject} is left out: {}", reason.message)));
    }

    fn into_header(self) -> Header {
        let first = self.attributes.first().and_then(|attribute| attribute.origin().pos());
        let extension = first
            .map(|pos| placed(list![sym!("extend-module"), Term::NIL, Term::list(self.attributes)], pos));
        Header { forms: extension.into_iter().chain(self.definitions).collect(), warnings: self.warnings }
    }
}

/// Gives a place in the header to all the parts of `code` that have none yet.
fn placed(code: Term, pos: Pos) -> Term {
    let origin = Origin::source(pos);
    match code.origin().maker() {
        Maker::Fresh if code.size() == 1 => code.with_origin(origin),
        _ => code.rewrite(|part| match part.origin().maker() {
            Maker::Fresh => Rewrite::Enter(origin),
            _ => Rewrite::Keep,
        }),
    }
}
