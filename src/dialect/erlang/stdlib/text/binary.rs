//! The `binary` module.

use std::ops::Range;

use dashu_int::{IBig, UBig};

use super::super::erlang::convert::list_to_binary;
use super::super::erlang::data::{binary_part, byte_range, sub_binary};
use super::alternatives;
use crate::dialect::erlang::values::arguments::{
    OrRaise, badarg, bytes, couple, fields, is_list, option_list, require,
};
use crate::dialect::erlang::values::chardata::{binary, byte_list};
use crate::dialect::erlang::values::limits::Effort;
use crate::dialect::erlang::values::numbers::reserve_bits;
use crate::machine::{Builtin, Outcome, reserve};
use crate::sorting::Sorting;
use crate::term::Term;

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("at", 2, "The byte at a position, counted from 0.", |a| {
        byte(bytes(&a[0])?.get(a[1].as_count().or_badarg()?))
    }),
    Builtin::pure("first", 1, "The first byte.", |a| byte(bytes(&a[0])?.first())),
    Builtin::pure("last", 1, "The last byte.", |a| byte(bytes(&a[0])?.last())),
    Builtin::pure("part", 2, "The bytes at a start and length.", binary_part).up_to(3),
    Builtin::pure("bin_to_list", 1, "The bytes, or those at a start and length, as a list.", |a| {
        let part = if a.len() > 1 { binary_part(a)? } else { a[0].clone() };
        byte_list(bytes(&part)?, Term::NIL)
    })
    .up_to(3),
    Builtin::pure("list_to_bin", 1, "The same as `list_to_binary`.", list_to_binary),
    Builtin::pure("copy", 1, "A binary, once or repeated.", |a| {
        let (unit, count) = (bytes(&a[0])?, a.get(1).map_or(Some(1), Term::as_count).or_badarg()?);
        reserve(count, unit.len())?;
        Ok(binary(unit.repeat(count)))
    })
    .up_to(2),
    Builtin::pure("encode_unsigned", 1, "An integer's bytes, `big` or `little` end first.", |a| {
        let number = a[0].to_big().and_then(|number| UBig::try_from(number).ok()).or_badarg()?;
        let digits = if is_little(a.get(1))? { number.to_le_bytes() } else { number.to_be_bytes() };
        Ok(if digits.is_empty() { binary([0]) } else { binary(digits) })
    })
    .up_to(2),
    Builtin::pure("decode_unsigned", 1, "The integer with these bytes.", |a| {
        reserve_bits(bytes(&a[0])?.len() * 8)?;
        let decode = if is_little(a.get(1))? { UBig::from_le_bytes } else { UBig::from_be_bytes };
        Ok(IBig::from(decode(bytes(&a[0])?)).into())
    })
    .up_to(2),
    Builtin::pure("encode_hex", 1, "Two hexadecimal digits for each byte.", |a| {
        reserve(bytes(&a[0])?.len(), 2)?;
        let digit = |value: u8| b"0123456789ABCDEF"[usize::from(value)];
        Ok(binary(
            bytes(&a[0])?.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect::<Vec<_>>(),
        ))
    }),
    Builtin::pure("decode_hex", 1, "The bytes that hexadecimal digits spell.", |a| {
        let digit = |byte: &u8| char::from(*byte).to_digit(16);
        let pairs =
            bytes(&a[0])?.chunks(2).map(|pair| Some((digit(&pair[0])? * 16 + digit(pair.get(1)?)?) as u8));
        pairs.collect::<Option<Vec<_>>>().map(binary).or_badarg()
    }),
    Builtin::pure("longest_common_prefix", 1, "How many first bytes all binaries share.", |a| {
        shared_length(&a[0], |effort, a, b| effort.shared(a.iter().zip(b)))
    }),
    Builtin::pure("longest_common_suffix", 1, "How many last bytes all binaries share.", |a| {
        shared_length(&a[0], |effort, a, b| effort.shared(a.iter().rev().zip(b.iter().rev())))
    }),
    Builtin::pure("compile_pattern", 1, "A pattern for the searches below.", |a| {
        patterns(&a[0]).map(|_| couple(atom!("ac"), &a[0]))
    }),
    Builtin::pure("match", 2, "The start and length of the first match, or `nomatch`.", |a| {
        Ok(search(a, &Options::parse(a.get(2), &[])?)?.first().map_or(atom!("nomatch"), place))
    })
    .up_to(3),
    Builtin::pure("matches", 2, "The start and length of every match.", |a| {
        Ok(Term::list(
            search(a, &Options { global: true, ..Options::parse(a.get(2), &[])? })?.iter().map(place),
        ))
    })
    .up_to(3),
    Builtin::pure("split", 2, "Splits at a pattern; takes `global`, `trim`, `trim_all`, `scope`.", split)
        .up_to(3),
    Builtin::pure("replace", 3, "Replaces a pattern; takes `global`, `scope`, `insert_replaced`.", replace)
        .up_to(4),
];

