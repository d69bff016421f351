//! Finds what would fail as soon as it ran: malformed special forms, and unbound names that a template wrote.

use rustc_hash::FxHashSet;

use crate::machine::{Clauses, Code, Flaw, Level, Machine, Op, Otherwise, Procedure, Rejection};
use crate::term::{Symbol, Term};

/// The most nodes of a form that is checked. Shared parts count once for each use.
pub(crate) const LARGEST_FORM: u32 = 1_000_000;

/// `defined` holds the globals that the program defines, whether it has run or not.
pub(crate) fn rejections(machine: &Machine, defined: &FxHashSet<Symbol>) -> Vec<Rejection> {
    let Some(log) = machine.log() else { return Vec::new() };
    // A form whose expansion failed might have defined anything.
    let is_unbound =
        |name| log.failures.is_empty() && !defined.contains(&name) && machine.globals.get(name).is_none();
    let is_from_a_template = |name: &Term| {
        let step = name.origin().step().and_then(|id| log.steps.get(id.index()));
        step.is_some_and(|step| step.definition.level != Level::Predefined)
    };
    let mut found = Vec::new();
    for form in log.program.iter().filter(|form| form.size() <= LARGEST_FORM) {
        let (first, mut locals) = (found.len(), FxHashSet::default());
        let mut pending: Vec<(Code, Term)> = Vec::new();
        pending.extend(machine.dialect().compile(machine, form).map(|code| (code, form.clone())));
        while let Some((node, within)) = pending.pop() {
            let form = &node.site.form;
            match &node.op {
                Op::Global(name) if is_from_a_template(form) && is_unbound(*name) => {
                    found.push(unbound(form, &within))
                }
                Op::Fail(fault) => found.push(Rejection {
                    hint: fault.hint().map(String::from),
                    ..Rejection::new(
                        Flaw::Malformed,
                        form,
                        &within,
                        fault.message().unwrap_or_default().into(),
                    )
                }),
                _ => {}
            }
            let around = if matches!(node.op, Op::Lazy(_)) { &within } else { form };
            pending.extend(parts(&node, &mut locals).into_iter().rev().map(|part| (part, around.clone())));
        }
        for rejection in &mut found[first..] {
            rejection.alternatives = locals.iter().chain(defined).copied().collect();
        }
    }
    found
}

fn unbound(name: &Term, within: &Term) -> Rejection {
    let text = name.as_name().unwrap_or_default();
    let is_called = within.car().is_some_and(|head| head == name && head.origin() == name.origin());
    let (flaw, culprit) =
        if is_called { (Flaw::UndefinedFunction, within) } else { (Flaw::UnboundVariable, name) };
    Rejection {
        names: vec![text.to_string()],
        ..Rejection::new(flaw, culprit, within, format!("`{text}` is not bound"))
    }
}

/// The code right inside a node. The names that it binds are added to `locals`.
fn parts(node: &Code, locals: &mut FxHashSet<Symbol>) -> Vec<Code> {
    let mut parts = node.operands.to_vec();
    let mut add = |clauses: &Clauses, parts: &mut Vec<Code>| {
        for clause in &clauses.list {
            locals.extend(clause.names.slots().iter().filter_map(|(name, _)| name.as_symbol()));
            parts.push(clause.body.clone());
        }
        if let Otherwise::Eval(code) = &clauses.otherwise {
            parts.push(code.clone());
        }
    };
    match &node.op {
        Op::If { then, otherwise, .. } => parts.extend([then.clone(), otherwise.clone()]),
        Op::Match(clauses) => add(clauses, &mut parts),
        Op::Lambda(lambda) => add(&lambda.clauses, &mut parts),
        Op::Functions { functions, body, .. } => {
            let lambdas = functions.iter().filter_map(|it| it.downcast::<Procedure>()?.lambda());
            lambdas.for_each(|lambda| add(&lambda.clauses, &mut parts));
            parts.push(body.clone());
        }
        Op::Special(special) => parts.extend(special.later.iter().cloned()),
        Op::Lazy(lazy) => parts.push(lazy.force().clone()),
        _ => {}
    }
    parts
}
