//! How a transformer that is a procedure makes and compares identifiers.
//!
//! A symbol that is still data, as `quote` gives it, is no identifier. One that is code, or an alias, is.

use rpds::List;

use super::{Denotation, denote, denote_in, is_alias};
use crate::dialect::scheme::forms::names_keyword;
use crate::dialect::scheme::state::{Aliases, Invocation, Mark, ScopeId, state, state_mut};
use crate::machine::{Machine, Scope};
use crate::term::{Maker, Rewrite, Symbol, Term, meter};

/// The names that mean something to a macro or a core form, and nothing on their own.
pub(crate) const AUXILIARY: [&str; 8] =
    ["else", "=>", "...", "_", "unquote", "unquote-splicing", "unsyntax", "unsyntax-splicing"];

/// Takes a mark for whatever the machine does next: a run of a transformer that was defined in
/// `defined_in`, for a call in `scope`.
pub(crate) fn begin_invocation(
    machine: &mut Machine,
    defined_in: ScopeId,
    scope: &Scope,
    takes_symbols: bool,
) -> Mark {
    let (effects, state) = (machine.effects(), state_mut(machine));
    let mark = state.marks.take(defined_in, Aliases::default());
    let invocation = Invocation { mark, other_marks: List::new(), scope: scope.clone(), takes_symbols };
    let outer = state.invocation.replace(invocation);
    machine.finally(move |machine| {
        // A transformer that changed something may have put an identifier away.
        if machine.effects() != effects {
            state_mut(machine).marks.keep_all();
        }
        state_mut(machine).invocation = outer;
    });
    mark
}

pub(crate) fn scope_of_call(machine: &Machine) -> &Scope {
    state(machine).invocation.as_ref().map_or(&machine.scope, |it| &it.scope)
}

/// The alias of a name that a macro of `defined_in` brings into `scope`. It shows its mark unless a
/// reader needs none: the name is a keyword, a macro or a standard procedure in its usual role, and
/// means the same at the call.
pub(crate) fn new_alias(
    machine: &Machine,
    (name, is_operator): (Symbol, bool),
    (mark, defined_in): (Mark, ScopeId),
    scope: &Scope,
) -> Symbol {
    let meant = denote_in(machine, name, defined_in);
    let is_familiar = match meant {
        Denotation::Defined(definition) => is_operator && definition.transformer().is_some(),
        Denotation::Free(_) if is_operator && names_keyword(name) => true,
        Denotation::Free(_) => {
            name.name().is_among(&AUXILIARY)
                || is_operator && machine.dialect().standard_function(name).is_some()
        }
    };
    if is_familiar && meant.is_same(denote(machine, name.plain(), scope)) {
        mark.unshown(name)
    } else {
        mark.shown(name)
    }
}

/// The alias of a name under a mark. It is the same each time.
pub(crate) fn rename(machine: &mut Machine, name: Symbol, is_operator: bool, mark: Mark) -> Symbol {
    meter::charge(8);
    let marks = &state(machine).marks;
    if let Some(known) = marks.alias(mark, name) {
        return known;
    }
    let alias = new_alias(machine, (name, is_operator), (mark, marks.scope(mark)), scope_of_call(machine));
    state_mut(machine).marks.note_alias(mark, name, alias);
    alias
}

/// The alias of a name in a template that was written in `written_in`. The templates of one macro use
/// agree wherever they can, so that a helper's `x` is the macro's `x`.
pub(crate) fn rename_from(
    machine: &mut Machine,
    name: Symbol,
    is_operator: bool,
    written_in: ScopeId,
) -> Symbol {
    let mark = match (&state(machine).invocation, written_in) {
        (Some(invocation), _) => {
            let own = state(machine).marks.scope(invocation.mark);
            let is_alike = own == written_in
                || denote_in(machine, name, own).is_same(denote_in(machine, name, written_in));
            let other = || invocation.other_marks.iter().find(|it| it.0 == written_in).map(|it| it.1);
            if is_alike { Some(invocation.mark) } else { other() }
        }
        (None, ScopeId::Standard) => Some(Mark::Standard),
        (None, ScopeId::Module(module)) => Some(Mark::Module(module)),
        (None, _) => None,
    };
    let mark = mark.unwrap_or_else(|| {
        let state = state_mut(machine);
        let mark = state.marks.take(written_in, Aliases::default());
        state.invocation.iter_mut().for_each(|it| it.other_marks.push_front_mut((written_in, mark)));
        mark
    });
    rename(machine, name, is_operator, mark)
}

/// An identifier that is like no other.
pub(crate) fn temporary(machine: &mut Machine) -> Symbol {
    let state = state_mut(machine);
    let mark = state.marks.take(ScopeId::Empty, Aliases::default());
    if state.invocation.is_none() {
        state.marks.keep_all();
    }
    mark.shown(sym!("t"))
}

/// Whether two identifiers mean the same at the call that is being expanded.
pub(crate) fn is_same_binding(machine: &Machine, a: Symbol, b: Symbol) -> bool {
    let scope = scope_of_call(machine);
    denote(machine, a, scope).is_same(denote(machine, b, scope))
}

pub(crate) fn is_identifier(term: &Term) -> bool {
    term.as_symbol().is_some() && (term.origin().maker() != Maker::Fresh || is_alias(term))
}

/// `name` as code that the running macro has made, in the place of `like`.
pub(crate) fn as_identifier(machine: &Machine, name: Symbol, like: &Term) -> Term {
    let step = machine.running_macro().and_then(|running| running.step);
    Term::Symbol(name, like.origin().by(step.map_or(Maker::Unrecorded, Maker::Step)))
}

/// The term with each symbol that is still data replaced. Code is not entered, so a macro's arguments
/// stay shared.
pub(crate) fn map_symbols(term: &Term, mut replace: impl FnMut(Symbol, &Term) -> Term) -> Term {
    term.rewrite(|part| match part {
        _ if part.origin().maker() != Maker::Fresh || is_alias(part) => Rewrite::Keep,
        Term::Symbol(name, _) => Rewrite::Replace(replace(*name, part)),
        Term::Pair(_) | Term::Tuple(_) => Rewrite::Enter(part.origin()),
        _ => Rewrite::Keep,
    })
}

/// Data as syntax whose names mean what they would if they stood where `model` does.
pub(crate) fn in_context_of(machine: &mut Machine, model: Option<Symbol>, datum: &Term) -> Term {
    let chain = std::iter::successors(model.and_then(Mark::of), |(inner, _)| Mark::of(*inner));
    let marks: Vec<Mark> = chain.map(|(_, mark)| mark).collect();
    map_symbols(datum, |name, symbol| {
        let alias = marks.iter().rev().fold(name, |name, mark| rename(machine, name, true, *mark));
        as_identifier(machine, alias, symbol)
    })
}

/// Syntax as data: a copy with plain symbols.
pub(crate) fn to_datum(syntax: &Term) -> Term {
    syntax.rewrite(|part| match part {
        Term::Symbol(name, origin) => Rewrite::Replace(Term::Symbol(name.plain(), origin.by(Maker::Fresh))),
        Term::Object(_) => Rewrite::Keep,
        _ => Rewrite::Enter(part.origin().by(Maker::Fresh)),
    })
}
