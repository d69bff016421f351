//! The forms of a header, after preprocessing, as LFE's definitions and module attributes.

use super::code::{Translator, form, untranslatable};
use super::{ParseError, Result, placed};
use crate::dialect::erlang::syntax::constant::attribute_value;
use crate::dialect::erlang::syntax::cursor::{BRACES, BRACKETS, Cursor, PARENTHESES};
use crate::dialect::erlang::syntax::token::Token;
use crate::dialect::erlang::syntax::tree::Expr;
use crate::dialect::lfe::forms::quoted;
use crate::term::{SourceFile, Symbol, Term};

pub(super) enum Translation {
    Definition(Term),
    Attribute(Term),
    /// What is left out, as a warning names it, and why.
    Refused(String, ParseError),
    FileMarker,
}

/// An error is a mistake in the Erlang.
pub(super) fn translate(file: &SourceFile, tokens: &[Token]) -> Result<Translation> {
    let mut cursor = Cursor::new(file, tokens);
    let start = cursor.pos();
    let translation = if cursor.accept("-") { cursor.attribute()? } else { cursor.function()? };
    cursor.full_stop()?;
    Ok(match translation {
        Translation::Definition(code) => Translation::Definition(placed(code, cursor.close(start))),
        Translation::Attribute(code) => Translation::Attribute(placed(code, cursor.close(start))),
        other => other,
    })
}

impl Cursor<'_> {
    fn definition(&mut self, subject: String, code: Result<Term>) -> Translation {
        match self.refusal.take().map_or(code, Err) {
            Ok(code) => Translation::Definition(code),
            Err(reason) => Translation::Refused(subject, reason),
        }
    }

    fn function(&mut self) -> Result<Translation> {
        let (name, clauses) = self.function_clauses(Self::atom)?;
        let code = Translator::default().function_clauses(&clauses);
        let code = code.map(|clauses| Term::list_onto([atom!("defun"), name.into()], Term::list(clauses)));
        Ok(self.definition(format!("the function {name}"), code))
    }

    fn attribute(&mut self) -> Result<Translation> {
        let name = self.atom()?;
        let in_parentheses = self.accept("(");
        let translation = match &*name.name() {
            "record" => self.record()?,
            "type" | "nominal" => self.type_definition("define-type")?,
            "opaque" => self.type_definition("define-opaque-type")?,
            "spec" => self.spec()?,
            "callback" => {
                let reason = ParseError::new(self.pos(), "callbacks are not translated");
                self.spec()?;
                Translation::Refused("a callback".into(), reason)
            }
            "export" => Translation::Attribute(form("export", self.function_names()?)),
            "import" => {
                let module = self.atom()?;
                self.require(",")?;
                let from = form("from", std::iter::once(module.into()).chain(self.function_names()?));
                Translation::Attribute(form("import", [from]))
            }
            "file" => self.separated(",", Self::expression).map(|_| Translation::FileMarker)?,
            _ => Translation::Attribute(list![name, attribute_value(&self.expression()?)?]),
        };
        if in_parentheses {
            self.require(")")?;
        }
        Ok(translation)
    }

    fn function_names(&mut self) -> Result<Vec<Term>> {
        self.enclosed(BRACKETS, |this| {
            let name = this.atom()?;
            this.require("/")?;
            Ok(list![name, this.integer()?])
        })
    }

    fn record(&mut self) -> Result<Translation> {
        let name = self.atom()?;
        self.require(",")?;
        let fields = self.enclosed(BRACES, |this| {
            let start = this.pos();
            let (name, default) = (this.atom()?, this.after("=", Self::expression)?);
            let field = record_field(name, default, this.after("::", Self::top_type)?);
            Ok(field.map(|field| placed(field, this.close(start))))
        })?;
        let code = std::iter::once(Ok(name.into())).chain(fields).collect::<Result<Vec<Term>>>();
        Ok(self.definition(format!("the record {name}"), code.map(|parts| form("defrecord", parts))))
    }

    fn type_definition(&mut self, head: &str) -> Result<Translation> {
        let name = self.atom()?;
        let parameters = self.enclosed(PARENTHESES, |this| this.variable().map(Term::from))?;
        self.require("::")?;
        let code = form(head, [form(&name.name(), parameters), self.top_type()?]);
        Ok(self.definition(format!("the type {name}"), Ok(code)))
    }

    fn spec(&mut self) -> Result<Translation> {
        let (start, first) = (self.pos(), self.atom()?);
        let qualified = self.after(":", Self::atom)?;
        let signatures = self.signatures()?;
        let arity = signatures.first().and_then(Term::car).and_then(Term::length).unwrap_or(0);
        let code = match qualified {
            Some(_) => Err(untranslatable(start, "a spec that names a module")),
            None => {
                Ok(form("define-function-spec", [list![first, Term::count(arity)], Term::list(signatures)]))
            }
        };
        Ok(self.definition(format!("the spec of {}", qualified.unwrap_or(first)), code))
    }
}

fn record_field(name: Symbol, default: Option<Expr>, declared: Option<Term>) -> Result<Term> {
    let default = default.map(|default| Translator::default().expression(&default)).transpose()?;
    Ok(match (default, declared) {
        (None, None) => name.into(),
        (Some(default), None) => list![name, default],
        (default, Some(declared)) => {
            list![name, default.unwrap_or_else(|| quoted(sym!("undefined"))), declared]
        }
    })
}
