//! The walk over one module: what it knows, what it has still to do, and what it has found.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::Declared;
use super::scopes::Scopes;
use super::standard::Standard;
use crate::dialect::lfe::forms::Core;
use crate::dialect::lfe::module::Signature;
use crate::machine::{Flaw, Machine, Rejection};
use crate::sorting::Sorting;
use crate::term::{Symbol, Term};

/// The walk stops after this many, since each may list every name in scope.
const MOST_REJECTIONS: usize = 500;

/// Which of the module's functions and records a piece of code can see.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Region {
    Function,
    /// A default value in the record of this number. It sees earlier records, and no imports.
    Default(usize),
    /// Inside `qlc`, which is compiled on its own.
    Query,
}

/// Where a term stands.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    /// The innermost list around it.
    pub(super) within: &'a Term,
    /// Whether LFE's own lint takes it for a guard. That does not look into a function's operands.
    pub(super) is_lfe_guard: bool,
    /// Whether it becomes a guard in Erlang. A generator's guard does not.
    pub(super) is_erlang_guard: bool,
    /// What it is in, if that is a place where LFE overlooks local functions; see `lifting`.
    pub(super) unlifted: Option<&'static str>,
    /// What it is in, if that is a place where the Erlang code must bind no variable.
    pub(super) without_variables: Option<&'static str>,
    pub(super) region: Region,
}

impl<'a> Place<'a> {
    pub(super) fn new(within: &'a Term) -> Place<'a> {
        Place {
            within,
            is_lfe_guard: false,
            is_erlang_guard: false,
            unlifted: None,
            without_variables: None,
            region: Region::Function,
        }
    }

    pub(super) fn inside(self, within: &'a Term) -> Place<'a> {
        Place { within, ..self }
    }

    pub(super) fn unlifted_in(self, what: &'static str) -> Place<'a> {
        Place { unlifted: self.unlifted.or(Some(what)), ..self }
    }

    pub(super) fn is_guard(self) -> bool {
        self.is_lfe_guard || self.is_erlang_guard
    }
}

pub(super) type Check<'a> = fn(&mut Linter<'a>, &'a Term, Place<'a>);

pub(super) struct Linter<'a> {
    pub(super) machine: &'a Machine,
    /// Whether the forms are a module, which is compiled, and not for the shell, which interprets.
    pub(super) is_compiled: bool,
    /// Whether every definition is known, so that a name without one is an error.
    pub(super) is_whole: bool,
    /// The modules whose macros could not be read. A call into one may be a macro call.
    pub(super) unread: FxHashSet<Symbol>,
    pub(super) declared: Declared<'a>,
    pub(super) scopes: Scopes<'a>,
    pub(super) standard: FxHashMap<Signature, Option<Standard>>,
    tasks: Vec<(Check<'a>, &'a Term, Place<'a>)>,
    pub(super) found: Vec<Rejection>,
}

impl<'a> Linter<'a> {
    pub(super) fn new(machine: &'a Machine) -> Linter<'a> {
        let warnings = machine.log().into_iter().flat_map(|log| &log.warnings);
        let unread = warnings.filter(|it| matches!(it.code, "unread-module" | "compiled-module"));
        Linter {
            machine,
            is_compiled: false,
            is_whole: false,
            unread: unread.flat_map(|it| &it.names).map(|name| Symbol::new(name)).collect(),
            declared: Declared::default(),
            scopes: Scopes::default(),
            standard: FxHashMap::default(),
            tasks: Vec::new(),
            found: Vec::new(),
        }
    }

    /// Does `check` and all that it leaves for later.
    pub(super) fn run(&mut self, check: Check<'a>, term: &'a Term, place: Place<'a>) {
        self.later(check, term, place);
        while let Some((check, term, place)) = self.tasks.pop().filter(|_| !self.has_enough()) {
            let start = self.tasks.len();
            check(self, term, place);
            self.tasks[start..].reverse();
        }
    }

    /// Runs `check` when the running one has returned, after those that it has asked for already.
    pub(super) fn later(&mut self, check: Check<'a>, term: &'a Term, place: Place<'a>) {
        self.tasks.push((check, term, place));
    }

    fn has_enough(&self) -> bool {
        self.found.len() >= MOST_REJECTIONS
    }

    fn report(&mut self, applies: bool, rejection: Rejection) -> Report<'_> {
        if !applies || self.has_enough() {
            return Report(None);
        }
        self.found.push(rejection);
        Report(self.found.last_mut())
    }

    /// For what can never work.
    pub(super) fn reject(
        &mut self,
        flaw: Flaw,
        culprit: &Term,
        within: &Term,
        message: String,
    ) -> Report<'_> {
        self.report(true, Rejection::new(flaw, culprit, within, message))
    }

    /// For what only the compiler refuses.
    pub(super) fn refuse(
        &mut self,
        flaw: Flaw,
        culprit: &Term,
        within: &Term,
        message: String,
    ) -> Report<'_> {
        self.report(self.is_compiled, Rejection::new(flaw, culprit, within, message))
    }

