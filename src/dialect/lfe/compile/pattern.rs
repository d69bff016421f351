//! Patterns, compiled to the machine's flat tests.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::binary::segments;
use super::records::named_values;
use super::{Compiler, Form};
use crate::dialect::erlang::operations::{BinaryPattern, MapPattern, SegmentPattern};
use crate::dialect::lfe::forms::{Core, is_string, quoted};
use crate::dialect::lfe::notation::shown;
use crate::machine::{Fault, Names, Outcome, Pattern, Storage, Test};
use crate::term::{Symbol, Term};

/// How deep map and binary patterns may nest in one another; they are matched natively.
const NESTED_MATCHERS: u32 = 200;

struct Builder<'a> {
    compiler: &'a Compiler,
    form: &'a Form<'a>,
    names: Names,
    /// The slot of each variable that a repeat must equal.
    slots: FxHashMap<Symbol, usize>,
    fault: Option<Fault>,
}

impl Compiler {
    /// The tests for several values, or `None` if each pattern is a variable of its own. With a fault,
    /// the tests are those before the faulty part, which matters only to a value that passes them.
    pub(super) fn patterns(
        &self,
        form: &Form<'_>,
        patterns: &[&Term],
        are_independent: bool,
    ) -> Outcome<(Option<Pattern>, Names, Option<Fault>)> {
        let mut builder = Builder {
            compiler: self,
            form,
            names: Names::default(),
            slots: FxHashMap::default(),
            fault: None,
        };
        let mut all = Pattern::default();
        for pattern in patterns {
            if are_independent {
                builder.slots.clear();
            }
            all.tests.append(&mut builder.pattern(pattern, 0)?.tests);
        }
        let is_plain = all.tests.iter().all(|(test, _)| matches!(test, Test::Bind));
        Ok(((!is_plain).then_some(all), builder.names, builder.fault))
    }
}

fn illegal(pattern: &Term) -> Fault {
    Fault::fatal(format!("`{}` is not a pattern", shown(pattern))).at(pattern.origin().written_at())
}

