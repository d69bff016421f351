//! Formatted text, as `lfe_io` makes it.

mod pretty;

pub(super) use pretty::{is_symbol_list, pretty_lfe};

use crate::dialect::erlang::format::directive::{Directive, fill};
use crate::dialect::erlang::format::flat::{Task, write_with};
use crate::dialect::erlang::format::lexical::byte_texts;
use crate::dialect::erlang::format::outline::{Depth, Part, Shape, WHOLE, parts};
use crate::dialect::erlang::values::arguments::{OrRaise, require};
use crate::dialect::erlang::values::chardata::atom_or_text;
use crate::dialect::erlang::values::function::Named;
use crate::dialect::erlang::values::numbers::integer_text;
use crate::dialect::lfe::notation::NOTATION;
use crate::machine::Outcome;
use crate::syntax;
use crate::term::{Items, Term};

/// What `lfe_io:format1` gives.
pub(super) fn format(format: &Term, arguments: &Term) -> Outcome<String> {
    require(format.as_symbol().is_none())?;
    fill(format, arguments, render)
}

/// LFE has no modifiers, and a precision cuts text short.
fn render(written: &Directive, arguments: &mut Items<'_>, column: usize) -> Outcome<String> {
    require(!written.unicode && written.strings)?;
    written.reserve()?;
    let it = Directive { unicode: true, counts_graphemes: false, ..*written };
    let field = |text, length| it.field(it.truncated(text, length), None);
    match it.control {
        'n' => Directive { left: false, ..it }.render(arguments, column),
        's' => Ok(field(it.truncated(atom_or_text(arguments.next().or_badarg()?)?, it.precision), it.width)),
        'e' | 'f' | 'g' => Ok(field(it.float(arguments, |value| value < 0.0)?, it.width)),
        '+' | '#' => it.integer(arguments, |base| match base {
            2 => "#B".into(),
            8 => "#O".into(),
            10 => "#D".into(),
            16 => "#X".into(),
            _ => format!("#{base}R"),
        }),
        'w' | 'W' => {
            it.term(arguments).and_then(|(term, depth)| Ok(field(write(term, depth)?, it.precision)))
        }
        'p' | 'P' => {
            let (term, depth) = it.term(arguments)?;
            pretty_lfe(term, depth, it.precision.unwrap_or(column), it.line_width()?)
        }
        _ => it.render(arguments, column),
    }
}

/// What `lfe_io:print1` gives.
pub(super) fn write(term: &Term, depth: Depth) -> Outcome<String> {
    write_with(term, depth, |term, _| leaf(term, WHOLE), queue_container)
}

fn queue_container<'a>(term: &'a Term, shape: Shape, depth: Depth, tasks: &mut Vec<Task<'a>>) {
    tasks.push(Task::Text(match shape {
        Shape::List => "(",
        Shape::Tuple => "#(",
        Shape::Map => "#M(",
    }));
    for (index, (part, left)) in parts(term, depth).enumerate() {
        tasks.extend((index > 0).then_some(Task::Text(" ")));
        match part {
            Part::Item(item) => tasks.push(Task::Term(item, left)),
            Part::Tail(tail) => tasks.extend([Task::Text(". "), Task::Term(tail, left)]),
            Part::Dots => tasks.push(Task::Text("...")),
            Part::Entry(key, value) => {
                tasks.extend([Task::Term(key, left), Task::Text(" "), Task::Term(value, left)])
            }
        }
    }
    tasks.push(Task::Text(")"));
}

/// The text of a term that is no list, tuple or map.
fn leaf(term: &Term, depth: Depth) -> Outcome<String> {
    Ok(match (term, Named::of(term)) {
        (_, Some(Named { id, .. })) => {
            syntax::write(&list![atom!("function"), id.module, id.name, Term::count(id.arity)], &NOTATION)
        }
        (Term::Int(..) | Term::Big(..), _) => integer_text(term, 10)?,
        (Term::Bits(bits, _), _) => {
            format!(
                "#B({})",
                byte_texts(bits, depth, |value, size| format!("({value} (size {size}))"))?.join(" ")
            )
        }
        _ => syntax::write(term, &NOTATION),
    })
}
