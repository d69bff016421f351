//! Which parts of LFE's forms are expanded, and in what scope.

mod binders;
mod compile_time;
mod toplevel;

use std::rc::Rc;

pub(super) use binders::{pattern_variables, variables, visited};
pub(super) use compile_time::assignment;
pub(super) use toplevel::{FileState, top_level_form};

use super::errors::bad_form;
use super::{loader, predefined, transformer};
use crate::machine::{
    At, Definition, Level, Machine, Meaning, Mode, Outcome, Plan, Scope, Space, StepKind, Visit,
};
use crate::term::{Look, Term};

const EXPRESSION: Mode = Mode::EXPRESSION;
const KEEP: Mode = Mode::KEEP;
pub(super) const TOP: Mode = Mode(2);
/// A form inside `eval-when-compile`.
const COMPILE_TIME: Mode = Mode(3);
/// Expanded like an expression, and binds.
const PATTERN: Mode = Mode(4);
const PATTERNS: Mode = Mode(5);
const PARAMETERS: Mode = Mode(6);
/// A list whose first item is an expression like the others.
const EACH: Mode = Mode(7);
const CLAUSE: Mode = Mode(8);
const FUNCTION_CLAUSE: Mode = Mode(9);
pub(super) const FUNCTION_CLAUSES: Mode = Mode(10);
const BINDINGS: Mode = Mode(11);
const LOCAL_FUNCTIONS: Mode = Mode(12);
const COND_CLAUSE: Mode = Mode(13);
/// The test of a `cond` clause.
const CONDITION: Mode = Mode(14);
const QUALIFIERS: Mode = Mode(15);
const MAYBE_PART: Mode = Mode(16);
const TRY_PART: Mode = Mode(17);
const FIELDS: Mode = Mode(18);
const MODULE_METAS: Mode = Mode(19);
const MODULE_META: Mode = Mode(20);
const RECORD: Mode = Mode(21);
const QUALIFIER: Mode = Mode(22);

/// The forms that no macro can replace.
pub(super) fn is_core_form(name: &str) -> bool {
    matches!(
        name,
        "quote"
            | "function"
            | "lambda"
            | "match-lambda"
            | "let"
            | "let-function"
            | "letrec-function"
            | "let-macro"
            | "progn"
            | "prog1"
            | "prog2"
            | "if"
            | "case"
            | "cond"
            | "maybe"
            | "receive"
            | "catch"
            | "try"
            | "funcall"
            | "call"
            | "when"
            | "else"
            | "eval-when-compile"
            | "define-module"
            | "extend-module"
            | "define-type"
            | "define-opaque-type"
            | "define-function-spec"
            | "define-function"
            | "define-macro"
            | "define-record"
            | "define-struct"
    )
}

/// The forms that win over a macro inside an expression.
pub(super) fn is_data_form(name: &str) -> bool {
    data_form(name).is_some()
}

/// The modes of a data form's items, and the numbers of operands with which it is that form.
fn data_form(name: &str) -> Option<(&'static [Mode], std::ops::RangeInclusive<usize>)> {
    const ANY: usize = usize::MAX;
    Some(match name {
        "list" | "tuple" | "binary" | "map" | "msiz" | "mref" | "mset" | "mupd" | "mrem" | "map-size"
        | "map-get" | "map-set" | "map-update" | "map-remove" => (&[EXPRESSION], 0..=ANY),
        "car" | "cdr" => (&[EXPRESSION], 1..=1),
        "cons" | "tref" => (&[EXPRESSION], 2..=2),
        "tset" => (&[EXPRESSION], 3..=3),
        "record" | "make-record" | "struct" => (&[KEEP, KEEP, EXPRESSION], 1..=ANY),
        "is-record" => (&[KEEP, EXPRESSION, KEEP], 2..=2),
        "is-struct" => (&[KEEP, EXPRESSION, KEEP], 1..=2),
        "record-index" => (&[KEEP], 2..=2),
        "record-field" | "struct-field" => (&[KEEP, EXPRESSION, KEEP], 3..=3),
        "record-update" | "struct-update" => (&[KEEP, EXPRESSION, KEEP, EXPRESSION], 2..=ANY),
        "lc" | "list-comp" | "bc" | "binary-comp" => (&[KEEP, QUALIFIERS, EXPRESSION], 2..=2),
        _ => return None,
    })
}

