//! The `binary` form: its segments, and building a bitstring from them.

use super::{Compiler, Form};
use crate::dialect::erlang::operations;
use crate::dialect::erlang::values::bits::Spec;
use crate::dialect::lfe::forms::is_string;
use crate::dialect::lfe::notation::shown;
use crate::machine::{Code, Fault, Outcome};
use crate::term::Term;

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

impl Compiler {
    pub(super) fn binary(&self, form: &Form<'_>) -> Outcome<Code> {
        let part = |term: &Term| self.part(form, term);
        let compile = |it: Segment| (it.spec, part(&it.value), it.size.as_ref().map(part));
        Ok(operations::binary(&form.site, segments(form.operands())?.into_iter().map(compile).collect()))
    }
}
