//! The book's built-ins and its library. Whatever calls no function of the user's is native.

use super::compile::Position;
use super::errors::{wrong_operands, wrong_type};
use super::macros::Macro;
use super::variables::set_global;
use crate::dialect::classic::Quasiquote;
use crate::machine::{
    Arity, At, Builtin, Definition, Env, Fault, Flow, Level, Machine, Outcome, Procedure, pay_for_copies,
    reserve,
};
use crate::term::{Symbol, Term, meter};

pub(super) fn load(machine: &mut Machine) -> Flow {
    for builtin in LISTS.iter().chain(&NUMBERS) {
        machine.globals.set(Symbol::new(builtin.name), Procedure::builtin(builtin));
    }
    machine.globals.set(sym!("T"), truth(true));
    define_quasiquote(machine);
    let project = &machine.context().project;
    let functions = project.built_in("<functions.lisp>", include_str!("functions.lisp"));
    let macros = project.built_in("<macros.lisp>", include_str!("macros.lisp"));
    machine.then(move |machine, _| machine.each_form(&macros, define::<false>));
    machine.each_form(&functions, define::<true>)
}

fn define<const QUIET: bool>(_: &mut Machine, form: Term, _: At) -> Flow {
    Flow::Eval(Position::detached(&form, QUIET).compile(&form), Env::EMPTY)
}

fn define_quasiquote(machine: &mut Machine) {
    let transformer = Quasiquote {
        quote: sym!("QUOTE"),
        unquote: sym!("UNQUOTE"),
        splice: sym!("UNQUOTE-SPLICING"),
        cons: sym!("CONS"),
        append: sym!("APPEND"),
        vector: None,
        misuse: |call| wrong_operands(call, Arity::exactly(1)),
    };
    let name = atom!("QUASIQUOTE");
    let definition = Definition::of_macro(&name, transformer, &Term::NIL, Level::Predefined);
    set_global(machine, &name, Term::object(Macro(definition)), &Term::NIL);
}

static LISTS: [Builtin; 19] = [
    Builtin::pure("CAR", 1, "The first part of a pair; NIL for NIL.", |args| car(&args[0]).cloned()),
    Builtin::pure("CDR", 1, "The second part of a pair; NIL for NIL.", |args| cdr(&args[0]).cloned()),
    Builtin::pure("CAAR", 1, "CAR of CAR.", |args| car(car(&args[0])?).cloned()),
    Builtin::pure("CADR", 1, "CAR of CDR.", |args| car(cdr(&args[0])?).cloned()),
    Builtin::pure("CDAR", 1, "CDR of CAR.", |args| cdr(car(&args[0])?).cloned()),
    Builtin::pure("CDDR", 1, "CDR of CDR.", |args| cdr(cdr(&args[0])?).cloned()),
    Builtin::pure("CONS", 2, "A new pair.", |args| Ok(Term::cons(args[0].clone(), args[1].clone()))),
    Builtin::pure("EQ?", 2, "Whether both are one object.", |args| Ok(truth(args[0].is_same(&args[1])))),
    Builtin::pure("PAIR?", 1, "Whether it is a pair.", |args| Ok(truth(args[0].is_pair()))),
    Builtin::pure("LIST?", 1, "Whether it is a proper list.", |args| Ok(truth(args[0].length().is_some()))),
    Builtin::pure("NULL?", 1, "Whether it is NIL.", |args| Ok(truth(args[0].is_nil()))),
    Builtin::pure("NOT", 1, "Whether it is false.", |args| Ok(truth(args[0].is_nil()))),
    Builtin::pure("PROCEDURE?", 1, "Whether it is a function, which a macro is not.", |args| {
        Ok(truth(args[0].downcast::<Procedure>().is_some()))
    }),
    Builtin::pure("LIST", 0, "A list of the arguments.", |args| Ok(Term::list(args.iter().cloned())))
        .or_more(),
    Builtin::pure("APPEND", 2, "The items of one list before another.", |args| {
        pay_for_copies(&args[..1])?;
        Ok(Term::list_onto(items(&args[0])?, args[1].clone()))
    }),
    Builtin::pure("REVERSE", 1, "The items in reverse.", |args| {
        Ok(Term::list(items(&args[0])?.into_iter().rev()))
    }),
    Builtin::pure("LENGTH", 1, "How many items a list has.", |args| length(&args[0]).map(Term::count)),
    Builtin::pure("LIST-TAIL", 2, "A list without its first items.", |args| list_tail(args).cloned()),
    Builtin::pure("LIST-REF", 2, "The item at an index, from 0.", |args| car(list_tail(args)?).cloned()),
];