fn enter(modes: &'static [Mode]) -> Outcome<Visit> {
    Ok(Visit::Enter(Plan::new(modes)))
}

fn enter_binding(modes: &'static [Mode]) -> Outcome<Visit> {
    Ok(Visit::Enter(Plan::new(modes).binding()))
}

pub(super) fn visit(
    machine: &mut Machine,
    form: &Term,
    mode: Mode,
    scope: &Scope,
    at: &At,
) -> Outcome<Visit> {
    match mode {
        EXPRESSION | PATTERN => expression(machine, form, scope, at),
        TOP => toplevel::visit(machine, form, at),
        COMPILE_TIME => compile_time::visit(machine, form, at),
        EACH | PATTERNS => enter(&[EXPRESSION]),
        CLAUSE => enter_binding(&[PATTERN, EXPRESSION]),
        FUNCTION_CLAUSE => enter_binding(&[PATTERNS, EXPRESSION]),
        FUNCTION_CLAUSES => enter(&[FUNCTION_CLAUSE]),
        BINDINGS | LOCAL_FUNCTIONS | FIELDS => enter(&[EACH]),
        COND_CLAUSE => enter_binding(&[CONDITION, EXPRESSION]),
        QUALIFIERS => enter_binding(&[QUALIFIER]),
        MODULE_METAS => enter(&[MODULE_META]),
        RECORD => enter(&[KEEP, FIELDS, KEEP]),
        _ => match (mode, &*form.head_name()) {
            (CONDITION | MAYBE_PART, "?=") | (QUALIFIER, "<-" | "<=") => enter(&[EXPRESSION]),
            (MAYBE_PART, "let") => enter_binding(&[KEEP, BINDINGS, MAYBE_PART]),
            (MAYBE_PART, "else") | (TRY_PART, "case" | "catch") => enter(&[KEEP, CLAUSE]),
            (CONDITION | MAYBE_PART | QUALIFIER, _) => expression(machine, form, scope, at),
            (TRY_PART, "after") => enter(&[EXPRESSION]),
            (MODULE_META, "record") => enter(&[KEEP, RECORD]),
            (MODULE_META, "struct") => enter(&[KEEP, EACH]),
            _ => Ok(Visit::Keep),
        },
    }
}

fn expression(machine: &mut Machine, form: &Term, scope: &Scope, at: &At) -> Outcome<Visit> {
    let name = &*form.head_name();
    match name {
        "" if form.look() == Look::String => Ok(Visit::Keep),
        "quote" if form.exactly::<2>().is_some() => Ok(Visit::Keep),
        "function" | "define-type" | "define-opaque-type" | "define-function-spec" => Ok(Visit::Keep),
        "lambda" => enter_binding(&[KEEP, PARAMETERS, EXPRESSION]),
        "match-lambda" => enter(&[KEEP, FUNCTION_CLAUSE]),
        "let" => enter_binding(&[KEEP, BINDINGS, EXPRESSION]),
        "let-function" | "letrec-function" => local_functions(form, scope),
        "let-macro" => local_macros(machine, form, scope, at),
        "case" => enter(&[KEEP, EXPRESSION, CLAUSE]),
        "receive" => enter(&[KEEP, CLAUSE]),
        "cond" => enter(&[KEEP, COND_CLAUSE]),
        "maybe" => enter_binding(&[KEEP, MAYBE_PART]),
        "try" => enter(&[KEEP, EXPRESSION, TRY_PART]),
        "define-function" => {
            toplevel::enter_function(machine, form);
            enter(&[KEEP, KEEP, EXPRESSION])
        }
        "define-macro" => enter(&[KEEP, KEEP, EXPRESSION]),
        "define-record" => enter(&[KEEP, KEEP, FIELDS]),
        "define-struct" => enter(&[KEEP, FIELDS]),
        "define-module" => enter(&[KEEP, KEEP, MODULE_METAS, KEEP]),
        "extend-module" => enter(&[KEEP, MODULE_METAS, KEEP]),
        _ => match data_form(name) {
            Some((modes, operands)) if operands.contains(&form.items().skip(1).take(4).count()) => {
                if modes.contains(&QUALIFIERS) { enter_binding(modes) } else { enter(modes) }
            }
            _ => macro_call(machine, form, EXPRESSION, scope, at).map_or_else(|| enter(&[EXPRESSION]), Ok),
        },
    }
}

