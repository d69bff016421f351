//! The macro environment: what `$ENV` holds, in any dialect.

use std::any::Any;
use std::rc::Rc;

use rpds::HashTrieMap;
use rustc_hash::FxBuildHasher;

use super::{Flow, Machine, Mode, Outcome};
use crate::sorting::Sorting;
use crate::term::{Name, Object, Symbol, Term, release};

/// What kind of rewriting a step is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StepKind {
    Macro,
    /// A file's forms take the place of the form that names it.
    Include,
    /// Code runs at expansion time for its effect.
    CompileTime,
    /// A core form is rewritten before its parts are expanded.
    Rewrite,
    /// A form is rewritten after its parts were expanded, so the step replaces what theirs did.
    Finish,
    /// Nothing is rewritten: the form is wrong.
    Error,
}

pub(crate) trait Transformer: Any {
    /// Starts to expand `call`; the machine's next value is the result. A transformer that is a
    /// procedure ends in `Machine::call_transformer`, and one made of rules calls `note_clause`.
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow>;

    /// The pattern of each clause, with its place. Empty for a transformer without clauses.
    fn clauses(&self) -> Vec<Term> {
        Vec::new()
    }

    fn kind(&self) -> StepKind {
        StepKind::Macro
    }

    /// What a step that is no macro call does, in words that follow its name.
    fn deed(&self) -> &'static str {
        "rewrites the form"
    }

    /// Whether the names in a result cannot be confused with the caller's.
    fn is_hygienic(&self) -> bool {
        false
    }
}

/// Where a definition is from, in the order in which the stepper lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    /// Made inside a form, or added to `$ENV` by a macro.
    Local,
    /// Made at top level, in the file or in one that it includes.
    File,
    /// From another module.
    Imported,
    /// The dialect's own. Its steps are hidden at first.
    Predefined,
}

#[derive(Clone)]
pub(crate) enum Meaning {
    Macro(Rc<dyn Transformer>),
    /// A function that macros can call; the definition's `form` is its source.
    Function {
        arity: usize,
    },
    /// A variable that macros can read.
    Variable(Term),
    /// A record; the definition's `form` is its fields.
    Record,
    /// A run-time binding, which matters here only because it hides a macro.
    Binding,
}

/// Names in different spaces do not hide one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Space {
    Operator,
    Variable,
    Record,
}

#[derive(Clone)]
pub(crate) struct Definition {
    /// The symbol as it stands in the definition, which gives the definition its place.
    pub(crate) name: Term,
    spelling: Name,
    pub(crate) meaning: Meaning,
    pub(crate) form: Term,
    pub(crate) level: Level,
    /// What it shares with each definition that imports it, in a dialect with modules.
    pub(crate) identity: Option<Symbol>,
    /// Whether it is a library's own, whose steps are hidden with those of the predefined macros.
    pub(crate) is_folded: bool,
    /// The earlier definition of the name; `Scope::define` fills it in.
    pub(crate) shadows: Option<Rc<Definition>>,
}

impl Definition {
    pub(crate) fn new(name: &Term, meaning: Meaning, form: &Term, level: Level) -> Definition {
        let spelling = name.as_name().unwrap_or_else(|| "macro".into());
        Definition {
            name: name.clone(),
            spelling,
            meaning,
            form: form.clone(),
            level,
            identity: None,
            is_folded: false,
            shadows: None,
        }
    }

    pub(crate) fn of_macro(
        name: &Term,
        transformer: impl Transformer,
        form: &Term,
        level: Level,
    ) -> Definition {
        Definition::new(name, Meaning::Macro(Rc::new(transformer)), form, level)
    }

    pub(crate) fn name(&self) -> &str {
        &self.spelling
    }

