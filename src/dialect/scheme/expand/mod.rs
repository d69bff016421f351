//! Tells the expander which parts of a form are code, and keeps track of what each form binds.

pub(super) mod predefined;
pub(super) mod procedural;
mod quasiquote;
pub(super) mod resolve;
mod rules;

use std::rc::Rc;

use super::forms::{self, Core, Function, Value, check_distinct, is_keyword, pairs, parameters};
use super::hygiene::{self, Denotation, denote, is_variable, macro_called, starts_with};
use super::library;
use super::notation::brief;
use super::state::{Body, ScopeId, state, state_mut};
use crate::machine::{
    At, Definition, Fault, Flow, Level, Machine, Meaning, Mode, Outcome, Plan, Scope, Space, Visit,
};
use crate::term::Term;

const KEEP: Mode = Mode::KEEP;
const EXPRESSION: Mode = Mode::EXPRESSION;
pub(super) const TOP_LEVEL: Mode = Mode(2);
/// A definition or an expression in a body.
const BODY: Mode = Mode(3);
const BINDINGS: Mode = Mode(4);
const BINDING: Mode = Mode(5);
/// A clause of `case-lambda`.
const CLAUSE: Mode = Mode(6);
const FORMALS: Mode = Mode(7);
/// An item of a form whose body is expanded, but for the procedures that waited.
const LATE: Mode = Mode(8);
/// Where a `syntax-rules` stands, or a macro call that gives one.
const TRANSFORMER: Mode = Mode(9);
const MACRO_BINDINGS: Mode = Mode(10);
const MACRO_BINDING: Mode = Mode(11);

/// The libraries that an `import` may name. All that there is of them is always in scope.
const LIBRARY_FAMILIES: [&str; 5] = ["scheme", "srfi", "rnrs", "guile", "ice-9"];

pub(super) fn visit(
    machine: &mut Machine,
    form: &Term,
    mode: Mode,
    scope: &Scope,
    at: &At,
) -> Outcome<Visit> {
    let place = Place { form, mode, scope, at };
    match mode {
        BINDINGS => return Ok(Visit::Enter(Plan::new(&[BINDING]))),
        BINDING => return Ok(Visit::Enter(Plan::new(&[KEEP, EXPRESSION]))),
        MACRO_BINDINGS => return Ok(Visit::Enter(Plan::new(&[MACRO_BINDING]))),
        MACRO_BINDING => return Ok(Visit::Enter(Plan::new(&[KEEP, TRANSFORMER]))),
        CLAUSE => {
            let Some(function) = Function::parse(form) else { return Ok(Visit::Keep) };
            return place.function(machine, function, &[KEEP, BODY]).map(Visit::Run);
        }
        BODY if take_waiting(machine, form) => return Ok(Visit::Keep),
        LATE => {
            return match take_waiting(machine, form).then(|| Core::parse(form)).flatten() {
                Some(core) => Place { mode: BODY, ..place }.core(machine, core),
                None => Ok(Visit::Keep),
            };
        }
        _ => {}
    }
    match form.head().map(|head| denote(machine, head, scope)) {
        Some(Denotation::Defined(definition)) if definition.transformer().is_some() => {
            Ok(Visit::Macro(definition.clone()))
        }
        _ if mode == TRANSFORMER => Ok(Visit::Keep),
        Some(Denotation::Free(name)) if is_keyword(&name.name()) => {
            place.core(machine, Core::parse(form).ok_or_else(|| forms::malformed(form))?)
        }
        _ if form.length().is_some() => Ok(Visit::Enter(Plan::new(&[EXPRESSION]))),
        _ => Err(Fault::fatal(format!("a call cannot be a dotted list: {}", brief(form)))),
    }
}

/// Each item after a form's bindings stands in the innermost body, as that is by now.
pub(super) fn visited(machine: &Machine, mode: Mode, scope: &mut Scope) {
    if let (Some(body), true) = (state(machine).bodies.first(), mode != KEEP) {
        *scope = body.scope.clone();
    }
}

pub(super) fn variables(binder: &Term, mode: Mode) -> Vec<Term> {
    match mode {
        BINDINGS => pairs(binder).map(|(name, _)| name.clone()).collect(),
        _ => parameters(binder).cloned().collect(),
    }
}

fn variable(name: &Term, level: Level) -> Definition {
    Definition::new(name, Meaning::Binding, name, level)
}

/// The scope with the names as local variables.
pub(super) fn with_variables<'a>(scope: &Scope, names: impl Iterator<Item = &'a Term>) -> Scope {
    let mut inner = scope.clone();
    names.for_each(|name| inner.define(variable(name, Level::Local)));
    inner
}

