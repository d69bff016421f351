//! A `-define` as an LFE macro: its body, translated as one expression, is the template.

use super::code::{Translator, form};
use super::{ParseError, Result, placed};
use crate::dialect::erlang::syntax::cursor::Cursor;
use crate::dialect::erlang::syntax::macros::Definition;
use crate::dialect::erlang::syntax::token::{Kind, Token};
use crate::term::{Rewrite, Symbol, Term};

/// One `defmacro` for all the definitions of a name, which come oldest first.
pub(super) fn translate(name: Symbol, definitions: &[Definition]) -> Result<Term> {
    let mut newest_first: Vec<&Definition> = definitions.iter().rev().collect();
    // A definition without parameters matches any call. LFE moves it last only if it is the newest.
    if newest_first.first().is_some_and(|newest| newest.parameters.is_none()) {
        newest_first.rotate_left(1);
    }
    let clauses = newest_first.into_iter().map(clause).collect::<Result<Vec<_>>>()?;
    let code = Term::list_onto([atom!("defmacro"), name.into()], Term::list(clauses));
    Ok(definitions.first().map_or(Term::NIL, |first| placed(code, first.pos)))
}

fn clause(definition: &Definition) -> Result<Term> {
    if definition.body.is_empty() {
        return Err(ParseError::new(definition.pos, "its body is empty"));
    }
    let tokens = with_plain_calls(&definition.body);
    let mut cursor = Cursor::new(&definition.file, &tokens);
    let body = cursor.expression()?;
    if cursor.peek().is_some() {
        return Err(cursor.unexpected("a body of one expression"));
    }
    let mut template = Translator::default().expression(&body)?;
    let mut pattern = atom!("_");
    if let Some(parameters) = &definition.parameters {
        pattern = form("list", parameters.iter().copied().map(Term::from));
        template = unquoted(&template, parameters);
    }
    Ok(placed(list![pattern, placed(form("backquote", [template]), body.pos)], definition.pos))
}

/// Puts a comma before each parameter, also under `quote`.
fn unquoted(template: &Term, parameters: &[Symbol]) -> Term {
    template.rewrite(|part| match (part.as_symbol(), part.origin().pos()) {
        (Some(name), Some(pos)) if parameters.contains(&name) => {
            Rewrite::Replace(placed(form("comma", [part.clone()]), pos))
        }
        _ if part.is_pair() => Rewrite::Enter(part.origin()),
        _ => Rewrite::Keep,
    })
}

/// Spells each use of a macro as a function call, which in LFE is how a macro is called.
fn with_plain_calls(body: &[Token]) -> Vec<Token> {
    let (open, close) = (|| Kind::Mark("("), || Kind::Mark(")"));
    let mut tokens = Vec::with_capacity(body.len());
    let mut rest = body;
    while let [token, after @ ..] = rest {
        let (spelling, length) = match (token.mark(), after.first().and_then(Token::name), after) {
            ("?", Some(name), _) => match after.get(1).map(Token::mark) {
                Some("(") => (vec![Kind::Atom(name)], 2),
                Some(":") => (vec![open(), Kind::Atom(name), open(), close(), close()], 2),
                _ => (vec![Kind::Atom(name), open(), close()], 2),
            },
            ("?", None, [second, argument, ..]) if second.mark() == "?" => {
                let stringify =
                    [Kind::Atom(sym!("lfe_macro_include")), Kind::Mark(":"), Kind::Atom(sym!("stringify"))];
                let quoted =
                    [open(), Kind::Atom(sym!("quote")), open(), argument.kind.clone(), close(), close()];
                (stringify.into_iter().chain(quoted).collect(), 3)
            }
            _ => (vec![token.kind.clone()], 1),
        };
        let (used, unused) = rest.split_at(length);
        let span = token.span.start..used.last().map_or(token.span.end, |last| last.span.end);
        tokens.extend(spelling.into_iter().map(|kind| Token { kind, span: span.clone() }));
        rest = unused;
    }
    tokens
}