impl Builder<'_> {
    fn pattern(&mut self, pattern: &Term, depth: u32) -> Outcome<Pattern> {
        if depth > NESTED_MATCHERS {
            return Err(Fault::limit(format!(
                "map and binary patterns are nested more than {NESTED_MATCHERS} deep"
            )));
        }
        let (mut tests, mut pending) = (Vec::new(), vec![pattern.clone()]);
        while let Some(pattern) = pending.pop() {
            let found =
                if self.fault.is_some() { Ok((Test::Any, Vec::new())) } else { self.test(&pattern, depth) };
            let (test, parts) = found.unwrap_or_else(|fault| {
                self.fault = Some(fault);
                (Test::Any, Vec::new())
            });
            pending.extend(parts.into_iter().rev());
            tests.push((test, pattern));
        }
        Ok(Pattern { tests })
    }

    /// The test for a pattern's outermost node, and the patterns for the values that it queues.
    fn test(&mut self, pattern: &Term, depth: u32) -> Outcome<(Test, Vec<Term>)> {
        let alone = |test| Ok((test, Vec::new()));
        if let Some(name) = pattern.as_symbol() {
            return alone(self.variable(pattern, name));
        }
        if !pattern.is_pair() || is_string(pattern) {
            return alone(Test::Equals(pattern.clone()));
        }
        let operands = pattern.skip(1).to_vec().ok_or_else(|| illegal(pattern))?;
        let is_negated = pattern.head() == Some(sym!("-"));
        match (Core::of(pattern), operands.as_slice()) {
            (Some(Core::Quote), [datum]) => alone(Test::Equals(datum.clone())),
            (Some(Core::Cons), [_, _]) => Ok((Test::Pair, operands)),
            (Some(Core::Alias), [_, _]) => Ok((Test::Both, operands)),
            (Some(Core::List), _) => Ok((Test::List(operands.len()), operands)),
            (Some(Core::Tuple), _) => Ok((Test::Tuple(operands.len()), operands)),
            (_, [Term::Int(number, _)]) if is_negated => {
                alone(Test::Equals((-dashu_int::IBig::from(*number)).into()))
            }
            (_, [Term::Float(number, _)]) if is_negated => alone(Test::Equals(Term::float(-number))),
            (Some(Core::Append), [prefixes @ .., rest]) => {
                let items = prefixes
                    .iter()
                    .map(prefix_items)
                    .collect::<Option<Vec<_>>>()
                    .ok_or_else(|| illegal(pattern))?;
                let chain = items
                    .concat()
                    .into_iter()
                    .rev()
                    .fold(rest.clone(), |rest, item| list![atom!("cons"), item, rest]);
                Ok((Test::Both, vec![atom!("_"), chain]))
            }
            (Some(Core::Record), [name, ..]) => {
                let fields = self.compiler.record(name)?.values(pattern.skip(2))?;
                let fields = fields.into_iter().map(|field| field.cloned().unwrap_or_else(|| atom!("_")));
                let parts: Vec<Term> = std::iter::once(quoted(name)).chain(fields).collect();
                Ok((Test::Tuple(parts.len()), parts))
            }
            (Some(Core::RecordIndex), [name, field]) => {
                alone(Test::Equals(Term::count(self.compiler.record(name)?.index_of(field)? + 1)))
            }
            (Some(Core::Map), _) => alone(self.map(
                named_values(pattern.skip(1))?.into_iter().map(|(key, it)| (key.clone(), it.clone())),
                depth,
            )?),
            (Some(Core::Struct), [name, ..]) => {
                let fields =
                    named_values(pattern.skip(2))?.into_iter().map(|(key, it)| (quoted(key), it.clone()));
                alone(self.map(fields.chain([(quoted(atom!("__struct__")), quoted(name))]), depth)?)
            }
            (Some(Core::Binary), _) => alone(self.binary(pattern, depth)?),
            _ => Err(illegal(pattern)),
        }
    }

    fn variable(&mut self, written: &Term, name: Symbol) -> Test {
        if name.name() == "_" {
            return Test::Any;
        }
        if let Some(slot) = self.slots.get(&name) {
            return Test::Same(*slot);
        }
        self.slots.insert(name, self.names.slots().len());
        // The compiler's own variables start with a space; `$ENV` has a pane to itself.
        let is_hidden = name.name().starts_with(' ') || name.name() == "$ENV";
        self.names.push(written.clone(), if is_hidden { Storage::Hidden } else { Storage::Value });
        Test::Bind
    }

    fn map(&mut self, entries: impl Iterator<Item = (Term, Term)>, depth: u32) -> Outcome<Test> {
        let entries = entries.map(|(key, pattern)| {
            Ok((self.compiler.part(self.form, &key), self.pattern(&pattern, depth + 1)?))
        });
        Ok(Test::Custom(Box::new(MapPattern(entries.collect::<Outcome<_>>()?))))
    }

    fn binary(&mut self, pattern: &Term, depth: u32) -> Outcome<Test> {
        let mut compiled = Vec::new();
        for segment in segments(pattern.skip(1))? {
            let size = segment.size.map(|size| {
                let so_far = Rc::new(if size.is_number() { Names::default() } else { self.names.clone() });
                (self.compiler.expression(&size, &self.form.env.declare(&so_far), self.form.depth), so_far)
            });
            compiled.push(SegmentPattern {
                pattern: self.pattern(&segment.value, depth + 1)?,
                size,
                spec: segment.spec,
            });
        }
        Ok(Test::Custom(Box::new(BinaryPattern(compiled))))
    }
}

/// The patterns for the items of a list that `++` puts in front.
fn prefix_items(prefix: &Term) -> Option<Vec<Term>> {
    match Core::of(prefix) {
        Some(Core::List) => prefix.skip(1).to_vec(),
        Some(Core::Quote) => Some(prefix.nth(1)?.to_vec()?.into_iter().map(quoted).collect()),
        _ => prefix.to_vec().filter(|_| prefix.is_nil() || is_string(prefix)),
    }
}
