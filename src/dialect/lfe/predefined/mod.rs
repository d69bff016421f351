//! The macros that every LFE file starts with.

mod backquote;
mod control;
mod definitions;
mod matchspec;
mod records;

use std::rc::Rc;

use super::forms::{qualified_name, quoted};
use super::state::{ExpanderRun, state, state_mut};
use crate::machine::{
    Arity, Definition, Fault, Flow, Level, Machine, Mode, Outcome, RootKind, Scope, Transformer,
};
use crate::term::{Symbol, SymbolCache, Term};
use matchspec::Kind;

/// Makes whatever the machine does next a new run of the expander, as `macroexpand` is in LFE.
pub(super) fn start_afresh(machine: &mut Machine) {
    let fresh = ExpanderRun { is_requested: true, ..ExpanderRun::default() };
    let outer = std::mem::replace(&mut state_mut(machine).expander, fresh);
    machine.finally(move |machine| state_mut(machine).expander = outer);
}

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
    Predefined("ets-ms", ANY, Body::Machine(match_spec)),
    Predefined("table-ms", ANY, Body::Machine(match_spec)),
    Predefined("match-spec", ANY, Body::Machine(match_spec)),
    Predefined("trace-ms", ANY, Body::Machine(match_spec)),
    Predefined("dbg-ms", ANY, Body::Machine(match_spec)),
    Predefined("qlc", Arity::between(1, 2), Body::Machine(query)),
    // `defmodule` defines the one that knows the name.
    Predefined("MODULE", NONE, Plain(|_| Ok(quoted(sym!("-no-module-"))))),
    Predefined("LINE", NONE, Body::Machine(line_number)),
    Predefined("FILE", NONE, Body::Machine(place_macro)),
    Predefined("FUNCTION_NAME", NONE, Body::Machine(place_macro)),
    Predefined("FUNCTION_ARITY", NONE, Body::Machine(place_macro)),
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

fn named(name: &str) -> Option<Predefined> {
    let path = name.strip_prefix('c').and_then(|rest| rest.strip_suffix('r'));
    if path.is_some_and(|path| (2..=4).contains(&path.len()) && path.chars().all(|c| "ad".contains(c))) {
        return Some(Predefined("c*r", Arity::exactly(1), Plain(control::accessor)));
    }
    let qualified = || qualified_name(name).map(|_| Predefined(":", ANY, Plain(control::qualified)));
    TABLE.iter().find(|it| it.0 == name).copied().or_else(qualified)
}

type Known = Option<(Arity, Rc<Definition>)>;

thread_local!(static KNOWN: SymbolCache<Known> = const { SymbolCache::new() });

/// The predefined macro that `form`, which starts with `head`, calls.
pub(super) fn lookup(head: Symbol, form: &Term) -> Option<Rc<Definition>> {
    let define = |it: Predefined| {
        (it.1, Rc::new(Definition::of_macro(&head.into(), it, &Term::NIL, Level::Predefined)))
    };
    let (arity, definition) = SymbolCache::get(&KNOWN, head, || named(&head.name()).map(define))?;
    let mut operands = form.items();
    let count = operands.by_ref().skip(1).take(4).count();
    // Only a macro without a greatest number of operands takes a dotted list of them.
    (arity.accepts(count) && (operands.rest().is_nil() || arity.accepts(4))).then_some(definition)
}

/// The macros that LFE's compiler defines around a file or a function.
pub(super) const PLACE_MACROS: [&str; 3] = ["FILE", "FUNCTION_NAME", "FUNCTION_ARITY"];

/// What one of `PLACE_MACROS` expands to, if it is defined here.
pub(super) fn place_value(machine: &Machine, name: &str) -> Option<Term> {
    let here = &state(machine).file;
    if name != "FILE" {
        let (function, arity) = here.function.as_ref()?;
        return Some(if name == "FUNCTION_NAME" { quoted(function) } else { Term::count(*arity) });
    }
    let file = here.place.and_then(|pos| machine.context().sources().file_of(pos));
    let name = file.as_ref().map_or("-no-file-", |file| file.name());
    Some(quoted(Term::string(name.strip_prefix("./").unwrap_or(name))))
}

/// Outside a function, `(FUNCTION_NAME)` and `(FUNCTION_ARITY)` are ordinary calls.
pub(super) fn is_in_force(machine: &Machine, predefined: &Definition) -> bool {
    state(machine).file.function.is_some() || !predefined.name().starts_with("FUNCTION_")
}

fn place_macro(machine: &mut Machine, call: &Term, _: &Scope) -> Outcome<Flow> {
    state_mut(machine).place_reads += 1;
    let value = place_value(machine, &call.head_name());
    value.map(Flow::Return).ok_or_else(|| Fault::fatal("this macro works only inside a function"))
}

/// LFE knows only the line on which the top-level form starts.
fn line_number(machine: &mut Machine, _: &Term, _: &Scope) -> Outcome<Flow> {
    state_mut(machine).place_reads += 1;
    let pos = state(machine).file.place.filter(|_| !state(machine).expander.is_requested);
    let place = pos.and_then(|pos| machine.context().sources().locate(pos));
    Ok(Flow::Return(quoted(Term::count(place.map_or(1, |place| place.line)))))
}

/// Expands `operands` as `part`, then hands them to `finish`.
fn after_expanding(
    machine: &mut Machine,
    operands: &Term,
    part: Mode,
    scope: &Scope,
    finish: impl FnOnce(&Term) -> Result<Term, String> + Clone + 'static,
) -> Outcome<Flow> {
    machine.then(move |machine, expanded| {
        finish(&expanded).map_or_else(|why| machine.reject(Fault::fatal(why)), Flow::Return)
    });
    let at = machine.root(operands, RootKind::Requested, scope);
    Ok(machine.expand(operands.clone(), part, scope.clone(), at))
}

fn match_spec(machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
    let kind = if call.head_name().is_among(&["trace-ms", "dbg-ms"]) { Kind::Trace } else { Kind::Table };
    after_expanding(machine, call.skip(1), Mode::FunctionClauses, scope, move |it| {
        matchspec::expand(kind, it)
    })
}

fn query(machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
    after_expanding(machine, call.nth(1).unwrap_or(call), Mode::Expression, scope, matchspec::query)
}
