//! Modules: what each defines, exports and imports.

use std::rc::Rc;

use rpds::{HashTrieMap, List, Vector};
use rustc_hash::FxHashSet;

use super::errors::{expected, malformed};
use crate::machine::{Definition, Fault, Globals, Level, Machine, Meaning, Outcome, Scope, State};
use crate::sorting::Sorting;
use crate::term::{Map, Name, SourceFile, Symbol, Term};

/// The global that each name stands for. A name that is absent is the prelude's, and stands for itself.
pub(super) type Namespace = HashTrieMap<Symbol, Symbol>;

/// The names in an export or import list; `None` is `*`.
type Selection = Option<Vec<Term>>;

#[derive(Clone, Default)]
pub(super) struct Module {
    pub(super) file: Option<Rc<SourceFile>>,
    /// Tells its globals from other modules' of the same names. The prelude has none.
    mark: Option<u32>,
    exports: Option<Rc<FxHashSet<Symbol>>>,
    /// All that its transformers see besides the prelude.
    pub(super) imports: Namespace,
    own: Namespace,
    /// What its own functions see: both of those.
    pub(super) namespace: Namespace,
    pub(super) macros: HashTrieMap<Symbol, Definition>,
    /// The expanded forms that are left to evaluate, and whether each is part of `-e`.
    pub(super) forms: Vector<(Term, bool)>,
    /// The first call that stayed a function call, for each operator.
    pub(super) first_calls: HashTrieMap<Symbol, Term>,
}

/// The dialect's state: every module so far, and the little that they share.
#[derive(Clone, Default)]
pub(super) struct Modules {
    /// The module that is being expanded or run.
    pub(super) current: Module,
    /// The files of the modules that are being imported, innermost first.
    pub(super) importing: List<Rc<SourceFile>>,
    pub(super) loaded: Vector<Module>,
    pub(super) prelude: Scope,
    marks: u32,
    pub(super) gensyms: u64,
    /// Functions by the pair of a class and a method's name.
    pub(super) methods: Option<Map>,
}

impl State for Modules {
    fn duplicate(&mut self) -> Box<dyn State> {
        Box::new(self.clone())
    }
}

impl Modules {
    /// Makes an empty module the current one, and returns the one that was.
    pub(super) fn begin(&mut self, file: Option<Rc<SourceFile>>) -> Module {
        self.marks += 1;
        std::mem::replace(&mut self.current, Module { file, mark: Some(self.marks), ..Module::default() })
    }

    pub(super) fn is_in_prelude(&self) -> bool {
        self.current.mark.is_none()
    }

    /// For the prompt, which may be stopped in any module: the current one's names, then the others'.
    pub(super) fn every_name(&self, globals: &Globals) -> Namespace {
        let mut names = self.current.namespace.clone();
        for (name, global) in self.loaded.iter().flat_map(|module| &module.own) {
            // Only the prelude has globals under their plain names.
            if !names.contains_key(name) && globals.get(*name).is_none() {
                names.insert_mut(*name, *global);
            }
        }
        names
    }
}

pub(super) fn is_header(form: &Term) -> bool {
    matches!(&*form.head_name(), "module" | "import" | "import-macros")
}

/// The names that a `def`, a `defn` or a `defnrec` binds.
pub(super) fn defined_names(form: &Term) -> Vec<&Term> {
    match &*form.head_name() {
        "def" | "defn" => form.nth(1).into_iter().collect(),
        "defnrec" => form.items().skip(1).filter_map(Term::car).collect(),
        _ => Vec::new(),
    }
}

/// The module that a header form names, and its list in any spelling: `a b`, `(a b)`, `[a b]` or `*`.
pub(super) fn parse_header(form: &Term) -> Outcome<(Name, Selection)> {
    let usage = || malformed(form, &format!("({} module-name name...)", form.head_name()));
    let name = form.nth(1).and_then(Term::as_name).ok_or_else(usage)?;
    let items = form.skip(2);
    if items.exactly().is_some_and(|[only]| only.is("*")) {
        return Ok((name, None));
    }
    let mut names = Vec::new();
    for item in items.items() {
        match item {
            Term::Nil(..) | Term::Pair(_) | Term::Tuple(_) => names.extend(item.parts().cloned()),
            _ => names.push(item.clone()),
        }
    }
    match names.iter().find(|name| name.as_symbol().is_none()) {
        Some(other) => Err(expected("a name", other).at(other.origin().pos())),
        None => Ok((name, Some(names))),
    }
}

