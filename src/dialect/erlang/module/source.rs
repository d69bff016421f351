//! Reads a module from its source, with the options that its project gives the compiler.

use std::rc::Rc;

use super::declarations::needed_transform;
use super::{Definition, Module, Provider};
use crate::dialect::erlang::project::Layout;
use crate::dialect::erlang::syntax::constant::attribute_value;
use crate::dialect::erlang::syntax::cursor::Cursor;
use crate::dialect::erlang::syntax::macros::Macros;
use crate::dialect::erlang::syntax::preprocess::{Budget, Consumer, Form, Head, Include, preprocess};
use crate::dialect::erlang::syntax::{ParseError, Result};
use crate::machine::Context;
use crate::term::{Pos, SourceFile, Symbol, Term};

/// The attributes that change nothing that runs, and that `module_info` does not tell.
const PASSED_OVER: &[&str] = &[
    "spec",
    "type",
    "opaque",
    "nominal",
    "callback",
    "doc",
    "moduledoc",
    "export_type",
    "file",
    "optional_callbacks",
];

struct Reader<'a> {
    module: Module,
    layout: Layout<'a>,
    file: &'a SourceFile,
    budget: Budget,
}

impl Module {
    /// `name` stands if the source declares none.
    pub(crate) fn of_source(
        context: &Context,
        name: Symbol,
        file: &Rc<SourceFile>,
        provider: Provider,
    ) -> Result<Module> {
        let layout = Layout::of(&context.project);
        let is_ours = provider == Provider::BuiltIn;
        let mut macros = Macros::predefined(&context.project, if is_ours { 0 } else { layout.release() });
        let mut reader = Reader { module: Module::new(name, provider), layout, file, budget: Budget::FULL };
        if matches!(provider, Provider::User | Provider::Dependency) {
            let options = reader.layout.options_for(file)?;
            let given = context.defines.iter().filter(|_| provider == Provider::User);
            options.defines.iter().chain(given).for_each(|define| macros.give(file, define));
            for (option, pos) in &options.others {
                reader.declare(sym!("compile"), option, *pos)?;
            }
        } else if provider == Provider::Otp {
            reader.layout.otp_defines(file).iter().for_each(|define| macros.give(file, define));
        }
        preprocess(file, macros, &mut reader)?;
        if provider == Provider::User {
            // A mistake in one form may hide the next, so it must be told before any function is missed.
            reader.module.functions(&context.project)?;
        }
        Ok(reader.module)
    }
}

impl Reader<'_> {
    fn declare(&mut self, name: Symbol, value: &Term, pos: Pos) -> Result<()> {
        if let Some(transform) = needed_transform(value).filter(|_| name == sym!("compile")) {
            let module = self.module.name;
            let message =
                format!("`{module}` needs the parse transform `{transform}`, which macrowalk cannot run");
            return Err(ParseError::new(pos, message));
        }
        self.module.declare(name, value);
        Ok(())
    }

    /// From after the `-`.
    fn attribute(&mut self, pos: Pos, mut cursor: Cursor<'_>) -> Result<()> {
        let name = cursor.atom()?;
        if name.name().is_among(PASSED_OVER) {
            return Ok(());
        }
        let in_parentheses = cursor.accept("(");
        if name == sym!("record") {
            self.module.declare_record(&mut cursor)?;
        } else {
            let mut values = cursor.separated(",", |cursor| attribute_value(&cursor.expression()?))?;
            let value = if values.len() == 1 { values.remove(0) } else { Term::tuple(values) };
            self.declare(name, &value, cursor.close(pos))?;
        }
        if in_parentheses {
            cursor.require(")")?;
        }
        cursor.full_stop()
    }
}

impl Consumer for Reader<'_> {
    fn form(&mut self, form: Form) -> Result<()> {
        let name = match form.head() {
            Head::Attribute(name) if PASSED_OVER.contains(&name) => return Ok(()),
            Head::Function(name) => Symbol::new(name),
            Head::Attribute(_) | Head::Unknown => {
                let tokens = form.tokens(&mut self.budget)?;
                let mut cursor = Cursor::new(&form.file, &tokens);
                let pos = cursor.pos();
                if cursor.accept("-") {
                    return self.attribute(pos, cursor);
                }
                cursor.atom().map_err(|_| cursor.unexpected("a function or an attribute"))?
            }
        };
        self.module.define(name, Definition::Source(form));
        Ok(())
    }

    fn warning(&mut self, _: Pos, _: String) {}

    fn open(&self, include: Include<'_>) -> Result<Rc<SourceFile>> {
        self.layout.open_header(include, Some(self.file))
    }
}
