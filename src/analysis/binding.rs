//! Where a name is bound, when hygiene may have given its spelling more than one meaning.

use super::Hop;
use super::places::{self, spelled_at};
use super::walk::{self, Walk};
use super::words::{counted, shown};
use crate::machine::{Level, Log, Machine, Op};
use crate::term::Term;

/// How many nodes of the program are searched for the name.
const SEARCHED_NODES: usize = 20_000_000;

pub(super) fn where_bound(machine: &Machine, log: &Log, name: &Term) -> Option<Hop> {
    let symbol = name.as_symbol()?;
    // The last step of expansion may respell a name, but keeps its origin.
    let is_it = |part: &Term| part.origin() == name.origin() && has_stem(part, name);
    let parts = log.program.iter().flat_map(|form| form.descendants().map(move |part| (form, part)));
    let (form, _) = parts.take(SEARCHED_NODES).find(|(_, part)| is_it(part))?;
    let is_hygienic = |part: &Term| {
        let definition = places::step(machine, part.origin().step()).map(|step| &step.definition);
        definition.is_some_and(|it| {
            it.level != Level::Predefined && it.transformer().is_some_and(|it| it.is_hygienic())
        })
    };
    if symbol.renames().is_none() && !form.descendants().any(|part| has_stem(part, name) && is_hygienic(part))
    {
        return None;
    }
    let (mut walk, mut uses, shown) = (Walk::default(), 0, shown(machine, name));
    walk.start(walk::compile(machine, form)?);
    while let Some(node) = walk.next() {
        let binder = walk.binder(&node);
        uses += usize::from(binder.is_some_and(is_it));
        match (&node.op, binder) {
            _ if !is_it(&node.site.form) => {}
            (_, Some(binder)) => {
                return Some(Hop::at(spelled_at(binder), format!("this {shown} is bound here")));
            }
            (Op::Global(global), _) => {
                let mut names = log.program.iter().filter_map(|form| machine.dialect().defined_name(form));
                let defined = names.find(|it| it.as_symbol() == Some(*global));
                let text = match defined {
                    Some(_) => format!("this {shown} is the global that is defined here"),
                    None => format!("this {shown} is bound by nothing around it, so it is a global"),
                };
                return Some(Hop::at(defined.and_then(spelled_at), text));
            }
            _ => {}
        }
    }
    (uses > 0)
        .then(|| Hop::at(spelled_at(name), format!("this binding of {shown} has {}", counted(uses, "use"))))
}

/// Whether a name is spelt as another, apart from a number after a dot.
fn has_stem(part: &Term, name: &Term) -> bool {
    let rest =
        part.as_name().zip(name.as_name()).and_then(|(a, b)| Some(a.strip_prefix(&*b)?.chars().next()));
    matches!(rest, Some(None | Some('.')))
}
