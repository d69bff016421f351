//! Turns a fault into a finding: its words, its place, and the calls around it.

use super::places::{self, clauses, defined_at, is_built_in, is_users, spelled_at, written_for};
use super::words::{bare_name, shown};
use super::{Call, Finding, loops, misses, wrong_dialect};
use crate::machine::{
    Cause, Crash, Definition, Failure, Fault, Level, Lineage, Machine, Step, StepKind, Trace,
};
use crate::term::{Pos, StepId, Term};

/// How many calls are kept from each end of a long chain.
const CHAIN_END: usize = 4;

/// How many of the macros around an error are among its names.
pub(super) const NAMED_MACROS: usize = 8;

/// What went wrong, in one line.
pub(crate) fn message(machine: &Machine, fault: &Fault) -> String {
    headline(machine, fault).message
}

pub(crate) fn explain(machine: &Machine, failure: &Failure) -> Finding {
    if let Some(crash) = failure.fault.crash() {
        return explain_crash(machine, crash, &failure.fault);
    }
    let (fault, trace) = (&failure.fault, failure.fault.trace());
    let mut finding = headline(machine, fault);
    finding.step = failure.step;
    match trace.and_then(|trace| trace.lineage.as_deref()) {
        Some(call) => place_in_expansion(machine, &mut finding, fault, call),
        None => place_at_run_time(machine, &mut finding, fault),
    }
    if let Some(trace) = trace.filter(|_| finding.endless.is_none()) {
        finding.stack = stack(machine, trace);
    }
    let first = machine.log().and_then(|log| log.failures.first());
    if finding.code == Finding::ERROR && first.is_some_and(|first| std::ptr::eq(first, failure)) {
        finding.hint = wrong_dialect::hint(machine).or(finding.hint);
    }
    finding
}

/// The fault of another process, and where the failing one has `heard` of it.
fn explain_crash(machine: &Machine, crash: &Crash, heard: &Fault) -> Finding {
    let mut finding = explain(machine, &Failure { fault: crash.fault.clone(), step: None });
    finding.message = format!("{} crashed: {}", crash.process, finding.message);
    let label =
        if heard.exception().is_some() { "this call fails with it" } else { "a link ends this process too" };
    finding.relate(heard.trace().and_then(|trace| written_for(machine, trace.site?)), label);
    finding.hint = finding.hint.or(heard.hint().map(str::to_owned));
    finding
}

/// The code, the message and the hint.
fn headline(machine: &Machine, fault: &Fault) -> Finding {
    let said = |otherwise: &dyn Fn() -> String| match (unmatched_step(machine, fault), fault.message()) {
        // With one clause there is no choice to explain, so the dialect's own words stand.
        (Some(step), message) if message.is_none() || step.misses.len() > 1 => {
            misses::no_clause(machine, step)
        }
        (_, Some(message)) => message.to_owned(),
        (_, None) => otherwise(),
    };
    let (code, text) = match fault.cause() {
        Cause::Endless(how) => return loops::diagnose(machine, fault, how),
        Cause::Limit => (Finding::LIMIT, said(&|| "a limit was reached".into())),
        Cause::Fatal => (Finding::ERROR, said(&|| "the program cannot go on".into())),
        Cause::Exception { class, reason } => {
            let code = if fault.is_catchable_limit() { Finding::LIMIT } else { Finding::ERROR };
            (code, said(&|| machine.dialect().describe(machine, *class, reason)))
        }
    };
    // Whatever a message says past its first line is advice.
    let (line, advice) = text.split_once('\n').map_or((&*text, None), |(line, rest)| (line, Some(rest)));
    let hints: Vec<&str> = advice.into_iter().chain(fault.hint()).collect();
    Finding { hint: (!hints.is_empty()).then(|| hints.join("\n")), ..Finding::error(code, line.to_owned()) }
}

fn unmatched_step<'a>(machine: &'a Machine, fault: &Fault) -> Option<&'a Step> {
    places::step(machine, fault.trace()?.lineage.as_ref()?.step).filter(|step| misses::is_unmatched(step))
}

