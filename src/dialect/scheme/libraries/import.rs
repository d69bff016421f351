//! Import sets, and bringing what they name into the current module.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::load::require;
use crate::dialect::scheme::expand::Synonym;
use crate::dialect::scheme::forms::{KEYWORDS, is_keyword};
use crate::dialect::scheme::hygiene::{
    AUXILIARY, Denotation, denote, global_name, global_variable, is_variable, standard, top_level,
};
use crate::dialect::scheme::library;
use crate::dialect::scheme::literals::option_name;
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::state::{
    ModuleId, Owner, Standard, change_current_module, current_module, state,
};
use crate::machine::{At, Definition, Endless, Fault, Flow, Level, Machine, Meaning, Outcome, Space};
use crate::term::{Symbol, Term};

#[derive(Clone)]
enum Filter {
    /// Each name that passes, with the name that it gets.
    Only(Vec<(Term, Symbol)>),
    Except(Term),
    Prefix(Symbol),
    Rename(Vec<(Term, Symbol)>),
}

/// A library, and what is done to its names, innermost first.
#[derive(Clone)]
pub(super) struct Set {
    library: Term,
    filters: Vec<Filter>,
    /// What a program that imports it has said about its kind of Scheme.
    standard: Standard,
}

fn malformed(set: &Term) -> Fault {
    Fault::fatal(format!("malformed import: {}", brief(set))).at(set.origin().pos())
}

/// Each item is a name, `(old new)` or `(old . new)`.
fn renamings(list: &Term) -> Option<Vec<(Term, Symbol)>> {
    let renaming = |item: &Term| {
        let (old, new) = item.split().map_or((item, item), |(old, rest)| (old, rest.car().unwrap_or(rest)));
        old.as_symbol().and(new.as_symbol()).map(|new| (old.clone(), new))
    };
    list.items().map(renaming).collect()
}

impl Set {
    /// As R6RS and R7RS write one.
    pub(super) fn parse(written: &Term) -> Outcome<Set> {
        let (mut library, mut filters) = (written, Vec::new());
        while let Some(([operator, inner @ Term::Pair(_)], operands)) = library.leading() {
            let filter = match operator.as_name().as_deref().unwrap_or_default() {
                "only" => renamings(operands).map(Filter::Only),
                "except" => Some(Filter::Except(operands.clone())),
                "prefix" => operands.head().map(Filter::Prefix),
                "rename" => renamings(operands).map(Filter::Rename),
                // Every name is there in every phase.
                "for" | "library" => Some(Filter::Except(Term::NIL)),
                _ => break,
            };
            filters.insert(0, filter.ok_or_else(|| malformed(library))?);
            library = inner;
        }
        let is_r6rs = library.head_name().is_among(&["rnrs", "chezscheme"]);
        Ok(Set {
            library: library.clone(),
            filters,
            standard: if is_r6rs { Standard::R6rs } else { Standard::Unstated },
        })
    }

    /// As `use-modules` has one.
    pub(super) fn parse_guile(written: &Term) -> Outcome<Set> {
        let (library, mut options) =
            written.split().filter(|it| it.0.is_pair()).unwrap_or((written, &Term::Void));
        let (mut filters, mut prefixes) = (Vec::new(), Vec::new());
        while let Some(([option, value], rest)) = options.leading() {
            let quoted_prefix =
                || value.operands_of("symbol-prefix-proc")?.car()?.operands_of("quote")?.head();
            let filter = match option_name(option).as_deref().unwrap_or_default() {
                "select" => renamings(value).map(Filter::Only),
                "hide" => Some(Filter::Except(value.clone())),
                "prefix" => value.as_symbol().map(Filter::Prefix),
                "renamer" => quoted_prefix().map(Filter::Prefix),
                "version" => Some(Filter::Except(Term::NIL)),
                _ => None,
            };
            let hint = "the options are #:select, #:hide, #:prefix, and #:renamer with `symbol-prefix-proc`";
            let filter = filter.ok_or_else(|| malformed(written).with_hint(hint))?;
            if matches!(filter, Filter::Prefix(_)) { &mut prefixes } else { &mut filters }.push(filter);
            options = rest;
        }
        filters.append(&mut prefixes);
        Ok(Set { library: library.clone(), filters, standard: Standard::Guile })
    }
}

/// What an imported name stands for.
#[derive(Clone, Copy)]
enum Binding {
    /// A standard name.
    Standard(Symbol),
    /// What a module calls so.
    Of(ModuleId, Symbol),
}

