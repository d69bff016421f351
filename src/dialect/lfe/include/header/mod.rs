//! Erlang header files as LFE forms, the same that LFE 2.2.0 makes of them on OTP 25.

mod code;
mod defmacro;
mod forms;
mod pattern;
#[cfg(test)]
mod tests;
mod types;

use std::rc::Rc;

use crate::dialect::erlang::project::Layout;
use crate::dialect::erlang::syntax::macros::Macros;
use crate::dialect::erlang::syntax::preprocess::{Budget, Consumer, Form, Head, Include, preprocess};
use crate::dialect::erlang::syntax::{ParseError, Result};
use crate::project::Project;
use crate::term::{Maker, Origin, Pos, Rewrite, SourceFile, Term};
use forms::Translation;

/// What an include of a header stands for.
pub(crate) struct Header {
    /// The attributes as one `extend-module`, then the definitions, then the macros.
    pub(crate) forms: Vec<Term>,
    pub(crate) warnings: Vec<(Pos, String)>,
}

/// `defines` are macros to start with; one without a value is `true`.
pub(crate) fn translate(
    project: &Project,
    file: &Rc<SourceFile>,
    defines: &[(String, Option<String>)],
) -> Result<Header> {
    let layout = Layout::of(project);
    let mut macros = Macros::predefined(project, layout.release());
    defines.iter().for_each(|define| macros.give(file, define));
    let (attributes, definitions, warnings) = Default::default();
    let mut translated = Translated { layout, budget: Budget::FULL, attributes, definitions, warnings };
    let macros = preprocess(file, macros, &mut translated)?;
    for (name, definitions) in macros.defined() {
        match defmacro::translate(name, definitions) {
            Ok(code) => translated.definitions.push(code),
            Err(reason) => translated.leave_out(&format!("the macro {name}"), reason),
        }
    }
    Ok(translated.into_header())
}

struct Translated<'a> {
    layout: Layout<'a>,
    budget: Budget,
    attributes: Vec<Term>,
    definitions: Vec<Term>,
    warnings: Vec<(Pos, String)>,
}

impl Consumer for Translated<'_> {
    fn form(&mut self, form: Form) -> Result<()> {
        if matches!(form.head(), Head::Attribute("doc" | "moduledoc")) {
            return Ok(());
        }
        match forms::translate(&form.file, &form.tokens(&mut self.budget)?)? {
            Translation::Definition(code) => self.definitions.push(code),
            Translation::Attribute(code) => self.attributes.push(code),
            Translation::Refused(subject, reason) => self.leave_out(&subject, reason),
            Translation::FileMarker => {}
        }
        Ok(())
    }

    fn open(&self, include: Include<'_>) -> Result<Rc<SourceFile>> {
        self.layout.open_header(include, None)
    }

    fn warning(&mut self, pos: Pos, message: String) {
        self.warnings.push((pos, message));
    }
}

impl Translated<'_> {
    fn leave_out(&mut self, subject: &str, reason: ParseError) {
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
