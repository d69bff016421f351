//! The contents of the Environment and `$ENV` panes.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::{Moment, Session};
use crate::debugger::{Form, Range};
use crate::machine::{Definition, Env, Level, Meaning, Scope, Space, Store};
use crate::sorting::Sorting;
use crate::term::{Maker, SourceKind, Term};

/// The most variables and binding forms that are listed.
const LISTED: usize = 200;

#[derive(Clone)]
pub(crate) struct Variable {
    /// The symbol that binds it, with its origin.
    pub(crate) name: Form,
    pub(crate) value: Form,
    /// Whether this step bound or changed it.
    pub(crate) is_changed: bool,
    /// Whether an inner variable of the same name hides it.
    pub(crate) is_shadowed: bool,
}

/// The variables of `env`, innermost first. The first `new` are marked, and so is each whose value
/// differs in the `earlier` store.
pub(super) fn variables(
    session: &Session,
    env: &Env,
    store: &Store,
    new: usize,
    earlier: Option<&Store>,
) -> Vec<Variable> {
    let mut variables: Vec<Variable> = Vec::new();
    for (depth, frame) in env.chain().take(LISTED).enumerate() {
        let before = earlier.map(|earlier| (earlier, frame.bindings(earlier)));
        for (name, value) in frame.bindings(store).into_iter().take(LISTED.saturating_sub(variables.len())) {
            let value = store.snapshot(&value);
            let differs = before.as_ref().is_some_and(|(earlier, bindings)| {
                bindings
                    .iter()
                    .find(|(old, _)| *old == name)
                    .is_none_or(|(_, old)| earlier.snapshot(old) != value)
            });
            let is_shadowed = variables.iter().any(|inner| inner.name.term == name);
            variables.push(Variable {
                name: session.form(&name),
                value: session.form(&value),
                is_changed: differs || (depth == 0 && new > 0),
                is_shadowed,
            });
        }
    }
    variables
}

