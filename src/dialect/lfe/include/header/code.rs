//! Erlang expressions as LFE code. What LFE 2.2.0 cannot translate is refused here too.

use rustc_hash::FxHashSet;

use super::{ParseError, Result, placed};
use crate::dialect::erlang::syntax::expression::groups_from_the_right;
use crate::dialect::erlang::syntax::tree::{
    Access, Association, Clause, Expr, Field, Generator, Qualifier, Segment, Shape,
};
use crate::dialect::lfe::forms::quoted;
use crate::term::{Pos, Symbol, Term};

/// The state of translating one function, macro body or default value.
#[derive(Default)]
pub(super) struct Translator {
    /// An Erlang pattern compares these variables, where an LFE pattern would bind them anew.
    pub(super) bound: FxHashSet<Symbol>,
    variables_made: usize,
}

/// The form that starts with the symbol `head`.
pub(super) fn form(head: &str, operands: impl IntoIterator<Item = Term>) -> Term {
    Term::cons(Term::symbol(head), Term::list(operands))
}

pub(super) fn untranslatable(pos: Pos, what: &str) -> ParseError {
    ParseError::new(pos, format!("LFE has no translation for {what}"))
}

/// `(list ...)` where the tail allows it, and `cons` forms otherwise.
pub(super) fn list_form(items: Vec<Term>, tail: Option<Term>) -> Term {
    items.into_iter().rev().fold(tail.unwrap_or_default(), |rest, item| {
        match rest.operands_of("list").or(rest.is_nil().then_some(&rest)) {
            Some(others) => Term::list_onto([atom!("list"), item], others.clone()),
            None => form("cons", [item, rest]),
        }
    })
}

pub(super) fn segment_form(segment: &Segment, value: Term, size: Option<Term>) -> Term {
    let value = match &*segment.value.shape {
        Shape::String(text) => Term::string(text),
        _ => value,
    };
    let size = size.map(|size| form("size", [size]));
    Term::cons(value, Term::list(segment.specifiers.iter().cloned().chain(size)))
}

/// A pattern, a `when` if there are tests, and the rest.
fn guarded(pattern: Term, tests: Vec<Term>, rest: impl IntoIterator<Item = Term>) -> Term {
    let guard = (!tests.is_empty()).then(|| form("when", tests));
    Term::cons(pattern, Term::list(guard.into_iter().chain(rest)))
}

/// A body in the making: each `let` holds all that follows it.
#[derive(Default)]
struct Body {
    open_lets: Vec<(Vec<Term>, Term, Pos)>,
    forms: Vec<Term>,
}

impl Body {
    fn bind(&mut self, binding: Term, pos: Pos) {
        self.open_lets.push((std::mem::take(&mut self.forms), binding, pos));
    }

    fn finish(self) -> Vec<Term> {
        self.open_lets.into_iter().rev().fold(self.forms, |inner, (mut before, binding, pos)| {
            before.push(placed(Term::list_onto([atom!("let"), list![binding]], Term::list(inner)), pos));
            before
        })
    }
}

