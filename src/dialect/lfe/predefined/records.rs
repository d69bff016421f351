//! `defrecord` with the macros that it defines, and `defstruct`.

use crate::dialect::lfe::compile::evaluate;
use crate::dialect::lfe::forms::{bad_form, quoted};
use crate::machine::{Flow, Machine, Outcome, Scope};
use crate::term::{Maker, Term};

const FIELD_SHAPES: &str = "each field is a name, or a list of a name, a default and a type";

/// The names of the fields, if all are well formed.
fn field_names(fields: &Term) -> Option<Vec<Term>> {
    let name = |field: &Term| {
        let name = if field.is_pair() {
            field.car().filter(|_| field.length().is_some_and(|it| it <= 3))?
        } else {
            field
        };
        name.as_symbol().map(|_| name.clone())
    };
    fields.length().and_then(|_| fields.items().map(name).collect())
}

pub(super) fn defrecord(call: &Term) -> Outcome {
    let named = call.leading().and_then(|([_, name], fields)| Some((name, name.as_name()?, fields)));
    let (name, text, fields) = named.ok_or_else(|| bad_form(call, "a record's name is a symbol"))?;
    let names = field_names(fields).ok_or_else(|| bad_form(call, FIELD_SHAPES))?;

    // Each macro is named at the place of the record or the field that it is for.
    let define = |made_for: &Term, name: String, rest: Term| {
        Term::list_onto(
            [atom!("defmacro"), Term::symbol(&name).with_origin(made_for.origin().by(Maker::Fresh))],
            rest,
        )
    };
    let template = |form: Term| list![atom!("backquote"), form];
    let (record, new) = (list![atom!("comma"), atom!("rec")], list![atom!("comma"), atom!("new")]);
    let pairs = list![atom!("comma-at"), atom!("fds")];
    let construct = list![atom!("fds"), template(list![atom!("record"), name, &pairs])];
    let updated = template(list![atom!("record-update"), &record, name, &pairs]);
    let update = list![list![list![atom!("cons"), atom!("rec"), atom!("fds")], updated]];

    let mut forms = vec![
        atom!("progn"),
        list![atom!("define-record"), name, fields],
        define(name, format!("make-{text}"), construct.clone()),
        define(name, format!("match-{text}"), construct),
        define(
            name,
            format!("is-{text}"),
            list![list![atom!("rec")], template(list![atom!("is-record"), &record, name])],
        ),
        define(name, format!("update-{text}"), update.clone()),
        define(name, format!("set-{text}"), update),
        define(
            name,
            format!("fields-{text}"),
            list![Term::NIL, template(quoted(Term::list(names.iter().cloned())))],
        ),
        define(name, format!("size-{text}"), list![Term::NIL, Term::count(names.len() + 1)]),
    ];
    for field in &names {
        let reader = format!("{text}-{}", field.as_name().unwrap_or_default());
        let index = list![Term::NIL, quoted(list![atom!("record-index"), name, field])];
        let read = list![
            list![atom!("list"), atom!("rec")],
            template(list![atom!("record-field"), &record, name, field])
        ];
        let write = list![
            list![atom!("rec"), atom!("new")],
            template(list![atom!("record-update"), &record, name, field, &new])
        ];
        forms.push(define(field, reader.clone(), list![index, read]));
        forms.push(define(field, format!("update-{reader}"), write.clone()));
        forms.push(define(field, format!("set-{reader}"), write));
    }
    Ok(Term::list(forms))
}

/// A struct's defaults are evaluated now, and stand in the result as values.
pub(super) fn defstruct(machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
    let fields = call.skip(1).clone();
    field_names(&fields).ok_or_else(|| bad_form(call, FIELD_SHAPES))?;
    let defaults = Term::list(fields.items().map(|field| field.nth(1).cloned().unwrap_or_default()));
    machine.then(move |_, values| {
        let evaluated = fields.items().zip(values.items()).map(|(field, value)| match field.nth(1) {
            Some(_) => field.with_items([(1, value.clone())]),
            None => field.clone(),
        });
        Flow::Return(list![atom!("progn"), list![atom!("define-struct"), Term::list(evaluated)]])
    });
    Ok(evaluate(machine, &Term::cons(atom!("list"), defaults), scope))
}
