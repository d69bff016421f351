//! Patterns.

use super::linter::{Linter, Place, cited};
use crate::dialect::lfe::forms::{Core, is_string, quotation};
use crate::machine::Flaw;
use crate::term::Term;

impl<'a> Linter<'a> {
    /// Checks a pattern, and adds the variables that it binds.
    pub(super) fn pattern(&mut self, pattern: &'a Term, place: Place<'a>, variables: &mut Vec<&'a Term>) {
        let is_variable = |term: &&Term| term.as_symbol().is_some_and(|name| name != sym!("_"));
        if pattern.as_symbol().is_some() {
            return variables.extend(Some(pattern).filter(is_variable));
        }
        let mut pending = vec![(pattern, place.within)];
        while let Some((pattern, within)) = pending.pop() {
            let place = place.inside(within);
            if pattern.as_symbol().is_some() {
                variables.extend(Some(pattern).filter(is_variable));
            } else if let Some(parts) = self.subpatterns(pattern, place) {
                pending.extend(parts.into_iter().rev().map(|part| (part, pattern)));
            } else {
                // Whatever it was meant to bind is not reported as unbound too.
                variables.extend(names_in(pattern));
            }
        }
    }

    /// The patterns inside one that is no variable; `None` if it is no pattern.
    fn subpatterns(&mut self, pattern: &'a Term, place: Place<'a>) -> Option<Vec<&'a Term>> {
        if !pattern.is_pair() || is_string(pattern) {
            if pattern.as_bits().is_some_and(|bits| bits.as_binary().is_none()) {
                self.illegal_pattern(
                    pattern,
                    place,
                    "LFE 2.2.0 matches such a bitstring only if it is quoted",
                );
            }
            self.constant_pattern(pattern, place);
            return Some(Vec::new());
        }
        let (operands, inside) = (pattern.skip(1), place.inside(pattern));
        let core =
            Core::of(pattern).filter(|core| operands.length().is_some_and(|it| core.arity().accepts(it)));
        let (first, all) = (operands.car().unwrap_or(operands), || operands.items().collect::<Vec<_>>());
        match core {
            Some(Core::Quote) => self.constant_pattern(first, inside),
            Some(Core::Cons | Core::List | Core::Tuple) => return Some(all()),
            Some(Core::Alias) => {
                if !can_both_match(first, operands.nth(1)?) {
                    self.illegal_pattern(
                        pattern,
                        place,
                        "LFE takes its two sides for patterns that never both match",
                    );
                }
                return Some(all());
            }
            Some(Core::Append) => {
                if let Some(prefix) = all().into_iter().rev().skip(1).rfind(|it| !is_literal_prefix(it)) {
                    let message =
                        format!("a pattern cannot append to {}, but only to a string", cited(prefix));
                    self.refuse(Flaw::IllegalPattern, pattern, place.within, message).hinting(
                        "in a pattern a splice can only come last: write the first items out, then . ,rest",
                    );
                }
                return Some(all());
            }
            Some(Core::Binary) => return self.binary_pattern(pattern, inside),
            Some(Core::Map) => {
                operands.items().step_by(2).for_each(|key| self.key(key, inside));
                return self
                    .has_pairs(operands, pattern)
                    .then(|| operands.items().skip(1).step_by(2).collect());
            }
            Some(Core::Record) => return self.record_pattern(pattern, inside),
            Some(Core::Struct) => return self.struct_fields(first, pattern.skip(2), inside),
            Some(Core::RecordIndex) => self.illegal_pattern(pattern, place, "LFE 2.2.0 fails on it there"),
            _ => {
                self.not_a_pattern(pattern, place);
                return None;
            }
        }
        Some(Vec::new())
    }

    fn not_a_pattern(&mut self, form: &Term, place: Place<'a>) {
        let is_unread = |module: &Term| module.as_symbol().is_some_and(|it| self.unread.contains(&it));
        let may_be_macro = match form.head() {
            _ if Core::Call.heads(form) => form.nth(1).and_then(quotation).is_some_and(is_unread),
            Some(name) => !self.is_whole && Core::named(name).is_none() && !self.is_function_name(name),
            None => false,
        };
        // The interpreter takes a negated number.
        if !may_be_macro && (self.is_compiled || form.head() != Some(sym!("-"))) {
            let hint = match form.head() {
                Some(_) => "a pattern cannot call a function; bind a variable and test it in a guard",
                None => "to match a list, write (list ...) or backquote it",
            };
            self.reject(
                Flaw::IllegalPattern,
                form,
                place.within,
                format!("{} is not a pattern", cited(form)),
            )
            .naming(form.head())
            .hinting(hint);
        }
    }

    fn illegal_pattern(&mut self, pattern: &Term, place: Place<'a>, why: &str) {
        self.refuse(
            Flaw::IllegalPattern,
            pattern,
            place.within,
            format!("{} is not a pattern: {why}", cited(pattern)),
        );
    }

    fn constant_pattern(&mut self, datum: &'a Term, place: Place<'a>) {
        self.literal(datum, place);
        let is_full_map = |term: &&Term| term.as_map().is_some_and(|map| map.len() > 0);
        if let Some(map) = (datum.size() > 1).then(|| datum.descendants().find(is_full_map)).flatten() {
            self.illegal_pattern(map, place, "a map is matched with (map key pattern ...), or backquoted");
        }
    }

    fn key(&mut self, key: &'a Term, place: Place<'a>) {
        match quotation(key) {
            Some(datum) => self.literal(datum, place),
            None if key.as_symbol().is_none() && (!key.is_pair() || is_string(key)) => {
                self.literal(key, place)
            }
            None => {
                let message = format!("the key {} of a map pattern must be a constant", cited(key));
                self.refuse(Flaw::IllegalPattern, key, place.within, message).naming(key.as_symbol());
            }
        }
    }
}

