//! Expanded forms to code. The expander has checked their shape.

mod function;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::errors::malformed;
use super::library::VECTOR;
use super::module::Namespace;
use crate::dialect::classic::conditional;
use crate::machine::{
    Action, Args, Arity, Clause, Clauses, Code, Env, Flow, Lambda, Machine, Names, Op, Otherwise, Outcome,
    Procedure, Site, Storage, Unit,
};
use crate::term::{Symbol, Term};

#[derive(Clone)]
pub(super) struct Compiler {
    unit: Rc<Unit>,
    namespace: Namespace,
    env: Env,
    /// Every name bound so far, which spares a global the search through the environment.
    bound: Rc<RefCell<FxHashSet<Symbol>>>,
    depth: u32,
}

/// One form of a body, waiting for the code of those after it.
enum Statement {
    Expression(Code),
    Value(Site, Rc<Names>, Code),
    Functions(Site, Rc<Names>, Args),
}

/// The functions that a `defn` or a `defnrec` defines: each one's form, name, and parameters and body.
fn functions_of(form: &Term) -> Vec<(&Term, &Term, &Term)> {
    let function = |form, parts| Term::split(parts).map(|(name, rest)| (form, name, rest));
    match &*form.head_name() {
        "defnrec" => form.items().skip(1).filter_map(|clause| function(clause, clause)).collect(),
        _ => function(form, form.skip(1)).into_iter().collect(),
    }
}

impl Compiler {
    /// For the parts of `form`, among the variables of `env`.
    pub(super) fn new(form: &Term, namespace: Namespace, env: Env, is_quiet: bool) -> Compiler {
        let bound = env.chain().flat_map(Env::names).filter_map(|(name, _)| name.as_symbol()).collect();
        let (unit, bound) = (Unit::new(form.clone(), is_quiet), Rc::new(RefCell::new(bound)));
        Compiler { unit, namespace, env, bound, depth: 0 }
    }

    fn declaring(&self, names: &Rc<Names>) -> Compiler {
        Compiler { env: self.declare(names), depth: self.depth + 1, ..self.clone() }
    }

    fn declare(&self, names: &Rc<Names>) -> Env {
        self.bound.borrow_mut().extend(names.slots().iter().filter_map(|(name, _)| name.as_symbol()));
        self.env.declare(names)
    }

    fn variable(&self, name: Symbol) -> Op {
        let local = self.bound.borrow().contains(&name).then(|| self.env.resolve(name)).flatten();
        local.unwrap_or_else(|| Op::Global(self.global(name)))
    }

    fn global(&self, name: Symbol) -> Symbol {
        self.namespace.get(&name).copied().unwrap_or(name)
    }

    /// A `defmacro` compiles to its transformer.
    pub(super) fn top_level(&self, form: &Term) -> Code {
        if !matches!(&*form.head_name(), "def" | "defn" | "defnrec" | "defmacro") {
            return self.expression(form);
        }
        let site = self.unit.site(form);
        let define = |site: &Site, name: &Term, value| {
            site.action(DefineGlobal(self.global(name.as_symbol().unwrap_or(Symbol::FALSE))), [value])
        };
        if let ("def", Some([_, name, value])) = (&*form.head_name(), form.exactly()) {
            return define(&site, name, self.expression(value));
        }
        let definition = |(part, name, rest)| match self.named_lambda(&site, (part, name, rest)) {
            Ok(lambda) if form.head_name() == "defmacro" => site.leaf(Op::Lambda(lambda)),
            Ok(lambda) => define(&site.quietly(), name, site.leaf(Op::Lambda(lambda))),
            Err(fault) => site.failing(fault),
        };
        site.sequence(functions_of(form).into_iter().map(definition).collect(), Term::NIL)
    }

    fn named_lambda(&self, outer: &Site, (form, name, rest): (&Term, &Term, &Term)) -> Outcome<Rc<Lambda>> {
        let site = if form.is_same(&outer.form) { outer.clone() } else { self.unit.site(form) };
        self.lambda(&site, name.as_symbol(), rest)
    }

    pub(super) fn expression(&self, form: &Term) -> Code {
        let site = self.unit.site(form);
        if form.size() == 1 {
            return site.leaf(match form.as_symbol() {
                Some(name) => self.variable(name),
                None => Op::Const(form.to_data()),
            });
        }
        self.bounded(&site, |compiler, site| {
            compiler.compound(site).unwrap_or_else(|fault| site.failing(fault))
        })
    }