fn with_binder(scope: &Scope, binder: &Term, mode: Mode) -> Scope {
    let mut inner = with_variables(scope, variables(binder, mode).iter());
    inner.bind(binder, mode);
    inner
}

/// A form in its place.
#[derive(Clone, Copy)]
struct Place<'a> {
    form: &'a Term,
    mode: Mode,
    scope: &'a Scope,
    at: &'a At,
}

impl Place<'_> {
    fn core(self, machine: &mut Machine, core: Core<'_>) -> Outcome<Visit> {
        if self.mode == EXPRESSION && (core.is_declaration() || matches!(core, Core::Define(..))) {
            let fault = Fault::fatal(format!("`{}` stands where an expression must", self.form.head_name()));
            return Err(fault.with_hint("put it at top level or in a body, such as (let () ...)"));
        }
        let is_made = |rules: &Term| macro_called(machine, rules, self.scope).is_some();
        Ok(Visit::Run(match core {
            Core::DefineSyntax(_, rules) if is_made(rules) => {
                self.transformers_first(machine, &[KEEP, KEEP, TRANSFORMER])
            }
            Core::LetSyntax { bindings, .. } if pairs(bindings).any(|(_, rules)| is_made(rules)) => {
                self.transformers_first(machine, &[KEEP, MACRO_BINDINGS, KEEP])
            }
            Core::Quote(_) => return Ok(Visit::Keep),
            Core::Begin(forms) if self.mode == BODY => {
                declare_all(machine, forms, self.mode);
                self.walk(machine, Plan::new(&[KEEP, BODY]).binding(), &current_scope(machine, self.mode))
            }
            Core::If(..) | Core::Set(..) | Core::Begin(_) => {
                return Ok(Visit::Enter(Plan::new(&[KEEP, EXPRESSION])));
            }
            Core::Lambda(function) => self.function(machine, function, &[KEEP, KEEP, BODY])?,
            Core::CaseLambda(_) => return Ok(Visit::Enter(Plan::new(&[KEEP, CLAUSE]))),
            Core::Let { label, bindings, body } => {
                check_distinct(pairs(bindings).map(|(name, _)| name))?;
                let outer = label.map(|label| with_binder(self.scope, label, FORMALS));
                let inner = with_binder(outer.as_ref().unwrap_or(self.scope), bindings, BINDINGS);
                let modes: &[Mode] =
                    if label.is_some() { &[KEEP, KEEP, BINDINGS, BODY] } else { &[KEEP, BINDINGS, BODY] };
                open(machine, inner, body);
                self.body(machine, modes, self.scope)
            }
            Core::Letrec { bindings, body } => {
                check_distinct(pairs(bindings).map(|(name, _)| name))?;
                let inner = with_binder(self.scope, bindings, BINDINGS);
                open(machine, inner.clone(), body);
                self.body(machine, &[KEEP, BINDINGS, BODY], &inner)
            }
            Core::LetSyntax { is_recursive, bindings, body } => {
                let inner = with_macros(machine, bindings, self.scope, is_recursive)?;
                let inner = open(machine, inner, body);
                self.body(machine, &[KEEP, KEEP, BODY], &inner)
            }
            Core::Define(name, value) => {
                declare_variable(machine, name, self.mode);
                Place { scope: &current_scope(machine, self.mode), ..self }.value(machine, value)?
            }
            Core::DefineMacro(name, value) => {
                let (name, written, mode) = (name.clone(), self.form.clone(), self.mode);
                if let Value::Procedure(function) = value {
                    check_distinct(parameters(function.formals))?;
                }
                machine.then(move |machine, expanded| define_macro(machine, name, written, expanded, mode));
                self.value(machine, value)?
            }
            Core::DefineSyntax(name, rules) => {
                return declare_syntax(machine, name, rules, self.form, self.mode).map(|()| Visit::Keep);
            }
            Core::Import(libraries) => {
                return libraries.items().try_for_each(check_import).map(|()| Visit::Keep);
            }
        }))
    }

    fn walk(self, machine: &mut Machine, plan: Plan, scope: &Scope) -> Flow {
        machine.expand_items(self.form.clone(), plan, scope.clone(), self.at.clone())
    }

    /// Expands the macro calls that stand for a form's transformers, and then the form.
    fn transformers_first(self, machine: &mut Machine, modes: &'static [Mode]) -> Flow {
        let (mode, scope, at) = (self.mode, self.scope.clone(), self.at.clone());
        machine.then(move |machine, form| machine.expand(form, mode, scope, at));
        self.walk(machine, Plan::new(modes), self.scope)
    }

    /// Walks a form whose body has just been opened, and starts at the last of `modes`.
    fn body(self, machine: &mut Machine, modes: &'static [Mode], scope: &Scope) -> Flow {
        let waiting = waiting_procedures(machine, self.form.skip(modes.len() - 1));
        if waiting.is_pair() {
            update_body(machine, |body| body.waiting = waiting.clone());
            let at = self.at.clone();
            machine.then(move |machine, form| {
                update_body(machine, |body| body.waiting = waiting);
                machine.expand_items(form, Plan::new(&[LATE]), current_scope(machine, BODY), at)
            });
        }
        self.walk(machine, Plan::new(modes).binding(), scope)
    }

    fn function(
        self,
        machine: &mut Machine,
        function: Function<'_>,
        modes: &'static [Mode],
    ) -> Outcome<Flow> {
        check_distinct(parameters(function.formals))?;
        let inner = open(machine, with_binder(self.scope, function.formals, FORMALS), function.body);
        Ok(self.body(machine, modes, &inner))
    }

    fn value(self, machine: &mut Machine, value: Value<'_>) -> Outcome<Flow> {
        match value {
            Value::Procedure(function) => self.function(machine, function, &[KEEP, KEEP, BODY]),
            _ => Ok(self.walk(machine, Plan::new(&[KEEP, KEEP, EXPRESSION]), self.scope)),
        }
    }
}

