//! Names and calls: variables, functions of every origin, and local function definitions.

use std::rc::Rc;

use super::globals::{FreeFunction, FreeVariable};
use super::{Compiler, Form};
use crate::dialect::erlang::operations::{CALL, no_case_clause};
use crate::dialect::erlang::values::function::{FunctionId, Named, local_function};
use crate::dialect::lfe::definitions::function_in;
use crate::dialect::lfe::errors::unbound;
use crate::dialect::lfe::forms::{Core, arity_of, quotation};
use crate::dialect::lfe::library;
use crate::machine::{
    Args, Arity, Builtin, Clause, Clauses, Code, Env, Flow, Names, Op, Otherwise, Outcome, Procedure, Storage,
};
use crate::term::{Symbol, Term};

/// `Op::Call` evaluates its function last, and LFE does so first. This serves where that can show.
static FUNCALL: Builtin =
    Builtin::control("funcall", 1, "Calls a function.", |_, mut args| Ok(Flow::apply(args.remove(0), args)))
        .or_more();

enum Target {
    Builtin(Symbol, &'static Builtin),
    Remote(Symbol, Symbol),
    Value(Code),
}

fn literal_atom(term: &Term) -> Option<Symbol> {
    quotation(term)?.as_symbol()
}

impl Compiler {
    pub(super) fn variable(&self, form: &Form<'_>, name: Symbol) -> Code {
        let is_global =
            || self.globals.module.as_ref().is_some_and(|module| module.variables.contains(&name));
        match form.env.resolve(name).or_else(|| is_global().then_some(Op::Global(name))) {
            Some(op) => form.site.leaf(op),
            // The interpreter's guard fails quietly on an unbound variable.
            None if !self.globals.note_variable(name) && self.is_guard && self.is_interpreted() => {
                form.site.failing(unbound(&form.site.form))
            }
            None => form.site.action(FreeVariable::new(name, form.env), []),
        }
    }

    /// What `name/arity` means here. `written` is the name as it stands in the form.
    fn target(&self, form: &Form<'_>, written: &Term, name: Symbol, arity: usize) -> Target {
        let (text, erlang) = (name.name(), sym!("erlang"));
        let imported =
            || library::auto_imported(&text, arity).map(|builtin| Target::Builtin(erlang, builtin));
        if !text.starts_with(char::is_alphabetic)
            && let Some(operator) = imported()
        {
            return operator;
        }
        let site = self.unit.site(written);
        if let Some(op) = form.env.resolve(local_function(name, arity)) {
            return Target::Value(site.leaf(op));
        }
        let free = || Target::Value(site.action(FreeFunction::new(name, arity, form.env), []));
        let defined = match &self.globals.module {
            Some(module) if name == sym!("module_info") && arity < 2 => {
                Some(Target::Remote(module.name, name))
            }
            Some(module) => match module.imports.get(&(name, arity)) {
                Some((module, name)) => Some(Target::Remote(*module, *name)),
                None => module.functions.get(&(name, arity)).map(|_| {
                    Target::Value(
                        site.leaf(Op::Global(FunctionId { module: module.name, name, arity }.local_key())),
                    )
                }),
            },
            None => function_in(&self.globals.scope, name, arity).map(|_| free()),
        };
        let reflective = || self.natives.find(sym!("lfe"), name, arity).filter(|_| text != "version");
        defined
            .or_else(|| reflective().map(|builtin| Target::Builtin(sym!("lfe"), builtin)))
            .or_else(imported)
            .or_else(|| library::is_auto_imported(&text, arity).then_some(Target::Remote(erlang, name)))
            .unwrap_or_else(free)
    }

    fn call_of(&self, form: &Form<'_>, target: Target, mut operands: Vec<Code>) -> Code {
        let callee = match target {
            Target::Builtin(_, builtin) => return form.site.node(Op::Builtin(builtin), operands),
            Target::Remote(module, name) => match self.natives.find(module, name, operands.len()) {
                Some(builtin) => return form.site.node(Op::Builtin(builtin), operands),
                None => form.site.leaf(Op::Global(FunctionId { module, name, arity: operands.len() }.key())),
            },
            Target::Value(callee) => callee,
        };
        operands.push(callee);
        form.site.node(Op::Call, operands)
    }

    pub(super) fn local_call(&self, form: &Form<'_>, name: Symbol) -> Outcome<Code> {
        if let Some(test) = self.record_test(form, name, form.operands()) {
            return test;
        }
        let mut operands = self.parts(form, form.operands());
        if let Some(last_pair) = library::compiled_comparison(&name.name(), operands.len()) {
            if self.is_compiled && !self.is_guard {
                return Ok(form.site.node(Op::Builtin(last_pair), operands));
            } else if self.is_interpreted() {
                operands = self.folded_from_left(form, name, operands);
            }
        }
        let written = form.site.form.car().unwrap_or(&form.site.form);
        Ok(self.call_of(form, self.target(form, written, name, operands.len()), operands))
    }

    /// The operands of the last comparison, when each compares the result of the one before.
    fn folded_from_left(&self, form: &Form<'_>, name: Symbol, mut operands: Vec<Code>) -> Vec<Code> {
        let (last, compare) = (operands.pop(), library::auto_imported(&name.name(), 2));
        let fold = |compare| {
            operands.into_iter().reduce(|a, b| form.site.quietly().node(Op::Builtin(compare), [a, b]))
        };
        compare.and_then(fold).into_iter().chain(last).collect()
    }

