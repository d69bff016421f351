//! OTP's functions that are written in Rust.

mod collections;
pub(crate) mod compiler;
pub(crate) mod coverage;
pub(crate) mod erlang;
mod math;
pub(crate) mod output;
mod text;
mod timer;

use collections::{dict, key_lists, lists, maps, ordered, proplists, sets};
use erlang::{arithmetic, checksums, convert, data, external, functions, hash, logic, numerals, system};
use text::{base64, binary, filename, flat_string, io_lib, re, string, unicode};

use super::runtime;
use crate::machine::Builtin;

pub(crate) type Tables = &'static [&'static [Builtin]];

/// The functions written in Rust, by module. A module may have several lines.
pub(crate) static MODULES: &[(&str, Tables)] = &[
    ("erlang", &[arithmetic::OPERATORS, logic::OPERATORS, data::OPERATORS]),
    ("erlang", &[arithmetic::FUNCTIONS, logic::FUNCTIONS, data::FUNCTIONS]),
    ("erlang", &[convert::FUNCTIONS, numerals::FUNCTIONS, hash::FUNCTIONS, system::FUNCTIONS]),
    ("erlang", &[runtime::lifetime::FUNCTIONS, runtime::mailbox::FUNCTIONS, runtime::signals::FUNCTIONS]),
    ("erlang", &[runtime::registry::FUNCTIONS, runtime::inspect::FUNCTIONS, runtime::dictionary::FUNCTIONS]),
    ("erlang", &[runtime::timers::FUNCTIONS, runtime::clock::FUNCTIONS]),
    ("erlang", &[checksums::FUNCTIONS, external::FUNCTIONS, functions::FUNCTIONS, output::ERLANG]),
    ("os", &[runtime::clock::OS, system::OS]),
    ("calendar", &[runtime::clock::CALENDAR]),
    ("timer", &[runtime::mailbox::TIMER]),
    ("init", &[runtime::lifetime::INIT]),
    ("rand", &[runtime::random::FUNCTIONS]),
    ("crypto", &[runtime::random::CRYPTO]),
    ("ets", &[runtime::tables::FUNCTIONS]),
    ("persistent_term", &[runtime::persistent::FUNCTIONS]),
    ("base64", &[base64::FUNCTIONS]),
    ("lists", &[lists::FUNCTIONS, key_lists::FUNCTIONS]),
    ("maps", &[maps::FUNCTIONS]),
    ("proplists", &[proplists::FUNCTIONS]),
    ("dict", &[dict::FUNCTIONS]),
    ("sets", &[sets::FUNCTIONS]),
    ("ordsets", &[ordered::ORDSETS]),
    ("orddict", &[ordered::ORDDICT]),
    ("binary", &[binary::FUNCTIONS]),
    ("unicode", &[unicode::FUNCTIONS]),
    ("re", &[re::FUNCTIONS]),
    ("filename", &[filename::FUNCTIONS]),
    ("math", &[math::FUNCTIONS]),
    ("timer", &[timer::FUNCTIONS]),
    ("string", &[string::FUNCTIONS, flat_string::FUNCTIONS]),
    ("io", &[output::IO]),
    ("io_lib", &[io_lib::IO_LIB]),
    ("erl_internal", &[compiler::ERL_INTERNAL]),
];

/// The function `module:name/arity`, if it is written in Rust.
pub(crate) fn native(module: &str, name: &str, arity: usize) -> Option<&'static Builtin> {
    find_in(MODULES, module, name, arity)
}

pub(crate) fn find_in(
    modules: &[(&str, Tables)],
    module: &str,
    name: &str,
    arity: usize,
) -> Option<&'static Builtin> {
    modules.iter().filter(|(known, _)| *known == module).find_map(|(_, tables)| find(tables, name, arity))
}

pub(crate) fn find(tables: &[&'static [Builtin]], name: &str, arity: usize) -> Option<&'static Builtin> {
    tables.iter().find_map(|table| table.iter().find(|it| it.name == name && it.arity.accepts(arity)))
}