/// The names of an import set.
struct Names<'a> {
    set: &'a Set,
    listed: Vec<(Symbol, Binding)>,
    /// What any other name stands for. A standard library has whatever is asked of it, and so has an
    /// installed module, since Guile may add names as it loads one.
    others: Option<Option<ModuleId>>,
}

impl Names<'_> {
    /// `places` has where each name last is in `listed`.
    fn take(&self, name: &Term, places: &FxHashMap<Symbol, usize>) -> Outcome<Binding> {
        let symbol = name.as_symbol().unwrap_or(Symbol::FALSE);
        let other = || {
            self.others.map(|module| module.map_or(Binding::Standard(symbol), |it| Binding::Of(it, symbol)))
        };
        places.get(&symbol).map(|place| self.listed[*place].1).or_else(other).ok_or_else(|| {
            let message = format!("{} does not export `{symbol}`", brief(&self.set.library));
            Fault::fatal(message).at(name.origin().pos())
        })
    }

    fn remove(&mut self, names: &mut dyn Iterator<Item = &Term>) {
        let names: FxHashSet<Symbol> = names.filter_map(Term::as_symbol).collect();
        self.listed.retain(|it| !names.contains(&it.0));
    }

    fn apply(&mut self, machine: &Machine, filter: &Filter) -> Outcome<()> {
        let taken = |pairs: &[(Term, Symbol)]| -> Outcome<Vec<_>> {
            let places = self.listed.iter().map(|it| it.0).zip(0..).collect();
            pairs.iter().map(|(old, new)| Ok((*new, self.take(old, &places)?))).collect()
        };
        match filter {
            Filter::Only(pairs) => (self.listed, self.others) = (taken(pairs)?, None),
            Filter::Except(names) => self.remove(&mut names.items()),
            Filter::Rename(pairs) => {
                let renamed = taken(pairs)?;
                self.remove(&mut pairs.iter().map(|(old, _)| old));
                self.listed.extend(renamed);
            }
            Filter::Prefix(prefix) => {
                if self.others.take() == Some(None) {
                    self.listed
                        .splice(..0, standard_names(machine).map(|name| (name, Binding::Standard(name))));
                }
                self.listed.iter_mut().for_each(|(name, _)| *name = Symbol::new(&format!("{prefix}{name}")));
            }
        }
        Ok(())
    }
}

fn standard_names(machine: &Machine) -> impl Iterator<Item = Symbol> {
    let macros = state(machine).standard.definitions().into_iter().filter_map(|it| it.name.as_symbol());
    macros.chain(library::names().chain(KEYWORDS).chain(AUXILIARY).map(Symbol::new))
}

fn names_of<'a>(machine: &Machine, set: &'a Set, id: Option<ModuleId>) -> Outcome<Names<'a>> {
    let mut names = Names { set, listed: Vec::new(), others: Some(None) };
    if let Some((id, module)) = id.map(|id| (id, state(machine).modules.get(id))) {
        let all = module.exports_all.then(|| top_level(machine, id).definitions()).into_iter().flatten();
        let own = all.filter(|it| it.identity.is_some()).filter_map(|it| it.name.as_symbol());
        let own = own
            .filter(|name| name.renames().is_none() && !name.name().starts_with('%'))
            .map(|name| (name, name));
        names.listed = own
            .chain(module.exports.iter().copied())
            .map(|(outer, own)| (outer, Binding::Of(id, own)))
            .collect();
        names.others = match module.owner {
            Owner::BuiltIn => Some(None),
            owner => (owner == Owner::Installation).then_some(Some(id)),
        };
    }
    set.filters.iter().try_for_each(|filter| names.apply(machine, filter))?;
    Ok(names)
}

