//! Which variables an expression binds for the code after it.

use super::placed;
use crate::dialect::erlang::syntax::tree::{Access, Association, Clause, Expr, Field, Shape};
use crate::term::Term;

/// The parts of an expression that are always evaluated, among the variables around it.
pub(super) fn operands_of(expr: &Expr) -> Vec<&Expr> {
    match &*expr.shape {
        Shape::List(items, tail) => items.iter().chain(tail).collect(),
        Shape::Tuple(items) | Shape::Block(items) | Shape::FunctionName(items) => items.iter().collect(),
        Shape::Binary(segments) => {
            segments.iter().flat_map(|it| [&it.value].into_iter().chain(&it.size)).collect()
        }
        Shape::Map(associations) => sides(associations).collect(),
        Shape::Record(_, fields) => values(fields).collect(),
        Shape::Accessed(subject, chain) => {
            [subject].into_iter().chain(chain.iter().flat_map(changes)).collect()
        }
        Shape::Prefix(operator, operand) if *operator != "catch" => vec![operand],
        Shape::Infix(first, chain) => {
            let strict = chain.iter().filter(|(operator, _)| !is_short_circuit(operator));
            [first].into_iter().chain(strict.map(|(_, operand)| operand)).collect()
        }
        Shape::Match(left, right) | Shape::Remote(left, right) => vec![left, right],
        Shape::Call(callee, arguments) => [callee].into_iter().chain(arguments).collect(),
        Shape::Case(subject, _) | Shape::Receive(_, Some((subject, _))) => vec![subject],
        _ => Vec::new(),
    }
}

pub(super) fn is_short_circuit(operator: &str) -> bool {
    matches!(operator, "andalso" | "orelse")
}

pub(super) fn sides(associations: &[Association]) -> impl Iterator<Item = &Expr> {
    associations.iter().flat_map(|it| [&it.key, &it.value])
}

pub(super) fn values(fields: &[Field]) -> impl Iterator<Item = &Expr> {
    fields.iter().map(|(_, value)| value)
}

pub(super) fn changes(access: &Access) -> Vec<&Expr> {
    match access {
        Access::MapUpdate(associations) => sides(associations).collect(),
        Access::RecordUpdate(_, fields) => values(fields).collect(),
        Access::RecordField(..) => Vec::new(),
    }
}

/// Whether compiling it may add to the block that it stands in.
pub(super) fn may_bind(expr: &Expr) -> bool {
    match &*expr.shape {
        Shape::Match(..) | Shape::Block(_) | Shape::Case(..) | Shape::If(_) | Shape::Receive(..) => true,
        _ => operands_of(expr).into_iter().any(may_bind),
    }
}

/// Adds the variables in the patterns of `expr` that are safe to use after it, each once.
pub(super) fn bound_by(expr: &Expr, found: &mut Vec<Term>) {
    if let Shape::Match(pattern, value) = &*expr.shape {
        bound_by(value, found);
        return variables_in(pattern, found);
    }
    operands_of(expr).into_iter().for_each(|operand| bound_by(operand, found));
    bound_by_every_branch(expr).into_iter().for_each(|name| add(name, found));
}

pub(super) fn bound_by_every_branch(expr: &Expr) -> Vec<Term> {
    let (clauses, after): (&[Clause], _) = match &*expr.shape {
        Shape::Case(_, clauses) | Shape::If(clauses) => (clauses, None),
        Shape::Receive(clauses, after) => (clauses, after.as_ref()),
        _ => return Vec::new(),
    };
    let branches = clauses.iter().map(|clause| (&clause.patterns[..], &clause.body));
    let bound = branches.chain(after.map(|(_, body)| (&[][..], body))).map(|(patterns, body)| {
        let mut found = Vec::new();
        patterns.iter().for_each(|pattern| variables_in(pattern, &mut found));
        body.iter().for_each(|step| bound_by(step, &mut found));
        found
    });
    let common = |mut so_far: Vec<Term>, next: Vec<Term>| {
        so_far.retain(|name| next.contains(name));
        so_far
    };
    bound.reduce(common).unwrap_or_default()
}

fn variables_in(pattern: &Expr, found: &mut Vec<Term>) {
    match *pattern.shape {
        Shape::Variable(name) if name != sym!("_") => add(placed(name, pattern.pos), found),
        _ => operands_of(pattern).into_iter().for_each(|part| variables_in(part, found)),
    }
}

fn add(name: Term, found: &mut Vec<Term>) {
    if !found.contains(&name) {
        found.push(name);
    }
}
