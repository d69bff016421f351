//! The contents of the Environment and `$ENV` panes.

use std::rc::Rc;

use crate::machine::{Definition, Dialect, Env, Meaning, Scope, Space, Store};
use crate::term::Term;

/// The most variables and binding forms that are listed.
const LISTED: usize = 200;

#[derive(Clone)]
pub(crate) struct Variable {
    /// The symbol that binds it, with its origin.
    pub(crate) name: Term,
    pub(crate) value: Term,
    /// Whether this step bound or changed it.
    pub(crate) is_changed: bool,
    /// Whether an inner variable of the same name hides it.
    pub(crate) is_shadowed: bool,
}

/// The variables of `env`, innermost first. The first `new` are marked, and so is each whose value
/// differs in the `earlier` store.
pub(super) fn variables(env: &Env, store: &Store, new: usize, earlier: Option<&Store>) -> Vec<Variable> {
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
            let is_shadowed = variables.iter().any(|inner| inner.name == name);
            variables.push(Variable {
                name,
                value,
                is_changed: differs || (depth == 0 && new > 0),
                is_shadowed,
            });
        }
    }
    variables
}

/// The run-time variables bound around a call, innermost first, each once.
pub(super) fn names_around(scope: &Scope, dialect: &dyn Dialect) -> Vec<Term> {
    let mut names: Vec<Term> = Vec::new();
    for name in
        scope.binders().take(LISTED).flat_map(|(binder, mode)| dialect.variables(binder, mode)).take(LISTED)
    {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// One line of `$ENV`. The definition has its name, place, level and what it shadows.
#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) definition: Rc<Definition>,
    /// Whether it is new since the step before, or this step makes it.
    pub(crate) is_changed: bool,
    /// Whether it is the macro of this step, or the one whose body is running.
    pub(crate) is_in_use: bool,
    /// Whether it hides one of the dialect's own macros.
    pub(crate) shadows_predefined: bool,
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

/// What `scope` holds, by level and then by place. Each arity of a function has its own entry.
pub(super) fn entries(
    scope: &Scope,
    earlier: Option<&Scope>,
    in_use: Option<&Rc<Definition>>,
    dialect: &dyn Dialect,
) -> Vec<Entry> {
    let predefined = dialect.predefined_macros();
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
    let outside = in_use.filter(|it| it.level == crate::machine::Level::Imported && !holds(scope, it));
    definitions.extend(outside);
    definitions.sort_by_key(|definition| definition.level);
    let is_unchanged = earlier.is_none_or(|earlier| earlier.has_same_definitions(scope));
    let entry = |definition: &Rc<Definition>| Entry {
        definition: definition.clone(),
        is_changed: !is_unchanged && earlier.is_some_and(|earlier| !holds(earlier, definition)),
        is_in_use: in_use.is_some_and(|it| is_same(it, definition)),
        shadows_predefined: definition.transformer().is_some()
            && definition.shadows.is_none()
            && predefined.contains(&definition.name()),
    };
    definitions.into_iter().map(entry).collect()
}