    pub(crate) fn transformer(&self) -> Option<&Rc<dyn Transformer>> {
        match &self.meaning {
            Meaning::Macro(transformer) => Some(transformer),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn kind(&self) -> StepKind {
        self.transformer().map_or(StepKind::Error, |transformer| transformer.kind())
    }

    fn space(&self) -> Space {
        match self.meaning {
            Meaning::Macro(_) | Meaning::Function { .. } | Meaning::Binding => Space::Operator,
            Meaning::Variable(_) => Space::Variable,
            Meaning::Record => Space::Record,
        }
    }

    /// This definition and those that it shadows, newest first.
    pub(crate) fn history(self: &Rc<Self>) -> impl Iterator<Item = &Rc<Definition>> {
        std::iter::successors(Some(self), |definition| definition.shadows.as_ref())
    }

    /// Whether a call could expand differently now that this definition shadows its predecessor.
    fn changes_expansion(&self) -> bool {
        let earlier = self.shadows.as_deref();
        match (&self.meaning, earlier.map(|earlier| &earlier.meaning)) {
            (Meaning::Macro(_), Some(Meaning::Macro(_))) => {
                earlier.is_none_or(|earlier| earlier.form != self.form)
            }
            (Meaning::Macro(_), _) | (_, Some(Meaning::Macro(_))) | (Meaning::Variable(_), _) => true,
            _ => self.level != Level::Local,
        }
    }
}

impl Drop for Definition {
    fn drop(&mut self) {
        release((self.shadows.take(), std::mem::replace(&mut self.meaning, Meaning::Binding)));
    }
}

#[derive(Clone, Default)]
struct Table {
    entries: HashTrieMap<(Symbol, Space), Rc<Definition>, archery::RcK, FxBuildHasher>,
    /// Shared by tables in which every call expands alike.
    epoch: Rc<()>,
}

/// A form that binds run-time variables around a call.
struct Binder {
    form: Term,
    mode: Mode,
    outer: Option<Rc<Binder>>,
}

impl Drop for Binder {
    fn drop(&mut self) {
        release(self.outer.take());
    }
}

/// Immutable and cheap to clone, so that every step keeps the one it saw.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    table: Rc<Table>,
    binders: Option<Rc<Binder>>,
}

impl Scope {
    #[inline]
    pub(crate) fn get(&self, name: Symbol, space: Space) -> Option<&Rc<Definition>> {
        self.table.entries.get(&(name, space))
    }

    /// The macro that a name stands for, unless something hides it.
    #[inline]
    pub(crate) fn macro_named(&self, name: Symbol) -> Option<&Rc<Definition>> {
        self.get(name, Space::Operator).filter(|definition| definition.transformer().is_some())
    }

    pub(crate) fn define(&mut self, mut definition: Definition) {
        let Some(name) = definition.name.as_symbol() else { return };
        let key = (name, definition.space());
        let table = Rc::make_mut(&mut self.table);
        definition.shadows = table.entries.get(&key).cloned();
        if definition.changes_expansion() {
            table.epoch = Rc::new(());
        }
        table.entries.insert_mut(key, Rc::new(definition));
    }

    pub(crate) fn remove(&mut self, name: Symbol, space: Space) {
        let table = Rc::make_mut(&mut self.table);
        table.entries.remove_mut(&(name, space));
        table.epoch = Rc::new(());
    }

    /// The newest definition of each name, in the order of their places and then their names.
    pub(crate) fn definitions(&self) -> Vec<&Rc<Definition>> {
        let mut all: Vec<_> = self.table.entries.values().collect();
        all.order_by_key(|it| (it.name.origin().pos(), it.name(), it.space() as u8));
        all
    }

    /// Whether both hold the very same definitions.
    pub(crate) fn has_same_definitions(&self, other: &Scope) -> bool {
        Rc::ptr_eq(&self.table, &other.table)
    }

    /// Whether both hold the very same definitions and binders.
    pub(crate) fn is_same(&self, other: &Scope) -> bool {
        let binders = |scope: &Scope| scope.binders.as_ref().map(Rc::as_ptr);
        self.has_same_definitions(other) && binders(self) == binders(other)
    }

    /// Whether they differ at most in what no expansion depends on.
    pub(crate) fn expands_alike(&self, other: &Scope) -> bool {
        Rc::ptr_eq(&self.table.epoch, &other.table.epoch)
    }

    /// Notes a form that binds variables here. `Dialect::variables` picks them out when they are shown.
    pub(crate) fn bind(&mut self, form: &Term, mode: Mode) {
        self.binders = Some(Rc::new(Binder { form: form.clone(), mode, outer: self.binders.take() }));
    }

    /// The forms given to `bind`, innermost first.
    pub(crate) fn binders(&self) -> impl Iterator<Item = (&Term, Mode)> {
        std::iter::successors(self.binders.as_deref(), |binder| binder.outer.as_deref())
            .map(|it| (&it.form, it.mode))
    }
}

impl Object for Scope {
    fn kind(&self) -> &'static str {
        "environment"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<Scope>().is_some_and(|other| self.has_same_definitions(other))
    }
}