/// The symbols in a form, without those that head its lists.
fn names_in(form: &Term) -> impl Iterator<Item = &Term> {
    let lists = form.descendants().filter(|it| it.is_pair());
    let parts = lists.flat_map(move |list| list.parts().skip(usize::from(Core::of(list).is_some())));
    parts.filter(|it| it.as_symbol().is_some_and(|name| name != sym!("_")))
}

/// Whether Erlang takes a pattern on the left of `++`: a list of integers, however it is written.
fn is_literal_prefix(mut prefix: &Term) -> bool {
    let is_integer = |term: &Term| quotation(term).unwrap_or(term).is_integer();
    while let Some([first, rest]) = Core::Cons.operands_of(prefix).and_then(Term::exactly) {
        if !is_integer(first) {
            return false;
        }
        prefix = rest;
    }
    match Core::List.operands_of(prefix) {
        Some(items) => items.items().all(is_integer),
        None => {
            quotation(prefix).unwrap_or(prefix).to_vec().is_some_and(|all| all.iter().all(Term::is_integer))
        }
    }
}

/// LFE's test of `(= left right)`. It compares the two as trees in which a symbol fits anything, so it
/// refuses some that could both match.
fn can_both_match(left: &Term, right: &Term) -> bool {
    /// A `cons` or `list` pattern, or else any list, as its first item and a pattern for the rest.
    fn opened(pattern: &Term, other: &Term) -> Option<(Term, Term)> {
        if let Some([first, rest]) = Core::Cons.operands_of(pattern).and_then(Term::exactly) {
            return Some((first.clone(), rest.clone()));
        }
        let items = Core::List.operands_of(pattern).filter(|it| it.is_pair() || !Core::Cons.heads(other));
        let (first, rest) = items.unwrap_or(pattern).split()?;
        let is_list = items.is_some() || Core::List.heads(other);
        Some((first.clone(), if is_list { Term::cons(atom!("list"), rest.clone()) } else { rest.clone() }))
    }
    let is_sequence = |it: &Term| Core::List.heads(it) || Core::Cons.heads(it) && it.length() == Some(3);
    let is_list = |it: &Term| it.is_pair() || it.is_nil();
    let mut pending = vec![(left.clone(), right.clone())];
    while let Some((left, right)) = pending.pop() {
        let holds = match (Core::of(&left).filter(|it| it.heads(&right)), left.split().zip(right.split())) {
            _ if left.as_symbol().or(right.as_symbol()).is_some() => true,
            (Some(Core::Quote), _) => left == right,
            (Some(Core::Binary), _) => false,
            _ if is_list(&left) && is_list(&right) && (is_sequence(&left) || is_sequence(&right)) => {
                match (opened(&left, &right), opened(&right, &left)) {
                    (Some(left), Some(right)) => {
                        pending.extend([(left.0, right.0), (left.1, right.1)]);
                        true
                    }
                    (left, right) => left.is_none() && right.is_none(),
                }
            }
            (_, Some((left, right))) => {
                pending.extend([(left.0.clone(), right.0.clone()), (left.1.clone(), right.1.clone())]);
                true
            }
            _ => left == right,
        };
        if !holds {
            return false;
        }
    }
    true
}
