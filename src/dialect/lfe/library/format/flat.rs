//! Terms on one line, as `~w` prints them.

use super::super::limits::reserve_unfolded;
use super::Style;
use super::lexical::leaf;
use super::outline::{Depth, Part, Shape, WHOLE, less, parts};
use crate::machine::{Outcome, reserve};
use crate::term::{Term, meter};

/// What `lfe_io:print1` gives.
pub(crate) fn write_lfe(term: &Term, depth: Depth) -> Outcome<String> {
    write(term, depth, Style::Lfe)
}

enum Task<'a> {
    Text(&'static str),
    Term(&'a Term, Depth),
}

pub(super) fn write(term: &Term, depth: Depth, style: Style) -> Outcome<String> {
    if depth < 0 {
        reserve_unfolded(term)?;
    }
    let mut out = String::new();
    let mut pending = vec![Task::Term(term, depth)];
    while let Some(task) = pending.pop() {
        meter::charge(4);
        reserve(out.len() + pending.len(), 8)?;
        match task {
            Task::Text(text) => out += text,
            Task::Term(_, 0) => out += "...",
            Task::Term(term, depth) => match Shape::of(term) {
                None => out += &leaf(term, if style == Style::Lfe { WHOLE } else { depth }, style)?,
                Some(shape) => {
                    let start = pending.len();
                    queue_container(term, shape, depth, style, &mut pending);
                    pending[start..].reverse();
                }
            },
        }
    }
    Ok(out)
}

fn queue_container<'a>(term: &'a Term, shape: Shape, depth: Depth, style: Style, tasks: &mut Vec<Task<'a>>) {
    let lfe = style == Style::Lfe;
    let (open, close) = match shape {
        _ if !lfe => shape.erlang_brackets(),
        Shape::List => ("(", ")"),
        Shape::Tuple => ("#(", ")"),
        Shape::Map => ("#M(", ")"),
    };
    tasks.push(Task::Text(open));
    let mut shown: Vec<_> = parts(term, depth).collect();
    if shape == Shape::Map && !lfe {
        // Erlang ends a map with dots once the depth is used up, even if no entry is left.
        match shown.last() {
            Some((Part::Entry(..), 1)) => shown.push((Part::Dots, 0)),
            _ if depth == 1 => shown.clear(),
            _ => {}
        }
    }
    for (index, (part, left)) in shown.into_iter().enumerate() {
        tasks.push(Task::Text(match (part, lfe) {
            _ if index == 0 => "",
            (Part::Tail(_), true) => " . ",
            (_, true) => " ",
            (Part::Tail(_) | Part::Dots, false) if shape == Shape::List => "|",
            (_, false) => ",",
        }));
        match part {
            Part::Item(item) | Part::Tail(item) => tasks.push(Task::Term(item, left)),
            Part::Dots => tasks.push(Task::Text("...")),
            Part::Entry(key, value) => {
                let (between, left) = if lfe { (" ", left) } else { (" => ", less(depth, 1)) };
                tasks.extend([Task::Term(key, left), Task::Text(between), Task::Term(value, left)]);
            }
        }
    }
    tasks.push(Task::Text(close));
}
