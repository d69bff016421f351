//! Building lists, tuples, maps and bitstrings.

use crate::dialect::erlang::values::bits::{BitWriter, Spec};
use crate::dialect::erlang::values::errors::{badarg, tagged};
use crate::machine::{Builtin, Code, Op, Outcome, Site};
use crate::term::{Map, Object, Term};

pub(crate) static LIST: Builtin = Builtin::pure("list", 0, "A list of its operands.", |args| {
    Ok(args.iter().rev().fold(Term::NIL, |rest, item| Term::cons(item.clone(), rest)))
})
.or_more();

pub(crate) static TUPLE: Builtin =
    Builtin::pure("tuple", 0, "A tuple of its operands.", |args| Ok(Term::tuple(args))).or_more();

/// Sets keys and values that come in turn.
pub(crate) fn put(mut map: Map, pairs: &[Term], must_exist: bool) -> Outcome {
    for pair in pairs.chunks(2) {
        match pair {
            [key, _] if must_exist && map.get(key).is_none() => return Err(tagged("badkey", key)),
            [key, value] => map.insert(key.clone(), value.clone()),
            _ => return Err(badarg().saying("a map's key has no value")),
        }
    }
    Ok(map.into())
}

/// Each segment's spec, and whether a size follows its value among the operands.
struct Layout(Vec<(Spec, bool)>);

impl Object for Layout {
    fn kind(&self) -> &'static str {
        "binary layout"
    }
}

static BUILD: Builtin = Builtin::pure("binary", 1, "A bitstring of segments.", |args| {
    let (mut writer, mut operands) = (BitWriter::default(), args[1..].iter());
    for (spec, is_sized) in &args[0].downcast::<Layout>().ok_or_else(badarg)?.0 {
        let value = operands.next().ok_or_else(badarg)?;
        writer.put(value, if *is_sized { operands.next() } else { None }, spec)?;
    }
    Ok(writer.finish().into())
})
.or_more();

/// A bitstring of segments, each with its value and perhaps its size.
pub(crate) fn binary(site: &Site, segments: Vec<(Spec, Code, Option<Code>)>) -> Code {
    let layout = Layout(segments.iter().map(|(spec, _, size)| (*spec, size.is_some())).collect());
    let parts = segments.into_iter().flat_map(|(_, value, size)| [value].into_iter().chain(size));
    site.node(Op::Builtin(&BUILD), [site.constant(Term::object(layout))].into_iter().chain(parts))
}
