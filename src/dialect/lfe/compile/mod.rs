//! Compiles expanded LFE to the machine's code, with the meaning that LFE's compiler gives it.
//!
//! A malformed form becomes code that fails when it is reached, so the rest can still be stepped.

mod binary;
mod calls;
mod comprehension;
mod control;
mod data;
mod exceptions;
mod home;
mod pattern;
mod receive;
mod records;

use std::rc::Rc;

pub(super) use home::Home;

use super::errors::bad_form;
use super::shown;
use crate::dialect::erlang::values::errors::{bad_arity, tagged};
use crate::machine::{
    Arity, Clause, Clauses, Code, Env, Fault, Lambda, Miss, Op, Otherwise, Outcome, Scope, Site, Unit,
};
use crate::term::{Look, Symbol, Term};

#[derive(Clone)]
pub(super) struct Compiler {
    unit: Rc<Unit>,
    home: Home,
    /// Whether the real system would compile this code, not interpret it, and it is no guard.
    is_compiled: bool,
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

    pub(super) fn malformed(&self, wants: &str) -> Fault {
        bad_form(&self.site.form, wants)
    }
}

impl Compiler {
    /// A compiler for the top-level form `unit`. `env` comes from `Home`.
    pub(super) fn new(unit: &Term, env: &Env, quiet: bool) -> Compiler {
        let home = Home::of(env).cloned().unwrap_or_default();
        let is_compiled = !quiet && home.module.is_some() && unit.head_name() == "define-function";
        Compiler { unit: Unit::new(unit.clone(), quiet), home, is_compiled, in_defaults_of: Term::NIL }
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
            return Err(form.malformed("its operands are a dotted list"));
        }
        match &*head.name() {
            "quote" => term
                .exactly()
                .map(|[_, it]| site.constant(it.to_data()))
                .ok_or_else(|| form.malformed("it takes one datum")),
            "list" if form.operands().look() == Look::String && is_string(form.operands()) => {
                Ok(site.constant(form.operands().to_data()))
            }
            "lambda" | "match-lambda" => Ok(site.leaf(Op::Lambda(self.lambda(form, None)?))),
            "function" => self.function_value(form),
            "funcall" => self.funcall(form),
            "call" => self.remote_call(form),
            "let" => self.bindings(form),
            "let-function" | "letrec-function" => self.local_functions(form),
            "progn" => Ok(self.body(form, form.operands(), form.env)),
            "prog1" | "prog2" => self.nth_of_sequence(form),
            "if" => self.conditional(form),
            "cond" => self.cond(form),
            "andalso" | "orelse" => Ok(self.short_circuit(form)),
            "case" => self.case(form),
            "maybe" => self.maybe(form),
            "receive" => self.receive(form),
            "try" => self.attempt(form),
            "catch" => Ok(self.catch(form)),
            "lc" | "list-comp" | "bc" | "binary-comp" => self.comprehension(form),
            "binary" => self.binary(form),
            _ => self
                .record_form(form)
                .or_else(|| self.data_form(form).map(Ok))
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
        form.site
            .sequence(body.items().map(|step| self.expression(step, env, form.depth)).collect(), Term::NIL)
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
        let malformed =
            || form.malformed("it takes a list of variables, or clauses with equally many patterns");
        let arity = super::expand::arity_of(term).ok_or_else(malformed)?;
        let written: Vec<&Term> =
            if term.head_name() == "lambda" { vec![form.operands()] } else { term.items().skip(1).collect() };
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
        let (pattern, names) = self.patterns(form, patterns, form.site.form.head_name() == "let")?;
        let names = Rc::new(names);
        let env = form.env.declare(&names);
        let tests = guards.iter().flat_map(|guard| guard.items().skip(1));
        let guard = |test| Compiler { is_compiled: false, ..self.clone() }.expression(test, &env, form.depth);
        let guards = tests.map(guard).collect();
        Ok(Clause {
            form: written.clone(),
            arity: Arity::exactly(patterns.len()),
            pattern,
            names,
            guards,
            body: body(&env),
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
            let (pattern, rest) =
                written.split().ok_or_else(|| form.malformed("each clause is a pattern and a body"))?;
            self.clause(form, written, &[pattern], rest)
        };
        Ok(Clauses { list: written.map(clause).collect::<Outcome<_>>()?, otherwise })
    }
}

fn split_guard(rest: &Term) -> (Option<&Term>, &Term) {
    match rest.split() {
        Some((guard, body)) if guard.head_name() == "when" => (Some(guard), body),
        _ => (None, rest),
    }
}

/// Whether a list is one of non-negative integers, which evaluates to itself.
fn is_string(term: &Term) -> bool {
    term.is_pair() && term.length().is_some() && term.items().all(|item| item.as_count().is_some())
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

fn no_case_clause(_: &Clauses, values: &[Term], _: &[Miss]) -> Fault {
    tagged("case_clause", values.first().unwrap_or(&Term::NIL))
}
