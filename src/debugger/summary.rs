//! Says in words what a step did.

use crate::analysis;
use crate::machine::{Event, EventKind, Machine, Miss, StepKind};
use crate::syntax::show_within;
use crate::term::{StepId, Term};
use crate::timeline::Timeline;

/// How much of a term a sentence quotes.
const QUOTED: usize = 48;

/// `, clause 2 of 3` and then why each earlier clause did not match.
fn choice(machine: &Machine, clause: usize, of: usize, misses: &[Miss], whole: Option<&Term>) -> String {
    let reasons: Vec<String> = misses
        .iter()
        .take(8)
        .map(|miss| analysis::describe_miss(miss, whole, machine.dialect().notation()))
        .collect();
    let colon = if reasons.is_empty() { "" } else { ": " };
    format!(", clause {} of {of}{colon}{}", clause + 1, reasons.join("; "))
}

pub(crate) fn describe_step(timeline: &Timeline, id: StepId) -> String {
    let (machine, step) = (timeline.recording(), timeline.step(id));
    let name = step.definition.name();
    let quote = |term: &Term| show_within(term, machine.dialect().notation(), QUOTED);
    let Some(after) = &step.after else {
        let why = step.fault.as_ref().map(|fault| analysis::message(machine, fault)).unwrap_or_default();
        return if timeline.is_error(id) { why } else { format!("{name} fails further in: {why}") };
    };
    let clauses = step.definition.transformer().map_or(0, |transformer| transformer.clauses().len());
    match (step.definition.kind(), step.clause) {
        (StepKind::Include, _) => {
            format!("{name} brings in {} forms", after.items().count().saturating_sub(1))
        }
        (StepKind::CompileTime, _) => format!("{} runs at expansion time", quote(&step.before)),
        (StepKind::Macro, Some(clause)) if clauses > 1 => {
            name.to_owned() + &choice(machine, clause as usize, clauses, &step.misses, Some(&step.before))
        }
        (StepKind::Macro, _) => format!("{name} expands to {}", quote(after)),
        _ => format!("{name} {}", step.definition.transformer().map_or("", |it| it.deed())),
    }
}

/// The value that an evaluation step gives its expression.
pub(crate) fn event_value(event: &Event) -> Option<&Term> {
    match &event.kind {
        EventKind::Return { value, .. } | EventKind::Value(value) => Some(value),
        EventKind::Note { value, .. } => value.as_ref(),
        _ => None,
    }
}

/// `machine` stands at `event`.
pub(crate) fn describe_event(machine: &Machine, event: &Event) -> String {
    let quote =
        |term: &Term| show_within(&machine.store.snapshot(term), machine.dialect().notation(), QUOTED);
    let all = |values: &[Term]| values.iter().take(8).map(quote).collect::<Vec<_>>().join(" ");
    let form = &event.site.form;
    match &event.kind {
        EventKind::Call { callee, args } => {
            let label = if let Term::Object(callee) = callee { callee.label() } else { None };
            let name = label.unwrap_or_else(|| form.car().map_or_else(|| quote(callee), quote));
            if args.is_empty() {
                format!("about to call {name}")
            } else {
                format!("about to call {name} with {}", all(args))
            }
        }
        EventKind::Enter { lambda, clause, misses } => {
            let name = lambda.name.map_or("a lambda".into(), |name| name.name());
            match lambda.clauses.list.len() {
                1 => format!("enters {name}"),
                of => format!("enters {name}{}", choice(machine, *clause, of, misses, None)),
            }
        }
        EventKind::Return { value, .. } => format!("{} returns {}", quote(form), quote(value)),
        EventKind::Value(value) => format!("{} gives {}", quote(form), quote(value)),
        EventKind::Test { value, holds: true } => {
            format!("the test is {}, so its branch is taken", quote(value))
        }
        EventKind::Test { value, holds: false } => {
            format!("the test is {}, so its branch is passed over", quote(value))
        }
        EventKind::Match { values, clause, of: of @ 2.., misses, .. } => {
            format!("{} on {}{}", form.head_name(), all(values), choice(machine, *clause, *of, misses, None))
        }
        EventKind::Match { values, bound: 0, .. } => format!("{} matches {}", form.head_name(), all(values)),
        EventKind::Match { .. } => {
            let bindings = event.env.bindings(&machine.store);
            let bound: Vec<String> = bindings
                .iter()
                .take(8)
                .map(|(name, value)| format!("{} to {}", quote(name), quote(value)))
                .collect();
            format!("binds {}", bound.join(", "))
        }
        EventKind::Raise(fault) => {
            format!("raises {}", analysis::message(machine, fault).trim_start_matches("uncaught "))
        }
        EventKind::Note { text, value } => {
            value.as_ref().map_or_else(|| text.clone(), |value| format!("{text} {}", quote(value)))
        }
    }
}
