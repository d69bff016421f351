//! Funs, and the expressions that choose among clauses.

use std::rc::Rc;

use smallvec::smallvec;

use super::bindings::bound_by_every_branch;
use super::block::Block;
use super::pattern::{Head, Repeats};
use super::{Bindings, Compiler};
use crate::dialect::erlang::format;
use crate::dialect::erlang::operations::{self, TUPLE, bad_match, no_case_clause, no_try_clause};
use crate::dialect::erlang::syntax::Result;
use crate::dialect::erlang::syntax::tree::{Clause, Expr, Shape};
use crate::dialect::erlang::values::errors::{bad_arity, tagged};
use crate::machine::{
    Clauses, Code, Env, Fault, Lambda, Miss, Names, Op, Otherwise, Procedure, Site, Slot, Storage, Test,
};
use crate::term::{Symbol, Term};

type Refusal = fn(&Clauses, &[Term], &[Miss]) -> Fault;

/// What a clause is for, beyond its text.
#[derive(Clone, Copy)]
struct Use<'a> {
    repeats: Repeats,
    /// The clauses of an `if` match no value.
    has_patterns: bool,
    /// The variables that each clause binds for the code after them all.
    exported: &'a [Term],
}

const CASE: Use<'static> = Use { repeats: Repeats::Compare, has_patterns: true, exported: &[] };

