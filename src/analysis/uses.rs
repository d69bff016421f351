//! What the compiled code of a form does with each name in it.

use super::walk::{self, Walk, named_callee};
use crate::machine::{Machine, Op};
use crate::term::{Pos, Term};

#[derive(Clone)]
pub(crate) enum Use {
    /// It names the local variable or function that this symbol binds.
    Local(Term),
    /// It names a global function, which is called with so many arguments.
    Call(usize),
}

/// What an expanded top-level form holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Defined {
    Function {
        arity: usize,
    },
    Value,
    /// No code, as in the definition of a module or a type.
    Declaration,
}

pub(crate) fn defined_by(machine: &Machine, form: &Term) -> Defined {
    let Some(code) = walk::compile(machine, form) else { return Defined::Declaration };
    let arity = [&code].into_iter().chain(&code.operands).find_map(|node| match &node.op {
        Op::Lambda(lambda) => Some(lambda.clauses.list.first()?.arity.least),
        _ => None,
    });
    arity.map_or(Defined::Value, |arity| Defined::Function { arity })
}

/// The uses in an expanded form, each with the place where the name is spelled.
pub(crate) fn uses(machine: &Machine, form: &Term) -> Vec<(Pos, Use)> {
    let (mut walk, mut uses) = (Walk::default(), Vec::new());
    walk::compile(machine, form).into_iter().for_each(|code| walk.start(code));
    while let Some(node) = walk.next() {
        if let Some(binder) = walk.binder(&node) {
            let places = [&node.site.form, binder].into_iter().filter_map(|name| name.origin().pos());
            uses.extend(places.map(|place| (place, Use::Local(binder.clone()))));
        } else if let Some(callee) = named_callee(&node).filter(|callee| walk.binder(callee).is_none()) {
            uses.extend(
                callee.site.form.origin().pos().map(|place| (place, Use::Call(node.operands.len() - 1))),
            );
        }
    }
    uses
}
