//! The functions that need no definition.

use super::linter::Linter;
use crate::dialect::erlang::stdlib::erlang::imports::{
    imported_names, is_guard_function, is_imported_function,
};
use crate::dialect::lfe::forms::Core;
use crate::dialect::lfe::module::Signature;
use crate::term::Symbol;

/// No standard function takes more arguments, chains apart.
pub(super) const GREATEST_ARITY: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standard {
    /// It becomes one of Erlang's operators as it stands.
    Operator,
    /// An operator of any number of operands. Outside a guard, LFE binds each to a variable first.
    Chain,
    /// `++` and `--`, which are chains that no guard may use.
    ListChain,
    /// Auto-imported, and allowed in a guard.
    GuardFunction,
    Imported,
    /// `eval` and its kin.
    Lfe,
}

fn classify(name: &str, arity: usize) -> Option<Standard> {
    Some(match (name, arity) {
        ("+" | "-" | "not" | "bnot", 1) | ("div" | "rem" | "band" | "bor" | "bxor" | "bsl" | "bsr", 2) => {
            Standard::Operator
        }
        ("+" | "-" | "*" | "/" | "and" | "or" | "xor", 2..)
        | ("<" | "=<" | ">" | ">=" | "==" | "/=" | "=:=" | "=/=", 2..) => Standard::Chain,
        ("++" | "--", 1..) => Standard::ListChain,
        ("eval" | "macro-function" | "macroexpand" | "macroexpand-1" | "macroexpand-all", 1 | 2) => {
            Standard::Lfe
        }
        _ if is_guard_function(name, arity) => Standard::GuardFunction,
        _ if is_imported_function(name, arity) => Standard::Imported,
        _ => return None,
    })
}

impl Standard {
    /// Whether it is a function of `erlang` or `lfe` at this arity, as a longer chain is not.
    pub(super) fn is_function(self, arity: usize) -> bool {
        arity == 2 || !matches!(self, Standard::Chain | Standard::ListChain)
    }
}

impl Linter<'_> {
    pub(super) fn standard(&mut self, (name, arity): Signature) -> Option<Standard> {
        *self.standard.entry((name, arity)).or_insert_with(|| classify(&name.name(), arity))
    }
}

/// The core forms and auto-imported functions that take so many operands. The shortest names are left
/// out, since too many words are one letter away from them.
pub(super) fn long_names(arity: usize) -> impl Iterator<Item = Symbol> {
    let forms =
        Core::all().filter(move |core| core.arity().accepts(arity) && !core.is_definition()).map(Core::name);
    forms.chain(imported_names(arity)).filter(|name| name.len() > 4).map(Symbol::new)
}

/// The arities at which a name is standard.
pub(super) fn arities(name: &str) -> impl Iterator<Item = usize> {
    (0..=GREATEST_ARITY).filter(move |arity| classify(name, *arity).is_some())
}

/// Whether Erlang lets a module call its own function in the place of this auto-imported one. It does
/// for those that became auto-imported in OTP R14 or later.
pub(super) fn may_be_overridden(name: &str, arity: usize) -> bool {
    match name {
        "atom_to_binary" | "binary_to_atom" | "binary_to_existing_atom" => arity == 1,
        "binary_to_term" | "float_to_list" | "garbage_collect" | "halt" | "integer_to_list"
        | "list_to_integer" | "nodes" => arity == 2,
        "check_process_code" | "port_command" => arity == 3,
        "get_keys" => arity == 0,
        "spawn_monitor" => arity == 2 || arity == 4,
        _ => "alias binary_part binary_to_float binary_to_integer ceil check_old_code demonitor error \
            float_to_binary floor integer_to_binary is_map is_map_key list_to_port list_to_ref map_get map_size \
            max min monitor port_to_list ref_to_list spawn_request spawn_request_abandon term_to_iovec unalias !"
            .split_whitespace()
            .any(|newer| newer == name),
    }
}
