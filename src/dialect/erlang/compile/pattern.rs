//! The heads of clauses: patterns and guards.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::data::{constant_of, spec_of};
use super::{Compiler, placed};
use crate::dialect::erlang::operations::{BinaryPattern, MapPattern, SegmentPattern};
use crate::dialect::erlang::syntax::tree::{Expr, Segment, Shape};
use crate::dialect::erlang::syntax::{ParseError, Result};
use crate::machine::{
    Action, Args, Arity, Clause, Code, Env, Flow, Machine, Matcher, Names, Outcome, Pattern, Storage, Test,
};
use crate::term::{Symbol, Term};

/// Each test with the pattern as it is shown.
pub(super) type Tests = Vec<(Test, Term)>;

/// What a variable in a pattern does if it is bound already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repeats {
    Compare,
    /// In the head of a fun or a generator.
    Shadow,
}

/// A clause but for its body.
pub(super) struct Head {
    pub(super) form: Term,
    pub(super) guards: Vec<Code>,
    /// The variables of the body.
    pub(super) env: Env,
    arity: usize,
    tests: Tests,
    names: Rc<Names>,
}

impl Head {
    pub(super) fn new(form: Term, arity: usize, tests: Tests, names: Rc<Names>, around: &Env) -> Head {
        Head { form, guards: Vec::new(), env: around.declare(&names), arity, tests, names }
    }

    pub(super) fn with(self, body: Code) -> Clause {
        let Head { form, guards, arity, tests, names, .. } = self;
        let is_plain = tests.iter().all(|(test, _)| matches!(test, Test::Bind));
        let pattern = (!is_plain).then_some(Pattern { tests });
        Clause { form, arity: Arity::exactly(arity), pattern, names, guards, body }
    }
}

pub(super) struct Patterns<'a> {
    compiler: &'a Compiler<'a>,
    env: &'a Env,
    repeats: Repeats,
    names: Names,
    slots: FxHashMap<Symbol, usize>,
}

impl<'a> Compiler<'a> {
    pub(super) fn patterns(&'a self, env: &'a Env, repeats: Repeats) -> Patterns<'a> {
        Patterns { compiler: self, env, repeats, names: Names::default(), slots: FxHashMap::default() }
    }
}

impl Compiler<'_> {
    pub(super) fn head(&self, written: &[Expr], env: &Env, repeats: Repeats) -> Result<Head> {
        let (mut patterns, mut tests) = (self.patterns(env, repeats), Vec::new());
        written.iter().try_for_each(|pattern| patterns.add(pattern, &mut tests))?;
        let form = tests.first().map_or(Term::NIL, |(_, form)| form.clone());
        Ok(patterns.into_head(form, written.len(), tests))
    }

    /// The tests that must all hold, for alternatives that each are several tests.
    pub(super) fn guards(&self, alternatives: &[Vec<Expr>], env: &Env) -> Result<Vec<Code>> {
        let tests =
            |tests: &Vec<Expr>| tests.iter().map(|test| self.alone(test, env)).collect::<Result<Vec<Code>>>();
        let mut compiled = alternatives.iter().map(tests).collect::<Result<Vec<_>>>()?;
        let (Some(first), Some(last), 2..) =
            (alternatives.iter().flatten().next(), alternatives.iter().flatten().last(), compiled.len())
        else {
            return Ok(compiled.pop().unwrap_or_default());
        };
        Ok(vec![self.unit.site(&self.form(first.pos, first.pos, last.end)).action(AnyOf(compiled), [])])
    }
}

