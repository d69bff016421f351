//! What LFE adds to OTP's functions in Rust: its operators, its own modules, and the library written in LFE.

mod lfe_io;
mod operators;
mod printing;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use crate::dialect::erlang::stdlib::erlang::{arithmetic, data, imports, logic};
use crate::dialect::erlang::stdlib::{self, Tables, find};
use crate::machine::Builtin;
use crate::term::Symbol;

/// The operators, with all the arities that LFE gives them. The first that fits is used.
static OPERATORS: Tables = &[arithmetic::OPERATORS, logic::OPERATORS, data::OPERATORS, operators::CHAINS];

/// LFE's own functions that are written in Rust.
static MODULES: &[(&str, Tables)] = &[
    ("lfe_io", &[lfe_io::FUNCTIONS]),
    ("lfe_lib", &[lfe_io::LFE_LIB]),
    ("lfe_macro_include", &[lfe_io::LFE_MACRO_INCLUDE]),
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
    stdlib::native(module, name, arity).or_else(|| stdlib::find_in(MODULES, module, name, arity))
}

/// All functions written in Rust. It holds, by module, those that need the expander or the loader,
/// which the compiler cannot name since they need it too.
#[derive(Clone, Copy, Default)]
pub(crate) struct Natives(pub(crate) &'static [(&'static str, Tables)]);

impl Natives {
    pub(crate) fn find(self, module: Symbol, name: Symbol, arity: usize) -> Option<&'static Builtin> {
        let (module, name) = (module.name(), name.name());
        stdlib::find_in(self.0, &module, &name, arity).or_else(|| native(&module, &name, arity))
    }
}

pub(crate) fn has_natives(module: &str) -> bool {
    stdlib::MODULES.iter().chain(MODULES).any(|(known, _)| *known == module)
}

/// The name and arity of each function of a module that is written in Rust.
pub(crate) fn native_signatures(module: &str) -> Vec<(Symbol, usize)> {
    let tables = stdlib::MODULES.iter().chain(MODULES).filter(|(known, _)| *known == module);
    let builtins = tables.flat_map(|(_, tables)| tables.iter().copied().flatten());
    builtins
        .flat_map(|it| (it.arity.least..=it.arity.most.min(255)).map(|arity| (Symbol::new(it.name), arity)))
        .collect()
}

/// The operator or function that a call without a module name means.
pub(crate) fn auto_imported(name: &str, arity: usize) -> Option<&'static Builtin> {
    find(OPERATORS, name, arity)
        .or_else(|| native("erlang", name, arity).filter(|_| imports::is_imported_function(name, arity)))
}

/// What a comparison of more than two terms is in a compiled function's body.
pub(crate) fn compiled_comparison(name: &str, arity: usize) -> Option<&'static Builtin> {
    find(&[operators::LAST_PAIRS], name, arity)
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

/// The top-level forms of a source that its function `name` needs: that, those it may call, and all
/// that are no function. To read the whole of `lists` would be an eighth of the time for a small file.
pub(crate) fn forms_for<'a>(source: &'a str, name: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let starts = source.match_indices("\n(").map(|(at, _)| at + 1).chain([source.len()]);
    let starts: Vec<usize> = [0].into_iter().chain(starts).collect();
    let forms: Vec<&str> = starts.windows(2).map(|bounds| &source[bounds[0]..bounds[1]]).collect();
    let defined = |form: &'a str| form.strip_prefix("(defun ")?.split_whitespace().next();
    let may_call = |form: &&&'a str| defined(form).map_or(form.starts_with("(defmacro"), |it| it == name);
    let own = forms.iter().filter(may_call);
    let words: FxHashSet<&str> = own.flat_map(|form| form.split([' ', '\n', '(', ')', '\'', '/'])).collect();
    forms.into_iter().filter(move |form| defined(form).is_none_or(|it| words.contains(it)))
}