fn check_import(library: &Term) -> Outcome<()> {
    let mut name = library;
    while matches!(&*name.head_name(), "only" | "except") || name.car().is_some_and(Term::is_pair) {
        name = name.items().find(|part| part.is_pair()).unwrap_or(&Term::Void);
    }
    if name.head_name().is_among(&LIBRARY_FAMILIES) {
        return Ok(());
    }
    let fault = Fault::fatal(format!("cannot import {}", brief(library)));
    Err(fault
        .with_hint("the standard libraries are always in scope, unrenamed; `include` reads your own files"))
}

/// Begins a body, which ends with whatever the machine does next. Returns its scope.
fn open(machine: &mut Machine, scope: Scope, forms: &Term) -> Scope {
    state_mut(machine).bodies.push_front_mut(Body {
        outer: scope.clone(),
        scope,
        defined_in: None,
        waiting: Term::NIL,
    });
    machine.finally(|machine| {
        state_mut(machine).bodies.drop_first_mut();
    });
    declare_all(machine, forms, BODY);
    current_scope(machine, BODY)
}

/// The procedures of a body that are expanded last, since a later form may define a macro that they
/// use, or a variable that hides one. In any other body the steps keep the order of the text.
fn waiting_procedures(machine: &Machine, forms: &Term) -> Term {
    if !forms.items().any(|form| form.head_name() == "define") {
        return Term::NIL;
    }
    let (scope, forms) = (current_scope(machine, BODY), Vec::from_iter(forms.items()));
    let may_define = |form: &&Term| {
        matches!(&*form.head_name(), "define-macro" | "defmacro" | "define-syntax-rule" | "begin" | "include")
            || macro_called(machine, form, &scope).is_some_and(|it| it.level != Level::Predefined)
    };
    let is_procedure = |form: &&Term| match Core::parse(form) {
        Some(Core::Define(_, Value::Procedure(_))) => true,
        Some(Core::Define(_, Value::Expression(value))) => value.head_name() == "lambda",
        _ => false,
    };
    let end = forms[..forms.len() - 1].iter().rposition(may_define).unwrap_or(0);
    let definitions =
        forms[..end].iter().copied().filter(|form| starts_with(machine, form, "define", &scope));
    Term::list(definitions.filter(is_procedure).cloned().collect::<Vec<_>>())
}

/// Whether `form` is the next of the innermost body's waiting procedures, which it then passes.
fn take_waiting(machine: &mut Machine, form: &Term) -> bool {
    let next = innermost_body(machine, BODY).and_then(|body| body.waiting.car());
    let is_next = next.is_some_and(|next| next.is_same(form));
    if is_next {
        update_body(machine, |body| body.waiting = body.waiting.skip(1).clone());
    }
    is_next
}

fn innermost_body(machine: &Machine, mode: Mode) -> Option<&Body> {
    state(machine).bodies.first().filter(|_| mode == BODY)
}

/// The scope that a definition in this mode adds to.
fn current_scope(machine: &Machine, mode: Mode) -> Scope {
    innermost_body(machine, mode).map_or(&machine.scope, |body| &body.scope).clone()
}

fn update_body(machine: &mut Machine, change: impl FnOnce(&mut Body)) {
    let state = state_mut(machine);
    let Some(mut body) = state.bodies.first().cloned() else { return };
    change(&mut body);
    if let Some(defined_in) = body.defined_in {
        state.marks.update(defined_in, body.scope.clone());
    }
    state.bodies.drop_first_mut();
    state.bodies.push_front_mut(body);
}

