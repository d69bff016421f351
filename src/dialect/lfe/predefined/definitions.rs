//! The `def...` macros and their local kin.

use crate::dialect::lfe::forms::{bad_form, is_doc_string, is_parameter_list, quoted};
use crate::machine::Outcome;
use crate::term::{Maker, Term};

/// Turns what follows a definition's name into its metadata and its `lambda` or the like.
type Reader = fn(&Term) -> Option<(Term, Term)>;

/// A new pair at the place of `written`, so that Source can mark what it stands for.
fn cons_at(written: &Term, car: Term, cdr: Term) -> Term {
    Term::cons(car, cdr).with_origin(written.origin().by(Maker::Fresh))
}

/// Splits leading `spec` forms and doc strings from a body. A string alone is the body.
fn metadata(mut body: &Term) -> (Term, &Term) {
    let mut metadata = Vec::new();
    while let Some((first, rest)) = body.split() {
        match &*first.head_name() {
            "spec" => metadata.push(first.clone()),
            _ if is_doc_string(first) && !rest.is_nil() => metadata.push(list![atom!("doc"), first]),
            _ => break,
        }
        body = rest;
    }
    (Term::list(metadata), body)
}

pub(super) fn function(rest: &Term) -> Option<(Term, Term)> {
    let (parameters, body) = rest.split()?;
    Some(if is_parameter_list(parameters) {
        let (metadata, body) = metadata(body);
        (metadata, cons_at(rest, atom!("lambda"), Term::cons(parameters.clone(), body.clone())))
    } else {
        let (metadata, clauses) = metadata(rest);
        (metadata, cons_at(rest, atom!("match-lambda"), clauses.clone()))
    })
}

pub(super) fn transformer(rest: &Term) -> Option<(Term, Term)> {
    let clause = |written: &Term, pattern: Term, body: &Term| {
        cons_at(written, list![pattern, atom!("$ENV")], body.clone())
    };
    let (parameters, body) = rest.split()?;
    let (metadata, clauses) = if is_parameter_list(parameters) || parameters.as_symbol().is_some() {
        let whole = parameters.as_symbol().map(|_| parameters.clone());
        let pattern = whole.unwrap_or_else(|| cons_at(parameters, atom!("list"), parameters.clone()));
        let (metadata, body) = metadata(body);
        (metadata, vec![clause(parameters, pattern, body)])
    } else {
        let (metadata, clauses) = metadata(rest);
        let clauses =
            clauses.items().map(|it| it.split().map(|(pattern, body)| clause(it, pattern.clone(), body)));
        (metadata, clauses.collect::<Option<_>>()?)
    };
    Some((metadata, cons_at(rest, atom!("match-lambda"), Term::list(clauses))))
}

pub(super) fn rules(rest: &Term) -> Option<(Term, Term)> {
    let are_rules = rest.items().all(|rule| rule.exactly::<2>().is_some());
    are_rules.then(|| (Term::NIL, cons_at(rest, atom!("syntax-rules"), rest.clone())))
}

fn define(call: &Term, core_form: Term, read: Reader, wants: &str) -> Outcome {
    let parts = call.leading().and_then(|([_, name], rest)| Some((name, read(rest)?)));
    let (name, (metadata, source)) = parts.ok_or_else(|| bad_form(call, wants))?;
    Ok(list![core_form, name, metadata, source])
}

pub(super) fn defun(call: &Term) -> Outcome {
    define(
        call,
        atom!("define-function"),
        function,
        "it takes a name, then parameters and a body, or clauses",
    )
}

pub(super) fn defmacro(call: &Term) -> Outcome {
    define(
        call,
        atom!("define-macro"),
        transformer,
        "it takes a name, then parameters and a body, or clauses",
    )
}

pub(super) fn defsyntax(call: &Term) -> Outcome {
    define(call, atom!("define-macro"), rules, "it takes a name, then rules of a pattern and a template")
}

/// `flet` and its kin.
pub(super) fn local(call: &Term, core_form: &str, read: Reader) -> Outcome {
    let malformed = || bad_form(call, "it takes a list of definitions, each with its name first, and a body");
    let ([_, definitions], body) = call.leading().ok_or_else(malformed)?;
    let binding = |definition: &Term| Some(list![definition.car()?, read(definition.cdr()?)?.1]);
    let bindings: Option<Vec<Term>> =
        definitions.length().and_then(|_| definitions.items().map(binding).collect());
    Ok(Term::list_onto([Term::symbol(core_form), Term::list(bindings.ok_or_else(malformed)?)], body.clone()))
}

pub(super) fn defmodule(call: &Term) -> Outcome {
    let malformed = || bad_form(call, "it takes a name, then attributes such as (export ...)");
    let ([_, name], rest) = call.leading().ok_or_else(malformed)?;
    let (mut metadata, mut attributes) = (Vec::new(), Vec::new());
    for (index, item) in rest.items().enumerate() {
        match &*item.head_name() {
            _ if index == 0 && is_doc_string(item) => metadata.push(list![atom!("doc"), item]),
            "spec" => {
                let specs: Option<Vec<Term>> = item.items().skip(1).map(spec).collect();
                metadata.push(Term::cons(atom!("spec"), Term::list(specs.ok_or_else(malformed)?)));
            }
            "doc" | "record" | "type" | "opaque" => metadata.push(item.clone()),
            _ if item.is_pair() => attributes.push(item.clone()),
            _ => return Err(malformed()),
        }
    }
    let module = list![atom!("define-module"), name, Term::list(metadata), Term::list(attributes)];
    let name_macro =
        list![atom!("defmacro"), atom!("MODULE"), Term::NIL, list![atom!("backquote"), quoted(name)]];
    Ok(list![atom!("progn"), module, name_macro])
}

pub(super) fn deftype(call: &Term, core_form: &str) -> Outcome {
    let name = call.nth(1).ok_or_else(|| bad_form(call, "it takes a name"))?;
    let head = if name.is_pair() || name.is_nil() { name.clone() } else { list![name] };
    Ok(list![Term::symbol(core_form), head, call.nth(2).cloned().unwrap_or_else(|| list![atom!("any")])])
}

/// `((name arity) specs)` from a function, with or without its arity, and its specs.
fn spec(written: &Term) -> Option<Term> {
    let (function, specs) = written.split()?;
    if function.exactly::<2>().is_some() {
        return Some(list![function, specs]);
    }
    let arguments =
        specs.car().and_then(|first| first.as_map().map_or(first.car(), |map| map.get(&atom!("arg-types"))));
    Some(list![list![function, Term::count(arguments.and_then(Term::length).unwrap_or(0))], specs])
}

pub(super) fn defspec(call: &Term) -> Outcome {
    let operands = spec(call.skip(1)).ok_or_else(|| bad_form(call, "it takes a function and its types"))?;
    Ok(Term::cons(atom!("define-function-spec"), operands))
}