impl Translator {
    pub(super) fn expression(&mut self, expr: &Expr) -> Result<Term> {
        let code = match &*expr.shape {
            Shape::Variable(name) => Ok(Term::from(*name)),
            Shape::Atom(name) => Ok(quoted(*name)),
            Shape::Number(number) => Ok(number.clone()),
            Shape::String(text) => Ok(quoted(Term::string(text))),
            Shape::List(items, tail) => self.list(items, tail.as_ref()),
            Shape::Tuple(items) => self.applied("tuple", items),
            Shape::Binary(segments) => self.binary(segments),
            Shape::Map(associations) => self.map(associations),
            Shape::Record(name, fields) => self.fields(*name, fields).map(|fields| form("record", fields)),
            Shape::RecordIndex(name, field) => Ok(list![sym!("record-index"), *name, *field]),
            Shape::Accessed(subject, chain) => self.accessed(subject, chain),
            Shape::Prefix(operator, operand) => self.applied(operator, [operand]),
            Shape::Infix(first, chain) => self.infix(first, chain),
            Shape::Match(pattern, value) => self.lone_match(pattern, value),
            Shape::Call(callee, arguments) => self.call(callee, arguments),
            Shape::FunctionName(parts) => function_name(parts),
            Shape::Fun(clauses) => self.function_clauses(clauses).map(|all| form("match-lambda", all)),
            Shape::Block(body) => self.block(body),
            Shape::If(clauses) => self.case(None, clauses),
            Shape::Case(subject, clauses) => self.case(Some(subject), clauses),
            Shape::Maybe(body, clauses) => self.maybe(body, clauses),
            Shape::Receive(clauses, _) if clauses.is_empty() => {
                Err(untranslatable(expr.pos, "a `receive` without clauses"))
            }
            Shape::Receive(clauses, timeout) => self.receive(clauses, timeout.as_ref()),
            Shape::Try { body, clauses, handlers, after } => self.try_form(body, clauses, handlers, after),
            Shape::ListComprehension(template, rest) => self.comprehension("list-comp", template, rest),
            Shape::BinaryComprehension(template, rest) => self.comprehension("binary-comp", template, rest),
            Shape::Character(_) => Err(untranslatable(expr.pos, "a character literal")),
            Shape::MapComprehension(..) => Err(untranslatable(expr.pos, "a map comprehension")),
            Shape::NamedFun(..) => Err(untranslatable(expr.pos, "a named fun")),
            Shape::Remote(..) => Err(untranslatable(expr.pos, "`module:name` without arguments")),
            Shape::MaybeMatch(..) => Err(untranslatable(expr.pos, "`?=` outside `maybe`")),
        };
        Ok(placed(code?, expr.pos))
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Result<Vec<Term>> {
        exprs.into_iter().map(|expr| self.expression(expr)).collect()
    }

    fn applied<'e>(&mut self, head: &str, operands: impl IntoIterator<Item = &'e Expr>) -> Result<Term> {
        Ok(form(head, self.all(operands)?))
    }

    pub(super) fn new_variable(&mut self) -> Symbol {
        self.variables_made += 1;
        Symbol::new(&format!("-var-{}-", self.variables_made - 1))
    }

    /// Translates something whose bindings end with it.
    fn scoped<T>(&mut self, translate: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.bound.clone();
        let translated = translate(self);
        self.bound = outer;
        translated
    }

    fn list(&mut self, items: &[Expr], tail: Option<&Expr>) -> Result<Term> {
        Ok(list_form(self.all(items)?, self.all(tail)?.pop()))
    }

    fn binary(&mut self, segments: &[Segment]) -> Result<Term> {
        let mut forms = Vec::new();
        for segment in segments {
            let (value, size) = (self.expression(&segment.value)?, self.all(&segment.size)?.pop());
            let is_byte = value.is_integer() && size.is_none() && segment.specifiers.is_empty();
            forms.push(if is_byte { value } else { segment_form(segment, value, size) });
        }
        Ok(form("binary", forms))
    }

    fn map(&mut self, associations: &[Association]) -> Result<Term> {
        self.applied("map", associations.iter().flat_map(|it| [&it.key, &it.value]))
    }

    /// The record's name, then fields and values in turn.
    fn fields(&mut self, record: Symbol, fields: &[Field]) -> Result<Vec<Term>> {
        let mut forms = vec![record.into()];
        for (name, value) in fields {
            forms.extend([Term::from(*name), self.expression(value)?]);
        }
        Ok(forms)
    }

    fn accessed(&mut self, subject: &Expr, chain: &[Access]) -> Result<Term> {
        let mut code = self.expression(subject)?;
        let around = |head, inner, rest: Vec<Term>| form(head, std::iter::once(inner).chain(rest));
        for access in chain {
            match access {
                Access::RecordField(name, field) => code = list![sym!("record-field"), code, *name, *field],
                Access::RecordUpdate(name, fields) => {
                    code = around("record-update", code, self.fields(*name, fields)?);
                }
                Access::MapUpdate(associations) => {
                    for run in associations.chunk_by(|one, next| one.exact == next.exact) {
                        let head = if run.iter().all(|it| it.exact) { "map-update" } else { "map-set" };
                        code = around(head, code, self.all(run.iter().flat_map(|it| [&it.key, &it.value]))?);
                    }
                }
            }
        }
        Ok(code)
    }

