//! Compiles expanded LFE to the machine's code, with the meaning that LFE's compiler gives it.
//!
//! A malformed form becomes code that fails when it is reached, so the rest can still be stepped.

mod binary;
mod calls;
mod comprehension;
mod control;
mod data;
mod evaluate;
mod exceptions;
mod globals;
mod interpreted;
mod pattern;
mod prepared;
mod receive;
mod records;

use std::rc::Rc;

pub(super) use evaluate::{as_code, evaluate, evaluate_at_prompt, evaluate_expanded, expand_requested};
pub(super) use globals::GlobalScope;
pub(super) use prepared::{cache_key, prepare, prepared};

use super::forms::{Core, arity_of, bad_form, is_string, malformed, quotation, split_guard};
use super::library::Natives;
use super::notation::shown;
use super::state::state;
use crate::dialect::erlang::values::errors::bad_arity;
use crate::machine::{
    Arity, Clause, Clauses, Code, Env, Fault, Lambda, Machine, Miss, Op, Otherwise, Outcome, Scope, Site,
    Unit,
};
use crate::term::{Look, Symbol, Term};

#[derive(Clone)]
pub(super) struct Compiler {
    unit: Rc<Unit>,
    globals: GlobalScope,
    natives: Natives,
    /// Whether the real system would compile this code, not interpret it.
    is_compiled: bool,
    is_guard: bool,
    /// The names of the records in whose default values this code stands, as a list.
    in_defaults_of: Term,
}

/// A form being compiled, and the variables around it.
pub(super) struct Form<'a> {
    pub(super) site: Site,
    pub(super) env: &'a Env,
    pub(super) depth: u32,
}

impl Form<'_> {
    pub(super) fn operands(&self) -> &Term {
        self.site.form.skip(1)
    }

    pub(super) fn malformed(&self) -> Fault {
        malformed(&self.site.form)
    }

    pub(super) fn is(&self, core: Core) -> bool {
        core.heads(&self.site.form)
    }
}

impl Compiler {
    /// A compiler for the top-level form `unit`. `env` comes from `GlobalScope`.
    pub(super) fn new(machine: &Machine, unit: &Term, env: &Env, quiet: bool) -> Compiler {
        let globals = GlobalScope::of(env).cloned().unwrap_or_default();
        let is_compiled = !quiet && globals.module.is_some() && Core::DefineFunction.heads(unit);
        Compiler {
            unit: Unit::new(unit.clone(), quiet),
            globals,
            natives: state(machine).natives,
            is_compiled,
            is_guard: false,
            in_defaults_of: Term::NIL,
        }
    }

    pub(super) fn expression(&self, term: &Term, env: &Env, depth: u32) -> Code {
        let form = Form { site: self.unit.site(term), env, depth: depth + 1 };
        if !form.site.is_too_deep(depth) {
            return self.compile(&form);
        }
        let (compiler, site, env) = (self.clone(), form.site.clone(), env.clone());
        form.site.lazy(move || compiler.compile(&Form { site: site.clone(), env: &env, depth: 0 }))
    }

    fn compile(&self, form: &Form<'_>) -> Code {
        self.dispatch(form).unwrap_or_else(|fault| form.site.failing(fault))
    }

    fn dispatch(&self, form: &Form<'_>) -> Outcome<Code> {
        let (site, term) = (&form.site, &form.site.form);
        let Some(head) = term.head() else {
            return match term {
                Term::Symbol(name, _) => Ok(self.variable(form, *name)),
                Term::Pair(_) if !is_string(term) => {
                    let fault = Fault::fatal(format!("`{}` is neither a call nor a string", shown(term)));
                    Err(fault
                        .with_hint("to call a function value use funcall; for a list, quote it or use list"))
                }
                _ => Ok(site.constant(term.to_data())),
            };
        };
        if term.length().is_none() {
            return Err(bad_form(term, "its operands are a dotted list"));
        }
        let Some(core) = Core::named(head) else { return self.local_call(form, head) };
        match core {
            Core::Quote => Ok(site.constant(quotation(term).ok_or_else(|| form.malformed())?.to_data())),
            Core::List if form.operands().look() == Look::String && is_string(form.operands()) => {
                Ok(site.constant(form.operands().to_data()))
            }
            Core::Lambda | Core::MatchLambda => Ok(site.leaf(Op::Lambda(self.lambda(form, None)?))),
            Core::Function => self.function_value(form),
            Core::Funcall => self.funcall(form),
            Core::Call => self.remote_call(form),
            Core::Let => self.bindings(form),
            Core::LetFunction | Core::LetrecFunction => self.local_functions(form),
            Core::Progn => Ok(self.body(form, form.operands(), form.env)),
            Core::Prog1 | Core::Prog2 => self.nth_of_sequence(form),
            Core::If => self.conditional(form),
            Core::Cond => self.cond(form),
            Core::AndAlso | Core::OrElse => Ok(self.short_circuit(form)),
            Core::Case => self.case(form),
            Core::Maybe => self.maybe(form),
            Core::Receive => self.receive(form),
            Core::Try => self.attempt(form),
            Core::Catch => Ok(self.catch(form)),
            Core::ListComp | Core::BinaryComp => self.comprehension(form),
            Core::Binary => self.binary(form),
            _ => self
                .record_form(form, core)
                .or_else(|| self.data_form(form, core).map(Ok))
                .unwrap_or_else(|| self.local_call(form, head)),
        }
    }

