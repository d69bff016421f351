//! Tells the special forms apart and checks their shape. They go by name, so nothing can hide one.

use super::errors::{not_a_list, wrong_count, wrong_operands, wrong_type};
use crate::machine::{Arity, Clause, Clauses, Fault, Miss, Otherwise, Outcome};
use crate::term::{Symbol, Term};

pub(super) enum Form<'a> {
    Constant(&'a Term),
    Variable(Symbol),
    /// The test and the two branches.
    If([&'a Term; 3]),
    Lambda(Function<'a>),
    Define {
        name: &'a Term,
        value: &'a Term,
    },
    DefineFunction {
        name: &'a Term,
        function: Function<'a>,
    },
    DefineMacro {
        name: &'a Term,
        function: Function<'a>,
    },
    Set {
        name: &'a Term,
        value: &'a Term,
    },
    Apply,
    /// A call to a function or to a macro; only the operator's value tells which.
    Call {
        operator: &'a Term,
    },
}

/// Its body starts at the third item of its form.
pub(super) struct Function<'a> {
    pub(super) parameters: &'a Term,
    pub(super) body: &'a Term,
}

pub(super) fn is_special(name: &str) -> bool {
    matches!(name, "QUOTE" | "IF" | "LAMBDA" | "DEFINE" | "DEFMACRO" | "SET!" | "APPLY")
}

impl<'a> Form<'a> {
    pub(super) fn of(form: &'a Term) -> Outcome<Form<'a>> {
        let Some((operator, operands)) = form.split() else {
            return Ok(form.as_symbol().map_or(Form::Constant(form), Form::Variable));
        };
        form.length().ok_or_else(|| not_a_list(form))?;
        Ok(match &*form.head_name() {
            "QUOTE" => exactly(form).map(|[datum]| Form::Constant(datum))?,
            "IF" => Form::If(exactly(form)?),
            "APPLY" => exactly::<2>(form).map(|_| Form::Apply)?,
            "SET!" => {
                let [name, value] = exactly(form)?;
                Form::Set { name: symbol(name)?, value }
            }
            keyword @ ("LAMBDA" | "DEFINE" | "DEFMACRO") => {
                let parts = operands.split().filter(|(_, body)| body.is_pair());
                let (header, body) = parts.ok_or_else(|| wrong_operands(form, Arity::at_least(2)))?;
                match (keyword, header.split()) {
                    ("LAMBDA", _) => Form::Lambda(Function::new(header, body)?),
                    ("DEFINE", Some((name, parameters))) => Form::DefineFunction {
                        name: symbol(name)?,
                        function: Function::new(parameters, body)?,
                    },
                    ("DEFINE", None) => Form::Define { name: symbol(header)?, value: exactly::<2>(form)?[1] },
                    (_, Some((name, parameters))) => {
                        Form::DefineMacro { name: symbol(name)?, function: Function::new(parameters, body)? }
                    }
                    (_, None) => {
                        return Err(
                            not_a_list(header).with_hint("write (DEFMACRO (name parameter...) body...)")
                        );
                    }
                }
            }
            _ => Form::Call { operator },
        })
    }
}

fn exactly<const N: usize>(form: &Term) -> Outcome<[&Term; N]> {
    form.skip(1).exactly().ok_or_else(|| wrong_operands(form, Arity::exactly(N)))
}

fn symbol(name: &Term) -> Outcome<&Term> {
    name.as_symbol().map(|_| name).ok_or_else(|| wrong_type(name, "a symbol"))
}

impl<'a> Function<'a> {
    fn new(parameters: &'a Term, body: &'a Term) -> Outcome<Function<'a>> {
        parameter_names(parameters).try_for_each(|name| symbol(name).map(drop))?;
        Ok(Function { parameters, body })
    }

    /// The function that `form` makes, if it is a `LAMBDA`.
    pub(super) fn of_lambda(form: &'a Term) -> Option<Function<'a>> {
        form.operands_of("LAMBDA")?;
        let Ok(Form::Lambda(function)) = Form::of(form) else { return None };
        Some(function)
    }

    pub(super) fn arity(&self) -> Arity {
        let fixed = self.parameters.length();
        fixed.map_or_else(|| Arity::at_least(self.parameters.items().count()), Arity::exactly)
    }
}

/// The names in a parameter list, the one after a dot included.
pub(super) fn parameter_names(parameters: &Term) -> impl Iterator<Item = &Term> {
    parameters.items().chain(Some(parameters.skip(usize::MAX)).filter(|rest| !rest.is_nil()))
}

/// The name that a `DEFINE` or a `DEFMACRO` binds.
pub(super) fn defined_name(form: &Term) -> Option<&Term> {
    let header = form.nth(1).filter(|_| matches!(&*form.head_name(), "DEFINE" | "DEFMACRO"))?;
    symbol(header.car().unwrap_or(header)).ok()
}

/// A function's one clause, whose `form` is the form that makes the function.
pub(super) fn only_clause(clause: Clause) -> Clauses {
    Clauses { list: vec![clause], otherwise: Otherwise::Raise(refuse) }
}

fn refuse(clauses: &Clauses, args: &[Term], _: &[Miss]) -> Fault {
    let clause = &clauses.list[0];
    let name = defined_name(&clause.form).and_then(Term::as_name);
    wrong_count(name.as_deref().unwrap_or("the function"), clause.arity, args.len())
}
