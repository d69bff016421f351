//! Lists, tuples, maps and bitstrings, and the values that are known before anything runs.

use super::Compiler;
use super::bindings::{changes, sides};
use super::block::Block;
use crate::dialect::erlang::format;
use crate::dialect::erlang::operations::{self, LIST, TUPLE, put};
use crate::dialect::erlang::syntax::tree::{Access, Association, Expr, Segment, Shape};
use crate::dialect::erlang::syntax::{ParseError, Result};
use crate::dialect::erlang::values::arguments::map;
use crate::dialect::erlang::values::bits::Spec;
use crate::machine::{Body, Builtin, Code, Op, Site};
use crate::term::{Map, Term};

/// How deep the operators in a pattern may nest.
const FOLDED_DEPTH: u32 = 200;

static CONS: Builtin = Builtin::pure("cons", 2, "Items in front of a list.", |args| {
    let mut items = args.iter().rev().cloned();
    let tail = items.next().unwrap_or_default();
    Ok(items.fold(tail, |rest, item| Term::cons(item, rest)))
})
.or_more();

static SET: Builtin =
    Builtin::pure("=>", 1, "A map with keys set.", |a| put(map(&a[0])?.clone(), &a[1..], false)).or_more();

static UPDATE: Builtin =
    Builtin::pure(":=", 1, "A map with existing keys set.", |a| put(map(&a[0])?.clone(), &a[1..], true))
        .or_more();

/// The value of code that is made of constants and pure functions, unless that raises.
pub(super) fn constant_of(code: &Code, depth: u32) -> Option<Term> {
    match &code.op {
        Op::Const(value) => Some(value.clone()),
        Op::Builtin(Builtin { body: Body::Pure(body), .. }) if depth < FOLDED_DEPTH => {
            body(&code.operands.iter().map(|it| constant_of(it, depth + 1)).collect::<Option<Vec<_>>>()?).ok()
        }
        _ => None,
    }
}

/// A literal is one constant, and so no step.
pub(super) fn folded(code: Code) -> Code {
    let is_literal = code.operands.iter().all(|operand| matches!(operand.op, Op::Const(_)));
    is_literal
        .then(|| constant_of(&code, 0))
        .flatten()
        .map_or_else(|| code.clone(), |value| code.site.constant(value))
}

pub(super) fn tuple(site: &Site, items: Vec<Code>) -> Code {
    folded(site.node(Op::Builtin(&TUPLE), items))
}

pub(super) fn spec_of(segment: &Segment) -> Result<Spec> {
    // A unit counts whether it is written before the type or after it.
    let (units, others): (Vec<Term>, _) = segment.specifiers.iter().cloned().partition(Term::is_pair);
    let size = segment.size.as_ref().map(|_| list![atom!("size"), Term::NIL]);
    let specifiers = Term::list(others.into_iter().chain(units).chain(size));
    let parsed = Spec::parse(&specifiers, |term| format::write_erlang(term).unwrap_or_default());
    parsed.map(|(spec, _)| spec).map_err(|why| ParseError::new(segment.value.pos, why))
}

/// `values` has the code for each association's key and value.
fn with_associations(
    site: &Site,
    map: Code,
    all: &[Association],
    values: &mut impl Iterator<Item = Code>,
) -> Code {
    if all.is_empty() {
        return site.node(Op::Builtin(&SET), [map]);
    }
    all.chunk_by(|a, b| a.exact == b.exact).fold(map, |map, run| {
        let builtin = if run[0].exact { &UPDATE } else { &SET };
        site.node(Op::Builtin(builtin), [map].into_iter().chain(values.by_ref().take(2 * run.len())))
    })
}

impl Compiler<'_> {
    pub(super) fn list(
        &self,
        site: &Site,
        items: &[Expr],
        tail: Option<&Expr>,
        block: &mut Block,
    ) -> Result<Code> {
        let builtin = if tail.is_some() { &CONS } else { &LIST };
        Ok(folded(site.node(Op::Builtin(builtin), self.operands(items.iter().chain(tail), block)?)))
    }

    pub(super) fn map(&self, site: &Site, associations: &[Association], block: &mut Block) -> Result<Code> {
        if let Some(exact) = associations.iter().find(|it| it.exact) {
            return Err(ParseError::new(exact.key.pos, "a new map takes `=>`, not `:=`"));
        }
        let mut values = self.operands(sides(associations), block)?.into_iter();
        Ok(folded(with_associations(site, site.constant(Map::new().into()), associations, &mut values)))
    }

    pub(super) fn accessed(
        &self,
        site: &Site,
        subject: &Expr,
        chain: &[Access],
        block: &mut Block,
    ) -> Result<Code> {
        let mut values = self.operands([subject].into_iter().chain(chain.iter().flat_map(changes)), block)?;
        let (first, mut values) = (values.remove(0), values.into_iter());
        chain.iter().try_fold(first, |so_far, access| match access {
            Access::MapUpdate(associations) => Ok(with_associations(site, so_far, associations, &mut values)),
            Access::RecordField(name, field) => self.field(site, subject.pos, so_far, *name, *field),
            Access::RecordUpdate(name, fields) => {
                let changes = fields.iter().map(|(field, _)| *field).zip(values.by_ref());
                self.updated(site, subject.pos, so_far, *name, changes)
            }
        })
    }

    pub(super) fn binary(&self, site: &Site, segments: &[Segment], block: &mut Block) -> Result<Code> {
        let parts = segments.iter().flat_map(|it| [&it.value].into_iter().chain(&it.size));
        let (mut parts, mut compiled) = (self.operands(parts, block)?.into_iter(), Vec::new());
        for segment in segments {
            let (spec, value) = (spec_of(segment)?, parts.next());
            let size = segment.size.as_ref().and_then(|_| parts.next());
            let values = match &*segment.value.shape {
                Shape::String(text) => {
                    Term::string(text).items().map(|code| site.constant(code.clone())).collect()
                }
                _ => Vec::from_iter(value),
            };
            compiled.extend(values.into_iter().map(|value| (spec, value, size.clone())));
        }
        // A size can ask for any amount of memory, so that waits until it is reached.
        let is_small = segments.iter().all(|segment| segment.size.is_none());
        let code = operations::binary(site, compiled);
        Ok(if is_small { folded(code) } else { code })
    }
}