    /// Compiles one level deeper, or later if that is too deep.
    fn bounded(&self, site: &Site, compile: impl Fn(&Compiler, &Site) -> Code + 'static) -> Code {
        if !self.is_too_deep(site) {
            return compile(&Compiler { depth: self.depth + 1, ..self.clone() }, site);
        }
        let (compiler, later) = (Compiler { depth: 0, ..self.clone() }, site.clone());
        site.lazy(move || compile(&compiler, &later))
    }

    /// Vectors nest as deep as lists do.
    fn is_too_deep(&self, site: &Site) -> bool {
        match site.form.as_tuple() {
            Some(_) => self.depth > 0,
            None => site.is_too_deep(self.depth),
        }
    }

    fn compound(&self, site: &Site) -> Outcome<Code> {
        let form = &site.form;
        if let Some(items) = form.as_tuple() {
            return Ok(site.node(Op::Builtin(&VECTOR), items.iter().map(|item| self.expression(item))));
        }
        let Some((operator, operands)) = form.split() else { return Ok(site.constant(form.to_data())) };
        let operand =
            |index| operands.nth(index).map_or_else(|| site.constant(Term::NIL), |it| self.expression(it));
        Ok(match &*form.head_name() {
            "quote" => site.constant(operands.car().map_or(Term::NIL, Term::to_data)),
            "if" => conditional(site, [0, 1, 2].map(operand)),
            "progn" => self.body(site, operands),
            "fn" => site.leaf(Op::Lambda(self.lambda(site, None, operands)?)),
            // Outside a body, no form comes after a definition to see it.
            "def" | "defn" | "defnrec" => Compiler::link(site, vec![self.clone().definition(site)?]),
            _ => {
                let operator = self.expression(operator);
                site.node(
                    Op::Call,
                    operands.items().map(|operand| self.expression(operand)).chain([operator]),
                )
            }
        })
    }

    /// The forms in order, each definition in scope for those after it.
    fn body(&self, site: &Site, forms: &Term) -> Code {
        let forms = forms.clone();
        self.bounded(site, move |compiler, site| {
            let mut compiler = compiler.clone();
            let statement = |form: &Term| match &*form.head_name() {
                "def" | "defn" | "defnrec" => compiler.definition(&compiler.unit.site(form)),
                _ => Ok(Statement::Expression(compiler.expression(form))),
            };
            let statements = forms.items().map(statement).collect::<Outcome<Vec<_>>>();
            statements.map_or_else(|fault| site.failing(fault), |all| Compiler::link(site, all))
        })
    }

    /// Also declares what is defined.
    fn definition(&mut self, site: &Site) -> Outcome<Statement> {
        let form = &site.form;
        if form.head_name() == "def" {
            let [_, name, value] = form.exactly().ok_or_else(|| malformed(form, "(def name value)"))?;
            let value = self.expression(value);
            let names = Rc::new([(name.clone(), Storage::Value)].into_iter().collect());
            self.env = self.declare(&names);
            return Ok(Statement::Value(site.clone(), names, value));
        }
        let functions = functions_of(form);
        let names =
            Rc::new(functions.iter().map(|(_, name, _)| ((*name).clone(), Storage::Recursive)).collect());
        self.env = self.declare(&names);
        let closure = |function| Ok(Procedure::closure(&self.named_lambda(site, function)?, &Env::EMPTY));
        Ok(Statement::Functions(
            site.clone(),
            names,
            functions.into_iter().map(closure).collect::<Outcome<_>>()?,
        ))
    }

    fn link(site: &Site, statements: Vec<Statement>) -> Code {
        let site = site.quietly();
        // What follows the statement at hand, last first.
        let mut after: Vec<Code> = Vec::new();
        let join = |after: &mut Vec<Code>| site.sequence(after.drain(..).rev().collect(), Term::NIL);
        for statement in statements.into_iter().rev() {
            let code = match statement {
                Statement::Expression(code) => code,
                Statement::Value(at, names, value) => {
                    let list =
                        vec![Clause::plain(at.form.clone(), Arity::exactly(1), names, join(&mut after))];
                    let otherwise = Otherwise::Eval(site.constant(Term::NIL));
                    at.node(Op::Match(Clauses { list, otherwise }), [value])
                }
                Statement::Functions(at, names, functions) => {
                    at.leaf(Op::Functions { names, functions, body: join(&mut after) })
                }
            };
            after.push(code);
        }
        join(&mut after)
    }
}

/// Gives the operand's value to a global.
struct DefineGlobal(Symbol);

impl Action for DefineGlobal {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, mut values: Args) -> Outcome<Flow> {
        let value = values.pop().unwrap_or_default();
        machine.note(&code.site, env, || format!("{} is defined as", self.0), Some(&value));
        machine.globals.set(self.0, value);
        Ok(Flow::Return(Term::NIL))
    }
}