    fn real_module(&self, written: Symbol) -> Symbol {
        self.globals
            .module
            .as_ref()
            .and_then(|module| module.aliases.get(&written))
            .copied()
            .unwrap_or(written)
    }

    pub(super) fn remote_call(&self, form: &Form<'_>) -> Outcome<Code> {
        let ([module, name], args) = form.operands().leading().ok_or_else(|| form.malformed())?;
        let of_erlang = literal_atom(name).filter(|_| literal_atom(module) == Some(sym!("erlang")));
        if let Some(test) = of_erlang.and_then(|name| self.record_test(form, name, args)) {
            return test;
        }
        Ok(match literal_atom(module).zip(literal_atom(name)) {
            Some((module, name)) => {
                self.call_of(form, Target::Remote(self.real_module(module), name), self.parts(form, args))
            }
            None => form.site.node(Op::Builtin(&CALL), self.parts(form, form.operands())),
        })
    }

    /// Calls `module:name` on behalf of a form that is not written as a call.
    pub(super) fn implied_call(
        &self,
        form: &Form<'_>,
        module: Symbol,
        name: Symbol,
        operands: Vec<Code>,
    ) -> Code {
        self.call_of(form, Target::Remote(module, name), operands)
    }

    pub(super) fn funcall(&self, form: &Form<'_>) -> Outcome<Code> {
        let (function, args) = form.operands().split().ok_or_else(|| form.malformed())?;
        let may_have_effects = |it: &Term| {
            it.head().is_some()
                && !matches!(
                    Core::of(it),
                    Some(Core::Quote | Core::Function | Core::Lambda | Core::MatchLambda)
                )
        };
        // Erlang takes a call of an atom for a call of the function of that name.
        if let Some(name) = literal_atom(function).filter(|_| self.is_compiled) {
            let target = self.target(form, function, name, args.items().count());
            return Ok(self.call_of(form, target, self.parts(form, args)));
        }
        let (callee, operands) = (self.callee(form, function), self.parts(form, args));
        if may_have_effects(function) && args.items().any(may_have_effects) {
            return Ok(form.site.node(Op::Builtin(&FUNCALL), std::iter::once(callee).chain(operands)));
        }
        Ok(self.call_of(form, Target::Value(callee), operands))
    }

    pub(super) fn function_value(&self, form: &Form<'_>) -> Outcome<Code> {
        let operands = form.operands().to_vec().unwrap_or_default();
        let (arity, names) = operands.split_last().ok_or_else(|| form.malformed())?;
        let arity = arity.as_count().ok_or_else(|| form.malformed())?;
        let name = names.last().and_then(Term::as_symbol).ok_or_else(|| form.malformed())?;
        if let Some(call) = self.core_function(form, names, arity) {
            return Ok(call);
        }
        let is_overridden = || {
            self.is_compiled
                && self.globals.module.as_ref().is_some_and(|it| it.functions.contains_key(&(name, arity)))
                && library::is_auto_imported(&name.name(), arity)
                && form.env.resolve(local_function(name, arity)).is_none()
        };
        let target = match names {
            // Unlike a call, this means Erlang's function even where the module defines one of its name.
            [_] if is_overridden() => Target::Remote(sym!("erlang"), name),
            [written] => self.target(form, written, name, arity),
            [Term::Symbol(module, _), _] => Target::Remote(self.real_module(*module), name),
            _ => return Err(form.malformed()),
        };
        Ok(match target {
            Target::Builtin(module, builtin) => {
                form.site.constant(Named::value(FunctionId { module, name, arity }, Some(builtin)))
            }
            Target::Remote(module, name) => form.site.constant(Named::value(
                FunctionId { module, name, arity },
                self.natives.find(module, name, arity),
            )),
            Target::Value(code) => code,
        })
    }

    /// `let-function` and `letrec-function`.
    pub(super) fn local_functions(&self, form: &Form<'_>) -> Outcome<Code> {
        let (bindings, body) = form.operands().split().ok_or_else(|| form.malformed())?;
        let named = |binding| {
            let [name, function] = Term::exactly(binding)?;
            Some((
                Term::Symbol(local_function(name.as_symbol()?, arity_of(function)?), name.origin()),
                function,
            ))
        };
        let bindings: Vec<(Term, &Term)> =
            bindings.items().map(named).collect::<Option<_>>().ok_or_else(|| form.malformed())?;
        let is_recursive = form.is(Core::LetrecFunction);
        let storage = if is_recursive { Storage::Recursive } else { Storage::Value };
        let names: Rc<Names> = Rc::new(bindings.iter().map(|(name, _)| (name.clone(), storage)).collect());
        let inner = form.env.declare(&names);
        let around = if is_recursive { &inner } else { form.env };
        let lambdas =
            bindings.iter().map(|(name, it)| self.function(it, name.as_symbol(), around, form.depth));
        let lambdas = lambdas.collect::<Outcome<Vec<_>>>()?;
        let (site, body) = (form.site.quietly(), self.body(form, body, &inner));
        if is_recursive {
            let functions: Args =
                lambdas.iter().map(|lambda| Procedure::closure(lambda, &Env::EMPTY)).collect();
            return Ok(site.leaf(Op::Functions { names, functions, body }));
        }
        let clause = Clause::plain(site.form.clone(), Arity::exactly(lambdas.len()), names, body);
        let clauses = Clauses { list: vec![clause], otherwise: Otherwise::Raise(no_case_clause) };
        Ok(site.node(
            Op::Match(clauses),
            lambdas.into_iter().map(|lambda| lambda.site.clone().leaf(Op::Lambda(lambda))),
        ))
    }
}
