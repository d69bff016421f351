//! Global variables and functions, by symbol.

use std::rc::Rc;

use crate::term::{Symbol, Term};

const PAGE: usize = 64;

type Page = Rc<[Option<Term>; PAGE]>;

/// Pages are shared between checkpoints and copied on the first write.
#[derive(Clone, Default)]
pub(crate) struct Globals {
    pages: Rc<Vec<Option<Page>>>,
}

impl Globals {
    #[inline]
    pub(crate) fn get(&self, name: Symbol) -> Option<&Term> {
        self.pages.get(name.index() / PAGE)?.as_ref()?[name.index() % PAGE].as_ref()
    }

    /// A dialect calls `Machine::note_effect` too if the program can see the change.
    pub(crate) fn set(&mut self, name: Symbol, value: Term) {
        let (pages, number) = (Rc::make_mut(&mut self.pages), name.index() / PAGE);
        if pages.len() <= number {
            pages.resize(number + 1, None);
        }
        let page = pages[number].get_or_insert_with(|| Rc::new([const { None }; PAGE]));
        Rc::make_mut(page)[name.index() % PAGE] = Some(value);
    }
}
