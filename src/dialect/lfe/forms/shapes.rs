//! Taking expanded forms apart, and making the commonest.

use super::table::{Core, Rank};
use crate::machine::{Fault, Mode};
use crate::term::{Symbol, Term};

/// `(quote datum)`.
pub(crate) fn quoted(datum: impl Into<Term>) -> Term {
    list![atom!("quote"), datum.into()]
}

/// The datum of `(quote datum)`.
pub(crate) fn quotation(form: &Term) -> Option<&Term> {
    Core::Quote.operands_of(form)?.exactly().map(|[datum]| datum)
}

/// A form that LFE's compiler would refuse.
pub(crate) fn bad_form(form: &Term, wants: &str) -> Fault {
    let name = form.head().map_or_else(|| "form".to_owned(), |head| format!("`{head}`"));
    Fault::fatal(format!("malformed {name}: {wants}")).at(form.origin().written_at())
}

/// The same for a core form, with what the table says of it.
pub(crate) fn malformed(form: &Term) -> Fault {
    bad_form(form, Core::of(form).unwrap_or(Core::Lambda).wants())
}

/// Whether no macro can replace a name.
pub(crate) fn is_reserved(name: Symbol) -> bool {
    Core::named(name).is_some_and(|core| core.rank() == Rank::Reserved)
}

/// Whether a list is one of non-negative integers, which evaluates to itself.
pub(crate) fn is_string(term: &Term) -> bool {
    term.is_pair() && term.items().all(|item| item.as_count().is_some()) && term.length().is_some()
}

pub(crate) fn is_parameter_list(term: &Term) -> bool {
    term.length().is_some() && term.items().all(|item| item.as_symbol().is_some())
}

pub(crate) fn is_doc_string(term: &Term) -> bool {
    let mut items = term.items();
    term.as_bits().is_some()
        || (items.by_ref().all(|item| item.as_code_point().is_some()) && items.rest().is_nil())
}

/// The arity of a `lambda` or a `match-lambda`.
pub(crate) fn arity_of(function: &Term) -> Option<usize> {
    match Core::of(function)? {
        Core::Lambda => function.nth(1).filter(|list| is_parameter_list(list))?.length(),
        Core::MatchLambda => function.nth(1)?.car()?.length(),
        _ => None,
    }
}

/// What follows a clause's pattern: perhaps `(when ...)`, and the body.
pub(crate) fn split_guard(rest: &Term) -> (Option<&Term>, &Term) {
    match rest.split() {
        Some((guard, body)) if Core::When.heads(guard) => (Some(guard), body),
        _ => (None, rest),
    }
}

/// The parts of `(pattern value)` or `(pattern (when ...) value)`.
pub(crate) fn split_binding(binding: &Term) -> Option<(&Term, Option<&Term>, &Term)> {
    let (pattern, rest) = binding.split()?;
    let (guard, value) = if rest.exactly::<2>().is_some() { split_guard(rest) } else { (None, rest) };
    value.exactly().map(|[value]| (pattern, guard, value))
}

pub(crate) fn is_generator(qualifier: &Term) -> bool {
    matches!(Core::of(qualifier), Some(Core::Generator | Core::BitGenerator))
}

/// The two parts of `module:function`.
pub(crate) fn qualified_name(name: &str) -> Option<(&str, &str)> {
    let mut parts = name.split(':').filter(|part| !part.is_empty());
    parts.next().zip(parts.next()).filter(|_| parts.next().is_none() && name != "=:=")
}

/// The module, name and arguments of `(module:name ...)` or `(: module name ...)`.
pub(crate) fn remote_call(form: &Term) -> Option<(Symbol, Symbol, &Term)> {
    let head = form.head()?;
    if head == sym!(":") {
        let ([_, module, name], args) = form.leading()?;
        return Some((module.as_symbol()?, name.as_symbol()?, args));
    }
    qualified_name(&head.name()).map(|(module, name)| (Symbol::new(module), Symbol::new(name), form.skip(1)))
}

/// The variables that an expanded item binds where it stands as `part`.
pub(crate) fn bound_variables(binder: &Term, part: Mode) -> Vec<Term> {
    fn drawn(qualifier: &Term) -> Option<&Term> {
        qualifier.nth(1).filter(|_| is_generator(qualifier))
    }
    let patterns: Vec<&Term> = match part {
        // `after` heads a clause of `receive` but is no pattern.
        Mode::Pattern => std::iter::once(binder).filter(|pattern| !pattern.is("after")).collect(),
        Mode::Patterns | Mode::Parameters => binder.items().collect(),
        Mode::Bindings => binder.items().filter_map(Term::car).collect(),
        Mode::Qualifiers => binder.items().filter_map(drawn).collect(),
        Mode::Qualifier => drawn(binder).into_iter().collect(),
        _ => Core::Match.operands_of(binder).and_then(Term::car).into_iter().collect(),
    };
    patterns.into_iter().flat_map(pattern_variables).collect()
}

/// The variables of an expanded pattern, from left to right, each once.
pub(crate) fn pattern_variables(pattern: &Term) -> Vec<Term> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut variables = Vec::new();
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        let (start, operands) = (pending.len(), pattern.items().skip(1));
        match (pattern.as_symbol(), Core::of(pattern)) {
            (Some(name), _) if name != sym!("_") && seen.insert(name) => variables.push(pattern.clone()),
            (_, Some(Core::Quote | Core::RecordIndex)) => {}
            (_, Some(Core::Binary)) => pending.extend(operands.map(|it| it.car().unwrap_or(it))),
            (_, Some(Core::Map)) => pending.extend(operands.skip(1).step_by(2)),
            (_, Some(Core::Record | Core::Struct)) => pending.extend(operands.skip(2).step_by(2)),
            _ => pending.extend(operands.filter(|_| pattern.head().is_some())),
        }
        pending[start..].reverse();
    }
    variables
}
