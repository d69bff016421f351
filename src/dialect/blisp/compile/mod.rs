//! Forms to code. The operands of a call stay as they are until its operator proves to be a function.

mod call;

use std::rc::Rc;

use super::form::{Form, Function, only_clause, parameter_names};
use super::macros::MakeMacro;
use super::variables::{Assign, Define, OpenScope, Read, parameter_frame};
use crate::dialect::classic::conditional;
use crate::machine::{At, Clause, Clauses, Code, Flow, Lambda, Machine, Op, Path, Site, Unit};
use crate::term::{Pos, Term, meter};
use call::{Apply, Call};

/// What compiling one form costs, in the meter's units. Every expansion is compiled anew.
const FORM: usize = 96;

/// How many expansions each top-level form has stored, however many the earlier ones had.
const STEPS_OF_A_FORM: u32 = 1000;

/// Evaluates a top-level form.
pub(super) fn evaluate(machine: &mut Machine, form: &Term, at: At) -> Flow {
    machine.record_at_least(STEPS_OF_A_FORM);
    let code = Position::new(Unit::new(form.clone(), false), at, false).compile(form);
    Flow::Eval(code, Default::default())
}

/// How often a form is evaluated, which decides where the step of a macro call belongs.
#[derive(Clone)]
enum Evaluated {
    /// In the top-level form or the expansion that holds it, which is evaluated once.
    Once(At),
    /// In a function, so that each evaluation starts a root of its own.
    Repeatedly { path: Path, place: Option<Pos> },
}

/// The place of a form that is being compiled.
#[derive(Clone)]
pub(super) struct Position {
    unit: Rc<Unit>,
    evaluated: Evaluated,
    /// Whether the form is the last that its scope evaluates.
    is_last: bool,
    depth: u32,
}

impl Position {
    /// That of a top-level form, or of a macro's result.
    fn new(unit: Rc<Unit>, at: At, is_last: bool) -> Position {
        Position { unit, evaluated: Evaluated::Once(at), is_last, depth: 0 }
    }

    /// That of a form which is no part of the program's text.
    pub(super) fn detached(form: &Term, is_quiet: bool) -> Position {
        let evaluated = Evaluated::Repeatedly { path: Path::default(), place: None };
        Position { unit: Unit::new(form.clone(), is_quiet), evaluated, is_last: false, depth: 0 }
    }

    fn part(&self, index: usize) -> Position {
        let evaluated = match &self.evaluated {
            Evaluated::Once(at) => Evaluated::Once(at.child(index)),
            Evaluated::Repeatedly { path, place } => {
                Evaluated::Repeatedly { path: path.child(index), place: *place }
            }
        };
        Position { unit: self.unit.clone(), evaluated, is_last: false, depth: self.depth + 1 }
    }

    /// A test decides whether a branch runs, so a call that comes back there proves no cycle.
    fn branch(&self, index: usize) -> Position {
        let mut branch = Position { is_last: self.is_last, ..self.part(index) };
        if let Evaluated::Once(at) = &mut branch.evaluated {
            *at = at.without_lineage();
        }
        branch
    }

    fn repeated(&self) -> Position {
        let Evaluated::Once(at) = &self.evaluated else { return self.clone() };
        Position {
            evaluated: Evaluated::Repeatedly { path: at.path.clone(), place: at.place },
            ..self.clone()
        }
    }

    pub(super) fn compile(&self, form: &Term) -> Code {
        meter::charge(FORM);
        let site = self.unit.site(form);
        if !site.is_too_deep(self.depth) {
            return self.compile_at(&site);
        }
        let (position, later) = (Position { depth: 0, ..self.clone() }, site.clone());
        site.lazy(move || position.compile_at(&later))
    }

    /// The operands of the call that stands here.
    fn operands(&self, call: &Term) -> Vec<Code> {
        call.items().enumerate().skip(1).map(|(index, operand)| self.part(index).compile(operand)).collect()
    }

    fn compile_at(&self, site: &Site) -> Code {
        let form = match Form::of(&site.form) {
            Ok(form) => form,
            Err(fault) => return site.failing(fault),
        };
        match form {
            Form::Constant(datum) => site.constant(datum.to_data()),
            Form::Variable(name) => site.action(Read(name), []),
            Form::If([test, then, otherwise]) => conditional(
                site,
                [self.part(1).compile(test), self.branch(2).compile(then), self.branch(3).compile(otherwise)],
            ),
            Form::Lambda(function) => self.closure(site, None, &function),
            Form::Define { name, value } => site.action(Define(name.clone()), [self.part(2).compile(value)]),
            Form::DefineFunction { name, function } => {
                site.action(Define(name.clone()), [self.closure(site, Some(name), &function)])
            }
            Form::DefineMacro { name, function } => {
                let make = MakeMacro { name: name.clone(), parameters: function.parameters.clone() };
                let value = site.action(make, [self.closure(site, Some(name), &function)]);
                site.action(Define(name.clone()), [value])
            }
            Form::Set { name, value } => site.action(Assign(name.clone()), [self.part(2).compile(value)]),
            Form::Apply => site.action(Apply, self.operands(&site.form)),
            Form::Call { operator } => match Function::of_lambda(operator) {
                Some(function) => self.block(site, operator, &function),
                None => {
                    let call = Call::new(Position { depth: 0, ..self.clone() });
                    site.action(call, [self.part(0).compile(operator)])
                }
            },
        }
    }

    fn closure(&self, site: &Site, name: Option<&Term>, function: &Function<'_>) -> Code {
        let clauses = self.repeated().clauses(site, function, false);
        site.leaf(Op::Lambda(Rc::new(Lambda {
            name: name.and_then(Term::as_symbol),
            site: site.clone(),
            clauses,
        })))
    }

    /// A `LAMBDA` that is called where it stands, as `LET` and `BEGIN` make them.
    fn block(&self, site: &Site, lambda: &Term, function: &Function<'_>) -> Code {
        let clauses = self.part(0).clauses(&self.unit.site(lambda), function, self.is_last);
        let operands = self.operands(&site.form);
        let site = if function.parameters.is_nil() { site.quietly() } else { site.clone() };
        site.node(Op::Match(clauses), operands)
    }

    fn clauses(&self, site: &Site, function: &Function<'_>, is_last: bool) -> Clauses {
        let last = function.body.items().count() + 1;
        let step = |(form, index)| Position { is_last: index == last, ..self.part(index) }.compile(form);
        let body = site.quietly().sequence(function.body.items().zip(2..).map(step).collect(), Term::NIL);
        let names = parameter_frame(parameter_names(function.parameters));
        let body = site.quietly().action(OpenScope { body, is_last }, []);
        only_clause(Clause::plain(site.form.clone(), function.arity(), names, body))
    }
}
