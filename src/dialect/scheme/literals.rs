//! The atoms that Guile and other Schemes read and R7RS does not.

use crate::term::{Name, Object, Symbol, Term};

/// `#:name`, which evaluates to itself.
pub(super) struct Keyword(pub(super) Symbol);

impl Keyword {
    pub(super) fn named(name: Symbol) -> Term {
        Term::object(Keyword(name))
    }

    pub(super) fn name_of(term: &Term) -> Option<Symbol> {
        term.downcast::<Keyword>().map(|keyword| keyword.0)
    }
}

impl Object for Keyword {
    fn kind(&self) -> &str {
        "keyword"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<Keyword>().is_some_and(|other| self.0 == other.0)
    }
}

/// A constant such as `#nil` or `#*101`, of which only the spelling is known.
pub(super) struct Foreign(pub(super) Box<str>);

impl Foreign {
    pub(super) fn spelt(token: &str) -> Term {
        Term::object(Foreign(token.into()))
    }
}

impl Object for Foreign {
    fn kind(&self) -> &str {
        "constant"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<Foreign>().is_some_and(|other| self.0 == other.0)
    }
}

/// The name of an option such as `#:export`, which older code writes `:export`.
pub(super) fn option_name(term: &Term) -> Option<Name> {
    Keyword::name_of(term).map(Symbol::name).or_else(|| Some(term.as_name()?.strip_prefix(':')?.into()))
}
