//! What the machine leaves to Scheme: definition and assignment.

use std::rc::Rc;

use super::super::library::{self, error};
use super::super::state::state;
use super::clauses;
use crate::machine::{
    Action, Args, Arity, Clause, Code, Env, Fault, Flow, Machine, Names, Op, Outcome, Site, Special,
};
use crate::term::{Symbol, Term};

const SET: &str = "set to";

struct DefineGlobal(Symbol);

impl Action for DefineGlobal {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, mut values: Args) -> Outcome<Flow> {
        let value = values.pop().unwrap_or_default();
        machine.globals.set(self.0, value.clone());
        machine.note_effect();
        machine.note(&code.site, env, || format!("{} is defined as", self.0), Some(&value));
        Ok(Flow::Return(Term::Void))
    }
}

pub(super) fn define_global(site: &Site, name: &Term, value: Code) -> Code {
    site.action(DefineGlobal(name.as_symbol().unwrap_or(Symbol::FALSE)), [value])
}

/// Writes the variable that the node's one piece of later code would read.
struct Assign {
    verb: &'static str,
}

impl Action for Assign {
    fn has_effects(&self) -> bool {
        self.verb == SET
    }

    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, mut values: Args) -> Outcome<Flow> {
        let value = values.pop().unwrap_or_default();
        let Some(variable) = code.later().first() else {
            return Ok(Flow::Return(Term::Void));
        };
        let name = || variable.site.form.as_name().unwrap_or_default();
        match variable.op {
            Op::Cell(slot) => {
                env.get(slot).into_iter().for_each(|cell| machine.set_cell(cell, value.clone()))
            }
            Op::Global(global) if is_defined(machine, global) => {
                machine.globals.set(global, value.clone());
                machine.note_effect();
            }
            Op::Global(global) => return Err(error::unbound(machine, global)),
            _ => {
                return Err(Fault::fatal(format!(
                    "`{}` cannot be set here, as the program never sets it",
                    name()
                )));
            }
        }
        machine.note(&code.site, env, || format!("{} is {}", name(), self.verb), Some(&value));
        Ok(Flow::Return(Term::Void))
    }
}

fn is_defined(machine: &Machine, global: Symbol) -> bool {
    machine.globals.get(global).is_some()
        || library::is_standard(&global.name())
        || state(machine).unloaded.contains_key(&global)
}

fn assignment(site: &Site, verb: &'static str, variable: Code, value: Code) -> Code {
    let special = Special { action: Box::new(Assign { verb }), later: vec![variable], clauses: Vec::new() };
    site.node(Op::Special(special), [value])
}

pub(super) fn assign(site: &Site, variable: Code, value: Code) -> Code {
    assignment(site, SET, variable, value)
}

/// Gives a cell of `with_empty_cells` its value.
pub(super) fn initialise(site: &Site, variable: Code, value: Code) -> Code {
    assignment(site, "defined as", variable, value)
}

struct EmptyCells;

impl Action for EmptyCells {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, _: Args) -> Outcome<Flow> {
        let clause = code.clauses().first().and_then(|clauses| clauses.list.first());
        Ok(clause.map_or(Flow::Return(Term::Void), |Clause { names, body, .. }| {
            let cells = names.slots().iter().map(|_| machine.new_cell(None)).collect();
            Flow::Eval(body.clone(), env.extend(names, cells))
        }))
    }
}

/// Runs `body` with variables that have no value yet.
pub(super) fn with_empty_cells(site: &Site, names: Rc<Names>, body: Code) -> Code {
    let clause = Clause::plain(site.form.clone(), Arity::exactly(0), names, body);
    let special =
        Special { action: Box::new(EmptyCells), later: Vec::new(), clauses: vec![clauses(vec![clause])] };
    site.leaf(Op::Special(special))
}