/// The macro that a form calls, or the module that must be read to tell.
pub(super) enum Callee {
    Macro(Rc<Definition>),
    Unread(crate::term::Symbol),
}

/// What macro `form` calls, if any: the user's, one that a module exports, or a predefined one.
pub(super) fn callee(machine: &mut Machine, form: &Term, scope: &Scope) -> Option<Callee> {
    let head = form.head()?;
    if let Some(definition) = scope.macro_named(head).filter(|_| !is_core_form(&head.name())) {
        return Some(Callee::Macro(definition.clone()));
    }
    let definition = predefined::lookup(head, form).filter(|it| predefined::is_in_force(machine, it))?;
    predefined::remote_call(form)
        .and_then(|(module, name, _)| loader::exported_macro(machine, module, name, form))
        .or(Some(Callee::Macro(definition)))
}

fn macro_call(machine: &mut Machine, form: &Term, mode: Mode, scope: &Scope, at: &At) -> Option<Visit> {
    Some(match callee(machine, form, scope)? {
        Callee::Macro(definition) => Visit::Macro(definition),
        Callee::Unread(module) => {
            let (form, scope, at) = (form.clone(), scope.clone(), at.clone());
            machine.then(move |machine, _| machine.expand(form, mode, scope, at));
            Visit::Run(loader::load(machine, module))
        }
    })
}

/// The arity of a `lambda` or a `match-lambda`.
pub(super) fn arity_of(function: &Term) -> Option<usize> {
    match &*function.head_name() {
        "lambda" => function.nth(1).filter(|list| list.items().all(|it| it.as_symbol().is_some()))?.length(),
        "match-lambda" => function.nth(1)?.car()?.length(),
        _ => None,
    }
}

/// A function that macros can call and that hides a macro of its name.
pub(super) fn function_definition(name: &Term, function: &Term, level: Level) -> Option<Definition> {
    let arity = arity_of(function).filter(|_| name.as_symbol().is_some())?;
    Some(Definition::new(name, Meaning::Function { arity }, function, level))
}

/// The definition of `name/arity` that a macro would call. A macro of that name hides earlier ones.
pub(super) fn function_in(scope: &Scope, name: crate::term::Symbol, arity: usize) -> Option<&Rc<Definition>> {
    let mut functions =
        scope.get(name, Space::Operator)?.history().take_while(|it| it.transformer().is_none());
    functions.find(|it| matches!(it.meaning, Meaning::Function { arity: its } if its == arity))
}

fn local_functions(form: &Term, scope: &Scope) -> Outcome<Visit> {
    let mut inner = scope.clone();
    for binding in form.nth(1).into_iter().flat_map(Term::items) {
        let definition =
            binding.exactly().and_then(|[name, function]| function_definition(name, function, Level::Local));
        inner.define(
            definition
                .ok_or_else(|| bad_form(form, "each binding is a name and a lambda or match-lambda"))?,
        );
    }
    Ok(Visit::Enter(Plan::new(&[KEEP, LOCAL_FUNCTIONS, EXPRESSION]).within(inner)))
}

fn local_macros(machine: &mut Machine, form: &Term, scope: &Scope, at: &At) -> Outcome<Visit> {
    let Some(([head, bindings], body)) = form.leading() else { return Ok(Visit::Keep) };
    let mut inner = scope.clone();
    for [name, source] in bindings.items().filter_map(Term::exactly) {
        if !toplevel::is_ignored(machine, name, at)
            && let Some(definition) = transformer::definition(name, source, Level::Local)
        {
            inner.define(definition);
        }
    }
    let result = Ok(Term::cons(atom!("progn"), body.clone()));
    Ok(Visit::Run(machine.rewrite(
        head,
        StepKind::Rewrite,
        result,
        form.clone(),
        (inner, at.clone()),
        Some(EXPRESSION),
    )))
}
