//! The `persistent_term` module: one map that all processes share.

use super::{pairs, runtime, runtime_mut};
use crate::dialect::erlang::values::errors::badarg;
use crate::machine::Builtin;
use crate::term::Term;

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::effect("put", 2, "Stores a value for every process to read.", |m, a| {
        runtime_mut(m).persistent.insert(a[0].clone(), a[1].clone());
        Ok(atom!("ok"))
    }),
    Builtin::reading("get", 0, "Every key and value.", |m, _| Ok(pairs(&runtime(m).persistent))),
    Builtin::reading("get", 1, "A key's value, or a default.", |m, a| {
        runtime(m).persistent.get(&a[0]).or(a.get(1)).cloned().ok_or_else(badarg)
    })
    .up_to(2),
    Builtin::effect("erase", 1, "Removes a key, and says whether it was there.", |m, a| {
        let was_there = runtime(m).persistent.get(&a[0]).is_some();
        runtime_mut(m).persistent.remove(&a[0]);
        Ok(Term::truth(was_there))
    }),
];

/// The same for the modules that stand in for OTP's servers, apart from the program's terms.
pub(crate) static SETTINGS: &[Builtin] = &[
    Builtin::reading("get", 2, "A setting, or a default.", |m, a| {
        Ok(runtime(m).settings.get(&a[0]).unwrap_or(&a[1]).clone())
    }),
    Builtin::effect("put", 2, "Changes a setting.", |m, a| {
        runtime_mut(m).settings.insert(a[0].clone(), a[1].clone());
        Ok(atom!("ok"))
    }),
];
