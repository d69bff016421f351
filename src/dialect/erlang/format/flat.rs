//! Terms on one line, as `~w` prints them.

use super::lexical::leaf;
use super::outline::{Depth, Part, Shape, less, parts};
use crate::dialect::erlang::values::limits::reserve_unfolded;
use crate::machine::{Outcome, reserve};
use crate::term::{Term, meter};

pub(crate) enum Task<'a> {
    Text(&'static str),
    Term(&'a Term, Depth),
}

pub(super) fn write(term: &Term, depth: Depth, unicode: bool) -> Outcome<String> {
    write_with(term, depth, |term, depth| leaf(term, depth, unicode), queue_container)
}

/// `queue` adds the tasks for a list, a tuple or a map, in order.
pub(crate) fn write_with(
    term: &Term,
    depth: Depth,
    leaf: impl Fn(&Term, Depth) -> Outcome<String>,
    queue: for<'a> fn(&'a Term, Shape, Depth, &mut Vec<Task<'a>>),
) -> Outcome<String> {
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
                None => out += &leaf(term, depth)?,
                Some(shape) => {
                    let start = pending.len();
                    queue(term, shape, depth, &mut pending);
                    pending[start..].reverse();
                }
            },
        }
    }
    Ok(out)
}

fn queue_container<'a>(term: &'a Term, shape: Shape, depth: Depth, tasks: &mut Vec<Task<'a>>) {
    let (open, close) = shape.erlang_brackets();
    tasks.push(Task::Text(open));
    let mut shown: Vec<_> = parts(term, depth).collect();
    // Erlang ends a map with dots once the depth is used up, even if no entry is left.
    match shown.last() {
        Some((Part::Entry(..), 1)) => shown.push((Part::Dots, 0)),
        _ if depth == 1 && shape == Shape::Map => shown.clear(),
        _ => {}
    }
    for (index, (part, left)) in shown.into_iter().enumerate() {
        tasks.push(Task::Text(match part {
            _ if index == 0 => "",
            Part::Tail(_) | Part::Dots if shape == Shape::List => "|",
            _ => ",",
        }));
        match part {
            Part::Item(item) | Part::Tail(item) => tasks.push(Task::Term(item, left)),
            Part::Dots => tasks.push(Task::Text("...")),
            Part::Entry(key, value) => {
                let left = less(depth, 1);
                tasks.extend([Task::Term(key, left), Task::Text(" => "), Task::Term(value, left)]);
            }
        }
    }
    tasks.push(Task::Text(close));
}
