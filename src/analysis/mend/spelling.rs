//! A name that has no meaning, where one that is spelt nearly the same has.

use super::candidate::Candidate;
use super::evidence::Evidence;
use super::quoting::Datum;
use crate::analysis::rejected;
use crate::analysis::words::nearest;
use crate::machine::{Meaning, Rejection};
use crate::term::Term;

pub(super) fn candidate(evidence: &Evidence<'_>) -> Option<Candidate> {
    match evidence.symptom.rejection() {
        Some(rejection) => in_the_program(evidence, rejection),
        None => in_a_macros_body(evidence),
    }
}

fn in_the_program(evidence: &Evidence<'_>, rejection: &Rejection) -> Option<Candidate> {
    let datum = evidence.form.at(rejected::name_in(rejection)?.origin().pos()?)?;
    if let Some(missed) = rejected::missed_macro(evidence.machine, rejection) {
        return respelt(evidence, datum, &missed.spelling?, missed.reason);
    }
    let [right] = &rejected::near_spellings(evidence.machine, rejection)[..] else { return None };
    misspelt(evidence, datum, right)
}

fn in_a_macros_body(evidence: &Evidence<'_>) -> Option<Candidate> {
    let (form, raised) = (evidence.form, evidence.raised.filter(|it| it.is_code())?);
    let datum = if raised.is_list() { form.inside(raised).first()? } else { raised };
    let variables = form.data.iter().filter(|it| it.is_code() && !raised.is_list()).map(|it| &it.term);
    let definitions = evidence.machine.scope.definitions();
    let helpers = definitions.iter().filter(|it| !matches!(it.meaning, Meaning::Record)).map(|it| &it.name);
    let known = variables.chain(helpers).filter_map(Term::as_name).map(String::from);
    let [right] = &nearest(&datum.term.as_name()?, known)[..] else { return None };
    misspelt(evidence, datum, right)
}

fn misspelt(evidence: &Evidence<'_>, datum: &Datum, right: &str) -> Option<Candidate> {
    let name = datum.term.as_name()?;
    // Two names side by side are meant to differ, as in `(tuple 'item items)` without its quote.
    let is_beside = evidence.form.next_sibling(datum).is_some_and(|next| next.term.is(right));
    let candidate = respelt(evidence, datum, right, format!("`{name}` is spelt nearly like `{right}`"))?;
    Some(Candidate { weight: if is_beside { 45 } else { candidate.weight }, ..candidate })
}

/// Changes the name wherever the form has an error about it.
fn respelt(evidence: &Evidence<'_>, datum: &Datum, right: &str, reason: String) -> Option<Candidate> {
    let (form, name) = (evidence.form, datum.term.as_name()?);
    let rejected = evidence.others.iter().filter_map(|it| rejected::name_in(it.rejection()?));
    let repeats = rejected.filter(|it| **it == datum.term).filter_map(|it| form.at(it.origin().pos()?));
    let edit = form.replace(datum, &name, right)?;
    let candidate = Candidate::new(80, format!("write `{}`", edit.text), edit, reason);
    Some(candidate.and(repeats.filter_map(|it| form.replace(it, &name, right))))
}
