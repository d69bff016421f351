//! The macros that every LFE file starts with.

mod backquote;
mod control;
mod definitions;
mod records;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::expand::FUNCTION_CLAUSES;
use super::matchspec::{self, Kind};
use super::{quoted, state};
use crate::machine::{
    Arity, Definition, Fault, Flow, Level, Machine, Mode, Outcome, RootKind, Scope, Transformer,
};
use crate::term::{Symbol, Term};

#[derive(Clone, Copy)]
enum Body {
    /// A function of the call alone.
    Plain(fn(&Term) -> Outcome),
    Machine(fn(&mut Machine, &Term, &Scope) -> Outcome<Flow>),
}

use Body::Plain;

/// With other numbers of operands a form is no call of the macro.
#[derive(Clone, Copy)]
struct Predefined(&'static str, Arity, Body);

const NONE: Arity = Arity::exactly(0);
const ANY: Arity = Arity::at_least(0);
const SOME: Arity = Arity::at_least(1);

static TABLE: &[Predefined] = &[
    Predefined("backquote", Arity::exactly(1), Plain(backquote::expand)),
    Predefined("defmodule", SOME, Plain(definitions::defmodule)),
    Predefined("defun", SOME, Plain(definitions::defun)),
    Predefined("defmacro", SOME, Plain(definitions::defmacro)),
    Predefined("defsyntax", SOME, Plain(definitions::defsyntax)),
    Predefined("defrecord", SOME, Plain(records::defrecord)),
    Predefined("defstruct", ANY, Body::Machine(records::defstruct)),
    Predefined("deftype", SOME, Plain(|call| definitions::deftype(call, "define-type"))),
    Predefined("defopaque", SOME, Plain(|call| definitions::deftype(call, "define-opaque-type"))),
    Predefined("defspec", SOME, Plain(definitions::defspec)),
    Predefined("flet", SOME, Plain(|call| definitions::local(call, "let-function", definitions::function))),
    Predefined(
        "fletrec",
        SOME,
        Plain(|call| definitions::local(call, "letrec-function", definitions::function)),
    ),
    Predefined(
        "macrolet",
        SOME,
        Plain(|call| definitions::local(call, "let-macro", definitions::transformer)),
    ),
    Predefined("syntaxlet", SOME, Plain(|call| definitions::local(call, "let-macro", definitions::rules))),
    Predefined("let*", ANY, Plain(|call| control::nest(call, "let"))),
    Predefined("flet*", ANY, Plain(|call| control::nest(call, "flet"))),
    Predefined("list*", ANY, Plain(control::list_star)),
    Predefined("do", ANY, Body::Machine(control::do_loop)),
    Predefined("fun", Arity::between(2, 3), Body::Machine(control::fun)),
    Predefined("?", ANY, Plain(control::receive_any)),
    Predefined(":", Arity::at_least(2), Plain(control::colon)),
    Predefined("ets-ms", ANY, Body::Machine(table_spec)),
    Predefined("table-ms", ANY, Body::Machine(table_spec)),
    Predefined("match-spec", ANY, Body::Machine(table_spec)),
    Predefined("trace-ms", ANY, Body::Machine(trace_spec)),
    Predefined("dbg-ms", ANY, Body::Machine(trace_spec)),
    Predefined("qlc", Arity::between(1, 2), Body::Machine(query)),
    Predefined("MODULE", NONE, Body::Machine(module_name)),
    Predefined("FILE", NONE, Body::Machine(file_name)),
    Predefined("LINE", NONE, Body::Machine(line_number)),
    Predefined(
        "FUNCTION_NAME",
        NONE,
        Body::Machine(|machine, _, _| in_function(machine, |name, _| quoted(name))),
    ),
    Predefined(
        "FUNCTION_ARITY",
        NONE,
        Body::Machine(|machine, _, _| in_function(machine, |_, arity| Term::count(arity))),
    ),
];

impl Transformer for Predefined {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        match self.2 {
            Plain(body) => body(call).map(Flow::Return),
            Body::Machine(body) => body(machine, call, scope),
        }
    }
}

pub(super) fn names() -> Vec<&'static str> {
    TABLE.iter().map(|it| it.0).chain(["caar … cddddr", "module:function"]).collect()
}

