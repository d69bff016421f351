//! A module: what its forms define, import and export.

use rustc_hash::{FxHashMap, FxHashSet};

use super::forms::{Core, arity_of, pattern_variables, quoted};
use crate::machine::{Fault, Scope};
use crate::term::{Map, Symbol, Term};

/// A function's name and arity.
pub(super) type Signature = (Symbol, usize);

pub(super) struct Exports<T> {
    all: bool,
    listed: Vec<T>,
}

impl<T: PartialEq> Exports<T> {
    pub(super) fn contains(&self, item: &T) -> bool {
        self.all || self.listed.contains(item)
    }

    pub(super) fn is_empty(&self) -> bool {
        !self.all && self.listed.is_empty()
    }

    pub(super) fn listed(&self) -> &[T] {
        &self.listed
    }

    fn extend(&mut self, list: &Term, read: fn(&Term) -> Option<T>) {
        self.all |= list.items().any(|item| item.is("all"));
        self.listed.extend(list.items().filter_map(read));
    }
}

/// How much a module's code shows in the stepper.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// In the opened file, and expanded already.
    Opened,
    /// Read on demand; a function is expanded when it is first called.
    Other,
    /// Part of our library. Its code makes no steps.
    BuiltIn,
}

pub(super) struct Module {
    pub(super) name: Symbol,
    pub(super) role: Role,
    /// Each `define-function`, with the macro environment that it stands in.
    pub(super) functions: FxHashMap<Signature, (Term, Scope)>,
    /// The module and name behind each imported function.
    pub(super) imports: FxHashMap<Signature, (Symbol, Symbol)>,
    pub(super) aliases: FxHashMap<Symbol, Symbol>,
    pub(super) exports: Exports<Signature>,
    pub(super) exported_macros: Exports<Symbol>,
    /// Those that mean nothing to the compiler, such as `behaviour`, each with its values.
    pub(super) attributes: Vec<(Symbol, Term)>,
    /// The variables that `set` binds at top level, as in the shell.
    pub(super) variables: FxHashSet<Symbol>,
    /// The macro environment at its end.
    pub(super) scope: Scope,
    /// The first thing that went wrong while it was read.
    pub(super) fault: Option<Fault>,
}

/// From `(name arity)`.
pub(super) fn signature(term: &Term) -> Option<Signature> {
    term.exactly().and_then(|[name, arity]| name.as_symbol().zip(arity.as_count()))
}

impl Module {
    pub(super) fn new<'a>(
        forms: impl IntoIterator<Item = &'a (Term, Scope)>,
        role: Role,
        scope: Scope,
    ) -> Module {
        let mut module = Module {
            name: sym!("-no-module-"),
            role,
            functions: FxHashMap::default(),
            imports: FxHashMap::default(),
            aliases: FxHashMap::default(),
            exports: Exports { all: false, listed: Vec::new() },
            exported_macros: Exports { all: false, listed: Vec::new() },
            attributes: Vec::new(),
            variables: FxHashSet::default(),
            scope,
            fault: None,
        };
        forms.into_iter().for_each(|(form, scope)| module.add(form, scope));
        module
    }

    pub(super) fn export_all_macros(&mut self) {
        self.exported_macros.all = true;
    }

    fn add(&mut self, form: &Term, scope: &Scope) {
        let operand = |index| form.nth(index).cloned().unwrap_or_default();
        match Core::of(form) {
            Some(Core::DefineModule) => {
                self.name = operand(1).as_symbol().unwrap_or(self.name);
                operand(3).items().for_each(|attribute| self.add_attribute(attribute));
            }
            Some(Core::ExtendModule) => {
                operand(2).items().for_each(|attribute| self.add_attribute(attribute))
            }
            Some(Core::DefineFunction) => {
                if let Some(signature) = operand(1).as_symbol().zip(arity_of(&operand(3))) {
                    self.functions.insert(signature, (form.clone(), scope.clone()));
                }
            }
            Some(Core::DefineStruct) => self.add_struct(&operand(1), scope),
            Some(Core::Set) => {
                self.variables.extend(pattern_variables(&operand(1)).iter().filter_map(Term::as_symbol))
            }
            _ => {}
        }
    }

    fn add_attribute(&mut self, attribute: &Term) {
        let items = attribute.skip(1);
        match &*attribute.head_name() {
            "export" => self.exports.extend(items, signature),
            "export-macro" => self.exported_macros.extend(items, Term::as_symbol),
            "import" => items.items().for_each(|import| self.add_import(import)),
            "module-alias" => {
                let pairs = items.items().filter_map(Term::exactly);
                self.aliases
                    .extend(pairs.filter_map(|[real, alias]| alias.as_symbol().zip(real.as_symbol())));
            }
            "compile" | "file" => {}
            _ => self.attributes.extend(attribute.head().map(|name| (name, items.clone()))),
        }
    }

    fn add_import(&mut self, import: &Term) {
        let Some(module) = import.nth(1).and_then(Term::as_symbol) else { return };
        let entry = |item: &Term| match &*import.head_name() {
            "rename" => {
                item.exactly().and_then(|[function, local]| signature(function).zip(local.as_symbol()))
            }
            _ => signature(item).map(|function| (function, function.0)),
        };
        let entries = import.items().skip(2).filter_map(entry);
        self.imports.extend(entries.map(|((name, arity), local)| ((local, arity), (module, name))));
    }

    /// `__struct__/0` gives the defaults, and `__struct__/1` replaces some of them from a list.
    fn add_struct(&mut self, fields: &Term, scope: &Scope) {
        let field =
            |it: &Term| (it.car().unwrap_or(it).to_data(), it.nth(1).map_or(atom!("nil"), Term::to_data));
        let defaults: Map =
            fields.items().map(field).chain([(atom!("__struct__"), self.name.into())]).collect();
        let call = |module: &str, name: &str, args: Term| {
            Term::list_onto([atom!("call"), quoted(Term::symbol(module)), quoted(Term::symbol(name))], args)
        };
        let (defaults, update) =
            (Term::from(defaults), list![atom!("function"), atom!("maps"), atom!("update"), 3_i64]);
        let updated =
            call("maps", "fold", list![update, &defaults, call("maps", "from_list", list![atom!("pairs")])]);
        for (parameters, body) in [(Term::NIL, defaults), (list![atom!("pairs")], updated)] {
            self.exports.listed.push((sym!("__struct__"), parameters.items().count()));
            let function = list![atom!("lambda"), parameters, body];
            self.add(&list![atom!("define-function"), atom!("__struct__"), Term::NIL, function], scope);
        }
    }
}
