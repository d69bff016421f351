//! An expanded form as code whose variables are resolved, for analysis. It is never run.

use std::rc::Rc;

use super::form::{Form, Function, defined_name, only_clause, parameter_names};
use super::variables::{Assign, Define};
use crate::dialect::classic::conditional;
use crate::machine::{Clause, Clauses, Code, Env, Lambda, Names, Op, Scope, Site, Special, Storage, Unit};
use crate::term::Term;

#[derive(Clone)]
struct Resolver {
    unit: Rc<Unit>,
    macros: Scope,
    env: Env,
    depth: u32,
}

pub(super) fn resolved(form: &Term, macros: &Scope) -> Code {
    Resolver { unit: Unit::new(form.clone(), false), macros: macros.clone(), env: Env::EMPTY, depth: 0 }
        .code(form)
}

impl Resolver {
    fn code(&self, form: &Term) -> Code {
        let site = self.unit.site(form);
        if !site.is_too_deep(self.depth) {
            return Resolver { depth: self.depth + 1, ..self.clone() }.code_at(&site);
        }
        let (resolver, later) = (Resolver { depth: 0, ..self.clone() }, site.clone());
        site.lazy(move || resolver.code_at(&later))
    }

    fn all(&self, forms: &Term) -> Vec<Code> {
        forms.items().map(|form| self.code(form)).collect()
    }

    fn code_at(&self, site: &Site) -> Code {
        match Form::of(&site.form) {
            Err(fault) => site.failing(fault),
            Ok(Form::Constant(datum)) => site.constant(datum.clone()),
            Ok(Form::Variable(name)) => site.leaf(self.env.resolve(name).unwrap_or(Op::Global(name))),
            Ok(Form::If(parts)) => conditional(site, parts.map(|part| self.code(part))),
            Ok(Form::Lambda(function)) => self.closure(site, None, &function),
            Ok(Form::Define { name, value }) => site.action(Define(name.clone()), [self.code(value)]),
            Ok(Form::DefineFunction { name, function } | Form::DefineMacro { name, function }) => {
                site.action(Define(name.clone()), [self.closure(site, Some(name), &function)])
            }
            Ok(Form::Set { name, value }) => {
                let (action, later) = (Box::new(Assign(name.clone())), vec![self.code(name)]);
                site.node(Op::Special(Special { action, later, clauses: Vec::new() }), [self.code(value)])
            }
            Ok(Form::Apply) => site.node(Op::Call, self.all(site.form.skip(1)).into_iter().rev()),
            Ok(Form::Call { operator }) => self.call(site, operator),
        }
    }

    fn call(&self, site: &Site, operator: &Term) -> Code {
        let is_macro = |name| self.macros.macro_named(name).is_some() && self.env.find(name).is_none();
        if operator.as_symbol().is_some_and(is_macro) {
            // Nothing is known about what a call that stayed unexpanded does with its operands.
            return site.constant(Term::NIL);
        }
        if let Some(function) = Function::of_lambda(operator) {
            return site.node(Op::Match(self.clauses(site, &function)), self.all(site.form.skip(1)));
        }
        let operator = self.code(operator);
        site.node(Op::Call, self.all(site.form.skip(1)).into_iter().chain([operator]))
    }

    fn closure(&self, site: &Site, name: Option<&Term>, function: &Function<'_>) -> Code {
        let (name, clauses) = (name.and_then(Term::as_symbol), self.clauses(site, function));
        site.leaf(Op::Lambda(Rc::new(Lambda { name, site: site.clone(), clauses })))
    }

    /// What the body defines shares the frame of the parameters.
    fn clauses(&self, site: &Site, function: &Function<'_>) -> Clauses {
        let bound =
            parameter_names(function.parameters).chain(function.body.items().filter_map(defined_name));
        let names: Rc<Names> = Rc::new(bound.map(|name| (name.clone(), Storage::Value)).collect());
        let body = Resolver { env: self.env.declare(&names), ..self.clone() }.all(function.body);
        only_clause(Clause::plain(site.form.clone(), function.arity(), names, site.sequence(body, Term::NIL)))
    }
}
