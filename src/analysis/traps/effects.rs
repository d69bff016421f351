//! Whether evaluating a node may change something, apart from what its operands do.

use rustc_hash::FxHashSet;

use crate::machine::{Machine, Node, Op, Procedure};
use crate::term::{Symbol, Term};

pub(super) fn may_have_effects(machine: &Machine, node: &Node) -> bool {
    match &node.op {
        Op::Builtin(builtin) => !builtin.is_harmless(),
        Op::Special(special) => special.action.has_effects(),
        Op::Call => match node.operands.last().map(|callee| &callee.op) {
            Some(Op::Global(name)) => !is_harmless_function(machine, *name),
            // The bodies of these are in plain sight, and speak for themselves.
            Some(Op::Lambda(_)) => false,
            _ => true,
        },
        _ => false,
    }
}

/// Whether a global is a harmless built-in, or a library function that mentions only harmless ones.
/// Any function of the user's may have effects, if not today then after the next edit.
fn is_harmless_function(machine: &Machine, name: Symbol) -> bool {
    let procedure = |name: Symbol| machine.globals.get(name)?.downcast::<Procedure>();
    let (mut seen, mut pending) = (FxHashSet::default(), vec![name]);
    while let Some(mentioned) = pending.pop() {
        match procedure(mentioned) {
            Some(Procedure::Builtin(builtin)) if builtin.is_harmless() => {}
            Some(Procedure::Closure(lambda, _)) if lambda.site.unit.quiet => {
                let names = lambda.site.form.descendants().filter_map(Term::as_symbol);
                pending.extend(names.filter(|name| seen.insert(*name)));
            }
            // One of the library's local variables, whatever the program calls by that name.
            None | Some(Procedure::Closure(..)) if mentioned != name => {}
            _ => return false,
        }
    }
    true
}
