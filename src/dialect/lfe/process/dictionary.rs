//! The process dictionary.

use crate::dialect::lfe::{state, state_mut};
use crate::machine::{Builtin, Machine};
use crate::term::{Map, Term};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::effect("put", 2, "Stores a value in the process dictionary, and gives the old one.", |m, a| {
        Ok(or_undefined(put(m, &a[0], a[1].clone())))
    }),
    Builtin::reading("get", 0, "The process dictionary as a list of pairs.", |m, _| Ok(listed(&own(m)))),
    Builtin::reading("get", 1, "A value in the process dictionary.", |m, a| {
        Ok(or_undefined(own(m).get(&a[0]).cloned()))
    }),
    Builtin::reading("get_keys", 0, "The process dictionary's keys, or those with a value.", |m, a| {
        let dictionary = own(m);
        let entries = dictionary.iter().filter(|(_, value)| a.iter().all(|wanted| wanted == *value));
        Ok(Term::list(entries.map(|(key, _)| key.clone())))
    })
    .up_to(1),
    Builtin::effect("erase", 0, "Empties the process dictionary, and gives what it held.", |m, _| {
        Ok(listed(&std::mem::replace(own_mut(m), Map::new())))
    }),
    Builtin::effect("erase", 1, "Removes a key from the process dictionary, and gives its value.", |m, a| {
        let old = own(m).get(&a[0]).cloned();
        if old.is_some() {
            own_mut(m).remove(&a[0]);
        }
        Ok(or_undefined(old))
    }),
];

fn or_undefined(value: Option<Term>) -> Term {
    value.unwrap_or_else(|| atom!("undefined"))
}

fn own(machine: &Machine) -> Map {
    state(machine).runtime.dictionary.clone().unwrap_or_else(Map::new)
}

fn own_mut(machine: &mut Machine) -> &mut Map {
    machine.note_effect();
    state_mut(machine).runtime.dictionary.get_or_insert_with(Map::new)
}

/// Storing the value that is there already is no effect, so a macro that does so can still be proved to loop.
fn put(machine: &mut Machine, key: &Term, value: Term) -> Option<Term> {
    let old = own(machine).get(key).cloned();
    if !old.as_ref().is_some_and(|old| old.is_same(&value)) {
        own_mut(machine).insert(key.clone(), value);
    }
    old
}

fn listed(dictionary: &Map) -> Term {
    Term::list(dictionary.iter().map(|(key, value)| Term::tuple([key.clone(), value.clone()])))
}
