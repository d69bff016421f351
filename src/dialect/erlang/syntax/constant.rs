//! The values of expressions that need no running program: attributes, files of terms, and the conditions of `-if`.

use std::cmp::Ordering;

use dashu_base::BitTest;
use dashu_int::IBig;

use super::cursor::Cursor;
use super::preprocess::Budget;
use super::scanner::forms;
use super::token::tokenize;
use super::tree::{Expr, Segment, Shape};
use super::{ParseError, Result};
use crate::dialect::erlang::values::function::{FunctionId, Named};
use crate::term::{Bits, Map, Numbers, Origin, SourceFile, Symbol, Term};

/// A condition does no arithmetic on larger integers, so a long one takes little time.
const MOST_BITS: usize = 1 << 16;

/// Builds literal data. `other` gives the value of each part that is not a literal.
fn literal<E>(expr: &Expr, other: &impl Fn(&Expr) -> Result<Term, E>) -> Result<Term, E> {
    let part = |part: &Expr| literal(part, other);
    let parts = |parts: &[Expr]| parts.iter().map(part).collect::<Result<Vec<Term>, E>>();
    Ok(match &*expr.shape {
        Shape::Atom(name) => Term::from(*name),
        Shape::Number(number) => number.clone(),
        Shape::Character(c) => Term::int(u32::from(*c).into()),
        Shape::String(text) => Term::string(text),
        Shape::Tuple(items) => Term::tuple(parts(items)?),
        Shape::List(items, tail) => {
            Term::list_onto(parts(items)?, tail.as_ref().map_or(Ok(Term::NIL), part)?)
        }
        Shape::Map(associations) => {
            let entries = associations.iter().map(|it| Ok((part(&it.key)?, part(&it.value)?)));
            entries.collect::<Result<Map, E>>()?.into()
        }
        Shape::Binary(segments) => match segments.iter().map(bytes_of).collect::<Option<Vec<_>>>() {
            Some(pieces) => Bits::from_bytes(pieces.concat()).into(),
            None => other(expr)?,
        },
        Shape::Prefix(sign @ ("+" | "-"), operand) => match signed(sign, &part(operand)?) {
            Some(number) => number,
            None => other(expr)?,
        },
        _ => other(expr)?,
    })
}

/// The bytes of a segment that is a byte or a string.
fn bytes_of(segment: &Segment) -> Option<Vec<u8>> {
    let text = match &*segment.value.shape {
        _ if segment.size.is_some() => return None,
        Shape::String(text) => text.clone(),
        Shape::Character(c) => c.to_string(),
        Shape::Number(code) => code.as_code_point()?.to_string(),
        _ => return None,
    };
    match &segment.specifiers[..] {
        [] => Some(text.chars().map(|c| c as u8).collect()),
        [only] if only.is("utf8") => Some(text.into_bytes()),
        _ => None,
    }
}

fn signed(sign: &str, number: &Term) -> Option<Term> {
    match number.to_big() {
        _ if sign == "+" => number.is_number().then(|| number.clone()),
        Some(integer) => Some((-integer).into()),
        None => number.to_float().map(|float| Term::float(-float)),
    }
}

/// Literal data, in which `name/arity` stands for a tuple.
pub(crate) fn attribute_value(expr: &Expr) -> Result<Term> {
    literal(expr, &|part| {
        if let Shape::Infix(name, chain) = &*part.shape
            && let (Some(name), [("/", arity)]) = (name.as_atom(), &chain[..])
            && let Shape::Number(arity) = &*arity.shape
        {
            return Ok(Term::tuple([name.into(), arity.clone()]));
        }
        Err(ParseError::new(part.pos, "an attribute must be literal data"))
    })
}

/// The terms of a file such as `rebar.config`, each of which ends in a full stop.
pub(crate) fn consult(file: &SourceFile) -> Result<Vec<Term>> {
    let mut budget = Budget::FULL;
    budget.spend(file.text().len() / 2, file.pos(0))?;
    let term = |bytes| {
        let tokens = tokenize(file.text(), bytes);
        let mut cursor = Cursor::new(file, &tokens);
        let expr = cursor.expression()?;
        cursor.full_stop()?;
        let value = literal(&expr, &|part| match &*part.shape {
            Shape::FunctionName(parts) => {
                external_fun(parts).ok_or_else(|| ParseError::new(part.pos, "a fun here must be `fun m:f/1`"))
            }
            _ => Err(ParseError::new(part.pos, "this must be literal data")),
        })?;
        Ok(value.with_origin(Origin::source(expr.pos)))
    };
    forms(file.text()).map(term).collect()
}

fn external_fun(parts: &[Expr]) -> Option<Term> {
    let [module, name, arity] = parts else { return None };
    let Shape::Number(arity) = &*arity.shape else { return None };
    Some(Named::value(
        FunctionId { module: module.as_atom()?, name: name.as_atom()?, arity: arity.as_count()? },
        None,
    ))
}

/// Why a condition has no value.
enum Stop {
    /// As a guard fails, which makes the condition false.
    Failed,
    Refused(ParseError),
}

/// Whether the condition of an `-if` holds.
pub(crate) fn holds(condition: &Expr, is_defined: &impl Fn(Symbol) -> bool) -> Result<bool> {
    match evaluate(condition, is_defined) {
        Ok(value) => Ok(value.is("true")),
        Err(Stop::Failed) => Ok(false),
        Err(Stop::Refused(error)) => Err(error),
    }
}

