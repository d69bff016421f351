//! A module's attributes and records.

use super::{Module, Signature};
use crate::dialect::erlang::syntax::cursor::{BRACES, Cursor};
use crate::dialect::erlang::syntax::{ParseError, Result};
use crate::term::{Symbol, Term};

/// The parse transforms that need no running: EUnit's are built in, and the others touch only their own calls.
const HARMLESS_TRANSFORMS: &[&str] =
    &["eunit_autoexport", "eunit_striptests", "ms_transform", "qlc", "qlc_pt"];

fn signatures(list: &Term) -> impl Iterator<Item = Signature> {
    list.items().filter_map(|item| match item.as_tuple()? {
        [name, arity] => name.as_symbol().zip(arity.as_count()),
        _ => None,
    })
}

/// The options of a `-compile`, which may be one or a list.
fn options(value: &Term) -> impl Iterator<Item = &Term> {
    value.items().chain((!value.is_pair()).then_some(value))
}

fn transforms(compile: &Term) -> impl Iterator<Item = &Term> {
    options(compile).filter_map(|option| match option.as_tuple()? {
        [key, transform] if key.is("parse_transform") => Some(transform),
        _ => None,
    })
}

/// The first parse transform among a compiler's options that would have to run.
pub(super) fn needed_transform(compile: &Term) -> Option<Symbol> {
    transforms(compile).filter_map(Term::as_symbol).find(|it| !it.name().is_among(HARMLESS_TRANSFORMS))
}

impl Module {
    /// Takes an attribute, with its value as in Erlang's abstract format.
    pub(super) fn declare(&mut self, name: Symbol, value: &Term) {
        match (&*name.name(), value.as_tuple()) {
            ("module", _) => self.name = value.as_symbol().unwrap_or(self.name),
            ("export", _) => self.exports.extend(signatures(value)),
            ("nifs", _) => self.nifs.extend(signatures(value)),
            ("import", Some([Term::Symbol(module, _), functions])) => {
                self.imports.extend(signatures(functions).map(|function| (function, *module)));
            }
            ("compile", _) => {
                self.exports_all |= options(value).any(|option| option.is("export_all"));
                self.exports_tests |= transforms(value).any(|transform| transform.is("eunit_autoexport"));
            }
            _ if value.length().is_some() => self.attributes.push((name, value.clone())),
            _ => self.attributes.push((name, list![value])),
        }
    }

    /// From the record's name on.
    pub(super) fn declare_record(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let (pos, name) = (cursor.pos(), cursor.atom()?);
        cursor.require(",")?;
        let fields = cursor.enclosed(BRACES, |cursor| {
            let field = (cursor.atom()?, cursor.after("=", Cursor::expression)?);
            cursor.after("::", skip_type).map(|_| field)
        })?;
        match self.records.insert(name, fields) {
            Some(_) => Err(ParseError::new(pos, format!("the record {name} is defined twice"))),
            None => Ok(()),
        }
    }
}

/// Passes the type of a record's field, which changes nothing that runs.
fn skip_type(cursor: &mut Cursor<'_>) -> Result<()> {
    let mut depth = 0_usize;
    while cursor.peek().is_some() {
        match cursor.mark() {
            "," | "}" if depth == 0 => break,
            "(" | "[" | "{" | "<<" => depth += 1,
            ")" | "]" | "}" | ">>" => depth = depth.checked_sub(1).ok_or_else(|| cursor.unexpected("`}`"))?,
            _ => {}
        }
        cursor.advance();
    }
    Ok(())
}
