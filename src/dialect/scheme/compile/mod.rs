//! Compiles a form whose macros are expanded and whose names are resolved.

mod actions;
mod body;
mod syntax;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::forms::{self, Core, Function, Value, is_keyword, is_reserved, pairs, parameters};
use super::hygiene::is_standard_alias;
use super::library::{self, error};
use super::notation::brief;
use super::state::{Mark, ModuleId, ScopeId, current_module};
use crate::machine::{
    Arity, Clause, Clauses, Code, Env, Fault, Lambda, Machine, Miss, Names, Op, Otherwise, Site, Storage,
    Unit,
};
use crate::term::{Symbol, Term};

/// Where a form is from.
#[derive(Clone, Copy)]
pub(super) struct Source {
    /// Where the names in its `syntax` templates have their meaning.
    scope: ScopeId,
    /// Whether its code makes no steps.
    is_quiet: bool,
}

impl Source {
    pub(super) const OPENED: Source = Source { scope: ScopeId::Module(ModuleId::OPENED), is_quiet: false };

    /// A scope of the current module, or the standard one.
    pub(super) fn of(machine: &Machine, scope: ScopeId) -> Source {
        Source { scope, is_quiet: scope == ScopeId::Standard || current_module(machine).is_trusted() }
    }
}

struct Compiler {
    source: Source,
    unit: Rc<Unit>,
    /// Every name that a `set!` anywhere in the unit assigns. Those variables live in cells.
    assigned: FxHashSet<Symbol>,
    /// Every name bound so far, which spares a global the search through the environment.
    bound: RefCell<FxHashSet<Symbol>>,
}

/// Where a form stands.
#[derive(Clone)]
struct Place {
    compiler: Rc<Compiler>,
    env: Env,
    /// How deep the compiler has recursed.
    depth: u32,
}

/// A top-level form of the program. For a `define-macro`, the code gives its procedure.
pub(super) fn program(form: &Term, env: &Env, source: Source) -> Code {
    Place::new(form, env, source).expression(form)
}

fn arity(formals: &Term) -> Arity {
    let mut required = formals.items();
    let count = required.by_ref().count();
    if required.rest().is_nil() { Arity::exactly(count) } else { Arity::at_least(count) }
}

fn refusal(clauses: &Clauses, args: &[Term], _: &[Miss]) -> Fault {
    let forms: Vec<String> = clauses.list.iter().map(|clause| brief(&clause.form)).collect();
    let counts: Vec<String> = clauses.list.iter().map(|clause| clause.arity.to_string()).collect();
    error::wrong_count(&forms.join(" or "), &counts.join(" or "), args.len())
}

fn clauses(list: Vec<Clause>) -> Clauses {
    Clauses { list, otherwise: Otherwise::Raise(refusal) }
}

/// Evaluates `values`, binds them to `names`, and goes on in `body`.
fn bind(site: &Site, names: Rc<Names>, values: Vec<Code>, body: Code) -> Code {
    let clause = Clause::plain(site.form.clone(), Arity::exactly(values.len()), names, body);
    site.node(Op::Match(clauses(vec![clause])), values)
}

impl Place {
    fn new(form: &Term, env: &Env, source: Source) -> Place {
        // A template may spell out a `set!` of a pattern variable.
        let is_variable = |name: &Symbol| !matches!(Mark::of(*name), Some((_, Mark::Pattern(_))));
        let assignments = form.descendants().filter(|part| part.head() == Some(sym!("set!")));
        let assigned = assignments.filter_map(|part| part.skip(1).head()).filter(is_variable).collect();
        let bound = env.chain().flat_map(Env::names).filter_map(|(name, _)| name.as_symbol()).collect();
        let compiler = Compiler {
            source,
            unit: Unit::new(form.clone(), source.is_quiet),
            assigned,
            bound: RefCell::new(bound),
        };
        Place { compiler: Rc::new(compiler), env: env.clone(), depth: 0 }
    }