fn place_in_expansion(machine: &Machine, finding: &mut Finding, fault: &Fault, call: &Lineage) {
    let (name, kind) = (call.definition.name(), call.definition.kind());
    let users_call = || call.chain().filter_map(|call| call.place).find(|place| is_users(machine, *place));
    let written = finding.place.or(call.place);
    // A fault in the text itself, unlike one in a macro, is best shown where it is.
    let in_text = fault.place().filter(|_| matches!(kind, StepKind::Error | StepKind::Include));
    finding.place = in_text.or(written.filter(|it| is_users(machine, *it))).or_else(users_call).or(written);
    if in_text.is_none() {
        finding.relate(written, "through this call");
    } else if kind == StepKind::Include {
        finding.relate(users_call(), "included from here");
    }
    finding.relate(fault.place(), "the mistake is here");
    if finding.endless.is_some() {
        finding.cause = finding.cause.or(finding.place);
        return;
    }
    // The call itself is at fault unless something inside the macro is.
    let raised = fault.trace().and_then(|trace| written_for(machine, trace.site?));
    let inside = fault.place().or(raised.filter(|_| unmatched_step(machine, fault).is_none()));
    let mut typed = inside.into_iter().chain(call.chain().filter_map(|it| spelled_at(&it.call)));
    finding.cause = typed.find(|place| !is_built_in(machine, *place)).or(finding.place);
    match unmatched_step(machine, fault) {
        Some(step) => {
            for (pattern, number) in clauses(&step.definition).iter().zip(1..=2 * CHAIN_END) {
                finding.relate(spelled_at(pattern), format!("clause {number}"));
            }
            if finding.related.is_empty() {
                finding.relate(defined_at(&step.definition), format!("`{name}` is defined here"));
            }
        }
        None => finding.relate(raised, format!("raised here, while `{name}` was running")),
    }
    finding.relate(finding.cause, "the faulty code is written here");
    let calls: Vec<&Lineage> = call.chain().filter(|it| is_worth_listing(&it.definition)).collect();
    finding.chain = ends_of(&calls, |it| macro_call(machine, &it.call, it.place));
    let macros = calls.iter().map(|it| &it.definition).filter(|it| it.kind() == StepKind::Macro);
    macros.take(NAMED_MACROS).for_each(|definition| finding.name(definition.name()));
}

fn place_at_run_time(machine: &Machine, finding: &mut Finding, fault: &Fault) {
    let site = fault.trace().and_then(|trace| trace.site);
    let written = site.and_then(|origin| written_for(machine, origin));
    finding.place = fault.place().or(written);
    finding.relate(written, "while evaluating this");
    let makers = site.into_iter().flat_map(|origin| places::makers(machine, origin));
    let steps: Vec<_> = makers.filter(|(_, step)| is_worth_listing(&step.definition)).collect();
    finding.cause = finding.place;
    if let Some((_, step)) = steps.first() {
        let template = site.and_then(|origin| origin.pos()).or(defined_at(&step.definition));
        finding.blame(template, format!("`{}` generated the code", step.definition.name()));
    }
    finding.chain = calls_of(machine, &steps);
    let functions = fault.trace().into_iter().flat_map(|trace| &trace.calls).filter_map(|call| call.0);
    functions.take(1).for_each(|function| finding.name(bare_name(machine, &function.name())));
}

/// `defun` and its kin stand around nearly everything, and so tell nothing.
fn is_worth_listing(definition: &Definition) -> bool {
    definition.level != Level::Predefined || definition.kind() == StepKind::Include
}

pub(super) fn calls_of(machine: &Machine, steps: &[(StepId, &Step)]) -> Vec<Call> {
    ends_of(steps, |(_, step)| macro_call(machine, &step.before, step.place))
}

fn macro_call(machine: &Machine, call: &Term, written: Option<Pos>) -> Call {
    Call { text: shown(machine, call), place: spelled_at(call).or(written), omitted: 0 }
}

/// The calls of a chain, without the middle of a long one.
fn ends_of<T>(chain: &[T], call: impl Fn(&T) -> Call) -> Vec<Call> {
    if chain.len() <= 2 * CHAIN_END + 1 {
        return chain.iter().map(call).collect();
    }
    let mut ends: Vec<Call> =
        chain[..CHAIN_END].iter().chain(&chain[chain.len() - CHAIN_END..]).map(call).collect();
    ends[CHAIN_END - 1].omitted = chain.len() - 2 * CHAIN_END;
    ends
}

/// The functions in progress. A macro's own transformer is left to the chain of macro calls.
fn stack(machine: &Machine, trace: &Trace) -> Vec<Call> {
    let running = trace.lineage.as_ref().map(|call| call.definition.name());
    let mut stack: Vec<Call> = Vec::new();
    // After tail calls, the place is that of the call of the first function.
    let calls = trace.calls.iter().enumerate().flat_map(|(index, &(name, site))| {
        let first = trace.tail_calls.iter().find(|it| it.0 == index).map(|it| (Some(it.1), site));
        std::iter::once((name, site.filter(|_| first.is_none()))).chain(first)
    });
    for call in calls {
        let name = call.0.map(|name| name.name());
        let name = name.as_deref();
        // Nobody wrote the call that starts a program: it stands at its function's name.
        let is_call = |place: &Pos| {
            let file = machine.context().sources().file_of(*place);
            file.is_none_or(|file| {
                file.text().get(file.span(*place)) != name.map(|it| bare_name(machine, it))
            })
        };
        let place = call.1.and_then(|origin| written_for(machine, origin)).filter(is_call);
        if place.is_none() && (name.is_none() || name == running) {
            continue;
        }
        let text = name.unwrap_or("a lambda").to_owned();
        match stack.last_mut() {
            Some(last) if (&last.text, last.place) == (&text, place) => last.omitted += 1,
            _ => stack.push(Call { text, place, omitted: 0 }),
        }
    }
    stack.last_mut().into_iter().for_each(|last| last.omitted += trace.untraced);
    stack
}
