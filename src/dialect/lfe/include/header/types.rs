//! Erlang's types and specs, parsed straight into LFE's notation for them.

use super::code::{form, untranslatable};
use super::{Result, placed};
use crate::dialect::erlang::syntax::cursor::{BRACES, Cursor, PARENTHESES};
use crate::dialect::erlang::syntax::expression::{ADDITION, is_prefix, precedence};
use crate::dialect::erlang::syntax::token::Kind;
use crate::dialect::lfe::forms::quoted;
use crate::term::{Map, Term};

impl Cursor<'_> {
    pub(super) fn top_type(&mut self) -> Result<Term> {
        self.nested(|this| {
            let start = this.pos();
            let mut members = this.separated("|", Self::union_member)?;
            if let Some(last) = members.pop_if(|last| last.head_name() == "UNION") {
                members.extend(last.items().skip(1).cloned());
            }
            let whole = <[Term; 1]>::try_from(members).map_or_else(|all| form("UNION", all), |[only]| only);
            Ok(placed(whole, this.close(start)))
        })
    }

    fn union_member(&mut self) -> Result<Term> {
        if self.mark_at(1) == "::" {
            self.variable()?;
            self.advance();
            return self.top_type();
        }
        let low = self.arithmetic_type()?;
        Ok(match self.after("..", Self::arithmetic_type)? {
            Some(high) => form("range", [low, high]),
            None => low,
        })
    }

    fn arithmetic_type(&mut self) -> Result<Term> {
        loop {
            while is_prefix(self.mark()) {
                self.skip_untranslatable("an operator in a type");
            }
            let operand = self.primary_type()?;
            if precedence(self.mark()).is_none_or(|(level, _)| level < ADDITION) {
                return Ok(operand);
            }
            self.skip_untranslatable("an operator in a type");
        }
    }

    /// Passes a token that is good Erlang, but that costs the whole form its translation.
    fn skip_untranslatable(&mut self, what: &str) {
        let refusal = untranslatable(self.pos(), what);
        self.refusal.get_or_insert(refusal);
        self.advance();
    }

    fn primary_type(&mut self) -> Result<Term> {
        match self.peek() {
            Some(Kind::Variable(_)) => self.variable().map(Term::from),
            Some(Kind::Atom(_)) => self.named_type(),
            Some(Kind::Number(_)) => self.integer(),
            Some(Kind::Character(_)) => {
                self.skip_untranslatable("a character in a type");
                Ok(Term::NIL)
            }
            Some(Kind::Mark("(")) => {
                self.advance();
                let inner = self.top_type()?;
                self.require(")").map(|()| inner)
            }
            Some(Kind::Mark("{")) => self.enclosed(BRACES, Self::top_type).map(Term::tuple),
            Some(Kind::Mark("[")) => self.list_type(),
            Some(Kind::Mark("#")) => self.map_or_record_type(),
            Some(Kind::Mark("<<")) => self.nested(Self::binary_type),
            Some(Kind::Mark("fun")) => self.fun_type(),
            _ => Err(self.unexpected("a type")),
        }
    }

    fn named_type(&mut self) -> Result<Term> {
        let first = self.atom()?;
        let name = match self.after(":", Self::atom)? {
            Some(name) => format!("{first}:{name}"),
            None if self.mark() == "(" => first.to_string(),
            None => return Ok(quoted(first)),
        };
        Ok(form(&name, self.enclosed(PARENTHESES, Self::top_type)?))
    }

    fn list_type(&mut self) -> Result<Term> {
        self.require("[")?;
        if self.accept("]") {
            return Ok(form("nil", []));
        }
        let item = self.top_type()?;
        let more = self.after(",", |this| this.require("..."))?;
        self.require("]")?;
        Ok(form(if more.is_some() { "nonempty_list" } else { "list" }, [item]))
    }

    fn map_or_record_type(&mut self) -> Result<Term> {
        self.require("#")?;
        if self.mark() == "{" {
            let pairs = self.enclosed(BRACES, |this| {
                let key = this.top_type()?;
                if !this.accept(":=") {
                    this.require("=>")?;
                }
                Ok((key, this.top_type()?))
            })?;
            return Ok(pairs.into_iter().collect::<Map>().into());
        }
        let name = self.atom()?;
        let fields = self.enclosed(BRACES, |this| this.annotated(Self::atom))?;
        Ok(Term::list_onto([atom!("record"), name.into()], Term::list(fields)))
    }

    /// `name :: type` as `(name type)`.
    fn annotated<Name: Into<Term>>(&mut self, name: fn(&mut Self) -> Result<Name>) -> Result<Term> {
        let name = name(self)?.into();
        self.require("::")?;
        Ok(list![name, self.top_type()?])
    }

    /// `<<_:Size, _:_*Unit>>`, where either part may be missing.
    fn binary_type(&mut self) -> Result<Term> {
        let (mut size, mut unit) = (Term::int(0), Term::int(0));
        self.enclosed(["<<", ">>"], |this| {
            this.variable()?;
            this.require(":")?;
            let is_unit = matches!(this.peek(), Some(Kind::Variable(_))) && this.mark_at(1) == "*";
            if is_unit {
                this.advance();
                this.advance();
            }
            *(if is_unit { &mut unit } else { &mut size }) = this.arithmetic_type()?;
            Ok(())
        })?;
        Ok(form("bitstring", [size, unit]))
    }

    fn fun_type(&mut self) -> Result<Term> {
        self.require("fun")?;
        self.require("(")?;
        let whole = if self.mark() == ")" { form("fun", []) } else { form("lambda", self.signature()?) };
        self.require(")").map(|()| whole)
    }

    /// The arguments and the result.
    fn signature(&mut self) -> Result<[Term; 2]> {
        let arguments = if self.mark_at(1) == "..." {
            ["(", "...", ")"].into_iter().try_for_each(|mark| self.require(mark))?;
            atom!("any")
        } else {
            Term::list(self.enclosed(PARENTHESES, Self::top_type)?)
        };
        self.require("->")?;
        Ok([arguments, self.top_type()?])
    }

    /// The alternatives of a spec, each as `(arguments result constraints)`.
    pub(super) fn signatures(&mut self) -> Result<Vec<Term>> {
        self.separated(";", |this| {
            let [arguments, result] = this.signature()?;
            let constraints = this.after("when", |this| this.separated(",", Self::constraint))?;
            Ok(list![arguments, result, Term::list(constraints.unwrap_or_default())])
        })
    }

    fn constraint(&mut self) -> Result<Term> {
        if matches!(self.peek(), Some(Kind::Atom(name)) if name.name() == "is_subtype") {
            self.advance();
            return self.enclosed(PARENTHESES, Self::top_type).map(Term::list);
        }
        self.annotated(Self::variable)
    }
}
