//! The `ets` module's tables. Matching and folding are left to the language's library.

use std::cmp::Ordering;
use std::ops::Bound;

use rpds::{RedBlackTreeMap, RedBlackTreeSet, Vector};

use super::shown;
use super::{Pid, check_count, option, options, or_undefined, runtime, runtime_mut};
use crate::dialect::erlang::values::errors::badarg;
use crate::machine::{Builtin, Fault, Machine, Outcome};
use crate::term::{Name, Numbers, Term, meter};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::effect(
        "new",
        2,
        "A `set`, `ordered_set`, `bag` or `duplicate_bag` that this process owns.",
        new,
    ),
    Builtin::effect("insert", 2, "Stores an object or a list of them.", |m, a| {
        change(m, &a[0], |table| {
            table.keyed(&a[1])?.into_iter().try_for_each(|(key, object)| {
                table.insert(key, object);
                check_count(table.size, "objects in a table")
            })
        })
    }),
    Builtin::reading("lookup", 2, "The objects with a key.", |m, a| {
        Ok(Term::list(readable(m, &a[0])?.objects(&a[1]).cloned()))
    }),
    Builtin::reading("member", 2, "Whether a key is there.", |m, a| {
        Ok(Term::truth(readable(m, &a[0])?.objects(&a[1]).next().is_some()))
    }),
    Builtin::reading("tab2list", 1, "Every object, in the order of the keys.", |m, a| {
        Ok(Term::list(readable(m, &a[0])?.rows.values().flatten().cloned()))
    }),
    Builtin::effect("delete", 1, "Deletes a table.", |m, a| {
        let id = allowed(m, &a[0], &["public"])?.id;
        runtime_mut(m).tables.remove(id);
        Ok(Term::truth(true))
    }),
    Builtin::effect("delete", 2, "Deletes the objects with a key.", |m, a| {
        change(m, &a[0], |table| {
            table.set_row(table.key(&a[1]), Vector::new());
            Ok(())
        })
    }),
    Builtin::effect("delete_object", 2, "Deletes an object.", |m, a| {
        change(m, &a[0], |table| {
            let key = table.key_of(&a[1])?;
            let kept = table.objects(&key.0).filter(|object| **object != a[1]).cloned().collect();
            table.set_row(key, kept);
            Ok(())
        })
    }),
    Builtin::effect("delete_all_objects", 1, "Empties a table.", |m, a| {
        change(m, &a[0], |table| {
            (table.rows, table.size) = (RedBlackTreeMap::new(), 0);
            Ok(())
        })
    }),
    Builtin::reading("first", 1, "The least key.", |m, a| neighbour(m, a, Ordering::Greater)),
    Builtin::reading("next", 2, "The key after a key.", |m, a| neighbour(m, a, Ordering::Greater)),
    Builtin::reading("last", 1, "The greatest key.", |m, a| neighbour(m, a, Ordering::Less)),
    Builtin::reading("prev", 2, "The key before a key.", |m, a| neighbour(m, a, Ordering::Less)),
    Builtin::reading(
        "info",
        2,
        "A table's `size`, `type`, `name`, `owner`, `keypos`, `protection`, `named_table` or `id`.",
        info,
    ),
    Builtin::control(
        "atomically",
        1,
        "Calls a function while no other process runs. Erlang has no such function.",
        |m, a| Ok(super::scheduler::atomically(m, a[0].clone())),
    ),
    Builtin::reading("whereis", 1, "The table with a name, or `undefined`.", |m, a| {
        Ok(or_undefined(runtime(m).tables.find(&a[0]).map(|table| Term::Reference(table.id))))
    }),
];

/// An ordered set takes `1` and `1.0` for one key; the other kinds do not.
#[derive(Clone, PartialEq, Eq)]
struct Key(Term, Numbers);

impl Ord for Key {
    fn cmp(&self, other: &Key) -> Ordering {
        self.0.compare(&other.0, self.1)
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Key) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Clone)]
struct Table {
    id: u64,
    name: Name,
    kind: &'static str,
    protection: &'static str,
    owner: Pid,
    /// From 1.
    key_position: usize,
    rows: RedBlackTreeMap<Key, Vector<Term>>,
    size: usize,
}

impl Table {
    fn key(&self, key: &Term) -> Key {
        Key(key.clone(), if self.kind == "ordered_set" { Numbers::ByValue } else { Numbers::Exactly })
    }

    fn key_of(&self, object: &Term) -> Outcome<Key> {
        Ok(self
            .key(object.as_tuple().and_then(|fields| fields.get(self.key_position - 1)).ok_or_else(badarg)?))
    }

    /// An object, or each of a list, with its key.
    fn keyed(&self, objects: &Term) -> Outcome<Vec<(Key, Term)>> {
        let objects = objects.to_vec().unwrap_or_else(|| vec![objects.clone()]);
        objects.into_iter().map(|object| Ok((self.key_of(&object)?, object))).collect()
    }

    fn objects(&self, key: &Term) -> impl Iterator<Item = &Term> {
        self.rows.get(&self.key(key)).into_iter().flatten().inspect(|_| meter::charge(2))
    }

    fn insert(&mut self, key: Key, object: Term) {
        if self.kind == "bag" && self.objects(&key.0).any(|known| *known == object) {
            return;
        }
        let kept = self.rows.get(&key).filter(|_| self.kind.ends_with("bag"));
        let row = kept.cloned().unwrap_or_default().push_back(object);
        self.set_row(key, row);
    }

