//! Tells the expander which parts of a form are code, and keeps track of what each form binds.

mod body;
mod definitions;
mod include;
mod macros;
mod predefined;
mod procedural;
mod quasiquote;
mod resolve;
mod rules;
mod syntax_case;
mod unloaded;

use std::rc::Rc;

use super::forms::{self, Core, Function, Value, check_distinct, names_keyword, pairs, parameters};
use super::hygiene::{Denotation, denote, local_variable, macro_called};
use super::notation::brief;
use super::state::state;
use crate::machine::{At, Definition, Fault, Flow, Level, Machine, Mode, Outcome, Plan, Scope, Space, Visit};
use crate::term::{Symbol, Term};
pub(super) use definitions::{current_scope, declare_all, declare_macros_ahead};
pub(super) use include::load_as_include;
pub(super) use macros::{is_splicing, splice};
pub(super) use predefined::{Native, begin, define_standard_macros};
pub(super) use procedural::Synonym;
pub(super) use resolve::resolve;
pub(super) use unloaded::{leave_unloaded, supply};

/// What a form starts with.
pub(super) enum Operator {
    Macro(Rc<Definition>),
    Keyword,
    Other,
}

pub(super) fn operator(machine: &Machine, form: &Term, scope: &Scope) -> Operator {
    let Some(name) = form.head().or(form.as_symbol()) else {
        let reference = form.car().and_then(|it| module_reference(machine, it, scope));
        return reference.map_or(Operator::Other, Operator::Macro);
    };
    match denote(machine, name, scope) {
        Denotation::Defined(definition) if definition.transformer().is_some() => {
            Operator::Macro(procedural::as_parameterized(definition, scope).clone())
        }
        Denotation::Free(name) if names_keyword(name) => Operator::Keyword,
        _ => Operator::Other,
    }
}

/// The macro `@` or `@@`, if `form` is a call of one. It is given the form around that, if there the
/// name that it stands for is an operator or is assigned.
fn module_reference(machine: &Machine, form: &Term, scope: &Scope) -> Option<Rc<Definition>> {
    let is_reference =
        |it: &&Rc<Definition>| it.level == Level::Predefined && matches!(it.name(), "@" | "@@");
    macro_called(machine, form, scope).filter(is_reference).cloned()
}

/// The macro that takes over a core form whose first operand is of an unusual kind.
fn macro_for_variant(machine: &Machine, form: &Term, scope: &Scope) -> Option<Rc<Definition>> {
    let (target, helper) = (form.nth(1)?, |name| state(machine).standard.get(name, Space::Operator).cloned());
    match (&*form.head_name(), target.car()) {
        ("set!", None) => match operator(machine, target, scope) {
            Operator::Macro(definition) => Some(definition).filter(|it| procedural::takes_symbol(it)),
            _ => None,
        },
        ("set!", Some(_)) => module_reference(machine, target, scope).or_else(|| helper(sym!("%set!"))),
        ("case-lambda", None) if target.as_text().is_some() => helper(sym!("%case-lambda")),
        ("define", Some(Term::Pair(_))) => helper(sym!("%define-curried")),
        _ => None,
    }
}

/// Whether the expander has something to do about a name that stands alone.
pub(super) fn is_symbol_macro(machine: &Machine, name: Symbol, mode: Mode, scope: &Scope) -> bool {
    state(machine).has_symbol_macros && matches!(mode, Mode::Expression | Mode::Body | Mode::TopLevel) && {
        let meaning = denote(machine, name, scope);
        // The prompt may ask for the value of a pattern variable.
        meaning.pattern_depth().is_some() && !machine.is_forked()
            || meaning
                .as_macro()
                .is_some_and(|it| procedural::takes_symbol(procedural::as_parameterized(it, scope)))
    }
}