    /// A part of `form`, among the same variables.
    pub(super) fn part(&self, form: &Form<'_>, part: &Term) -> Code {
        self.expression(part, form.env, form.depth)
    }

    fn parts(&self, form: &Form<'_>, parts: &Term) -> Vec<Code> {
        parts.items().map(|part| self.part(form, part)).collect()
    }

    pub(super) fn body(&self, form: &Form<'_>, body: &Term, env: &Env) -> Code {
        let mut steps = body.items();
        let mut code: Vec<Code> = steps.by_ref().map(|step| self.expression(step, env, form.depth)).collect();
        if !steps.rest().is_nil() {
            let dotted = bad_form(&form.site.form, "its body is a dotted list");
            code.push(form.site.failing(dotted.at(steps.rest().origin().written_at())));
        }
        form.site.sequence(code, Term::NIL)
    }

    /// Compiles a `lambda` or a `match-lambda` that has a name.
    pub(super) fn function(
        &self,
        term: &Term,
        name: Option<Symbol>,
        env: &Env,
        depth: u32,
    ) -> Outcome<Rc<Lambda>> {
        self.lambda(&Form { site: self.unit.site(term), env, depth: depth + 1 }, name)
    }

    fn lambda(&self, form: &Form<'_>, name: Option<Symbol>) -> Outcome<Rc<Lambda>> {
        let term = &form.site.form;
        let malformed = || bad_form(term, Core::Lambda.wants());
        let arity = arity_of(term).ok_or_else(malformed)?;
        let written: Vec<&Term> =
            if form.is(Core::Lambda) { vec![form.operands()] } else { term.items().skip(1).collect() };
        let clause = |written: &Term| {
            let (patterns, rest) =
                written.split().filter(|(it, _)| it.length() == Some(arity)).ok_or_else(malformed)?;
            self.clause(form, written, &patterns.items().collect::<Vec<_>>(), rest)
        };
        let list = written.into_iter().map(clause).collect::<Outcome<_>>()?;
        Ok(Rc::new(Lambda {
            name,
            site: form.site.clone(),
            clauses: Clauses { list, otherwise: Otherwise::Raise(no_function_clause) },
        }))
    }

    /// `rest` is an optional `(when ...)` and then the body.
    fn clause(&self, form: &Form<'_>, written: &Term, patterns: &[&Term], rest: &Term) -> Outcome<Clause> {
        let (guard, body) = split_guard(rest);
        self.clause_with(form, written, patterns, guard.as_slice(), |env| self.body(form, body, env))
    }

    fn clause_with(
        &self,
        form: &Form<'_>,
        written: &Term,
        patterns: &[&Term],
        guards: &[&Term],
        body: impl FnOnce(&Env) -> Code,
    ) -> Outcome<Clause> {
        // The patterns of one `let` bind independently; those of one function clause do not.
        let (pattern, names, fault) = self.patterns(form, patterns, form.is(Core::Let))?;
        let names = Rc::new(names);
        let env = form.env.declare(&names);
        let tests = guards.iter().flat_map(|guard| guard.items().skip(1));
        let guard = |test| Compiler { is_guard: true, ..self.clone() }.expression(test, &env, form.depth);
        let guards = tests.filter(|_| fault.is_none()).map(guard).collect();
        Ok(Clause {
            form: written.clone(),
            arity: Arity::exactly(patterns.len()),
            pattern,
            names,
            guards,
            body: fault.map_or_else(|| body(&env), |fault| form.site.failing(fault)),
        })
    }

    /// The clauses of a `case`, a `receive` or a `try`, each with one pattern.
    pub(super) fn clauses<'a>(
        &self,
        form: &Form<'_>,
        written: impl Iterator<Item = &'a Term>,
        otherwise: Otherwise,
    ) -> Outcome<Clauses> {
        let clause = |written: &Term| {
            let (pattern, rest) = written
                .split()
                .ok_or_else(|| bad_form(&form.site.form, "each clause is a pattern and a body"))?;
            self.clause(form, written, &[pattern], rest)
        };
        Ok(Clauses { list: written.map(clause).collect::<Outcome<_>>()?, otherwise })
    }
}

fn no_function_clause(clauses: &Clauses, args: &[Term], _: &[Miss]) -> Fault {
    match clauses.list.first().filter(|clause| !clause.arity.accepts(args.len())) {
        Some(clause) => bad_arity(atom!("fun"), args, clause.arity),
        // A macro's own clauses are explained by their misses.
        None if args.last().is_some_and(|it| it.downcast::<Scope>().is_some()) => {
            Fault::error(atom!("function_clause"))
        }
        None => {
            let args = shown(&Term::cons(atom!("list"), Term::list(args.iter().cloned())));
            let args = args.trim_start_matches("(list ").strip_suffix(')').unwrap_or(&args);
            Fault::error(atom!("function_clause"))
                .saying(format!("function_clause: no clause matches the arguments {args}"))
        }
    }
}
