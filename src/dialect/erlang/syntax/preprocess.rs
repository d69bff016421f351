//! Erlang's preprocessor: follows the directives of a file, and hands on its other forms unread.

use std::ops::Range;
use std::rc::Rc;

use super::conditions::Conditions;
use super::constant::holds;
use super::cursor::{Cursor, PARENTHESES};
use super::macros::{Definition, Macros};
use super::scanner::{Lexeme, Scanner, forms};
pub(crate) use super::substitute::Budget;
use super::substitute::substitute;
use super::token::{Kind, Token, reserve_maybe, tokenize};
use super::{Cause, ParseError, Result};
use crate::term::{Pos, SourceFile, Symbol};

/// How many includes may be open at once, as in Erlang. It bounds the recursion here.
const DEEPEST_INCLUDE: usize = 8;

/// As many as an Erlang function may have.
const MOST_PARAMETERS: usize = 255;

/// What the forms are handed to.
pub(crate) trait Consumer {
    fn form(&mut self, form: Form) -> Result<()>;

    fn warning(&mut self, pos: Pos, message: String);

    fn open(&self, include: Include<'_>) -> Result<Rc<SourceFile>>;
}

/// An `-include`, or with `in_library` an `-include_lib`.
pub(crate) struct Include<'a> {
    pub(crate) name: &'a str,
    pub(crate) from: &'a SourceFile,
    pub(crate) pos: Pos,
    pub(crate) in_library: bool,
}

/// A form with all that it takes to read it later.
pub(crate) struct Form {
    pub(crate) file: Rc<SourceFile>,
    bytes: Range<usize>,
    macros: Macros,
    maybe_is_keyword: Option<bool>,
}

/// What a form is, as far as its first word tells.
pub(crate) enum Head<'a> {
    Attribute(&'a str),
    Function(&'a str),
    Unknown,
}

impl Form {
    pub(crate) fn head(&self) -> Head<'_> {
        let text = self.file.text();
        let mut scanner = Scanner::within(text, self.bytes.clone());
        match (scanner.next(), scanner.next()) {
            (Some((Lexeme::Word, name)), _) => Head::Function(&text[name]),
            (Some((Lexeme::Mark("-"), _)), Some((Lexeme::Word, name))) => Head::Attribute(&text[name]),
            _ => Head::Unknown,
        }
    }

    /// The tokens, with their macro calls replaced.
    pub(crate) fn tokens(&self, budget: &mut Budget) -> Result<Vec<Token>> {
        let written = self.tokens_as_written(budget)?;
        substitute(&self.file, &self.macros, budget, &written)
    }

    fn tokens_as_written(&self, budget: &mut Budget) -> Result<Vec<Token>> {
        // Finding the tokens takes memory too, so an estimate is paid first.
        let (estimate, pos) = (self.bytes.len() / 4, self.file.pos(self.bytes.start));
        budget.spend(estimate, pos)?;
        let mut tokens = tokenize(self.file.text(), self.bytes.clone());
        budget.spend(tokens.len().saturating_sub(estimate), pos)?;
        reserve_maybe(&mut tokens, self.file.text(), self.maybe_is_keyword);
        Ok(tokens)
    }
}

struct Preprocessor<'a> {
    macros: Macros,
    output: &'a mut dyn Consumer,
    budget: Budget,
    /// The file, then each include that is being read.
    open: Vec<Rc<SourceFile>>,
    /// What a `-feature` has said.
    maybe_is_keyword: Option<bool>,
}

/// Gives the macros that are defined at the file's end.
pub(crate) fn preprocess(file: &Rc<SourceFile>, macros: Macros, output: &mut dyn Consumer) -> Result<Macros> {
    let mut preprocessor =
        Preprocessor { macros, output, budget: Budget::FULL, open: Vec::new(), maybe_is_keyword: None };
    preprocessor.read(file, file.pos(0))?;
    Ok(preprocessor.macros)
}

