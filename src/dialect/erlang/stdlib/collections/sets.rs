//! The `sets` module, in both its versions: a hash table, or a map whose values are all `()`.

use super::super::erlang::arithmetic::from_left;
use super::hash_table::{HashTable, Kind};
use super::lists::items;
use crate::dialect::erlang::values::arguments::{OrRaise, couple, truth};
use crate::dialect::erlang::values::limits::reserve_entries;
use crate::machine::{Builtin, Outcome};
use crate::term::{Map, Term};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("new", 0, "An empty set; takes the option `version`.", |a| {
        Ok(Set::new(a.first()).into_term())
    })
    .up_to(1),
    Builtin::pure("from_list", 1, "A set of a list's items.", |a| {
        reserve_entries(&a[0])?;
        Set::new(a.get(1)).with(items(&a[0])?)
    })
    .up_to(2),
    Builtin::pure("to_list", 1, "The elements.", |a| Set::of(&a[0])?.elements().map(Term::list)),
    Builtin::pure("is_set", 1, "Whether it is a set.", |a| truth(Set::of(&a[0]).is_ok())),
    Builtin::pure("size", 1, "How many elements there are.", |a| Ok(Term::count(Set::of(&a[0])?.len()))),
    Builtin::pure("is_empty", 1, "Whether there is no element.", |a| truth(Set::of(&a[0])?.len() == 0)),
    Builtin::pure("is_element", 2, "Whether an element is there.", |a| truth(Set::of(&a[1])?.has(&a[0])?)),
    Builtin::pure("add_element", 2, "Adds an element.", |a| Set::of(&a[1])?.with([a[0].clone()])),
    Builtin::pure("del_element", 2, "Removes an element.", |a| Set::of(&a[1])?.without(&a[0])),
    Builtin::pure("union", 2, "The elements of either.", |a| union(&a[0], &a[1])),
    Builtin::pure("union", 1, "The elements of any of a list of sets.", |a| {
        if a[0].is_nil() { Ok(Set::new(None).into_term()) } else { reduce(&a[0], union) }
    }),
    Builtin::pure("intersection", 2, "The elements of both.", |a| intersection(&a[0], &a[1])),
    Builtin::pure("intersection", 1, "The elements of all of a list of sets.", |a| {
        reduce(&a[0], intersection)
    }),
    Builtin::pure("subtract", 2, "The elements of the first alone.", |a| {
        Ok(Set::of(&a[0])?.select(&Set::of(&a[1])?, false)?.into_term())
    }),
    Builtin::pure("is_subset", 2, "Whether the second has all of the first.", |a| {
        truth(Set::of(&a[0])?.select(&Set::of(&a[1])?, false)?.len() == 0)
    }),
    Builtin::pure("is_disjoint", 2, "Whether they share no element.", |a| {
        truth(Set::of(&intersection(&a[0], &a[1])?)?.len() == 0)
    }),
];

enum Set<'a> {
    Table(HashTable<'a>),
    Map(Map),
}

impl<'a> Set<'a> {
    fn new(options: Option<&Term>) -> Set<'a> {
        let second_version = couple(atom!("version"), 2);
        if options.is_some_and(|options| options.items().any(|option| *option == second_version)) {
            return Set::Map(Map::new());
        }
        Set::Table(HashTable::new(Kind::Set))
    }

    fn of(term: &'a Term) -> Outcome<Set<'a>> {
        term.as_map()
            .cloned()
            .map(Set::Map)
            .or_else(|| HashTable::of(term, Kind::Set).map(Set::Table))
            .or_no_clause()
    }

    fn into_term(self) -> Term {
        match self {
            Set::Table(table) => table.into_term(),
            Set::Map(map) => map.into(),
        }
    }

    fn len(&self) -> usize {
        match self {
            Set::Table(table) => table.len(),
            Set::Map(map) => map.len(),
        }
    }

    fn elements(&self) -> Outcome<Vec<Term>> {
        match self {
            Set::Table(table) => table.entries(),
            Set::Map(map) => Ok(map.iter().map(|(element, _)| element.clone()).collect()),
        }
    }

    fn has(&self, element: &Term) -> Outcome<bool> {
        Ok(match self {
            Set::Table(table) => table.get(element)?.is_some(),
            Set::Map(map) => map.get(element).is_some(),
        })
    }

    /// The elements that `other` has too, or those that it lacks.
    fn select(mut self, other: &Set<'_>, shared: bool) -> Outcome<Set<'a>> {
        match &mut self {
            Set::Table(table) => table.retain(|element| Ok(other.has(element)? == shared))?,
            Set::Map(map) => {
                for (element, _) in map.clone().iter() {
                    if other.has(element)? != shared {
                        map.remove(element);
                    }
                }
            }
        }
        Ok(self)
    }

    fn with(mut self, elements: impl IntoIterator<Item = Term>) -> Outcome {
        for element in elements {
            match &mut self {
                Set::Table(table) => table.put(element)?,
                Set::Map(map) => map.insert(element, Term::NIL),
            }
        }
        Ok(self.into_term())
    }

    fn without(mut self, element: &Term) -> Outcome {
        match &mut self {
            Set::Table(table) if table.get(element)?.is_none() => {}
            Set::Table(table) => table.remove(element)?,
            Set::Map(map) => map.remove(element),
        }
        Ok(self.into_term())
    }
}

/// Each element once, in the order of a set.
pub(super) fn in_hash_order<'a>(elements: impl Iterator<Item = &'a Term>) -> Outcome {
    Set::of(&Set::new(None).with(elements.cloned())?)?.elements().map(Term::list)
}

/// The smaller set and the larger. Of two of one size, the second counts as smaller.
fn by_size<'a>(first: &'a Term, second: &'a Term) -> Outcome<(Set<'a>, Set<'a>)> {
    let (first, second) = (Set::of(first)?, Set::of(second)?);
    Ok(if first.len() < second.len() { (first, second) } else { (second, first) })
}

fn union(first: &Term, second: &Term) -> Outcome {
    let (smaller, larger) = by_size(first, second)?;
    larger.with(smaller.elements()?.into_iter().rev())
}

fn intersection(first: &Term, second: &Term) -> Outcome {
    let (smaller, larger) = by_size(first, second)?;
    Ok(smaller.select(&larger, true)?.into_term())
}

fn reduce(sets: &Term, operator: fn(&Term, &Term) -> Outcome) -> Outcome {
    sets.car().or_no_clause()?;
    from_left(&items(sets)?, operator)
}