/// The run-time variables bound around a call, innermost first, each once.
pub(super) fn names_around(scope: &Scope, session: &Session) -> Vec<String> {
    let (dialect, mut names) = (session.dialect(), Vec::<Term>::new());
    for name in
        scope.binders().take(LISTED).flat_map(|(binder, mode)| dialect.variables(binder, mode)).take(LISTED)
    {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names.iter().map(|name| session.form(name).text()).collect()
}

/// One line of `$ENV`.
pub(crate) struct Entry {
    pub(super) definition: Rc<Definition>,
    pub(crate) name: Form,
    /// The name, with a function's arity.
    pub(crate) label: String,
    /// Such as `local macro` or `record`.
    pub(crate) kind: &'static str,
    pub(crate) place: Option<Range>,
    /// A variable's.
    pub(crate) value: Option<Form>,
    /// Whether it is new since the step before, or this step makes it.
    pub(crate) is_changed: bool,
    /// Whether it is the macro of this step, or the one whose body is running.
    pub(crate) is_in_use: bool,
    /// Whether a library has defined it, and not the user.
    pub(crate) is_librarys: bool,
    /// The kind and the place of what it hides.
    pub(crate) shadows: Option<(&'static str, Option<Range>)>,
}

fn holds(scope: &Scope, definition: &Rc<Definition>) -> bool {
    let spaces = [Space::Operator, Space::Variable, Space::Record].into_iter();
    let newest = spaces.filter_map(|space| scope.get(definition.name.as_symbol()?, space));
    // A replay makes its own copies, so a definition is known by its place.
    newest.flat_map(|it| it.history().take(LISTED)).any(|it| is_same(it, definition))
}

fn is_same(a: &Definition, b: &Definition) -> bool {
    std::ptr::eq(a, b)
        || (a.name == b.name && a.name.origin() == b.name.origin() && a.form.origin() == b.form.origin())
}

/// Lists what `scope` holds, by level and then by place. Each arity of a function has its own entry.
pub(super) fn list_definitions(
    session: &Session,
    moment: &mut Moment,
    scope: &Scope,
    earlier: Option<&Scope>,
    in_use: Option<&Rc<Definition>>,
) {
    let predefined = session.dialect().predefined_macros();
    let mut definitions: Vec<&Rc<Definition>> = Vec::new();
    for newest in scope.definitions() {
        let arity =
            |it: &Definition| if let Meaning::Function { arity } = it.meaning { Some(arity) } else { None };
        let start = definitions.len();
        let hides_macro = || newest.history().take(LISTED).any(|it| it.transformer().is_some());
        if !matches!(newest.meaning, Meaning::Binding) || hides_macro() {
            definitions.push(newest);
        }
        for other in newest.history().take(LISTED).take_while(|it| arity(it).is_some()) {
            if !definitions[start..].iter().any(|listed| arity(listed) == arity(other)) {
                definitions.push(other);
            }
        }
    }
    // An exported macro is in no scope, but it is what this step uses.
    let outside = in_use.filter(|it| it.level == Level::Imported && !holds(scope, it));
    definitions.extend(outside);
    definitions.order_by_key(|definition| definition.level);
    let is_unchanged = earlier.is_none_or(|earlier| earlier.has_same_definitions(scope));
    let is_in_use = |definition: &Definition| in_use.is_some_and(|it| is_same(it, definition));
    let (own, listed): (Vec<_>, Vec<_>) =
        definitions.iter().copied().partition(|it| it.level == Level::Predefined);
    let listed = listed.into_iter().chain(own.iter().copied().filter(|it| is_in_use(it)));
    let entry = |it: &Rc<Definition>| Entry {
        definition: it.clone(),
        name: session.form(&it.name),
        label: if let Meaning::Function { arity } = it.meaning {
            format!("{}/{arity}", it.name())
        } else {
            it.name().into()
        },
        kind: kind_of(it),
        place: session.range(it.name.origin().pos()),
        value: if let Meaning::Variable(value) = &it.meaning { Some(session.form(value)) } else { None },
        is_changed: !is_unchanged && earlier.is_some_and(|earlier| !holds(earlier, it)),
        is_in_use: is_in_use(it),
        is_librarys: session.is_librarys(it),
        shadows: match it.shadows.as_deref().filter(|old| old.transformer().or(it.transformer()).is_some()) {
            Some(old) if old.level != Level::Predefined => {
                Some((kind_of(old), session.range(old.name.origin().pos())))
            }
            old => (old.is_some() || it.transformer().is_some() && predefined.contains(&it.name()))
                .then_some(("predefined macro", None)),
        },
    };
    moment.definitions = listed.map(entry).collect();
    let is_generated = |it: &&Rc<Definition>| {
        let origin = it.name.origin();
        let is_ours =
            origin.pos().and_then(|pos| session.sources().kind_of(pos)) == Some(SourceKind::BuiltIn);
        matches!(origin.maker(), Maker::Step(_) | Maker::Unrecorded) && !is_ours
    };
    let (generated, own): (Vec<_>, Vec<_>) = own.into_iter().partition(is_generated);
    let names = |definitions: Vec<&Rc<Definition>>, others: &[&str]| {
        let names: BTreeSet<&str> =
            definitions.iter().map(|it| it.name()).chain(others.iter().copied()).collect();
        names.into_iter().map(|name| session.form(&Term::symbol(name))).collect()
    };
    (moment.predefined, moment.generated) = (names(own, &predefined), names(generated, &[]));
}

fn kind_of(definition: &Definition) -> &'static str {
    match (&definition.meaning, definition.level) {
        (Meaning::Macro(_), Level::Local) => "local macro",
        (Meaning::Macro(_), Level::File) => "macro",
        (Meaning::Macro(_), Level::Imported) => "imported",
        (Meaning::Macro(_), Level::Predefined) => "predefined",
        (Meaning::Function { .. }, _) => "function",
        (Meaning::Variable(_), _) => "variable",
        (Meaning::Record, _) => "record",
        (Meaning::Binding, _) => "binding",
    }
}