static NUMBERS: [Builtin; 19] = [
    Builtin::pure("+", 0, "The sum.", |args| fold(0, args, |a, b| Ok(a.wrapping_add(b)))).or_more(),
    Builtin::pure("*", 0, "The product.", |args| fold(1, args, |a, b| Ok(a.wrapping_mul(b)))).or_more(),
    Builtin::pure("-", 1, "Subtracts, or negates one number.", |args| {
        reduce(0, args, |a, b| Ok(a.wrapping_sub(b)))
    })
    .or_more(),
    Builtin::pure("/", 1, "Divides and truncates, or inverts one number.", |args| reduce(1, args, quotient))
        .or_more(),
    Builtin::pure("QUOTIENT", 2, "Divides and truncates.", |args| reduce(1, args, quotient)),
    Builtin::pure("REMAINDER", 2, "What QUOTIENT leaves.", |args| reduce(0, args, remainder)),
    Builtin::pure("MAX", 1, "The largest.", |args| fold(i64::MIN, args, |a, b| Ok(a.max(b)))).or_more(),
    Builtin::pure("MIN", 1, "The smallest.", |args| fold(i64::MAX, args, |a, b| Ok(a.min(b)))).or_more(),
    Builtin::pure("GCD", 0, "The greatest common divisor.", |args| fold(0, args, gcd)).or_more(),
    Builtin::pure("LCM", 0, "The product over the greatest common divisor, as in the book.", lcm).or_more(),
    Builtin::pure("ABS", 1, "The magnitude.", |args| Ok(integer(&args[0])?.wrapping_abs().into())),
    Builtin::pure("=", 2, "Whether two numbers are equal.", |args| compare(args, i64::eq)),
    Builtin::pure("<", 2, "Whether the first is less.", |args| compare(args, i64::lt)),
    Builtin::pure(">", 2, "Whether the first is greater.", |args| compare(args, i64::gt)),
    Builtin::pure("<=", 2, "Whether the first is not greater.", |args| compare(args, i64::le)),
    Builtin::pure(">=", 2, "Whether the first is not less.", |args| compare(args, i64::ge)),
    Builtin::pure("ZERO?", 1, "Whether it is 0.", |args| Ok(truth(integer(&args[0])? == 0))),
    Builtin::pure("POSITIVE?", 1, "Whether it is above 0.", |args| Ok(truth(integer(&args[0])? > 0))),
    Builtin::pure("NEGATIVE?", 1, "Whether it is below 0.", |args| Ok(truth(integer(&args[0])? < 0))),
];

fn truth(holds: bool) -> Term {
    if holds { atom!("T") } else { Term::NIL }
}

fn car(pair: &Term) -> Outcome<&Term> {
    halves(pair).map(|(car, _)| car)
}

fn cdr(pair: &Term) -> Outcome<&Term> {
    halves(pair).map(|(_, cdr)| cdr)
}

fn halves(pair: &Term) -> Outcome<(&Term, &Term)> {
    pair.split().or(pair.is_nil().then_some((pair, pair))).ok_or_else(|| wrong_type(pair, "a pair"))
}

fn length(list: &Term) -> Outcome<usize> {
    list.length().ok_or_else(|| wrong_type(list, "a list"))
}

/// The items, for a new list to be made of them.
fn items(list: &Term) -> Outcome<Vec<Term>> {
    reserve(length(list)?, meter::PAIR_BYTES).map(|()| list.items().cloned().collect())
}

fn list_tail(args: &[Term]) -> Outcome<&Term> {
    let count = args[1].as_count().ok_or_else(|| wrong_type(&args[1], "an index"))?;
    if count == 0 { Ok(&args[0]) } else { cdr(args[0].skip(count - 1)) }
}

fn integer(value: &Term) -> Outcome<i64> {
    value.as_int().ok_or_else(|| wrong_type(value, "an integer"))
}

fn compare(args: &[Term], holds: fn(&i64, &i64) -> bool) -> Outcome {
    Ok(truth(holds(&integer(&args[0])?, &integer(&args[1])?)))
}

type Operation = fn(i64, i64) -> Outcome<i64>;

fn fold(start: i64, args: &[Term], operation: Operation) -> Outcome {
    args.iter().try_fold(start, |result, arg| operation(result, integer(arg)?)).map(Term::int)
}

/// Folds from the first number, or from `unit` if that is the only one.
fn reduce(unit: i64, args: &[Term], operation: Operation) -> Outcome {
    match args {
        [first, rest @ ..] if !rest.is_empty() => fold(integer(first)?, rest, operation),
        _ => fold(unit, args, operation),
    }
}

fn quotient(a: i64, b: i64) -> Outcome<i64> {
    (b != 0).then(|| a.wrapping_div(b)).ok_or_else(|| Fault::fatal(format!("Division by zero: (/ {a} 0)")))
}

fn remainder(a: i64, b: i64) -> Outcome<i64> {
    Ok(a.wrapping_sub(b.wrapping_mul(quotient(a, b)?)))
}

fn gcd(mut a: i64, mut b: i64) -> Outcome<i64> {
    while b != 0 {
        (a, b) = (b, a.wrapping_rem(b));
    }
    Ok(a.wrapping_abs())
}

fn lcm(args: &[Term]) -> Outcome {
    let product = fold(1, args, |a, b| Ok(a.wrapping_mul(b).wrapping_abs()))?;
    if args.is_empty() { Ok(product) } else { reduce(1, &[product, fold(0, args, gcd)?], quotient) }
}
