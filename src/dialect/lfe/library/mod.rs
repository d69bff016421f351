//! The Erlang and LFE library: tables of functions written in Rust, and modules written in LFE.

pub(super) mod arguments;
pub(crate) mod bits;
mod chardata;
mod collections;
mod compiler;
mod coverage;
mod erlang;
pub(crate) mod format;
mod limits;
mod math;
mod output;
#[cfg(test)]
mod reference;
#[cfg(test)]
mod tests;
mod text;
mod timer;

use collections::{dict, key_lists, lists, maps, proplists, sets};
pub(crate) use compiler::is_among;
pub(crate) use coverage::{is_forbidden, is_lacking, is_whole};
use erlang::{arithmetic, checksums, convert, data, external, hash, imports, logic, numerals, system};
use text::{base64, binary, filename, flat_string, io_lib, re, string, unicode};

use super::process;
use crate::machine::Builtin;

type Tables = &'static [&'static [Builtin]];

/// The operators, with all the arities that LFE gives them. The first that fits is used.
static OPERATORS: Tables = &[
    arithmetic::OPERATORS,
    logic::OPERATORS,
    data::OPERATORS,
    arithmetic::CHAINS,
    logic::CHAINS,
    data::CHAINS,
];

/// The functions written in Rust, by module. A module may have several lines.
static MODULES: &[(&str, Tables)] = &[
    ("erlang", &[arithmetic::OPERATORS, logic::OPERATORS, data::OPERATORS]),
    ("erlang", &[arithmetic::FUNCTIONS, logic::FUNCTIONS, data::FUNCTIONS]),
    ("erlang", &[convert::FUNCTIONS, numerals::FUNCTIONS, hash::FUNCTIONS, system::FUNCTIONS]),
    ("erlang", &[process::lifetime::FUNCTIONS, process::mailbox::FUNCTIONS, process::signals::FUNCTIONS]),
    ("erlang", &[process::registry::FUNCTIONS, process::inspect::FUNCTIONS, process::dictionary::FUNCTIONS]),
    ("erlang", &[process::timers::FUNCTIONS, process::clock::FUNCTIONS]),
    ("erlang", &[checksums::FUNCTIONS, external::FUNCTIONS, output::ERLANG]),
    ("os", &[process::clock::OS, system::OS]),
    ("code", &[system::CODE]),
    ("calendar", &[process::clock::CALENDAR]),
    ("timer", &[process::mailbox::TIMER]),
    ("init", &[process::lifetime::INIT]),
    ("rand", &[process::random::FUNCTIONS]),
    ("crypto", &[process::random::CRYPTO]),
    ("ets", &[process::tables::FUNCTIONS]),
    ("persistent_term", &[process::persistent::FUNCTIONS]),
    ("logger", &[process::logger::FUNCTIONS]),
    ("error_logger", &[process::logger::ERROR_LOGGER]),
    ("base64", &[base64::FUNCTIONS]),
    ("lists", &[lists::FUNCTIONS, key_lists::FUNCTIONS]),
    ("maps", &[maps::FUNCTIONS]),
    ("proplists", &[proplists::FUNCTIONS]),
    ("dict", &[dict::FUNCTIONS]),
    ("sets", &[sets::FUNCTIONS]),
    ("binary", &[binary::FUNCTIONS]),
    ("unicode", &[unicode::FUNCTIONS]),
    ("re", &[re::FUNCTIONS]),
    ("filename", &[filename::FUNCTIONS]),
    ("math", &[math::FUNCTIONS]),
    ("timer", &[timer::FUNCTIONS]),
    ("string", &[string::FUNCTIONS, flat_string::FUNCTIONS]),
    ("io", &[output::IO]),
    ("io_lib", &[io_lib::IO_LIB]),
    ("lfe_io", &[output::LFE_IO, io_lib::LFE_IO]),
    ("lfe_lib", &[io_lib::LFE_LIB]),
    ("erl_internal", &[compiler::ERL_INTERNAL]),
    ("lfe_macro_include", &[compiler::LFE_MACRO_INCLUDE]),
];

macro_rules! in_lfe {
    ($module:literal) => {
        ($module, concat!($module, ".lfe"), include_str!(concat!("lfe/", $module, ".lfe")))
    };
}

/// The modules, or parts of modules, that are written in LFE: name, file name and text.
static SOURCES: &[(&str, &str, &str)] = &[
    in_lfe!("array"),
    in_lfe!("c"),
    in_lfe!("calendar"),
    in_lfe!("dict"),
    in_lfe!("ets"),
    in_lfe!("gb_sets"),
    in_lfe!("gb_trees"),
    in_lfe!("gen"),
    in_lfe!("gen_server"),
    in_lfe!("io_lib"),
    in_lfe!("lfe"),
    in_lfe!("lists"),
    in_lfe!("lists.basic"),
    in_lfe!("maps"),
    in_lfe!("orddict"),
    in_lfe!("ordsets"),
    in_lfe!("proc_lib"),
    in_lfe!("proplists"),
    in_lfe!("qlc"),
    in_lfe!("queue"),
    in_lfe!("random"),
    in_lfe!("sets"),
    in_lfe!("supervisor"),
    in_lfe!("sys"),
    in_lfe!("timer"),
];

/// The function `module:name/arity`, if it is written in Rust.
pub(crate) fn native(module: &str, name: &str, arity: usize) -> Option<&'static Builtin> {
    MODULES.iter().filter(|(known, _)| *known == module).find_map(|(_, tables)| find(tables, name, arity))
}

/// The operator or function that a call without a module name means.
pub(crate) fn auto_imported(name: &str, arity: usize) -> Option<&'static Builtin> {
    find(OPERATORS, name, arity)
        .or_else(|| native("erlang", name, arity).filter(|_| imports::is_imported_function(name, arity)))
}

/// What a comparison of more than two terms is in a compiled function's body.
pub(crate) fn compiled_comparison(name: &str, arity: usize) -> Option<&'static Builtin> {
    find(&[logic::LAST_PAIRS], name, arity)
}

/// Whether LFE knows this function without a module name, even if macrowalk lacks it.
pub(crate) fn is_auto_imported(name: &str, arity: usize) -> bool {
    find(OPERATORS, name, arity).is_some() || imports::is_imported_function(name, arity)
}

/// Whether a guard may call this operator or function.
pub(crate) fn is_guard_function(name: &str, arity: usize) -> bool {
    find(OPERATORS, name, arity).is_some() || imports::is_guard_function(name, arity)
}

/// The file name and text of the part of a module that is written in LFE.
pub(crate) fn source(module: &str) -> Option<(&'static str, &'static str)> {
    SOURCES.iter().find(|(known, ..)| *known == module).map(|(_, file, text)| (*file, *text))
}

/// The name of the source in which to look for a function of `module`.
pub(crate) fn source_name<'a>(module: &'a str, name: &str, arity: usize) -> &'a str {
    match (module, name, arity) {
        ("lists", "filter" | "foreach" | "map", 2) | ("lists", "foldl" | "foldr", 3) => "lists.basic",
        _ => module,
    }
}

fn find(tables: &[&'static [Builtin]], name: &str, arity: usize) -> Option<&'static Builtin> {
    tables.iter().copied().flatten().find(|builtin| builtin.name == name && builtin.arity.accepts(arity))
}