    fn set_row(&mut self, key: Key, row: Vector<Term>) {
        meter::charge_bytes(192);
        self.size = self.size + row.len() - self.rows.get(&key).map_or(0, Vector::len);
        if row.is_empty() {
            self.rows.remove_mut(&key);
        } else {
            self.rows.insert_mut(key, row);
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Tables {
    by_id: RedBlackTreeMap<u64, Table>,
    named: RedBlackTreeMap<Name, u64>,
    by_owner: RedBlackTreeSet<(Pid, u64)>,
}

impl Tables {
    fn find(&self, table: &Term) -> Option<&Table> {
        match table {
            Term::Reference(id) => self.by_id.get(id),
            name => self.by_id.get(self.named.get(&name.as_name()?)?),
        }
    }

    fn is_named(&self, table: &Table) -> bool {
        self.named.get(&table.name) == Some(&table.id)
    }

    fn remove(&mut self, id: u64) {
        let Some(table) = self.by_id.get(&id) else { return };
        if self.is_named(table) {
            self.named.remove_mut(&table.name);
        }
        self.by_owner.remove_mut(&(table.owner, id));
        self.by_id.remove_mut(&id);
    }

    pub(super) fn remove_owned_by(&mut self, pid: Pid) {
        let owned: Vec<u64> = self.by_owner.range((pid, 0)..=(pid, u64::MAX)).map(|(_, id)| *id).collect();
        owned.into_iter().for_each(|id| self.remove(id));
    }
}

fn new(machine: &mut Machine, args: &[Term]) -> Outcome {
    let (name, options) = (args[0].as_name().ok_or_else(badarg)?, options(args.get(1))?);
    let words = || options.iter().rev().filter_map(Term::as_name);
    let choice = |choices: &[&'static str]| {
        words().find_map(|word| choices.iter().copied().find(|it| *it == word)).unwrap_or(choices[0])
    };
    let (kinds, protections) =
        (["set", "ordered_set", "bag", "duplicate_bag"], ["protected", "public", "private"]);
    if !words()
        .all(|word| word.is_among(&[&kinds[..], &protections, &["named_table", "compressed"]].concat()))
    {
        return Err(badarg());
    }
    let key_position =
        option(&options, "keypos").map_or(Some(1), Term::as_count).filter(|it| *it > 0).ok_or_else(badarg)?;
    let (owner, runtime) = (machine.thread, runtime_mut(machine));
    let (id, is_named) = (runtime.next_serial(), words().any(|word| word == "named_table"));
    if is_named {
        if runtime.tables.named.contains_key(&name) {
            return Err(badarg().saying(format!("badarg: there is a table named `{name}` already")));
        }
        runtime.tables.named.insert_mut(name.clone(), id);
    }
    runtime.tables.by_owner.insert_mut((owner, id));
    let (kind, protection, rows) = (choice(&kinds), choice(&protections), RedBlackTreeMap::new());
    runtime
        .tables
        .by_id
        .insert_mut(id, Table { id, name, kind, protection, owner, key_position, rows, size: 0 });
    Ok(if is_named { args[0].clone() } else { Term::Reference(id) })
}

/// A table that the running process owns, or that has one of these protections.
fn allowed<'a>(machine: &'a Machine, name: &Term, protections: &[&str]) -> Outcome<&'a Table> {
    let refused = |why: &str| badarg().saying(format!("badarg: the table {} {why}", shown(machine, name)));
    let table = runtime(machine).tables.find(name).ok_or_else(|| refused("does not exist"))?;
    if table.owner == machine.thread || protections.contains(&table.protection) {
        return Ok(table);
    }
    Err(refused(&format!("is {}, and another process owns it", table.protection)))
}

fn readable<'a>(machine: &'a Machine, name: &Term) -> Outcome<&'a Table> {
    allowed(machine, name, &["public", "protected"])
}

fn change(machine: &mut Machine, name: &Term, edit: impl FnOnce(&mut Table) -> Outcome<()>) -> Outcome {
    let id = allowed(machine, name, &["public"])?.id;
    edit(runtime_mut(machine).tables.by_id.get_mut(&id).ok_or_else(badarg)?)?;
    Ok(Term::truth(true))
}

/// The nearest key on one side of `args[1]`, or without that the first in that direction.
fn neighbour(machine: &Machine, args: &[Term], side: Ordering) -> Outcome {
    let table = readable(machine, &args[0])?;
    let bound = args.get(1).map_or(Bound::Unbounded, |key| Bound::Excluded(table.key(key)));
    let row = match side {
        Ordering::Less => table.rows.range((Bound::Unbounded, bound)).next_back(),
        _ => table.rows.range((bound, Bound::Unbounded)).next(),
    };
    Ok(row.map_or(atom!("$end_of_table"), |(key, _)| key.0.clone()))
}

fn info(machine: &Machine, args: &[Term]) -> Outcome {
    let tables = &runtime(machine).tables;
    let Some(table) = tables.find(&args[0]) else { return Ok(or_undefined(None)) };
    Ok(match &*args[1].as_name().ok_or_else(badarg)? {
        "size" => Term::count(table.size),
        "type" => Term::symbol(table.kind),
        "name" => Term::symbol(&table.name),
        "owner" => Term::Pid(table.owner),
        "keypos" => Term::count(table.key_position),
        "protection" => Term::symbol(table.protection),
        "named_table" => Term::truth(tables.is_named(table)),
        "id" => Term::Reference(table.id),
        other => return Err(Fault::fatal(format!("macrowalk's `ets:info` does not know `{other}`"))),
    })
}
