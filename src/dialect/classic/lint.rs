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
    for form in &log.program {
        let (references, binders) = references(machine, form);
        let is_faulty = |it: &&Reference| match it.node.op {
            Op::Global(name) => is_from_a_template(it.form()) && is_unbound(name),
            _ => true,
        };
        found.extend(references.iter().filter(is_faulty).map(|reference| Rejection {
            alternatives: binders.iter().filter_map(Term::as_symbol).chain(defined.iter().copied()).collect(),
            ..reference.rejection()
        }));
    }
    found
}

/// A use of a global, or code that fails when it is reached.
pub(crate) struct Reference {
    pub(crate) node: Code,
    within: Term,
}

/// Those of a top-level form, and the names that it binds.
pub(crate) fn references(machine: &Machine, form: &Term) -> (Vec<Reference>, Vec<Term>) {
    let code = (form.size() <= LARGEST_FORM).then(|| machine.dialect().compile(machine, form)).flatten();
    let mut pending = Vec::from_iter(code.map(|node| Reference { node, within: form.clone() }));
    let (mut found, mut binders) = (Vec::new(), Vec::new());
    while let Some(it) = pending.pop() {
        let around = if matches!(it.node.op, Op::Lazy(_)) { &it.within } else { it.form() };
        let inner = parts(&it.node, &mut binders).into_iter().rev();
        pending.extend(inner.map(|node| Reference { node, within: around.clone() }));
        found.extend(matches!(it.node.op, Op::Global(_) | Op::Fail(_)).then_some(it));
    }
    (found, binders)
}

impl Reference {
    pub(crate) fn form(&self) -> &Term {
        &self.node.site.form
    }

    pub(crate) fn is_called(&self) -> bool {
        self.within.car().is_some_and(|head| head == self.form() && head.origin() == self.form().origin())
    }

    /// What is wrong with it, if a global is unbound.
    pub(crate) fn rejection(&self) -> Rejection {
        let (form, within) = (self.form(), &self.within);
        if let Op::Fail(fault) = &self.node.op {
            let message = fault.message().unwrap_or_default().into();
            return Rejection {
                hint: fault.hint().map(String::from),
                ..Rejection::new(Flaw::Malformed, form, within, message)
            };
        }
        let text = form.as_name().unwrap_or_default();
        let (flaw, culprit) =
            if self.is_called() { (Flaw::UndefinedFunction, within) } else { (Flaw::UnboundVariable, form) };
        Rejection {
            names: vec![text.to_string()],
            ..Rejection::new(flaw, culprit, within, format!("`{text}` is not bound"))
        }
    }
}

/// The code right inside a node. The names that it binds are added to `binders`.
fn parts(node: &Code, binders: &mut Vec<Term>) -> Vec<Code> {
    let mut parts = node.operands.to_vec();
    let mut add = |clauses: &Clauses, parts: &mut Vec<Code>| {
        for clause in &clauses.list {
            binders.extend(clause.names.slots().iter().map(|(name, _)| name.clone()));
            parts.extend(clause.guards.iter().chain([&clause.body]).cloned());
        }
        if let Otherwise::Eval(code) = &clauses.otherwise {
            parts.push(code.clone());
        }
    };
    match &node.op {
        Op::If { then, otherwise, .. } => parts.extend([then.clone(), otherwise.clone()]),
        Op::Match(clauses) => add(clauses, &mut parts),
        Op::Lambda(lambda) => add(&lambda.clauses, &mut parts),
        Op::Functions { names, functions, body } => {
            let lambdas = functions.iter().filter_map(|it| it.downcast::<Procedure>()?.lambda());
            lambdas.for_each(|lambda| add(&lambda.clauses, &mut parts));
            binders.extend(names.slots().iter().map(|(name, _)| name.clone()));
            parts.push(body.clone());
        }
        Op::Special(special) => {
            parts.extend(special.later.iter().cloned());
            special.clauses.iter().for_each(|clauses| add(clauses, &mut parts));
        }
        Op::Lazy(lazy) => parts.push(lazy.force().clone()),
        _ => {}
    }
    parts
}
