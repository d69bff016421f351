//! `quasiquote`, which expands in one step to calls of `list`, `cons` and `append`.

use crate::dialect::scheme::hygiene::standard;
use crate::dialect::scheme::notation::brief;
use crate::machine::{Fault, Outcome};
use crate::term::{Maker, Symbol, Term};

/// How deep one step goes. What lies deeper is left as a `quasiquote` of its own.
const STEP_DEPTH: u32 = 48;

/// Inside an inner `quasiquote` nothing can be left for later.
const MOST_DEPTH: u32 = 200;

pub(super) fn expand(call: &Term) -> Outcome {
    let malformed = || Fault::fatal(format!("`quasiquote` takes one template: {}", brief(call)));
    let [template] = call.skip(1).exactly().ok_or_else(malformed)?;
    code(template, 0, 0)
}

/// A call of a standard name, placed at the part of the template that it builds.
fn call(name: Symbol, operands: impl IntoIterator<Item = Term>, template: &Term) -> Term {
    let call = Term::cons(standard(name).into(), Term::list(operands));
    call.with_origin(template.origin().by(Maker::Fresh))
}

fn quoted(template: &Term) -> Term {
    let is_literal = template.size() == 1 && template.as_symbol().is_none() && !template.is_nil();
    if is_literal { template.clone() } else { call(sym!("quote"), [template.clone()], template) }
}

fn code(template: &Term, level: u32, depth: u32) -> Outcome {
    Ok(build(template, level, depth)?.unwrap_or_else(|| quoted(template)))
}

/// The mark and the operand of `(unquote x)` and its kin.
fn marked(template: &Term) -> Option<(&'static str, &Term)> {
    let [mark, operand] = template.exactly()?;
    ["quasiquote", "unquote", "unquote-splicing"].into_iter().find(|it| mark.is(it)).zip(Some(operand))
}

/// The code that builds `template` inside `level` inner quasiquotes; `None` if it is constant.
fn build(template: &Term, level: u32, depth: u32) -> Outcome<Option<Term>> {
    match (marked(template), template.as_tuple()) {
        _ if template.size() == 1 => Ok(None),
        (Some(("unquote", operand)), _) if level == 0 => Ok(Some(operand.clone())),
        (Some(("unquote-splicing", _)), _) if level == 0 => {
            Err(Fault::fatal(format!("{} is not an item of a list", brief(template))))
        }
        _ if depth >= STEP_DEPTH && level == 0 => {
            Ok(Some(call(sym!("quasiquote"), [template.clone()], template)))
        }
        _ if depth >= MOST_DEPTH => {
            Err(Fault::limit(format!("a nested `quasiquote` is more than {MOST_DEPTH} lists deep")))
        }
        (Some(("quasiquote", _)), _) => list(template, template, level + 1, depth),
        (Some(_), _) => list(template, template, level - 1, depth),
        (None, Some(items)) => {
            let items = list(&Term::list(items.iter().cloned()), template, level, depth)?;
            Ok(items.map(|items| call(sym!("list->vector"), [items], template)))
        }
        (None, None) if template.is_pair() => list(template, template, level, depth),
        (None, None) => Ok(None),
    }
}

enum Item {
    One(Term),
    Spliced(Term),
}

fn list(mut rest: &Term, template: &Term, level: u32, depth: u32) -> Outcome<Option<Term>> {
    let (mut items, mut is_constant) = (Vec::new(), true);
    let ends = |rest: &Term| template.is_pair() && !rest.is_same(template) && marked(rest).is_some();
    while let Some((item, cdr)) = rest.split().filter(|_| !ends(rest)) {
        rest = cdr;
        // As an item, an unquote may have any number of operands, which is what `,,@forms` leaves.
        let built = match &*item.head_name() {
            mark @ ("unquote" | "unquote-splicing") if level == 0 && item.length().is_some() => {
                let kind = if mark == "unquote" { Item::One } else { Item::Spliced };
                items.extend(item.items().skip(1).cloned().map(kind));
                is_constant = false;
                continue;
            }
            "unquote" | "unquote-splicing" if level > 0 => list(item, item, level - 1, depth + 1)?,
            _ => build(item, level, depth + 1)?,
        };
        is_constant &= built.is_none();
        items.push(Item::One(built.unwrap_or_else(|| quoted(item))));
    }
    let tail = build(rest, level, depth + 1)?;
    if is_constant && tail.is_none() {
        return Ok(None);
    }
    let tail = tail.or_else(|| (!rest.is_nil() || items.is_empty()).then(|| quoted(rest)));
    Ok(join(items, tail, template))
}

/// Puts runs of like items in front of `tail`, from the right. `None` is the empty list.
fn join(items: Vec<Item>, mut tail: Option<Term>, template: &Term) -> Option<Term> {
    let is_spliced = |item: &Item| matches!(item, Item::Spliced(_));
    for run in items.chunk_by(|a, b| is_spliced(a) == is_spliced(b)).rev() {
        let name = match (run, &tail) {
            ([Item::Spliced(only)], None) => {
                tail = Some(only.clone());
                continue;
            }
            ([Item::Spliced(_), ..], _) => sym!("append"),
            (_, None) => sym!("list"),
            ([_], Some(_)) => sym!("cons"),
            (_, Some(_)) => sym!("cons*"),
        };
        let operands = run.iter().map(|(Item::One(code) | Item::Spliced(code))| code.clone());
        tail = Some(call(name, operands.chain(tail), template));
    }
    tail
}
