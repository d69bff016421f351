//! The order in which a body is expanded. That is the order of the text, except that a procedure waits
//! if a later form may define a macro that it uses, or a variable that hides one.

use std::rc::Rc;

use rpds::List;

use super::definitions::{change_body, current_scope, declare_all, declare_variable};
use crate::dialect::scheme::forms::{Core, Value};
use crate::dialect::scheme::hygiene::{macro_called, starts_with};
use crate::dialect::scheme::state::{Body, Postponed, state, state_mut};
use crate::machine::{At, Definition, Flow, Level, Machine, Mode, Plan, Scope, Space, Visit};
use crate::term::Term;

/// How far into a macro's text the definition of another is looked for.
const SEARCHED_NODES: usize = 2000;

/// Begins a body, which ends with whatever the machine does next: a walk of the form at `at` that holds it.
pub(super) fn open(machine: &mut Machine, scope: Scope, forms: &Term, at: &At) {
    state_mut(machine).bodies.push_front_mut(Body { outer: scope.clone(), scope, ..Body::default() });
    let at = at.clone();
    machine.either(move |machine, outcome| match outcome {
        Ok(form) if innermost(machine).is_some_and(|body| !body.postponed.is_empty()) => {
            change_body(machine, |body| body.postponed.reverse_mut());
            machine.finally(close);
            machine.expand_items(form, Plan::new(&[Mode::Late]), Scope::default(), at)
        }
        outcome => {
            close(machine);
            outcome.map_or_else(Flow::Unwind, Flow::Return)
        }
    });
    enter_begin(machine, forms);
    let waiting = waiting_procedures(machine, forms);
    if waiting.is_pair() {
        change_body(machine, |body| body.waiting = waiting);
    }
}

fn close(machine: &mut Machine) {
    state_mut(machine).bodies.drop_first_mut();
}

fn innermost(machine: &Machine) -> Option<&Body> {
    state(machine).bodies.first()
}

/// Looks ahead through forms that are part of the innermost body.
pub(super) fn enter_begin(machine: &mut Machine, forms: &Term) {
    declare_all(machine, forms, Mode::Body);
    let is_definer = |form: &&Term| is_sure_to_define_macro(machine, form);
    let definers: Vec<Term> = forms.items().skip(1).filter(is_definer).cloned().collect();
    if !definers.is_empty() {
        change_body(machine, |body| body.definers = Term::list_onto(definers, body.definers.clone()));
    }
}

fn is_sure_to_define_macro(machine: &Machine, form: &Term) -> bool {
    let name = form.head_name();
    if !name.starts_with("def") || name == "define" {
        return false;
    }
    let is_telling = |part: &Term| part.as_name().is_some_and(|it| it.starts_with("define-syntax"));
    let mentions_one =
        |it: &Rc<Definition>| it.form.descendants().skip(2).take(SEARCHED_NODES).any(is_telling);
    let scope = current_scope(machine, Mode::Body);
    match macro_called(machine, form, &scope) {
        Some(definition) => {
            name == "defmacro" || definition.level == Level::Imported || mentions_one(definition)
        }
        // One of rules has been declared ahead.
        None => !form.nth(2).is_some_and(|it| super::macros::is_rules(machine, it, &scope)),
    }
}

/// The name of the procedure that a form plainly defines.
fn procedure_defined<'a>(machine: &Machine, form: &'a Term) -> Option<&'a Term> {
    if !form.head()?.is("define")
        || !starts_with(machine, form, "define", &current_scope(machine, Mode::Body))
    {
        return None;
    }
    match Core::parse(form)? {
        Core::Define(name, Value::Procedure(_)) => Some(name),
        Core::Define(name, Value::Expression(value)) => {
            value.head_name().is_among(&["lambda", "lambda*"]).then_some(name)
        }
        _ => None,
    }
}

fn waiting_procedures(machine: &Machine, forms: &Term) -> Term {
    if !forms.items().any(|form| form.head().is_some_and(|it| it.is("define"))) {
        return Term::NIL;
    }
    let (scope, forms) = (current_scope(machine, Mode::Body), Vec::from_iter(forms.items()));
    let may_define = |form: &&Term| {
        form.head_name().is_among(&["define-macro", "defmacro", "define-syntax-rule", "begin", "include"])
            || macro_called(machine, form, &scope).is_some_and(|it| it.level != Level::Predefined)
    };
    let end = forms[..forms.len() - 1].iter().rposition(may_define).unwrap_or(0);
    Term::list(
        forms[..end].iter().copied().filter(|form| procedure_defined(machine, form).is_some()).cloned(),
    )
}

/// Passes a form of the innermost body, and says whether it is left for later.
pub(super) fn postpones(machine: &mut Machine, form: &Term, at: &At) -> bool {
    let Some(body) = innermost(machine).filter(|it| it.waiting.is_pair() || it.definers.is_pair()) else {
        return false;
    };
    let is_next = |forms: &Term| forms.car().is_some_and(|next| next.is_same(form));
    let (is_waiting, is_definer) = (is_next(&body.waiting), is_next(&body.definers));
    let name = procedure_defined(machine, form).filter(|_| is_waiting || body.definers.is_pair());
    change_body(machine, |body| {
        body.waiting = body.waiting.skip(usize::from(is_waiting)).clone();
        body.definers = body.definers.skip(usize::from(is_definer)).clone();
        if name.is_some() {
            let postponed = Postponed { form: form.clone(), at: at.clone(), spliced: body.spliced.clone() };
            body.postponed.push_front_mut(postponed);
        }
    });
    name.inspect(|name| declare_variable(machine, name, Mode::Body)).is_some()
}

/// Finds the postponed procedures, which may stand in a `begin`. Each is expanded at its own place.
pub(super) fn visit_late(machine: &mut Machine, form: &Term) -> Visit {
    let next = innermost(machine).and_then(|body| body.postponed.first());
    match next.filter(|next| next.form.is_same(form)).cloned() {
        Some(Postponed { form, at, spliced }) => {
            change_body(machine, |body| {
                (body.postponed, body.spliced) =
                    (body.postponed.drop_first().unwrap_or_else(List::new), spliced);
            });
            Visit::Run(machine.expand(form, Mode::Postponed, current_scope(machine, Mode::Body), at))
        }
        None if form.head_name() == "begin" => Visit::Enter(Plan::new(&[Mode::Keep, Mode::Late])),
        None => Visit::Keep,
    }
}

/// An import goes to the top level. If it stood in a body, the rest of that body gets it too.
pub(super) fn adopt_imports(machine: &mut Machine, mode: Mode) {
    if mode != Mode::Body {
        return;
    }
    let top_level = machine.scope.clone();
    change_body(machine, |body| {
        for definition in top_level.definitions() {
            let known = definition.name.as_symbol().and_then(|name| body.scope.get(name, Space::Operator));
            if known.is_none_or(|it| it.level != Level::Local && !Rc::ptr_eq(it, definition)) {
                body.scope.define((**definition).clone());
            }
        }
    });
}
