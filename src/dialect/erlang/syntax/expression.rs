//! The grammar of Erlang's expressions, as of OTP 28. It must refuse what Erlang refuses, since that
//! decides which macros LFE defines.

use super::cursor::{BRACES, Cursor, PARENTHESES};
use super::token::{Kind, Token};
use super::tree::{Access, Association, Clause, Expr, Field, Generator, Qualifier, Segment, Shape};
use super::{ParseError, Result};
use crate::term::{Pos, Symbol, Term};

/// The head of a function or a handler has a narrower grammar: no calls, and no `case` or its kin.
#[derive(Clone, Copy, PartialEq)]
enum Grammar {
    Expression,
    Head,
}

const COMPARISON: u8 = 4;
pub(crate) const ADDITION: u8 = 6;
const PREFIX: u8 = 8;

/// How tightly a binary operator binds, and the least that its right operand may bind.
pub(crate) fn precedence(operator: &str) -> Option<(u8, u8)> {
    Some(match operator {
        "=" | "!" => (1, 1),
        "orelse" => (2, 3),
        "andalso" => (3, COMPARISON),
        "==" | "/=" | "=<" | "<" | ">=" | ">" | "=:=" | "=/=" => (COMPARISON, 5),
        "++" | "--" => (5, ADDITION),
        "+" | "-" | "bor" | "bxor" | "bsl" | "bsr" | "or" | "xor" => (ADDITION, 7),
        "*" | "/" | "div" | "rem" | "band" | "and" => (7, PREFIX),
        _ => return None,
    })
}

pub(crate) fn groups_from_the_right(operator: &str) -> bool {
    matches!(operator, "orelse" | "andalso" | "++" | "--")
}

pub(crate) fn is_prefix(operator: &str) -> bool {
    matches!(operator, "+" | "-" | "bnot" | "not")
}

