//! The `qlc` macro: a list comprehension as a query handle of Erlang's `qlc` module.
//!
//! LFE has Erlang's query compiler turn all but the simplest query into a state machine. Here such a
//! query is a handle that runs the comprehension when it is asked, which gives the same answers.

use rustc_hash::FxHashSet;

use super::quoted;
use crate::dialect::lfe::forms::Core;
use crate::term::Term;

/// A handle carries a line for its error messages. LFE's is this one, plus one for a free variable.
const FIRST_LINE: usize = 13;

/// The macros in `comprehension` must be expanded already.
pub(crate) fn query(comprehension: &Term) -> Result<Term, String> {
    let Some([qualifiers, template]) = comprehension.operands_of("lc").and_then(Term::exactly) else {
        return Err("`qlc` takes a comprehension of the form (lc (qualifier ...) expression)".into());
    };
    let only_generator = qualifiers.exactly().and_then(|[only]| Core::Generator.operands_of(only)?.exactly());
    if let (Some(name), Some([pattern, source])) = (template.as_name(), only_generator)
        && pattern == template
    {
        return Ok(handle(&name, source.clone(), FIRST_LINE + free_variables(source)));
    }
    let qualifiers = qualifiers.to_vec().ok_or("the qualifiers of a query must be a list")?;
    let answers = list![sym!("lc"), Term::list(qualifiers.iter().map(over_answers)), template];
    Ok(handle("answer", answers, FIRST_LINE))
}

/// A handle for all that `source` gives, a list or another handle, which is evaluated on each use.
fn handle(variable: &str, source: Term, line: usize) -> Term {
    let delayed = |body: Term| list![sym!("match-lambda"), list![Term::NIL, body]];
    let variable = quoted(&format!("-{variable}-0-"));
    let simple = list![sym!("tuple"), quoted("simple_v1"), variable, delayed(source), Term::count(line)];
    in_qlc("q", list![sym!("tuple"), quoted("qlc_lc"), delayed(simple), quoted("undefined")])
}

fn in_qlc(function: &str, argument: impl Into<Term>) -> Term {
    list![sym!("call"), quoted("qlc"), quoted(function), argument.into()]
}

/// Makes a generator take the answers of its source, which may be a handle.
fn over_answers(qualifier: &Term) -> Term {
    match qualifier.items().enumerate().last() {
        Some((index @ 2.., source)) if Core::Generator.heads(qualifier) => {
            qualifier.with_items([(index, in_qlc("e", source))])
        }
        _ => qualifier.clone(),
    }
}

/// Counts the distinct symbols among the operands of nested calls.
fn free_variables(source: &Term) -> usize {
    let mut found = FxHashSet::default();
    let mut pending = vec![source];
    while let Some(form) = pending.pop() {
        found.extend(form.as_symbol());
        if !Core::Quote.heads(form) {
            pending.extend(form.items().skip(1));
        }
    }
    found.len()
}
