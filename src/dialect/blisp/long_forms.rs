//! `COND`, `AND` and `OR` take one operand a step, and each step copies the rest. A long one is nested in
//! a single step instead, with the same result.

use std::rc::Rc;

use crate::machine::{Definition, Flow, Machine, Meaning, Outcome, Scope, Transformer};
use crate::term::Term;

/// The most operands of a form that the library's own macro expands.
const SHORT: usize = 64;

/// The code for one operand around that of the later ones; `None` if the operand is malformed.
type Nest = fn(&Term, Term) -> Option<Term>;

struct LongForm {
    short: Rc<dyn Transformer>,
    nest: Nest,
}

/// The library's macro of this definition, made fit for any length if it is one of the three.
pub(super) fn fit_for_any_length(mut definition: Definition) -> Definition {
    let nest: Nest = match definition.name() {
        "COND" => |clause, later| {
            let (test, body) = clause.split()?;
            Some(list![atom!("IF"), test, Term::cons(atom!("BEGIN"), body.clone()), later])
        },
        "AND" => |test, later| Some(list![atom!("IF"), test, later, Term::NIL]),
        "OR" => |test, later| Some(list![atom!("IF"), test, atom!("T"), later]),
        _ => return definition,
    };
    if let Some(short) = definition.transformer().cloned() {
        definition.meaning = Meaning::Macro(Rc::new(LongForm { short, nest }));
    }
    definition
}

impl Transformer for LongForm {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        let operands = call.nth(SHORT + 1).and_then(|_| call.skip(1).to_vec());
        let none_left = call.car().map(|name| list![name.to_data()]);
        let nested = |(operands, last): (Vec<Term>, Term)| {
            operands.iter().try_rfold(last, |later, operand| (self.nest)(operand, later))
        };
        match operands.zip(none_left).and_then(nested) {
            Some(code) => Ok(Flow::Return(code)),
            None => self.short.clone().invoke(machine, call, scope),
        }
    }

    fn clauses(&self) -> Vec<Term> {
        self.short.clauses()
    }
}