fn evaluate(expr: &Expr, is_defined: &impl Fn(Symbol) -> bool) -> Result<Term, Stop> {
    let value = |part: &Expr| evaluate(part, is_defined);
    literal(expr, &|expr| {
        let refused = || Stop::Refused(ParseError::new(expr.pos, "this cannot be evaluated in a condition"));
        let apply =
            |name: &str, arguments: &[Term]| apply(name, arguments).ok_or_else(refused)?.ok_or(Stop::Failed);
        match &*expr.shape {
            Shape::Variable(_) | Shape::Prefix("+" | "-", _) => Err(Stop::Failed),
            Shape::Prefix(operator, operand) => apply(operator, &[value(operand)?]),
            Shape::Infix(first, chain) => chain.iter().try_fold(value(first)?, |left, (operator, right)| {
                match (*operator, truth(&left)) {
                    ("andalso", Some(true)) | ("orelse", Some(false)) => value(right),
                    ("andalso" | "orelse", known) => known.map(Term::truth).ok_or(Stop::Failed),
                    _ => apply(operator, &[left, value(right)?]),
                }
            }),
            Shape::Call(callee, arguments) => {
                let name = &*callee.as_atom().ok_or_else(refused)?.name();
                if let ("defined", [only]) = (name, &arguments[..])
                    && let Shape::Atom(name) | Shape::Variable(name) = *only.shape
                {
                    return Ok(Term::truth(is_defined(name)));
                }
                apply(name, &arguments.iter().map(value).collect::<Result<Vec<_>, _>>()?)
            }
            _ => Err(refused()),
        }
    })
}

fn truth(term: &Term) -> Option<bool> {
    term.as_name()?.parse().ok()
}

/// Applies an operator or a guard function if it is known; the inner `None` is its failure.
fn apply(name: &str, arguments: &[Term]) -> Option<Option<Term>> {
    let test = |holds: bool| Some(Term::truth(holds));
    Some(match (name, arguments) {
        ("not", [x]) => truth(x).and_then(|x| test(!x)),
        ("bnot", [x]) => x.to_big().map(|x| (!x).into()),
        ("is_atom", [x]) => test(x.as_symbol().is_some()),
        ("is_boolean", [x]) => test(truth(x).is_some()),
        ("is_integer", [x]) => test(x.is_integer()),
        ("is_float", [x]) => test(matches!(x, Term::Float(..))),
        ("is_number", [x]) => test(x.is_number()),
        ("is_list", [x]) => test(x.is_pair() || x.is_nil()),
        ("is_tuple", [x]) => test(x.as_tuple().is_some()),
        ("is_map", [x]) => test(x.as_map().is_some()),
        ("is_binary", [x]) => test(x.as_bits().is_some()),
        ("length", [x]) => x.length().map(Term::count),
        ("tuple_size", [x]) => x.as_tuple().map(|items| Term::count(items.len())),
        ("hd", [x]) => x.car().cloned(),
        ("tl", [x]) => x.cdr().cloned(),
        ("element", [index, tuple]) => {
            index.as_count().and_then(|index| tuple.as_tuple()?.get(index.checked_sub(1)?).cloned())
        }
        (_, [left, right]) => return apply_infix(name, left, right),
        _ => return None,
    })
}

fn apply_infix(operator: &str, left: &Term, right: &Term) -> Option<Option<Term>> {
    let order =
        |wanted: fn(Ordering) -> bool| Some(Term::truth(wanted(left.compare(right, Numbers::ByValue))));
    let logic = |combine: fn(bool, bool) -> bool| Some(Term::truth(combine(truth(left)?, truth(right)?)));
    let whole = |combine: fn(IBig, IBig) -> IBig| Some(Term::from(combine(left.to_big()?, right.to_big()?)));
    let real = |combine: fn(f64, f64) -> f64| {
        Some(combine(left.to_float()?, right.to_float()?)).filter(|it| it.is_finite()).map(Term::float)
    };
    let is_huge = |number: &Term| matches!(number, Term::Big(it, _) if it.bit_len() > MOST_BITS);
    Some(match operator {
        "==" => order(Ordering::is_eq),
        "/=" => order(Ordering::is_ne),
        "<" => order(Ordering::is_lt),
        "=<" => order(Ordering::is_le),
        ">" => order(Ordering::is_gt),
        ">=" => order(Ordering::is_ge),
        "=:=" => Some(Term::truth(left == right)),
        "=/=" => Some(Term::truth(left != right)),
        "and" => logic(|x, y| x && y),
        "or" => logic(|x, y| x || y),
        "xor" => logic(|x, y| x != y),
        _ if is_huge(left) || is_huge(right) => return None,
        "+" => whole(|x, y| x + y).or_else(|| real(|x, y| x + y)),
        "-" => whole(|x, y| x - y).or_else(|| real(|x, y| x - y)),
        "*" => whole(|x, y| x * y).or_else(|| real(|x, y| x * y)),
        "/" => real(|x, y| x / y),
        "div" | "rem" if right.as_int() == Some(0) => None,
        "div" => whole(|x, y| x / y),
        "rem" => whole(|x, y| x % y),
        "band" => whole(|x, y| x & y),
        "bor" => whole(|x, y| x | y),
        "bxor" => whole(|x, y| x ^ y),
        "bsl" | "bsr" => {
            let distance = right.as_int()?;
            let places =
                usize::try_from(distance.unsigned_abs()).ok().filter(|places| *places <= MOST_BITS)?;
            let is_left = (operator == "bsl") == (distance >= 0);
            left.to_big().map(|x| Term::from(if is_left { x << places } else { x >> places }))
        }
        _ => return None,
    })
}