impl Preprocessor<'_> {
    fn read(&mut self, file: &Rc<SourceFile>, asked_at: Pos) -> Result<()> {
        self.budget.spend(64 + file.text().len() / 4, asked_at)?;
        self.open.push(file.clone());
        let mut conditions = Conditions::default();
        for bytes in forms(file.text()) {
            let (macros, maybe_is_keyword) = (self.macros.clone(), self.maybe_is_keyword);
            let form = Form { file: file.clone(), bytes, macros, maybe_is_keyword };
            match form.head() {
                Head::Attribute(name @ ("ifdef" | "ifndef" | "if" | "elif" | "else" | "endif")) => {
                    self.conditional(name, &form, &mut conditions)?;
                }
                _ if !conditions.is_active() => {}
                Head::Attribute(
                    name @ ("define" | "undef" | "include" | "include_lib" | "feature" | "error" | "warning"),
                ) => {
                    self.directive(name, &form)?;
                }
                Head::Attribute("module") => {
                    self.directive("module", &form)?;
                    self.output.form(form)?;
                }
                _ => self.output.form(form)?,
            }
        }
        self.open.pop();
        conditions.finish()
    }

    fn conditional(&mut self, name: &str, form: &Form, conditions: &mut Conditions) -> Result<()> {
        let (file, tokens) = (&form.file, form.tokens_as_written(&mut self.budget)?);
        let (pos, mut cursor) = after_name(file, &tokens);
        match name {
            "if" => conditions.open(pos, || self.condition(file, cursor.rest())),
            "elif" => conditions.next_branch(pos, false, || self.condition(file, cursor.rest())),
            "else" => conditions.next_branch(pos, true, || cursor.full_stop().map(|()| true)),
            "endif" => cursor.full_stop().and_then(|()| conditions.close(pos)),
            _ => conditions.open(pos, || {
                Ok(self.macros.get(cursor.argument(macro_name)?).is_some() == (name == "ifdef"))
            }),
        }
    }

    fn directive(&mut self, name: &str, form: &Form) -> Result<()> {
        let (file, tokens) = (&form.file, form.tokens_as_written(&mut self.budget)?);
        let (pos, mut cursor) = after_name(file, &tokens);
        match name {
            "define" => self.define(file, pos, cursor),
            "undef" => cursor.argument(macro_name).map(|name| self.macros.undefine(name)),
            "include" | "include_lib" => {
                let path = cursor.argument(Cursor::strings)?;
                let path = with_variable_expanded(&path).unwrap_or(path);
                self.include(Include {
                    name: &path,
                    from: file,
                    pos: cursor.close(pos),
                    in_library: name == "include_lib",
                })
            }
            "feature" => self.feature(cursor),
            "module" => {
                cursor.argument(Cursor::atom).into_iter().for_each(|module| self.macros.set_module(module));
                Ok(())
            }
            _ => {
                let tokens = substitute(file, &self.macros, &mut self.budget, cursor.rest())?;
                let words: String = tokens.iter().map(|token| token.kind.to_string()).collect();
                let speaker = if file.name().ends_with(".erl") { "module" } else { "header" };
                let message = format!("the {speaker} says -{name}{}", words.trim_end_matches('.'));
                if name == "error" {
                    return Err(ParseError::new(pos, message));
                }
                self.output.warning(pos, message);
                Ok(())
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
        self.maybe_is_keyword = Some(switch == "enable");
        self.macros.set_maybe_enabled(switch == "enable");
        cursor.full_stop()
    }

    fn include(&mut self, include: Include<'_>) -> Result<()> {
        let pos = include.pos;
        let file = self.output.open(include)?;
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

/// Where a directive starts, and a cursor past its name.
fn after_name<'a>(file: &'a SourceFile, tokens: &'a [Token]) -> (Pos, Cursor<'a>) {
    let mut cursor = Cursor::new(file, tokens);
    let pos = cursor.pos();
    cursor.advance();
    cursor.advance();
    (pos, cursor)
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