impl Compiler<'_> {
    pub(super) fn lambda(
        &self,
        site: Site,
        name: Option<Symbol>,
        clauses: &[Clause],
        env: &Env,
    ) -> Result<Rc<Lambda>> {
        let clauses =
            self.clauses(clauses, env, Use { repeats: Repeats::Shadow, ..CASE }, no_function_clause)?;
        Ok(Rc::new(Lambda { name, site, clauses }))
    }

    pub(super) fn fun(&self, site: &Site, clauses: &[Clause], env: &Env) -> Result<Code> {
        Ok(site.leaf(Op::Lambda(self.lambda(site.clone(), None, clauses, env)?)))
    }

    pub(super) fn named_fun(&self, site: &Site, name: Term, clauses: &[Clause], env: &Env) -> Result<Code> {
        let title = name.as_symbol();
        let names: Rc<Names> = Rc::new([(name, Storage::Recursive)].into_iter().collect());
        let lambda = self.lambda(site.clone(), title, clauses, &env.declare(&names))?;
        let (site, functions) = (site.quietly(), smallvec![Procedure::closure(&lambda, &Env::EMPTY)]);
        Ok(site.leaf(Op::Functions {
            names,
            functions,
            body: site.leaf(Op::Recursive(Slot { depth: 0, index: 0 })),
        }))
    }

    fn clauses(&self, clauses: &[Clause], env: &Env, usage: Use<'_>, refusal: Refusal) -> Result<Clauses> {
        let clause = |clause: &Clause| {
            let patterns = if usage.has_patterns { &clause.patterns[..] } else { &[] };
            let mut head = self.head(patterns, env, usage.repeats)?;
            head.guards = self.guards(&clause.guards, &head.env)?;
            let body = self.branch(&clause.body, &head.env, usage.exported)?;
            head.form =
                self.form(clause.pos, clause.pos, clause.body.last().map_or(clause.pos, |last| last.end));
            Ok(head.with(body))
        };
        Ok(Clauses {
            list: clauses.iter().map(clause).collect::<Result<_>>()?,
            otherwise: Otherwise::Raise(refusal),
        })
    }

    /// A body that gives its value, in a tuple with those of `exported` if there are any.
    fn branch(&self, body: &[Expr], env: &Env, exported: &[Term]) -> Result<Code> {
        if exported.is_empty() {
            return self.body(body, env);
        }
        let mut block = Block::new(env);
        let mut parts = vec![self.steps(body, &mut block, Bindings::Kept)?];
        parts.extend(exported.iter().filter_map(Term::as_symbol).map(|name| self.read(name, &block.env)));
        Ok(block.finish(self.added().node(Op::Builtin(&TUPLE), parts)))
    }

    /// Takes apart what `branch` gives, and names the variable that holds the value.
    fn unpacking(&self, exported: &[Term], env: &Env) -> (Head, Symbol) {
        let (mut patterns, value) = (self.patterns(env, Repeats::Shadow), self.temporary());
        let mut tests = vec![(Test::Tuple(exported.len() + 1), Term::NIL)];
        tests.extend([value.into()].iter().chain(exported).map(|name| patterns.bind(name.clone())));
        (patterns.into_head(Term::NIL, 1, tests), value)
    }

    /// `case`, `if` or `receive`.
    pub(super) fn branches(
        &self,
        site: &Site,
        expr: &Expr,
        block: &mut Block,
        bindings: Bindings,
    ) -> Result<Code> {
        let subject = match &*expr.shape {
            Shape::Case(subject, _) | Shape::Receive(_, Some((subject, _))) => {
                Some(self.value(subject, block, Bindings::Kept)?)
            }
            _ => None,
        };
        let env = &block.env;
        let mut exported = if bindings == Bindings::Kept { bound_by_every_branch(expr) } else { Vec::new() };
        exported.retain(|name| name.as_symbol().is_some_and(|name| env.find(name).is_none()));
        let usage = Use { exported: &exported, ..CASE };
        let code = match &*expr.shape {
            Shape::Receive(clauses, after) => {
                let after = after.as_ref().map(|(_, body)| self.branch(body, env, &exported)).transpose()?;
                operations::receive(
                    site,
                    self.clauses(clauses, env, usage, no_case_clause)?,
                    subject.zip(after),
                )
            }
            Shape::Case(_, clauses) => {
                site.node(Op::Match(self.clauses(clauses, env, usage, no_case_clause)?), subject)
            }
            Shape::If(clauses) => {
                let refusal: Refusal = |_, _, _| Fault::error(atom!("if_clause"));
                site.leaf(Op::Match(self.clauses(
                    clauses,
                    env,
                    Use { has_patterns: false, ..usage },
                    refusal,
                )?))
            }
            _ => return self.value(expr, block, bindings),
        };
        if exported.is_empty() {
            return Ok(code);
        }
        let (head, value) = self.unpacking(&exported, env);
        block.bind(&self.added(), head, code);
        Ok(self.read(value, &block.env))
    }

    pub(super) fn catch(&self, site: &Site, body: &Expr, env: &Env) -> Result<Code> {
        Ok(operations::catch(site, self.alone(body, env)?))
    }

    /// `try`. The clauses for the value see what the body binds.
    pub(super) fn attempt(
        &self,
        site: &Site,
        body: &[Expr],
        [clauses, handlers]: [&[Clause]; 2],
        after: &[Expr],
        env: &Env,
    ) -> Result<Code> {
        let exported = if clauses.is_empty() { Vec::new() } else { self.new_variables(body, env) };
        let body = self.branch(body, env, &exported)?;
        let on_value = if exported.is_empty() {
            self.clauses(clauses, env, CASE, no_try_clause)?
        } else {
            let (mut head, value) = self.unpacking(&exported, env);
            let choice = Op::Match(self.clauses(clauses, &head.env, CASE, no_try_clause)?);
            let choice = site.node(choice, [self.read(value, &head.env)]);
            head.form = site.form.clone();
            Clauses { list: vec![head.with(choice)], otherwise: Otherwise::Raise(bad_match) }
        };
        let on_exception = self.clauses(handlers, env, CASE, no_try_clause)?;
        let after = (!after.is_empty()).then(|| self.body(after, env)).transpose()?;
        Ok(operations::attempt(site, body, [on_value, on_exception], after))
    }

    /// With an `else`, a value that does not match leaves the body in a tuple that no program can make.
    pub(super) fn maybe(&self, site: &Site, steps: &[Expr], clauses: &[Clause], env: &Env) -> Result<Code> {
        let (mut block, mut result, mark) = (Block::new(env), None, atom!(" else"));
        for (index, step) in steps.iter().enumerate() {
            let Shape::MaybeMatch(pattern, value) = &*step.shape else {
                match index + 1 == steps.len() {
                    true => result = Some(self.value(step, &mut block, Bindings::Dropped)?),
                    false => self.effect(step, &mut block)?,
                }
                continue;
            };
            let value = self.value(value, &mut block, Bindings::Kept)?;
            let whole = self.set_aside(value, &mut block);
            let (value, site) = (self.read(whole, &block.env), self.site(step));
            let marked =
                site.quietly().node(Op::Builtin(&TUPLE), [site.constant(mark.clone()), value.clone()]);
            let otherwise = Otherwise::Eval(if clauses.is_empty() { value.clone() } else { marked });
            let head = self.head(std::slice::from_ref(pattern), &block.env, Repeats::Compare)?;
            block.enter(head, otherwise, move |clauses| site.node(Op::Match(clauses), [value]));
            result = Some(self.read(whole, &block.env));
        }
        let body = block.finish(result.unwrap_or_else(|| site.constant(Term::NIL)));
        if clauses.is_empty() {
            return Ok(body);
        }
        let (mut patterns, unmatched) = (self.patterns(env, Repeats::Shadow), self.temporary());
        let tests = vec![
            (Test::Tuple(2), Term::NIL),
            (Test::Equals(mark), Term::NIL),
            patterns.bind(unmatched.into()),
        ];
        let (left, (ended, value)) = (patterns.into_head(Term::NIL, 1, tests), self.anything(env));
        let refusal: Refusal = |_, values, _| tagged("else_clause", values.first().unwrap_or(&Term::NIL));
        let choice = site.node(
            Op::Match(self.clauses(clauses, &left.env, CASE, refusal)?),
            [self.read(unmatched, &left.env)],
        );
        let value = self.read(value, &ended.env);
        let list = vec![left.with(choice), ended.with(value)];
        Ok(site.quietly().node(Op::Match(Clauses { list, otherwise: Otherwise::Raise(bad_match) }), [body]))
    }
}

fn no_function_clause(clauses: &Clauses, args: &[Term], _: &[Miss]) -> Fault {
    if let Some(clause) = clauses.list.first().filter(|clause| !clause.arity.accepts(args.len())) {
        return bad_arity(atom!("fun"), args, clause.arity);
    }
    let shown = |arg| format::erlang(&Term::string("~0tP"), &list![arg, 12_i64]).unwrap_or_default();
    let args: Vec<String> = args.iter().map(shown).collect();
    Fault::error(atom!("function_clause"))
        .saying(format!("function_clause: no clause matches the arguments ({})", args.join(", ")))
}
