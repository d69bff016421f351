//! The segments of `binary`, in expressions and in patterns.

use rustc_hash::FxHashSet;

use super::linter::{Linter, Place, cited};
use crate::dialect::lfe::forms::{Core, is_string};
use crate::machine::Flaw;
use crate::term::Term;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Integer,
    Float,
    Binary,
    Utf(u8),
}

/// A segment, of which no property may be given in two ways.
#[derive(Default)]
struct Specifiers<'a> {
    kind: Option<Kind>,
    unit: Option<i64>,
    is_signed: Option<bool>,
    order: Option<&'a Term>,
    size: Option<&'a Term>,
}

impl<'a> Specifiers<'a> {
    fn is_open_ended(&self) -> bool {
        self.kind == Some(Kind::Binary) && self.size.is_none()
    }

    /// Says whether a specifier agrees with the earlier ones; `None` if it is none.
    fn add(&mut self, specifier: &'a Term) -> Option<bool> {
        fn set<T: PartialEq + Copy>(property: &mut Option<T>, value: T) -> bool {
            *property.get_or_insert(value) == value
        }
        Some(match (specifier.as_name().as_deref(), specifier.exactly()) {
            (Some("integer"), _) => set(&mut self.kind, Kind::Integer),
            (Some("float"), _) => set(&mut self.kind, Kind::Float),
            (Some("binary"), _) => set(&mut self.kind, Kind::Binary),
            (Some("bytes"), _) => set(&mut self.kind, Kind::Binary) && set(&mut self.unit, 8),
            (Some("bits" | "bitstring"), _) => set(&mut self.kind, Kind::Binary) && set(&mut self.unit, 1),
            (Some("utf8" | "utf-8"), _) => set(&mut self.kind, Kind::Utf(8)),
            (Some("utf16" | "utf-16"), _) => set(&mut self.kind, Kind::Utf(16)),
            (Some("utf32" | "utf-32"), _) => set(&mut self.kind, Kind::Utf(32)),
            (Some("big" | "little" | "native" | "big-endian" | "little-endian" | "native-endian"), _) => {
                set(&mut self.order, specifier)
            }
            (Some("signed" | "unsigned"), _) => set(&mut self.is_signed, specifier.is("signed")),
            (_, Some([key, size])) if key.is("size") => {
                self.size = Some(size);
                true
            }
            (_, Some([key, Term::Int(unit @ 1..=256, _)])) if key.is("unit") => set(&mut self.unit, *unit),
            _ => return None,
        })
    }
}

/// A segment's value, and the list of its specifiers.
fn split_segment(segment: &Term) -> (&Term, Option<&Term>) {
    segment
        .split()
        .filter(|_| !is_string(segment))
        .map_or((segment, None), |(value, rest)| (value, Some(rest)))
}

