//! Backquote. The result has LFE's own shape, since users read it and compare it.

use crate::dialect::lfe::forms::{Core, quoted};
use crate::machine::{Fault, Outcome};
use crate::term::{Look, Maker, Origin, Term};

/// A template to translate, or what to do with the translations on top of the stack.
enum Task {
    Translate(Term, u32),
    Cons,
    /// Puts this list expression in front.
    Append(Term),
    /// The translation is the operand of an inner backquote.
    Backquote,
    /// The translation is the operands of a comma that belongs to an inner backquote.
    Comma(Term),
    /// With the place of its first item.
    Tuple(Origin),
    Map,
    /// The translation builds the list, tuple or map that is written here.
    Place(Origin),
}

pub(super) fn expand(call: &Term) -> Outcome {
    let mut tasks = vec![Task::Translate(call.nth(1).cloned().unwrap_or_default(), 0)];
    let mut done: Vec<Term> = Vec::new();
    while let Some(task) = tasks.pop() {
        let mut take = || done.pop().unwrap_or_default();
        let code = match task {
            Task::Translate(template, level) => match translate(&template, level, &mut tasks) {
                Some(code) => code,
                None => continue,
            },
            Task::Place(template) => match take() {
                code if code.origin() == Origin::FRESH => code.with_origin(template.by(Maker::Fresh)),
                code => code,
            },
            Task::Cons => {
                let rest = take();
                cons(take(), rest)
            }
            Task::Append(front) => append(front, take()),
            Task::Backquote => list![atom!("list"), quoted(atom!("backquote")), take()],
            Task::Comma(comma) => cons(quoted(comma), take()),
            Task::Tuple(first) => match construct(take(), atom!("tuple")) {
                Ok(tuple) => tuple,
                Err(items) if Core::Cons.heads(&items) => list![atom!("list_to_tuple"), items],
                Err(_) => {
                    let fault =
                        Fault::fatal("LFE 2.2.0 cannot splice at the start of a tuple").at(first.pos());
                    return Err(fault.with_hint("write (list_to_tuple `(,@items ...))"));
                }
            },
            Task::Map => {
                construct(take(), atom!("map")).map_err(|_| Fault::fatal("`,@` cannot splice into a map"))?
            }
        };
        done.push(code);
    }
    Ok(done.pop().unwrap_or_default())
}

/// The code for a template, or `None` after queueing the tasks that will make it.
fn translate(template: &Term, level: u32, tasks: &mut Vec<Task>) -> Option<Term> {
    tasks.extend(
        template
            .origin()
            .written_at()
            .filter(|_| template.size() > 1)
            .map(|_| Task::Place(template.origin())),
    );
    let parts = || Term::list(template.parts().cloned());
    let Some((first, rest)) = template.split() else {
        match template {
            Term::Tuple(_) => tasks.extend([
                Task::Tuple(template.part(0).unwrap_or(template).origin()),
                Task::Translate(parts(), level),
            ]),
            Term::Map(_) => tasks.extend([Task::Map, Task::Translate(parts(), level)]),
            Term::Symbol(..) => return Some(quoted(template)),
            _ => return Some(template.clone()),
        }
        return None;
    };
    if template.look() == Look::String && template.to_string_of_codes().is_some() {
        // The operands keep the look of a string, and the compiler gives it back to their list.
        return Some(Term::cons(atom!("list"), template.clone()));
    }
    match (first.as_name().as_deref(), rest.exactly(), &*first.head_name(), level) {
        (Some("backquote"), Some([inner]), ..) => {
            tasks.extend([Task::Backquote, Task::Translate(inner.clone(), level + 1)])
        }
        (Some("comma" | "comma-at"), _, _, 1..) => {
            tasks.extend([Task::Comma(first.clone()), Task::Translate(rest.clone(), level - 1)])
        }
        (Some("comma"), Some([code]), ..) => return Some(code.clone()),
        (_, _, comma @ ("comma" | "comma-at"), 0) => {
            let operator = if comma == "comma" { atom!("list") } else { atom!("++") };
            tasks.extend([
                Task::Append(Term::cons(operator, first.skip(1).clone())),
                Task::Translate(rest.clone(), 0),
            ]);
        }
        _ => tasks.extend([
            Task::Cons,
            Task::Translate(rest.clone(), level),
            Task::Translate(first.clone(), level),
        ]),
    }
    None
}

fn sole_operand(code: &Term, operator: Core) -> Option<&Term> {
    operator.operands_of(code)?.exactly().map(|[operand]| operand)
}

fn cons(first: Term, rest: Term) -> Term {
    match (sole_operand(&first, Core::Quote), sole_operand(&rest, Core::Quote)) {
        (Some(first), Some(rest)) => quoted(Term::cons(first.clone(), rest.clone())),
        _ => prepend(first, rest),
    }
}

fn prepend(first: Term, rest: Term) -> Term {
    match Core::List.operands_of(&rest) {
        Some(items) => Term::list_onto([atom!("list"), first], items.clone()),
        None if rest.is_nil() => list![atom!("list"), first],
        None => list![atom!("cons"), first, rest],
    }
}

fn append(mut front: Term, rest: Term) -> Term {
    while let Some(only) = sole_operand(&front, Core::Append) {
        front = only.clone();
    }
    match sole_operand(&front, Core::List) {
        _ if front.is_nil() => rest,
        _ if rest.is_nil() => front,
        Some(item) => prepend(item.clone(), rest),
        None => list![atom!("++"), front, rest],
    }
}

/// `(constructor item ...)` when the items are known one by one, else the list's code again.
fn construct(items: Term, constructor: Term) -> Result<Term, Term> {
    match Core::List.operands_of(&items).or(Some(&items).filter(|items| items.is_nil())) {
        Some(operands) => Ok(Term::cons(constructor, operands.clone())),
        None => Err(items),
    }
}
