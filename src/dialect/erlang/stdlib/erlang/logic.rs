//! Comparisons, boolean operators, type tests and exceptions.

use std::cmp::Ordering;

use crate::dialect::erlang::values::arguments::{OrRaise, boolean, is_list, require, truth};
use crate::machine::{Builtin, Fault, OnIntegers, Outcome};
use crate::term::{Numbers, Term};

pub(crate) static OPERATORS: &[Builtin] = &[
    Builtin::pure("==", 2, "Equal; `1` equals `1.0`.", |a| truth(order(&a[0], &a[1]).is_eq()))
        .on_integers(OnIntegers::Truth(i64::eq)),
    Builtin::pure("/=", 2, "Not `==`.", |a| truth(order(&a[0], &a[1]).is_ne())),
    Builtin::pure("=:=", 2, "Exactly equal.", |a| truth(a[0] == a[1]))
        .on_integers(OnIntegers::Truth(i64::eq)),
    Builtin::pure("=/=", 2, "Not exactly equal.", |a| truth(a[0] != a[1])),
    Builtin::pure("<", 2, "Less, in the order of terms.", |a| truth(order(&a[0], &a[1]).is_lt()))
        .on_integers(OnIntegers::Truth(i64::lt)),
    Builtin::pure(">", 2, "Greater.", |a| truth(order(&a[0], &a[1]).is_gt()))
        .on_integers(OnIntegers::Truth(i64::gt)),
    Builtin::pure("=<", 2, "Less or equal.", |a| truth(order(&a[0], &a[1]).is_le()))
        .on_integers(OnIntegers::Truth(i64::le)),
    Builtin::pure(">=", 2, "Greater or equal.", |a| truth(order(&a[0], &a[1]).is_ge()))
        .on_integers(OnIntegers::Truth(i64::ge)),
    Builtin::pure("not", 1, "The other boolean.", |a| truth(!operand(&a[0])?)),
    Builtin::pure("and", 2, "Whether both booleans are true.", |a| and(&a[0], &a[1])),
    Builtin::pure("or", 2, "Whether either boolean is true.", |a| or(&a[0], &a[1])),
    Builtin::pure("xor", 2, "Whether just one boolean is true.", |a| xor(&a[0], &a[1])),
];

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("min", 2, "The lesser term.", |a| Ok(a[usize::from(order(&a[0], &a[1]).is_gt())].clone())),
    Builtin::pure("max", 2, "The greater term.", |a| Ok(a[usize::from(order(&a[0], &a[1]).is_lt())].clone())),
    Builtin::pure("is_atom", 1, "Whether it is an atom.", |a| truth(a[0].as_symbol().is_some())),
    Builtin::pure("is_binary", 1, "Whether it is a binary.", |a| {
        truth(a[0].as_bits().is_some_and(|bits| bits.bit_length().is_multiple_of(8)))
    }),
    Builtin::pure("is_bitstring", 1, "Whether it is a bitstring.", |a| truth(a[0].as_bits().is_some())),
    Builtin::pure("is_boolean", 1, "Whether it is `true` or `false`.", |a| truth(boolean(&a[0]).is_some())),
    Builtin::pure("is_float", 1, "Whether it is a float.", |a| truth(matches!(a[0], Term::Float(..)))),
    Builtin::pure("is_function", 1, "Whether it is a function.", |a| {
        truth(matches!(&a[0], Term::Object(object) if object.kind() == "procedure"))
    }),
    Builtin::pure("is_integer", 1, "Whether it is an integer.", |a| truth(a[0].is_integer())),
    Builtin::pure("is_list", 1, "Whether it is a pair or the empty list.", |a| truth(is_list(&a[0]))),
    Builtin::pure("is_map", 1, "Whether it is a map.", |a| truth(a[0].as_map().is_some())),
    Builtin::pure("is_number", 1, "Whether it is a number.", |a| truth(a[0].is_number())),
    Builtin::pure("is_pid", 1, "Whether it is a process.", |a| truth(matches!(a[0], Term::Pid(_)))),
    Builtin::pure("is_port", 1, "False, since a program cannot open a port.", |_| truth(false)),
    Builtin::pure("is_record", 2, "Whether it is a tuple with this tag, and size.", is_record).up_to(3),
    Builtin::pure("is_reference", 1, "Whether it is a reference.", |a| {
        truth(matches!(a[0], Term::Reference(_)))
    }),
    Builtin::pure("is_tuple", 1, "Whether it is a tuple.", |a| truth(a[0].as_tuple().is_some())),
    Builtin::pure("error", 1, "Raises an error.", |a| Err(Fault::error(a[0].clone()))).up_to(3),
    Builtin::pure("throw", 1, "Throws a value.", |a| Err(Fault::raise(sym!("throw"), a[0].clone()))),
    Builtin::pure("exit", 1, "Exits with a reason.", |a| Err(Fault::raise(sym!("exit"), a[0].clone()))),
    Builtin::pure("raise", 3, "Raises an exception of the given class.", |a| match a[0].as_symbol() {
        Some(class) if matches!(&*class.name(), "error" | "throw" | "exit") && is_list(&a[2]) => {
            Err(Fault::raise(class, a[1].clone()))
        }
        _ => Ok(atom!("badarg")),
    }),
];

/// Erlang's order of terms.
#[inline]
pub(crate) fn order(a: &Term, b: &Term) -> Ordering {
    match (a, b) {
        (Term::Int(a, _), Term::Int(b, _)) => a.cmp(b),
        _ => a.compare(b, Numbers::ByValue),
    }
}

fn operand(term: &Term) -> Outcome<bool> {
    boolean(term).or_badarg()
}

pub(crate) fn and(a: &Term, b: &Term) -> Outcome {
    truth(operand(a)? & operand(b)?)
}

pub(crate) fn or(a: &Term, b: &Term) -> Outcome {
    truth(operand(a)? | operand(b)?)
}

pub(crate) fn xor(a: &Term, b: &Term) -> Outcome {
    truth(operand(a)? ^ operand(b)?)
}

fn is_record(arguments: &[Term]) -> Outcome {
    let (tag, size) = (&arguments[1], arguments.get(2));
    require(tag.as_symbol().is_some() && size.is_none_or(Term::is_integer))?;
    let items = arguments[0].as_tuple().unwrap_or_default();
    truth(items.first() == Some(tag) && size.is_none_or(|size| size.as_count() == Some(items.len())))
}