    /// For a name that has no definition.
    pub(super) fn miss(&mut self, flaw: Flaw, culprit: &Term, within: &Term, message: String) -> Report<'_> {
        self.report(self.is_whole, Rejection::new(flaw, culprit, within, message))
    }

    /// For a part of a core form, or the whole, that has the wrong shape.
    pub(super) fn malformed(&mut self, culprit: &Term, form: &Term, wants: &str) {
        let name = form.head().map_or_else(|| "form".to_owned(), |head| format!("`{head}`"));
        self.reject(Flaw::Malformed, culprit, form, format!("malformed {name}: {wants}")).naming(form.head());
    }

    /// The same, with what the table says of the form.
    pub(super) fn misshapen(&mut self, culprit: &Term, form: &Term) {
        self.malformed(culprit, form, Core::of(form).map_or("it has the wrong shape", Core::wants));
    }

    /// Whether `list` is a proper list. If not, that is reported.
    pub(super) fn is_proper(&mut self, list: &Term, within: &Term) -> bool {
        let is_proper = list.length().is_some();
        if !is_proper {
            let what = if list.is_pair() { "is a dotted list" } else { "stands where a list must" };
            let message = format!("{} {what}", cited(list));
            self.reject(Flaw::Malformed, list, within, message).naming(list.as_symbol());
        }
        is_proper
    }

    /// `what` is defined at `again`, and was at `first`.
    pub(super) fn duplicate(&mut self, what: String, again: &Term, first: &Term, within: &Term) {
        self.refuse(Flaw::Duplicate, again, within, format!("{what} is defined twice"))
            .naming(again.as_symbol())
            .relating(first, "the first definition");
    }
}

/// A term between backticks, cut short for a message.
pub(super) fn cited(term: &Term) -> String {
    format!("`{}`", crate::syntax::show_within(term, &crate::dialect::lfe::notation::NOTATION, 60))
}

/// A rejection that was just made, for adding to; or nothing, if it does not apply to this file.
pub(super) struct Report<'r>(Option<&'r mut Rejection>);

impl Report<'_> {
    fn with(mut self, change: impl FnOnce(&mut Rejection)) -> Self {
        self.0.as_deref_mut().map(change);
        self
    }

    pub(super) fn naming(self, names: impl IntoIterator<Item = Symbol>) -> Self {
        self.with(|it| it.names.extend(names.into_iter().map(|name| name.to_string())))
    }

    pub(super) fn hinting(self, hint: impl Into<String>) -> Self {
        self.with(|it| it.hint = Some(hint.into()))
    }

    pub(super) fn relating(self, term: &Term, message: impl Into<String>) -> Self {
        self.with(|it| it.related.push((term.clone(), message.into())))
    }

    /// The names of the same sort that are in scope.
    pub(super) fn among(self, mut names: Vec<Symbol>) -> Self {
        names.order_by_key(|name| name.name());
        names.dedup();
        self.with(|it| it.alternatives = names)
    }
}