fn named(name: &'static str) -> Option<Predefined> {
    let path = name.strip_prefix('c').and_then(|rest| rest.strip_suffix('r'));
    if path.is_some_and(|path| (2..=4).contains(&path.len()) && path.chars().all(|c| "ad".contains(c))) {
        return Some(Predefined(name, Arity::exactly(1), Plain(control::accessor)));
    }
    let qualified = || qualified_name(name).map(|_| Predefined(name, ANY, Plain(control::qualified)));
    TABLE.iter().find(|it| it.0 == name).copied().or_else(qualified)
}

type Known = Option<(Arity, Rc<Definition>)>;

thread_local!(static KNOWN: RefCell<FxHashMap<Symbol, Known>> = RefCell::default());

/// The predefined macro that `form`, which starts with `head`, calls.
pub(super) fn lookup(head: Symbol, form: &Term) -> Option<Rc<Definition>> {
    let define = |it: Predefined| {
        (it.1, Rc::new(Definition::of_macro(&head.into(), it, &Term::NIL, Level::Predefined)))
    };
    let (arity, definition) = KNOWN.with_borrow_mut(|known| {
        known.entry(head).or_insert_with(|| named(head.name()).map(define)).clone()
    })?;
    arity.accepts(form.items().skip(1).take(4).count()).then_some(definition)
}

/// The two parts of `module:function`.
fn qualified_name(name: &str) -> Option<(&str, &str)> {
    let mut parts = name.split(':').filter(|part| !part.is_empty());
    parts.next().zip(parts.next()).filter(|_| parts.next().is_none() && name != "=:=")
}

/// The module, name and arguments of `(module:name ...)` or `(: module name ...)`.
pub(super) fn remote_call(form: &Term) -> Option<(Symbol, Symbol, &Term)> {
    match form.head_name() {
        ":" => form
            .leading()
            .and_then(|([_, module, name], args)| Some((module.as_symbol()?, name.as_symbol()?, args))),
        name => {
            qualified_name(name).map(|(module, name)| (Symbol::new(module), Symbol::new(name), form.skip(1)))
        }
    }
}

fn module_name(machine: &mut Machine, _: &Term, _: &Scope) -> Outcome<Flow> {
    Ok(Flow::Return(quoted(state(machine).file.module.unwrap_or(sym!("-no-module-")))))
}

fn file_name(machine: &mut Machine, _: &Term, _: &Scope) -> Outcome<Flow> {
    let file = state(machine).file.place.and_then(|pos| machine.context().sources().file_of(pos));
    let name = file.as_ref().map_or("-no-file-", |file| file.name());
    Ok(Flow::Return(quoted(Term::string(name.strip_prefix("./").unwrap_or(name)))))
}

/// LFE knows only the line on which the top-level form starts.
fn line_number(machine: &mut Machine, _: &Term, _: &Scope) -> Outcome<Flow> {
    let place = state(machine).file.place.and_then(|pos| machine.context().sources().locate(pos));
    Ok(Flow::Return(quoted(Term::count(place.map_or(1, |place| place.line)))))
}

fn in_function(machine: &Machine, answer: fn(&Term, usize) -> Term) -> Outcome<Flow> {
    let (name, arity) = state(machine)
        .file
        .function
        .as_ref()
        .ok_or_else(|| Fault::fatal("this macro works only inside a function"))?;
    Ok(Flow::Return(answer(name, *arity)))
}

/// Expands `operands` as `mode` says, then hands them to `finish`.
fn after_expanding(
    machine: &mut Machine,
    operands: &Term,
    mode: Mode,
    scope: &Scope,
    finish: impl FnOnce(&Term) -> Result<Term, String> + Clone + 'static,
) -> Outcome<Flow> {
    machine.then(move |machine, expanded| {
        finish(&expanded).map_or_else(|why| machine.reject(Fault::fatal(why)), Flow::Return)
    });
    let at = machine.root(operands, RootKind::Requested, scope);
    Ok(machine.expand(operands.clone(), mode, scope.clone(), at))
}

fn table_spec(machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
    after_expanding(machine, call.skip(1), FUNCTION_CLAUSES, scope, |clauses| {
        matchspec::expand(Kind::Table, clauses)
    })
}

fn trace_spec(machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
    after_expanding(machine, call.skip(1), FUNCTION_CLAUSES, scope, |clauses| {
        matchspec::expand(Kind::Trace, clauses)
    })
}

fn query(machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
    let options = call.nth(2).cloned();
    let comprehension = call.nth(1).unwrap_or(call);
    after_expanding(machine, comprehension, Mode::EXPRESSION, scope, move |it| {
        matchspec::query(it, options.as_ref())
    })
}
