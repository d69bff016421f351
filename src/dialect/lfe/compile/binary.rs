//! The `binary` form: its segments, and building a bitstring from them.

use super::{Compiler, Form};
use crate::dialect::erlang::values::bits::{BitWriter, Spec};
use crate::dialect::erlang::values::errors::badarg;
use crate::dialect::lfe::forms::is_string;
use crate::dialect::lfe::notation::shown;
use crate::machine::{Builtin, Code, Fault, Op, Outcome};
use crate::term::{Object, Term};

/// A segment's value and size are expressions, or patterns.
pub(super) struct Segment {
    pub(super) value: Term,
    pub(super) size: Option<Term>,
    pub(super) spec: Spec,
}

/// The segments of `(binary ...)`. A string stands for one segment a character.
pub(super) fn segments(written: &Term) -> Outcome<Vec<Segment>> {
    let (mut segments, nil) = (Vec::new(), Term::NIL);
    for segment in written.items() {
        let (value, specs) = segment.split().filter(|_| !is_string(segment)).unwrap_or((segment, &nil));
        let (spec, size) =
            Spec::parse(specs, shown).map_err(|why| Fault::fatal(why).at(segment.origin().written_at()))?;
        let values = if is_string(value) || value.is_nil() { value.items().collect() } else { vec![value] };
        segments.extend(values.into_iter().map(|value| Segment {
            value: value.clone(),
            size: size.clone(),
            spec,
        }));
    }
    Ok(segments)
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

impl Compiler {
    pub(super) fn binary(&self, form: &Form<'_>) -> Outcome<Code> {
        let segments = segments(form.operands())?;
        let layout = Layout(segments.iter().map(|segment| (segment.spec, segment.size.is_some())).collect());
        let parts = segments.iter().flat_map(|segment| std::iter::once(&segment.value).chain(&segment.size));
        let operands = std::iter::once(form.site.constant(Term::object(layout)))
            .chain(parts.map(|part| self.part(form, part)));
        Ok(form.site.node(Op::Builtin(&BUILD), operands))
    }
}