pub(super) fn visit(
    machine: &mut Machine,
    form: &Term,
    mode: Mode,
    scope: &Scope,
    at: &At,
) -> Outcome<Visit> {
    let mut place = Place { form, mode, scope, at };
    match mode {
        Mode::Bindings => return Ok(Visit::Enter(Plan::new(&[Mode::Binding]))),
        Mode::Binding => return Ok(Visit::Enter(Plan::new(&[Mode::Keep, Mode::Expression]))),
        Mode::MacroBindings => return Ok(Visit::Enter(Plan::new(&[Mode::MacroBinding]))),
        Mode::MacroBinding => return Ok(Visit::Enter(Plan::new(&[Mode::Keep, Mode::Transformer]))),
        Mode::FunctionClause => {
            let Some(function) = Function::parse(form) else { return Ok(Visit::Keep) };
            return place.function(machine, function, &[Mode::Keep, Mode::Body]).map(Visit::Run);
        }
        Mode::Body if body::postpones(machine, form, at) => return Ok(Visit::Keep),
        Mode::Late => return Ok(body::visit_late(machine, form)),
        Mode::Postponed => place.mode = Mode::Body,
        Mode::Transformer if macros::is_rules(machine, form, scope) => return Ok(Visit::Keep),
        Mode::Transformer => place.mode = Mode::Expression,
        _ => {}
    }
    match operator(machine, form, scope) {
        Operator::Macro(definition) => Ok(Visit::Macro(definition)),
        Operator::Keyword => match macro_for_variant(machine, form, scope) {
            Some(definition) => Ok(Visit::Macro(definition)),
            None => place.core(machine, Core::parse(form).ok_or_else(|| forms::malformed(form))?),
        },
        Operator::Other if !form.is_pair() => Err(syntax_case::outside_template(form)),
        Operator::Other if form.length().is_some() => Ok(place.call(machine)),
        Operator::Other => Err(Fault::fatal(format!("a call cannot be a dotted list: {}", brief(form)))),
    }
}

/// Each item after a form's bindings stands in the innermost body, as that is by now.
pub(super) fn visited(machine: &Machine, mode: Mode, scope: &mut Scope) {
    if mode != Mode::Keep && !state(machine).bodies.is_empty() {
        *scope = current_scope(machine, Mode::Body);
    }
}

pub(super) fn variables(binder: &Term, mode: Mode) -> Vec<Term> {
    match mode {
        Mode::Bindings => pairs(binder).map(|(name, _)| name.clone()).collect(),
        _ => parameters(binder).cloned().collect(),
    }
}