    fn infix(&mut self, first: &Expr, chain: &[(&str, Expr)]) -> Result<Term> {
        if chain.iter().all(|(operator, _)| groups_from_the_right(operator)) {
            let operands = || std::iter::once(first).chain(chain.iter().map(|(_, operand)| operand));
            let mut lefts =
                operands().map(|it| Ok((self.expression(it)?, it.pos))).collect::<Result<Vec<_>>>()?;
            let last = lefts.pop().map_or(Term::NIL, |(code, _)| code);
            return Ok(lefts
                .into_iter()
                .zip(chain)
                .rev()
                .fold(last, |right, ((left, pos), (operator, _))| {
                    placed(form(operator, [left, right]), pos)
                }));
        }
        let first = self.expression(first)?;
        chain
            .iter()
            .try_fold(first, |left, (operator, right)| Ok(form(operator, [left, self.expression(right)?])))
    }

    fn call(&mut self, callee: &Expr, arguments: &[Expr]) -> Result<Term> {
        if let (Some("is_record"), [subject, name]) =
            (callee.as_atom().map(Symbol::name).as_deref(), arguments)
            && let Some(name) = name.as_atom()
        {
            return Ok(list![sym!("is-record"), self.expression(subject)?, name]);
        }
        match &*callee.shape {
            Shape::Atom(name) => self.applied(&name.name(), arguments),
            Shape::Remote(module, function) => {
                self.applied("call", [module, function].into_iter().chain(arguments))
            }
            _ => self.applied("funcall", std::iter::once(callee).chain(arguments)),
        }
    }

    /// A match whose value is used, which an alias of the whole pattern carries.
    fn lone_match(&mut self, pattern: &Expr, value: &Expr) -> Result<Term> {
        let alias = self.new_variable();
        let mut tests = Vec::new();
        let pattern = list![sym!("="), alias, self.pattern(pattern, &mut tests)?];
        Ok(list![sym!("let"), list![guarded(pattern, tests, [self.expression(value)?])], alias])
    }

    fn body(&mut self, exprs: &[Expr]) -> Result<Vec<Term>> {
        let mut body = Body::default();
        for (index, expr) in exprs.iter().enumerate() {
            match &*expr.shape {
                Shape::Match(pattern, value) if index + 1 < exprs.len() => {
                    let mut tests = Vec::new();
                    let pattern = self.pattern(pattern, &mut tests)?;
                    body.bind(guarded(pattern, tests, [self.expression(value)?]), expr.pos);
                }
                _ => body.forms.push(self.expression(expr)?),
            }
        }
        Ok(body.finish())
    }

    fn block(&mut self, body: &[Expr]) -> Result<Term> {
        Ok(match <[Term; 1]>::try_from(self.body(body)?) {
            Ok([only]) => only,
            Err(several) => form("progn", several),
        })
    }

    fn maybe(&mut self, exprs: &[Expr], clauses: &[Clause]) -> Result<Term> {
        let mut body = Body::default();
        for expr in exprs {
            let (Shape::Match(pattern, value) | Shape::MaybeMatch(pattern, value)) = &*expr.shape else {
                body.forms.push(self.expression(expr)?);
                continue;
            };
            let mut tests = Vec::new();
            let (value, pattern) = (self.expression(value)?, self.pattern(pattern, &mut tests)?);
            match *expr.shape {
                _ if !tests.is_empty() => return Err(untranslatable(expr.pos, "a bound variable here")),
                Shape::Match(..) => body.bind(list![pattern, value], expr.pos),
                _ => body.forms.push(form("?=", [pattern, value])),
            }
        }
        let otherwise = (!clauses.is_empty()).then(|| atom!("else"));
        Ok(form("maybe", body.finish().into_iter().chain(otherwise).chain(self.branches(clauses)?)))
    }

    fn case(&mut self, subject: Option<&Expr>, clauses: &[Clause]) -> Result<Term> {
        let subject = self.all(subject)?.pop().unwrap_or_default();
        Ok(form("case", std::iter::once(subject).chain(self.branches(clauses)?)))
    }