impl Module {
    pub(super) fn defines(&self, name: Symbol) -> bool {
        self.own.contains_key(&name)
    }

    pub(super) fn own_global(&self, name: Symbol) -> Option<Symbol> {
        self.own.get(&name).copied()
    }

    pub(super) fn export(&mut self, names: Selection) {
        self.exports = names.map(|names| Rc::new(names.iter().filter_map(Term::as_symbol).collect()));
    }

    /// Keeps an expanded form for evaluation.
    pub(super) fn add(&mut self, form: Term, is_from_expression: bool) {
        for name in defined_names(&form).into_iter().filter_map(Term::as_symbol) {
            let global = self.mark.map_or(name, |mark| name.alias(mark));
            self.own.insert_mut(name, global);
            self.namespace.insert_mut(name, global);
        }
        self.forms.push_back_mut((form, is_from_expression));
    }

    fn add_import(&mut self, name: Symbol, global: Symbol) {
        self.imports.insert_mut(name, global);
        self.namespace.insert_mut(name, self.own_global(name).unwrap_or(global));
    }

    /// Each of its globals, with the one that the name stands for until its definition has run.
    pub(super) fn rebindings(&self) -> Vec<(Symbol, Symbol)> {
        self.own.iter().map(|(name, global)| (*global, *self.imports.get(name).unwrap_or(name))).collect()
    }

    /// An import is passed on only if the export list names it.
    fn exported_value(&self, name: Symbol) -> Option<Symbol> {
        match &self.exports {
            None => self.own_global(name),
            Some(listed) if listed.contains(&name) => self.namespace.get(&name).copied(),
            Some(_) => None,
        }
    }

    fn everything(&self) -> Vec<Term> {
        let listed = self.exports.iter().flat_map(|names| names.iter().copied());
        let mut names: Vec<Symbol> =
            listed.chain(self.own.keys().chain(self.macros.keys()).copied()).collect();
        names.order_by_key(|name| name.name());
        names.dedup();
        names.into_iter().map(Term::from).collect()
    }
}

/// Carries out an `import` or an `import-macros` form, whose module is `from`.
pub(super) fn import(machine: &mut Machine, form: &Term, from: &Module) -> Outcome<()> {
    let (module_name, selection) = parse_header(form)?;
    let (is_listed, takes_values) = (selection.is_some(), form.head_name() == "import");
    for written in selection.unwrap_or_else(|| from.everything()) {
        let Some(name) = written.as_symbol() else { continue };
        let (definition, global) =
            (from.macros.get(&name), from.exported_value(name).filter(|_| takes_values));
        if let Some(definition) = definition {
            machine.scope.define(Definition::new(
                &definition.name,
                definition.meaning.clone(),
                &definition.form,
                Level::Imported,
            ));
        }
        if let Some(global) = global {
            machine.state_mut::<Modules>().current.add_import(name, global);
            let value = Meaning::Variable(machine.globals.get(global).cloned().unwrap_or_default());
            machine.scope.define(Definition::new(&written, value, form, Level::Imported));
        }
        if is_listed && definition.is_none() && global.is_none() {
            let what = if takes_values { "export" } else { "define a macro" };
            let fault = Fault::fatal(format!("the module {module_name} does not {what} {name}"));
            let is_private = takes_values && from.defines(name);
            let fault = if is_private {
                fault.with_hint(format!("add {name} to that file's module form"))
            } else {
                fault
            };
            return Err(fault.at(written.origin().pos()));
        }
    }
    Ok(())
}

/// The error for a global without a value.
pub(super) fn undefined(machine: &Machine, name: Symbol) -> Fault {
    let is_own = machine.state::<Modules>().current.defines(name.plain());
    if machine.scope.macro_named(name.plain()).is_some() && !is_own {
        return Fault::fatal(format!("{name} is a macro, not a function or a variable"))
            .with_hint("a macro is expanded only at the head of a list, in the forms after its defmacro");
    }
    match machine.running_macro() {
        Some(call) => Fault::fatal(format!(
            "{name} is not visible to the macro {}: a transformer sees only the prelude and its module's \
             imports, not that module's own definitions",
            call.definition.name()
        ))
        .with_hint(format!("define {name} inside the macro, or move it to another module and import it")),
        None if is_own => Fault::fatal(format!("{name} is used before its definition has run")),
        None => Fault::fatal(format!("{name} is not defined")),
    }
}