impl Cursor<'_> {
    pub(crate) fn expression(&mut self) -> Result<Expr> {
        self.operators(0, Grammar::Expression)
    }

    fn head_pattern(&mut self) -> Result<Expr> {
        self.operators(0, Grammar::Head)
    }

    fn expressions(&mut self) -> Result<Vec<Expr>> {
        self.separated(",", Self::expression)
    }

    fn node(&self, start: Pos, shape: Shape) -> Expr {
        Expr { end: self.end(), ..Expr::new(self.close(start), shape) }
    }

    fn operators(&mut self, least: u8, grammar: Grammar) -> Result<Expr> {
        self.nested(|this| {
            let start = this.pos();
            let mut first = this.operand(grammar)?;
            let mut chain: Vec<(&str, Expr)> = Vec::new();
            let mut previous = 0;
            while let Some((level, right)) = precedence(this.mark()).filter(|(level, _)| *level >= least) {
                if level == COMPARISON && previous == COMPARISON {
                    return Err(this.unexpected("parentheses around the first comparison"));
                }
                let operator = this.mark();
                // The levels only fall, so the tree grows deeper here at most once for each.
                if let Some((last, _)) = chain.last()
                    && level != previous
                    && (groups_from_the_right(last) || groups_from_the_right(operator))
                {
                    first = this.node(start, Shape::Infix(first, std::mem::take(&mut chain)));
                }
                previous = level;
                this.advance();
                chain.push((operator, this.operators(right, grammar)?));
            }
            // `=` takes all that follows it, so it can only be last.
            let value = chain.pop_if(|(operator, _)| *operator == "=");
            let left = if chain.is_empty() { first } else { this.node(start, Shape::Infix(first, chain)) };
            Ok(match value {
                Some((_, value)) => this.node(start, Shape::Match(left, value)),
                None => left,
            })
        })
    }

    fn operand(&mut self, grammar: Grammar) -> Result<Expr> {
        let (start, mark) = (self.pos(), self.mark());
        if is_prefix(mark) || (mark == "catch" && grammar == Grammar::Expression) {
            self.advance();
            let operand = self.operators(if mark == "catch" { 0 } else { PREFIX }, grammar)?;
            return Ok(self.node(start, Shape::Prefix(mark, operand)));
        }
        if mark == "#" {
            let is_map = self.mark_at(1) == "{";
            let shape = match (!is_map).then(|| self.access()).transpose()? {
                Some(Access::RecordUpdate(name, fields)) => Shape::Record(name, fields),
                Some(Access::RecordField(name, field)) => Shape::RecordIndex(name, field),
                _ => self.map()?,
            };
            let built = self.node(start, shape);
            return self.accesses(built, is_map);
        }
        let mut subject = self.primary(grammar)?;
        if self.mark() == "#" {
            return self.accesses(subject, self.mark_at(1) == "{");
        }
        if grammar == Grammar::Expression {
            if let Some(function) = self.after(":", |this| this.primary(grammar))? {
                subject = self.node(start, Shape::Remote(subject, function));
            }
            if self.mark() == "(" {
                let arguments = self.enclosed(PARENTHESES, Self::expression)?;
                subject = self.node(start, Shape::Call(subject, arguments));
            }
        }
        Ok(subject)
    }

    /// A chain is all of maps or all of records.
    fn accesses(&mut self, subject: Expr, of_maps: bool) -> Result<Expr> {
        let mut chain = Vec::new();
        while self.mark() == "#" && (self.mark_at(1) == "{") == of_maps {
            chain.push(self.access()?);
        }
        Ok(if chain.is_empty() { subject } else { self.node(subject.pos, Shape::Accessed(subject, chain)) })
    }

    fn access(&mut self) -> Result<Access> {
        self.require("#")?;
        if self.mark() == "{" {
            return self.enclosed(BRACES, Self::association).map(Access::MapUpdate);
        }
        let record = self.atom()?;
        Ok(match self.after(".", Self::atom)? {
            Some(field) => Access::RecordField(record, field),
            None => Access::RecordUpdate(record, self.enclosed(BRACES, Self::field)?),
        })
    }

    fn map(&mut self) -> Result<Shape> {
        self.require("#")?;
        self.require("{")?;
        let mut all = if self.mark() == "}" { Vec::new() } else { self.separated(",", Self::association)? };
        let is_comprehension = matches!(&all[..], [only] if !only.exact) && self.accept("||");
        let shape = match all.pop_if(|_| is_comprehension) {
            Some(only) => {
                Shape::MapComprehension([only.key, only.value], self.separated(",", Self::qualifier)?)
            }
            None => Shape::Map(all),
        };
        self.require("}")?;
        Ok(shape)
    }

    fn association(&mut self) -> Result<Association> {
        let key = self.expression()?;
        let exact = self.accept(":=");
        if !exact {
            self.require("=>")?;
        }
        Ok(Association { key, exact, value: self.expression()? })
    }

    fn field(&mut self) -> Result<Field> {
        let name = self.take("a field", Token::name)?;
        self.require("=")?;
        Ok((name, self.expression()?))
    }

    fn primary(&mut self, grammar: Grammar) -> Result<Expr> {
        let start = self.pos();
        let shape = match self.peek() {
            Some(Kind::String(_)) => Shape::String(self.strings()?),
            Some(Kind::Utf8(text)) => {
                self.advance();
                let value = self.node(start, Shape::String(text.to_string()));
                Shape::Binary(vec![Segment { value, size: None, specifiers: vec![atom!("utf8")] }])
            }
            Some(Kind::Mark("(")) => {
                self.advance();
                let inner = self.operators(0, grammar)?;
                self.require(")")?;
                return Ok(inner);
            }
            Some(Kind::Mark("{")) => Shape::Tuple(self.enclosed(BRACES, Self::expression)?),
            Some(Kind::Mark("[")) => self.list()?,
            Some(Kind::Mark("<<")) => self.nested(Self::binary)?,
            Some(Kind::Mark(_)) if grammar == Grammar::Head => return Err(self.unexpected("a pattern")),
            Some(Kind::Mark("fun")) => self.fun()?,
            Some(Kind::Mark(keyword)) => self.block(keyword)?,
            _ => self.take("an expression", |token| match &token.kind {
                Kind::Variable(name) => Some(Shape::Variable(*name)),
                Kind::Atom(name) => Some(Shape::Atom(*name)),
                Kind::Number(number) => Some(Shape::Number(number.clone())),
                Kind::Character(c) => Some(Shape::Character(*c)),
                _ => None,
            })?,
        };
        Ok(self.node(start, shape))
    }

    fn list(&mut self) -> Result<Shape> {
        self.require("[")?;
        let mut items = if self.mark() == "]" { Vec::new() } else { self.expressions()? };
        let is_comprehension = items.len() == 1 && self.accept("||");
        let shape = match items.pop_if(|_| is_comprehension) {
            Some(template) => Shape::ListComprehension(template, self.separated(",", Self::qualifier)?),
            None => Shape::List(items, self.after("|", Self::expression)?),
        };
        self.require("]")?;
        Ok(shape)
    }

    fn binary(&mut self) -> Result<Shape> {
        self.require("<<")?;
        let mut segments = if self.mark() == ">>" { Vec::new() } else { self.separated(",", Self::segment)? };
        let is_comprehension = matches!(&segments[..], [only] if only.size.is_none() && only.specifiers.is_empty())
            && self.accept("||");
        let shape = match segments.pop_if(|_| is_comprehension) {
            Some(only) => Shape::BinaryComprehension(only.value, self.separated(",", Self::qualifier)?),
            None => Shape::Binary(segments),
        };
        self.require(">>")?;
        Ok(shape)
    }

    fn segment(&mut self) -> Result<Segment> {
        let (start, sign) = (self.pos(), self.mark());
        let signed = is_prefix(sign) && self.accept(sign);
        let mut value = self.primary(Grammar::Expression)?;
        if signed {
            value = self.node(start, Shape::Prefix(sign, value));
        }
        let size = self.after(":", |this| this.primary(Grammar::Expression))?;
        let specifiers = self.after("/", |this| this.separated("-", Self::specifier))?.unwrap_or_default();
        Ok(Segment { value, size, specifiers })
    }

    fn specifier(&mut self) -> Result<Term> {
        let name = Term::from(self.atom()?);
        Ok(match self.after(":", Self::integer)? {
            Some(value) if name.is("unit") => list![name, value],
            Some(value) => Term::tuple([name, value]),
            None => name,
        })
    }

    fn qualifier(&mut self) -> Result<Qualifier> {
        let first = self.expression()?;
        if !matches!(self.mark(), ":=" | "<-" | "<:-" | "<=" | "<:=") {
            return Ok(Qualifier::Filter(first));
        }
        let mut generators = vec![self.generator(first)?];
        while let Some(pattern) = self.after("&&", Self::expression)? {
            generators.push(self.generator(pattern)?);
        }
        Ok(Qualifier::Generators(generators))
    }

    fn generator(&mut self, pattern: Expr) -> Result<Generator> {
        let value = self.after(":=", Self::expression)?;
        let (arrow, takes_bits) =
            (self.mark(), value.is_none() && matches!(*pattern.shape, Shape::Binary(_)));
        if !matches!((arrow, takes_bits), ("<-" | "<:-", _) | ("<=" | "<:=", true)) {
            return Err(self.unexpected("`<-`"));
        }
        self.advance();
        Ok(Generator { pattern, value, arrow, source: self.expression()? })
    }

    fn fun(&mut self) -> Result<Shape> {
        self.require("fun")?;
        if matches!(self.mark_at(1), ":" | "/") {
            let mut parts = self.separated(":", Self::function_name_part)?;
            self.require("/")?;
            parts.push(self.function_name_part()?);
            return Ok(Shape::FunctionName(parts));
        }
        let (name, clauses) = self.function_clauses(|this| match this.mark() {
            "(" => Ok(None),
            _ => this.variable().map(Some),
        })?;
        self.require("end")?;
        Ok(match name {
            Some(name) => Shape::NamedFun(name, clauses),
            None => Shape::Fun(clauses),
        })
    }

    fn function_name_part(&mut self) -> Result<Expr> {
        match self.mark() {
            "" => self.primary(Grammar::Head),
            _ => Err(self.unexpected("a name or an arity")),
        }
    }

    /// The clauses of a function or a fun, which must agree in their `name` and their arity.
    pub(crate) fn function_clauses<Name: Copy + PartialEq>(
        &mut self,
        name: impl Fn(&mut Self) -> Result<Name>,
    ) -> Result<(Name, Vec<Clause>)> {
        let mut clauses: Vec<Clause> = Vec::new();
        let mut first = None;
        loop {
            let start = self.pos();
            let own_name = name(self)?;
            let patterns = self.enclosed(PARENTHESES, Self::head_pattern)?;
            if *first.get_or_insert((own_name, patterns.len())) != (own_name, patterns.len()) {
                return Err(ParseError::new(start, "this clause differs from the first in name or arity"));
            }
            clauses.push(self.clause_after(start, patterns)?);
            if !self.accept(";") {
                return Ok((own_name, clauses));
            }
        }
    }

    /// A construct from its keyword to its `end`.
    fn block(&mut self, keyword: &str) -> Result<Shape> {
        let inside: fn(&mut Self) -> Result<Shape> = match keyword {
            "begin" => |this| this.expressions().map(Shape::Block),
            "if" => |this| this.separated(";", Self::if_clause).map(Shape::If),
            "case" => Self::inside_case,
            "maybe" => Self::inside_maybe,
            "receive" => Self::inside_receive,
            "try" => Self::inside_try,
            _ => return Err(self.unexpected("an expression")),
        };
        self.advance();
        let shape = inside(self)?;
        self.require("end")?;
        Ok(shape)
    }

    fn inside_case(&mut self) -> Result<Shape> {
        let subject = self.expression()?;
        self.require("of")?;
        Ok(Shape::Case(subject, self.case_clauses()?))
    }

    fn inside_maybe(&mut self) -> Result<Shape> {
        let body = self.separated(",", |this| {
            let first = this.expression()?;
            Ok(match this.after("?=", Self::expression)? {
                Some(value) => this.node(first.pos, Shape::MaybeMatch(first, value)),
                None => first,
            })
        })?;
        Ok(Shape::Maybe(body, self.after("else", Self::case_clauses)?.unwrap_or_default()))
    }

    fn inside_receive(&mut self) -> Result<Shape> {
        let clauses = if self.mark() == "after" { Vec::new() } else { self.case_clauses()? };
        Ok(Shape::Receive(clauses, self.after("after", |this| Ok((this.expression()?, this.body()?)))?))
    }

    fn inside_try(&mut self) -> Result<Shape> {
        let body = self.expressions()?;
        let clauses = self.after("of", Self::case_clauses)?.unwrap_or_default();
        let handlers = self.after("catch", |this| this.separated(";", Self::handler))?.unwrap_or_default();
        let after = self.after("after", Self::expressions)?.unwrap_or_default();
        if handlers.is_empty() && after.is_empty() {
            return Err(self.unexpected("`catch` or `after`"));
        }
        Ok(Shape::Try { body, clauses, handlers, after })
    }

    /// A clause whose pattern is the tuple of class, reason and stack.
    fn handler(&mut self) -> Result<Clause> {
        let start = self.pos();
        let mut class = Expr::new(start, Shape::Atom(sym!("throw")));
        if self.mark_at(1) == ":" {
            class = self.primary(Grammar::Head)?;
            self.advance();
        }
        let reason = self.head_pattern()?;
        let stack: Symbol = self.after(":", Self::variable)?.unwrap_or(sym!("_"));
        let parts = vec![class, reason, Expr::new(start, Shape::Variable(stack))];
        self.clause_after(start, vec![Expr::new(start, Shape::Tuple(parts))])
    }

    fn case_clauses(&mut self) -> Result<Vec<Clause>> {
        self.separated(";", |this| {
            let start = this.pos();
            let pattern = this.expression()?;
            this.clause_after(start, vec![pattern])
        })
    }

    fn if_clause(&mut self) -> Result<Clause> {
        let start = self.pos();
        let (guards, body) = (self.guards()?, self.body()?);
        let patterns = vec![Expr::new(start, Shape::Variable(sym!("_")))];
        Ok(Clause { pos: self.close(start), patterns, guards, body })
    }

    fn clause_after(&mut self, start: Pos, patterns: Vec<Expr>) -> Result<Clause> {
        let guards = self.after("when", Self::guards)?.unwrap_or_default();
        let body = self.body()?;
        Ok(Clause { pos: self.close(start), patterns, guards, body })
    }

    fn guards(&mut self) -> Result<Vec<Vec<Expr>>> {
        self.separated(";", Self::expressions)
    }

    fn body(&mut self) -> Result<Vec<Expr>> {
        self.require("->")?;
        self.expressions()
    }
}