    fn receive(&mut self, clauses: &[Clause], timeout: Option<&(Expr, Vec<Expr>)>) -> Result<Term> {
        let mut forms = self.branches(clauses)?;
        if let Some((time, body)) = timeout {
            forms.push(form("after", std::iter::once(self.expression(time)?).chain(self.body(body)?)));
        }
        Ok(form("receive", forms))
    }

    fn try_form(
        &mut self,
        body: &[Expr],
        clauses: &[Clause],
        handlers: &[Clause],
        after: &[Expr],
    ) -> Result<Term> {
        let sections = [
            ("progn", self.scoped(|this| this.body(body))?),
            ("case", self.scoped(|this| this.branches(clauses))?),
            ("catch", self.scoped(|this| this.branches(handlers))?),
            ("after", self.scoped(|this| this.body(after))?),
        ];
        let present = sections.into_iter().filter(|(_, forms)| !forms.is_empty());
        Ok(form("try", present.map(|(head, forms)| form(head, forms))))
    }

    /// The clauses of a `case` and its kin. What every one of them binds stays bound.
    fn branches(&mut self, clauses: &[Clause]) -> Result<Vec<Term>> {
        let mut common: Option<FxHashSet<Symbol>> = None;
        let mut forms = Vec::new();
        for clause in clauses {
            forms.push(self.scoped(|this| {
                let mut tests = Vec::new();
                let pattern = this.patterns(&clause.patterns, &mut tests)?.pop().unwrap_or_default();
                let translated = this.clause(clause, pattern, tests)?;
                common.get_or_insert_with(|| this.bound.clone()).retain(|name| this.bound.contains(name));
                Ok(translated)
            })?);
        }
        self.bound.extend(common.into_iter().flatten());
        Ok(forms)
    }

    pub(super) fn function_clauses(&mut self, clauses: &[Clause]) -> Result<Vec<Term>> {
        let translate = |this: &mut Self, clause: &Clause| {
            let (patterns, tests) = this.shadowing_patterns(&clause.patterns)?;
            this.clause(clause, Term::list(patterns), tests)
        };
        clauses.iter().map(|clause| self.scoped(|this| translate(this, clause))).collect()
    }

    fn clause(&mut self, clause: &Clause, head: Term, mut tests: Vec<Term>) -> Result<Term> {
        match &clause.guards[..] {
            [] => {}
            [guard] => tests.extend(self.body(guard)?),
            _ => return Err(untranslatable(clause.pos, "a guard with `;`")),
        }
        Ok(placed(guarded(head, tests, self.body(&clause.body)?), clause.pos))
    }

    fn comprehension(&mut self, head: &str, template: &Expr, qualifiers: &[Qualifier]) -> Result<Term> {
        let mut forms = Vec::new();
        for qualifier in qualifiers {
            forms.push(match qualifier {
                Qualifier::Filter(test) => self.expression(test)?,
                Qualifier::Generators(generators) => {
                    let [Generator { pattern, value: None, arrow: arrow @ ("<-" | "<="), source }] =
                        &generators[..]
                    else {
                        return Err(untranslatable(template.pos, "a strict, zipped or map generator"));
                    };
                    let (mut patterns, tests) = self.shadowing_patterns(std::slice::from_ref(pattern))?;
                    let rest = guarded(patterns.pop().unwrap_or_default(), tests, [self.expression(source)?]);
                    Term::cons(Term::symbol(arrow), rest)
                }
            });
        }
        Ok(form(head, [Term::list(forms), self.expression(template)?]))
    }
}

fn function_name(parts: &[Expr]) -> Result<Term> {
    let literal = |part: &Expr| match &*part.shape {
        Shape::Atom(name) => Ok(Term::from(*name)),
        Shape::Number(arity) => Ok(arity.clone()),
        _ => Err(untranslatable(part.pos, "a variable in `fun module:name/arity`")),
    };
    Ok(form("function", parts.iter().map(literal).collect::<Result<Vec<_>>>()?))
}
