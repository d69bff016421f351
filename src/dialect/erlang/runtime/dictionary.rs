//! The process dictionary.

use super::{current, current_mut, or_undefined, pairs};
use crate::machine::{Builtin, Machine};
use crate::term::{Map, Term};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::effect("put", 2, "Stores a value in the process dictionary, and gives the old one.", |m, a| {
        Ok(or_undefined(put(m, &a[0], a[1].clone())))
    }),
    Builtin::reading("get", 0, "The process dictionary as a list of pairs.", |m, _| {
        Ok(pairs(&current(m).dictionary))
    }),
    Builtin::reading("get", 1, "A value in the process dictionary.", |m, a| Ok(or_undefined(get(m, &a[0])))),
    Builtin::reading("get_keys", 0, "The process dictionary's keys, or those with a value.", |m, a| {
        let entries =
            current(m).dictionary.iter().filter(|(_, value)| a.iter().all(|wanted| wanted == *value));
        Ok(Term::list(entries.map(|(key, _)| key.clone())))
    })
    .up_to(1),
    Builtin::effect("erase", 0, "Empties the process dictionary, and gives what it held.", |m, _| {
        Ok(pairs(&std::mem::replace(&mut current_mut(m).dictionary, Map::new())))
    }),
    Builtin::effect("erase", 1, "Removes a key from the process dictionary, and gives its value.", |m, a| {
        Ok(or_undefined(get(m, &a[0]).inspect(|_| current_mut(m).dictionary.remove(&a[0]))))
    }),
];

pub(super) fn get(machine: &Machine, key: &Term) -> Option<Term> {
    current(machine).dictionary.get(key).cloned()
}

/// Storing the value that is there already is no effect, so a macro that does so can still be proved to loop.
pub(super) fn put(machine: &mut Machine, key: &Term, value: Term) -> Option<Term> {
    let old = get(machine, key);
    if old.as_ref() != Some(&value) {
        current_mut(machine).dictionary.insert(key.clone(), value);
    }
    old
}
