//! A name that has no meaning, where one that is spelt nearly the same has, or a macro further down.

use std::ops::Range;

use super::candidate::Candidate;
use super::evidence::Evidence;
use super::quoting::{Datum, WrittenForm};
use crate::analysis::words::nearest;
use crate::analysis::{Edit, rejected};
use crate::machine::{Meaning, Rejection};
use crate::term::{Pos, SourceFile, Term};

pub(super) fn candidate(evidence: &Evidence<'_>) -> Option<Candidate> {
    match evidence.symptom.rejection() {
        Some(rejection) => in_the_program(evidence, rejection),
        None => in_a_macros_body(evidence),
    }
}

fn in_the_program(evidence: &Evidence<'_>, rejection: &Rejection) -> Option<Candidate> {
    let datum = evidence.form.at(rejected::name_in(rejection)?.origin().pos()?)?;
    if let Some(missed) = rejected::missed_macro(evidence.machine, rejection) {
        return match missed.spelling {
            Some(spelling) => respelt(evidence, datum, &spelling, missed.reason),
            None => moved_up(evidence, datum, missed.place?, missed.reason),
        };
    }
    let [right] = &rejected::near_spellings(evidence.machine, rejection)[..] else { return None };
    misspelt(evidence, datum, right)
}

/// Puts the definition of the macro that a datum names before the form that holds the datum.
fn moved_up(evidence: &Evidence<'_>, name: &Datum, defined: Pos, reason: String) -> Option<Candidate> {
    let (file, definition) = (&evidence.form.file, WrittenForm::around(evidence.machine, defined)?);
    let (user, definer) = (&evidence.form.data[0], &definition.data[0]);
    let defines_it = evidence.machine.dialect().defined_name(&definer.term) == Some(&name.term);
    if !(defines_it && name.is_head && file.contains(defined) && definer.pos > user.pos) {
        return None;
    }
    let (to, from) = (lines_of(file, user.pos)?.start, lines_of(file, definer.pos)?);
    let text = format!("{}\n\n", file.text()[from.clone()].trim_end());
    let insertion = Edit { start: file.pos(to), end: file.pos(to), text };
    let title = format!("move the definition of `{}` above this form", name.term.as_name()?);
    let removal = Edit { start: file.pos(from.start), end: file.pos(from.end), text: String::new() };
    let cause = evidence.culprit.unwrap_or(name).pos;
    Some(Candidate { cause, ..Candidate::new(80, title, insertion, reason) }.and([removal]))
}

/// A top-level form with the comments right above it and the space after it, unless it shares a line.
fn lines_of(file: &SourceFile, form: Pos) -> Option<Range<usize>> {
    let (text, Range { start, end }) = (file.text(), file.span(form));
    let (first, last) = (file.line_of(start), file.line_span(file.line_of(end)));
    let is_comment = |line: &usize| text[file.line_span(*line)].starts_with(';');
    // The comments that open a file are about all of it.
    let first_comment = (1..first).rev().take_while(is_comment).last().filter(|line| *line > 1);
    let is_alone = file.line_span(first).start == start
        && text[end..last.end].trim().chars().next().is_none_or(|c| c == ';');
    let end = text.len() - text[last.end..].trim_start_matches('\n').len();
    is_alone.then(|| file.line_span(first_comment.unwrap_or(first)).start..end)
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
