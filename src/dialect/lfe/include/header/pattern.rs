//! Erlang patterns as LFE patterns. A variable that is already bound becomes a new one, and a test
//! that the two are equal.

use super::code::{Translator, form, list_form, segment_form, untranslatable};
use super::{Result, placed};
use crate::dialect::erlang::syntax::tree::{Expr, Segment, Shape};
use crate::term::Term;

impl Translator {
    /// Adds to `tests` what the guard must check.
    pub(super) fn pattern(&mut self, pattern: &Expr, tests: &mut Vec<Term>) -> Result<Term> {
        let code = match &*pattern.shape {
            Shape::Variable(name) if name.name() == "_" || self.bound.insert(*name) => Term::from(*name),
            Shape::Variable(name) => {
                let copy = self.new_variable();
                tests.push(list![sym!("=:="), *name, copy]);
                copy.into()
            }
            Shape::Atom(_) | Shape::Number(_) | Shape::String(_) | Shape::Character(_) => {
                self.expression(pattern)?
            }
            Shape::List(items, tail) => {
                list_form(self.patterns(items, tests)?, self.patterns(tail, tests)?.pop())
            }
            Shape::Tuple(items) => form("tuple", self.patterns(items, tests)?),
            Shape::Match(left, right) => form("=", self.patterns([left, right], tests)?),
            Shape::Binary(segments) => {
                let segments = segments.iter().map(|segment| self.segment_pattern(segment, tests));
                form("binary", segments.collect::<Result<Vec<_>>>()?)
            }
            Shape::Map(associations) if associations.iter().all(|it| it.exact) => {
                form("map", self.patterns(associations.iter().flat_map(|it| [&it.key, &it.value]), tests)?)
            }
            Shape::Record(name, fields) => {
                let values = self.patterns(fields.iter().map(|(_, value)| value), tests)?;
                let fields =
                    fields.iter().zip(values).flat_map(|((field, _), value)| [(*field).into(), value]);
                form("record", std::iter::once(Term::from(*name)).chain(fields))
            }
            // A macro call looks like this.
            Shape::Call(callee, arguments) => match callee.as_atom() {
                Some(name) => form(&name.name(), self.patterns(arguments, tests)?),
                None => return Err(untranslatable(pattern.pos, "this call in a pattern")),
            },
            Shape::Prefix(..) | Shape::Infix(..) => {
                return Err(untranslatable(pattern.pos, "an operator in a pattern"));
            }
            _ => return Err(untranslatable(pattern.pos, "this pattern")),
        };
        Ok(placed(code, pattern.pos))
    }

    pub(super) fn patterns<'e>(
        &mut self,
        patterns: impl IntoIterator<Item = &'e Expr>,
        tests: &mut Vec<Term>,
    ) -> Result<Vec<Term>> {
        patterns.into_iter().map(|pattern| self.pattern(pattern, tests)).collect()
    }

    /// The patterns of a function or a generator, whose variables are all new; and their tests.
    pub(super) fn shadowing_patterns(&mut self, patterns: &[Expr]) -> Result<(Vec<Term>, Vec<Term>)> {
        let outer = std::mem::take(&mut self.bound);
        let mut tests = Vec::new();
        let patterns = self.patterns(patterns, &mut tests)?;
        self.bound.extend(outer);
        Ok((patterns, tests))
    }

    fn segment_pattern(&mut self, segment: &Segment, tests: &mut Vec<Term>) -> Result<Term> {
        let value = self.pattern(&segment.value, tests)?;
        let size = segment.size.as_ref().map(|size| match *size.shape {
            Shape::Variable(_) => self.expression(size),
            _ => self.pattern(size, &mut Vec::new()),
        });
        Ok(segment_form(segment, value, size.transpose()?))
    }
}
