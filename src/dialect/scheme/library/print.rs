//! `write` and `display`, which read through the store and label what is circular.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::notation::NOTATION;
use super::arithmetic::{bits, pay};
use super::control::each_value;
use super::records::Record;
use crate::machine::{Machine, Outcome, Store, reserve};
use crate::syntax::Style;
use crate::term::{Symbol, Term, meter};

/// What gets a datum label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Labels {
    Cycles,
    Shared,
}

/// The most text that one call prints is the limit for one value over this.
const COST_OF_A_BYTE: usize = 8;

enum Task<'a> {
    Value(&'a Term, Style),
    /// The rest of a list whose first item is printed.
    Rest(&'a Term, Style),
    /// The items of a vector from an index on.
    Items(&'a Term, usize, Style),
    Text(&'static str),
    Name(Symbol),
}

fn parts<'a>(store: &'a Store, value: &'a Term) -> impl Iterator<Item = &'a Term> {
    let vector = value.downcast::<Record>().map_or(value, |record| &record.fields);
    store.split(value).into_iter().flat_map(|(car, cdr)| [cdr, car]).chain(store.items(vector).rev())
}

/// The addresses of the containers that need a label.
fn labelled(store: &Store, value: &Term, labels: Labels) -> FxHashSet<Option<usize>> {
    let mut found = FxHashSet::default();
    // For each container met, whether the search is still inside it.
    let mut is_open: FxHashMap<Option<usize>, bool> = FxHashMap::default();
    let has_parts = |value| parts(store, value).next().is_some();
    let mut pending = vec![(value, false)];
    while let Some((value, is_leaving)) = pending.pop() {
        meter::charge(4);
        match is_open.get_mut(&value.address()) {
            Some(open) if is_leaving => *open = false,
            Some(open) => found.extend((*open || labels == Labels::Shared).then(|| value.address())),
            None if has_parts(value) => {
                is_open.insert(value.address(), true);
                pending.push((value, true));
                pending.extend(parts(store, value).filter(|part| has_parts(part)).map(|part| (part, false)));
            }
            None => {}
        }
    }
    found
}

/// Where the text lacks a record that has a printer of its own, with that printer and the record.
pub(super) type Gaps = Vec<(usize, Term)>;

/// Without `gaps`, every record is printed in the usual way.
pub(super) fn print(
    store: &Store,
    value: &Term,
    style: Style,
    labels: Labels,
    mut gaps: Option<&mut Gaps>,
) -> Outcome<String> {
    let may_need_labels = labels == Labels::Shared || store.has_changed_data();
    let labelled = if may_need_labels { labelled(store, value, labels) } else { FxHashSet::default() };
    let (mut out, mut numbers) = (String::new(), FxHashMap::default());
    let mut tasks = vec![Task::Value(value, style)];
    while let Some(task) = tasks.pop() {
        meter::charge(2);
        reserve(out.len(), COST_OF_A_BYTE)?;
        match task {
            Task::Text(text) => out.push_str(text),
            Task::Name(name) => out.push_str(&name.name()),
            Task::Items(vector, index, style) => match store.item(vector, index) {
                Some(item) => {
                    out.push_str(if index > 0 { " " } else { "" });
                    tasks.extend([Task::Items(vector, index + 1, style), Task::Value(item, style)]);
                }
                None => out.push(')'),
            },
            Task::Rest(Term::Nil(..), _) => out.push(')'),
            Task::Rest(rest, style) => {
                match store.split(rest).filter(|_| !labelled.contains(&rest.address())) {
                    Some((car, cdr)) => {
                        tasks.extend([Task::Rest(cdr, style), Task::Value(car, style), Task::Text(" ")])
                    }
                    None => tasks.extend([Task::Text(")"), Task::Value(rest, style), Task::Text(" . ")]),
                }
            }
            Task::Value(value, style) => {
                if labelled.contains(&value.address()) {
                    let next = numbers.len();
                    let number = *numbers.entry(value.address()).or_insert(next);
                    let _ = write!(out, "#{number}{}", if number == next { '=' } else { '#' });
                    if number != next {
                        continue;
                    }
                }
                match gaps.as_mut().zip(value.downcast::<Record>().and_then(|it| it.printer(store))) {
                    Some((gaps, printer)) => {
                        gaps.push((out.len(), Term::cons(printer.clone(), value.clone())))
                    }
                    None => begin(store, value, style, &mut out, &mut tasks)?,
                }
            }
        }
    }
    Ok(out)
}

/// Prints an atom, or the start of a container, whose parts are left as tasks.
fn begin<'a>(
    store: &'a Store,
    value: &'a Term,
    style: Style,
    out: &mut String,
    tasks: &mut Vec<Task<'a>>,
) -> Outcome<()> {
    if let Some((car, cdr)) = store.split(value) {
        out.push('(');
        tasks.extend([Task::Rest(cdr, style), Task::Value(car, style)]);
    } else if let Some(record) = value.downcast::<Record>() {
        out.extend(["#<", record.type_name()]);
        tasks.push(Task::Text(">"));
        for (name, field) in record.field_names().iter().rev().zip(parts(store, value)) {
            tasks.extend([
                Task::Value(field, Style::Write),
                Task::Text(": "),
                Task::Name(*name),
                Task::Text(" "),
            ]);
        }
    } else if value.as_tuple().is_some() {
        out.push_str("#(");
        tasks.push(Task::Items(value, 0, style));
    } else if value.is_number() {
        pay(bits(value) / 2, bits(value) / 2)?;
        out.push_str(&crate::syntax::write(value, &NOTATION));
    } else {
        let bytes = value.as_bits().map_or(0, |bits| bits.bytes().len());
        reserve(value.as_text().map_or(bytes, str::len), COST_OF_A_BYTE)?;
        (NOTATION.write_atom)(&store.snapshot(value), style, out);
    }
    Ok(())
}

/// Prints each value of an expression on a line of its own, as a prompt would.
pub(crate) fn print_result(machine: &mut Machine, result: &Term) -> Outcome<()> {
    for value in each_value(result).iter().filter(|value| !matches!(value, Term::Void)) {
        let line = print(&machine.store, value, Style::Write, Labels::Cycles, None)? + "\n";
        machine.print(&line);
    }
    Ok(())
}
