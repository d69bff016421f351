//! Erlang's preprocessor: follows the directives of a header, and hands on its other forms with their
//! macro calls replaced.

use std::rc::Rc;

use super::conditions::Conditions;
use super::constant::holds;
use super::cursor::{Cursor, PARENTHESES};
use super::macros::{Definition, Macros};
use super::substitute::{Budget, substitute};
use super::token::{Kind, Token, tokenize};
use super::{Cause, ParseError, Result};
use crate::dialect::erlang::project::Layout;
use crate::project::Project;
use crate::term::{Pos, SourceFile, Symbol};

/// How many includes may be open at once, as in Erlang. It bounds the recursion here.
const DEEPEST_INCLUDE: usize = 8;

/// As many as an Erlang function may have.
const MOST_PARAMETERS: usize = 255;

/// What the forms are handed to.
pub(crate) trait Consumer {
    fn form(&mut self, file: &Rc<SourceFile>, tokens: &[Token]) -> Result<()>;

    fn warning(&mut self, pos: Pos, message: String);
}

struct Preprocessor<'a> {
    project: &'a Project,
    macros: Macros,
    output: &'a mut dyn Consumer,
    budget: Budget,
    /// The header, then each include that is being read.
    open: Vec<Rc<SourceFile>>,
    maybe_is_keyword: bool,
}

/// Gives the macros that are defined at the file's end.
pub(crate) fn preprocess(
    project: &Project,
    header: &Rc<SourceFile>,
    macros: Macros,
    output: &mut dyn Consumer,
) -> Result<Macros> {
    let mut preprocessor = Preprocessor {
        project,
        macros,
        output,
        budget: Budget::FULL,
        open: Vec::new(),
        maybe_is_keyword: false,
    };
    preprocessor.read(header, header.pos(0))?;
    Ok(preprocessor.macros)
}

