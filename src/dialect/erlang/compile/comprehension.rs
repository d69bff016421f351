//! Comprehensions of lists, bitstrings and maps.

use super::bindings::operands_of;
use super::block::Block;
use super::data::{spec_of, tuple};
use super::pattern::Repeats;
use super::{Bindings, Compiler};
use crate::dialect::erlang::operations::{
    self, BinaryPattern, JOIN_BITS, LIST, RESULT, SegmentPattern, bad_match, boolean,
};
use crate::dialect::erlang::stdlib::erlang::imports::is_guard_function;
use crate::dialect::erlang::syntax::Result;
use crate::dialect::erlang::syntax::tree::{Expr, Generator, Qualifier, Segment, Shape};
use crate::dialect::erlang::values::arguments::{OrRaise, fields, pairs};
use crate::dialect::erlang::values::errors::tagged;
use crate::machine::{Builtin, Code, Env, Op, Otherwise, Outcome, Pattern, Site, Test};
use crate::term::{Map, Term};

static ENTRIES: Builtin = Builtin::pure(":=", 1, "A map's entries as a list.", |args| {
    args[0].as_map().map(pairs).ok_or_else(|| tagged("bad_generator", &args[0]))
});

static TO_MAP: Builtin = Builtin::pure("mc", 1, "The map that a comprehension made.", |args| {
    let entry = |item| fields(item).map(|[key, value]| (key.clone(), value.clone())).or_badarg();
    args[0].items().map(entry).collect::<Outcome<Map>>().map(Term::from)
});

static ZIP: Builtin =
    Builtin::pure("&&", 2, "A tuple of the first items of lists, then of the second.", |args| {
        let (mut rests, mut rows) = (args.to_vec(), Vec::new());
        while rests.iter().all(Term::is_pair) {
            let (firsts, others): (Vec<Term>, _) =
                rests.iter().filter_map(Term::split).map(|(a, b)| (a.clone(), b.clone())).unzip();
            rows.push(Term::tuple(firsts));
            rests = others;
        }
        if rests.iter().all(Term::is_nil) {
            Ok(Term::list(rows))
        } else {
            Err(tagged("bad_generators", &Term::tuple(rests)))
        }
    })
    .or_more();