/// The definition that makes `name` stand for a binding, unless it does so in any module.
fn definition_for(machine: &Machine, name: Symbol, binding: Binding) -> Option<Definition> {
    let (written, state) = (Term::from(name), state(machine));
    let (meaning, module) = match binding {
        Binding::Standard(own) => (denote(machine, own, &state.standard), None),
        Binding::Of(id, own) => (denote(machine, own, top_level(machine, id)), Some(id)),
    };
    let is_built_in = module.is_none_or(|id| state.modules.get(id).owner == Owner::BuiltIn);
    let mut definition = match meaning {
        Denotation::Defined(it) if it.identity.is_none() && it.name.as_symbol() == Some(name) => return None,
        Denotation::Defined(it) => {
            let level =
                if is_built_in || it.identity.is_none() { Level::Predefined } else { Level::Imported };
            Definition::new(&Term::Symbol(name, it.name.origin()), it.meaning.clone(), &it.form, level)
        }
        Denotation::Free(own) => {
            let is_syntax = is_keyword(&own.name()) || own.name().is_among(&AUXILIARY);
            // A module that is still being read may define the name later.
            let is_settled = |id| state.modules.get(id).is_loaded && library::is_standard(&own.name());
            match module.filter(|id| !is_syntax && !is_settled(*id)) {
                Some(id) => global_variable(&written, global_name(own, id), Level::Imported),
                None if own == name => return None,
                None if is_syntax => Definition::new(
                    &written,
                    Meaning::Macro(Rc::new(Synonym(own))),
                    &Term::NIL,
                    Level::Predefined,
                ),
                None => global_variable(&written, standard(own), Level::Imported),
            }
        }
    };
    definition.identity = meaning.identity();
    definition.level = definition.level.max(current_module(machine).level());
    definition.is_folded = current_module(machine).owner != Owner::Opened;
    Some(definition)
}

/// The procedures that the current module's file plainly defines. In Guile each hides an import of its
/// name, in the forms before it too.
fn defined_names(machine: &mut Machine) -> Rc<FxHashSet<Symbol>> {
    let module = current_module(machine);
    if let Some(known) = &module.defined_names {
        return known.clone();
    }
    let file = module.file.as_ref().filter(|_| module.standard == Standard::Guile);
    let forms = (0..).map_while(|index| machine.context().form(file?, index).ok()?);
    let definitions = forms.filter(|form| form.head_name().is_among(&["define", "define*", "define-public"]));
    let names = Rc::new(definitions.filter_map(|form| form.nth(1)?.head()).collect::<FxHashSet<_>>());
    change_current_module(machine, |module| module.defined_names = Some(names.clone()));
    names
}

fn bind(machine: &mut Machine, set: &Set, module: Option<ModuleId>) -> Outcome<()> {
    let modules = &state(machine).modules;
    if let Some(cycle) =
        module.filter(|id| !modules.get(*id).is_loaded && modules.get(*id).standard != Standard::Guile)
    {
        let open = modules
            .ids()
            .skip_while(|id| *id != cycle)
            .filter(|id| !modules.get(*id).is_loaded)
            .chain([cycle]);
        return Err(Fault::endless(Endless::Include(open.map(|id| brief(&modules.get(id).name)).collect())));
    }
    let (names, here) = (names_of(machine, set, module)?.listed, modules.current);
    let definitions: Vec<Definition> =
        names.into_iter().filter_map(|(name, binding)| definition_for(machine, name, binding)).collect();
    for definition in definitions {
        let Some(name) = definition.name.as_symbol() else { continue };
        let known =
            machine.scope.get(name, Space::Operator).filter(|it| it.level == current_module(machine).level());
        let is_own = known.is_some_and(|it| it.identity == Some(global_name(name, here)));
        let is_hidden = is_own || is_variable(&definition) && defined_names(machine).contains(&name);
        if !is_hidden {
            machine.scope.define(definition);
        }
    }
    Ok(())
}

/// Imports each set. If any fails, the first such fault is that of `form`.
pub(super) fn all(machine: &mut Machine, mut sets: Vec<Set>, form: Term, at: At) -> Flow {
    let stated = sets.iter().map(|set| set.standard).find(|it| *it != Standard::Unstated);
    if let (Some(standard), Standard::Unstated) = (stated, current_module(machine).standard) {
        change_current_module(machine, |module| module.standard = standard);
    }
    sets.reverse();
    machine.either(move |machine, outcome| match outcome {
        Ok(value) => Flow::Return(value),
        Err(fault) => machine.error_step(fault, form, machine.scope.clone(), at),
    });
    each_set(machine, sets, None)
}

/// `sets` are those that are left, last first.
fn each_set(machine: &mut Machine, mut sets: Vec<Set>, failure: Option<Fault>) -> Flow {
    let Some(set) = sets.pop() else { return failure.map_or(Flow::Return(Term::Void), Flow::Unwind) };
    let library = set.library.clone();
    machine.either(move |machine, outcome| {
        let bound =
            outcome.and_then(|_| require(machine, &set.library)).and_then(|(id, _)| bind(machine, &set, id));
        each_set(machine, sets, failure.or(bound.err()))
    });
    require(machine, &library).map_or_else(Flow::Unwind, |(_, flow)| flow)
}
