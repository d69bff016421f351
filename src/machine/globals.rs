//! Global variables and functions, by symbol.

use std::rc::Rc;

use super::{Builtin, Procedure};
use crate::term::{Symbol, Term};

const PAGE: usize = 64;

/// A value, and the built-in that it is, which a call would otherwise have to find out each time.
type Global = (Option<Term>, Option<&'static Builtin>);

type Page = Rc<[Global; PAGE]>;

/// Pages are shared between checkpoints and copied on the first write.
#[derive(Clone, Default)]
pub(crate) struct Globals {
    pages: Rc<Vec<Option<Page>>>,
}

impl Globals {
    #[inline]
    fn entry(&self, name: Symbol) -> Option<&Global> {
        Some(&self.pages.get(name.index() / PAGE)?.as_ref()?[name.index() % PAGE])
    }

    #[inline]
    pub(crate) fn get(&self, name: Symbol) -> Option<&Term> {
        self.entry(name)?.0.as_ref()
    }

    #[inline]
    pub(super) fn builtin(&self, name: Symbol) -> Option<&'static Builtin> {
        self.entry(name)?.1
    }

    /// A dialect calls `Machine::note_effect` too if the program can see the change.
    pub(crate) fn set(&mut self, name: Symbol, value: Term) {
        let (pages, number) = (Rc::make_mut(&mut self.pages), name.index() / PAGE);
        if pages.len() <= number {
            pages.resize(number + 1, None);
        }
        let page = pages[number].get_or_insert_with(|| Rc::new([const { (None, None) }; PAGE]));
        let builtin =
            if let Some(Procedure::Builtin(builtin)) = value.downcast() { Some(*builtin) } else { None };
        Rc::make_mut(page)[name.index() % PAGE] = (Some(value), builtin);
    }
}