impl Compiler<'_> {
    pub(super) fn comprehension(&self, site: &Site, expr: &Expr, env: &Env) -> Result<Code> {
        let (finish, template, qualifiers) = match &*expr.shape {
            Shape::ListComprehension(item, qualifiers) => (&RESULT, std::slice::from_ref(item), qualifiers),
            Shape::BinaryComprehension(bits, qualifiers) => {
                (&JOIN_BITS, std::slice::from_ref(bits), qualifiers)
            }
            Shape::MapComprehension(entry, qualifiers) => (&TO_MAP, &entry[..], qualifiers),
            _ => return self.alone(expr, env),
        };
        let mut block = Block::new(env);
        for qualifier in qualifiers {
            match qualifier {
                Qualifier::Generators(generators) => self.generators(generators, &mut block)?,
                Qualifier::Filter(test) => self.filter(test, &mut block)?,
            }
        }
        let (quiet, mut item) = (site.quietly(), self.operands(template, &mut block)?);
        if item.len() > 1 {
            item = vec![tuple(&quiet, item)];
        }
        Ok(site.node(Op::Builtin(finish), [block.finish(quiet.node(Op::Builtin(&LIST), item))]))
    }

    /// A filter that could be a guard is one, and so fails quietly.
    fn filter(&self, test: &Expr, block: &mut Block) -> Result<()> {
        let site = self.site(test);
        let nothing = site.constant(Term::NIL);
        if self.is_guard(test) {
            let mut head = self.head(&[], &block.env, Repeats::Compare)?;
            (head.form, head.guards) = (site.form.clone(), vec![self.alone(test, &block.env)?]);
            block.enter(head, Otherwise::Eval(nothing), move |clauses| {
                site.quietly().leaf(Op::Match(clauses))
            });
        } else {
            let value = self.value(test, block, Bindings::Kept)?;
            block.wrap(move |then| {
                site.quietly()
                    .node(Op::If { test: |it| boolean(it, "bad_filter"), then, otherwise: nothing }, [value])
            });
        }
        Ok(())
    }

    fn is_guard(&self, test: &Expr) -> bool {
        let all = |parts: Vec<&Expr>| parts.into_iter().all(|part| self.is_guard(part));
        match &*test.shape {
            Shape::Variable(_)
            | Shape::Atom(_)
            | Shape::Number(_)
            | Shape::Character(_)
            | Shape::String(_) => true,
            Shape::RecordIndex(..)
            | Shape::List(..)
            | Shape::Tuple(_)
            | Shape::Map(_)
            | Shape::Binary(_)
            | Shape::Accessed(..) => all(operands_of(test)),
            Shape::Prefix(operator, operand) => *operator != "catch" && self.is_guard(operand),
            Shape::Infix(first, chain) => {
                self.is_guard(first)
                    && chain
                        .iter()
                        .all(|(it, operand)| !matches!(*it, "!" | "++" | "--") && self.is_guard(operand))
            }
            Shape::Call(callee, arguments) => {
                let name = match &*callee.shape {
                    Shape::Remote(module, name) => {
                        name.as_atom().filter(|_| module.as_atom() == Some(sym!("erlang")))
                    }
                    _ => callee.as_atom().filter(|name| !self.module.has_name(*name)),
                };
                name.is_some_and(|name| is_guard_function(&name.name(), arguments.len()))
                    && all(arguments.iter().collect())
            }
            _ => false,
        }
    }

    fn generators(&self, generators: &[Generator], block: &mut Block) -> Result<()> {
        let (first, last) = (&generators[0], &generators[generators.len() - 1]);
        let env = block.env.clone();
        let mut sources = generators.iter().map(|it| self.source(it, &env)).collect::<Result<Vec<Code>>>()?;
        let (mut patterns, mut tests) = (self.patterns(&env, Repeats::Shadow), Vec::new());
        tests.extend((generators.len() > 1).then_some((Test::Tuple(generators.len()), Term::NIL)));
        for Generator { pattern, value, .. } in generators {
            tests.extend(value.as_ref().map(|_| (Test::Tuple(2), Term::NIL)));
            [pattern].into_iter().chain(value).try_for_each(|it| patterns.add(it, &mut tests))?;
        }
        let site = self.unit.site(&self.form(first.pattern.pos, first.pattern.pos, last.source.end));
        let source = if sources.len() > 1 {
            site.quietly().node(Op::Builtin(&ZIP), sources)
        } else {
            sources.remove(0)
        };
        let otherwise = match generators.iter().all(|it| it.arrow.contains(':')) {
            true => Otherwise::Raise(bad_match),
            false => Otherwise::Eval(site.constant(Term::NIL)),
        };
        let head = patterns.into_head(site.form.clone(), 1, tests);
        block.enter(head, otherwise, move |clauses| operations::generator(&site, source, clauses));
        Ok(())
    }

    /// The list that a generator draws from.
    fn source(&self, generator: &Generator, env: &Env) -> Result<Code> {
        let source = self.alone(&generator.source, env)?;
        let site = source.site.clone();
        Ok(match &*generator.pattern.shape {
            _ if generator.value.is_some() => site.quietly().node(Op::Builtin(&ENTRIES), [source]),
            Shape::Binary(segments) if generator.arrow.ends_with('=') => {
                let mut patterns = self.patterns(env, Repeats::Shadow);
                let mut piece = patterns.segments(segments, false)?;
                let value = Expr::new(generator.pattern.pos, Shape::Variable(self.temporary()));
                let spec = spec_of(&Segment { value, size: None, specifiers: vec![atom!("bits")] })?;
                piece.push(SegmentPattern {
                    pattern: Pattern { tests: vec![(Test::Bind, Term::NIL)] },
                    size: None,
                    spec,
                });
                let test = Test::Custom(Box::new(BinaryPattern(piece)));
                operations::pieces(&site, source, Pattern { tests: vec![(test, Term::NIL)] })
            }
            _ => source,
        })
    }
}
