//! Most forms can hold no trap, and one pass over a form tells that far sooner than compiling it.

use rustc_hash::FxHashMap;

use super::copies::Copies;
use super::{capture, early_use, loop_bound};
use crate::machine::Machine;
use crate::term::{Symbol, Term};

/// What a list is, going by its first symbol.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Head {
    Quote,
    /// No variable is referred to by the name of a core form that stands first.
    Core,
    LaterMacro,
    Other,
}

#[derive(Default)]
pub(super) struct Interest {
    heads: FxHashMap<Symbol, Head>,
}

impl Interest {
    pub(super) fn may_hold_a_trap(&mut self, machine: &Machine, copies: &Copies, form: &Term) -> bool {
        // What looks like a core form may be a binding, such as `(list ())`, if the name is used as a variable too.
        let (mut pending, mut core_heads, mut others) = (vec![form], Vec::new(), Vec::new());
        while let Some(part) = pending.pop() {
            let Some((first, mut rest)) = part.split() else {
                if capture::may_clash(machine, part) {
                    return true;
                }
                others.extend(part.as_symbol());
                pending.extend(part.parts());
                continue;
            };
            let head = first.as_symbol().map_or(Head::Other, |name| self.head(machine, name, part));
            if head == Head::LaterMacro || copies.may_hold(part) || loop_bound::may_be_test(machine, part) {
                return true;
            } else if head == Head::Other {
                rest = part;
            } else if head == Head::Quote && copies.is_empty() {
                continue;
            } else if capture::may_clash(machine, first) {
                core_heads.extend(first.as_symbol().filter(|name| !core_heads.contains(name)));
            }
            let mut items = rest.items();
            for item in items.by_ref() {
                if item.size() > 1 {
                    pending.push(item);
                } else if capture::may_clash(machine, item) {
                    return true;
                } else {
                    others.extend(item.as_symbol());
                }
            }
            pending.extend(Some(items.rest()).filter(|tail| !tail.is_nil()));
        }
        others.iter().any(|name| core_heads.contains(name))
    }

    fn head(&mut self, machine: &Machine, name: Symbol, list: &Term) -> Head {
        let dialect = machine.dialect();
        *self.heads.entry(name).or_insert_with(|| match dialect.is_core_form(&name.name()) {
            _ if early_use::later_macro(machine, list).is_some() => Head::LaterMacro,
            true if dialect.notation().mark_of(list) == Some("'") => Head::Quote,
            true => Head::Core,
            false => Head::Other,
        })
    }
}