impl<'a> Linter<'a> {
    fn specifiers(&mut self, segment: &'a Term, form: &Term) -> Option<Specifiers<'a>> {
        let mut all = Specifiers::default();
        if segment.is_pair() && !self.is_proper(segment, form) {
            return None;
        }
        for specifier in split_segment(segment).1.into_iter().flat_map(Term::items) {
            let (name, text) = (specifier.as_symbol(), || cited(specifier));
            match (all.add(specifier), specifier.as_name().filter(|it| it.contains('-'))) {
                (None, _) => {
                    let message = format!("{} is not a specifier of a binary segment", text());
                    self.reject(Flaw::Malformed, specifier, segment, message)
                        .naming(name)
                        .hinting("a segment is a value, or a list of a value and its specifiers, such as ((f x) binary)");
                    return None;
                }
                (_, Some(long)) => {
                    let short = long.replace("-endian", "").replace('-', "");
                    let message = format!("LFE 2.2.0 cannot compile the specifier {}", text());
                    self.refuse(Flaw::Malformed, specifier, segment, message)
                        .naming(name)
                        .hinting(format!("write `{short}`"));
                }
                (Some(false), _) => {
                    let message = format!("{} contradicts an earlier specifier of its segment", text());
                    self.refuse(Flaw::Malformed, specifier, segment, message).naming(name);
                }
                _ => {}
            }
        }
        let is_utf = matches!(all.kind, Some(Kind::Utf(_)));
        let implied = if is_utf { "undefined" } else { "all" };
        all.size = all
            .size
            .filter(|it| !(it.is("default") || it.is(implied) && (is_utf || all.kind == Some(Kind::Binary))));
        if is_utf && (all.size.is_some() || all.unit.is_some()) {
            self.refuse(
                Flaw::Malformed,
                segment,
                form,
                "a UTF segment takes neither a size nor a unit".into(),
            );
        } else if all.unit.is_some() && all.size.is_none() && all.kind != Some(Kind::Binary) {
            self.reject(Flaw::Malformed, segment, form, "a segment with a unit needs a size too".into());
        }
        Some(all)
    }

    pub(super) fn binary(&mut self, form: &'a Term, outer: Place<'a>) {
        for segment in form.items().skip(1) {
            let Some(specifiers) = self.specifiers(segment, form) else { continue };
            let place = match segment.car() {
                Some(value) if value.as_symbol().is_none() => {
                    outer.inside(segment).unlifted_in("a binary segment")
                }
                Some(_) => outer.inside(segment),
                None => outer,
            };
            self.later(Self::expression, split_segment(segment).0, place);
            specifiers.size.into_iter().for_each(|size| self.later(Self::expression, size, place));
        }
    }

    /// Gives the variables that a binary pattern binds.
    pub(super) fn binary_pattern(&mut self, form: &'a Term, place: Place<'a>) -> Option<Vec<&'a Term>> {
        let (mut variables, mut segments) = (Vec::<&Term>::new(), form.items().skip(1).peekable());
        let (mut earlier, is_compiled) = (FxHashSet::default(), self.is_compiled);
        while let Some(segment) = segments.next() {
            let (specifiers, (value, written)) = (self.specifiers(segment, form)?, split_segment(segment));
            let mut illegal = |culprit: &Term, message: String| {
                _ = self.refuse(Flaw::IllegalPattern, culprit, form, message)
            };
            let is_plain = matches!(specifiers.kind, Some(Kind::Utf(_)))
                || written.is_none_or(|all| all.items().all(|it| it.head() == Some(sym!("size"))));
            if is_string(value) && (specifiers.size.is_some() || !is_plain) {
                illegal(
                    segment,
                    "a string in a binary pattern takes no size, and no type but utf8, utf16 or utf32".into(),
                );
            } else if !is_string(value) && !value.is_number() && value.as_symbol().is_none() {
                illegal(
                    value,
                    format!(
                        "{} is not a variable, a number or a string, as a segment of a pattern is",
                        cited(value)
                    ),
                );
            } else if specifiers.is_open_ended() && segments.peek().is_some() {
                illegal(segment, "only the last segment of a pattern can be a binary without a size".into());
            }
            match specifiers.size {
                Some(Term::Symbol(name, _)) if earlier.contains(name) => {}
                Some(size @ Term::Symbol(name, _)) if is_compiled => {
                    self.variable(size, *name, place.inside(segment))
                }
                Some(size) if size.as_count().is_none_or(|it| it == 0) => {
                    illegal(
                        size,
                        format!(
                            "the size {} in a pattern must be a positive number or a variable",
                            cited(size)
                        ),
                    );
                }
                _ => {}
            }
            earlier.extend(value.as_symbol().filter(|it| *it != sym!("_")));
            variables.extend(Some(value).filter(|it| it.as_symbol().is_some()));
        }
        Some(variables)
    }

    pub(super) fn bit_generator(&mut self, pattern: &'a Term, generator: &Term) {
        let Some(segments) = Core::Binary.operands_of(pattern) else {
            let message = format!("`<=` takes a pattern of the form (binary ...), not {}", cited(pattern));
            self.refuse(Flaw::IllegalPattern, pattern, generator, message);
            return;
        };
        let Some(last) = segments.items().last() else { return };
        let mut specifiers = Specifiers::default();
        last.items().skip(1).for_each(|specifier| _ = specifiers.add(specifier));
        if specifiers.is_open_ended() {
            self.refuse(
                Flaw::IllegalPattern,
                last,
                pattern,
                "each segment of a generator needs a size".into(),
            );
        }
    }
}