    fn site(&self, form: &Term) -> Site {
        self.compiler.unit.site(form)
    }

    fn is_assigned(&self, name: &Term) -> bool {
        name.as_symbol().is_some_and(|name| self.compiler.assigned.contains(&name))
    }

    /// The place inside a new frame, and that frame's names.
    fn declare<'a>(&self, names: impl Iterator<Item = &'a Term>, storage: Storage) -> (Place, Rc<Names>) {
        let slot = |name: &Term| (name.clone(), if self.is_assigned(name) { Storage::Cell } else { storage });
        let names: Rc<Names> = Rc::new(names.map(slot).collect());
        self.compiler
            .bound
            .borrow_mut()
            .extend(names.slots().iter().filter_map(|(name, _)| name.as_symbol()));
        (Place { env: self.env.declare(&names), ..self.clone() }, names)
    }

    fn expression(&self, form: &Term) -> Code {
        self.named(form, None)
    }

    /// `name` is for the procedure, if the form makes one.
    fn named(&self, form: &Term, name: Option<&Term>) -> Code {
        let site = self.site(form);
        match form {
            Term::Symbol(name, _) => site.leaf(self.variable(*name)),
            Term::Nil(..) => {
                site.failing(Fault::fatal("() is no expression").with_hint("the empty list is '()"))
            }
            Term::Pair(_) => {
                let name = name.cloned();
                self.nested(site, move |place, site| place.list(site, name.as_ref()))
            }
            _ => site.constant(form.to_data()),
        }
    }

    /// Compiles one level deeper: now, or when it is needed if that is too deep.
    fn nested(&self, site: Site, compile: impl Fn(&Place, &Site) -> Code + 'static) -> Code {
        if !site.is_too_deep(self.depth) {
            return compile(&Place { depth: self.depth + 1, ..self.clone() }, &site);
        }
        let place = Place { depth: 0, ..self.clone() };
        site.clone().lazy(move || compile(&place, &site))
    }

    fn local(&self, name: Symbol) -> Option<Op> {
        self.compiler.bound.borrow().contains(&name).then(|| self.env.resolve(name))?
    }

    /// The standard procedure's name, if the variable means it whatever the program defines.
    fn standard_name(&self, name: Symbol) -> Option<Symbol> {
        is_standard_alias(name).then(|| name.plain())
    }

    fn variable(&self, name: Symbol) -> Op {
        let global = || self.standard_name(name).map_or(name, library::reserved_name);
        self.local(name).unwrap_or_else(|| Op::Global(global()))
    }

    fn expressions(&self, forms: &Term) -> Vec<Code> {
        forms.items().map(|form| self.expression(form)).collect()
    }

    fn list(&self, site: &Site, name: Option<&Term>) -> Code {
        let form = &site.form;
        let (keyword, is_standard) = (form.head_name(), form.head().is_some_and(is_standard_alias));
        match (&*keyword, form.exactly()) {
            ("@@", Some([_, _, global])) if is_standard => return self.expression(global),
            ("set!", Some([_, target, value])) => {
                return actions::assign(site, self.expression(target), self.expression(value));
            }
            _ if is_reserved(&keyword) || is_standard && is_keyword(&keyword) => {}
            _ => return self.call(site),
        }
        let Some(core) = Core::parse(form) else { return site.failing(forms::malformed(form)) };
        match core {
            Core::Quote(datum) => site.constant(datum.to_data()),
            Core::If(test, then, otherwise) => {
                let (test, then) = (self.expression(test), self.expression(then));
                let otherwise = otherwise.map_or_else(|| site.constant(Term::Void), |it| self.expression(it));
                let is_idle =
                    otherwise.site.form.is_same(form) && matches!(test.op, Op::Const(Term::Bool(false, _)));
                if is_idle {
                    otherwise
                } else {
                    site.node(Op::If { test: |it| Ok(library::is_true(it)), then, otherwise }, [test])
                }
            }
            Core::SyntaxCase { subject, literals, clauses } => {
                self.syntax_case(site, subject, literals, clauses)
            }
            Core::Syntax(template) => self.template(site, template),
            Core::Define(name, value) => actions::define_global(site, name, self.value(site, name, value)),
            Core::DefineMacro(name, value) => self.value(site, name, value),
            Core::Lambda(function) => site.leaf(Op::Lambda(self.lambda(site, name, [function]))),
            Core::CaseLambda(clauses) => {
                site.leaf(Op::Lambda(self.lambda(site, name, clauses.items().filter_map(Function::parse))))
            }
            Core::Begin(forms) => site.sequence(self.expressions(forms), Term::Void),
            Core::Let { label: Some(label), bindings, body } => self.named_let(site, label, bindings, body),
            Core::Let { label: None, bindings, body } if bindings.is_nil() => self.body(site, body),
            Core::Let { label: None, bindings, body } => {
                let values = pairs(bindings).map(|(name, value)| self.named(value, Some(name))).collect();
                let (inner, names) = self.declare(pairs(bindings).map(|(name, _)| name), Storage::Value);
                bind(site, names, values, inner.body(site, body))
            }
            Core::Letrec { bindings, body } => self.letrec(site, bindings, body),
            Core::Set | Core::DefineSyntax { .. } | Core::LetSyntax { .. } | Core::Libraries => {
                site.constant(Term::Void)
            }
        }
    }

    fn call(&self, site: &Site) -> Code {
        let Some((operator, operands)) = site.form.split() else { return site.constant(Term::Void) };
        let name = operator.as_symbol().filter(|name| self.local(*name).is_none());
        if let Some(builtin) = name.and_then(|name| library::builtin(&self.standard_name(name)?.name())) {
            return site.node(Op::Builtin(builtin), self.expressions(operands));
        }
        let callee = self.expression(operator);
        site.node(Op::Call, self.expressions(operands).into_iter().chain([callee]))
    }

    /// The value of the definition at `site`.
    fn value(&self, site: &Site, name: &Term, value: Value<'_>) -> Code {
        match value {
            Value::Expression(form) => self.named(form, Some(name)),
            Value::Procedure(function) => site.leaf(Op::Lambda(self.lambda(site, Some(name), [function]))),
            Value::Absent => site.constant(Term::Void),
        }
    }

    fn lambda<'a>(
        &self,
        site: &Site,
        name: Option<&Term>,
        functions: impl IntoIterator<Item = Function<'a>>,
    ) -> Rc<Lambda> {
        let clause = |function: Function<'_>| {
            let (inner, names) = self.declare(parameters(function.formals), Storage::Value);
            let (formals, body) = (function.formals.clone(), function.body.clone());
            // The clause reads as a call would, and is placed where the parameters are.
            let head = name.cloned().unwrap_or_else(|| atom!("procedure"));
            let origin = if formals.is_pair() { formals.origin() } else { site.form.origin() };
            let signature = Term::cons(head, formals).with_origin(origin);
            // Most procedures of a file never run under `expand`, so each waits for its first call.
            let body = if self.env.chain().next().is_none() && !site.quiet {
                let site = site.clone();
                site.clone().lazy(move || Place { depth: 0, ..inner.clone() }.body(&site, &body))
            } else {
                inner.nested(site.clone(), move |place, site| place.body(site, &body))
            };
            Clause::plain(signature, arity(function.formals), names, body)
        };
        let clauses = clauses(functions.into_iter().map(clause).collect());
        // A loop inside a standard procedure goes by that procedure's name, the last item of its unit.
        let (unit, is_standard) = (&self.compiler.unit, self.compiler.source.scope == ScopeId::Standard);
        let name = name.map(|name| is_standard.then(|| unit.form.items().last()).flatten().unwrap_or(name));
        Rc::new(Lambda { name: name.and_then(Term::as_symbol), site: site.clone(), clauses })
    }
}
