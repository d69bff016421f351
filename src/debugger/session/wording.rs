//! What the status line says of a step: what it did, in the user's own terms.

use super::Session;
use super::written::Written;
use crate::analysis;
use crate::debugger::summary::{describe_event, describe_step};
use crate::machine::{Event, EventKind, Machine, Miss, StepKind};
use crate::syntax::show_within;
use crate::term::{StepId, Term};

/// How much of a term a sentence quotes.
const QUOTED: usize = 48;

/// For how many clauses it says why they were passed over.
const REASONS: usize = 6;

impl Session {
    pub(super) fn quote(&self, term: &Term) -> String {
        show_within(term, self.dialect().notation(), QUOTED)
    }

    /// `clause 2 of 3`, and then why each earlier clause was passed over.
    fn choice(&self, clause: usize, of: usize, misses: &[Miss], call: Option<&Term>) -> String {
        let reasons = misses.iter().zip(1..=REASONS).map(|(miss, number)| {
            let miss = Miss { pattern: self.as_written(&miss.pattern), ..miss.clone() };
            format!("; not {number}, as {}", analysis::describe_miss(&miss, call, self.dialect().notation()))
        });
        format!("clause {} of {of}{}", clause + 1, reasons.collect::<String>())
    }

    pub(super) fn word_step(&self, id: StepId) -> String {
        let step = self.timeline().step(id);
        let clauses = step.definition.transformer().map_or(0, |transformer| transformer.clauses().len());
        match step
            .clause
            .filter(|_| clauses > 1 && step.after.is_some() && step.definition.kind() == StepKind::Macro)
        {
            Some(clause) => {
                let choice = self.choice(clause as usize, clauses, &step.misses, Some(&step.before));
                format!("{} expands by {choice}", step.definition.name())
            }
            None => describe_step(self.timeline(), id),
        }
    }

    /// `machine` stands at `event`, whose expression is `written`.
    pub(super) fn word_event(&self, machine: &Machine, event: &Event, written: &Written) -> String {
        let value = |term: &Term| self.quote(&machine.store.snapshot(term));
        let code =
            format!("{}{}", if written.is_part { "part of " } else { "" }, self.quote(written.focus()));
        match &event.kind {
            EventKind::Enter { lambda, clause, misses } if lambda.clauses.list.len() > 1 => {
                let name = lambda.name.map_or("a lambda".into(), |name| name.to_string());
                format!("enters {name} at {}", self.choice(*clause, lambda.clauses.list.len(), misses, None))
            }
            EventKind::Return { value: result, .. } => format!("{code} returns {}", value(result)),
            EventKind::Value(result) => format!("{code} gives {}", value(result)),
            EventKind::Test { value: result, holds } => {
                let test = event.site.form.nth(1).map(|test| self.quote(&self.as_written(test)));
                // Any other form may make several tests.
                let is_if = event.site.form.head_name().eq_ignore_ascii_case("if");
                let test = test.filter(|test| is_if && *test != value(result));
                let outcome = if *holds { "taken" } else { "passed over" };
                format!(
                    "{} is {}, so its branch is {outcome}",
                    test.unwrap_or("the test".into()),
                    value(result)
                )
            }
            EventKind::Match { values, clause, of: of @ 2.., misses, .. } => {
                let values: Vec<String> = values.iter().take(REASONS).map(value).collect();
                format!("{} matches {}", values.join(" "), self.choice(*clause, *of, misses, None))
            }
            EventKind::Match { values, bound: 0, .. } if !values.is_empty() => {
                format!(
                    "{} matches its pattern",
                    values.iter().take(REASONS).map(value).collect::<Vec<_>>().join(" ")
                )
            }
            _ => describe_event(machine, event),
        }
    }
}