/// Declares what the forms plainly define, so that each of them can use what a later one defines.
/// A faulty definition is reported when expansion reaches it.
pub(super) fn declare_all(machine: &mut Machine, forms: &Term, mode: Mode) {
    for form in forms.items().filter(|form| matches!(&*form.head_name(), "define" | "define-syntax")) {
        if !starts_with(machine, form, &form.head_name(), &current_scope(machine, mode)) {
            continue;
        }
        // At top level a name of the user's changes its meaning only where it is defined.
        let is_due = |name: &Term| mode == BODY || name.as_symbol().is_some_and(|it| it.renames().is_some());
        match Core::parse(form) {
            Some(Core::Define(name, _)) if is_due(name) => declare_variable(machine, name, mode),
            Some(Core::DefineSyntax(name, rules)) if is_due(name) => {
                declare_syntax(machine, name, rules, form, mode).unwrap_or_default();
            }
            _ => {}
        }
    }
}

/// The definition of `name` that the body or the top level holds itself.
fn own_definition<'a>(machine: &'a Machine, name: &Term, mode: Mode) -> Option<&'a Rc<Definition>> {
    let name = name.as_symbol()?;
    let Some(body) = innermost_body(machine, mode) else { return machine.scope.get(name, Space::Operator) };
    let inherited = body.outer.get(name, Space::Operator);
    body.scope.get(name, Space::Operator).filter(|own| inherited.is_none_or(|it| !Rc::ptr_eq(own, it)))
}

fn level_of(mode: Mode) -> Level {
    if mode == BODY { Level::Local } else { Level::File }
}

fn declare_variable(machine: &mut Machine, name: &Term, mode: Mode) {
    let (Some(symbol), level) = (name.as_symbol(), level_of(mode)) else { return };
    let known = own_definition(machine, name, mode);
    if known.is_some_and(|known| is_variable(known, level)) {
        return;
    }
    let hides = known.is_some() || is_keyword(&symbol.name()) || library::is_standard(&symbol.name());
    if mode == BODY {
        update_body(machine, |body| body.scope = with_binder(&body.scope, name, FORMALS));
    } else if hides || symbol.renames().is_some() {
        hygiene::define_at_top_level(machine, variable(name, level));
    }
}

fn define(machine: &mut Machine, definition: Definition, mode: Mode) {
    if mode == BODY {
        update_body(machine, |body| body.scope.define(definition));
    } else {
        hygiene::define_at_top_level(machine, definition);
    }
}

fn declare_syntax(machine: &mut Machine, name: &Term, rules: &Term, form: &Term, mode: Mode) -> Outcome<()> {
    if own_definition(machine, name, mode).is_some_and(|known| known.form.is_same(form)) {
        return Ok(());
    }
    let defined_in = match innermost_body(machine, mode).cloned() {
        None => ScopeId::TopLevel,
        Some(Body { defined_in: Some(defined_in), .. }) => defined_in,
        Some(body) => {
            let defined_in = state_mut(machine).marks.add_local(body.scope);
            update_body(machine, |body| body.defined_in = Some(defined_in));
            defined_in
        }
    };
    define(machine, Definition::of_macro(name, rules::parse(rules, defined_in)?, form, level_of(mode)), mode);
    Ok(())
}

fn with_macros(machine: &mut Machine, bindings: &Term, scope: &Scope, is_recursive: bool) -> Outcome<Scope> {
    let marks = &mut state_mut(machine).marks;
    let (defined_in, mut inner) = (marks.add_local(scope.clone()), scope.clone());
    for ((name, rules), binding) in pairs(bindings).zip(bindings.items()) {
        inner.define(Definition::of_macro(name, rules::parse(rules, defined_in)?, binding, Level::Local));
    }
    if is_recursive {
        marks.update(defined_in, inner.clone());
    }
    Ok(inner)
}

/// Evaluates the procedure of an expanded `define-macro`, and defines the macro.
fn define_macro(machine: &mut Machine, name: Term, written: Term, expanded: Term, mode: Mode) -> Flow {
    let result = expanded.clone();
    machine.then(move |machine, procedure| match procedural::transformer(procedure, &written) {
        Ok(transformer) => {
            define(machine, Definition::of_macro(&name, transformer, &written, level_of(mode)), mode);
            Flow::Return(result)
        }
        Err(fault) => Flow::Raise(fault.at(written.origin().pos())),
    });
    procedural::evaluate_definition(machine, &expanded)
}