fn byte(found: Option<&u8>) -> Outcome {
    found.map(|byte| Term::int(i64::from(*byte))).or_badarg()
}

fn place(range: &Range<usize>) -> Term {
    couple(Term::count(range.start), Term::count(range.len()))
}

fn is_little(order: Option<&Term>) -> Outcome<bool> {
    require(order.is_none_or(|order| order.is("big") || order.is("little")))?;
    Ok(order.is_some_and(|order| order.is("little")))
}

fn binaries(list: &Term) -> Outcome<Vec<&[u8]>> {
    require(list.length().is_some_and(|length| length > 0))?;
    list.items().map(bytes).collect()
}

fn shared_length(list: &Term, shared: fn(&mut Effort, &[u8], &[u8]) -> Outcome<usize>) -> Outcome {
    let (all, mut effort) = (binaries(list)?, Effort::FULL);
    let shorter = |least: usize, other: &&[u8]| Ok(least.min(shared(&mut effort, all[0], other)?));
    all[1..].iter().try_fold(all[0].len(), shorter).map(Term::count)
}

/// The alternatives of a pattern.
fn patterns(pattern: &Term) -> Outcome<Vec<&[u8]>> {
    let pattern = fields(pattern).filter(|[tag, _]| tag.is("ac")).map_or(pattern, |[_, compiled]| compiled);
    let all = if is_list(pattern) { binaries(pattern)? } else { vec![bytes(pattern)?] };
    require(all.iter().all(|alternative| !alternative.is_empty()))?;
    Ok(all)
}

#[derive(Default)]
struct Options {
    global: bool,
    trim: bool,
    trim_all: bool,
    scope: Option<Term>,
    /// The places in a replacement where the matched bytes go.
    inserts: Vec<usize>,
}

impl Options {
    /// Every search takes `scope`; `allowed` names the other options.
    fn parse(list: Option<&Term>, allowed: &[&str]) -> Outcome<Options> {
        let mut options = Options::default();
        for option in option_list(list)? {
            let (name, value) = fields(&option).map_or((&option, &Term::NIL), |[name, value]| (name, value));
            match name.as_name().as_deref().filter(|name| *name == "scope" || allowed.contains(name)) {
                Some("scope") => options.scope = Some(value.clone()),
                Some("global") => options.global = true,
                Some("trim") => options.trim = true,
                Some("trim_all") => options.trim_all = true,
                Some("insert_replaced") => {
                    let places = value.to_vec().unwrap_or_else(|| vec![value.clone()]);
                    options.inserts = places.iter().map(Term::as_count).collect::<Option<_>>().or_badarg()?;
                    options.inserts.order();
                }
                _ => return Err(badarg()),
            }
        }
        Ok(options)
    }
}

/// The first two arguments are a subject and a pattern.
fn search(arguments: &[Term], options: &Options) -> Outcome<Vec<Range<usize>>> {
    let (subject, patterns) = (bytes(&arguments[0])?, patterns(&arguments[1])?);
    let scope = match &options.scope {
        Some(scope) => byte_range(std::slice::from_ref(scope), subject.len())?,
        None => 0..subject.len(),
    };
    alternatives::find(subject, scope, patterns, options.global)
}

/// The ranges before, between and after matches in a subject of `length`.
pub(super) fn gaps(matches: &[Range<usize>], length: usize) -> Vec<Range<usize>> {
    let starts = std::iter::once(0).chain(matches.iter().map(|found| found.end));
    starts
        .zip(matches.iter().map(|found| found.start).chain([length]))
        .map(|(start, end)| start..end)
        .collect()
}

fn split(arguments: &[Term]) -> Outcome {
    let options = Options::parse(arguments.get(2), &["global", "trim", "trim_all"])?;
    let mut pieces = gaps(&search(arguments, &options)?, bytes(&arguments[0])?.len());
    pieces.retain(|piece| !options.trim_all || !piece.is_empty());
    while pieces.pop_if(|last| options.trim && Range::is_empty(last)).is_some() {}
    pieces
        .into_iter()
        .map(|piece| sub_binary(&arguments[0], piece))
        .collect::<Outcome<Vec<_>>>()
        .map(Term::list)
}

fn replace(arguments: &[Term]) -> Outcome {
    let options = Options::parse(arguments.get(3), &["global", "insert_replaced"])?;
    let (subject, replacement) = (bytes(&arguments[0])?, bytes(&arguments[2])?);
    let (mut out, mut copied) = (Vec::new(), 0);
    for found in search(arguments, &options)? {
        reserve(out.len() + replacement.len() + options.inserts.len() * found.len(), 1)?;
        out.extend_from_slice(&subject[copied..found.start]);
        let mut used = 0;
        for insert in &options.inserts {
            out.extend_from_slice(replacement.get(used..*insert).or_badarg()?);
            out.extend_from_slice(&subject[found.clone()]);
            used = *insert;
        }
        out.extend_from_slice(&replacement[used..]);
        copied = found.end;
    }
    out.extend_from_slice(&subject[copied..]);
    Ok(binary(out))
}
