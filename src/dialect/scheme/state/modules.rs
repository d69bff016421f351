//! The modules of a program: the opened file's, and each library that has been loaded.

use std::rc::Rc;

use rpds::{List, Vector};
use rustc_hash::FxHashSet;

use crate::machine::{Level, Scope};
use crate::term::{Map, Pos, SourceFile, Symbol, Term};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct ModuleId(pub(super) u32);

impl ModuleId {
    /// The module that the opened file starts in. Its globals have plain names.
    pub(crate) const OPENED: ModuleId = ModuleId(0);
}

/// Whose text a module is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Owner {
    #[default]
    Opened,
    /// Another file of the user's.
    Project,
    /// The installed Guile's.
    Installation,
    BuiltIn,
}

/// The rules that a module's declaration asks for, where Schemes differ.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Standard {
    /// A program that has not said.
    #[default]
    Unstated,
    R7rs,
    R6rs,
    Guile,
}

#[derive(Clone, Default)]
pub(crate) struct Module {
    /// A list, without a version.
    pub(crate) name: Term,
    pub(crate) owner: Owner,
    pub(crate) standard: Standard,
    pub(crate) file: Option<Rc<SourceFile>>,
    /// The import in a file of the user's that led to it.
    pub(crate) imported_at: Option<Pos>,
    /// Its top level, unless it is the current module.
    pub(crate) scope: Scope,
    /// Each name that it exports and its own name for it, last first.
    pub(crate) exports: List<(Symbol, Symbol)>,
    /// Whether it exports all that it defines.
    pub(crate) exports_all: bool,
    /// What its text plainly defines, once an import has asked.
    pub(crate) defined_names: Option<Rc<FxHashSet<Symbol>>>,
    /// Whether its declaration has been met.
    pub(crate) is_declared: bool,
    /// Whether its last form has been.
    pub(crate) is_loaded: bool,
}

impl Module {
    /// Whether it is taken on trust: it makes no steps, and its procedures are expanded when first called.
    pub(crate) fn is_trusted(&self) -> bool {
        matches!(self.owner, Owner::Installation | Owner::BuiltIn)
    }

    /// The level of its top-level definitions.
    pub(crate) fn level(&self) -> Level {
        match self.owner {
            Owner::Opened => Level::File,
            Owner::Project => Level::Imported,
            Owner::Installation | Owner::BuiltIn => Level::Predefined,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Modules {
    all: Vector<Module>,
    /// The newest module that has had each name, and the first that has had each `file_key`.
    index: Map,
    pub(crate) current: ModuleId,
}

/// A number, which no name is.
fn file_key(file: &SourceFile) -> Term {
    Term::int(file.pos(0).rank().cast_signed())
}

impl Default for Modules {
    fn default() -> Modules {
        Modules {
            all: Vector::new().push_back(Module::default()),
            index: Map::new(),
            current: ModuleId::OPENED,
        }
    }
}

impl Modules {
    /// An id comes from `add`, and no module is ever removed.
    pub(crate) fn get(&self, id: ModuleId) -> &Module {
        &self.all[id.0 as usize]
    }

    pub(crate) fn change(&mut self, id: ModuleId, change: impl FnOnce(&mut Module)) {
        let module = &mut self.all[id.0 as usize];
        let (name, had_file) = (module.name.clone(), module.file.is_some());
        change(module);
        if !module.name.is_same(&name) || module.file.is_some() != had_file {
            self.add_to_index(id);
        }
    }

    pub(crate) fn add(&mut self, module: Module) -> ModuleId {
        self.all.push_back_mut(module);
        let id = ModuleId(self.all.len() as u32 - 1);
        self.add_to_index(id);
        id
    }

    fn add_to_index(&mut self, id: ModuleId) {
        let (module, number) = (&self.all[id.0 as usize], Term::int(id.0.into()));
        if self.indexed(&module.name).is_none_or(|known| known.0 < id.0) {
            self.index.insert(module.name.clone(), number.clone());
        }
        if let Some(file) = module.file.as_deref().filter(|file| self.of_file(file).is_none()) {
            self.index.insert(file_key(file), number);
        }
    }

    fn indexed(&self, key: &Term) -> Option<ModuleId> {
        Some(ModuleId(self.index.get(key)?.as_count()? as u32))
    }

    /// The newest module of this name.
    pub(crate) fn named(&self, name: &Term) -> Option<ModuleId> {
        let is_named = |module: &Module| module.name == *name;
        Some(self.indexed(name)?).filter(|id| is_named(self.get(*id))).or_else(|| self.find(is_named))
    }

    /// The first module in a file.
    pub(crate) fn of_file(&self, file: &SourceFile) -> Option<ModuleId> {
        self.indexed(&file_key(file))
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = ModuleId> + use<> {
        (0..self.all.len() as u32).map(ModuleId)
    }

    /// The newest module that passes a test.
    pub(crate) fn find(&self, is_wanted: impl Fn(&Module) -> bool) -> Option<ModuleId> {
        self.ids().rev().find(|id| is_wanted(self.get(*id)))
    }
}
