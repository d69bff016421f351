//! A backquote that knows no nesting levels. Nearly every macro body runs it, so it is one native step.

use std::rc::Rc;

use crate::machine::{Fault, Flow, Machine, Outcome, Scope, Transformer};
use crate::term::{Symbol, Term};

/// The transformer, with the dialect's names for what it reads and writes.
pub(crate) struct Quasiquote {
    pub(crate) quote: Symbol,
    pub(crate) unquote: Symbol,
    pub(crate) splice: Symbol,
    pub(crate) cons: Symbol,
    pub(crate) append: Symbol,
    /// The function that makes a vector of a list, if there are vectors.
    pub(crate) vector: Option<Symbol>,
    /// The error for a call without exactly one operand.
    pub(crate) misuse: fn(&Term) -> Fault,
}

enum Task {
    Translate(Term),
    /// Join the translations of this pair's car and cdr.
    Cons(Term),
    /// Put this expression's items before the last translation.
    Append(Term),
    /// Turn the last translation, that of this vector's items, into the vector's.
    Vector(Term, Symbol),
}

enum Piece {
    /// A part of the template with nothing unquoted in it.
    Constant(Term),
    Code(Term),
}

impl Quasiquote {
    fn translate(&self, template: &Term) -> Term {
        let operand_of = |form: &Term, mark| {
            let [_, operand] = form.exactly().filter(|_| form.head() == Some(mark))?;
            Some(operand.clone())
        };
        let mut tasks = vec![Task::Translate(template.clone())];
        let mut done = Vec::new();
        let last = |done: &mut Vec<Piece>| done.pop().unwrap_or(Piece::Constant(Term::NIL));
        while let Some(task) = tasks.pop() {
            let piece = match task {
                Task::Translate(part) => {
                    if let Some(expression) = operand_of(&part, self.unquote) {
                        Piece::Code(expression)
                    } else if let Some((car, cdr)) = part.split() {
                        let cdr = Task::Translate(cdr.clone());
                        match operand_of(car, self.splice) {
                            Some(list) => tasks.extend([Task::Append(list), cdr]),
                            None => {
                                tasks.extend([Task::Cons(part.clone()), cdr, Task::Translate(car.clone())])
                            }
                        }
                        continue;
                    } else if let Some((items, vector)) = part.as_tuple().zip(self.vector) {
                        let items = Task::Translate(Term::list(items.iter().cloned()));
                        tasks.extend([Task::Vector(part, vector), items]);
                        continue;
                    } else {
                        Piece::Constant(part)
                    }
                }
                Task::Cons(pair) => match (last(&mut done), last(&mut done)) {
                    (Piece::Constant(_), Piece::Constant(_)) => Piece::Constant(pair),
                    (cdr, car) => Piece::Code(list![self.cons, self.code(car), self.code(cdr)]),
                },
                Task::Append(list) => Piece::Code(list![self.append, list, self.code(last(&mut done))]),
                Task::Vector(whole, vector) => match last(&mut done) {
                    Piece::Constant(_) => Piece::Constant(whole),
                    Piece::Code(items) => Piece::Code(list![vector, items]),
                },
            };
            done.push(piece);
        }
        self.code(last(&mut done))
    }

    fn code(&self, piece: Piece) -> Term {
        match piece {
            Piece::Constant(constant) => list![self.quote, constant],
            Piece::Code(code) => code,
        }
    }
}

impl Transformer for Quasiquote {
    fn invoke(self: Rc<Self>, _: &mut Machine, call: &Term, _: &Scope) -> Outcome<Flow> {
        let [_, template] = call.exactly().ok_or_else(|| (self.misuse)(call))?;
        Ok(Flow::Return(self.translate(template)))
    }
}