impl Preprocessor<'_> {
    fn read(&mut self, file: &Rc<SourceFile>, asked_at: Pos) -> Result<()> {
        // Finding the tokens takes memory too, so an estimate is paid first.
        let estimate = 64 + file.text().len() / 4;
        self.budget.spend(estimate, asked_at)?;
        let mut tokens = tokenize(file.text());
        self.budget.spend(tokens.len().saturating_sub(estimate), asked_at)?;
        self.open.push(file.clone());
        let mut conditions = Conditions::default();
        for form in tokens.split_inclusive_mut(|token| matches!(token.kind, Kind::FullStop)) {
            if self.maybe_is_keyword {
                form.iter_mut().for_each(|token| token.reserve_maybe(file.text()));
            }
            self.form(file, form, &mut conditions)?;
        }
        self.open.pop();
        conditions.finish()
    }

    fn form(&mut self, file: &Rc<SourceFile>, form: &[Token], conditions: &mut Conditions) -> Result<()> {
        let mut cursor = Cursor::new(file, form);
        let pos = cursor.pos();
        let directive = &*match (cursor.accept("-"), cursor.peek()) {
            (true, Some(Kind::Atom(name))) => name.name(),
            (true, _) => cursor.mark().into(),
            (false, _) => "".into(),
        };
        cursor.advance();
        match directive {
            "ifdef" | "ifndef" => conditions.open(pos, || {
                let name = cursor.argument(macro_name)?;
                Ok(self.macros.get(name).is_some() == (directive == "ifdef"))
            }),
            "if" => conditions.open(pos, || self.condition(file, cursor.rest())),
            "elif" => conditions.next_branch(pos, false, || self.condition(file, cursor.rest())),
            "else" => conditions.next_branch(pos, true, || cursor.full_stop().map(|()| true)),
            "endif" => cursor.full_stop().and_then(|()| conditions.close(pos)),
            _ if !conditions.is_active() => Ok(()),
            "define" => self.define(file, pos, cursor),
            "undef" => cursor.argument(macro_name).map(|name| self.macros.undefine(name)),
            "include" | "include_lib" => {
                let name = cursor.argument(Cursor::strings)?;
                self.include(file, cursor.close(pos), &name, directive == "include_lib")
            }
            "feature" => self.feature(cursor),
            "error" | "warning" => {
                let tokens = substitute(file, &self.macros, &mut self.budget, cursor.rest())?;
                let words: String = tokens.iter().map(|token| token.kind.to_string()).collect();
                let message = format!("the header says -{directive}{}", words.trim_end_matches('.'));
                if directive == "error" {
                    return Err(ParseError::new(pos, message));
                }
                self.output.warning(pos, message);
                Ok(())
            }
            _ => {
                if directive == "module"
                    && let Ok(module) = cursor.argument(Cursor::atom)
                {
                    self.macros.set_module(module);
                }
                self.output.form(file, &substitute(file, &self.macros, &mut self.budget, form)?)
            }
        }
    }

    fn condition(&mut self, file: &SourceFile, tokens: &[Token]) -> Result<bool> {
        let tokens = substitute(file, &self.macros, &mut self.budget, tokens)?;
        let mut cursor = Cursor::new(file, &tokens);
        let condition = cursor.expression()?;
        cursor.full_stop()?;
        holds(&condition, &|name| self.macros.get(name).is_some())
    }

    fn define(&mut self, file: &Rc<SourceFile>, pos: Pos, mut cursor: Cursor<'_>) -> Result<()> {
        cursor.require("(")?;
        let name = macro_name(&mut cursor)?;
        let parameters =
            (cursor.mark() == "(").then(|| cursor.enclosed(PARENTHESES, Cursor::variable)).transpose()?;
        let names = parameters.as_deref().unwrap_or_default();
        if names.len() > MOST_PARAMETERS {
            return Err(ParseError::new(
                pos,
                format!("the macro {name} has more than {MOST_PARAMETERS} parameters"),
            ));
        }
        if let Some((_, twice)) =
            names.iter().enumerate().find(|(index, name)| names[..*index].contains(name))
        {
            return Err(ParseError::new(pos, format!("the macro {name} has two parameters called {twice}")));
        }
        cursor.require(",")?;
        let mut body = Vec::new();
        while let [token, _, _, ..] = cursor.rest() {
            if matches!(token.kind, Kind::Invalid(_)) {
                return Err(cursor.unexpected("the body of a macro"));
            }
            body.push(token.clone());
            cursor.advance();
        }
        cursor.require(")")?;
        cursor.full_stop()?;
        self.macros.define(name, Definition { file: file.clone(), pos: cursor.close(pos), parameters, body })
    }

    fn feature(&mut self, mut cursor: Cursor<'_>) -> Result<()> {
        let pos = cursor.pos();
        let words: Vec<_> = cursor.enclosed(PARENTHESES, |this| this.atom().map(Symbol::name))?;
        let words: Vec<&str> = words.iter().map(|word| &**word).collect();
        let ["maybe_expr", switch @ ("enable" | "disable")] = words[..] else {
            return Err(ParseError::new(pos, "the only feature to enable or disable is maybe_expr"));
        };
        self.maybe_is_keyword = switch == "enable";
        self.macros.set_maybe_enabled(self.maybe_is_keyword);
        cursor.full_stop()
    }

    fn include(&mut self, from: &SourceFile, pos: Pos, name: &str, in_library: bool) -> Result<()> {
        let name = with_variable_expanded(name).unwrap_or_else(|| name.to_owned());
        let layout = Layout::of(self.project);
        let path = layout.find_include(&name, Some(from), in_library);
        let path = path.map_err(|miss| ParseError::new(pos, miss.to_string()))?;
        let file = layout.load(&path).map_err(|error| {
            let cause = if error.is_limit() { Cause::Limit } else { Cause::Invalid };
            ParseError { pos, message: error.to_string(), cause }
        })?;
        // Headers may include each other if a condition stops them, so a cycle shows only by failing.
        let again = self.open.iter().position(|open| Rc::ptr_eq(open, &file));
        let cycle: Vec<String> =
            again.iter().flat_map(|first| &self.open[*first..]).map(|open| open.name().to_owned()).collect();
        let read = if self.open.len() > DEEPEST_INCLUDE {
            Err(ParseError::new(pos, format!("includes are nested more than {DEEPEST_INCLUDE} deep")))
        } else {
            self.read(&file, pos)
        };
        match read {
            Err(_) if again.is_some() => {
                let message = format!(
                    "headers include each other without end: {} → {}",
                    cycle.join(" → "),
                    file.name()
                );
                Err(ParseError { pos, message, cause: Cause::Cycle(cycle) })
            }
            other => other,
        }
    }
}

fn macro_name(cursor: &mut Cursor<'_>) -> Result<Symbol> {
    cursor.take("the name of a macro", Token::name)
}

/// A path that starts with `$VARIABLE/`, if that is set.
fn with_variable_expanded(path: &str) -> Option<String> {
    let (variable, rest) = path.strip_prefix('$')?.split_once('/')?;
    Some(format!("{}/{rest}", std::env::var(variable).ok()?))
}

impl Cursor<'_> {
    /// The rest of a directive that takes one argument.
    fn argument<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.require("(")?;
        let argument = parse(self)?;
        self.require(")")?;
        self.full_stop().map(|()| argument)
    }
}