fn with_binder(scope: &Scope, binder: &Term, mode: Mode) -> Scope {
    let mut inner = scope.clone();
    match mode {
        Mode::Bindings => pairs(binder).for_each(|(name, _)| inner.define(local_variable(name))),
        _ => parameters(binder).for_each(|name| inner.define(local_variable(name))),
    }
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
        let is_definition = matches!(core, Core::Define(..)) || core.is_declaration(self.form);
        if self.mode == Mode::Expression && is_definition {
            let fault = Fault::fatal(format!("`{}` stands where an expression must", self.form.head_name()));
            return Err(fault.with_hint("put it at top level or in a body, such as (let () ...)"));
        }
        Ok(Visit::Run(match core {
            Core::Quote(_) => return Ok(Visit::Keep),
            Core::Begin(forms) if self.mode == Mode::Body => {
                body::enter_begin(machine, forms);
                self.walk(
                    machine,
                    Plan::new(&[Mode::Keep, Mode::Body]).binding(),
                    &current_scope(machine, Mode::Body),
                )
            }
            Core::If(..) | Core::Begin(_) => {
                return Ok(Visit::Enter(Plan::new(&[Mode::Keep, Mode::Expression])));
            }
            Core::Set => return Ok(Visit::Enter(Plan::new(&[Mode::Keep, Mode::Keep, Mode::Expression]))),
            Core::Lambda(function) => {
                self.function(machine, function, &[Mode::Keep, Mode::Keep, Mode::Body])?
            }
            Core::CaseLambda(_) => return Ok(Visit::Enter(Plan::new(&[Mode::Keep, Mode::FunctionClause]))),
            Core::Let { label, bindings, body } => {
                check_distinct(pairs(bindings).map(|(name, _)| name))?;
                let outer = label.map(|label| with_binder(self.scope, label, Mode::Parameters));
                let inner = with_binder(outer.as_ref().unwrap_or(self.scope), bindings, Mode::Bindings);
                let modes: &[Mode] = if label.is_some() {
                    &[Mode::Keep, Mode::Keep, Mode::Bindings, Mode::Body]
                } else {
                    &[Mode::Keep, Mode::Bindings, Mode::Body]
                };
                body::open(machine, inner, body, self.at);
                self.walk(machine, Plan::new(modes).binding(), self.scope)
            }
            Core::Letrec { bindings, body } => {
                check_distinct(pairs(bindings).map(|(name, _)| name))?;
                let inner = with_binder(self.scope, bindings, Mode::Bindings);
                body::open(machine, inner.clone(), body, self.at);
                self.walk(machine, Plan::new(&[Mode::Keep, Mode::Bindings, Mode::Body]).binding(), &inner)
            }
            Core::Define(name, value) => {
                definitions::declare_variable(machine, name, self.mode);
                Place { scope: &current_scope(machine, self.mode), ..self }.value(machine, value)?
            }
            Core::DefineMacro(name, value) => macros::define_macro(self, machine, name, value)?,
            Core::DefineSyntax { .. } => return macros::define_syntax(self, machine),
            Core::LetSyntax { .. } => macros::let_syntax(self, machine),
            Core::SyntaxCase { .. } => syntax_case::expand(self, machine)?,
            Core::Syntax(template) => {
                return syntax_case::check_template(machine, template, self.scope).map(|()| Visit::Keep);
            }
            Core::Libraries => {
                let (form, mode) = (self.form.clone(), self.mode);
                machine.then(move |machine, _| {
                    body::adopt_imports(machine, mode);
                    Flow::Return(form)
                });
                (state(machine).hooks.libraries)(machine, self.form.clone(), self.at.clone())
            }
        }))
    }

    /// An operator that is a macro call may give the name of another macro.
    fn call(self, machine: &mut Machine) -> Visit {
        let Some(first) = self.form.car().filter(|it| macro_called(machine, it, self.scope).is_some()) else {
            return Visit::Enter(Plan::new(&[Mode::Expression]));
        };
        let (form, mode, scope, at) = (self.form.clone(), self.mode, self.scope.clone(), self.at.clone());
        machine.then(move |machine, first| {
            let form = form.with_items([(0, first)]);
            match operator(machine, &form, &scope) {
                Operator::Macro(_) | Operator::Keyword if form.head().is_some() => {
                    machine.expand(form, mode, scope, at)
                }
                _ => machine.expand_items(form, Plan::new(&[Mode::Keep, Mode::Expression]), scope, at),
            }
        });
        let (first, scope, at) = (first.clone(), self.scope.clone(), self.at.child(0));
        machine.then(move |machine, _| machine.expand(first, Mode::Expression, scope, at));
        Visit::Run(Flow::Return(Term::Void))
    }

    fn walk(self, machine: &mut Machine, plan: Plan, scope: &Scope) -> Flow {
        machine.expand_items(self.form.clone(), plan, scope.clone(), self.at.clone())
    }

    fn function(
        self,
        machine: &mut Machine,
        function: Function<'_>,
        modes: &'static [Mode],
    ) -> Outcome<Flow> {
        check_distinct(parameters(function.formals))?;
        body::open(
            machine,
            with_binder(self.scope, function.formals, Mode::Parameters),
            function.body,
            self.at,
        );
        Ok(self.walk(machine, Plan::new(modes).binding(), &current_scope(machine, Mode::Body)))
    }

    fn value(self, machine: &mut Machine, value: Value<'_>) -> Outcome<Flow> {
        match value {
            Value::Procedure(function) => {
                self.function(machine, function, &[Mode::Keep, Mode::Keep, Mode::Body])
            }
            _ => Ok(self.walk(machine, Plan::new(&[Mode::Keep, Mode::Keep, Mode::Expression]), self.scope)),
        }
    }
}