impl Patterns<'_> {
    pub(super) fn into_head(self, form: Term, arity: usize, tests: Tests) -> Head {
        Head::new(form, arity, tests, Rc::new(self.names), self.env)
    }

    /// The test that binds a variable. The compiler's own start with a space.
    pub(super) fn bind(&mut self, name: Term) -> (Test, Term) {
        self.slots.extend(name.as_symbol().map(|symbol| (symbol, self.names.slots().len())));
        let is_hidden = name.as_name().is_some_and(|name| name.starts_with(' '));
        self.names.push(name.clone(), if is_hidden { Storage::Hidden } else { Storage::Value });
        (Test::Bind, name)
    }

    pub(super) fn add(&mut self, pattern: &Expr, tests: &mut Tests) -> Result<()> {
        let site = self.compiler.site(pattern);
        let mut test = |test| tests.push((test, site.form.clone()));
        let parts: Vec<&Expr> = match &*pattern.shape {
            Shape::Variable(name) => {
                match (
                    self.slots.get(name),
                    self.env.resolve(*name).filter(|_| self.repeats == Repeats::Compare),
                ) {
                    _ if *name == sym!("_") => test(Test::Any),
                    (Some(slot), _) => test(Test::Same(*slot)),
                    (None, Some(bound)) => test(Test::Custom(Box::new(SameAs(site.leaf(bound))))),
                    (None, None) => test(self.bind(placed(*name, pattern.pos)).0),
                }
                Vec::new()
            }
            Shape::List(items, None) if !items.is_empty() => {
                test(Test::List(items.len()));
                items.iter().collect()
            }
            Shape::List(items, Some(tail)) => {
                self.add_front(items, &site.form, tests)?;
                vec![tail]
            }
            Shape::Tuple(items) => {
                test(Test::Tuple(items.len()));
                items.iter().collect()
            }
            Shape::Match(left, right) => {
                test(Test::Both);
                vec![left, right]
            }
            Shape::Record(name, fields) => {
                let fields = self.compiler.by_position(pattern.pos, *name, fields)?;
                test(Test::Tuple(fields.len() + 1));
                test(Test::Equals((*name).into()));
                for field in fields {
                    match field {
                        Some(field) => self.add(field, tests)?,
                        None => tests.push((Test::Any, site.form.clone())),
                    }
                }
                Vec::new()
            }
            Shape::Map(associations) if associations.iter().all(|it| it.exact) => {
                let entries = associations
                    .iter()
                    .map(|it| Ok((self.compiler.alone(&it.key, self.env)?, self.whole(&it.value)?)));
                test(Test::Custom(Box::new(MapPattern(entries.collect::<Result<_>>()?))));
                Vec::new()
            }
            Shape::Binary(segments) => {
                test(Test::Custom(Box::new(BinaryPattern(self.segments(segments, true)?))));
                Vec::new()
            }
            Shape::Infix(first, chain) if chain.iter().all(|(operator, _)| *operator == "++") => {
                let mut parts: Vec<&Expr> =
                    [first].into_iter().chain(chain.iter().map(|(_, it)| it)).collect();
                let rest = parts.split_off(chain.len());
                parts.into_iter().try_for_each(|prefix| self.add_prefix(prefix, &site.form, tests))?;
                rest
            }
            _ => {
                test(Test::Equals(self.constant(pattern)?));
                Vec::new()
            }
        };
        parts.into_iter().try_for_each(|part| self.add(part, tests))
    }

    fn whole(&mut self, pattern: &Expr) -> Result<Pattern> {
        let mut tests = Vec::new();
        self.add(pattern, &mut tests).map(|()| Pattern { tests })
    }

    fn constant(&self, pattern: &Expr) -> Result<Term> {
        let is_operation = matches!(*pattern.shape, Shape::Call(..) | Shape::Accessed(..) | Shape::Map(_));
        let code = self.compiler.alone(pattern, &Env::EMPTY).ok().filter(|_| !is_operation);
        code.and_then(|code| constant_of(&code, 0))
            .ok_or_else(|| ParseError::new(pattern.pos, "this is not a pattern"))
    }

    fn add_front(&mut self, items: &[Expr], form: &Term, tests: &mut Tests) -> Result<()> {
        items.iter().try_for_each(|item| {
            tests.push((Test::Pair, form.clone()));
            self.add(item, tests)
        })
    }

    /// What stands before a `++`.
    fn add_prefix(&mut self, prefix: &Expr, form: &Term, tests: &mut Tests) -> Result<()> {
        if let Shape::List(items, None) = &*prefix.shape {
            return self.add_front(items, form, tests);
        }
        let items = self
            .constant(prefix)?
            .to_vec()
            .ok_or_else(|| ParseError::new(prefix.pos, "this must be a list"))?;
        tests.extend(
            items
                .into_iter()
                .flat_map(|item| [Test::Pair, Test::Equals(item)])
                .map(|test| (test, form.clone())),
        );
        Ok(())
    }

    /// Unless `compares`, they take the same bits whatever their values.
    pub(super) fn segments(&mut self, segments: &[Segment], compares: bool) -> Result<Vec<SegmentPattern>> {
        let mut compiled = Vec::new();
        for segment in segments {
            let spec = spec_of(segment)?;
            let so_far = segment.size.as_ref().map(|size| match *size.shape {
                Shape::Number(_) => (size, Rc::default()),
                _ => (size, Rc::new(self.names.clone())),
            });
            let size = so_far
                .map(|(size, names)| Ok((self.compiler.alone(size, &self.env.declare(&names))?, names)));
            let size = size.transpose()?;
            let one = |test| Pattern { tests: vec![(if compares { test } else { Test::Any }, Term::NIL)] };
            let patterns = match &*segment.value.shape {
                Shape::String(text) => {
                    Term::string(text).items().map(|code| one(Test::Equals(code.clone()))).collect()
                }
                Shape::Variable(name) if compares || !self.slots.contains_key(name) => {
                    vec![self.whole(&segment.value)?]
                }
                Shape::Variable(_) => vec![one(Test::Any)],
                _ => vec![one(Test::Equals(self.constant(&segment.value)?))],
            };
            compiled.extend(patterns.into_iter().map(|pattern| SegmentPattern {
                pattern,
                size: size.clone(),
                spec,
            }));
        }
        Ok(compiled)
    }
}

/// A variable that was bound before the pattern.
struct SameAs(Code);

impl Matcher for SameAs {
    fn matches(&self, machine: &Machine, value: &Term, env: &Env, _: &mut Args) -> bool {
        machine.evaluate_harmless(&self.0, env).is_ok_and(|bound| bound == *value)
    }
}

/// A guard with `;`. An alternative that raises is false, and the next is still tried.
struct AnyOf(Vec<Vec<Code>>);

impl Action for AnyOf {
    fn run(&self, machine: &mut Machine, _: &Code, env: &Env, _: Args) -> Outcome<Flow> {
        Ok(Flow::Return(self.peek(machine, env).unwrap_or_default()))
    }

    fn peek(&self, machine: &Machine, env: &Env) -> Option<Term> {
        let holds =
            |test: &Code| machine.evaluate_harmless(test, env).is_ok_and(|it| it == Term::truth(true));
        Some(Term::truth(self.0.iter().any(|tests| tests.iter().all(holds))))
    }
}
